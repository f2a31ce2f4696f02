#include "tests/formats/reading.hpp"
#include "tests/support/catch.hpp"

#include <map>
#include <random>

using namespace llp_test;
using namespace std::string_literals;

namespace {

struct Case {
    std::string text;
    std::string expected;
    Settings settings = {};
};

void check_arcs(const std::vector<Case> &cases) {
    for (const Case &one : cases) {
        CAPTURE(one.text);
        CHECK(read_bytes(one.text, one.settings).arcs == one.expected);
        CHECK(read_piped(one.text, one.settings).arcs == one.expected);
    }
}

void check_refusals(const std::vector<Case> &cases) {
    for (const Case &one : cases) {
        const std::string result = read_bytes(one.text, one.settings).arcs;
        CAPTURE(one.text, one.expected, result);
        CHECK((contains(result, "refused: ") && contains(result, "input.txt: ") && contains(result, one.expected)));
    }
}

std::string widened(const std::string &latin1, size_t width, bool big_endian) {
    std::string wide;
    for (const char c : latin1)
        wide += big_endian ? std::string(width - 1, '\0') + c : c + std::string(width - 1, '\0');
    return wide;
}

std::string repeated(const std::string &text, size_t times) {
    std::string all;
    while (times--)
        all += text;
    return all;
}

} // namespace

TEST_CASE("However an edge list was saved, it gives the same graph") {
    const std::string plain = "0 3\n1 2\n3 1\n";
    for (const std::string &text : {
             plain,
             "3\t1\n0\t3\n1\t2\n0\t3"s,
             "0 3\r\n1 2\r\n3 1\r\n\x1A"s,
             "0 3\r1 2\r\r3 1\r"s,
             "0 3 9\r1 2 9\n3 1 9\r\r\n"s,
             "\n  0   3  \n\n\t1 \t 2\n# note\n% note\n// note\n3 1 # why\n \n"s,
             "0\t3\n1 2\n3 \t1\t\n"s,
             "0\t\t3\n1\t\t2\n3\t\t1\n"s,
             "0 \xC2\xA0"
             "3\xE2\x80\x8B\n\xEF\xBB\xBF"
             "1 2\n3 1\n"s,
             "\xEF\xBB\xBF" + plain,
             "\xFF\xFE" + widened(plain, 2, false),
             "\xFE\xFF" + widened(plain, 2, true),
             widened(plain, 2, false),
             widened(plain, 2, true),
             "\xFF\xFE\0\0"s + widened(plain, 4, false),
             "0, 3\n1 ,2\n,,\n3,1,\n"s,
             "0;3;1,5\n1;2;2,5\n3;1;1\n"s,
             "0|3\n1|2\n3|1\n"s,
             "sep=:\n0:3\n1:2\n3:1\n"s,
             "\"0\",\"3\"\n\"1\", \" 2\"\n3,1\n"s,
             "0 3 {'a': 1, 'b': \"x y\"}\n1 2 {'a': 2, 'b': 3}\n3 1 {}\n"s,
             "0.0 3.0\n1.000000000000000000e+00 2.000000000000000000e+00\n+3 001\n"s,
             "0.000 3.000\n1.000 2.000\n3.000 1.000\n"s,
             "left right\n" + plain,
             "Links from users to pages\n" + plain,
             "Export 2024\n\nfrom to\n" + plain,
             "Crawl,,\n,,\n,u,v\n,0,3\n,1,2\n,3,1\n"s,
             "weight,dst_id,Src Id\n5,3,0\n5,2,1\n5,1,3\n"s,
             ":END_ID,:START_ID\n3,0\n2,1\n1,3\n"s,
             "since:int,a:START_ID(Org),:END_ID(Org)\n9,0,3\n9,1,2\n9,3,1\n"s,
             "emp,dept,from_date,to_date\n0,3,7,8\n1,2,7,8\n3,1,7,8\n"s,
             " src | dst \n-----+-----\n   0 |   3\n   1 |   2\n   3 |   1\n"s,
             ",0,1\n0,0,3\n1,1,2\n2,3,1\n"s,
             "Unnamed: 0,a,b\n0,0,3\n1,1,2\n2,3,1\n"s,
             "\"from\" \"to\"\n\"1\" 0 3\n\"2\" 1 2\n\"3\" 3 1\n"s,
             "\"V1\" \"V2\" \"note\"\n\"7\" 0 3 \"\"\n\"2\" 1 2 \"x\"\n\"40\" 3 1 \"y\"\n"s,
             "from to\n0 3 7\n3 1 7\n1 2 7\n"s,
             "src,dst\n0,3\nsrc,dst\n1,2\n3,1\n"s,
             "src,dst,note\n0,3,\"a\n7,7,\"\"b\"\"\"\n1,2,5\" disk\n3,1,\n"s,
         })
        check_arcs({{text, "0>3 1>2 3>1"}});
}

TEST_CASE("Tables as databases print them") {
    const std::string arcs = "New York>Köln Köln>a|b";
    check_arcs({
        {"    a     |  b   \n----------+------\n New York | Köln\n Köln     | a|b\n(2 rows)\n\n", arcs},
        {"a         b   \n--------  ----\nNew York  Köln\nKöln      a|b \n", arcs},
        {"┌──────────┬──────┐\n│    a     │  b   │\n├──────────┼──────┤\n│ New York │ Köln │\n│ Köln     │ a|b  │\n"
         "└──────────┴──────┘\n",
         arcs},
        {"+---------+\n| a | b |\n+---------+\n| \"New York\" | \"Köln\" |\n| \"Köln\" | \"a|b\" |\n+---------+\n\n"
         "2 rows\nready to start consuming query after 9 ms\n",
         arcs},
        {"mysql> select * from e;\n+---+---+\n| a | b |\n+---+---+\n| 0 | 1 |\n+---+---+\n1 row in set (0.00 sec)\n",
         "0>1"},
        {"+---+---+\n|src|dst|\n+---+---+\n|  0|100|\n+---+---+\n", "0>100"},
        {"a  b\n-  -\n0  1\n1  2\n", "0>1 1>2"},
        {"note  src  dst\n----  ---  ---\n      0    1  \nx y   1    2  \n", "0>1 1>2"},
        {" note | src | dst \n------+-----+-----\n      |   0 |   1\n(1 Zeile)\n", "0>1"},
        {"src|dst\nann|bob\n(1 row)\n", "ann>bob"},
        {"from to\n-------\n0 1\n", "0>1"},
        {"a b\n- -\n", "a>b ->-"},
    });
    check_refusals({
        {" a | b \n---+---\n 0 | 1\n(5 rows)\n", "counts 5 rows, but the table has 1"},
        {"+---+---+\n|src|dst|\n+---+---+\n|  0|  1|\n+---+---+\nonly showing top 1 row\n", "only in part"},
        {" a | b \n---+---\n 0 | 1\n x | y | z\n", "line 4"},
        {"a" + std::string(61, ' ') + "b\n" + std::string(60, '-') + "  -\n" + std::string(60, 'x') + "  y\n\n" +
             std::string(60, 'z') + "  y\n",
         "several lines"},
    });
}

TEST_CASE("Neo4j's export has its nodes and its relationships in one table") {
    std::string text = "\"_id\",\"_labels\",\"name\",\"_start\",\"_end\",\"_type\"\n";
    for (int node = 0; node < 300; node++)
        text.append("\"").append(std::to_string(node * 10)).append("\",\":Town\",\"a, b\",,,\n");
    const Outcome outcome = read_bytes(text + ",,,\"20\",\"0\",\"ROAD\"\n", {{"strict", "true"}});
    CHECK(outcome.arcs == "20>0");
    CHECK(outcome.nodes == 300);
    CHECK(read_bytes("_id,_start,_end\nx,,\ny,,\nz,,\n,z,x\n").nodes == 3);
    check_refusals({{"_id,_start,_end\n0,,\n1,0,\n", "line 3"}});
}

TEST_CASE("Adjacency lists") {
    const std::string arcs = "0>1 0>2 0>3 0>4 1>2 2>0 2>1";
    for (const char *text :
         {"0 1 2 3 4\n1 2\n2 0 1\n", "0,1,2,3,4\n1,2\n2,0,1\n", "0: 1 2 3 4\n1: 2\n2: 0 1\n3:\n",
          "0\t1,2,3,4\n1\t2\n2\t0,1\n", "0 -> 1, 2, 3, 4\n1 -> 2\n2 -> 0, 1\n",
          "node,successors\n0,\"[1, 2, 3, 4]\"\n1,[2]\n2,\"[0, 1]\"\n3,[]\n", "0 4 1 2 3 4\n1 1 2\n2 2 0 1\n3 0\n",
          "#a.py\n# GMT now\n# \n0 1 2 3 4 # why\n1 2\n2 0 1\n",
          "3 0\n0 4\n1 {}\n2 {'w': 1}\n3 {}\n4 {}\n1 1\n2 {}\n2 2\n0 {}\n1 {}\n"})
        check_arcs({{text, arcs, {{"strict", "true"}}}});
    check_arcs({
        {"#a.py\n# GMT now\n# \nb a c\nc #d\n#d b\n", "b>a b>c c>#d #d>b"},
        {"New York: Rome, \"a,b\"\nRome: New York, c\n",
         "New York>Rome New York>a,b Rome>New York Rome>c",
         {{"from", "adjlist"}}},
        {"0 1 2\n0 3\n", "0>1 0>2 0>3", {{"from", "adjlist"}}},
        {"a b c d\nb c\nc a b\nd\n", "a>b a>c a>d b>c c>a c>b"},
        {"New York,1\nRome,{'w': 1, 'c': 2}\nRome,0\n", "New York>Rome"},
        {"1 0 5\n2 0\n3 1 7 9\n", "1>0 2>0 3>1"},
    });
    CHECK(read_bytes("0 1 2\n1 2 0\n", {}, "g.adjlist").arcs == "0>1 0>2 1>0 1>2");
    CHECK(read_bytes("0 1 5\n0 2 5\n", {}, "g.adjlist").arcs == "0>1 0>2");
    CHECK(read_bytes("10 20\n700\n", {}, "g.adjlist").nodes == 3);
    CHECK(read_bytes("a\nb\nc a\n", {}, "g.adjlist").nodes == 3);
    CHECK(read_bytes("5\n7\n", {}, "g.adjlist").nodes == 2);
    check_refusals({{"0 2\n1 {}\n", "truncated"},
                    {"#a.py\n# GMT now\n# \nTown A Town B\nTown B\n", "names hold blanks"},
                    {"1 -> 2 5\n2 -> 3 7\n", "--columns 1,3"},
                    {"0 1\n1 {}\n2 {}\n", "line 3"},
                    {"0 1 2\n1 2\n2 x\n", "line 3: 'x'", {{"from", "adjlist"}}},
                    {"0 1\n9\n", "line 2: node 9", {{"from", "adjlist"}, {"nodes", "3"}}}});
}

TEST_CASE("Named lists are numbered in order of appearance on any number of threads") {
    std::string lists, arcs;
    for (uint32_t node = 0; node < 20000; node++) {
        const std::string name = "n" + std::to_string(node * 7919 % 20000);
        lists += name;
        for (uint32_t i = 1; i <= 5; i++) {
            const std::string target = "n" + std::to_string((node * 31 + i * 4001) % 50000);
            lists += " " + target;
            arcs.append(name).append(" ").append(target).append("\n");
        }
        lists += "\n";
    }
    const std::string expected = read_bytes(arcs).arcs;
    for (const char *threads : {"1", "5"})
        CHECK((read_bytes(lists, {{"threads", threads}}, "g.adjlist").arcs == expected));
}

TEST_CASE("Options settle what detection cannot") {
    check_arcs({
        {"7 0 1\n8 1 2\n", "1>0 2>1", {{"columns", "3,2"}}},
        {"w,Left,Right\n7,0,1\n", "1>0", {{"columns", "right,left"}}},
        {"9 9\n0 1\n", "0>1", {{"header", "yes"}}},
        {"from to\nto be\n", "from>to to>be", {{"header", "no"}}},
        {"x 1\n5\n0 1\n", "0>1", {{"skip-lines", "2"}}},
        {"a,b:c\n", "a,b>c", {{"separator", ":"}}},
        {"007 7\n7 x\n", "007>7 7>x", {{"id-kind", "names"}}},
        {"#a #b\n#b c\n", "#a>#b #b>c", {{"comments", "no"}}},
        {"#a b\nb c\n", "b>c", {{"comments", "yes"}}},
        {"\xE4\xE0 \xED\xE5\xF2\n", "да>нет", {{"encoding", "cp1251"}}},
        {"0 1\n1 1\n", "0>1 1>0 1>1", {{"symmetrize", "true"}}},
    });
    Context context;
    CHECK(llp_set_option(context, "separator", "ab") == LLP_ERROR_ARGUMENT);
    CHECK(llp_set_option(context, "columns", "1") == LLP_ERROR_ARGUMENT);
    check_refusals({{"a,b\n0,1\n", "no header row", {{"columns", "a,c"}}},
                    {"0 1\n", "two different numbers", {{"columns", "0,1"}}},
                    {"0 1\n", "does not know the encoding", {{"encoding", "runes"}}}});
}

TEST_CASE("Names are numbered as they first appear") {
    check_arcs({
        {"b a\nc b\na c\n", "b>a a>c c>b"},
        {"to,from\nb,a\na,c\n", "a>b c>a"},
        {"New York\tRome, IT\nRome, IT\tNew York\n", "New York>Rome, IT Rome, IT>New York"},
        {"source,target\n\"a,\"\"b\"\"\",\" c\"\n", "a,\"b\"> c"},
        {"\"Weird Al\" Y\tb\n", "\"Weird Al\" Y>b"},
        {"node1 node2\nnode3 node4\n", "node1>node2 node3>node4"},
        {"person1,person2\nann,bob\n", "ann>bob"},
        {"airport_from,airport_to\nOSL,FCO\n", "OSL>FCO"},
        {"src10,dst10\nann,bob\n", "src10>dst10 ann>bob"},
        {"| source | target |\n|:---|---|\n| ann | bob |\n", "ann>bob"},
        {"who;whom;since\nann;bob;2001\n", "ann>bob"},
        {"Friends\n\nann,bob\nbob,ann\n", "ann>bob bob>ann"},
        {"ann bob\ncy 7\n", "ann>bob cy>7"},
        {"1 apple\n2 pear\n", "1>apple 2>pear"},
        {"ann\tbob\tfriend\nbob\tcy\t\n", "ann>bob bob>cy"},
        {"ann,bob,1\nbob,cy,NA\n", "ann>bob bob>cy"},
        {"ann,bob,{'w': 1, 'c': 'red'}\nbob,cy,{}\n", "ann>bob bob>cy"},
        {"[[Oslo]]\t[[Rome]]\n", "[[Oslo]]>[[Rome]]"},
        {"Arrow1,Bow\n", "Arrow1>Bow"},
        {"Ann Lee\t\"{group}\"\n", "Ann Lee>{group}"},
        {"ann bob\t{'w': 1}\n", "ann>bob"},
        {"ann bob 0.5\nbob cy\n", "ann>bob bob>cy"},
        {"source,target\n#cats,#dogs\n# a comment\n", "#cats>#dogs"},
        {"#source,target\nann,bob\n", "ann>bob"},
        {"M\xE1laga,C\xE1"
         "diz\n\x80,x\n",
         "Málaga>Cádiz €>x"},
        {"Source,Target,Type\nb,a,Undirected\na,c,Directed\n", "b>a a>b a>c"},
    });
}

TEST_CASE("Integer ids are the node numbers when at least half of them occur") {
    const auto nodes = [](const std::string &text, const Settings &settings = {}) {
        return read_bytes(text, settings).nodes;
    };
    CHECK(nodes("1 3\n") == 4);
    CHECK(nodes("1 4\n") == 2);
    CHECK(nodes("1 4\n", {{"nodes", "9"}}) == 9);
    CHECK(nodes("-1 0\n1 2\n") == 4);
    CHECK(nodes("") == 0);
    CHECK(nodes(std::string(5U << 20, '\n') + "1 3\n") == 4);
    CHECK(nodes("source,target\n") == 0);
    CHECK(nodes("# Nodes: 9 Edges: 1\n0 1\n") == 2);
    check_arcs({{"2000000000 5\n", "2000000000>5"},
                {"9223372036854775807 -9223372036854775808\n2147483648 2147483647\n",
                 "2147483648>2147483647 9223372036854775807>-9223372036854775808"},
                {"1e+05 3\n", "100000>3"},
                {"# Undirected graph: toy\n5 50\n", "5>50 50>5"},
                {"# Directed: false\n0 1\n", "0>1 1>0"},
                {"# Undirected: no\n0 1\n", "0>1"},
                {"% sym unweighted\n% 1 9 9\n1 5\t7\n", "1>5 5>1"},
                {"% bip unweighted\n1 1\n2 1\n", "1>3 2>3 3>1 3>2"}});
    CHECK(nodes("% asym unweighted\n% 1 9 9\n1 5\n") == 5);
}

TEST_CASE("Damage and ambiguity are refused, with the line") {
    check_refusals({
        {"0 1\n\n2\n", "line 3"},
        {"2\n0 1\n1 5\n", "line 1"},
        {"0,1\n,2\n", "line 2"},
        {"0\t1\t5\n1\t\t5\n", "line 2"},
        {"0 1\n1 2\n2 x\n", "line 3: 'x'"},
        {"O 1\n1 2\n2 3\n", "line 1: 'O'"},
        {"a b\nc d\n1 2\n2 3\n", "line 1"},
        {"#N/A,1\n1,2\n", "line 1: '#N/A'"},
        {"0 1\n1 2\nTotal: 2\n", "line 3"},
        {"0 1\n1.5 2\n", "line 2: '1.5'"},
        {"0 1\n4.5E+15 2\n", "rounded"},
        {"0 1\n9007199254740993.0 2\n", "rounded"},
        {"0;1\n2.000;2\n", "thousands"},
        {"0\t1\n1 234\t2\n", "line 2"},
        {"9223372036854775808 1\n", "64-bit"},
        {"0 1\n1 -1\n", "line 2: node -1", {{"nodes", "3"}}},
        {"a b\n", "line 1", {{"nodes", "3"}}},
        {"% asym unweighted\n0 1\n", "line 2: node 0"},
        {"a,b\nc,\"d\ne,f\n", "line 2: a quote"},
        {"a,b\n\"c\nd\",e\n", "line break"},
        {"source,target\nHalle,Saale,Rome\n", "line 2"},
        {"Rome,Oslo\nHalle,Saale,Rome\n", "line 2"},
        {"Rome,Oslo,1\nHalle,Saale,Rome\n", "line 2"},
        {"Rome Oslo\nNew York Rome\n", "line 2"},
        {"#cats #dogs\ncats dogs\n", "--comments"},
        {"#cats,#dogs\n", "--comments"},
        {"id,left,right\n1,5,6\n", "--columns left,right"},
        {"target,since\nann,May\n", "--columns"},
        {"source,from,to\nweb,1,2\n", "--columns"},
        {"0 1 2 3 4 5\n1 2\n", "lists of neighbours"},
        {"0 1 2 3 4 5 6 7 8 9 9\n1 2 3 4 5 6 7 8 9 0 1\n", "transposed"},
        {"0 1 0\n1 0 1\n0 1 0\n", "adjacency matrix"},
        {",A,B,C\nA,0,1,0\nB,1,0,1\nC,0,1,0\n", "adjacency matrix"},
        {"(0, 1)\n(1, 2)\n", "in brackets"},
        {"0: 1\n0: 2\n", "line 1: '0:'"},
        {"0 -> 1\n", "--columns 1,3"},
        {"a pp b\nc pp d\ne pp f\n", "--columns 1,3"},
        {"1 0\n\n", "--from edges"},
        {"3 3 2\n1 2\n2 3\n", "line 1: it is ambiguous"},
        {"5 12\n" + repeated("1 2\n", 12), "line 1: it is ambiguous"},
        {"K\xF6ln Z\xC3\xBCrich\n", "--encoding"},
        {"\xFF\xFE"
         "0\0 \0"
         "1"s,
         "truncated"},
        {"0 1\n1\0 2\n"s, "line 2: it holds a zero byte"},
        {"\1\0\0\0\2\0\0\0"s, "pairs32"},
        {"\n<html>\n", "HTML"},
        {"version https://git-lfs.github.com/spec/v1\n", "LFS"},
        {"<?xml version=\"1.0\"?>\n<graphml>", "XML"},
        {"{\"nodes\": []}", "JSON"},
        {"*Vertices 2\n", "Pajek"},
        {"digraph G {\na -> b\n}", "Graphviz"},
        {"/* made\n   today */\n// by hand\nstrict graph\n{\na -- b\n}", "Graphviz"},
        {"% note\n*Vertices 2\n", "Pajek"},
        {"# note\ngraph\n[\n", "GML"},
        {"[[0, 1], [1, 2]]", "JSON"},
        {"[(0, 1), (1, 2)]", "in brackets"},
        {"Row(src='a', dst='b')\nRow(src='b', dst='c')\n", "in brackets"},
        {"('a', 'b'),\n('b', 'c')\n", "in brackets"},
        {"nodedef>name VARCHAR,label VARCHAR\na,b\n", "GDF"},
        {"Title\n 3 1 1 1\nPSA 2 2 1 0\n(26I3) (26I3)\n1 2 2\n2\n", "Boeing"},
        {"src = 0\ndst = 1\n\nsrc = 1\ndst = 2\n", "one value a line"},
        {"-[ RECORD 1 ]\nsrc | 0\ndst | 1\n", "one value a line"},
        {"New York Rome {}\n", "names hold blanks"},
        {"0,1,2,3,4\n0,2.5,0,0,0\n0,0,1.5,0,0\n7,0,0,0,1\n0,0,0,0,3\n0,1,0,0,0\n", "adjacency matrix"},
    });
    CHECK(contains(read_bytes("# 0\n1 5\n2 6\n", {}, "g.lgl").arcs, "an LGL file"));
}

TEST_CASE("A layout that could be read in two ways needs an option") {
    check_refusals({
        {"anna bob 0,5\nbob carl 1,5\n", "--separator space"},
        {"sp|P1|A sp|P2|B\nsp|P2|B sp|P3|C\n", "--separator '|'"},
        {"(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "--separator"},
        {"# weight,source,target\n5,0,1\n7,1,2\n", "--columns 2,3"},
        {"% made today\n#target source\n\n0 1\n1 2\n", "--columns 2,1"},
        {"Exported 3 May, 2024\n\nsource,target\nann,bob\n", "--skip-lines 2"},
        {"1\t2\t\"so it\n2\t3\tgoes\n", "--separator space --columns 1,2"},
        {"from,to\n\"4\",\"5\",1\n\"2\",\"4\",1\n", "--columns 1,2"},
        {"from,to\n\"4\",\"5\",\"1\"\n\"2\",\"4\",\"1\"\n", "--columns 1,2"},
        {" u v\n0 5 6\n1 6 7\n2 7 5\n", "--columns 2,3"},
        {"4\n0 1 2\n1 2 3\n2 3 1\n3 0 1\n", "--from graph-txt"},
        {"version https://git-lfs.example/v1\nsize 5\n", "LFS", {{"id-kind", "names"}}},
    });
    check_arcs({
        {"anna bob 0,5\nbob carl 1,5\n", "anna>bob bob>carl", {{"separator", "space"}}},
        {"from to\n1 5 6\n2 6 7\n3 7 5\n", "5>6 6>7 7>5", {{"columns", "2,3"}}},
        {"\"u\" \"v\"\n\"4\" 5 6\n\"2\" 6 7\n", "6>5 7>6", {{"columns", "v,u"}}},
        {"1\t2\t\"so it\n2\t3\tgoes\n", "1>2 2>3", {{"separator", "space"}, {"columns", "1,2"}}},
        {"from,to\n\"0\",\"1\",\"7\"\n\"2\",\"1\",\"7\"\n\"0\",\"2\",\"7\"\n", "0>1 0>2 2>1"},
        {"Ann Lee,Bob Ray\nBob Ray,Cy Fox\n", "Ann Lee>Bob Ray Bob Ray>Cy Fox"},
        {"(a) x,b\n(a) x,c\n", "(a) x>b (a) x>c"},
        {"# source,target,weight\n0,1,5\n1,2,7\n", "0>1 1>2"},
        {"# weight,source,target\n5,0,1\n7,1,2\n", "0>1 1>2", {{"columns", "2,3"}}},
        {"0,1\n0,1\n1,2\n", "1>0 2>1", {{"header", "yes"}, {"columns", "2,1"}}},
        {"% bip unweighted\n0 0\n1 0\n", "0>2 1>2 2>0 2>1", {{"id-kind", "integers"}}},
    });
    CHECK(read_bytes("Route No 66,5\n", {}, "roads.csv").arcs == "Route No 66>5");
    CHECK(read_piped("Route No 66,5\n", {{"from", "csv"}}).arcs == "Route No 66>5");
    CHECK(contains(read_bytes("% asym unweighted\n% 500 90 90\n1 2\n").report, "announce 500 edges"));
}

TEST_CASE("A line may have 1 MiB and no more") {
    const std::string longest = "1 2 " + std::string((1U << 20) - 4, 'x');
    CHECK(read_bytes("0 1\n" + longest + "\n2 0\n").arcs == "0>1 1>2 2>0");
    check_refusals({{"0 1\n" + longest + "x\n2 0\n", "line 2: it is longer than 1 MiB"}});
}

TEST_CASE("The report says what was merged, ignored, skipped and renumbered") {
    const TempDir folder;
    write_file(folder / "input", "Title\nsource,target,w,t\n10,20,1,2\n10,20,3,4\n");
    const Context context;
    read_graph(context, folder / "input");
    for (const auto &[key, value] : std::map<std::string, double>{{"nodes", 2},
                                                                  {"arcs", 1},
                                                                  {"input.bytes", 44},
                                                                  {"input.duplicates_merged", 1},
                                                                  {"input.ignored_columns", 2},
                                                                  {"input.skipped_lines", 2}})
        CHECK(llp_report_number(context, key.c_str()) == value);
    CHECK(llp_report_text(context, "input.format") == "csv"s);
    CHECK(llp_report_text(context, "input.ids") == "integers"s);
    CHECK(llp_report_length(context, "notes") == 4);
    CHECK(contains(read_bytes("# Nodes: 3 Edges: 5\n0 1\n").report, "announce 5 edges"));
    CHECK(contains(read_bytes("ann,bob\ncy,di\n").report, "--header yes"));
    CHECK(contains(read_bytes("01 2\n").report, "leading zeros"));
}

TEST_CASE("Many chunks give the plain reference's graph on any number of threads") {
    const int kind = GENERATE(0, 1, 2, 3, 4);
    const bool names = kind == 4;
    std::mt19937_64 random(kind);
    const auto draw = [&]() -> int64_t {
        const uint64_t node = random() % 20000;
        const uint64_t spread[] = {node, node * 101, node * 100003, node % 2 ? node : node * 0x9E3779B97F4A7C15, node};
        return static_cast<int64_t>(spread[kind]);
    };
    std::string text = "source,target,note\n";
    std::vector<std::pair<int64_t, int64_t>> arcs(50000);
    std::map<int64_t, uint32_t> numbers;
    for (auto &[source, target] : arcs) {
        source = draw();
        target = draw();
        numbers.emplace(source, numbers.size());
        numbers.emplace(target, numbers.size());
        text.append(names ? "n" : "").append(std::to_string(source)).append(names ? ",\"n" : ",");
        text.append(std::to_string(target)).append(names ? "\"" : "").append(random() % 3 ? "\r\n" : ",\"x\n1,1\n\"\n");
    }
    uint32_t rank = 0;
    for (auto &[id, number] : numbers)
        number = names ? number : kind == 0 ? static_cast<uint32_t>(id) : rank++;
    Lists expected(kind == 0 ? numbers.rbegin()->second + 1 : numbers.size());
    for (const auto &[source, target] : arcs)
        expected[numbers[source]].push_back(numbers[target]);
    expected = tidy(expected);

    const TempDir folder;
    write_file(folder / "input", text);
    for (const char *threads : {"1", "2", "5", "24"}) {
        CAPTURE(kind, threads);
        const GraphPointer graph = read_graph(Context({{"threads", threads}}), folder / "input");
        CHECK((lists_of(graph->plain) == expected));
        size_t wrong = 0;
        for (const auto &[id, number] : numbers)
            wrong += id_of(*graph, number) != (names ? "n" : "") + std::to_string(id);
        CHECK(wrong == 0);
    }
}

TEST_CASE("The first bad line is reported, whichever thread finds it") {
    const std::string text = repeated("10 20\n", 87000) + "10 2O\n" + repeated("x y\n", 200000);
    for (const char *threads : {"1", "2", "5", "24"})
        CHECK(contains(read_bytes(text, {{"threads", threads}}).arcs, "line 87001: '2O'"));
}

TEST_CASE("An edge list larger than the memory limit is read through scratch files") {
    const TempDir folder;
    std::string text;
    for (uint32_t i = 0; i < 1500000; i++)
        text.append(std::to_string(i % 1500 * 1000)).append(" ").append(std::to_string(i / 1500 * 1000)).append("\n");
    write_file(folder / "input", text);
    const Context context({{"memory-limit", "13M"}, {"work-dir", folder.path()}, {"threads", "5"}});
    const GraphPointer graph = read_graph(context, folder / "input");
    CHECK(graph->plain.nodes == 1500);
    CHECK(graph->plain.arcs == 1500000);
    CHECK(llp_memory_disk_peak(context.env()) > 0);
}
