#include "host/order/hosts.h"

#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/formats/read/stream/text.h"
#include "host/graph/node_sort.h"
#include "host/graph/permutation.h"

#include <string.h>

typedef struct strings {
    const llp_span *of_node;
    bool ignore_case;
} strings;

/* -1 past the end. */
static inline int byte_at(const strings *set, uint32_t node, size_t place) {
    if (place >= set->of_node[node].size)
        return -1;
    const char byte = set->of_node[node].at[place];
    return (unsigned char)(set->ignore_case ? llp_lower(byte) : byte);
}

static uint64_t first_bytes(const void *state, uint32_t node) {
    uint64_t key = 0;
    for (size_t place = 0; place < sizeof key; place++) {
        const int byte = byte_at(state, node, place);
        key = key << 8 | (uint64_t)LLP_MAX(byte, 0);
    }
    return key;
}

static int compare_strings(const void *state, uint32_t left, uint32_t right) {
    const strings *set = state;
    const llp_span a = set->of_node[left];
    const llp_span b = set->of_node[right];
    const size_t shorter = LLP_MIN(a.size, b.size);
    int sign = memcmp(a.at, b.at, shorter);
    if (sign && set->ignore_case) {
        sign = 0;
        for (size_t place = 0; !sign && place < shorter; place++)
            sign = byte_at(set, left, place) - byte_at(set, right, place);
    }
    return sign ? sign : (a.size > b.size) - (a.size < b.size);
}

llp_status llp_url_order(llp_env *env, const llp_hosts *hosts, const uint32_t *ties, uint32_t *permutation) {
    const strings urls = {hosts->urls.entries, false};
    const llp_node_order order = {first_bytes, compare_strings, &urls, ties};
    return llp_order_by(env, hosts->urls.count, &order, permutation);
}

typedef struct naming {
    const llp_span *entries;
    llp_span *names;
} naming;

static llp_status find_names(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const naming *job = state;
    for (uint64_t node = begin; node < end; node++)
        job->names[node] = llp_host_of(job->entries[node]);
    return LLP_OK;
}

static llp_status number_names(llp_env *env, const llp_node_lines *lines, llp_span *names, uint32_t *sorted,
                               llp_hosts *hosts) {
    const uint32_t nodes = lines->count;
    const strings set = {names, true};
    LLP_TRY(llp_parallel_ranges(env, nodes, LLP_GRAIN, find_names, &(naming){lines->entries, names}));
    LLP_TRY(llp_order_by(env, nodes, &(llp_node_order){first_bytes, compare_strings, &set}, hosts->of_node));
    LLP_TRY(llp_permutation_invert(env, nodes, hosts->of_node, sorted));
    for (uint32_t place = 0; place < nodes; place++) {
        hosts->count += place == 0 || compare_strings(&set, sorted[place - 1], sorted[place]) != 0;
        hosts->of_node[sorted[place]] = hosts->count - 1;
    }
    return LLP_OK;
}

static llp_status number_hosts(llp_env *env, const llp_node_lines *lines, llp_hosts *hosts) {
    llp_phase(env, "hosts", 0, "nodes");
    llp_span *names = llp_alloc_bulk(env, lines->count, sizeof *names);
    uint32_t *sorted = llp_alloc_bulk(env, lines->count, sizeof *sorted);
    hosts->of_node = llp_alloc_bulk(env, lines->count, sizeof *hosts->of_node);
    const llp_status status =
        names && sorted && hosts->of_node ? number_names(env, lines, names, sorted, hosts) : LLP_ERROR_MEMORY;
    llp_free(names);
    llp_free(sorted);
    return status;
}

llp_status llp_hosts_load(llp_env *env, const llp_order_options *options, uint32_t nodes, llp_hosts *hosts) {
    *hosts = (llp_hosts){0};
    if (!llp_hosts_given(options))
        return LLP_OK;
    if (options->urls)
        LLP_TRY(llp_node_lines_load(env, options->urls, nodes, &hosts->urls));
    if (!options->hosts)
        return number_hosts(env, &hosts->urls, hosts);
    llp_node_lines names;
    llp_status status = llp_node_lines_load(env, options->hosts, nodes, &names);
    if (status == LLP_OK)
        status = number_hosts(env, &names, hosts);
    llp_node_lines_free(&names);
    return status;
}

void llp_hosts_free(llp_hosts *hosts) {
    llp_node_lines_free(&hosts->urls);
    llp_free(hosts->of_node);
    *hosts = (llp_hosts){0};
}
