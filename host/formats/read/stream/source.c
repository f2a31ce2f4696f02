#include "host/formats/read/stream/source.h"

#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/progress.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* How long a silent pipe may delay a cancellation. */
#define POLL_MILLISECONDS 100

typedef struct file_source {
    llp_source source;
    int descriptor;
    bool regular;
    uint64_t size;
    uint64_t position;
    uint64_t bytes_read;
    uint64_t end; /* past which nothing is read */
} file_source;

typedef struct memory_source {
    llp_source source;
    llp_span rest;
} memory_source;

void *llp_source_push(llp_env *env, size_t size, llp_source_fill_fn *fill, llp_source **top) {
    llp_source *source = llp_alloc_zeroed(env, 1, size);
    if (source) {
        *source = (llp_source){.env = env, .inner = *top, .fill = fill};
        *top = source;
    }
    return source;
}

void llp_source_close_above(llp_source *source, const llp_source *kept) {
    while (source != kept) {
        llp_source *inner = source->inner;
        if (source->release)
            source->release(source);
        llp_free(source->ahead);
        llp_free(source);
        source = inner;
    }
}

void llp_source_close(llp_source *source) {
    llp_source_close_above(source, NULL);
}

static llp_status fill_from_file(llp_source *source, char *bytes, size_t room, size_t *got) {
    file_source *file = (file_source *)source;
    while (!llp_is_cancelled(source->env)) {
        struct pollfd ready = {.fd = file->descriptor, .events = POLLIN};
        if (!file->regular && poll(&ready, 1, POLL_MILLISECONDS) <= 0)
            continue;
        const ssize_t count = read(file->descriptor, bytes, LLP_MIN(room, file->end - file->position));
        if (count >= 0) {
            *got = (size_t)count;
            file->position += *got;
            file->bytes_read += *got;
            return llp_advance(source->env, *got);
        }
        if (errno != EINTR && errno != EAGAIN)
            return llp_fail_errno(source->env, "cannot read it");
    }
    return LLP_CANCELLED;
}

static void release_file(llp_source *source) {
    close(((file_source *)source)->descriptor);
}

static llp_status open_file(file_source *file, const char *path) {
    llp_env *env = file->source.env;
    file->descriptor = strcmp(path, "-") ? open(path, O_RDONLY | O_CLOEXEC) : fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
    if (file->descriptor < 0) /* a signal interrupts the wait for a named pipe's writer */
        return llp_is_cancelled(env) ? LLP_CANCELLED : llp_fail_errno(env, "cannot open it");
    file->source.release = release_file;
    struct stat status;
    if (fstat(file->descriptor, &status) != 0)
        return llp_fail_errno(env, "cannot examine it");
    if (S_ISDIR(status.st_mode))
        return llp_fail(env, LLP_ERROR_INPUT, "this is a folder; name a file inside it");
    file->regular = S_ISREG(status.st_mode);
    file->size = file->regular ? (uint64_t)status.st_size : 0;
    file->end = UINT64_MAX;
    return llp_env_protect_input(env, file->descriptor);
}

llp_status llp_source_open(llp_env *env, const char *path, llp_source **source) {
    *source = NULL;
    file_source *file = llp_source_push(env, sizeof *file, fill_from_file, source);
    const llp_status status = file ? open_file(file, path) : LLP_ERROR_MEMORY;
    if (status != LLP_OK) {
        llp_source_close(*source);
        *source = NULL;
    }
    return status;
}

uint64_t llp_source_file_size(const llp_source *file) {
    return ((const file_source *)file)->size;
}

uint64_t llp_source_bytes_read(const llp_source *source) {
    while (source->inner)
        source = source->inner;
    return source->fill == fill_from_file ? ((const file_source *)source)->bytes_read : 0;
}

bool llp_source_rest_in_file(const llp_source *source, llp_file_range *rest) {
    uint64_t held = llp_source_held(source).size;
    while (source->keeps_places) {
        source = source->inner;
        held += llp_source_held(source).size;
    }
    if (source->fill != fill_from_file)
        return false;
    const file_source *file = (const file_source *)source;
    *rest = (llp_file_range){file->position - held, file->size};
    return file->regular && rest->begin <= rest->end;
}

llp_status llp_source_confine(llp_source *source, llp_file_range range) {
    for (;; source = source->inner) {
        source->ahead_begin = source->ahead_end = 0;
        source->ended = false;
        if (!source->inner)
            break;
    }
    file_source *file = (file_source *)source;
    file->position = range.begin;
    file->end = range.end;
    return lseek(file->descriptor, (off_t)range.begin, SEEK_SET) < 0 ? llp_fail_errno(source->env, "cannot read it")
                                                                     : LLP_OK;
}

static llp_status fill_from_memory(llp_source *source, char *bytes, size_t room, size_t *got) {
    llp_span *rest = &((memory_source *)source)->rest;
    *got = LLP_MIN(room, rest->size);
    memcpy(bytes, rest->at, *got);
    *rest = (llp_span){rest->at + *got, rest->size - *got};
    return llp_advance(source->env, 0);
}

llp_status llp_source_open_memory(llp_env *env, llp_span bytes, llp_source **source) {
    *source = NULL;
    memory_source *memory = llp_source_push(env, sizeof *memory, fill_from_memory, source);
    if (!memory)
        return LLP_ERROR_MEMORY;
    memory->rest = bytes;
    return LLP_OK;
}

/* Continues at bytes[*size] until there are `room` bytes or the source ends. */
static llp_status top_up(llp_source *source, char *bytes, size_t room, size_t *size) {
    while (*size < room && !source->ended) {
        /* A few packed bytes can stand for gigabytes, so asking only when the file is read would not be enough. */
        if (llp_is_cancelled(source->env))
            return LLP_CANCELLED;
        size_t got = 0;
        LLP_TRY(source->fill(source, bytes + *size, room - *size, &got));
        source->ended = got == 0;
        *size += got;
    }
    return LLP_OK;
}

llp_status llp_source_read(llp_source *source, void *bytes, size_t room, size_t *got) {
    *got = LLP_MIN(room, source->ahead_end - source->ahead_begin);
    if (*got)
        memcpy(bytes, source->ahead + source->ahead_begin, *got);
    source->ahead_begin += *got;
    return top_up(source, bytes, room, got);
}

llp_status llp_source_peek(llp_source *source, size_t size, llp_span *bytes) {
    const size_t held = source->ahead_end - source->ahead_begin;
    if (!source->ahead || (held < size && !source->ended)) {
        char *ahead = llp_alloc(source->env, size, 1);
        if (!ahead)
            return LLP_ERROR_MEMORY;
        if (source->ahead)
            memcpy(ahead, source->ahead + source->ahead_begin, held);
        llp_free(source->ahead);
        source->ahead = ahead;
        source->ahead_begin = 0;
        source->ahead_end = held;
        LLP_TRY(top_up(source, ahead, size, &source->ahead_end));
    }
    *bytes = (llp_span){source->ahead + source->ahead_begin, LLP_MIN(size, source->ahead_end - source->ahead_begin)};
    return LLP_OK;
}

llp_span llp_source_held(const llp_source *source) {
    return (llp_span){source->ahead ? source->ahead + source->ahead_begin : "",
                      source->ahead_end - source->ahead_begin};
}

void llp_source_skip(llp_source *source, size_t size) {
    source->ahead_begin += size;
}

static llp_status read_growing(llp_source *source, uint64_t most, char **bytes, uint64_t *size) {
    const uint64_t expected = source->fill == fill_from_file ? llp_source_file_size(source) + 1 : 1;
    for (uint64_t room = LLP_MAX(expected, 4096);; room *= 2) {
        room = LLP_MIN(room, most);
        char *grown = llp_alloc_bulk(source->env, room + 1, 1);
        if (!grown)
            return LLP_ERROR_MEMORY;
        if (*bytes)
            memcpy(grown, *bytes, *size);
        llp_free(*bytes);
        *bytes = grown;
        size_t got = 0;
        LLP_TRY(llp_source_read(source, grown + *size, room - *size, &got));
        *size += got;
        if (*size < room || room == most)
            return LLP_OK;
    }
}

llp_status llp_source_read_up_to(llp_source *source, uint64_t most, char **bytes, uint64_t *size) {
    *bytes = NULL;
    *size = 0;
    const llp_status status = read_growing(source, most, bytes, size);
    if (status != LLP_OK) {
        llp_free(*bytes);
        *bytes = NULL;
    }
    return status;
}

llp_status llp_source_read_all(llp_source *source, char **bytes, uint64_t *size) {
    return llp_source_read_up_to(source, UINT64_MAX, bytes, size);
}

const char *llp_input_name(const char *path) {
    return strcmp(path, "-") ? path : "standard input";
}
