#include "host/formats/output/output.h"

#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/formats/output/checksums.h"
#include "host/formats/output/io.h"
#include "host/formats/output/rules.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#define BUFFER_BYTES 32768U
/* Hashed and written while it is in cache. */
#define PIECE_BYTES (1U << 20)

struct llp_output_file {
    llp_output *output;
    char *name;
    int descriptor; /* -1 for a stream's companion, which has nowhere to go */
    XXH3_state_t *hash;
    llp_file_packer *packer; /* NULL unless the file is packed */
    uint64_t size;
    uint64_t buffered;
    char buffer[BUFFER_BYTES];
};

struct llp_output {
    llp_env *env;
    char *path;
    llp_output_shape shape;
    llp_stage *stage; /* NULL for a stream: standard output, a device or a FIFO */
    llp_suffixes earlier;
    llp_suffixes suffixes;
    llp_output_file *files[LLP_MAX_OUTPUT_FILES];
};

/* The open descriptor that a path stands for, or -1. */
static int named_descriptor(const char *path) {
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    if (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0)
        return STDOUT_FILENO;
    if (strcmp(path, "/dev/stderr") == 0)
        return STDERR_FILENO;
    for (size_t i = 0; i < LLP_COUNT(folders); i++)
        if (strncmp(path, folders[i], strlen(folders[i])) == 0) {
            const char *digits = path + strlen(folders[i]);
            char *end = NULL;
            const long number = strtol(digits, &end, 10);
            return end > digits && !*end && number >= 0 && number <= INT_MAX ? (int)number : -1;
        }
    return -1;
}

bool llp_output_is_stream(const char *path) {
    struct stat file;
    return named_descriptor(path) >= 0 || (stat(path, &file) == 0 && (S_ISCHR(file.st_mode) || S_ISFIFO(file.st_mode)));
}

static const char *stream_name(const char *path) {
    return strcmp(path, "-") == 0 ? "standard output" : path;
}

/* Without opening it, which a FIFO's reader would take for the end. */
static llp_status check_stream(llp_env *env, const char *path) {
    const int descriptor = named_descriptor(path);
    if (descriptor < 0 ? access(path, W_OK) != 0 : fcntl(descriptor, F_GETFL) < 0)
        return llp_fail_errno(env, "cannot write %s", stream_name(path));
    if (llp_env_is_input(env, descriptor == STDOUT_FILENO ? "/dev/stdout" : path))
        return llp_fail(env, LLP_ERROR_EXISTS, "%s is an input, which is never overwritten; choose another output",
                        stream_name(path));
    return LLP_OK;
}

static llp_status open_stream(llp_env *env, const char *path, int *descriptor) {
    const int named = named_descriptor(path);
    for (;;) {
        *descriptor = named >= 0 ? fcntl(named, F_DUPFD_CLOEXEC, 0) : open(path, O_WRONLY | O_NONBLOCK | O_CLOEXEC);
        if (*descriptor >= 0)
            return LLP_OK;
        struct stat file;
        if (errno != ENXIO || stat(path, &file) != 0 || !S_ISFIFO(file.st_mode))
            return llp_fail_errno(env, "cannot write %s", stream_name(path));
        /* The FIFO has no reader yet. */
        LLP_TRY(llp_advance(env, 0));
        llp_wait_briefly();
    }
}

static llp_status prepare(llp_output *output) {
    llp_env *env = output->env;
    const char *path = output->path;
    if (llp_output_is_stream(path) && output->shape == LLP_SINGLE_FILE)
        return check_stream(env, path);
    if (llp_output_is_stream(path))
        return llp_fail(env, LLP_ERROR_ARGUMENT,
                        "a BV graph is several files, and cannot be written to %s; give a base name",
                        stream_name(path));
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    if (!*name || strcmp(name, ".") == 0 || strcmp(name, "..") == 0)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "the output '%s' names a directory; add a name for the files", path);
    LLP_TRY(llp_stage_open(env, path, &output->stage));
    return llp_output_find_earlier(env, path, output->shape, &output->earlier);
}

llp_status llp_output_open(llp_env *env, const char *path, llp_output_shape shape, llp_output **output) {
    *output = NULL;
    if (!path || !*path)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "the output needs a name");
    llp_output *made = llp_alloc_zeroed(env, 1, sizeof *made);
    if (!made)
        return LLP_ERROR_MEMORY;
    made->env = env;
    made->shape = shape;
    made->path = llp_copy_string(env, path);
    const llp_status status = made->path ? prepare(made) : LLP_ERROR_MEMORY;
    if (status == LLP_OK)
        *output = made;
    else
        llp_output_close(made);
    return status;
}

const char *llp_output_path(const llp_output *output) {
    return output->path;
}

llp_status llp_output_expect(const llp_output *output, const char *suffix) {
    llp_suffixes earlier = output->earlier;
    return output->stage ? llp_output_claim(output->env, output->path, output->shape, suffix, &earlier) : LLP_OK;
}

static llp_status start_file(llp_output *output, const char *suffix, llp_output_file *file) {
    llp_env *env = output->env;
    file->name = llp_format_string(env, "%s%s", stream_name(output->path), suffix);
    file->hash = XXH3_createState();
    if (!file->name || !file->hash)
        return llp_fail(env, LLP_ERROR_MEMORY, "out of memory");
    XXH3_64bits_reset(file->hash);
    if (output->stage)
        return llp_stage_create(output->stage, suffix, &file->descriptor);
    if (!*suffix)
        return open_stream(env, output->path, &file->descriptor);
    llp_note(env, "no %s file is written beside %s", suffix, stream_name(output->path));
    return LLP_OK;
}

llp_status llp_output_add(llp_output *output, const char *suffix, llp_output_file **file) {
    *file = NULL;
    LLP_TRY(llp_output_expect(output, suffix));
    llp_output_file *made = llp_alloc_zeroed(output->env, 1, sizeof *made);
    if (!made)
        return LLP_ERROR_MEMORY;
    if (!llp_suffixes_add(&output->suffixes, suffix)) {
        llp_free(made);
        return llp_fail(output->env, LLP_ERROR_ARGUMENT, "%s has too many files", output->path);
    }
    made->output = output;
    made->descriptor = -1;
    output->files[output->suffixes.count - 1] = made;
    LLP_TRY(start_file(output, suffix, made));
    *file = made;
    return llp_is_properties(suffix) ? llp_output_write(made, LLP_CHECKSUMS_HEADING, strlen(LLP_CHECKSUMS_HEADING))
                                     : LLP_OK;
}

static llp_status drain(llp_output_file *file) {
    const uint64_t size = file->buffered;
    file->buffered = 0;
    return llp_write_fully(file->output->env, file->descriptor, file->buffer, size, file->name);
}

static llp_status write_piece(llp_output_file *file, const char *bytes, uint64_t size) {
    if (file->output->shape == LLP_BV_FILES)
        XXH3_64bits_update(file->hash, bytes, size);
    if (file->buffered + size > BUFFER_BYTES)
        LLP_TRY(drain(file));
    if (size > BUFFER_BYTES)
        return llp_write_fully(file->output->env, file->descriptor, bytes, size, file->name);
    memcpy(file->buffer + file->buffered, bytes, size);
    file->buffered += size;
    return LLP_OK;
}

static llp_status store(void *state, const void *bytes, uint64_t size) {
    llp_output_file *file = state;
    if (file->descriptor < 0)
        return LLP_OK;
    file->size += size;
    for (uint64_t done = 0; done < size; done += PIECE_BYTES)
        LLP_TRY(write_piece(file, (const char *)bytes + done, LLP_MIN(size - done, PIECE_BYTES)));
    /* The disk can start now, so that the flush at the end has less to wait for. */
    if (size > BUFFER_BYTES && file->output->stage)
        sync_file_range(file->descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
    return LLP_OK;
}

llp_status llp_output_pack(llp_output_file *file, llp_packing packing) {
    return packing == LLP_PACK_NONE ? LLP_OK
                                    : llp_file_packer_open(file->output->env, packing, store, file, &file->packer);
}

llp_status llp_output_write(llp_output_file *file, const void *bytes, uint64_t size) {
    return file->packer ? llp_file_packer_write(file->packer, bytes, size) : store(file, bytes, size);
}

bool llp_output_is_terminal(const llp_output_file *file) {
    return isatty(file->descriptor);
}

static llp_status write_checksum(llp_output_file *properties, const char *suffix, const llp_output_file *file) {
    char line[3 * LLP_SUFFIX_SIZE];
    const int length = snprintf(line, sizeof line, LLP_CHECKSUM_KEY "%s=%016" PRIx64 "\n", suffix,
                                (uint64_t)XXH3_64bits_digest(file->hash));
    return llp_output_write(properties, line, (uint64_t)length);
}

llp_status llp_output_write_checksums(llp_output *output, llp_output_file *properties) {
    const char *own = properties->name + strlen(output->path);
    const size_t stem = strcspn(own, ".");
    for (uint32_t i = 0; i < output->suffixes.count; i++) {
        const char *suffix = output->suffixes.names[i];
        if (output->files[i] != properties && (stem == 0 || strncmp(suffix, own, stem + 1) == 0))
            LLP_TRY(write_checksum(properties, suffix + stem, output->files[i]));
    }
    return write_checksum(properties, LLP_PROPERTIES, properties);
}

static llp_status finish_file(llp_output_file *file) {
    if (file->descriptor < 0)
        return LLP_OK;
    if (file->packer)
        LLP_TRY(llp_file_packer_finish(file->packer));
    LLP_TRY(drain(file));
    if (file->output->stage && !llp_flush(file->descriptor))
        return llp_fail_errno(file->output->env, "cannot write %s", file->name);
    const int descriptor = file->descriptor;
    file->descriptor = -1;
    /* Buffering decides when a file's last bytes are written, so its age is set here, in the order of the files. */
    if (file->output->stage)
        futimens(descriptor, NULL);
    return close(descriptor) == 0 ? LLP_OK : llp_fail_errno(file->output->env, "cannot write %s", file->name);
}

static llp_status put_in_place(llp_output *output) {
    llp_env *env = output->env;
    for (uint32_t i = 0; i < output->suffixes.count; i++)
        LLP_TRY(finish_file(output->files[i]));
    if (!output->stage)
        return LLP_OK;
    /* The folder may have changed, and more inputs may have been read, since the output was opened. */
    LLP_TRY(llp_output_find_earlier(env, output->path, output->shape, &output->earlier));
    for (uint32_t i = 0; i < output->suffixes.count; i++)
        LLP_TRY(llp_output_claim(env, output->path, output->shape, output->suffixes.names[i], &output->earlier));
    if (llp_is_cancelled(env))
        return LLP_CANCELLED;
    return llp_stage_swap(output->stage, &output->earlier, &output->suffixes,
                          output->shape == LLP_BV_FILES ? LLP_PROPERTIES : "");
}

static void report_files(const llp_output *output) {
    uint64_t total = 0;
    uint32_t listed = 0;
    llp_report_list(output->env, "output.files");
    for (uint32_t i = 0; i < output->suffixes.count; i++) {
        const llp_output_file *file = output->files[i];
        if (!output->stage && *output->suffixes.names[i])
            continue;
        llp_report_string(output->env, file->name, "output.files.%u.path", listed);
        llp_report_count(output->env, file->size, "output.files.%u.bytes", listed++);
        total += file->size;
    }
    llp_report_count(output->env, total, "output.bytes");
}

llp_status llp_output_commit(llp_output *output) {
    LLP_TRY(put_in_place(output));
    report_files(output);
    return LLP_OK;
}

void llp_output_close(llp_output *output) {
    if (!output)
        return;
    for (uint32_t i = 0; i < output->suffixes.count; i++) {
        llp_output_file *file = output->files[i];
        llp_file_packer_close(file->packer);
        if (file->descriptor >= 0)
            close(file->descriptor);
        XXH3_freeState(file->hash);
        llp_free(file->name);
        llp_free(file);
    }
    llp_stage_close(output->stage);
    llp_free(output->path);
    llp_free(output);
}

llp_status llp_output_recover(llp_env *env, const char *path) {
    LLP_TRY(llp_stage_recover(env, path));
    const char *dot = strrchr(path, '.');
    if (!dot || strchr(dot, '/') || dot - path >= PATH_MAX)
        return LLP_OK;
    char base[PATH_MAX];
    snprintf(base, sizeof base, "%.*s", (int)(dot - path), path);
    return llp_stage_recover(env, base);
}
