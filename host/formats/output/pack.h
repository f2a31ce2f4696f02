/* Packs the bytes of an output file as gzip, bzip2, xz or zstd on their way to the disk. libarchive does the work. */
#ifndef LLP_FORMATS_OUTPUT_PACK_H
#define LLP_FORMATS_OUTPUT_PACK_H

#include "host/core/env.h"

#define LLP_PACKING_NAMES "none|gzip|bzip2|xz|zstd"
typedef enum llp_packing { LLP_PACK_NONE, LLP_PACK_GZIP, LLP_PACK_BZIP2, LLP_PACK_XZ, LLP_PACK_ZSTD } llp_packing;

typedef struct llp_file_packer llp_file_packer;

/* Takes the packed bytes. */
typedef llp_status llp_packed_fn(void *state, const void *bytes, uint64_t size);

/* Close *packer even if this fails. */
llp_status llp_file_packer_open(llp_env *env, llp_packing packing, llp_packed_fn *take, void *state,
                                llp_file_packer **packer);
llp_status llp_file_packer_write(llp_file_packer *packer, const void *bytes, uint64_t size);
/* Hands over the end of the stream. */
llp_status llp_file_packer_finish(llp_file_packer *packer);
/* Hands over nothing more, so that an unfinished stream cannot pass for a whole one. Accepts NULL. */
void llp_file_packer_close(llp_file_packer *packer);

#endif
