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

typedef struct top_degrees {
    uint32_t largest, second;
} top_degrees;

static top_degrees add_degrees(top_degrees top, const llp_range *lists, uint32_t begin, uint32_t end) {
    for (uint32_t node = begin; node < end; node++) {
        const uint32_t degree = llp_range_degree(lists, node);
        top = (top_degrees){LLP_MAX(top.largest, degree), LLP_MAX(top.second, LLP_MIN(top.largest, degree))};
    }
    return top;
}

llp_status llp_bv_record_alloc(llp_env *env, const llp_bv_coder *coder, uint32_t begin, uint32_t end,
                               llp_bv_record *record) {
    const llp_range *lists = &coder->lists;
    const top_degrees own = add_degrees((top_degrees){0}, lists, begin, end);
    const top_degrees all =
        add_degrees(own, lists, begin - LLP_MIN(begin - lists->first, coder->options.window), begin);
    /* Each successor that two lists share ends at most two blocks, so a lone hub has few. */
    const uint64_t blocks = 2 * (uint64_t)LLP_MIN(own.largest, all.second) + 2;
    const uint64_t words = all.largest / 64 + 1, room = own.largest + UINT64_C(1);
    uint64_t *marks = llp_alloc_elastic(env, 2 * words * sizeof *marks + (blocks + 2 * room) * sizeof(uint32_t), 1);
    if (!marks)
        return LLP_ERROR_MEMORY;
    uint32_t *nodes = (uint32_t *)(marks + 2 * words);
    *record = (llp_bv_record){.own.marks = marks,
                              .other.marks = marks + words,
                              .blocks = nodes,
                              .extras_room = nodes + blocks,
                              .residuals_room = nodes + blocks + room,
                              .intervals_end = (llp_bv_interval *)(nodes + blocks + 2 * room)};
    return LLP_OK;
}

void llp_bv_record_free(llp_bv_record *record) {
    llp_free(record->own.marks);
}
