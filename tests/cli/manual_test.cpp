// The manual's commands and defaults, against the program.
#include "tests/support/catch.hpp"

#include "tests/cli/folder.hpp"
#include "tests/cli/help.hpp"

#include <map>

using namespace llp_test;

namespace {

struct Block {
    std::string language;
    std::string text;
};

std::vector<Block> code_blocks(const std::string &page) {
    std::vector<Block> blocks;
    bool inside = false;
    for (const std::string &line : lines_of(read_file(LLP_SOURCE_DIR "/" + page))) {
        const bool fence = line.rfind("```", 0) == 0;
        if (fence && !inside)
            blocks.push_back({line.substr(3), ""});
        else if (inside && !fence)
            blocks.back().text += line + "\n";
        inside = inside != fence;
    }
    return blocks;
}

// Runs the page's shell blocks in order, and returns how many there were.
size_t follow(const std::string &page, const Folder &folder) {
    folder.run("ln -s '" LLP_SOURCE_DIR "/tests/cli/stand-ins' stand-ins && ln -s stand-ins/run run");
    size_t count = 0;
    std::string printed;
    for (const Block &block : code_blocks(page)) {
        INFO(page << ":\n" << block.text);
        if (block.language == "text")
            CHECK(printed == block.text);
        if (block.language != "sh")
            continue;
        write_file(folder / "block.sh", block.text);
        const Outcome outcome = shell(folder, "MPIEXEC='" LLP_MPIEXEC "' PATH=$PWD/stand-ins:$PATH bash -e block.sh");
        INFO(outcome.err);
        REQUIRE(outcome.status == 0);
        printed = outcome.out;
        count++;
    }
    return count;
}

// The options whose cell in the Default column is in backticks, and so is a value and not a description.
std::map<std::string, std::string> documented_defaults() {
    std::map<std::string, std::string> defaults;
    for (const std::string &row : lines_of(read_file(LLP_SOURCE_DIR "/docs/commands.md"))) {
        const size_t cell = row.find(" | ");
        if (row.rfind("| `--", 0) == 0 && row.compare(cell, 4, " | `") == 0)
            defaults[row.substr(5, row.find_first_of(" `", 5) - 5)] =
                row.substr(cell + 4, row.find('`', cell + 4) - cell - 4);
    }
    return defaults;
}

} // namespace

TEST_CASE("the commands of the README and the guide work on ordinary downloads") {
    const std::string page = GENERATE("README.md", "docs/guide.md");
    const std::string download =
        GENERATE(R"(echo '# Sparse ids, none of them 0 or 1'; sed 's/[0-9][0-9]*/7&0/g' small.txt)",
                 R"(echo source,target; sed 's/[0-9][0-9]*/user &/g; s/\t/,/' small.txt)",
                 R"(llp convert small.txt --to mtx -o -)");
    INFO(download);
    const Folder folder;
    folder.run("head -n 3000 edges.txt >small.txt && (" + download + ") | gzip >edges.txt.gz && rm *.txt");
    CHECK(follow(page, folder) > 0);
    CHECK(contains(folder.run("llp verify edges.txt.gz small"), "OK"));
    CHECK(lines_of(folder.read("back.csv")).size() == 1 + 3000);
}

TEST_CASE("every default that the library declares is documented") {
    std::map<std::string, std::string> documented = documented_defaults();
    for (size_t i = 0; llp_option_describe(i, LLP_OPTION_NAME); i++) {
        const std::string name = llp_option_describe(i, LLP_OPTION_NAME);
        const char *preset = llp_option_describe(i, LLP_OPTION_DEFAULT);
        INFO("the Default column of docs/commands.md, for --" << name);
        if (preset && llp_option_describe(i, LLP_OPTION_VALUE))
            CHECK(documented[name] == preset);
    }
}

TEST_CASE("giving the documented defaults changes nothing") {
    const Folder folder;
    const std::map<std::string, std::string> documented = documented_defaults();
    std::map<std::string, std::string> untried = documented;
    for (const std::string command :
         {"compress edges.txt", "cluster edges.txt", "plot matrix tiny.txt", "generate --nodes 500 --arcs 5000"}) {
        std::string options;
        for (const std::string &name : options_in(folder.run("llp " + command + " --help")))
            if (documented.count(name)) {
                options.append(" --").append(name).append(" ").append(documented.at(name));
                untried.erase(name);
            }
        INFO(command << options);
        folder.run("rm -rf plain given && llp " + command + " -o plain/out");
        folder.run(("llp " + command + " -o given/out").append(options));
        CHECK(shell(folder, "diff -r plain given").status == 0);
    }
    CHECK(untried.empty());
}
