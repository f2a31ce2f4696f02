// Packed and disposable graphs, and the calls that take a path, against plain graphs.
#include "tests/support/catch.hpp"
#include "tests/support/jobs.hpp"

extern "C" {
#include "host/graph/graph.h"
}

using namespace llp_test;

namespace {

using Call = std::function<llp_status(const Context &, llp_graph *, const std::string &path)>;

Nodes take_values(llp_node_map *map) {
    const std::unique_ptr<llp_node_map, decltype(&llp_node_map_free)> owner(map, llp_node_map_free);
    return {llp_node_map_values(map), llp_node_map_values(map) + llp_node_map_size(map)};
}

Call on_path(llp_status (*call)(llp_context *, const llp_graph *, const char *)) {
    return [=](const Context &context, llp_graph *graph, const std::string &path) {
        return call(context, graph, path.c_str());
    };
}

Call after(llp_status (*change)(llp_context *, llp_graph *), const Call &call) {
    return [=](const Context &context, llp_graph *graph, const std::string &path) {
        LLP_TRY(change(context, graph));
        return call(context, graph, path);
    };
}

llp_status shuffle(llp_context *context, llp_graph *graph) {
    llp_node_map *map = nullptr;
    const Nodes values = random_permutation(llp_graph_nodes(graph), 1);
    LLP_TRY(llp_node_map_new(context, values.size(), values.data(), &map));
    const llp_status status = llp_graph_permute(context, graph, map);
    llp_node_map_free(map);
    return status;
}

llp_status write_stats(const Context &context, llp_graph *graph, const std::string &path) {
    LLP_TRY(llp_stats(context, graph, nullptr));
    std::string text;
    for (const char *key : {"arcs", "bits_per_link", "gap_cost", "distance_cost"})
        text += std::to_string(llp_report_number(context, key)) + "\n";
    write_file(path, text);
    return LLP_OK;
}

const std::vector<std::pair<std::string, Call>> calls = {
    {"compress", on_path(llp_compress)},
    {"order", on_path(llp_order_write)},
    {"cluster", on_path(llp_cluster_write)},
    {"write", on_path(llp_graph_write)},
    {"stats", write_stats},
    {"transpose", after(llp_graph_transpose, on_path(llp_compress))},
    {"symmetrize", after(llp_graph_symmetrize, after(llp_graph_transpose, on_path(llp_graph_write)))},
    {"permute", after(llp_graph_transpose, after(shuffle, on_path(llp_graph_write)))}};

Files result_of(const Call &call, const Context &context, const Lists &lists, bool is_disposable) {
    const TempDir folder;
    const Graph graph = graph_of(context, lists);
    if (is_disposable)
        llp_graph_mark_disposable(graph.get());
    context.check(call(context, graph.get(), folder / "g"));
    return files_in(folder.path());
}

} // namespace

TEST_CASE("every call gives the same files from a plain, a packed and a disposable graph") {
    const Context plain({{"threads", "1"}, {"predecessors", "true"}});
    const Context packed({{"threads", "2"}, {"predecessors", "true"}, {"packed", "true"}});
    for (const auto &[shape, lists] : property_graphs())
        for (const auto &[name, call] : calls) {
            CAPTURE(shape, name);
            const Files expected = result_of(call, plain, lists, false);
            CHECK((result_of(call, packed, lists, false) == expected));
            CHECK((result_of(call, packed, lists, true) == expected));
        }
}

TEST_CASE("every order is the same from a plain and a disposable graph") {
    const Lists lists = clustered_graph(400, 5, 1);
    for (const char *order : {"llp", "paper-llp", "fixed-llp", "apm", "apm-gray", "bfs", "dfs", "lex", "gray",
                              "shingle", "natural", "random"})
        for (const auto &[option, value] : {std::pair{"level", "fast"}, {"level", "high"}, {"shuffle", "1"}}) {
            CAPTURE(order, option, value);
            Context context({{"order", order}, {"gammas", "1/8,0"}, {option, value}, {"threads", "1"}});
            const Files expected = result_of(on_path(llp_compress), context, lists, false);
            context.set("packed", "true");
            CHECK((result_of(on_path(llp_compress), context, lists, true) == expected));
        }
}

TEST_CASE("a graph that a job has used up keeps its counts, and other calls refuse it") {
    const TempDir folder;
    const Context context({{"packed", "true"}});
    const Graph graph = graph_of(context, clique(30));
    llp_graph_mark_disposable(graph.get());
    context.check(llp_compress(context, graph.get(), (folder / "g").c_str()));
    const Files written = files_in(folder.path());
    uint32_t degree = 1;
    llp_graph_successors(graph.get(), 0, &degree);
    CHECK(Nodes{llp_graph_nodes(graph.get()), static_cast<uint32_t>(llp_graph_arcs(graph.get())), degree} ==
          Nodes{30, 870, 0});
    for (const auto &[name, call] : calls) {
        CAPTURE(name);
        CHECK(call(context, graph.get(), folder / "h") == LLP_ERROR_ARGUMENT);
        CHECK(contains(context.message(), "disposable"));
    }
    CHECK(llp_verify(context, graph.get(), (folder / "g").c_str()) == LLP_ERROR_ARGUMENT);
    CHECK(llp_compare(context, graph.get()) == LLP_ERROR_ARGUMENT);
    CHECK((files_in(folder.path()) == written));
}

TEST_CASE("marking a plain graph as disposable takes nothing from it") {
    const TempDir folder;
    const Context context;
    const Graph graph = graph_of(context, clique(30));
    llp_graph_mark_disposable(graph.get());
    context.check(llp_compress(context, graph.get(), (folder / "g").c_str()));
    CHECK(llp_verify(context, graph.get(), (folder / "g").c_str()) == LLP_OK);
}

TEST_CASE("the calls that take a path give what reading the graph first gives") {
    const TempDir folder, first, second;
    const std::string path = folder / "in";
    const Context writer({{"to", GENERATE("edges", "bv")}}), context;
    writer.check(llp_graph_write(writer, graph_of(writer, clustered_graph(2000, 6, 3)).get(), path.c_str()));
    llp_node_map *streamed = nullptr, *read = nullptr;
    context.check(llp_order_file(context, path.c_str(), &streamed));
    context.check(llp_compress_file(context, path.c_str(), (first / "g").c_str()));
    const Graph graph = read_graph(context, path);
    context.check(llp_order(context, graph.get(), &read));
    context.check(llp_compress(context, graph.get(), (second / "g").c_str()));
    CHECK((take_values(streamed) == take_values(read)));
    CHECK((files_in(first.path()) == files_in(second.path())));
    CHECK(graph->plain.offsets);

    CHECK(llp_order_file(context, (folder / "none").c_str(), &streamed) == LLP_ERROR_IO);
    CHECK(contains(context.message(), folder / "none"));
    CHECK(streamed == nullptr);
    CHECK(llp_order_file(context, nullptr, &streamed) == LLP_ERROR_ARGUMENT);
    CHECK(llp_compress_file(context, nullptr, (first / "h").c_str()) == LLP_ERROR_ARGUMENT);
    CHECK(llp_compress_file(context, path.c_str(), nullptr) == LLP_ERROR_ARGUMENT);
    CHECK(llp_compress_file(context, path.c_str(), (first / "g").c_str()) != LLP_OK);
    CHECK(contains(context.message(), "exists"));
}
