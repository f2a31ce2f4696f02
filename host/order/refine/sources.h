/* The first part of a survey: what each row would save by copying, which row it copies, and the residuals left. */
#ifndef LLP_ORDER_REFINE_SOURCES_H
#define LLP_ORDER_REFINE_SOURCES_H

#include "host/order/refine/layout.h"

/* A thorough survey chooses the references as the encoder's search does, and any other greedily. */
llp_status llp_choose_sources(llp_env *env, llp_layout *layout, bool is_thorough);

#endif
