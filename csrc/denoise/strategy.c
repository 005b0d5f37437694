#include "strategy.h"

#include <math.h>
#include <string.h>

bool vf_can_denoise(const vf_denoise_settings *settings, const vf_image *input)
{
    double range = settings->white - settings->black;
    return vf_backend_is_usable(settings->backend) && isnormal(range / LEVELS) && range > 0 &&
           input->shape[VF_CHANNELS] >= 1 && input->shape[VF_CHANNELS] <= VF_MAX_CHANNELS;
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
    return strategy;
}

void vf_repair_tile(Tile *tile, const Strategy *strategy, vf_backend backend)
{
    if (backend == VF_REFERENCE)
        vf_repair_tile_reference(tile, strategy);
    else
        BUILD_FOR(backend, vf_repair_tile)(tile, strategy);
}
