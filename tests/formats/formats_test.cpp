#include "tests/formats/reading.hpp"
#include "tests/support/catch.hpp"

#include <algorithm>
#include <sstream>

using namespace llp_test;
using namespace std::string_literals;

namespace {

void check_graph(const std::string &text, const std::string &arcs, uint32_t nodes, const Settings &settings = {}) {
    CAPTURE(text);
    const Outcome outcome = read_piped(text, settings);
    CHECK(outcome.arcs == arcs);
    CHECK(outcome.nodes == nodes);
}

std::string little_endian(std::initializer_list<int64_t> values, size_t width) {
    std::string bytes;
    for (const int64_t value : values)
        for (size_t i = 0; i < width; i++)
            bytes += static_cast<char>(value >> 8 * i);
    return bytes;
}

std::string matrix(const std::string &rest) {
    return "%%MatrixMarket matrix coordinate " + rest;
}

std::string npy(const std::string &type, bool fortran_order, const std::string &shape) {
    const std::string dictionary = "{'descr': '" + type + "', 'fortran_order': " + (fortran_order ? "True" : "False") +
                                   ", 'shape': " + shape + ", }\n";
    const auto size = static_cast<int64_t>(dictionary.size());
    return (fortran_order ? "\x93NUMPY\2\0"s + little_endian({size}, 4) : "\x93NUMPY\1\0"s + little_endian({size}, 2)) +
           dictionary;
}

} // namespace

TEST_CASE("Matrix Market, with every field and symmetry") {
    check_graph(matrix("pattern general\n% note\n\n5 5 2\n3 1\n  1\t2 \r\n"), "1>2 3>1", 5);
    check_graph(matrix("integer symmetric\n3 3 2\n2 1 7\n3 3 0\n"), "1>2 2>1 3>3", 3);
    check_graph(matrix("Real Skew-Symmetric\n2 2 1\n2 1 -1.5e3"), "1>2 2>1", 2);
    check_graph(matrix("complex hermitian\n2 2 1\n2 1 1 -1\n"), "1>2 2>1", 2);
    check_graph(matrix("pattern general\n0 0 0\n").substr(1), "", 0);
    check_graph(matrix("pattern general\n2 3 1\n1 3\n"), "1>3", 7, {{"nodes", "7"}});

    check_refusal(read_bytes(matrix("pattern general\n2 3 1\n1 3\n")), "not square");
    check_refusal(read_bytes(matrix("pattern general\n2 2 1\n1 2\n2 1\n")), "1 entries, but the file has 2");
    check_refusal(read_bytes(matrix("pattern general\n2 2 99999999999999\n1 2\n")), "truncated");
    check_refusal(read_bytes(matrix("pattern general\n4294967295 4294967295 0\n")), "limit is 4294967294");
    check_refusal(read_bytes(matrix("pattern general\n2 2 1\n0 1\n")), "line 3: node 0");
    check_refusal(read_bytes(matrix("pattern general\n2 2 1\n1 2x\n")), "line 3");
    check_refusal(read_bytes(matrix("real general\n2 2 1\n1 2\n")), "line 3");
    check_refusal(read_bytes(matrix("real general\n")), "line 2");
    check_refusal(read_bytes(matrix("real sideways\n")), "banner");
    check_refusal(read_bytes("x" + matrix("real general\n2 2 1\n1 2 1\n")), "banner");
    check_refusal(read_bytes("%%MatrixMarket matrix array real general\n1 1\n1\n"), "dense");
    check_refusal(read_bytes(matrix("pattern general\n3 3 0\n"), {{"nodes", "2"}}), "would drop");
}

TEST_CASE("DIMACS") {
    check_graph("c x\np sp 4 3\na 1 2 5\nc y\na 1 2 6\na 3 1 -1\n", "1>2 3>1", 4);
    check_graph("p max 2 1\nn 1 s\nn 2 t\na 1 2 9\n", "1>2", 2);
    check_graph("p edge 3 1\ne 3 1\n", "1>3 3>1", 3);
    check_graph("p tw 2 1\n1 2\n", "1>2 2>1", 2);
    check_refusal(read_bytes("p sp 2 2\na 1 2 1\n"), "truncated");
    check_refusal(read_bytes("p sp 2 1\na 1 3 1\n"), "line 2: node 3");
    check_refusal(read_bytes("p sp 2 1\nx 1 2 1\n"), "line 2");
    check_refusal(read_bytes("p cnf 2 1\n1 -2 0\n"), "problem line");
}

TEST_CASE("METIS, with sizes and weights") {
    const std::string path = "1>2 2>1 2>4 4>2";
    check_graph("% x\n4 2\n2\n4 1\n% y\n\n2\n", path, 4);
    check_graph("4 2 1\n2 7\n1 7 4 8\n\n2 8\n", path, 4);
    check_graph("4 2 10 2\n5 5 2\n5 5 1 4\n5 5\n5 5 2\n", path, 4);
    check_graph("4 2 111\n1 5 2 7\n1 5 1 7 4 8\n1 5\n1 5 2 8\n", path, 4);
    check_graph("3 1\n2\n1\n", "1>2 2>1", 3);
    check_graph("3 0\n\n\n\n", "", 3);

    const auto named = [](const std::string &text, const Settings &settings = {}) {
        return read_bytes(text, settings, "input.graph");
    };
    const std::string triangle = "3 3\n2 3\n1 3\n1 2\n";
    CHECK(named(triangle).arcs == "1>2 1>3 2>1 2>3 3>1 3>2");
    check_refusal(read_piped(triangle), "--from metis");
    CHECK(named("0 1\n1 2\n").arcs == "0>1 1>2");

    CHECK(named("2 1\n2\n\n", {{"symmetrize", "true"}}).arcs == "1>2 2>1");
    check_refusal(named("3 1\n2\n3\n\n"), "node 1 lists node 2");
    check_refusal(named("2 2\n2\n1\n"), "2 edges");
    check_refusal(named("2 1\n2\n3\n"), "line 3: node 3");
    check_refusal(named("2 1\n2\n1\n1\n"), "line 4");
    check_refusal(named("2 1 1\n2 5\n1\n"), "line 3");
    check_refusal(named("4000000000 1\n2\n1\n"), "truncated");
    check_refusal(named("\1\2\3\0\0"s), ".properties");
}

TEST_CASE("ASCIIGraph") {
    check_graph("4\n1 2 \n\n3 0 \n\n", "0>1 0>2 2>0 2>3", 4);
    check_graph("0\n", "", 0);
    check_refusal(read_bytes("4000000000\n1 \n"), "truncated");
    check_refusal(read_bytes("2\n0 1\n0 1\n"), "--from graph-txt");
    const std::string unsorted = "4\n1 2\n2 0\n3 1\n0 2\n";
    check_refusal(read_bytes(unsorted), "--from graph-txt or --header yes");
    check_graph(unsorted, "0>1 0>2 1>0 1>2 2>1 2>3 3>0 3>2", 4, {{"from", "graph-txt"}});
    check_graph(unsorted, "0>2 1>2 2>0 3>1", 4, {{"header", "yes"}});
    check_refusal(read_bytes("9\n1 2 1\n2 0 1\n"), "--header yes");
    check_refusal(read_bytes("2\n1\n2\n", {}, "a.graph-txt"), "line 3: node 2");
}

TEST_CASE("A list of neighbours may be longer than an edge list's line") {
    std::string text = "200000\n";
    for (uint32_t node = 0; node < 200000; node++)
        text += std::to_string(node) + " ";
    const TempDir folder;
    write_file(folder / "star", text + std::string(199999, '\n') + "7 \n");
    const GraphPointer graph = read_graph(Context(), folder / "star");
    CHECK(llp_degree(&graph->plain, 0) == 200000);
    CHECK(lists_of(graph->plain).back() == Nodes{7});
}

TEST_CASE("Graphalytics takes its nodes and direction from the files beside it") {
    const TempDir folder;
    write_file(folder / "g.e", "30 10 0.5\n");
    write_file(folder / "g.v", "30\n10\n20\n5000000000\n");
    CHECK(read_path(folder / "g.e").arcs == "30>10");
    CHECK(read_path(folder / "g.e").nodes == 4);
    convert(folder / "g.e", folder / "g");
    CHECK_NOTHROW(convert(folder / "g.e", folder / "g", {{"force", "true"}}));
    write_file(folder / "g.properties", "graph.g.vertex-file = g.v\ngraph.g.directed = false\n");
    CHECK(read_path(folder / "g.e").arcs == "10>30 30>10");
    write_file(folder / "g.v", "30\n11\n");
    check_refusal(read_path(folder / "g.e"), "line 1: node 10");
    write_file(folder / "g.v", "30\nten\n");
    check_refusal(read_path(folder / "g.e"), ".v file: line 2");
    check_graph(pack({{"g.v", "1\n2\n3\n"}, {"g.e", "1 2\n"}, {"g-BFS", "1 0\n"}}, "ustar", "zstd"), "1>2", 3);
}

TEST_CASE("Binary pairs and rows") {
    check_graph(little_endian({0x88B1F, 4000000000}, 4), "559903>4000000000", 2, {{"from", "pairs32"}});
    check_graph(little_endian({-1, 1LL << 40}, 8), "-1>1099511627776", 2, {{"from", "pairs64"}});
    check_refusal(read_bytes(little_endian({0, 1, 2}, 4), {{"from", "pairs32"}}), "truncated");
    check_refusal(read_bytes(little_endian({0, 1, 1, 2}, 4), {{"from", "pairs32"}, {"nodes", "2"}}), "pair 2");

    const Settings csr = {{"from", "csr"}};
    const std::string rows = little_endian({3, 2, 0, 0, 2, 2}, 8);
    check_graph(rows + little_endian({2, 0}, 4), "1>0 1>2", 3, csr);
    CHECK(read_bytes(pack({{"", rows + little_endian({2, 0}, 4)}}, "raw", "gzip"), csr, "g.gz").nodes == 3);
    check_refusal(read_bytes(rows + little_endian({2}, 4), csr), "truncated");
    check_refusal(read_bytes(rows + little_endian({2, 0, 1}, 4), csr), "longer");
    check_refusal(read_bytes(rows + little_endian({2, 3}, 4), csr), "arc 2: node 3");
    check_refusal(read_bytes(little_endian({2, 1, 0, 2, 1}, 8), csr), "offset 1");
    check_refusal(read_bytes(little_endian({4000000000, 1LL << 50, 0}, 8), csr), "truncated");
}

TEST_CASE("NumPy arrays of every integer type, order and shape") {
    const std::string type = GENERATE("|i1", "|u1", "<i2", ">i2", "<u2", "<i4", ">u4", "<u4", "<i8", ">i8", "<u8");
    const size_t width = type[2] - '0';
    const int64_t odd = type[1] == 'i' ? -3 : 250;
    const std::string arcs = sorted_words("5>7 7>9 " + std::to_string(odd) + ">5");
    const auto bytes = [&](std::initializer_list<int64_t> values) {
        std::string all = little_endian(values, width);
        for (size_t at = 0; type[0] == '>' && at < all.size(); at += width)
            std::reverse(&all[at], &all[at] + width);
        return all;
    };
    const std::string pairs = bytes({5, 7, 7, 9, odd, 5}), halves = bytes({5, 7, odd, 7, 9, 5});
    for (const std::string &file : {npy(type, false, "(3, 2)") + pairs, npy(type, true, "(2, 3)") + pairs,
                                    npy(type, true, "(3, 2)") + halves, npy(type, false, "(2L, 3L)") + halves}) {
        CAPTURE(file);
        CHECK(sorted_words(read_piped(file).arcs) == arcs);
        CHECK(sorted_words(read_bytes(file, {{"from", "pairs64"}}).arcs) == arcs);
        CHECK(sorted_words(read_bytes(pack({{"arr_0.npy", file}}, "zip", "")).arcs) == arcs);
        CHECK(contains(read_bytes(file, {{"columns", "2,1"}}).arcs, "9>7"));
        check_refusal(read_bytes(file + file.substr(0, 2 * width)), "longer");
        for (size_t kept = 6; kept < file.size(); kept += kept < 12 || kept > 60 ? 1 : 16)
            check_refusal(read_bytes(file.substr(0, kept)), "truncated");
    }
}

TEST_CASE("A NumPy array that is no list of arcs is refused for what it is") {
    check_refusal(read_bytes(npy("<f8", false, "(1, 2)") + std::string(16, 0)), "'<f8', not plain integers");
    check_refusal(read_bytes(npy("<U8", false, "(1, 2)")), "not plain integers");
    std::string records = npy("<i8", false, "(1,)");
    check_refusal(read_bytes(records.replace(records.find("'<i8'"), 5, "[(1)]")), "column_stack");
    check_refusal(read_bytes(npy("<i8", false, "(6,)")), "shape (6,)");
    check_refusal(read_bytes(npy("<i8", false, "(5, 5)")), "argwhere");
    check_refusal(read_bytes(npy("<i8", false, "(9, 3)")), "array[:, [0, 1]]");
    check_refusal(read_bytes(npy("<i8", false, "(2, 18446744073709551615)")), "truncated");
    check_refusal(read_bytes(npy("<u8", false, "(1, 2)") + little_endian({1, -1}, 8)), "64-bit");
    check_refusal(read_bytes(pack({{"indices.npy", ""}, {"format.npy", ""}}, "zip", "")), "SciPy");
    const std::string square = npy("<i8", false, "(2, 2)") + little_endian({0, 1, 2, 3}, 8);
    CHECK(contains(read_bytes(square).warnings, "2 by 2"));
    CHECK(read_bytes(square, settings_of("--strict --columns 1,2")).arcs == "0>1 2>3");
}

TEST_CASE("A large edge_index and a large AdjacencyGraph are cut into chunks at any place") {
    const Lists lists = tidy(random_graph(30000, 200000, 3));
    std::string sources, targets, offsets, words;
    const std::string gap = GENERATE("\n", " ", " \r\n\n");
    for (uint32_t node = 0; node < lists.size(); node++) {
        offsets += std::to_string(sources.size() / 4) + gap;
        for (const uint32_t target : lists[node]) {
            sources += little_endian({node}, 4);
            targets += little_endian({target}, 4);
            words += std::to_string(target) + gap;
        }
    }
    const std::string arcs = std::to_string(sources.size() / 4);
    const std::string counted = "AdjacencyGraph" + gap + "30000" + gap + arcs + gap + offsets + words;
    const TempDir folder;
    for (const std::string &file : {npy("<i4", false, "(2, " + arcs + ")").append(sources).append(targets), counted,
                                    std::string("Weighted").append(counted).append(words)}) {
        write_file(folder / "g", file);
        CHECK((lists_of(read_graph(Context({{"threads", "3"}, {"nodes", "30000"}}), folder / "g")->plain) == lists));
    }
}

TEST_CASE("Ligra's AdjacencyGraph") {
    check_graph("AdjacencyGraph\n4\n3\n0\n2\n2\n3\n1\n2\n0", "0>1 0>2 2>0", 4);
    check_graph("WeightedAdjacencyGraph\n2\n1\n0\n1\n1\n-0.5\n", "0>1", 2);
    check_graph("AdjacencyGraph\n0\n0\n", "", 0);
    check_refusal(read_bytes("AdjacencyGraph\n2\n2\n0\n1\n1\n"), "truncated");
    check_refusal(read_bytes("WeightedAdjacencyGraph\n2\n1\n0\n1\n1\n"), "truncated");
    check_refusal(read_bytes("AdjacencyGraph\n4000000000\n1\n0\n"), "truncated");
    check_refusal(read_bytes("AdjacencyGraph\n2\n1\n0\n1\n1\n0\n"), "longer");
    check_refusal(read_bytes("AdjacencyGraph\n2\n1\n0\n5\n1\n"), "offset 1 is 5");
    check_refusal(read_bytes("AdjacencyGraph\n2\n1\n0\nx\n1\n"), "line 5: 'x'");
    check_refusal(read_bytes("AdjacencyGraph\n2\n1\n0\n1\n2\n"), "line 6: node 2");
}

TEST_CASE("Lines tagged t, v and e") {
    const std::string lines = "v 0 7 1\nv 1 7 1\nv 2 8 0\ne 0 1 5\n";
    for (const std::string first : {"t 3 1\n", "t 0 3\n", "t # 0\n"})
        check_graph(first + lines, "0>1 1>0", 3);
    check_graph("t # 0\n" + lines + "t # -1\n", "0>1 1>0", 3, settings_of("--strict --symmetrize"));
    check_refusal(read_bytes("t 3 4\n" + lines), "truncated");
    check_refusal(read_bytes("t # 0\n" + lines + "t # 1\n" + lines), "line 6: 't # 1' starts a second graph");
}

TEST_CASE("Matrix Market's sizes may stand in the last comment") {
    check_graph(matrix("pattern general\n% x\n% 3 3 1\n1 2\n"), "1>2", 3);
    check_graph(matrix("integer general\n% 3 3 2\n1 1 5\n1 2 7\n"), "1>1 1>2", 3);
    check_graph(matrix("integer general\n% 3 3 1\n3 3 1\n1 2 7\n"), "1>2", 3);
    check_refusal(read_bytes(matrix("pattern general\n% 3 3 2\n1 2\n")), "truncated");
}

TEST_CASE("The Open Graph Benchmark's count of nodes keeps the isolated ones") {
    const TempDir folder;
    write_file(folder / "edge.csv.gz", pack({{"", "0,1\n7,0\n"}}, "raw", "gzip"));
    write_file(folder / "num-node-list.csv.gz", pack({{"", "40\n"}}, "raw", "gzip"));
    CHECK(read_path(folder / "edge.csv.gz").nodes == 40);
    CHECK(read_path(folder / "edge.csv.gz", {{"strict", "true"}}).arcs == "0>1 7>0");
    write_file(folder / "num-node-list.csv", "5\n");
    check_refusal(read_path(folder / "edge.csv.gz"), "node 7 is outside 0...4");
    write_file(folder / "num-node-list.csv", "8\n8\n");
    check_refusal(read_path(folder / "edge.csv.gz"), "several graphs");
}

TEST_CASE("An arc-labelled graph is read through the graph under it") {
    const TempDir folder;
    write_file(folder / "arcs", "0 1\n1 2\n");
    convert(folder / "arcs", folder / "plain");
    write_file(folder / "l.properties",
               "graphclass = it.unimi.dsi.webgraph.labelling.BitStreamArcLabelledImmutableGraph\n"
               "underlyinggraph = plain\n");
    CHECK(read_path(folder / "l").arcs == "0>1 1>2");
    CHECK(contains(read_path(folder / "l.properties").report, "holds labels"));
}

TEST_CASE("A missing file and a folder are named") {
    const TempDir folder;
    check_refusal(read_path(folder / "none"), "none: cannot open");
    check_refusal(read_path(folder.path()), "folder");
    check_refusal(read_path("-", {{"from", "bv"}}), "standard input");
}

TEST_CASE("Files as people type them", "[data]") {
    std::istringstream table(read_file(data_path("inputs/typed/cases.tsv")));
    std::string row;
    std::getline(table, row);
    int count = 0;
    for (; std::getline(table, row); count++) {
        std::istringstream fields(row);
        std::string file, options, expected;
        std::getline(std::getline(std::getline(fields, file, '\t'), options, '\t'), expected);
        CAPTURE(file);
        const Outcome outcome = read_path(data_path("inputs/typed/" + file), settings_of(options));
        if (contains(expected, "refused: "))
            check_refusal(outcome, expected.substr(9));
        else
            CHECK(sorted_words(outcome.arcs) == sorted_words(expected));
    }
    CHECK(count > 30);
}

TEST_CASE("Files as other tools save them give the stated graph, or a message that the case allows", "[data]") {
    std::istringstream table(read_file(data_path("inputs/field/cases.tsv")));
    std::string row;
    std::getline(table, row);
    int count = 0;
    for (; std::getline(table, row); count++) {
        std::istringstream fields(row);
        std::string file, options, counts, words;
        for (std::string *field : {&file, &options, &counts, &words})
            std::getline(fields, *field, '\t');
        const std::string path = data_path("inputs/field/" + file);
        Settings settings = settings_of(options);
        const Outcome outcome = read_path(path, settings);
        CAPTURE(file, outcome.nodes, outcome.arc_count, outcome.complaint());
        bool passes = std::to_string(outcome.nodes) + "/" + std::to_string(outcome.arc_count) == counts;
        std::istringstream allowed(words);
        for (std::string word; std::getline(allowed, word, '|');)
            passes = passes || contains(outcome.complaint().substr(outcome.complaint().find(file) + file.size()), word);
        CHECK(passes);
        CHECK((!words.empty() || outcome.warnings.empty()));
        settings.emplace_back("strict", "true");
        CHECK(read_path(path, settings).refused() == !outcome.complaint().empty());
    }
    CHECK(count >= 42);
}

TEST_CASE("Public files have their published counts", "[data]") {
    const auto [file, nodes, arcs] = GENERATE(table<std::string, uint32_t, uint64_t>({
        {"inputs/real/polblogs.mtx", 1490, 19025},
        {"inputs/real/PGPgiantcompo.graph", 10680, 48632},
        {"inputs/real/rome99.gr", 3353, 8859},
        {"inputs/real/out.subelj_cora_cora", 23166, 91500},
        {"inputs/real/PTBR_edges.csv", 1912, 31299},
        {"inputs/real/example-directed.e", 10, 17},
        {"inputs/real/wiki-Vote.txt", 8298, 103689},
        {"inputs/real/facebook_combined.txt.gz", 4039, 88234},
        {"graphs/cit-HepPh.txt.gz", 34546, 421578},
        {"graphs/ca-AstroPh.txt.gz", 18772, 396160},
        {"graphs/soc-Slashdot0902.txt.gz", 82168, 948464},
        {"graphs/california.tsv", 9664, 16150},
        {"webgraph-files/harvard500.graph-txt", 500, 2636},
    }));
    CAPTURE(file);
    const GraphPointer graph = read_graph(Context({{"strict", "true"}}), data_path(file));
    CHECK(graph->plain.nodes == nodes);
    CHECK(graph->plain.arcs == arcs);
}

TEST_CASE("WebGraph's text and permutation files are understood and reproduced", "[data]") {
    const TempDir folder;
    const std::string text = read_file(data_path("webgraph-files/harvard500.graph-txt"));
    convert(data_path("webgraph-files/default"), folder / "a", {{"to", "graph-txt"}});
    convert(data_path("webgraph-files/permuted"), folder / "b", {{"to", "graph-txt"}, {"original-ids", "true"}});
    CHECK((read_file(folder / "a") == text));
    CHECK((read_file(folder / "b") == text));
}
