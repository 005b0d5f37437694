/* From a noise model to what the repair needs of it. */
#ifndef VECFILT_IMPULSES_STRATEGY_H
#define VECFILT_IMPULSES_STRATEGY_H

#include "tile.h"

/* At the usual sensitivity. */
Strategy vf_choose_strategy(const vf_noise *noise, int channels);

#endif
