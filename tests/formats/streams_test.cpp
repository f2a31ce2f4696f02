// Compression, archives, and limits on what is buffered.
#include "tests/formats/reading.hpp"
#include "tests/support/catch.hpp"

extern "C" {
#include "host/formats/read/stream/lines.h"
#include "host/formats/read/stream/unpack.h"
}

using namespace llp_test;
using namespace std::string_literals;

TEST_CASE("A file of several streams is read whole, or refused wherever it is cut") {
    const std::string filter = GENERATE("gzip", "bzip2", "xz", "zstd", "lz4");
    const std::string first = pack({{"", "0 1\n"}}, "raw", filter), second = pack({{"", "1 2\n"}}, "raw", filter);
    CAPTURE(filter);
    CHECK(read_bytes(first + second).arcs == "0>1 1>2");
    // libarchive cannot write an empty lz4 stream.
    const std::string empty =
        filter == "lz4" ? "\x04\x22\x4D\x18\x64\x40\xA7\0\0\0\0\x05\x5D\xCC\x02"s : pack({{"", ""}}, "raw", filter);
    CHECK(read_bytes(empty).arcs == "");
    if (filter == "lz4")
        check_refusal(read_bytes(first + empty + second), "lz4 -dc");
    else
        CHECK(read_bytes(empty + first + empty + second).arcs == "0>1 1>2");
    if (filter != "zstd")
        CHECK(read_bytes(first + second + std::string(512, '\0')).arcs == "0>1 1>2");
    for (size_t kept = 1; kept < second.size(); kept++) {
        CAPTURE(kept);
        check_refusal(read_bytes(first + second.substr(0, kept)), "fetch the file again");
    }
    check_refusal(read_bytes(first + "X" + second.substr(1)), "damaged");
    check_refusal(read_bytes(first + std::string(100000, '\0') + "1 2\n"), "damaged");
}

TEST_CASE("A zstd file with a long window is not called damaged") {
    // A frame with a window of 2 GiB, and one block that is stored as it is.
    const Outcome outcome = read_bytes("\x28\xB5\x2F\xFD\0\xA8\x21\0\0"s + "0 1\n");
    check_refusal(outcome, "zstd -dc --long=31");
    CHECK_FALSE(contains(outcome.arcs, "damaged"));
}

TEST_CASE("Members' names may have accents, and control characters in names are shown escaped") {
    std::string zip = pack({{"donnXXes/edges.txt", "0 1\n"}, {"donnXXes/README", "x"}}, "zip", "");
    for (size_t at = 0; (at = zip.find("XX", at)) != std::string::npos;)
        zip.replace(at, 2, "é");
    for (size_t at = 0; (at = zip.find("PK\3\4", at)) != std::string::npos; at++)
        zip[at + 7] |= 8; // the flag that says UTF-8
    CHECK(read_bytes(zip).arcs == "0>1");
    CHECK(read_bytes(zip, {{"member", "données/edges.txt"}}).arcs == "0>1");

    const std::string tar = pack({{"a\033[2J.txt", "0 1\n"}, {"b\xC2\x9B\xC4\x9B\x7F.txt", "1 0\n"}}, "ustar", "");
    check_refusal(read_bytes(tar), "a\\x1b[2J.txt, b\\xc2\\x9b\xC4\x9B\\x7f.txt");
    CHECK(read_bytes(tar, {{"member", "a\\x1b[2J.txt"}}).arcs == "0>1");
    check_refusal(read_bytes("0 1\n2\n", {}, "new\nline"), "new\\x0aline: line 2");
}

TEST_CASE("Cancelling stops a reader that is skipping packed blank lines") {
    const std::string blank = pack({{"", std::string(8 << 20, '\n')}}, "raw", "zstd");
    std::string file = pack({{"", "first line\n"}}, "raw", "zstd");
    while (file.size() < 60000) // one read of the file gives all of it, which stands for about 2 GB
        file += blank;
    const TempDir folder;
    write_file(folder / "blank", file);
    llp_source *source = nullptr;
    const Context context;
    context.check(llp_source_open(context.env(), (folder / "blank").c_str(), &source));
    context.check(llp_decompress(&source));
    llp_lines lines = {source, 0, 0, LLP_UNDIVIDED};
    llp_span line;
    context.check(llp_lines_next(&lines, &line));
    llp_cancel(context);
    CHECK(llp_lines_next_content(&lines, "%", &line) == LLP_CANCELLED);
    CHECK(lines.taken < 1000000);
    llp_source_close(source);
}

TEST_CASE("An endless word or list is refused before it fills the memory") {
    const auto [start, unit, cause] =
        GENERATE(table<std::string, std::string, std::string>({{"4000000000 1\n", "77", "line 2: '7777"},
                                                               {"3 1\n", "2 ", "line 2: it is longer than 1 MiB"},
                                                               {"AdjacencyGraph\n1\n1\n0\n", "77", "line 5: '7777"}}));
    std::string text = start;
    while (text.size() < 24 << 20)
        text.append(text.size() < 4096 ? unit : text.substr(start.size()));
    const TempDir folder;
    write_file(folder / "g", text);
    const Context context({{"from", start[0] == 'A' ? "ligra" : "metis"}, {"threads", "1"}});
    CHECK_THROWS(read_graph(context, folder / "g"));
    CHECK(contains(context.message(), cause));
    CHECK(llp_memory_peak(context.env()) < 16 << 20);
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
    CHECK(read({{"g/g_b.mtx", "x"}, {"g/g.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n"}})
              .arcs == "1>2");
    CHECK(read({{"g.txt.gz", pack({{"", "0 1\n"}}, "raw", "gzip")}}).arcs == "0>1");
    const Files two = {{"d/a.txt", "0 1\n"}, {"d/b.txt", "1 0\nx\n"}};
    check_refusal(read(two), "--member NAME among: d/a.txt, d/b.txt");
    CHECK(read(two, {{"member", "a.txt"}}).arcs == "0>1");
    check_refusal(read(two, {{"member", "d/b.txt"}}), "d/b.txt: line 2");
    check_refusal(read(two, {{"member", "c.txt"}}), "no such member");
    check_refusal(read({{"xl/workbook.xml", "<x/>"}}), "Excel");
    check_refusal(read_bytes("0 1\n", {{"member", "a"}}), "--member needs");
}
