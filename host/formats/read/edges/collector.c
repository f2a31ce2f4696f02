#include "host/formats/read/edges/collector.h"

#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/ranks.h"
#include "host/core/report.h"
#include "host/formats/read/stream/share.h"

static uint64_t stretch_of(const llp_collector *collector, int64_t id) {
    return ((uint64_t)id - (uint64_t)collector->numbering.listed->numbers[0]) >> collector->guide_shift;
}

static llp_status make_guide(llp_collector *collector) {
    const llp_ids *listed = collector->numbering.listed;
    if (!listed->nodes)
        return LLP_OK;
    while (stretch_of(collector, listed->numbers[listed->nodes - 1]) >= listed->nodes)
        collector->guide_shift++;
    collector->guide = llp_alloc_bulk(collector->env, listed->nodes + UINT64_C(1), sizeof *collector->guide);
    if (!collector->guide)
        return LLP_ERROR_MEMORY;
    for (uint64_t stretch = 0, node = 0; stretch <= listed->nodes; stretch++) {
        while (node < listed->nodes && stretch_of(collector, listed->numbers[node]) < stretch)
            node++;
        collector->guide[stretch] = (uint32_t)node;
    }
    return LLP_OK;
}

static bool find_listed(const llp_collector *collector, int64_t id, uint32_t *node) {
    const llp_ids *listed = collector->numbering.listed;
    if (!listed->nodes || id < listed->numbers[0] || id > listed->numbers[listed->nodes - 1])
        return false;
    const uint32_t *bounds = collector->guide + stretch_of(collector, id);
    *node = bounds[0];
    for (uint32_t end = bounds[1]; *node < end;) {
        const uint32_t middle = *node + (end - *node) / 2;
        if (listed->numbers[middle] < id)
            *node = middle + 1;
        else
            end = middle;
    }
    return listed->numbers[*node] == id;
}

llp_status llp_collector_open(llp_env *env, const llp_numbering *numbering, llp_collector *collector) {
    *collector = (llp_collector){.env = env, .numbering = *numbering};
    LLP_TRY(llp_builder_new(env, &collector->builder));
    switch (numbering->kind) {
    case LLP_NUMBER_INTEGERS:
        collector->numbering.count = LLP_DIRECT_CODES;
        return llp_dictionary_new(env, LLP_IDS_NUMBERS, LLP_DIRECT_CODES, &collector->dictionary);
    case LLP_NUMBER_NAMES:
        return llp_dictionary_new(env, LLP_IDS_NAMES, 0, &collector->dictionary);
    case LLP_NUMBER_FROM_ONE:
    case LLP_NUMBER_TWO_SIDES:
        collector->numbering.count = LLP_MAX_NODES;
        return LLP_OK;
    case LLP_NUMBER_LISTED:
        return make_guide(collector);
    default:
        return LLP_OK;
    }
}

llp_status llp_collector_expect_weights(llp_collector *collector, const llp_format_options *options) {
    collector->counts = options->repeats == LLP_REPEATS_COUNT;
    return llp_keeps_weights(options) ? llp_weights_new(collector->env, LLP_WEIGHTS_INTEGER, &collector->weights)
                                      : LLP_OK;
}

static void free_parsing_state(llp_collector *collector) {
    for (size_t i = 0; i < LLP_MAX_PARSERS; i++) {
        llp_free(collector->batches[i]);
        collector->batches[i] = NULL;
    }
    llp_dictionary_free(collector->dictionary);
    llp_free(collector->guide);
    collector->dictionary = NULL;
    collector->guide = NULL;
}

void llp_collector_close(llp_collector *collector) {
    free_parsing_state(collector);
    llp_builder_free(collector->builder);
    llp_weights_free(collector->weights);
    collector->builder = NULL;
    collector->weights = NULL;
}

llp_status llp_collector_batch(llp_collector *collector, uint32_t worker, llp_batch **batch) {
    *batch = collector->batches[worker];
    if (*batch)
        return LLP_OK;
    const size_t size = sizeof(llp_batch) + (collector->weights ? LLP_BATCH_ARCS * sizeof(llp_weighted_arc) : 0);
    llp_batch *fresh = *batch = collector->batches[worker] = llp_alloc(collector->env, 1, size);
    if (!fresh)
        return LLP_ERROR_MEMORY;
    /* Field by field, so that the arrays' pages stay untouched until they are needed. */
    fresh->first = (uint64_t)collector->numbering.first;
    fresh->direct = collector->numbering.count;
    fresh->count = fresh->lookup_count = fresh->flushed = 0;
    fresh->collector = collector;
    fresh->highest = (llp_arc){0, 0};
    return LLP_OK;
}

static llp_status flush_weights(llp_batch *batch, size_t count) {
    const llp_collector *collector = batch->collector;
    for (size_t i = 0; i < count; i++) {
        if (collector->counts)
            batch->weighted[i] = (llp_weighted_arc){.weight = {1}};
        batch->weighted[i].ends = llp_join_ends(batch->arcs[i].source, batch->arcs[i].target);
    }
    return llp_weights_add(collector->env, collector->weights, batch->weighted, count);
}

llp_status llp_batch_flush(llp_batch *batch) {
    llp_arc highest = batch->highest;
    for (size_t i = 0; i < batch->count; i++) {
        highest.source = LLP_MAX(highest.source, batch->arcs[i].source);
        highest.target = LLP_MAX(highest.target, batch->arcs[i].target);
    }
    batch->highest = highest;
    const size_t count = batch->count;
    const size_t lookups = batch->lookup_count;
    batch->flushed += count;
    batch->count = batch->lookup_count = 0;
    LLP_TRY(llp_dictionary_encode(batch->collector->dictionary, batch->lookups, lookups));
    if (batch->collector->weights)
        LLP_TRY(flush_weights(batch, count));
    return llp_builder_add(batch->collector->builder, batch->arcs, count);
}

typedef struct chunk_job {
    llp_collector *collector;
    llp_arc_parser *parse;
    void *state;
} chunk_job;

static llp_status collect_chunk(void *state, const llp_chunk *chunk) {
    const chunk_job *job = state;
    llp_batch *batch = NULL;
    LLP_TRY(llp_collector_batch(job->collector, chunk->worker, &batch));
    LLP_TRY(job->parse(job->state, chunk, batch));
    return llp_batch_flush(batch);
}

static llp_status learn_of_others(llp_collector *collector) {
    const uint64_t own = llp_collector_count(collector) - collector->others_arcs;
    uint64_t all = own;
    LLP_TRY(llp_ranks_reduce(collector->env, LLP_SUM_64, &all, sizeof all));
    collector->others_arcs = all - own;
    collector->others_highest = llp_collector_highest(collector);
    return llp_ranks_reduce(collector->env, LLP_MAX_32, &collector->others_highest, sizeof collector->others_highest);
}

llp_status llp_collect_chunks(llp_collector *collector, llp_lines *lines, const llp_chunk_rules *rules,
                              llp_arc_parser *parse, void *state) {
    collector->is_divided = lines->sharing != LLP_UNDIVIDED;
    LLP_TRY(llp_parse_share(lines, rules, collect_chunk, &(chunk_job){collector, parse, state}));
    return lines->sharing == LLP_SHARED_FILE ? learn_of_others(collector) : LLP_OK;
}

static llp_status refuse_id(const llp_collector *collector, uint64_t line, int64_t id) {
    const llp_numbering *numbering = &collector->numbering;
    const char *unit = numbering->unit ? numbering->unit : "line";
    if (numbering->kind == LLP_NUMBER_LISTED || !numbering->count)
        return llp_fail(collector->env, LLP_ERROR_INPUT, "%s %" PRIu64 ": node %" PRId64 " is not among the nodes %s",
                        unit, line, id, numbering->origin);
    return llp_fail(collector->env, LLP_ERROR_INPUT,
                    "%s %" PRIu64 ": node %" PRId64 " is outside %" PRId64 "...%" PRId64 ", the nodes %s", unit, line,
                    id, numbering->first, numbering->first + numbering->count - 1, numbering->origin);
}

static inline llp_status code_id(llp_batch *batch, uint64_t line, int64_t id, uint32_t *code) {
    const llp_collector *collector = batch->collector;
    if ((uint64_t)id - batch->first < batch->direct) {
        *code = (uint32_t)((uint64_t)id - batch->first);
    } else if (collector->dictionary) {
        *code = 0;
        batch->lookups[batch->lookup_count++] = (llp_lookup){.key = id, .code = code};
    } else if (!collector->numbering.listed || !find_listed(collector, id, code)) {
        return refuse_id(collector, line, id);
    }
    return LLP_OK;
}

llp_status llp_collect_indirect(llp_batch *batch, uint64_t line, int64_t source, int64_t target) {
    llp_arc *arc = &batch->arcs[batch->count];
    LLP_TRY(code_id(batch, line, source, &arc->source));
    LLP_TRY(code_id(batch, line, target, &arc->target));
    return ++batch->count < LLP_BATCH_ARCS ? LLP_OK : llp_batch_flush(batch);
}

llp_status llp_collect_names(llp_batch *batch, uint64_t line, llp_span source, llp_span target) {
    llp_arc *arc = &batch->arcs[batch->count];
    *arc = (llp_arc){0, 0};
    const int64_t place = (int64_t)(2 * line);
    batch->lookups[batch->lookup_count++] = (llp_lookup){place, source, &arc->source};
    batch->lookups[batch->lookup_count++] = (llp_lookup){place + 1, target, &arc->target};
    return ++batch->count < LLP_BATCH_ARCS ? LLP_OK : llp_batch_flush(batch);
}

llp_status llp_collect_node(llp_batch *batch, uint64_t line, int64_t id) {
    llp_dictionary *dictionary = batch->collector->dictionary;
    uint32_t unused_code = 0;
    if (!dictionary)
        return code_id(batch, line, id, &unused_code);
    return llp_dictionary_encode(dictionary, &(llp_lookup){.key = id, .code = &unused_code}, 1);
}

llp_status llp_collect_named_node(llp_batch *batch, uint64_t line, llp_span name) {
    uint32_t unused_code = 0;
    return llp_dictionary_encode(batch->collector->dictionary, &(llp_lookup){(int64_t)(2 * line), name, &unused_code},
                                 1);
}

uint64_t llp_collector_count(const llp_collector *collector) {
    uint64_t count = collector->others_arcs;
    for (size_t i = 0; i < LLP_MAX_PARSERS; i++)
        count += collector->batches[i] ? collector->batches[i]->flushed : 0;
    return count;
}

llp_arc llp_collector_highest(const llp_collector *collector) {
    llp_arc highest = collector->others_highest;
    for (size_t i = 0; i < LLP_MAX_PARSERS; i++)
        if (collector->batches[i]) {
            highest.source = LLP_MAX(highest.source, collector->batches[i]->highest.source);
            highest.target = LLP_MAX(highest.target, collector->batches[i]->highest.target);
        }
    return highest;
}

llp_status llp_collector_rewrite(llp_collector *collector, llp_arcs_fn *rewrite, void *state) {
    LLP_TRY(llp_builder_rewrite(collector->builder, rewrite, state));
    return collector->weights ? llp_weights_rewrite(collector->env, collector->weights, rewrite, state) : LLP_OK;
}

static llp_status shift_targets(void *state, llp_arc *arcs, size_t count, uint32_t worker) {
    (void)worker;
    for (size_t i = 0; i < count; i++)
        arcs[i].target += *(const uint32_t *)state;
    return LLP_OK;
}

static llp_status join_sides(llp_collector *collector, llp_arc highest, uint32_t *nodes) {
    uint32_t left = highest.source + 1;
    if (highest.target >= LLP_MAX_NODES - left)
        return llp_fail(collector->env, LLP_ERROR_INPUT, "its two sides have more than the limit of %" PRIu32 " nodes",
                        LLP_MAX_NODES);
    *nodes = left + highest.target + 1;
    llp_note(collector->env, "the graph is bipartite: id j of the second column now has the id %" PRIu32 " + j", left);
    return llp_collector_rewrite(collector, shift_targets, &left);
}

static llp_status number_nodes(llp_collector *collector, uint32_t *nodes, llp_ids *ids) {
    const llp_numbering *numbering = &collector->numbering;
    const llp_arc highest = llp_collector_highest(collector);
    *nodes = 0;
    if (numbering->kind == LLP_NUMBER_RANGE || numbering->kind == LLP_NUMBER_LISTED)
        *nodes = numbering->listed ? numbering->listed->nodes : numbering->count;
    else if (!llp_collector_count(collector) && !(collector->dictionary && llp_dictionary_size(collector->dictionary)))
        return LLP_OK;
    else if (collector->dictionary)
        return llp_number_found_ids(collector, LLP_MAX(highest.source, highest.target), nodes, ids);
    else if (numbering->kind == LLP_NUMBER_TWO_SIDES)
        return join_sides(collector, highest, nodes);
    else
        *nodes = LLP_MAX(highest.source, highest.target) + 1;
    return LLP_OK;
}

llp_status llp_collector_finish(llp_collector *collector, llp_graph *graph) {
    llp_env *env = collector->env;
    if (collector->is_divided)
        LLP_TRY(learn_of_others(collector));
    const uint64_t count = collector->arcs_read = llp_collector_count(collector);
    uint32_t nodes = 0;
    llp_phase(env, "build", count, "arcs");
    if (collector->dictionary)
        LLP_TRY(llp_dictionary_join_ranks(env, collector->dictionary));
    LLP_TRY(number_nodes(collector, &nodes, &graph->ids));
    free_parsing_state(collector);
    graph->weights = collector->weights;
    collector->weights = NULL;
    LLP_TRY((collector->is_divided ? llp_builder_finish_shares : llp_builder_finish)(collector->builder, nodes,
                                                                                     &graph->lists));
    if (collector->numbering.first != 0 && nodes)
        LLP_TRY(llp_ids_counting(env, nodes, collector->numbering.first, &graph->ids));
    const uint64_t repeats = count - graph->lists.arcs;
    llp_report_count(env, repeats, "input.duplicates_merged");
    if (repeats)
        llp_note(env, "merged %" PRIu64 " duplicate arc%s", repeats, repeats == 1 ? "" : "s");
    return LLP_OK;
}
