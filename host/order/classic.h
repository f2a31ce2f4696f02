/* The orderings other than LLP, against which the paper compares it. */
#ifndef LLP_ORDER_CLASSIC_H
#define LLP_ORDER_CLASSIC_H

#include "host/order/hosts.h"
#include "host/order/layers.h"

/* Whether the order is made from APM's labellings. */
bool llp_order_uses_layers(llp_order_kind kind);

/* Whether it is made from the nodes' URLs or hosts. */
bool llp_order_reads_node_file(llp_order_kind kind);

/* Fails if the order needs URLs or hosts that the options do not give. */
llp_status llp_order_check_inputs(llp_env *env, llp_order_kind kind, const llp_order_options *options);

/* The permutation of the "shuffle" option, for llp_free even after a failure; NULL if it is unset. Phase "shuffle". */
llp_status llp_make_shuffle(llp_env *env, const llp_order_options *options, uint32_t nodes, uint32_t **shuffle);

/*
 * The order of that kind, other than LLP_ORDER_LLP. With a `shuffle` permutation it is the order of the shuffled graph,
 * but *permutation, which is for llp_free, still maps from `graph`'s numbers. For orders that use layers, `layers` has
 * every run done, and fixed LLP replaces those runs; for the others it may be NULL. Starts its own phases.
 */
llp_status llp_classic_order(llp_env *env, llp_order_kind kind, const llp_csr *graph, const uint32_t *shuffle,
                             const llp_order_options *options, const llp_device_options *device, llp_layers *layers,
                             uint32_t **permutation);

/* The same for an order that uses no layers, with the hosts already loaded. Phase "order". */
llp_status llp_plain_order(llp_env *env, llp_order_kind kind, const llp_csr *graph, const uint32_t *shuffle,
                           const llp_hosts *hosts, uint32_t **permutation);

#endif
