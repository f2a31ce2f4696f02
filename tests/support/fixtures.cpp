#include "tests/support/fixtures.hpp"

#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>

extern "C" {
#include "host/core/error.h"
}

namespace llp_test {

Context::Context(Options options) : context_(llp_context_new()) {
    if (!context_)
        throw std::bad_alloc();
    llp_env_enter(env());
    for (const auto &[name, value] : options)
        set(name, value);
}

Context::~Context() {
    llp_context_free(context_);
}

void Context::set(const std::string &name, const std::string &value) {
    check(llp_set_option(context_, name.c_str(), value.c_str()));
    llp_env_enter(env());
}

void Context::check(llp_status status) const {
    if (status != LLP_OK)
        throw std::runtime_error(std::string(llp_status_name(status)) + ": " + message());
}

CrowdedContext::CrowdedContext(Options options) : Context(options) {
    set("memory-limit", "128M");
    ballast_ = llp_alloc(env(), 66, LLP_MIB);
    check(ballast_ ? LLP_OK : LLP_ERROR_MEMORY);
}

int64_t fail_each_allocation(const Context &context, const std::function<llp_status()> &call, int64_t step) {
    llp_env *env = context.env();
    context.check(call());
    const uint64_t blocks = llp_memory_live_blocks(env);
    for (int64_t count = 0;; count += step) {
        llp_clear_error(env);
        llp_memory_fail_after(env, count);
        const llp_status status = call();
        const bool failed = !llp_memory_failure_pending(env);
        llp_memory_fail_after(env, -1);
        if (status != (failed ? LLP_ERROR_MEMORY : LLP_OK) || (failed && !contains(context.message(), "memory")))
            throw std::runtime_error("allocation " + std::to_string(count) + " is mishandled: " + context.message());
        if (llp_memory_live_blocks(env) != blocks)
            throw std::runtime_error("a leak after failing allocation " + std::to_string(count));
        if (!failed)
            return count;
    }
}

TempDir::TempDir() : path_((std::filesystem::temp_directory_path() / "llp-test-XXXXXX").string()) {
    if (!mkdtemp(path_.data()))
        throw std::runtime_error("cannot make " + path_);
}

TempDir::~TempDir() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

std::string read_file(const std::string &path) {
    std::ifstream file(path, std::ios::binary);
    if (!file)
        throw std::runtime_error("cannot read " + path);
    std::ostringstream bytes;
    bytes << file.rdbuf();
    return bytes.str();
}

void write_file(const std::string &path, const std::string &bytes) {
    std::ofstream file(path, std::ios::binary);
    if (!(file << bytes).flush())
        throw std::runtime_error("cannot write " + path);
}

bool file_exists(const std::string &path) {
    return std::filesystem::exists(path);
}

std::string data_path(const std::string &name) {
    const char *folder = std::getenv("LLP_DATA");
    if (folder && *folder)
        return std::string(folder) + "/" + name;
    const bool required = std::getenv("LLP_REQUIRE_DATA") != nullptr;
    std::fprintf(stderr, "%s: this test needs the real graphs; set LLP_DATA\n", required ? "FAILED" : "SKIPPED");
    std::_Exit(required ? 1 : 77);
}

} // namespace llp_test
