// Our figures against those of Boldi, Rosa, Santini and Vigna, on their graphs and with their settings.
#include "tests/measure/calls.hpp"
#include "tests/support/catch.hpp"

#include <cmath>
#include <map>

using namespace llp_test;

namespace {

using Figures = std::map<std::string, double>;

void check_table(const std::string &name, const Figures &within, const Figures &at_most) {
    std::string orders;
    for (const Figures &figures : {within, at_most})
        for (const auto &entry : figures)
            orders += entry.first + ",";
    const Context context({{"shuffle", "1"}, {"min-interval", "0"}, {"references", "greedy"}, {"orders", orders}});
    context.check(llp_compare(context, read_graph(context, data_path("graphs/" + name)).get()));
    for (const auto &[order, bits] : within) {
        INFO(name << " in the order " << order);
        CHECK(std::abs(row_figure(context, order, "bits_per_link") / bits - 1) < (order == "natural" ? 0.01 : 0.04));
    }
    for (const auto &[order, bits] : at_most) {
        INFO(name << " in the order " << order);
        CHECK(row_figure(context, order, "bits_per_link") < 1.04 * bits);
    }
}

} // namespace

TEST_CASE("Enron compresses as in the paper", "[data]") {
    check_table("enron", {{"bfs", 8.54}, {"shingle", 9.87}, {"gray", 9.94}, {"random", 14.02}},
                {{"paper-llp", 6.51}, {"llp", 6.51}, {"fixed-llp", 6.90}, {"apm-gray", 7.15}, {"apm", 7.97}});
    check_table("enron-nat", {{"natural", 13.43}}, {});
}

TEST_CASE("DBLP compresses as in the paper", "[data]") {
    check_table("dblp-2010", {{"bfs", 8.91}, {"shingle", 11.42}, {"gray", 11.50}, {"random", 22.07}},
                {{"paper-llp", 6.88}, {"llp", 6.88}, {"fixed-llp", 7.13}, {"apm-gray", 8.38}, {"apm", 8.48}});
}

TEST_CASE("LLP's size hardly depends on the starting order", "[data]") {
    for (const char *name : {"graphs/enron-nat", "graphs/cnr-2000-nat"}) {
        INFO(name);
        Context context({{"orders", "llp"}});
        const Graph graph = read_graph(context, data_path(name));
        context.check(llp_compare(context, graph.get()));
        const double natural = row_figure(context, "llp", "bits_per_link");
        context.set("shuffle", "1");
        context.check(llp_compare(context, graph.get()));
        CHECK(std::abs(row_figure(context, "llp", "bits_per_link") / natural - 1) < 0.03);
    }
}

TEST_CASE("On a real crawl, orders that follow hosts or links keep hosts together", "[data]") {
    const Context context({{"urls", data_path("graphs/california.urls")},
                           {"nodes", "9664"},
                           {"shuffle", "1"},
                           {"orders", "host-gray,url,llp,random"}});
    context.check(llp_compare(context, read_graph(context, data_path("graphs/california.tsv")).get()));
    // As Python's urlsplit counts them, the URLs without a host being one more.
    CHECK(figure(context, "hosts") == 5834);
    CHECK(row_figure(context, "host-gray", "ht") == Approx(5833.0 / 9663));
    CHECK(row_figure(context, "host-gray", "vi") == 0);
    for (const char *key : {"ht", "vi"}) {
        CHECK(row_figure(context, "url", key) < row_figure(context, "llp", key));
        CHECK(row_figure(context, "llp", key) < row_figure(context, "random", key));
    }
}
