// The main job, as a whole.
#include "tests/support/catch.hpp"
#include "tests/support/jobs.hpp"

#include <cmath>
#include <cstdlib>
#include <set>

extern "C" {
#include "host/cluster/cpu_backend.h"
#include "host/graph/permutation.h"
}

using namespace llp_test;

namespace {

Lists scrambled(uint32_t nodes, uint32_t degree) {
    return permuted(clustered_graph(nodes, degree, 5), random_permutation(nodes, 6));
}

Nodes order_of(const Context &context, const Lists &lists) {
    llp_node_map *map = nullptr;
    context.check(llp_order(context, graph_of(context, lists).get(), &map));
    Nodes order(llp_node_map_values(map), llp_node_map_values(map) + llp_node_map_size(map));
    llp_node_map_free(map);
    return order;
}

Lists lists_of(const Graph &graph) {
    Lists lists(llp_graph_nodes(graph.get()));
    for (uint32_t node = 0; node < lists.size(); node++) {
        uint32_t degree = 0;
        const uint32_t *list = llp_graph_successors(graph.get(), node, &degree);
        lists[node].assign(list, list + degree);
    }
    return lists;
}

Nodes big_endian_words(const std::string &bytes) {
    Nodes words(bytes.size() / 4);
    for (size_t at = 0; at < bytes.size(); at++)
        words[at / 4] = words[at / 4] << 8 | static_cast<uint8_t>(bytes[at]);
    return words;
}

struct Canceller {
    llp_context *context;
    std::string phase;
    std::set<std::string> seen;

    static void on_progress(void *user, const char *phase, uint64_t, uint64_t, const char *) {
        auto *self = static_cast<Canceller *>(user);
        if (self->seen.insert(phase).second && self->phase == phase)
            llp_cancel(self->context);
    }
};

} // namespace

TEST_CASE("the files hold the graph under the permutation that llp_order gives") {
    const Context context(
        {{"level", GENERATE("fast", "standard", "high")}, {"threads", "1"}, {"predecessors", "true"}});
    for (const NamedGraph &graph : property_graphs()) {
        CAPTURE(graph.name);
        const TempDir folder;
        const Files files = compressed(context, graph.lists);
        const Nodes order = big_endian_words(files.at("g.perm"));
        put_files(folder.path(), files);
        REQUIRE((order == order_of(context, graph.lists)));
        REQUIRE((lists_of(read_graph(context, folder / "g")) == permuted(tidy(graph.lists), order)));
        REQUIRE(llp_verify(context, graph_of(context, graph.lists).get(), (folder / "g").c_str()) == LLP_OK);
    }
}

TEST_CASE("the report has the sizes before and after") {
    const uint32_t nodes = GENERATE(2000, 100000);
    const Lists lists = clustered_graph(nodes, 8, 2);
    const Context context({{"order", "natural"}, {"references", "greedy"}, {"level", "fast"}});
    compressed(context, lists);
    CHECK(std::string(llp_report_text(context, "order")) == "natural");
    CHECK(std::string(llp_report_text(context, "level")) == "fast");
    CHECK(std::string(llp_report_text(context, "device")) == "cpu");
    CHECK(llp_report_number(context, "nodes") == nodes);
    for (const char *key : {"gap_cost", "distance_cost", "memory.peak_bytes", "seconds.encode"})
        CHECK(llp_report_number(context, key) > 0);
    // The order is kept, so the two must agree.
    const bool estimated = llp_report_number(context, "input.bits_per_link_estimated") == 1;
    CHECK(estimated == (nodes > 2000));
    CHECK(llp_report_number(context, "input.bits_per_link") ==
          Approx(llp_report_number(context, "bits_per_link")).epsilon(estimated ? 0.05 : 0.001));
}

TEST_CASE("shuffling is the same as renumbering first") {
    const auto [order, level] =
        GENERATE(std::pair("llp", "standard"), std::pair("llp", "high"), std::pair("bfs", "high"),
                 std::pair("natural", "standard"), std::pair("fixed-llp", "fast"), std::pair("apm-gray", "standard"));
    CAPTURE(order, level);
    const Lists lists = clustered_graph(1500, 6, 4);
    Context context({{"order", order}, {"level", level}});
    Nodes shuffle(lists.size());
    context.check(llp_permutation_random(context.env(), lists.size(), 77, shuffle.data()));
    const Nodes second = order_of(context, permuted(lists, shuffle));
    for (uint32_t &node : shuffle)
        node = second[node];
    context.set("shuffle", "77");
    CHECK((order_of(context, lists) == shuffle));
}

TEST_CASE("the bytes do not depend on threads, instructions or topology") {
    // The first has several windows, and enough work for threads to be placed.
    const auto [nodes, level] = GENERATE(std::pair(33000, "standard"), std::pair(3000, "high"));
    const Lists lists = scrambled(nodes, 10);
    Context context({{"threads", "1"}, {"level", level}, {"ef", "true"}});
    context.set("predecessors", nodes < 10000 ? "true" : "false");
    const Files expected = compressed(context, lists);
    for (const char *threads : {"2", "5", "24"}) {
        CAPTURE(threads);
        context.set("threads", threads);
        CHECK((compressed(context, lists) == expected));
    }
    setenv("HWLOC_SYNTHETIC", "pack:2 numa:1 core:6 pu:2", 1);
    CHECK((compressed(context, lists) == expected));
    unsetenv("HWLOC_SYNTHETIC");
    context.set("threads", "2");
    for (const auto &[name, isa] : {std::pair("scalar", LLP_ISA_SCALAR), std::pair("avx2", LLP_ISA_AVX2)})
        if (llp_cpu_supports(isa)) {
            CAPTURE(name);
            context.set("isa", name);
            CHECK((compressed(context, lists) == expected));
        }
}

TEST_CASE("the checks before a job refuse bad arguments, and protect the files that they pass") {
    const TempDir folder;
    const Context context({{"force", "true"}});
    CHECK(llp_check_input(context, nullptr, LLP_INPUT_FILE) == LLP_ERROR_ARGUMENT);
    CHECK(llp_check_plot(context, nullptr, 0, "plot.png") == LLP_ERROR_ARGUMENT);
    CHECK(llp_order_write(context, graph_of(context, path(3)).get(), nullptr) == LLP_ERROR_ARGUMENT);
    write_file(folder / "perm", "0\n");
    CHECK(llp_check_output(context, (folder / "perm").c_str(), LLP_OUTPUT_FILE) == LLP_OK);
    CHECK(llp_check_input(context, (folder / "perm").c_str(), LLP_INPUT_FILE) == LLP_OK);
    CHECK(llp_check_output(context, (folder / "perm").c_str(), LLP_OUTPUT_FILE) != LLP_OK);
}

TEST_CASE("the seed reaches the job") {
    const Lists lists = scrambled(500, 5);
    CHECK((compressed(Context({{"seed", "1"}}), lists) != compressed(Context(), lists)));
}

TEST_CASE("cancelling in any phase leaves nothing") {
    const Context context({{"level", "high"}, {"shuffle", "1"}, {"threads", "2"}});
    const Graph graph = graph_of(context, scrambled(400, 5));
    Canceller all = {context, "", {}};
    llp_set_progress_callback(context, Canceller::on_progress, &all);
    context.check(llp_compress(context, graph.get(), (TempDir() / "g").c_str()));
    for (const char *phase : {"symmetrize", "cluster", "layer", "refine", "permute", "encode", "write"})
        CHECK(all.seen.count(phase));
    const uint64_t blocks = llp_memory_live_blocks(context.env());
    for (const std::string &phase : all.seen) {
        CAPTURE(phase);
        const TempDir folder;
        Canceller one = {context, phase, {}};
        llp_set_progress_callback(context, Canceller::on_progress, &one);
        CHECK(llp_compress(context, graph.get(), (folder / "new/g").c_str()) == LLP_CANCELLED);
        CHECK(names_of(files_in(folder.path())).empty());
        CHECK(llp_memory_live_blocks(context.env()) == blocks);
    }
}

TEST_CASE("failing each allocation of the job in turn gives an error and no leak") {
    const TempDir folder;
    const std::string base = folder / "out/g";
    Context context({{"threads", "1"}, {"force", "true"}, {"shuffle", "3"}, {"gammas", "1/2,0"}, {"ef", "true"}});
    if (GENERATE(false, true)) {
        context.set("work-dir", folder / "work");
        context.set("predecessors", "true");
    }
    write_file(folder / "edges", "ann bob\nbob ann\nbob cy\ncy di\ndi ann\ndi di\n");
    const Graph graph = read_graph(context, folder / "edges");
    const auto compress = [&] { return llp_compress(context, graph.get(), base.c_str()); };
    const auto verify = [&] { return llp_verify(context, graph.get(), base.c_str()); };
    REQUIRE(compress() == LLP_OK);
    REQUIRE(verify() == LLP_OK);
    const Files expected = files_in(folder / "out");
    const uint64_t blocks = llp_memory_live_blocks(context.env());
    for (const auto &job : std::vector<std::function<llp_status()>>{compress, verify})
        for (int64_t count = 0;; count++) {
            CAPTURE(count);
            llp_memory_fail_after(context.env(), count);
            const llp_status status = job();
            const bool finished = llp_memory_failure_pending(context.env());
            llp_memory_fail_after(context.env(), -1);
            REQUIRE(status == (finished ? LLP_OK : LLP_ERROR_MEMORY));
            REQUIRE((finished || contains(context.message(), "memory")));
            REQUIRE(llp_memory_live_blocks(context.env()) == blocks);
            REQUIRE((files_in(folder / "out") == expected));
            if (finished)
                break;
        }
}

TEST_CASE("sizes on real graphs, against Java's LLP", "[data]") {
    const std::vector<std::pair<std::string, double>> java = {{"enron", 6.150},
                                                              {"dblp-2010", 6.828},
                                                              {"in-2004-hc", 2.234},
                                                              {"cnr-2000", 2.922},
                                                              {"cit-HepPh.txt.gz", 7.999},
                                                              {"ca-AstroPh.txt.gz", 5.344},
                                                              {"soc-Slashdot0902.txt.gz", 10.964}};
    struct Bound {
        const char *level, *references;
        double mean, worst;
        double log_sum = 0;
    };
    std::vector<Bound> bounds = {
        {"standard", "greedy", 0.951, 0.99}, {"standard", "best", 0.895, 0.975}, {"fast", "best", 0.909, 0.985}};
    size_t measured = 0;
    for (const auto &[name, java_size] : java) {
#ifdef __SANITIZE_ADDRESS__
        if (name == "in-2004-hc")
            continue;
#endif
        Context context({{"shuffle", "1"}});
        const Graph graph = read_graph(context, data_path("graphs/" + name));
        measured++;
        for (Bound &bound : bounds) {
            CAPTURE(name, bound.level, bound.references);
            const TempDir folder;
            context.set("level", bound.level);
            context.set("references", bound.references);
            REQUIRE(llp_compress(context, graph.get(), (folder / "g").c_str()) == LLP_OK);
            const double bits = 8.0 * static_cast<double>(read_file(folder / "g.graph").size());
            const double ratio = bits / static_cast<double>(llp_graph_arcs(graph.get())) / java_size;
            CHECK(ratio <= bound.worst);
            bound.log_sum += std::log(ratio);
            CHECK(llp_verify(context, graph.get(), (folder / "g").c_str()) == LLP_OK);
        }
    }
    // The bounds on the mean are for all seven.
    for (const Bound &bound : bounds)
        CHECK((measured < java.size() || std::exp(bound.log_sum / static_cast<double>(measured)) <= bound.mean));
}

TEST_CASE("a bisection that narrowly loses on Slashdot is mended and kept", "[data]") {
    const Context context({{"shuffle", "1"}, {"level", "high"}});
    const Graph graph = read_graph(context, data_path("graphs/soc-Slashdot0902.txt.gz"));
    const TempDir folder;
    REQUIRE(llp_compress(context, graph.get(), (folder / "g").c_str()) == LLP_OK);
    // Without the bisection, it takes about 9.97 bits a link.
    CHECK(800 * read_file(folder / "g.graph").size() < 992 * llp_graph_arcs(graph.get()));
}

TEST_CASE("naming a reader for codes that are not being chosen gets a note") {
    const TempDir folder;
    write_file(folder / "edges.txt", "0 1\n1 2\n");
    for (const std::string codes : {"default", "auto"}) {
        const Context context({{"codes-for", "java"}, {"codes", codes}});
        const Graph graph = read_graph(context, folder / "edges.txt");
        REQUIRE(llp_compress(context, graph.get(), (folder / codes).c_str()) == LLP_OK);
        CHECK(contains(notes_of(context), "--codes auto") == (codes == "default"));
    }
}
