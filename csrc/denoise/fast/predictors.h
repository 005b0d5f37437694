/* Predicts a pixel from six opposite pairs of neighbours. The weights are fitted to the
 * surroundings, so they follow edges and texture, and all channels share them. */
#ifndef VECFILT_DENOISE_PREDICTORS_H
#define VECFILT_DENOISE_PREDICTORS_H

#include "least_squares.h"

/* The negative weight of the diagonal neighbours before any fit. */
static const float SHARPNESS = 0.036f;
/* Weights of the blocks above and below, and of the outer columns, in a fit. */
static const float FIT_OUTER_ROWS = 0.64f, FIT_OUTER_COLUMNS = 0.43f;
/* These pull a fit towards the usual weights. */
static const float FIT_RELATIVE_RIDGE = 0.67f, FIT_RIDGE = 5.9f;

enum { FEATURES = PAIRS - 1, FIT_SUMS = PRODUCTS(FEATURES) };

static const int PAIR_OFFSETS[PAIRS] = {1, STRIDE, STRIDE + 1, STRIDE - 1, 2, 2 * STRIDE};
#define USUAL_WEIGHTS                                                                              \
    ((const float[]){0.25f + SHARPNESS, 0.25f + SHARPNESS, -SHARPNESS, -SHARPNESS, 0, 0})

INLINE Vec pair_sum(const float *centre, int offset)
{
    return load(centre - offset) + load(centre + offset);
}

INLINE Vec predict(const Tile *tile, int channel, int row, int column)
{
    const float *centre = tile->estimate[channel] + at(row, column);
    Vec first = pair_sum(centre, PAIR_OFFSETS[0]), sum = first * 0.5f;
    EACH (k, FEATURES)
        sum += load(tile->weights[row / BLOCK][k + 1] + column) *
               (pair_sum(centre, PAIR_OFFSETS[k + 1]) - first);
    return clamp(sum, tile->lowest, tile->highest);
}

static void use_usual_predictors(Tile *tile)
{
    for (int block = 0; block * BLOCK < tile->rows; block++)
        EACH (k, PAIRS)
            ACROSS (column, tile)
                store(tile->weights[block][k] + column, splat(USUAL_WEIGHTS[k]));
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
            EACH (k, FEATURES - 1) {
                term[k + 1] = pair_sum(centre, PAIR_OFFSETS[k + 2]) - cross;
                term[FEATURES] -= term[k + 1] * USUAL_WEIGHTS[k + 2];
            }
            Vec say = load(tile->say + at(row, column));
            EACH (j, FEATURES) {
                Vec weighted = term[j] * say;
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
            store(tile->weights[block][k + 2] + column, USUAL_WEIGHTS[k + 2] + change[k + 1]);
        }
        store(tile->weights[block][0] + column, USUAL_WEIGHTS[0] - change[0] - outer * 0.5f);
        store(tile->weights[block][1] + column, USUAL_WEIGHTS[1] + change[0] - outer * 0.5f);
    }
}

static void fit_predictors(Tile *tile)
{
    _Alignas(64) Row ring[3][FIT_SUMS], window[FIT_SUMS];
    mirror_edges(tile, tile->guide);
    sum_block(tile, 0, ring[0]);
    memset(ring[2], 0, sizeof ring[2]);
    for (int block = 0; block * BLOCK < tile->rows; block++) {
        sum_block(tile, block + 1, ring[(block + 1) % 3]);
        fit_block(tile, block, ring[(block + 2) % 3], ring[block % 3], ring[(block + 1) % 3],
                  window);
    }
}

#endif
