/* A list is read by noting the heads of its chain, and then decoding from the chain's far end. Nothing recurses. */
#include "host/bv/query.h"

#define NEARBY_BYTES 56U

_Static_assert(LLP_BV_ROOM * sizeof(uint32_t) <= LLP_BUFFER_SLACK, "the roomy reader stays within a buffer's slack");

llp_status llp_bv_add_index(llp_env *env, const llp_bv_source *source, const uint8_t *offsets, uint64_t offsets_size,
                            llp_bv_indexed *graph) {
    *graph = (llp_bv_indexed){.source = *source};
    uint64_t *positions = NULL;
    LLP_TRY(llp_bv_locate(env, source, offsets, offsets_size, &positions));
    const llp_status status = llp_bv_index_build(env, positions, (uint64_t)source->header.nodes + 1, &graph->index);
    llp_free(positions);
    return status;
}

void llp_bv_query_free(llp_bv_query *query) {
    llp_buffer_free(&query->chain);
    llp_buffer_free(&query->list);
    llp_buffer_free(&query->spare);
    llp_buffer_free(&query->recent);
    llp_buffer_free(&query->starts);
}

/* A record, and those before it that it may copy from. */
LLP_BV_INLINE void prefetch_records(const llp_bv_query *query, uint64_t byte) {
    const uint8_t *bytes = query->graph->source.stream.bytes;
    __builtin_prefetch(bytes + byte);
    __builtin_prefetch(bytes + llp_excess(byte, NEARBY_BYTES));
    __builtin_prefetch(bytes + byte + LLP_BV_PADDING - 1);
}

/* With a good guess, a query waits for memory once and not twice. */
LLP_BV_INLINE void prefetch_by_guess(const llp_bv_query *query, uint32_t node) {
    const llp_bv_index *index = &query->graph->index;
    const llp_milestone guess = llp_bv_guess_places(index, node);
    __builtin_prefetch(index->low + llp_excess(guess.low_byte, NEARBY_BYTES / 4));
    __builtin_prefetch(index->low + guess.low_byte + 7);
    prefetch_records(query, guess.record_byte);
}

LLP_BV_INLINE llp_status read_head(const llp_bv_query *query, uint32_t node, llp_bv_head *head) {
    const llp_bv_source *source = &query->graph->source;
    const uint64_t rough = llp_bv_rough_position(&query->graph->index, node);
    prefetch_records(query, rough / 8);
    const uint64_t position = rough + llp_bv_low_bits(&query->graph->index, node);
    const llp_bv_fault fault = source->read.head(source, node, position, head);
    return LLP_BV_RARELY(fault) ? llp_bv_fail_record(query->env, node, fault) : LLP_OK;
}

llp_status llp_bv_outdegree(const llp_bv_query *query, uint32_t node, uint32_t *degree) {
    llp_bv_head head;
    prefetch_by_guess(query, node);
    LLP_TRY(read_head(query, node, &head));
    *degree = head.degree;
    return LLP_OK;
}

/* Stops at a list without a reference, or at the one that is already decoded. */
LLP_BV_INLINE llp_status follow_chain(llp_bv_query *query, uint32_t node, uint32_t *length) {
    uint32_t count = 0, longest = 0;
    while ((uint64_t)node + 1 != query->listed) {
        LLP_TRY(llp_buffer_reserve(query->env, &query->chain, (uint64_t)count + 1, sizeof(llp_bv_head)));
        llp_bv_head *head = (llp_bv_head *)query->chain.items + count++;
        LLP_TRY(read_head(query, node, head));
        longest = LLP_MAX(longest, head->degree);
        if (head->reference == 0)
            break;
        node -= head->reference;
    }
    *length = count;
    LLP_TRY(llp_buffer_reserve(query->env, &query->list, longest, sizeof(uint32_t)));
    return llp_buffer_reserve(query->env, &query->spare, longest, sizeof(uint32_t));
}

llp_status llp_bv_successors(llp_bv_query *query, uint32_t node, const uint32_t **list, uint32_t *degree) {
    const llp_bv_source *source = &query->graph->source;
    uint32_t length = 0;
    prefetch_by_guess(query, node);
    LLP_TRY(follow_chain(query, node, &length));
    while (length) {
        llp_bv_head *head = (llp_bv_head *)query->chain.items + --length;
        const uint64_t end = llp_bv_position(&query->graph->index, (uint64_t)head->node + 1);
        const llp_buffer filled = query->spare;
        const llp_bv_fault fault =
            source->read.roomy_body(source, head, query->list.items, query->degree, filled.items);
        if (LLP_BV_RARELY(fault || head->position != end))
            return llp_bv_fail_record(query->env, head->node, fault ? fault : LLP_BV_MISPLACED);
        query->spare = query->list;
        query->list = filled;
        query->listed = (uint64_t)head->node + 1;
        query->degree = head->degree;
    }
    *list = query->list.items;
    *degree = query->degree;
    return LLP_OK;
}
