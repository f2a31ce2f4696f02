// Where each format has its weights, what they may look like, and what repeats do.
#include "tests/support/catch.hpp"

#include "tests/weights/model.hpp"

#include <cmath>
#include <cstring>
#include <random>

using namespace llp_test;
using Catch::Contains;

namespace {

std::string matrix(const std::string &kind, const std::string &rest) {
    return "%%MatrixMarket matrix coordinate " + kind + "\n" + rest;
}

} // namespace

TEST_CASE("each format's own weights are read") {
    const Weighted directed = {{{0, 1}, 7}, {{1, 1}, 0}, {{2, 0}, -3}};
    CHECK(read_weighted("g.mtx", matrix("integer general", "3 3 3\n3 1 -3\n1 2 +7\n2 2 0\n")) == directed);
    CHECK(read_weighted("g.gr", "c roads\np sp 3 3\na 1 2 7\na 2 2 0\na 3 1 -3\n") == directed);
    CHECK(read_weighted("g.min", "p min 3 3\nn 1 4\na 1 2 0 9 7\na 2 2 0 9 0\na 3 1 1 9 -3\n") == directed);
    CHECK(read_weighted("out.g", "% asym weighted\n1 2 7 999\n2 2 0 999\n3 1 -3 999\n") == directed);
    CHECK(read_weighted("g.adj", "WeightedAdjacencyGraph\n3\n3\n0\n1\n2\n1\n1\n0\n7\n0\n-3\n") == directed);

    const Weighted undirected = {{{0, 1}, 7}, {{1, 0}, 7}, {{1, 2}, 4}, {{2, 1}, 4}};
    CHECK(read_weighted("g.graph", "3 2 1\n2 7\n1 7 3 4\n2 4\n") == undirected);
    CHECK(read_weighted("g.graph", "3 2 011 2\n5 6 2 7\n5 6 1 7 3 4\n5 6 2 4\n") == undirected);
    CHECK(read_weighted("out.g", "% sym positive\n1 2 7\n3 2 4\n") == undirected);
    CHECK(read_weighted("g.csv", "Source,Target,Type,Id,Weight\n0,1,Undirected,1,7\n1,2,Undirected,2,4\n") ==
          undirected);
    CHECK(read_weighted("out.g", "% bip positive\n1 1 7\n") == Weighted{{{0, 1}, 7}, {{1, 0}, 7}});
}

TEST_CASE("a symmetric matrix gets its other half, which a skew-symmetric one negates") {
    const std::string entries = "2 2 2\n2 1 1.5\n2 2 4\n";
    CHECK(read_weighted("g.mtx", matrix("real symmetric", entries), {{"repeats", "sum"}}) ==
          Weighted{{{0, 1}, bits_of(1.5)}, {{1, 0}, bits_of(1.5)}, {{1, 1}, bits_of(4)}});
    CHECK(read_weighted("g.mtx", matrix("real skew-symmetric", entries)) ==
          Weighted{{{0, 1}, bits_of(-1.5)}, {{1, 0}, bits_of(1.5)}, {{1, 1}, bits_of(4)}});
    const std::string skew = matrix("integer skew-symmetric", "2 2 1\n2 1 5\n");
    CHECK(read_weighted("g.mtx", skew) == Weighted{{{0, 1}, -5}, {{1, 0}, 5}});
    CHECK(read_weighted("g.mtx", skew, {{"repeats", "count"}}) == Weighted{{{0, 1}, 1}, {{1, 0}, 1}});
    CHECK_THAT(refusal_of("g.mtx", skew, {{"symmetrize", "true"}}), Contains("its other direction"));
    CHECK_THAT(refusal_of("g.mtx", matrix("integer skew-symmetric", "2 2 1\n2 1 -9223372036854775808\n")),
               Contains("line 3") && Contains("2^63"));
}

TEST_CASE("an edge list's weights are found by the header, by their place, or by the option") {
    const Weighted expected = {{{0, 1}, 7}, {{1, 0}, 8}};
    CHECK(read_weighted("g.txt", "0 1 7 1999\r\n1 0 8 2001\r\n") == expected);
    CHECK(read_weighted("g.txt", "0 1 1999 7\n1 0 2001 8\n", {{"weight-column", "4"}}) == expected);
    CHECK(read_weighted("g.txt", "a b {'weight': 7}\nb a {'colour': 'red', 'weight': 8}\n") == expected);
    CHECK(read_weighted("g.csv", "source,target,cost,Weight\n0,1,5,7\n1,0,5,\"8\"\n") == expected);
    CHECK(read_weighted("g.csv", "amount,from,to,day\n7,x,y,1\n8,y,x,2\n") == expected);
    CHECK(read_weighted("g.csv", "id,from,to,km\n1,500,9000000000,7\n2,9000000000,500,8\n") == expected);
    CHECK(read_weighted("g.csv", "from,to,weight,km\n500,900,1,7\n900,500,1,8\n", {{"weight-column", "KM"}}) ==
          expected);
    CHECK(read_weighted("g.txt", "\"a\" \"b\" \"t\" \"km\"\n\"1\" 0 1 5 7\n\"2\" 1 0 5 8\n",
                        {{"columns", "2,3"}, {"header", "yes"}, {"weight-column", "km"}}) == expected);

    CHECK_THAT(refusal_of("g.csv", "from,to,day,cost,length\n0,1,2,3,4\n"), Contains("'cost' or in 'length'"));
    CHECK_THAT(refusal_of("g.csv", "from,to,w\n0,1,2\n", {{"weight-column", "km"}}), Contains("no such column"));
    CHECK_THAT(refusal_of("g.txt", "0 1 2\n", {{"weight-column", "2"}}), Contains("taken for the targets"));
    CHECK_THAT(refusal_of("g.gr", "p sp 2 1\na 1 2 3\n", {{"weight-column", "3"}}), Contains("is for edge lists"));
}

TEST_CASE("a comment may name the weights, and NetworkX may write NumPy's numbers") {
    const Weighted expected = {{{0, 1}, 7}, {{1, 0}, 8}};
    CHECK(read_weighted("g.txt", "# src dst time weight\n0 1 1999 7\n1 0 2001 8\n") == expected);
    CHECK(read_weighted("g.txt", "# u v t km\n0 1 1999 7\n1 0 2001 8\n", {{"weight-column", "km"}}) == expected);
    CHECK(read_weighted("g.txt", "# roads and their length\n0 1 7 1999\n1 0 8 2001\n") == expected);
    CHECK(read_weighted("g.txt", "a b {'weight': np.int64(7)}\nb a {'weight': np.int64(8), 'x': 1}\n") == expected);
    CHECK_THAT(refusal_of("g.txt", "a b {'weight': 7}\nb a {}\n"), Contains("line 2: the weight is missing"));
}

TEST_CASE("a likelier column of weights gets a warning, and a weight that a comma splits is refused") {
    const std::string paid = "src,dst,time,Amount Paid\n0,1,1999,7\n";
    CHECK_THAT(refusal_of("g.csv", paid, {{"strict", "true"}}), Contains("--weight-column 4 if 'Amount Paid'"));
    CHECK(read_weighted("g.csv", paid, {{"strict", "true"}, {"weight-column", "4"}}) == Weighted{{{0, 1}, 7}});
    CHECK(refusal_of("g.csv", "src,dst,length_m,lane_count\n0,1,7,2\n", {{"strict", "true"}}) == "");
    CHECK_THAT(refusal_of("g.csv", "source,target,weight\n1,0,7\n1,2,1,500\n2,0,8\n"), Contains("line 3"));
}

TEST_CASE("a weight that is missing or unreadable is refused with its line") {
    const auto [weight, cause] = GENERATE(table<std::string, std::string>({{"", "missing"},
                                                                           {"NA", "not a number"},
                                                                           {"3kg", "not a number"},
                                                                           {"0x10", "not a number"},
                                                                           {"1e", "not a number"},
                                                                           {"-", "not a number"},
                                                                           {"1,5", "comma"},
                                                                           {"9223372036854775808", "64-bit"},
                                                                           {"1e309", "too large"},
                                                                           {"1e-400", "too small"}}));
    const auto explains = Catch::Matches(".*line 3: .*" + cause + ".*");
    CHECK_THAT(refusal_of("g.txt", "0\t1\t2\n1\t2\t3\n2\t0\t" + weight + "\n"), explains);
    CHECK_THAT(refusal_of("g.csv", "from;to;weight\na;b;1\nb;c;" + weight + "\n"), explains);
    CHECK_THAT(refusal_of("g.mtx", matrix("integer general", "2 2 1\n1 2 " + weight + "\n")), explains);
    CHECK_THAT(refusal_of("g.graph", "2 1 1\n2 1\n1 " + weight + "\n", {{"from", "metis"}}), explains);
    CHECK_THAT(refusal_of("g.gr", "p sp 2 2\na 1 2 1\na 2 1 " + weight + "\n"), explains);
    if (!weight.empty())
        CHECK_THAT(refusal_of("g.adj", "WeightedAdjacencyGraph\n2 1 0 1 1\n" + weight + "\n"), explains);
}

TEST_CASE("an input without weights is refused, but can be counted") {
    const auto [name, text] =
        GENERATE(table<std::string, std::string>({{"g.txt", "0 1\n1 0\n"},
                                                  {"g.graph-txt", "2\n1\n0\n"},
                                                  {"g.graph", "2 1\n2\n1\n"},
                                                  {"g.adj", "AdjacencyGraph 2 2 0 1 1 0"},
                                                  {"g.mtx", matrix("pattern symmetric", "2 2 1\n2 1\n")}}));
    CHECK_THAT(refusal_of(name, text), Contains("--repeats count"));
    CHECK(read_weighted(name, text, {{"repeats", "count"}}) == Weighted{{{0, 1}, 1}, {{1, 0}, 1}});
}

TEST_CASE("complex values are refused") {
    CHECK_THAT(refusal_of("g.mtx", matrix("complex general", "1 1 1\n1 1 2 3\n")), Contains("complex"));
}

TEST_CASE("one real makes every weight a real, unless that would round an integer") {
    CHECK(read_weighted("g.txt", "0 1 9007199254740992\n1 0 .5\n") ==
          Weighted{{{0, 1}, bits_of(0x1p53)}, {{1, 0}, bits_of(0.5)}});
    CHECK_THAT(refusal_of("g.txt", "0 1 .5\n1 0 9007199254740993\n"), Contains("line 2") && Contains("no double"));
}

TEST_CASE("repeats must agree, or be settled") {
    const std::string events = "a b 4\nb a 9\na b 2\na a 1\na b 6\n";
    CHECK_THAT(refusal_of("g.txt", events),
               Contains("line 3: the arc 'a' -> 'b' has the weight 2, but line 1 gives it 4"));
    CHECK(read_weighted("g.txt", "0 1 4\n0 1 4\n") == Weighted{{{0, 1}, 4}});
    CHECK_THAT(refusal_of("g.txt", "0 1 4\n1 0 5\n", {{"symmetrize", "true"}}), Contains("line 2"));

    const auto [how, one_way, back, both_ways] = GENERATE(table<std::string, int64_t, int64_t, int64_t>(
        {{"sum", 12, 9, 21}, {"min", 2, 9, 2}, {"max", 6, 9, 9}, {"first", 4, 9, 4}, {"count", 3, 1, 4}}));
    CHECK(read_weighted("g.txt", events, {{"repeats", how}}) ==
          Weighted{{{0, 0}, 1}, {{0, 1}, one_way}, {{1, 0}, back}});
    CHECK(read_weighted("g.txt", events, {{"repeats", how}, {"symmetrize", "true"}}) ==
          Weighted{{{0, 0}, 1}, {{0, 1}, both_ways}, {{1, 0}, both_ways}});
}

TEST_CASE("a sum is refused only if its total overflows") {
    const std::string large = "0 1 9223372036854775807\n0 1 2\n";
    CHECK_THAT(refusal_of("g.txt", large, {{"repeats", "sum"}}), Contains("sum does not fit"));
    CHECK(read_weighted("g.txt", large + "0 1 -3\n", {{"repeats", "sum"}}) == Weighted{{{0, 1}, INT64_MAX - 1}});
    CHECK_THAT(refusal_of("g.txt", "0 1 1e308\n0 1 1e308\n", {{"repeats", "sum"}}), Contains("sum does not fit"));
}

TEST_CASE("later files follow the first one's columns, and a conflict names both files") {
    const TempDir folder;
    write_file(folder / "part-0.csv", "from,to,day,weight\n0,1,5,7\n");
    write_file(folder / "part-1.csv", "1,0,5,8\n0,1,5,9\n");
    const Context first({{"repeats", "first"}}), strict({{"weights", "true"}});
    CHECK(weighted_of(first, read_graph(first, folder.path()).get()) == Weighted{{{0, 1}, 7}, {{1, 0}, 8}});
    CHECK_THROWS_WITH(read_graph(strict, folder.path()),
                      Contains("part-1.csv: line 2") && Contains("part-0.csv: line 2"));
}

TEST_CASE("reals are summed in the input's order, on any threads and in any memory") {
    std::mt19937_64 random(1);
    std::map<std::pair<uint32_t, uint32_t>, double> sums;
    std::string text;
    for (int line = 0; line < 400000; line++) {
        // A hub has a third of the lines, and one of its arcs half of those.
        const uint32_t source = line % 3 ? random() % 300 : 7, target = line % 6 ? random() % 300 : 8;
        const std::string weight = std::to_string(random() % 2000) + "." + std::to_string(random() % 1000);
        text += std::to_string(source) + " " + std::to_string(target) + " " + weight + "\n";
        sums[{source, target}] += std::stod(weight);
    }
    Weighted expected;
    for (const auto &[arc, sum] : sums)
        expected[arc] = bits_of(sum);
    for (const auto &[threads, limit] : {std::pair("1", "1G"), std::pair("7", "1G"), std::pair("3", "13M")})
        CHECK((read_weighted("g.txt", text, {{"repeats", "sum"}, {"threads", threads}, {"memory-limit", limit}}) ==
               expected));
}

TEST_CASE("a real's text is short, and is read as the C library reads it") {
    const auto text_of = [](double real) {
        char text[LLP_WEIGHT_TEXT_SIZE];
        llp_weight_text(LLP_WEIGHTS_REAL, {bits_of(real)}, text);
        return std::string(text);
    };
    for (const std::string text : {"0.1", "-0.0", "3.0", "1234.5678", "0.30000000000000004", "1e-05", "1e+22", "5e-324",
                                   "-1.7976931348623157e+308", "123456789012345.0", "-inf", "nan"})
        CHECK(text_of(std::strtod(text.c_str(), nullptr)) == text);

    std::mt19937_64 random(2);
    std::string lines;
    Weighted expected;
    for (uint32_t node = 0; node < 30000; node++) {
        const double decimal = (double)(int64_t)(random() >> random() % 64) / std::pow(10, random() % 24);
        const double real = node % 2 ? decimal : std::ldexp((double)(random() >> 11), (int)(random() % 2070) - 1120);
        lines += std::to_string(node) + " 0 " + text_of(real) + "\n";
        expected[{node, 0}] = bits_of(real);
        if (std::strtod(text_of(real).c_str(), nullptr) != real)
            FAIL(text_of(real));
    }
    CHECK((read_weighted("g.txt", lines, {{"columns", "1,2"}}) == expected));
}

TEST_CASE("without the option the weights are dropped, and the note names it") {
    const TempDir folder;
    const auto [name, text] =
        GENERATE(table<std::string, std::string>({{"g.txt", "0 1 5\n"},
                                                  {"g.graph", "2 1 1\n2 5\n1 5\n"},
                                                  {"g.adj", "WeightedAdjacencyGraph 2 1 0 1 1 5"},
                                                  {"g.mtx", matrix("real general", "2 2 1\n2 1 5\n")}}));
    const Context context;
    write_file(folder / name, text);
    CHECK(llp_graph_weight_type(read_graph(context, folder / name).get()) == LLP_WEIGHTS_NONE);
    CHECK_THAT(notes_of(context), Contains("ignored") && Contains("--weights"));
}
