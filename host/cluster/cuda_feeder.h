/* The thread that serves one GPU of a crew, and the mailbox through which it and the calling thread talk. */
#ifndef LLP_CLUSTER_CUDA_FEEDER_H
#define LLP_CLUSTER_CUDA_FEEDER_H

#include "host/cluster/device_trial.h"
#include "kernels/cuda/gpu.h"

typedef struct llp_mailbox {
    uint64_t memory_limit;                 /* of each GPU */
    const llp_packed_block *shelved_table; /* of the graph whose blocks were offered; read only with a share */

    pthread_mutex_t lock; /* guards the rest, and each feeder's `stage` */
    pthread_cond_t changed;
    bool stop;
    bool failure_stops;    /* one feeder's failure stops all */
    uint64_t scanned_arcs; /* not yet passed on */
    llp_apm_run *finished; /* copies of the runs, in the order in which they ended */
    uint32_t finished_count;
} llp_mailbox;

typedef enum llp_feeder_stage {
    LLP_FEEDER_IDLE,     /* it holds no GPU */
    LLP_FEEDER_STARTING, /* it opens and checks its GPU */
    LLP_FEEDER_READY,    /* it waits until the calling thread has set `share`, and the next stage */
    LLP_FEEDER_WORKING,
    LLP_FEEDER_FAILED
} llp_feeder_stage;

typedef struct llp_feeder {
    llp_mailbox *mailbox;
    const llp_trial *check; /* with the CPU's result */
    uint32_t gpu;
    llp_feeder_stage stage;
    pthread_t thread;
    bool has_thread;

    llp_apm_task share; /* a copy of the task, with only this GPU's runs */

    /* Blocks on their way to the GPU's shelf, each behind its header. Both are under the lock. */
    uint8_t *tray; /* NULL while it takes none */
    uint64_t tray_bytes;

    uint32_t runs_done;
    llp_gpu_usage usage;
    llp_gpu_problem problem;
} llp_feeder;

/* The most runs in a feeder's `check`, which is on the probe's graph. */
#define LLP_SELF_CHECK_RUNS 2U

/* Takes an idle feeder through the stages once, on a new thread. Call both without the lock. */
void llp_feeder_start(llp_feeder *feeder);
void llp_feeder_join(llp_feeder *feeder);

/* Call it with the lock. It passes over the block unless the tray has room. */
void llp_feeder_offer_block(llp_feeder *feeder, const llp_packed_block *block, const void *bytes);

#endif
