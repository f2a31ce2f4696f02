/*
 * What `order` and `cluster` write: one value for each node, in the order of the nodes. If the input had ids of its
 * own, the values alone do not say whose they are. So the ids go either in a first column, or in a file beside.
 */
#include "host/formats/node_files.h"

#include "host/core/error.h"
#include "host/formats/read/stream/text.h"
#include "host/formats/write/emit.h"

#define TEXT_ENDINGS ".txt|.text|.tsv|.csv"
#define FOREIGN_ENDINGS ".npz|.pt|.pkl|.mat|.json|.parquet|.xlsx|.h5|.gz|.bz2|.xz|.zst|.zip"

static llp_perm_format format_of(const llp_node_column *column) {
    if (column->asked != LLP_PERM_UNSET)
        return column->asked;
    if (llp_ends_with(llp_span_of(column->path), ".npy"))
        return LLP_PERM_NPY;
    return column->holds_labels || column->with_id_column ? LLP_PERM_TEXT : LLP_PERM_UNSET;
}

llp_status llp_node_column_open(llp_env *env, const llp_node_column *column, llp_output **output) {
    LLP_TRY(llp_output_open(env, column->path, LLP_SINGLE_FILE, output));
    if (!column->with_id_column || format_of(column) == LLP_PERM_TEXT)
        return LLP_OK;
    return llp_fail(env, LLP_ERROR_ARGUMENT,
                    "--original-ids writes lines of text, but %s asks for a binary file; without --original-ids, the "
                    "ids go in a file beside it",
                    column->asked != LLP_PERM_UNSET ? "--perm-format" : "the ending .npy");
}

static void mention_misleading_name(llp_env *env, const llp_node_column *column) {
    const llp_span name = llp_span_of(column->path);
    const llp_perm_format format = format_of(column);
    const char *contents = format == LLP_PERM_TEXT  ? "plain text"
                           : format == LLP_PERM_NPY ? "a NumPy array"
                                                    : "big-endian binary integers";
    const char *remedy = NULL;
    if (format != LLP_PERM_TEXT && llp_ends_with(name, TEXT_ENDINGS))
        remedy = "--perm-format text writes one number a line";
    else if (format != LLP_PERM_NPY && llp_ends_with(name, ".npy"))
        remedy = "--perm-format npy writes a NumPy file";
    else if (column->with_id_column && llp_ends_with(name, ".csv"))
        remedy = "--original-ids puts a tab between the columns";
    else if (llp_ends_with(name, FOREIGN_ENDINGS))
        remedy = column->holds_labels ? "a name that ends in .npy gives a NumPy file"
                                      : "--perm-format chooses between text, npy and binary";
    if (remedy)
        llp_note(env, "%s holds %s, despite its name; %s", column->path, contents, remedy);
}

/* A name is quoted, as in CSV, only if it would otherwise be read as two columns or as a quoted name. */
static char *put_name(char *at, const char *name) {
    if (*name != '"' && !strchr(name, '\t'))
        return stpcpy(at, name);
    *at++ = '"';
    for (; *name; name++) {
        if (*name == '"')
            *at++ = '"';
        *at++ = *name;
    }
    *at++ = '"';
    return at;
}

typedef struct id_lines {
    const llp_ids *ids;
    const uint32_t *values;
} id_lines;

static llp_status format_id_lines(const void *state, uint64_t begin, uint64_t end, llp_piece *piece) {
    const id_lines *lines = state;
    const llp_ids *ids = lines->ids;
    for (uint32_t node = (uint32_t)begin; node < end; node++) {
        const char *name = ids->kind == LLP_IDS_NAMES ? llp_ids_name(ids, node) : NULL;
        char *at = llp_piece_reserve(piece, (name ? 2 * strlen(name) : 0) + 2 * LLP_NUMBER_ROOM);
        if (!at)
            return LLP_ERROR_MEMORY;
        at = name ? put_name(at, name) : llp_put_signed(at, ids->kind == LLP_IDS_NUMBERS ? ids->numbers[node] : node);
        *at++ = '\t';
        at = llp_put_unsigned(at, lines->values[node]);
        *at++ = '\n';
        llp_piece_end_at(piece, at);
    }
    return LLP_OK;
}

/* The ids are an extra, so a file that is in their way costs a note and not the finished work. */
static llp_status save_ids_beside(llp_env *env, const llp_node_column *column, const llp_ids *ids, llp_output *output) {
    if (ids->kind == LLP_IDS_NONE || llp_ids_count_from(ids, 0))
        return LLP_OK;
    if (llp_output_is_stream(column->path)) {
        llp_note(env, "the values are in the order of the node numbers; --original-ids puts each node's id beside it");
        return LLP_OK;
    }
    if (llp_output_expect(output, llp_ids_suffix(ids)) == LLP_OK)
        return llp_ids_save(env, ids, output);
    llp_note(env, "the original ids are not written: %s", env->message);
    llp_clear_error(env);
    return LLP_OK;
}

llp_status llp_node_column_save(llp_env *env, const llp_node_column *column, const uint32_t *values, uint32_t nodes,
                                const llp_ids *ids, llp_output *output) {
    llp_output_file *file = NULL;
    LLP_TRY(llp_output_add(output, "", &file));
    mention_misleading_name(env, column);
    if (column->with_id_column)
        return llp_emit(env, file, nodes, format_id_lines, &(id_lines){ids, values});
    LLP_TRY(llp_node_values_save(env, values, nodes, format_of(column), file));
    return save_ids_beside(env, column, ids, output);
}
