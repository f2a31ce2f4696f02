// Runs shell commands as a user would, with the programs of this build first on the PATH.
#pragma once

#include "tests/support/fixtures.hpp"

#include <sys/types.h>

namespace llp_test {

struct Outcome {
    int status; // 128 + N after death by signal N
    std::string out;
    std::string err;
    uint64_t peak_bytes; // the most that one of its processes had resident
};

// A command running in `folder`, without standard input. Start it with "exec" for signals to reach the program.
class Process {
public:
    // With `terminal`, standard error is a terminal.
    Process(const std::string &folder, const std::string &command, bool terminal = false);
    ~Process();
    Process(const Process &) = delete;
    Process &operator=(const Process &) = delete;

    void send(int signal) const;
    Outcome wait();

private:
    TempDir streams_;
    pid_t id_ = -1;
    int terminal_ = -1;
};

inline Outcome shell(const TempDir &folder, const std::string &command) {
    return Process(folder.path(), command).wait();
}

// The command's standard output. Throws its standard error if it fails.
std::string succeed(const TempDir &folder, const std::string &command);

} // namespace llp_test
