/* An array of integers that belongs to the caller, of any width and spacing. */
#ifndef LLP_GRAPH_GIVEN_ARRAY_H
#define LLP_GRAPH_GIVEN_ARRAY_H

#include "host/core/error.h"

#include <string.h>

typedef struct llp_given_array {
    const char *first;
    ptrdiff_t stride; /* in bytes */
    llp_array_type type;
} llp_given_array;

/* The width in bytes, or 0 if there is no such type. */
static inline ptrdiff_t llp_width_of(llp_array_type type) {
    return type == LLP_INT32 || type == LLP_UINT32 ? 4 : type == LLP_INT64 || type == LLP_UINT64 ? 8 : 0;
}

/* Fails unless `count` values, which `what` names, could be read. */
static inline llp_status llp_check_given_array(llp_env *env, llp_given_array array, uint64_t count, const char *what) {
    if (!llp_width_of(array.type))
        return llp_fail(env, LLP_ERROR_ARGUMENT, "there is no type of integer numbered %d", (int)array.type);
    return count && !array.first ? llp_fail(env, LLP_ERROR_ARGUMENT, "the %s are missing", what) : LLP_OK;
}

/* A negative value comes back as its two's complement, and so lies above every node. */
static inline uint64_t llp_given_value(llp_given_array array, uint64_t index) {
    const char *at = array.first + (ptrdiff_t)index * array.stride;
    if (array.type == LLP_INT32 || array.type == LLP_UINT32) {
        uint32_t narrow = 0;
        memcpy(&narrow, at, sizeof narrow);
        return array.type == LLP_INT32 ? (uint64_t)(int64_t)(int32_t)narrow : narrow;
    }
    uint64_t wide = 0;
    memcpy(&wide, at, sizeof wide);
    return wide;
}

#endif
