/* Room that grows on demand, for buffers that are used again and again. It is elastic memory. */
#ifndef LLP_CORE_BUFFER_H
#define LLP_CORE_BUFFER_H

#include "host/core/memory.h"

/* Vector code may touch this many bytes past those that were reserved. */
#define LLP_BUFFER_SLACK 256U

/* All zero is empty. */
typedef struct llp_buffer {
    void *items;
    uint64_t capacity; /* in bytes */
} llp_buffer;

llp_status llp_buffer_grow(llp_env *env, llp_buffer *buffer, uint64_t bytes);

/* Makes room for `count` items of that size, and keeps the contents. Afterwards `items` is never NULL. */
static inline llp_status llp_buffer_reserve(llp_env *env, llp_buffer *buffer, uint64_t count, size_t size) {
    const bool lacking = count * size > buffer->capacity || !buffer->items;
    return __builtin_expect(lacking, 0) ? llp_buffer_grow(env, buffer, count * size) : LLP_OK;
}

void llp_buffer_free(llp_buffer *buffer);

/* Frees a worker's buffer that has grown for a hub, so that a hub takes memory once and not once for each thread. */
void llp_buffer_trim(llp_buffer *buffer);

#endif
