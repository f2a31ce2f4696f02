#include "host/formats/options.h"

#include "host/core/error.h"

#include <ctype.h>
#include <string.h>

#define FIELD(name) offsetof(llp_format_options, name)
#define WRITTEN_FORMATS "bv|edges|csv|mtx|metis|graph-txt|pairs32|pairs64|csr|npy|ligra"

static llp_status parse_separator(llp_env *env, const llp_option *option, const char *text, void *field) {
    const int named = text ? llp_find_choice("tab|\\t|space|comma|semicolon|pipe", text, strlen(text)) : -1;
    const bool literal = text && strlen(text) == 1 && (unsigned char)*text < 0x80 && !isalnum((unsigned char)*text) &&
                         !strchr("\"\r\n", *text);
    if (text && named < 0 && !literal)
        return llp_fail(env, LLP_ERROR_ARGUMENT,
                        "--%s takes tab, space, comma, semicolon, pipe or one punctuation mark, not '%s'", option->name,
                        text);
    *(char *)field = *(named >= 0 ? &"\t\t ,;|"[named] : literal ? text : "");
    return LLP_OK;
}

static llp_status parse_columns(llp_env *env, const llp_option *option, const char *text, void *field) {
    const char *comma = text ? strchr(text, ',') : NULL;
    if (text && (!comma || comma == text || !comma[1] || strchr(comma + 1, ',')))
        return llp_fail(env, LLP_ERROR_ARGUMENT, "--%s takes two names or numbers, such as from,to or 2,3, not '%s'",
                        option->name, text);
    return llp_parse_text(env, option, text, field);
}

const llp_option llp_format_option_table[] = {
    {"from", "read", llp_parse_choice, FIELD(from), .value = "FORMAT", .choices = WRITTEN_FORMATS "|dimacs|adjlist|tve",
     .minimum = 1, .help = "The input's format; by default it is detected"},
    {"nodes", "read", llp_parse_optional, FIELD(nodes), .value = "N", .maximum = LLP_MAX_NODES,
     .help = "Fix the node count; an edge list's ids are then the node numbers"},
    {"symmetrize", "read", llp_parse_flag, FIELD(symmetrize), .help = "Add each arc's reverse"},
    {"strict", "read", llp_parse_flag, FIELD(strict), .help = "Refuse an input that would be read with a warning"},
    {"member", "read", llp_parse_text, FIELD(member), .value = "NAME",
     .help = "The file to read in a tar or zip archive"},
    {"encoding", "read", llp_parse_text, FIELD(encoding), .value = "NAME",
     .help = "The text's encoding, such as utf-16le or cp1251; by default it is detected"},
    {"skip-lines", "read", llp_parse_u64, FIELD(skip_lines), .value = "N", .maximum = UINT64_MAX,
     .help = "Pass over the text's first N lines"},
    {"separator", "read", parse_separator, FIELD(separator), .value = "CHAR",
     .help = "What separates an edge list's columns: tab, space (any blanks) or a mark such as ';'"},
    {"columns", "read", parse_columns, FIELD(columns), .value = "A,B",
     .help = "The source and target columns, by header name or by number from 1"},
    {"header", "read", llp_parse_choice, FIELD(header), .value = "WHETHER", .preset = "auto", .choices = "auto|yes|no",
     .help = "Whether an edge list's first row names its columns"},
    {"comments", "read", llp_parse_choice, FIELD(comments), .value = "WHETHER", .preset = "auto",
     .choices = "auto|yes|no", .help = "Whether an edge list's lines that start with #, % or // are comments"},
    {"id-kind", "read", llp_parse_choice, FIELD(id_kind), .value = "KIND", .preset = "auto",
     .choices = "auto|integers|names", .help = "Whether an edge list's ids are integers or text"},
    {"weights", "weights", llp_parse_flag, FIELD(weights), .help = "Keep each arc's weight"},
    {"weight-column", "weighing", llp_parse_text, FIELD(weight_column), .value = "COLUMN",
     .help = "Keep the weights in this column of an edge list, by header name or by number from 1"},
    {"repeats", "weighing", llp_parse_choice, FIELD(repeats), .value = "HOW", .choices = "sum|min|max|first|count",
     .minimum = 1, .help = "Keep weights, and settle those of a repeated arc so; count needs no weights in the input"},
    {"stored-weights", "library", llp_parse_flag, FIELD(stored_weights),
     .help = "Read a BV graph's weights if it has any"},
    {"to", "write", llp_parse_choice, FIELD(to), .value = "FORMAT", .preset = "bv", .choices = WRITTEN_FORMATS,
     .minimum = 1, .help = "The output's format"},
    {"pack", "write", llp_parse_choice, FIELD(pack), .value = "NAME", .preset = "none", .choices = LLP_PACKING_NAMES,
     .help = "Pack the output, in any format but BV"},
    {"packed", "library", llp_parse_flag, FIELD(packed),
     .help = "Keep new graphs packed, and within the memory limit; llp_graph_successors then gives no lists"},
    {"id-column", "library", llp_parse_flag, FIELD(id_column),
     .help = "Write an order or a clustering as lines 'id<TAB>value'"},
    {"original-ids", "ids", llp_parse_flag, FIELD(original_ids),
     .help = "Use the ids or names that the nodes had before any renumbering"},
    {"perm-format", "permutation", llp_parse_choice, FIELD(perm_format), .value = "NAME",
     .choices = "java|java64|text|npy", .minimum = 1,
     .help = "Format of permutations: java when writing and detected when reading, by default"},
    {"ef", "ef", llp_parse_flag, FIELD(ef), .help = "Also write BASE.ef, the index that webgraph-rs 0.7 needs"},
    {"predecessors", "predecessors", llp_parse_flag, FIELD(predecessors), .help = "Store, or query, predecessors too"},
    {0}};
