// A plain BV encoder, bit by bit and with every code, against which the library's coders are checked.
#pragma once

#include "tests/support/graphs.hpp"

extern "C" {
#include "host/bv/decode.h"
#include "host/bv/encode.h"
#include "host/bv/query.h"
#include "host/core/error.h"
}

namespace llp_test {

struct Bits {
    std::vector<bool> bits;
    bool little_endian = false;

    void put(uint64_t value, llp_code code);
    // Padded to a whole byte.
    std::string bytes() const;

private:
    void field(uint64_t value, uint32_t width);
    void unary(uint64_t value);
    void minimal_binary(uint64_t value, uint64_t range);
};

// `keys` are lines of .properties, without the counts.
std::string properties_of(const Lists &lists, const std::string &keys);
llp_bv_header header_of(const Lists &lists, const std::string &keys);

// Java writes every interval. Thinning tries each in turn as residuals, and keeps it so if the record gets shorter.
enum class Intervals { all, thinned };

Bits plain_record(const llp_bv_header &header, const Lists &lists, uint32_t node, uint32_t reference,
                  Intervals which = Intervals::all);
// Java's choice.
Nodes greedy_references(const llp_bv_header &header, const Lists &lists, uint32_t max_ref_count);
// The least possible size in bits with all intervals, by trying every choice of references.
uint64_t exhaustive_size(const llp_bv_header &header, const Lists &lists, uint32_t max_ref_count);

// Streams in memory, as the decoder wants them.
class Streams {
public:
    Streams(const llp_bv_header &header, const std::string &graph, const std::string &offsets);
    Streams(const llp_bv_header &header, const Lists &lists, const Nodes &references, Intervals which = Intervals::all);

    std::string graph() const { return graph_.substr(0, graph_.size() - LLP_BV_PADDING); }
    std::string offsets() const { return offsets_.substr(0, offsets_size()); }
    llp_bv_source source(llp_bv_path fastest = LLP_BV_USUAL_CODES_WIDE) const;
    const uint8_t *offsets_bytes() const { return reinterpret_cast<const uint8_t *>(offsets_.data()); }
    uint64_t offsets_size() const { return offsets_.size() - LLP_BV_PADDING; }

private:
    llp_bv_header header_;
    std::string graph_, offsets_;
};

// Owns an encoder's result.
struct Encoded : llp_bv_encoded {
    Encoded(const Context &context, const llp_lists &graph);
    ~Encoded() { llp_bv_encoded_free(this); }
    Encoded(const Encoded &) = delete;
    Encoded &operator=(const Encoded &) = delete;

    std::string graph_file() const { return {graph, graph + graph_bytes}; }
    std::string offsets_file() const { return {offsets, offsets + offsets_bytes}; }
};

// Lists that differ little from those just before them, so that the chain limit matters.
Lists drifting_lists(uint32_t nodes, uint32_t degree, uint64_t seed);

} // namespace llp_test
