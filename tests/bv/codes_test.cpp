// What --codes auto chooses, and that every choice is written as the plain encoder writes it.
#include "tests/bv/reference_bv.hpp"
#include "tests/support/catch.hpp"

using namespace llp_test;

namespace {

std::string properties_text(const llp_bv_encoded &encoded) {
    char text[LLP_BV_PROPERTIES_SIZE];
    return {text, llp_bv_format_properties(&encoded, text)};
}

// As a reader would find it.
llp_bv_header header_read_back(const Context &context, const llp_bv_encoded &encoded) {
    const std::string text = properties_text(encoded);
    llp_bv_header header;
    context.check(llp_bv_parse_properties(context.env(), text.data(), text.size(), &header));
    return header;
}

uint64_t plain_size(const llp_bv_header &header, const Lists &lists, const Nodes &references) {
    uint64_t bits = 0;
    for (uint32_t node = 0; node < lists.size(); node++)
        bits += plain_record(header, lists, node, references[node]).bits.size();
    return bits;
}

// Every list comes again 30 nodes later.
Lists far_copies() {
    Lists lists = random_graph(600, 1800, 3);
    for (size_t node = 30; node < lists.size(); node++)
        lists[node] = lists[node - 30];
    return lists;
}

std::vector<Lists> unlike_graphs() {
    return {random_graph(1000, 3000, 1),
            drifting_lists(400, 12, 5),
            clustered_graph(600, 9, 2),
            path(300),
            clique(70),
            far_copies(),
            Lists(4)};
}

} // namespace

TEST_CASE("chosen codes are written as the properties name them") {
    for (const char *reader : {"both", "java", "webgraph-rs"})
        for (const Lists &lists : unlike_graphs()) {
            const Context context{
                {"codes", "auto"}, {"codes-for", reader}, {"references", "greedy"}, {"window", "32"}, {"threads", "3"}};
            const Encoded encoded(context, Packed(context, lists));
            const llp_bv_header header = header_read_back(context, encoded);
            CAPTURE(reader, lists.size(), properties_text(encoded));
            const Streams plain(header, lists, greedy_references(header, lists, 3));
            REQUIRE((encoded.graph_file() == plain.graph()));
        }
}

TEST_CASE("no single field has a shorter code that the reader opens") {
    const llp_code others[] = {{LLP_CODE_GAMMA, 0}, {LLP_CODE_DELTA, 0}, {LLP_CODE_ZETA, 2},
                               {LLP_CODE_ZETA, 4},  {LLP_CODE_PI, 1},    {LLP_CODE_PI, 2}};
    for (const char *reader : {"java", "webgraph-rs"})
        for (const Lists &lists : unlike_graphs()) {
            const Context context{
                {"codes", "auto"}, {"codes-for", reader}, {"max-ref-count", "unbounded"}, {"references", "greedy"}};
            const Encoded encoded(context, Packed(context, lists));
            const llp_bv_header header = header_read_back(context, encoded);
            const Nodes references = greedy_references(header, lists, LLP_BV_UNBOUNDED_CHAINS);
            REQUIRE(plain_size(header, lists, references) == encoded.tally.bits);
            for (const llp_bv_field field : {LLP_BV_OUTDEGREES, LLP_BV_REFERENCES, LLP_BV_INTERVALS, LLP_BV_RESIDUALS})
                for (const llp_code code : others) {
                    llp_bv_header changed = header;
                    changed.codes[field] = code;
                    CAPTURE(reader, lists.size(), field, code.kind, code.parameter);
                    if (llp_bv_peer_opens(encoded.options.codes_for, field, code))
                        REQUIRE(plain_size(changed, lists, references) >= encoded.tally.bits);
                }
        }
}

TEST_CASE("a file keeps to what its reader opens, and is never larger than with the default codes") {
    uint32_t with_pi = 0;
    for (const Lists &lists : unlike_graphs()) {
        Context context;
        const Packed graph(context, lists);
        const Encoded usual(context, graph);
        CHECK(properties_text(usual).find("compressionflags=\n") != std::string::npos);
        context.set("codes", "auto");
        for (const std::string reader : {"both", "java", "webgraph-rs"}) {
            context.set("codes-for", reader);
            const Encoded encoded(context, graph);
            const std::string text = properties_text(encoded);
            const auto has = [&](const char *part) { return text.find(part) != std::string::npos; };
            CAPTURE(reader, text);
            CHECK(encoded.tally.bits <= usual.tally.bits);
            const bool rust_alone = has("_PI") || has("INTERVALS_") || has("S_ZETA2") || has("BLOCKS_UNARY");
            CHECK((reader == "webgraph-rs" || (!rust_alone && has("version=0"))));
            CHECK((!rust_alone || has("version=1")));
            CHECK((reader == "java" || !has("BLOCK_COUNT_")));
            CHECK((reader != "both" || !has("BLOCKS_")));
            with_pi += has("_PI");
        }
    }
    CHECK(with_pi > 0);
}

TEST_CASE("references that are too far for unary are found in gamma") {
    const Context context{{"codes", "auto"}, {"window", "32"}, {"max-ref-count", "unbounded"}};
    const Encoded encoded(context, Packed(context, far_copies()));
    CHECK(llp_bv_code_of(&encoded.options, LLP_BV_REFERENCES).kind != LLP_CODE_UNARY);
    CHECK(encoded.tally.copied_arcs > encoded.arcs * 8 / 10);
}
