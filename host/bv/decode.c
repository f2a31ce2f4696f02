/*
 * The file is decoded in waves of consecutive nodes, and each wave is packed before the next, so that only one is ever
 * held in plain arrays. Those start with the last lists of the wave before, which the first ones may copy from.
 *
 * The parts of a wave are decoded side by side. A list that copies from an earlier part, directly or not, waits for a
 * later round. The last round takes the parts in order, so it finishes whatever long chains have left, and no list is
 * decoded twice. Finding the records is serial, so the next stretch of them is located beside the first round.
 */
#include "host/bv/decode.h"

#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/core/ranks.h"
#include "host/graph/scan.h"

/* Nodes plus arcs in a part. Larger parts leave fewer lists waiting; smaller ones balance better. */
#define PART_WORK 65536U
#define PARTS_PER_THREAD 12U
/* Records between fetching a degree and reading it. */
#define LOOK_AHEAD 32U
#define DEGREES_PER_TASK 4096U

/* A list's mark is the round that decoded it. The second round finishes every chain that crosses only one boundary. */
enum { WAITING, EARLIER_WAVE, FIRST_ROUND, SECOND_ROUND, LAST_ROUND };
enum { LOCATING, PASSING, SIDE_TASKS };

/* Some consecutive records. */
typedef struct stretch {
    uint32_t first, end;
    uint64_t *positions;
} stretch;

typedef struct decoding {
    llp_env *env;
    const llp_bv_source *source;
    llp_bv_passed_fn *passed;
    void *state;
    llp_bv_locator locator;
    uint64_t wave_work;
    uint64_t stretch_nodes;
    stretch now, next;
    uint64_t passed_offsets; /* in bytes */
    bool is_next_wanted;

    uint32_t held; /* the first node in the three arrays, of which `offsets` and `marks` reach the stretch's end */
    llp_buffer offsets, targets, marks;
    llp_range wave;
    uint8_t round;
    uint32_t waiting;
    llp_lists_builder *builder;
} decoding;

static uint64_t position_of(const decoding *job, uint32_t node) {
    return job->now.positions[node - job->now.first];
}

static llp_range held_lists(const decoding *job) {
    return (llp_range){job->held, job->now.end, job->offsets.items, job->targets.items};
}

static llp_status locate_next(decoding *job) {
    job->next.first = job->locator.node;
    job->next.end =
        job->next.first + (uint32_t)LLP_MIN(job->stretch_nodes, job->source->header.nodes - job->next.first);
    return llp_bv_locate_next(&job->locator, job->next.end - job->next.first, job->next.positions);
}

static llp_status run_side_task(void *state, uint64_t task, uint32_t worker) {
    (void)worker;
    decoding *job = state;
    if (task == PASSING && job->passed)
        job->passed(job->state, position_of(job, job->now.first) / 8, job->passed_offsets);
    return task == LOCATING && job->now.end < job->source->header.nodes ? locate_next(job) : LLP_OK;
}

static llp_status read_degrees(void *state, uint64_t begin, uint64_t end, uint32_t worker) {
    (void)worker;
    const decoding *job = state;
    const uint64_t *positions = job->now.positions;
    uint64_t *degrees = (uint64_t *)job->offsets.items + (job->now.first - job->held) + 1;
    for (uint64_t i = begin; i < end; i++) {
        __builtin_prefetch(job->source->stream.bytes + positions[LLP_MIN(i + LOOK_AHEAD, end)] / 8);
        llp_bv_head head;
        const llp_bv_fault fault =
            job->source->read.head(job->source, job->now.first + (uint32_t)i, positions[i], &head);
        if (fault)
            return llp_bv_fail_record(job->env, head.node, fault);
        degrees[i] = head.degree;
    }
    return LLP_OK;
}

static llp_status lay_out_stretch(decoding *job) {
    const uint64_t before = job->now.first - job->held, count = job->now.end - job->now.first;
    LLP_TRY(llp_buffer_reserve(job->env, &job->offsets, before + count + 1, sizeof(uint64_t)));
    LLP_TRY(llp_buffer_reserve(job->env, &job->marks, before + count, 1));
    LLP_TRY(llp_parallel_ranges(job->env, count, DEGREES_PER_TASK, read_degrees, job));
    uint64_t *offsets = job->offsets.items, total = before ? offsets[before] : (offsets[0] = 0);
    for (uint64_t i = before + 1; i <= before + count; i++)
        offsets[i] = total += offsets[i];
    memset((uint8_t *)job->marks.items + before, WAITING, count);
    return LLP_OK;
}

static bool is_ready(const decoding *job, uint32_t copied, uint32_t part_first) {
    if (copied < job->held)
        return false;
    const uint8_t round = __atomic_load_n((const uint8_t *)job->marks.items + (copied - job->held), __ATOMIC_RELAXED);
    return round != WAITING && (copied >= part_first || round < job->round || job->round == LAST_ROUND);
}

static uint32_t next_waiting(const decoding *job, uint32_t node, uint32_t end) {
    if (job->round == FIRST_ROUND)
        return node;
    const uint8_t *marks = job->marks.items, *found = memchr(marks + (node - job->held), WAITING, end - node);
    return found ? job->held + (uint32_t)(found - marks) : end;
}

static llp_range part_of(const decoding *job, uint64_t part) {
    return llp_subrange(&job->wave, llp_range_node_at_work(&job->wave, part * PART_WORK),
                        llp_range_node_at_work(&job->wave, (part + 1) * PART_WORK));
}

static llp_status decode_part(decoding *job, llp_range part) {
    const llp_bv_source *source = job->source;
    const llp_range lists = held_lists(job);
    uint32_t waiting = 0;
    for (uint32_t node = part.first; (node = next_waiting(job, node, part.end)) < part.end; node++) {
        llp_bv_head head;
        llp_bv_fault fault = source->read.head(source, node, position_of(job, node), &head);
        const uint32_t copied = node - head.reference;
        /* The head was sound before, but another process can change a mapped file. */
        if (!fault && head.degree != llp_range_degree(&lists, node))
            fault = LLP_BV_MISPLACED;
        if (!fault && head.reference && !is_ready(job, copied, part.first)) {
            waiting++;
            continue;
        }
        /* In the first round, the rest of the part is still free. */
        const bool roomy = job->round == FIRST_ROUND &&
                           llp_range_offset(&lists, node + 1) + LLP_BV_ROOM <= llp_range_offset(&lists, part.end);
        if (!fault)
            fault = (roomy ? source->read.roomy_body : source->read.body)(
                source, &head, llp_range_list(&lists, copied), llp_range_degree(&lists, copied),
                (uint32_t *)job->targets.items + llp_range_offset(&lists, node));
        if (fault || head.position != position_of(job, node + 1))
            return llp_bv_fail_record(job->env, node, fault ? fault : LLP_BV_MISPLACED);
        __atomic_store_n((uint8_t *)job->marks.items + (node - job->held), job->round, __ATOMIC_RELAXED);
    }
    __atomic_fetch_add(&job->waiting, waiting, __ATOMIC_RELAXED);
    return LLP_OK;
}

static llp_status run_round_task(void *state, uint64_t task, uint32_t worker) {
    decoding *job = state;
    if (task >= SIDE_TASKS)
        return decode_part(job, part_of(job, task - SIDE_TASKS));
    return job->is_next_wanted ? run_side_task(job, task, worker) : LLP_OK;
}

static llp_status pack_part(void *state, uint64_t task, uint32_t worker) {
    const decoding *job = state;
    const llp_range part = part_of(job, task);
    for (uint32_t node = part.first; node < part.end; node++)
        LLP_TRY(llp_add_list(job->builder, worker,
                             &(llp_plain_list){node, llp_range_degree(&part, node), llp_range_list(&part, node)}));
    LLP_TRY(llp_end_stretch(job->builder, worker));
    return llp_advance(job->env, llp_range_arcs(&part) * llp_rank_count(job->env));
}

/* Drops the lists that no later one can copy from, unless moving the others would take longer than decoding them. */
static void slide_on(decoding *job) {
    uint8_t *marks = job->marks.items;
    uint64_t *offsets = job->offsets.items;
    const uint32_t decoded = job->wave.end - job->held, kept = LLP_MIN(decoded, job->source->header.window);
    for (uint32_t i = decoded - LLP_MIN(kept, job->wave.end - job->wave.first); i < decoded; i++)
        marks[i] = marks[i] == WAITING ? WAITING : EARLIER_WAVE;
    const uint32_t dropped = decoded - kept, left = job->now.end - job->held - dropped;
    const uint64_t dropped_arcs = offsets[dropped];
    if (dropped_arcs + dropped < offsets[decoded] - dropped_arcs + kept)
        return;
    uint32_t *targets = job->targets.items;
    memmove(targets, targets + dropped_arcs, (offsets[decoded] - dropped_arcs) * sizeof *targets);
    memmove(marks, marks + dropped, left);
    for (uint64_t i = 0; i <= left; i++)
        offsets[i] = offsets[i + dropped] - dropped_arcs;
    job->held += dropped;
}

static llp_status decode_wave(decoding *job, uint32_t first, bool is_own) {
    llp_env *env = job->env;
    llp_range lists = held_lists(job);
    const llp_range rest = llp_subrange(&lists, first, lists.end);
    const uint32_t end = llp_range_node_at_work(&rest, 2 * job->wave_work);
    LLP_TRY(llp_buffer_reserve(env, &job->targets, llp_range_offset(&lists, end), sizeof(uint32_t)));
    lists = held_lists(job);
    job->wave = llp_subrange(&lists, first, end);
    const uint64_t parts = llp_divide_up(llp_range_work(&job->wave), PART_WORK);
    job->waiting = 1;
    for (job->round = FIRST_ROUND; job->waiting && job->round < LAST_ROUND; job->round++) {
        job->waiting = 0;
        LLP_TRY(llp_parallel_for(env, SIDE_TASKS + parts, run_round_task, job));
        job->is_next_wanted = false;
    }
    if (job->waiting)
        LLP_TRY(decode_part(job, job->wave));
    if (is_own)
        LLP_TRY(llp_parallel_for_limited(env, llp_workers_with(env, LLP_MIB / 4), parts, pack_part, job));
    slide_on(job);
    return LLP_OK;
}

/* A stretch belongs to the rank in whose share of the file it starts. */
static uint32_t rank_at(const decoding *job, uint64_t position) {
    return (uint32_t)(position / (job->source->stream.bits / llp_rank_count(job->env) + 1));
}

static bool lacks_window(const decoding *job) {
    const uint32_t window = LLP_MIN(job->now.first, job->source->header.window), held = job->now.first - job->held;
    return held < window || (window && memchr((const uint8_t *)job->marks.items + (held - window), WAITING, window));
}

/*
 * A rank leads up to its share by decoding the stretch before it, without the lists that copy from further back. If
 * chains are so long that this leaves its window incomplete, *lacks_lead is set, and it must decode all that is before.
 */
static llp_status decode_share(decoding *job, bool from_start, bool *lacks_lead) {
    const uint32_t me = llp_rank(job->env), nodes = job->source->header.nodes;
    job->held = 0;
    LLP_TRY(locate_next(job));
    for (job->now.end = 0; job->now.end < nodes;) {
        const stretch done = job->now;
        job->now = job->next;
        job->next = done;
        job->passed_offsets = job->locator.offsets_position / 8;
        const uint32_t owner = rank_at(job, position_of(job, job->now.first));
        if (owner > me || (owner == me && (*lacks_lead = lacks_window(job))))
            return LLP_OK;
        if (owner < me && !from_start && rank_at(job, position_of(job, job->now.end)) < me) {
            job->held = job->now.end;
            LLP_TRY(llp_parallel_for(job->env, SIDE_TASKS, run_side_task, job));
            continue;
        }
        job->is_next_wanted = true;
        LLP_TRY(lay_out_stretch(job));
        for (uint32_t first = job->now.first; first < job->now.end; first = job->wave.end)
            LLP_TRY(decode_wave(job, first, owner == me));
    }
    return LLP_OK;
}

static llp_status decode(decoding *job, const uint8_t *offsets, uint64_t offsets_size, llp_lists *lists) {
    llp_env *env = job->env;
    const llp_bv_header *header = &job->source->header;
    LLP_TRY(llp_bv_locator_open(env, job->source, offsets, offsets_size, &job->locator));
    job->wave_work = LLP_MIN((uint64_t)PART_WORK * PARTS_PER_THREAD * env->threads, llp_buffer_room(env) / 16 + 1);
    job->stretch_nodes = job->wave_work / (header->arcs / (header->nodes + UINT64_C(1)) + 4) + 1;
    LLP_TRY(llp_ranks_agree(env, &job->stretch_nodes));
    job->stretch_nodes = LLP_MIN(job->stretch_nodes, header->nodes);
    if (!(job->now.positions = llp_alloc(env, job->stretch_nodes + 1, sizeof(uint64_t))) ||
        !(job->next.positions = llp_alloc(env, job->stretch_nodes + 1, sizeof(uint64_t))))
        return LLP_ERROR_MEMORY;
    LLP_TRY(llp_lists_builder_new(env, &job->builder));
    bool lacks_lead = false;
    LLP_TRY(decode_share(job, false, &lacks_lead));
    if (lacks_lead) {
        llp_bv_locator_close(&job->locator);
        LLP_TRY(llp_bv_locator_open(env, job->source, offsets, offsets_size, &job->locator));
        LLP_TRY(decode_share(job, true, &lacks_lead));
    }
    LLP_TRY(llp_lists_builder_finish(job->builder, header->nodes, lists));
    return llp_bv_check_arcs(env, job->source, lists->arcs);
}

llp_status llp_bv_decode(llp_env *env, const llp_bv_source *source, const uint8_t *offsets, uint64_t offsets_size,
                         llp_bv_passed_fn *passed, void *state, llp_lists *lists) {
    *lists = (llp_lists){0};
    decoding job = {.env = env, .source = source, .passed = passed, .state = state};
    const llp_status status = decode(&job, offsets, offsets_size, lists);
    llp_bv_locator_close(&job.locator);
    llp_free(job.now.positions);
    llp_free(job.next.positions);
    llp_buffer_free(&job.offsets);
    llp_buffer_free(&job.targets);
    llp_buffer_free(&job.marks);
    llp_lists_builder_free(job.builder);
    if (status != LLP_OK)
        llp_lists_free(lists);
    return status;
}
