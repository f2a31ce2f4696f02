// Fails, or dies at, a chosen one of the library's calls that change the file system.
#pragma once

#include <functional>

namespace llp_test {

// Makes call number `call` of `work` fail as on a full disk; with `for_good`, every later one too. Returns whether it
// came to that call.
bool with_failure_at(int call, const std::function<void()> &work, bool for_good = false);

// The same for good, among the writes to the scratch file or among the reads from it.
enum class Scratch { write, read };
bool with_scratch_failure_at(Scratch kind, int call, const std::function<void()> &work);

// The number of calls at which `work` could be killed.
int count_calls(const std::function<void()> &work);

// Runs `work` in a child process, which gets SIGKILL just before call number `call`, or never if that is negative.
// Returns whether the child was killed.
bool with_kill_at(int call, const std::function<void()> &work);

} // namespace llp_test
