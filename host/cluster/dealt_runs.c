#include "host/cluster/dealt_runs.h"

#include "host/cluster/gammas.h"
#include "host/core/notes.h"
#include "host/core/progress.h"
#include "host/core/ranks.h"
#include "host/graph/fetch.h"

typedef struct dealing {
    llp_env *env;
    const llp_device_options *options;
    const llp_schedule *schedule;
    llp_run_hooks hooks;
    llp_lone_apm *apm;
    llp_lists whole;
    llp_apm_run *wave[LLP_MAX_GAMMAS]; /* run i is done by rank i % ranks */
    uint32_t wave_count;
} dealing;

/* The labellings stay held, since the others have yet to get them. */
static llp_status do_own_runs(const dealing *job) {
    llp_env *env = job->env;
    const uint32_t rank = llp_rank(env), ranks = llp_rank_count(env);
    llp_apm_run own[LLP_MAX_GAMMAS];
    uint32_t count = 0;
    for (uint32_t i = rank; i < job->wave_count; i += ranks)
        own[count++] = *job->wave[i];
    if (count == 0)
        return LLP_OK;
    const llp_run_hooks hooks = {.state = job->hooks.state, .hold = job->hooks.hold, .release = job->hooks.release};
    llp_ranks *others = llp_work_alone(env);
    const llp_status status = job->apm(env, job->options, &job->whole, job->schedule, own, count, hooks);
    env->ranks = others;
    for (uint32_t i = 0; i < count; i++)
        *job->wave[rank + i * ranks] = own[i];
    return status;
}

static llp_status share_run(const dealing *job, uint32_t owner, llp_apm_run *run) {
    llp_env *env = job->env;
    const llp_run_hooks *hooks = &job->hooks;
    llp_apm_pause result = {run->rounds, run->objective, run->scanned_arcs};
    if (hooks->hold)
        LLP_TRY(hooks->hold(hooks->state, run));
    LLP_TRY(llp_ranks_broadcast(env, owner, &result, sizeof result));
    LLP_TRY(llp_ranks_broadcast(env, owner, run->labels, job->whole.nodes * sizeof *run->labels));
    *run = (llp_apm_run){run->index,    run->gamma,       run->labels,         true,
                         result.rounds, result.objective, result.scanned_arcs, run->pause};
    if (run->pause)
        run->pause->rounds = 0;
    LLP_TRY(llp_advance(env, owner == llp_rank(env) ? 0 : run->scanned_arcs));
    if (hooks->save)
        LLP_TRY(hooks->save(hooks->state, run));
    return hooks->finished ? hooks->finished(hooks->state, run, false) : LLP_OK;
}

/* A wave has as many runs as the ranks can hold at once. */
static llp_status do_waves(dealing *job, llp_apm_run *run, const llp_apm_run *end) {
    llp_env *env = job->env;
    const uint32_t ranks = llp_rank_count(env);
    while (run < end) {
        uint64_t fitting = llp_runs_that_fit(env, job->whole.nodes);
        LLP_TRY(llp_ranks_agree(env, &fitting));
        for (job->wave_count = 0; run < end && job->wave_count < LLP_MIN(fitting * ranks, LLP_MAX_GAMMAS); run++)
            if (!run->done)
                job->wave[job->wave_count++] = run;
        LLP_TRY(do_own_runs(job));
        for (uint32_t i = 0; i < job->wave_count; i++)
            LLP_TRY(share_run(job, i % ranks, job->wave[i]));
    }
    return llp_share_notes(env);
}

llp_status llp_deal_runs(llp_env *env, const llp_device_options *options, const llp_lists *graph,
                         const llp_schedule *schedule, llp_apm_run *runs, uint32_t run_count, llp_run_hooks hooks,
                         llp_lone_apm *apm) {
    dealing job = {env, options, schedule, hooks, apm};
    llp_status status = llp_fetch_all_blocks(env, graph, &job.whole);
    if (status == LLP_OK)
        status = do_waves(&job, runs, runs + run_count);
    llp_lists_free(&job.whole);
    return status;
}
