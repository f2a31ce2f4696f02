// Each command, from end to end.
#include "tests/support/catch.hpp"

#include "tests/cli/json.hpp"
#include "tests/support/process.hpp"

#include <algorithm>

using namespace llp_test;

namespace {

// A folder with a generated graph in edges.txt, and a tiny one in tiny.txt.
struct Folder : TempDir {
    Folder() {
        succeed(*this, "llp generate -o edges.txt --to edges --kind web --nodes 2000 --arcs 20000");
        write_file(*this / "tiny.txt", "0 1\n0 2\n1 2\n2 0\n3 2\n");
    }
    std::string run(const std::string &command) const { return succeed(*this, command); }
    Json json(const std::string &command) const { return Json(run(command + " --json")); }
    std::string read(const std::string &name) const { return read_file(*this / name); }
};

double lines_in(const std::string &text) {
    return static_cast<double>(std::count(text.begin(), text.end(), '\n'));
}

} // namespace

TEST_CASE("compress writes a smaller graph that verify accepts") {
    const Folder folder;
    const Json report = folder.json("llp compress edges.txt --nodes 2000 -o out/g --threads 2 --device cpu");
    const double arcs = lines_in(folder.read("edges.txt"));
    CHECK(folder.run("ls -A out") == "g.graph\ng.offsets\ng.perm\ng.properties\n");
    CHECK(report.number("nodes") == 2000);
    CHECK(report.number("arcs") == arcs);
    CHECK(report.number("threads") == 2);
    CHECK(report.text("device") == "cpu");
    CHECK(report.number("seconds.total") >= report.number("seconds.cluster"));
    CHECK(report.number("bits_per_link") == Approx(8.0 * folder.read("out/g.graph").size() / arcs).margin(0.01));
    CHECK(report.number("bits_per_link") < 0.8 * report.number("input.bits_per_link"));

    CHECK(contains(folder.run("llp verify edges.txt out/g --nodes 2000"), "OK"));
    CHECK(contains(folder.run("llp verify out/g.graph"), "OK"));
    CHECK(shell(folder, "tail -n +2 edges.txt | llp verify - out/g --nodes 2000").status == 1);
    CHECK(shell(folder, "llp verify edges.txt out/g --nodes 2000 --transpose").status == 1);
}

TEST_CASE("the summary gives the size before and after, unless it is turned off") {
    const Folder folder;
    const std::string summary = folder.run("llp compress edges.txt --nodes 2000 -o a");
    CHECK(contains(summary, "Wrote a: 2,000 nodes"));
    CHECK(contains(summary, "bits per link before"));
    const Outcome quiet = shell(folder, "llp compress edges.txt -o b --quiet");
    CHECK(quiet.status == 0);
    CHECK(quiet.out + quiet.err == "");
}

TEST_CASE("the progress bar appears on a terminal only, and is erased") {
    const Folder folder;
    const std::string compress = "llp compress edges.txt -o g --force";
    const std::string screen = Process(folder.path(), "TERM=xterm " + compress, true).wait().err;
    CHECK(contains(screen, "\rcluster "));
    CHECK(screen.substr(screen.size() - 4) == "\r\033[K");
    CHECK_FALSE(contains(shell(folder, "TERM=xterm " + compress).err, "\033"));
    CHECK_FALSE(contains(Process(folder.path(), "TERM=dumb " + compress, true).wait().err, "\033"));
    CHECK(Process(folder.path(), "TERM=xterm " + compress + " -q", true).wait().err.empty());
}

TEST_CASE("order, convert --apply and stats --apply agree with compress") {
    const Folder folder;
    const Json compressed = folder.json("llp compress - -o whole --seed 5 < edges.txt");
    folder.run("llp order edges.txt -o steps.perm --seed 5 && llp convert edges.txt --apply steps.perm -o applied");
    CHECK(folder.read("steps.perm") == folder.read("whole.perm"));
    CHECK(folder.read("applied.graph") == folder.read("whole.graph"));
    const Json stats = folder.json("llp stats edges.txt --apply steps.perm");
    for (const char *key : {"bits_per_link", "gap_cost", "distance_cost", "copied_arcs"})
        CHECK(stats.number(key) == Approx(compressed.number(key)));
}

TEST_CASE("a job done in parts gives the same bytes") {
    const Folder folder;
    folder.run("llp compress edges.txt -o whole");
    folder.run("for i in 2 0 1; do llp compress edges.txt -o parts --work-dir w --part $i/3 || exit; done");
    CHECK_FALSE(file_exists(folder / "parts.graph"));
    CHECK(folder.json("llp compress edges.txt -o parts --work-dir w").number("resumed.runs") == 12);
    CHECK(folder.read("parts.graph") == folder.read("whole.graph"));
}

TEST_CASE("convert writes only the graph to standard output") {
    const Folder folder;
    CHECK(folder.run("llp convert tiny.txt --to edges -o -") == "0\t1\n0\t2\n1\t2\n2\t0\n3\t2\n");
    CHECK(folder.run("llp convert tiny.txt --to edges -o - --transpose") == "0\t2\n1\t0\n2\t0\n2\t1\n2\t3\n");

    folder.run("llp convert edges.txt --shuffle 3 -o converted");
    folder.run("llp compress edges.txt --shuffle 3 --order natural -o compressed");
    CHECK(folder.read("converted.graph") == folder.read("compressed.graph"));
}

TEST_CASE("query answers by node number or by original id") {
    const Folder folder;
    folder.run("llp compress tiny.txt -o g --order natural --predecessors");
    CHECK(folder.run("llp query g 3 0") == "3\t2\n0\t1\n0\t2\n");
    CHECK(folder.run("llp query g 2 --predecessors") == "2\t0\n2\t1\n2\t3\n");
    const Json report = folder.json("llp query g 3 0");
    CHECK(report.number("arcs") == 5);
    CHECK(report.number("results.1.node") == 0);
    CHECK(report.number("results.1.successors.1") == 2);

    const Outcome beyond = shell(folder, "llp query g 0 4");
    CHECK(beyond.status == 1);
    CHECK(beyond.out.empty());
    CHECK(contains(beyond.err, "no node 4"));
    CHECK(shell(folder, "llp query g 4294967296").status == 2);

    folder.run("printf '%s\\n' '-7 900' '900 -2' | llp compress - -o negative");
    CHECK(folder.run("llp query negative -7 900 --original-ids") == "-7\t900\n900\t-2\n");
    folder.run("printf '%s\\n' 'ann -bob' '-bob cy' 'cy ann' | llp compress - -o names");
    CHECK(folder.run("llp query names --original-ids -- -bob") == "-bob\tcy\n");
    CHECK(folder.json("llp query names ann --original-ids").text("results.0.successors.0") == "-bob");
}

TEST_CASE("cluster, compare and plot write what they promise") {
    const Folder folder;
    const Json clustering = folder.json("llp cluster edges.txt --nodes 2000 --gamma 1/8 -o labels");
    CHECK(lines_in(folder.read("labels")) == 2000);
    CHECK(clustering.number("clusters") == lines_in(folder.run("sort -u labels")));

    const std::string compare = "llp compare edges.txt --orders random,llp";
    const Json table = folder.json(compare);
    REQUIRE(table.length("orders") == 2);
    CHECK(table.text("orders.1.order") == "llp");
    CHECK(folder.run(compare + " --csv | cut -d , -f 1,2 | sed 2d") ==
          "order,bits_per_link\nllp," + std::to_string(table.number("orders.1.bits_per_link")) + "\n");

    folder.run("llp plot matrix edges.txt -o m.png && llp plot clusters ./edges.txt -o c.svg");
    CHECK(folder.read("m.png").substr(1, 3) == "PNG");
    CHECK(contains(folder.read("c.svg"), "edges.txt"));
}

TEST_CASE("an option that has no effect gets a note") {
    const Folder folder;
    folder.run("printf 'a\\na\\nb\\nb\\n' >hosts && llp order tiny.txt -o perm");
    const std::pair<std::string, std::string> cases[] = {
        {"compress tiny.txt -o g --urls absent", "--urls"},
        {"order tiny.txt -o p --order bfs --hosts absent", "--hosts"},
        {"order tiny.txt -o p --order host-gray --hosts hosts", ""},
        {"plot matrix tiny.txt -o m.png --order bfs --size 256 --orders bfs", "--orders"},
        {"plot matrix tiny.txt -o m.png --hosts absent", "--hosts"},
        {"plot matrix tiny.txt -o m.png --apply perm --perm-format java --level fast", "--level"},
        {"plot clusters tiny.txt -o c.svg --gammas 0 --window 3", "--window"},
        {"plot costs tiny.txt -o c.svg --orders bfs,gray --hosts hosts --size 256", "--size"},
        {"convert tiny.txt -o e --to edges --ef --predecessors=false", "--ef"},
        {"convert tiny.txt -o b --to bv --ef", ""}};
    for (const auto &[arguments, ignored] : cases) {
        const Outcome outcome = shell(folder, "llp " + arguments + " --force");
        INFO(arguments << ": " << outcome.err);
        CHECK(outcome.status == 0);
        CHECK(lines_in(outcome.err) == (ignored.empty() ? 0 : 1));
        CHECK(contains(outcome.err, ignored + " is ignored") == !ignored.empty());
    }
    const Json report = folder.json("llp plot matrix tiny.txt -o j.png --orders bfs --urls absent --quiet");
    CHECK(contains(report.text("notes.0"), "--orders"));
    CHECK(contains(report.text("notes.1"), "--urls"));
    CHECK(contains(folder.run("llp compress tiny.txt --order bfs --part 0/2 --work-dir w"), "nothing to cluster"));
}

TEST_CASE("every figure that is printed for people exists") {
    const Folder folder;
    write_file(folder / "hosts", "a\na\nb\nb\n");
    const std::pair<const char *, const char *> commands[] = {
        {"stats tiny.txt --hosts hosts", "Host transition"},
        {"compare tiny.txt --hosts hosts", "host-gray"},
        {"cluster edges.txt --gamma 0 -o labels", "modularity"},
        {"order edges.txt -o perm", "Wrote perm"},
        {"compress edges.txt -o both --predecessors", "With predecessors"},
        {"plot costs edges.txt -o costs.svg", "Wrote costs.svg"},
        {"bench edges.txt", "\ncluster "},
        {"devices --check", "identical to the reference"}};
    for (const auto &[command, expected] : commands) {
        const std::string text = folder.run(std::string("llp ") + command);
        INFO(text);
        CHECK(contains(text, expected));
        for (const char *hole : {"nan ", "nan\n", "nan%", "nan,", "n,an", "(null)"})
            CHECK_FALSE(contains(text, hole));
    }
    const Json bench = folder.json("llp bench edges.txt");
    CHECK(bench.number("random_ns_per_link") > 0);
    CHECK(bench.number("sequential_ns_per_link") > 0);
}
