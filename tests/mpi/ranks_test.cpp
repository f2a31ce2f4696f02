// llp-mpi under Open MPI's launcher, on this machine alone.
#include "tests/support/catch.hpp"
#include "tests/support/jobs.hpp"
#include "tests/support/process.hpp"

using namespace llp_test;

namespace {

// Shared memory between the ranks, and loopback to the launcher. MPI's own leaks are not ours.
const std::string mpirun = "ASAN_OPTIONS=detect_leaks=0 " LLP_MPIEXEC
                           " --allow-run-as-root --oversubscribe --host localhost --timeout 300 --mca plm isolated"
                           " --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo";

std::string on_ranks(int ranks, const std::string &arguments) {
    return mpirun + " -n " + std::to_string(ranks) + " llp-mpi " + arguments;
}

size_t occurrences(const std::string &text, const std::string &part) {
    size_t count = 0;
    for (size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1))
        count++;
    return count;
}

struct Folder : TempDir {
    Folder() {
        succeed(*this, "llp generate -o g --nodes 3000 --arcs 30000 && llp compress g --shuffle 1 -o plain/g");
        plain = files_in(*this / "plain");
    }
    Files plain;
};

} // namespace

TEST_CASE("any number of ranks writes the bytes of a plain run, at every level") {
    const TempDir folder;
    const std::string level = GENERATE("fast", "standard", "high", "max");
    write_file(folder / "star.txt", edge_list(star(2000)));
    write_file(folder / "pair.txt", edge_list(path(2)));
    succeed(folder, "llp generate -o web --nodes 3000 --arcs 30000");
    for (const char *input : {"web", "star.txt", "pair.txt"}) {
        const std::string job = std::string("compress ") + input + " --force --shuffle 1 --level " + level;
        succeed(folder, "llp " + job + " -o plain/g");
        for (const int ranks : {1, 2, 3, 16}) {
            CAPTURE(job, ranks);
            const char *options = ranks == 3 ? " -o out/g --json" : " -o out/g --json --work-dir work";
            const std::string report = succeed(folder, on_ranks(ranks, job + options));
            CHECK((files_in(folder / "out") == files_in(folder / "plain")));
            CHECK(occurrences(report, "\"ranks\": " + std::to_string(ranks)) == 1);
            CHECK(names_of(files_in(folder / "work")).empty());
            succeed(folder, "rm -r out");
        }
    }
}

TEST_CASE("transfers and sums pass 2^32") {
    const Outcome outcome = shell(TempDir(), mpirun + " -n 2 '" LLP_LARGE_COUNTS "'");
    INFO(outcome.err);
    CHECK(outcome.status == 0);
}

TEST_CASE("a failing rank ends the job with its message") {
    const TempDir folder;
    write_file(folder / "in.txt", edge_list(path(100000)) + "7 x\n");
    const Outcome failed = shell(folder, on_ranks(3, "compress in.txt -o out/g"));
    CHECK(failed.status == 1);
    CHECK(contains(failed.err, "error: rank 2: in.txt: line "));
    CHECK_FALSE(file_exists(folder / "out"));
}

TEST_CASE("the checkpoints survive a failure, and resume on other ranks or in plain llp") {
    const Folder folder;
    const std::string job = "compress g --shuffle 1 -o out/g --work-dir work";
    // A checkpoint cannot take a folder's place.
    succeed(folder, "mkdir -p work/llp-order.checkpoint");
    const Outcome failed = shell(folder, on_ranks(3, job));
    CHECK(failed.status == 1);
    CHECK(contains(failed.err, "error: rank 0: cannot write work/llp-order.checkpoint"));
    CHECK_FALSE(file_exists(folder / "out"));
    REQUIRE(file_exists(folder / "work/llp-run-2.checkpoint"));

    succeed(folder, "rmdir work/llp-order.checkpoint");
    const Outcome resumed = shell(folder, GENERATE(true, false) ? on_ranks(2, job) : "llp " + job);
    CHECK(resumed.status == 0);
    CHECK(contains(resumed.err, "resuming"));
    CHECK((files_in(folder / "out") == folder.plain));
    CHECK(names_of(files_in(folder / "work")).empty());
}

TEST_CASE("ranks go on from a finished order") {
    const Folder folder;
    const std::string job = "compress g --shuffle 1 -o out/g --work-dir work";
    // A checkpoint fits in this limit, and the graph does not.
    REQUIRE(shell(folder, "prlimit --fsize=13000 llp " + job).status == 1);
    CHECK(contains(shell(folder, on_ranks(3, job)).err, "already layered"));
    CHECK((files_in(folder / "out") == folder.plain));
}

TEST_CASE("ranks that read different graphs are stopped") {
    const Folder folder;
    const Outcome outcome =
        shell(folder, on_ranks(1, "compress g -o out/g") + " : -n 1 llp-mpi compress plain/g -o out/g");
    CHECK(outcome.status == 1);
    CHECK(contains(outcome.err, "rank 1: plain/g is not the graph that rank 0 read"));
    CHECK_FALSE(file_exists(folder / "out"));
}

TEST_CASE("help, wrong usage and an existing output are reported once") {
    const Folder folder;
    CHECK(occurrences(succeed(folder, on_ranks(3, "compress --help")), "--work-dir DIR") == 1);
    for (const auto &[arguments, status] :
         {std::pair("compress g -o out --level no", 2), std::pair("compress - -o out", 2),
          std::pair("compress g -o out --order url", 2), std::pair("compress g -o plain/g", 1)}) {
        const Outcome outcome = shell(folder, on_ranks(3, arguments));
        CHECK(outcome.status == status);
        CHECK(occurrences(outcome.err, "llp-mpi: error:") == 1);
    }
}
