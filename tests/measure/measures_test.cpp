#include "tests/measure/calls.hpp"
#include "tests/support/catch.hpp"

#include <cmath>

extern "C" {
#include "host/measure/costs.h"
#include "host/order/node_lines.h"
}

using namespace llp_test;

namespace {

llp_costs plain_costs(const Lists &lists) {
    llp_costs sums = {0, 0};
    double arcs = 0;
    for (size_t node = 0; node < lists.size(); node++) {
        double previous = node;
        for (double target : lists[node]) {
            sums.gap += std::log2(std::abs(target - previous) + 1);
            sums.distance += std::log2(std::abs(target - node) + 1);
            previous = target;
            arcs++;
        }
    }
    return arcs > 0 ? llp_costs{sums.gap / arcs, sums.distance / arcs} : sums;
}

llp_costs costs_of(const Lists &lists, const char *threads) {
    const Context context({{"threads", threads}});
    const Packed graph(context, lists);
    llp_costs costs;
    context.check(llp_measure_costs(context.env(), &graph, &costs));
    return costs;
}

struct HostMeasures {
    std::string message;
    double hosts, ht, vi;
};

HostMeasures host_measures(const std::string &option, const std::string &text, const Nodes &permutation) {
    const TempDir folder;
    write_file(folder / "list", text);
    const Context context({{option, folder / "list"}});
    const Graph graph = graph_of(context, Lists(permutation.size()));
    llp_stats(context, graph.get(), map_of(context, permutation).get());
    return {context.message(), figure(context, "hosts"), figure(context, "ht"), figure(context, "vi")};
}

} // namespace

TEST_CASE("Gap and distance costs follow their definitions, on any number of threads") {
    const llp_costs by_hand = costs_of({{0, 1}, {}, {}, {0, 7}, {}, {}, {}, {}}, "1");
    CHECK(by_hand.gap == Approx((0 + 1 + 2 + 3) / 4.0));
    CHECK(by_hand.distance == Approx((0 + 1 + 2 + std::log2(5)) / 4));

    std::vector<NamedGraph> graphs = property_graphs();
    graphs.push_back({"many tasks", random_graph(30000, 150000, 1)});
    // Only the successors' values count, so a few nodes can stand for the largest graph.
    Lists far(2000, Nodes{LLP_MAX_NODES - 1});
    far[7] = {0, 1U << 31, LLP_MAX_NODES - 1};
    graphs.push_back({"largest gaps", far});
    graphs.push_back({"long list", star(5000)});
    for (const auto &[name, lists] : graphs) {
        INFO(name);
        const llp_costs serial = costs_of(lists, "1");
        CHECK(serial.gap == Approx(plain_costs(lists).gap).epsilon(1e-6));
        CHECK(serial.distance == Approx(plain_costs(lists).distance).epsilon(1e-6));
        for (const char *threads : {"2", "5", "24"}) {
            const llp_costs parallel = costs_of(lists, threads);
            CHECK((parallel.gap == serial.gap && parallel.distance == serial.distance));
        }
    }
}

TEST_CASE("HT and VI match cases worked out on paper") {
    const auto check = [](const std::string &hosts, const Nodes &permutation, double ht, double vi) {
        INFO(hosts);
        const HostMeasures result = host_measures("hosts", hosts, permutation);
        CHECK(result.ht == Approx(ht));
        CHECK(result.vi == Approx(vi));
    };
    check("a\na\nb\nb\n", {0, 1, 2, 3}, 1.0 / 3, 0);
    check("a\na\nb\nb\n", {0, 2, 1, 3}, 1, 2 - 1);             // a b a b
    check("a\na\nb\nb\n", {0, 3, 1, 2}, 2.0 / 3, 1.5 - 1);     // a b b a
    check("a\nb\nb\nb\n", {1, 2, 3, 0}, 2.0 / 3, 0.688721875); // b a b b: H(1,1,2) - H(1,3); the inverse gives b b b a
    check("a\na\na\n", {2, 0, 1}, 0, 0);
    check("a\n", {0}, 0, 0);
    check("", {}, 0, 0);
}

TEST_CASE("A URL's host has no scheme, user, port or path") {
    const std::pair<std::string, std::string> cases[] = {{"http://a.example/x/y", "a.example"},
                                                         {"https://a.example", "a.example"},
                                                         {"ftp://me:word@a.example:21/@x", "a.example"},
                                                         {"http://a.example?to=http://b.example/", "a.example"},
                                                         {"a.example/go/http://b.example/", "a.example"},
                                                         {"a.example//x", "a.example"},
                                                         {"//a.example#top", "a.example"},
                                                         {"a.example:8080", "a.example"},
                                                         {"http://[2001:db8::1]:80/", "[2001:db8::1]"},
                                                         {"2001:db8::1", "2001:db8::1"},
                                                         {"file:///x", ""},
                                                         {"http:faq/a.html", ""},
                                                         {"17", "17"}};
    for (const auto &[url, host] : cases) {
        const llp_span found = llp_host_of({url.data(), url.size()});
        CHECK(std::string(found.at, found.size) == host);
    }
}

TEST_CASE("URL files are read as people save them") {
    const std::string plain = "http://a.example/1\nhttp://b.example/\nhttp://a.example/2\n";
    std::string utf16 = "\xFF\xFE";
    for (char byte : plain)
        utf16 += std::string{byte, '\0'};
    for (const std::string &text :
         {plain, utf16, "\xEF\xBB\xBF" + plain, "# pages\n\n" + plain + "\n \n",
          std::string("a.example\r\nb.example\r\nA.Example"), std::string("a.example\rb.example\ra.example\r"),
          std::string(" \"http://a.example/a b,c\"\t\nb.example \nhttps://a.example:443\n")}) {
        INFO(text);
        const HostMeasures result = host_measures("urls", text, {0, 1, 2});
        CHECK(result.message.empty());
        CHECK(result.hosts == 2);
        CHECK(result.ht == 1);
    }
}

TEST_CASE("A bad URL file is refused with its name and the cause") {
    const std::pair<std::string, std::string> cases[] = {{"a\nb\n", "it has 2 entries, but the graph has 3 nodes"},
                                                         {"a\n\nb\n", "line 2 is blank"},
                                                         {"url\na\nb\nc\n", "header"},
                                                         {"a\nb\nc\nd\n", "--nodes 4"},
                                                         {"0\thttp://a/\n1\thttp://b/\n2\thttp://c/\n", "line 1"},
                                                         {"a\n1,http://b/\nc\n", "line 2"},
                                                         {"a\nb\n2 c\n", "line 3"}};
    for (const auto &[text, cause] : cases) {
        const std::string message = host_measures("urls", text, {0, 1, 2}).message;
        INFO(message);
        CHECK(contains(message, "/list: "));
        CHECK(contains(message, cause));
    }
}

TEST_CASE("Stats agree with the files that compress writes") {
    const TempDir folder;
    const Lists lists = clustered_graph(900, 8, 2);
    const Context writer({{"window", "3"}, {"zeta-k", "2"}});
    writer.check(llp_compress(writer, graph_of(writer, lists).get(), (folder / "g").c_str()));

    const Context reader({{"window", "3"}, {"zeta-k", "2"}});
    const Graph graph = graph_of(reader, lists);
    reader.check(llp_stats(reader, graph.get(), map_of(reader, order_of(writer, lists)).get()));
    CHECK(std::ceil(figure(reader, "bits.total") / 8) == read_file(folder / "g.graph").size());
    for (const char *key : {"gap_cost", "distance_cost", "copied_arcs"})
        CHECK(figure(reader, key) == figure(writer, key));
    double bits = 0;
    for (const char *part : {"outdegrees", "references", "blocks", "intervals", "residuals"})
        bits += figure(reader, std::string("bits.") + part);
    CHECK(bits / figure(reader, "arcs") == figure(reader, "bits_per_link"));
    CHECK(figure(reader, "copied_arcs") + figure(reader, "interval_arcs") + figure(reader, "residual_arcs") ==
          Approx(1));

    CHECK(llp_stats(reader, graph.get(), map_of(reader, {0, 1}).get()) == LLP_ERROR_ARGUMENT);
    CHECK(llp_stats(reader, graph.get(), map_of(reader, Nodes(900)).get()) == LLP_ERROR_INPUT);
}

TEST_CASE("Stats of a BV graph describe its file, until something asks for another encoding") {
    const TempDir folder;
    const Context writer({{"window", "1"}, {"min-interval", "0"}});
    const Graph original = graph_of(writer, clustered_graph(900, 8, 2));
    writer.check(llp_graph_write(writer, original.get(), (folder / "g").c_str()));
    writer.check(llp_stats(writer, original.get(), nullptr));
    const Context defaults;
    defaults.check(llp_stats(defaults, original.get(), nullptr));

    const Context reader;
    reader.check(llp_stats(reader, read_graph(reader, folder / "g").get(), nullptr));
    CHECK(llp_report_text(reader, "encoding") == std::string("stored"));
    for (const char *key : {"bits_per_link", "bits.blocks", "bits.intervals", "copied_arcs", "gap_cost"})
        CHECK(figure(reader, key) == figure(writer, key));
    CHECK(figure(reader, "reencoded_bits_per_link") == figure(defaults, "bits_per_link"));

    for (const auto &[option, value] :
         {std::pair("references", "greedy"), {"zeta-k", "2"}, {"shuffle", "1"}, {"symmetrize", "true"}}) {
        const Context changed({{option, value}});
        changed.check(llp_stats(changed, read_graph(changed, folder / "g").get(), nullptr));
        CHECK(llp_report_text(changed, "encoding") == std::string("computed"));
        CHECK(figure(changed, "bits.intervals") > 0);
    }
}

TEST_CASE("Each row of a comparison measures the order that llp_order gives") {
    const TempDir folder;
    write_file(folder / "urls", as_lines(sample_urls(600)));
    const Lists lists = clustered_graph(600, 8, 7);
    Context table({{"urls", folder / "urls"}, {"shuffle", "5"}, {"min-interval", "2"}, {"threads", "5"}});
    const Graph graph = graph_of(table, lists);
    table.check(llp_compare(table, graph.get()));
    REQUIRE(llp_report_length(table, "orders") == 14);
    for (int row = 0; row < 14; row++) {
        const std::string order = llp_report_text(table, ("orders." + std::to_string(row) + ".order").c_str());
        INFO(order);
        Context alone({{"urls", folder / "urls"}, {"order", order}, {"min-interval", "2"}, {"threads", "1"}});
        if (order != "natural")
            alone.set("shuffle", "5");
        alone.check(llp_stats(alone, graph.get(), map_of(alone, order_of(alone, lists)).get()));
        for (const char *key : {"bits_per_link", "gap_cost", "distance_cost", "copied_arcs", "ht", "vi"})
            CHECK(row_figure(table, order, key) == figure(alone, key));
        CHECK(row_figure(table, order, "gain_over_bfs") ==
              Approx(1 - figure(alone, "bits_per_link") / row_figure(table, "bfs", "bits_per_link")));
        CHECK(row_figure(table, order, "seconds") >= 0);
    }

    const double gain = row_figure(table, "gray", "gain_over_bfs");
    table.set("orders", "gray, llp,gray");
    table.set("level", "high");
    table.check(llp_compare(table, graph.get()));
    CHECK(llp_report_length(table, "orders") == 2);
    CHECK(figure(table, "orders.0.gain_over_bfs") == gain);
    table.check(llp_stats(table, graph.get(), map_of(table, order_of(table, lists)).get()));
    CHECK(figure(table, "orders.1.bits_per_link") == figure(table, "bits_per_link"));
    CHECK(llp_set_option(table, "orders", "bfs,grey") == LLP_ERROR_ARGUMENT);
    CHECK(contains(table.message(), "'grey'"));
}

TEST_CASE("Measuring and drawing survive the failure of any allocation") {
    const TempDir folder;
    write_file(folder / "urls", as_lines(sample_urls(40)));
    const Context context({{"urls", folder / "urls"},
                           {"hosts", folder / "urls"},
                           {"shuffle", "1"},
                           {"gammas", "1,0"},
                           {"order", "host-gray"},
                           {"size", "256"},
                           {"force", "true"},
                           {"device", "cpu"},
                           {"threads", "1"}});
    const Graph graph = graph_of(context, clustered_graph(40, 4, 1));
    CHECK(fail_each_allocation(context, [&] { return llp_stats(context, graph.get(), nullptr); }) > 5);
    CHECK(fail_each_allocation(context, [&] { return llp_compare(context, graph.get()); }) > 50);
    const std::string file = folder / "plot";
    for (const char *kind : {"matrix", "clusters"})
        CHECK(fail_each_allocation(context,
                                   [&] { return llp_plot(context, graph.get(), kind, nullptr, file.c_str()); }) > 5);
}
