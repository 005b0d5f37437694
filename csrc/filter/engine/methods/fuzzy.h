/* Adaptive fuzzy filters average the window, with weights that fall as a pixel's total rises. */
#include "averages.h"

/* exp(-l^gamma / beta), or 1 / (1 + exp a)^gamma. */
INLINE void fuzzy_weights(Window *window, Measure measure, Vec *weights)
{
    score_pixels(window, measure, weights);
    if (measure == ANGLE) {
        to_sigmoid_weights(window, WHOLE, weights, excess_of_powers(window, WHOLE, weights, 1),
                           window->gamma);
        return;
    }
    FOR_EACH_PIXEL (i, window)
        weights[i] = in_levels(window, measure, weights[i]);
    excess_of_powers(window, WHOLE, weights, window->gamma);
    Real rate = minimum(1 / splat(window->beta), splat(REAL_MAX / 2))[0];
    FOR_EACH_PIXEL (i, window)
        weights[i] = decay(weights[i], rate);
}

/* fvmf, fvdf */
INLINE void fuzzy(Window *window, Measure measure, Real *result)
{
    PER_PIXEL(weights, window);
    fuzzy_weights(window, measure, weights);
    output_weighted_mean(window, weights, result);
}

/* fovmf, fovdf: only pixels with at least an even share of the weight take part. */
INLINE void fuzzy_ordered(Window *window, Measure measure, Real *result)
{
    PER_PIXEL(weights, window);
    fuzzy_weights(window, measure, weights);
    Vec even_share = sum_of(window, weights) / (Real)COUNT(window);
    FOR_EACH_PIXEL (i, window)
        weights[i] = only_where(reaches(window, weights[i], even_share), weights[i]);
    output_weighted_mean(window, weights, result);
}

/* annf, annmf: the weights run from 1 at the lowest total to 0 at the highest. */
INLINE void nearest_neighbour(Window *window, Measure measure, Real *result)
{
    PER_PIXEL(weights, window);
    read_totals(window, measure == ANGLE ? ANGLES : MAGNITUDE_DIRECTION_DIFFERENCES, weights);
    Vec lowest = lowest_of(window, WHOLE, weights), highest = highest_of(window, weights);
    Vec if_highest = where(exceeds(window, highest, lowest), splat(0), splat(1));
    Vec scale = ratio(splat(1), highest - lowest);
    FOR_EACH_PIXEL (i, window)
        weights[i] =
            where(exceeds(window, highest, weights[i]), (highest - weights[i]) * scale, if_highest);
    output_weighted_mean(window, weights, result);
}
