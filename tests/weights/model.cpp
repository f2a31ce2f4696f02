#include "tests/weights/model.hpp"

#include <cstring>
#include <stdexcept>

namespace llp_test {

int64_t bits_of(double real) {
    int64_t bits = 0;
    std::memcpy(&bits, &real, sizeof bits);
    return bits;
}

Weighted weighted_of(const Context &context, const llp_graph *graph) {
    std::vector<llp_weight> weights(llp_graph_arcs(graph));
    context.check(llp_graph_copy_weights(context, graph, weights.data()));
    const Lists lists = lists_of(context, graph->lists);
    Weighted result;
    for (uint32_t node = 0; node < lists.size(); node++)
        for (const uint32_t target : lists[node])
            result.emplace_hint(result.end(), std::pair(node, target), weights.at(result.size()).integer);
    return result;
}

Weighted renumbered(const Weighted &graph, const Nodes &permutation) {
    Weighted result;
    for (const auto &[arc, weight] : graph)
        result[{permutation[arc.first], permutation[arc.second]}] = weight;
    return result;
}

Graph graph_of(Context &context, uint32_t nodes, const Weighted &arcs, llp_weight_type type) {
    Nodes sources, targets;
    std::vector<llp_weight> weights;
    for (auto each = arcs.rbegin(); each != arcs.rend(); ++each) {
        sources.push_back(each->first.first);
        targets.push_back(each->first.second);
        weights.push_back({each->second});
    }
    context.set("weights", "true");
    context.set("nodes", std::to_string(nodes));
    llp_feed *made = nullptr;
    context.check(llp_feed_new(context, &made));
    const std::unique_ptr<llp_feed, decltype(&llp_feed_free)> feed(made, llp_feed_free);
    context.check(llp_feed_weights(context, made, arcs.size(), type, weights.data()));
    context.check(llp_feed_integers(context, made, arcs.size(), sources.data(), targets.data(), LLP_UINT32, 4));
    llp_graph *graph = nullptr;
    context.check(llp_feed_finish(context, made, &graph));
    return {graph, llp_graph_free};
}

Weighted read_weighted(const std::string &name, const std::string &text, Options options) {
    const TempDir folder;
    Context context(options);
    context.set("weights", "true");
    write_file(folder / name, text);
    return weighted_of(context, read_graph(context, folder / name).get());
}

std::string refusal_of(const std::string &name, const std::string &text, Options options) {
    try {
        read_weighted(name, text, options);
    } catch (const std::exception &error) {
        return error.what();
    }
    return "";
}

} // namespace llp_test
