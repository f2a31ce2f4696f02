/* gzip goes through zlib, because libarchive does not compare its checksums and so accepts a damaged file. */
#include "host/formats/read/stream/unpack.h"

#include "host/core/error.h"
#include "host/core/memory.h"

#include <zlib.h>

#define GZIP_ONLY (16 + MAX_WBITS)

typedef struct gunzip {
    llp_source source;
    z_stream stream;
    bool between_members;
    unsigned char packed[65536];
} gunzip;

static void *allocate(void *env, unsigned count, unsigned size) {
    return llp_alloc(env, count, size);
}

static void release(void *env, void *block) {
    (void)env;
    llp_free(block);
}

static llp_status inflate_more(gunzip *self) {
    z_stream *stream = &self->stream;
    if (self->between_members && *stream->next_in == 0) { /* padding, as tapes and tar leave */
        stream->next_in++;
        stream->avail_in--;
        return LLP_OK;
    }
    const int result = inflate(stream, Z_NO_FLUSH);
    self->between_members = result == Z_STREAM_END;
    if (result == Z_OK || (result == Z_STREAM_END && inflateReset(stream) == Z_OK))
        return LLP_OK;
    if (result == Z_MEM_ERROR)
        return LLP_ERROR_MEMORY;
    return llp_fail(self->source.env, LLP_ERROR_INPUT, "its gzip data is damaged (%s); fetch the file again",
                    stream->msg ? stream->msg : "unreadable");
}

static llp_status fill_inflated(llp_source *source, char *bytes, size_t room, size_t *got) {
    gunzip *self = (gunzip *)source;
    z_stream *stream = &self->stream;
    stream->next_out = (unsigned char *)bytes;
    stream->avail_out = (unsigned)LLP_MIN(room, 1U << 24);
    while (stream->avail_out) {
        if (!stream->avail_in) {
            size_t size = 0;
            LLP_TRY(llp_source_read(source->inner, self->packed, sizeof self->packed, &size));
            stream->next_in = self->packed;
            stream->avail_in = (unsigned)size;
        }
        if (!stream->avail_in && self->between_members)
            break;
        if (!stream->avail_in)
            return llp_fail(source->env, LLP_ERROR_INPUT, "its gzip data is truncated; fetch the file again");
        LLP_TRY(inflate_more(self));
    }
    *got = (size_t)((char *)stream->next_out - bytes);
    return LLP_OK;
}

static void release_gunzip(llp_source *source) {
    inflateEnd(&((gunzip *)source)->stream);
}

llp_status llp_gunzip(llp_source **source) {
    llp_env *env = (*source)->env;
    gunzip *self = llp_source_push(env, sizeof *self, fill_inflated, source);
    if (!self)
        return LLP_ERROR_MEMORY;
    self->stream = (z_stream){.zalloc = allocate, .zfree = release, .opaque = env};
    if (inflateInit2(&self->stream, GZIP_ONLY) != Z_OK)
        return llp_fail(env, LLP_ERROR_MEMORY, "zlib could not start");
    self->source.release = release_gunzip;
    return LLP_OK;
}
