// What most tests need: a context, scratch files and the real graphs. Failures here are exceptions.
#pragma once

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <string>
#include <utility>

extern "C" {
#include "host/api/context.h"
#include "host/core/memory.h"
}

namespace llp_test {

using Options = std::initializer_list<std::pair<std::string, std::string>>;

// A context that is also ready for calls inside the library.
class Context {
public:
    Context(Options options = {});
    ~Context();
    Context(const Context &) = delete;
    Context &operator=(const Context &) = delete;

    void set(const std::string &name, const std::string &value);
    operator llp_context *() const { return context_; }
    llp_env *env() const { return &context_->env; }
    llp_settings &settings() const { return context_->settings; }
    std::string message() const { return llp_error_message(context_); }

    // Throws the context's message unless the status is LLP_OK.
    void check(llp_status status) const;

private:
    llp_context *context_;
};

// Most of its memory is taken, so even a small graph goes to the scratch file, while buffers still have room.
class CrowdedContext : public Context {
public:
    CrowdedContext(Options options = {});
    ~CrowdedContext() { llp_free(ballast_); }

private:
    void *ballast_;
};

// The blocks that are now alive.
uint64_t llp_memory_live_blocks(const llp_env *env);

// Makes the allocation after the next `count` fail, once, in one environment at a time. A count of -1 disarms it.
void llp_memory_fail_after(llp_env *env, int64_t count);
bool llp_memory_failure_pending(const llp_env *env);

// Fails each `step`th of a call's allocations in turn, and returns about how many it has. Throws if one is missed or
// leaks.
int64_t fail_each_allocation(const Context &context, const std::function<llp_status()> &call, int64_t step = 1);

class TempDir {
public:
    TempDir();
    ~TempDir();
    TempDir(const TempDir &) = delete;
    TempDir &operator=(const TempDir &) = delete;

    const std::string &path() const { return path_; }
    std::string operator/(const std::string &name) const { return path_ + "/" + name; }

private:
    std::string path_;
};

std::string read_file(const std::string &path);
void write_file(const std::string &path, const std::string &bytes);
bool file_exists(const std::string &path);

inline bool contains(const std::string &text, const std::string &part) {
    return text.find(part) != std::string::npos;
}

// A path under LLP_DATA, for cases tagged [data]. Without it the test ends as skipped, or as failed when
// LLP_REQUIRE_DATA is set.
std::string data_path(const std::string &name);

} // namespace llp_test
