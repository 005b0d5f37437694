#include "strategy.h"

#include <string.h>

Strategy vf_choose_strategy(const vf_noise *noise, int channels)
{
    Strategy strategy = {.level = noise->level, .grey = noise->grey, .rate = noise->pattern[SHIFT]};
    memcpy(strategy.prior, noise->pattern, sizeof strategy.prior);
    for (int hit = 1; hit < SETS; hit++)
        strategy.rate += noise->pattern[hit] * (float)__builtin_popcount(hit) / (float)channels;
    strategy.rounds = (int)(FEWEST_ROUNDS + ROUNDS_FOR_RATE * strategy.rate);
    strategy.sensitivity = 1;
    return strategy;
}
