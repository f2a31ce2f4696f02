/*
 * All of the library's memory. Allocation is thread-safe. On failure it records the error and returns NULL, and the
 * caller returns LLP_ERROR_MEMORY. Blocks are aligned to 64 bytes, large ones use huge pages, and a count of 0 is
 * valid.
 */
#ifndef LLP_CORE_MEMORY_H
#define LLP_CORE_MEMORY_H

#include "host/core/env.h"

#define LLP_MIB (UINT64_C(1) << 20)

/* Working memory, which counts against the memory limit. */
void *llp_alloc(llp_env *env, uint64_t count, size_t size);
void *llp_alloc_zeroed(llp_env *env, uint64_t count, size_t size);

/*
 * Working memory whose size rests on the graph's shape, such as a buffer for a hub's list, which no plan can foresee.
 * If the budget is at least the graph's floor and still cannot hold the block, it is mapped from a scratch file.
 */
void *llp_alloc_elastic(llp_env *env, uint64_t count, size_t size);

/*
 * Zeroed room for a large array that must stay at one address, such as a plain graph or the nodes' names. When memory
 * is short it is mapped from a scratch file, which does not count against the limit. An allocation on the calling
 * thread, outside any parallel loop, may move a bulk block there to make room; its address stays.
 */
void *llp_alloc_bulk(llp_env *env, uint64_t count, size_t size);

/* Grows or shrinks a block of any kind, or allocates one for NULL. After a failure the old block is still valid. */
void *llp_resize(llp_env *env, void *block, uint64_t count, size_t size);

char *llp_copy_string(llp_env *env, const char *text);
char *llp_format_string(llp_env *env, const char *format, ...) LLP_PRINTF(2);

/* Frees any block from above, even after its environment is gone. */
void llp_free(void *block);

/*
 * The working memory that could still be allocated: at once, or once spools have moved to disk. These may choose
 * between plans, but must never change a result.
 */
uint64_t llp_memory_unused(const llp_env *env);
uint64_t llp_memory_room(const llp_env *env);

/* The least of the memory limit and of what the system can give. */
uint64_t llp_memory_budget(const llp_env *env);

/* The least budget in which a graph can be ordered and compressed: 16 bytes a node, and fixed buffers. */
static inline uint64_t llp_memory_floor(uint32_t nodes) {
    return 16 * (uint64_t)nodes + 12 * LLP_MIB;
}

/*
 * Refuses a graph on which nothing could be done, before it fills the disk. Later shortages name at least its floor, so
 * that the user need not raise the limit twice.
 */
llp_status llp_memory_admit_graph(llp_env *env, uint32_t nodes);

/* Fails with "out of memory: `subject` needs at least ...", and names what sets the budget. */
llp_status llp_memory_refuse(llp_env *env, uint64_t needed, const char *subject);

/* Has spools leave that much more free, for tasks that may allocate it. Call it again with 0 when they are done. */
void llp_memory_reserve(llp_env *env, uint64_t bytes);

/* A size for a message, such as "300 MiB", rounded up. */
typedef struct llp_size {
    char text[32];
} llp_size;
llp_size llp_size_text(uint64_t bytes);

/* The account of one environment's blocks. It lives until the environment and the last block are gone. */
typedef struct llp_ledger llp_ledger;
llp_ledger *llp_ledger_new(void);
void llp_ledger_release(llp_ledger *ledger);
void llp_memory_begin_call(llp_env *env);
/* Tells the user if mapped scratch files took this call past the memory limit. */
void llp_memory_end_call(llp_env *env);
uint64_t llp_memory_peak(const llp_env *env);
uint64_t llp_memory_on_disk(const llp_env *env);
uint64_t llp_memory_disk_peak(const llp_env *env);

#endif
