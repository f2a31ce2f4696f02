// The coders in so little memory that the graph takes many waves, against the same in one.
#include "tests/bv/reference_bv.hpp"
#include "tests/support/catch.hpp"

using namespace llp_test;

namespace {

void require_decodes(const Streams &streams, const Lists &expected) {
    const llp_bv_source source = streams.source();
    for (const auto &[threads, with_offsets] : {std::pair{"1", true}, {"2", false}, {"24", true}}) {
        CAPTURE(threads);
        Context context({{"threads", threads}, {"memory-limit", "3M"}});
        Packed graph;
        context.check(llp_bv_decode(context.env(), &source, with_offsets ? streams.offsets_bytes() : nullptr,
                                    streams.offsets_size(), nullptr, nullptr, &graph));
        context.set("memory-limit", "1G");
        REQUIRE((lists_of(context, graph) == expected));
    }
}

// Joins what the encoder writes, and notes in how many parts .graph came.
struct Written {
    std::string streams[LLP_BV_STREAMS];
    uint32_t parts = 0;
    llp_bv_encoded encoded = {};

    Written(const Context &context, const Lists &lists) {
        const auto write = [](void *state, llp_bv_stream stream, const void *bytes, uint64_t size) {
            auto *self = static_cast<Written *>(state);
            self->streams[stream].append(static_cast<const char *>(bytes), size);
            if (stream == LLP_BV_GRAPH_STREAM)
                self->parts++;
            return LLP_OK;
        };
        const Packed graph(context, lists);
        context.check(
            llp_bv_encode_to(context.env(), &graph, &context.settings().bv, {write, this, nullptr}, &encoded));
    }
};

} // namespace

TEST_CASE("chains and windows that reach over many waves decode") {
    const uint32_t reference = GENERATE(1, 7, 300, 9000);
    CAPTURE(reference);
    Lists lists = drifting_lists(12000, 25, 1);
    Nodes references(lists.size());
    for (uint32_t node = reference; node < lists.size(); node++) {
        references[node] = reference;
        lists[node].insert(lists[node].end(), lists[node % reference].begin(), lists[node % reference].end());
    }
    lists = tidy(lists);
    require_decodes(Streams(header_of(lists, "windowsize=" + std::to_string(reference)), lists, references), lists);
}

TEST_CASE("hubs that fill a wave, among nodes without arcs, decode") {
    Lists lists(120000);
    Nodes references(lists.size());
    for (const uint32_t hub : {0, 1, 2, 60000, 60003, 119999})
        for (uint32_t target = hub % 2; target < lists.size(); target += 1 + target % 3 / 2)
            lists[hub].push_back(target);
    references[1] = references[2] = 1;
    references[60003] = 3;
    require_decodes(Streams(header_of(lists, ""), lists, references), lists);
}

TEST_CASE("the size of the encoder's waves changes neither the bytes nor the statistics") {
    const auto [window, chains] =
        GENERATE(std::pair{"7", "3"}, std::pair{"7", "unbounded"}, std::pair{"0", "0"}, std::pair{"300", "2"});
    CAPTURE(window, chains);
    const Lists lists =
        window[0] == '3' ? drifting_lists(2000, 6, 2) : drifting_lists(window[0] == '0' ? 100000 : 25000, 6, 2);
    Context context({{"window", window}, {"max-ref-count", chains}, {"threads", "5"}});
    const Written roomy(context, lists);
    context.set("memory-limit", "4M");
    for (const char *threads : {"1", "24"}) {
        context.set("threads", threads);
        const Written tight(context, lists);
        CHECK(tight.parts > roomy.parts + 1);
        for (const llp_bv_stream stream : {LLP_BV_GRAPH_STREAM, LLP_BV_OFFSETS_STREAM})
            CHECK((tight.streams[stream] == roomy.streams[stream]));
        CHECK(memcmp(&tight.encoded.tally, &roomy.encoded.tally, sizeof(llp_bv_tally)) == 0);
        CHECK(memcmp(&tight.encoded.statistics, &roomy.encoded.statistics, sizeof(llp_bv_statistics)) == 0);
    }
    require_decodes(Streams(header_of(lists, std::string("windowsize=") + window), roomy.streams[0], roomy.streams[1]),
                    lists);
}
