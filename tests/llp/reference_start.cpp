#include "tests/llp/references.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

extern "C" {
#include "host/core/hash.h"
}

namespace llp_test {
namespace {

constexpr uint32_t HASHES = 8;
using Sketch = std::array<uint32_t, HASHES>;

// Each hash's least value on the nodes, as a number with four bits of exponent and four of mantissa.
Sketch sketch_of(const Nodes &nodes, uint32_t salt) {
    const Sketch factors = {0x9E3779B1, 0x85EBCA77, 0xC2B2AE3D, 0x27D4EB2F,
                            0x165667B1, 0xD3A2646D, 0xFD7046C5, 0xB55A4F09};
    Sketch sketch;
    for (uint32_t hash = 0; hash < HASHES; hash++) {
        uint32_t least = UINT32_MAX;
        for (const uint32_t node : nodes)
            least = std::min(least, factors[hash] * llp_rule_mix(node ^ salt));
        const uint32_t top = least >> 13 | 8, exponent = std::ilogb(top);
        sketch[hash] = 16 * (exponent - 3) + (16 * top >> exponent) % 16;
    }
    return sketch;
}

std::vector<Sketch> sketches_of(const Lists &graph, uint32_t salt) {
    std::vector<Sketch> sketches;
    for (Nodes list : graph) {
        list.push_back(sketches.size());
        sketches.push_back(sketch_of(list, salt));
    }
    for (uint32_t node = 0; node < graph.size(); node++) {
        const Sketch own = sketch_of({node}, salt);
        for (const uint32_t target : graph[node])
            for (uint32_t hash = 0; hash < HASHES; hash++)
                sketches[target][hash] = std::min(sketches[target][hash], own[hash]);
    }
    return sketches;
}

uint32_t weight_of(const std::vector<Sketch> &sketches, uint32_t x, uint32_t y) {
    uint32_t agreeing = 0, x_sum = 0, y_sum = 0;
    for (uint32_t hash = 0; hash < HASHES; hash++) {
        agreeing += sketches[x][hash] == sketches[y][hash];
        x_sum += sketches[x][hash];
        y_sum += sketches[y][hash];
    }
    return agreeing << 28 | std::min(x_sum, y_sum) << 17 | (x + y) * LLP_MIX_FIRST >> 15 | 1;
}

struct Link {
    uint32_t from, to, weight;
};

// A weight, and the member at the link's other end.
using Offer = std::pair<uint32_t, uint32_t>;

std::vector<Link> links_of(const Lists &graph, uint64_t seed) {
    const std::vector<Sketch> sketches = sketches_of(graph, llp_mix64(seed + 1));
    std::vector<Link> links;
    for (uint32_t node = 0; node < graph.size(); node++) {
        std::vector<Offer> arcs;
        for (const uint32_t target : graph[node])
            if (target != node)
                arcs.emplace_back(weight_of(sketches, node, target), target);
        std::sort(arcs.rbegin(), arcs.rend());
        for (size_t i = 0; i < arcs.size(); i++)
            if (i < 2 || i + 1 == arcs.size())
                links.push_back({node, arcs[i].second, arcs[i].first});
    }
    return links;
}

// One of Boruvka's rounds. A member is a row of nodes, and so is each of the trees that are returned.
Lists grow_trees(const Lists &members, std::vector<Link> &links) {
    std::vector<Offer> best(members.size());
    for (const Link &link : links) {
        best[link.from] = std::max(best[link.from], {link.weight, link.to});
        best[link.to] = std::max(best[link.to], {link.weight, link.from});
    }
    Nodes roots, tree_of(members.size());
    Lists children(members.size()), trees;
    for (uint32_t member = 0; member < members.size(); member++) {
        const auto [weight, other] = best[member];
        (weight == 0 || (best[other].second == member && member < other) ? roots : children[other]).push_back(member);
    }
    const std::function<void(uint32_t)> lay_out = [&](uint32_t member) {
        tree_of[member] = trees.size() - 1;
        trees.back().insert(trees.back().end(), members[member].begin(), members[member].end());
        std::for_each(children[member].begin(), children[member].end(), std::cref(lay_out));
    };
    for (const uint32_t root : roots) {
        trees.emplace_back();
        lay_out(root);
    }
    std::vector<Link> between_trees;
    for (const Link &link : links)
        if (tree_of[link.from] != tree_of[link.to])
            between_trees.push_back({tree_of[link.from], tree_of[link.to], link.weight});
    links = between_trees;
    return trees;
}

} // namespace

Nodes reference_start(const Lists &graph, uint64_t seed) {
    Lists members;
    for (uint32_t node = 0; node < graph.size(); node++)
        members.push_back({node});
    for (std::vector<Link> links = links_of(graph, seed); !links.empty();)
        members = grow_trees(members, links);
    Nodes numbers(graph.size());
    uint32_t next = 0;
    for (const Nodes &tree : members)
        for (const uint32_t node : tree)
            numbers[node] = next++;
    return numbers;
}

} // namespace llp_test
