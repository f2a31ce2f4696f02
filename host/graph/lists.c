#include "host/graph/lists.h"

#include "host/core/parallel.h"
#include "host/core/ranks.h"

#include <stdlib.h>
#include <string.h>

/* Nodes plus neighbours in a block: enough to hide a task's start, few enough to decode within a core's own cache. */
#define BLOCK_WORK 32768U

void llp_lists_free(llp_lists *lists) {
    llp_blocks *blocks = lists->blocks;
    if (blocks) {
        llp_spool_free(blocks->spool);
        llp_free(blocks->table);
        llp_free(blocks->homes);
        llp_free(blocks);
    }
    *lists = (llp_lists){0};
}

uint64_t llp_block_arcs(const llp_lists *lists, uint32_t block) {
    uint64_t arcs = 0;
    for (uint32_t direction = 0; direction < LLP_DIRECTIONS; direction++)
        arcs += lists->view >> direction & 1 ? lists->blocks->table[block].counts[direction] : 0;
    return arcs;
}

llp_lists llp_lists_view(llp_lists symmetrized, llp_view view) {
    symmetrized.view = view;
    symmetrized.arcs = 0;
    for (uint32_t block = 0; block < symmetrized.blocks->count; block++)
        symmetrized.arcs += llp_block_arcs(&symmetrized, block);
    return symmetrized;
}

bool llp_owns_block(const llp_env *env, const llp_lists *lists, uint32_t block) {
    const llp_blocks *blocks = lists->blocks;
    return llp_rank(env) == (blocks->ranks > 1 ? blocks->homes[block].rank : block % llp_rank_count(env));
}

uint32_t llp_block_of(const llp_lists *lists, uint32_t node) {
    const llp_packed_block *table = lists->blocks->table;
    uint32_t block = 0;
    for (uint32_t left = lists->blocks->count; left > 1; left -= left / 2)
        block += table[block + left / 2].first_node <= node ? left / 2 : 0;
    return block;
}

uint64_t llp_lists_bytes(const llp_lists *lists) {
    uint64_t bytes = 0;
    for (uint32_t block = 0; block < lists->blocks->count; block++)
        bytes += lists->blocks->table[block].size;
    return bytes;
}

llp_status llp_lists_alloc(llp_env *env, uint32_t nodes, uint64_t count, llp_lists *lists) {
    *lists = (llp_lists){.nodes = nodes, .view = LLP_NEIGHBOURS_AND_LOOPS};
    llp_blocks *blocks = lists->blocks = llp_alloc_zeroed(env, 1, sizeof *blocks);
    if (blocks && (blocks->table = llp_alloc(env, count, sizeof *blocks->table)) &&
        (blocks->homes = llp_alloc_zeroed(env, count, sizeof *blocks->homes)))
        return LLP_OK;
    llp_lists_free(lists);
    return LLP_ERROR_MEMORY;
}

llp_status llp_lists_of_csr(llp_env *env, const llp_csr *graph, llp_lists *lists) {
    LLP_TRY(llp_lists_alloc(env, graph->nodes, llp_divide_up(graph->nodes + graph->arcs, BLOCK_WORK), lists));
    llp_blocks *blocks = lists->blocks;
    lists->arcs = graph->arcs;
    blocks->plain = *graph;
    blocks->ranks = 1;
    for (uint32_t first = 0, end = 0; first < graph->nodes; first = end) {
        end = llp_csr_node_at_work(graph, graph->offsets[first] + first + BLOCK_WORK);
        /* Only a block's last list can be longer than a block. */
        blocks->max_degree = LLP_MAX(blocks->max_degree, LLP_MAX(llp_degree(graph, end - 1), BLOCK_WORK));
        blocks->table[blocks->count++] =
            (llp_packed_block){first, end - first, 0, {[LLP_MUTUAL] = graph->offsets[end] - graph->offsets[first]}};
    }
    return LLP_OK;
}

typedef struct made_block {
    llp_packed_block block;
    llp_block_home home;
    uint32_t max_degree;
} made_block;

/* A worker's unfinished block. */
typedef struct draft {
    _Alignas(64) made_block made;
    uint64_t work;
    llp_buffer starts;
    llp_buffer bytes;
} draft;

struct llp_lists_builder {
    llp_env *env;
    const llp_packer *packer;
    llp_spool *spool;
    draft *drafts;
    uint32_t workers;
    pthread_mutex_t lock;
    llp_buffer made;
    uint64_t made_count;
};

llp_status llp_lists_builder_new(llp_env *env, llp_lists_builder **builder) {
    llp_lists_builder *made = *builder = llp_alloc(env, 1, sizeof *made);
    if (!made)
        return LLP_ERROR_MEMORY;
    *made = (llp_lists_builder){.env = env, .packer = llp_fastest_packer(), .lock = PTHREAD_MUTEX_INITIALIZER};
    if (!(made->drafts = llp_alloc_zeroed(env, env->threads, sizeof *made->drafts)))
        return LLP_ERROR_MEMORY;
    made->workers = env->threads;
    return llp_spool_new(env, &made->spool);
}

void llp_lists_builder_free(llp_lists_builder *builder) {
    if (!builder)
        return;
    for (uint32_t worker = 0; worker < builder->workers; worker++) {
        llp_buffer_free(&builder->drafts[worker].starts);
        llp_buffer_free(&builder->drafts[worker].bytes);
    }
    llp_free(builder->drafts);
    llp_buffer_free(&builder->made);
    llp_spool_free(builder->spool);
    llp_free(builder);
}

/* The starts go before the lists, and their number is known only now. */
static llp_status lay_out_block(llp_env *env, draft *own) {
    llp_packed_block *block = &own->made.block;
    const uint64_t lead = block->nodes * sizeof(uint32_t), used = lead + block->size;
    const uint64_t size = llp_divide_up(used + LLP_PACKED_PADDING, 16) * 16;
    LLP_TRY(llp_buffer_reserve(env, &own->bytes, size, 1));
    uint8_t *bytes = own->bytes.items;
    memmove(bytes + lead, bytes, block->size);
    memset(bytes + used, 0, size - used);
    for (uint32_t i = 0; i < block->nodes; i++)
        ((uint32_t *)own->bytes.items)[i] = ((const uint32_t *)own->starts.items)[i] + (uint32_t)lead;
    block->size = size;
    return LLP_OK;
}

llp_status llp_end_stretch(llp_lists_builder *builder, uint32_t worker) {
    llp_env *env = builder->env;
    draft *own = &builder->drafts[worker];
    if (own->made.block.nodes == 0)
        return LLP_OK;
    LLP_TRY(lay_out_block(env, own));
    LLP_TRY(llp_spool_put(env, builder->spool, own->bytes.items, own->made.block.size, &own->made.home.parcel));
    if (env->on_block)
        env->on_block(env, &own->made.block, own->bytes.items);
    llp_buffer_trim(&own->bytes);
    own->made.home.rank = llp_rank(env);
    pthread_mutex_lock(&builder->lock);
    const llp_status status = llp_buffer_reserve(env, &builder->made, builder->made_count + 1, sizeof(made_block));
    if (status == LLP_OK)
        ((made_block *)builder->made.items)[builder->made_count++] = own->made;
    pthread_mutex_unlock(&builder->lock);
    own->made = (made_block){0};
    own->work = 0;
    return status;
}

static inline llp_status start_list(llp_env *env, draft *own, uint32_t node, uint64_t room) {
    llp_packed_block *block = &own->made.block;
    LLP_TRY(llp_buffer_reserve(env, &own->starts, block->nodes + 1, sizeof(uint32_t)));
    LLP_TRY(llp_buffer_reserve(env, &own->bytes, block->size + room, 1));
    block->first_node = node - block->nodes;
    ((uint32_t *)own->starts.items)[block->nodes++] = (uint32_t)block->size;
    return LLP_OK;
}

static inline llp_status end_list(llp_lists_builder *builder, uint32_t worker, uint32_t degree) {
    draft *own = &builder->drafts[worker];
    own->made.max_degree = LLP_MAX(own->made.max_degree, degree);
    own->work += degree + UINT64_C(1);
    return own->work < BLOCK_WORK ? LLP_OK : llp_end_stretch(builder, worker);
}

llp_status llp_add_list(llp_lists_builder *builder, uint32_t worker, const llp_plain_list *list) {
    draft *own = &builder->drafts[worker];
    llp_packed_block *block = &own->made.block;
    LLP_TRY(start_list(builder->env, own, list->node, llp_packing_bound(list->degree)));
    uint8_t *bytes = own->bytes.items;
    block->size = (uint64_t)(builder->packer->pack_list(list, bytes + block->size) - bytes);
    uint32_t leaving = 0, entering = 0;
    for (uint32_t i = 0; list->directions && i < list->degree; i++) {
        leaving += list->directions[i] == LLP_LEAVING;
        entering += list->directions[i] == LLP_ENTERING;
    }
    block->counts[LLP_LOOP] += list->has_loop;
    block->counts[LLP_LEAVING] += leaving;
    block->counts[LLP_ENTERING] += entering;
    block->counts[LLP_MUTUAL] += list->degree - leaving - entering;
    return end_list(builder, worker, list->degree);
}

llp_status llp_add_packed_list(llp_lists_builder *builder, uint32_t worker, uint32_t node, const uint8_t *bytes,
                               uint64_t size) {
    draft *own = &builder->drafts[worker];
    llp_packed_block *block = &own->made.block;
    const uint32_t degree = llp_open_list(bytes).degree;
    LLP_TRY(start_list(builder->env, own, node, size));
    memcpy((uint8_t *)own->bytes.items + block->size, bytes, size);
    block->size += size;
    block->counts[LLP_MUTUAL] += degree;
    return end_list(builder, worker, degree);
}

static int by_first_node(const void *left, const void *right) {
    const uint32_t a = ((const made_block *)left)->block.first_node, b = ((const made_block *)right)->block.first_node;
    return (a > b) - (a < b);
}

static llp_status list_blocks(llp_lists_builder *builder, uint32_t nodes, llp_buffer *all, llp_lists *lists) {
    llp_env *env = builder->env;
    uint64_t bytes = 0;
    LLP_TRY(llp_ranks_collect(env, builder->made.items, builder->made_count * sizeof(made_block), all, &bytes));
    made_block *made = all->items;
    const uint64_t count = bytes / sizeof *made;
    qsort(made, count, sizeof *made, by_first_node);
    LLP_TRY(llp_lists_alloc(env, nodes, count, lists));
    llp_blocks *blocks = lists->blocks;
    for (; blocks->count < count; blocks->count++, made++) {
        blocks->table[blocks->count] = made->block;
        blocks->homes[blocks->count] = made->home;
        if (made->home.rank != llp_rank(env))
            blocks->homes[blocks->count].parcel = (llp_parcel){0};
        blocks->max_degree = LLP_MAX(blocks->max_degree, made->max_degree);
    }
    blocks->ranks = llp_rank_count(env);
    blocks->spool = builder->spool;
    builder->spool = NULL;
    *lists = llp_lists_view(*lists, lists->view);
    return LLP_OK;
}

llp_status llp_lists_builder_finish(llp_lists_builder *builder, uint32_t nodes, llp_lists *lists) {
    llp_buffer all = {0};
    *lists = (llp_lists){0};
    const llp_status status = list_blocks(builder, nodes, &all, lists);
    llp_buffer_free(&all);
    return status;
}
