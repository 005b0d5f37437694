/* A pixel that lost all its channels has the largest error left. Each gets a predictor of its own,
 * fitted to the places nearby that look most like its surroundings. */
#ifndef VECFILT_DENOISE_POLISH_H
#define VECFILT_DENOISE_POLISH_H

#include "predictors.h"

/* How a place's say falls with its unlikeness, and with its squared distance. */
static const float BRIGHTNESS_DISCOUNT = 0.85f, UNLIKENESS_SCALE = 0.003f, UNLIKENESS_POWER = 1.5f,
                   DISTANCE_SCALE = 0.035f;
/* These pull a fit towards the usual weights. */
static const float FINE_RELATIVE_RIDGE = 0.074f, FINE_RIDGE = 4.9f;
/* Of the new value in the result. */
static const float FINE_SHARE = 0.9f;

enum {
    FINE_FEATURES = 9,
    FINE_SUMS = PRODUCTS(FINE_FEATURES),
    SEARCH = 5,
    WINDOW_REACH = SEARCH + REACH,
    WINDOW = 2 * WINDOW_REACH + 1,
};

/* Rows and columns to one of each pair. The first PAIRS are those of the shared predictors. */
static const int FINE_PAIRS[][2] = {{0, 1}, {1, 0}, {1, 1},  {1, -1}, {0, 2},
                                    {2, 0}, {1, 2}, {1, -2}, {2, 1},  {2, -1}};

/* One pixel's surroundings in each lane. */
typedef struct {
    Vec guide[WINDOW * WINDOW], trust[WINDOW * WINDOW];
} Windows;

INLINE Vec gather(const float *plane, const int places[LANES])
{
    float values[LANES];
    EACH (lane, LANES)
        values[lane] = plane[places[lane]];
    return load(values);
}

INLINE Vec fine_pair(const Vec *centre, int pair, int stride)
{
    int offset = FINE_PAIRS[pair][0] * stride + FINE_PAIRS[pair][1];
    return centre[-offset] + centre[offset];
}

/* Fills the features of a pixel, and returns its prediction by the usual weights. */
INLINE Vec describe(const Vec *centre, int stride, Vec features[FINE_FEATURES])
{
    Vec across = fine_pair(centre, 0, stride), down = fine_pair(centre, 1, stride);
    Vec cross = (across + down) * 0.5f, usual = cross * 0.5f;
    features[0] = down - across;
    EACH (k, FINE_FEATURES - 1) {
        features[k + 1] = fine_pair(centre, k + 2, stride) - cross;
        if (k + 2 < PAIRS)
            usual += features[k + 1] * USUAL_WEIGHTS[k + 2];
    }
    return usual;
}

/* How unlike the 8 neighbours of two pixels are, mostly apart from their brightness. */
INLINE Vec unlikeness(const Vec *first, const Vec *second)
{
    Vec sum = splat(0), squares = splat(0);
    EACH (neighbour, 9) {
        int offset = (neighbour / 3 - 1) * WINDOW + neighbour % 3 - 1;
        if (offset) {
            Vec gap = first[offset] - second[offset];
            sum += gap;
            squares += gap * gap;
        }
    }
    return squares - sum * sum * (BRIGHTNESS_DISCOUNT / 8);
}

static void fit_finely(const Windows *windows, Vec weights[FINE_FEATURES])
{
    enum { MIDDLE = WINDOW * WINDOW / 2, MOST = (2 * SEARCH + 1) * (2 * SEARCH + 1) };
    Vec terms[MOST][FINE_FEATURES + 1], says[MOST], sums[FINE_SUMS], total = splat(1e-20f);
    int count = 0;
    for (int row = -SEARCH; row <= SEARCH; row++)
        for (int column = -SEARCH; column <= SEARCH; column++) {
            int distance = row * row + column * column, index = MIDDLE + row * WINDOW + column;
            if (distance == 0 || distance > SEARCH * (SEARCH + 1))
                continue;
            const Vec *centre = windows->guide + index;
            Vec usual = describe(centre, WINDOW, terms[count]);
            terms[count][FINE_FEATURES] = *centre - usual;
            Vec unlike = 1 + unlikeness(centre, windows->guide + MIDDLE) * UNLIKENESS_SCALE;
            says[count] = windows->trust[index] *
                          rough_exp2(rough_log2(unlike) * -UNLIKENESS_POWER) *
                          (1 / (1 + DISTANCE_SCALE * (float)distance));
            total += says[count++];
        }
    EACH (j, FINE_FEATURES) {
        Vec column[FINE_FEATURES + 1];
        EACH (i, FINE_FEATURES + 1)
            column[i] = splat(0);
        for (int n = 0; n < count; n++) {
            Vec weighted = terms[n][j] * says[n];
            EACH (i, FINE_FEATURES + 1)
                if (i >= j)
                    column[i] += weighted * terms[n][i];
        }
        EACH (i, FINE_FEATURES + 1)
            if (i >= j)
                sums[product_of(i, j)] = column[i];
    }
    solve(sums, FINE_FEATURES, FINE_RELATIVE_RIDGE, total * FINE_RIDGE, weights);
}

/* Leaves the new values in `impulse`, so that no pixel sees another's until all are done. */
static void polish_pixels(Tile *tile, const int places[LANES])
{
    Windows windows;
    Vec weights[FINE_FEATURES];
    for (int i = 0; i < WINDOW * WINDOW; i++) {
        int offset = (i / WINDOW - WINDOW_REACH) * STRIDE + i % WINDOW - WINDOW_REACH;
        windows.guide[i] = gather(tile->guide + offset, places);
        windows.trust[i] = gather(tile->trust + offset, places);
    }
    fit_finely(&windows, weights);
    for (int c = 0; c < tile->channels; c++) {
        Vec near[25], features[FINE_FEATURES];
        for (int i = 0; i < 25; i++)
            near[i] = gather(tile->estimate[c] + (i / 5 - 2) * STRIDE + i % 5 - 2, places);
        Vec predicted = describe(near + 12, 5, features);
        EACH (k, FINE_FEATURES)
            predicted += weights[k] * features[k];
        predicted = clamp(predicted, tile->lowest, tile->highest);
        predicted +=
            gather(tile->clean[c], places) * (gather(tile->observed[c], places) - predicted);
        float polished[LANES];
        store(polished, near[12] + FINE_SHARE * (predicted - near[12]));
        EACH (lane, LANES)
            tile->impulse[c][places[lane]] = polished[lane];
    }
}

INLINE bool is_lost(const Tile *tile, int index)
{
    bool lost = true;
    for (int c = 0; c < tile->channels; c++)
        lost &= tile->clean[c][index] < 0.5f;
    return lost;
}

static void polish(Tile *tile)
{
    int places[LANES], count = 0;
    clear_edges(tile, tile->trust);
    clear_edges(tile, tile->guide);
    mirror_edges(tile, tile->guide);
    for (int row = 0; row < tile->rows; row++)
        for (int index = at(row, 0); index < at(row, tile->columns); index++)
            if (is_lost(tile, index)) {
                places[count++] = index;
                if (count == LANES) {
                    polish_pixels(tile, places);
                    count = 0;
                }
            }
    if (count) {
        for (int lane = count; lane < LANES; lane++)
            places[lane] = places[0];
        polish_pixels(tile, places);
    }
    for (int row = 0; row < tile->rows; row++)
        for (int index = at(row, 0); index < at(row, tile->columns); index++)
            if (is_lost(tile, index))
                for (int c = 0; c < tile->channels; c++)
                    tile->estimate[c][index] = tile->impulse[c][index];
}

#endif
