/* A predictor for one pixel in each lane, fitted by least squares to the places nearby that look
 * most like its surroundings. Its constants are in the levels of an 8-bit picture. */
#ifndef VECFILT_TILES_FIT_H
#define VECFILT_TILES_FIT_H

#include "windows_tmpl.h"

enum { FINE_FEATURES = AROUND / 2 - 1, SEARCH = 4, FIT_REACH = SEARCH + 2 };

/* Of a difference in brightness, in the dissimilarity of two places. [share ignored] */
static const float BRIGHTNESS_DISCOUNT = 0.85f;
/* A place's weight is (1 + scale * dissimilarity)^-power. [1 / levels squared; exponent] */
static const float DISSIMILARITY_SCALE = 0.003f, DISSIMILARITY_POWER = 1.5f;
/* That is divided by 1 + scale * its squared distance. [1 / pixels squared] */
static const float DISTANCE_SCALE = 0.035f;
/* These pull a fit towards the usual weights. [share of the mean diagonal; levels squared] */
static const float FINE_RELATIVE_RIDGE = 0.1f, FINE_RIDGE = 2;

/* The sums of products form a lower triangle, by rows. The target comes after the features. */
#define PRODUCTS(features) ((features) * ((features) + 3) / 2)

INLINE int product_of(int later, int earlier)
{
    return later * (later + 1) / 2 + earlier;
}

/* Adds a ridge, of `absolute_ridge` and a share of the mean diagonal, and solves in place. */
INLINE void solve(Vec *sums, int features, float relative_ridge, Vec absolute_ridge, Vec *solution)
{
    Vec trace = splat(0);
    EACH (i, features)
        trace += sums[product_of(i, i)];
    Vec ridge = trace * (relative_ridge / (float)features) + absolute_ridge;
    EACH (pivot, features) {
        Vec inverse = 1 / (maximum(sums[product_of(pivot, pivot)], splat(0)) + ridge);
        for (int i = features; i > pivot; i--) {
            Vec factor = sums[product_of(i, pivot)] * inverse;
            for (int j = pivot + 1; j <= i && j < features; j++)
                sums[product_of(i, j)] -= factor * sums[product_of(j, pivot)];
            sums[product_of(i, pivot)] = factor;
        }
    }
    for (int i = features - 1; i >= 0; i--) {
        solution[i] = sums[product_of(features, i)];
        for (int j = i + 1; j < features; j++)
            solution[i] -= sums[product_of(j, i)] * solution[j];
    }
}

/* Fills the features of a pixel, and returns the mean of its four nearest neighbours. */
INLINE Vec find_features(const Vec around[AROUND], Vec features[FINE_FEATURES])
{
    const Vec across = around[0] + around[1], down = around[2] + around[3];
    const Vec cross = (across + down) * 0.5f;
    features[0] = down - across;
    EACH (k, FINE_FEATURES - 1)
        features[k + 1] = around[2 * k + NEAREST] + around[2 * k + NEAREST + 1] - cross;
    return cross * 0.5f;
}

INLINE Vec predict_finely(const Vec around[AROUND], const Vec weights[FINE_FEATURES])
{
    Vec features[FINE_FEATURES], sum = find_features(around, features);
    EACH (k, FINE_FEATURES)
        sum += weights[k] * features[k];
    return sum;
}

/* By how unlike the 8 neighbours of two pixels are, mostly apart from their brightness. */
INLINE Vec likeness(const Vec *first, const Vec *second)
{
    Vec sum = splat(0), squares = splat(0);
    EACH (i, ADJACENT) {
        const Vec gap = first[i] - second[i];
        sum += gap;
        squares += gap * gap;
    }
    const Vec dissimilarity =
        maximum(squares - sum * sum * (BRIGHTNESS_DISCOUNT / ADJACENT), splat(0));
    return rough_exp2(rough_log2(1 + dissimilarity * DISSIMILARITY_SCALE) * -DISSIMILARITY_POWER);
}

/* Fits the first so many `features` to the places within `search`. `trust` is from 0 to 1 in each
 * pixel, as an example. Returns how rough the place is: 1 in white noise, and 0 if smooth. */
INLINE Vec fit_finely(const float *guide, const float *trust, int stride, const Places *places,
                      int search, int features, Vec weights[FINE_FEATURES])
{
    enum { WIDEST = 2 * FIT_REACH + 1, MOST = (2 * SEARCH + 1) * (2 * SEARCH + 1) };
    const int radius = search * (search + 1), narrow = 2 * search + 1, wide = narrow + 4;
    Vec values[WIDEST * WIDEST], trusts[MOST], own[ADJACENT], terms[MOST][FINE_FEATURES + 2];
    Vec sums[PRODUCTS(FINE_FEATURES)], total = splat(1e-20f), fine = splat(0),
                                       coarse = splat(1e-20f);
    const Vec *middle = values + wide * wide / 2;
    gather_disc(guide, stride, places, search + 2, (search + 3) * (search + 3) - 4, values);
    gather_disc(trust, stride, places, search, radius, trusts);
    EACH (i, ADJACENT)
        own[i] = middle[neighbour(i, wide)];
    int count = 0;
    for (int row = -search; row <= search; row++)
        for (int column = -search; column <= search; column++) {
            const int distance = row * row + column * column;
            if (distance == 0 || distance > radius)
                continue;
            const Vec *centre = middle + row * wide + column;
            Vec around[AROUND], *term = terms[count++];
            EACH (i, AROUND)
                around[i] = centre[neighbour(i, wide)];
            Vec all[FINE_FEATURES];
            term[features] = *centre - find_features(around, all);
            EACH (k, features)
                term[k] = all[k];
            total += term[features + 1] = trusts[narrow * narrow / 2 + row * narrow + column] *
                                          likeness(around, own) *
                                          (1 / (1 + DISTANCE_SCALE * (float)distance));
            fine += term[features + 1] * term[features] * term[features];
        }
    EACH (j, features) {
        Vec column[FINE_FEATURES + 1];
        EACH (i, features + 1)
            column[i] = splat(0);
        for (int n = 0; n < count; n++) {
            const Vec weighted = terms[n][j] * terms[n][features + 1];
            EACH (i, features + 1)
                if (i >= j)
                    column[i] += weighted * terms[n][i];
        }
        EACH (i, features + 1)
            if (i >= j)
                sums[product_of(i, j)] = column[i];
    }
    /* In white noise the target has a variance of 1.25, and each of these two has 3. */
    EACH (k, 2)
        coarse += sums[product_of(3 + k, 3 + k)];
    solve(sums, features, FINE_RELATIVE_RIDGE, total * FINE_RIDGE, weights);
    return fine * (2 * 3 / 1.25f) / coarse;
}

#endif
