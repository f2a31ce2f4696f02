/* What every piece of work needs around it: the general options, memory, errors, progress and the report. */
#ifndef LLP_CORE_ENV_H
#define LLP_CORE_ENV_H

#include "llp.h"

#include <pthread.h>
#include <stdbool.h>

#define LLP_MESSAGE_SIZE 1024
#define LLP_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#define LLP_MIN(a, b) ((a) < (b) ? (a) : (b))
#define LLP_MAX(a, b) ((a) > (b) ? (a) : (b))
#define LLP_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* a - b, or 0 */
static inline uint64_t llp_excess(uint64_t a, uint64_t b) {
    return a > b ? a - b : 0;
}

/* Returns from the calling function unless the call succeeds. */
#define LLP_TRY(call)                                                                                                  \
    do {                                                                                                               \
        const llp_status try_status = (call);                                                                          \
        if (try_status != LLP_OK)                                                                                      \
            return try_status;                                                                                         \
    } while (0)

typedef struct llp_general_options {
    uint32_t threads; /* 0: every core that the process may use */
    uint64_t seed;
    uint64_t memory_limit; /* 0: what the machine has available */
    char *work_dir;
    bool force;
} llp_general_options;

typedef struct llp_phase_state {
    const char *name; /* NULL between phases */
    const char *unit;
    uint64_t done;
    uint64_t total;
    double started;
    double last_shown;
    uint32_t nesting;
} llp_phase_state;

typedef struct llp_file_identity {
    uint64_t device;
    uint64_t inode;
    int64_t modified; /* tells the file from a later one that reuses its inode */
} llp_file_identity;

struct llp_packed_block;

typedef struct llp_env {
    llp_general_options options;
    uint32_t threads; /* resolved at the start of each public call */
    struct llp_ledger *ledger;

    pthread_mutex_t error_lock;
    llp_status status;
    uint64_t failed_task;
    char message[LLP_MESSAGE_SIZE];
    int cancel_requested;

    pthread_t caller;
    double call_started;
    double parallel_seconds;
    struct llp_task_log *task_log; /* NULL unless tasks are being timed */
    struct llp_ranks *ranks;       /* NULL when this process works alone */
    struct llp_crew *gpu_crew;     /* GPUs that were started ahead of their work, or NULL */
    uint32_t expected_runs;        /* on the next graph that is read */
    /* Unless it is NULL, it is shown each packed block that is built, on the thread that built it. */
    void (*on_block)(struct llp_env *env, const struct llp_packed_block *block, const void *bytes);
    llp_phase_state phase;
    llp_progress_fn *on_progress;
    void *progress_user;
    llp_note_fn *on_note;
    void *note_user;

    struct json_t *report;
    bool report_incomplete;

    llp_file_identity *inputs; /* files that were read, and so must never be replaced */
    size_t input_count;
} llp_env;

/* Returns false when memory has run out. */
bool llp_env_init(llp_env *env);
void llp_env_destroy(llp_env *env);

/* Every public call that does work starts with the first and returns through the second. */
void llp_env_enter(llp_env *env);
llp_status llp_env_leave(llp_env *env, llp_status status);

/* Readers register each file that they open; writers refuse a path that names one. */
llp_status llp_env_protect_input(llp_env *env, int descriptor);
bool llp_env_is_input(const llp_env *env, const char *path);

#endif
