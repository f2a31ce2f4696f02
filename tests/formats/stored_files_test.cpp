// BV files that release 0.1.0 wrote, and files on their way to and from webgraph-rs.
#include "tests/formats/reading.hpp"
#include "tests/support/catch.hpp"

#include <filesystem>

using namespace llp_test;
namespace fs = std::filesystem;

namespace {

// Written by release 0.1.0, with `llp compress`. Never regenerate them.
constexpr const char *released = LLP_FORMATS_TEST_DIR "/release-0.1.0/";

// The arcs in original ids, as the store's successors or predecessors give them.
std::string queried_arcs(const std::string &base, bool backwards) {
    const Context context({{"original-ids", "true"}, {"predecessors", backwards ? "true" : "false"}});
    llp_store *store = nullptr;
    llp_cursor *cursor = nullptr;
    context.check(llp_store_open(context, base.c_str(), &store));
    context.check(llp_cursor_new(context, store, &cursor));
    const auto id = [&](uint32_t node) {
        const char *text = nullptr;
        context.check(llp_store_original_id(context, store, node, &text));
        return std::string(text);
    };
    std::string arcs;
    for (uint32_t node = 0; node < llp_store_nodes(store); node++) {
        const uint32_t *list = nullptr;
        uint32_t degree = 0;
        context.check((backwards ? llp_cursor_predecessors : llp_cursor_successors)(cursor, node, &list, &degree));
        for (uint32_t i = 0; i < degree; i++)
            arcs += id(backwards ? list[i] : node) + ">" + id(backwards ? node : list[i]) + " ";
    }
    llp_cursor_free(cursor);
    llp_store_free(store);
    return sorted_words(arcs);
}

void require_whole(const std::string &folder) {
    const std::string names = "ann>bob ann>cyd bob>ann bob>cyd cyd>Zoë Zoë>Zoë dan lee>ann";
    for (const auto &[name, arcs] : Files{{"names", names},
                                          {"sparse", "10>700 10>-5 700>10 9000000000>10 -5>42 42>700"},
                                          {"dense", "0>1 0>2 1>2 2>0 4>3 5>0 5>1 5>2 5>3"}}) {
        const std::string base = folder + name;
        INFO(base);
        const Context context({{"predecessors", name == "names" ? "true" : "false"}});
        context.check(llp_verify(context, nullptr, base.c_str()));
        CHECK(llp_report_number(context, "verified.checksums") >= 4);
        CHECK(sorted_words(read_path(base, {{"original-ids", "true"}}).arcs) == sorted_words(arcs));
        CHECK(queried_arcs(base, false) == sorted_words(arcs));
    }
    CHECK(queried_arcs(folder + "names", true) == sorted_words(names));
}

} // namespace

TEST_CASE("every kind of file that release 0.1.0 wrote opens whole") {
    require_whole(released);
}

TEST_CASE("bit streams may be padded with zeros, and nothing else may be added") {
    const TempDir folder;
    fs::copy(released, folder.path());
    const size_t word = GENERATE(4, 8, 16);
    for (const fs::path &file : fs::directory_iterator(folder.path()))
        if (file.extension() == ".graph" || file.extension() == ".offsets")
            fs::resize_file(file, (fs::file_size(file) + word - 1) / word * word);
    require_whole(folder.path() + "/");

    const Context context;
    write_file(folder / "dense.offsets", read_file(std::string(released) + "dense.offsets") + std::string("\0\1", 2));
    CHECK(llp_verify(context, nullptr, (folder / "dense").c_str()) == LLP_ERROR_INPUT);
    CHECK(contains(context.message(), "dense.offsets is damaged"));
    write_file(folder / "sparse.ids", read_file(folder / "sparse.ids") + std::string(8, '\0'));
    CHECK(llp_verify(context, nullptr, (folder / "sparse").c_str()) == LLP_ERROR_INPUT);
    CHECK(contains(context.message(), "sparse.ids is damaged"));
}

TEST_CASE("what is written suits webgraph-rs") {
    const TempDir folder;
    // With many nodes and few arcs, the index outgrows the output's buffer and the graph does not.
    for (const char *nodes : {"3", "40", "150000"}) {
        const Context context({{"nodes", nodes}, {"ef", "true"}, {"force", "true"}});
        write_file(folder / "arcs", "0 1\n1 2\n");
        const GraphPointer graph = read_graph(context, folder / "arcs");
        context.check(llp_graph_write(context, graph.get(), (folder / "v1.0/g").c_str()));
        CHECK(fs::file_size(folder / "v1.0/g.offsets") % 8 == 0);
        CHECK((fs::last_write_time(folder / "v1.0/g.ef") >= fs::last_write_time(folder / "v1.0/g.graph")));
        CHECK(llp_report_length(context, "warnings") == 0);
        context.check(llp_graph_write(context, graph.get(), (folder / "g.v2").c_str()));
        REQUIRE(llp_report_length(context, "warnings") == 1);
        CHECK(contains(llp_report_text(context, "warnings.0"), "drops the '.v2'"));
    }
}

TEST_CASE("webgraph-rs's omega codes and block codes give one graph", "[data]") {
    const Outcome omega = read_path(data_path("inputs/field/rs-residuals-omega"));
    REQUIRE(omega.nodes == 500);
    CHECK(read_path(data_path("inputs/field/rs-blocks-delta")).arcs == omega.arcs);
}
