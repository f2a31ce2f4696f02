// What the program keeps resident. A child starts with its parent's pages, so this file has no other, larger case.
#include "tests/support/catch.hpp"
#include "tests/support/process.hpp"

using namespace llp_test;

TEST_CASE("resident memory stays near the limit") {
#ifdef __SANITIZE_ADDRESS__
    WARN("the sanitizer's own memory would be measured");
#else
    const TempDir folder;
    const auto peak_of = [&](const std::string &command) {
        const Outcome outcome = shell(folder, "exec llp " + command);
        INFO(outcome.err);
        REQUIRE(outcome.status == 0);
        return outcome.peak_bytes;
    };
    // The program's code and libraries are resident too, and a tiny job shows how much that is.
    succeed(folder, "llp generate --nodes 100 --arcs 1000 -o tiny");
    const uint64_t allowed = peak_of("compress tiny -o tiny-out") + (16 + 4) * LLP_MIB;
    for (const char *command : {"generate --nodes 250000 --arcs 6000000 -o g",
                                "convert g --transpose --to edges -o t.txt", "compress g -o x --level fast",
                                "compress t.txt -o y --order natural --predecessors", "verify g x", "stats g"}) {
        CAPTURE(command);
        CHECK(peak_of(command + std::string(" --threads 5 --memory-limit 16M")) < allowed);
    }
    CHECK(peak_of("verify g x") > allowed);
#endif
}
