#include "host/formats/output/checksums.h"

#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/parallel.h"
#include "host/core/progress.h"
#include "host/formats/output/io.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <xxhash.h>

/* Far more than any .properties that we write. */
#define PROPERTIES_BYTES 65536U
#define BLOCK_BYTES (1U << 18)
#define HEX_DIGITS 16
/* webgraph-rs's `pad` command fills a bit stream with zeros up to a whole word, of 16 bytes at most. */
#define MOST_PADDING 15U

/* It does not wait for a writer if the name turns out to be a FIFO. */
static int open_file(const char *base, const char *suffix) {
    char path[PATH_MAX + LLP_SUFFIX_SIZE];
    snprintf(path, sizeof path, "%s%s", base, suffix);
    return open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
}

/* `text` follows the key. Returns the end of the line, or NULL if it is not a checksum's. */
static const char *parse_line(const char *text, char *suffix, uint64_t *value) {
    const size_t length = strspn(text, "abcdefghijklmnopqrstuvwxyz0123456789.-_");
    if (length >= LLP_SUFFIX_SIZE || text[length] != '=')
        return NULL;
    const char *digits = text + length + 1;
    if (strspn(digits, "0123456789abcdef") != HEX_DIGITS || digits[HEX_DIGITS] != '\n')
        return NULL;
    snprintf(suffix, length + 1, "%s", text);
    *value = strtoull(digits, NULL, 16);
    return digits + HEX_DIGITS + 1;
}

static void parse(const char *text, size_t size, llp_checksums *checksums) {
    static const char key[] = "\n" LLP_CHECKSUM_KEY;
    const char *const end = text + size;
    bool ours = memmem(text, size, LLP_CHECKSUMS_HEADING, strlen(LLP_CHECKSUMS_HEADING) - 1) != NULL;
    bool sealed = false;
    for (const char *at = text; (at = memmem(at, (size_t)(end - at), key, strlen(key))); at++) {
        char suffix[LLP_SUFFIX_SIZE];
        uint64_t value = 0;
        const char *next = parse_line(at + strlen(key), suffix, &value);
        ours = true;
        if (next && strcmp(suffix, LLP_PROPERTIES) == 0)
            sealed = next == end && value == XXH3_64bits(text, (size_t)(at + 1 - text));
        else if (next && llp_suffixes_add(&checksums->files, suffix))
            checksums->values[checksums->files.count - 1] = value;
    }
    checksums->damaged = ours && !sealed;
}

llp_status llp_checksums_read(llp_env *env, const char *base, llp_checksums *checksums) {
    *checksums = (llp_checksums){0};
    char *text = llp_alloc(env, PROPERTIES_BYTES + 1, 1);
    if (!text)
        return LLP_ERROR_MEMORY;
    const int descriptor = open_file(base, LLP_PROPERTIES);
    uint64_t size = 0;
    if (descriptor >= 0 && llp_read_fully(descriptor, text, PROPERTIES_BYTES, &size)) {
        text[size] = '\0';
        parse(text, size, checksums);
    }
    if (descriptor >= 0)
        close(descriptor);
    llp_free(text);
    return LLP_OK;
}

llp_status llp_fail_checksum(llp_env *env, const char *base, const char *suffix) {
    return llp_fail(env, LLP_ERROR_INPUT,
                    "%s%s is damaged or was changed: it does not match its checksum in %s.properties; restore it from "
                    "a copy, or compress the graph again",
                    base, suffix, base);
}

/* How many of a file's last bytes may have been added as padding. They do not change what a bit stream says. */
static uint64_t padding_room(const char *suffix, uint64_t size) {
    const char *dot = strrchr(suffix, '.');
    const bool bit_stream = dot && (strcmp(dot, ".graph") == 0 || strcmp(dot, ".offsets") == 0);
    return bit_stream ? LLP_MIN(size, MOST_PADDING) : 0;
}

/* `hash` has seen the file up to its tail. Tries each place in the tail after which there are only zeros. */
static bool matches_with_tail(XXH3_state_t *hash, const char *tail, uint64_t size, uint64_t checksum) {
    uint64_t end = size;
    while (end && !tail[end - 1])
        end--;
    XXH3_64bits_update(hash, tail, end);
    for (; XXH3_64bits_digest(hash) != checksum; end++) {
        if (end == size)
            return false;
        XXH3_64bits_update(hash, tail + end, 1);
    }
    return true;
}

llp_status llp_running_check_start(llp_env *env, const char *base, const char *suffix, const void *bytes, uint64_t size,
                                   llp_running_check *check) {
    llp_checksums checksums;
    *check = (llp_running_check){NULL, base, suffix, bytes, size};
    LLP_TRY(llp_checksums_read(env, base, &checksums));
    const int place = llp_suffixes_find(&checksums.files, suffix);
    if (place < 0)
        return LLP_OK;
    if (!(check->hash = XXH3_createState()))
        return llp_fail(env, LLP_ERROR_MEMORY, "out of memory");
    XXH3_64bits_reset(check->hash);
    check->checksum = checksums.values[place];
    return LLP_OK;
}

void llp_running_check_advance(llp_running_check *check, uint64_t end) {
    end = LLP_MIN(end, check->size - padding_room(check->suffix, check->size));
    if (check->hash && end > check->done)
        XXH3_64bits_update(check->hash, check->bytes + check->done, end - check->done);
    check->done = LLP_MAX(check->done, end);
}

llp_status llp_running_check_end(llp_env *env, llp_running_check *check) {
    bool matches = true;
    if (env && check->hash) {
        llp_running_check_advance(check, check->size);
        matches =
            matches_with_tail(check->hash, check->bytes + check->done, check->size - check->done, check->checksum);
    }
    XXH3_freeState(check->hash);
    check->hash = NULL;
    return matches ? LLP_OK : llp_fail_checksum(env, check->base, check->suffix);
}

llp_status llp_checksums_check(llp_env *env, const char *base, const char *suffix, const void *bytes, uint64_t size) {
    llp_running_check check;
    LLP_TRY(llp_running_check_start(env, base, suffix, bytes, size, &check));
    return llp_running_check_end(env, &check);
}

typedef struct audit {
    llp_env *env;
    const char *base;
    llp_checksums checksums;
} audit;

/* The last bytes read are held back at the start of `block`, until it is known whether they end the file. */
static llp_status hash_file(const audit *job, uint64_t file, int descriptor, XXH3_state_t *hash, char *block,
                            llp_checksum_state *state) {
    const char *suffix = job->checksums.files.names[file];
    uint64_t held = 0;
    XXH3_64bits_reset(hash);
    for (uint64_t got = BLOCK_BYTES; got == BLOCK_BYTES;) {
        if (!llp_read_fully(descriptor, block + held, BLOCK_BYTES, &got))
            return llp_fail_errno(job->env, "cannot read %s%s", job->base, suffix);
        const uint64_t size = held + got;
        held = padding_room(suffix, size);
        XXH3_64bits_update(hash, block, size - held);
        memmove(block, block + size - held, held);
        LLP_TRY(llp_advance(job->env, 0));
    }
    const bool matches = matches_with_tail(hash, block, held, job->checksums.values[file]);
    *state = matches ? LLP_CHECKSUM_MATCHES : LLP_CHECKSUM_DIFFERS;
    return LLP_OK;
}

static llp_status compare_file(const audit *job, uint64_t file, llp_checksum_state *state) {
    const char *suffix = job->checksums.files.names[file];
    const int descriptor = open_file(job->base, suffix);
    *state = LLP_CHECKSUM_MISSING;
    if (descriptor < 0 && errno == ENOENT)
        return LLP_OK;
    if (descriptor < 0)
        return llp_fail_errno(job->env, "cannot read %s%s", job->base, suffix);
    char *block = llp_alloc(job->env, MOST_PADDING + BLOCK_BYTES, 1);
    XXH3_state_t *hash = XXH3_createState();
    llp_status status;
    if (block && hash)
        status = hash_file(job, file, descriptor, hash, block, state);
    else
        status = llp_fail(job->env, LLP_ERROR_MEMORY, "out of memory");
    XXH3_freeState(hash);
    llp_free(block);
    close(descriptor);
    return status;
}

llp_status llp_checksum_check(llp_env *env, const char *base, const char *suffix, llp_checksum_state *state) {
    audit job = {env, base};
    LLP_TRY(llp_checksums_read(env, base, &job.checksums));
    const int file = llp_suffixes_find(&job.checksums.files, suffix);
    *state = job.checksums.files.count ? LLP_CHECKSUM_UNLISTED : LLP_CHECKSUMS_NONE;
    return file < 0 ? LLP_OK : compare_file(&job, (uint64_t)file, state);
}

static llp_status audit_file(void *state, uint64_t file, uint32_t worker) {
    (void)worker;
    const audit *job = state;
    const char *suffix = job->checksums.files.names[file];
    llp_checksum_state found;
    LLP_TRY(compare_file(job, file, &found));
    if (found == LLP_CHECKSUM_MISSING)
        return llp_fail(job->env, LLP_ERROR_INPUT,
                        "%s%s is missing, though %s.properties lists it; copy it here, or compress the graph again",
                        job->base, suffix, job->base);
    return found == LLP_CHECKSUM_MATCHES ? LLP_OK : llp_fail_checksum(job->env, job->base, suffix);
}

llp_status llp_checksums_verify(llp_env *env, const char *base, uint32_t *checked) {
    audit job = {env, base};
    LLP_TRY(llp_checksums_read(env, base, &job.checksums));
    if (job.checksums.damaged)
        return llp_fail_checksum(env, base, LLP_PROPERTIES);
    const uint32_t files = job.checksums.files.count;
    *checked = files ? files + 1 : 0;
    llp_phase(env, "checksums", 0, "bytes");
    return llp_parallel_for(env, files, audit_file, &job);
}
