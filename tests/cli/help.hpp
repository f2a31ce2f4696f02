// What the help lists.
#pragma once

#include "tests/support/process.hpp"

#include <sstream>
#include <vector>

namespace llp_test {

inline std::vector<std::string> lines_of(const std::string &text) {
    std::vector<std::string> lines;
    std::istringstream stream(text);
    for (std::string line; std::getline(stream, line);)
        lines.push_back(line);
    return lines;
}

inline std::vector<std::string> commands(const TempDir &folder) {
    return lines_of(succeed(folder, "llp --help | awk '/^  [a-z]/ { print $1 }'"));
}

// The long names of the options that a help lists, in order.
inline std::vector<std::string> options_in(const std::string &help) {
    std::vector<std::string> names;
    for (const std::string &line : lines_of(help))
        if (line.rfind("  ", 0) == 0 && line.find("--") == 6)
            names.push_back(line.substr(8, line.find(' ', 8) - 8));
    return names;
}

} // namespace llp_test
