/*
 * A beam search for the references of one segment. Greedy choices use up the chain limit on small savings and then
 * have none left for large ones. The search carries the best few ways to spend it from node to node; see beam.h.
 */
#include "host/bv/references.h"

#include "host/bv/beam.h"
#include "host/bv/instructions.h"
#include "host/core/memory.h"

/* The cheapest states that always stay. On web graphs, 16 would save 0.5% more in twice the time. */
#define BEAM_WIDTH 6
/* A slack and its guard bit must fit a word. A longer limit denies too few choices to matter. */
#define LONGEST_LIMIT ((UINT32_C(1) << 30) - 1)

/* What later nodes could want of a node. Slack beyond that is dropped, which merges states. */
typedef struct demand {
    int32_t slack;
    uint32_t last_user; /* its place in the segment, plus 1 */
} demand;

typedef struct search {
    llp_beam beam, next;
    llp_beam_column verdicts, promises;
    uint64_t orders[1 << LLP_BEAM_LANES];
    const llp_bv_segment *segment;
    uint32_t nodes, reach;
    llp_beam_layout layout;
    llp_beam_slot *slots;  /* a ring of `reach` slots, twice over so that no index wraps */
    demand *demands;       /* from `reach` nodes before the segment */
    int32_t *lasting;      /* for each word, the slots that outlive this step */
    int32_t *trail;        /* each step's moves: the place in the node's row << 8 | the state before */
    uint32_t *trail_start; /* for each node, and the end; a node without a choice leaves no moves */
} search;

/* The next segment counts on the greedy depths of this one's last nodes. */
static int32_t slack_owed(const search *job, uint32_t place) {
    const llp_bv_segment *segment = job->segment;
    if (segment->is_last || place + job->reach < job->nodes)
        return 0;
    return (int32_t)(segment->max_depth - segment->greedy_depths[job->reach + place]);
}

static void find_demands(const search *job) {
    const int32_t limit = (int32_t)job->segment->max_depth;
    for (uint32_t place = job->nodes; place-- > 0;) {
        demand *own = &job->demands[job->reach + place];
        own->slack = LLP_MAX(own->slack, slack_owed(job, place));
        const int32_t wanted = LLP_MIN(own->slack + 1, limit);
        const llp_bv_choice *choice = llp_bv_row(job->segment->prices, job->segment->begin + place);
        for (; llp_bv_choice_reference(*choice); choice++) {
            demand *copied = own - llp_bv_choice_reference(*choice);
            copied->slack = LLP_MAX(copied->slack, wanted);
            copied->last_user = LLP_MAX(copied->last_user, place + 1);
        }
    }
}

static void start_beam(search *job, uint32_t field_bits) {
    const uint32_t per_word = 31 / field_bits;
    for (uint32_t field = 0; field < per_word; field++)
        job->layout.guards |= (job->layout.field_mask + 1) << (field * field_bits);
    for (uint32_t set = 1; set < LLP_COUNT(job->orders); set++)
        job->orders[set] = job->orders[set & (set - 1)] << 8 | (uint64_t)__builtin_ctz(set);
    job->layout.orders = job->orders;
    job->beam.count = 1;
    for (uint32_t before = 0; before < job->reach; before++) {
        const llp_beam_slot slot = {before / per_word, before % per_word * field_bits};
        job->slots[before] = job->slots[job->reach + before] = slot;
        const int32_t slack = (int32_t)(job->segment->max_depth - job->segment->greedy_depths[before]);
        job->beam.slacks[slot.word][0] |= LLP_MIN(slack, job->demands[before].slack) << slot.shift;
    }
}

/* One node's turn. `own` is its slot, and own - r that of the node r before it. */
typedef struct step {
    const llp_bv_choice *row;
    const llp_beam_slot *own;
    const demand *demand;
    uint32_t place;
    llp_beam_layout layout;
} step;

/* Returns the number of references in the row. */
LLP_BV_INLINE uint32_t find_lasting_slots(search *job, step at) {
    for (uint32_t word = 0; word < at.layout.words; word++)
        job->lasting[word] = -1;
    uint32_t count = 0;
    for (uint32_t reference; (reference = llp_bv_choice_reference(at.row[count])); count++) {
        const llp_beam_slot slot = *(at.own - reference);
        const int32_t expires = -((at.demand - reference)->last_user == at.place + 1);
        job->lasting[at.layout.words > 1 ? slot.word : 0] &= ~(expires & (at.layout.field_mask << slot.shift));
    }
    return count;
}

LLP_BV_INLINE llp_beam_lanes *slack_word(const llp_beam *beam, step at, llp_beam_slot slot, uint32_t first) {
    return llp_beam_at(beam->slacks[at.layout.words > 1 ? slot.word : 0], first);
}

/* Adds the states that a set of lanes reach by one choice. */
LLP_BV_INLINE uint32_t add_moves(search *job, step at, uint32_t first, uint32_t index, const llp_beam_lanes *slack,
                                 uint32_t set, uint32_t count) {
    llp_beam *beam = &job->beam, *next = &job->next;
    const uint64_t extra = llp_bv_choice_bits(at.row[index]) - llp_bv_choice_bits(at.row[0]);
    const llp_beam_lanes keys =
        *llp_beam_at(beam->keys, first) + ((int32_t)LLP_MIN(extra, LLP_BEAM_MOST_BITS) << LLP_BEAM_KEY_SHIFT);
    const llp_beam_lanes moves = LLP_LANE_NUMBERS + (int32_t)(index << 8 | first);
    llp_pack_lanes(at.layout, &keys, set, next->keys + count);
    llp_pack_lanes(at.layout, &moves, set, next->moves + count);
    for (uint32_t word = 0; word < at.layout.words; word++) {
        llp_beam_lanes slacks = *llp_beam_at(beam->slacks[word], first) & job->lasting[word];
        if (at.layout.words == 1 || word == at.own->word)
            slacks |= (*slack & (at.demand->last_user ? at.layout.field_mask : 0)) << at.own->shift;
        llp_pack_lanes(at.layout, &slacks, set, next->slacks[word] + count);
    }
    return count + (uint32_t)__builtin_popcount(set);
}

/* From each state, every choice that leaves the node more slack than all cheaper choices do. */
LLP_BV_INLINE void expand(search *job, step at) {
    const uint32_t references = find_lasting_slots(job, at), states = job->beam.count;
    const llp_beam_lanes wanted = (llp_beam_lanes){0} + at.demand->slack;
    uint32_t count = 0;
    for (uint32_t first = 0; first < states; first += LLP_BEAM_LANES) {
        const uint32_t in_use = llp_lanes_in_use(states - first);
        llp_beam_lanes reached = (llp_beam_lanes){0} + (slack_owed(job, at.place) - 1);
        /* Room is kept for every state to copy nothing, which is always allowed. */
        for (uint32_t index = 0; index < references && count + LLP_BEAM_LANES + states <= LLP_BEAM_MOST_MOVES;
             index++) {
            const llp_beam_slot slot = *(at.own - llp_bv_choice_reference(at.row[index]));
            const llp_beam_lanes excess =
                ((*slack_word(&job->beam, at, slot, first) >> slot.shift) & at.layout.field_mask) - 1 - wanted;
            const llp_beam_lanes slack = wanted + (excess & excess >> 31), shortfall = reached - slack;
            count = add_moves(job, at, first, index, &slack, llp_negative_lanes(at.layout, &shortfall) & in_use, count);
            reached -= shortfall & shortfall >> 31;
        }
        const llp_beam_lanes shortfall = reached - wanted;
        count =
            add_moves(job, at, first, references, &wanted, llp_negative_lanes(at.layout, &shortfall) & in_use, count);
    }
    for (uint32_t first = 0; first < count; first += LLP_BEAM_LANES)
        *llp_beam_at(job->next.keys, first) =
            (*llp_beam_at(job->next.keys, first) & ~0xFF) | (LLP_LANE_NUMBERS + (int32_t)first);
    job->next.count = count;
}

/* A state's promise is its greatest slack, and then how recent the node with that slack is. */
LLP_BV_INLINE void find_promises(search *job, step at) {
    for (uint32_t first = 0; first < job->beam.count; first += LLP_BEAM_LANES) {
        llp_beam_lanes best = {0};
        for (uint32_t age = 0; age < job->reach; age++) {
            const llp_beam_slot slot = *(at.own - age);
            const llp_beam_lanes word = *slack_word(&job->beam, at, slot, first);
            const llp_beam_lanes promise =
                ((word >> slot.shift) & (at.layout.field_mask & 0x3FFF)) << 16 | (int32_t)(0xFFFF - age);
            const llp_beam_lanes lead = best - promise;
            best -= lead & (lead >> 31);
        }
        *llp_beam_at(job->promises, first) = best;
    }
}

LLP_BV_INLINE void prune(search *job, step at) {
    llp_beam *beam = &job->beam;
    llp_beam_find_dominated(&job->next, at.layout, job->verdicts);
    llp_beam_keep(&job->next, job->verdicts, at.layout, beam);
    if (beam->count > BEAM_WIDTH) {
        find_promises(job, at);
        llp_beam_find_unpromising(beam, job->promises, BEAM_WIDTH, job->verdicts);
        llp_beam_keep(beam, job->verdicts, at.layout, beam);
        beam->count = LLP_MIN(beam->count, LLP_BEAM_MOST_STATES);
    }
}

/* Also counts the bits from the first state again, so that keys never overflow. */
LLP_BV_INLINE uint32_t record_moves(llp_beam *beam, int32_t *trail) {
    const uint32_t count = beam->count;
    const int32_t base = beam->keys[0] & ~0xFF;
    for (uint32_t first = 0; first < count; first += LLP_BEAM_LANES) {
        memcpy(trail + first, beam->moves + first, sizeof(llp_beam_lanes));
        llp_beam_lanes keys = *llp_beam_at(beam->keys, first) - base;
        const llp_beam_lanes over = (LLP_BEAM_MOST_BITS << LLP_BEAM_KEY_SHIFT) - keys,
                             under = keys + (LLP_BEAM_MOST_BITS << LLP_BEAM_KEY_SHIFT);
        *llp_beam_at(beam->keys, first) = keys + (over & over >> 31) - (under & under >> 31);
    }
    return count;
}

LLP_BV_INLINE void run_steps(search *job, uint32_t words, bool wide) {
    step at = {.own = job->slots + job->reach, .layout = job->layout};
    at.layout.words = words;
    at.layout.wide = wide;
    uint32_t moves = 0;
    for (at.place = 0; at.place < job->nodes; at.place++) {
        at.row = llp_bv_row(job->segment->prices, job->segment->begin + at.place);
        at.demand = &job->demands[job->reach + at.place];
        if (llp_bv_choice_reference(at.row[0])) {
            expand(job, at);
            prune(job, at);
            moves += record_moves(&job->beam, job->trail + moves);
        } else if (at.demand->last_user) {
            for (uint32_t state = 0; state < job->beam.count; state++)
                job->beam.slacks[at.own->word][state] |= at.demand->slack << at.own->shift;
        }
        job->trail_start[at.place + 1] = moves;
        at.own = at.own + 1 == job->slots + 2 * job->reach ? job->slots + job->reach : at.own + 1;
    }
}

LLP_BV_INLINE void run(search *job, bool wide) {
    if (job->layout.words == 1)
        run_steps(job, 1, wide);
    else
        run_steps(job, job->layout.words, wide);
}

static LLP_BV_WIDE void run_wide(search *job) {
    run(job, true);
}

/* Follows the moves back from the one state that is left once every slot has expired. Returns the bits saved. */
static int64_t trace_back(const search *job, llp_bv_choice *choices, bool apply) {
    int64_t saved = 0;
    uint32_t state = 0;
    for (uint32_t place = job->nodes; place-- > 0;) {
        if (job->trail_start[place] == job->trail_start[place + 1])
            continue;
        const uint32_t move = (uint32_t)job->trail[job->trail_start[place] + state];
        const llp_bv_choice choice = llp_bv_row(job->segment->prices, job->segment->begin + place)[move >> 8];
        saved += (int64_t)llp_bv_choice_bits(choices[place]) - (int64_t)llp_bv_choice_bits(choice);
        if (apply)
            choices[place] = choice;
        state = move & 0xFF;
    }
    return saved;
}

llp_status llp_bv_search(llp_env *env, const llp_bv_segment *segment, llp_bv_choice *choices) {
    if (segment->max_depth > LONGEST_LIMIT)
        return LLP_OK;
    const uint32_t nodes = segment->end - segment->begin, reach = segment->prices->reach;
    const uint32_t field_bits = llp_floor_log2(segment->max_depth) + 2;
    const uint32_t words = (reach - 1) / (31 / field_bits) + 1;
    search job = {.segment = segment, .nodes = nodes, .reach = reach};
    job.layout = (llp_beam_layout){.words = words, .field_mask = (INT32_C(1) << (field_bits - 1)) - 1};
    job.beam.slacks = llp_alloc_zeroed(env, 2 * words, sizeof *job.beam.slacks);
    job.slots = llp_alloc(env, 2 * reach, sizeof *job.slots);
    job.demands = llp_alloc_zeroed(env, reach + nodes, sizeof *job.demands);
    job.lasting = llp_alloc(env, words, sizeof *job.lasting);
    job.trail = llp_alloc(env, nodes, LLP_BEAM_MOST_STATES * sizeof *job.trail);
    job.trail_start = llp_alloc_zeroed(env, nodes + 1, sizeof *job.trail_start);
    const bool allocated = job.beam.slacks && job.slots && job.demands && job.lasting && job.trail && job.trail_start;
    if (allocated) {
        job.next.slacks = job.beam.slacks + words;
        find_demands(&job);
        start_beam(&job, field_bits);
        if (segment->wide)
            run_wide(&job);
        else
            run(&job, false);
        if (trace_back(&job, choices, false) > 0)
            trace_back(&job, choices, true);
    }
    llp_free(job.beam.slacks);
    llp_free(job.slots);
    llp_free(job.demands);
    llp_free(job.lasting);
    llp_free(job.trail);
    llp_free(job.trail_start);
    return allocated ? LLP_OK : LLP_ERROR_MEMORY;
}
