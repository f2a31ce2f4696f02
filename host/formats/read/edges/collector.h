/* Takes arcs between a file's ids from its parsers, gives the ids node numbers, and builds the graph. */
#ifndef LLP_FORMATS_READ_EDGES_COLLECTOR_H
#define LLP_FORMATS_READ_EDGES_COLLECTOR_H

#include "host/formats/options.h"
#include "host/formats/read/edges/dictionary.h"
#include "host/formats/read/stream/lines.h"
#include "host/graph/builder.h"
#include "host/graph/graph.h"

typedef enum llp_numbering_kind {
    LLP_NUMBER_INTEGERS,  /* the ids themselves if at least half of 0 ... max occur, or else their ranks */
    LLP_NUMBER_NAMES,     /* in order of first appearance */
    LLP_NUMBER_RANGE,     /* `count` ids from `first` on */
    LLP_NUMBER_FROM_ONE,  /* 1 ... max; `first` must be 1 */
    LLP_NUMBER_TWO_SIDES, /* sources first ... max, and after them the targets, which also start there */
    LLP_NUMBER_LISTED     /* the ids in `listed`, which increase */
} llp_numbering_kind;

typedef struct llp_numbering {
    llp_numbering_kind kind;
    int64_t first;
    uint32_t count;
    const llp_ids *listed;
    const char *origin; /* what says which ids exist, for messages */
    const char *unit;   /* what messages count; lines if NULL */
} llp_numbering;

typedef struct llp_collector llp_collector;

#define LLP_BATCH_ARCS (LLP_MAX_LOOKUPS / 2)

/* One parser's arcs on their way to the builder. Their ends are node numbers, or codes until those are known. */
typedef struct llp_batch {
    uint64_t first; /* an id that is less than `direct` above this one is coded as the difference */
    uint64_t direct;
    size_t count;
    llp_arc arcs[LLP_BATCH_ARCS];
    size_t lookup_count;
    llp_lookup lookups[LLP_MAX_LOOKUPS];
    llp_collector *collector;
    uint64_t flushed;
    llp_arc highest;
    llp_weighted_arc weighted[]; /* one for each of `arcs`, if weights are kept */
} llp_batch;

struct llp_collector {
    llp_env *env;
    llp_numbering numbering;
    llp_builder *builder;
    llp_dictionary *dictionary;
    uint32_t *guide; /* for listed ids: the first one in each stretch of 2^guide_shift values */
    unsigned guide_shift;
    llp_batch *batches[LLP_MAX_PARSERS];
    llp_weights *weights; /* NULL unless they are kept */
    bool counts;          /* each arc then has the weight 1 */
    uint32_t file;        /* for llp_origin */

    bool is_divided; /* each arc was given to one rank, and not to all */
    uint64_t others_arcs;
    llp_arc others_highest;
    uint64_t arcs_read; /* by all ranks, with repeats; set by the finish */
};

/* Close it even after a failure. */
llp_status llp_collector_open(llp_env *env, const llp_numbering *numbering, llp_collector *collector);
void llp_collector_close(llp_collector *collector);

/* Before the first arc, makes room for the weights that the options may ask for. */
llp_status llp_collector_expect_weights(llp_collector *collector, const llp_format_options *options);

/* Parses this rank's share of the rest of a text. A parser hands its chunk's arcs to the batch. */
typedef llp_status llp_arc_parser(void *state, const llp_chunk *chunk, llp_batch *batch);
llp_status llp_collect_chunks(llp_collector *collector, llp_lines *lines, const llp_chunk_rules *rules,
                              llp_arc_parser *parse, void *state);

/* For readers that need no chunks. */
llp_status llp_collector_batch(llp_collector *collector, uint32_t worker, llp_batch **batch);
llp_status llp_batch_flush(llp_batch *batch);

llp_status llp_collect_indirect(llp_batch *batch, uint64_t line, int64_t source, int64_t target);
/* The names must last until the chunk ends. `line` only orders them, so any rising number will do. */
llp_status llp_collect_names(llp_batch *batch, uint64_t line, llp_span source, llp_span target);
/* A node that may have no arcs: by its id, or by its name and the `line` that llp_collect_names would get. */
llp_status llp_collect_node(llp_batch *batch, uint64_t line, int64_t id);
llp_status llp_collect_named_node(llp_batch *batch, uint64_t line, llp_span name);

static inline llp_status llp_collect_arc(llp_batch *batch, uint64_t line, int64_t source, int64_t target) {
    const uint64_t from = (uint64_t)source - batch->first;
    const uint64_t to = (uint64_t)target - batch->first;
    if (from >= batch->direct || to >= batch->direct)
        return llp_collect_indirect(batch, line, source, target);
    batch->arcs[batch->count++] = (llp_arc){(uint32_t)from, (uint32_t)to};
    return batch->count < LLP_BATCH_ARCS ? LLP_OK : llp_batch_flush(batch);
}

/* Where llp_reads_weights holds, each arc must first be given its weight. */
static inline void llp_weigh_next(llp_batch *batch, uint64_t line, llp_weight weight, bool is_real) {
    batch->weighted[batch->count].weight = weight;
    batch->weighted[batch->count].origin = llp_origin(batch->collector->file, line, is_real);
}

/* The arcs so far, with repeats. Those of files that other ranks have read alone count only from the finish on. */
uint64_t llp_collector_count(const llp_collector *collector);
/* The highest source and target so far, among the ids that are their own codes. */
llp_arc llp_collector_highest(const llp_collector *collector);

/* Builds the graph, with its ids and unsorted weights, and reports the repeats. After a failure the caller clears it.
 */
llp_status llp_collector_finish(llp_collector *collector, llp_graph *graph);

/* For the collector and the numbering: integers below this are their own codes. */
#define LLP_DIRECT_CODES (UINT32_C(1) << 31)

/* llp_builder_rewrite, for the arcs and their weights. */
llp_status llp_collector_rewrite(llp_collector *collector, llp_arcs_fn *rewrite, void *state);

/* Turns the codes of integers or names into nodes. `highest` is the largest direct code. */
llp_status llp_number_found_ids(llp_collector *collector, uint32_t highest, uint32_t *nodes, llp_ids *ids);

#endif
