#include "tests/bv/reference_bv.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/process.hpp"

#include <filesystem>
#include <map>
#include <sys/mman.h>

extern "C" {
#include "host/bv/record.h"
#include "host/formats/bv_files.h"
}

using namespace llp_test;

namespace {

const llp_bv_path paths[] = {LLP_BV_ANY_CODES, LLP_BV_USUAL_CODES, LLP_BV_USUAL_CODES_WIDE};

llp_status decode(const Context &context, const Streams &streams, llp_bv_path path, bool with_offsets, Lists &lists) {
    llp_clear_error(context.env());
    const llp_bv_source source = streams.source(path);
    Packed graph;
    const llp_status status = llp_bv_decode(context.env(), &source, with_offsets ? streams.offsets_bytes() : nullptr,
                                            streams.offsets_size(), nullptr, nullptr, &graph);
    lists = status == LLP_OK ? lists_of(context, graph) : Lists{};
    return status;
}

void require_decodes(const Context &context, const Streams &streams, const Lists &expected) {
    for (llp_bv_path path : paths)
        for (bool with_offsets : {true, false}) {
            Lists lists;
            context.check(decode(context, streams, path, with_offsets, lists));
            REQUIRE((lists == expected));
        }
}

std::string refusal_of(const std::string &properties) {
    const Context context;
    llp_bv_header header;
    REQUIRE(llp_bv_parse_properties(context.env(), properties.data(), properties.size(), &header) == LLP_ERROR_INPUT);
    return context.message();
}

std::string refusal_of_files(const std::string &base, uint64_t most_bytes = 2000000) {
    const Context context{{"memory-limit", "64M"}};
    Packed graph;
    REQUIRE(llp_bv_read(context.env(), base.c_str(), &graph, nullptr) != LLP_OK);
    REQUIRE(llp_memory_peak(context.env()) < most_bytes);
    return context.message();
}

// More than 2^32 bits, of which only the pages that are written take memory.
struct Zeros {
    static constexpr uint64_t size = (uint64_t{1} << 29) + (1 << 22);
    uint8_t *bytes = static_cast<uint8_t *>(
        mmap(nullptr, size + LLP_BV_PADDING, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    ~Zeros() { munmap(bytes, size + LLP_BV_PADDING); }
    uint64_t *words() const { return reinterpret_cast<uint64_t *>(bytes); }
};

} // namespace

TEST_CASE("every code reads back at every magnitude and alignment") {
    const llp_code codes[] = {{LLP_CODE_GAMMA, 0}, {LLP_CODE_DELTA, 0}, {LLP_CODE_NIBBLE, 0}, {LLP_CODE_PI, 1},
                              {LLP_CODE_PI, 4},    {LLP_CODE_ZETA, 1},  {LLP_CODE_ZETA, 2},   {LLP_CODE_ZETA, 3},
                              {LLP_CODE_ZETA, 5},  {LLP_CODE_ZETA, 7},  {LLP_CODE_OMEGA, 0}};
    std::vector<uint64_t> values;
    for (uint32_t magnitude = 1; magnitude <= 33; magnitude++)
        for (uint64_t repeat = 0; repeat < 24; repeat++)
            values.push_back((uint64_t{1} << magnitude) - 2 + repeat % 3 - (repeat == 23));
    for (const llp_code &code : codes)
        for (bool little_endian : {false, true}) {
            Bits plain;
            plain.little_endian = little_endian;
            std::vector<uint64_t> written(values.size() * 2), read, read_quickly;
            llp_bit_writer writer = llp_bit_writer_at(written.data(), 0);
            const llp_code_table table = llp_code_table_of(code);
            for (uint64_t value : values) {
                plain.put(value, code);
                llp_bv_code_by_table(&writer, &table, value);
            }
            llp_bit_writer_flush(&writer);
            const std::string bytes = plain.bytes() + std::string(LLP_BV_PADDING, '\0');
            const llp_bit_stream stream = {reinterpret_cast<const uint8_t *>(bytes.data()), plain.bits.size(),
                                           little_endian};
            for (uint64_t at = 0; at < stream.bits;)
                read.push_back(llp_read_any(&stream, &at, code));
            REQUIRE((read == values));
            if (little_endian || code.kind == LLP_CODE_NIBBLE || code.kind == LLP_CODE_OMEGA)
                continue;
            REQUIRE(memcmp(written.data(), bytes.data(), bytes.size()) == 0);
            if (code.kind != LLP_CODE_GAMMA && code.kind != LLP_CODE_ZETA)
                continue;
            for (uint64_t at = 0; at < stream.bits;)
                read_quickly.push_back(code.kind == LLP_CODE_GAMMA ? llp_read_gamma(&stream, &at)
                                                                   : llp_read_zeta(&stream, &at, code.parameter));
            REQUIRE((read_quickly == values));
        }
}

TEST_CASE("omega codes have the bits that webgraph-rs gives them") {
    // Written by the Python package dsi_bitstream, which wraps the codes of webgraph-rs.
    const char *const written[] = {"\x4d\x45\xdd\xad\x95\x49\xfa\x12\x08", "\xb2\xa2\xfb\xd4\xa5\x72\x06\x09\x1d"};
    for (bool little_endian : {false, true}) {
        const std::string bytes = written[little_endian] + std::string(LLP_BV_PADDING, '\0');
        const llp_bit_stream stream = {reinterpret_cast<const uint8_t *>(bytes.data()), 80, little_endian};
        uint64_t at = 0;
        for (uint64_t value : {0, 1, 2, 3, 6, 10, 100, 1000000})
            REQUIRE(llp_read_any(&stream, &at, {LLP_CODE_OMEGA, 0}) == value);
    }
}

TEST_CASE("every variant decodes, on every path, with and without offsets") {
    const Context context;
    for (const Lists &lists : {Lists{}, Lists(5), clique(40), drifting_lists(250, 30, 1), random_graph(5000, 4000, 2)})
        for (const char *keys :
             {"", "windowsize=0\nminintervallength=0\nzetak=1", "zetak=7\nminintervallength=2", "zetak=9",
              "version=1\nendianness=little", "compressionflags=RESIDUALS_GOLOMB|BLOCKS_NIBBLE\nzetak=100",
              "compressionflags=OUTDEGREES_DELTA | REFERENCES_GAMMA | BLOCK_COUNT_UNARY | OFFSETS_DELTA",
              "endianness=little\ncompressionflags=RESIDUALS_PI2|INTERVALS_ZETA2|BLOCKS_DELTA",
              "compressionflags=OUTDEGREES_OMEGA|REFERENCES_OMEGA|BLOCKS_OMEGA|INTERVALS_OMEGA|RESIDUALS_OMEGA"}) {
            INFO(lists.size() << " nodes, " << keys);
            const llp_bv_header header = header_of(lists, keys);
            require_decodes(context, Streams(header, lists, greedy_references(header, lists, 5)), lists);
        }
}

TEST_CASE("a roomy reader keeps to its room, also among nodes on both sides of 2^31") {
    const uint32_t unwritten = 0xDEADBEEF;
    for (uint32_t degree : {3, 20, 70, 300}) {
        Lists lists = drifting_lists(600, degree, degree);
        llp_bv_header header = header_of(lists, "");
        const Nodes references = greedy_references(header, lists, 5);
        header.nodes = UINT32_MAX - 1;
        for (Nodes &list : lists)
            for (uint32_t &successor : list)
                successor += (1U << 31) - 300;
        const Streams streams(header, lists, references);
        const llp_bv_source source = streams.source();
        llp_bv_head head = {};
        for (uint32_t node = 0; node < lists.size(); node++) {
            REQUIRE(source.read.head(&source, node, head.position, &head) == LLP_BV_SOUND);
            Nodes copied = lists[node - head.reference], list(head.degree + 2 * LLP_BV_ROOM, unwritten);
            const auto copied_degree = static_cast<uint32_t>(copied.size());
            copied.resize(copied_degree + LLP_BV_ROOM);
            REQUIRE(source.read.roomy_body(&source, &head, copied.data(), copied_degree, list.data()) == LLP_BV_SOUND);
            REQUIRE(Nodes(list.begin(), list.begin() + head.degree) == lists[node]);
            REQUIRE(Nodes(list.end() - LLP_BV_ROOM, list.end()) == Nodes(LLP_BV_ROOM, unwritten));
        }
    }
}

TEST_CASE("chains that cross every range decode on any number of threads") {
    Lists lists = drifting_lists(3000, 200, 3);
    Nodes references(lists.size(), 1);
    references[0] = 0;
    const Streams streams(header_of(lists, ""), lists, references);
    for (const char *threads : {"1", "2", "5", "24"})
        require_decodes(Context{{"threads", threads}}, streams, lists);
}

TEST_CASE("a damaged stream is refused or is a valid graph, and all paths agree") {
    const Context context{{"threads", "1"}};
    const Lists lists = drifting_lists(60, 20, 4);
    const llp_bv_header header = header_of(lists, "");
    const Streams sound(header, lists, greedy_references(header, lists, 3));
    const std::string graph = sound.graph();
    Lists first, other;
    size_t refused = 0;
    for (size_t bit = 0; bit < graph.size() * 8; bit++) {
        std::string damaged = graph;
        damaged[bit / 8] = static_cast<char>(damaged[bit / 8] ^ 1 << bit % 8);
        const Streams streams(header, damaged, sound.offsets());
        const llp_status status = decode(context, streams, paths[0], bit % 2, first);
        const std::string message = context.message();
        bool consistent = status == LLP_OK ? first != lists && first == tidy(first) : status == LLP_ERROR_INPUT;
        for (const Nodes &list : first)
            consistent &= list.empty() || list.back() < lists.size();
        for (llp_bv_path path : {paths[1], paths[2]})
            consistent &= decode(context, streams, path, bit % 2, other) == status && other == first &&
                          context.message() == message;
        if (!consistent)
            FAIL("bit " << bit << ": " << message);
        refused += status != LLP_OK;
    }
    REQUIRE(refused > graph.size() * 4);
    for (size_t size = 0; size < graph.size(); size++)
        REQUIRE(decode(context, Streams(header, graph.substr(0, size), sound.offsets()), paths[size % 3], size % 2,
                       first) == LLP_ERROR_INPUT);
}

TEST_CASE("properties follow Java's syntax, and lies are named") {
    const Context context;
    const std::string text = "#nodes=1\r\n! arcs=2\n  nodes : 1\\\n   2 \rarcs 3\\u0034\nunknown=\\u221E\n"
                             "maxrefcount=18446744073709551615\nwindowsize=5\nwindowsize=9";
    llp_bv_header header;
    context.check(llp_bv_parse_properties(context.env(), text.data(), text.size(), &header));
    REQUIRE(Nodes{header.nodes, uint32_t(header.arcs), header.window, header.min_interval} == Nodes{12, 34, 9, 4});

    const std::string counts = "nodes=3\narcs=2\n";
    REQUIRE(contains(refusal_of(""), "'nodes' is missing"));
    REQUIRE(contains(refusal_of("nodes=3"), "'arcs' is missing"));
    REQUIRE(contains(refusal_of("nodes=3\narcs=10"), "arcs is '10'"));
    REQUIRE(contains(refusal_of("nodes=4294967295\narcs=0"), "to 4294967294"));
    REQUIRE(contains(refusal_of("nodes=-1\narcs=0"), "nodes is '-1'"));
    REQUIRE(contains(refusal_of(counts + "zetak=0"), "zetak"));
    REQUIRE(contains(refusal_of(counts + "version=2"), "version"));
    REQUIRE(contains(refusal_of(counts + "endianness=middle"), "endianness"));
    REQUIRE(contains(refusal_of(counts + "graphclass=it.unimi.dsi.webgraph.EFGraph"), "EFGraph"));
    REQUIRE(contains(refusal_of(counts + "compressionflags=BLOCKS_DELTA|LABELS_GAMMA"), "'LABELS_GAMMA'"));
}

TEST_CASE("errors name the file that is to blame") {
    const TempDir folder;
    const std::string base = folder / "a.b";
    const Lists lists = drifting_lists(200, 10, 5);
    const llp_bv_header header = header_of(lists, "");
    const Streams streams(header, lists, greedy_references(header, lists, 3));
    write_file(base + ".graph", streams.graph());
    REQUIRE(contains(refusal_of_files(base), "cannot open " + base + ".properties"));
    write_file(base + ".properties", "nodes=4000000000\narcs=1000000000000");
    REQUIRE(contains(refusal_of_files(base), "cannot hold the 4000000000 nodes"));
    write_file(base + ".properties", "nodes=200\narcs=40000");
    REQUIRE(contains(refusal_of_files(base), "not the 40000 that are claimed"));
    write_file(base + ".properties", properties_of(lists, ""));
    write_file(base + ".offsets", Streams(header, lists, Nodes(200)).offsets());
    REQUIRE(contains(refusal_of_files(base), base + ".offsets is damaged"));
    write_file(base + ".offsets", streams.offsets());
    write_file(base + ".graph", streams.graph() + "more");
    REQUIRE(contains(refusal_of_files(base), "data follows the last"));
    write_file(base + ".graph", streams.graph().substr(0, 300));
    REQUIRE(contains(refusal_of_files(base), base + ".graph is truncated"));
    REQUIRE(contains(refusal_of_files(base), "runs past the end"));

    write_file(base + ".graph", streams.graph());
    const Context context;
    const auto read = [&] {
        Packed graph;
        return llp_bv_read(context.env(), base.c_str(), &graph, nullptr);
    };
    REQUIRE(fail_each_allocation(context, read) > 5);
    REQUIRE(llp_env_is_input(context.env(), (base + ".offsets").c_str()));

    write_file(folder / "metis.graph", "1 0\n\n");
    for (const std::string &path : {base, base + ".graph", base + ".offsets", folder / "metis.graph", folder / "a"}) {
        char *found = nullptr;
        context.check(llp_bv_find_base(context.env(), path.c_str(), &found));
        REQUIRE((found ? found : "") == (contains(path, "a.b") ? base : ""));
        llp_free(found);
    }
}

TEST_CASE("degrees that the records cannot hold are refused before the arcs get room") {
    const uint32_t nodes = 50000;
    const llp_code gamma = {LLP_CODE_GAMMA, 0};
    Bits graph, offsets;
    offsets.put(0, gamma);
    for (uint32_t node = 0; node < nodes; node++) {
        graph.put(nodes, gamma);
        graph.put(0, gamma);
        offsets.put(llp_gamma_length(nodes) + 1, gamma);
    }
    const TempDir folder;
    write_file(folder / "lie.graph", graph.bytes());
    write_file(folder / "lie.offsets", offsets.bytes());
    write_file(folder / "lie.properties", "nodes=50000\narcs=2500000000");
    // One wave gets room, where all the arcs would take 10 GB.
    REQUIRE(contains(refusal_of_files(folder / "lie", 8 * LLP_MIB), "the record of node 0"));
}

TEST_CASE("records are written and read across bit 2^32") {
    const Context context;
    Lists lists = drifting_lists(100, 20, 6);
    for (Nodes &list : lists)
        list.push_back(50);
    lists = tidy(lists);
    const Csr csr(context, lists);
    llp_bv_coder coder = llp_bv_coder_of(&context.settings().bv);
    coder.lists = llp_range_of_csr(&csr);
    const Zeros stream;
    const uint64_t start = (uint64_t{1} << 32) - 999;
    llp_bit_writer writer = llp_bit_writer_at(stream.words(), start);
    llp_bv_record record;
    context.check(llp_bv_record_alloc(context.env(), &coder, 0, csr.nodes, &record));
    std::vector<uint64_t> positions{start};
    for (uint32_t node = 0; node < csr.nodes; node++)
        positions.push_back(positions.back() +
                            llp_bv_code_record({&coder, true, &writer, nullptr}, node, node % 3, &record).bits);
    llp_bit_writer_flush(&writer);
    llp_bv_record_free(&record);
    REQUIRE(positions.back() > uint64_t{1} << 32);

    const llp_bv_header header = header_of(lists, "");
    llp_bv_indexed graph = {llp_bv_source_of(&header, stream.bytes, Zeros::size), {}};
    context.check(llp_bv_index_build(context.env(), positions.data(), positions.size(), &graph.index));
    llp_bv_query query = {};
    query.env = context.env(), query.graph = &graph;
    for (uint32_t node = csr.nodes, degree = 0; node-- > 0;) {
        const uint32_t *list = nullptr;
        context.check(llp_bv_successors(&query, node, &list, &degree));
        REQUIRE(Nodes(list, list + degree) == lists[node]);
    }
    llp_bv_query_free(&query);
    llp_bv_index_free(&graph.index);
}

TEST_CASE("a graph of more than 2^32 bits decodes") {
    // With unary residuals, an arc to a node `far` ahead takes 2 * far + 1 bits.
    const uint32_t far = 1 << 17, sources = 16400;
    Lists lists(sources + far);
    const Zeros stream;
    Bits offsets;
    offsets.put(0, {LLP_CODE_GAMMA, 0});
    uint64_t position = 0;
    const auto put_one = [&](uint64_t zeros) {
        position += zeros;
        stream.bytes[position / 8] |= 0x80 >> position % 8;
        position++;
    };
    for (uint32_t node = 0; node < lists.size(); node++) {
        const uint64_t start = position;
        put_one(node < sources);
        if (node < sources) {
            lists[node] = {node + far};
            put_one(1 + 2 * far);
        }
        offsets.put(position - start, {LLP_CODE_GAMMA, 0});
    }
    REQUIRE(position > uint64_t{1} << 32);
    const llp_bv_header header =
        header_of(lists, "windowsize=0\nminintervallength=0\ncompressionflags=RESIDUALS_UNARY");
    const llp_bv_source source = llp_bv_source_of(&header, stream.bytes, (position + 7) / 8);
    const Streams padded(header, "", offsets.bytes());
    const Context context;
    Packed graph;
    context.check(
        llp_bv_decode(context.env(), &source, padded.offsets_bytes(), padded.offsets_size(), nullptr, nullptr, &graph));
    REQUIRE((lists_of(context, graph) == lists));
}

TEST_CASE("the published graphs decode to their arcs", "[data]") {
    // The first digits of the SHA-256 of the arcs as text. Any other file holds harvard500.
    const std::map<std::string, std::string> hashes = {
        {"enron", "e312e7942361946c"},       {"enron-nat", "8fb1565a00d652b1"},    {"enron-t", "181fdc3ce3587ecb"},
        {"dblp-2010", "cd59e52a117f3653"},   {"in-2004-hc", "ae44be64b0824ff7"},   {"cnr-2000", "db55a42aeba48ffe"},
        {"cnr-2000-le", "db55a42aeba48ffe"}, {"cnr-2000-nat", "4e3df09869ef7581"}, {"brightkite", "857fa7f8de5c4fa9"},
        {"no-nodes", "e3b0c44298fc1c14"},    {"no-arcs", "e3b0c44298fc1c14"}};
    const TempDir folder;
    size_t graphs = 0;
    for (const char *place : {"graphs", "webgraph-files"})
        for (const auto &file : std::filesystem::directory_iterator(std::filesystem::absolute(data_path(place)))) {
            if (file.path().extension() != ".graph")
                continue;
            const std::string name = file.path().stem();
            INFO(name);
            // Java's .perm beside it takes this one back to harvard500.
            const std::string options = name == "permuted" ? " --original-ids" : "";
            const std::string hash =
                succeed(folder, "llp convert '" + file.path().string() + "' --to edges -o - --quiet" + options +
                                    " >arcs && sha256sum arcs");
            REQUIRE(hash.substr(0, 16) == (hashes.count(name) ? hashes.at(name) : "cee23be0c24d2b2f"));
            graphs++;
        }
    REQUIRE(graphs >= 24);
}
