// Which columns hold the arcs, and whether the advice of a warning or a refusal works.
#include "tests/formats/reading.hpp"
#include "tests/support/catch.hpp"

#include <algorithm>
#include <functional>
#include <random>
#include <set>

extern "C" {
#include "host/core/hash.h"
}

using namespace llp_test;

namespace {

using Cell = std::function<std::string(size_t)>;

std::string rows_of(size_t count, const std::vector<Cell> &cells, const std::string &separator = " ") {
    std::string text;
    for (size_t row = 0; row < count; row++)
        for (size_t column = 0; column < cells.size(); column++)
            text.append(cells[column](row)).append(column + 1 < cells.size() ? separator : "\n");
    return text;
}

// Values below `range` that look random, and depend on the row and the seed alone.
Cell drawn(uint64_t range, uint64_t seed, const std::string &prefix = "", uint64_t base = 0) {
    return [=](size_t row) { return prefix + std::to_string(base + llp_hash(seed, row) % range); };
}

Cell rising(uint64_t base, size_t rows_per_step = 1) {
    return [=](size_t row) { return std::to_string(base + row / rows_per_step); };
}

// Two of these with coprime ranges never repeat a pair.
Cell scattered(uint64_t range, uint64_t step) {
    return [=](size_t row) { return std::to_string(row * step % range); };
}

Cell day(uint64_t seed) {
    return drawn(18, seed, "2024-05-", 10);
}

std::string arcs_between(size_t count, const Cell &source, const Cell &target) {
    std::set<std::string> arcs;
    for (size_t row = 0; row < count; row++)
        arcs.insert(source(row) + ">" + target(row));
    std::string text;
    for (const std::string &arc : arcs)
        text.append(text.empty() ? "" : " ").append(arc);
    return text;
}

// Follows the advice as a user would, who knows the graph. Advice may lead to further advice.
bool advice_leads_to(const std::string &arcs, const std::string &text, const Settings &given = {}, int steps = 2) {
    const Outcome outcome = read_bytes(text, given);
    if (outcome.complaint().empty())
        return sorted_words(outcome.arcs) == arcs;
    for (Settings suggested : steps ? suggestions_in(outcome.complaint()) : std::vector<Settings>{}) {
        suggested.insert(suggested.begin(), given.begin(), given.end());
        if (advice_leads_to(arcs, text, suggested, steps - 1))
            return true;
    }
    return false;
}

struct Column {
    std::string name;
    Cell cell;
};

// A clean table of arcs, disguised by a seed.
class Disguise {
public:
    explicit Disguise(uint64_t seed) : random_(seed), rows_(40 + pick(400)) {
        static const Files names = {
            {"source", "target"},  {"from_address", "to_address"},         {"src_ip", "dst_ip"}, {"node1", "node2"},
            {"subject", "object"}, {"start_station_id", "end_station_id"}, {"alpha", "omega"}};
        const uint64_t nodes = 20 + pick(rows_ / 3), base = pick(2) * 5000;
        const std::string prefix = pick(2) ? "n" : "";
        const size_t naming = pick(names.size() + 2);
        has_header_ = naming < names.size();
        columns_ = {{has_header_ ? names[naming].first : "", drawn(nodes, random_(), prefix, base)},
                    {has_header_ ? names[naming].second : "", drawn(nodes, random_(), prefix, base)}};
        arcs = arcs_between(rows_, columns_[0].cell, columns_[1].cell);
        // Only names can tell the direction.
        if (naming + 1 < names.size() && pick(2))
            std::swap(columns_[0], columns_[1]);
        add_columns();
        write_text();
    }

    std::string arcs;
    std::string text;

private:
    size_t pick(size_t count) { return random_() % count; }

    void add_columns() {
        std::vector<Column> extras = {{"weight", drawn(5, random_(), "", 1)},
                                      {"stars", drawn(5, random_(), "", 1)},
                                      {"share", drawn(1000, random_(), "0.")},
                                      {"seen", rising(1700000000, 3)},
                                      {"timestamp", drawn(100000, random_(), "", 1700000000)},
                                      {"id", rising(pick(2))},
                                      {"relation", drawn(4, random_(), "rel")},
                                      {"hash", drawn(1ULL << 40, random_(), "0x")}};
        for (size_t count = pick(4); count--;) {
            const auto extra = extras.begin() + static_cast<ptrdiff_t>(pick(extras.size()));
            columns_.insert(columns_.begin() + static_cast<ptrdiff_t>(pick(columns_.size() + 1)), *extra);
            extras.erase(extra);
        }
    }

    void write_text() {
        const std::string separator(1, ",;\t |"[pick(5)]);
        if (separator != " " && pick(4) == 0)
            columns_.insert(columns_.begin(),
                            {"", has_header_ && pick(2) ? rising(0) : [](size_t) { return std::string(); }});
        if (has_header_ && pick(4) == 0)
            text = "Export\n\n";
        std::vector<Cell> names, cells;
        for (const Column &column : columns_) {
            names.emplace_back([name = column.name](size_t) { return name; });
            cells.push_back(column.cell);
        }
        text += rows_of(has_header_, names, separator) + rows_of(rows_, cells, separator);
    }

    std::mt19937_64 random_;
    size_t rows_;
    bool has_header_ = false;
    std::vector<Column> columns_;
};

} // namespace

TEST_CASE("A disguised table gives its graph, or advice that leads to it") {
    int at_once = 0;
    for (uint64_t seed = 0; seed < 1500; seed++) {
        const Disguise table(seed);
        const Outcome outcome = read_bytes(table.text);
        CAPTURE(seed, table.text.substr(0, 200), outcome.complaint());
        CHECK(advice_leads_to(table.arcs, table.text));
        CHECK(read_bytes(table.text, {{"strict", "true"}}).refused() == !outcome.complaint().empty());
        at_once += outcome.complaint().empty();
    }
    // Complaining about every table would pass the checks above.
    CHECK(at_once > 1000);
}

TEST_CASE("A header's words settle the columns") {
    for (const auto &[text, arcs] :
         Files{{"km,from_station,to_station\n5,11,12\n", "11>12"},
               {"to_station,from_station\n11,12\n", "12>11"},
               {"src_ip,src_port,dst_ip,dst_port\na,80,b,81\n", "a>b"},
               {"created|Person1Id|Person2Id\n2010|933|21\n", "933>21"},
               {"head\trelation\ttail\nann\tknows\tbob\n", "ann>bob"},
               {"ride,kind,start_station_name,start_station_id,end_station_name,end_station_id\nF1,e,A St,7,B St,9\n",
                "7>9"},
               {"VendorID,distance,PULocationID,DOLocationID\n1,2.5,140,236\n", "140>236"},
               {"ts,uid,id.orig_h,id.orig_p,id.resp_h,id.resp_p\n1.5,C1,a,80,b,81\n", "a>b"},
               {"id,a,b\n1,5,6\n", "5>6"},
               {",Unnamed: 0,left,right\n0,0,5,6\n", "5>6"},
               {"\"\",\"X\",\"V1\",\"V2\"\n\"1\",1,5,6\n\"2\",2,6,5\n\"3\",3,5,5\n", "5>5 5>6 6>5"},
               {"caller,callee,from_city,to_city\nann,bob,Oslo,Rome\n", "ann>bob"},
               {"user_id,item_id,score1,score2\n1,2,3,4\n", "1>2"},
               {"0,1\nann,bob\nbob,cy\ncy,ann\n", "ann>bob bob>cy cy>ann"},
               {"0,1,2\n5,6,0.5\n6,7,1.5\n7,5,2.0\n", "5>6 6>7 7>5"}}) {
        CAPTURE(text);
        CHECK(read_bytes(text, {{"strict", "true"}}).arcs == arcs);
    }
}

TEST_CASE("Tables that only look odd are read without a warning") {
    const size_t rows = GENERATE(30, 300, 40000);
    const Cell hub = [](size_t) { return "0"; }, parent = [](size_t row) { return drawn(row + 1, 1)(row); };
    const Cell weight = drawn(9, 2, "", 1), time = rising(1700000000), fraction = drawn(1000, 3, "0.");
    const uint64_t nodes = rows / 3 + 20;
    int shape = 0;
    for (const std::vector<Cell> &cells : std::vector<std::vector<Cell>>{
             {hub, rising(1), weight},
             {rising(1), hub, weight},
             {rising(1), parent, fraction},
             {rising(1), parent, weight},
             {rising(0, 8), drawn(rows / 8 + 1, 4), drawn(255, 5, "", 1)},
             {drawn(nodes, 6), drawn(nodes, 7), drawn(nodes, 8)},
             {drawn(12, 6), drawn(12, 7), time},
             {drawn(2000, 6), drawn(9000, 7), drawn(30, 8, "", 1990)},
             {drawn(nodes, 6), drawn(nodes, 7, "", 1000000), drawn(5, 8, "", 1), time},
             {drawn(nodes, 6, "user"), drawn(nodes, 7, "item"), weight, drawn(5, 9)},
             {drawn(nodes, 6, "n"), drawn(nodes, 7, "n"), drawn(3, 8, "class"), drawn(3, 9, "class")}}) {
        const Outcome outcome = read_bytes(rows_of(rows, cells));
        shape++;
        CAPTURE(rows, shape);
        CHECK(outcome.complaint() == "");
        CHECK((sorted_words(outcome.arcs) == arcs_between(rows, cells[0], cells[1])));
    }
}

TEST_CASE("Implausible columns get a warning with the cause and an option that works") {
    struct Case {
        size_t rows;
        std::vector<Cell> cells;
        size_t source, target;
        std::string cause;
    };
    for (const Case &one : std::vector<Case>{
             {200, {drawn(50, 1, "n"), drawn(4, 2, "r"), drawn(50, 3, "n")}, 0, 2, "head relation tail"},
             {9000,
              {drawn(1ULL << 40, 1, "Q"), drawn(200, 2, "P"), drawn(1ULL << 40, 3, "Q")},
              0,
              2,
              "only 200 different"},
             {200, {drawn(50, 1), drawn(4, 2), drawn(50, 3)}, 0, 2, "only 4 different values"},
             {60000, {rising(0), rising(0, 9), drawn(6700, 3)}, 1, 2, "counts the rows"},
             {200, {rising(30000, 3), drawn(50, 2), drawn(50, 3)}, 1, 2, "share no ids"},
             {3000, {rising(30000, 3), drawn(300, 2), drawn(1000, 3)}, 1, 2, "share no ids"},
             {200, {drawn(999, 1, "0."), drawn(50, 2), drawn(50, 3)}, 1, 2, "fractions"},
             {2000, {scattered(300, 7), drawn(300, 2), scattered(301, 11)}, 0, 2, "rows repeat in them"},
             {200, {day(1), day(2), drawn(50, 3, "n"), drawn(50, 4, "n")}, 2, 3, "holds dates"},
             // Only the whole file shows what is wrong with these.
             {60000, {rising(0, 12), drawn(400, 2), drawn(5000, 3)}, 0, 2, "the sources go up to 4999"},
             {60000, {rising(0, 3), drawn(3000, 2), drawn(3000, 3)}, 1, 2, "the targets up to 2999"},
             {3000, {drawn(30, 1), drawn(20, 2, "", 500), drawn(9000, 3, "", 70000)}, 0, 2, "merge as duplicates"}}) {
        const std::string text = rows_of(one.rows, one.cells);
        CAPTURE(one.cause, read_bytes(text).complaint());
        CHECK(contains(read_bytes(text).complaint(), one.cause));
        CHECK(advice_leads_to(arcs_between(one.rows, one.cells[one.source], one.cells[one.target]), text));
    }
}

TEST_CASE("A header's weaker words raise a warning where the values are all alike") {
    const Cell source = drawn(50, 1), target = drawn(50, 2), other = drawn(50, 3);
    for (const std::string &text :
         {"a calls b\n" + rows_of(200, {source, other, target}),
          "ts te sa da\n" + rows_of(200, {drawn(60, 4, "", 9000), drawn(60, 5, "", 9000), source, target})}) {
        CAPTURE(text.substr(0, 40), read_bytes(text).complaint());
        CHECK(advice_leads_to(arcs_between(200, source, target), text));
    }
}

TEST_CASE("pandas' 0 1 gets a warning with any separator, unless the rows go on from that arc") {
    const std::string separator = GENERATE(" ", "\t");
    const std::string top = "0" + separator + "1\n";
    const Cell source = scattered(40, 7), target = drawn(40, 2);
    const std::string shuffled = rows_of(200, {source, target}, separator), far = "17" + separator + "23\n";
    CHECK(contains(read_bytes(top + far + shuffled).warnings, "pandas"));
    CHECK(advice_leads_to(sorted_words(read_bytes(far + shuffled).arcs), top + far + shuffled));
    CHECK(read_bytes(top + far + rows_of(200, {rising(17, 9), target}, separator)).complaint() == "");
    CHECK(read_bytes(top + "2" + separator + "3\n" + shuffled).complaint() == "");
}

TEST_CASE("A list of names is not taken for one name in silence") {
    const std::string mark = GENERATE(",", ";");
    std::string text, places, arcs;
    for (int node = 0; node < 20; node++) {
        const std::string name = "n" + std::to_string(node);
        text.append(name).append("\t");
        for (int step = 1; step <= 1 + node % 6; step++) {
            const std::string next = "n" + std::to_string((node + step) % 20);
            text.append(step > 1 ? mark : "").append(next);
            arcs.append(name).append(">").append(next).append(" ");
        }
        text.append("\n");
        places.append(name).append(node % 2 ? "\tParis, Texas\n" : "\tRome, Lazio, Italy\n");
    }
    CHECK(contains(read_bytes(text).complaint(), "lists of names"));
    CHECK(advice_leads_to(sorted_words(arcs), text));
    CHECK(contains(read_bytes("source\ttargets\n" + text).complaint(), "save one arc a row"));
    CHECK(read_bytes("source\ttarget\n" + places).complaint() == "");
    if (mark == ",")
        CHECK(sorted_words(read_bytes(text, {{"from", "adjlist"}}).arcs) == sorted_words(arcs));
}

TEST_CASE("Every option that a message offers ends that message, and one of them gives the graph") {
    std::string ring, neighbours, ring_arcs, neighbour_arcs;
    for (int node = 0; node < 12; node++) {
        const std::string id = std::to_string(node), next = std::to_string((node + 1) % 12);
        const std::string turned = std::to_string(node * 5 % 12), third = std::to_string((node + 5) % 12);
        ring.append("n").append(id).append(",n").append(next).append("\n");
        ring_arcs.append("n").append(id).append(">n").append(next).append(" ");
        neighbours.append(turned).append(" ").append(next).append(" ").append(third).append("\n");
        neighbour_arcs.append(turned).append(">").append(next).append(" ");
        neighbour_arcs.append(turned).append(">").append(third).append(" ");
    }
    for (const auto &[text, arcs] :
         Files{{"0,1\n5,6\n6,7\n", "5>6 6>7"},
               {"0,1\n5,6\n6,7\n", "0>1 5>6 6>7"},
               {"who,whom\n" + ring, ring_arcs},
               {neighbours, neighbour_arcs},
               {"2\n10 20 0\n20 30 1\n", "10>20 20>30"},
               {"9\n7\n10 20\n20 30\n", "10>20 20>30"},
               {"a b\nc d\n1 2\n2 3\n", "1>2 2>3"},
               {"5:6\n6:7\n", "5>6 6>7"},
               {"0 1 2 3 4 5\n1 2\n", "0>1 0>2 0>3 0>4 0>5 1>2"},
               {"a b c\nb c\n", "a>b a>c b>c"},
               {"3\n0 1 2\n1 0\n2\n", "0>1 0>2 1>0"},
               {"9 11\n0 1 2 3 4 5 6\n1 0 2 3\n2 0\n3 0\n", "0>1 0>2 0>3 0>4 0>5 0>6 1>0 1>2 1>3 2>0 3>0"},
               {"0 1\n1 2\n2 x\n", "0>1 1>2 2>x"},
               {"0: 1\n0: 2\n", "0>1 0>2"},
               {"0 -> 1\n", "0>1"},
               {"time,left,right\n1,5,6\n", "5>6"},
               {"drug,relation,disease\na,treats,b\nc,causes,d\n", "a>b c>d"},
               {"source,from,to\nweb,1,2\n", "1>2"},
               {"target,origin of it\nann,bob\n", "bob>ann"},
               {"node2,node1\n5,6\n", "6>5"},
               {"# weight,source,target\n5,0,1\n7,1,2\n", "0>1 1>2"},
               {"#time from_id to_id\n5 0 1\n7 1 2\n", "0>1 1>2"},
               {" u v\n0 5 6\n1 6 7\n2 7 5\n", "5>6 6>7 7>5"},
               {"anna bob 0,5\nbob carl 1,5\n", "anna>bob bob>carl"},
               {"Exported 3 May, 2024\n\nsource,target\nann,bob\n", "ann>bob"},
               {"1\t2\t\"so it\n2\t3\tgoes\n", "1>2 2>3"},
               {"#cats #dogs\ncats dogs\n", "#cats>#dogs cats>dogs"},
               {"3 3 2\n1 2\n2 3\n", "1>2 2>3"},
               {"4\n1 2\n2 0\n3 1\n0 2\n", "0>2 1>2 2>0 3>1"},
               {"%%MatrixMarket matrix coordinate pattern symmetric\n2 1\n", "1>2 2>1"},
               {"%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 3\n", "1>3"}}) {
        const std::string complaint = read_bytes(text).complaint();
        CAPTURE(text, complaint);
        CHECK(!suggestions_in(complaint).empty());
        CHECK(advice_leads_to(sorted_words(arcs), text));
        const std::string cause = complaint.substr(complaint.find("input.txt"));
        for (const Settings &suggested : suggestions_in(complaint))
            CHECK_FALSE(contains(read_bytes(text, suggested).complaint(), cause));
    }
}
