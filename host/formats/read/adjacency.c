/*
 * Adjacency lists: each line has a node and then its successors. Between integers, any punctuation separates, so
 * "0 1 2", "0: 1, 2" and "0 -> [1, 2]" are the same list. Names are separated as the columns of an edge list are.
 *
 * Such lines look like an edge list's rows with more columns. What tells them apart is that no node starts two lines,
 * together with one more sign: the file's name, NetworkX's comments, a mark after the first id, or many widths.
 */
#include "host/formats/read/readers.h"

#include "host/core/report.h"
#include "host/formats/read/edges/sample.h"
#include "host/formats/read/networkx.h"

/* An edge list may have rows of two ends, a weight and a time, and leave out the last two here and there. */
#define WIDEST_ARC 4U

typedef struct list_style {
    char separator; /* between names; 0 for integers */
    bool counted;   /* the number of successors comes before them */
} list_style;

static bool separates_integers(const char *at, const char *end) {
    if (llp_is_digit(*at))
        return false;
    return (*at && strchr(" \t\r,;:|>[](){}\"'", *at)) || (*at == '-' && at + 1 < end && at[1] == '>');
}

/* Takes the next id and the gap before it. A comment ends the line. */
static bool next_integer(llp_span *rest, llp_span *gap, llp_span *id) {
    const char *end = rest->at + rest->size;
    const char *begin = rest->at;
    while (begin < end && separates_integers(begin, end))
        begin++;
    const char *at = begin;
    while (at < end && *at != '#' && !separates_integers(at, end))
        at++;
    *gap = llp_span_between(rest->at, begin);
    *id = llp_span_between(begin, at);
    *rest = llp_span_between(at, end);
    return id->size > 0;
}

/* A tab always separates names, and so does the colon and blank that may follow the first. */
static bool next_name(llp_span *rest, char separator, bool is_first, llp_span *name) {
    const char *end = rest->at + rest->size;
    const char *begin = rest->at;
    while (begin < end && (*begin == separator || llp_is_blank(*begin)))
        begin++;
    const char *closing = begin < end && *begin == '"' ? memchr(begin + 1, '"', (size_t)(end - begin - 1)) : NULL;
    const char *at = closing ? closing : begin;
    while (at < end && *at != separator && *at != '\t' &&
           !(is_first && *at == ':' && (at + 1 == end || llp_is_blank(at[1]))))
        at++;
    *name = llp_trim(llp_span_between(begin, at));
    if (closing && closing == name->at + name->size - 1)
        *name = llp_span_between(begin + 1, closing);
    *rest = llp_span_between(at + (at < end), end);
    return begin < end;
}

static bool next_id(llp_span *rest, list_style style, bool is_first, llp_span *gap, llp_span *id) {
    *gap = (llp_span){"", 0};
    return style.separator ? next_name(rest, style.separator, is_first, id) : next_integer(rest, gap, id);
}

/* What the first lines show when they are cut into ids in some style. */
typedef struct survey {
    uint32_t lines;
    uint32_t integer_lines;
    bool words_on_top;
    bool repeats;    /* some node starts two lines */
    uint64_t widths; /* a bit for each number of ids that a line has; high numbers share theirs */
    uint32_t widest;
    bool counted;   /* each line's second id is the number of those after it */
    bool even_gaps; /* within each line, the gaps between successors are one plain mark or blanks */
    bool marked;    /* the gap after the first id has a colon or a bracket */
    bool arrows;    /* or an arrow, which an arc with a weight may have too */
    bool lone_gap;  /* it differs from the later gaps */
    bool paired;    /* every line has an odd number of ids, as when each successor has a weight */
    llp_span firsts[LLP_SAMPLE_ROWS];
} survey;

static void survey_gap(uint32_t place, llp_span gap, llp_span previous, survey *found) {
    const llp_span mark = llp_trim(gap);
    const bool as_before = llp_span_equal(mark, llp_trim(previous));
    if (place == 0)
        found->even_gaps &= !mark.size || llp_is_one_of(mark, "\"");
    else if (place == 1)
        found->marked |= llp_mentions(gap, ": |:\t|[|{");
    else
        found->even_gaps &= (!mark.size || llp_is_one_of(mark, ",|;") || llp_span_equal(mark, llp_span_of("|"))) &&
                            (place == 2 || as_before);
    found->arrows |= place == 1 && llp_mentions(gap, ">");
    found->lone_gap |= place == 2 && !as_before;
}

static void survey_line(llp_span line, list_style style, survey *found) {
    uint32_t width = 0;
    uint64_t count = 0;
    bool integers = true;
    bool has_count = false;
    for (llp_span gap, id, previous = {"", 0}; next_id(&line, style, !width, &gap, &id); previous = gap, width++) {
        int64_t value = 0;
        integers &= llp_parse_id(id, &value) <= LLP_PADDED_INTEGER;
        if (width == 0 && !integers && !style.separator && !found->lines && !found->words_on_top) {
            found->words_on_top = true;
            return;
        }
        survey_gap(width, gap, previous, found);
        for (uint32_t i = 0; width == 0 && i < found->lines; i++)
            found->repeats |= llp_span_equal(found->firsts[i], id);
        if (width == 0)
            found->firsts[found->lines] = id;
        has_count |= width == 1 && llp_parse_count(id, &count);
    }
    if (!width)
        return;
    found->lines++;
    found->integer_lines += integers;
    found->widths |= UINT64_C(1) << (width < 64 ? width : 32 + width % 32);
    found->widest = LLP_MAX(found->widest, width);
    found->counted &= has_count && count == width - 2;
    found->paired &= width % 2;
}

static void survey_text(llp_span text, list_style style, survey *found) {
    *found = (survey){.counted = true, .even_gaps = true, .paired = true};
    for (llp_span line; found->lines < LLP_SAMPLE_ROWS && llp_next_line(&text, &line);)
        if (line.size && !llp_comment_mark(line))
            survey_line(line, style, found);
    found->counted &= found->widest > 2 && (found->lines > LLP_TELLING_ROWS || __builtin_popcountll(found->widths) > 2);
}

static list_style find_style(const llp_format_options *options, llp_span text, survey *found) {
    list_style style = {0};
    survey_text(text, style, found);
    const bool integers = options->id_kind == LLP_DETECT_IDS
                              ? options->nodes.given || llp_enough_numbers(found->integer_lines, found->lines) ||
                                    (!found->lines && !found->words_on_top)
                              : options->id_kind == LLP_INTEGER_IDS;
    if (!integers) {
        llp_sample sample;
        llp_take_sample(text, 1, options, &sample);
        style.separator = sample.separator;
        survey_text(text, style, found);
    }
    /* Hadoop's jobs write a tab after the node, and commas between its successors. */
    if (style.separator == '\t' && !options->separator && found->widest <= 2) {
        survey_text(text, (list_style){','}, found);
        style.separator = (uint32_t)__builtin_popcountll(found->widths) > WIDEST_ARC ? ',' : '\t';
        survey_text(text, style, found);
    }
    style.counted = found->counted && !llp_has_networkx_comments(text);
    return style;
}

/* Whether most of the names from each line's third on start lines themselves, as no weight or label would. */
static bool lists_its_own_nodes(llp_span text, list_style style, const survey *found) {
    uint32_t names = 0;
    uint32_t own = 0;
    for (llp_span line, name; names < LLP_SAMPLE_ROWS && llp_next_line(&text, &line);)
        for (uint32_t place = 0; names < LLP_SAMPLE_ROWS && next_name(&line, style.separator, !place, &name); place++) {
            names += place > 1;
            for (uint32_t i = 0; place > 1 && i < found->lines; i++)
                own += llp_span_equal(found->firsts[i], name);
        }
    return 2 * own > names;
}

bool llp_is_adjacency_list(const llp_reading *reading, llp_span text) {
    if (reading->format == LLP_FORMAT_ADJLIST || llp_has_networkx_comments(text) || llp_is_multiline_adjacency(text))
        return true;
    survey found;
    const list_style style = find_style(reading->options, text, &found);
    if (found.repeats || !found.lines)
        return false;
    if (llp_input_is_named(&reading->input, ".adjlist|.adj"))
        return true;
    const int widths = __builtin_popcountll(found.widths);
    if (style.separator)
        return style.separator == LLP_BLANKS && widths > 2 && lists_its_own_nodes(text, style, &found);
    if (found.integer_lines < found.lines || !found.even_gaps || found.widest < 3)
        return false;
    if (found.marked || (found.arrows && widths > 1) || (found.lone_gap && widths > 2))
        return true;
    const bool has_lone_node = found.widths & 2;
    return widths > 2 && !found.words_on_top && !found.paired && (found.widest > WIDEST_ARC || has_lone_node);
}

typedef struct lists_job {
    llp_env *env;
    list_style style;
    llp_answer comments;
} lists_job;

typedef struct list_end {
    llp_span name;
    int64_t id;
} list_end;

static llp_status parse_end(const lists_job *job, uint64_t line, llp_span text, list_end *end) {
    uint64_t plain = 0;
    *end = (list_end){text, 0};
    if (job->style.separator)
        return text.size && !memchr(text.at, 0, text.size) && !memchr(text.at, '\r', text.size)
                   ? LLP_OK
                   : llp_fail_at_line(job->env, line, "%s", "a name is empty, or holds a zero byte or a line break");
    if (llp_parse_count(text, &plain) && plain <= INT64_MAX) {
        end->id = (int64_t)plain;
        return LLP_OK;
    }
    if (llp_parse_id(text, &end->id) <= LLP_PADDED_INTEGER)
        return LLP_OK;
    return llp_fail_at_line(job->env, line,
                            "'%s' is not an integer like the other ids; correct it, or give --id-kind names if the ids "
                            "are text",
                            llp_excerpt_of(text).text);
}

static llp_status parse_list(const lists_job *job, const llp_chunk *chunk, uint64_t line, llp_span rest,
                             llp_batch *batch) {
    llp_span gap;
    llp_span text;
    list_end source;
    list_end target;
    uint64_t stated = 0;
    uint64_t count = 0;
    if (!next_id(&rest, job->style, true, &gap, &text))
        return LLP_OK;
    LLP_TRY(parse_end(job, line, text, &source));
    const bool has_count =
        job->style.counted && next_id(&rest, job->style, false, &gap, &text) && llp_parse_count(text, &stated);
    for (; next_id(&rest, job->style, false, &gap, &text); count++) {
        LLP_TRY(parse_end(job, line, text, &target));
        LLP_TRY(job->style.separator ? llp_collect_names(batch, llp_chunk_place(chunk, text.at), source.name, text)
                                     : llp_collect_arc(batch, line, source.id, target.id));
    }
    if (job->style.counted && (!has_count || stated != count))
        return llp_fail_at_line(job->env, line, "%s",
                                "its second number is not the count of those that follow, as it is on the first lines");
    if (count)
        return LLP_OK;
    return job->style.separator ? llp_collect_named_node(batch, llp_chunk_place(chunk, source.name.at), source.name)
                                : llp_collect_node(batch, line, source.id);
}

/* Below the comments at the top, "#cats" is a name. */
static bool is_comment(const lists_job *job, llp_span line) {
    const size_t mark = job->comments == LLP_NO ? 0 : llp_comment_mark(line);
    return mark &&
           (!job->style.separator || job->comments == LLP_YES || mark == line.size || llp_is_blank(line.at[mark]));
}

static llp_status parse_lists(void *state, const llp_chunk *chunk, llp_batch *batch) {
    uint64_t number = chunk->first_line;
    llp_span rest = llp_span_between(chunk->begin, chunk->end);
    for (llp_span line; llp_next_line(&rest, &line); number++)
        if (!is_comment(state, line))
            LLP_TRY(parse_list(state, chunk, number, line, batch));
    return LLP_OK;
}

/* Takes the comments at the top, and a header if there is one. Returns the first list. */
static llp_span skip_preamble(llp_reading *reading, const llp_head *head, bool has_header) {
    llp_span rest = head->text;
    llp_span line = {"", 0};
    const char *end = rest.at;
    for (; llp_next_line(&rest, &line); end = rest.at) {
        if (!line.size || (reading->options->comments != LLP_NO && llp_comment_mark(line)))
            continue;
        if (!has_header)
            break;
        has_header = false;
        llp_report_tally(reading->env, 1, "input.skipped_lines");
        llp_note(reading->env, "skipped the header '%s'", llp_excerpt_of(line).text);
    }
    llp_lines_skip(&reading->lines, head, end);
    return line;
}

static llp_status collect_lists(llp_reading *reading, lists_job *job, llp_span first_list) {
    llp_collector *collector = &reading->collector;
    uint64_t sizes[2];
    const bool may_state_sizes = reading->options->header == LLP_DETECT && llp_parse_counts(first_list, sizes, 2) == 2;
    if (!collector->env)
        llp_note(reading->env, "read each line as a node%s and its successors",
                 job->style.counted ? ", its degree" : "");
    const llp_numbering numbering =
        job->style.separator ? (llp_numbering){LLP_NUMBER_NAMES} : llp_integer_numbering(reading->options);
    reading->edge_lists.remarks.seen[LLP_BARE_FORMULA] =
        true; /* names are taken as they stand, so other files' must be too */
    LLP_TRY(llp_use_numbering(reading, &numbering));
    const llp_chunk_rules rules = {.longest_line = UINT64_MAX};
    const uint64_t earlier_arcs = llp_collector_count(collector);
    LLP_TRY(llp_collect_chunks(collector, &reading->lines, &rules, parse_lists, job));
    const uint64_t others = llp_collector_count(collector) - earlier_arcs - 1;
    if (!may_state_sizes || others <= LLP_TELLING_ROWS || (sizes[1] != others && 2 * sizes[1] != others))
        return LLP_OK;
    return llp_doubt(&reading->input,
                     "its first line is taken as a list, but may be the numbers of nodes and arcs; give "
                     "--header yes to skip it, or --header no");
}

llp_status llp_read_adjacency_lists(llp_reading *reading) {
    llp_format_options options = *reading->options;
    llp_head head;
    survey found;
    LLP_TRY(llp_lines_head(&reading->lines, &head));
    const bool multiline = llp_is_multiline_adjacency(head.text);
    const bool from_networkx = llp_has_networkx_comments(head.text);
    if (multiline) {
        options.separator = '\t';
        LLP_TRY(llp_flatten_multiline_adjacency(&reading->lines, &reading->input.source));
        LLP_TRY(llp_lines_head(&reading->lines, &head));
    }
    if (multiline || from_networkx)
        options.header = LLP_NO;
    options.id_kind = llp_id_kind_so_far(reading);
    lists_job job = {reading->env, find_style(&options, head.text, &found), options.comments};
    if (job.style.separator && options.nodes.given)
        return llp_refuse_nodes_among_names(reading->env);
    if (from_networkx && !multiline && found.repeats && job.style.separator == LLP_BLANKS &&
        options.from != LLP_FORMAT_ADJLIST)
        return llp_fail(reading->env, LLP_ERROR_INPUT,
                        "NetworkX gives each node one line, but here several lines start with the same word, so the "
                        "names hold blanks; save the adjacency list with tabs between them");
    if (!found.lines && head.complete && reading->several_files && !found.words_on_top)
        return LLP_OK;
    const bool has_header = options.header == LLP_YES || (options.header == LLP_DETECT && found.words_on_top);
    return collect_lists(reading, &job, skip_preamble(reading, &head, has_header));
}
