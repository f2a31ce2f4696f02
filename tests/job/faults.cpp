#include "tests/job/faults.hpp"

#include <atomic>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstdarg>
#include <cstdio>
#include <stdexcept>

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace {

enum class Fault { none, fail_once, fail_for_good, kill };
std::atomic<Fault> fault{Fault::none};
std::atomic<int> calls_left{0};

// Removing a file needs no room, so it is a point for kills only.
bool fails(bool needs_room = true) {
    if (fault == Fault::none || (fault != Fault::kill && !needs_room))
        return false;
    const int left = calls_left--;
    if (left > 0 || (left < 0 && fault != Fault::fail_for_good))
        return false;
    if (fault == Fault::kill)
        raise(SIGKILL);
    errno = ENOSPC;
    return true;
}

// For writes and for reads.
std::atomic<int> scratch_calls_left[2] = {INT_MAX, INT_MAX};

bool scratch_fails(llp_test::Scratch kind, int error) {
    const bool is_due = scratch_calls_left[static_cast<int>(kind)]-- <= 0;
    if (is_due)
        errno = error;
    return is_due;
}

// So that the library must go on after a short transfer.
size_t shortened(size_t size) {
    return size > 1000 ? size - 1000 / 2 : size;
}

} // namespace

// NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names.
extern "C" {
ssize_t __real_write(int descriptor, const void *bytes, size_t size);
ssize_t __real_pwrite(int descriptor, const void *bytes, size_t size, off_t place);
ssize_t __real_pread(int descriptor, void *bytes, size_t size, off_t place);
int __real_openat(int folder, const char *name, int flags, ...);
int __real_mkdirat(int folder, const char *name, mode_t mode);
int __real_renameat(int from_folder, const char *from, int to_folder, const char *to);
int __real_unlinkat(int folder, const char *name, int flags);

ssize_t __wrap_write(int descriptor, const void *bytes, size_t size) {
    return fails() ? -1 : __real_write(descriptor, bytes, shortened(size));
}

ssize_t __wrap_pwrite(int descriptor, const void *bytes, size_t size, off_t place) {
    return scratch_fails(llp_test::Scratch::write, ENOSPC) ? -1
                                                           : __real_pwrite(descriptor, bytes, shortened(size), place);
}

ssize_t __wrap_pread(int descriptor, void *bytes, size_t size, off_t place) {
    return scratch_fails(llp_test::Scratch::read, EIO) ? -1 : __real_pread(descriptor, bytes, shortened(size), place);
}

// Nothing here outlasts a power cut, and thousands of real flushes are slow.
int __wrap_fsync(int /*descriptor*/) {
    return fails() ? -1 : 0;
}

int __wrap_openat(int folder, const char *name, int flags, ...) {
    if (!(flags & O_CREAT))
        return __real_openat(folder, name, flags);
    va_list arguments;
    va_start(arguments, flags);
    const mode_t mode = va_arg(arguments, mode_t);
    va_end(arguments);
    return fails() ? -1 : __real_openat(folder, name, flags, mode);
}

int __wrap_mkdirat(int folder, const char *name, mode_t mode) {
    return fails() ? -1 : __real_mkdirat(folder, name, mode);
}

int __wrap_renameat(int from_folder, const char *from, int to_folder, const char *to) {
    return fails() ? -1 : __real_renameat(from_folder, from, to_folder, to);
}

int __wrap_unlinkat(int folder, const char *name, int flags) {
    return fails(false) ? -1 : __real_unlinkat(folder, name, flags);
}
}
// NOLINTEND(bugprone-reserved-identifier)

namespace llp_test {

bool with_failure_at(int call, const std::function<void()> &work, bool for_good) {
    calls_left = call;
    fault = for_good ? Fault::fail_for_good : Fault::fail_once;
    work();
    fault = Fault::none;
    return calls_left < 0;
}

bool with_scratch_failure_at(Scratch kind, int call, const std::function<void()> &work) {
    std::atomic<int> &left = scratch_calls_left[static_cast<int>(kind)];
    left = call;
    work();
    return left.exchange(INT_MAX) < 0;
}

int count_calls(const std::function<void()> &work) {
    calls_left = INT_MAX;
    fault = Fault::kill;
    work();
    fault = Fault::none;
    return INT_MAX - calls_left;
}

bool with_kill_at(int call, const std::function<void()> &work) {
    const pid_t child = fork();
    if (child == 0) {
        calls_left = call;
        fault = Fault::kill;
        try {
            work();
        } catch (const std::exception &error) {
            std::fprintf(stderr, "in the child: %s\n", error.what());
            _exit(1);
        }
        _exit(0);
    }
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) != child)
        throw std::runtime_error("cannot run a child process");
    if (status != 0 && !(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL))
        throw std::runtime_error("the child process failed");
    return status != 0;
}

} // namespace llp_test
