#include "host/formats/output/io.h"

#include "host/core/error.h"
#include "host/core/progress.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* Cancellation is noticed between calls. */
#define BYTES_PER_CALL (UINT64_C(16) << 20)
#define BRIEF_MILLISECONDS 20

/* SIGXFSZ would end the process, so it is held back during the call and then discarded. */
static ssize_t write_without_signal(int descriptor, const void *bytes, size_t size) {
    sigset_t too_large;
    sigset_t before;
    sigemptyset(&too_large);
    sigaddset(&too_large, SIGXFSZ);
    pthread_sigmask(SIG_BLOCK, &too_large, &before);
    const ssize_t written = write(descriptor, bytes, size);
    const int cause = errno;
    if (written < 0 && cause == EFBIG)
        sigtimedwait(&too_large, NULL, &(struct timespec){0});
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    errno = cause;
    return written;
}

static llp_status fail_write(llp_env *env, const char *name) {
    if (errno == EFBIG)
        return llp_fail(env, LLP_ERROR_IO,
                        "cannot write %s: File too large; raise the file-size limit (ulimit -f) or write elsewhere",
                        name);
    if (errno == ENOSPC)
        return llp_fail(env, LLP_ERROR_IO, "cannot write %s: No space left on device; free some or write elsewhere",
                        name);
    return llp_fail_errno(env, "cannot write %s", name);
}

llp_status llp_write_fully(llp_env *env, int descriptor, const void *bytes, uint64_t size, const char *name) {
    for (uint64_t done = 0; done < size;) {
        if (llp_is_cancelled(env))
            return LLP_CANCELLED;
        const ssize_t written =
            write_without_signal(descriptor, (const char *)bytes + done, LLP_MIN(size - done, BYTES_PER_CALL));
        if (written >= 0)
            done += (uint64_t)written;
        else if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, BRIEF_MILLISECONDS);
        else if (errno != EINTR)
            return fail_write(env, name);
    }
    return LLP_OK;
}

bool llp_read_fully(int descriptor, void *bytes, uint64_t size, uint64_t *got) {
    for (*got = 0; *got < size;) {
        const ssize_t count = read(descriptor, (char *)bytes + *got, LLP_MIN(size - *got, BYTES_PER_CALL));
        if (count == 0)
            break;
        if (count > 0)
            *got += (uint64_t)count;
        else if (errno != EINTR)
            return false;
    }
    return true;
}

bool llp_flush(int descriptor) {
    /* Some file systems cannot flush folders. */
    return fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP;
}

bool llp_try_lock(int descriptor, bool exclusive) {
    return flock(descriptor, (exclusive ? LOCK_EX : LOCK_SH) | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

void llp_wait_briefly(void) {
    poll(NULL, 0, BRIEF_MILLISECONDS);
}

bool llp_each_entry(int folder, llp_entry_fn *visit, void *state) {
    const int own = openat(folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *entries = own < 0 ? NULL : fdopendir(own);
    if (!entries) {
        if (own >= 0)
            close(own);
        return false;
    }
    bool going = true;
    for (const struct dirent *entry; going && (entry = readdir(entries));)
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            going = visit(state, entry->d_name);
    const int cause = errno;
    closedir(entries);
    errno = cause;
    return going;
}
