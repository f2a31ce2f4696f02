// Weights through every change of a graph, into files, and back.
#include "tests/support/catch.hpp"

#include "tests/support/process.hpp"
#include "tests/weights/model.hpp"

#include <cfloat>
#include <cmath>

extern "C" {
#include "host/core/ranks.h"
}

using namespace llp_test;
using Catch::Contains;

namespace {

struct Values {
    llp_weight_type type;
    std::vector<int64_t> bits;
    std::string label; // the end of their labelspec
};

Values reals(const std::vector<double> &values, const std::string &label) {
    Values result = {LLP_WEIGHTS_REAL, {}, label};
    for (const double value : values)
        result.bits.push_back(bits_of(value));
    return result;
}

std::vector<Values> kinds_of_values() {
    return {{LLP_WEIGHTS_INTEGER, {1, 2, 3, 4, 5}, "FixedWidthIntLabel(weight,3)"},
            {LLP_WEIGHTS_INTEGER, {0}, "FixedWidthIntLabel(weight,1)"},
            {LLP_WEIGHTS_INTEGER, {0, 1, 0, 2, INT32_MAX}, "GammaCodedIntLabel(weight)"},
            {LLP_WEIGHTS_INTEGER, {-10, 10}, "FixedWidthIntLabel(weight_zigzag,5)"},
            {LLP_WEIGHTS_INTEGER, {0, INT64_C(1) << 31}, "FixedWidthIntListLabel(weight_parts,16)"},
            {LLP_WEIGHTS_INTEGER, {INT64_MIN, INT64_MAX, -1}, "FixedWidthIntListLabel(weight_zigzag_parts,22)"},
            reals({1, 2, 3, 4, 5}, "FixedWidthIntLabel(weight_decimal0,3)"),
            reals({19.99, -0.1, 7}, "FixedWidthIntLabel(weight_decimal2_zigzag,12)"),
            reals({0.1F, 1e30F}, "FixedWidthIntLabel(weight_float,31)"),
            reals({0.0, -0.0, -INFINITY, NAN}, "FixedWidthIntListLabel(weight_float_parts,16)"),
            reals({1.0 / 3, 1e-9}, "FixedWidthIntListLabel(weight_double_parts,31)"),
            reals({-DBL_MAX, DBL_MIN, DBL_TRUE_MIN, 1e15, 0.1}, "FixedWidthIntListLabel(weight_double_parts,22)")};
}

// Both directions of an edge get the same weight.
Weighted weighed(const Lists &lists, const std::vector<int64_t> &values) {
    Weighted result;
    for (uint32_t node = 0; node < lists.size(); node++)
        for (const uint32_t target : lists[node])
            result[{node, target}] = values[(node + target + node * target % 7) % values.size()];
    return result;
}

Nodes permutation_in(const Context &context, const std::string &path, uint32_t nodes) {
    llp_node_map *map = nullptr;
    context.check(llp_permutation_read(context, path.c_str(), nodes, &map));
    Nodes values(llp_node_map_values(map), llp_node_map_values(map) + nodes);
    llp_node_map_free(map);
    return values;
}

Weighted queried(const std::string &base, llp_list_kind kind) {
    const Context context({{"weights", "true"}, {"predecessors", kind == LLP_LIST_PREDECESSORS ? "true" : "false"}});
    llp_store *opened = nullptr;
    llp_cursor *made = nullptr;
    context.check(llp_store_open(context, base.c_str(), &opened));
    const std::unique_ptr<llp_store, decltype(&llp_store_free)> store(opened, llp_store_free);
    context.check(llp_cursor_new(context, opened, &made));
    const std::unique_ptr<llp_cursor, decltype(&llp_cursor_free)> cursor(made, llp_cursor_free);
    Weighted result;
    for (uint32_t node = llp_store_nodes(opened), degree = 0; node--;) {
        const bool has_degree = llp_cursor_degrees(made, kind, 1, &node, &degree) == LLP_OK;
        Nodes list(degree);
        std::vector<llp_weight> weights(degree);
        if (!has_degree || llp_cursor_lists(made, kind, 1, &node, degree, list.data()) ||
            llp_cursor_weights(made, kind, 1, &node, degree, weights.data()))
            throw std::runtime_error(llp_cursor_error_message(made));
        for (uint32_t i = 0; i < degree; i++)
            result[kind == LLP_LIST_SUCCESSORS ? std::pair(node, list[i]) : std::pair(list[i], node)] =
                weights[i].integer;
    }
    return result;
}

Weighted stored(const std::string &path) {
    const Context context({{"weights", "true"}});
    return weighted_of(context, read_graph(context, path).get());
}

} // namespace

TEST_CASE("each kind of value gets the smallest label, and comes back exactly") {
    const Values values = GENERATE(from_range(kinds_of_values()));
    INFO(values.label);
    const TempDir folder;
    Context context({{"predecessors", "true"}, {"level", "fast"}});
    const Weighted given = weighed(random_graph(300, 5000, 1), values.bits);
    const Graph graph = graph_of(context, 300, given, values.type);
    context.check(llp_compress(context, graph.get(), (folder / "g").c_str()));
    CHECK_THAT(llp_report_text(context, "weights.labelspec"), Catch::EndsWith(values.label));
    const Weighted expected = renumbered(given, permutation_in(context, folder / "g.perm", 300));
    CHECK((stored(folder / "g") == expected));
    CHECK((stored(folder / "g-labelled.labels") == expected));
    CHECK((queried(folder / "g", LLP_LIST_SUCCESSORS) == expected));
    CHECK((queried(folder / "g", LLP_LIST_PREDECESSORS) == expected));
    CHECK(llp_verify(context, graph.get(), (folder / "g").c_str()) == LLP_OK);
}

TEST_CASE("each kind of value goes through each text format exactly") {
    const Values values = GENERATE(from_range(kinds_of_values()));
    const std::string format = GENERATE("edges", "csv", "mtx", "metis", "ligra");
    INFO(values.label << " as " << format);
    const TempDir folder;
    Context context({{"to", format}});
    const Lists lists = random_graph(200, 9000, 2);
    const Weighted given = weighed(format == "metis" ? simplified(lists) : lists, values.bits);
    context.check(llp_graph_write(context, graph_of(context, 200, given, values.type).get(), (folder / "g").c_str()));
    const Graph back = read_graph(context, folder / "g");
    CHECK(llp_graph_weight_type(back.get()) == values.type);
    CHECK((weighted_of(context, back.get()) == given));
}

TEST_CASE("weights follow their arcs in graphs of every shape") {
    const NamedGraph shape = GENERATE(from_range(property_graphs()));
    INFO(shape.name);
    const uint32_t nodes = shape.lists.size();
    const TempDir folder;
    Context context({{"packed", GENERATE("true", "false")}, {"repeats", "sum"}, {"threads", "3"}});
    Weighted given, reversed, both_ways;
    for (const auto &[arc, weight] : weighed(shape.lists, {0}))
        given[arc] = (int64_t)given.size() - 50;
    const Graph graph = graph_of(context, nodes, given, LLP_WEIGHTS_INTEGER);

    const Nodes permutation = random_permutation(nodes, 3);
    llp_node_map map = {nodes, const_cast<uint32_t *>(permutation.data())};
    context.check(llp_graph_permute(context, graph.get(), &map));
    context.check(llp_graph_transpose(context, graph.get()));
    for (const auto &[arc, weight] : renumbered(given, permutation)) {
        both_ways[arc] += arc.first == arc.second ? 0 : weight;
        both_ways[{arc.second, arc.first}] += reversed[{arc.second, arc.first}] = weight;
    }
    CHECK((weighted_of(context, graph.get()) == reversed));
    context.check(llp_graph_symmetrize(context, graph.get()));
    context.check(llp_graph_write(context, graph.get(), (folder / "g").c_str()));
    CHECK((stored(folder / "g") == both_ways));
    CHECK((queried(folder / "g", LLP_LIST_SUCCESSORS) == both_ways));
}

TEST_CASE("a change that fails leaves the weights as they were") {
    Context context;
    const Weighted given = {{{0, 1}, 4}, {{1, 0}, 5}, {{1, 2}, 6}};
    const Graph graph = graph_of(context, 3, given, LLP_WEIGHTS_INTEGER);
    CHECK(llp_graph_symmetrize(context, graph.get()) == LLP_ERROR_INPUT);
    CHECK(weighted_of(context, graph.get()) == given);
}

TEST_CASE("the files are the same on any threads and in little memory, and the graph's are as without weights") {
    const TempDir folder;
    succeed(folder, "llp generate --nodes 40000 --arcs 1000000 --to edges -o - | "
                    "awk '{ printf \"%s %.15f\\n\", $0, NR / 7 }' >in.txt");
    const std::string command = "llp compress in.txt --level fast --json ";
    const std::string plain = succeed(folder, command + "--memory-limit 13M -o plain/g");
    succeed(folder, command + "--weights --threads 1 -o one/g");
    const std::string report = succeed(folder, command + "--weights --threads 5 --memory-limit 13M -o small/g");
    CHECK_THAT(report, Contains("\"disk_peak_bytes\"") && !Contains("\"disk_peak_bytes\": 0"));
    const auto disk_estimate = [](const std::string &json) {
        return std::stoull(json.substr(json.find(':', json.find("disk_estimate_bytes")) + 1));
    };
    CHECK(disk_estimate(report) > disk_estimate(plain) + 6000000);
    CHECK((files_in(folder / "one") == files_in(folder / "small")));
    CHECK((read_file(folder / "plain/g.graph") == read_file(folder / "one/g.graph")));
    CHECK_THAT(succeed(folder, "llp verify in.txt small/g --weights --memory-limit 13M"), Contains("arcs and weights"));
}

TEST_CASE("a failed allocation anywhere is reported, and leaks nothing") {
    const TempDir folder;
    write_file(folder / "in.txt", "a b 1.5\nb c 2\na b 4\nc a -7\n");
    write_file(folder / "in.adj", "WeightedAdjacencyGraph 2 1 0 1 1 5");
    const std::string input = folder / GENERATE("in.txt", "in.adj"), base = folder / "g";
    const Context context({{"repeats", "sum"}, {"threads", "1"}, {"force", "true"}});
    const auto job = [&] {
        llp_graph *graph = nullptr;
        llp_store *store = nullptr;
        llp_status status = llp_graph_read(context, input.c_str(), &graph);
        status = status ? status : llp_graph_transpose(context, graph);
        status = status ? status : llp_graph_write(context, graph, base.c_str());
        status = status ? status : llp_verify(context, graph, base.c_str());
        status = status ? status : llp_store_open(context, LLP_JAVA_LABELS "/arcs", &store);
        llp_graph_free(graph);
        llp_store_free(store);
        return status;
    };
    context.check(job());
    CHECK(fail_each_allocation(context, job) > 50);
}

TEST_CASE("the labels that Java WebGraph wrote are read") {
    const Weighted expected = {{{0, 1}, 5}, {{0, 2}, 0}, {{2, 2}, 900}, {{3, 0}, 1}};
    const std::string path = std::string(LLP_JAVA_LABELS "/") + GENERATE("arcs", "arcs-labelled", "fixed.properties");
    CHECK(stored(path) == expected);
    CHECK(queried(path, LLP_LIST_SUCCESSORS) == expected);
    CHECK_THROWS_WITH(stored(LLP_JAVA_LABELS "/lists"), Contains("its labels are lists"));
}

TEST_CASE("labels without checksums are refused if they do not fit the graph") {
    const TempDir folder;
    put_files(folder.path(), files_in(LLP_JAVA_LABELS));
    const std::string file = folder / GENERATE("arcs-labelled.labels", "arcs-labelled.labeloffsets");
    write_file(file, GENERATE_COPY(read_file(file).substr(0, 1), std::string(9, '\xff'), std::string()));
    CHECK_THROWS_WITH(stored(folder / "arcs"), Contains("damaged"));
    CHECK_THROWS_WITH(queried(folder / "arcs", LLP_LIST_SUCCESSORS), Contains("damaged"));
}

TEST_CASE("several ranks refuse weights before they read") {
    const Context context({{"weights", "true"}});
    llp_ranks ranks = {};
    ranks.count = 2;
    context.env()->ranks = &ranks;
    CHECK_THROWS_WITH(read_graph(context, LLP_JAVA_LABELS "/arcs"), Contains("several ranks cannot keep weights"));
    context.env()->ranks = nullptr;
}

TEST_CASE("a feed and a cursor refuse weights that do not match their arcs") {
    const TempDir folder;
    Context context({{"weights", "true"}}), plain;
    const uint32_t ends[] = {0, 0};
    llp_weight weights[2] = {};
    llp_feed *feed = nullptr;
    context.check(llp_feed_new(context, &feed));
    context.check(llp_feed_weights(context, feed, 1, LLP_WEIGHTS_INTEGER, weights));
    CHECK(llp_feed_integers(context, feed, 2, ends, ends, LLP_UINT32, 4) == LLP_ERROR_ARGUMENT);
    llp_feed_free(feed);
    CHECK(llp_compress(context, graph_of(plain, {{0}}).get(), (folder / "g").c_str()) == LLP_ERROR_ARGUMENT);

    for (const Context *opener : {&context, &plain}) {
        llp_store *store = nullptr;
        llp_cursor *cursor = nullptr;
        opener->check(llp_store_open(*opener, LLP_JAVA_LABELS "/arcs", &store));
        opener->check(llp_cursor_new(*opener, store, &cursor));
        CHECK(llp_cursor_weights(cursor, LLP_LIST_SUCCESSORS, 1, ends, 1, weights) == LLP_ERROR_ARGUMENT);
        CHECK((llp_cursor_weights(cursor, LLP_LIST_SUCCESSORS, 1, ends, 2, weights) == LLP_OK) == (opener == &context));
        llp_cursor_free(cursor);
        llp_store_free(store);
    }
}
