/*
 * llp: renumber a graph by Layered Label Propagation and store it in WebGraph's BV format.
 *
 * Work goes through a context, which holds the options, the callbacks, the last error and a report:
 *
 *     llp_context *context = llp_context_new();
 *     llp_graph *graph = NULL;
 *     if (llp_set_option(context, "level", "high") || llp_graph_read(context, "edges.txt", &graph) ||
 *         llp_compress(context, graph, "small"))
 *         fprintf(stderr, "%s\n", llp_error_message(context));
 *     llp_graph_free(graph);
 *     llp_context_free(context);
 *
 * - A call returns a status and gives its results through pointers, which are NULL after a failure. The library never
 *   prints or exits.
 * - One thread at a time uses a context or a cursor. Objects taken as const may be shared between threads and
 *   contexts. Every object may outlive the context that made it, and every *_free accepts NULL.
 * - For one version, input, options and seed, results are the same bytes on any machine, device and thread count.
 * - Nodes are 0 ... nodes-1. A permutation maps old numbers to new ones.
 * - Later releases add functions, statuses, options and report keys, and take none away.
 */
#ifndef LLP_H
#define LLP_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define LLP_API __attribute__((visibility("default")))
#else
#define LLP_API
#endif

#define LLP_VERSION_STRING "0.3.0"
#define LLP_MAX_NODES UINT32_C(4294967294)

/* The version of the library in use, as MAJOR.MINOR.PATCH. */
LLP_API const char *llp_version(void);

/* ---- Statuses ---- */

typedef enum llp_status {
    LLP_OK = 0,
    LLP_ERROR_ARGUMENT = 1, /* an unknown or impossible option or argument */
    LLP_ERROR_INPUT = 2,    /* a damaged, ambiguous or unsupported input */
    LLP_ERROR_IO = 3,       /* the system refused to open, read or write a file */
    LLP_ERROR_MEMORY = 4,   /* memory ran out, or "memory-limit" is too low */
    LLP_ERROR_EXISTS = 5,   /* the output exists and "force" is off */
    LLP_ERROR_DEVICE = 6,   /* the GPU that "device" demands cannot do the work */
    LLP_ERROR_MISMATCH = 7, /* a verification found a difference */
    LLP_CANCELLED = 8
} llp_status;

/* A short name, such as "input" or "cancelled". */
LLP_API const char *llp_status_name(llp_status status);

/* ---- Contexts ---- */

typedef struct llp_context llp_context;

/* A context with default options, or NULL when memory has run out. */
LLP_API llp_context *llp_context_new(void);
LLP_API void llp_context_free(llp_context *context);

/* Why the latest call on this context failed, or "". Valid until the next call. */
LLP_API const char *llp_error_message(const llp_context *context);

/*
 * Sets an option. Names and values are those of the command line without the dashes: ("gammas", "1/8,0"). A flag takes
 * "true" or "false". NULL restores the default. A refused value leaves the option as it was.
 */
LLP_API llp_status llp_set_option(llp_context *context, const char *name, const char *value);

typedef enum llp_option_field {
    LLP_OPTION_NAME = 0,
    LLP_OPTION_GROUP = 1,   /* what it affects, such as "read" or "bv"; a name may stand in several groups */
    LLP_OPTION_VALUE = 2,   /* a word for its value, such as "N"; NULL for a flag */
    LLP_OPTION_DEFAULT = 3, /* NULL where it is unset by default */
    LLP_OPTION_CHOICES = 4, /* the allowed values, separated by '|'; NULL unless it is a choice */
    LLP_OPTION_HELP = 5
} llp_option_field;

/* Describes option number `index`. Past the last one, every field is NULL. */
LLP_API const char *llp_option_describe(size_t index, llp_option_field field);

/*
 * Callbacks run on the thread that called the library, and may call nothing in it but llp_cancel. Progress comes when a
 * phase starts and then at most 20 times a second. `total` is an estimate in `unit`s, or 0 when unknown. A note is one
 * line that the user should see, such as why the GPU was not used. One that starts with LLP_WARNING_PREFIX says that
 * the result may not be what the user wants.
 */
#define LLP_WARNING_PREFIX "warning: "
typedef void llp_progress_fn(void *user, const char *phase, uint64_t done, uint64_t total, const char *unit);
typedef void llp_note_fn(void *user, const char *line);
LLP_API void llp_set_progress_callback(llp_context *context, llp_progress_fn *callback, void *user);
LLP_API void llp_set_note_callback(llp_context *context, llp_note_fn *callback, void *user);

/* Makes the running call, or else the next long one, return LLP_CANCELLED. Safe in any thread or signal handler. */
LLP_API void llp_cancel(llp_context *context);

/* ---- Reports ---- */

/*
 * Calls add their figures to the context's report: the object that the command line prints with --json. A key is a path
 * with dots, such as "bits_per_link", "seconds.cluster" or "orders.0.order". Strings are valid until the next call that
 * does work on the context.
 */

/* The whole report, or NULL when memory has run out. */
LLP_API const char *llp_report_json(llp_context *context);
/* A number, or a boolean as 0 or 1; NaN when the key holds neither. */
LLP_API double llp_report_number(const llp_context *context, const char *key);
/* A string; NULL when the key holds none. */
LLP_API const char *llp_report_text(const llp_context *context, const char *key);
/* The length of a list; 0 when the key holds none. */
LLP_API size_t llp_report_length(const llp_context *context, const char *key);
LLP_API void llp_report_clear(llp_context *context);

/* ---- Node maps: a permutation or a labelling ---- */

typedef struct llp_node_map llp_node_map;

/* Copies one value for each node. */
LLP_API llp_status llp_node_map_new(llp_context *context, uint32_t nodes, const uint32_t *values, llp_node_map **map);
LLP_API void llp_node_map_free(llp_node_map *map);
LLP_API uint32_t llp_node_map_size(const llp_node_map *map);
LLP_API const uint32_t *llp_node_map_values(const llp_node_map *map);

/* Reads and validates a permutation of `nodes` nodes, in the "perm-format" option's format or else the detected one. */
LLP_API llp_status llp_permutation_read(llp_context *context, const char *path, uint32_t nodes,
                                        llp_node_map **permutation);
/* Writes a permutation in the "perm-format" option's format, or else as NumPy's if `path` ends in .npy. "-" is standard
 * output. */
LLP_API llp_status llp_permutation_write(llp_context *context, const llp_node_map *permutation, const char *path);
/* Writes a labelling as text, one label a line, or for NumPy if `path` ends in .npy. "-" is standard output. */
LLP_API llp_status llp_labels_write(llp_context *context, const llp_node_map *labels, const char *path);

/* ---- Graphs: directed, with sorted lists and no repeated arcs ---- */

/*
 * A graph is plain, at 8 bytes a node and 4 an arc, unless it was made with the "packed" option on. A packed graph is
 * smaller and keeps within "memory-limit". Every call takes either kind, but llp_graph_successors needs a plain one.
 */
typedef struct llp_graph llp_graph;

/* Reads any supported format. "-" is standard input. The context will refuse to overwrite the files that it read. */
LLP_API llp_status llp_graph_read(llp_context *context, const char *path, llp_graph **graph);
/* Reads several lists of arcs as one graph, in which an id means the same node in every file. */
LLP_API llp_status llp_graph_read_all(llp_context *context, const char *const *paths, size_t count, llp_graph **graph);
/* Copies arcs given in any order, merging repeats. */
LLP_API llp_status llp_graph_from_arcs(llp_context *context, uint32_t nodes, uint64_t arcs, const uint32_t *sources,
                                       const uint32_t *targets, llp_graph **graph);
/* A seeded graph with heavy-tailed degrees and nested communities; see the "nodes", "arcs" and "kind" options. */
LLP_API llp_status llp_graph_generate(llp_context *context, llp_graph **graph);
LLP_API void llp_graph_free(llp_graph *graph);

LLP_API uint32_t llp_graph_nodes(const llp_graph *graph);
LLP_API uint64_t llp_graph_arcs(const llp_graph *graph);
/* The successors of a node, valid until the graph changes. A node beyond the graph, or in a packed one, has none. */
LLP_API const uint32_t *llp_graph_successors(const llp_graph *graph, uint32_t node, uint32_t *degree);

/*
 * Lets calls that change, order, cluster or compress a packed graph free its lists as they read them, which lowers
 * their peak. After one that fails or does not change it, only the graph's counts and ids are left, and other calls
 * refuse it.
 */
LLP_API void llp_graph_mark_disposable(llp_graph *graph);

/* These change the graph in place, or leave it as it was if they fail. Original ids follow their nodes. */
LLP_API llp_status llp_graph_transpose(llp_context *context, llp_graph *graph);
LLP_API llp_status llp_graph_symmetrize(llp_context *context, llp_graph *graph);
LLP_API llp_status llp_graph_permute(llp_context *context, llp_graph *graph, const llp_node_map *permutation);

/* Writes the graph, in its present order, in the "to" option's format. "-" is standard output, except for BV. */
LLP_API llp_status llp_graph_write(llp_context *context, const llp_graph *graph, const char *path);

/* ---- Weights ---- */

/*
 * A graph that is read or fed under the "weights" option has a weight for each arc, all of one type. They follow their
 * arcs through every change, and llp_graph_write and llp_compress store them. No order looks at them.
 */
typedef enum llp_weight_type { LLP_WEIGHTS_NONE = 0, LLP_WEIGHTS_INTEGER = 1, LLP_WEIGHTS_REAL = 2 } llp_weight_type;

/* An array of these may be used as one of int64_t or of double. */
typedef union llp_weight {
    int64_t integer;
    double real;
} llp_weight;

LLP_API llp_weight_type llp_graph_weight_type(const llp_graph *graph);
/* Fills in a weight for each arc, in the order of the lists. */
LLP_API llp_status llp_graph_copy_weights(llp_context *context, const llp_graph *graph, llp_weight *weights);

/* Writes a weight as the text formats do: in any locale, and so that it reads back exactly. */
#define LLP_WEIGHT_TEXT_SIZE 32
LLP_API void llp_weight_text(llp_weight_type type, llp_weight weight, char text[LLP_WEIGHT_TEXT_SIZE]);

/* ---- Graphs from arrays and tables ---- */

typedef enum llp_array_type { LLP_INT32 = 0, LLP_UINT32 = 1, LLP_INT64 = 2, LLP_UINT64 = 3 } llp_array_type;

/* As a node count: one more than the largest node that occurs. */
#define LLP_FEWEST_NODES UINT32_MAX

/* llp_graph_from_arcs for any type and layout: from one source or target to the next is `stride` bytes. */
LLP_API llp_status llp_graph_from_arrays(llp_context *context, uint32_t nodes, uint64_t arcs, const void *sources,
                                         const void *targets, llp_array_type type, ptrdiff_t stride, llp_graph **graph);

/*
 * A graph from compressed sparse rows: nodes + 1 offsets that rise from 0 to `arcs`, and a target for each arc. Lists
 * may be unsorted and have repeats. If none does and the targets have 32 bits, the graph usually reads them in place,
 * so they must stay as they are until it is freed. They are never written.
 */
LLP_API llp_status llp_graph_borrow_csr(llp_context *context, uint32_t nodes, uint64_t arcs, const void *offsets,
                                        llp_array_type offset_type, const void *targets, llp_array_type target_type,
                                        llp_graph **graph);

/*
 * A feed takes arcs in batches, all between integer ids or all between names, and numbers the nodes as llp_graph_read
 * does those of an edge list, under the "nodes" option. It works only with the context that made it. After a failure or
 * llp_feed_finish it can only be freed.
 */
typedef struct llp_feed llp_feed;

LLP_API llp_status llp_feed_new(llp_context *context, llp_feed **feed);
LLP_API void llp_feed_free(llp_feed *feed);
/* The arrays are as for llp_graph_from_arrays, and are not needed after the call. */
LLP_API llp_status llp_feed_integers(llp_context *context, llp_feed *feed, uint64_t arcs, const void *sources,
                                     const void *targets, llp_array_type type, ptrdiff_t stride);
/* Each name is UTF-8 of the given size in bytes, not empty, and without a line break or a zero byte. */
LLP_API llp_status llp_feed_names(llp_context *context, llp_feed *feed, uint64_t arcs, const char *const *sources,
                                  const size_t *source_sizes, const char *const *targets, const size_t *target_sizes);
/* Under "weights", call this before each batch with its arcs' weights, which must last until the batch is taken. */
LLP_API llp_status llp_feed_weights(llp_context *context, llp_feed *feed, uint64_t arcs, llp_weight_type type,
                                    const llp_weight *weights);
LLP_API llp_status llp_feed_finish(llp_context *context, llp_feed *feed, llp_graph **graph);

/* Tells from a table's column names which, counted from 0, hold the arcs' ends. Fails if the names leave doubt. */
LLP_API llp_status llp_find_arc_columns(llp_context *context, uint32_t columns, const char *const *names,
                                        uint32_t *source, uint32_t *target);
/* Tells which holds the weights, as for an edge list with that header, and under the "weight-column" option. */
LLP_API llp_status llp_find_weight_column(llp_context *context, uint32_t columns, const char *const *names,
                                          uint32_t source, uint32_t target, uint32_t *weight);

/* The original ids, valid until the graph changes: a number for each node, or a node's name, or NULL for neither. */
LLP_API const int64_t *llp_graph_id_numbers(const llp_graph *graph);
LLP_API const char *llp_graph_id_name(const llp_graph *graph, uint32_t node);
/* Copies a number or a name for each node, all different, for the writers to store. Two NULLs remove the ids. */
LLP_API llp_status llp_graph_set_ids(llp_context *context, llp_graph *graph, const int64_t *numbers_or_null,
                                     const char *const *names_or_null);

/* ---- Ordering and compressing ---- */

typedef enum llp_output_kind {
    LLP_OUTPUT_FILE = 0,       /* one file: a permutation, a labelling or a picture */
    LLP_OUTPUT_GRAPH = 1,      /* what llp_graph_write writes under the present options */
    LLP_OUTPUT_COMPRESSED = 2, /* what llp_compress writes */
    LLP_OUTPUT_COLUMN = 3      /* as LLP_OUTPUT_FILE, and that "id-column" goes with the name and "perm-format" */
} llp_output_kind;

/* Checks, before long work, that the output could be written. Every writer checks again. */
LLP_API llp_status llp_check_output(llp_context *context, const char *path, llp_output_kind kind);

typedef enum llp_input_kind {
    LLP_INPUT_FILE = 0, /* one file, such as a permutation; the context will then refuse to overwrite it */
    LLP_INPUT_BV = 1    /* a BV graph, by its base name or any of its files */
} llp_input_kind;

/* Checks, before long work, that an input could be opened. It takes nothing from a pipe. */
LLP_API llp_status llp_check_input(llp_context *context, const char *path, llp_input_kind kind);

typedef enum llp_work_kind {
    LLP_WORK_ORDER = 0, /* llp_order, llp_order_write, llp_compress or a split */
    LLP_WORK_CLUSTER = 1,
    LLP_WORK_STATS = 2,
    LLP_WORK_COMPARE = 3
} llp_work_kind;

/*
 * Checks, before the graph is read, what that work needs of the options: that they agree, and that the device and the
 * files that they name can be used. It makes "work-dir" if checkpoints will go there, and notes files that go unused.
 */
LLP_API llp_status llp_check_options(llp_context *context, llp_work_kind kind);

/* The permutation that the "order" and "level" options ask for. */
LLP_API llp_status llp_order(llp_context *context, const llp_graph *graph, llp_node_map **permutation);
/*
 * llp_order and llp_permutation_write in one call, which keeps the checkpoints until the file is in place. A graph's
 * original ids go beside the file, as PATH.ids or PATH.nodes. With "id-column", the file holds lines "id<TAB>value".
 */
LLP_API llp_status llp_order_write(llp_context *context, const llp_graph *graph, const char *path);

/* The main job: orders the graph and writes BASE.graph, .offsets, .properties and .perm, all or nothing. */
LLP_API llp_status llp_compress(llp_context *context, const llp_graph *graph, const char *base);

/* llp_order and llp_compress for the graph at `path`, which they stream, and so in the least memory. */
LLP_API llp_status llp_order_file(llp_context *context, const char *path, llp_node_map **permutation);
LLP_API llp_status llp_compress_file(llp_context *context, const char *path, const char *base);

/* One clustering at the "gamma" option. A node's label is the number of the node from which that label spread. */
LLP_API llp_status llp_cluster(llp_context *context, const llp_graph *graph, llp_node_map **labels);
/* llp_cluster and llp_labels_write in one call, which keeps the original ids as llp_order_write does. */
LLP_API llp_status llp_cluster_write(llp_context *context, const llp_graph *graph, const char *path);

/* Checks BASE's integrity and, unless `graph` is NULL, that BASE is exactly that graph, by BASE.perm or by the ids. */
LLP_API llp_status llp_verify(llp_context *context, const llp_graph *graph, const char *base);

/* ---- One job split between processes ---- */

/*
 * LLP clusters the graph once for each gamma, and these runs are independent. Every process opens a split with the same
 * graph and options and does its share of the runs. One of them collects the labellings, by llp_split_put or from the
 * checkpoints in a common "work-dir", and finishes the job. The graph must outlive the split, and the options must not
 * change meanwhile.
 */
typedef struct llp_split llp_split;

LLP_API llp_status llp_split_open(llp_context *context, const llp_graph *graph, llp_split **split);
LLP_API void llp_split_free(llp_split *split);
LLP_API uint32_t llp_split_runs(const llp_split *split);
/* Does the runs whose number is `part` modulo `parts`. */
LLP_API llp_status llp_split_cluster(llp_context *context, llp_split *split, uint32_t part, uint32_t parts);
/* A run's labelling, one value a node, meaningful only to llp_split_put; NULL until the run is done. */
LLP_API const uint32_t *llp_split_get(const llp_split *split, uint32_t run);
LLP_API llp_status llp_split_put(llp_context *context, llp_split *split, uint32_t run, const uint32_t *labels);
/* Does any runs that are still missing, then writes what llp_compress would. After it, the split can only be freed. */
LLP_API llp_status llp_split_compress(llp_context *context, llp_split *split, const char *base);

/* ---- One job on several ranks ---- */

/*
 * How the ranks reach each other. Each operation returns 0, or anything else if it failed, and is called only on the
 * thread that called the library. Sizes are in bytes, and may pass 2^32. Later releases may add fields at the end.
 */
typedef struct llp_collectives {
    size_t size; /* of this struct */
    void *user;
    uint32_t rank;
    uint32_t ranks;
    /* Puts every rank's `size` bytes end to end in `all`, by rank. */
    int (*all_gather)(void *user, const void *mine, uint64_t size, void *all);
    /* Sends out[r] to each rank r, itself included, and receives in[r] from it. The sizes match, and may be 0. */
    int (*all_to_all)(void *user, const void *const *out, const uint64_t *out_sizes, void *const *in,
                      const uint64_t *in_sizes);
    uint32_t machine_ranks; /* on this rank's machine, which divide its free memory; 0 counts as 1 */
} llp_collectives;

/*
 * Reads a graph as llp_graph_read_all does, reverses its arcs if `transpose` is not 0, and writes what llp_compress
 * would. Every rank makes this call with the same arguments and the same options, apart from those for threads, memory,
 * folders and devices. Each holds a share of the lists; rank 0 writes the files and keeps the checkpoints. A rank that
 * fails returns alone, so its program must then end the others, or make their operations fail.
 */
LLP_API llp_status llp_compress_on_ranks(llp_context *context, const llp_collectives *collectives,
                                         const char *const *paths, size_t count, int transpose, const char *base);

/* ---- Queries on a compressed graph ---- */

typedef struct llp_store llp_store;   /* a BV graph mapped into memory, shared by any number of threads */
typedef struct llp_cursor llp_cursor; /* one thread's buffers for reading a store, which must outlive it */

/* Opens a BV graph by its base name or any of its files. Set "predecessors" or "weights" to ask for those too. */
LLP_API llp_status llp_store_open(llp_context *context, const char *path, llp_store **store);
LLP_API void llp_store_free(llp_store *store);
LLP_API uint32_t llp_store_nodes(const llp_store *store);
LLP_API uint64_t llp_store_arcs(const llp_store *store);
LLP_API llp_weight_type llp_store_weight_type(const llp_store *store);

/*
 * Translate between nodes and the ids or names that the input had, as text. The store must have been opened with
 * "original-ids". The text from llp_store_original_id is valid until the next call on the context.
 */
LLP_API llp_status llp_store_find_id(llp_context *context, const llp_store *store, const char *id, uint32_t *node);
LLP_API llp_status llp_store_original_id(llp_context *context, const llp_store *store, uint32_t node, const char **id);
/* The same ids where they lie, as from llp_graph_id_numbers and llp_graph_id_name. */
LLP_API const int64_t *llp_store_id_numbers(const llp_store *store);
LLP_API const char *llp_store_id_name(const llp_store *store, uint32_t node);

LLP_API llp_status llp_cursor_new(llp_context *context, const llp_store *store, llp_cursor **cursor);
LLP_API void llp_cursor_free(llp_cursor *cursor);
/* Why the cursor's latest failed query failed. */
LLP_API const char *llp_cursor_error_message(const llp_cursor *cursor);

/*
 * Lists are sorted, and valid until the cursor's next query. A query allocates only when it needs more room than any
 * before it on that cursor.
 */
LLP_API llp_status llp_cursor_outdegree(llp_cursor *cursor, uint32_t node, uint32_t *degree);
LLP_API llp_status llp_cursor_indegree(llp_cursor *cursor, uint32_t node, uint32_t *degree);
LLP_API llp_status llp_cursor_successors(llp_cursor *cursor, uint32_t node, const uint32_t **list, uint32_t *degree);
LLP_API llp_status llp_cursor_predecessors(llp_cursor *cursor, uint32_t node, const uint32_t **list, uint32_t *degree);
LLP_API llp_status llp_cursor_has_arc(llp_cursor *cursor, uint32_t source, uint32_t target, int *found);

/* Visits the nodes first ... end-1 in order, much faster than one query each. A visitor returns nonzero to stop. */
typedef int llp_visit_fn(void *user, uint32_t node, const uint32_t *successors, uint32_t degree);
LLP_API llp_status llp_cursor_scan(llp_cursor *cursor, uint32_t first, uint32_t end, llp_visit_fn *visit, void *user);

typedef enum llp_list_kind { LLP_LIST_SUCCESSORS = 0, LLP_LIST_PREDECESSORS = 1 } llp_list_kind;

/*
 * Many nodes in one call. The second lays their lists end to end in `lists`, and `arcs` must be the sum of their
 * degrees. The successors of consecutive nodes are read as fast as by a scan.
 */
LLP_API llp_status llp_cursor_degrees(llp_cursor *cursor, llp_list_kind kind, uint64_t count, const uint32_t *nodes,
                                      uint32_t *degrees);
LLP_API llp_status llp_cursor_lists(llp_cursor *cursor, llp_list_kind kind, uint64_t count, const uint32_t *nodes,
                                    uint64_t arcs, uint32_t *lists);
/* The weights of the arcs in those lists, in the same order. It counts as a query. */
LLP_API llp_status llp_cursor_weights(llp_cursor *cursor, llp_list_kind kind, uint64_t count, const uint32_t *nodes,
                                      uint64_t arcs, llp_weight *weights);

/* ---- Measures: results go to the report ---- */

/* Bits per link, where the bits go, gap and distance costs, and with "urls" or "hosts" HT and VI. */
LLP_API llp_status llp_stats(llp_context *context, const llp_graph *graph, const llp_node_map *permutation_or_null);
/* Those measures for each ordering in the "orders" option, under the report's "orders". */
LLP_API llp_status llp_compare(llp_context *context, const llp_graph *graph);
/*
 * Draws "matrix", "clusters" or "costs" as PNG, SVG or PDF, as the path's ending or "plot-format" says. Without a
 * permutation, "matrix" calls llp_order for one. A build without cairo gives LLP_ERROR_ARGUMENT.
 */
LLP_API llp_status llp_plot(llp_context *context, const llp_graph *graph, const char *kind,
                            const llp_node_map *permutation_or_null, const char *path);
/* As llp_check_options, for a call of llp_plot with that kind and path, and with or without a permutation. */
LLP_API llp_status llp_check_plot(llp_context *context, const char *kind, int with_permutation, const char *path);
/* Times each phase of the main job on the graph at `path`, and random and sequential access. Writes nothing. */
LLP_API llp_status llp_bench(llp_context *context, const char *path);
/* Lists the CPU's topology and vector instructions, and the GPUs. With `check`, compares each with the plain kernel. */
LLP_API llp_status llp_devices(llp_context *context, int check);

#ifdef __cplusplus
}
#endif

#endif
