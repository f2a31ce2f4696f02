// A range of a graph's own order, as refinement sees it.
#pragma once

#include "tests/support/graphs.hpp"

#include <algorithm>

extern "C" {
#include "host/order/refine/excerpt.h"
}

namespace llp_test {

constexpr llp_bv_options encoding(uint32_t window, uint32_t max_ref_count, uint32_t min_interval, uint32_t zeta_k,
                                  llp_references references) {
    return {window, max_ref_count, min_interval, zeta_k, references, false, LLP_CODES_DEFAULT, LLP_BOTH_PEERS, {}};
}

constexpr llp_bv_options usual = encoding(7, 3, 4, 3, LLP_REFERENCES_BEST);

struct Sets : llp_sets {
    Sets(const Context &context, const Lists &lists) : llp_sets{} {
        uint32_t size = 0;
        for (const Nodes &list : lists)
            size += list.size();
        context.check(llp_sets_alloc(context.env(), lists.size(), size, this));
        for (const Nodes &list : lists) {
            std::copy(list.begin(), list.end(), llp_next_set(this));
            llp_end_set(this, list.size());
        }
    }
    ~Sets() { llp_sets_free(this); }
    Sets(const Sets &) = delete;
    Sets &operator=(const Sets &) = delete;
};

inline Lists lists_of(const llp_sets &sets) {
    Lists lists;
    for (uint32_t i = 0; i < sets.count; i++)
        lists.emplace_back(sets.members + sets.starts[i], sets.members + sets.starts[i + 1]);
    return lists;
}

struct Excerpt : llp_range_excerpt {
    Excerpt(const Context &context, const Lists &lists, uint32_t begin, uint32_t end, const llp_bv_options &bv = usual)
        : llp_range_excerpt{} {
        Lists outsiders(end - begin);
        for (uint32_t node = 0; node < lists.size(); node++)
            for (const uint32_t successor : lists[node])
                if ((node < begin || node >= end) && successor >= begin && successor < end)
                    outsiders[successor - begin].push_back(node);
        const Sets own(context, Lists(lists.begin() + begin, lists.begin() + end));
        const Sets others(context, outsiders);
        context.check(llp_excerpt_make(context.env(), begin, &own, &others, &bv, this));
    }
    ~Excerpt() { llp_excerpt_free(this); }
    Excerpt(const Excerpt &) = delete;
    Excerpt &operator=(const Excerpt &) = delete;
};

} // namespace llp_test
