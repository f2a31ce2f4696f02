// Checkpoints, and jobs split into parts.
#include "tests/job/faults.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/jobs.hpp"

#include <cinttypes>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <random>
#include <xxhash.h>

extern "C" {
#include "host/graph/graph.h"
#include "host/job/checkpoint_file.h"
#include "host/order/recipe.h"
#include "kernels/cpu/lanes.h"
}

using namespace llp_test;

namespace {

// Dense enough for runs to pause.
const Lists sample = permuted(clustered_graph(300, 24, 8), random_permutation(300, 9));

using Split = std::unique_ptr<llp_split, decltype(&llp_split_free)>;

Split open_split(const Context &context, const Graph &graph) {
    llp_split *split = nullptr;
    context.check(llp_split_open(context, graph.get(), &split));
    return {split, llp_split_free};
}

void cluster_part(const Context &context, const Lists &lists, uint32_t part, uint32_t parts) {
    const Graph graph = graph_of(context, lists);
    context.check(llp_split_cluster(context, open_split(context, graph).get(), part, parts));
}

// Runs the job up to the start of a phase, and cancels it there.
void stop_at(const Context &context, const Lists &lists, const char *phase) {
    std::pair<llp_context *, std::string> target(context, phase);
    llp_set_progress_callback(
        context,
        [](void *user, const char *now, uint64_t, uint64_t, const char *) {
            const auto *wanted = static_cast<std::pair<llp_context *, std::string> *>(user);
            if (wanted->second == now)
                llp_cancel(wanted->first);
        },
        &target);
    const llp_status status = llp_compress(context, graph_of(context, lists).get(), (TempDir() / "g").c_str());
    llp_set_progress_callback(context, nullptr, nullptr);
    REQUIRE(status == LLP_CANCELLED);
}

double resumed(const Context &context, const std::string &what) {
    const double count = llp_report_number(context, ("resumed." + what).c_str());
    return count >= 0 ? count : -1;
}

void empty(const TempDir &folder) {
    std::filesystem::remove_all(folder.path());
    std::filesystem::create_directory(folder.path());
}

// Leaves the start order and two paused runs in the folder.
void kill_after_pauses(const Options &options, const TempDir &work) {
    const Context context(options);
    const Graph graph = graph_of(context, sample);
    for (int call = 0; !file_exists(work / "llp-pause-2.checkpoint"); call++) {
        empty(work);
        llp_node_map *order = nullptr;
        REQUIRE(with_kill_at(call, [&] { llp_order(context, graph.get(), &order); }));
    }
}

struct Checkpoint {
    llp_checkpoint_header header{};
    Nodes values;

    explicit Checkpoint(const std::string &bytes) : values((bytes.size() - sizeof header) / 4) {
        std::memcpy(&header, bytes.data(), sizeof header);
        std::memcpy(values.data(), bytes.data() + sizeof header, 4 * values.size());
    }

    // With checksums that match.
    void save(const std::string &folder, const std::string &name) const {
        const Context context;
        llp_work_folder work;
        context.check(llp_work_folder_open(context.env(), folder.c_str(), 0, &work));
        context.check(llp_checkpoint_write(context.env(), &work, name.c_str(), header, values.data()));
        llp_work_folder_close(&work, false);
    }
};

// Rewrites the checkpoints as if another release, with another start order, had made them.
void pass_off_as_another_release(const TempDir &work) {
    const Nodes renumber = random_permutation(sample.size(), 4);
    std::map<std::string, Checkpoint> theirs;
    uint64_t numbering = 0;
    for (const auto &[file, bytes] : files_in(work.path())) {
        if (file.substr(file.find('.')) != ".checkpoint")
            continue;
        const bool is_start = contains(file, "start");
        const Checkpoint ours(bytes);
        Checkpoint changed = ours;
        for (uint32_t node = 0; node < sample.size(); node++)
            changed.values[is_start ? node : renumber[node]] = renumber[ours.values[node]];
        std::memcpy(changed.header.release, "0.0.1", 6);
        char name[32];
        if (is_start)
            numbering = XXH3_64bits(changed.values.data(), 4 * sample.size());
        std::snprintf(name, sizeof name, "start-%016" PRIx64, numbering);
        theirs.emplace(is_start ? name : file.substr(4, file.find('.') - 4), changed);
    }
    empty(work);
    for (auto &[name, checkpoint] : theirs) {
        checkpoint.header.numbering = contains(name, "start") ? 0 : numbering;
        checkpoint.save(work.path(), name);
    }
}

// The number of clusterings that the default job makes.
uint32_t usual_runs() {
    return llp_recipe_of(&Context().settings().order).gammas.count;
}

} // namespace

TEST_CASE("a run killed at seeded points resumes to the same bytes") {
    const std::string level = GENERATE("standard", "high");
    const Files expected = compressed(Context({{"level", level}, {"shuffle", "2"}}), sample);
    const int calls = count_calls([&] {
        compressed(Context({{"level", level}, {"shuffle", "2"}, {"threads", "1"}, {"work-dir", TempDir().path()}}),
                   sample);
    });
    std::mt19937 random(level.size());
    int from_rounds = 0;
    int from_runs = 0;
    int from_order = 0;
    for (int trial = 0; trial < 10; trial++) {
        CAPTURE(level, trial);
        const TempDir folder;
        Context context({{"level", level}, {"shuffle", "2"}, {"threads", "1"}, {"work-dir", folder / "work"}});
        context.set("force", "true");
        const Graph graph = graph_of(context, sample);
        const auto compress = [&] { context.check(llp_compress(context, graph.get(), (folder / "out/g").c_str())); };
        REQUIRE(with_kill_at((trial * calls + static_cast<int>(random() % calls)) / 10, compress));
        with_kill_at(static_cast<int>(random() % 12), compress);
        context.set("threads", trial % 2 ? "5" : "2");
        context.set("isa", trial % 3 ? "auto" : "scalar");
        context.set("memory-limit", trial % 4 ? "1G" : "64M");
        compress();
        REQUIRE((files_in(folder / "out") == expected));
        REQUIRE(names_of(files_in(folder / "work")).empty());
        CHECK_FALSE(contains(notes_of(context), "recomputed"));
        from_rounds += resumed(context, "rounds") > 0;
        from_runs += resumed(context, "runs") > 0;
        from_order += resumed(context, "steps") >= (level == "high" ? 1 : 0);
    }
    CHECK(from_rounds > 0);
    CHECK(from_runs > 0);
    CHECK(from_order > 0);
}

TEST_CASE("finished work is not done again") {
    const TempDir work;
    const auto [phase, level] = GENERATE(std::pair("layer", "fast"), std::pair("permute", "high"));
    stop_at(Context({{"work-dir", work.path()}, {"level", level}}), sample, phase);
    write_file(work / "llp-notes.txt", "the user's");
    const Context context({{"work-dir", work.path()}, {"level", level}});
    CHECK((compressed(context, sample) == compressed(Context({{"level", level}}), sample)));
    CHECK(contains(notes_of(context), "resuming"));
    CHECK(std::isnan(llp_report_number(context, "seconds.cluster")));
    CHECK(std::isnan(llp_report_number(context, "seconds.refine")));
    CHECK(names_of(files_in(work.path())) == "llp-notes.txt");
}

TEST_CASE("the start order and paused runs are taken up, unless they are damaged") {
    const TempDir work;
    const Options options = {{"work-dir", work.path()}, {"shuffle", "3"}, {"threads", "1"}, {"device", "cpu"}};
    kill_after_pauses(options, work);
    const std::string damaged = GENERATE("none", "pause-2.", "start-");
    std::string file = "none";
    for (auto [name, bytes] : files_in(work.path()))
        if (contains(name, damaged)) {
            bytes.back() ^= 1;
            write_file(work / (file = name), bytes);
        }
    const Context context(options);
    CHECK((compressed(context, sample) == compressed(Context({{"shuffle", "3"}}), sample)));
    CHECK(contains(notes_of(context), file + " is damaged") == (damaged != "none"));
    CHECK(resumed(context, "rounds") > 0);
    CHECK(resumed(context, "starts") == (damaged == "start-" ? -1 : 1));
    CHECK(std::isnan(llp_report_number(context, "seconds.shuffle")) == (damaged != "start-"));
    CHECK(names_of(files_in(work.path())).empty());
}

TEST_CASE("a damaged checkpoint is reported and recomputed") {
    const TempDir work;
    const Lists lists = clustered_graph(60, 4, 1);
    const auto [phase, name] = GENERATE(std::pair("layer", "run-1"), std::pair("permute", "order"));
    const std::string file = std::string("llp-") + name + ".checkpoint";
    const auto job = [&] {
        return std::make_unique<Context>(Options{{"work-dir", work.path()}, {"gammas", "1,1/8,0"}});
    };
    const Files expected = compressed(*job(), lists);
    stop_at(*job(), lists, phase);
    const Files saved = files_in(work.path());
    const std::string &bytes = saved.at(file);
    const auto require_recomputed = [&] {
        const auto context = job();
        REQUIRE((compressed(*context, lists) == expected));
        REQUIRE(contains(notes_of(*context), file + " is damaged"));
        REQUIRE(resumed(*context, "runs") == (file == "llp-order.checkpoint" ? 3 : 2));
    };

    std::vector<std::string> damaged = {"", bytes.substr(0, 50), bytes.substr(0, bytes.size() - 4), bytes + "tail"};
    for (size_t at = 0; at < bytes.size(); at += at < sizeof(llp_checkpoint_header) ? 4 : 60) {
        damaged.push_back(bytes);
        damaged.back()[at] ^= 1;
    }
    for (const std::string &version : damaged) {
        put_files(work.path(), saved);
        write_file(work / file, version);
        require_recomputed();
    }
    // Even a matching checksum does not make impossible values acceptable.
    put_files(work.path(), saved);
    Checkpoint wrong(bytes);
    wrong.values[3] = file == "llp-order.checkpoint" ? wrong.values[4] : lists.size();
    wrong.save(work.path(), name);
    require_recomputed();
}

TEST_CASE("a checkpoint of another input or other options is reported and not used") {
    const TempDir work;
    stop_at(Context({{"work-dir", work.path()}}), sample, "permute");
    Context plain;
    Context context({{"work-dir", work.path()}});
    Lists lists = sample;
    const auto [option, value] =
        GENERATE(std::pair("", ""), std::pair("seed", "1"), std::pair("shuffle", "0"), std::pair("gammas", "1/3,0"),
                 std::pair("level", "fast"), std::pair("order", "apm"), std::pair("compose", "paper"),
                 std::pair("compose", "ranked"));
    const std::string changed = option;
    CAPTURE(changed);
    if (changed.empty()) {
        std::swap(lists[10], lists[20]);
    } else {
        plain.set(option, value);
        context.set(option, value);
    }
    CHECK((compressed(context, lists) == compressed(plain, lists)));
    CHECK(contains(notes_of(context), changed.empty() ? "from another input" : "other options"));
    CHECK(resumed(context, "steps") == -1);
    CHECK(resumed(context, "runs") == (changed == "compose" ? usual_runs() : -1.0));
    CHECK(names_of(files_in(work.path())).empty());
}

TEST_CASE("a refined URL order is tied to the URLs") {
    const TempDir folder;
    const Lists lists = clustered_graph(50, 4, 2);
    const auto job = [&](uint64_t seed, const char *work) {
        std::string urls;
        for (const uint32_t number : random_permutation(50, seed))
            urls += "http://example.org/" + std::to_string(number) + "\n";
        write_file(folder / "urls", urls);
        return std::make_unique<Context>(
            Options{{"order", "url"}, {"level", "high"}, {"urls", folder / "urls"}, {"work-dir", folder / work}});
    };
    for (const uint64_t seed : {1, 2}) {
        stop_at(*job(1, "work"), lists, "permute");
        const auto context = job(seed, "work");
        const Files files = compressed(*context, lists);
        CHECK((resumed(*context, "steps") > 0) == (seed == 1));
        CHECK((files == compressed(*job(seed, "fresh"), lists)));
    }
}

TEST_CASE("the runs of a release with another start order are used, with a note") {
    const TempDir work;
    cluster_part(Context({{"work-dir", work.path()}}), sample, 0, 1);
    pass_off_as_another_release(work);
    // The note outlasts a second interruption, after which only an order made by this release is read.
    stop_at(Context({{"work-dir", work.path()}}), sample, GENERATE("layer", "permute"));
    const Context context({{"work-dir", work.path()}});
    const TempDir folder;
    put_files(folder.path(), compressed(context, sample));
    CHECK(std::isnan(llp_report_number(context, "seconds.cluster")));
    CHECK(llp_verify(Context(), graph_of(context, sample).get(), (folder / "g").c_str()) == LLP_OK);
    CHECK(contains(notes_of(context), "from llp 0.0.1"));
    CHECK(contains(notes_of(context), "may differ"));
    CHECK_FALSE(contains(notes_of(context), "recomputed"));
}

TEST_CASE("the paused runs of a release with another start order are used too") {
    const TempDir work;
    const Options options = {{"work-dir", work.path()}, {"threads", "1"}, {"device", "cpu"}};
    kill_after_pauses(options, work);
    pass_off_as_another_release(work);
    const Context context(options);
    compressed(context, sample);
    CHECK(resumed(context, "rounds") > 0);
    CHECK(resumed(context, "starts") == 1);
    CHECK(contains(notes_of(context), "from llp 0.0.1"));
    CHECK_FALSE(contains(notes_of(context), "recomputed"));
}

TEST_CASE("checkpoints in each format stay readable") {
    // Made for these options and this graph. Never regenerate them.
    const Lists lists = {{1, 5}, {5, 0}, {3, 7}, {7, 2}, {6}, {0, 4}, {4, 7}, {2}};
    const TempDir work;
    Files stored = files_in(std::string(LLP_JOB_TEST_DIR "/checkpoints-") + GENERATE("1", "2"));
    const bool with_order = GENERATE(true, false);
    if (!with_order)
        stored.erase("llp-order.checkpoint");
    put_files(work.path(), stored);
    const Context context({{"work-dir", work.path()}, {"gammas", "1/2,0"}, {"seed", "5"}, {"shuffle", "6"}});
    const Graph graph = graph_of(context, lists);
    llp_node_map *order = nullptr;
    REQUIRE(llp_order(context, graph.get(), &order) == LLP_OK);
    CHECK_FALSE(contains(notes_of(context), "recomputed"));
    CHECK(resumed(context, with_order ? "steps" : "runs") == (with_order ? 0 : 2));
    if (with_order)
        CHECK(Nodes(llp_node_map_values(order), llp_node_map_values(order) + 8) ==
              Checkpoint(stored.at("llp-order.checkpoint")).values);
    llp_node_map_free(order);
}

TEST_CASE("pauses in each format stay readable") {
    // Made for these options and these graphs. Never regenerate them.
    const auto [format, nodes] = GENERATE(std::pair("1", 40), std::pair("2", 80));
    const TempDir work;
    put_files(work.path(), files_in(std::string(LLP_JOB_TEST_DIR "/pause-") + format));
    const Context context({{"work-dir", work.path()}, {"gammas", "1/2"}, {"device", "cpu"}});
    compressed(context, clique(nodes));
    CHECK_FALSE(contains(notes_of(context), "recomputed"));
    CHECK(resumed(context, "rounds") > 0);
}

TEST_CASE("a job that release 0.1.0 began goes on with that release's twelve gammas, or from its step of refinement") {
    // Made by that release for these options. Never regenerate them.
    const std::string stage = GENERATE("midway", "refined");
    const TempDir work, folder;
    put_files(work.path(), files_in(LLP_JOB_TEST_DIR "/" + stage + "-1"));
    const Context maker({{"nodes", "60"}, {"arcs", "400"}});
    llp_graph *made = nullptr;
    maker.check(llp_graph_generate(maker, &made));
    const Graph graph(made, llp_graph_free);
    const Options options = {{"work-dir", work.path()}, {"level", "high"}, {"device", "cpu"}};
    if (stage == "midway") {
        const Context first(options);
        stop_at(first, lists_of(made->plain), "layer");
        CHECK(llp_report_number(first, "memory.gammas_at_once") == std::min<uint32_t>(12, LLP_LANES));
        CHECK(resumed(first, "runs") == 6);
        CHECK(resumed(first, "rounds") > 0);
    }
    const Context context(options);
    context.check(llp_compress(context, made, (folder / "g").c_str()));
    CHECK(resumed(context, stage == "midway" ? "runs" : "steps") == (stage == "midway" ? 12 : 2));
    CHECK_FALSE(contains(notes_of(context), "recomputed"));
    CHECK(llp_verify(maker, made, (folder / "g").c_str()) == LLP_OK);
    CHECK(names_of(files_in(work.path())).empty());
}

TEST_CASE("failing each write of a checkpoint gives an error, and the job can go on afterwards") {
    const Lists lists = clustered_graph(60, 4, 1);
    const Files expected = compressed(Context({{"gammas", "1,0"}}), lists);
    for (int call = 0;; call++) {
        CAPTURE(call);
        const TempDir work;
        const Context context({{"gammas", "1,0"}, {"work-dir", work.path()}});
        const Graph graph = graph_of(context, lists);
        llp_node_map *order = nullptr;
        llp_status status = LLP_OK;
        const bool failed = with_failure_at(call, [&] { status = llp_order(context, graph.get(), &order); });
        llp_node_map_free(order);
        REQUIRE(status == (failed ? LLP_ERROR_IO : LLP_OK));
        REQUIRE_FALSE(contains(names_of(files_in(work.path())), "partial"));
        if (!failed) {
            REQUIRE(call > 12);
            break;
        }
        REQUIRE(contains(context.message(), work.path()));
        REQUIRE((compressed(context, lists) == expected));
    }
}

TEST_CASE("the parts of one job share a work folder, and keep other jobs out") {
    const TempDir work;
    const Context first({{"work-dir", work.path()}});
    const Graph graph = graph_of(first, sample);
    Split held = open_split(first, graph);
    REQUIRE(llp_split_cluster(first, held.get(), 0, 3) == LLP_OK);
    cluster_part(Context({{"work-dir", work.path()}, {"threads", "3"}}), sample, 1, 3);

    const Context other({{"work-dir", work.path()}, {"seed", "9"}});
    const Files saved = files_in(work.path());
    CHECK(llp_compress(other, graph.get(), (TempDir() / "g").c_str()) == LLP_ERROR_IO);
    CHECK(contains(other.message(), "in use by another run"));
    CHECK((files_in(work.path()) == saved));

    // A process that is still at work keeps the checkpoints.
    const Context second({{"work-dir", work.path()}});
    const Files expected = compressed(Context(), sample);
    CHECK((compressed(second, sample) == expected));
    const uint32_t in_third_part = usual_runs() / 3;
    CHECK(resumed(second, "runs") == usual_runs() - in_third_part);
    CHECK(file_exists(work / "llp-run-0.checkpoint"));
    const TempDir folder;
    REQUIRE(llp_split_compress(first, held.get(), (folder / "g").c_str()) == LLP_OK);
    CHECK((files_in(folder.path()) == expected));
    CHECK(names_of(files_in(work.path())).empty());
}

TEST_CASE("a picture leaves a job's checkpoints alone") {
    const TempDir work;
    const Context context({{"work-dir", work.path()}});
    cluster_part(context, sample, 0, 2);
    const Files saved = files_in(work.path());
    REQUIRE(llp_plot(context, graph_of(context, sample).get(), "matrix", nullptr, (TempDir() / "m.png").c_str()) ==
            LLP_OK);
    CHECK((files_in(work.path()) == saved));
}

TEST_CASE("a work folder without room for the checkpoints is refused") {
    const TempDir work;
    const Context context;
    llp_work_folder folder;
    context.check(llp_work_folder_open(context.env(), work.path().c_str(), 0, &folder));
    CHECK(llp_work_folder_require(context.env(), &folder, 1000) == LLP_OK);
    CHECK(llp_work_folder_require(context.env(), &folder, UINT64_C(1) << 62) == LLP_ERROR_IO);
    CHECK(contains(context.message(), "not enough disk space"));
    llp_work_folder_close(&folder, true);
}

TEST_CASE("labellings passed between splits give the same bytes") {
    const uint32_t parts = GENERATE(1, 3, 16);
    const std::string order = GENERATE("llp", "fixed-llp", "bfs");
    CAPTURE(parts, order);
    const TempDir folder;
    const Context context({{"order", order}});
    const Graph graph = graph_of(context, sample);
    const Split whole = open_split(Context({{"order", order}}), graph);
    REQUIRE(llp_split_runs(whole.get()) == (order == "bfs" ? 0 : order == "llp" ? usual_runs() : 12));
    // Part 0 never reports.
    for (uint32_t part = 1; part < parts; part++) {
        const Split split = open_split(context, graph);
        REQUIRE(llp_split_cluster(context, split.get(), part, parts) == LLP_OK);
        for (uint32_t run = 0; run < llp_split_runs(split.get()); run++) {
            const uint32_t *labels = llp_split_get(split.get(), run);
            REQUIRE((labels != nullptr) == (run % parts == part));
            if (labels)
                REQUIRE(llp_split_put(context, whole.get(), run, labels) == LLP_OK);
        }
    }
    REQUIRE(llp_split_compress(context, whole.get(), (folder / "g").c_str()) == LLP_OK);
    CHECK((files_in(folder.path()) == compressed(context, sample)));
}

TEST_CASE("a split refuses impossible calls") {
    const TempDir folder;
    const Context context;
    const Graph graph = graph_of(context, path(5));
    const Split split = open_split(context, graph);
    const Nodes labels = {0, 1, 2, 3, 5};
    CHECK(llp_split_cluster(context, split.get(), 2, 2) == LLP_ERROR_ARGUMENT);
    CHECK(llp_split_cluster(context, split.get(), 0, 0) == LLP_ERROR_ARGUMENT);
    CHECK(llp_split_put(context, split.get(), 0, labels.data()) == LLP_ERROR_ARGUMENT);
    CHECK(llp_split_put(context, split.get(), 0, nullptr) == LLP_ERROR_ARGUMENT);
    CHECK(llp_split_put(context, split.get(), usual_runs(), Nodes(5).data()) == LLP_ERROR_ARGUMENT);
    CHECK(llp_split_get(split.get(), 0) == nullptr);
    CHECK(llp_split_get(split.get(), usual_runs()) == nullptr);
    CHECK(llp_split_compress(context, split.get(), (folder / "g").c_str()) == LLP_OK);
    CHECK(llp_split_compress(context, split.get(), (folder / "h").c_str()) == LLP_ERROR_ARGUMENT);
}
