#include "tests/formats/reading.hpp"
#include "tests/support/catch.hpp"

#include <filesystem>
#include <functional>
#include <random>
#include <sys/resource.h>

using namespace llp_test;
using namespace std::string_literals;

namespace {

using MapPointer = std::unique_ptr<llp_node_map, void (*)(llp_node_map *)>;

std::string edge_list(const Lists &lists, const std::string &separator = "\t", uint32_t first = 0) {
    std::string text;
    for (uint32_t node = 0; node < lists.size(); node++)
        for (const uint32_t target : lists[node])
            text.append(std::to_string(node + first))
                .append(separator)
                .append(std::to_string(target + first))
                .append("\n");
    return text;
}

std::string adjacency_lines(const Lists &lists, bool metis) {
    std::string text;
    for (const Nodes &list : lists) {
        for (const uint32_t target : list)
            text.append(std::to_string(target + metis)).append(metis && target == list.back() ? "" : " ");
        text += "\n";
    }
    return text;
}

void write_lists(const Context &context, const Lists &lists, const std::string &path) {
    const Packed packed(context, lists);
    llp_graph graph{};
    graph.lists = packed;
    context.check(llp_graph_write(context, &graph, path.c_str()));
}

void compress(const std::string &from, const std::string &to, const std::string &seed = "1") {
    const Context context({{"order", "random"}, {"seed", seed}, {"force", "true"}, {"threads", "2"}});
    context.check(llp_compress(context, read_graph(context, from).get(), to.c_str()));
}

std::string converted(const std::string &from, const std::string &format, bool original_ids = true) {
    const TempDir folder;
    try {
        convert(from, folder / "out", {{"to", format}, {"original-ids", original_ids ? "true" : "false"}});
    } catch (const std::runtime_error &error) {
        CHECK(std::filesystem::is_empty(folder.path()));
        return "refused: "s + error.what();
    }
    return read_file(folder / "out");
}

MapPointer map_of(const Context &context, const Nodes &values) {
    llp_node_map *map = nullptr;
    context.check(llp_node_map_new(context, static_cast<uint32_t>(values.size()), values.data(), &map));
    return {map, llp_node_map_free};
}

std::string read_permutation(const std::string &bytes, uint32_t nodes) {
    const TempDir folder;
    const Context context;
    write_file(folder / "p", bytes);
    llp_node_map *read = nullptr;
    if (llp_permutation_read(context, (folder / "p").c_str(), nodes, &read) != LLP_OK)
        return context.message();
    const MapPointer map(read, llp_node_map_free);
    std::string text;
    for (uint32_t node = 0; node < nodes; node++)
        text += std::to_string(llp_node_map_values(read)[node]) + " ";
    return text;
}

} // namespace

TEST_CASE("Every writer round-trips through its reader") {
    const std::string format =
        GENERATE("bv", "edges", "csv", "mtx", "metis", "graph-txt", "pairs32", "pairs64", "csr", "npy", "ligra");
    const bool counted =
        format != "edges" && format != "npy" && format != "csv" && format != "pairs32" && format != "pairs64";
    const bool binary = format == "csr" || contains(format, "pairs");
    const TempDir folder;
    const std::string path = folder / (format == "metis" ? "g.graph" : "g");
    for (const auto &[name, directed] : property_graphs()) {
        INFO(format << " " << name);
        const Lists lists = format == "metis" ? simplified(directed) : directed;
        write_lists(Context({{"to", format}, {"force", "true"}, {"threads", "2"}}), lists, path);
        Context reader({{"threads", "2"}});
        if (binary)
            reader.set("from", format);
        if (!counted)
            reader.set("nodes", std::to_string(lists.size()));
        CHECK((lists_of(read_graph(reader, path)->plain) == lists));
    }
}

TEST_CASE("Text is what a plain writer gives, on any number of threads") {
    Lists lists = random_graph(12000, 30000, 5);
    lists[7] = star(12000)[0];
    lists = simplified(lists);
    size_t arcs = 0;
    for (const Nodes &list : lists)
        arcs += list.size();
    const Files expected = {{"edges", edge_list(lists)},
                            {"csv", "source,target\n" + edge_list(lists, ",")},
                            {"mtx", "%%MatrixMarket matrix coordinate pattern general\n12000 12000 " +
                                        std::to_string(arcs) + "\n" + edge_list(lists, " ", 1)},
                            {"metis", "12000 " + std::to_string(arcs / 2) + "\n" + adjacency_lines(lists, true)},
                            {"graph-txt", "12000\n" + adjacency_lines(lists, false)}};
    const TempDir folder;
    for (const auto &[format, text] : expected)
        for (const char *threads : {"1", "2", "5", "24"}) {
            INFO(format << " " << threads);
            write_lists(Context({{"to", format}, {"force", "true"}, {"threads", threads}}), lists, folder / "g");
            CHECK((read_file(folder / "g") == text));
        }
}

TEST_CASE("Ids of every length come back as they were") {
    std::vector<int64_t> ids = {INT64_MIN, -100000000, -1, 0};
    for (int64_t power = 10; power < INT64_MAX / 10; power *= 10)
        ids.insert(ids.end(), {power - 1, power, power * 3 + power / 7});
    ids.push_back(INT64_MAX);
    std::string text;
    for (size_t i = 0; i < ids.size(); i++)
        text += std::to_string(ids[i]) + "\t" + std::to_string(ids[ids.size() - 1 - i]) + "\n";
    const TempDir folder;
    write_file(folder / "in", text);
    CHECK(converted(folder / "in", "edges") == text);
    CHECK(read_bytes(converted(folder / "in", "pairs64"), {{"from", "pairs64"}}).arcs == read_bytes(text).arcs);
}

TEST_CASE("A format that cannot hold the graph refuses it") {
    const TempDir folder;
    const auto refusal = [&](const std::string &text, const std::string &format) {
        write_file(folder / "in", text);
        return converted(folder / "in", format);
    };
    CHECK(contains(refusal("0 1\n1 0\n1 2\n", "metis"), "from node 1 to node 2 has no reverse"));
    CHECK(contains(refusal("0 1\n1 0\n1 1\n", "metis"), "loops"));
    CHECK(contains(refusal("a b\n", "pairs64"), "cannot hold"));
    CHECK(contains(refusal("-1 5\n", "pairs32"), "cannot hold"));
}

TEST_CASE("A first arc that looks like a header comes back as an arc") {
    const TempDir folder;
    write_file(folder / "in", "src,dst\n"s + GENERATE("from,to\nto,zoo\n", "source,target\ntarget,zoo\n"));
    write_file(folder / "out", converted(folder / "in", "edges"));
    CHECK(read_path(folder / "out").nodes == 3);
    CHECK(read_path(folder / "out").arcs == read_path(folder / "in").arcs);
}

TEST_CASE("Names that start with two numbers are not read back as an arc") {
    const std::string name = GENERATE("1,2,4-triazole", "1 2 go", "-1; 2; x");
    const TempDir folder;
    write_file(folder / "in", "source,target\n\"" + name + "\",other\n");
    convert(folder / "in", folder / "out", {{"to", "edges"}, {"original-ids", "true"}});
    CHECK(read_path(folder / "out").arcs == name + ">other");
}

TEST_CASE("A name in braces is not read back as attributes") {
    const TempDir folder;
    write_file(folder / "in", "source,target\nAnn Lee,{group}\n");
    convert(folder / "in", folder / "out", {{"to", "edges"}, {"original-ids", "true"}});
    CHECK(read_path(folder / "out").arcs == "Ann Lee>{group}");
}

TEST_CASE("An edge list says when it loses isolated nodes") {
    const auto notes_for = [](const std::string &text, const char *original_ids) {
        const TempDir folder;
        write_file(folder / "in", "%%MatrixMarket matrix coordinate pattern general\n" + text);
        const Context context({{"to", "edges"}, {"original-ids", original_ids}});
        context.check(llp_graph_write(context, read_graph(context, folder / "in").get(), (folder / "out").c_str()));
        return std::string(llp_report_json(context));
    };
    CHECK(contains(notes_for("9 9 1\n1 9\n", "false"), "--nodes 9"));
    CHECK(contains(notes_for("3 3 1\n1 2\n", "false"), "--nodes 3"));
    CHECK(contains(notes_for("3 3 1\n1 3\n", "true"), "isolated nodes (1)"));
    CHECK_FALSE(contains(notes_for("3 3 1\n1 3\n", "false"), "isolated"));
}

TEST_CASE("A text output does not take the ids of a BV graph with its name") {
    const TempDir folder;
    write_file(folder / "first", "100 200\n200 900\n");
    write_file(folder / "second", "5 70\n70 800\n");
    convert(folder / "first", folder / "g");
    const std::string ids = read_file(folder / "g.ids");
    CHECK_THROWS(convert(folder / "second", folder / "g", {{"to", "edges"}, {"force", "true"}}));
    CHECK(read_file(folder / "g.ids") == ids);
}

TEST_CASE("Names stay text, and formulas are defused in CSV") {
    const TempDir folder;
    write_file(folder / "in", "=1+1\t@a\n'=b\t-2\n");
    CHECK(converted(folder / "in", "csv") == "source,target\n\"''=b\",\"'-2\"\n\"'=1+1\",\"'@a\"\n");
    CHECK(converted(folder / "in", "edges") == "'=b\t-2\n=1+1\t@a\n");

    const std::vector<std::string> parts = {"a", "é", " ", "\t", ",", ";", "\"", "'",
                                            "=", "+", "-", "#",  "%", "{", "\\"};
    std::mt19937 random(GENERATE(1, 2, 3, 4, 5, 6, 7, 8));
    const auto name = [&] {
        std::string quoted = "\"";
        for (size_t length = 1 + random() % 4; length--;) {
            const std::string &part = parts[random() % parts.size()];
            quoted += part == "\"" ? "\"\"" : part;
        }
        return quoted + "\"";
    };
    std::string text = "source,target\n";
    for (int row = 0; row < 100; row++)
        text.append(name()).append(",").append(name()).append("\n");
    write_file(folder / "in", text);
    const std::string csv = converted(folder / "in", "csv");
    for (const char *format : {"csv", "edges"}) {
        write_file(folder / "out", converted(folder / "in", format));
        CHECK(sorted_words(read_path(folder / "out").arcs) == sorted_words(read_path(folder / "in").arcs));
        CHECK(converted(folder / "out", "csv") == csv);
    }
    for (const char *start : {"\"=", "\"+", "\"-", "\"\t"})
        CHECK_FALSE((contains(csv, "\n"s + start)));
}

TEST_CASE("An apostrophe is dropped only where that cannot make two names one") {
    CHECK(read_bytes("source,target\n\"'-a\",b\n\"''-a\",c\n").arcs == "-a>b '-a>c");
    for (const char *other : {"\"-a\"", "-a"})
        for (const char *separator : {",", "\t"}) {
            std::string text = "source"s + separator + "target\n\"'-a\"" + separator + "b\n";
            for (int row = 0; row < 50000; row++)
                text.append("c").append(separator).append("d\n");
            CHECK(read_bytes(text + other + separator + "b\n").arcs == "'-a>b c>d -a>b");
        }
}

TEST_CASE("NumPy and Ligra files have the bytes that those programs write") {
    const TempDir folder;
    write_file(folder / "in", "10 30\n10 20\n30 10\n");
    CHECK(converted(folder / "in", "ligra") == "AdjacencyGraph\n3\n3\n0\n2\n2\n1\n2\n0\n");
    const std::string header = "\x93NUMPY\1\0v\0{'descr': '<i8', 'fortran_order': False, 'shape': (3, 2), }"s;
    CHECK(converted(folder / "in", "npy") ==
          header + std::string(127 - header.size(), ' ') + "\n" + converted(folder / "in", "pairs64"));
}

TEST_CASE("Original ids survive any number of compressions and conversions") {
    const std::string text =
        GENERATE("0\t3\n1\t2\n3\t1\n3\t4\n", "-4\t70\n9\t-4\n70\t8\n", "ann\tcy\nbob\tann\ncy\tdi\n");
    const TempDir folder;
    write_file(folder / "in", text);
    compress(folder / "in", folder / "a");
    CHECK(converted(folder / "a", "edges") == text);
    compress(folder / "a.graph", folder / "b", "2");
    CHECK(converted(folder / "b", "edges") == text);
    convert(folder / "a", folder / "c");
    CHECK(converted(folder / "c", "edges") == text);
    CHECK(converted(folder / "c", "edges", false) == converted(folder / "a", "edges", false));
    convert(folder / "b", folder / "d", {{"original-ids", "true"}});
    CHECK(converted(folder / "d", "edges") == text);
    CHECK(file_exists(folder / "d.ids") == (text[0] == '-'));
    convert(folder / "b", folder / "e.txt", {{"to", "edges"}});
    const std::string suffix = text[0] == 'a' ? ".nodes" : ".ids";
    CHECK(read_file(folder / ("e.txt" + suffix)) == read_file(folder / ("b" + suffix)));
}

TEST_CASE("A format that counts from 1 gets its own file back") {
    const std::string text = "%%MatrixMarket matrix coordinate pattern general\n9 9 3\n1 5\n2 1\n7 7\n";
    const TempDir folder;
    write_file(folder / "in", text);
    compress(folder / "in", folder / "a");
    convert(folder / "a", folder / "out", {{"to", "mtx"}, {"original-ids", "true"}});
    CHECK(read_file(folder / "out") == text);
    CHECK_FALSE(file_exists(folder / "out.ids"));
}

TEST_CASE("A companion is used only if it belongs to the graph") {
    const std::string text = "0\t1\n1\t2\n";
    const std::string rotation = "\0\0\0\1\0\0\0\2\0\0\0\0"s;
    const TempDir folder;
    write_file(folder / "in", text);

    SECTION("a permutation that was put beside it later is ignored") {
        convert(folder / "in", folder / "g");
        write_file(folder / "g.perm", rotation);
        CHECK(converted(folder / "g", "edges") == text);
    }
    SECTION("beside another program's graph, it counts only when the original ids are asked for") {
        convert(folder / "in", folder / "g");
        write_file(folder / "g.properties", "nodes=3\narcs=2\n");
        write_file(folder / "g.perm", rotation);
        CHECK(read_path(folder / "g").arcs == "0>1 1>2");
        CHECK(converted(folder / "g", "edges") == "0\t1\n2\t0\n");
        write_file(folder / "g.ids", "short");
        CHECK(contains(converted(folder / "g", "edges"), "g.ids: it has 5 bytes"));
        CHECK(contains(read_path(folder / "g").report, "without the original ids"));
    }
    SECTION("a damaged or missing one is never passed over in silence") {
        write_file(folder / "in", "10 20\n");
        compress(folder / "in", folder / "g");
        write_file(folder / "g.ids", std::string(16, '\1'));
        CHECK(contains(converted(folder / "g", "edges"), "g.ids is damaged"));
        std::filesystem::remove(folder / "g.ids");
        CHECK(contains(converted(folder / "g", "edges"), "missing"));
        CHECK(contains(read_path(folder / "g").report, "without the original ids"));
    }
}

TEST_CASE("Permutations round-trip in each format, which is detected") {
    const auto [format, bytes] = GENERATE(table<std::string, std::string>(
        {{"java", "\0\0\0\1\0\0\0\0"s}, {"java64", "\0\0\0\0\0\0\0\1\0\0\0\0\0\0\0\0"s}, {"text", "1\n0\n"}}));
    const TempDir folder;
    const Context writer({{"perm-format", format}, {"force", "true"}});
    const std::string path = folder / "p";
    writer.check(llp_permutation_write(writer, map_of(writer, {1, 0}).get(), path.c_str()));
    CHECK(read_file(path) == bytes);
    CHECK(llp_permutation_write(writer, map_of(writer, {1, 1}).get(), path.c_str()) == LLP_ERROR_INPUT);
    for (const uint32_t nodes : {0, 1, 2, 3, 20000}) {
        const Nodes values = random_permutation(nodes, 3);
        writer.check(llp_permutation_write(writer, map_of(writer, values).get(), path.c_str()));
        std::string expected;
        for (const uint32_t value : values)
            expected += std::to_string(value) + " ";
        CHECK((read_permutation(read_file(path), nodes) == expected));
    }
    writer.check(llp_labels_write(writer, map_of(writer, {4, 4}).get(), path.c_str()));
    CHECK(read_file(path) == "4\n4\n");
}

TEST_CASE("Permutations are validated") {
    CHECK(read_permutation("\xEF\xBB\xBF 1\r\n\r\n0", 2) == "1 0 ");
    CHECK(contains(read_permutation("1\n0\n", 3), "2 entries, but the graph has 3"));
    CHECK(contains(read_permutation("1\nx\n", 2), "line 2"));
    CHECK(contains(read_permutation("1\n1\n", 2), "permutation"));
    CHECK(contains(read_permutation("1\n4294967296\n", 2), "permutation"));
    CHECK(contains(read_permutation("\0\0\0\1\0\0"s, 2), "truncated"));
}

TEST_CASE("Each allocation of a reader may fail") {
    const Files inputs = {
        {"a.txt", "0 1\n1 2\n"},
        {"b.txt", "# Undirected\n10 200\n"},
        {"c.txt", "\xFF\xFE"
                  "5\0 \0-\0"
                  "7\0"s},
        {"d.gz", pack({{"", "source,target\nK\xF6ln,b\n"}}, "raw", "gzip")},
        {"e.tar.xz", pack({{"g.e", "5 9\n"}, {"g.v", "5\n9\n"}, {"g.properties", ""}}, "ustar", "xz")},
        {"f.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n"},
        {"g.graph", "2 1\n2\n1\n"},
        {"h.csr", "\1\0\0\0\0\0\0\0"s + std::string(24, '\0')},
        {"j.adjlist", "a 1\nb {}\nb 0\n"},
        {"k.txt", " a | b | w\n---+---+---\n 5 | 9 | 1\n"},
        {"l.adj", "AdjacencyGraph\n2\n1\n0\n1\n1\n"},
        {"m.npy", "\x93NUMPY\1\0\x35\0{'descr':'|i1','fortran_order':False,'shape':(2, 1)}\n\0\1"s},
        {"n.zip", pack({{"part-0", "a,b\n"}, {"part-1", "b,c\n"}}, "zip", "")},
        {"parts", ""},
        {"i", ""}};
    const TempDir folder;
    write_file(folder / "in", "a b\n");
    compress(folder / "in", folder / "i");
    std::filesystem::create_directory(folder / "parts");
    for (const char *name : {"parts/part-0", "parts/part-1", "parts/notes"})
        write_file(folder / name, "from,to\n0,1\n");
    for (const auto &[name, bytes] : inputs) {
        INFO(name);
        const std::string path = folder / name;
        if (!bytes.empty())
            write_file(path, bytes);
        Context context({{"threads", "1"}});
        if (name == "h.csr")
            apply(context, {{"from", "csr"}, {"nodes", "3"}});
        fail_each_allocation(context, [&] {
            llp_graph *graph = nullptr;
            const llp_status status = llp_graph_read(context, path.c_str(), &graph);
            llp_graph_free(graph);
            return status;
        });
    }
}

TEST_CASE("Each allocation of a writer may fail") {
    const std::string format = GENERATE("bv", "csv", "mtx", "metis", "csr", "npy", "ligra");
    const TempDir folder;
    write_file(folder / "in", "b a\na b\n");
    const Context context({{"to", format}, {"force", "true"}, {"original-ids", "true"}, {"threads", "1"}});
    const GraphPointer graph = read_graph(context, folder / "in");
    fail_each_allocation(context, [&] { return llp_graph_write(context, graph.get(), (folder / "out").c_str()); });
}

TEST_CASE("A write that fails anywhere in the file gives an error and leaves the earlier output") {
    const std::string format = GENERATE("edges", "graph-txt", "csr");
    const TempDir folder;
    const Context context({{"to", format}, {"force", "true"}, {"threads", "2"}});
    const Packed packed(context, random_graph(20000, 400000, 1));
    llp_graph graph{};
    graph.lists = packed;
    const std::string path = folder / "out";
    context.check(llp_graph_write(context, &graph, path.c_str()));
    const uint64_t size = std::filesystem::file_size(path);
    const uint64_t blocks = llp_memory_live_blocks(context.env());
    write_file(path, "earlier");
    rlimit unlimited{};
    getrlimit(RLIMIT_FSIZE, &unlimited);
    for (uint64_t part = 0; part <= 8; part++) {
        const rlimit limit = {(size - 1) * part / 8, unlimited.rlim_max};
        setrlimit(RLIMIT_FSIZE, &limit);
        const llp_status status = llp_graph_write(context, &graph, path.c_str());
        setrlimit(RLIMIT_FSIZE, &unlimited);
        CHECK(status == LLP_ERROR_IO);
        CHECK(llp_memory_live_blocks(context.env()) == blocks);
        CHECK(read_file(path) == "earlier");
    }
}

TEST_CASE("An input is never overwritten") {
    const TempDir folder;
    write_file(folder / "in", "1 0\n0 1\n");
    CHECK_THROWS(convert(folder / "in", folder / "in", {{"to", "edges"}}));
    CHECK(read_file(folder / "in") == "1 0\n0 1\n");
}

TEST_CASE("Each allocation for a permutation may fail") {
    const TempDir folder;
    const Context context({{"perm-format", "text"}, {"force", "true"}, {"threads", "1"}});
    const MapPointer map = map_of(context, {1, 0});
    const std::string path = folder / "p";
    fail_each_allocation(context, [&] { return llp_permutation_write(context, map.get(), path.c_str()); });
    fail_each_allocation(context, [&] {
        llp_node_map *read = nullptr;
        const llp_status status = llp_permutation_read(context, path.c_str(), 2, &read);
        llp_node_map_free(read);
        return status;
    });
}
