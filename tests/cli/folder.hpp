// A folder to run commands in.
#pragma once

#include "tests/cli/json.hpp"
#include "tests/support/process.hpp"

namespace llp_test {

// It holds a generated graph in edges.txt, and a tiny one in tiny.txt.
struct Folder : TempDir {
    Folder() {
        succeed(*this, "llp generate -o edges.txt --to edges --kind web --nodes 2000 --arcs 20000");
        write_file(*this / "tiny.txt", "0 1\n0 2\n1 2\n2 0\n3 2\n");
    }
    std::string run(const std::string &command) const { return succeed(*this, command); }
    Json json(const std::string &command) const { return Json(run(command + " --json")); }
    std::string read(const std::string &name) const { return read_file(*this / name); }
    // What a command that succeeds says on standard error.
    std::string notes(const std::string &command) const { return run(command + " 2>&1 >/dev/null"); }
};

} // namespace llp_test
