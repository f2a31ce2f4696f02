// Spools, parkable arrays and the dealer, in memory and on disk.
#include "tests/support/catch.hpp"
#include "tests/support/graphs.hpp"

#include <algorithm>
#include <cstring>
#include <memory>
#include <numeric>

extern "C" {
#include "host/core/dealer.h"
#include "host/core/memory_ledger.h"
#include "host/core/parallel.h"
}

using namespace llp_test;

namespace {

constexpr uint64_t WORDS_PER_MIB = LLP_MIB / sizeof(uint32_t);

using Spool = std::unique_ptr<llp_spool, decltype(&llp_spool_free)>;

Spool new_spool(const Context &context) {
    llp_spool *spool = nullptr;
    context.check(llp_spool_new(context.env(), &spool));
    return {spool, llp_spool_free};
}

// Bytes that differ from those of any other seed, and from themselves when they are shifted.
std::string bytes_for(uint64_t seed, uint64_t size) {
    std::string bytes = std::to_string(seed);
    while (bytes.size() < size)
        bytes += std::to_string(bytes.size()) + bytes;
    return bytes.substr(0, size);
}

llp_parcel put(const Context &context, const Spool &spool, const std::string &bytes) {
    llp_parcel parcel;
    context.check(llp_spool_put(context.env(), spool.get(), bytes.data(), bytes.size(), &parcel));
    return parcel;
}

bool holds(const Context &context, const llp_parcel &parcel, const std::string &expected) {
    llp_buffer buffer = {};
    const uint8_t *bytes = nullptr;
    context.check(llp_parcel_view(context.env(), &parcel, &buffer, &bytes));
    const bool is_whole =
        reinterpret_cast<uintptr_t>(bytes) % 16 == 0 && std::string(bytes, bytes + parcel.size) == expected;
    llp_buffer_free(&buffer);
    std::string middle(parcel.size / 2, '\0');
    context.check(llp_parcel_read(context.env(), &parcel, parcel.size / 3, middle.size(), middle.data()));
    return is_whole && middle == expected.substr(parcel.size / 3, middle.size());
}

bool can_allocate(const Context &context, uint64_t mib) {
    void *block = llp_alloc(context.env(), mib, LLP_MIB);
    llp_free(block);
    return block != nullptr;
}

uint64_t scratch_bytes(const Context &context) {
    return context.env()->ledger->scratch.bytes;
}

// Each pile gives each bucket some copies of one word, which names them both. Turns fall as the piles are added.
struct Dealing {
    uint32_t buckets, piles, most_words;
    llp_dealer *dealer = nullptr;
    Nodes sound_visits = Nodes(buckets);

    Nodes part(uint32_t turn, uint32_t bucket) const {
        const uint32_t word = turn * buckets + bucket;
        return Nodes(word % 7 == 3 || bucket % 11 == 5 ? 0 : 1 + llp_rule_mix(word) % most_words, word);
    }

    static llp_status add(void *state, uint64_t task, uint32_t) {
        const auto *self = static_cast<Dealing *>(state);
        const uint32_t turn = self->piles - 1 - task;
        Nodes words, starts = {0};
        for (uint32_t bucket = 0; bucket < self->buckets; bucket++) {
            const Nodes part = self->part(turn, bucket);
            words.insert(words.end(), part.begin(), part.end());
            starts.push_back(4 * words.size());
        }
        return llp_dealer_add(self->dealer, turn, words.data(), starts.data());
    }

    static llp_status take(void *state, uint32_t bucket, const llp_bytes *parts, uint32_t count, uint32_t) {
        auto *self = static_cast<Dealing *>(state);
        std::string got, expected;
        for (uint32_t i = 0; i < count; i++)
            got.append(reinterpret_cast<const char *>(parts[i].at), parts[i].size);
        for (uint32_t turn = 0; turn < self->piles; turn++)
            if (const Nodes part = self->part(turn, bucket); !part.empty())
                expected.append(reinterpret_cast<const char *>(part.data()), 4 * part.size());
        self->sound_visits[bucket] += got == expected ? 1 : 2;
        return LLP_OK;
    }

    llp_status run(llp_env *env) {
        llp_status status = llp_dealer_new(env, buckets, uint64_t{2} * buckets * piles * most_words, &dealer);
        if (status == LLP_OK)
            status = llp_parallel_for(env, piles, add, this);
        if (status == LLP_OK)
            status = llp_dealer_drain(dealer, 0, 0, take, this);
        llp_dealer_free(dealer);
        return status;
    }
};

} // namespace

TEST_CASE("a spool gives back parcels of every size, and their room goes as they are dropped") {
    const TempDir work;
    const bool is_tight = GENERATE(false, true);
    const Context context({{"memory-limit", is_tight ? "8M" : "1G"}, {"work-dir", work.path()}});
    const uint64_t unused = llp_memory_unused(context.env());
    const Spool spool = new_spool(context);
    Nodes sizes = {0, 1, 15, 16, 17, 8191, 8192, 8193, 3 * LLP_MIB, 2 * LLP_MIB - 8192, 5};
    sizes.insert(sizes.end(), 100, 70001);
    std::vector<llp_parcel> parcels(sizes.size());
    for (uint32_t i = 0; i < sizes.size(); i++)
        parcels[i] = put(context, spool, bytes_for(i, sizes[i]));
    CHECK((scratch_bytes(context) > 0) == is_tight);
    for (const uint32_t i : random_permutation(sizes.size(), 1)) {
        CAPTURE(i);
        REQUIRE(holds(context, parcels[i], bytes_for(i, sizes[i])));
        llp_parcel_drop(&parcels[i]);
    }
    CHECK(scratch_bytes(context) == 0);
    CHECK(unused - llp_memory_unused(context.env()) < 1024);
    CHECK(llp_memory_peak(context.env()) <= llp_memory_budget(context.env()));
}

TEST_CASE("a spool makes way for working memory, unless it is pinned") {
    const Context context({{"memory-limit", "32M"}});
    const Spool spool = new_spool(context);
    const std::string bytes = bytes_for(1, 10 * LLP_MIB);
    const llp_parcel parcel = put(context, spool, bytes);
    llp_spool_pin(spool.get());
    CHECK_FALSE(can_allocate(context, 28));
    CHECK(llp_parcel_in_memory(&parcel));
    llp_spool_unpin(spool.get());
    llp_env_enter(context.env());
    CHECK(can_allocate(context, 28));
    CHECK_FALSE(llp_parcel_in_memory(&parcel));
    CHECK(holds(context, parcel, bytes));
}

TEST_CASE("the scratch file grows only to the most that it holds at once") {
    const Context context({{"memory-limit", "2M"}});
    const Spool spool = new_spool(context);
    const std::string bytes = bytes_for(2, LLP_MIB + 1);
    const llp_parcel kept = put(context, spool, bytes);
    for (uint32_t turn = 0; turn < 8; turn++) {
        llp_parcel passing = put(context, spool, bytes_for(turn, LLP_MIB + 1));
        llp_parcel_drop(&passing);
    }
    CHECK(context.env()->ledger->scratch.end == 4 * LLP_MIB);
    CHECK(holds(context, kept, bytes));
}

TEST_CASE("parcels lie on both sides of byte 2^32 of the scratch file") {
    const Context context({{"memory-limit", "2M"}});
    const Spool spool = new_spool(context);
    const uint64_t size = 3 * LLP_MIB / 2;
    std::vector<llp_parcel> parcels = {put(context, spool, bytes_for(0, size))};
    // This leaves a hole, which takes no disk space.
    context.env()->ledger->scratch.end = (uint64_t{1} << 32) - LLP_MIB;
    for (const uint32_t i : {1, 2})
        parcels.push_back(put(context, spool, bytes_for(i, size)));
    CHECK(context.env()->ledger->scratch.end > uint64_t{1} << 32);
    for (const uint32_t i : {0, 1, 2})
        CHECK(holds(context, parcels[i], bytes_for(i, size)));
}

TEST_CASE("a parked array stays where it is, until its memory is wanted") {
    const Context context({{"memory-limit", "16M"}, {"threads", "5"}});
    const uint64_t count = GENERATE(uint64_t{0}, 5 * WORDS_PER_MIB + 3);
    Nodes expected(count);
    std::iota(expected.begin(), expected.end(), 7);
    llp_parkable array;
    context.check(llp_parkable_new(context.env(), count, &array));
    const uint32_t *address = array.values;
    std::copy(expected.begin(), expected.end(), array.values);
    context.check(llp_park(context.env(), &array));
    context.check(llp_park(context.env(), &array));
    CHECK((llp_parkable_exists(&array) && !array.values));
    context.check(llp_unpark(context.env(), &array));
    CHECK(array.values == address);

    context.check(llp_park(context.env(), &array));
    CHECK(can_allocate(context, 14));
    CHECK(scratch_bytes(context) == 4 * count);
    context.check(llp_unpark(context.env(), &array));
    context.check(llp_unpark(context.env(), &array));
    CHECK(std::equal(expected.begin(), expected.end(), array.values));
    CHECK(scratch_bytes(context) == 0);
    llp_parkable_free(&array);
    CHECK_FALSE(llp_parkable_exists(&array));
    CHECK(llp_memory_live_blocks(context.env()) == 0);
}

TEST_CASE("the dealer hands out each bucket once, with its records by turn") {
    for (const char *threads : {"1", "5"})
        for (const char *limit : {"1G", "6M"})
            for (Dealing dealing :
                 {Dealing{0, 2, 1}, {5, 0, 1}, {1, 9, 100}, {700, 3, 2}, {301, 40, 500}, {3, 30, 40000}}) {
                CAPTURE(threads, limit, dealing.buckets);
                const Context context({{"threads", threads}, {"memory-limit", limit}});
                context.check(dealing.run(context.env()));
                CHECK((dealing.sound_visits == Nodes(dealing.buckets, 1)));
                CHECK((llp_memory_disk_peak(context.env()) > 0) == (limit[0] == '6' && dealing.piles >= 30));
                CHECK(scratch_bytes(context) == 0);
                CHECK(llp_memory_live_blocks(context.env()) == 0);
            }
}

TEST_CASE("the dealer survives each failed allocation, in memory and on disk") {
    const bool is_tight = GENERATE(false, true);
    const Context context({{"threads", "1"}, {"memory-limit", is_tight ? "2M" : "1G"}});
    CHECK(fail_each_allocation(context, [&] { return Dealing{40, 6, 6000}.run(context.env()); }) > 15);
    CHECK((llp_memory_disk_peak(context.env()) > 0) == is_tight);
    CHECK(scratch_bytes(context) == 0);
}
