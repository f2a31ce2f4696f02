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

llp_status Clustering::run(const Context &context) {
    const Csr csr(context, graph);
    return llp_apm(context.env(), &context.settings().device, &csr, &schedule, runs.data(), runs.size(),
                   {hand_over, nullptr, this});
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
    for (Nodes &list : simple_graph)
        std::shuffle(list.begin(), list.end(), random);
    return simple_graph;
}

} // namespace llp_test
