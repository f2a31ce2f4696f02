// One graph in several files.
#include "tests/formats/reading.hpp"
#include "tests/support/catch.hpp"

#include <filesystem>

using namespace llp_test;

namespace {

void write_files(const TempDir &folder, const Files &files) {
    for (const auto &[name, bytes] : files) {
        std::filesystem::create_directories(std::filesystem::path(folder / name).parent_path());
        write_file(folder / name, bytes);
    }
}

Outcome read_texts(const std::vector<std::string> &texts, const Settings &settings = {}) {
    const TempDir folder;
    std::vector<std::string> paths;
    for (const std::string &text : texts) {
        paths.push_back(folder / ("file" + std::to_string(paths.size())));
        write_file(paths.back(), text);
    }
    return read_paths(paths, settings);
}

} // namespace

TEST_CASE("The parts of a folder or an archive are one graph") {
    const Files files = {{"out/_SUCCESS", ""},
                         {"out/.part-00000.crc", "crc\1\2\3"},
                         {"out/part-00000", ""},
                         {"out/part-00001", "src,dst\n"},
                         {"out/part-00002.gz", pack({{"", "src,dst\nb,a"}}, "raw", "gzip")},
                         {"out/part-00010", "\xEF\xBB\xBFsrc,dst\r\nc,b\r\n7,8\r\n"}};
    const TempDir folder;
    write_files(folder, files);
    for (const Outcome &outcome : {read_path(folder / "out"), read_path(folder / "out/"),
                                   read_bytes(pack(files, "zip", "")), read_piped(pack(files, "ustar", "gzip"))}) {
        CHECK(outcome.arcs == "b>a c>b 7>8");
        CHECK(outcome.warnings.empty());
    }
    write_files(folder, {{"out/day=2/part-0", "src,dst\nx,y\n"}, {"out/schema.txt", "a b\n"}});
    CHECK(read_path(folder / "out").arcs == "x>y b>a c>b 7>8");
    CHECK(contains(read_path(folder / "out").report, "schema.txt, being no part"));
    write_files(folder, {{"out/part-00011", "src,dst\na,b\nc\n"}});
    check_refusal(read_path(folder / "out"), "part-00011: line 3");
    write_files(folder, {{"out/_temporary/0", ""}});
    check_refusal(read_path(folder / "out"), "has not finished");
    check_refusal(read_bytes(pack({{"a/part-0", "0 1\n"}, {"b/part-0", "1 2\n"}}, "zip", "")), "--member");
}

TEST_CASE("Later files follow the first one's layout, unless they show another") {
    const std::string arcs = "0>1 1>2";
    for (const std::vector<std::string> &texts : std::vector<std::vector<std::string>>{
             {"0 1\n", "1\t2"},
             {"0 1\n", "", "# nothing\n", "1,2\n0,1\n"},
             {"w,src,dst\n9,0,1\n", "9,1,2\n"},
             {"w,src,dst\n", "9,0,1\n", "9,1,2\n"},
             {"hash,from_address,to_address\n", "hash,from_address,to_address\nx,0,1\ny,1,2\n"},
             {"w,src,dst\n9,0,1\n", "dst,src\n2,1\n"},
             {"left,right\n0,1\n", "right,left\n2,1\n"},
             {",0,1\n0,0,1\n", ",0,1\n0,1,2\n"},
             {"0: 1 1\n", "1 2\n"}}) {
        CAPTURE(texts);
        CHECK(read_texts(texts, {{"strict", "true"}}).arcs == arcs);
    }
    CHECK(read_texts({"w,a,b\n9,0,1\n", "9,1,2\n"}, {{"columns", "a,b"}}).arcs == arcs);
    CHECK(read_texts({"x,y\n0,1\n", "x,y\n1,2\n"}, {{"header", "yes"}}).arcs == arcs);
    CHECK(read_texts({std::string("\0\0\0\0\1\0\0\0", 8), std::string("\1\0\0\0\2\0\0\0", 8)}, {{"from", "pairs32"}})
              .arcs == arcs);
    CHECK(read_texts({"", ""}).arcs.empty());
}

TEST_CASE("Files that do not make one graph are refused") {
    check_refusal(read_texts({"0 1\n", "a b\n"}), "file1: line 1");
    CHECK(read_texts({"0 1\n", "a b\n"}, {{"id-kind", "names"}}).arcs == "0>1 a>b");
    check_refusal(read_texts({"0 1\n", "p sp 2 1\na 1 2 1\n"}), "file1: this is dimacs");
    check_refusal(read_texts({"0 1\n", "% asym unweighted\n1 2\n"}), "another kind");
    CHECK(contains(read_texts({"0 1\n", "# Undirected\n1 2\n"}).warnings, "--symmetrize"));
    const std::string warnings = read_texts({"who,whom\n", "who,whom\na,b\n", "who,whom\nb,c\n"}).warnings;
    CHECK(contains(warnings, "file1: 'who,whom' is taken as an arc"));
    CHECK_FALSE(contains(warnings, "file2"));
    const TempDir folder;
    write_file(folder / "arcs", "0 1\n");
    convert(folder / "arcs", folder / "g");
    check_refusal(read_paths({folder / "arcs", folder / "g"}), "g: this is a BV graph");
    check_refusal(read_paths({}), "needs a path");
}
