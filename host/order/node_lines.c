#include "host/order/node_lines.h"

#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/formats/read/stream/encoding.h"
#include "host/formats/read/stream/input.h"
#include "host/formats/read/stream/text.h"

#include <inttypes.h>
#include <string.h>

/* What separates the columns of a table, and occurs in no host name. */
#define COLUMN_MARKS " \t,;\""

/* Without "//" after them, these start a URL that names no host. Any other word before a colon is a host with a port.
 */
#define HOSTLESS_SCHEMES "http:|https:|ftp:|file:|mailto:|news:|javascript:|data:|urn:"

/* The length of the start that has no byte from the set. */
static size_t length_before(llp_span text, const char *set) {
    size_t length = 0;
    while (length < text.size && !strchr(set, text.at[length]))
        length++;
    return length;
}

static llp_span unquoted(llp_span text) {
    if (text.size >= 2 && text.at[0] == '"' && text.at[text.size - 1] == '"')
        return llp_trim((llp_span){text.at + 1, text.size - 2});
    return text;
}

llp_span llp_host_of(llp_span url) {
    const size_t slash = length_before(url, "/?#");
    if (slash + 1 < url.size && memcmp(url.at + slash, "//", 2) == 0 && (slash == 0 || url.at[slash - 1] == ':'))
        url = llp_span_after(url, slash + 2);
    else if (llp_starts_with(url, HOSTLESS_SCHEMES))
        return (llp_span){url.at, 0};
    llp_span host = {url.at, length_before(url, "/?#")};
    const char *user_end = memrchr(host.at, '@', host.size);
    if (user_end)
        host = llp_span_after(host, (size_t)(user_end - host.at) + 1);
    size_t port = host.size;
    while (port && llp_is_digit(host.at[port - 1]))
        port--;
    /* The last group of a bare IPv6 address is no port. */
    if (port > 1 && host.at[port - 1] == ':' && (host.at[port - 2] == ']' || !memchr(host.at, ':', port - 1)))
        host.size = port - 1;
    return host;
}

static llp_status check_entry(llp_env *env, llp_span entry, uint64_t line) {
    const llp_span host = llp_host_of(entry);
    const llp_span up_to_host = llp_span_between(entry.at, host.at + host.size);
    if (length_before(up_to_host, COLUMN_MARKS) == up_to_host.size && !memchr(entry.at, '\t', entry.size))
        return LLP_OK;
    return llp_fail_at_line(env, line, "'%s' is not one URL or host; keep only that column, and no title or header",
                            llp_excerpt_of(entry).text);
}

static llp_status refuse_count(llp_env *env, const llp_node_lines *lines, uint64_t entries, uint64_t first_blank) {
#define COUNTS "it has %" PRIu64 " entries, but the graph has %" PRIu32 " nodes; "
    const uint32_t nodes = lines->count;
    if (entries < nodes && first_blank)
        return llp_fail(env, LLP_ERROR_INPUT, COUNTS "every node needs one, and line %" PRIu64 " is blank", entries,
                        nodes, first_blank);
    if (entries < nodes)
        return llp_fail(env, LLP_ERROR_INPUT, COUNTS "give one a line for each node, in order", entries, nodes);
    return llp_fail(env, LLP_ERROR_INPUT,
                    COUNTS "remove any header line, or, if an edge list leaves out nodes that have no arcs, give "
                           "--nodes %" PRIu64,
                    entries, nodes, entries);
#undef COUNTS
}

static llp_status split_lines(llp_env *env, llp_node_lines *lines, uint64_t size) {
    uint64_t entries = 0;
    uint64_t first_blank = 0;
    llp_span rest = {lines->text, size};
    llp_span entry;
    for (uint64_t line = 1; llp_next_line(&rest, &entry); line++) {
        entry = unquoted(entry);
        if (line % LLP_GRAIN == 0)
            LLP_TRY(llp_advance(env, 0));
        if (!entry.size && !first_blank)
            first_blank = line;
        if (!entry.size || entry.at[0] == '#')
            continue;
        LLP_TRY(check_entry(env, entry, line));
        if (entries < lines->count)
            lines->entries[entries] = entry;
        entries++;
    }
    return entries == lines->count ? LLP_OK : refuse_count(env, lines, entries, first_blank);
}

llp_status llp_node_lines_load(llp_env *env, const char *path, uint32_t nodes, llp_node_lines *lines) {
    *lines = (llp_node_lines){.count = nodes, .entries = llp_alloc_bulk(env, nodes, sizeof *lines->entries)};
    if (!lines->entries)
        return LLP_ERROR_MEMORY;
    llp_input input;
    uint64_t size = 0;
    llp_status status = llp_input_open(env, path, &(llp_format_options){0}, false, &input);
    llp_phase(env, "read", input.file_size, "bytes");
    if (status == LLP_OK)
        status = llp_decode_text(NULL, &input.source);
    if (status == LLP_OK)
        status = llp_source_read_all(input.source, &lines->text, &size);
    if (status == LLP_OK)
        status = split_lines(env, lines, size);
    if (status != LLP_OK)
        llp_input_blame(&input);
    llp_input_close(&input);
    return status;
}

void llp_node_lines_free(llp_node_lines *lines) {
    llp_free(lines->text);
    llp_free(lines->entries);
    *lines = (llp_node_lines){0};
}
