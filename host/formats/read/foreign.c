/* Files that are not graphs in a format that is read, but whose lines might pass for arcs. Each gets advice of its own.
 */
#include "host/formats/read/readers.h"

#define EXPORT "; export the graph as an edge list"
#define BRACKETED_LINES 8U

typedef struct sign {
    const char *starts;
    const char *kind;
} sign;

/* No name looks like these. */
static const sign certain_signs[] = {
    {"<!doctype html", "an HTML page, perhaps a server's error message; fetch the file itself"},
    {"<?xml ", "XML, such as GraphML or GEXF" EXPORT},
    {"version https://git-lfs", "a Git LFS pointer; fetch the file itself with `git lfs pull`"},
    {"/annex/objects/", "a git-annex pointer; fetch the file itself with `git annex get`"},
    {0}};

static const sign first_line_signs[] = {
    {"<html|<head>|<body|<!--|<table|<tr>", "an HTML page, perhaps a server's error message; fetch the file itself"},
    {"7z\xBC\xAF|rar!\x1A|\x1F\x9D", "an archive of a kind that is not read; unpack it first"},
    {"\xD0\xCF\x11\xE0", "an Excel workbook; save the sheet as CSV"},
    {"par1\x15", "a Parquet file, which llp's Python package reads with pyarrow; with your own names, run: "
                 "python3 -c \"import llp; llp.compress('edges.parquet', 'small')\""},
    {"obj\x01", "an Avro file; export it as CSV"},
    {"sqlite format 3", "an SQLite database; export the table with `sqlite3 -csv -header`"},
    {"\x89hdf|matlab 5.0|matlab 7.3", "an HDF5 or MATLAB file; save the matrix in Matrix Market's format"},
    {"\x80\x04\x95|\x80\x05\x95", "a Python pickle; save the arcs with numpy.save, or as CSV"},
    {"%pdf-", "a PDF document; name the file that holds the graph"},
    {0}};

/* These may follow comments. */
static const sign content_signs[] = {
    {"<?xml|<graphml|<gexf|<error>", "XML, such as GraphML or GEXF" EXPORT},
    {"{\"|{ \"|[{|[ {|[[\"|[ [", "JSON" EXPORT},
    {"*vertices|*network", "a Pajek file" EXPORT},
    {"graph [|graph[|creator \"", "a GML file" EXPORT},
    {"nodedef>|edgedef>", "a GDF file; keep the lines below 'edgedef>', or export the edges as CSV"},
    {"leda.graph|(tlp \"|dl n=|dl n =|*node data", "a LEDA, Tulip, UCINET or VNA file" EXPORT},
    {"@prefix ", "Turtle; convert it to N-Triples, and keep those whose object is a node"},
    {"insert into |create table |pragma foreign_keys|begin transaction;", "SQL; export the table as CSV"},
    {"-[ record 1 ]", "psql's expanded display, with one value a line; turn it off with \\x"},
    {0}};

static const char *kind_by_start(const sign *signs, llp_span line) {
    while (signs->starts && !llp_starts_with(line, signs->starts))
        signs++;
    return signs->kind;
}

/* Takes the next line that is not blank and no comment. It is empty at the end. */
static llp_span next_statement(llp_span *rest) {
    bool in_block = false;
    for (llp_span line; llp_next_line(rest, &line);) {
        const bool comment = in_block || llp_starts_with(line, "#|%|//|/* |/**") || llp_is_one_of(line, "/*");
        in_block = (in_block || (comment && llp_starts_with(line, "/*"))) && !llp_mentions(line, "*/");
        if (line.size && !comment)
            return line;
    }
    return (llp_span){"", 0};
}

static bool is_graphviz(llp_span line, llp_span next) {
    llp_span word;
    llp_next_word(&(llp_span){line.at, line.size}, &word);
    if (!llp_is_one_of(word, "digraph|graph|strict") && !llp_starts_with(word, "digraph{|graph{"))
        return false;
    return llp_ends_with(line, "{") || llp_starts_with(next, "{") ||
           (llp_mentions(line, "{") && llp_mentions(line, "->|--|;"));
}

/* The third line starts with the matrix's type, such as RUA, and the fourth with Fortran's formats, such as (26I3). */
static bool is_harwell_boeing(llp_span text) {
    llp_span lines[4] = {{"", 0}, {"", 0}, {"", 0}, {"", 0}};
    for (size_t i = 0; i < LLP_COUNT(lines); i++)
        llp_next_line(&text, &lines[i]);
    llp_span type;
    uint64_t numbers[5];
    return llp_parse_counts(lines[1], numbers, LLP_COUNT(numbers)) >= 3 && llp_next_word(&lines[2], &type) &&
           type.size == 3 && llp_parse_counts(lines[2], numbers, LLP_COUNT(numbers)) >= 3 &&
           llp_starts_with(lines[3], "(");
}

/* As in "(0, 1)", "['a', 'b']," or "Row(src=0, dst=1)": one pair of brackets holds all the fields. */
static bool is_in_brackets(llp_span line) {
    line.size -= llp_ends_with(line, ",|;|.");
    size_t open = 0;
    while (open < line.size && llp_lower(line.at[open]) >= 'a' && llp_lower(line.at[open]) <= 'z')
        open++;
    int depth = 0;
    for (size_t i = open; i < line.size; i++) {
        const char c = line.at[i];
        depth += (c == '(' || c == '[' || c == '{') - (c == ')' || c == ']' || c == '}');
        if (depth <= 0)
            return i > open && i + 1 == line.size && memchr(line.at, ',', line.size);
    }
    return false;
}

static bool has_bracketed_rows(llp_span line, llp_span rest) {
    if (llp_starts_with(line, "[("))
        return true;
    unsigned count = 0;
    for (; line.size && count < BRACKETED_LINES; line = next_statement(&rest), count++)
        if (!is_in_brackets(line))
            return false;
    return count > 0;
}

/* sqlite3's line mode prints "src = 0", then "dst = 2", and then a blank line. */
static bool has_one_value_a_line(llp_span text) {
    unsigned count = 0;
    llp_span line = text;
    while (llp_next_line(&text, &line) && line.size && count++ < LLP_MAX_COLUMNS)
        if (!memmem(line.at, line.size, " = ", 3))
            return false;
    return count >= 2 && !line.size && llp_mentions(llp_first_line(text), " = ");
}

static const char *kind_by_shape(llp_span text) {
    llp_span rest = text;
    const llp_span line = next_statement(&rest);
    const llp_span next = next_statement(&(llp_span){rest.at, rest.size});
    if (kind_by_start(content_signs, line))
        return kind_by_start(content_signs, line);
    if (llp_is_one_of(line, "{|[|[[") || (llp_starts_with(line, "[[") && llp_mentions(line, "], [|],[")))
        return "JSON" EXPORT;
    if (llp_is_one_of(line, "graph") && llp_starts_with(next, "["))
        return "a GML file" EXPORT;
    if (is_graphviz(line, next))
        return "a Graphviz file" EXPORT;
    if (is_harwell_boeing(text))
        return "a Harwell-Boeing or Rutherford-Boeing matrix; fetch or save it in Matrix Market's format";
    if (has_one_value_a_line(text))
        return "a table with one value a line, as sqlite3's line mode prints it; export it as CSV";
    if (memchr(line.at, '\x1E', line.size) && memchr(line.at, '\x1F', line.size))
        return "a table with ASCII's record and unit separators; export it as CSV";
    if (has_bracketed_rows(line, rest))
        return "text with each row in brackets, as Python or Spark prints a tuple or a Row(...); save it as CSV";
    return NULL;
}

static bool is_binary(llp_span text) {
    size_t controls = 0;
    for (size_t i = 0; i < LLP_MIN(text.size, 4096); i++)
        controls += (unsigned char)text.at[i] < '\t';
    return controls > 2;
}

const char *llp_foreign_kind(const llp_reading *reading, llp_span text) {
    llp_span line = {"", 0};
    for (llp_span rest = text; !line.size && llp_next_line(&rest, &line);)
        continue;
    const char *kind = kind_by_start(certain_signs, line);
    /* Names may look like any of the other signs. */
    if (kind || reading->options->id_kind == LLP_NAME_IDS)
        return kind;
    if (llp_input_is_named(&reading->input, ".lgl") && llp_starts_with(line, "# "))
        return "an LGL file, whose sources look like comments; export the graph as an edge list or as NCOL";
    if (llp_input_is_named(&reading->input, ".tgf") && llp_mentions(text, "\n#\n|\n#\r"))
        return "a TGF file, whose nodes look like arcs; keep the lines below the '#'";
    kind = kind_by_start(first_line_signs, line);
    if (kind || !is_binary(text))
        return kind ? kind : kind_by_shape(text);
    if (llp_starts_with(line, "arrow1"))
        return "an Arrow or Feather file; export it as CSV";
    if (llp_input_is_named(&reading->input, ".graph"))
        return "a BV graph without its .properties; put that beside it, both outside any archive";
    return "binary data; name its format with --from pairs32, pairs64 or csr, or its encoding with --encoding";
}
