// Ranks as threads of this process, so that the sanitizers and the emulated GPUs see them.
#pragma once

#include "tests/support/fixtures.hpp"

#include <memory>
#include <vector>

namespace llp_test {

using OptionList = std::vector<std::pair<std::string, std::string>>;

struct Rank {
    std::unique_ptr<Context> context;
    llp_status status = LLP_OK;
};

// Runs llp_compress_on_ranks on each. When a rank fails, so do the operations of the others. Throws if two ranks make
// operations that do not match. `prepare` is called with each rank's number and context.
std::vector<Rank> compress_on_ranks(uint32_t ranks, const OptionList &options, const std::vector<std::string> &paths,
                                    const std::string &base, bool transpose = false,
                                    const std::function<void(uint32_t, Context &)> &prepare = nullptr);

// The messages of the ranks that failed, one a line.
std::string failures_of(const std::vector<Rank> &ranks);

} // namespace llp_test
