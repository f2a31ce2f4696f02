#include "kernels/cpu/team.h"

#include "kernels/cpu/lane_state.h"
#include "kernels/cpu/scalar.h"

/* Visits are sorted by degree up to here, which makes the kernels' loops predictable. */
#define DEGREE_CLASSES 32U

/* Few enough to share out a batch evenly, enough to pay for taking them. */
#define VISITS_PER_TAKE 16U

#define MOVES_AHEAD 16

/* The arcs scanned for each node between pauses, which keeps saving to a few percent of the time. */
#define ARCS_PER_SAVED_NODE 16U

static void *carve(char *bytes, size_t *used, size_t count, size_t size) {
    char *start = bytes ? bytes + *used : NULL;
    *used += (count * size + 63) / 64 * 64;
    return start;
}

static size_t lay_out(llp_member *member, uint32_t window, uint32_t max_degree, char *bytes) {
    const uint32_t degree = max_degree < LLP_TABLE_DEGREE ? max_degree : LLP_TABLE_DEGREE;
    const size_t batch = window / LLP_BATCHES;
    llp_scratch *scratch = &member->scratch;
    size_t used = 0;
    *member = (llp_member){0};
    member->visits = carve(bytes, &used, batch, sizeof(llp_visit));
    member->unsorted_visits = carve(bytes, &used, batch, sizeof(llp_visit));
    scratch->moves = carve(bytes, &used, batch * LLP_LANES, sizeof(llp_move));
    scratch->table = carve(bytes, &used, llp_table_slots(degree), sizeof(llp_count_slot));
    scratch->used_slots = carve(bytes, &used, degree + 1, sizeof(uint32_t));
    scratch->sieve = carve(bytes, &used, llp_table_slots(degree), sizeof(uint16_t));
    scratch->others = carve(bytes, &used, degree + 2, sizeof(uint32_t));
    scratch->rows = carve(bytes, &used, degree + 4, LLP_LANES * sizeof(uint32_t));
    return used;
}

size_t llp_member_bytes(uint32_t window, uint32_t max_degree) {
    llp_member member;
    return lay_out(&member, window, max_degree, NULL);
}

void llp_member_init(llp_member *member, uint32_t window, uint32_t max_degree, char *bytes) {
    lay_out(member, window, max_degree, bytes);
}

/* The first group of a member's share of the nodes first ... end-1, which is cut by nodes plus arcs. */
static uint32_t share_start(const llp_team *team, uint32_t first, uint32_t end, uint32_t member) {
    const uint64_t *offsets = team->lanes.graph.offsets;
    const uint64_t work = (offsets[end] - offsets[first] + (end - first)) * member / team->size;
    uint32_t low = first / LLP_BATCHES;
    uint32_t high = (end - 1) / LLP_BATCHES + 1;
    while (low < high) {
        const uint32_t middle = low + (high - low) / 2;
        const uint32_t node = middle * LLP_BATCHES;
        if (offsets[node] - offsets[first] + (node - first) < work)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static uint32_t degree_class(uint32_t degree) {
    return degree < DEGREE_CLASSES ? DEGREE_CLASSES - degree : 0;
}

/* Takes the batch's awake nodes from these groups, the largest first. */
static void collect_visits(const llp_team *team, llp_member *member, uint32_t first_group, uint32_t end_group,
                           uint32_t batch) {
    const llp_round round = team->round;
    const llp_apm_graph graph = team->lanes.graph;
    llp_lane_set *awake = team->lanes.awake;
    llp_visit *found = member->unsorted_visits;
    const llp_lane_set always = round.visits_all ? round.running : 0;
    uint32_t candidates = 0;
    for (uint32_t group = first_group; group < end_group; group++) {
        const uint32_t node = llp_rule_batch_node(round.batch_salt, group, batch);
        if (node >= graph.nodes)
            continue;
        found[candidates].node = node;
        found[candidates++].lanes = (awake[node] & round.running) | always;
        awake[node] &= (llp_lane_set)~round.running;
    }
    uint32_t count = 0;
    for (uint32_t i = 0; i < candidates; i++) {
        const uint32_t node = found[i].node;
        const llp_lane_set lanes = found[i].lanes;
        found[count].node = node;
        found[count].lanes = lanes;
        count += lanes != 0;
    }
    uint32_t starts[DEGREE_CLASSES + 2] = {0};
    for (uint32_t i = 0; i < count; i++) {
        found[i].first_arc = graph.offsets[found[i].node];
        found[i].degree = (uint32_t)(graph.offsets[found[i].node + 1] - found[i].first_arc);
    }
    for (uint32_t i = 0; i < count; i++)
        starts[degree_class(found[i].degree) + 1]++;
    for (uint32_t i = 1; i <= DEGREE_CLASSES; i++)
        starts[i] += starts[i - 1];
    member->visit_count = starts[degree_class(0)];
    member->next_visit = 0;
    for (uint32_t i = 0; i < count; i++)
        member->visits[starts[degree_class(found[i].degree)]++] = found[i];
}

/* A member's own share comes first, since its cache holds that. */
static void decide_visits(llp_team *team, uint32_t me) {
    const uint32_t take = team->size == 1 ? team->members[0].visit_count : VISITS_PER_TAKE;
    for (uint32_t turn = 0; turn < team->size; turn++) {
        llp_member *owner = &team->members[(me + turn) % team->size];
        const uint32_t count = owner->visit_count;
        while (__atomic_load_n(&owner->next_visit, __ATOMIC_RELAXED) < count) {
            const uint32_t first = __atomic_fetch_add(&owner->next_visit, take, __ATOMIC_RELAXED);
            if (first < count)
                team->decide(&team->lanes, &team->round, owner->visits + first,
                             owner->visits + (count - first < take ? count : first + take), owner->visits + count,
                             &team->members[me].scratch);
        }
    }
}

static void apply_moves(const llp_lanes *shared_lanes, llp_scratch *scratch) {
    const llp_lanes lanes = *shared_lanes;
    const llp_move *end = scratch->moves + scratch->move_count;
    for (const llp_move *move = scratch->moves; move < end; move++) {
        if (end - move > 2 * MOVES_AHEAD) {
            const llp_move near = move[MOVES_AHEAD];
            __builtin_prefetch(llp_lane_labels(&lanes, move[2 * MOVES_AHEAD].node) + move[2 * MOVES_AHEAD].lane, 1);
            __builtin_prefetch(&llp_lane_volumes(&lanes, near.lane)[near.label], 1);
            __builtin_prefetch(&llp_lane_volumes(&lanes, near.lane)[llp_lane_labels(&lanes, near.node)[near.lane]], 1);
        }
        uint32_t *label = &llp_lane_labels(&lanes, move->node)[move->lane];
        uint32_t *volumes = llp_lane_volumes(&lanes, move->lane);
        const uint32_t step = lanes.runs[move->lane]->gamma.numerator != 0;
        if (!lanes.shared) {
            volumes[*label] -= step;
            volumes[move->label] += step;
        } else if (step) {
            __atomic_fetch_sub(&volumes[*label], 1, __ATOMIC_RELAXED);
            __atomic_fetch_add(&volumes[move->label], 1, __ATOMIC_RELAXED);
        }
        *label = move->label;
    }
    scratch->move_count = 0;
}

/* Only the first member calls it, while no member is deciding. */
static void poll_host(llp_team *team) {
    uint64_t scanned = 0;
    for (uint32_t member = 0; member < team->size; member++)
        for (uint32_t lane = 0; lane < team->lanes.count; lane++)
            scanned += team->members[member].scratch.scanned_arcs[lane];
    team->stopped = !team->poll(team->host, scanned - team->polled_arcs);
    team->polled_arcs = scanned;
}

static void run_window(llp_team *team, uint32_t me, uint32_t first, uint32_t end) {
    llp_member *member = &team->members[me];
    const uint32_t first_group = share_start(team, first, end, me);
    const uint32_t end_group = share_start(team, first, end, me + 1);
    for (uint32_t batch = 0; batch < LLP_BATCHES; batch++) {
        collect_visits(team, member, first_group, end_group, batch);
        llp_barrier_wait(&team->barrier);
        decide_visits(team, me);
        llp_barrier_wait(&team->barrier);
        apply_moves(&team->lanes, &member->scratch);
    }
    if (me == 0) {
        team->barriers += 2 * LLP_BATCHES + 1;
        poll_host(team);
    }
    llp_barrier_wait(&team->barrier);
}

/* The first of a member's even share of the nodes, which fills whole words of awake bits. */
static uint32_t first_node_of(const llp_team *team, uint32_t member) {
    const uint64_t nodes = team->lanes.graph.nodes;
    return (uint32_t)(member == team->size ? nodes : nodes * member / team->size / 32 * 32);
}

static void start_lanes(llp_team *team, uint32_t me) {
    const llp_lanes *lanes = &team->lanes;
    llp_load_lanes(lanes, first_node_of(team, me), first_node_of(team, me + 1));
    llp_barrier_wait(&team->barrier);
    llp_count_paused_volumes(lanes, first_node_of(team, me), first_node_of(team, me + 1));
    if (me != 0)
        return;
    team->waiting = (llp_lane_set)((1U << lanes->count) - 1);
    for (uint32_t lane = 0; lane < lanes->count; lane++) {
        llp_apm_run *run = lanes->runs[lane];
        const llp_apm_pause from = llp_paused_rounds(run) ? *run->pause : (llp_apm_pause){0};
        run->rounds = from.rounds;
        run->objective = team->members[0].scratch.gains[lane] = from.objective;
        run->scanned_arcs = team->members[0].scratch.scanned_arcs[lane] = from.scanned_arcs;
    }
}

/* The lanes share each round's batches, so one that paused later waits until the others have caught up. */
static void start_round(llp_team *team) {
    llp_apm_run *const *runs = team->lanes.runs;
    uint32_t round = UINT32_MAX;
    LLP_FOR_LANES(lane, team->round.running | team->waiting) {
        round = runs[lane]->rounds < round ? runs[lane]->rounds : round;
    }
    LLP_FOR_LANES(lane, team->waiting) {
        team->round.running |= (llp_lane_set)((runs[lane]->rounds == round) << lane);
    }
    team->waiting &= (llp_lane_set)~team->round.running;
    team->round.batch_salt = llp_rule_batch_salt(team->schedule.seed, round);
    team->round.visits_all = llp_rule_visits_all(round);
    team->round.moves_wake = llp_rule_moves_wake(round);
    for (uint32_t lane = 0; lane < team->lanes.count; lane++)
        team->round.run_salts[lane] = llp_rule_run_salt(team->schedule.seed, runs[lane]->index, round);
}

/* One member saves a lane, while those without one wait. */
static bool pause_pays(const llp_team *team, const llp_apm_run *run) {
    const uint64_t members = (team->size + team->lanes.count - 1) / team->lanes.count;
    const uint64_t saved_arcs = llp_paused_rounds(run) ? run->pause->scanned_arcs : 0;
    return run->pause && run->scanned_arcs - saved_arcs >= ARCS_PER_SAVED_NODE * members * team->lanes.graph.nodes;
}

static void end_round(llp_team *team) {
    team->saving = 0;
    LLP_FOR_LANES(lane, team->round.running) {
        llp_apm_run *run = team->lanes.runs[lane];
        const uint64_t before = run->objective;
        run->objective = run->scanned_arcs = 0;
        for (uint32_t member = 0; member < team->size; member++) {
            run->objective += team->members[member].scratch.gains[lane];
            run->scanned_arcs += team->members[member].scratch.scanned_arcs[lane];
        }
        const bool stops = llp_rule_stops(&team->schedule, run->rounds++, run->objective - before, run->objective);
        team->round.running &= (llp_lane_set) ~((uint32_t)stops << lane);
        team->saving |= (llp_lane_set)((team->save && (stops || pause_pays(team, run))) << lane);
    }
}

static void save_lanes(llp_team *team, uint32_t me) {
    const llp_lane_set pausing = team->saving & team->round.running;
    llp_store_labels(&team->lanes, team->saving, first_node_of(team, me), first_node_of(team, me + 1));
    llp_store_awake(&team->lanes, pausing, first_node_of(team, me), first_node_of(team, me + 1));
    llp_barrier_wait(&team->barrier);
    uint32_t turn = 0;
    LLP_FOR_LANES(lane, team->saving) {
        if (turn++ % team->size != me)
            continue;
        llp_apm_run *run = team->lanes.runs[lane];
        run->done = !(pausing >> lane & 1);
        if (run->pause)
            *run->pause = (llp_apm_pause){run->done ? 0 : run->rounds, run->objective, run->scanned_arcs};
        if (!team->save(team->host, run))
            __atomic_store_n(&team->stopped, true, __ATOMIC_RELAXED);
    }
    llp_barrier_wait(&team->barrier);
}

void llp_team_work(llp_team *team, uint32_t member) {
    const uint32_t nodes = team->lanes.graph.nodes;
    const uint32_t window = team->schedule.window;
    start_lanes(team, member);
    while (!team->stopped) {
        if (member == 0)
            start_round(team);
        llp_barrier_wait(&team->barrier);
        if (!team->round.running)
            return;
        for (uint64_t first = 0; first < nodes && !team->stopped; first += window)
            run_window(team, member, (uint32_t)first, (uint32_t)(nodes - first < window ? nodes : first + window));
        llp_barrier_wait(&team->barrier);
        if (team->stopped)
            return;
        if (member == 0)
            end_round(team);
        llp_barrier_wait(&team->barrier);
        if (team->saving)
            save_lanes(team, member);
    }
}
