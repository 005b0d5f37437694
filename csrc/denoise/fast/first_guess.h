/* What can be told from the observed neighbours alone, before there is an estimate. */
#ifndef VECFILT_DENOISE_FIRST_GUESS_H
#define VECFILT_DENOISE_FIRST_GUESS_H

#include "patterns.h"

/* Repeats count from the allowance, which includes the pixel itself, plus some deviations above
 * chance. Each then adds to a colour's likelihood, and makes its values less like impulses. */
static const float REPEAT_ALLOWANCE = 1.9f, REPEAT_DEVIATIONS = 2.8f, REPEAT_LIKELIHOOD = 0.0014f,
                   REPEAT_DISCOUNT = 1.9f;
/* Scales the odds that a level alone gives for an impulse. */
static const float LEVEL_ODDS = 1.2f;
/* A peer is within this many levels. The closest hardly counts, as impulses come in pairs too. */
static const float PEER_WIDTH = 43, BEST_PEER_DISCOUNT = 0.995f;
/* What is assumed without peers: a weight of neighbours, and the likelihoods of a colour and a hue.
 */
static const float FEWEST_PEERS = 0.58f, STRAY_COLOUR = 0.00081f, STRAY_HUE = 0.0054f;
/* Added to the priors: an impulse that is left in at first may hide its neighbours. */
static const float FIRST_DOUBT = 0.0014f, FIRST_SHIFT_DOUBT = 0.0023f;
/* Weights in the mean that fills a value, beside 1 for the four nearest pixels. */
static const float FILL_DIAGONAL = 0.14f, FILL_OUTER = 0.073f;

/* Drawings and clipped highlights repeat their values exactly, however sharp their edges. So do
 * impulses, and only the repeats beyond what they would give by chance count. */
INLINE void count_repeats(Tile *tile, const Strategy *strategy, int index, int channels)
{
    const int sets = 1 << channels;
    Vec centre[GROUP], count[SETS], by_chance[SETS] = {splat(0)};
    EACH (c, channels)
        centre[c] = load(tile->observed[c] + index);
    EACH (set, sets)
        count[set] = splat(0);
    for (int row = -REACH; row <= REACH; row++)
        EACH (column, 2 * REACH + 1) {
            Mask same[SETS] = {ALL_LANES};
            EACH (c, channels) {
                Vec other = load(tile->observed[c] + index + row * STRIDE + column - REACH);
                EACH (set, 1 << c) {
                    int larger = set | 1 << c;
                    same[larger] = same[set] & equal(other, centre[c]);
                    count[larger] = add_where(same[larger], count[larger], splat(1));
                }
            }
        }
    EACH (c, channels) {
        Vec impulse = load(tile->impulse[c] + index);
        Vec expected = minimum(impulse * (24 * strategy->rate), splat(24));
        Vec allowed = REPEAT_ALLOWANCE + expected + REPEAT_DEVIATIONS * root(expected);
        EACH (set, 1 << c) {
            int larger = set | 1 << c;
            by_chance[larger] = maximum(by_chance[set], allowed);
            count[larger] = maximum(count[larger] - by_chance[larger], splat(0));
            store(tile->repeats[larger - 1] + index, count[larger] * REPEAT_LIKELIHOOD);
        }
        store(tile->impulse[c] + index, impulse / (1 + REPEAT_DISCOUNT * count[1 << c]));
    }
}

/* The chance that a value is clean, from its level alone. Kept in `estimate` for a while. */
INLINE void judge_by_level(Tile *tile, const Strategy *strategy, int index, int channels)
{
    float odds = LEVEL_ODDS * LEVELS * strategy->rate / (1.001f - strategy->rate);
    EACH (c, channels)
        store(tile->estimate[c] + index, 1 / (1 + odds * load(tile->impulse[c] + index)));
}

/* A clean value tends to have plausible neighbours of about its colour. */
INLINE void judge_by_peers(Tile *tile, const Vec prior[PATTERNS], int index, int channels)
{
    const int sets = 1 << channels;
    const float width = PEER_WIDTH;
    Vec likelihood[PATTERNS], best = splat(0), weight[GROUP], chance[PATTERNS];
    EACH (set, PATTERNS)
        likelihood[set] = splat(0);
    EACH (c, channels)
        weight[c] = splat(FEWEST_PEERS);
    EACH (neighbour, 9) {
        if (neighbour == 4)
            continue;
        int other = index + (neighbour / 3 - 1) * STRIDE + neighbour % 3 - 1;
        Vec near[SETS] = {splat(1)};
        EACH (c, channels) {
            Vec gap = absolute(load(tile->observed[c] + other) - load(tile->observed[c] + index));
            Vec plausible = load(tile->estimate[c] + other);
            Vec closeness = maximum(width - gap, splat(0)) * plausible;
            weight[c] += plausible;
            EACH (set, 1 << c) {
                near[set | 1 << c] = near[set] * closeness;
                likelihood[set | 1 << c] += near[set | 1 << c];
            }
        }
        best = maximum(best, near[sets - 1]);
    }
    likelihood[sets - 1] -= best * BEST_PEER_DISCOUNT;
    Vec scale[SETS] = {splat(1.0f / 8)};
    float stray[SETS] = {STRAY_COLOUR};
    EACH (c, channels) {
        Vec factor = 8 / (width * width) / weight[c];
        EACH (set, 1 << c) {
            scale[set | 1 << c] = scale[set] * factor;
            stray[set | 1 << c] = stray[set] * (1.0f / LEVELS);
        }
    }
    EACH (set, sets)
        likelihood[set] = likelihood[set] * scale[set] + stray[set];
    likelihood[SHIFT] = splat(STRAY_HUE);
    weigh_patterns(tile, index, channels, prior, likelihood, chance);
    EACH (c, channels)
        store(tile->clean[c] + index, chance_of_clean(chance, channels, c));
    store(tile->trust + index, trust_in(tile, index, channels));
}

/* Moves a doubtful value towards the mean of the clean ones around it. */
INLINE void fill_from_peers(Tile *tile, int index, int channel)
{
    const float BY_SQUARED_DISTANCE[] = {0, 1, FILL_DIAGONAL, 0, FILL_OUTER, FILL_OUTER * 0.5f};
    const float *observed = tile->observed[channel] + index, *clean = tile->clean[channel] + index;
    Vec centre = load(observed), sum = splat(0), total = splat(1e-6f);
    EACH (neighbour, 25) {
        int row = neighbour / 5 - 2, column = neighbour % 5 - 2;
        int distance = row * row + column * column, offset = row * STRIDE + column;
        if (distance == 0 || distance > 5)
            continue;
        Vec weight = load(clean + offset) * BY_SQUARED_DISTANCE[distance];
        sum += weight * (load(observed + offset) - centre);
        total += weight;
    }
    store(tile->estimate[channel] + index, centre + (1 - load(clean)) * sum / total);
}

INLINE void make_first_guess(Tile *tile, const Strategy *strategy, int channels)
{
    /* An impulse left in would hide among the errors that it causes, so begin by doubting more. */
    Vec prior[PATTERNS];
    EACH (hit, PATTERNS)
        prior[hit] = splat(strategy->prior[hit] + (hit == SHIFT ? FIRST_SHIFT_DOUBT : FIRST_DOUBT));

    EACH (c, channels)
        clear_edges(tile, tile->observed[c]);
    for (int row = 0; row < tile->rows; row++)
        ACROSS (column, tile) {
            count_repeats(tile, strategy, at(row, column), channels);
            judge_by_level(tile, strategy, at(row, column), channels);
        }
    EACH (c, channels)
        clear_edges(tile, tile->estimate[c]);
    for (int row = 0; row < tile->rows; row++)
        ACROSS (column, tile)
            judge_by_peers(tile, prior, at(row, column), channels);
    for (int c = 0; c < channels; c++) {
        clear_edges(tile, tile->clean[c]);
        for (int row = 0; row < tile->rows; row++)
            ACROSS (column, tile)
                fill_from_peers(tile, at(row, column), c);
        mirror_edges(tile, tile->estimate[c]);
    }
}

#endif
