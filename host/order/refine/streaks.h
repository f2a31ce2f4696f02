/*
 * A *streak* is a list's residuals at consecutive positions. Its price is far from even. By default the second and
 * third node cost a whole gap each, the fourth makes an interval and costs nothing, and later ones cost little. So a
 * move pays for every streak that it *tears* in two, and gains by every one that it joins. These prices come on top of
 * the gaps'.
 */
#ifndef LLP_ORDER_REFINE_STREAKS_H
#define LLP_ORDER_REFINE_STREAKS_H

#include "host/order/refine/gaps.h"

/* Adds to the layout's stretch what the streaks over each place would pay for being torn there. */
void llp_streaks_survey(llp_layout *layout);

/* What a row pays if its nodes index - 1 and `index` are apart, rather than side by side. */
int32_t llp_streak_tear(const llp_prices *prices, llp_list_view row, uint32_t index);

/*
 * Adds what a list that holds nodes of the run pays for its streaks at each slot, less the tears that the layout's
 * stretch has for it. `before` of its other nodes lie before the first slot.
 */
void llp_streaks_price(const llp_gaps *gaps, const llp_touched *list, uint32_t before, llp_slot_costs *slots);

#endif
