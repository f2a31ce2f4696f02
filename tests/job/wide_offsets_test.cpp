// Buckets on disk whose arcs lie past 2^32, in sparse scratch files of which only a few pages are touched.
#include "tests/support/catch.hpp"
#include "tests/support/graphs.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <unistd.h>

extern "C" {
#include "host/graph/collect.h"
}

using namespace llp_test;

namespace {

constexpr uint64_t WIDE = UINT64_C(1) << 32;

bool sparse = false;

struct SparseScratch {
    SparseScratch() { sparse = true; }
    ~SparseScratch() { sparse = false; }
};

uint32_t target_of(const llp_bucket_arc &arc) {
    uint32_t target = 0;
    std::memcpy(&target, arc.target, sizeof target);
    return target;
}

// Its first arc is the only one of the last bucket, so that arc goes behind all the others. Once it has been dealt, the
// stream notes what the buckets hold and cancels.
struct WideStream {
    static constexpr uint32_t NODES = 1U << 20;
    static constexpr uint32_t TARGET = 12345;
    static constexpr uint64_t ARCS = WIDE + 1000;

    llp_context *context;
    const llp_buckets *buckets;
    Nodes other_sources;
    mutable uint64_t last_start = 0;
    mutable uint64_t end = 0;
    mutable uint32_t last_target = 0;

    static void read(const void *state, uint64_t first, uint32_t count, uint32_t *sources, uint32_t *targets) {
        const auto *self = static_cast<const WideStream *>(state);
        std::memcpy(sources, self->other_sources.data(), count * sizeof *sources);
        if (first == 0)
            sources[0] = NODES - 1;
        if (targets)
            std::fill_n(targets, count, TARGET);
        if (!targets || first == 0)
            return;
        self->last_start = self->buckets->starts[self->buckets->count - 1];
        self->end = self->buckets->starts[self->buckets->count];
        self->last_target = target_of(self->buckets->arcs[ARCS - 1]);
        llp_cancel(self->context);
    }
};

} // namespace

// NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names.
extern "C" {
int __real_posix_fallocate(int descriptor, off_t start, off_t length);
uint64_t __real_llp_free_disk_bytes(const char *path);

int __wrap_posix_fallocate(int descriptor, off_t start, off_t length) {
    if (!sparse)
        return __real_posix_fallocate(descriptor, start, length);
    return ftruncate(descriptor, start + length) == 0 ? 0 : errno;
}

uint64_t __wrap_llp_free_disk_bytes(const char *path) {
    return sparse ? UINT64_MAX : __real_llp_free_disk_bytes(path);
}
}
// NOLINTEND(bugprone-reserved-identifier)

TEST_CASE("arcs are counted and dealt to places past 2^32") {
    const SparseScratch scratch;
    const Context context({{"memory-limit", "64M"}, {"threads", "1"}});
    llp_buckets buckets{};
    WideStream wide{context, &buckets, Nodes(1U << 16)};
    // Counting is fastest when consecutive arcs go to different buckets.
    for (uint32_t i = 0; i < wide.other_sources.size(); i++)
        wide.other_sources[i] = i % 16 * (WideStream::NODES / 32);
    const llp_arc_stream stream{WideStream::NODES, WideStream::ARCS, WideStream::read, &wide};
    CHECK(llp_buckets_fill(context.env(), &stream, &buckets) == LLP_CANCELLED);
    CHECK(wide.last_start == WideStream::ARCS - 1);
    CHECK(wide.end == WideStream::ARCS);
    CHECK(wide.last_target == WideStream::TARGET);
}

TEST_CASE("buckets that straddle 2^32 give the same lists") {
    const SparseScratch scratch;
    const Context context({{"memory-limit", "64M"}});
    const Lists lists = random_graph(3000, 40000, 1);
    const Csr graph(context, lists);
    const auto read_reversed = [](const void *state, uint64_t first, uint32_t count, uint32_t *sources,
                                  uint32_t *targets) {
        const auto *from = static_cast<const llp_csr *>(state);
        for (uint32_t i = 0; i < count; i++) {
            sources[i] = from->targets[first + i];
            if (targets)
                targets[i] = llp_csr_node_at_arc(from, first + i);
        }
    };
    const llp_arc_stream stream{graph.nodes, graph.arcs, read_reversed, &graph};
    llp_buckets buckets{};
    context.check(llp_buckets_fill(context.env(), &stream, &buckets));

    const uint64_t base = WIDE - graph.arcs / 2;
    auto *moved = static_cast<llp_bucket_arc *>(llp_alloc_bulk(context.env(), base + graph.arcs, sizeof *buckets.arcs));
    REQUIRE(moved != nullptr);
    std::copy_n(buckets.arcs, graph.arcs, moved + base);
    llp_free(buckets.arcs);
    buckets.arcs = moved;
    for (uint32_t bucket = 0; bucket <= buckets.count; bucket++)
        buckets.starts[bucket] += base;

    const bool unite = GENERATE(false, true);
    Csr result;
    context.check(llp_buckets_to_graph(context.env(), &buckets, {!unite, unite ? &graph : nullptr, unite}, &result));
    CHECK((lists_of(result) == (unite ? simplified(lists) : transposed(lists))));
}
