#include "tests/formats/reading.hpp"
#include "tests/support/catch.hpp"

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

void check_refusal(const Outcome &outcome, const std::string &cause) {
    CAPTURE(outcome.arcs, cause);
    CHECK((contains(outcome.arcs, "refused: ") && contains(outcome.arcs, cause)));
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
    check_refusal(read_bytes("9\n1 2 1\n2 0 1\n"), "--skip-lines");
    check_refusal(read_bytes("2\n1\n2\n", {}, "a.graph-txt"), "line 3: node 2");
}

TEST_CASE("A list of neighbours may be longer than an edge list's line") {
    std::string text = "200000\n";
    for (uint32_t node = 0; node < 200000; node++)
        text += std::to_string(node) + " ";
    const TempDir folder;
    write_file(folder / "star", text + std::string(199999, '\n') + "7 \n");
    const GraphPointer graph = read_graph(Context(), folder / "star");
    CHECK(llp_degree(&graph->csr, 0) == 200000);
    CHECK(lists_of(graph->csr).back() == Nodes{7});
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

TEST_CASE("Compressed files are read, and every cut or flipped bit is noticed") {
    const auto [format, filter] = GENERATE(table<std::string, std::string>({{"raw", "gzip"},
                                                                            {"raw", "bzip2"},
                                                                            {"raw", "xz"},
                                                                            {"raw", "zstd"},
                                                                            {"zip", ""},
                                                                            {"ustar", "gzip"},
                                                                            {"ustar", "xz"}}));
    CAPTURE(format, filter);
    std::string text;
    for (int i = 0; i < 3000; i++)
        text += std::to_string(i * i % 1013) + " " + std::to_string(i % 997) + "\n";
    const std::string arcs = read_bytes(text).arcs;
    const std::string packed = pack({{"g.txt", text}}, format, filter);
    CHECK((read_bytes(packed).arcs == arcs));
    CHECK((read_piped(packed).arcs == arcs));
    CHECK(read_bytes(pack({{"g.txt", ""}}, format, filter)).arcs.empty());
    if (format == "raw")
        CHECK(read_bytes(packed + pack({{"", "2000 0\n"}}, format, filter)).arcs.size() == arcs.size() + 7);
    for (const size_t kept : {size_t{12}, packed.size() / 2, packed.size() - (format == "zip" ? 130 : 3)})
        check_refusal(read_bytes(packed.substr(0, kept)), "truncated");
    /* libarchive writes zstd without a checksum. */
    for (size_t at = 100; at < packed.size() - 150 && filter != "zstd"; at += packed.size() / 7) {
        std::string damaged = packed;
        damaged[at] = static_cast<char>(damaged[at] ^ 4);
        check_refusal(read_bytes(damaged), "");
    }
}

TEST_CASE("The graph is found among an archive's files") {
    const std::string format = GENERATE("zip", "ustar");
    const auto read = [&](const Files &files, const Settings &settings = {}) {
        return read_bytes(pack(files, format, ""), settings);
    };
    CHECK(read({{"README", "a b\n"}, {"__MACOSX/._g.txt", "c d\n"}, {"g.txt", "0 1\n"}}).arcs == "0>1");
    CHECK(read({{"nodes.csv", "0,x\n"}, {"edges.csv", "0,1\n"}}).arcs == "0>1");
    check_refusal(read({{"knowledge_nodes.csv", "0,x\n"}, {"links.csv", "0,1\n"}}), "--member");
    check_refusal(read({{"citation.csv", "0,1\n"}, {"papers.csv", "0,x\n"}}), "--member");
    check_refusal(read({{"g_A.txt", "1, 2\n"}, {"g_edge_attributes.txt", "7, 5\n"}}), "--member");
    CHECK(read({{"g/raw/num-edge-list.csv", "1\n"}, {"g/raw/edge.csv", "0,1\n"}}).arcs == "0>1");
    CHECK(read({{"g/g_b.mtx", "x"}, {"g/g.mtx", matrix("pattern general\n2 2 1\n1 2\n")}}).arcs == "1>2");
    CHECK(read({{"g.txt.gz", pack({{"", "0 1\n"}}, "raw", "gzip")}}).arcs == "0>1");
    const Files two = {{"d/a.txt", "0 1\n"}, {"d/b.txt", "1 0\nx\n"}};
    check_refusal(read(two), "--member NAME among: d/a.txt, d/b.txt");
    CHECK(read(two, {{"member", "a.txt"}}).arcs == "0>1");
    check_refusal(read(two, {{"member", "d/b.txt"}}), "d/b.txt: line 2");
    check_refusal(read(two, {{"member", "c.txt"}}), "no such member");
    check_refusal(read({{"xl/workbook.xml", "<x/>"}}), "Excel");
    check_refusal(read_bytes("0 1\n", {{"member", "a"}}), "--member needs");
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
        std::string file, options, expected, name, value;
        std::getline(std::getline(std::getline(fields, file, '\t'), options, '\t'), expected);
        Settings settings;
        for (std::istringstream words(options); words >> name >> value;)
            settings.emplace_back(name.substr(2), value);
        CAPTURE(file);
        const Outcome outcome = read_path(data_path("inputs/typed/" + file), settings);
        if (contains(expected, "refused: "))
            check_refusal(outcome, expected.substr(9));
        else
            CHECK(sorted_words(outcome.arcs) == sorted_words(expected));
    }
    CHECK(count > 30);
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
    const GraphPointer graph = read_graph(Context(), data_path(file));
    CHECK(graph->csr.nodes == nodes);
    CHECK(graph->csr.arcs == arcs);
}

TEST_CASE("WebGraph's text and permutation files are understood and reproduced", "[data]") {
    const TempDir folder;
    const std::string text = read_file(data_path("webgraph-files/harvard500.graph-txt"));
    convert(data_path("webgraph-files/default"), folder / "a", {{"to", "graph-txt"}});
    convert(data_path("webgraph-files/permuted"), folder / "b", {{"to", "graph-txt"}, {"original-ids", "true"}});
    CHECK((read_file(folder / "a") == text));
    CHECK((read_file(folder / "b") == text));
}
