/*
 * Deals records into buckets, and then hands out one bucket after another. It is the one way in which data changes its
 * order, whether in memory, through the scratch file or between ranks.
 *
 * A thread gathers some records, sorts them by bucket within its cache, and adds them as a pile. The dealer cuts each
 * pile into groups of buckets, and keeps each group in a spool of its own. So a group is written and read in sequence,
 * and goes as soon as its buckets are done. Bucket b belongs to rank b modulo the ranks.
 */
#ifndef LLP_CORE_DEALER_H
#define LLP_CORE_DEALER_H

#include "host/core/ranks.h"

typedef struct llp_dealer llp_dealer;

/* `expected_bytes` is a guess at all that this rank will add. Free the dealer even after a failure. */
llp_status llp_dealer_new(llp_env *env, uint32_t buckets, uint64_t expected_bytes, llp_dealer **dealer);
void llp_dealer_free(llp_dealer *dealer);

/* Thread-safe. Bucket b's records lie from starts[b] to starts[b + 1]. Piles are handed out by rising `turn`. */
llp_status llp_dealer_add(llp_dealer *dealer, uint64_t turn, const void *bytes, const uint32_t *starts);

/* A bucket's records come in parts of whole records, after each of which LLP_BUFFER_SLACK bytes may be loaded. */
typedef llp_status llp_bucket_fn(void *state, uint32_t bucket, const llp_bytes *parts, uint32_t count, uint32_t worker);

/*
 * A parallel loop over this rank's buckets, after which the dealer is empty. Collective. A task is expected to allocate
 * `growth` times its bucket's bytes, and `worker_bytes` more.
 */
llp_status llp_dealer_drain(llp_dealer *dealer, uint32_t growth, uint64_t worker_bytes, llp_bucket_fn *take,
                            void *state);

#endif
