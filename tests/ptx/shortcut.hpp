// Decides a batch in plain C++, about fifty times faster than the interpreter. With it, a large graph can be counted
// from a sample of its batches. It leaves in device memory just what `decide` and `settle_hubs` would.
#pragma once

#include "tests/ptx/interpreter/launch.hpp"

#include "kernels/cuda/state.hpp"

class Shortcut {
public:
    // Both take a launch of `decide`.
    uint64_t scanned_arcs(const ptx::Launch &launch);
    void decide(const ptx::Launch &launch);

private:
    template <typename T> T *on_host(T *address) const;
    template <typename Each> void for_each_visit(const ptx::Launch &launch, Each each);
    void decide(uint32_t node, uint32_t run);

    ptx::GlobalMemory *memory_ = nullptr;
    llp_cuda::State state_ = {};
    std::vector<uint32_t> neighbours_;
    std::vector<uint32_t> counts_; // by label; all zero between nodes
};
