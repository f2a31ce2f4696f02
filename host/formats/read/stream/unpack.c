#include "host/formats/read/stream/unpack.h"

#include "host/formats/read/stream/text.h"

#include <archive.h>
#include <archive_entry.h>
#include <locale.h>

/* A file may decompress to itself. */
#define MAX_LAYERS 4U
#define TAR_MAGIC_AT 257U

typedef struct unpacker {
    llp_source source;
    const char *kind;
    struct archive *archive;
    locale_t utf8; /* for the names of an archive's members; may be null */
    llp_status inner_status;
    uint64_t fed;      /* the packed bytes that libarchive was given */
    uint64_t data_end; /* of those, the ones up to the last that is not zero */
    char packed[65536];
} unpacker;

static la_ssize_t feed(struct archive *archive, void *state, const void **bytes) {
    (void)archive;
    unpacker *self = state;
    size_t got = 0;
    *bytes = self->packed;
    if (self->inner_status == LLP_OK)
        self->inner_status = llp_source_read(self->source.inner, self->packed, sizeof self->packed, &got);
    size_t data = got;
    while (data && !self->packed[data - 1])
        data--;
    self->data_end = data ? self->fed + data : self->data_end;
    self->fed += got;
    return self->inner_status == LLP_OK ? (la_ssize_t)got : ARCHIVE_FATAL;
}

/* Reads the packed bytes that libarchive did not ask for. */
static llp_status drain(unpacker *self) {
    const void *bytes = NULL;
    while (feed(self->archive, self, &bytes) > 0)
        continue;
    return self->inner_status;
}

static llp_status explain_failure(const unpacker *self) {
    LLP_TRY(self->inner_status);
    const char *cause = archive_error_string(self->archive);
    const llp_span detail = llp_trim(llp_span_of(cause ? cause : "it ends early"));
    if (llp_mentions(detail, "requires too much memory"))
        return llp_fail(self->source.env, LLP_ERROR_INPUT,
                        "it was packed with zstd --long, in a window of more than 128 MiB; pipe it in with `zstd -dc "
                        "--long=31 FILE | llp COMMAND - ...`");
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

/*
 * bzip2 and lz4 files may hold several streams. libarchive stops without a word where what follows one is not the whole
 * start of another, as in a file that was cut or damaged just there. Only zeros may be left, as tapes and tar pad.
 */
static llp_status check_nothing_left(unpacker *self) {
    const uint64_t used = (uint64_t)archive_filter_bytes(self->archive, -1);
    LLP_TRY(drain(self));
    if (self->data_end <= used)
        return LLP_OK;
    const bool stops_at_empty = strcmp(self->kind, "lz4") == 0;
    return llp_fail(
        self->source.env, LLP_ERROR_INPUT,
        "its %s data is truncated or damaged: the %" PRIu64 " bytes after byte %" PRIu64
        " are no whole stream; fetch the file again%s",
        self->kind, self->fed - used, used,
        stops_at_empty
            ? ", unless `lz4 -t` finds it intact: then it holds an empty stream, so pipe it in with `lz4 -dc`"
            : "");
}

static llp_status fill_decompressed(llp_source *source, char *bytes, size_t room, size_t *got) {
    LLP_TRY(fill_unpacked(source, bytes, room, got));
    return *got ? LLP_OK : check_nothing_left((unpacker *)source);
}

static void release_unpacker(llp_source *source) {
    const unpacker *self = (unpacker *)source;
    archive_read_free(self->archive);
    if (self->utf8)
        freelocale(self->utf8);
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
    self->source.fill = fill_decompressed;
    self->source.ended = name == NULL;
    return name ? LLP_OK : check_nothing_left(self);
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
                 {"lz4", 0, "\x04\x22\x4D\x18", archive_read_support_filter_lz4},
                 {"lz4", 0, "\x02\x21\x4C\x18", archive_read_support_filter_lz4}}; /* the legacy format */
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
    LLP_TRY(
        push_unpacker(source, "archive", archive_read_support_format_tar, archive_read_support_format_zip_streamable));
    unpacker *self = (unpacker *)*source;
    self->utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    if (!self->utf8)
        self->utf8 = newlocale(LC_CTYPE_MASK, "en_US.UTF-8", (locale_t)0);
    return LLP_OK;
}

static llp_status find_next_file(unpacker *self, const char **name) {
    struct archive_entry *entry = NULL;
    do {
        const int result = archive_read_next_header(self->archive, &entry);
        if (result == ARCHIVE_EOF) /* the checksum of a compressed archive comes after its last member */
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

/* libarchive spells names in the thread's locale, and drops one that the default locale, which is ASCII, cannot hold.
 */
llp_status llp_archive_next(llp_source *archive, const char **name) {
    unpacker *self = (unpacker *)archive;
    *name = NULL;
    archive->ended = false;
    llp_source_skip(archive, llp_source_held(archive).size);
    const locale_t before = uselocale(self->utf8);
    const llp_status status = find_next_file(self, name);
    uselocale(before);
    return status;
}
