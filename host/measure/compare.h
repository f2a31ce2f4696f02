/* The paper's table for one graph: the measures of each ordering. */
#ifndef LLP_MEASURE_COMPARE_H
#define LLP_MEASURE_COMPARE_H

#include "host/cluster/backend.h"
#include "host/measure/measures.h"
#include "host/measure/options.h"

typedef struct llp_comparison_row {
    llp_measures measures;
    double seconds; /* what the order would take alone: work that rows share counts in each */
    double gamma;   /* for the orders that use only one */
} llp_comparison_row;

typedef struct llp_comparison {
    llp_order_list orders;
    llp_comparison_row rows[LLP_ORDER_KINDS]; /* by kind: those in `orders`, and always BFS */
} llp_comparison;

/* An empty list stands for every order that applies. Fails if an order lacks its URLs or hosts. */
llp_status llp_choose_orders(llp_env *env, const llp_order_list *asked, const llp_order_options *options,
                             llp_order_list *orders);
bool llp_any_uses_layers(const llp_order_list *orders);

/* Compares the orders that llp_choose_orders gives, and reports the rows under "orders". */
llp_status llp_compare_orders(llp_env *env, const llp_lists *graph, const llp_order_list *orders,
                              const llp_order_options *options, const llp_bv_options *bv,
                              const llp_device_options *device, llp_comparison *table);

#endif
