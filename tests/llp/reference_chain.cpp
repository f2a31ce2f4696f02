#include "tests/llp/references.hpp"

#include <algorithm>
#include <bitset>
#include <map>

extern "C" {
#include "host/order/chain/slots.h"
}

namespace llp_test {
namespace {

struct Slot {
    uint32_t node;
    uint32_t steps_waited;
    uint32_t score;
    std::bitset<LLP_CHAIN_CELLS> cells;

    Slot(const Lists &marks, uint32_t entering, uint32_t waited) : node(entering), steps_waited(waited), score(0) {
        for (const uint32_t mark : marks[node])
            cells.set(llp_chain_cell(mark));
    }

    uint32_t claim() const { return score + LLP_CHAIN_PATIENCE * steps_waited; }

    void wait_for(const Nodes &placed_marks, uint32_t own_marks) {
        uint32_t shared = 0;
        for (const uint32_t mark : placed_marks)
            shared += cells[llp_chain_cell(mark)];
        const uint32_t gain = std::min(shared, 255U) * llp_chain_weight(own_marks) % 65536;
        score = std::min(score * LLP_CHAIN_KEPT_SIXTEENTHS / 16 + gain, LLP_CHAIN_MOST_SCORE);
        steps_waited++;
    }
};

// A list of more than 192 nodes keeps those with the lowest hashes. The node's own marks come last.
Nodes marks_of(uint32_t node, const Nodes &successors, const Nodes &predecessors) {
    Nodes marks;
    for (const uint32_t entering : {0, 1}) {
        Nodes list = entering ? predecessors : successors;
        list.erase(std::remove(list.begin(), list.end(), node), list.end());
        for (const uint32_t other : list)
            if (list.size() <= 192 || other * LLP_MIX_FIRST <= UINT32_MAX / list.size() * 192)
                marks.push_back(2 * other + entering);
    }
    marks.insert(marks.end(), {2 * node, 2 * node + 1});
    return marks;
}

} // namespace

Nodes reference_stretch(const Lists &marks) {
    const uint32_t nodes = marks.size(), first_comers = std::min(nodes, LLP_CHAIN_SLOTS);
    std::map<uint32_t, Slot> slots;
    uint32_t next = 0;
    for (; next < first_comers; next++)
        slots.emplace(next, Slot(marks, next, first_comers - 1 - next));
    Nodes places(nodes);
    for (uint32_t place = 0; place < nodes; place++) {
        const auto winner = std::max_element(slots.begin(), slots.end(), [](const auto &a, const auto &b) {
            return a.second.claim() < b.second.claim();
        });
        const uint32_t placed = winner->second.node;
        places[placed] = place;
        if (next < nodes)
            winner->second = Slot(marks, next++, 0);
        else
            slots.erase(winner);
        for (auto &[number, slot] : slots)
            slot.wait_for(marks[placed], marks[slot.node].size());
    }
    return places;
}

Nodes reference_chain(const Lists &graph, const Nodes &positions) {
    const Lists predecessors = transposed(graph);
    Lists marks(graph.size());
    uint64_t arcs = 0;
    for (uint32_t node = 0; node < graph.size(); node++) {
        marks[positions[node]] = marks_of(node, graph[node], predecessors[node]);
        Nodes either_way = graph[node];
        either_way.insert(either_way.end(), predecessors[node].begin(), predecessors[node].end());
        arcs += tidy({either_way})[0].size();
    }
    if (arcs == 0)
        return positions;
    size_t stretch = 8192;
    while (stretch > 1024 && stretch * (arcs / graph.size()) > 1U << 19)
        stretch /= 2;
    Nodes moved, result = positions;
    for (size_t first = 0; first < graph.size(); first += stretch)
        for (const uint32_t place :
             reference_stretch({marks.data() + first, marks.data() + std::min(first + stretch, graph.size())}))
            moved.push_back(first + place);
    for (uint32_t &position : result)
        position = moved[position];
    return result;
}

} // namespace llp_test
