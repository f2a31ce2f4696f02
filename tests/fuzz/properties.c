/* The input is a .properties file. */
#include "tests/fuzz/harness.h"

#include "host/bv/properties.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    llp_env env;
    llp_bv_header header;
    fuzz_begin(&env);
    const llp_status status = llp_bv_parse_properties(&env, (const char *)data, size, &header);
    REQUIRE(status != LLP_OK || header.nodes <= LLP_MAX_NODES);
    char base[16];
    REQUIRE(!llp_bv_parse_underlying((const char *)data, size, base, sizeof base) || *base);
    fuzz_end(&env, status);
    return 0;
}
