/* From a noise model to what the repair needs of it. */
#ifndef VECFILT_DENOISE_STRATEGY_H
#define VECFILT_DENOISE_STRATEGY_H

#include "tile.h"

bool vf_can_denoise(const vf_denoise_settings *settings, const vf_image *input);

float vf_sensitivity_of(const vf_denoise_settings *settings);

/* At the usual sensitivity. `noise` is NULL if only holes are repaired. */
Strategy vf_choose_strategy(const vf_noise *noise, int channels);

#endif
