// Graphs from the caller's memory, and lists into it. The Python package's tests go through these calls too.
#include "tests/support/catch.hpp"
#include "tests/support/graphs.hpp"

#include <algorithm>
#include <memory>
#include <numeric>

#include <sys/mman.h>
#include <unistd.h>

using namespace llp_test;

namespace {

using Graph = std::unique_ptr<llp_graph, decltype(&llp_graph_free)>;
using Feed = std::unique_ptr<llp_feed, decltype(&llp_feed_free)>;

Graph own(llp_graph *graph) {
    return {graph, llp_graph_free};
}

Feed new_feed(const Context &context) {
    llp_feed *feed = nullptr;
    context.check(llp_feed_new(context, &feed));
    return {feed, llp_feed_free};
}

template <typename Integer> struct Rows {
    std::vector<Integer> offsets{0}, targets, pairs;
    explicit Rows(const Lists &lists) {
        for (const Nodes &list : lists) {
            for (const uint32_t target : list) {
                targets.push_back(target);
                pairs.insert(pairs.end(), {Integer(offsets.size() - 1), Integer(target)});
            }
            offsets.push_back(targets.size());
        }
    }
};

template <typename Integer> void check_both_layouts(const Context &context, const Lists &lists, llp_array_type type) {
    const Rows<Integer> rows(lists);
    llp_graph *made = nullptr;
    context.check(llp_graph_borrow_csr(context, lists.size(), rows.targets.size(), rows.offsets.data(), type,
                                       rows.targets.data(), type, &made));
    CHECK(lists_of(own(made)->plain) == tidy(lists));
    const Integer *pairs = rows.pairs.data();
    context.check(llp_graph_from_arrays(context, lists.size(), rows.targets.size(), pairs, pairs ? pairs + 1 : pairs,
                                        type, 2 * sizeof(Integer), &made));
    CHECK(lists_of(own(made)->plain) == tidy(lists));
}

} // namespace

TEST_CASE("rows and pairs of every type give the same graph, sorted or not") {
    const Context context({{"threads", "3"}});
    for (auto [name, lists] : property_graphs()) {
        INFO(name);
        for (int scrambled = 0; scrambled < 2; scrambled++) {
            check_both_layouts<int32_t>(context, lists, LLP_INT32);
            check_both_layouts<uint32_t>(context, lists, LLP_UINT32);
            check_both_layouts<int64_t>(context, lists, LLP_INT64);
            check_both_layouts<uint64_t>(context, lists, LLP_UINT64);
            for (Nodes &list : lists)
                if (!list.empty())
                    list.push_back(list[0]);
        }
    }
}

TEST_CASE("borrowed targets are never written, and nothing beyond their last page is read") {
    const Lists lists = tidy(clustered_graph(3000, 6, 1));
    const Rows<uint32_t> rows(lists);
    const size_t page = sysconf(_SC_PAGESIZE), bytes = 4 * rows.targets.size(), span = (bytes / page + 2) * page;
    const TempDir folder;
    for (const size_t gap : {0, 60, 64}) {
        Context context({{"force", "true"}, {"level", "fast"}});
        auto *area = static_cast<char *>(mmap(nullptr, span + page, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
        REQUIRE(area != MAP_FAILED);
        std::fill_n(area, span, '\xEE');
        auto *targets = reinterpret_cast<uint32_t *>(area + span - gap - bytes);
        std::copy(rows.targets.begin(), rows.targets.end(), targets);
        REQUIRE((mprotect(area, span, PROT_READ) | mprotect(area + span, page, PROT_NONE)) == 0);

        llp_graph *made = nullptr;
        context.check(llp_graph_borrow_csr(context, lists.size(), rows.targets.size(), rows.offsets.data(), LLP_UINT32,
                                           targets, LLP_UINT32, &made));
        const Graph graph = own(made);
#ifndef __SANITIZE_ADDRESS__
        CHECK((graph->plain.targets == targets) == (gap == 64));
#endif
        for (const char *order : {"llp", "natural", "dfs"}) {
            context.set("order", order);
            context.check(llp_compress(context, made, (folder / "g").c_str()));
            CHECK(llp_verify(context, made, (folder / "g").c_str()) == LLP_OK);
        }
        context.check(llp_graph_transpose(context, made));
        munmap(area, span + page);
        CHECK(lists_of(graph->plain) == transposed(lists));
    }
}

TEST_CASE("broken rows are refused by the place of the fault") {
    const Context context;
    const auto refusal = [&](const std::vector<int32_t> &offsets, const std::vector<int32_t> &targets) {
        llp_graph *made = nullptr;
        CHECK(llp_graph_borrow_csr(context, 2, 2, offsets.data(), LLP_INT32, targets.data(), LLP_INT32, &made) ==
              LLP_ERROR_ARGUMENT);
        CHECK(made == nullptr);
        return context.message();
    };
    CHECK(contains(refusal({1, 1, 2}, {0, 1}), "offset 0 is 1"));
    CHECK(contains(refusal({0, -1, 2}, {0, 1}), "offset 1 is -1"));
    CHECK(contains(refusal({0, 2, 1}, {0, 1}), "offset 2 is 1"));
    CHECK(contains(refusal({0, 1, 1}, {0, 1}), "offset 2 is 1"));
    CHECK(contains(refusal({0, 1, 2}, {0, 2}), "arc 1 has the node 2"));
    CHECK(contains(refusal({0, 1, 2}, {-3, 1}), "arc 0 has the node -3"));
    CHECK(contains(refusal({0, 1, 2}, {}), "missing"));
}

TEST_CASE("a feed numbers names by first appearance over all its batches, and fails cleanly without memory") {
    const std::vector<const char *> sources = {"bo", "cy", "al"}, targets = {"al", "bo", "di"};
    const std::vector<size_t> sizes(3, 2);
    const Context context;
    const uint64_t blocks = llp_memory_live_blocks(context.env());
    for (int64_t allocations = 0;; allocations++) {
        REQUIRE(llp_memory_live_blocks(context.env()) == blocks);
        const Feed feed = new_feed(context);
        llp_memory_fail_after(context.env(), allocations);
        llp_status status = LLP_OK;
        for (size_t arc = 0; arc < 3 && status == LLP_OK; arc++)
            status = llp_feed_names(context, feed.get(), 1, &sources[arc], sizes.data(), &targets[arc], sizes.data());
        llp_graph *made = nullptr;
        const llp_status finished = llp_feed_finish(context, feed.get(), &made);
        const Graph graph = own(made);
        if (!llp_memory_failure_pending(context.env())) {
            REQUIRE((status == LLP_OK || finished == LLP_ERROR_ARGUMENT));
            continue;
        }
        REQUIRE(finished == LLP_OK);
        CHECK(lists_of(graph->plain) == Lists{{1}, {3}, {0}, {}});
        CHECK(std::string(llp_graph_id_name(made, 2)) == "cy");
        CHECK(llp_graph_id_name(made, 4) == nullptr);
        return;
    }
}

TEST_CASE("a feed refuses another context, and a second kind of id") {
    const Context context, other;
    const Feed feed = new_feed(context);
    const int64_t id = 7;
    const char *name = "x";
    const size_t size = 1;
    CHECK(llp_feed_integers(other, feed.get(), 1, &id, &id, LLP_INT64, 8) == LLP_ERROR_ARGUMENT);
    CHECK(llp_feed_integers(context, feed.get(), 1, &id, &id, LLP_INT64, 8) == LLP_OK);
    CHECK(llp_feed_names(context, feed.get(), 1, &name, &size, &name, &size) == LLP_ERROR_INPUT);
}

TEST_CASE("a batch of lists must fill its room exactly") {
    const Context context;
    const TempDir folder;
    const Rows<uint32_t> rows(clique(6));
    llp_graph *made = nullptr;
    context.check(
        llp_graph_borrow_csr(context, 6, 30, rows.offsets.data(), LLP_UINT32, rows.targets.data(), LLP_UINT32, &made));
    context.check(llp_graph_write(context, own(made).get(), (folder / "g").c_str()));
    llp_store *store = nullptr;
    llp_cursor *cursor = nullptr;
    context.check(llp_store_open(context, (folder / "g").c_str(), &store));
    context.check(llp_cursor_new(context, store, &cursor));
    Nodes nodes(7);
    std::iota(nodes.begin(), nodes.end(), 0);
    for (const size_t room : {29, 30, 31}) {
        Nodes lists(room);
        const llp_status status = llp_cursor_lists(cursor, LLP_LIST_SUCCESSORS, 6, nodes.data(), room, lists.data());
        CHECK(status == (room == 30 ? LLP_OK : LLP_ERROR_ARGUMENT));
        CHECK((room != 30 || lists == rows.targets));
    }
    Nodes lists(35);
    CHECK(llp_cursor_lists(cursor, LLP_LIST_SUCCESSORS, 7, nodes.data(), 35, lists.data()) == LLP_ERROR_ARGUMENT);
    CHECK(contains(llp_cursor_error_message(cursor), "there is no node 6"));
    CHECK(llp_cursor_degrees(cursor, LLP_LIST_PREDECESSORS, 1, nodes.data(), lists.data()) == LLP_ERROR_ARGUMENT);
    llp_cursor_free(cursor);
    llp_store_free(store);
}
