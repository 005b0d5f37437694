/* What is measured between two vectors. Distances are in the image's units, not in levels. */
#ifndef VECFILT_MEASURES_MEASURES_H
#define VECFILT_MEASURES_MEASURES_H

#include <math.h>

#include "angles.h"
#include "filter/engine/window.h"

INLINE Vec city_block(const Window *window, Vector x, Vector y)
{
    SUM_OVER_CHANNELS(sum, window, x, y, absolute(a - b));
    return sum;
}

INLINE Vec chessboard(const Window *window, Vector x, Vector y)
{
    Vec largest = splat(0);
    FOR_EACH_CHANNEL (c, window)
        largest = maximum(largest, absolute(component(x, c) - component(y, c)));
    return largest;
}

/* Powers of numbers up to 1 cannot overflow, however large the norm is. */
NOINLINE Vec minkowski(const Window *window, Vector x, Vector y)
{
    Vec largest = chessboard(window, x, y);
    SUM_OVER_CHANNELS(powers, window, x, y, power(ratio(absolute(a - b), largest), NORM(window)));
    return largest * power(powers, (Real)1 / NORM(window));
}

/* L(x, y) */
PART Vec distance(const Window *window, Vector x, Vector y)
{
    if (NORM(window) == 2)
        return root(squared_distance(window, x, y));
    if (NORM(window) == 1)
        return city_block(window, x, y);
    return NORM(window) > REAL_MAX ? chessboard(window, x, y) : minkowski(window, x, y);
}

INLINE Vec square_of_distance(const Window *window, Vector x, Vector y)
{
    return NORM(window) == 2 ? squared_distance(window, x, y) : square(distance(window, x, y));
}

/* |x - y| / |x + y|. Absolute values in the sum keep it from vanishing on signed data. */
INLINE Vec relative_difference(const Window *window, Vector x, Vector y)
{
    SUM_OVER_CHANNELS(sum, window, x, y, square(absolute(a) + absolute(b)));
    return root(ratio(squared_distance(window, x, y), sum));
}

/* Twice 1 - <x, y> / max(|x|, |y|)^2, rearranged so that nothing cancels when x is close to y. */
INLINE Vec magnitude_direction_difference(const Window *window, Vector x, Vector y)
{
    SUM_OVER_CHANNELS(xx_minus_yy, window, x, y, (a - b) * (a + b));
    return ratio(squared_distance(window, x, y) + absolute(xx_minus_yy),
                 maximum(squared_length(window, x), squared_length(window, y)));
}

/* 1 - the product of ((min + k) / (max + k))^alpha. On signed data, `min` is how far from 0 the
 * span between the two values begins, and `max` is that plus the span. */
INLINE Vec fuzzy_dissimilarity(const Window *window, Vector x, Vector y)
{
    Vec product = splat(1);
    FOR_EACH_CHANNEL (c, window) {
        Vec a = component(x, c), b = component(y, c);
        Vec near = maximum(maximum(minimum(a, b), -maximum(a, b)), splat(0));
        near += window->k * window->level;
        product *= minimum(near / (near + absolute(a - b)), splat(1)); /* 0 / 0 gives 1 */
    }
    return 1 - power(product, window->alpha);
}

/* With no negative sample, and a k that keeps products of three in range, one division serves. */
INLINE bool is_default_fuzzy(const Window *window)
{
    Real k = window->k * window->level;
    return window->is_unsigned && window->alpha == (Real)3.5 && k >= 1 &&
           k <= (Real)SINGLE_RANGE_MAX;
}

/* The product of (min + k) / (max + k). */
INLINE Vec unsigned_fuzzy_product(const Window *window, Vector x, Vector y)
{
    Vec near = splat(1), far = splat(1);
    FOR_EACH_CHANNEL (c, window) {
        Vec a = component(x, c) + window->k * window->level,
            b = component(y, c) + window->k * window->level;
        near *= least(a, b);
        far *= greatest(a, b);
    }
    return near / far;
}

/* x and y are directions for ANGLES, and colours otherwise. */
INLINE Vec between(const Window *window, Pairing pairing, Vector x, Vector y)
{
    switch (pairing) {
    case ANGLES: return angle(window, x, y);
    case SQUARED_DISTANCES: return square_of_distance(window, x, y);
    case CITY_BLOCKS: return city_block(window, x, y);
    case RELATIVE_DIFFERENCES: return relative_difference(window, x, y);
    case MAGNITUDE_DIRECTION_DIFFERENCES: return magnitude_direction_difference(window, x, y);
    case FUZZY_DISSIMILARITIES: return fuzzy_dissimilarity(window, x, y);
    default: return distance(window, x, y);
    }
}

/* An angle and a distance, or a sum of each. A measure ignores the one that it does not use. */
typedef struct {
    Vec angle, distance;
} Parts;

/* Whether `score` gives the square of the measure, which spares a root for each pixel. */
INLINE bool score_is_squared(const Window *window, Measure measure)
{
    return measure == DIRECTIONAL && DIRECTIONAL_GAMMA(window) == 0.5f;
}

/* Rises with the measure, and is all that a comparison needs. */
INLINE Vec score(const Window *window, Measure measure, Parts parts)
{
    if (measure != DIRECTIONAL)
        return measure == ANGLE ? parts.angle : parts.distance;
    if (score_is_squared(window, measure))
        return parts.angle * parts.distance;
    Real gamma = DIRECTIONAL_GAMMA(window);
    return power(parts.angle, gamma) * power(parts.distance, 1 - gamma);
}

/* The measure itself, with distances in 8-bit levels as the parameters have them. */
INLINE Vec in_levels(const Window *window, Measure measure, Vec scored)
{
    if (measure == ANGLE)
        return scored;
    if (measure == DISTANCE)
        return scored * window->per_level;
    return (score_is_squared(window, measure) ? root(scored) : scored) *
           window->directional_per_level;
}

/* The score of D(x, y) for any two colours. */
PART Vec score_between(Window *window, Measure measure, Vector x, Vector y)
{
    Parts parts = {splat(0), splat(0)};
    if (measure != ANGLE)
        parts.distance = distance(window, x, y);
    if (measure != DISTANCE) {
        PER_CHANNEL(u, window);
        PER_CHANNEL(v, window);
        parts.angle = angle(window, direction_of(window, x, u), direction_of(window, y, v));
    }
    return score(window, measure, parts);
}

#endif
