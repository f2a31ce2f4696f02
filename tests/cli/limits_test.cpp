// The real program at the memory floor, on graphs that are too large to stay in that memory.
#include "tests/cli/json.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/jobs.hpp"
#include "tests/support/process.hpp"

using namespace llp_test;

namespace {

std::string at_floor(uint32_t nodes) {
    return " --memory-limit " + std::to_string(llp_memory_floor(nodes));
}

// The checksums of the files that a command leaves in the folder `out`.
std::string outcome_of(const TempDir &folder, const std::string &command) {
    return succeed(folder, "rm -rf out && mkdir out && llp " + command + " -q && cksum out/*");
}

constexpr uint32_t NODES = 40000;
const std::string generate = "generate --nodes " + std::to_string(NODES) + " --arcs 1200000";

// It holds that graph as g, and its order as p.
const TempDir &folder_with_graph() {
    static const TempDir folder;
    if (!file_exists(folder / "p"))
        succeed(folder, "llp " + generate + " -o g && llp order g -o p --order random");
    return folder;
}

} // namespace

TEST_CASE("every command gives the same bytes at the floor as with no limit, on any number of threads") {
    const TempDir &folder = folder_with_graph();
    const char *const thread_counts[] = {"24", "1", "5", "2"};
    std::vector<std::string> commands = {"compress g --predecessors --ef",
                                         "compress g --level fast --shuffle 1 --work-dir work",
                                         "order g --level fast",
                                         "cluster g",
                                         "compress g --order bfs",
                                         "convert g --apply p",
                                         "convert g --transpose",
                                         "convert g --symmetrize --to metis",
                                         generate};
    for (const char *format : {"edges", "csv", "mtx", "graph-txt", "pairs32", "pairs64", "csr", "npy", "ligra"})
        commands.push_back(std::string("convert g --to ") + format);
    for (size_t i = 0; i < commands.size(); i++) {
        const std::string command = commands[i] + " -o out/x --threads ";
        CAPTURE(command, thread_counts[i % 4]);
        CHECK(outcome_of(folder, command + thread_counts[i % 4] + at_floor(NODES)) ==
              outcome_of(folder, command + thread_counts[(i + 1) % 4]));
    }
}

TEST_CASE("a text input is compressed, verified and measured at the floor") {
    const TempDir &folder = folder_with_graph();
    succeed(folder, "llp convert g --to edges -o edges.txt");
    const std::string compress = "compress edges.txt --level fast -o out/x";
    const std::string roomy = outcome_of(folder, compress);
    CHECK(outcome_of(folder, compress + at_floor(NODES) + " --threads 5 --json >report") == roomy);
    CHECK(Json(read_file(folder / "report")).number("memory.disk_peak_bytes") > 0);
    const Json stats(succeed(folder, "llp stats edges.txt --json"));
    for (const char *threads : {"1", "24"}) {
        const std::string tight = at_floor(NODES) + " --threads " + threads;
        CHECK(shell(folder, "llp verify edges.txt out/x" + tight).status == 0);
        CHECK(shell(folder, "llp verify edges.txt out/x --transpose" + tight).status == 1);
        const Json again(succeed(folder, "llp stats edges.txt --json" + tight));
        for (const char *key : {"arcs", "bits_per_link", "gap_cost", "distance_cost"})
            CHECK(again.number(key) == stats.number(key));
    }
}

TEST_CASE("stars, cliques, paths and graphs without arcs compress at the floor, to the same bytes") {
    const TempDir folder;
    const std::string shape = GENERATE("star", "inward star", "clique", "path", "no arcs");
    CAPTURE(shape);
    const uint32_t nodes = shape == "clique" ? 1200 : 300000;
    const Lists lists = shape == "star"          ? star(nodes)
                        : shape == "inward star" ? transposed(star(nodes))
                        : shape == "clique"      ? clique(nodes)
                        : shape == "path"        ? path(nodes)
                                                 : Lists(nodes);
    const Context context;
    context.check(llp_graph_write(context, graph_of(context, lists).get(), (folder / "g").c_str()));
    const std::string compress = "compress g -o out/x --level fast --predecessors";
    CHECK(outcome_of(folder, compress) == outcome_of(folder, compress + at_floor(nodes) + " --threads 24"));
    CHECK(shell(folder, "llp verify g out/x" + at_floor(nodes)).status == 0);
}

TEST_CASE("below the floor a job is refused, and told what it needs") {
    const Outcome outcome = shell(folder_with_graph(), "llp compress g -o refused --memory-limit 10M");
    CHECK(outcome.status == 1);
    CHECK(contains(outcome.err, "needs at least 13 MiB, but --memory-limit is 10 MiB"));
}

TEST_CASE("a limit on file sizes stops the scratch file with an error, and keeps the earlier output") {
    const TempDir &folder = folder_with_graph();
    const std::string earlier = outcome_of(folder, "convert g -o out/x");
    const Outcome outcome =
        shell(folder, "ulimit -f 2000; llp compress g -o out/x --force --work-dir full" + at_floor(NODES));
    CHECK(outcome.status == 1);
    CHECK(contains(outcome.err, "the scratch file in full cannot be written: File too large"));
    CHECK(succeed(folder, "cksum out/*") == earlier);
}

TEST_CASE("generate gives the graphs of release 0.1.0") {
    const TempDir folder;
    // The first digits of the SHA-256 of that release's output, for a web graph and a social one.
    const char *const pinned[][3] = {{"--nodes 60 --arcs 400", "16e56b299148601f", "d5a51a3f0bd85668"},
                                     {"--nodes 3000 --arcs 30000 --seed 1", "b13aa4ba86e5e742", "982362a3052b996e"},
                                     {"--nodes 70000 --arcs 300000 --seed 2", "6428d66cbc03a3d9", "6e89e98a79eab862"},
                                     {"--nodes 200 --arcs 20000 --seed 3", "e825ebbe5ab426e7", "93f615809a8e8ea4"}};
    for (const auto &[options, web, social] : pinned) {
        const std::string command = std::string("llp generate --to pairs32 -o - ") + options;
        CHECK(succeed(folder, command + " --kind web | sha256sum").substr(0, 16) == web);
        CHECK(succeed(folder, command + " --kind social | sha256sum").substr(0, 16) == social);
    }
}
