// The pictures. Their text is drawn in whatever font the machine has, so the tests look for ink and not for letters.
#include "tests/measure/calls.hpp"
#include "tests/support/catch.hpp"

#include <cairo.h>
#include <cmath>
#include <cstring>
#include <set>

using namespace llp_test;

namespace {

constexpr uint32_t WHITE = 0xFFFFFF;

struct Png {
    uint32_t width = 0;
    std::vector<uint32_t> pixels;

    explicit Png(const std::string &path) {
        cairo_surface_t *image = cairo_image_surface_create_from_png(path.c_str());
        REQUIRE(cairo_surface_status(image) == CAIRO_STATUS_SUCCESS);
        width = cairo_image_surface_get_width(image);
        pixels.resize(width * cairo_image_surface_get_height(image));
        std::memcpy(pixels.data(), cairo_image_surface_get_data(image), 4 * pixels.size());
        cairo_surface_destroy(image);
    }

    uint32_t at(uint32_t x, uint32_t y) const { return pixels.at(y * width + x) & WHITE; }

    // The green of a cell of a matrix that is 256 wide. It falls as the shades get darker.
    uint32_t cell(uint32_t side, uint32_t row, uint32_t column) const {
        return at(88 + side * (88 + 256) + column, 104 + row) >> 8 & 255;
    }

    // The colours in a rectangle of a chart, which has two pixels for each point.
    std::set<uint32_t> colours(uint32_t left, uint32_t top, uint32_t right, uint32_t bottom) const {
        std::set<uint32_t> found;
        for (uint32_t y = 2 * top; y < 2 * bottom; y++)
            for (uint32_t x = 2 * left; x < 2 * right; x++)
                found.insert(at(x, y));
        return found;
    }
};

std::string plotted(const Context &context, const Lists &lists, const char *kind, const std::string &name) {
    const TempDir folder;
    context.check(llp_plot(context, graph_of(context, lists).get(), kind, nullptr, (folder / name).c_str()));
    return read_file(folder / name);
}

Png plotted_png(const Context &context, const Lists &lists, const char *kind) {
    const TempDir folder;
    write_file(folder / "p.png", plotted(context, lists, kind, "p.png"));
    return Png(folder / "p.png");
}

} // namespace

TEST_CASE("The matrix shows each arc where its order puts it, darker where there are more") {
    const TempDir folder;
    const Context context({{"size", "256"}});
    Lists lists(1024);
    lists[4] = {40, 41, 42, 1023};
    lists[5] = {43};
    Nodes reversal(1024);
    for (uint32_t node = 0; node < 1024; node++)
        reversal[node] = 1023 - node;
    context.check(llp_plot(context, graph_of(context, lists).get(), "matrix", map_of(context, reversal).get(),
                           (folder / "m.png").c_str()));
    const Png picture(folder / "m.png");
    std::set<std::vector<uint32_t>> marked;
    for (uint32_t pixel = 0; pixel < 2 * 65536; pixel++)
        if (picture.cell(pixel >> 16, pixel >> 8 & 255, pixel & 255) != 255)
            marked.insert({pixel >> 16, pixel >> 8 & 255, pixel & 255});
    CHECK(marked == std::set<std::vector<uint32_t>>{{0, 1, 10}, {0, 1, 255}, {1, 254, 245}, {1, 254, 0}});
    CHECK(picture.cell(0, 1, 10) < picture.cell(0, 1, 255));
    CHECK(picture.cell(0, 1, 10) == picture.cell(1, 254, 245));
}

TEST_CASE("The chart of cluster sizes has a curve and a legend entry for each gamma") {
    const Context context({{"gammas", "1,1/8,0"}});
    const Png picture = plotted_png(context, clustered_graph(600, 8, 1), "clusters");
    const std::set<uint32_t> in_chart = picture.colours(80, 80, 700, 500);
    std::set<uint32_t> in_legend;
    for (uint32_t y = 92; y < 92 + 3 * 22; y += 22) {
        in_legend.insert(picture.at(2 * 730, 2 * y));
        CHECK(in_chart.count(picture.at(2 * 730, 2 * y)) == 1);
        CHECK(picture.colours(756, y - 8, 850, y + 8).size() > 2);
    }
    in_legend.erase(WHITE);
    CHECK(in_legend.size() == 3);
    CHECK(figure(context, "clusterings.0.clusters") > figure(context, "clusterings.2.clusters"));
}

TEST_CASE("The chart of costs has each order's marker in both panels, and reports their correlation") {
    const Context context({{"orders", "llp,bfs,random"}});
    const Png picture = plotted_png(context, clustered_graph(600, 8, 1), "costs");
    for (uint32_t y = 116; y < 116 + 3 * 24; y += 24) {
        const uint32_t colour = picture.at(2 * 952, 2 * y);
        CHECK(colour != WHITE);
        CHECK(picture.colours(80, 104, 460, 484).count(colour) == 1);
        CHECK(picture.colours(540, 104, 920, 484).count(colour) == 1);
    }
    double sums[5] = {};
    for (const char *order : {"llp", "bfs", "random"}) {
        const double x = row_figure(context, order, "gap_cost");
        const double y = row_figure(context, order, "bits_per_link");
        const double terms[5] = {x, y, x * x, y * y, x * y};
        for (int i = 0; i < 5; i++)
            sums[i] += terms[i];
    }
    const double pearson = (3 * sums[4] - sums[0] * sums[1]) /
                           std::sqrt((3 * sums[2] - sums[0] * sums[0]) * (3 * sums[3] - sums[1] * sums[1]));
    CHECK(figure(context, "correlation.gap_cost") == Approx(pearson));
}

TEST_CASE("The name's ending, or else the option, chooses the format") {
    const Lists lists = star(30);
    const Context context({{"size", "256"}, {"gammas", "1"}, {"orders", "bfs,random"}});
    for (const char *kind : {"matrix", "clusters", "costs"}) {
        CHECK(plotted(context, lists, kind, "p.PNG").substr(1, 3) == "PNG");
        CHECK(contains(plotted(context, lists, kind, "p.svg"), "</svg>"));
        CHECK(plotted(context, lists, kind, "p.pdf").substr(0, 4) == "%PDF");
    }
    CHECK(plotted(context, lists, "matrix", "p").substr(1, 3) == "PNG");
    CHECK(contains(plotted(context, lists, "costs", "p"), "</svg>"));
    const std::string pdf = plotted(Context({{"plot-format", "pdf"}}), lists, "matrix", "p");
    CHECK(pdf.substr(0, 4) == "%PDF");
    CHECK_FALSE(contains(pdf, "CreationDate"));
}

TEST_CASE("A title may hold any bytes, and a long one stays on the page") {
    const auto titled = [](const std::string &title) {
        return plotted_png(Context({{"title", title}, {"gammas", "1"}}), star(30), "clusters");
    };
    const bool replaced = titled("a<b \xC3\xA9\xE9\x01\xED\xA0\x80\xEF\xBF\xBF\xC0\xAF").pixels ==
                          titled("a<b \xC3\xA9" + std::string(10, '?')).pixels;
    const bool accent_kept = titled("\xC3\xA9").pixels != titled("??").pixels;
    CHECK(replaced);
    CHECK(accent_kept);
    const Png wide = titled(std::string(150, 'n'));
    CHECK(wide.colours(0, 10, 12, 44).size() == 1);
    CHECK(wide.colours(200, 10, 600, 44).size() > 2);
}

TEST_CASE("Pictures of awkward graphs are the same on any number of threads") {
    for (const Lists &lists : {Lists(), Lists(3), Lists{{0}}, star(300), clustered_graph(400, 4, 1)})
        for (const char *kind : {"matrix", "clusters", "costs"}) {
            INFO(kind << " of " << lists.size() << " nodes");
            const auto on = [&](const char *threads, const char *name) {
                return plotted(Context({{"threads", threads}, {"gammas", "1,0"}, {"size", "256"}}), lists, kind, name);
            };
            const bool same = on("1", "p.pdf") == on("5", "p.pdf");
            CHECK(same);
        }
}

TEST_CASE("A refused plot leaves the folder as it was") {
    const TempDir folder;
    const Context context;
    const Graph graph = graph_of(context, path(5));
    write_file(folder / "old.svg", "mine");
    CHECK(llp_plot(context, graph.get(), "costs", nullptr, (folder / "old.svg").c_str()) == LLP_ERROR_EXISTS);
    CHECK(llp_plot(context, graph.get(), "pie", nullptr, (folder / "new.svg").c_str()) == LLP_ERROR_ARGUMENT);
    CHECK(llp_plot(context, graph.get(), "matrix", nullptr, (folder / "new.gif").c_str()) == LLP_ERROR_ARGUMENT);
    llp_cancel(context);
    CHECK(llp_plot(context, graph.get(), "costs", nullptr, (folder / "new.svg").c_str()) == LLP_CANCELLED);
    CHECK(read_file(folder / "old.svg") == "mine");
    CHECK(!file_exists(folder / "new.svg"));
}
