/* Weighted least squares, with one problem in each lane. */
#ifndef VECFILT_STEPS_LEAST_SQUARES_H
#define VECFILT_STEPS_LEAST_SQUARES_H

#include "planes_tmpl.h"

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

#endif
