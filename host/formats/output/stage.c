#include "host/formats/output/stage.h"

#include "host/core/error.h"
#include "host/core/folders.h"
#include "host/core/memory.h"
#include "host/formats/output/io.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

/* Entries of the stage. All but the lock are followed by a file's suffix. */
#define LOCK "lock"
#define NEW "new"   /* a new file that is not in place */
#define OLD "old"   /* an earlier file, set aside */
#define PLAN "plan" /* empty: says that the set has this new file, so if "new" is gone it is in place */
#define SWAP "swap" /* empty, with the key's suffix: a swap has started and not ended */

/* A run that was just killed, or is ending, lets go of its lock within these attempts. */
#define LOCK_ATTEMPTS 15
#define LONGEST_PLAIN_NAME 200
#define RANKS 3

struct llp_stage {
    llp_env *env;
    const char *path;
    const char *name; /* the last part of `path` */
    char parent_path[PATH_MAX];
    char folder_name[NAME_MAX + 1];
    size_t made;
    int parent, folder, lock;
};

typedef struct entry {
    char text[NAME_MAX + LLP_SUFFIX_SIZE + 1];
} entry;

int llp_suffixes_find(const llp_suffixes *set, const char *suffix) {
    for (uint32_t i = 0; i < set->count; i++)
        if (strcmp(set->names[i], suffix) == 0)
            return (int)i;
    return -1;
}

bool llp_suffixes_add(llp_suffixes *set, const char *suffix) {
    if (set->count == LLP_MAX_OUTPUT_FILES || strlen(suffix) >= LLP_SUFFIX_SIZE)
        return false;
    memcpy(set->names[set->count++], suffix, strlen(suffix) + 1);
    return true;
}

bool llp_is_properties(const char *suffix) {
    const char *dot = strrchr(suffix, '.');
    return dot && strcmp(dot, LLP_PROPERTIES) == 0;
}

static entry join(const char *stem, const char *suffix) {
    entry joined;
    snprintf(joined.text, sizeof joined.text, "%s%s", stem, suffix);
    return joined;
}

/* In doubt a file counts as present, since that is the answer under which nothing is moved or removed. */
static bool exists(int folder, const char *stem, const char *suffix) {
    const entry name = join(stem, suffix);
    struct stat file;
    return fstatat(folder, name.text, &file, AT_SYMLINK_NOFOLLOW) == 0 || errno != ENOENT;
}

static bool mark(const llp_stage *stage, const char *role, const char *suffix) {
    const entry name = join(role, suffix);
    const int descriptor = openat(stage->folder, name.text, O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    return descriptor >= 0 && close(descriptor) == 0;
}

static bool end_swap(const llp_stage *stage, const char *key) {
    const entry name = join(SWAP, key);
    return unlinkat(stage->folder, name.text, 0) == 0 || errno == ENOENT;
}

/* The key of the swap that has not ended, or NULL. */
static const char *pending_key(const llp_stage *stage) {
    if (exists(stage->folder, SWAP, LLP_PROPERTIES))
        return LLP_PROPERTIES;
    return exists(stage->folder, SWAP, "") ? "" : NULL;
}

/* Files that make a set readable leave first and come last: the key, then the properties of inner graphs. */
static int rank_of(const char *suffix, const char *key) {
    if (strcmp(suffix, key) == 0)
        return 0;
    return llp_is_properties(suffix) ? 1 : 2;
}

typedef enum direction { INTO_STAGE, INTO_PLACE } direction;

static bool move_one(const llp_stage *stage, const char *role, const char *suffix, direction way) {
    const entry staged = join(role, suffix);
    const entry placed = join(stage->name, suffix);
    if (way == INTO_PLACE)
        return renameat(stage->folder, staged.text, stage->parent, placed.text) == 0;
    return renameat(stage->parent, placed.text, stage->folder, staged.text) == 0 || errno == ENOENT;
}

/* Flushing after each rank keeps that order through a power cut too. */
static bool move_all(const llp_stage *stage, const char *role, const llp_suffixes *files, const char *key,
                     direction way) {
    for (int step = 0; step < RANKS; step++) {
        const int rank = way == INTO_STAGE ? step : RANKS - 1 - step;
        bool moved = false;
        for (uint32_t i = 0; i < files->count; i++)
            if (rank_of(files->names[i], key) == rank) {
                if (!move_one(stage, role, files->names[i], way))
                    return false;
                moved = true;
            }
        if (moved && !llp_flush(stage->parent))
            return false;
    }
    return true;
}

typedef struct survey {
    const llp_stage *stage;
    llp_suffixes placed; /* new files that are in place */
    llp_suffixes aside;
} survey;

static bool survey_entry(void *state, const char *name) {
    survey *found = state;
    if (strncmp(name, OLD, strlen(OLD)) == 0)
        return llp_suffixes_add(&found->aside, name + strlen(OLD));
    if (strncmp(name, PLAN, strlen(PLAN)) == 0 && !exists(found->stage->folder, NEW, name + strlen(PLAN)))
        return llp_suffixes_add(&found->placed, name + strlen(PLAN));
    return true;
}

/* The swap's steps backwards, so it too can be interrupted anywhere and run again. */
static bool undo(const llp_stage *stage, const char *key, bool *restored) {
    survey found = {.stage = stage};
    const bool undone = llp_each_entry(stage->folder, survey_entry, &found) &&
                        move_all(stage, NEW, &found.placed, key, INTO_STAGE) &&
                        move_all(stage, OLD, &found.aside, key, INTO_PLACE) && end_swap(stage, key);
    *restored = found.aside.count > 0;
    return undone;
}

static bool remove_entry(void *state, const char *name) {
    const llp_stage *stage = state;
    return strcmp(name, LOCK) == 0 || unlinkat(stage->folder, name, 0) == 0 || errno == ENOENT;
}

static llp_status fail_to_restore(const llp_stage *stage) {
    return llp_fail_errno(stage->env,
                          "a run was killed while it replaced %s, and the earlier files wait in %s/%s; any llp command "
                          "on %s that may write to that folder puts them back, but this one could not",
                          stage->path, stage->parent_path, stage->folder_name, stage->path);
}

/* With its key in place a set is whole, whichever one it is. */
static llp_status recover(llp_stage *stage) {
    const char *key = pending_key(stage);
    bool restored = false;
    if (key && !(exists(stage->parent, stage->name, key) ? end_swap(stage, key) : undo(stage, key, &restored)))
        return fail_to_restore(stage);
    if (restored)
        llp_note(stage->env, "a run was killed while it replaced %s; the earlier files are back in place", stage->path);
    if (!llp_each_entry(stage->folder, remove_entry, stage))
        return llp_fail_errno(stage->env, "cannot empty %s/%s", stage->parent_path, stage->folder_name);
    return LLP_OK;
}

/* False if the path is too long. */
static bool locate(llp_env *env, const char *path, llp_stage *stage) {
    const char *slash = strrchr(path, '/');
    *stage = (llp_stage){env, path, slash ? slash + 1 : path, ".", .parent = -1, .folder = -1, .lock = -1};
    const size_t length = strlen(stage->name);
    if (slash)
        snprintf(stage->parent_path, PATH_MAX, "%.*s", slash == path ? 1 : (int)(slash - path), path);
    if (length <= LONGEST_PLAIN_NAME)
        snprintf(stage->folder_name, NAME_MAX, ".%.200s.llp-tmp", stage->name);
    else
        snprintf(stage->folder_name, NAME_MAX, ".%016" PRIx64 ".llp-tmp", (uint64_t)XXH3_64bits(stage->name, length));
    errno = ENAMETOOLONG;
    return strlen(path) + LLP_SUFFIX_SIZE < PATH_MAX && length <= NAME_MAX;
}

static void close_descriptors(llp_stage *stage) {
    const int cause = errno;
    int *const descriptors[] = {&stage->lock, &stage->folder, &stage->parent};
    for (size_t i = 0; i < LLP_COUNT(descriptors); i++) {
        if (*descriptors[i] >= 0)
            close(*descriptors[i]);
        *descriptors[i] = -1;
    }
    errno = cause;
}

static bool open_folders(llp_stage *stage, bool create) {
    stage->parent = open(stage->parent_path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (stage->parent < 0 || (create && mkdirat(stage->parent, stage->folder_name, 0777) != 0 && errno != EEXIST))
        return false;
    stage->folder = openat(stage->parent, stage->folder_name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    return stage->folder >= 0;
}

/* ENOENT means that another run removed the stage meanwhile. */
static bool take_lock(llp_stage *stage) {
    struct stat lock;
    stage->lock = openat(stage->folder, LOCK, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (stage->lock < 0 || !llp_try_lock(stage->lock, true) || fstat(stage->lock, &lock) != 0)
        return false;
    errno = ENOENT;
    return lock.st_nlink > 0;
}

static bool acquire(llp_stage *stage) {
    for (int attempt = 1;; attempt++) {
        size_t made = 0;
        const bool has_parent = llp_make_folders(stage->parent_path, &made);
        stage->made = stage->made ? stage->made : made;
        if (has_parent && open_folders(stage, true) && take_lock(stage))
            return true;
        const int cause = errno;
        if (stage->folder >= 0 && stage->lock < 0)
            unlinkat(stage->parent, stage->folder_name, AT_REMOVEDIR);
        close_descriptors(stage);
        errno = cause;
        if ((cause != EWOULDBLOCK && cause != ENOENT) || attempt == LOCK_ATTEMPTS)
            return false;
        llp_wait_briefly();
    }
}

static void release(llp_stage *stage) {
    if (stage->lock >= 0 && !pending_key(stage)) {
        llp_each_entry(stage->folder, remove_entry, stage);
        unlinkat(stage->folder, LOCK, 0);
        /* Closed first, because NFS keeps a removed file in its folder while it is open. */
        close(stage->lock);
        stage->lock = -1;
        unlinkat(stage->parent, stage->folder_name, AT_REMOVEDIR);
    }
    close_descriptors(stage);
    llp_unmake_folders(stage->parent_path, stage->made);
}

llp_status llp_stage_open(llp_env *env, const char *path, llp_stage **stage) {
    *stage = llp_alloc(env, 1, sizeof **stage);
    if (!*stage)
        return LLP_ERROR_MEMORY;
    llp_status status;
    if (locate(env, path, *stage) && acquire(*stage))
        status = recover(*stage);
    else if (errno == EWOULDBLOCK)
        status = llp_fail(env, LLP_ERROR_IO, "another run is writing %s; wait for it, or choose another output", path);
    else
        status = llp_fail_errno(env, "cannot write %s in the folder %s", (*stage)->name, (*stage)->parent_path);
    if (status != LLP_OK) {
        llp_stage_close(*stage);
        *stage = NULL;
    }
    return status;
}

llp_status llp_stage_create(llp_stage *stage, const char *suffix, int *descriptor) {
    const entry staged = join(NEW, suffix);
    const entry placed = join(stage->name, suffix);
    *descriptor = openat(stage->folder, staged.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (*descriptor < 0)
        return llp_fail_errno(stage->env, "cannot write %s%s", stage->path, suffix);
    struct stat earlier;
    if (fstatat(stage->parent, placed.text, &earlier, 0) == 0)
        fchmod(*descriptor, earlier.st_mode & 0777);
    return LLP_OK;
}

static bool start_swap(const llp_stage *stage, const llp_suffixes *fresh, const char *key) {
    for (uint32_t i = 0; i < fresh->count; i++)
        if (!mark(stage, PLAN, fresh->names[i]))
            return false;
    return mark(stage, SWAP, key) && llp_flush(stage->folder);
}

llp_status llp_stage_swap(llp_stage *stage, const llp_suffixes *old, const llp_suffixes *fresh, const char *key) {
    /* One file takes another's place in one step. It is there even if its folder cannot be flushed. */
    if (fresh->count == 1 && (old->count == 0 || (old->count == 1 && strcmp(old->names[0], fresh->names[0]) == 0))) {
        if (!move_one(stage, NEW, fresh->names[0], INTO_PLACE))
            return llp_fail_errno(stage->env, "cannot put %s%s in place", stage->path, fresh->names[0]);
        llp_flush(stage->parent);
        return LLP_OK;
    }
    if (start_swap(stage, fresh, key) && move_all(stage, OLD, old, key, INTO_STAGE) &&
        move_all(stage, NEW, fresh, key, INTO_PLACE)) {
        end_swap(stage, key);
        return LLP_OK;
    }
    llp_record_system_error(stage->env, "cannot put the files of %s in place", stage->path);
    bool restored = false;
    if (!undo(stage, key, &restored))
        llp_note(stage->env, "the earlier files wait in %s/%s; the next llp command on %s puts them back",
                 stage->parent_path, stage->folder_name, stage->path);
    return LLP_ERROR_IO;
}

void llp_stage_close(llp_stage *stage) {
    if (stage)
        release(stage);
    llp_free(stage);
}

llp_status llp_stage_recover(llp_env *env, const char *path) {
    llp_stage stage;
    if (!locate(env, path, &stage))
        return LLP_OK;
    const char *key = open_folders(&stage, false) ? pending_key(&stage) : NULL;
    const bool interrupted = key && !exists(stage.parent, stage.name, key);
    close_descriptors(&stage);
    if (!interrupted)
        return LLP_OK;
    llp_status status;
    if (acquire(&stage))
        status = recover(&stage);
    else if (errno == EWOULDBLOCK)
        status = llp_fail(env, LLP_ERROR_IO, "another run is replacing %s just now; try again when it has ended", path);
    else
        status = fail_to_restore(&stage);
    release(&stage);
    return status;
}
