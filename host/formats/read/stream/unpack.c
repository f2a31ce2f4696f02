#include "host/formats/read/stream/unpack.h"

#include "host/formats/read/stream/text.h"

#include <archive.h>
#include <archive_entry.h>

/* A file may decompress to itself. */
#define MAX_LAYERS 4U
#define TAR_MAGIC_AT 257U

typedef struct unpacker {
    llp_source source;
    const char *kind;
    struct archive *archive;
    llp_status inner_status;
    char packed[65536];
} unpacker;

static la_ssize_t feed(struct archive *archive, void *state, const void **bytes) {
    (void)archive;
    unpacker *self = state;
    size_t got = 0;
    *bytes = self->packed;
    if (self->inner_status == LLP_OK)
        self->inner_status = llp_source_read(self->source.inner, self->packed, sizeof self->packed, &got);
    return self->inner_status == LLP_OK ? (la_ssize_t)got : ARCHIVE_FATAL;
}

static llp_status explain_failure(const unpacker *self) {
    LLP_TRY(self->inner_status);
    const char *cause = archive_error_string(self->archive);
    const llp_span detail = llp_trim(llp_span_of(cause ? cause : "it ends early"));
    if (llp_mentions(detail, "passphrase|encrypt|unsupported"))
        return llp_fail(self->source.env, LLP_ERROR_INPUT, "its %s data cannot be unpacked (%s); unpack it first",
                        self->kind, llp_excerpt_of(detail).text);
    return llp_fail(self->source.env, LLP_ERROR_INPUT, "its %s data is truncated or damaged (%s); fetch the file again",
                    self->kind, llp_excerpt_of(detail).text);
}

static llp_status fill_unpacked(llp_source *source, char *bytes, size_t room, size_t *got) {
    unpacker *self = (unpacker *)source;
    const la_ssize_t count = archive_read_data(self->archive, bytes, room);
    if (count < 0)
        return explain_failure(self);
    *got = (size_t)count;
    return self->inner_status;
}

static void release_unpacker(llp_source *source) {
    archive_read_free(((unpacker *)source)->archive);
}

typedef int support_fn(struct archive *archive);

static llp_status push_unpacker(llp_source **source, const char *kind, support_fn *first, support_fn *second) {
    llp_env *env = (*source)->env;
    unpacker *self = llp_source_push(env, sizeof *self, fill_unpacked, source);
    if (!self)
        return LLP_ERROR_MEMORY;
    self->kind = kind;
    self->source.release = release_unpacker;
    self->archive = archive_read_new();
    if (!self->archive)
        return llp_fail(env, LLP_ERROR_MEMORY, "out of memory for unpacking");
    /* A warning means that libarchive would run another program. */
    if (first(self->archive) != ARCHIVE_OK || second(self->archive) != ARCHIVE_OK ||
        archive_read_support_format_empty(self->archive) != ARCHIVE_OK)
        return llp_fail(env, LLP_ERROR_INPUT, "this system's libarchive cannot read %s; unpack the file first", kind);
    return archive_read_open(self->archive, self, NULL, feed, NULL) == ARCHIVE_OK ? LLP_OK : explain_failure(self);
}

static bool has_magic(llp_span head, size_t at, const char *magic) {
    return head.size >= at + strlen(magic) && memcmp(head.at + at, magic, strlen(magic)) == 0;
}

static llp_status start_unpacking(unpacker *self) {
    /* libarchive passes on as it is a stream too short for it to recognize. */
    if (archive_filter_code(self->archive, 0) == ARCHIVE_FILTER_NONE)
        return explain_failure(self);
    const char *name = NULL;
    LLP_TRY(llp_archive_next(&self->source, &name));
    self->source.ended = name == NULL;
    return LLP_OK;
}

static llp_status peel_layer(llp_source **source, llp_span head) {
    static const struct {
        const char *kind;
        size_t at;
        const char *magic;
        support_fn *filter;
    } kinds[] = {{"bzip2", 4, "1AY&SY", archive_read_support_filter_bzip2},
                 {"bzip2", 4, "\x17\x72\x45\x38\x50\x90", archive_read_support_filter_bzip2}, /* empty */
                 {"xz", 0, "\xFD\x37zXZ", archive_read_support_filter_xz},
                 {"zstd", 0, "\x28\xB5\x2F\xFD", archive_read_support_filter_zstd},
                 {"zstd", 1, "\x2A\x4D\x18", archive_read_support_filter_zstd}, /* a skippable frame first */
                 {"lz4", 0, "\x04\x22\x4D\x18", archive_read_support_filter_lz4}};
    if (has_magic(head, 0, "\x1F\x8B"))
        return llp_gunzip(source);
    for (size_t i = 0; i < LLP_COUNT(kinds); i++)
        if (has_magic(head, kinds[i].at, kinds[i].magic)) {
            LLP_TRY(push_unpacker(source, kinds[i].kind, kinds[i].filter, archive_read_support_format_raw));
            return start_unpacking((unpacker *)*source);
        }
    return LLP_OK;
}

llp_status llp_decompress(llp_source **source) {
    const llp_source *peeled = NULL;
    for (unsigned layer = 0; layer < MAX_LAYERS && peeled != *source; layer++) {
        llp_span head;
        peeled = *source;
        LLP_TRY(llp_source_peek(*source, 10, &head));
        LLP_TRY(peel_layer(source, head));
    }
    return LLP_OK;
}

llp_status llp_is_archive(llp_source *source, bool *is_archive) {
    llp_span head;
    LLP_TRY(llp_source_peek(source, 512, &head));
    /* Text may have "mustard" in just that place, but no zero byte. */
    *is_archive = has_magic(head, 0, "PK\x03\x04") || has_magic(head, 0, "PK\x05\x06") ||
                  (has_magic(head, TAR_MAGIC_AT, "ustar") && memchr(head.at, 0, head.size));
    return LLP_OK;
}

llp_status llp_archive_open(llp_source **source) {
    return push_unpacker(source, "archive", archive_read_support_format_tar,
                         archive_read_support_format_zip_streamable);
}

/* The checksum of a compressed archive comes after its last member. */
static llp_status drain(unpacker *self) {
    const void *bytes = NULL;
    while (feed(self->archive, self, &bytes) > 0)
        continue;
    return self->inner_status;
}

llp_status llp_archive_next(llp_source *archive, const char **name) {
    unpacker *self = (unpacker *)archive;
    struct archive_entry *entry = NULL;
    *name = NULL;
    do {
        const int result = archive_read_next_header(self->archive, &entry);
        if (result == ARCHIVE_EOF)
            return drain(self);
        /* A warning here is about a name that the locale cannot spell. */
        if (result != ARCHIVE_OK && result != ARCHIVE_WARN)
            return explain_failure(self);
    } while (archive_entry_filetype(entry) != AE_IFREG);
    *name = archive_entry_pathname(entry);
    if (!*name)
        *name = archive_entry_pathname_utf8(entry);
    if (!*name)
        *name = "?";
    return self->inner_status;
}
