/* Means of the window's pixels, and weights for them. A flat window comes back exactly. */
#ifndef VECFILT_METHODS_AVERAGES_H
#define VECFILT_METHODS_AVERAGES_H

#include "filter/engine/selection/switching_tmpl.h"

/* m - x_C, in one channel. */
LOOP Vec mean_offset(const Window *window, int channel)
{
    Vec centre = component(centre_pixel(window), channel), sum = splat(-0.0f);
    FOR_EACH_PIXEL (i, window)
        if (i != CENTRE(window))
            sum += component(pixel(window, i), channel) - centre;
    return sum / (Real)COUNT(window);
}

LOOP Vec sum_of_samples(const Window *window, int channel)
{
    Vec sum = splat(-0.0f);
    FOR_EACH_PIXEL (i, window)
        sum += component(pixel(window, i), channel);
    return sum;
}

INLINE Vector mean_pixel(const Window *window, Vec *mean)
{
    if (has_word_mean(window))
        FOR_EACH_CHANNEL (c, window)
            mean[c] = sum_of_samples(window, c) * (1 / (Real)COUNT(window));
    else
        FOR_EACH_CHANNEL (c, window)
            mean[c] = component(centre_pixel(window), c) + mean_offset(window, c);
    return computed(mean);
}

/* Reals are taken relative to the centre, so that the mean loses no precision to their level. */
LOOP void distances_from_mean(Window *window, bool squared, Vec *distances)
{
    if (has_word_mean(window)) {
        WordColour sum = sum_of_words(window);
        Real share = 1 / (Real)COUNT(window);
        FOR_EACH_PIXEL (i, window) {
            Vec scaled = scaled_square_from_mean(window, sum, i);
            distances[i] = squared ? scaled * (share * share) : root(scaled) * share;
        }
        return;
    }
    PER_CHANNEL(mean, window);
    PER_CHANNEL(x, window);
    FOR_EACH_CHANNEL (c, window)
        mean[c] = mean_offset(window, c);
    FOR_EACH_PIXEL (i, window) {
        FOR_EACH_CHANNEL (c, window)
            x[c] = component(pixel(window, i), c) - component(centre_pixel(window), c);
        distances[i] = squared ? square_of_distance(window, computed(x), computed(mean))
                               : distance(window, computed(x), computed(mean));
    }
}

/* Between m and each pixel, with the distances squared if asked. */
INLINE void measure_from_mean(Window *window, Measure measure, bool squared, PartsOfPixels parts)
{
    PER_CHANNEL(heading, window);
    if (measure != DISTANCE) {
        FOR_EACH_CHANNEL (c, window)
            heading[c] = sum_of_samples(window, c);
        direction_of_sum(window, heading);
    }
    if (measure != ANGLE)
        distances_from_mean(window, squared, parts.distance);
    if (measure != DISTANCE)
        angles_from(window, computed(heading), parts.angle);
}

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

/* Raises each cost to a power, and leaves how far it then lies above the lowest, which it returns.
 * That is exactly 0 for those that tie with the lowest. */
LOOP Vec excess_of_powers(const Window *window, Subset subset, Vec *costs, Real exponent)
{
    Vec lowest = lowest_of(window, subset, costs);
    if (exponent == (Real)0.5) {
        lowest = root(lowest);
        FOR_EACH_MEMBER (m, window, subset)
            costs[m] = root(costs[m]);
    } else if (exponent != 1) {
        lowest = any_power(lowest, exponent);
        FOR_EACH_MEMBER (m, window, subset)
            costs[m] = any_power(costs[m], exponent);
    }
    FOR_EACH_MEMBER (m, window, subset)
        costs[m] = only_where(exceeds(window, costs[m], lowest), costs[m] - lowest);
    return lowest;
}

NOINLINE Vec sigmoid_power(Vec excess, Vec best_odds, Real exponent)
{
    Vec rest = (1 + best_odds) / (1 + best_odds * decay(excess, 1));
    return decay(maximum(excess - logarithm(rest), splat(0)), exponent);
}

/* Turns the excesses of costs over the lowest into weights in proportion to
 * 1 / (1 + exp cost)^exponent, the largest near 1. */
LOOP void to_sigmoid_weights(const Window *window, Subset subset, Vec *costs, Vec lowest,
                             Real exponent)
{
    Vec best_odds = decay(lowest, 1);
    if (exponent != 1) {
        FOR_EACH_MEMBER (m, window, subset)
            costs[m] = sigmoid_power(costs[m], best_odds, exponent);
        return;
    }
    FOR_EACH_MEMBER (m, window, subset) {
        Fraction odds = decay_fraction(costs[m], 1);
        Vec numerator = only_where(odds.counts, odds.numerator);
        costs[m] = numerator / (odds.denominator + best_odds * numerator);
    }
}

#endif
