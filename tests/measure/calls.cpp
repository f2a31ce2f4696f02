#include "tests/measure/calls.hpp"

#include <random>
#include <stdexcept>

namespace llp_test {

OwnedMap map_of(const Context &context, const Nodes &values) {
    llp_node_map *map = nullptr;
    context.check(llp_node_map_new(context, values.size(), values.data(), &map));
    return {map, llp_node_map_free};
}

static Nodes map_from(decltype(&llp_order) call, const Context &context, const Lists &lists) {
    llp_node_map *map = nullptr;
    context.check(call(context, graph_of(context, lists).get(), &map));
    const OwnedMap owner(map, llp_node_map_free);
    return {llp_node_map_values(map), llp_node_map_values(map) + llp_node_map_size(map)};
}

Nodes order_of(const Context &context, const Lists &lists) {
    return map_from(llp_order, context, lists);
}

Nodes labels_of(const Context &context, const Lists &lists) {
    return map_from(llp_cluster, context, lists);
}

Nodes shuffle_of(uint32_t nodes, const std::string &seed) {
    return order_of(Context({{"order", "natural"}, {"shuffle", seed}}), Lists(nodes));
}

Nodes inverse_of(const Nodes &permutation) {
    Nodes inverse(permutation.size());
    for (uint32_t node = 0; node < permutation.size(); node++)
        inverse.at(permutation[node]) = node;
    return inverse;
}

Nodes composed(const Nodes &first, const Nodes &second) {
    Nodes both = first;
    for (uint32_t &value : both)
        value = second.at(value);
    return both;
}

double figure(const Context &context, const std::string &key) {
    return llp_report_number(context, key.c_str());
}

double row_figure(const Context &context, const std::string &order, const std::string &key) {
    for (size_t row = 0; row < llp_report_length(context, "orders"); row++) {
        const std::string prefix = "orders." + std::to_string(row) + ".";
        if (llp_report_text(context, (prefix + "order").c_str()) == order)
            return figure(context, prefix + key);
    }
    throw std::runtime_error("there is no row for " + order);
}

std::vector<std::string> sample_urls(uint32_t nodes) {
    std::mt19937 random(nodes);
    std::vector<std::string> urls(nodes);
    for (std::string &url : urls) {
        url = "http://h" + std::to_string(random() % 40) + ".example/";
        url += std::to_string(random() % 200);
    }
    return urls;
}

std::string as_lines(const std::vector<std::string> &entries) {
    std::string text;
    for (const std::string &entry : entries)
        text += entry + "\n";
    return text;
}

} // namespace llp_test
