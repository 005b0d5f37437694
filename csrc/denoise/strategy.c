#include "strategy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Denser noise takes more rounds to clear. */
static const float FEWEST_ROUNDS = 3, ROUNDS_FOR_RATE = 8;

bool vf_can_denoise(const vf_denoise_settings *settings, const vf_image *input)
{
    double range = settings->white - settings->black;
    return vf_backend_is_usable(settings->backend) && isnormal(range / LEVELS) && range > 0 &&
           input->shape[VF_CHANNELS] >= 1 && input->shape[VF_CHANNELS] <= VF_MAX_CHANNELS;
}

/* Aligned by hand: Windows has no aligned_alloc, and glibc's does not reuse a block just freed. */
Tile *vf_new_tile(void)
{
    char *memory = malloc(sizeof(Tile) + _Alignof(Tile));
    if (!memory)
        return NULL;
    Tile *tile = (Tile *)(memory + -(uintptr_t)memory % _Alignof(Tile));
    tile->memory = memory;
    return tile;
}

void vf_free_tile(Tile *tile)
{
    if (tile)
        free(tile->memory);
}

Strategy vf_choose_strategy(const vf_noise *noise, int channels)
{
    static const vf_noise ANY_PATTERN = {
        .pattern = {0.86f, 0.02f, 0.02f, 0.02f, 0.02f, 0.02f, 0.02f, 0.02f}};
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
#ifdef __x86_64__
    if (backend == VF_AVX512)
        vf_repair_tile_avx512(tile, strategy);
    else if (backend == VF_AVX2)
        vf_repair_tile_avx2(tile, strategy);
    else
#endif
        if (backend == VF_BASELINE)
        vf_repair_tile_baseline(tile, strategy);
    else
        vf_repair_tile_reference(tile, strategy);
}
