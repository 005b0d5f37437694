#include "strategy.h"

#include <math.h>
#include <string.h>

bool vf_can_denoise(const vf_denoise_settings *settings, const vf_image *input)
{
    double range = settings->white - settings->black;
    return vf_backend_is_usable(settings->backend) && isnormal(range / LEVELS) && range > 0 &&
           settings->sensitivity >= 0 && input->shape[VF_CHANNELS] >= 1 &&
           input->shape[VF_CHANNELS] <= VF_MAX_CHANNELS;
}

float vf_sensitivity_of(const vf_denoise_settings *settings)
{
    double sensitivity = settings->sensitivity == 0 ? 1 : settings->sensitivity;
    return (float)fmin(fmax(sensitivity, 1 / MOST_SENSITIVITY), MOST_SENSITIVITY);
}

Strategy vf_choose_strategy(const vf_noise *noise, int channels)
{
    static const vf_noise ANY_PATTERN = {.pattern = {MAPPED_CLEAN, MAPPED_HIT, MAPPED_HIT,
                                                     MAPPED_HIT, MAPPED_HIT, MAPPED_HIT, MAPPED_HIT,
                                                     MAPPED_HIT}};
    noise = noise ? noise : &ANY_PATTERN;
    Strategy strategy = {.level = noise->level, .grey = noise->grey, .rate = noise->pattern[SHIFT]};
    memcpy(strategy.prior, noise->pattern, sizeof strategy.prior);
    for (int hit = 1; hit < SETS; hit++)
        strategy.rate += noise->pattern[hit] * (float)__builtin_popcount(hit) / (float)channels;
    strategy.rounds = (int)(FEWEST_ROUNDS + ROUNDS_FOR_RATE * strategy.rate);
    strategy.sensitivity = 1;
    return strategy;
}
