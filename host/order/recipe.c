#include "host/order/recipe.h"

llp_recipe llp_paper_recipe(const llp_order_options *options) {
    llp_recipe recipe = {.max_rounds = 100, .stop_divisor = 1000};
    for (uint32_t exponent = 0; exponent <= 10; exponent++)
        recipe.gammas.values[recipe.gammas.count++] = (llp_gamma){1, 1U << exponent};
    recipe.gammas.values[recipe.gammas.count++] = (llp_gamma){0, 1};
    if (options->level == LLP_LEVEL_FAST)
        recipe = (llp_recipe){{4, {{1, 16}, {1, 128}, {1, 512}, {0, 1}}}, 3, 100};
    if (options->gammas.count)
        recipe.gammas = options->gammas;
    return recipe;
}

llp_recipe llp_recipe_of(const llp_order_options *options) {
    if (options->order != LLP_ORDER_LLP)
        return llp_paper_recipe(options);
    llp_recipe recipe = {{4, {{1, 16}, {1, 128}, {1, 512}, {0, 1}}}, 3, 100};
    if (options->level != LLP_LEVEL_FAST)
        recipe = (llp_recipe){{5, {{1, 8}, {1, 32}, {1, 128}, {1, 512}, {0, 1}}}, 5, 100};
    if (options->gammas.count)
        recipe.gammas = options->gammas;
    return recipe;
}
