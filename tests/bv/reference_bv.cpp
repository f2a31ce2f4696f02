#include "tests/bv/reference_bv.hpp"

#include <algorithm>
#include <functional>
#include <random>

namespace llp_test {

namespace {

uint32_t magnitude_of(uint64_t value) {
    uint32_t magnitude = 0;
    while (value >>= 1)
        magnitude++;
    return magnitude;
}

uint64_t distance(uint32_t from, uint32_t to) {
    return to >= from ? 2 * uint64_t{to - from} : 2 * uint64_t{from - to} - 1;
}

bool holds(const Nodes &list, uint32_t node) {
    return std::binary_search(list.begin(), list.end(), node);
}

void put_blocks(Bits &out, const llp_bv_header &header, const Nodes &list, const Nodes &copied) {
    Nodes blocks{0};
    for (uint32_t successor : copied) {
        if (holds(list, successor) != (blocks.size() % 2 == 1))
            blocks.push_back(0);
        blocks.back()++;
    }
    blocks.pop_back();
    out.put(blocks.size(), header.codes[LLP_BV_BLOCK_COUNT]);
    for (size_t i = 0; i < blocks.size(); i++)
        out.put(blocks[i] - (i > 0), header.codes[LLP_BV_BLOCKS]);
}

Bits plain_extras(const llp_bv_header &header, uint32_t node, const Lists &runs, const std::vector<bool> &is_interval) {
    Lists intervals;
    Nodes residuals;
    for (size_t i = 0; i < runs.size(); i++)
        if (is_interval[i])
            intervals.push_back(runs[i]);
        else
            residuals.insert(residuals.end(), runs[i].begin(), runs[i].end());
    Bits out;
    out.little_endian = header.little_endian;
    const llp_code code = header.codes[LLP_BV_INTERVALS];
    if (!runs.empty() && header.min_interval)
        out.put(intervals.size(), code);
    for (size_t i = 0; i < intervals.size(); i++) {
        out.put(i ? intervals[i][0] - intervals[i - 1].back() - 2 : distance(node, intervals[i][0]), code);
        out.put(intervals[i].size() - header.min_interval, code);
    }
    for (size_t i = 0; i < residuals.size(); i++)
        out.put(i ? residuals[i] - residuals[i - 1] - 1 : distance(node, residuals[i]), header.codes[LLP_BV_RESIDUALS]);
    return out;
}

void put_extras(Bits &out, const llp_bv_header &header, uint32_t node, const Nodes &extras, Intervals which) {
    Lists runs;
    for (uint32_t successor : extras) {
        if (runs.empty() || runs.back().back() + 1 != successor)
            runs.emplace_back();
        runs.back().push_back(successor);
    }
    std::vector<bool> is_interval;
    for (const Nodes &run : runs)
        is_interval.push_back(header.min_interval && run.size() >= std::max(header.min_interval, 2U));
    Bits best = plain_extras(header, node, runs, is_interval);
    for (size_t i = 0; which == Intervals::thinned && i < runs.size(); i++) {
        if (!is_interval[i])
            continue;
        is_interval[i] = false;
        const Bits without = plain_extras(header, node, runs, is_interval);
        is_interval[i] = without.bits.size() >= best.bits.size();
        if (!is_interval[i])
            best = without;
    }
    out.bits.insert(out.bits.end(), best.bits.begin(), best.bits.end());
}

// Each node's record length for each reference; the largest number where Java would not try it.
std::vector<std::vector<uint64_t>> prices_of(const llp_bv_header &header, const Lists &lists) {
    std::vector<std::vector<uint64_t>> prices(lists.size());
    for (uint32_t node = 0; node < lists.size(); node++)
        for (uint32_t reference = 0; reference <= std::min(header.window, node); reference++)
            prices[node].push_back(reference && (lists[node].empty() || lists[node - reference].empty())
                                       ? UINT32_MAX
                                       : plain_record(header, lists, node, reference).bits.size());
    return prices;
}

} // namespace

void Bits::field(uint64_t value, uint32_t width) {
    for (uint32_t i = 0; i < width; i++)
        bits.push_back(value >> (little_endian ? i : width - 1 - i) & 1);
}

void Bits::unary(uint64_t value) {
    bits.insert(bits.end(), value, false);
    bits.push_back(true);
}

void Bits::minimal_binary(uint64_t value, uint64_t range) {
    const uint32_t width = magnitude_of(range);
    const uint64_t short_codes = (uint64_t{2} << width) - range;
    field(value < short_codes ? value : (value + short_codes) / 2, width);
    if (value >= short_codes)
        field(value + short_codes, 1);
}

void Bits::put(uint64_t value, llp_code code) {
    const uint32_t magnitude = magnitude_of(value + 1), k = code.parameter;
    switch (code.kind) {
    case LLP_CODE_UNARY:
        return unary(value);
    case LLP_CODE_GAMMA:
        unary(magnitude);
        return field(value + 1, magnitude);
    case LLP_CODE_DELTA:
        put(magnitude, {LLP_CODE_GAMMA, 0});
        return field(value + 1, magnitude);
    case LLP_CODE_ZETA: {
        const uint64_t least = uint64_t{1} << (magnitude / k * k);
        unary(magnitude / k);
        return minimal_binary(value + 1 - least, (least << k) - least);
    }
    case LLP_CODE_PI:
        unary(magnitude >> k);
        field(magnitude, k);
        return field(value + 1, magnitude);
    case LLP_CODE_GOLOMB:
        unary(value / k);
        return minimal_binary(value % k, k);
    case LLP_CODE_OMEGA: {
        std::vector<uint64_t> numbers;
        for (uint64_t number = value + 1; number > 1; number = magnitude_of(number))
            numbers.insert(numbers.begin(), number);
        for (uint64_t number : numbers) {
            field(1, 1);
            field(number, magnitude_of(number));
        }
        return field(0, 1);
    }
    case LLP_CODE_NIBBLE:
        for (uint32_t group = magnitude_of(value) / 3 + 1; group-- > 0;) {
            field(group == 0, 1);
            field(value >> (3 * group), 3);
        }
    }
}

std::string Bits::bytes() const {
    std::string bytes((bits.size() + 7) / 8, '\0');
    for (size_t i = 0; i < bits.size(); i++)
        bytes[i / 8] = static_cast<char>(bytes[i / 8] | bits[i] << (little_endian ? i % 8 : 7 - i % 8));
    return bytes;
}

std::string properties_of(const Lists &lists, const std::string &keys) {
    uint64_t arcs = 0;
    for (const Nodes &list : lists)
        arcs += list.size();
    return "nodes=" + std::to_string(lists.size()) + "\narcs=" + std::to_string(arcs) + "\n" + keys + "\n";
}

llp_bv_header header_of(const Lists &lists, const std::string &keys) {
    const Context context;
    const std::string text = properties_of(lists, keys);
    llp_bv_header header;
    context.check(llp_bv_parse_properties(context.env(), text.data(), text.size(), &header));
    return header;
}

Bits plain_record(const llp_bv_header &header, const Lists &lists, uint32_t node, uint32_t reference, Intervals which) {
    Bits out;
    out.little_endian = header.little_endian;
    const Nodes &list = lists[node];
    out.put(list.size(), header.codes[LLP_BV_OUTDEGREES]);
    if (!list.empty() && header.window)
        out.put(reference, header.codes[LLP_BV_REFERENCES]);
    if (reference)
        put_blocks(out, header, list, lists[node - reference]);
    Nodes extras;
    for (uint32_t successor : list)
        if (!reference || !holds(lists[node - reference], successor))
            extras.push_back(successor);
    put_extras(out, header, node, extras, which);
    return out;
}

Nodes greedy_references(const llp_bv_header &header, const Lists &lists, uint32_t max_ref_count) {
    const auto prices = prices_of(header, lists);
    Nodes references(lists.size()), depths(lists.size());
    for (uint32_t node = 0; node < lists.size(); node++)
        for (uint32_t reference = 1; reference < prices[node].size(); reference++)
            if (depths[node - reference] < max_ref_count && prices[node][reference] < prices[node][references[node]]) {
                references[node] = reference;
                depths[node] = depths[node - reference] + 1;
            }
    return references;
}

uint64_t exhaustive_size(const llp_bv_header &header, const Lists &lists, uint32_t max_ref_count) {
    const auto prices = prices_of(header, lists);
    Nodes depths(lists.size());
    const std::function<uint64_t(uint32_t)> least_from = [&](uint32_t node) {
        uint64_t least = node == lists.size() ? 0 : UINT32_MAX;
        // Of the references that give one depth, only the cheapest can be best.
        for (uint32_t depth = 0; node < lists.size() && depth <= max_ref_count; depth++) {
            uint64_t price = depth ? UINT32_MAX : prices[node][0];
            for (uint32_t reference = 1; reference < prices[node].size(); reference++)
                if (depths[node - reference] + 1 == depth)
                    price = std::min(price, prices[node][reference]);
            depths[node] = depth;
            if (price < UINT32_MAX)
                least = std::min(least, price + least_from(node + 1));
        }
        return least;
    };
    return least_from(0);
}

Streams::Streams(const llp_bv_header &header, const std::string &graph, const std::string &offsets)
    : header_(header), graph_(graph + std::string(LLP_BV_PADDING, '\0')),
      offsets_(offsets + std::string(LLP_BV_PADDING, '\0')) {}

Streams::Streams(const llp_bv_header &header, const Lists &lists, const Nodes &references, Intervals which)
    : header_(header) {
    Bits graph, offsets;
    graph.little_endian = header.little_endian;
    offsets.put(0, header.codes[LLP_BV_OFFSETS]);
    for (uint32_t node = 0; node < lists.size(); node++) {
        const Bits record = plain_record(header, lists, node, references[node], which);
        graph.bits.insert(graph.bits.end(), record.bits.begin(), record.bits.end());
        offsets.put(record.bits.size(), header.codes[LLP_BV_OFFSETS]);
    }
    *this = Streams(header, graph.bytes(), offsets.bytes());
}

llp_bv_source Streams::source(llp_bv_path fastest) const {
    llp_bv_source source =
        llp_bv_source_of(&header_, reinterpret_cast<const uint8_t *>(graph_.data()), graph_.size() - LLP_BV_PADDING);
    llp_bv_choose_reader(&source, fastest);
    return source;
}

Encoded::Encoded(const Context &context, const llp_lists &graph) : llp_bv_encoded{} {
    context.check(llp_bv_encode(context.env(), &graph, &context.settings().bv, this));
}

Lists drifting_lists(uint32_t nodes, uint32_t degree, uint64_t seed) {
    std::mt19937_64 random(seed);
    Lists lists(nodes);
    for (uint32_t node = 0; node < nodes; node++) {
        Nodes &list = lists[node];
        if (node >= 3 && random() % 16)
            list = lists[node - 1 - random() % 3];
        if (!list.empty() && random() % 2)
            list.erase(list.begin() + static_cast<long>(random() % list.size()));
        while (list.size() < degree && (list.size() < degree / 2 || random() % 2))
            for (uint64_t start = random() % nodes, run = random() % 8 ? 1 : 6; run-- > 0;)
                list.push_back(static_cast<uint32_t>((start + run) % nodes));
    }
    return tidy(lists);
}

} // namespace llp_test
