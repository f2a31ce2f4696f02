#include "host/job/work_folder.h"

#include "host/core/error.h"
#include "host/core/folders.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/formats/output/io.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/*
 * The lock file is empty. Each process holds a shared lock on the one byte that its job's hash picks, so a lock
 * anywhere else is another job's. Whoever removes files first locks every byte, which proves that it is alone.
 */
#define LOCK_NAME "llp-checkpoints.lock"
#define LOCK_ATTEMPTS 25

/* A length of 0 reaches past every byte. A file system without locks grants them all. */
static bool set_lock(int lock, short type, off_t start, off_t length) {
    struct flock range = {.l_type = type, .l_whence = SEEK_SET, .l_start = start, .l_len = length};
    return fcntl(lock, F_OFD_SETLK, &range) == 0 || (errno != EAGAIN && errno != EACCES);
}

/* The kind of a lock that another process holds there, or F_UNLCK. */
static short held_by_others(int lock, off_t start, off_t length) {
    struct flock range = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = start, .l_len = length};
    if (fcntl(lock, F_OFD_GETLK, &range) != 0)
        return F_UNLCK;
    return range.l_type;
}

static bool is_alone(int lock) {
    struct flock all = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    return fcntl(lock, F_OFD_SETLK, &all) == 0;
}

typedef struct sweep {
    int folder;
    const char *suffix;
} sweep;

static bool is_ours(const char *name, const char *suffix) {
    const char *dot = strrchr(name, '.');
    return strncmp(name, LLP_CHECKPOINT_PREFIX, strlen(LLP_CHECKPOINT_PREFIX)) == 0 && dot && strcmp(dot, suffix) == 0;
}

static bool remove_if_ours(void *state, const char *name) {
    const sweep *files = state;
    if (is_ours(name, files->suffix))
        unlinkat(files->folder, name, 0);
    return true;
}

static void remove_files(const llp_work_folder *folder, const char *suffix) {
    llp_each_entry(folder->descriptor, remove_if_ours, &(sweep){folder->descriptor, suffix});
}

typedef enum outcome { JOINED, OTHER_JOB, TIDYING } outcome;

static outcome try_to_join(const llp_work_folder *folder, off_t byte) {
    const int lock = folder->lock;
    struct stat file;
    if (is_alone(lock) && fstat(lock, &file) == 0 && file.st_nlink > 0)
        remove_files(folder, LLP_PARTIAL_SUFFIX);
    if (!set_lock(lock, F_RDLCK, byte, 1))
        return TIDYING;
    set_lock(lock, F_UNLCK, 0, byte);
    set_lock(lock, F_UNLCK, byte + 1, 0);
    if (fstat(lock, &file) == 0 && file.st_nlink == 0)
        return TIDYING;
    const short below = held_by_others(lock, 0, byte);
    const short above = held_by_others(lock, byte + 1, 0);
    if (below == F_RDLCK || above == F_RDLCK)
        return OTHER_JOB;
    return JOINED;
}

static llp_status refuse_writing(llp_env *env, const char *path) {
    return llp_fail_errno(env, "cannot write in the work folder %s", path);
}

static llp_status join(llp_env *env, llp_work_folder *folder, uint64_t job) {
    /* Below 2^31, which every network file system can lock. */
    const off_t byte = (off_t)(job >> 34) + 1;
    for (int refusals = 0; refusals < LOCK_ATTEMPTS;) {
        folder->lock = openat(folder->descriptor, LOCK_NAME, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
        if (folder->lock < 0)
            return refuse_writing(env, folder->path);
        const outcome result = try_to_join(folder, byte);
        if (result == JOINED)
            return LLP_OK;
        refusals += result == OTHER_JOB;
        close(folder->lock);
        folder->lock = -1;
        LLP_TRY(llp_advance(env, 0));
        llp_wait_briefly();
    }
    return llp_fail(env, LLP_ERROR_IO,
                    "the work folder %s is in use by another run, with another input or other options; wait for it, or "
                    "give this one its own --work-dir",
                    folder->path);
}

static int open_folder(const char *path) {
    return open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

static llp_status make_and_open(llp_env *env, const char *path, int *descriptor) {
    size_t made = 0;
    *descriptor = llp_make_folders(path, &made) ? open_folder(path) : -1;
    if (*descriptor < 0)
        return llp_fail_errno(env, "cannot use %s as the work folder", path);
    return access(path, W_OK) == 0 ? LLP_OK : refuse_writing(env, path);
}

llp_status llp_work_folder_make(llp_env *env, const char *path) {
    int descriptor = -1;
    const llp_status status = make_and_open(env, path, &descriptor);
    if (descriptor >= 0)
        close(descriptor);
    return status;
}

llp_status llp_work_folder_open(llp_env *env, const char *path, uint64_t job, llp_work_folder *folder) {
    *folder = (llp_work_folder){llp_copy_string(env, path), -1, -1};
    if (!folder->path)
        return LLP_ERROR_MEMORY;
    LLP_TRY(make_and_open(env, path, &folder->descriptor));
    return join(env, folder, job);
}

static bool is_no_checkpoint(void *state, const char *name) {
    (void)state;
    return !is_ours(name, LLP_CHECKPOINT_SUFFIX);
}

bool llp_work_folder_has_checkpoints(const char *path) {
    const int descriptor = open_folder(path);
    if (descriptor < 0)
        return false;
    const bool found = !llp_each_entry(descriptor, is_no_checkpoint, NULL);
    close(descriptor);
    return found;
}

typedef struct room {
    int folder;
    uint64_t bytes;
} room;

static bool add_if_ours(void *state, const char *name) {
    room *found = state;
    struct stat file;
    if (is_ours(name, LLP_CHECKPOINT_SUFFIX) && fstatat(found->folder, name, &file, 0) == 0)
        found->bytes += (uint64_t)file.st_size;
    return true;
}

llp_status llp_work_folder_require(llp_env *env, const llp_work_folder *folder, uint64_t bytes) {
    room found = {folder->descriptor, llp_free_disk_bytes(folder->path)};
    llp_each_entry(folder->descriptor, add_if_ours, &found);
    if (bytes <= found.bytes)
        return LLP_OK;
    return llp_fail(env, LLP_ERROR_IO,
                    "not enough disk space: checkpoints need at least %s in %s, which has room for %s; make room, or "
                    "choose another --work-dir",
                    llp_size_text(bytes).text, folder->path, llp_size_text(found.bytes).text);
}

void llp_work_folder_close(llp_work_folder *folder, bool clear) {
    if (folder->lock >= 0) {
        /* Letting go first means that of two processes that end together, one finds itself alone. */
        set_lock(folder->lock, F_UNLCK, 0, 0);
        struct stat file;
        if (set_lock(folder->lock, F_WRLCK, 0, 0) && fstat(folder->lock, &file) == 0 && file.st_nlink > 0) {
            if (clear) {
                remove_files(folder, LLP_CHECKPOINT_SUFFIX);
                remove_files(folder, LLP_PARTIAL_SUFFIX);
            }
            unlinkat(folder->descriptor, LOCK_NAME, 0);
        }
        close(folder->lock);
    }
    if (folder->descriptor >= 0)
        close(folder->descriptor);
    llp_free(folder->path);
}
