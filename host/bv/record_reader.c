/*
 * A list is built where it will stay, without scratch space. The copied successors wait at the end of its room, and the
 * intervals and then the residuals are merged with them as they are read, so writing never overtakes reading.
 */
#include "host/bv/record_reader.h"

#include "host/bv/runs.h"

_Static_assert(LLP_BV_ROOM >= 2 * LLP_STRIDE, "a stride's gap, and a stride too far");

/* The constant arguments from which the variants are compiled. */
typedef struct variant {
    bool usual_codes;
    bool skipping;
    bool in_strides; /* the waiting successors then lie a stride later, so that writing too far overtakes none */
} variant;

typedef struct record {
    const llp_bv_source *source;
    uint64_t position;
    uint32_t node;
    uint32_t degree;
    uint32_t *list;
    const uint32_t *known; /* the successors found so far */
    uint64_t known_count;
    llp_bv_tally *tally; /* only when skipping */
} record;

const char *llp_bv_fault_text(llp_bv_fault fault) {
    static const char *const texts[] = {"is sound",
                                        "runs past the end of the file",
                                        "has more successors than the graph has nodes",
                                        "copies from a node outside the window",
                                        "copies more successors than there are",
                                        "has an interval that does not fit the list or the graph",
                                        "has a successor outside the graph",
                                        "repeats a successor",
                                        "does not end where the offsets say"};
    return texts[fault];
}

LLP_BV_INLINE uint64_t read_field(const llp_bv_source *source, uint64_t *position, llp_bv_field field, variant how) {
    if (!how.usual_codes)
        return llp_read_any(&source->stream, position, source->header.codes[field]);
    if (field == LLP_BV_REFERENCES)
        return llp_read_unary(&source->stream, position);
    return llp_read_gamma(&source->stream, position);
}

LLP_BV_INLINE llp_bv_fault unless_cut_short(const llp_bv_source *source, uint64_t position, llp_bv_fault fault) {
    return LLP_BV_RARELY(position > source->stream.bits) ? LLP_BV_CUT_SHORT : fault;
}

LLP_BV_INLINE llp_bv_fault read_head(const llp_bv_source *source, uint32_t node, uint64_t position, llp_bv_head *head,
                                     variant how) {
    const uint64_t degree = read_field(source, &position, LLP_BV_OUTDEGREES, how);
    const uint32_t window = source->header.window;
    const uint64_t reference = degree && window ? read_field(source, &position, LLP_BV_REFERENCES, how) : 0;
    *head = (llp_bv_head){position, node, (uint32_t)degree, (uint32_t)reference};
    if (LLP_BV_RARELY(degree > source->header.nodes))
        return unless_cut_short(source, position, LLP_BV_BAD_DEGREE);
    if (LLP_BV_RARELY(reference > LLP_MIN(window, node)))
        return unless_cut_short(source, position, LLP_BV_BAD_REFERENCE);
    return unless_cut_short(source, position, LLP_BV_SOUND);
}

/* The first `count` entries of the list are known. Unless that is all, they move to the end of its room. */
LLP_BV_INLINE void set_known(record *at, uint64_t count, variant how) {
    at->known_count = count;
    at->known = at->list;
    if (how.skipping || count == at->degree)
        return;
    uint32_t *waiting = at->list + (at->degree - count) + (how.in_strides ? LLP_STRIDE : 0);
    llp_shift_run(waiting, at->list, count, how.in_strides);
    at->known = waiting;
}

LLP_BV_INLINE llp_bv_fault read_blocks(record *at, const uint32_t *copied, uint64_t copied_degree, variant how) {
    const uint64_t blocks = read_field(at->source, &at->position, LLP_BV_BLOCK_COUNT, how);
    if (blocks == 0) {
        at->known = copied;
        at->known_count = copied_degree;
        return copied_degree > at->degree ? LLP_BV_BAD_BLOCKS : LLP_BV_SOUND;
    }
    uint64_t passed = 0, count = 0;
    for (uint64_t block = 0; block <= blocks; block++) {
        const uint64_t length = block == blocks
                                    ? copied_degree - passed
                                    : read_field(at->source, &at->position, LLP_BV_BLOCKS, how) + (block != 0);
        if (LLP_BV_RARELY(length > copied_degree - passed))
            return LLP_BV_BAD_BLOCKS;
        if (block % 2 == 0) {
            if (LLP_BV_RARELY(length > at->degree - count))
                return LLP_BV_BAD_BLOCKS;
            if (!how.skipping)
                llp_copy_run(at->list + count, copied + passed, length, how.in_strides);
            count += length;
        }
        passed += length;
    }
    set_known(at, count, how);
    return LLP_BV_SOUND;
}

/* The known successor after the first `taken`, or a number above all nodes. */
LLP_BV_INLINE uint32_t next_known(const record *at, uint64_t taken, variant how) {
    if (how.in_strides)
        return at->known[taken] | -(uint32_t)(taken == at->known_count);
    return taken < at->known_count ? at->known[taken] : UINT32_MAX;
}

LLP_BV_INLINE llp_bv_fault read_intervals(record *at, variant how) {
    const llp_bv_source *source = at->source;
    const uint64_t intervals = read_field(source, &at->position, LLP_BV_INTERVALS, how);
    if (intervals == 0)
        return LLP_BV_SOUND;
    const uint64_t nodes = source->header.nodes;
    uint64_t room = at->degree - at->known_count, taken = 0, written = 0, end = 0;
    for (uint64_t interval = 0; interval < intervals; interval++) {
        const uint64_t gap = read_field(source, &at->position, LLP_BV_INTERVALS, how);
        const uint64_t start = interval ? end + 1 + gap : at->node + llp_unfold_sign(gap);
        const uint64_t length = read_field(source, &at->position, LLP_BV_INTERVALS, how) + source->header.min_interval;
        if (LLP_BV_RARELY(length > room || start > nodes - length))
            return LLP_BV_BAD_INTERVAL;
        room -= length;
        end = start + length;
        if (how.skipping)
            continue;
        const uint64_t below = llp_copy_below(at->list + written, at->known + taken, at->known_count - taken,
                                              (uint32_t)start, how.in_strides);
        taken += below;
        if (LLP_BV_RARELY(next_known(at, taken, how) < end))
            return LLP_BV_REPEATED_SUCCESSOR;
        llp_fill_run(at->list + written + below, (uint32_t)start, length, how.in_strides);
        written += below + length;
    }
    if (!how.skipping)
        llp_copy_run(at->list + written, at->known + taken, at->known_count - taken, how.in_strides);
    set_known(at, at->degree - room, how);
    return LLP_BV_SOUND;
}

LLP_BV_INLINE uint64_t read_residual(record *at, uint32_t zeta_k, variant how) {
    return how.usual_codes ? llp_read_zeta(&at->source->stream, &at->position, zeta_k)
                           : read_field(at->source, &at->position, LLP_BV_RESIDUALS, how);
}

/* Randomly numbered graphs have little else, so a list that is all residuals gets a loop without the merging. */
LLP_BV_INLINE llp_bv_fault read_only_residuals(record *at, uint64_t successor, uint32_t zeta_k, variant how) {
    const uint64_t nodes = at->source->header.nodes, count = at->degree - at->known_count;
    for (uint64_t written = 0; successor < nodes; successor += read_residual(at, zeta_k, how) + 1) {
        if (!how.skipping)
            at->list[written] = (uint32_t)successor;
        if (++written == count)
            return LLP_BV_SOUND;
    }
    return LLP_BV_BAD_SUCCESSOR;
}

LLP_BV_INLINE llp_bv_fault read_residuals(record *at, uint32_t zeta_k, variant how) {
    uint64_t successor = at->node + llp_unfold_sign(read_residual(at, zeta_k, how));
    if (how.skipping || at->known_count == 0)
        return read_only_residuals(at, successor, zeta_k, how);
    const uint64_t nodes = at->source->header.nodes;
    const uint64_t residuals = at->degree - at->known_count;
    uint64_t taken = 0;
    for (uint64_t done = 0;; successor += read_residual(at, zeta_k, how) + 1) {
        if (LLP_BV_RARELY(successor >= nodes))
            return LLP_BV_BAD_SUCCESSOR;
        taken += llp_copy_below(at->list + taken + done, at->known + taken, at->known_count - taken,
                                (uint32_t)successor, how.in_strides);
        if (LLP_BV_RARELY(next_known(at, taken, how) == successor))
            return LLP_BV_REPEATED_SUCCESSOR;
        at->list[taken + done] = (uint32_t)successor;
        if (++done == residuals)
            break;
    }
    if (how.in_strides || at->known != at->list + residuals)
        llp_copy_run(at->list + taken + residuals, at->known + taken, at->known_count - taken, how.in_strides);
    return LLP_BV_SOUND;
}

LLP_BV_INLINE llp_bv_fault read_parts(record *at, bool copies, const uint32_t *copied, uint32_t copied_degree,
                                      variant how) {
    const llp_bv_header *header = &at->source->header;
    const uint64_t start = at->position;
    llp_bv_fault fault = copies ? read_blocks(at, copied, copied_degree, how) : LLP_BV_SOUND;
    const uint64_t after_blocks = at->position, copied_arcs = at->known_count;
    if (!fault && at->known_count < at->degree && header->min_interval)
        fault = read_intervals(at, how);
    if (LLP_BV_RARELY(fault))
        return fault;
    if (how.skipping) {
        at->tally->block_bits += after_blocks - start;
        at->tally->interval_bits += at->position - after_blocks;
        at->tally->copied_arcs += copied_arcs;
        at->tally->interval_arcs += at->known_count - copied_arcs;
        at->tally->residual_arcs += at->degree - at->known_count;
    }
    if (at->known_count < at->degree) {
        const uint32_t zeta_k = header->codes[LLP_BV_RESIDUALS].parameter;
        return how.usual_codes && zeta_k == 3 ? read_residuals(at, 3, how) : read_residuals(at, zeta_k, how);
    }
    if (!how.skipping && at->known != at->list)
        llp_copy_run(at->list, at->known, at->degree, how.in_strides);
    return LLP_BV_SOUND;
}

LLP_BV_INLINE llp_bv_fault read_body(const llp_bv_source *source, llp_bv_head *head, const uint32_t *copied,
                                     uint32_t copied_degree, uint32_t *list, llp_bv_tally *tally, variant how) {
    record at = {source, head->position, head->node, head->degree, list, list, 0, tally};
    const llp_bv_fault fault = read_parts(&at, head->reference != 0, copied, copied_degree, how);
    head->position = at.position;
    return unless_cut_short(source, at.position, fault);
}

#define DEFINE_READER(name, target, usual_codes, in_strides)                                                           \
    static target llp_bv_fault name##_head(const llp_bv_source *source, uint32_t node, uint64_t position,              \
                                           llp_bv_head *head) {                                                        \
        return read_head(source, node, position, head, (variant){usual_codes, false});                                 \
    }                                                                                                                  \
    static target llp_bv_fault name##_body(const llp_bv_source *source, llp_bv_head *head, const uint32_t *copied,     \
                                           uint32_t copied_degree, uint32_t *list) {                                   \
        return read_body(source, head, copied, copied_degree, list, NULL, (variant){usual_codes, false});              \
    }                                                                                                                  \
    static target llp_bv_fault name##_roomy(const llp_bv_source *source, llp_bv_head *head, const uint32_t *copied,    \
                                            uint32_t copied_degree, uint32_t *list) {                                  \
        return read_body(source, head, copied, copied_degree, list, NULL, (variant){usual_codes, false, in_strides});  \
    }                                                                                                                  \
    static target llp_bv_fault name##_skip(const llp_bv_source *source, llp_bv_head *head, uint32_t copied_degree,     \
                                           llp_bv_tally *tally) {                                                      \
        return read_body(source, head, NULL, copied_degree, NULL, tally, (variant){usual_codes, true});                \
    }                                                                                                                  \
    static const llp_bv_reader name = {name##_head, name##_body, name##_roomy, name##_skip};

DEFINE_READER(any_reader, , false, false)
DEFINE_READER(usual_reader, , true, false)
DEFINE_READER(wide_reader, LLP_BV_WIDE, true, true)

static bool has_usual_codes(const llp_bv_header *header) {
    const llp_code *codes = header->codes;
    return !header->little_endian && codes[LLP_BV_OUTDEGREES].kind == LLP_CODE_GAMMA &&
           codes[LLP_BV_REFERENCES].kind == LLP_CODE_UNARY && codes[LLP_BV_BLOCK_COUNT].kind == LLP_CODE_GAMMA &&
           codes[LLP_BV_BLOCKS].kind == LLP_CODE_GAMMA && codes[LLP_BV_INTERVALS].kind == LLP_CODE_GAMMA &&
           codes[LLP_BV_RESIDUALS].kind == LLP_CODE_ZETA && codes[LLP_BV_RESIDUALS].parameter <= 7;
}

void llp_bv_choose_reader(llp_bv_source *source, llp_bv_path fastest) {
    if (fastest == LLP_BV_ANY_CODES || !has_usual_codes(&source->header))
        source->read = any_reader;
    else
        source->read = fastest == LLP_BV_USUAL_CODES_WIDE && llp_bv_wide_available() ? wide_reader : usual_reader;
}

llp_bv_source llp_bv_source_of(const llp_bv_header *header, const uint8_t *bytes, uint64_t size) {
    llp_bv_source source = {.header = *header, .stream = {bytes, size * 8, header->little_endian}};
    llp_bv_choose_reader(&source, LLP_BV_USUAL_CODES_WIDE);
    return source;
}

llp_bv_source llp_bv_source_of_encoded(const llp_bv_encoded *encoded) {
    const llp_bv_header header = llp_bv_header_of(encoded);
    return llp_bv_source_of(&header, encoded->graph, encoded->graph_bytes);
}
