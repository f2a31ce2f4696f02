/* What the fuzz targets share. A target aborts when an invariant breaks. */
#ifndef LLP_TESTS_FUZZ_HARNESS_H
#define LLP_TESTS_FUZZ_HARNESS_H

#include "host/formats/read/stream/text.h"
#include "host/graph/weights/weights.h"

#include <stdio.h>
#include <stdlib.h>

#define REQUIRE(condition)                                                                                             \
    do {                                                                                                               \
        if (!(condition)) {                                                                                            \
            fprintf(stderr, "%s:%d: broken: %s\n", __FILE__, __LINE__, #condition);                                    \
            abort();                                                                                                   \
        }                                                                                                              \
    } while (0)

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* One thread, little memory and no scratch files, so that a huge but valid graph is refused quickly. */
void fuzz_begin(llp_env *env);
/* Requires that a failure has a message, and that nothing is still allocated. */
void fuzz_end(llp_env *env, llp_status status);

void fuzz_write_file(const char *path, llp_span bytes);
/* Takes what precedes the next form feed. */
void fuzz_write_part(const char *path, llp_span *rest);

void fuzz_check_graph(const llp_csr *graph);
/* Requires one weight for each arc, and that each comes back from its text and from its label. */
llp_status fuzz_check_weights(llp_env *env, const llp_csr *graph, const llp_weights *weights);

#endif
