/* A barrier for the threads of one team. */
#ifndef LLP_KERNELS_CPU_BARRIER_H
#define LLP_KERNELS_CPU_BARRIER_H

#include <stdint.h>

/* Starts zeroed but for `size`. */
typedef struct llp_barrier {
    uint32_t size;
    uint32_t arrived;
    uint32_t generation;
    uint32_t sleepers;
} llp_barrier;

void llp_barrier_wait(llp_barrier *barrier);

#endif
