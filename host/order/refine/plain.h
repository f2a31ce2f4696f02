/* Operations on the plain graphs that refinement holds. Each rank does all of them. */
#ifndef LLP_ORDER_REFINE_PLAIN_H
#define LLP_ORDER_REFINE_PLAIN_H

#include "host/bv/options.h"
#include "host/graph/csr.h"

llp_status llp_csr_transpose(llp_env *env, const llp_csr *graph, llp_csr *transpose);
llp_status llp_csr_permute(llp_env *env, const llp_csr *graph, const uint32_t *permutation, llp_csr *permuted);
llp_status llp_csr_bv_size(llp_env *env, const llp_csr *graph, const llp_bv_options *options, uint64_t *bits);

#endif
