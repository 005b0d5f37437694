/* What can be told from the observed neighbours alone, before there is an estimate. */
#ifndef VECFILT_STEPS_3_FIRST_ESTIMATE_H
#define VECFILT_STEPS_3_FIRST_ESTIMATE_H

#include "2_repeats.h"
#include "patterns.h"

/* A clean value tends to have plausible neighbours of about its colour. */
INLINE void judge_by_peers(Tile *tile, const Vec prior[PATTERNS], int first, int channels,
                           const Vec centre[GROUP], Vec around[GROUP][SQUARE])
{
    const Places places = places_from(tile->suspects.place + first);
    const int sets = 1 << channels;
    Vec plausible[GROUP][ADJACENT], likelihood[PATTERNS], best = splat(0), weight[GROUP],
                                                          chance[PATTERNS];
    EACH (set, PATTERNS)
        likelihood[set] = splat(0);
    EACH (c, channels) {
        gather_around(tile->clean[c], STRIDE, &places, ADJACENT, plausible[c]);
        weight[c] = splat(FEWEST_PEERS);
    }
    for (int i = 0; i < ADJACENT; i++) {
        Vec near[SETS] = {splat(1)};
        EACH (c, channels) {
            Vec support = closeness(around[c][i] - centre[c]) * plausible[c][i];
            weight[c] += plausible[c][i];
            EACH (set, 1 << c) {
                near[set | 1 << c] = near[set] * support;
                likelihood[set | 1 << c] += near[set | 1 << c];
            }
        }
        best = maximum(best, near[sets - 1]);
    }
    likelihood[sets - 1] -= best * BEST_PEER_DISCOUNT;
    Vec scale[SETS] = {splat(1.0f / ADJACENT)};
    float stray[SETS] = {STRAY_COLOUR};
    EACH (c, channels) {
        Vec factor = ADJACENT / (PEER_WIDTH * PEER_WIDTH) / weight[c];
        EACH (set, 1 << c) {
            scale[set | 1 << c] = scale[set] * factor;
            stray[set | 1 << c] = stray[set] * (1.0f / LEVELS);
        }
    }
    EACH (set, sets)
        likelihood[set] = likelihood[set] * scale[set] + stray[set];
    likelihood[SHIFT] = splat(STRAY_HUE);
    weigh_patterns(tile, first, channels, prior, likelihood, chance);
    EACH (c, channels)
        store(tile->suspects.clean[c] + first, chance_of_clean(chance, channels, c));
}

/* Moves doubtful values towards the mean of the clean ones among their neighbours. */
INLINE void fill_from_peers(Tile *tile, int channel, int neighbours)
{
    const float *observed = tile->observed[channel], *clean = tile->clean[channel];
    SUSPECTS (first, tile) {
        const Places places = places_from(tile->suspects.place + first);
        Vec values[AROUND], weights[AROUND], sum = splat(0), total = splat(1e-6f);
        const Vec centre = gather_around(observed, STRIDE, &places, neighbours, values);
        gather_around(clean, STRIDE, &places, neighbours, weights);
        EACH (i, neighbours) {
            float nearness = i < NEAREST ? 1 : i < ADJACENT ? FILL_DIAGONAL : FILL_OUTER;
            Vec weight = weights[i] * nearness;
            sum += weight * (values[i] - centre);
            total += weight;
        }
        Vec doubt = 1 - load(tile->suspects.clean[channel] + first);
        store(tile->suspects.estimate[channel] + first, centre + doubt * sum / total);
    }
}

INLINE void make_first_estimate(Tile *tile, const Strategy *strategy, const Vec prior[PATTERNS],
                                bool is_dense, int channels)
{
    SUSPECTS (first, tile) {
        const Places places = places_from(tile->suspects.place + first);
        Vec centre[GROUP], around[GROUP][SQUARE];
        for (int c = 0; c < channels; c++)
            centre[c] = gather_around(tile->observed[c], STRIDE, &places, SQUARE, around[c]);
        weigh_repeats(tile, strategy, first, channels, centre, around);
        judge_by_peers(tile, prior, first, channels, centre, around);
    }
    for (int c = 0; c < channels; c++) {
        scatter(&tile->suspects, tile->suspects.clean[c], tile->clean[c]);
        if (is_dense)
            fill_from_peers(tile, c, AROUND);
        else
            fill_from_peers(tile, c, ADJACENT);
    }
}

#endif
