#include "tests/support/process.hpp"

#include <csignal>
#include <cstdlib>
#include <fcntl.h>
#include <stdexcept>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace llp_test {

namespace {

int open_terminal() {
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (terminal < 0 || grantpt(terminal) != 0 || unlockpt(terminal) != 0)
        throw std::runtime_error("cannot open a pseudo-terminal");
    return terminal;
}

bool redirect(int stream, const char *path, int flags) {
    const int file = open(path, flags | O_NOCTTY | O_CLOEXEC, 0600);
    return file >= 0 && dup2(file, stream) == stream;
}

} // namespace

Process::Process(const std::string &folder, const std::string &command, bool terminal) {
    terminal_ = terminal ? open_terminal() : -1;
    const std::string out = streams_ / "out";
    const std::string err = terminal ? ptsname(terminal_) : streams_ / "err";
    const std::string script = "PATH=\"$0:$PATH\"; " + command;
    id_ = fork();
    if (id_ < 0)
        throw std::runtime_error("cannot start a process");
    if (id_ > 0)
        return;
    std::signal(SIGHUP, SIG_DFL);
    if (redirect(STDIN_FILENO, "/dev/null", O_RDONLY) && redirect(STDOUT_FILENO, out.c_str(), O_WRONLY | O_CREAT) &&
        redirect(STDERR_FILENO, err.c_str(), O_WRONLY | O_CREAT) && chdir(folder.c_str()) == 0)
        execl("/bin/sh", "sh", "-c", script.c_str(), LLP_PROGRAM_DIR, nullptr);
    _exit(127);
}

Process::~Process() {
    if (id_ > 0) {
        kill(id_, SIGKILL);
        waitpid(id_, nullptr, 0);
    }
    if (terminal_ >= 0)
        close(terminal_);
}

void Process::send(int signal) const {
    if (id_ <= 0 || kill(id_, signal) != 0)
        throw std::runtime_error("the process has ended");
}

Outcome Process::wait() {
    std::string screen;
    char buffer[4096];
    for (ssize_t size = 0; terminal_ >= 0 && (size = read(terminal_, buffer, sizeof buffer)) > 0;)
        screen.append(buffer, static_cast<size_t>(size));
    int status = 0;
    rusage usage{};
    if (id_ <= 0 || wait4(id_, &status, 0, &usage) != id_)
        throw std::runtime_error("cannot wait for the process");
    id_ = -1;
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_file(streams_ / "out"),
            terminal_ >= 0 ? screen : read_file(streams_ / "err"), 1024 * static_cast<uint64_t>(usage.ru_maxrss)};
}

std::string succeed(const TempDir &folder, const std::string &command) {
    const Outcome outcome = shell(folder, command);
    if (outcome.status != 0)
        throw std::runtime_error("'" + command + "' gave status " + std::to_string(outcome.status) + ": " +
                                 outcome.err);
    return outcome.out;
}

} // namespace llp_test
