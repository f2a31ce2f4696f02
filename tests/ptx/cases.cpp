#include "tests/ptx/cases.hpp"

#include <algorithm>
#include <random>

namespace llp_test {

Clustering::Clustering(const Lists &simple_graph, const llp_schedule &plan, const std::vector<llp_gamma> &gammas)
    : graph(simple_graph), schedule(plan), labels(gammas.size(), Nodes(simple_graph.size())) {
    for (uint32_t place = 0; place < gammas.size(); place++) {
        // An index is not a place: a job may hand over any part of its list.
        runs.push_back({3 * place + 1, gammas[place], labels[place].data(), false, 0, 0, 0, nullptr});
        expected.push_back(reference_apm(graph, schedule, runs.back().index, gammas[place]));
    }
}

static llp_status hand_over(void *state, llp_apm_run *run, bool /*cores_idle*/) {
    auto &self = *static_cast<Clustering *>(state);
    const size_t place = run - self.runs.data();
    if (run->done && self.labels.at(place) == self.expected[place].labels)
        self.finished.push_back(run->index);
    return self.on_finished ? self.on_finished() : LLP_OK;
}

// Every third list has directions, and every fifth a loop, which a back end must pass over.
static llp_status pack(llp_lists_builder *builder, const Lists &graph, uint32_t block_nodes, llp_lists *lists) {
    for (uint32_t node = 0; node < graph.size(); node++) {
        Nodes neighbours = graph[node];
        const auto degree = static_cast<uint32_t>(neighbours.size());
        neighbours.resize(degree + LLP_PACKING_SLACK);
        const std::vector<uint8_t> directions(neighbours.size(), LLP_LEAVING);
        const llp_plain_list list = {node, degree, neighbours.data(), node % 3 ? nullptr : directions.data(),
                                     node % 5 == 0};
        LLP_TRY(llp_add_list(builder, 0, &list));
        if ((node + 1) % block_nodes == 0)
            LLP_TRY(llp_end_stretch(builder, 0));
    }
    LLP_TRY(llp_end_stretch(builder, 0));
    return llp_lists_builder_finish(builder, graph.size(), lists);
}

llp_status Clustering::run(const Context &context) {
    llp_lists_builder *builder = nullptr;
    llp_lists lists = {};
    llp_status status = llp_lists_builder_new(context.env(), &builder);
    if (status == LLP_OK)
        status = pack(builder, graph, block_nodes, &lists);
    llp_lists_builder_free(builder);
    if (status == LLP_OK) {
        lists = llp_lists_view(lists, LLP_NEIGHBOURS);
        packed_bytes = llp_lists_bytes(&lists);
        status = llp_apm(context.env(), &context.settings().device, &lists, &schedule, runs.data(), runs.size(),
                         {hand_over, nullptr, this, nullptr, nullptr});
    }
    llp_lists_free(&lists);
    return status;
}

void Clustering::restart() {
    finished.clear();
    for (llp_apm_run &run : runs) {
        run = {run.index, run.gamma, run.labels, false, 0, 0, 0, nullptr};
        std::fill_n(run.labels, graph.size(), UINT32_MAX);
    }
}

Nodes Clustering::wrong_runs() const {
    Nodes wrong;
    for (uint32_t place = 0; place < runs.size(); place++) {
        const llp_apm_run &run = runs[place];
        if (!run.done || !(ApmResult{labels[place], run.rounds, run.objective, run.scanned_arcs} == expected[place]))
            wrong.push_back(place);
    }
    return wrong;
}

Lists with_degrees(Lists simple_graph, const Nodes &degrees, uint64_t seed) {
    const uint32_t old_nodes = simple_graph.size();
    for (const uint32_t degree : degrees) {
        Nodes list = random_permutation(old_nodes, seed++);
        list.resize(degree);
        for (const uint32_t neighbour : list)
            simple_graph[neighbour].push_back(simple_graph.size());
        simple_graph.push_back(list);
    }
    std::mt19937_64 random(seed);
    simple_graph = tidy(simple_graph);
    for (size_t node = 0; node < simple_graph.size(); node += 2)
        std::shuffle(simple_graph[node].begin(), simple_graph[node].end(), random);
    return simple_graph;
}

} // namespace llp_test
