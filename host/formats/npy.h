/*
 * NumPy's .npy files of integers. One starts with a mark, a version and the length of a Python dictionary, such as
 * {'descr': '<i8', 'fortran_order': False, 'shape': (30, 2)}. The array's elements follow that without gaps.
 */
#ifndef LLP_FORMATS_NPY_H
#define LLP_FORMATS_NPY_H

#include "host/formats/output/output.h"
#include "host/formats/read/stream/source.h"

#include <endian.h>
#include <string.h>

/* How an integer is stored. */
typedef struct llp_integer_type {
    uint32_t width; /* 1, 2, 4 or 8 bytes */
    bool is_signed;
    bool big_endian;
} llp_integer_type;

typedef struct llp_npy_array {
    llp_integer_type type;
    bool fortran_order; /* the first index runs fastest */
    uint32_t dimensions;
    uint64_t shape[2];   /* the first two lengths; 1 where the array has fewer dimensions */
    char shape_text[64]; /* for messages */
} llp_npy_array;

/* Looks at the next bytes without taking them. */
llp_status llp_is_npy(llp_source *source, bool *is_npy);

/* Takes the header, and refuses an array of anything but integers. */
llp_status llp_npy_read_header(llp_source *source, llp_npy_array *array);

/* Starts an array of little-endian int64 in C order. With 0 `columns` it has one dimension. */
llp_status llp_npy_write_header(llp_output_file *file, uint64_t rows, uint64_t columns);

/* An unsigned value of 2^63 or more comes out negative. */
static inline int64_t llp_integer_at(const char *at, llp_integer_type type) {
    uint64_t bytes = 0;
    if (type.width == 8)
        memcpy(&bytes, at, 8);
    else if (type.width == 4)
        memcpy(&bytes, at, 4);
    else
        memcpy(&bytes, at, type.width);
    const uint32_t unused = 64 - 8 * type.width;
    const uint64_t at_top = type.big_endian ? be64toh(bytes) : le64toh(bytes) << unused;
    return type.is_signed ? (int64_t)at_top >> unused : (int64_t)(at_top >> unused);
}

#endif
