/* Which existing files an output may replace or remove. */
#ifndef LLP_FORMATS_OUTPUT_RULES_H
#define LLP_FORMATS_OUTPUT_RULES_H

#include "host/formats/output/output.h"
#include "host/formats/output/stage.h"

/* Lists the files that go with the earlier output at `path`, or fails if the new one may not be written there. */
llp_status llp_output_find_earlier(llp_env *env, const char *path, llp_output_shape shape, llp_suffixes *earlier);

/* Fails unless the file may be written. If one of that name exists, it joins `earlier`. */
llp_status llp_output_claim(llp_env *env, const char *path, llp_output_shape shape, const char *suffix,
                            llp_suffixes *earlier);

#endif
