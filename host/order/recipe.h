/* Which clusterings an order is made from, how long they run, and in what sequence they are layered. */
#ifndef LLP_ORDER_RECIPE_H
#define LLP_ORDER_RECIPE_H

#include "host/order/options.h"

typedef struct llp_recipe {
    llp_gammas gammas;
    uint32_t max_rounds;
    uint32_t stop_divisor; /* see llp_schedule */
    llp_compose compose;   /* never LLP_COMPOSE_AUTO */
} llp_recipe;

/* For the "order" option. In both, the options "gammas" and "compose" replace the level's choice. */
llp_recipe llp_recipe_of(const llp_order_options *options);

/* That of the paper's orders, and of every order in release 0.1.0. */
llp_recipe llp_paper_recipe(const llp_order_options *options);

#endif
