/* How much more memory the system will let this process have. */
#ifndef LLP_CORE_MEMORY_AVAILABLE_H
#define LLP_CORE_MEMORY_AVAILABLE_H

#include <stdint.h>

#define LLP_UNLIMITED (UINT64_C(1) << 62)

typedef struct llp_available {
    uint64_t memory;        /* that is not file-backed */
    uint64_t address_space; /* of any kind */
} llp_available;

/*
 * The least that the machine, the control groups and the resource limits allow, with room left for the stacks of
 * `threads` threads. The machine's and the groups' memory is divided between `sharers` processes. `root` goes before
 * /proc and /sys: "" outside tests.
 */
llp_available llp_memory_available(const char *root, uint32_t threads, uint32_t sharers);

#endif
