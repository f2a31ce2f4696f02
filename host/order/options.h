/* Which order to compute, and how hard to try. */
#ifndef LLP_ORDER_OPTIONS_H
#define LLP_ORDER_OPTIONS_H

#include "host/cluster/gammas.h"

#define LLP_ORDER_NAMES "llp|fixed-llp|apm|apm-gray|bfs|dfs|lex|gray|shingle|url|host-gray|natural|random|paper-llp"

typedef enum llp_order_kind {
    LLP_ORDER_LLP,
    LLP_ORDER_FIXED_LLP,
    LLP_ORDER_APM,
    LLP_ORDER_APM_GRAY,
    LLP_ORDER_BFS,
    LLP_ORDER_DFS,
    LLP_ORDER_LEX,
    LLP_ORDER_GRAY,
    LLP_ORDER_SHINGLE,
    LLP_ORDER_URL,
    LLP_ORDER_HOST_GRAY,
    LLP_ORDER_NATURAL,
    LLP_ORDER_RANDOM,
    LLP_ORDER_PAPER_LLP
} llp_order_kind;

#define LLP_LEVEL_NAMES "fast|standard|high|max"

typedef enum llp_level { LLP_LEVEL_FAST, LLP_LEVEL_STANDARD, LLP_LEVEL_HIGH, LLP_LEVEL_MAX } llp_level;
typedef enum llp_compose { LLP_COMPOSE_AUTO, LLP_COMPOSE_SWEEP, LLP_COMPOSE_RANKED, LLP_COMPOSE_PAPER } llp_compose;
typedef enum llp_cluster_rule { LLP_RULE_APM, LLP_RULE_LPA, LLP_RULE_MODULARITY } llp_cluster_rule;

typedef struct llp_order_options {
    llp_order_kind order;
    llp_level level;
    llp_gammas gammas;
    llp_compose compose;
    llp_optional shuffle;
    char *urls;
    char *hosts;

    /* For a single clustering. */
    llp_gammas gamma;
    llp_cluster_rule rule;
} llp_order_options;

extern const llp_option llp_order_option_table[];

/* Reports and checkpoints hold names, which last longer than numbers. */
typedef struct llp_order_name {
    char text[16];
} llp_order_name;

llp_order_name llp_name_order(llp_order_kind kind);
const char *llp_level_name(llp_level level);

#endif
