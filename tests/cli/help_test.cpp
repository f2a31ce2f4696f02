// The help, and the reference page, against the program.
#include "tests/support/catch.hpp"

#include "tests/cli/help.hpp"

#include <set>

using namespace llp_test;

TEST_CASE("the short help has the common options, and the long help goes on with the rest under headings") {
    const TempDir folder;
    REQUIRE(commands(folder).size() >= 13);
    for (const std::string &command : commands(folder)) {
        INFO(command);
        const std::string help = succeed(folder, "llp " + command + " --help");
        CHECK(help.rfind("Usage: llp " + command, 0) == 0);
        CHECK(help == succeed(folder, "llp help " + command));
        CHECK(contains(help, "\nCommon options:\n"));
        CHECK(contains(help, "\nGeneral:\n"));

        const std::vector<std::string> all = options_in(help);
        const std::vector<std::string> common = options_in(succeed(folder, "llp " + command + " -h"));
        REQUIRE((!common.empty() && common.size() <= 8 && common.size() < all.size()));
        CHECK(std::equal(common.begin(), common.end(), all.begin()));
        CHECK(std::set<std::string>(all.begin(), all.end()).size() == all.size());
    }
    CHECK(contains(succeed(folder, "llp query -h"), "List predecessors"));
    CHECK(contains(succeed(folder, "llp compress --help"), "Also store what"));
    CHECK(succeed(folder, "llp --version") == std::string("llp ") + llp_version() + "\n");
    CHECK(shell(folder, "llp").status == 2);
}

TEST_CASE("the help and the reference page cover every command and option") {
    const TempDir folder;
    const std::string page = read_file(LLP_SOURCE_DIR "/docs/commands.md");
    std::set<std::string> listed;
    for (const std::string &command : commands(folder)) {
        CHECK(contains(page, "| `" + command));
        for (const std::string &name : options_in(succeed(folder, "llp " + command + " --help")))
            listed.insert(name);
    }
    for (const std::string &name : listed) {
        INFO(name);
        CHECK((contains(page, "`--" + name + " ") || contains(page, "`--" + name + "`")));
    }
    for (size_t i = 0; llp_option_describe(i, LLP_OPTION_NAME); i++) {
        const std::string name = llp_option_describe(i, LLP_OPTION_NAME);
        INFO(name);
        if (llp_option_describe(i, LLP_OPTION_GROUP) != std::string("library"))
            CHECK(listed.count(name) == 1);
    }
}

TEST_CASE("options of one letter may be joined") {
    const TempDir folder;
    write_file(folder / "tiny.txt", "0 1\n1 2\n");
    CHECK(
        succeed(folder, "llp order tiny.txt -qo p && llp order tiny.txt -qfo p && llp order tiny.txt -op -fq").empty());
    CHECK(contains(shell(folder, "llp order tiny.txt -o p -force").err, "did you mean --force?"));
}
