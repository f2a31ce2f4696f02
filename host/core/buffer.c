#include "host/core/buffer.h"

#define LARGEST_KEPT (8 * LLP_MIB)

llp_status llp_buffer_grow(llp_env *env, llp_buffer *buffer, uint64_t bytes) {
    /* Small buffers double. Large ones are remapped without copying, and so can grow in small steps. */
    const uint64_t step = LLP_MIN(buffer->capacity, LLP_MAX(LLP_MIB / 8, buffer->capacity / 8));
    const uint64_t capacity = LLP_MAX(bytes, buffer->capacity + step);
    const uint64_t size = capacity + LLP_BUFFER_SLACK;
    void *items = buffer->items ? llp_resize(env, buffer->items, size, 1) : llp_alloc_elastic(env, size, 1);
    if (!items)
        return LLP_ERROR_MEMORY;
    *buffer = (llp_buffer){items, capacity};
    return LLP_OK;
}

void llp_buffer_free(llp_buffer *buffer) {
    llp_free(buffer->items);
    *buffer = (llp_buffer){0};
}

void llp_buffer_trim(llp_buffer *buffer) {
    if (buffer->capacity > LARGEST_KEPT)
        llp_buffer_free(buffer);
}
