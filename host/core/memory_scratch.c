#include "host/core/memory_scratch.h"

#include "host/core/error.h"
#include "host/core/folders.h"
#include "host/core/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/magic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/statfs.h>
#include <unistd.h>

const char *llp_scratch_folder(const llp_env *env) {
    if (env->options.work_dir)
        return env->options.work_dir;
    const char *chosen = getenv("TMPDIR");
    if (chosen && *chosen)
        return chosen;
    struct statfs disk;
    const bool in_memory = statfs("/tmp", &disk) == 0 && disk.f_type == TMPFS_MAGIC;
    return in_memory && access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
}

llp_status llp_scratch_require(llp_env *env, uint64_t bytes) {
    const char *folder = llp_scratch_folder(env);
    size_t made = 0;
    if ((env->options.work_dir && !llp_make_folders(folder, &made)) || access(folder, W_OK) != 0)
        return llp_fail_errno(env, "memory is short, and scratch files cannot go in %s (choose another --work-dir)",
                              folder);
    const uint64_t free_bytes = llp_free_disk_bytes(folder);
    if (bytes <= free_bytes)
        return LLP_OK;
    return llp_fail(env, LLP_ERROR_MEMORY,
                    "not enough memory or disk space: scratch files need %s in %s, which has %s free; make room, "
                    "choose another --work-dir or allow more memory",
                    llp_size_text(bytes).text, folder, llp_size_text(free_bytes).text);
}

int llp_scratch_open(const char *folder) {
    int file = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    char path[PATH_MAX];
    if (file < 0 && snprintf(path, sizeof path, "%s/llp-scratch-XXXXXX", folder) < (int)sizeof path) {
        file = mkostemp(path, O_CLOEXEC);
        if (file >= 0)
            unlink(path);
    }
    return file;
}

bool llp_file_size_allowed(uint64_t bytes) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) != 0 || bytes <= limit.rlim_cur)
        return true;
    errno = EFBIG;
    return false;
}

/* Without this, a full disk would end the process with a signal. */
static bool set_aside(int file, uint64_t bytes) {
    int error = llp_file_size_allowed(bytes) ? EINTR : EFBIG;
    while (error == EINTR)
        error = posix_fallocate(file, 0, (off_t)bytes);
    errno = error;
    return error == 0;
}

static bool write_all(int file, const char *data, uint64_t bytes) {
    for (uint64_t done = 0; done < bytes;) {
        const ssize_t written = write(file, data + done, bytes - done);
        if (written < 0 && errno != EINTR)
            return false;
        done += (uint64_t)LLP_MAX(written, 0);
    }
    return true;
}

static void *map_file(llp_env *env, void *replaced, uint64_t bytes) {
    if (llp_scratch_require(env, bytes) != LLP_OK)
        return NULL;
    const char *folder = llp_scratch_folder(env);
    const int file = llp_scratch_open(folder);
    void *start = MAP_FAILED;
    if (file >= 0 && set_aside(file, bytes) && (!replaced || write_all(file, replaced, bytes)))
        start = mmap(replaced, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | (replaced ? MAP_FIXED : 0), file, 0);
    if (start == MAP_FAILED)
        llp_record_system_error(env, "memory is short, and a scratch file of %s cannot be made in %s",
                                llp_size_text(bytes).text, folder);
    if (file >= 0)
        close(file);
    return start == MAP_FAILED ? NULL : start;
}

void *llp_scratch_map(llp_env *env, uint64_t bytes) {
    return map_file(env, NULL, bytes);
}

bool llp_scratch_move(llp_env *env, void *start, uint64_t bytes) {
    return map_file(env, start, bytes) != NULL;
}
