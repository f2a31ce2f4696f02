// Each command, from end to end.
#include "tests/support/catch.hpp"

#include "tests/cli/folder.hpp"

#include <algorithm>

using namespace llp_test;

namespace {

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

TEST_CASE("the summary gives the input's size, each file written and their total, unless it is turned off") {
    const Folder folder;
    folder.run("sed 's/[0-9][0-9]*/user-&/g' edges.txt >names.txt");
    const Json report = folder.json("llp compress names.txt -o a --ef");
    double total = 0;
    REQUIRE(report.length("output.files") == lines_in(folder.run("ls a.*")));
    for (size_t i = 0; i < report.length("output.files"); i++) {
        const std::string file = "output.files." + std::to_string(i);
        CHECK(report.number(file + ".bytes") == folder.read(report.text(file + ".path")).size());
        total += report.number(file + ".bytes");
    }
    CHECK(report.number("output.bytes") == total);
    CHECK(folder.json("llp decompress a -o back.txt").number("input.stored_bytes") == total);

    const std::string summary = folder.run("llp compress names.txt -o a --ef --force");
    char saving[64];
    snprintf(saving, sizeof saving, "in all, %.1f%% smaller than the input\n",
             100 * (1 - total / static_cast<double>(folder.read("names.txt").size())));
    size_t place = 0;
    for (const char *part : {"Read names.txt: ", "Wrote a: ", "  a.nodes\n", "  a.graph\n",
                             static_cast<const char *>(saving), "Bits per link"}) {
        INFO(part << " in " << summary);
        place = summary.find(part, place);
        CHECK(place != std::string::npos);
    }
    CHECK_FALSE(contains(folder.run("llp order names.txt -o p"), "the input"));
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
    const std::string compress = "llp compress edges.txt --gammas 1,1/4,1/16,1/64,0";
    folder.run(compress + " -o whole");
    folder.run("for i in 2 0 1; do " + compress + " -o parts --work-dir w --part $i/3 || exit; done");
    CHECK(contains(folder.run(compress + " -o parts --work-dir w --part 5/8"), "only the parts below 5 have a gamma"));
    CHECK_FALSE(file_exists(folder / "parts.graph"));
    CHECK(folder.json(compress + " -o parts --work-dir w").number("resumed.runs") == 5);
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

TEST_CASE("query reads nodes from standard input") {
    const Folder folder;
    folder.run("llp compress tiny.txt -o g --order natural");
    CHECK(folder.run(R"(printf ' 3 \r\n\n0' | llp query g -)") == folder.run("llp query g 3 0"));
    CHECK(folder.run("echo 0 | llp query g 3 - 1") == folder.run("llp query g 3 0 1"));
    CHECK(folder.run("llp query g - </dev/null").empty());
    CHECK(folder.json("echo 3 | llp query g -").number("results.0.successors.0") == 2);
    for (const std::string bad : {"4", "x", "1 2", "1\\0002"}) {
        const Outcome outcome = shell(folder, "printf '3\\n" + bad + "\\n' | llp query g -");
        CHECK(outcome.status == 1);
        CHECK(contains(outcome.err, "standard input, line 2: "));
    }
    // The second question is asked only once the first has been answered.
    CHECK(folder.run("mkfifo answers && exec 4>&1 && { exec 3<answers; echo 3; read -r from to <&3; echo $to; "
                     "exec >&-; cat <&3 >&4; } | timeout 60 llp query g - >answers") == "2\t0\n");

    write_file(folder / "names.csv", "source,target\n-,New York\nNew York,\"a\tb\"\nNew York2,x\033[2J\n");
    folder.run("llp compress names.csv -o names");
    CHECK(folder.run("echo New York | llp query names - --original-ids") == "New York\t\"a\tb\"\n");
    CHECK(folder.run("llp query names --original-ids -- -") == "-\tNew York\n");
    const std::string escape = "llp query names --original-ids 'New York2'";
    CHECK(folder.run(escape) == "New York2\tx\033[2J\n");
    CHECK(contains(Process(folder.path(), escape + " >&2", true).wait().err, "x\\x1b[2J"));
}

TEST_CASE("control characters in file names do not reach the terminal") {
    const Folder folder;
    const std::string name = "'a\033[2J'";
    folder.run("cp tiny.txt " + name);
    const std::string cases[] = {"compress " + name + " -o " + name + "-out",
                                 "convert tiny.txt --to edges -o " + name + ".mtx", name};
    for (const std::string &arguments : cases) {
        const Outcome outcome = shell(folder, "llp " + arguments);
        INFO(outcome.out << outcome.err);
        CHECK(contains(outcome.out + outcome.err, "a\\x1b[2J"));
        CHECK_FALSE(contains(outcome.out + outcome.err, "\033"));
    }
}

TEST_CASE("OMP_NUM_THREADS sets the default threads") {
    const Folder folder;
    const auto threads = [&](const std::string &value, const std::string &options = "") {
        return folder.json("OMP_NUM_THREADS='" + value + "' llp stats tiny.txt" + options).number("threads");
    };
    CHECK(threads("7") == 7);
    CHECK(threads("5,2") == 5);
    CHECK(threads("7", " --threads 3") == 3);
    const double cores = folder.json("llp devices").number("cpu.usable_threads");
    for (const char *ignored : {"", "0", "-3", "many", "7x"})
        CHECK(threads(ignored) == cores);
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

    folder.run("llp plot matrix edges.txt -o m.png && llp plot clusters ./edges.txt -o c.pdf");
    CHECK(folder.read("m.png").substr(1, 3) == "PNG");
    CHECK(contains(folder.read("c.pdf"), "(Cluster sizes of edges.txt)"));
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
        {"convert tiny.txt -o b --pack gzip", "--pack"},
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

TEST_CASE("several inputs are one graph, and a warning is shown even with --quiet") {
    const TempDir folder;
    write_file(folder / "a.csv", "0,1\n5,6\n");
    write_file(folder / "b.txt", "6 7\n");
    const Outcome warned = shell(folder, "llp compress a.csv - -o g -q <b.txt");
    CHECK(warned.status == 0);
    CHECK(contains(warned.err, "llp: warning: a.csv: line 1"));
    CHECK(succeed(folder, "llp decompress g -o - -q") == "0\t1\n5\t6\n6\t7\n");
    CHECK(contains(succeed(folder, "llp verify a.csv b.txt g"), "OK"));
    CHECK(shell(folder, "llp compress a.csv b.txt -o strict --strict").status == 1);
    CHECK_FALSE(file_exists(folder / "strict.graph"));
    CHECK(shell(folder, "llp compress - - -o twice").status == 2);
}

TEST_CASE("names that are written to a terminal cannot command it") {
    const TempDir folder;
    write_file(folder / "in", "a\033[2J b\n");
    const std::string command = "llp convert in --to edges --original-ids -q -o ";
    CHECK(contains(Process(folder.path(), command + "/dev/stderr", true).wait().err, "a\\x1b[2J\tb"));
    CHECK(succeed(folder, command + "-") == "a\033[2J\tb\n");
}
