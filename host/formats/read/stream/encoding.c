#include "host/formats/read/stream/encoding.h"

#include "host/formats/read/stream/text.h"

#include <errno.h>
#include <iconv.h>

#define BUFFER_SIZE 16384U
#define SNIFFED_BYTES 4096U

typedef struct decoder {
    llp_source source;
    const char *encoding;
    iconv_t conversion;
    uint64_t taken;
    size_t held;
    llp_span ready;
    char raw[BUFFER_SIZE];
    char decoded[BUFFER_SIZE];
} decoder;

static llp_status convert_more(decoder *self) {
    size_t got = 0;
    LLP_TRY(llp_source_read(self->source.inner, self->raw + self->held, sizeof self->raw - self->held, &got));
    char *from = self->raw;
    char *to = self->decoded;
    size_t left = self->held + got;
    size_t room = sizeof self->decoded;
    /* At the end, this gives up a letter that was waiting for an accent. */
    const bool stopped = iconv(self->conversion, left ? &from : NULL, &left, &to, &room) == (size_t)-1;
    self->taken += (size_t)(from - self->raw);
    if (stopped && errno == EILSEQ)
        return llp_fail(self->source.env, LLP_ERROR_INPUT,
                        "byte %" PRIu64 " is not valid %s; name the file's encoding with --encoding", self->taken + 1,
                        self->encoding);
    if (stopped && errno == EINVAL && got == 0)
        return llp_fail(self->source.env, LLP_ERROR_INPUT, "it is truncated: it ends inside a %s character",
                        self->encoding);
    memmove(self->raw, from, left);
    self->held = left;
    self->ready = llp_span_between(self->decoded, to);
    self->source.ended = got == 0 && from == self->raw && to == self->decoded;
    return LLP_OK;
}

static llp_status fill_decoded(llp_source *source, char *bytes, size_t room, size_t *got) {
    decoder *self = (decoder *)source;
    while (!self->ready.size && !source->ended)
        LLP_TRY(convert_more(self));
    *got = LLP_MIN(room, self->ready.size);
    memcpy(bytes, self->ready.at, *got);
    self->ready = llp_span_after(self->ready, *got);
    return LLP_OK;
}

static void release_decoder(llp_source *source) {
    iconv_close(((decoder *)source)->conversion);
}

llp_status llp_decode_from(const char *encoding, llp_source **source) {
    llp_env *env = (*source)->env;
    decoder *self = llp_source_push(env, sizeof *self, fill_decoded, source);
    if (!self)
        return LLP_ERROR_MEMORY;
    self->encoding = encoding;
    self->conversion = iconv_open("UTF-8", encoding);
    if ((intptr_t)self->conversion == -1)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "this system does not know the encoding '%s'; `iconv -l` lists them",
                        encoding);
    self->source.release = release_decoder;
    return LLP_OK;
}

/* Without a byte-order mark, UTF-16 shows as ASCII's characters with a zero byte always on the same side. */
static const char *wide_encoding(llp_span head) {
    static const struct {
        llp_span mark;
        const char *name;
    } marks[] = {{{"\xFF\xFE\0\0", 4}, "UTF-32LE"},
                 {{"\0\0\xFE\xFF", 4}, "UTF-32BE"},
                 {{"\xFF\xFE", 2}, "UTF-16LE"},
                 {{"\xFE\xFF", 2}, "UTF-16BE"}};
    for (size_t i = 0; i < LLP_COUNT(marks); i++)
        if (llp_span_equal((llp_span){head.at, LLP_MIN(head.size, marks[i].mark.size)}, marks[i].mark))
            return marks[i].name;
    size_t ascii[2] = {0, 0};
    for (size_t i = 0; i + 1 < head.size; i += 2) {
        const char c = (char)(head.at[i] | head.at[i + 1]);
        if (head.at[i] && head.at[i + 1])
            continue;
        if ((unsigned char)c < ' ' && !llp_is_blank(c) && c != '\n')
            return NULL;
        ascii[head.at[i] == 0]++;
    }
    for (size_t side = 0; side < 2; side++)
        if (ascii[side] * 16 > head.size && ascii[side] > 8 * ascii[!side] + 1)
            return side ? "UTF-16BE" : "UTF-16LE";
    return NULL;
}

typedef struct line_ends {
    llp_source source;
    bool has_newlines; /* so that "\r\r\n" is one line's end */
} line_ends;

static llp_status fill_lines(llp_source *source, char *bytes, size_t room, size_t *got) {
    LLP_TRY(llp_source_read(source->inner, bytes, room, got));
    if (!memchr(bytes, '\r', *got))
        return LLP_OK;
    llp_span next;
    LLP_TRY(llp_source_peek(source->inner, 1, &next));
    const char also = ((line_ends *)source)->has_newlines ? '\r' : '\n';
    const size_t last = *got - 1;
    for (size_t i = 0; i < last; i++) { /* without branches, so that it becomes vector code */
        const bool alone = (bytes[i] == '\r') & (bytes[i + 1] != '\n') & (bytes[i + 1] != also);
        bytes[i] = (char)(alone ? '\n' : bytes[i]);
    }
    if (bytes[last] == '\r' && (!next.size || (*next.at != '\n' && *next.at != also)))
        bytes[last] = '\n';
    return LLP_OK;
}

llp_status llp_decode_text(const char *encoding, llp_source **source) {
    llp_span head;
    LLP_TRY(llp_source_peek(*source, SNIFFED_BYTES, &head));
    if (!encoding)
        encoding = wide_encoding(head);
    if (encoding) {
        LLP_TRY(llp_decode_from(encoding, source));
        LLP_TRY(llp_source_peek(*source, SNIFFED_BYTES, &head));
    }
    llp_source_skip(*source, llp_starts_with(head, "\xEF\xBB\xBF"));
    line_ends *lines = llp_source_push((*source)->env, sizeof *lines, fill_lines, source);
    if (!lines)
        return LLP_ERROR_MEMORY;
    lines->source.keeps_places = true;
    lines->has_newlines = memchr(head.at, '\n', head.size) != NULL;
    return LLP_OK;
}
