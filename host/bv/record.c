#include "host/bv/record.h"

#include "host/bv/instructions.h"
#include "host/core/memory.h"

llp_bv_coder llp_bv_coder_of(const llp_bv_options *options) {
    llp_bv_coder coder = {.options = *options, .wide = !options->portable && llp_bv_wide_available()};
    coder.overlap = llp_bv_overlap_function(coder.wide);
    coder.has_usual_codes = true;
    for (llp_bv_field field = 0; field < LLP_BV_FIELDS; field++) {
        const llp_code code = llp_bv_code_of(options, field);
        coder.codes[field] = llp_code_table_of(code);
        coder.has_usual_codes &= field == LLP_BV_RESIDUALS || llp_same_code(code, llp_bv_default_code(field, 0));
    }
    return coder;
}

static uint32_t largest_degree(const llp_range *lists, uint32_t begin, uint32_t end) {
    uint32_t degree = 0;
    for (uint32_t node = begin; node < end; node++)
        degree = LLP_MAX(degree, llp_range_degree(lists, node));
    return degree;
}

llp_status llp_bv_record_alloc(llp_env *env, const llp_bv_coder *coder, uint32_t begin, uint32_t end,
                               llp_bv_record *record) {
    const uint64_t degree = largest_degree(&coder->lists, begin, end);
    const uint64_t before =
        largest_degree(&coder->lists, begin - LLP_MIN(begin - coder->lists.first, coder->options.window), begin);
    const uint64_t words = LLP_MAX(degree, before) / 64 + 1;
    const uint64_t room = degree + 1, bytes = 2 * words * sizeof(uint64_t) + room * LLP_BV_RECORD_BYTES_PER_SUCCESSOR;
    uint64_t *marks = llp_alloc(env, bytes, 1);
    if (!marks)
        return LLP_ERROR_MEMORY;
    uint32_t *nodes = (uint32_t *)(marks + 2 * words);
    *record = (llp_bv_record){.own.marks = marks,
                              .other.marks = marks + words,
                              .blocks = nodes,
                              .extras_room = nodes + 2 * room,
                              .residuals_room = nodes + 3 * room,
                              .intervals = (llp_bv_interval *)(nodes + 4 * room)};
    return LLP_OK;
}

void llp_bv_record_free(llp_bv_record *record) {
    llp_free(record->own.marks);
}
