/* Predicts a pixel from six opposite pairs of neighbours. The weights are fitted to the
 * surroundings, so they follow edges and texture, and all channels share them. */
#ifndef VECFILT_STEPS_4_PREDICTORS_H
#define VECFILT_STEPS_4_PREDICTORS_H

#include "denoise/tiles/fit.h"
#include "planes.h"

enum { USUAL_PAIRS = 2, FEATURES = PAIRS - 1, FIT_SUMS = PRODUCTS(FEATURES) };

/* Before a fit, a pixel is predicted by the mean of its four nearest neighbours. */
static const float USUAL_WEIGHTS[PAIRS] = {0.25f, 0.25f};

INLINE Vec pair_sum(const float *centre, int offset)
{
    return load(centre - offset) + load(centre + offset);
}

/* The weights of a predictor sum to a half, so this form is exact where the image is flat. */
INLINE Vec combine(const Vec *pair_sums, const Vec *weights, int pairs)
{
    Vec sum = pair_sums[0] * 0.5f;
    EACH (k, pairs - 1)
        sum += weights[k + 1] * (pair_sums[k + 1] - pair_sums[0]);
    return sum;
}

typedef struct {
    Vec low, high;
} Limits;

/* A repair stays between black and white, unless its neighbours lie beyond them too. */
INLINE Limits find_limits(const Tile *tile, int channel, const Places *places)
{
    Limits limits = {splat(BLACK), splat(WHITE)};
    if (tile->overshoots) {
        Vec values[NEAREST];
        gather_around(tile->estimate[channel], STRIDE, places, NEAREST, values);
        EACH (i, NEAREST)
            limits = (Limits){minimum(limits.low, values[i]), maximum(limits.high, values[i])};
    }
    return limits;
}

INLINE Vec limited(Vec value, Limits limits)
{
    return clamp(value, limits.low, limits.high);
}

/* With fewer than PAIRS pairs, the weights are the usual ones. */
INLINE void find_errors(Tile *tile, int channel, int pairs)
{
    for (int row = 0; row < tile->rows; row++)
        ACROSS (column, tile) {
            const float *centre = tile->estimate[channel] + at(row, column);
            Vec sums[PAIRS], weights[PAIRS];
            EACH (k, pairs) {
                sums[k] = pair_sum(centre, beside(2 * k));
                weights[k] = pairs < PAIRS ? splat(USUAL_WEIGHTS[k])
                                           : load(tile->weights[row / BLOCK][k] + column);
            }
            store(tile->error[channel] + at(row, column),
                  load(centre) - combine(sums, weights, pairs));
        }
    clear_edges(tile, tile->error[channel]);
}

static void find_guide(Tile *tile)
{
    const int channels = tile->channels;
    for (int row = 0; row < tile->rows; row++)
        ACROSS (column, tile) {
            Vec sum = splat(0);
            for (int c = 0; c < channels; c++)
                sum += load(tile->estimate[c] + at(row, column)) * GUIDE_WEIGHTS[channels - 1][c];
            store(tile->guide + at(row, column), sum);
        }
    clear_edges(tile, tile->guide);
    mirror_edges(tile, tile->guide, REACH);
}

/* Sums each column of a block of rows. The target is what the usual weights leave unexplained. */
static void sum_block(const Tile *tile, int block, Row *sums)
{
    int first = block * BLOCK, stop = first + BLOCK < tile->rows ? first + BLOCK : tile->rows;
    ACROSS (column, tile) {
        Vec total[FIT_SUMS];
        EACH (i, FIT_SUMS)
            total[i] = splat(0);
        for (int row = first; row < stop; row++) {
            const float *centre = tile->guide + at(row, column);
            Vec across = pair_sum(centre, 1), down = pair_sum(centre, STRIDE);
            Vec cross = (across + down) * 0.5f, term[FEATURES + 1] = {down - across};
            term[FEATURES] = load(centre) - cross * 0.5f;
            EACH (k, FEATURES - 1)
                term[k + 1] = pair_sum(centre, beside(2 * (k + 2))) - cross;
            Vec activity = splat(0);
            EACH (i, FEATURES + 1)
                activity += term[i] * term[i];
            Vec weight = load(tile->trust + at(row, column)) / (FIT_FLOOR + FIT_SLOPE * activity);
            EACH (j, FEATURES) {
                Vec weighted = term[j] * weight;
                EACH (i, FEATURES + 1)
                    if (i >= j)
                        total[product_of(i, j)] += weighted * term[i];
            }
        }
        EACH (i, FIT_SUMS)
            store(sums[i] + MARGIN + column, total[i]);
    }
}

/* `window` is spare room. */
static void fit_block(Tile *tile, int block, Row *above, Row *level, Row *below, Row *window)
{
    for (int i = 0; i < FIT_SUMS; i++) {
        Row tall;
        ACROSS (column, tile) {
            int x = MARGIN + column;
            store(tall + x,
                  load(level[i] + x) + FIT_OUTER_ROWS * (load(above[i] + x) + load(below[i] + x)));
        }
        clear_margins(tall + MARGIN, tile->columns);
        ACROSS (column, tile) {
            const float *centre = tall + MARGIN + column;
            Vec near = load(centre) + pair_sum(centre, 1) + pair_sum(centre, 2);
            Vec far = pair_sum(centre, 3) + pair_sum(centre, 4) + pair_sum(centre, 5);
            store(window[i] + column, near + FIT_OUTER_COLUMNS * far);
        }
    }
    ACROSS (column, tile) {
        Vec sums[FIT_SUMS], change[FEATURES], outer = splat(0);
        EACH (i, FIT_SUMS)
            sums[i] = load(window[i] + column);
        solve(sums, FEATURES, FIT_RELATIVE_RIDGE, splat(FIT_RIDGE), change);
        EACH (k, FEATURES - 1) {
            outer += change[k + 1];
            store(tile->weights[block][k + 2] + column, change[k + 1]);
        }
        store(tile->weights[block][0] + column, USUAL_WEIGHTS[0] - change[0] - outer * 0.5f);
        store(tile->weights[block][1] + column, USUAL_WEIGHTS[1] + change[0] - outer * 0.5f);
    }
}

static void fit_predictors(Tile *tile)
{
    _Static_assert(sizeof tile->fit_sums[0] == FIT_SUMS * sizeof(Row), "one row for each sum");
    Row(*ring)[FIT_SUMS] = tile->fit_sums, *window = tile->fit_sums[3];
    find_guide(tile);
    sum_block(tile, 0, ring[0]);
    memset(ring[2], 0, sizeof ring[2]);
    for (int block = 0; block * BLOCK < tile->rows; block++) {
        sum_block(tile, block + 1, ring[(block + 1) % 3]);
        fit_block(tile, block, ring[(block + 2) % 3], ring[block % 3], ring[(block + 1) % 3],
                  window);
    }
}

#endif
