#include "tests/bv/reference_bv.hpp"
#include "tests/support/catch.hpp"

#include <algorithm>
#include <cstdio>
#include <map>
#include <sstream>

extern "C" {
#include "host/formats/bv_files.h"
}

using namespace llp_test;

namespace {

struct Parameters {
    uint32_t window, max_ref_count, min_interval, zeta_k;

    void apply(Context &context) const {
        context.set("window", std::to_string(window));
        context.set("max-ref-count", std::to_string(max_ref_count));
        context.set("min-interval", std::to_string(min_interval));
        context.set("zeta-k", std::to_string(zeta_k));
    }
    llp_bv_header header(const Lists &lists) const {
        return header_of(lists, "windowsize=" + std::to_string(window) + "\nminintervallength=" +
                                    std::to_string(min_interval) + "\nzetak=" + std::to_string(zeta_k));
    }
};

const Parameters usual = {7, 3, 4, 3};
const Parameters variants[] = {usual,
                               {0, 3, 0, 1},
                               {1, 1, 1, 2},
                               {3, 0, 2, 7},
                               {16, 3, 3, 4},
                               {12, 20, 2, 5},
                               {70, LLP_BV_UNBOUNDED_CHAINS, 4, 3}};

Nodes references_of(const Context &context, const Encoded &encoded) {
    const llp_bv_source source = llp_bv_source_of_encoded(&encoded);
    uint64_t *positions = nullptr;
    context.check(llp_bv_locate(context.env(), &source, nullptr, 0, &positions));
    Nodes references;
    for (uint32_t node = 0; node < encoded.nodes; node++) {
        llp_bv_head head;
        source.read.head(&source, node, positions[node], &head);
        references.push_back(head.reference);
    }
    llp_free(positions);
    return references;
}

uint32_t longest_chain(const Nodes &references) {
    Nodes depths(references.size() + 1);
    for (size_t node = 0; node < references.size(); node++)
        depths[node] = references[node] ? depths[node - references[node]] + 1 : 0;
    return *std::max_element(depths.begin(), depths.end());
}

bool has_streams(const Encoded &encoded, const Streams &expected) {
    return encoded.graph_file() == expected.graph() && encoded.offsets_file() == expected.offsets();
}

uint64_t size_of(const Context &context, const llp_lists &graph) {
    uint64_t bits = 0;
    context.check(llp_bv_size(context.env(), &graph, &context.settings().bv, &bits));
    return bits;
}

std::map<std::string, std::string> keys_of(const std::string &text) {
    std::map<std::string, std::string> keys;
    std::istringstream lines(text);
    for (std::string line; std::getline(lines, line);)
        if (line[0] != '#')
            keys[line.substr(0, line.find('='))] = line.substr(line.find('=') + 1);
    return keys;
}

std::string properties_text(const Encoded &encoded) {
    char text[LLP_BV_PROPERTIES_SIZE];
    return {text, llp_bv_format_properties(&encoded, text)};
}

} // namespace

TEST_CASE("greedy gives the plain encoder's bytes, and best is valid and no larger") {
    auto graphs = property_graphs();
    graphs.erase(
        std::remove_if(graphs.begin(), graphs.end(), [](const auto &graph) { return graph.lists.size() > 700; }),
        graphs.end());
    graphs.push_back({"drifting", drifting_lists(300, 12, 1)});
    graphs.push_back({"long drifting", drifting_lists(120, 90, 2)});
    for (const auto &graph : graphs)
        for (const Parameters &parameters : variants) {
            INFO(graph.name << ", window " << parameters.window);
            Context context{{"references", "greedy"}};
            parameters.apply(context);
            const Packed packed(context, graph.lists);
            const llp_bv_header header = parameters.header(graph.lists);
            const Streams plain(header, graph.lists, greedy_references(header, graph.lists, parameters.max_ref_count));
            const Encoded greedy(context, packed);
            REQUIRE(has_streams(greedy, plain));
            context.settings().bv.portable = true;
            REQUIRE(has_streams(Encoded(context, packed), plain));

            context.set("references", "best");
            const Encoded best(context, packed);
            const Nodes references = references_of(context, best);
            REQUIRE(has_streams(best, Streams(header, graph.lists, references, Intervals::thinned)));
            REQUIRE(longest_chain(references) <= parameters.max_ref_count);
            REQUIRE(best.tally.bits <= greedy.tally.bits);
        }
}

TEST_CASE("a run is stored as residuals only where an interval would be longer, and is read back either way") {
    Lists lists(5000);
    lists[0] = {1, 2, 3, 4};
    lists[10] = {4000, 4002, 4003, 4004, 4005, 4007};
    for (uint32_t node = 3000; node < 3020; node++)
        lists[20].push_back(node);
    Context context;
    const Packed packed(context, lists);
    const Encoded best(context, packed);
    CHECK(best.tally.interval_arcs == lists[0].size() + lists[20].size());
    const llp_bv_source source = llp_bv_source_of_encoded(&best);
    Packed decoded;
    context.check(llp_bv_decode(context.env(), &source, best.offsets, best.offsets_bytes, nullptr, nullptr, &decoded));
    CHECK((lists_of(context, decoded) == lists));
    context.set("references", "greedy");
    const Encoded greedy(context, packed);
    CHECK(greedy.tally.interval_arcs == best.tally.interval_arcs + 4);
    CHECK(greedy.tally.bits > best.tally.bits);
}

TEST_CASE("across segments and waves, every thread count and instruction set gives the same bytes") {
    const Lists lists = drifting_lists(36000, 5, 3);
    // With the wider window, one thread needs two waves.
    for (const Parameters &parameters : {usual, Parameters{15, 5, 2, 2}}) {
        Context context{{"references", "greedy"}, {"threads", "1"}};
        parameters.apply(context);
        const Packed packed(context, lists);
        const llp_bv_header header = parameters.header(lists);
        const Encoded greedy(context, packed);
        REQUIRE(
            has_streams(greedy, Streams(header, lists, greedy_references(header, lists, parameters.max_ref_count))));
        context.set("references", "best");
        const Encoded best(context, packed);
        const Nodes references = references_of(context, best);
        REQUIRE(has_streams(best, Streams(header, lists, references, Intervals::thinned)));
        REQUIRE(longest_chain(references) <= parameters.max_ref_count);
        REQUIRE(best.tally.bits < greedy.tally.bits * 0.99);
        for (const char *threads : {"2", "5", "24"}) {
            context.set("threads", threads);
            context.settings().bv.portable = threads[0] == '5';
            const Encoded again(context, packed);
            REQUIRE(has_streams(again, Streams(header, best.graph_file(), best.offsets_file())));
            REQUIRE(properties_text(again) == properties_text(best));
        }
    }
}

TEST_CASE("the search stays close to exhaustive search on tiny graphs") {
    uint64_t least = 0, best = 0, greedy = 0, optimal = 0;
    const uint64_t graphs = 100;
    Context context{{"threads", "1"}};
    for (uint64_t seed = 0; seed < graphs; seed++) {
        Lists lists = drifting_lists(200, 8, seed);
        std::fill(lists.begin() + 12, lists.end(), Nodes{});
        const Packed packed(context, lists);
        // Each empty list takes one bit, and leaves no choice.
        const uint64_t empty = lists.size() - 12;
        const uint64_t bound = exhaustive_size(usual.header(lists), Lists(lists.begin(), lists.begin() + 12), 3);
        context.set("references", "best");
        const Nodes references = references_of(context, Encoded(context, packed));
        uint64_t found = 0;
        for (uint32_t node = 0; node < 12; node++)
            found += plain_record(usual.header(lists), lists, node, references[node]).bits.size();
        REQUIRE(found >= bound);
        context.set("references", "greedy");
        least += bound, best += found, greedy += size_of(context, packed) - empty, optimal += found == bound;
    }
    std::printf("Above exhaustive search: best %.3f%% (optimal on %d of %d graphs), greedy %.3f%%\n",
                100.0 * double(best - least) / double(least), int(optimal), int(graphs),
                100.0 * double(greedy - least) / double(least));
    REQUIRE(best <= least * 1.002);
    REQUIRE(greedy > least * 1.01);
}

TEST_CASE("hubs and many equal lists keep the chain limit and decode") {
    Lists equal(20000);
    std::fill(equal.begin(), equal.end(), Nodes{5, 900, 901, 902, 903, 19000});
    for (const Lists &lists : {equal, star(70000), path(30000), clique(500)}) {
        const Context context;
        const Packed packed(context, lists);
        const Encoded encoded(context, packed);
        REQUIRE(longest_chain(references_of(context, encoded)) <= 3);
        const llp_bv_source source = llp_bv_source_of_encoded(&encoded);
        Packed decoded;
        context.check(
            llp_bv_decode(context.env(), &source, encoded.offsets, encoded.offsets_bytes, nullptr, nullptr, &decoded));
        REQUIRE((lists_of(context, decoded) == lists));
    }
}

TEST_CASE("measuring, writing and reading back agree on where the bits go") {
    const Context context;
    const Packed packed(context, drifting_lists(9000, 10, 4));
    const Encoded encoded(context, packed);
    const llp_bv_source source = llp_bv_source_of_encoded(&encoded);
    llp_bv_tally measured, stored;
    context.check(llp_bv_measure(context.env(), &packed, &context.settings().bv, &measured));
    context.check(llp_bv_tally_source(context.env(), &source, &stored));
    REQUIRE(memcmp(&measured, &encoded.tally, sizeof measured) == 0);
    REQUIRE(memcmp(&stored, &encoded.tally, sizeof stored) == 0);
    REQUIRE(size_of(context, packed) == measured.bits);
    REQUIRE(measured.copied_arcs + measured.interval_arcs + measured.residual_arcs == packed.arcs);
    REQUIRE(std::min({measured.copied_arcs, measured.interval_arcs, measured.residual_arcs}) > 0);
}

TEST_CASE("auto comes within a thousandth of the best parameters") {
    for (const Lists &lists : {random_graph(3000, 9000, 1), drifting_lists(1500, 12, 5), path(500)}) {
        Context context{{"zeta-k", "auto"}, {"min-interval", "auto"}, {"max-ref-count", "unbounded"}};
        const Packed packed(context, lists);
        const Encoded chosen(context, packed);
        uint64_t least = UINT64_MAX;
        for (uint32_t k = 1; k <= 7; k++)
            for (uint32_t length : {0, 2, 3, 4, 6, 8}) {
                Parameters{7, LLP_BV_UNBOUNDED_CHAINS, length, k}.apply(context);
                least = std::min(least, size_of(context, packed));
            }
        REQUIRE(chosen.tally.bits <= least + least / 1000);
        Parameters{7, LLP_BV_UNBOUNDED_CHAINS, chosen.options.min_interval, chosen.options.zeta_k}.apply(context);
        REQUIRE((Encoded(context, packed).graph_file() == chosen.graph_file()));
        auto keys = keys_of(properties_text(chosen));
        REQUIRE(keys["maxrefcount"] == "2147483647");
        REQUIRE(keys["compressionflags"] == (chosen.options.zeta_k == 3 ? "" : "RESIDUALS_ZETA"));

        context.set("min-interval", "auto");
        context.set("zeta-k", "1");
        REQUIRE(Encoded(context, packed).options.zeta_k == 1);
    }
    const Context context;
    REQUIRE(llp_set_option(context, "zeta-k", "8") == LLP_ERROR_ARGUMENT);
    REQUIRE(contains(context.message(), "'auto' or a whole number from 1 to 7"));
}

TEST_CASE("the encoder survives each failed allocation, and can be cancelled") {
    const Context context{{"zeta-k", "auto"}, {"threads", "2"}};
    const Packed packed(context, drifting_lists(400, 8, 6));
    llp_bv_encoded encoded;
    const auto encode = [&] {
        const llp_status status = llp_bv_encode(context.env(), &packed, &context.settings().bv, &encoded);
        llp_bv_encoded_free(&encoded);
        return status;
    };
    REQUIRE(fail_each_allocation(context, encode) > 10);
    llp_cancel(context);
    REQUIRE(encode() == LLP_CANCELLED);
}

TEST_CASE("greedy reproduces Java's files and statistics", "[data]") {
    for (const char *name : {"graphs/enron", "graphs/dblp-2010", "webgraph-files/default"}) {
        const std::string base = data_path(name);
        const Context context{{"references", "greedy"}};
        Packed packed;
        context.check(llp_bv_read(context.env(), base.c_str(), &packed, nullptr));
        const Encoded encoded(context, packed);
        REQUIRE((encoded.graph_file() == read_file(base + ".graph")));
        REQUIRE((encoded.offsets_file() == read_file(base + ".offsets")));
        auto ours = keys_of(properties_text(encoded));
        for (const auto &[key, value] : keys_of(read_file(base + ".properties"))) {
            INFO(name << ": " << key);
            if (contains(key, "loggap"))
                REQUIRE(std::abs(std::stod(ours.at(key)) - std::stod(value)) <= 0.0005);
            else
                REQUIRE(ours.at(key) == value);
        }
    }
}

TEST_CASE("the search saves a twelfth of a web graph", "[data]") {
    Context context;
    Packed packed;
    context.check(llp_bv_read(context.env(), data_path("graphs/cnr-2000").c_str(), &packed, nullptr));
    const uint64_t best = size_of(context, packed);
    context.set("references", "greedy");
    REQUIRE(best < size_of(context, packed) / 12 * 11);
}
