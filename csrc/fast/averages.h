/* Means of the window's pixels, and weights for them. A flat window comes back exactly. */
#ifndef VECFILT_AVERAGES_H
#define VECFILT_AVERAGES_H

#include "switching.h"

/* m - x_C, in one channel. */
LOOP Vec mean_offset(const Window *window, int channel)
{
    Vec centre = component(centre_pixel(window), channel), sum = splat(-0.0f);
    FOR_EACH_PIXEL (i, window)
        if (i != CENTRE(window))
            sum += component(pixel(window, i), channel) - centre;
    return sum / (Real)COUNT(window);
}

INLINE Vec mean_sample(const Window *window, int channel)
{
    return component(centre_pixel(window), channel) + mean_offset(window, channel);
}

LOOP Point find_mean(const Window *window, Measure measure, Vec *offset, Vec *heading)
{
    if (measure != ANGLE)
        FOR_EACH_CHANNEL (c, window)
            offset[c] = mean_offset(window, c);
    if (measure != DISTANCE) {
        /* The sum points the same way as the mean, and for integers it is exact. */
        FOR_EACH_CHANNEL (c, window) {
            heading[c] = splat(-0.0f);
            FOR_EACH_PIXEL (i, window)
                heading[c] += component(pixel(window, i), c);
        }
        direction_of(window, computed(heading), heading);
    }
    return (Point){centre_pixel(window), computed(offset), computed(heading)};
}

/* Declares m as a Point. */
#define MEAN_POINT(name, window, measure)                                                          \
    PER_CHANNEL(name##_offset, window);                                                            \
    PER_CHANNEL(name##_heading, window);                                                           \
    const Point name = find_mean(window, measure, name##_offset, name##_heading)

/* One channel. A long sum is added in short runs, which round less. */
INLINE Vec weighted_sum(const Window *window, Subset subset, const Vec *weights, int channel)
{
    enum { RUN = 32 };
    Vec sum = splat(-0.0f), run = splat(-0.0f);
    FOR_EACH_MEMBER (m, window, subset) {
        run += weights[m] * component(pixel(window, member(window, subset, m)), channel);
        if (m % RUN == RUN - 1)
            sum += run, run = splat(-0.0f);
    }
    return sum + run;
}

/* The weights are not negative, and at least one is positive. */
LOOP Vector weighted_mean(const Window *window, Subset subset, const Vec *weights, Vec *mean)
{
    Vec total_weight = splat(-0.0f);
    FOR_EACH_MEMBER (m, window, subset)
        total_weight += weights[m];
    FOR_EACH_CHANNEL (c, window)
        mean[c] = weighted_sum(window, subset, weights, c) / total_weight;
    /* Keep it within the samples, unless rounding to an integer will hide the error. */
    if (window->is_float || COUNT(window) > 49)
        FOR_EACH_CHANNEL (c, window) {
            Vec low = component(centre_pixel(window), c), high = low;
            FOR_EACH_MEMBER (m, window, subset) {
                Vec sample = component(pixel(window, member(window, subset, m)), c);
                low = minimum(low, sample);
                high = maximum(high, sample);
            }
            mean[c] = minimum(maximum(mean[c], low), high);
        }
    return computed(mean);
}

INLINE void output_vector(const Window *window, Vector vector, Real *result)
{
    FOR_EACH_CHANNEL (c, window)
        output(window, result, c, component(vector, c));
}

INLINE void output_weighted_mean(Window *window, const Vec *weights, Real *result)
{
    PER_CHANNEL(mean, window);
    output_vector(window, weighted_mean(window, WHOLE, weights, mean), result);
}

LOOP void raise_all(const Window *window, Subset subset, Vec *values, Real exponent)
{
    if (exponent == (Real)0.5)
        FOR_EACH_MEMBER (m, window, subset)
            values[m] = root(values[m]);
    else if (exponent != 1)
        FOR_EACH_MEMBER (m, window, subset)
            values[m] = any_power(values[m], exponent);
}

/* How far each cost lies above the lowest, which it returns: exactly 0 for those that tie with it.
 */
LOOP Vec subtract_lowest(const Window *window, Subset subset, Vec *costs)
{
    Vec lowest = lowest_of(window, subset, costs);
    FOR_EACH_MEMBER (m, window, subset)
        costs[m] = only_where(exceeds(window, costs[m], lowest), costs[m] - lowest);
    return lowest;
}

NOINLINE Vec sigmoid_power(Vec excess, Vec best_odds, Real exponent)
{
    Vec rest = (1 + best_odds) / (1 + best_odds * decay(excess, 1));
    return decay(maximum(excess - logarithm(rest), splat(0)), exponent);
}

/* Turns costs into weights in proportion to 1 / (1 + exp cost)^exponent, the largest near 1. */
LOOP void to_sigmoid_weights(const Window *window, Subset subset, Vec *costs, Real exponent)
{
    Vec best_odds = decay(subtract_lowest(window, subset, costs), 1);
    if (exponent != 1) {
        FOR_EACH_MEMBER (m, window, subset)
            costs[m] = sigmoid_power(costs[m], best_odds, exponent);
        return;
    }
    FOR_EACH_MEMBER (m, window, subset)
        costs[m] = decay(costs[m], 1);
    FOR_EACH_MEMBER (m, window, subset)
        costs[m] /= 1 + best_odds * costs[m];
}

#endif
