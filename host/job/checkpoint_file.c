#include "host/job/checkpoint_file.h"

#include "host/core/error.h"
#include "host/formats/output/io.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "checkpoints are stored as they lie in memory");
_Static_assert(sizeof(llp_checkpoint_header) == 96, "the header is part of a stored format");

#define MAGIC "LLPCHECK"
#define NAME_SIZE 96

static uint64_t hash_of_header(const llp_checkpoint_header *header) {
    return XXH3_64bits(header, offsetof(llp_checkpoint_header, header_hash));
}

static uint64_t value_bytes(const llp_checkpoint_header *header) {
    return ((uint64_t)header->nodes + header->awake_words) * sizeof(uint32_t);
}

/* On one thread, because a run may be saved while the others are busy with the next. */
static uint64_t hash_of_values(const llp_checkpoint_header *header, const uint32_t *values) {
    return XXH3_64bits(values, value_bytes(header));
}

static void name_file(const char *name, char *whole) {
    snprintf(whole, NAME_SIZE, LLP_CHECKPOINT_PREFIX "%s" LLP_CHECKPOINT_SUFFIX, name);
}

/* Processes on other machines may share the folder, and may have the same process id. */
static int create_partial(const llp_work_folder *folder, const char *name, char *partial) {
    for (unsigned number = (unsigned)getpid();; number++) {
        snprintf(partial, NAME_SIZE, LLP_CHECKPOINT_PREFIX "%s-%u" LLP_PARTIAL_SUFFIX, name, number);
        const int descriptor = openat(folder->descriptor, partial, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0 || errno != EEXIST)
            return descriptor;
    }
}

static llp_status fill(llp_env *env, int descriptor, const char *path, const llp_checkpoint_header *header,
                       const uint32_t *values, bool replaces) {
    LLP_TRY(llp_write_fully(env, descriptor, header, sizeof *header, path));
    LLP_TRY(llp_write_fully(env, descriptor, values, value_bytes(header), path));
    /* A pause is not worth waiting for the disk: it is soon replaced, and its loss costs only part of one run. */
    if (header->awake_words)
        return LLP_OK;
    /* A power cut may tear a new checkpoint, which its checksum then shows, but must not cost a good one. */
    if (!replaces)
        sync_file_range(descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
    else if (!llp_flush(descriptor))
        return llp_fail_errno(env, "cannot write %s", path);
    return LLP_OK;
}

llp_status llp_checkpoint_write(llp_env *env, const llp_work_folder *folder, const char *name,
                                llp_checkpoint_header header, const uint32_t *values) {
    char partial[NAME_SIZE];
    char whole[NAME_SIZE];
    char path[PATH_MAX + NAME_SIZE];
    name_file(name, whole);
    snprintf(path, sizeof path, "%s/%s", folder->path, whole);
    memcpy(header.magic, MAGIC, sizeof header.magic);
    header.values_hash = hash_of_values(&header, values);
    header.header_hash = hash_of_header(&header);

    const int descriptor = create_partial(folder, name, partial);
    if (descriptor < 0)
        return llp_fail_errno(env, "cannot write %s", path);
    const bool replaces = faccessat(folder->descriptor, whole, F_OK, 0) == 0;
    llp_status status = fill(env, descriptor, path, &header, values, replaces);
    if (close(descriptor) != 0 && status == LLP_OK)
        status = llp_fail_errno(env, "cannot write %s", path);
    if (status == LLP_OK && renameat(folder->descriptor, partial, folder->descriptor, whole) != 0)
        status = llp_fail_errno(env, "cannot write %s", path);
    if (status != LLP_OK)
        unlinkat(folder->descriptor, partial, 0);
    return status;
}

static bool read_exactly(int descriptor, void *bytes, uint64_t size) {
    uint64_t got = 0;
    return llp_read_fully(descriptor, bytes, size, &got) && got == size;
}

static bool is_sound(const llp_checkpoint_header *header) {
    return memcmp(header->magic, MAGIC, sizeof header->magic) == 0 && header->header_hash == hash_of_header(header);
}

static llp_checkpoint_state read_header(int descriptor, llp_checkpoint_header *wanted) {
    llp_checkpoint_header found;
    struct stat file;
    if (!read_exactly(descriptor, &found, sizeof found) || !is_sound(&found))
        return LLP_CHECKPOINT_DAMAGED;
    if (found.format > LLP_CHECKPOINT_FORMAT)
        return LLP_CHECKPOINT_LATER_FORMAT;
    if (found.format != wanted->format || found.nodes != wanted->nodes || found.input != wanted->input)
        return LLP_CHECKPOINT_OTHER_INPUT;
    if (found.options != wanted->options)
        return LLP_CHECKPOINT_OTHER_OPTIONS;
    if (found.awake_words != wanted->awake_words || fstat(descriptor, &file) != 0 ||
        (uint64_t)file.st_size != sizeof found + value_bytes(&found))
        return LLP_CHECKPOINT_DAMAGED;
    *wanted = found;
    return LLP_CHECKPOINT_GOOD;
}

static bool read_values(int descriptor, const llp_checkpoint_header *header, uint32_t *values) {
    if (!read_exactly(descriptor, values, value_bytes(header)) || hash_of_values(header, values) != header->values_hash)
        return false;
    uint32_t beyond = 0;
    for (uint32_t node = 0; node < header->nodes; node++)
        beyond |= values[node] >= header->nodes;
    return !beyond;
}

llp_checkpoint_state llp_checkpoint_read(const llp_work_folder *folder, const char *name, llp_checkpoint_header *header,
                                         uint32_t *values) {
    char whole[NAME_SIZE];
    name_file(name, whole);
    const int descriptor = openat(folder->descriptor, whole, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0)
        return errno == ENOENT ? LLP_CHECKPOINT_MISSING : LLP_CHECKPOINT_DAMAGED;
    llp_checkpoint_state state = read_header(descriptor, header);
    if (state == LLP_CHECKPOINT_GOOD && values && !read_values(descriptor, header, values))
        state = LLP_CHECKPOINT_DAMAGED;
    close(descriptor);
    return state;
}

uint32_t llp_checkpoint_format(const llp_work_folder *folder, const char *file) {
    llp_checkpoint_header header;
    const int descriptor = openat(folder->descriptor, file, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    const bool readable = descriptor >= 0 && read_exactly(descriptor, &header, sizeof header) && is_sound(&header);
    if (descriptor >= 0)
        close(descriptor);
    return readable ? header.format : 0;
}

void llp_checkpoint_remove(const llp_work_folder *folder, const char *name) {
    char whole[NAME_SIZE];
    name_file(name, whole);
    unlinkat(folder->descriptor, whole, 0);
}
