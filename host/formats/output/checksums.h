/* The checksums in .properties, which also say which files belong to a graph. Other programs' graphs have none. */
#ifndef LLP_FORMATS_OUTPUT_CHECKSUMS_H
#define LLP_FORMATS_OUTPUT_CHECKSUMS_H

#include "host/formats/output/stage.h"

/* The first line, so that a file which has lost its end is not taken for another program's. */
#define LLP_CHECKSUMS_HEADING "llp.checksums=xxh3\n"
/* A line is this, the file's suffix, '=' and its XXH3-64 in hexadecimal. */
#define LLP_CHECKSUM_KEY "llp.xxh3"

typedef struct llp_checksums {
    bool damaged; /* .properties is ours, but does not match its own checksum */
    llp_suffixes files;
    uint64_t values[LLP_MAX_OUTPUT_FILES];
} llp_checksums;

/* Without a readable BASE.properties no file is listed. */
llp_status llp_checksums_read(llp_env *env, const char *base, llp_checksums *checksums);

/* Says that a file does not match its checksum. */
llp_status llp_fail_checksum(llp_env *env, const char *base, const char *suffix);

/* For readers: LLP_ERROR_INPUT if BASE.properties has a checksum for that file, and these bytes do not match it. */
llp_status llp_checksums_check(llp_env *env, const char *base, const char *suffix, const void *bytes, uint64_t size);

/* The same check, for a reader that passes through the bytes in order and need not come back to them. */
typedef struct llp_running_check {
    struct XXH3_state_s *hash; /* NULL if the file has no checksum */
    const char *base, *suffix;
    const char *bytes;
    uint64_t size, done;
    uint64_t checksum;
} llp_running_check;

llp_status llp_running_check_start(llp_env *env, const char *base, const char *suffix, const void *bytes, uint64_t size,
                                   llp_running_check *check);
void llp_running_check_advance(llp_running_check *check, uint64_t end);
/* Takes the rest, gives the verdict and frees the check. Without `env` it only frees it. */
llp_status llp_running_check_end(llp_env *env, llp_running_check *check);

typedef enum llp_checksum_state {
    LLP_CHECKSUMS_NONE, /* another program's graph */
    LLP_CHECKSUM_UNLISTED,
    LLP_CHECKSUM_MISSING, /* the file is listed, but gone */
    LLP_CHECKSUM_DIFFERS,
    LLP_CHECKSUM_MATCHES
} llp_checksum_state;

/* Tells whether a file belongs to the graph, reading it if it is listed. */
llp_status llp_checksum_check(llp_env *env, const char *base, const char *suffix, llp_checksum_state *state);

/* Reads every listed file. *checked counts them, .properties included. Phase "checksums". */
llp_status llp_checksums_verify(llp_env *env, const char *base, uint32_t *checked);

#endif
