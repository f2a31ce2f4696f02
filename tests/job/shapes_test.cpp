// Graphs whose arcs crowd into a few lists, at the memory floor.
#include "tests/support/catch.hpp"
#include "tests/support/jobs.hpp"
#include "tests/support/ranks.hpp"

#include <algorithm>

extern "C" {
#include "host/bv/encode.h"
#include "host/order/layers_step.h"
}

using namespace llp_test;

namespace {

std::string floor_of(size_t nodes) {
    return std::to_string(llp_memory_floor(nodes));
}

// Returns the notes of the job that had the limit.
std::string require_same_at_floor(const Lists &lists, Options options) {
    const TempDir folder;
    const Context roomy(options);
    roomy.check(llp_graph_write(roomy, graph_of(roomy, lists).get(), (folder / "in").c_str()));
    roomy.check(llp_compress_file(roomy, (folder / "in").c_str(), (folder / "roomy/g").c_str()));
    Context tight(options);
    tight.set("memory-limit", floor_of(lists.size()));
    tight.check(llp_compress_file(tight, (folder / "in").c_str(), (folder / "tight/g").c_str()));
    CHECK((files_in(folder / "tight") == files_in(folder / "roomy")));
    CHECK(llp_memory_peak(tight.env()) <= llp_memory_floor(lists.size()));
    return notes_of(tight);
}

// Lists that are long enough for a few thousand to outgrow the floor, between short ones.
Lists with_dense_middle() {
    Lists lists = clustered_graph(14000, 4, 1);
    const Lists dense = random_graph(5000, 3500000, 2);
    for (size_t node = 0; node < dense.size(); node++)
        lists[5000 + node] = dense[node - node % 3];
    return tidy(lists);
}

} // namespace

TEST_CASE("hubs that the floor cannot hold go to mapped files, with a note") {
    Lists lists(500000);
    for (uint32_t hub = 0; hub < 5; hub++)
        for (uint32_t node = 5; node < lists.size(); node++)
            lists[hub].push_back(node);
    CHECK(contains(require_same_at_floor(lists, {{"level", "fast"}, {"gammas", "0"}, {"threads", "5"}}),
                   "did not fit --memory-limit"));
}

TEST_CASE("a lone hub is encoded within the floor") {
    const Lists lists = star(2000000);
    const Context roomy, tight({{"memory-limit", floor_of(lists.size())}});
    const Packed graph(roomy, lists);
    llp_bv_tally expected, tally;
    roomy.check(llp_bv_measure(roomy.env(), &graph, &roomy.settings().bv, &expected));
    tight.check(llp_bv_measure(tight.env(), &graph, &tight.settings().bv, &tally));
    CHECK(tally.bits == expected.bits);
    CHECK(llp_memory_disk_peak(tight.env()) == 0);
}

TEST_CASE("a dense graph is encoded within the floor, alone and on ranks") {
    const Lists lists = with_dense_middle();
    CHECK_FALSE(contains(require_same_at_floor(lists, {{"order", "natural"}, {"ef", "true"}}), "did not fit"));

    const TempDir folder;
    put_files(folder / "", compressed(Context({{"order", "natural"}}), lists));
    const OptionList options = {{"order", "natural"}, {"memory-limit", floor_of(lists.size())}};
    REQUIRE(failures_of(compress_on_ranks(3, options, {folder / "g"}, folder / "ranks")) == std::string());
    for (const char *suffix : {".graph", ".offsets"})
        CHECK((read_file(folder / "ranks" + suffix) == read_file(folder / "g" + suffix)));
}

TEST_CASE("a layer at the floor takes giant labels that alternate") {
    const uint32_t nodes = 2000000;
    // The labels lie outside the budget here, so ballast stands for them.
    const Context context({{"memory-limit", floor_of(nodes)}, {"threads", "2"}});
    const std::unique_ptr<void, decltype(&llp_free)> ballast(llp_alloc(context.env(), nodes, 4), llp_free);
    Nodes labels(nodes), expected(nodes);
    for (uint32_t node = 0; node < nodes; node++) {
        labels[node] = node % 2;
        expected[node] = node % 2 * (nodes / 2) + node / 2;
    }
    llp_layering layering;
    context.check(llp_layering_open(context.env(), nodes, &layering));
    context.check(llp_layering_restart(&layering));
    context.check(llp_layering_apply(&layering, labels.data()));
    CHECK(std::equal(expected.begin(), expected.end(), layering.position));
    llp_layering_close(&layering);
}
