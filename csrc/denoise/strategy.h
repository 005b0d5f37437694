/* From a noise model to a repair on some back end. */
#ifndef VECFILT_DENOISE_STRATEGY_H
#define VECFILT_DENOISE_STRATEGY_H

#include "tile.h"

bool vf_can_denoise(const vf_denoise_settings *settings, const vf_image *input);

Strategy vf_choose_strategy(const vf_noise *noise, int channels);

void vf_repair_tile(Tile *tile, const Strategy *strategy, vf_backend backend);

#endif
