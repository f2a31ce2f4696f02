// Instructions in which each lane computes from its own registers. Each is written as a function of one lane's values.
#include "tests/ptx/interpreter/opcodes.hpp"
#include "tests/ptx/interpreter/warp.hpp"

#include <algorithm>
#include <functional>

namespace ptx {
namespace {

template <auto Function, typename Result, typename... Sources, size_t... Place>
void apply(Warp &warp, const Instruction &instruction, Result (*)(Sources...), std::index_sequence<Place...>) {
    const auto operands = instruction.operands;
    Result results[LANES];
    for (uint32_t lane = 0; lane < LANES; lane++)
        results[lane] = Function(warp.get<Sources>(operands[1 + Place], lane)...);
    warp.put(operands[0], results);
}

template <typename Result, typename... Sources> auto places_of(Result (*)(Sources...)) {
    return std::index_sequence_for<Sources...>();
}

// It also computes the lanes that are not active, so no function may trap on any value.
template <auto Function> void in_each_lane(Warp &warp, const Instruction &instruction) {
    apply<Function>(warp, instruction, Function, places_of(Function));
}

template <auto Function> constexpr Meaning computes = {in_each_lane<Function>};

using Predicate = uint32_t;
template <typename T> constexpr uint32_t BITS = 8 * sizeof(T);
template <typename T> using Wrapping = std::conditional_t<sizeof(T) == 8, uint64_t, uint32_t>;
template <typename T> using Widest = std::conditional_t<std::is_signed_v<T>, int64_t, uint64_t>;

// clang-format off
template <typename T, typename Operation> T wrapping(T a, T b) { return Operation()(Wrapping<T>{a}, Wrapping<T>{b}); }
template <typename T, typename Relation> Predicate compare(T a, T b) { return Relation()(a, b); }
template <typename To, typename From> To convert(From a) { return static_cast<To>(a); }
template <typename T> T complement(T a) { return ~a; }
template <typename T> T negate(T a) { return -a; }
template <typename T> T least(T a, T b) { return std::min(a, b); }
template <typename T> T greatest(T a, T b) { return std::max(a, b); }
template <typename T> T quotient(T a, T b) { return b == 0 ? ~T{0} : a / b; }
template <typename T> T modulo(T a, T b) { return b == 0 ? a : a % b; }
template <typename T> T multiply_add(T a, T b, T c) { return Wrapping<T>{a} * b + c; }
template <typename T> Widest<T> wide_product(T a, T b) { return Widest<T>{a} * b; }
template <typename T> uint64_t wide_multiply_add(T a, T b, uint64_t c) { return wide_product(a, b) + c; }
template <typename T> T high_product(T a, T b) { return wide_product(a, b) >> BITS<T>; }
template <typename T> T choose(T a, T b, Predicate first) { return first & 1 ? a : b; }
template <typename T> T shift_left(T a, uint32_t bits) { return bits < BITS<T> ? Wrapping<T>{a} << bits : 0; }
template <typename T> T shift_right(T a, uint32_t bits) { return bits < BITS<T> ? a >> bits : a < 0 ? -1 : 0; }
template <typename T> uint32_t ones(T a) { return __builtin_popcountll(a); }
template <typename T, typename Half> T join(Half low, Half high) { return low | T{high} << BITS<Half>; }
uint32_t leading_zeros(uint32_t a) { return a == 0 ? 32 : __builtin_clz(a); }
uint32_t highest_one(uint32_t a) { return 31 - leading_zeros(a); }
uint32_t shift_to_highest_one(uint32_t a) { return a == 0 ? UINT32_MAX : leading_zeros(a); }
// clang-format on

template <typename T> T field_mask(uint32_t length) {
    return shift_left<T>(1, length & 0xFF) - 1;
}

template <typename T> T extract_field(T a, uint32_t start, uint32_t length) {
    return shift_right(a, start & 0xFF) & field_mask<T>(length);
}

template <typename T> T insert_field(T field, T into, uint32_t start, uint32_t length) {
    const T mask = shift_left(field_mask<T>(length), start & 0xFF);
    return (into & ~mask) | (shift_left(field, start & 0xFF) & mask);
}

uint32_t reverse_bits(uint32_t a) {
    uint32_t reversed = 0;
    for (uint32_t bit = 0; bit < 32; bit++)
        reversed |= (a >> bit & 1) << (31 - bit);
    return reversed;
}

template <bool Clamps> uint32_t funnel_right(uint32_t low, uint32_t high, uint32_t bits) {
    bits = Clamps ? std::min(bits, 32U) : bits % 32;
    return shift_right(low, bits) | shift_left(high, 32 - bits);
}

template <bool Clamps> uint32_t funnel_left(uint32_t low, uint32_t high, uint32_t bits) {
    return funnel_right<true>(low, high, 32 - (Clamps ? std::min(bits, 32U) : bits % 32));
}

// Each nibble of the selector picks one of eight bytes, and its top bit spreads that byte's sign.
uint32_t permute_bytes(uint32_t low, uint32_t high, uint32_t selector) {
    uint32_t result = 0;
    for (uint32_t place = 0; place < 4; place++, selector >>= 4) {
        const uint32_t byte = (selector & 4 ? high : low) >> 8 * (selector & 3) & 0xFF;
        result |= (selector & 8 ? (byte >> 7) * 0xFF : byte) << 8 * place;
    }
    return result;
}

template <typename T, typename Half> void split(Warp &warp, const Instruction &instruction) {
    Half halves[2][LANES];
    for (uint32_t lane = 0; lane < LANES; lane++) {
        const T whole = warp.get<T>(instruction.operands[2], lane);
        halves[0][lane] = whole;
        halves[1][lane] = whole >> BITS<Half>;
    }
    warp.put(instruction.operands[0], halves[0]);
    warp.put(instruction.operands[1], halves[1]);
}

template <typename T> std::string type_name() {
    return (std::is_signed_v<T> ? ".s" : ".u") + std::to_string(BITS<T>);
}

template <typename T> void add_bitwise(Opcodes &opcodes, const std::string &type) {
    opcodes["mov" + type] = computes<convert<T, T>>;
    opcodes["not" + type] = computes<complement<T>>;
    opcodes["and" + type] = computes<wrapping<T, std::bit_and<>>>;
    opcodes["or" + type] = computes<wrapping<T, std::bit_or<>>>;
    opcodes["xor" + type] = computes<wrapping<T, std::bit_xor<>>>;
}

// These give the same bits whether the type is signed or not.
template <typename T> void add_signless(Opcodes &opcodes) {
    for (const std::string letter : {".b", ".u", ".s"}) {
        const std::string type = letter + std::to_string(BITS<T>);
        add_bitwise<T>(opcodes, type);
        opcodes["add" + type] = computes<wrapping<T, std::plus<>>>;
        opcodes["sub" + type] = computes<wrapping<T, std::minus<>>>;
        opcodes["neg" + type] = computes<negate<T>>;
        opcodes["mul.lo" + type] = computes<wrapping<T, std::multiplies<>>>;
        opcodes["mad.lo" + type] = computes<multiply_add<T>>;
        opcodes["shl" + type] = computes<shift_left<T>>;
        opcodes["selp" + type] = computes<choose<T>>;
        opcodes["setp.eq" + type] = computes<compare<T, std::equal_to<>>>;
        opcodes["setp.ne" + type] = computes<compare<T, std::not_equal_to<>>>;
    }
}

template <typename T, typename... From> void add_conversions(Opcodes &opcodes) {
    ((opcodes["cvt" + type_name<T>() + type_name<From>()] = computes<convert<T, From>>), ...);
}

template <typename T> void add_ordered(Opcodes &opcodes) {
    const std::string type = type_name<T>();
    opcodes["min" + type] = computes<least<T>>;
    opcodes["max" + type] = computes<greatest<T>>;
    opcodes["shr" + type] = computes<shift_right<T>>;
    opcodes["setp.lt" + type] = computes<compare<T, std::less<>>>;
    opcodes["setp.le" + type] = computes<compare<T, std::less_equal<>>>;
    opcodes["setp.gt" + type] = computes<compare<T, std::greater<>>>;
    opcodes["setp.ge" + type] = computes<compare<T, std::greater_equal<>>>;
    if constexpr (BITS<T> < 64) {
        opcodes["mul.wide" + type] = computes<wide_product<T>>;
        opcodes["mul.hi" + type] = computes<high_product<T>>;
    }
    if constexpr (BITS<T> == 32)
        opcodes["mad.wide" + type] = computes<wide_multiply_add<T>>;
    add_conversions<T, uint8_t, uint16_t, uint32_t, uint64_t, int32_t>(opcodes);
}

template <typename T, typename Half> void add_word_sized(Opcodes &opcodes) {
    const std::string bits = ".b" + std::to_string(BITS<T>);
    opcodes["div" + type_name<T>()] = computes<quotient<T>>;
    opcodes["rem" + type_name<T>()] = computes<modulo<T>>;
    opcodes["bfe" + type_name<T>()] = computes<extract_field<T>>;
    opcodes["bfi" + bits] = computes<insert_field<T>>;
    opcodes["popc" + bits] = computes<ones<T>>;
    opcodes["mov" + bits + ".join2"] = computes<join<T, Half>>;
    opcodes["mov" + bits + ".split2"] = {split<T, Half>};
}

} // namespace

void add_arithmetic(Opcodes &opcodes) {
    add_bitwise<Predicate>(opcodes, ".pred"); // only a predicate's lowest bit counts
    add_signless<uint16_t>(opcodes);
    add_signless<uint32_t>(opcodes);
    add_signless<uint64_t>(opcodes);
    add_ordered<uint16_t>(opcodes);
    add_ordered<uint32_t>(opcodes);
    add_ordered<uint64_t>(opcodes);
    add_ordered<int16_t>(opcodes);
    add_ordered<int32_t>(opcodes);
    add_ordered<int64_t>(opcodes);
    add_word_sized<uint32_t, uint16_t>(opcodes);
    add_word_sized<uint64_t, uint32_t>(opcodes);
    opcodes["clz.b32"] = computes<leading_zeros>;
    opcodes["bfind.u32"] = computes<highest_one>;
    opcodes["bfind.shiftamt.u32"] = computes<shift_to_highest_one>;
    opcodes["brev.b32"] = computes<reverse_bits>;
    opcodes["prmt.b32"] = computes<permute_bytes>;
    opcodes["shf.r.wrap.b32"] = computes<funnel_right<false>>;
    opcodes["shf.l.wrap.b32"] = computes<funnel_left<false>>;
    opcodes["shf.r.clamp.b32"] = computes<funnel_right<true>>;
    opcodes["shf.l.clamp.b32"] = computes<funnel_left<true>>;
    opcodes["cvta.to.global.u64"] = computes<convert<uint64_t, uint64_t>>;
    opcodes["cvta.global.u64"] = computes<convert<uint64_t, uint64_t>>;
}

} // namespace ptx
