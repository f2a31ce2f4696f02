#include "tests/support/ranks.hpp"

#include <condition_variable>
#include <cstring>
#include <mutex>
#include <stdexcept>
#include <thread>

namespace llp_test {

namespace {

// Each rank lays out what it sends, all meet, each copies what is meant for it, and all meet again.
class Network {
public:
    explicit Network(uint32_t ranks) : offers_(ranks) {}

    int exchange(uint32_t rank, const void *const *out, const uint64_t *out_sizes, void *const *in,
                 const uint64_t *in_sizes) {
        std::unique_lock<std::mutex> guard(lock_);
        offers_[rank] = {out, out_sizes};
        if (!meet(guard))
            return 1;
        for (size_t from = 0; from < offers_.size() && !closed_; from++) {
            mismatched |= offers_[from].sizes[rank] != in_sizes[from];
            if (!mismatched && in_sizes[from] != 0)
                std::memmove(in[from], offers_[from].places[rank], in_sizes[from]);
        }
        return meet(guard) && !mismatched ? 0 : 1;
    }

    void leave() {
        const std::lock_guard<std::mutex> guard(lock_);
        closed_ = true;
        met_.notify_all();
    }

    bool mismatched = false;

private:
    bool meet(std::unique_lock<std::mutex> &guard) {
        const uint64_t meeting = meetings_;
        if (++waiting_ == offers_.size() && !closed_) {
            waiting_ = 0;
            meetings_++;
            met_.notify_all();
        }
        met_.wait(guard, [&] { return meetings_ != meeting || closed_; });
        return meetings_ != meeting;
    }

    struct Offer {
        const void *const *places;
        const uint64_t *sizes;
    };
    std::vector<Offer> offers_;
    std::mutex lock_;
    std::condition_variable met_;
    size_t waiting_ = 0;
    uint64_t meetings_ = 0;
    bool closed_ = false;
};

struct Link {
    Network *network;
    uint32_t rank, ranks;
};

int all_to_all(void *user, const void *const *out, const uint64_t *out_sizes, void *const *in,
               const uint64_t *in_sizes) {
    const auto *link = static_cast<const Link *>(user);
    return link->network->exchange(link->rank, out, out_sizes, in, in_sizes);
}

int all_gather(void *user, const void *mine, uint64_t size, void *all) {
    const uint32_t ranks = static_cast<const Link *>(user)->ranks;
    const std::vector<const void *> out(ranks, mine);
    const std::vector<uint64_t> sizes(ranks, size);
    std::vector<void *> in(ranks);
    for (uint32_t rank = 0; rank < ranks; rank++)
        in[rank] = static_cast<char *>(all) + rank * size;
    return all_to_all(user, out.data(), sizes.data(), in.data(), sizes.data());
}

} // namespace

std::vector<Rank> compress_on_ranks(uint32_t ranks, const OptionList &options, const std::vector<std::string> &paths,
                                    const std::string &base, bool transpose,
                                    const std::function<void(uint32_t, Context &)> &prepare) {
    std::vector<Rank> all(ranks);
    for (uint32_t rank = 0; rank < ranks; rank++) {
        all[rank].context = std::make_unique<Context>(Options{{"threads", rank % 2 ? "2" : "1"}});
        for (const auto &[name, value] : options)
            all[rank].context->set(name, value);
        if (prepare)
            prepare(rank, *all[rank].context);
    }
    std::vector<const char *> names;
    names.reserve(paths.size());
    for (const std::string &path : paths)
        names.push_back(path.c_str());
    Network network(ranks);
    std::vector<std::thread> threads;
    threads.reserve(ranks);
    for (uint32_t rank = 0; rank < ranks; rank++)
        threads.emplace_back([&, rank] {
            Link link = {&network, rank, ranks};
            const llp_collectives table = {sizeof table, &link, rank, ranks, all_gather, all_to_all, ranks};
            all[rank].status =
                llp_compress_on_ranks(*all[rank].context, &table, names.data(), names.size(), transpose, base.c_str());
            network.leave();
        });
    for (std::thread &thread : threads)
        thread.join();
    if (network.mismatched)
        throw std::runtime_error("the ranks made different operations");
    return all;
}

std::string failures_of(const std::vector<Rank> &ranks) {
    std::string text;
    for (size_t rank = 0; rank < ranks.size(); rank++)
        if (ranks[rank].status != LLP_OK)
            text += std::to_string(rank) + ": " + ranks[rank].context->message() + "\n";
    return text;
}

} // namespace llp_test
