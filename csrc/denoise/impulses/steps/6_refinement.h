/* A pixel that lost all its channels has the largest error left. Each gets a predictor of its own,
 * fitted to the places nearby that look most like its surroundings. */
#ifndef VECFILT_STEPS_6_REFINEMENT_H
#define VECFILT_STEPS_6_REFINEMENT_H

#include "4_predictors.h"

enum {
    FINE_FEATURES = 9,
    FINE_SUMS = PRODUCTS(FINE_FEATURES),
    SEARCH = 4,
    WINDOW_REACH = SEARCH + REACH,
    WINDOW = 2 * WINDOW_REACH + 1,
    MIDDLE = WINDOW * WINDOW / 2,
};

/* One pixel's surroundings in each lane. */
typedef struct {
    Vec guide[WINDOW * WINDOW], trust[WINDOW * WINDOW];
} Windows;

/* The same step in a window as `offset` is in a plane. */
INLINE int in_window(int offset)
{
    int rows = (offset + STRIDE / 2 + PADDING * STRIDE) / STRIDE - PADDING;
    return offset - rows * (STRIDE - WINDOW);
}

INLINE Vec fine_pair(const Vec *centre, int pair)
{
    return centre[in_window(NEIGHBOURS[2 * pair])] + centre[in_window(NEIGHBOURS[2 * pair + 1])];
}

/* Fills the features of a pixel, and returns its prediction by the usual weights. */
INLINE Vec find_features(const Vec *centre, Vec features[FINE_FEATURES])
{
    Vec across = fine_pair(centre, 0), down = fine_pair(centre, 1);
    Vec cross = (across + down) * 0.5f;
    features[0] = down - across;
    EACH (k, FINE_FEATURES - 1)
        features[k + 1] = fine_pair(centre, k + 2) - cross;
    return cross * 0.5f;
}

/* How unlike the 8 neighbours of two pixels are, mostly apart from their brightness. */
INLINE Vec dissimilarity(const Vec *first, const Vec *second)
{
    Vec sum = splat(0), squares = splat(0);
    EACH (i, ADJACENT) {
        Vec gap = first[in_window(NEIGHBOURS[i])] - second[in_window(NEIGHBOURS[i])];
        sum += gap;
        squares += gap * gap;
    }
    return squares - sum * sum * (BRIGHTNESS_DISCOUNT / 8);
}

static void fit_finely(const Windows *windows, Vec weights[FINE_FEATURES])
{
    enum { MOST = (2 * SEARCH + 1) * (2 * SEARCH + 1) };
    Vec terms[MOST][FINE_FEATURES + 1], place_weights[MOST], sums[FINE_SUMS], total = splat(1e-20f);
    int count = 0;
    for (int row = -SEARCH; row <= SEARCH; row++)
        for (int column = -SEARCH; column <= SEARCH; column++) {
            int distance = row * row + column * column, index = MIDDLE + row * WINDOW + column;
            if (distance == 0 || distance > SEARCH * (SEARCH + 1))
                continue;
            const Vec *centre = windows->guide + index;
            Vec usual = find_features(centre, terms[count]);
            terms[count][FINE_FEATURES] = *centre - usual;
            Vec unlike = 1 + dissimilarity(centre, windows->guide + MIDDLE) * DISSIMILARITY_SCALE;
            place_weights[count] = windows->trust[index] *
                                   rough_exp2(rough_log2(unlike) * -DISSIMILARITY_POWER) *
                                   (1 / (1 + DISTANCE_SCALE * (float)distance));
            total += place_weights[count++];
        }
    EACH (j, FINE_FEATURES) {
        Vec column[FINE_FEATURES + 1];
        EACH (i, FINE_FEATURES + 1)
            column[i] = splat(0);
        for (int n = 0; n < count; n++) {
            Vec weighted = terms[n][j] * place_weights[n];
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

/* Fills the part of a window that lies both within a square and a circle about its middle. */
INLINE void gather_disc(const float *plane, const Places *places, int reach, int squared_radius,
                        Vec *window)
{
    for (int row = -reach; row <= reach; row++) {
        int half = reach;
        while (row * row + half * half > squared_radius)
            half--;
        for (int column = -half; column <= half; column++)
            window[MIDDLE + row * WINDOW + column] = gather(plane + row * STRIDE + column, places);
    }
}

/* `chosen` has a suspect for each lane. */
static void refine_suspects(Tile *tile, const int chosen[LANES])
{
    Suspects *suspects = &tile->suspects;
    Places entries = places_from(chosen), places;
    EACH (lane, LANES)
        places.of[lane] = suspects->place[chosen[lane]];
    Windows windows;
    Vec weights[FINE_FEATURES];
    gather_disc(tile->guide, &places, WINDOW_REACH, (WINDOW_REACH + 1) * (WINDOW_REACH + 1),
                windows.guide);
    gather_disc(tile->trust, &places, SEARCH, SEARCH * (SEARCH + 1), windows.trust);
    fit_finely(&windows, weights);
    for (int c = 0; c < tile->channels; c++) {
        Vec *near = windows.guide, features[FINE_FEATURES];
        gather_disc(tile->estimate[c], &places, REACH, REACH * (REACH + 1), near);
        Vec predicted = find_features(near + MIDDLE, features);
        EACH (k, FINE_FEATURES)
            predicted += weights[k] * features[k];
        predicted = limited(predicted, find_limits(tile, c, &places));
        predicted +=
            gather(suspects->clean[c], &entries) * (gather(tile->observed[c], &places) - predicted);
        float refined[LANES];
        store(refined, near[MIDDLE] + FINE_SHARE * (predicted - near[MIDDLE]));
        EACH (lane, LANES)
            suspects->estimate[c][chosen[lane]] = refined[lane];
    }
}

INLINE bool is_worth_refining(const Tile *tile, int suspect)
{
    const float *guide = tile->guide + tile->suspects.place[suspect];
    float unevenness = 0;
    for (int c = 0; c < tile->channels; c++)
        if (tile->suspects.clean[c][suspect] >= 0.5f)
            return false;
    EACH (i, ADJACENT)
        unevenness += (guide[NEIGHBOURS[i]] - *guide) * (guide[NEIGHBOURS[i]] - *guide);
    return unevenness > ADJACENT * EVEN_ENOUGH;
}

static void refine(Tile *tile)
{
    int chosen[LANES], count = 0;
    find_guide(tile);
    for (int suspect = 0; suspect < tile->suspects.count; suspect++) {
        if (is_worth_refining(tile, suspect))
            chosen[count++] = suspect;
        if (count == LANES || (count && suspect == tile->suspects.count - 1)) {
            pad_places(chosen, count);
            refine_suspects(tile, chosen);
            count = 0;
        }
    }
}

#endif
