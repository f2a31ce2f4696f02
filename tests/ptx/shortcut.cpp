#include "tests/ptx/shortcut.hpp"

#include <cstring>
#include <utility>

using namespace llp_cuda;

template <typename T> T *Shortcut::on_host(T *address) const {
    const auto number = reinterpret_cast<uintptr_t>(address);
    ptx::Region *region = memory_->region_of(number);
    return region ? reinterpret_cast<T *>(region->write(ptx::GlobalMemory::offset_of(number), 0)) : nullptr;
}

template <typename Each> void Shortcut::for_each_visit(const ptx::Launch &launch, Each each) {
    uint32_t batch = 0;
    memory_ = launch.memory;
    std::memcpy(&state_, launch.parameters.data(), sizeof state_);
    std::memcpy(&batch, &launch.parameters[sizeof state_], sizeof batch);
    const auto translate = [&](auto *&...arrays) { ((arrays = on_host(arrays)), ...); };
    translate(state_.labels, state_.volumes, state_.awake, state_.window, state_.rules, state_.tallies,
              state_.batch_sizes, state_.queues, state_.moves, state_.hub_parts);
    const uint32_t *lengths = state_.batch_sizes[batch % 2].lengths;
    for (const HubPart *part = state_.hub_parts; part < state_.hub_parts + lengths[HUB_QUEUE]; part++)
        if (part->index == 0)
            each(part->visit, part->degree);
    for (uint32_t queue = 1; queue < QUEUES; queue++)
        for (uint32_t place = 0; place < lengths[queue]; place++) {
            const Visit &visit = state_.queues[uint64_t{queue - 1} * state_.slots + place];
            each(visit, visit.degree());
        }
}

uint64_t Shortcut::scanned_arcs(const ptx::Launch &launch) {
    uint64_t arcs = 0;
    for_each_visit(launch,
                   [&](const Visit &visit, uint64_t degree) { arcs += degree * __builtin_popcount(visit.awake()); });
    return arcs;
}

void Shortcut::decide(const ptx::Launch &launch) {
    for_each_visit(launch, [&](const Visit &visit, uint32_t degree) {
        counts_.resize(state_.nodes);
        neighbours_.resize(degree);
        const uint8_t *piece = on_host(visit.pieces);
        for (uint32_t first = 0; first < degree; first += LLP_PIECE)
            piece = llp_decode_piece(piece, visit.node, std::min(LLP_PIECE, degree - first), &neighbours_[first]);
        for (uint32_t lane = 0; lane < QUAD; lane++)
            if (visit.awake() >> lane & 1)
                decide(visit.node, visit.four() * QUAD + lane);
    });
}

void Shortcut::decide(uint32_t node, uint32_t run) {
    const auto cell = [&](uint32_t index) { return uint64_t{index} * state_.runs + run; };
    const RunRule &rule = state_.rules[run];
    const uint32_t own = state_.labels[cell(node)];
    const auto take = [&](uint32_t label) {
        const uint32_t volume = state_.volumes[cell(label)] - (label == own);
        return Candidate{llp_rule_score(rule.gamma, std::exchange(counts_[label], 0), volume),
                         llp_rule_tie(llp_rule_node_salt(rule.salt, node), label), label};
    };
    for (const uint32_t neighbour : neighbours_)
        counts_[state_.labels[cell(neighbour)]]++;
    const Candidate staying = take(own);
    Candidate best = staying;
    for (const uint32_t neighbour : neighbours_)
        if (counts_[state_.labels[cell(neighbour)]] != 0) {
            const Candidate next = take(state_.labels[cell(neighbour)]);
            best = llp_rule_beats(next.score, next.tie, best.score, best.tie) ? next : best;
        }
    state_.tallies[run].scanned_arcs += neighbours_.size();
    state_.tallies[run].objective += best.score - staying.score;
    if (best.label == own)
        return;
    const uint32_t group = (node - state_.window->first_node) / LLP_BATCHES;
    state_.moves[group * state_.fours * QUAD + run] = best.label;
    for (const uint32_t neighbour : neighbours_)
        if (llp_rule_moves_wake(state_.window->round) && llp_rule_wakes(state_.labels[cell(neighbour)], best.label))
            state_.awake[neighbour / 8 * state_.fours + run / QUAD] |= 1U << (neighbour % 8 * QUAD + run % QUAD);
}
