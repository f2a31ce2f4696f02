// Several ranks give the files, the figures and the notes of one process.
#include "tests/support/catch.hpp"
#include "tests/support/jobs.hpp"
#include "tests/support/process.hpp"
#include "tests/support/ranks.hpp"

#include <filesystem>

using namespace llp_test;

namespace {

using Paths = std::vector<std::string>;

std::string told(const Context &context) {
    std::string text = notes_of(context);
    for (const char *key : {"nodes", "arcs", "input.duplicates_merged", "input.skipped_lines", "input.ignored_columns",
                            "input.bytes", "apm.scanned_arcs"})
        text += std::string(key) + " " + std::to_string(llp_report_number(context, key)) + "\n";
    return text + std::to_string(llp_report_length(context, "warnings")) + " warnings\n";
}

// Returns what the user was told.
std::string require_as_one(const Paths &paths, const OptionList &options, std::initializer_list<uint32_t> counts,
                           bool transpose = false) {
    const TempDir alone;
    const std::vector<Rank> one = compress_on_ranks(1, options, paths, alone / "g", transpose);
    REQUIRE(failures_of(one).empty());
    for (const uint32_t count : counts) {
        CAPTURE(count);
        const TempDir together;
        const std::vector<Rank> ranks = compress_on_ranks(count, options, paths, together / "g", transpose);
        REQUIRE(failures_of(ranks) == std::string());
        CHECK((files_in(together.path()) == files_in(alone.path())));
        CHECK(told(*ranks[0].context) == told(*one[0].context));
    }
    return told(*one[0].context);
}

// A row for each arc, in an order that has nothing to do with the nodes'.
std::vector<std::string> rows_of(const Lists &lists, const std::function<std::string(uint32_t, uint32_t)> &row) {
    std::vector<std::string> rows;
    for (const uint32_t node : random_permutation(static_cast<uint32_t>(lists.size()), 5))
        for (const uint32_t target : lists[node])
            rows.push_back(row(node, target));
    return rows;
}

std::string joined(const std::vector<std::string> &rows, size_t part = 0, size_t parts = 1) {
    std::string text;
    for (size_t i = rows.size() * part / parts; i < rows.size() * (part + 1) / parts; i++)
        text += rows[i];
    return text;
}

std::string number(uint64_t value) {
    return std::to_string(value);
}

const OptionList as_read = {{"order", "natural"}};

} // namespace

TEST_CASE("ranks give the bytes of one process at every level, on graphs of every shape") {
    const std::string level = GENERATE("fast", "standard", "high", "max");
    const TempDir folder;
    for (const NamedGraph &graph :
         {NamedGraph{"clustered", clustered_graph(level == "max" ? 600 : 3000, 12, 1)}, NamedGraph{"star", star(2000)},
          NamedGraph{"pair", path(2)}, NamedGraph{"no arcs", Lists(5)}}) {
        CAPTURE(level, graph.name);
        write_file(folder / "in.txt", edge_list(graph.lists));
        const OptionList options = {{"level", level}, {"nodes", number(graph.lists.size())}};
        require_as_one({folder / "in.txt"}, options, {2, 3, 16});
    }
}

TEST_CASE("ranks divide a BV graph, with and without its offsets, and make the other files too") {
    const TempDir folder;
    succeed(folder, "llp generate -o g --nodes 9000 --arcs 120000 && mkdir bare && cp g.graph g.properties bare");
    require_as_one({folder / "g"}, {{"predecessors", "true"}, {"shuffle", "3"}}, {3});
    require_as_one({folder / "bare/g"}, {{"level", "fast"}}, {2}, true);
    require_as_one({folder / "g"}, {{"symmetrize", "true"}, {"order", "bfs"}}, {3});
}

TEST_CASE("ranks divide a text with any kind of id and line end") {
    const Lists lists = clustered_graph(6000, 12, 2);
    const auto pairs = [&](uint64_t step, const std::string &between, const std::string &end) {
        return joined(rows_of(lists, [&](uint32_t from, uint32_t to) {
            return number(from * step) + between + number(to * step) + end;
        }));
    };
    const std::string names = joined(rows_of(
        lists, [](uint32_t from, uint32_t to) { return "\"a, " + number(from) + "\",\"a, " + number(to) + "\"\n"; }));
    const std::string remarks = joined(rows_of(lists, [](uint32_t from, uint32_t to) {
        return number(from) + "," + number(to) + ",\"one\ntwo\nthree\nfour\nfive\nsix\nseven\"\n";
    }));
    const std::map<std::string, std::string> texts = {
        {"dense.txt", "# a title\n" + pairs(1, " ", "\n") + "3 4 late\n7 8"},
        {"sparse.txt", pairs(7, "\t", "\r\n")},
        {"far.txt", pairs(1'000'003, " ", "\r")},
        {"twice.csv", "\xEF\xBB\xBF"
                      "from,to\n" +
                          pairs(1, ",", "\n") + "from,to\n" + pairs(1, ",", "\n")},
        {"names.csv", "source,target\n" + names},
        {"remarks.csv", "source,target,remark\n" + remarks}};
    const TempDir folder;
    for (const auto &[name, text] : texts) {
        CAPTURE(name);
        write_file(folder / name, text);
        require_as_one({folder / name}, as_read, {2, 5});
    }
    succeed(folder, "gzip names.csv");
    require_as_one({folder / "names.csv.gz"}, as_read, {3});
}

TEST_CASE("a rank reads little more than its own part of a plain text") {
    const TempDir folder;
    succeed(folder, "llp generate -o g.txt --to edges --nodes 50000 --arcs 1000000");
    const std::vector<Rank> ranks = compress_on_ranks(16, as_read, {folder / "g.txt"}, folder / "g");
    REQUIRE(failures_of(ranks) == std::string());
    // It passes over its part twice, first to count the lines.
    for (const Rank &rank : ranks)
        CHECK(llp_report_number(*rank.context, "input.bytes_read") <
              llp_report_number(*rank.context, "input.bytes") / 4);
}

TEST_CASE("ranks read every format") {
    const std::string format = GENERATE("mtx", "metis", "graph-txt", "npy", "ligra", "csr");
    CAPTURE(format);
    const TempDir folder;
    succeed(folder,
            "llp generate -o g --kind social --nodes 9000 --arcs 120000 && llp convert g --symmetrize -o in --to " +
                format);
    require_as_one({folder / "in"}, {{"order", "natural"}, {"from", format}}, {3});
}

TEST_CASE("part files are dealt to the ranks, or shared if they are few") {
    const bool names = GENERATE(false, true);
    const std::string prefix = names ? "node" : "";
    const std::vector<std::string> rows = rows_of(clustered_graph(3000, 8, 3), [&](uint32_t from, uint32_t to) {
        return prefix + number(from * 3) + "," + prefix + number(to * 3) + "\n";
    });
    const TempDir folder;
    std::filesystem::create_directory(folder / "parts");
    for (size_t part = 0; part < 5; part++) {
        const std::string repeat = part == 1 || part == 3 ? "source,target\n" + rows[0] : "";
        write_file(folder / ("parts/part-" + number(part) + ".csv"),
                   "source,target\n" + joined(rows, part, 5) + repeat);
    }
    write_file(folder / "parts/part-5.csv", "");
    succeed(folder, "gzip parts/part-[12].csv");
    CHECK(contains(require_as_one({folder / "parts"}, as_read, {2, 3, 7}), "part-1.csv.gz: repeats of the header"));
}

TEST_CASE("a bad line is named by its number in the whole file") {
    const TempDir folder;
    const std::vector<std::string> rows(300000, "1 2\n");
    write_file(folder / "in.txt", "# a title\n" + joined(rows) + "3 x\n4 5\n");
    const std::vector<Rank> ranks = compress_on_ranks(3, {}, {folder / "in.txt"}, folder / "out/g");
    CHECK(contains(ranks[2].context->message(), "in.txt: line 300002: 'x' is not an integer"));
    CHECK(contains(ranks[0].context->message(), "could not reach each other"));
    CHECK_FALSE(file_exists(folder / "out"));
}

TEST_CASE("ranks with little memory, and each with another amount, give the same bytes") {
    const TempDir folder;
    succeed(folder, "llp generate -o g --nodes 200000 --arcs 4000000 && llp compress g --level fast -o plain/g");
    const auto limit = [](uint32_t rank, Context &context) { context.set("memory-limit", rank == 1 ? "24M" : "1G"); };
    const std::vector<Rank> ranks =
        compress_on_ranks(2, {{"level", "fast"}}, {folder / "g"}, folder / "out/g", false, limit);
    REQUIRE(failures_of(ranks) == std::string());
    CHECK(llp_report_number(*ranks[1].context, "memory.disk_peak_bytes") > 0);
    CHECK((files_in(folder / "out") == files_in(folder / "plain")));
}

TEST_CASE("ranks on one machine divide its free memory") {
    const TempDir folder;
    write_file(folder / "in.txt", edge_list(path(10)));
    const auto budget_of = [&](uint32_t count) {
        const std::vector<Rank> ranks =
            compress_on_ranks(count, {{"force", "true"}}, {folder / "in.txt"}, folder / "g");
        return llp_report_number(*ranks[0].context, "memory.budget_bytes");
    };
    // Other programs change what is free, but not fourfold.
    CHECK(budget_of(16) < budget_of(1) / 4);
}

TEST_CASE("a table of collectives is checked") {
    const Context context;
    const char *path = "g";
    const llp_collectives empty = {sizeof empty, nullptr, 0, 1, nullptr, nullptr, 1};
    CHECK(llp_compress_on_ranks(context, nullptr, &path, 1, 0, "out") == LLP_ERROR_ARGUMENT);
    CHECK(llp_compress_on_ranks(context, &empty, &path, 1, 0, "out") == LLP_ERROR_ARGUMENT);
    CHECK(contains(context.message(), "all_gather"));
}
