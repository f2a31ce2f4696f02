// Both packers against the layout of kernels/packed.h, written out byte by byte.
#include "tests/support/catch.hpp"
#include "tests/support/graphs.hpp"

#include <algorithm>
#include <numeric>
#include <random>

using namespace llp_test;

namespace {

using Bytes = std::vector<uint8_t>;

const llp_packer *const packers[] = {&llp_plain_packer, llp_fastest_packer()};

void append(Bytes &bytes, uint64_t value, uint32_t width) {
    for (uint32_t i = 0; i < width; i++)
        bytes.push_back(value >> 8 * i);
}

Bytes plain_piece(uint32_t node, const uint32_t *neighbours, uint32_t count) {
    Bytes bytes((count + 3) / 4);
    for (uint32_t i = 0; i < count; i++) {
        const int64_t distance = static_cast<int32_t>(neighbours[0] - node);
        const uint32_t value = i ? neighbours[i] - neighbours[i - 1] : distance < 0 ? -2 * distance - 1 : 2 * distance;
        const uint32_t width = 1 + (value > 0xFF) + (value > 0xFFFF) + (value > 0xFFFFFF);
        bytes[i / 4] |= (width - 1) << i % 4 * 2;
        append(bytes, value, width);
    }
    return bytes;
}

Bytes plain_bytes(const llp_plain_list &list) {
    Bytes bytes, pieces;
    uint64_t header = uint64_t{list.degree} * 4 + (list.directions ? 2 : 0) + list.has_loop;
    for (; header > 127; header /= 128)
        bytes.push_back(128 + header % 128);
    bytes.push_back(header);
    for (uint32_t i = 0; list.directions && i < list.degree; i++) {
        append(bytes, 0, i % 4 == 0);
        bytes.back() |= list.directions[i] << i % 4 * 2;
    }
    for (uint32_t first = 0; first < list.degree; first += 128) {
        append(bytes, pieces.size(), first ? 5 : 0);
        const Bytes piece = plain_piece(list.node, list.neighbours + first, std::min(list.degree - first, 128U));
        pieces.insert(pieces.end(), piece.begin(), piece.end());
    }
    bytes.insert(bytes.end(), pieces.begin(), pieces.end());
    return bytes;
}

// Every length up to past the second piece, and those at which the header grows.
Nodes lengths() {
    Nodes all(2 * LLP_PIECE + 6);
    std::iota(all.begin(), all.end(), 0);
    all.insert(all.end(), {383, 384, 385, 4095, 4096, 4097});
    return all;
}

// Steps of `width` bytes, or of any width for 0, and often at a width's very edge. Slack follows them.
Nodes stepping(uint32_t start, uint32_t count, uint32_t width, std::mt19937 &random) {
    Nodes values(count + LLP_PACKING_SLACK);
    for (uint32_t &value : values) {
        const uint32_t most = UINT32_MAX >> (32 - 8 * (width ? width : 1 + random() % 4));
        const uint32_t steps[] = {most, most / 256 + 1, static_cast<uint32_t>(random()) & most};
        value = start += steps[random() % 3];
    }
    return values;
}

bool start_alike(const Nodes &left, const Nodes &right, uint32_t count) {
    return std::equal(left.begin(), left.begin() + count, right.begin());
}

// Each array has exactly the room that is promised, so that a sanitizer sees any step past it.
void require_round_trip(const llp_plain_list &list, const Nodes &neighbours) {
    Bytes expected = plain_bytes(list);
    const size_t size = expected.size();
    expected.resize(size + LLP_PACKED_PADDING, 0xEE);
    expected.shrink_to_fit();
    const llp_packed_list opened = llp_open_list(expected.data());
    REQUIRE((opened.degree == list.degree && opened.has_loop == list.has_loop));
    for (const llp_packer *packer : packers) {
        Bytes packed(llp_packing_bound(list.degree), 0xEE);
        REQUIRE(packer->pack_list(&list, packed.data()) == packed.data() + size);
        REQUIRE(std::equal(packed.data(), packed.data() + size, expected.data()));
        Nodes unpacked(neighbours.size());
        REQUIRE(packer->unpack_list(&opened, list.node, unpacked.data()) == expected.data() + size);
        REQUIRE(start_alike(unpacked, neighbours, list.degree));
    }
    Nodes decoded(list.degree);
    for (uint32_t first = 0; first < list.degree; first += LLP_PIECE)
        llp_decode_piece(llp_list_piece(&opened, first / LLP_PIECE), list.node,
                         std::min(list.degree - first, LLP_PIECE), decoded.data() + first);
    REQUIRE(start_alike(decoded, neighbours, list.degree));
    Bytes directions(neighbours.size());
    llp_unpack_directions(&opened, directions.data());
    directions.resize(list.degree);
    REQUIRE((directions == (list.directions ? Bytes(list.directions, list.directions + list.degree)
                                            : Bytes(list.degree, LLP_MUTUAL))));
}

} // namespace

TEST_CASE("lists of every length and width pack as the layout says, and unpack") {
    std::mt19937 random(1);
    for (const uint32_t degree : lengths())
        for (uint32_t width = 0; width <= 4; width++) {
            CAPTURE(degree, width);
            const uint32_t nodes[] = {0, 1000, 1U << 31, UINT32_MAX - 1};
            const uint32_t node = nodes[random() % 4];
            const Nodes neighbours = stepping(node - random() % 300, degree, width, random);
            Bytes directions(neighbours.size());
            std::generate(directions.begin(), directions.end(), [&] { return 1 + random() % 3; });
            const bool directed = degree && random() % 2, has_loop = random() % 2;
            require_round_trip({node, degree, neighbours.data(), directed ? directions.data() : nullptr, has_loop},
                               neighbours);
        }
}

TEST_CASE("columns of every length and width pack alike, and unpack") {
    std::mt19937 random(2);
    for (const uint32_t count : lengths())
        for (uint32_t width = 0; width <= 4; width++) {
            CAPTURE(count, width);
            Nodes values = stepping(0, count, width, random);
            if (random() % 2)
                std::reverse(values.begin(), values.end());
            std::vector<Bytes> results;
            for (const llp_packer *packer : packers) {
                Bytes packed(llp_packing_bound(count));
                const uint8_t *end = packer->pack_column(values.data(), count, packed.data());
                Nodes unpacked(values.size());
                REQUIRE(packer->unpack_column(packed.data(), count, unpacked.data()) == end);
                REQUIRE(start_alike(unpacked, values, count));
                packed.resize(end - packed.data());
                results.push_back(packed);
            }
            REQUIRE((results[0] == results[1]));
        }
}
