// Sorting, building, transforming and generating, each against plain lists.
#include "tests/support/catch.hpp"
#include "tests/support/graphs.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <mutex>
#include <numeric>
#include <random>

extern "C" {
#include "host/core/parallel.h"
#include "host/graph/builder.h"
#include "host/graph/permutation.h"
#include "host/graph/sort.h"
#include "host/graph/transform.h"
#include "host/graph/window.h"
}

using namespace llp_test;

namespace {

// A graph's arrays with their slack, which are quicker to compare than lists.
using Arrays = std::pair<std::vector<uint64_t>, Nodes>;

Arrays arrays_of(const llp_csr &graph) {
    return {{graph.offsets, graph.offsets + graph.nodes + 1},
            {graph.targets, graph.targets + graph.arcs + LLP_CSR_SLACK}};
}

std::vector<llp_arc> jumbled_arcs(const Lists &lists) {
    std::vector<llp_arc> arcs;
    for (uint32_t node = 0; node < lists.size(); node++)
        for (const uint32_t target : lists[node])
            arcs.insert(arcs.end(), (node + target) % 5 ? 1 : 2, llp_arc{node, target});
    std::shuffle(arcs.begin(), arcs.end(), std::mt19937(1));
    return arcs;
}

llp_status build(llp_env *env, uint32_t nodes, const std::vector<llp_arc> &arcs, llp_lists *graph) {
    struct Adding {
        llp_builder *builder;
        const llp_arc *arcs;
    } adding{nullptr, arcs.data()};
    const auto add = [](void *state, uint64_t begin, uint64_t end, uint32_t) {
        const auto *to = static_cast<Adding *>(state);
        return llp_builder_add(to->builder, to->arcs + begin, end - begin);
    };
    llp_status status = llp_builder_new(env, &adding.builder);
    if (status == LLP_OK)
        status = llp_parallel_ranges(env, arcs.size(), 7001, add, &adding);
    if (status == LLP_OK)
        status = llp_builder_finish(adding.builder, nodes, graph);
    llp_builder_free(adding.builder);
    return status;
}

struct Operation {
    std::string name;
    std::function<llp_status(llp_env *, llp_lists, llp_lists *)> run;
    Lists expected;
};

// The arcs x -> y among a node's neighbours for which `shows` holds, given whether x -> y and y -> x are in the graph.
Lists view_of(const Lists &lists, bool with_loops, bool (*shows)(bool leaves, bool enters)) {
    const auto has = [&](uint32_t x, uint32_t y) { return std::binary_search(lists[x].begin(), lists[x].end(), y); };
    Lists view = simplified(lists);
    for (uint32_t x = 0; x < view.size(); x++) {
        Nodes &list = view[x];
        const auto is_hidden = [&](uint32_t y) { return !shows(has(x, y), has(y, x)); };
        list.erase(std::remove_if(list.begin(), list.end(), is_hidden), list.end());
        if (with_loops && has(x, x))
            list.insert(std::lower_bound(list.begin(), list.end(), x), x);
    }
    return view;
}

Operation viewing(const std::string &name, llp_view view, const Lists &expected, const Nodes &order = {}) {
    const auto run = [=](llp_env *env, llp_lists in, llp_lists *out) {
        LLP_TRY(llp_symmetrize(env, in, order.empty() ? nullptr : order.data(), out));
        *out = llp_lists_view(*out, view);
        return LLP_OK;
    };
    return {name, run, expected};
}

std::vector<Operation> operations_on(const Lists &lists) {
    const Nodes order = random_permutation(lists.size(), 3);
    const std::vector<llp_arc> arcs = jumbled_arcs(lists);
    Lists longer = lists;
    longer.resize(lists.size() + 70);
    return {
        {"build", [=](auto env, auto in, auto out) { return build(env, in.nodes, arcs, out); }, lists},
        {"renumber", [=](auto env, auto in, auto out) { return llp_renumber(env, in, order.data(), in.nodes, out); },
         permuted(lists, order)},
        {"add nodes", [](auto env, auto in, auto out) { return llp_renumber(env, in, nullptr, in.nodes + 70, out); },
         longer},
        viewing("transpose", LLP_PREDECESSORS, transposed(lists)),
        viewing("renumbered successors", LLP_SUCCESSORS, permuted(lists, order), order),
    };
}

std::vector<Operation> other_views_of(const Lists &lists) {
    const auto leaves_only = [](bool leaves, bool enters) { return leaves && !enters; };
    return {
        viewing("neighbours", LLP_NEIGHBOURS, simplified(lists)),
        viewing("neighbours and loops", LLP_NEIGHBOURS_AND_LOOPS,
                view_of(lists, true, [](bool, bool) { return true; })),
        viewing("both ways", LLP_BOTH_WAYS, view_of(lists, true, [](bool out, bool in) { return out && in; })),
        viewing("loops", LLP_ONLY_LOOPS, view_of(lists, true, [](bool, bool) { return false; })),
        viewing("leaving", LLP_ONLY_LEAVING, view_of(lists, false, leaves_only)),
        viewing("leaving and loops", LLP_ONLY_LEAVING_AND_LOOPS, view_of(lists, true, leaves_only)),
        viewing("entering", LLP_ONLY_ENTERING, transposed(view_of(lists, false, leaves_only))),
    };
}

// The contexts take turns at a packed input, one that is used up as it is read, and a plain one.
void check_operations(const Lists &lists, const std::vector<Operation> &operations,
                      const std::vector<const Context *> &contexts) {
    uint32_t turn = 0;
    for (const Operation &operation : operations) {
        const Arrays expected = arrays_of(Csr(Context(), operation.expected));
        for (const Context *context : contexts) {
            INFO(operation.name << " on " << context->env()->threads << " threads, turn " << turn);
            Packed result;
            if (++turn % 3 == 0)
                context->check(operation.run(context->env(), Plain(*context, lists), &result));
            else if (const Packed graph(*context, lists); turn % 3 == 1)
                context->check(operation.run(context->env(), graph, &result));
            else
                context->check(operation.run(context->env(), llp_last_use(graph), &result));
            Csr plain;
            context->check(llp_lists_expand(context->env(), result, &plain));
            CHECK((arrays_of(plain) == expected));
        }
    }
}

std::string floor_of(uint32_t nodes) {
    return std::to_string(llp_memory_floor(nodes));
}

Lists generated(uint32_t nodes, uint64_t arcs, Options options) {
    Context context(options);
    context.set("nodes", std::to_string(nodes));
    context.set("arcs", std::to_string(arcs));
    Packed graph;
    context.check(llp_generate(context.env(), &context.settings().generate, &graph));
    return lists_of(context, graph);
}

} // namespace

TEST_CASE("both sorts agree with the standard library, and stay within the list") {
    std::mt19937 random(7);
    Nodes lengths(140);
    std::iota(lengths.begin(), lengths.end(), 0);
    lengths.insert(lengths.end(), {255, 1000, 4095, 4096, 4097, 20000});
    for (const uint32_t length : lengths)
        for (const uint32_t mask : {0U, 7U, 0xC0000FFFU, 0xFFFFFFFFU}) {
            Nodes list(length + 8);
            std::generate(list.begin(), list.end(), [&] { return ~(random() & mask); });
            Nodes expected = list;
            std::sort(expected.begin(), expected.begin() + length);
            for (const auto sort : {llp_sort_nodes, llp_sort_nodes_scalar}) {
                Nodes sorted = list;
                sort(sorted.data(), length);
                REQUIRE((sorted == expected));
            }
        }
}

TEST_CASE("operations match plain lists on graphs of every shape") {
    const Context one({{"threads", "1"}}), five({{"threads", "5"}});
    for (const NamedGraph &graph : property_graphs()) {
        INFO(graph.name);
        check_operations(graph.lists, operations_on(graph.lists), {&one, &five});
        check_operations(graph.lists, other_views_of(graph.lists), {&one, &five});
    }
}

TEST_CASE("operations match plain lists over many buckets, on any number of threads and on disk") {
    const Context one({{"threads", "1"}}), two({{"threads", "2"}}), many({{"threads", "24"}});
    const CrowdedContext crowded({{"threads", "5"}});
    Lists lists = clustered_graph(20000, 8, 1);
    lists.resize(40000);
    lists[777].resize(lists.size());
    std::iota(lists[777].begin(), lists[777].end(), 0);
    check_operations(lists, operations_on(lists), {&one, &two, &many, &crowded});
    check_operations(lists, other_views_of(lists), {&crowded});
    CHECK(llp_memory_disk_peak(crowded.env()) > 0);
}

TEST_CASE("windows give the lists in order, wherever they start and end") {
    const CrowdedContext context({{"threads", "2"}});
    const Lists lists = clustered_graph(20000, 8, 2);
    const Packed packed(context, lists);
    const Plain plain(context, lists);
    REQUIRE(packed.blocks->count > 3);
    const uint32_t second = packed.blocks->table[1].first_node;
    for (const llp_lists *graph : std::initializer_list<const llp_lists *>{&packed, &plain}) {
        llp_window window = {};
        for (const auto &[first, end] : {std::pair{0U, 0U},
                                         {0, 1},
                                         {5, second},
                                         {second, second + 1},
                                         {second - 1, 19999},
                                         {0, 20000},
                                         {20000, 20000}}) {
            context.check(llp_window_load(context.env(), graph, first, end, &window));
            Lists got;
            for (uint32_t node = window.range.first; node < window.range.end; node++)
                got.emplace_back(llp_range_list(&window.range, node),
                                 llp_range_list(&window.range, node) + llp_range_degree(&window.range, node));
            CHECK((got == Lists(lists.begin() + first, lists.begin() + end)));
        }
        llp_window_free(&window);
    }
}

TEST_CASE("the sorter brings lists and arcs to their nodes, with targets on both sides of 2^31") {
    struct Found {
        std::mutex lock;
        std::map<uint32_t, Nodes> lists, arcs;
        uint64_t nodes = 0;
    } found;
    const auto take = [](void *state, const llp_bucket *bucket, uint32_t) {
        auto *all = static_cast<Found *>(state);
        const std::lock_guard<std::mutex> guard(all->lock);
        all->nodes += bucket->first % 64 == 0 ? bucket->nodes : 0;
        for (uint32_t i = 0; i < bucket->nodes; i++) {
            const llp_packed_list list = llp_open_list(bucket->lists[i].at);
            Nodes &whole = all->lists[bucket->first + i] = Nodes(list.degree + LLP_PACKING_SLACK);
            llp_plain_packer.unpack_list(&list, bucket->first + i, whole.data());
            whole.resize(list.degree);
            all->arcs[bucket->first + i].assign(bucket->targets + bucket->starts[i],
                                                bucket->targets + bucket->starts[i + 1]);
        }
        return LLP_OK;
    };
    const CrowdedContext context({{"threads", "3"}});
    const uint32_t nodes = 5001, far = (1U << 31) - nodes / 2;
    const Lists lists = random_graph(nodes, 200000, 3);
    llp_sorter *sorter = nullptr;
    context.check(llp_sorter_new(context.env(), nodes, 4000000, 64, &sorter));
    for (const uint32_t node : random_permutation(nodes, 4)) {
        Nodes list = lists[node];
        list.resize(list.size() + LLP_PACKING_SLACK);
        const uint32_t worker = node % llp_sorter_workers(sorter), degree = lists[node].size();
        context.check(llp_sorter_add_list(sorter, worker, node, list.data(), degree));
        context.check(llp_sorter_add_arcs_to(sorter, worker, list.data(), far + node, degree));
    }
    context.check(llp_sorter_drain(sorter, 0, take, &found));
    llp_sorter_free(sorter);
    Lists got_lists, got_arcs;
    for (uint32_t node = 0; node < nodes; node++) {
        got_lists.push_back(found.lists[node]);
        got_arcs.push_back(found.arcs[node]);
        for (uint32_t &target : got_arcs.back())
            target -= far;
        std::sort(got_arcs.back().begin(), got_arcs.back().end());
    }
    CHECK(found.nodes == nodes);
    CHECK((got_lists == lists));
    CHECK((got_arcs == transposed(lists)));
}

TEST_CASE("a graph's arcs are counted past 2^32, in every view") {
    std::vector<llp_packed_block> table(3, {0, 1, 0, {1, uint64_t{1} << 31, 5, uint64_t{1} << 32}});
    llp_blocks blocks = {};
    blocks.count = table.size();
    blocks.table = table.data();
    const llp_lists graph = {3, 0, LLP_NEIGHBOURS, false, &blocks};
    CHECK(llp_lists_view(graph, LLP_SUCCESSORS).arcs == 3 + (uint64_t{9} << 31));
    CHECK(llp_lists_view(graph, LLP_PREDECESSORS).arcs == 18 + (uint64_t{3} << 32));
}

TEST_CASE("any allocation of an operation may fail without a leak") {
    const Context context({{"threads", "1"}});
    const Lists lists = random_graph(300, 2000, 1);
    const Packed graph(context, lists);
    for (const Operation &operation : operations_on(lists)) {
        INFO(operation.name);
        const auto run = [&] {
            Packed result;
            return operation.run(context.env(), graph, &result);
        };
        CHECK(fail_each_allocation(context, run) > 10);
    }
}

TEST_CASE("a builder's arcs can be rewritten") {
    const Context context;
    const Lists lists = random_graph(1000, 150000, 2);
    const std::vector<llp_arc> arcs = jumbled_arcs(lists);
    llp_builder *builder = nullptr;
    context.check(llp_builder_new(context.env(), &builder));
    context.check(llp_builder_add(builder, arcs.data(), arcs.size()));
    const auto reverse = [](void *, llp_arc *piece, size_t count, uint32_t) {
        for (size_t i = 0; i < count; i++)
            std::swap(piece[i].source, piece[i].target);
        return LLP_OK;
    };
    context.check(llp_builder_rewrite(builder, reverse, nullptr));
    Packed graph;
    context.check(llp_builder_finish(builder, 1000, &graph));
    llp_builder_free(builder);
    CHECK((lists_of(context, graph) == transposed(lists)));
}

TEST_CASE("random permutations are permutations, and compose with their inverse to the identity") {
    const Context context;
    for (const uint32_t nodes : {0U, 1U, 2U, 255U, 257U, 70000U}) {
        Nodes order(nodes), inverse(nodes), identity(nodes);
        context.check(llp_permutation_random(context.env(), nodes, 1, order.data()));
        context.check(llp_permutation_check(context.env(), nodes, order.data()));
        context.check(llp_permutation_invert(context.env(), nodes, order.data(), inverse.data()));
        context.check(llp_permutation_then(context.env(), nodes, order.data(), inverse.data()));
        context.check(llp_permutation_identity(context.env(), nodes, identity.data()));
        CHECK((order == identity));
    }
    std::map<Nodes, int> seen;
    for (uint64_t seed = 0; seed < 2400; seed++) {
        Nodes order(4);
        context.check(llp_permutation_random(context.env(), 4, seed, order.data()));
        seen[order]++;
    }
    CHECK(seen.size() == 24);
    for (const auto &entry : seen)
        CHECK(std::abs(entry.second - 100) < 45);
}

TEST_CASE("the public graph calls refuse bad arguments and leave the graph as it was") {
    const Context context;
    const Nodes sources{2, 0, 2, 2}, targets{1, 2, 0, 1};
    llp_graph *graph = nullptr;
    CHECK(llp_graph_from_arcs(context, 2, 4, sources.data(), targets.data(), &graph) == LLP_ERROR_ARGUMENT);
    CHECK(contains(context.message(), "arc 0 has the node 2"));
    context.check(llp_graph_from_arcs(context, 3, 4, sources.data(), targets.data(), &graph));
    const auto successors = [&](uint32_t node) {
        uint32_t degree = 0;
        const uint32_t *list = llp_graph_successors(graph, node, &degree);
        return Nodes(list, list + degree);
    };
    const auto permute = [&](const Nodes &values) {
        llp_node_map *map = nullptr;
        context.check(llp_node_map_new(context, values.size(), values.data(), &map));
        const llp_status status = llp_graph_permute(context, graph, map);
        llp_node_map_free(map);
        return status;
    };
    CHECK(permute({0, 1}) == LLP_ERROR_ARGUMENT);
    CHECK(permute({0, 3, 1}) == LLP_ERROR_INPUT);
    CHECK(contains(context.message(), "entry 1 is 3"));
    CHECK(permute({1, 0, 1}) == LLP_ERROR_INPUT);
    CHECK(contains(context.message(), "repeated"));
    llp_cancel(context);
    CHECK(llp_graph_transpose(context, graph) == LLP_CANCELLED);
    CHECK(successors(2) == Nodes{0, 1});
    CHECK(successors(3).empty());
    CHECK(permute({1, 2, 0}) == LLP_OK);
    CHECK(successors(0) == Nodes{1, 2});
    context.check(llp_graph_transpose(context, graph));
    CHECK(successors(0) == Nodes{1});
    context.check(llp_graph_symmetrize(context, graph));
    CHECK(llp_graph_arcs(graph) == 4);
    llp_graph_free(graph);
}

TEST_CASE("generated graphs have exactly the nodes and distinct arcs asked for, however dense") {
    const std::pair<uint32_t, uint64_t> sizes[] = {{0, 0},     {1, 0},     {2, 1},       {2, 2},    {9, 72},
                                                   {40, 1559}, {40, 1560}, {200, 20000}, {5000, 3}, {3000, 30000}};
    for (const char *kind : {"social", "web"})
        for (const auto &size : sizes) {
            INFO(kind << " " << size.first << " " << size.second);
            const Lists lists = generated(size.first, size.second, {{"kind", kind}});
            uint64_t arcs = 0;
            for (uint32_t node = 0; node < lists.size(); node++)
                for (const uint32_t target : lists[node])
                    arcs += target != node && target < size.first;
            CHECK(lists.size() == size.first);
            CHECK(arcs == size.second);
            CHECK((lists == tidy(lists)));
        }
    CHECK_THROWS_WITH(generated(9, 73, {}),
                      "argument: --arcs 73 is too many: 9 nodes have room for at most 72 arcs without loops");
}

TEST_CASE("generated graphs depend on the seed alone, and have hubs") {
    const Lists lists = generated(70000, 300000, {{"threads", "1"}});
    CHECK((generated(70000, 300000, {{"threads", "24"}, {"memory-limit", floor_of(70000)}}) == lists));
    CHECK((generated(70000, 300000, {{"seed", "1"}}) != lists));
    for (const Lists &direction : {lists, transposed(lists)})
        CHECK(std::any_of(direction.begin(), direction.end(), [](const Nodes &list) { return list.size() > 400; }));
}

TEST_CASE("LLP finds the structure that the generator hides") {
    const TempDir folder;
    for (const auto &[kind, gain] : {std::pair{"social", 1.4}, std::pair{"web", 3.0}}) {
        Context context({{"kind", kind}, {"nodes", "10000"}, {"arcs", "200000"}, {"force", "true"}, {"threads", "1"}});
        llp_graph *graph = nullptr;
        context.check(llp_graph_generate(context, &graph));
        const auto bits_in = [&](const char *order) {
            context.set("order", order);
            context.check(llp_compress(context, graph, (folder / "out").c_str()));
            return llp_report_number(context, "bits_per_link");
        };
        CHECK(bits_in("natural") > gain * bits_in("llp"));
        llp_graph_free(graph);
    }
}
