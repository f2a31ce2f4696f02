#include "host/bv/index.h"

#include "host/core/memory.h"
#include "host/core/parallel.h"

typedef struct building {
    const uint64_t *positions;
    llp_bv_index *index;
} building;

/* Each block is built aside, because packing a field rewrites the bytes after it. */
static llp_status fill_blocks(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const building *job = state;
    for (uint64_t first = begin; first < end; first += LLP_INDEX_BLOCK) {
        llp_index_block *block = &job->index->blocks[first / LLP_INDEX_BLOCK];
        const uint32_t width = block->low_width;
        uint8_t low[LLP_INDEX_BLOCK * 8] = {0};
        for (uint64_t rank = 0; rank < LLP_MIN(end - first, LLP_INDEX_BLOCK); rank++) {
            const uint64_t distance = job->positions[first + rank] - block->base, place = (distance >> width) + rank;
            block->high[place / 64] |= UINT64_C(1) << (place % 64);
            llp_packed_set(low, rank * width, width, distance);
        }
        block->ones_in_first = (uint8_t)__builtin_popcountll(block->high[0]);
        memcpy(job->index->low + 8 * (uint64_t)block->low_word, low, 8 * (size_t)width);
    }
    return LLP_OK;
}

static llp_status build(llp_env *env, const uint64_t *positions, uint64_t count, llp_bv_index *index) {
    const uint64_t blocks = llp_divide_up(count, LLP_INDEX_BLOCK);
    const uint64_t milestones = llp_divide_up(count, LLP_MILESTONE_NODES) + 1;
    if (!(index->blocks = llp_alloc(env, blocks, sizeof *index->blocks)) ||
        !(index->milestones = llp_alloc(env, milestones, sizeof *index->milestones)))
        return LLP_ERROR_MEMORY;
    uint64_t low_words = 0;
    for (uint64_t first = 0; first < count; first += LLP_INDEX_BLOCK) {
        const uint64_t span = positions[LLP_MIN(first + LLP_INDEX_BLOCK, count) - 1] - positions[first];
        uint8_t width = 0;
        while (span >> width > LLP_INDEX_BLOCK)
            width++;
        index->blocks[first / LLP_INDEX_BLOCK] =
            (llp_index_block){.base = positions[first], .low_word = low_words & 0xFFFFFFFFFFFF, .low_width = width};
        if (first % LLP_MILESTONE_NODES == 0)
            index->milestones[first / LLP_MILESTONE_NODES] = (llp_milestone){positions[first] / 8, 8 * low_words};
        low_words += width;
    }
    index->milestones[milestones - 1] = (llp_milestone){count ? positions[count - 1] / 8 : 0, 8 * low_words};
    index->low = llp_alloc_zeroed(env, low_words + 1, 8);
    if (!index->low)
        return LLP_ERROR_MEMORY;
    index->bytes = blocks * sizeof *index->blocks + milestones * sizeof *index->milestones + 8 * (low_words + 1);
    building job = {positions, index};
    return llp_parallel_ranges(env, count, LLP_GRAIN, fill_blocks, &job);
}

llp_status llp_bv_index_build(llp_env *env, const uint64_t *positions, uint64_t count, llp_bv_index *index) {
    *index = (llp_bv_index){.deposit = llp_bv_deposit_is_fast()};
    const llp_status status = build(env, positions, count, index);
    if (status != LLP_OK)
        llp_bv_index_free(index);
    return status;
}

void llp_bv_index_free(llp_bv_index *index) {
    llp_free(index->milestones);
    llp_free(index->blocks);
    llp_free(index->low);
    *index = (llp_bv_index){0};
}
