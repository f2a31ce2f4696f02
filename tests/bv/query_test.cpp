#include "tests/bv/reference_bv.hpp"
#include "tests/support/catch.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <memory>
#include <random>
#include <thread>

extern "C" {
#include "host/api/store.h"
#include "host/formats/bv_files.h"
}

using namespace llp_test;

namespace {

using Store = std::unique_ptr<llp_store, decltype(&llp_store_free)>;
using Cursor = std::unique_ptr<llp_cursor, decltype(&llp_cursor_free)>;

Store open_store(const Context &context, const std::string &base) {
    llp_store *store = nullptr;
    context.check(llp_store_open(context, base.c_str(), &store));
    return {store, llp_store_free};
}

Cursor cursor_on(const Context &context, const Store &store) {
    llp_cursor *cursor = nullptr;
    context.check(llp_cursor_new(context, store.get(), &cursor));
    return {cursor, llp_cursor_free};
}

llp_status write_graph(const Context &context, const llp_lists &graph, const std::string &base) {
    llp_output *output = nullptr;
    llp_status status = llp_output_open(context.env(), base.c_str(), LLP_BV_FILES, &output);
    if (status == LLP_OK)
        status = llp_bv_write(context.env(), &graph, &context.settings().bv, &context.settings().format, output);
    if (status == LLP_OK)
        status = llp_output_commit(output);
    llp_output_close(output);
    return status;
}

void compress_text(const Context &context, const std::string &text, const std::string &base) {
    write_file(base + ".txt", text);
    llp_graph *graph = nullptr;
    context.check(llp_graph_read(context, (base + ".txt").c_str(), &graph));
    const llp_status status = llp_compress(context, graph, base.c_str());
    llp_graph_free(graph);
    context.check(status);
}

// Asks for the nodes in a random order. A list that fails stays empty.
Lists query_all(const Cursor &cursor, uint32_t nodes, decltype(llp_cursor_successors) query, uint64_t seed = 1) {
    Lists lists(nodes);
    for (uint32_t node : random_permutation(nodes, seed)) {
        const uint32_t *list = nullptr;
        uint32_t degree = 0;
        if (query(cursor.get(), node, &list, &degree) == LLP_OK)
            lists[node].assign(list, list + degree);
    }
    return lists;
}

int collect(void *lists, uint32_t, const uint32_t *list, uint32_t degree) {
    static_cast<Lists *>(lists)->emplace_back(list, list + degree);
    return 0;
}

bool scans(const Cursor &cursor, const Lists &lists, uint32_t first, uint32_t end) {
    Lists seen;
    return llp_cursor_scan(cursor.get(), first, end, collect, &seen) == LLP_OK &&
           seen == Lists(lists.begin() + first, lists.begin() + end);
}

bool tests_arcs(const Cursor &cursor, const Lists &lists) {
    bool right = true;
    for (uint32_t node = 0, degree = 0; node < lists.size(); node++) {
        const Nodes &list = lists[node];
        right &= llp_cursor_outdegree(cursor.get(), node, &degree) == LLP_OK && degree == list.size();
        for (uint32_t target : {0U, node, list.empty() ? 0 : list.back()}) {
            int found = -1;
            right &= llp_cursor_has_arc(cursor.get(), node, target, &found) == LLP_OK &&
                     found == std::count(list.begin(), list.end(), target);
        }
    }
    return right;
}

} // namespace

TEST_CASE("the index returns every position") {
    const Context context;
    std::mt19937_64 random(1);
    for (uint64_t count : {1, 63, 64, 65, 70000})
        for (uint32_t widest : {1, 7, 38}) {
            std::vector<uint64_t> positions{0}, found;
            while (positions.size() < count)
                positions.push_back(positions.back() + (random() >> (63 - random() % widest)));
            llp_bv_index index;
            bool guessed = true;
            context.check(llp_bv_index_build(context.env(), positions.data(), count, &index));
            for (uint64_t node = 0; node < count; node++) {
                index.deposit = node % 3 == 0 && llp_bv_deposit_is_fast();
                found.push_back(llp_bv_position(&index, node));
                const uint64_t milestone = node / LLP_MILESTONE_NODES * LLP_MILESTONE_NODES;
                const uint64_t guess = llp_bv_guess_places(&index, node).record_byte;
                guessed &= guess >= positions[milestone] / 8 &&
                           guess <= positions[std::min(milestone + LLP_MILESTONE_NODES, count - 1)] / 8;
            }
            const uint64_t bytes = index.bytes;
            llp_bv_index_free(&index);
            REQUIRE((found == positions));
            REQUIRE(guessed);
            REQUIRE(8.0 * double(bytes) <= 1000 + double(count) * (5.5 + std::log2(1 + positions.back() / count)));
        }
}

TEST_CASE("queries give the graph's lists") {
    auto graphs = property_graphs();
    graphs.push_back({"drifting", drifting_lists(2000, 40, 1)});
    graphs.push_back({"hub", star(9000)});
    const TempDir folder;
    const std::string base = folder / "graph";
    bool usual = false;
    for (const auto &[name, lists] : graphs) {
        INFO(name);
        Context context{{"predecessors", "true"}, {"force", "true"}};
        if ((usual = !usual))
            context.set("window", "20"), context.set("zeta-k", "2"), context.set("max-ref-count", "unbounded");
        context.check(write_graph(context, Packed(context, lists), base));
        if (lists.size() % 3 == 0)
            std::filesystem::remove(base + ".offsets");
        const Store store = open_store(context, base + ".graph");
        const Cursor cursor = cursor_on(context, store);
        const uint32_t nodes = llp_store_nodes(store.get());
        REQUIRE((query_all(cursor, nodes, llp_cursor_successors) == lists));
        REQUIRE((query_all(cursor, nodes, llp_cursor_predecessors) == transposed(lists)));
        REQUIRE(tests_arcs(cursor, lists));
        REQUIRE(scans(cursor, lists, 0, nodes));
        REQUIRE(scans(cursor, lists, nodes / 3, nodes / 2));
        REQUIRE(scans(cursor, lists, nodes, nodes));
    }
}

TEST_CASE("cursors share a store, outlive their context, and allocate only to grow") {
    const TempDir folder;
    const Lists lists = drifting_lists(3000, 20, 2);
    auto context = std::make_unique<Context>();
    context->check(write_graph(*context, Packed(*context, lists), folder / "graph"));
    const Store store = open_store(*context, folder / "graph");
    const Cursor cursors[] = {cursor_on(*context, store), cursor_on(*context, store)};
    context.reset();
    Lists results[2];
    std::thread other([&] { results[1] = query_all(cursors[1], 3000, llp_cursor_successors, 7); });
    results[0] = query_all(cursors[0], 3000, llp_cursor_successors);
    other.join();
    REQUIRE((results[0] == lists && results[1] == lists));

    llp_cursor *cursor = cursors[0].get();
    REQUIRE(scans(cursors[0], lists, 0, 3000));
    llp_memory_fail_after(&cursor->env, 0);
    REQUIRE((query_all(cursors[0], 3000, llp_cursor_successors, 9) == lists));
    REQUIRE(scans(cursors[0], lists, 0, 3000));
    REQUIRE(llp_memory_failure_pending(&cursor->env));

    uint32_t visits = 0, degree = 0;
    const auto stop_at_third = [](void *count, uint32_t, const uint32_t *, uint32_t) {
        return int(++*static_cast<uint32_t *>(count) == 3);
    };
    REQUIRE(llp_cursor_scan(cursor, 10, 100, stop_at_third, &visits) == LLP_OK);
    REQUIRE(visits == 3);
    const uint32_t *list = nullptr;
    REQUIRE(llp_cursor_successors(cursor, UINT32_MAX, &list, &degree) == LLP_ERROR_ARGUMENT);
    REQUIRE(contains(llp_cursor_error_message(cursor), "no node 4294967295"));
    REQUIRE(llp_cursor_predecessors(cursor, 0, &list, &degree) == LLP_ERROR_ARGUMENT);
    REQUIRE(contains(llp_cursor_error_message(cursor), "predecessors"));
    REQUIRE(llp_cursor_scan(cursor, 0, 3001, collect, nullptr) == LLP_ERROR_ARGUMENT);
    REQUIRE(llp_cursor_scan(cursor, 2, 1, collect, nullptr) == LLP_ERROR_ARGUMENT);
}

TEST_CASE("a chain through half a million lists needs no stack") {
    const TempDir folder;
    const Nodes expected{7, 90000, 400000};
    const Context context{{"max-ref-count", "unbounded"}, {"window", "1"}};
    context.check(write_graph(context, Packed(context, Lists(500000, expected)), folder / "graph"));
    REQUIRE(contains(read_file(folder / "graph.properties"), "avgref=249999.5\n"));
    const Store store = open_store(context, folder / "graph");
    const Cursor cursor = cursor_on(context, store);
    const uint32_t *list = nullptr;
    uint32_t degree = 0;
    REQUIRE(llp_cursor_successors(cursor.get(), 499999, &list, &degree) == LLP_OK);
    REQUIRE(Nodes(list, list + degree) == expected);
}

TEST_CASE("damage gives errors") {
    const TempDir folder;
    const std::string base = folder / "graph";
    const Lists lists = drifting_lists(500, 20, 3);
    Context context;
    context.check(write_graph(context, Packed(context, lists), base));
    std::string bytes = read_file(base + ".graph");
    bytes.replace(bytes.size() / 2, 8, 8, '\0');
    write_file(base + ".graph", bytes);
    llp_store *refused = nullptr;
    REQUIRE(llp_store_open(context, base.c_str(), &refused) == LLP_ERROR_INPUT);
    REQUIRE(contains(context.message(), "checksum"));
    REQUIRE(llp_store_open(context, (folder / "none").c_str(), &refused) == LLP_ERROR_INPUT);
    REQUIRE(refused == nullptr);

    // Without checksums, the queries that touch the damage find it.
    write_file(base + ".properties", properties_of(lists, ""));
    const Store store = open_store(context, base);
    const Cursor cursor = cursor_on(context, store);
    const Lists answers = query_all(cursor, 500, llp_cursor_successors);
    REQUIRE(contains(llp_cursor_error_message(cursor.get()), base + " is damaged"));
    for (uint32_t node = 0; node < 500; node++)
        REQUIRE((answers[node] == lists[node] || (node > 200 && answers[node].empty())));
    Lists seen;
    REQUIRE(llp_cursor_scan(cursor.get(), 0, 500, collect, &seen) == LLP_ERROR_INPUT);

    context.set("predecessors", "true");
    REQUIRE(llp_store_open(context, base.c_str(), &refused) == LLP_ERROR_INPUT);
    REQUIRE(contains(context.message(), "--predecessors"));
}

TEST_CASE("original ids translate both ways") {
    const TempDir folder;
    const std::vector<std::vector<std::string>> cycles = {
        {"0", "1", "2", "3"}, {"-5", "9007199254740993", "70", "12"}, {"ann", "bo", "c-3", "Åsa"}};
    for (const auto &ids : cycles) {
        std::string text;
        for (size_t i = 0; i < ids.size(); i++)
            text += ids[i] + " " + ids[(i + 1) % ids.size()] + "\n";
        const std::string base = folder / ids[0];
        Context context{{"order", "random"}};
        compress_text(context, text, base);
        uint32_t node = 0, degree = 0;
        REQUIRE(llp_store_find_id(context, open_store(context, base).get(), "1", &node) == LLP_ERROR_ARGUMENT);
        context.set("original-ids", "true");
        const Store store = open_store(context, base);
        const Cursor cursor = cursor_on(context, store);
        const char *id = nullptr;
        for (size_t i = 0; i < ids.size(); i++) {
            const uint32_t *list = nullptr;
            context.check(llp_store_find_id(context, store.get(), ids[i].c_str(), &node));
            REQUIRE(llp_cursor_successors(cursor.get(), node, &list, &degree) == LLP_OK);
            context.check(llp_store_original_id(context, store.get(), list[0], &id));
            REQUIRE(id == ids[(i + 1) % ids.size()]);
        }
        for (const char *unknown : {"4", "", "1x"})
            REQUIRE(llp_store_find_id(context, store.get(), unknown, &node) == LLP_ERROR_INPUT);
        REQUIRE(llp_store_original_id(context, store.get(), 4, &id) == LLP_ERROR_ARGUMENT);
    }
}

TEST_CASE("writing, opening and querying survive each failed allocation") {
    const TempDir folder;
    const std::string base = folder / "graph";
    Context context{{"predecessors", "true"}, {"ef", "true"}, {"force", "true"}, {"threads", "1"}};
    const Packed graph(context, drifting_lists(100, 8, 4));
    REQUIRE(fail_each_allocation(context, [&] { return write_graph(context, graph, base); }) > 50);
    context.set("original-ids", "true");
    compress_text(context, "a b\nb c\nc a\nb a\n", base);
    const auto open = [&] {
        llp_store *store = nullptr;
        llp_cursor *cursor = nullptr;
        llp_status status = llp_store_open(context, base.c_str(), &store);
        if (status == LLP_OK)
            status = llp_cursor_new(context, store, &cursor);
        llp_cursor_free(cursor);
        llp_store_free(store);
        return status;
    };
    REQUIRE(fail_each_allocation(context, open) > 20);

    const Store store = open_store(context, base);
    for (int64_t count = 0; count < 7; count++) {
        const Cursor cursor = cursor_on(context, store);
        const uint32_t *list = nullptr;
        uint32_t degree = 0;
        llp_memory_fail_after(&cursor->env, count);
        REQUIRE(llp_cursor_predecessors(cursor.get(), 0, &list, &degree) == LLP_ERROR_MEMORY);
        REQUIRE(llp_cursor_predecessors(cursor.get(), 0, &list, &degree) == LLP_OK);
        REQUIRE(degree > 0);
    }
}

TEST_CASE("the benchmark times a BV input itself, and otherwise its result") {
    const TempDir folder;
    compress_text(Context{}, "0 1\n1 2\n2 0\n2 1\n", folder / "graph");
    for (const std::string name : {"graph", "graph.txt"}) {
        const Context context;
        context.check(llp_bench(context, (folder / name).c_str()));
        REQUIRE(std::string(llp_report_text(context, "access_to")) == (name == "graph" ? "input" : "result"));
        REQUIRE(llp_report_number(context, "arcs") == 4);
        for (const char *key :
             {"random_ns_per_link", "sequential_ns_per_link", "arcs_per_second.read", "arcs_per_second.encode",
              "apm.arcs_per_second", "apm.bound_arcs_per_second", "bits_per_link"})
            REQUIRE(llp_report_number(context, key) > 0);
    }
}

TEST_CASE("the predecessors of enron are the lists of enron-t", "[data]") {
    const TempDir folder;
    const Context context{{"predecessors", "true"}};
    Packed graph, transpose;
    context.check(llp_bv_read(context.env(), data_path("graphs/enron").c_str(), &graph, nullptr));
    context.check(llp_bv_read(context.env(), data_path("graphs/enron-t").c_str(), &transpose, nullptr));
    context.check(write_graph(context, graph, folder / "enron"));
    const Store store = open_store(context, folder / "enron");
    REQUIRE(
        (query_all(cursor_on(context, store), graph.nodes, llp_cursor_predecessors) == lists_of(context, transpose)));
    double bits = 0;
    for (const char *part : {"enron-sym.graph", "enron-rest.graph", "enron-rest-t.graph"})
        bits += 8.0 * double(std::filesystem::file_size(folder / part));
    REQUIRE(std::abs(llp_report_number(context, "predecessors.bits_per_link") * double(graph.arcs) - bits) < 24);
}
