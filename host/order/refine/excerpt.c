#include "host/order/refine/excerpt.h"

#include "host/core/memory.h"
#include "host/order/refine/prices.h"

#include <string.h>

typedef struct hosting {
    const llp_bv_options *bv;
    const uint32_t *positions;
    llp_sets lists;                 /* each guest's successors in the range, counted from its first */
    uint8_t *marked;                /* for each node of the range */
    uint32_t depths[LLP_REACH + 1]; /* of the latest guests' chains of copies */
} hosting;

static void set_marks(uint8_t *marked, llp_list_view nodes, uint8_t value) {
    for (uint32_t i = 0; i < nodes.length; i++)
        marked[nodes.list[i]] = value;
}

/* Takes a guest to copy from the one within reach that has most of its successors here, if that is half of them. */
static llp_list_view guess_reference(hosting *job, uint32_t guest) {
    const llp_list_view own = llp_set_at(&job->lists, guest);
    const uint32_t reach = LLP_MIN(job->bv->window, LLP_REACH);
    llp_list_view reference = {0};
    uint32_t most = own.length / 2, depth = 0;
    set_marks(job->marked, own, 1);
    for (uint32_t other = guest; other-- > 0 && job->positions[guest] - job->positions[other] <= reach;) {
        const llp_list_view theirs = llp_set_at(&job->lists, other);
        const uint32_t their_depth = job->depths[other % LLP_COUNT(job->depths)];
        uint32_t shared = 0;
        for (uint32_t i = 0; i < theirs.length; i++)
            shared += job->marked[theirs.list[i]];
        if (shared > most && their_depth < job->bv->max_ref_count) {
            most = shared;
            reference = theirs;
            depth = their_depth + 1;
        }
    }
    set_marks(job->marked, own, 0);
    job->depths[guest % LLP_COUNT(job->depths)] = depth;
    return reference;
}

static void add_guest(hosting *job, uint32_t guest, llp_range_excerpt *excerpt) {
    const llp_list_view own = llp_set_at(&job->lists, guest), reference = guess_reference(job, guest);
    uint32_t *row = llp_next_set(&excerpt->rows), length = 0;
    set_marks(job->marked, reference, 1);
    for (uint32_t i = 0; i < own.length; i++) {
        row[length] = excerpt->first + own.list[i];
        length += !job->marked[own.list[i]];
    }
    set_marks(job->marked, reference, 0);
    if (length < 2)
        return;
    excerpt->guests[excerpt->rows.count - excerpt->nodes] = job->positions[guest];
    llp_end_set(&excerpt->rows, length);
}

static llp_status fill_rows(llp_env *env, hosting *job, const llp_sets *successors, llp_range_excerpt *excerpt) {
    llp_sets *rows = &excerpt->rows;
    if (!(job->marked = llp_alloc_zeroed(env, excerpt->nodes, 1)) ||
        !(excerpt->guests = llp_alloc(env, job->lists.count, sizeof *excerpt->guests)))
        return LLP_ERROR_MEMORY;
    LLP_TRY(llp_sets_alloc(env, excerpt->nodes + job->lists.count,
                           llp_sets_size(successors) + llp_sets_size(&job->lists), rows));
    rows->count = excerpt->nodes;
    memcpy(rows->starts, successors->starts, (rows->count + (size_t)1) * sizeof *rows->starts);
    memcpy(rows->members, successors->members, llp_sets_size(successors) * sizeof *rows->members);
    for (uint32_t guest = 0; guest < job->lists.count; guest++)
        add_guest(job, guest, excerpt);
    return LLP_OK;
}

llp_status llp_excerpt_make(llp_env *env, uint32_t first, const llp_sets *successors, const llp_sets *outsiders,
                            const llp_bv_options *bv, llp_range_excerpt *excerpt) {
    *excerpt = (llp_range_excerpt){.first = first, .nodes = successors->count};
    hosting job = {.bv = bv};
    uint32_t *positions = NULL;
    llp_status status = llp_sets_find_shared(env, successors, &excerpt->siblings, NULL);
    if (status == LLP_OK)
        status = llp_sets_find_shared(env, outsiders, &job.lists, &positions);
    job.positions = positions;
    if (status == LLP_OK)
        status = fill_rows(env, &job, successors, excerpt);
    llp_sets_free(&job.lists);
    llp_free(job.marked);
    llp_free(positions);
    return status;
}

void llp_excerpt_free(llp_range_excerpt *excerpt) {
    llp_sets_free(&excerpt->rows);
    llp_sets_free(&excerpt->siblings);
    llp_free(excerpt->guests);
    *excerpt = (llp_range_excerpt){0};
}
