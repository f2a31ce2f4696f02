/* A graph from batches of arcs between ids. They go through the edge lists' collector, and so get the same numbers. */
#include "host/api/context.h"

#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/formats/read/read.h"
#include "host/formats/read/readers.h"
#include "host/graph/given_array.h"

#include <inttypes.h>

struct llp_feed {
    const llp_context *context;
    llp_collector collector; /* opened by the first batch, which tells the kind of ids */
    llp_id_kind kind;
    uint64_t arcs;
    bool spent; /* it has been finished, or has lost part of a batch */

    /* For the next batch. */
    llp_weight_type weight_type;
    const llp_weight *weights;
    uint64_t weight_count;
};

typedef struct given_batch {
    llp_feed *feed;
    llp_id_kind kind;
    uint64_t arcs;
    llp_given_array numbers[2]; /* sources, then targets */
    const char *const *names[2];
    const size_t *name_sizes[2];
} given_batch;

llp_status llp_feed_new(llp_context *context, llp_feed **feed) {
    llp_clear_error(&context->env);
    *feed = llp_alloc_zeroed(&context->env, 1, sizeof **feed);
    if (!*feed)
        return LLP_ERROR_MEMORY;
    (*feed)->context = context;
    return LLP_OK;
}

void llp_feed_free(llp_feed *feed) {
    if (feed)
        llp_collector_close(&feed->collector);
    llp_free(feed);
}

/* Leaves the feed spent, until the caller has succeeded. */
static llp_status prepare(llp_context *context, llp_feed *feed, llp_id_kind kind) {
    llp_env *env = &context->env;
    if (!feed || feed->context != context || feed->spent)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "the feed has failed or been finished, or is not this context's");
    feed->spent = true;
    if (feed->kind != LLP_IDS_NONE)
        return feed->kind == kind ? LLP_OK : llp_fail(env, LLP_ERROR_INPUT, "the ids mix integers and names");
    if (kind == LLP_IDS_NAMES && context->settings.format.nodes.given)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "--nodes needs integer ids, but these are names");
    feed->kind = kind;
    llp_numbering numbering =
        kind == LLP_IDS_NAMES ? (llp_numbering){LLP_NUMBER_NAMES} : llp_integer_numbering(&context->settings.format);
    numbering.unit = "arc";
    LLP_TRY(llp_collector_open(env, &numbering, &feed->collector));
    return llp_collector_expect_weights(&feed->collector, &context->settings.format);
}

static llp_status add_numbers(const given_batch *given, uint64_t index, llp_batch *batch) {
    const uint64_t arc = given->feed->arcs + index;
    const uint64_t source = llp_given_value(given->numbers[0], index);
    const uint64_t target = llp_given_value(given->numbers[1], index);
    if (given->numbers[0].type == LLP_UINT64 && (source | target) > INT64_MAX)
        return llp_fail(batch->collector->env, LLP_ERROR_INPUT,
                        "arc %" PRIu64 ": the id %" PRIu64 " does not fit a signed integer of 64 bits", arc,
                        LLP_MAX(source, target));
    return llp_collect_arc(batch, arc, (int64_t)source, (int64_t)target);
}

static llp_status add_names(const given_batch *given, uint64_t index, llp_batch *batch) {
    const uint64_t arc = given->feed->arcs + index;
    llp_span ends[2];
    for (size_t end = 0; end < 2; end++) {
        ends[end] = (llp_span){given->names[end][index], given->name_sizes[end][index]};
        const char *flaw = llp_flaw_of_name(ends[end].at, ends[end].size);
        if (flaw)
            return llp_fail(batch->collector->env, LLP_ERROR_INPUT, "arc %" PRIu64 ": its %s's name %s", arc,
                            end ? "target" : "source", flaw);
    }
    return llp_collect_names(batch, arc, ends[0], ends[1]);
}

static llp_status add_piece(void *state, uint64_t piece, uint32_t worker) {
    const given_batch *given = state;
    const uint64_t begin = piece * LLP_GRAIN;
    const uint64_t end = LLP_MIN(begin + LLP_GRAIN, given->arcs);
    llp_batch *batch = NULL;
    LLP_TRY(llp_collector_batch(&given->feed->collector, worker, &batch));
    const llp_feed *feed = given->feed;
    for (uint64_t index = begin; index < end; index++) {
        if (feed->weights)
            llp_weigh_next(batch, feed->arcs + index, feed->weights[index], feed->weight_type == LLP_WEIGHTS_REAL);
        LLP_TRY(given->kind == LLP_IDS_NAMES ? add_names(given, index, batch) : add_numbers(given, index, batch));
    }
    LLP_TRY(llp_batch_flush(batch));
    return llp_advance(batch->collector->env, end - begin);
}

static llp_status check_weights(llp_env *env, llp_feed *feed, uint64_t arcs) {
    llp_collector *collector = &feed->collector;
    const bool are_needed = collector->weights && !collector->counts;
    if (!are_needed && feed->weight_type != LLP_WEIGHTS_NONE)
        return llp_fail(env, LLP_ERROR_ARGUMENT,
                        "the feed takes weights only under \"weights\", and none if it counts");
    if (are_needed && feed->weight_count != arcs)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "the batch has %" PRIu64 " arcs, but %" PRIu64 " weights", arcs,
                        feed->weight_count);
    if (feed->weight_type == LLP_WEIGHTS_REAL)
        collector->weights->type = LLP_WEIGHTS_REAL;
    return LLP_OK;
}

static llp_status add_batch(llp_context *context, given_batch given) {
    llp_env *env = &context->env;
    LLP_TRY(prepare(context, given.feed, given.kind));
    for (size_t end = 0; end < 2; end++)
        if (given.kind == LLP_IDS_NUMBERS)
            LLP_TRY(llp_check_given_array(env, given.numbers[end], given.arcs, "arcs' ids"));
        else if (given.arcs && (!given.names[end] || !given.name_sizes[end]))
            return llp_fail(env, LLP_ERROR_ARGUMENT, "the arcs' names or their sizes are missing");
    LLP_TRY(check_weights(env, given.feed, given.arcs));
    llp_phase(env, "read", 0, "arcs");
    LLP_TRY(llp_advance(env, given.feed->arcs));
    LLP_TRY(llp_parallel_for_limited(env, LLP_MAX_PARSERS, llp_divide_up(given.arcs, LLP_GRAIN), add_piece, &given));
    given.feed->arcs += given.arcs;
    given.feed->spent = false;
    return llp_feed_weights(context, given.feed, 0, LLP_WEIGHTS_NONE, NULL);
}

llp_status llp_feed_weights(llp_context *context, llp_feed *feed, uint64_t arcs, llp_weight_type type,
                            const llp_weight *weights) {
    llp_clear_error(&context->env);
    if (!feed || (arcs && (!weights || type == LLP_WEIGHTS_NONE)) || (unsigned)type > LLP_WEIGHTS_REAL)
        return llp_fail(&context->env, LLP_ERROR_ARGUMENT, "a feed's weights must be an array of integers or of reals");
    feed->weight_type = type;
    feed->weights = arcs ? weights : NULL;
    feed->weight_count = arcs;
    return LLP_OK;
}

llp_status llp_feed_integers(llp_context *context, llp_feed *feed, uint64_t arcs, const void *sources,
                             const void *targets, llp_array_type type, ptrdiff_t stride) {
    llp_env_enter(&context->env);
    const given_batch given = {feed, LLP_IDS_NUMBERS, arcs, {{sources, stride, type}, {targets, stride, type}}};
    return llp_env_leave(&context->env, add_batch(context, given));
}

llp_status llp_feed_names(llp_context *context, llp_feed *feed, uint64_t arcs, const char *const *sources,
                          const size_t *source_sizes, const char *const *targets, const size_t *target_sizes) {
    llp_env_enter(&context->env);
    const given_batch given = {feed, LLP_IDS_NAMES, arcs, .names = {sources, targets},
                               .name_sizes = {source_sizes, target_sizes}};
    return llp_env_leave(&context->env, add_batch(context, given));
}

static llp_status finish(llp_context *context, llp_feed *feed, llp_graph **graph) {
    llp_env *env = &context->env;
    LLP_TRY(prepare(context, feed, feed && feed->kind == LLP_IDS_NAMES ? LLP_IDS_NAMES : LLP_IDS_NUMBERS));
    llp_graph made = {0};
    llp_weights *sorted = NULL;
    const llp_weights_order order = {.repeats = context->settings.format.repeats, .is_last_use = true, .unit = "arc"};
    llp_status status = llp_collector_finish(&feed->collector, &made);
    if (status == LLP_OK)
        status = llp_graph_adopt_weights(&made, llp_graph_sort_weights(env, &made, order, &sorted), &sorted);
    if (status == LLP_OK)
        llp_report_ids(env, &made);
    return llp_hand_out_graph(context, status, &made, graph);
}

llp_status llp_feed_finish(llp_context *context, llp_feed *feed, llp_graph **graph) {
    *graph = NULL;
    llp_env_enter(&context->env);
    return llp_env_leave(&context->env, finish(context, feed, graph));
}
