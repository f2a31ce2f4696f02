#include "host/formats/read/stream/rewriter.h"

#include "host/core/memory.h"

static llp_status rewrite_line(llp_rewriter *self) {
    llp_span line;
    LLP_TRY(llp_lines_next_untrimmed(&self->original, &line));
    const size_t needed = line.size + LLP_REWRITE_ROOM + 1;
    if (needed > self->room) {
        char *grown = llp_resize(self->source.env, self->text, 2 * needed, 1);
        if (!grown)
            return LLP_ERROR_MEMORY;
        self->text = grown;
        self->room = 2 * needed;
    }
    char *end = self->text;
    LLP_TRY(self->rewrite(self, line, &end));
    if (line.at)
        *end++ = '\n';
    self->ready = llp_span_between(self->text, end);
    return LLP_OK;
}

static llp_status fill_rewritten(llp_source *source, char *bytes, size_t room, size_t *got) {
    llp_rewriter *self = (llp_rewriter *)source;
    if (!self->ready.size)
        LLP_TRY(rewrite_line(self));
    *got = LLP_MIN(room, self->ready.size);
    memcpy(bytes, self->ready.at, *got);
    self->ready = llp_span_after(self->ready, *got);
    return LLP_OK;
}

static void release_rewriter(llp_source *source) {
    llp_free(((llp_rewriter *)source)->text);
}

void *llp_rewriter_push(size_t size, llp_rewrite_fn *rewrite, llp_lines *lines, llp_source **top) {
    llp_rewriter *self = llp_source_push(lines->source->env, size, fill_rewritten, top);
    if (self) {
        self->source.release = release_rewriter;
        self->original = *lines;
        self->rewrite = rewrite;
        lines->source = *top;
    }
    return self;
}
