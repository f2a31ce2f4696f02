#include "host/formats/read/networkx.h"

#include "host/formats/read/stream/rewriter.h"

bool llp_has_networkx_comments(llp_span text) {
    llp_span line;
    return llp_next_line(&text, &line) && llp_starts_with(line, "#") && llp_next_line(&text, &line) &&
           llp_starts_with(line, "# gmt ");
}

/* The separator is whatever stands before the degree or the brace. It is 0 if the line has not that shape. */
static char split_before(llp_span line, const char *rest, llp_span *node) {
    *node = line;
    if (!rest || rest < line.at + 2 || !rest[-1] || !strchr(" \t,;|", rest[-1]))
        return '\0';
    *node = llp_trim(llp_span_between(line.at, rest - 1));
    return rest[-1];
}

static char split_source(llp_span line, llp_span *node, uint64_t *degree) {
    const char *end = line.at + line.size;
    const char *digits = end;
    while (digits > line.at && llp_is_digit(digits[-1]))
        digits--;
    return split_before(line, llp_parse_count(llp_span_between(digits, end), degree) ? digits : NULL, node);
}

static char split_successor(llp_span line, llp_span *node) {
    return split_before(line, memchr(line.at, '{', line.size), node);
}

bool llp_is_multiline_adjacency(llp_span text) {
    const bool vouched_for = llp_has_networkx_comments(text);
    uint64_t degree = 0;
    char separator = '\0';
    for (llp_span line, node; llp_next_line(&text, &line);) {
        if (!line.size || *line.at == '#')
            continue;
        if (degree)
            return split_successor(line, &node) == separator && (vouched_for || !memchr(node.at, separator, node.size));
        separator = split_source(line, &node, &degree);
        if (!separator)
            return false;
    }
    return false;
}

typedef struct multiline {
    llp_rewriter rewriter;
    uint64_t awaited; /* successors of the source */
    size_t source_size;
    char source[LLP_REWRITE_ROOM - 1];
} multiline;

static llp_status rewrite_line(llp_rewriter *rewriter, llp_span line, char **out) {
    multiline *self = (multiline *)rewriter;
    llp_env *env = rewriter->source.env;
    if (!line.at && self->awaited)
        return llp_fail(env, LLP_ERROR_INPUT, "it is truncated: the last list lacks successors");
    const llp_span text = llp_trim(line);
    llp_span node;
    if (!text.size || (*text.at == '#' && !self->awaited))
        return LLP_OK;
    if (self->awaited && split_successor(text, &node)) {
        self->awaited--;
        *out = mempcpy(*out, self->source, self->source_size);
        *(*out)++ = '\t';
    } else if (!self->awaited && split_source(text, &node, &self->awaited) && node.size <= sizeof self->source) {
        self->source_size = node.size;
        memcpy(self->source, node.at, node.size);
    } else {
        return llp_fail_at_line(env, rewriter->original.taken,
                                "'%s' does not fit this multiline adjacency list, in which a node and its degree are "
                                "followed by that many successors, each with its {...}",
                                llp_excerpt_of(text).text);
    }
    *out = mempcpy(*out, node.at, node.size);
    return LLP_OK;
}

llp_status llp_flatten_multiline_adjacency(llp_lines *lines, llp_source **top) {
    return llp_rewriter_push(sizeof(multiline), rewrite_line, lines, top) ? LLP_OK : LLP_ERROR_MEMORY;
}
