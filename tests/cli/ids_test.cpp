// The way back to the input's ids, and what an output's name means.
#include "tests/support/catch.hpp"

#include "tests/cli/folder.hpp"

using namespace llp_test;

namespace {

// Sparse ids, and names, for the arcs of edges.txt.
struct IdFolder : Folder {
    IdFolder() {
        run("sed 's/[0-9][0-9]*/&000/g; s/\\<0000/-5/g' edges.txt >sparse.txt");
        run("sed 's/[0-9][0-9]*/user-&/g' edges.txt >names.txt");
    }
};

// The integers of a .npy file's data or of an .ids file, one a line.
std::string as_lines(const std::string &file, int skipped_bytes, const std::string &endian) {
    return "od -A n -v -t d8 -w8 --endian=" + endian + " -j " + std::to_string(skipped_bytes) + " " + file +
           " | tr -d ' '";
}

} // namespace

TEST_CASE("order and cluster write the ids beside their values, or in a first column") {
    const IdFolder folder;
    const std::string command = GENERATE("llp order --perm-format text ", "llp cluster ");
    folder.run(command + "names.txt -o n && " + command + "names.txt -o n.tsv --original-ids");
    CHECK(folder.read("n.tsv") == folder.run("paste n.nodes n"));
    CHECK(folder.read("n.nodes") == folder.run("tr '\\t' '\\n' <names.txt | awk '!seen[$0]++'"));
    CHECK_FALSE(file_exists(folder / "n.tsv.nodes"));

    folder.run(command + "sparse.txt -o s");
    CHECK(folder.run(as_lines("s.ids", 0, "big")) == folder.run("tr '\\t' '\\n' <sparse.txt | sort -nu"));
    CHECK(folder.run(command + "sparse.txt -o - --original-ids") ==
          folder.run(as_lines("s.ids", 0, "big") + " | paste - s"));
    CHECK(contains(folder.notes(command + "sparse.txt -o -"), "--original-ids"));

    // Ids that are the node numbers need no file, and an earlier one would mislead.
    folder.run(command + "tiny.txt -o s --force");
    CHECK_FALSE(file_exists(folder / "s.ids"));
    CHECK(folder.run(command + "tiny.txt -o - --original-ids") == folder.run("seq 0 3 | paste - s"));
}

TEST_CASE("the order by id is the one that compress stores") {
    const IdFolder folder;
    folder.run("llp order names.txt -o order.tsv --original-ids && llp compress names.txt -o g");
    CHECK(folder.run("sort -k 2n order.tsv | cut -f 1") == folder.read("g.nodes"));
    CHECK(contains(shell(folder, "llp stats names.txt --apply order.tsv").err, "without --original-ids"));

    write_file(folder / "odd.csv", "source,target\n\"a\tb\",\"\"\"c\"\n");
    CHECK(folder.run("llp order odd.csv --order natural -o - --original-ids") == "\"a\tb\"\t0\n\"\"\"c\"\t1\n");
}

TEST_CASE("a file that is in the way of the ids stays, and so does the result") {
    const IdFolder folder;
    write_file(folder / "p.nodes", "mine");
    CHECK(contains(folder.notes("llp order names.txt -o p"), "not written: p.nodes already exists"));
    CHECK(folder.read("p.nodes") == "mine");
    CHECK(file_exists(folder / "p"));
}

TEST_CASE("a name that ends in .npy gives a NumPy array, which --apply reads") {
    const Folder folder;
    folder.run("for to in p.npy 'p.txt --perm-format text'; do llp order edges.txt --nodes 2000 -o $to; done");
    CHECK(contains(folder.read("p.npy"), "{'descr': '<i8', 'fortran_order': False, 'shape': (2000,), }"));
    CHECK(folder.run(as_lines("p.npy", 128, "little")) == folder.read("p.txt"));
    const std::string apply = "llp convert edges.txt --nodes 2000 --to edges -o - --apply ";
    CHECK(folder.run(apply + "p.npy") == folder.run(apply + "p.txt"));
    CHECK(contains(shell(folder, "llp stats tiny.txt --apply p.npy").err, "2000 entries"));
    CHECK(contains(shell(folder, "head -c -8 p.npy | " + apply + "-").err, "1999 entries"));

    folder.run("llp cluster edges.txt -o c.npy && llp cluster edges.txt -o c.txt");
    CHECK(folder.run(as_lines("c.npy", 128, "little")) == folder.read("c.txt"));
    folder.run("llp compress edges.txt -o g --perm-format npy && llp verify edges.txt g");
}

TEST_CASE("a graph that is written to a name that ends in .npy is a NumPy array of its arcs") {
    const IdFolder folder;
    folder.run("llp compress sparse.txt -o g && llp decompress g -o back.npy");
    CHECK(folder.run(as_lines("back.npy", 128, "little") + " | paste - - | sort") == folder.run("sort sparse.txt"));
    folder.run("llp convert tiny.txt -o tiny.npy");
    CHECK(folder.run(as_lines("tiny.npy", 128, "little") + " | paste -d ' ' - -") == folder.read("tiny.txt"));
}

TEST_CASE("a name that disagrees with the bytes gets a note, and the bytes stay") {
    const Folder folder;
    const std::string cases[][3] = {{"order tiny.txt", "p.txt", "--perm-format text"},
                                    {"order tiny.txt", "p.npz", "--perm-format"},
                                    {"order tiny.txt --perm-format text", "p.npy", "--perm-format npy"},
                                    {"order tiny.txt --original-ids", "p.csv", "a tab"},
                                    {"cluster tiny.txt", "c.json", ".npy"},
                                    {"convert tiny.txt --to edges", "e.mtx", "--to mtx"},
                                    {"convert tiny.txt --to edges", "e.txt.gz", "--pack"}};
    for (const auto &[command, name, advice] : cases) {
        INFO(command << " -o " << name);
        const std::string start = "llp " + command + " --force -o ";
        CHECK(contains(folder.notes(start + name), advice));
        CHECK(folder.notes(start + "plain").empty());
        CHECK(folder.read(name) == folder.read("plain"));
    }
}

TEST_CASE("decompress gives back the input's arcs, in the format that the name suggests") {
    const IdFolder folder;
    const std::string input = GENERATE("edges.txt", "sparse.txt", "names.txt");
    folder.run("llp compress " + input + " -o g");
    CHECK(folder.run("llp decompress g -o - | sort") == folder.run("sort " + input));
    const std::pair<std::string, std::string> cases[] = {
        {"back", "edges"}, {"back.txt", "edges"}, {"back.CSV", "csv"}, {"back.mtx", "mtx"}};
    for (const auto &[name, format] : cases) {
        folder.run("llp decompress g.graph -o " + name);
        folder.run("llp convert g --original-ids --force -o expected --to " + format);
        CHECK(folder.read(name) == folder.read("expected"));
    }
    CHECK(folder.run("llp decompress g -o - --to csv") == folder.read("back.CSV"));
    CHECK(folder.run("llp decompress g -o - --original-ids=false") == folder.run("llp convert g --to edges -o -"));
    CHECK(contains(folder.notes("llp decompress g -o back.parquet"), "'edges', despite its name"));
    CHECK(contains(shell(folder, "llp decompress " + input + " -o out").err, input + ".properties"));
}

TEST_CASE("decompress packs a file whose name asks for it") {
    const Folder folder;
    folder.run("llp compress edges.txt -o g");
    const std::pair<std::string, std::string> marks[] = {
        {"gz", "\x1f\x8b"}, {"bz2", "BZh"}, {"xz", "\xfd\x37zXZ"}, {"zst", "\x28\xb5\x2f\xfd"}};
    for (const auto &[ending, mark] : marks) {
        const std::string name = "back.csv." + ending;
        const Json report = folder.json("llp decompress g -o " + name);
        CHECK(folder.read(name).rfind(mark, 0) == 0);
        CHECK(report.number("output.bytes") == folder.read(name).size());
        CHECK(folder.run("llp convert --to edges -o - " + name) == folder.read("edges.txt"));
    }
    CHECK(folder.run("gzip -d <back.csv.gz") == folder.run("llp decompress g -o - --to csv"));
    CHECK(folder.read("back.csv.gz").substr(4, 4) == std::string(4, '\0')); // gzip's date
    const Outcome full = shell(folder, "ulimit -f 8; llp decompress g -o cut.txt.gz");
    CHECK(contains(full.err, "cannot write cut.txt.gz"));
    CHECK_FALSE(file_exists(folder / "cut.txt.gz"));
}

TEST_CASE("verify matches nodes by their ids when the input numbers them otherwise") {
    const IdFolder folder;
    const std::string input = GENERATE("names.txt", "sparse.txt", "edges.txt");
    folder.run("llp compress " + input + " -o once && llp compress once -o twice && llp decompress once -o back.csv");
    CHECK(folder.notes("llp verify " + input + " once").find("matched") == std::string::npos);
    CHECK(contains(folder.run("llp verify back.csv once"), "OK"));
    CHECK(contains(folder.notes("llp verify " + input + " twice"), "matched by their ids"));
    CHECK(contains(folder.run("llp verify " + input + " twice --json"), R"("permutation": false)"));

    folder.run("sed 500d " + input + " >fewer.txt");
    CHECK(contains(shell(folder, "llp verify fewer.txt twice").err, "the input has no arc"));
}

TEST_CASE("verify names a difference by the input's ids") {
    const Folder folder;
    folder.run(R"(printf 'from to w\na b 1\nb c 2\n' | llp compress - --weights -o g)");
    const auto failure = [&](const std::string &rows) {
        const Outcome outcome = shell(folder, R"(printf 'from to w\n)" + rows + "' | llp verify - g --weights");
        return outcome.status ? outcome.err : "";
    };
    CHECK(failure(R"(b c 2\na b 1\n)").empty());
    CHECK(contains(failure(R"(b c 1\na b 2\n)"), "has the weight"));
    CHECK(contains(failure(R"(b c 2\na c 1\n)"), "the input has the arc 'a' -> 'c'"));
    CHECK(contains(failure(R"(a b 1\nb d 2\n)"), "no node with the original id 'd'"));
}
