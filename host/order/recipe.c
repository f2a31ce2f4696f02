#include "host/order/recipe.h"

static llp_recipe as_asked(llp_recipe recipe, const llp_order_options *options) {
    if (options->gammas.count)
        recipe.gammas = options->gammas;
    if (options->compose != LLP_COMPOSE_AUTO)
        recipe.compose = options->compose;
    return recipe;
}

llp_recipe llp_paper_recipe(const llp_order_options *options) {
    llp_recipe recipe = {.max_rounds = 100, .stop_divisor = 1000, .compose = LLP_COMPOSE_RANKED};
    for (uint32_t exponent = 0; exponent <= 10; exponent++)
        recipe.gammas.values[recipe.gammas.count++] = (llp_gamma){1, 1U << exponent};
    recipe.gammas.values[recipe.gammas.count++] = (llp_gamma){0, 1};
    if (options->level == LLP_LEVEL_FAST)
        recipe = (llp_recipe){{4, {{1, 16}, {1, 128}, {1, 512}, {0, 1}}}, 3, 100, LLP_COMPOSE_RANKED};
    return as_asked(recipe, options);
}

llp_recipe llp_recipe_of(const llp_order_options *options) {
    if (options->order != LLP_ORDER_LLP)
        return llp_paper_recipe(options);
    if (options->level == LLP_LEVEL_FAST)
        return as_asked((llp_recipe){{2, {{1, 256}, {0, 1}}}, 3, 100, LLP_COMPOSE_SWEEP}, options);
    return as_asked((llp_recipe){{4, {{1, 8}, {1, 64}, {1, 512}, {0, 1}}}, 8, 300, LLP_COMPOSE_SWEEP}, options);
}
