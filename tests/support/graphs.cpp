#include "tests/support/graphs.hpp"

#include <algorithm>
#include <numeric>
#include <random>

extern "C" {
#include "host/graph/window.h"
}

namespace llp_test {

Csr::Csr(const Context &context, const Lists &lists) : llp_csr{} {
    uint64_t total = 0;
    for (const Nodes &list : lists)
        total += list.size();
    context.check(llp_csr_alloc(context.env(), lists.size(), total, this));
    for (uint32_t node = 0; node < nodes; node++) {
        std::copy(lists[node].begin(), lists[node].end(), targets + offsets[node]);
        offsets[node + 1] = offsets[node] + lists[node].size();
    }
}

Packed::Packed(const Context &context, const Lists &lists) : llp_lists{} {
    llp_lists_builder *builder = nullptr;
    llp_status status = llp_lists_builder_new(context.env(), &builder);
    Nodes padded;
    for (uint32_t node = 0; status == LLP_OK && node < lists.size(); node++) {
        padded = lists[node];
        padded.resize(padded.size() + LLP_PACKING_SLACK);
        const llp_plain_list list = {node, static_cast<uint32_t>(lists[node].size()), padded.data(), nullptr, false};
        status = llp_add_list(builder, 0, &list);
    }
    if (status == LLP_OK)
        status = llp_end_stretch(builder, 0);
    if (status == LLP_OK)
        status = llp_lists_builder_finish(builder, lists.size(), this);
    llp_lists_builder_free(builder);
    context.check(status);
}

Plain::Plain(const Context &context, const Lists &lists) : csr(context, lists) {
    context.check(llp_lists_of_csr(context.env(), &csr, this));
}

Lists lists_of(const Context &context, const llp_lists &graph) {
    Csr plain;
    context.check(llp_lists_expand(context.env(), graph, &plain));
    return lists_of(plain);
}

Lists lists_of(const llp_csr &graph) {
    Lists lists(graph.nodes);
    for (uint32_t node = 0; node < graph.nodes; node++)
        lists[node].assign(llp_list(&graph, node), llp_list(&graph, node) + llp_degree(&graph, node));
    return lists;
}

Lists tidy(Lists lists) {
    for (Nodes &list : lists) {
        std::sort(list.begin(), list.end());
        list.erase(std::unique(list.begin(), list.end()), list.end());
    }
    return lists;
}

Lists transposed(const Lists &lists) {
    Lists result(lists.size());
    for (uint32_t node = 0; node < lists.size(); node++)
        for (uint32_t target : lists[node])
            result[target].push_back(node);
    return result;
}

Lists simplified(const Lists &lists) {
    Lists result(lists.size());
    for (uint32_t node = 0; node < lists.size(); node++)
        for (uint32_t target : lists[node])
            if (target != node) {
                result[node].push_back(target);
                result[target].push_back(node);
            }
    return tidy(result);
}

Lists permuted(const Lists &lists, const Nodes &permutation) {
    Lists result(lists.size());
    for (uint32_t node = 0; node < lists.size(); node++)
        for (uint32_t target : lists[node])
            result[permutation[node]].push_back(permutation[target]);
    return tidy(result);
}

Nodes random_permutation(uint32_t nodes, uint64_t seed) {
    Nodes permutation(nodes);
    std::iota(permutation.begin(), permutation.end(), 0);
    std::mt19937_64 random(seed);
    for (uint32_t left = nodes; left > 1; left--)
        std::swap(permutation[left - 1], permutation[random() % left]);
    return permutation;
}

Lists star(uint32_t nodes) {
    return bipartite(1, nodes - 1);
}

Lists clique(uint32_t nodes) {
    Lists lists(nodes);
    for (uint32_t node = 0; node < nodes; node++)
        for (uint32_t target = 0; target < nodes; target++)
            if (target != node)
                lists[node].push_back(target);
    return lists;
}

Lists path(uint32_t nodes) {
    Lists lists(nodes);
    for (uint32_t node = 0; node + 1 < nodes; node++)
        lists[node].push_back(node + 1);
    return lists;
}

Lists bipartite(uint32_t left, uint32_t right) {
    Nodes all_right(right);
    std::iota(all_right.begin(), all_right.end(), left);
    Lists lists(left, all_right);
    lists.resize(left + right);
    return lists;
}

Lists random_graph(uint32_t nodes, uint64_t arcs, uint64_t seed) {
    std::mt19937_64 random(seed);
    Lists lists(nodes);
    for (uint64_t arc = 0; arc < arcs; arc++) {
        const uint32_t source = random() % nodes;
        lists[source].push_back(random() % nodes);
    }
    return tidy(lists);
}

Lists clustered_graph(uint32_t nodes, uint32_t degree, uint64_t seed) {
    std::mt19937_64 random(seed);
    Lists lists(nodes);
    for (uint32_t node = 0; node < nodes; node++) {
        if (node > 0 && random() % 3 == 0)
            for (uint32_t target : lists[node - 1 - random() % std::min(node, 6U)])
                if (random() % 8 != 0)
                    lists[node].push_back(target);
        const uint32_t most = random() % 64 == 0 ? 20 * degree : degree;
        for (uint32_t left = random() % (most + 1); left > 0; left--) {
            const uint32_t span = random() % 8 == 0 ? nodes : 16U << (random() % 3 * 2);
            const uint32_t first = node / span * span + random() % span;
            const uint32_t run = random() % 16 == 0 ? 2 + random() % 6 : 1;
            for (uint32_t i = 0; i < run; i++)
                lists[node].push_back((first + i) % nodes);
        }
    }
    return tidy(lists);
}

static Lists many_components() {
    Lists lists;
    for (uint32_t part = 0; part < 60; part++) {
        const uint32_t first = lists.size();
        for (Nodes list : part % 2 ? clique(1 + part % 7) : path(1 + part % 9)) {
            for (uint32_t &target : list)
                target += first;
            lists.push_back(list);
        }
    }
    return lists;
}

std::vector<NamedGraph> property_graphs() {
    std::vector<NamedGraph> graphs = {{"no nodes", {}},
                                      {"one node", {{}}},
                                      {"one arc", {{1}, {}}},
                                      {"no arcs", Lists(5)},
                                      {"loops only", {{0}, {1}, {2}}},
                                      {"star", star(300)},
                                      {"inward star", transposed(star(70))},
                                      {"clique", clique(40)},
                                      {"path", path(200)},
                                      {"bipartite", bipartite(20, 45)},
                                      {"many components", many_components()}};
    for (uint64_t seed = 1; seed <= 2; seed++) {
        const std::string suffix = " " + std::to_string(seed);
        graphs.push_back({"random" + suffix, random_graph(150 * seed, 500 * seed * seed, seed)});
        graphs.push_back({"clustered" + suffix, clustered_graph(350 * seed, 5 * seed, seed)});
    }
    graphs.push_back({"shuffled clustered", permuted(clustered_graph(600, 8, 3), random_permutation(600, 3))});
    return graphs;
}

} // namespace llp_test
