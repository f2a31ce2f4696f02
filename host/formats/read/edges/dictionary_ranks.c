/*
 * Joins the ranks' dictionaries. A common id is in all of them, so each shard is first gathered on one rank, and only
 * what is left of it without repeats goes to the others.
 */
#include "host/formats/read/edges/dictionary.h"

#include "host/core/ranks.h"

#define LOOKUPS_AT_ONCE 1024U

typedef struct joining {
    llp_env *env;
    llp_dictionary *dictionary;
    llp_buffer sent, received;
    llp_bytes *out, *in;
} joining;

static llp_status add_entries(llp_dictionary *dictionary, llp_bytes entries) {
    llp_lookup lookups[LOOKUPS_AT_ONCE];
    uint32_t unused_code = 0;
    for (uint64_t at = 0; at < entries.size;) {
        size_t count = 0;
        for (; at < entries.size && count < LOOKUPS_AT_ONCE; count++) {
            const llp_entry *entry = (const void *)(entries.at + at);
            lookups[count] = (llp_lookup){entry->key, {entry->name, entry->size}, &unused_code};
            at += llp_entry_bytes(entry->size);
        }
        LLP_TRY(llp_dictionary_encode(dictionary, lookups, count));
    }
    return LLP_OK;
}

/* Rank r gathers the shard first + r. */
static llp_status gather_shards(joining *job, uint32_t first) {
    const uint32_t ranks = llp_rank_count(job->env);
    uint64_t size = 0;
    for (uint32_t rank = 0; rank < ranks; rank++) {
        const uint64_t before = size;
        if (rank != llp_rank(job->env) && first + rank < LLP_DICTIONARY_SHARDS)
            LLP_TRY(llp_dictionary_list(job->dictionary, first + rank, &job->sent, &size));
        job->out[rank].size = size - before;
    }
    const uint8_t *next = job->sent.items;
    for (uint32_t rank = 0; rank < ranks; next += job->out[rank++].size)
        job->out[rank].at = next;
    LLP_TRY(llp_ranks_exchange(job->env, job->out, &job->received, job->in));
    for (uint32_t rank = 0; rank < ranks; rank++)
        LLP_TRY(add_entries(job->dictionary, job->in[rank]));
    return LLP_OK;
}

static llp_status spread_shards(joining *job, uint32_t first) {
    const uint32_t own = first + llp_rank(job->env);
    uint64_t size = 0, total = 0;
    if (own < LLP_DICTIONARY_SHARDS)
        LLP_TRY(llp_dictionary_list(job->dictionary, own, &job->sent, &size));
    LLP_TRY(llp_ranks_collect(job->env, job->sent.items, size, &job->received, &total));
    return add_entries(job->dictionary, (llp_bytes){job->received.items, total});
}

static llp_status join(joining *job) {
    const uint32_t ranks = llp_rank_count(job->env);
    if (!(job->out = llp_alloc(job->env, ranks, sizeof *job->out)) ||
        !(job->in = llp_alloc(job->env, ranks, sizeof *job->in)))
        return LLP_ERROR_MEMORY;
    LLP_TRY(llp_buffer_reserve(job->env, &job->sent, 0, 1));
    for (uint32_t first = 0; first < LLP_DICTIONARY_SHARDS; first += ranks) {
        LLP_TRY(gather_shards(job, first));
        LLP_TRY(spread_shards(job, first));
    }
    return LLP_OK;
}

llp_status llp_dictionary_join_ranks(llp_env *env, llp_dictionary *dictionary) {
    joining job = {env, dictionary};
    const llp_status status = env->ranks ? join(&job) : LLP_OK;
    llp_buffer_free(&job.sent);
    llp_buffer_free(&job.received);
    llp_free(job.out);
    llp_free(job.in);
    return status;
}
