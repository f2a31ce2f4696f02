// Outputs are all or nothing, and verification finds any damage.
#include "tests/job/faults.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/jobs.hpp"

#include <algorithm>
#include <filesystem>
#include <thread>

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

extern "C" {
#include "host/formats/output/output.h"
}

using namespace llp_test;

namespace {

const Lists small = clustered_graph(150, 5, 1);

llp_status compress(const Context &context, const Graph &graph, const std::string &base) {
    return llp_compress(context, graph.get(), base.c_str());
}

// An earlier output that has every kind of companion, none of which the new one has.
Files earlier_files() {
    const TempDir folder;
    const Context context({{"predecessors", "true"}, {"ef", "true"}});
    write_file(folder / "edges", "100 200\n200 100\n200 300\n300 700\n700 700\n");
    context.check(compress(context, read_graph(context, folder / "edges"), folder / "out/g"));
    write_file(folder / "out/g.obl", "Java's cache of the offsets");
    return files_in(folder / "out");
}

Files visible(Files files) {
    files.erase(".g.llp-tmp");
    return files;
}

bool is_within(const Files &part, const Files &whole) {
    return std::includes(whole.begin(), whole.end(), part.begin(), part.end());
}

// What any reader relies on: where a graph has its .properties, it has all of its own files and no others.
void require_unmixed(const Files &found, const Files &before, const Files &after) {
    REQUIRE((is_within(found, before) || is_within(found, after)));
    if (found.count("g.properties"))
        REQUIRE((found == before || found == after));
    for (const std::string inner : {"g-sym", "g-rest", "g-rest-t"})
        if (found.count(inner + ".properties"))
            REQUIRE(found.count(inner + ".graph") + found.count(inner + ".offsets") == 2);
}

llp_status write_single(const Context &context, const std::string &path, const std::string &text,
                        bool with_ids = false) {
    llp_output *output = nullptr;
    llp_output_file *file = nullptr;
    llp_env_enter(context.env());
    llp_status status = llp_output_open(context.env(), path.c_str(), LLP_SINGLE_FILE, &output);
    for (const std::string suffix : {"", ".ids"})
        if (status == LLP_OK && (suffix.empty() || with_ids)) {
            status = llp_output_add(output, suffix.c_str(), &file);
            status = status ? status : llp_output_write(file, text.data(), text.size());
        }
    status = status ? status : llp_output_commit(output);
    llp_output_close(output);
    return status;
}

} // namespace

TEST_CASE("an output is replaced only with force, and its companions go with it") {
    const TempDir folder;
    Context context;
    const Graph graph = graph_of(context, small);
    Files before = earlier_files();
    for (const char *name : {"g.ids", "g.ef", "g.perm", "g-sym.graph", "g-rest.offsets", "g-rest-t.properties"})
        REQUIRE(before.count(name));
    const Files unrelated = {{"g", "1"}, {"g.txt", "2"}, {"g-t.graph", "3"}, {"g.graph.bak", "4"}, {"gg.ids", "5"}};
    before.insert(unrelated.begin(), unrelated.end());
    put_files(folder.path(), before);
    chmod((folder / "g.graph").c_str(), 0600);

    CHECK(llp_check_output(context, (folder / "g").c_str(), LLP_OUTPUT_COMPRESSED) == LLP_ERROR_EXISTS);
    CHECK(compress(context, graph, folder / "g") == LLP_ERROR_EXISTS);
    CHECK(contains(context.message(), "--force"));
    CHECK((files_in(folder.path()) == before));

    context.set("force", "true");
    REQUIRE(compress(context, graph, folder / "g") == LLP_OK);
    Files after = compressed(context, small);
    CHECK(names_of(after) == "g.graph g.offsets g.perm g.properties");
    after.insert(unrelated.begin(), unrelated.end());
    CHECK((files_in(folder.path()) == after));
    CHECK(std::filesystem::status(folder / "g.graph").permissions() == std::filesystem::perms(0600));
}

TEST_CASE("files that only look like companions are never removed") {
    const TempDir folder;
    Context context({{"force", "true"}});
    const Graph graph = graph_of(context, small);
    SECTION("another graph named like a predecessor graph") {
        REQUIRE(compress(context, graph, folder / "g-sym") == LLP_OK);
        REQUIRE(compress(context, graph, folder / "g") == LLP_OK);
        const Files both = files_in(folder.path());
        REQUIRE(compress(context, graph, folder / "g") == LLP_OK);
        context.set("predecessors", "true");
        CHECK(llp_check_output(context, (folder / "g").c_str(), LLP_OUTPUT_COMPRESSED) == LLP_ERROR_EXISTS);
        CHECK(contains(context.message(), "g-sym.graph"));
        CHECK((files_in(folder.path()) == both));
    }
    SECTION("a list of nodes without a graph") {
        write_file(folder / "g.nodes", "id,colour\n");
        CHECK(compress(context, graph, folder / "g") == LLP_ERROR_EXISTS);
        CHECK(contains(context.message(), "g.nodes"));
        CHECK(names_of(files_in(folder.path())) == "g.nodes");
    }
    SECTION("the permutation that the graph is written under") {
        llp_node_map *order = nullptr;
        REQUIRE(llp_order(context, graph.get(), &order) == LLP_OK);
        REQUIRE(llp_permutation_write(context, order, (folder / "g.perm").c_str()) == LLP_OK);
        llp_node_map_free(order);
        REQUIRE(llp_permutation_read(context, (folder / "g.perm").c_str(), small.size(), &order) == LLP_OK);
        REQUIRE(llp_graph_permute(context, graph.get(), order) == LLP_OK);
        llp_node_map_free(order);
        for (int time = 0; time < 2; time++) {
            REQUIRE(llp_graph_write(context, graph.get(), (folder / "g").c_str()) == LLP_OK);
            CHECK(llp_verify(context, graph_of(context, small).get(), (folder / "g").c_str()) == LLP_OK);
        }
    }
}

TEST_CASE("an input is never overwritten, under any name") {
    const TempDir folder;
    const Context context({{"force", "true"}});
    put_files(folder.path(), compressed(context, small));
    write_file(folder / "edges", edge_list(small));
    std::filesystem::create_directory_symlink(folder.path(), folder / "again");
    std::filesystem::create_hard_link(folder / "edges", folder / "linked.perm");
    const Files before = files_in(folder.path());
    const Graph text = read_graph(context, folder / "edges");
    const Graph graph = read_graph(context, folder / "g");
    for (const char *base : {"g", "again/g", "linked"}) {
        CHECK(compress(context, graph, folder / base) == LLP_ERROR_EXISTS);
        CHECK(contains(context.message(), "is an input"));
    }
    CHECK(write_single(context, folder / "edges", "x") == LLP_ERROR_EXISTS);
    CHECK((files_in(folder.path()) == before));
}

TEST_CASE("an impossible output is refused at once, and a check leaves nothing") {
    const TempDir folder;
    const Context context({{"force", "true"}});
    const auto check = [&](const std::string &path, llp_output_kind kind = LLP_OUTPUT_COMPRESSED) {
        return llp_check_output(context, path.c_str(), kind);
    };
    put_files(folder / "d.graph", {});
    write_file(folder / "file", "");
    CHECK(check(folder / "new/deeper/g") == LLP_OK);
    CHECK(check(folder / std::string(255, 'n'), LLP_OUTPUT_FILE) == LLP_OK);
    CHECK(check(folder / std::string(250, 'n')) == LLP_ERROR_IO);
    CHECK(check(folder / std::string(5000, 'n')) == LLP_ERROR_IO);
    CHECK(check(folder / "file/g") == LLP_ERROR_IO);
    CHECK(check(folder / "d") == LLP_ERROR_IO);
    CHECK(check(folder / "d.graph", LLP_OUTPUT_FILE) == LLP_ERROR_IO);
    for (const std::string &path : {std::string(), std::string("-"), std::string("/dev/null"), folder / ""})
        CHECK(check(path) == LLP_ERROR_ARGUMENT);
    CHECK(names_of(files_in(folder.path())) == "d.graph file");
}

TEST_CASE("two runs cannot write one base") {
    const TempDir folder;
    const Context first;
    const Context second({{"force", "true"}});
    llp_output *held = nullptr;
    REQUIRE(llp_output_open(first.env(), (folder / "g").c_str(), LLP_BV_FILES, &held) == LLP_OK);
    CHECK(compress(second, graph_of(second, small), folder / "g") == LLP_ERROR_IO);
    CHECK(contains(second.message(), "another run"));
    CHECK(compress(second, graph_of(second, small), folder / "h") == LLP_OK);
    llp_output_close(held);
    CHECK(compress(second, graph_of(second, small), folder / "g") == LLP_OK);
}

TEST_CASE("devices, descriptors and FIFOs are written in place") {
    const TempDir folder;
    const Context context;
    const std::string text(300000, 'x');
    CHECK(write_single(context, "/dev/null", text, true) == LLP_OK);
    CHECK(std::filesystem::is_character_file("/dev/null"));
    CHECK(contains(notes_of(context), "no .ids file"));
    CHECK(write_single(context, "/dev/full", text) == LLP_ERROR_IO);
    CHECK(contains(context.message(), "No space left"));

    for (const char *name : {"-", "/dev/stdout", "/dev/fd/1"}) {
        write_file(folder / "log", "first ");
        with_kill_at(-1, [&] {
            dup2(open((folder / "log").c_str(), O_WRONLY | O_APPEND), STDOUT_FILENO);
            context.check(write_single(context, name, "second"));
        });
        CHECK(read_file(folder / "log") == "first second");
    }

    REQUIRE(mkfifo((folder / "pipe").c_str(), 0600) == 0);
    CHECK(llp_check_output(context, (folder / "pipe").c_str(), LLP_OUTPUT_FILE) == LLP_OK);
    std::string received;
    std::thread reader([&] { received = read_file(folder / "pipe"); });
    CHECK(write_single(context, folder / "pipe", text) == LLP_OK);
    reader.join();
    CHECK((received == text));
    llp_cancel(context);
    CHECK(write_single(context, folder / "pipe", text) == LLP_CANCELLED);
    CHECK(std::filesystem::is_fifo(folder / "pipe"));
}

TEST_CASE("failing each write in turn leaves the earlier output whole") {
    const Context context({{"force", "true"}, {"threads", "1"}});
    const Graph graph = graph_of(context, small);
    const Files before = GENERATE(earlier_files(), Files());
    const bool for_good = GENERATE(false, true);
    const Files after = compressed(context, small);
    for (int call = 0;; call++) {
        CAPTURE(call, for_good, before.size());
        const TempDir folder;
        put_files(folder.path(), before);
        llp_status status = LLP_OK;
        const auto run = [&] { status = compress(context, graph, folder / "g"); };
        if (!with_failure_at(call, run, for_good)) {
            REQUIRE(status == LLP_OK);
            REQUIRE((files_in(folder.path()) == after));
            REQUIRE(call > 20);
            break;
        }
        REQUIRE(status == LLP_ERROR_IO);
        REQUIRE(contains(context.message(), "No space left"));
        require_unmixed(visible(files_in(folder.path())), before, after);
        // If the way back fails too, the next run takes it.
        if (for_good)
            REQUIRE(llp_check_output(context, (folder / "g").c_str(), LLP_OUTPUT_COMPRESSED) == LLP_OK);
        const Files found = files_in(folder.path());
        REQUIRE((found == before || (for_good && found == after)));
    }
}

TEST_CASE("a file-size limit is an error and not a signal") {
    const TempDir folder;
    const Files before = earlier_files();
    put_files(folder.path(), before);
    CHECK_FALSE(with_kill_at(-1, [&] {
        const Context context({{"force", "true"}, {"threads", "1"}});
        const rlimit limit = {300, 300};
        setrlimit(RLIMIT_FSIZE, &limit);
        if (compress(context, graph_of(context, small), folder / "g") != LLP_ERROR_IO ||
            !contains(context.message(), "file-size limit"))
            throw std::runtime_error("not the expected error: " + context.message());
    }));
    CHECK((files_in(folder.path()) == before));
}

TEST_CASE("a kill at any step, of the run or of its recovery, leaves one whole set") {
    const Context context({{"force", "true"}, {"threads", "1"}});
    const Graph graph = graph_of(context, small);
    const Files before = GENERATE(earlier_files(), Files());
    const Files after = compressed(context, small);
    int restored = 0;
    bool killed = true;
    for (int call = 0; killed; call++) {
        CAPTURE(call, before.size());
        const TempDir folder;
        const std::string base = folder / "g";
        put_files(folder.path(), before);
        killed = with_kill_at(call, [&] { context.check(compress(context, graph, base)); });
        const bool is_new = visible(files_in(folder.path())) == after;
        require_unmixed(visible(files_in(folder.path())), before, after);
        with_kill_at(call % 7 * 3, [&] { context.check(llp_output_recover(context.env(), base.c_str())); });
        require_unmixed(visible(files_in(folder.path())), before, after);

        // Any command that names the graph restores it.
        const Context next;
        if (call % 2 && (is_new || !before.empty()))
            read_graph(next, base + ".graph");
        else
            REQUIRE((llp_verify(next, nullptr, base.c_str()) == LLP_OK) == (is_new || !before.empty()));
        REQUIRE((visible(files_in(folder.path())) == (is_new ? after : before)));
        restored += contains(notes_of(next), "back in place");
        REQUIRE(compress(context, graph, base) == LLP_OK);
        REQUIRE((files_in(folder.path()) == after));
    }
    CHECK((restored > 0) == !before.empty());
}

TEST_CASE("recovery leaves alone a graph that another program wrote meanwhile") {
    const TempDir folder;
    const Context context({{"force", "true"}, {"threads", "1"}});
    put_files(folder.path(), earlier_files());
    for (int call = 0; file_exists(folder / "g.properties"); call++)
        REQUIRE(with_kill_at(call, [&] { compress(context, graph_of(context, small), folder / "g"); }));
    write_file(folder / "g.properties", "theirs");
    REQUIRE(llp_check_output(context, (folder / "g").c_str(), LLP_OUTPUT_COMPRESSED) == LLP_OK);
    CHECK(read_file(folder / "g.properties") == "theirs");
}

TEST_CASE("a single file and its ids are replaced together") {
    const Context context({{"force", "true"}});
    const Files before = {{"g", "old"}, {"g.ids", "old"}};
    const bool with_ids = GENERATE(false, true);
    const Files after = with_ids ? Files{{"g", "new"}, {"g.ids", "new"}} : Files{{"g", "new"}};
    bool killed = true;
    for (int call = 0; killed; call++) {
        const TempDir folder;
        put_files(folder.path(), before);
        killed = with_kill_at(call, [&] { context.check(write_single(context, folder / "g", "new", with_ids)); });
        const Files found = visible(files_in(folder.path()));
        REQUIRE((!found.count("g") || found == before || found == after));
        REQUIRE(llp_check_output(context, (folder / "g").c_str(), LLP_OUTPUT_FILE) == LLP_OK);
        REQUIRE((files_in(folder.path()) == (found == after || !killed ? after : before)));
    }
}

TEST_CASE("verify finds any damage to any of our files") {
    const TempDir folder;
    const Context context({{"threads", "1"}});
    Files files = earlier_files();
    files.erase("g.obl");
    put_files(folder.path(), files);
    const std::string base = folder / "g";
    REQUIRE(llp_verify(context, nullptr, base.c_str()) == LLP_OK);
    CHECK(llp_report_number(context, "verified.checksums") == files.size());
    for (const auto &[name, bytes] : files) {
        CAPTURE(name);
        // Fewer zeros after a bit stream are padding.
        const size_t zeros = contains(name, ".graph") || contains(name, ".offsets") ? 16 : 1;
        std::vector<std::string> damaged = {bytes + std::string(zeros, '\0'), bytes + '\n'};
        for (size_t at = 0; at < bytes.size(); at += name == "g.properties" ? 1 : 37) {
            damaged.push_back(bytes.substr(0, at));
            damaged.push_back(bytes);
            damaged.back()[at] ^= static_cast<char>(1 << at % 8);
        }
        for (const std::string &version : damaged) {
            write_file(folder / name, version);
            REQUIRE(llp_verify(context, nullptr, base.c_str()) != LLP_OK);
            REQUIRE(contains(context.message(), name));
        }
        std::filesystem::remove(folder / name);
        REQUIRE(llp_verify(context, nullptr, base.c_str()) != LLP_OK);
        write_file(folder / name, bytes);
    }
}

TEST_CASE("verify names the first difference from the input") {
    const TempDir folder;
    const Context context({{"threads", GENERATE("1", "5")}});
    const Lists lists = clustered_graph(20000, 6, 3);
    const std::string base = folder / "g";
    const Graph graph = graph_of(context, lists);
    const bool ordered = GENERATE(true, false);
    REQUIRE((ordered ? llp_compress : llp_graph_write)(context, graph.get(), base.c_str()) == LLP_OK);
    CHECK(llp_verify(context, graph.get(), (base + ".graph").c_str()) == LLP_OK);
    CHECK(llp_report_number(context, "verified.permutation") == ordered);

    const auto difference = [&](const Lists &input) {
        REQUIRE(llp_verify(context, graph_of(context, input).get(), base.c_str()) == LLP_ERROR_MISMATCH);
        return context.message();
    };
    uint32_t node = 7000;
    while (lists[node].empty() || lists[node].back() == 19999)
        node++;
    const std::string from = std::to_string(node) + " -> ";
    Lists other = lists;
    other[19000] = {0, 1, 2};
    other[node].back() = 19999;
    CHECK(contains(difference(other), "the input has the arc " + from + "19999"));
    other[node].pop_back();
    CHECK(contains(difference(other), "the input has no arc " + from + std::to_string(lists[node].back())));
    other = lists;
    other.emplace_back();
    CHECK(contains(difference(other), "20001"));
}

TEST_CASE("verify checks the predecessor graphs against the graph") {
    const TempDir folder;
    const std::string base = folder / "g";
    const Context plain({{"force", "true"}, {"order", "natural"}});
    const Context both({{"force", "true"}, {"order", "natural"}, {"predecessors", "true"}});
    REQUIRE(compress(plain, graph_of(plain, small), base) == LLP_OK);
    CHECK(llp_verify(both, nullptr, base.c_str()) == LLP_ERROR_INPUT);
    CHECK(contains(both.message(), "--predecessors"));

    // As a faulty writer would leave it: another graph's parts, under checksums that match.
    const Files own = compressed(both, {{1}, {0, 2}, {}});
    const auto [other, culprit] =
        GENERATE(std::pair(Lists{{2}, {2}, {0}}, "g-sym"), std::pair(Lists{{1}, {0}, {1}}, "g-rest"),
                 std::pair(Lists{{1, 2}, {0, 2}, {}}, "g-rest"));
    llp_output *output = nullptr;
    llp_output_file *file = nullptr;
    Files mixed = compressed(both, other);
    for (const char *name : {"g.graph", "g.offsets", "g.properties"})
        mixed[name] = own.at(name);
    std::string &properties = mixed["g.properties"];
    properties.erase(properties.find("llp.xxh3")).erase(0, properties.find('\n') + 1);
    plain.check(llp_output_open(plain.env(), base.c_str(), LLP_BV_FILES, &output));
    for (const auto &[name, bytes] : mixed)
        if (name == "g.properties" || !contains(name, ".properties")) {
            plain.check(llp_output_add(output, name.c_str() + 1, &file));
            plain.check(llp_output_write(file, bytes.data(), bytes.size()));
        }
    plain.check(llp_output_write_checksums(output, file));
    plain.check(llp_output_commit(output));
    llp_output_close(output);
    for (const std::string part : {"g-sym", "g-rest", "g-rest-t"})
        write_file(folder / (part + ".properties"), mixed.at(part + ".properties"));
    CHECK(llp_verify(plain, nullptr, base.c_str()) == LLP_OK);
    CHECK(llp_verify(both, nullptr, base.c_str()) == LLP_ERROR_MISMATCH);
    CHECK(contains(both.message(), culprit + std::string(" does not hold")));
}

TEST_CASE("verify compares original ids") {
    const TempDir folder;
    const Context context;
    const auto [ours, others] = GENERATE(std::pair("10 200\n200 3000\n", "10 200\n200 3001\n"),
                                         std::pair("ann bob\nbob cy\n", "ann bob\nbob di\n"));
    put_files(folder.path(), {{"ours", ours}, {"others", others}});
    REQUIRE(compress(context, read_graph(context, folder / "ours"), folder / "g") == LLP_OK);
    CHECK(llp_verify(context, read_graph(context, folder / "ours").get(), (folder / "g").c_str()) == LLP_OK);
    CHECK(llp_verify(context, read_graph(context, folder / "others").get(), (folder / "g").c_str()) ==
          LLP_ERROR_MISMATCH);
    CHECK(contains(context.message(), "original id"));
}

TEST_CASE("verify checks Java's files, which have no checksums", "[data]") {
    const TempDir folder;
    const Context context;
    const std::string java = data_path("webgraph-files/");
    const Graph graph = read_graph(context, java + "default");
    CHECK(llp_verify(context, graph.get(), (java + "permuted").c_str()) == LLP_OK);
    CHECK(llp_verify(context, graph.get(), (java + "mixed").c_str()) == LLP_OK);
    CHECK(llp_report_number(context, "verified.checksums") == 0);
    for (const std::string suffix : {".graph", ".offsets"}) {
        for (const std::string copied : {".graph", ".offsets", ".properties"})
            write_file(folder / ("g" + copied), read_file(data_path("webgraph-files/default" + copied)));
        std::string bytes = read_file(folder / ("g" + suffix));
        bytes[bytes.size() / 2] ^= 0x5A;
        write_file(folder / ("g" + suffix), suffix == ".graph" ? bytes.substr(0, bytes.size() - 9) : bytes);
        CHECK(llp_verify(context, nullptr, (folder / "g").c_str()) == LLP_ERROR_INPUT);
    }
}

TEST_CASE("failing each write of each format gives an error and no leak, and keeps the earlier file") {
    const std::string format = GENERATE("edges", "csv", "mtx", "metis", "graph-txt", "pairs32", "pairs64", "csr");
    const Context context({{"to", format}, {"force", "true"}, {"threads", "1"}});
    const Graph graph = graph_of(context, simplified(random_graph(300, 1500, 1)));
    const uint64_t blocks = llp_memory_live_blocks(context.env());
    for (int call = 0;; call++) {
        CAPTURE(format, call);
        const TempDir folder;
        const std::string path = folder / "out";
        write_file(path, "earlier");
        llp_status status = LLP_OK;
        const auto write = [&] { status = llp_graph_write(context, graph.get(), path.c_str()); };
        REQUIRE(with_failure_at(call, write));
        // Only the last call may fail unnoticed: it flushes the folder, when the file is already in place.
        if (status == LLP_OK) {
            const std::string written = read_file(path);
            REQUIRE_FALSE(with_failure_at(call + 1, write));
            REQUIRE(read_file(path) == written);
            break;
        }
        REQUIRE(status == LLP_ERROR_IO);
        REQUIRE(llp_memory_live_blocks(context.env()) == blocks);
        REQUIRE((files_in(folder.path()) == Files{{"out", "earlier"}}));
    }
}
