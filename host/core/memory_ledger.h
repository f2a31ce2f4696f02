/* The account behind memory.h, which decides what fits the budget and what must go to disk. */
#ifndef LLP_CORE_MEMORY_LEDGER_H
#define LLP_CORE_MEMORY_LEDGER_H

#include "host/core/memory.h"

typedef enum llp_home { LLP_ON_HEAP, LLP_IN_PAGES, LLP_ON_DISK } llp_home;

typedef enum llp_block_kind { LLP_WORKING, LLP_ELASTIC, LLP_BULK } llp_block_kind;

/* Lies just before its block. */
typedef struct llp_block {
    llp_ledger *ledger;
    struct llp_block *next; /* among the ledger's movable blocks */
    char *start;
    uint64_t length; /* from `start` */
    uint64_t bytes;  /* that were asked for */
    llp_home home;
    llp_block_kind kind;
} llp_block;

typedef struct llp_scratch_file {
    int descriptor; /* open while there are extents */
    uint64_t extents;
    uint64_t bytes; /* in those */
    uint64_t end;
    struct llp_free_extent *free[64]; /* by the logarithm of their size */
} llp_scratch_file;

struct llp_ledger {
    pthread_mutex_t lock;
    uint64_t references;
    uint64_t used; /* in memory */
    uint64_t on_disk;
    uint64_t movable_bytes;
    llp_block *movable; /* bulk blocks in pages, which can still go to disk */
    uint64_t peak;
    uint64_t disk_peak;
    uint64_t peak_with_mapped; /* of `used` and `on_disk` together, during this call */
    uint64_t budget;
    uint64_t address_budget;
    bool measured;    /* whether the budgets reflect what the system has during this call */
    uint64_t reserve; /* see llp_memory_reserve */
    uint32_t nodes;   /* of the latest graph */
    uint32_t colour;
    uint32_t sharers; /* the processes of this job that divide the machine's memory */

    llp_scratch_file scratch;
    pthread_mutex_t spools_lock;
    struct llp_spool *spools;
    uint64_t spooled; /* the part of `used` that spools hold */
};

/* With `measure`, it first asks the system what is available, once a call. The functions below need this lock. */
llp_ledger *llp_ledger_lock(const llp_env *env, bool measure);

void llp_ledger_enter(llp_block *head);
void llp_ledger_withdraw(llp_block *head);

/* The most that bulk blocks may hold in memory. */
uint64_t llp_ledger_bulk_allowance(const llp_ledger *ledger);

/* Whether elastic blocks that grow by that much must go to disk. */
bool llp_ledger_overflows(const llp_env *env, uint64_t bytes);

/* Makes `bytes` more fit the budget, or records the error. */
bool llp_ledger_make_room(llp_env *env, uint64_t bytes);

/* Extents of the scratch file. These take the lock themselves. */
llp_status llp_scratch_claim(llp_env *env, uint64_t bytes, uint64_t *place);
void llp_scratch_release(llp_ledger *ledger, uint64_t place, uint64_t bytes);
llp_status llp_scratch_write(llp_env *env, const llp_ledger *ledger, uint64_t place, const void *bytes, uint64_t size);
llp_status llp_scratch_read(llp_env *env, const llp_ledger *ledger, uint64_t place, void *bytes, uint64_t size);
void llp_scratch_read_ahead(const llp_ledger *ledger, uint64_t place, uint64_t size);

#endif
