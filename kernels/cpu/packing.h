/* Writes and reads the lists of kernels/packed.h, four values at a time where the processor can shuffle bytes. */
#ifndef LLP_KERNELS_CPU_PACKING_H
#define LLP_KERNELS_CPU_PACKING_H

#include "kernels/packed.h"

/* These functions may read and spoil this many entries past an array of values or directions. */
#define LLP_PACKING_SLACK 4U

/* The room that packing that many values needs. */
static inline uint64_t llp_packing_bound(uint64_t values) {
    return 5 * values + 2 * LLP_PACKED_PADDING;
}

typedef struct llp_plain_list {
    uint32_t node;
    uint32_t degree;
    const uint32_t *neighbours;
    const uint8_t *directions; /* a byte each; NULL if all are mutual */
    bool has_loop;
} llp_plain_list;

/* Every function that packs or unpacks returns the end of the packed bytes. */
typedef struct llp_packer {
    uint8_t *(*pack_list)(const llp_plain_list *list, uint8_t *out);
    const uint8_t *(*unpack_list)(const llp_packed_list *list, uint32_t node, uint32_t *neighbours);

    /* A column is any values, as one piece of signed differences. */
    uint8_t *(*pack_column)(const uint32_t *values, uint32_t count, uint8_t *out);
    const uint8_t *(*unpack_column)(const uint8_t *bytes, uint32_t count, uint32_t *values);
} llp_packer;

/* Both give the same bytes. */
extern const llp_packer llp_plain_packer;
const llp_packer *llp_fastest_packer(void);

/* Gives each neighbour's direction a byte. */
void llp_unpack_directions(const llp_packed_list *list, uint8_t *directions);

#endif
