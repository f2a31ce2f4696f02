// Arguments, wrong usage, failures and signals.
#include "tests/support/catch.hpp"

#include "tests/cli/json.hpp"
#include "tests/support/process.hpp"

#include <csignal>
#include <fcntl.h>
#include <tuple>
#include <unistd.h>

using namespace llp_test;

namespace {

void generate(const TempDir &folder) {
    succeed(folder, "llp generate -o edges.txt --to edges --nodes 5000 --arcs 50000");
}

} // namespace

TEST_CASE("options may be spelled and placed in the usual ways") {
    const TempDir folder;
    generate(folder);
    succeed(folder, "llp order edges.txt -o first --gammas 1/8,1/16 && llp order edges.txt -o other --gammas 0");
    CHECK(read_file(folder / "first") != read_file(folder / "other"));
    for (const std::string arguments :
         {"edges.txt -o next --gammas -3,-4", "--gammas=-3,-4 --output=next edges.txt",
          "-onext --gammas -3,-4 -- edges.txt", "edges.txt --gammas 0 --gammas -3,-4 -o next --symmetrize=false"}) {
        succeed(folder, "rm -f next && llp order " + arguments);
        CHECK(read_file(folder / "next") == read_file(folder / "first"));
    }
    CHECK(contains(succeed(folder, "llp stats edges.txt --force --device cpu --seed 1 --threads 1"), "Bits per link"));
}

TEST_CASE("wrong usage gives status 2, names the cause and writes nothing") {
    const TempDir folder;
    write_file(folder / "in", "0 1\n");
    const std::pair<std::string, std::string> cases[] = {
        {"comprses in -o out", "did you mean 'compress'"},
        {"compress in extra -o out", "unexpected argument 'extra'"},
        {"verify in graph extra", "unexpected argument 'graph'"},
        {"frobnicate", "no command 'frobnicate'"},
        {"--level fast compress in -o out", "after the command"},
        {"compress in -o out --theads 2", "did you mean --threads"},
        {"compress in -o out --memory 2G", "did you mean --memory-limit"},
        {"compress in -o out --gamma 1", "did you mean --gammas"},
        {"compress in -o out --to edges", "compress does not take --to"},
        {"compress in -o out --level", "fast|standard"},
        {"compress in -o out --level huge", "not 'huge'"},
        {"compress in -o out --threads -1", "--threads"},
        {"compress in -o out --quiet=yes", "takes no value"},
        {"compress in -o ''", "not empty"},
        {"compress in -o --force", "needs a value"},
        {"compress in", "-o is needed"},
        {"compress -o out", "too few"},
        {"bench in extra", "'extra'"},
        {"compress in -o out --part 3/3 --work-dir w", "I/N"},
        {"compress in -o out --part 0/3", "--work-dir"},
        {"compress in -o -", "standard output"},
        {"plot pie in -o out", "matrix|clusters|costs"},
        {"cluster in -o out --gamma x", "--gamma"},
        {"generate -o out", "--nodes"}};
    for (const auto &[arguments, cause] : cases) {
        const Outcome outcome = shell(folder, "llp " + arguments);
        INFO(arguments << ": " << outcome.err);
        CHECK(outcome.status == 2);
        CHECK(contains(outcome.err, cause));
        CHECK(outcome.out.empty());
    }
    CHECK(succeed(folder, "ls -A") == "in\n");
}

TEST_CASE("with --json a failure is one object too") {
    const TempDir folder;
    write_file(folder / "in", "0 1\n");
    for (const std::string arguments :
         {"compress in --bogus --json", "convert in --to edges -o - --json", "compare in --csv --json"}) {
        const Outcome outcome = shell(folder, "llp " + arguments);
        CHECK(outcome.status == 2);
        CHECK(Json(outcome.out).text("status") == "argument");
    }
    const Outcome missing = shell(folder, "llp compress 'no\"such\xff' -o out --json");
    CHECK(missing.status == 1);
    CHECK(contains(Json(missing.out).text("error"), "no\"such"));
}

TEST_CASE("existing output is refused before the input is read, and replaced with --force") {
    const TempDir folder;
    succeed(folder, "echo 0 1 | llp compress - -o g");
    const Outcome refused = shell(folder, "llp compress missing -o g");
    CHECK(refused.status == 1);
    CHECK(contains(refused.err, "--force"));
    succeed(folder, "echo 0 1 >in && echo 1 2 >>in && llp compress in -o g -f && llp verify in g");
}

TEST_CASE("what the options alone show to be wrong is refused before the input is read") {
    const TempDir folder;
    succeed(folder, "echo a >file && mkdir folder");
    const std::tuple<std::string, int, std::string> cases[] = {
        {"compress unread -o out --order url", 2, "give --urls"},
        {"compress unread --order url --part 0/2 --work-dir work", 2, "give --urls"},
        {"order unread -o out --order host-gray", 2, "--hosts FILE"},
        {"bench unread --order url --hosts file", 2, "give --urls"},
        {"compare unread --orders bfs,url", 2, "give --urls"},
        {"plot matrix unread -o out.png --order url", 2, "give --urls"},
        {"plot costs unread -o out.svg --orders host-gray", 2, "--hosts FILE"},
        {"plot matrix unread -o out.jpg", 2, "end the name in .png, .svg or .pdf"},
        {"plot matrix unread -o out.svg --plot-format pdf", 2, "leave out --plot-format"},
        {"plot clusters unread -o out.svg --apply file", 2, "leave out --apply"},
        {"cluster unread -o out --rule lpa --gamma 1/8", 2, "no resolution"},
        {"order unread -o out.npy --original-ids", 2, "the ending .npy"},
        {"order unread -o out --original-ids --perm-format java", 2, "--perm-format asks for a binary"},
        {"stats - --apply -", 2, "only one input"},
        {"plot matrix - -o out.png --order url --urls -", 2, "only one input"},
        {"cluster unread -o out --rule modularity --device cuda", 1, "only on the CPU"},
        {"compress unread -o out --device cuda:63 --work-dir work", 1, "cannot use --device cuda"},
        {"cluster unread -o out --device cuda:63", 1, "cannot use --device cuda"},
        {"compare unread --device cuda:63", 1, "cannot use --device cuda"},
        {"plot clusters unread -o out.svg --device cuda:63", 1, "cannot use --device cuda"},
        {"bench unread --device cuda:63", 1, "cannot use --device cuda"},
        {"compress unread -o out --order url --urls absent", 1, "absent: cannot open"},
        {"stats unread --hosts folder", 1, "folder: this is a folder"},
        {"compare unread --urls file --hosts absent", 1, "absent: cannot open"},
        {"convert unread -o out --apply absent", 1, "absent: cannot open"},
        {"verify unread absent", 1, "absent.properties"},
        {"order unread -o out --work-dir file", 1, "as the work folder"}};
    for (const auto &[arguments, status, cause] : cases) {
        const Outcome outcome = shell(folder, "llp " + arguments);
        INFO(arguments << ": " << outcome.err);
        CHECK(outcome.status == status);
        CHECK(contains(outcome.err, cause));
    }
    CHECK(succeed(folder, "ls -A") == "file\nfolder\n");
}

TEST_CASE("an output that is an input is refused before the work") {
    const TempDir folder;
    write_file(folder / "in", "0 1\n");
    // The work itself would fail for lack of memory.
    for (const std::string command : {"order", "cluster"})
        CHECK(contains(shell(folder, "llp " + command + " in -o in -f --memory-limit 10M").err, "is an input"));
}

TEST_CASE("a device is needed only for what is left to cluster, and a pipe is not read early") {
    const TempDir folder;
    write_file(folder / "in", "0 1\n");
    succeed(folder, "llp compress in -o plain --order bfs --device cuda:63 && llp compress in --part 0/1 --work-dir w");
    succeed(folder, "llp compare in --orders gray --device cuda:63");
    CHECK(contains(shell(folder, "llp compress in -o g --work-dir w --device cuda:63").err, "already done"));
    CHECK(file_exists(folder / "g.graph"));
    CHECK(contains(succeed(folder, "mkfifo pipe && (printf 'a\\nb\\n' >pipe &) && llp stats in --hosts pipe"), "HT"));
}

TEST_CASE("failed writes are errors, and leave nothing") {
    const TempDir folder;
    generate(folder);
    for (const std::string command : {"llp stats edges.txt >/dev/full", "llp stats edges.txt --json >/dev/full",
                                      "llp --help >/dev/full", "llp convert edges.txt --to edges -o - >/dev/full",
                                      "llp stats edges.txt >&-", "ulimit -f 8; llp compress edges.txt -o g"}) {
        const Outcome outcome = shell(folder, command);
        INFO(command);
        CHECK(outcome.status == 1);
        CHECK(contains(outcome.err, "cannot write"));
    }
    CHECK(succeed(folder, "ls -A") == "edges.txt\n");
    CHECK(shell(folder, "(llp convert edges.txt --nodes 5000 --to edges -o -; echo $? >&2) | head -n 1").err == "1\n");
}

TEST_CASE("order keeps its checkpoints until the permutation is written") {
    const TempDir folder;
    generate(folder);
    CHECK(shell(folder, "llp order edges.txt -o /dev/full --work-dir work").status == 1);
    const Outcome again = shell(folder, "llp order edges.txt -o resumed --work-dir work");
    CHECK(contains(again.err, "already layered"));
    CHECK(succeed(folder, "llp order edges.txt -o plain -q && cmp plain resumed && ls -A work").empty());
}

TEST_CASE("a signal ends a run that is blocked on a pipe, and leaves nothing") {
    const int signal = GENERATE(SIGINT, SIGTERM, SIGHUP);
    const bool reading = GENERATE(true, false);
    const TempDir folder;
    generate(folder);
    succeed(folder, "mkfifo pipe");
    Process process(folder.path(),
                    reading ? "exec llp compress - -o g <pipe" : "exec llp convert edges.txt --to edges -o - >pipe");
    // More than a pipe holds passes only once llp is at work, with its handlers in place.
    const int pipe = open((folder / "pipe").c_str(), reading ? O_WRONLY : O_RDONLY);
    std::string text = read_file(folder / "edges.txt");
    REQUIRE((reading ? write(pipe, text.data(), text.size()) : read(pipe, text.data(), 1)) > 0);

    process.send(signal);
    const Outcome outcome = process.wait();
    close(pipe);
    CHECK(outcome.status == 1);
    CHECK(contains(outcome.err, "interrupted"));
    CHECK(succeed(folder, "ls -A") == "edges.txt\npipe\n");
}

TEST_CASE("a signal in the middle of the work keeps the earlier output") {
    const TempDir folder;
    generate(folder);
    succeed(folder, "mkdir out && llp compress edges.txt -o out/g --order bfs && cp -R out earlier && mkfifo pipe");
    // The job opens its output and then waits for the hosts, so the signal finds it midway.
    Process process(folder.path(), "exec llp compress edges.txt -o out/g --force --order host-gray --hosts pipe");
    const int pipe = open((folder / "pipe").c_str(), O_WRONLY);
    process.send(SIGTERM);
    const Outcome outcome = process.wait();
    close(pipe);
    CHECK(outcome.status == 1);
    CHECK(contains(outcome.err, "interrupted"));
    CHECK(shell(folder, "diff -r earlier out").status == 0);
}

// The sanitizer's own address space does not fit under any limit.
#ifndef __SANITIZE_ADDRESS__
TEST_CASE("a job that may not start all its threads finishes on fewer, with the same result") {
    const TempDir folder;
    generate(folder);
    succeed(folder, "llp order edges.txt -o free --device cpu");
    succeed(folder, "ulimit -s 8192 && ulimit -d 200000 && llp order edges.txt -o limited --device cpu --threads 200");
    CHECK(read_file(folder / "limited") == read_file(folder / "free"));
}
#endif
