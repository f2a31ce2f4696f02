#include "host/core/thread_pool.h"

#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/resource.h>

/* Stacks may take one part in this many of what is scarce: the job needs the memory more than the threads. */
#define STACK_SHARE 8U

/* Loops often follow each other within microseconds, so a waiting thread spins, then yields, and only then sleeps. */
#define SPINS 512U
#define YIELDS 256U

/* A number that threads can wait on. */
typedef struct beacon {
    uint64_t value;
    pthread_mutex_t lock;
    pthread_cond_t changed;
} beacon;

typedef struct helper {
    struct pool *pool;
    struct helper *next;
    pthread_t thread;
    uint32_t number;
    uint64_t last_call;
} helper;

typedef struct pool {
    /* The job's serial number, with its thread count in the low half. A count of 0 ends the helpers. */
    beacon call;
    /* The latest call that every helper has finished. */
    beacon finished;
    llp_thread_fn *job;
    void *state;
    uint32_t helpers_at_work;
    uint32_t threads; /* the helpers and their owner */
    helper *helpers;
} pool;

static pthread_once_t set_up_once = PTHREAD_ONCE_INIT;
static pthread_key_t own_pool;
static bool is_set_up;
static _Thread_local bool inside_job;

uint64_t llp_thread_stack_bytes(void) {
    pthread_attr_t attributes;
    size_t bytes = 0;
    if (pthread_attr_init(&attributes) == 0) {
        pthread_attr_getstacksize(&attributes, &bytes);
        pthread_attr_destroy(&attributes);
    }
    return bytes;
}

uint32_t llp_threads_within_limits(uint32_t wanted) {
    struct rlimit data = {RLIM_INFINITY, RLIM_INFINITY};
    struct rlimit space = data;
    getrlimit(RLIMIT_DATA, &data);
    getrlimit(RLIMIT_AS, &space);
    const uint64_t limit = data.rlim_cur < space.rlim_cur ? data.rlim_cur : space.rlim_cur;
    const uint64_t most = 1 + limit / STACK_SHARE / (llp_thread_stack_bytes() + 1);
    return most < wanted ? (uint32_t)most : wanted;
}

static void relax(void) {
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("yield");
#endif
}

static void announce(beacon *signal, uint64_t value) {
    pthread_mutex_lock(&signal->lock);
    __atomic_store_n(&signal->value, value, __ATOMIC_RELEASE);
    pthread_mutex_unlock(&signal->lock);
    pthread_cond_broadcast(&signal->changed);
}

static uint64_t await_change(beacon *signal, uint64_t old) {
    uint64_t value = old;
    for (uint32_t tries = 0; tries < SPINS + YIELDS; tries++) {
        if ((value = __atomic_load_n(&signal->value, __ATOMIC_ACQUIRE)) != old)
            return value;
        if (tries < SPINS)
            relax();
        else
            sched_yield();
    }
    pthread_mutex_lock(&signal->lock);
    while ((value = __atomic_load_n(&signal->value, __ATOMIC_ACQUIRE)) == old)
        pthread_cond_wait(&signal->changed, &signal->lock);
    pthread_mutex_unlock(&signal->lock);
    return value;
}

static void call_helpers(pool *team, uint32_t threads) {
    announce(&team->call, ((team->call.value >> 32) + 1) << 32 | threads);
}

static void *help(void *argument) {
    helper *self = argument;
    pool *team = self->pool;
    inside_job = true;
    for (;;) {
        self->last_call = await_change(&team->call, self->last_call);
        const uint32_t threads = (uint32_t)self->last_call;
        if (threads == 0)
            return NULL;
        if (self->number >= threads)
            continue;
        team->job(team->state, self->number);
        if (__atomic_sub_fetch(&team->helpers_at_work, 1, __ATOMIC_ACQ_REL) == 0)
            announce(&team->finished, self->last_call);
    }
}

static bool add_helper(pool *team) {
    helper *added = malloc(sizeof *added);
    if (!added)
        return false;
    *added = (helper){.pool = team, .next = team->helpers, .number = team->threads, .last_call = team->call.value};
    if (pthread_create(&added->thread, NULL, help, added) != 0) {
        free(added);
        return false;
    }
    team->helpers = added;
    team->threads++;
    return true;
}

static void free_pool(pool *team) {
    while (team->helpers) {
        helper *first = team->helpers;
        team->helpers = first->next;
        free(first);
    }
    free(team);
}

static void end_pool(void *argument) {
    pool *team = argument;
    call_helpers(team, 0);
    for (const helper *each = team->helpers; each; each = each->next)
        pthread_join(each->thread, NULL);
    free_pool(team);
}

/* Only the thread that forked lives on in the child, so its helpers are gone. */
static void forget_pool(void) {
    pool *team = pthread_getspecific(own_pool);
    pthread_setspecific(own_pool, NULL);
    if (team)
        free_pool(team);
}

static void set_up(void) {
    is_set_up = pthread_key_create(&own_pool, end_pool) == 0 && pthread_atfork(NULL, NULL, forget_pool) == 0;
}

/* The calling thread's pool, or NULL if it cannot have one. */
static pool *find_pool(void) {
    pthread_once(&set_up_once, set_up);
    if (!is_set_up)
        return NULL;
    pool *team = pthread_getspecific(own_pool);
    if (team || !(team = malloc(sizeof *team)))
        return team;
    *team = (pool){.call = {0, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER},
                   .finished = {0, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER},
                   .threads = 1};
    if (pthread_setspecific(own_pool, team) == 0)
        return team;
    free(team);
    return NULL;
}

uint32_t llp_pool_reserve(uint32_t wanted) {
    pool *team = wanted > 1 && !inside_job ? find_pool() : NULL;
    if (!team)
        return 1;
    while (team->threads < wanted)
        if (!add_helper(team))
            return team->threads;
    return wanted;
}

void llp_pool_run(uint32_t threads, llp_thread_fn *job, void *state) {
    pool *team = threads > 1 ? pthread_getspecific(own_pool) : NULL;
    uint64_t finished_before = 0;
    if (team) {
        finished_before = __atomic_load_n(&team->finished.value, __ATOMIC_RELAXED);
        team->job = job;
        team->state = state;
        team->helpers_at_work = threads - 1;
        call_helpers(team, threads);
    }
    const bool was_inside = inside_job;
    inside_job = true;
    job(state, 0);
    inside_job = was_inside;
    if (team)
        await_change(&team->finished, finished_before);
}

bool llp_pool_is_running(void) {
    return inside_job;
}
