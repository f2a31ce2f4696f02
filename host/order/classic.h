/* The orderings other than LLP, against which the paper compares it. */
#ifndef LLP_ORDER_CLASSIC_H
#define LLP_ORDER_CLASSIC_H

#include "host/order/hosts.h"
#include "host/order/layers.h"

/* Whether the order is made from APM's labellings. */
bool llp_order_uses_layers(llp_order_kind kind);

/* Whether it reads lists at random, and so needs the whole graph in plain arrays. */
bool llp_order_follows_arcs(llp_order_kind kind);

/* Whether it is made from the nodes' URLs or hosts. */
bool llp_order_reads_node_file(llp_order_kind kind);

/* Fails if the order needs URLs or hosts that the options do not give. */
llp_status llp_order_check_inputs(llp_env *env, llp_order_kind kind, const llp_order_options *options);

/* The permutation of the "shuffle" option, for llp_free even after a failure; NULL if it is unset. Phase "shuffle". */
llp_status llp_make_shuffle(llp_env *env, const llp_order_options *options, uint32_t nodes, uint32_t **shuffle);

/*
 * An order that uses no layers, for llp_free. With a `shuffle` permutation it is the order of the shuffled graph, but
 * still maps from `graph`'s numbers. Phase "order".
 */
llp_status llp_plain_order(llp_env *env, llp_order_kind kind, const llp_lists *graph, const uint32_t *shuffle,
                           const llp_hosts *hosts, uint32_t **permutation);

/* The same, with the kind, the shuffle and the hosts that the options give. */
llp_status llp_classic_order(llp_env *env, const llp_lists *graph, const llp_order_options *options,
                             uint32_t **permutation);

/* An order that uses layers, without chaining, for llp_free. Every run must be done. Fixed LLP replaces the runs. */
llp_status llp_layered_order(llp_env *env, llp_order_kind kind, llp_layers *layers, const llp_device_options *device,
                             uint32_t **position);

#endif
