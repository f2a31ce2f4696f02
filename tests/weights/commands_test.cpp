// Weights on the command line.
#include "tests/support/catch.hpp"

#include "tests/support/jobs.hpp"
#include "tests/support/process.hpp"

using namespace llp_test;
using Catch::Contains;

namespace {

const char *const ROADS =
    "source,target,weight\n\"Ely\",\"Hull\",0.30000000000000004\n\"Ely\",\"York\",2.5\n\"York\",\"Ely\",-1.0\n";

struct Roads : TempDir {
    Roads() {
        write_file(*this / "roads.csv", ROADS);
        succeed(*this, "llp compress roads.csv --weights --predecessors -o out/g");
    }
    std::string failure(const std::string &command) const {
        const Outcome outcome = shell(*this, command);
        return outcome.status ? outcome.err : "";
    }
};

} // namespace

TEST_CASE("decompress and query give the weights back") {
    const Roads folder;
    CHECK(succeed(folder, "llp decompress out/g --to csv -o -") == ROADS);
    CHECK(succeed(folder, "llp decompress out/g --weights=false -o -") == "Ely\tHull\nEly\tYork\nYork\tEly\n");
    CHECK(succeed(folder, "llp query out/g York --original-ids --weights") == "York\tEly\t-1.0\n");
    CHECK(succeed(folder, "llp query out/g York --original-ids --weights --predecessors") == "York\tEly\t2.5\n");
    CHECK(succeed(folder, "llp query out/g York --original-ids") == "York\tEly\n");
    CHECK_THAT(succeed(folder, "llp query out/g Ely --original-ids --weights --json"), Contains("0.30000000000000004"));
    CHECK_THAT(shell(folder, "llp decompress out/g -o g.npy").err, Contains("leaves out the weights"));
    CHECK_THAT(folder.failure("llp convert out/g --weights --to npy -o h.npy"), Contains("cannot hold weights"));
}

TEST_CASE("a stored graph can be compressed again, with or without its weights") {
    const Roads folder;
    succeed(folder, "llp compress out/g --weights --shuffle 3 -o again");
    CHECK(succeed(folder, "llp decompress again --to csv -o -") == ROADS);
    CHECK_THAT(shell(folder, "llp compress out/g -o plain").err, Contains("ignored") && Contains("--weights"));
    CHECK_THAT(folder.failure("llp query plain 0 --weights"), Contains("stored without weights"));
}

TEST_CASE("convert --apply reorders a weighted file") {
    const TempDir folder;
    const auto [format, before, after] = GENERATE(table<std::string, std::string, std::string>(
        {{"mtx", "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 0.5\n2 3 -4\n",
          "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 -4.0\n3 1 0.5\n"},
         {"metis", "3 2 1\n2 7\n1 7 3 4\n2 4\n", "3 2 001\n2 4 3 7\n1 4\n1 7\n"},
         {"csv", "source,target,weight\n0,1,7\n1,2,4\n", "source,target,weight\n0,1,4\n2,0,7\n"},
         {"edges", "0 1 7\n1 2 4\n", "0\t1\t4\n2\t0\t7\n"}}));
    write_file(folder / "in", before);
    write_file(folder / "perm", "2\n0\n1\n");
    CHECK(succeed(folder, "llp convert in --weights --apply perm -o - --from " + format + " --to " + format) == after);
}

TEST_CASE("METIS gets no edge whose directions differ, and a warning for weights that it does not take") {
    const Roads folder;
    CHECK_THAT(folder.failure("printf '0 1 2\\n1 0 3\\n' | llp convert - --weights --to metis -o -"),
               Contains("one weight for an edge"));
    CHECK_THAT(shell(folder, "llp convert roads.csv --symmetrize --repeats max --to metis -o g").err,
               Contains("only positive integers"));
}

TEST_CASE("verify compares the weights, and names one that differs") {
    const Roads folder;
    CHECK_THAT(succeed(folder, "llp verify roads.csv out/g --weights"), Contains("arcs and weights"));
    CHECK_THAT(shell(folder, "llp verify roads.csv out/g").err, Contains("not compared"));
    CHECK_THAT(folder.failure("sed s/2.5/2.25/ roads.csv | llp verify - out/g --weights"),
               Contains("has the weight 2.5, but the input gives that arc 2.25"));
    CHECK_THAT(folder.failure("llp verify roads.csv out/g --repeats count"), Contains("its weights are reals"));
    succeed(folder,
            "llp compress roads.csv --weights --transpose -o t && llp verify roads.csv t --weights --transpose");
    CHECK(succeed(folder, "llp query t Ely --original-ids --weights") == "Ely\tYork\t-1.0\n");
}

TEST_CASE("each file of the labels is checksummed") {
    const Roads folder;
    const std::string name = GENERATE("g-labelled.labels", "g-labelled.labeloffsets", "g-labelled.properties");
    std::string bytes = read_file(folder / ("out/" + name));
    bytes[bytes.size() / 4] ^= 1;
    write_file(folder / ("out/" + name), bytes);
    for (const char *command : {"llp verify out/g", "llp query out/g 0 --weights", "llp decompress out/g -o -"})
        CHECK_THAT(folder.failure(command), Contains(name + " is damaged"));
}

TEST_CASE("labels go with their graph, and are never taken for another's") {
    const Roads folder;
    const Files before = files_in(folder / "out");
    CHECK_THAT(folder.failure("printf '0 1 2\\n0 1 3\\n' | llp compress - --weights -o out/g -f"), Contains("line 2"));
    CHECK((files_in(folder / "out") == before));

    succeed(folder, "mkdir moved && for f in out/g*; do cp $f moved/é${f#out/g}; done");
    CHECK(succeed(folder, "llp decompress moved/é-labelled --to csv -o -") == ROADS);
    succeed(folder,
            "llp compress roads.csv --repeats count -o other && for f in other-l*; do cp $f moved/é${f#other}; done");
    CHECK_THAT(folder.failure("llp decompress moved/é -o -"), Contains("does not match its checksum"));

    succeed(folder, "llp compress roads.csv -o out/g -f");
    CHECK_THAT(names_of(files_in(folder / "out")), !Contains("labelled"));
    succeed(folder, "for f in other-l*; do cp $f out/g${f#other}; done");
    CHECK_THAT(folder.failure("llp query out/g 0 --weights"), Contains("stored without weights"));
    CHECK_THAT(folder.failure("llp compress roads.csv --weights -o out/g -f"), Contains("is no part of"));
}

TEST_CASE("real files keep their weights", "[data]") {
    const TempDir folder;
    const std::string input =
        data_path(std::string("inputs/real/") + GENERATE("rome99.gr", "polblogs.mtx", "example-directed.e"));
    succeed(folder, "llp compress --repeats min -o g " + input + " && llp verify --repeats min " + input + " g");
    CHECK(succeed(folder, "llp decompress g -o -") ==
          succeed(folder, "llp convert --repeats min --original-ids --to edges -o - " + input));
}
