#include "host/bv/locate.h"

#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"

#include <inttypes.h>

/* Records between two looks at whether the work was cancelled. */
#define STRIDE 1024U

llp_status llp_bv_fail_record(llp_env *env, uint32_t node, llp_bv_fault fault) {
    return llp_fail(env, LLP_ERROR_INPUT, "the record of node %" PRIu32 " %s", node, llp_bv_fault_text(fault));
}

llp_status llp_bv_check_arcs(llp_env *env, const llp_bv_source *source, uint64_t arcs) {
    if (arcs == source->header.arcs)
        return LLP_OK;
    return llp_fail(env, LLP_ERROR_INPUT, "the lists hold %" PRIu64 " arcs, not the %" PRIu64 " that are claimed", arcs,
                    source->header.arcs);
}

/* Reads the length of the record before `node`, or for node 0 the zero with which .offsets starts. */
LLP_BV_INLINE bool read_offset(const llp_bv_locator *locator, uint32_t node, uint64_t *at, uint64_t *position) {
    const llp_code code = locator->source->header.codes[LLP_BV_OFFSETS];
    const uint64_t length =
        code.kind == LLP_CODE_GAMMA ? llp_read_gamma(&locator->offsets, at) : llp_read_any(&locator->offsets, at, code);
    *position += length;
    return *position <= locator->source->stream.bits && *at <= locator->offsets.bits && (length == 0) == (node == 0);
}

static llp_status fail_offset(llp_env *env, uint32_t node) {
    return llp_fail(env, LLP_ERROR_INPUT, "the offset of node %" PRIu32 " is missing or impossible", node);
}

llp_status llp_bv_locator_open(llp_env *env, const llp_bv_source *source, const uint8_t *offsets, uint64_t offsets_size,
                               llp_bv_locator *locator) {
    *locator = (llp_bv_locator){env, source, {offsets, offsets_size * 8, false}};
    const uint32_t nodes = source->header.nodes;
    /* Each record takes at least a bit, so the file's size bounds whatever is allocated for the nodes. */
    if (nodes > source->stream.bits)
        return llp_fail(env, LLP_ERROR_INPUT, "%" PRIu64 " bytes cannot hold the %" PRIu32 " nodes that are claimed",
                        source->stream.bits / 8, nodes);
    if (offsets)
        return read_offset(locator, 0, &locator->offsets_position, &locator->position) ? LLP_OK : fail_offset(env, 0);
    locator->ring_mask = (uint32_t)((UINT64_C(2) << llp_floor_log2(LLP_MIN(source->header.window, nodes) | 1)) - 1);
    locator->degrees = llp_alloc_zeroed(env, locator->ring_mask + UINT64_C(1), sizeof *locator->degrees);
    return locator->degrees ? LLP_OK : LLP_ERROR_MEMORY;
}

void llp_bv_locator_close(llp_bv_locator *locator) {
    llp_free(locator->degrees);
    locator->degrees = NULL;
}

static llp_status read_offsets(llp_bv_locator *shared, uint32_t count, uint64_t *ends) {
    llp_bv_locator locator = *shared;
    for (uint32_t i = 0; i < count; ends[i++] = locator.position)
        if (LLP_BV_RARELY(!read_offset(&locator, ++locator.node, &locator.offsets_position, &locator.position)))
            return fail_offset(locator.env, locator.node);
    *shared = locator;
    return LLP_OK;
}

static llp_status skim_records(llp_bv_locator *locator, uint32_t count, uint64_t *ends) {
    const llp_bv_source *source = locator->source;
    for (uint32_t i = 0; i < count; ends[i++] = locator->position) {
        const uint32_t node = locator->node++;
        llp_bv_head head;
        llp_bv_fault fault = source->read.head(source, node, locator->position, &head);
        const uint64_t reference_bits = head.position - locator->position;
        if (!fault)
            fault = source->read.skip(source, &head, locator->degrees[(node - head.reference) & locator->ring_mask],
                                      &locator->tally);
        if (fault)
            return llp_bv_fail_record(locator->env, node, fault);
        locator->tally.reference_bits += reference_bits;
        locator->degrees[node & locator->ring_mask] = head.degree;
        locator->position = head.position;
    }
    return LLP_OK;
}

static llp_status check_end(const llp_bv_locator *locator) {
    const llp_bv_tally *tally = &locator->tally;
    if (!locator->offsets.bytes)
        LLP_TRY(llp_bv_check_arcs(locator->env, locator->source,
                                  tally->copied_arcs + tally->interval_arcs + tally->residual_arcs));
    else if (!llp_stream_ends_at(&locator->offsets, locator->offsets_position))
        return llp_fail(locator->env, LLP_ERROR_INPUT, "there are offsets for more than %" PRIu32 " nodes",
                        locator->node);
    if (!llp_stream_ends_at(&locator->source->stream, locator->position))
        return llp_fail(locator->env, LLP_ERROR_INPUT, "data follows the last of the %" PRIu32 " nodes", locator->node);
    return LLP_OK;
}

llp_status llp_bv_locate_next(llp_bv_locator *locator, uint32_t count, uint64_t *positions) {
    positions[0] = locator->position;
    for (uint64_t done = 0; done < count; done += STRIDE) {
        const uint32_t stride = (uint32_t)LLP_MIN(count - done, STRIDE);
        LLP_TRY((locator->offsets.bytes ? read_offsets : skim_records)(locator, stride, positions + done + 1));
        LLP_TRY(llp_advance(locator->env, 0));
    }
    return locator->node == locator->source->header.nodes ? check_end(locator) : LLP_OK;
}

llp_status llp_bv_locate(llp_env *env, const llp_bv_source *source, const uint8_t *offsets, uint64_t offsets_size,
                         uint64_t **positions) {
    llp_bv_locator locator;
    *positions = NULL;
    llp_status status = llp_bv_locator_open(env, source, offsets, offsets_size, &locator);
    uint64_t *found = status == LLP_OK ? llp_alloc_bulk(env, source->header.nodes + UINT64_C(1), sizeof *found) : NULL;
    if (status == LLP_OK)
        status = found ? llp_bv_locate_next(&locator, source->header.nodes, found) : LLP_ERROR_MEMORY;
    llp_bv_locator_close(&locator);
    if (status == LLP_OK)
        *positions = found;
    else
        llp_free(found);
    return status;
}

/* Skimming leaves the outdegrees' bits among the references'. */
static llp_status tally_records(llp_bv_locator *locator) {
    const llp_bv_source *source = locator->source;
    uint64_t positions[STRIDE + 1];
    do {
        const uint32_t count = LLP_MIN(source->header.nodes - locator->node, STRIDE);
        LLP_TRY(llp_bv_locate_next(locator, count, positions));
        for (uint32_t i = 0; i < count; i++)
            locator->tally.outdegree_bits +=
                llp_decode_any(&source->stream, positions[i], source->header.codes[LLP_BV_OUTDEGREES]).end -
                positions[i];
    } while (locator->node < source->header.nodes);
    return LLP_OK;
}

llp_status llp_bv_tally_source(llp_env *env, const llp_bv_source *source, llp_bv_tally *tally) {
    llp_bv_locator locator;
    llp_status status = llp_bv_locator_open(env, source, NULL, 0, &locator);
    if (status == LLP_OK)
        status = tally_records(&locator);
    llp_bv_locator_close(&locator);
    *tally = locator.tally;
    tally->bits = locator.position;
    tally->residual_bits = tally->bits - tally->reference_bits - tally->block_bits - tally->interval_bits;
    tally->reference_bits -= tally->outdegree_bits;
    return status;
}
