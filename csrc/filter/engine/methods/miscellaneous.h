/* The filters that belong to no other family. */
#include "averages.h"

/* For each pixel, how many rank before it. Each starts from its place in row order, and
 * is kept in the bits of a real. */
INLINE void rank_pixels(const Window *window, const Vec *totals, Vec *ranks)
{
    FOR_EACH_PIXEL (i, window)
        ranks[i] = (Vec)((Ints){0} + i);
    FOR_EACH_PIXEL (i, window)
        FOR_EACH_PIXEL (j, window)
            if (j > i) {
                Mask is_reversed = wins_tie(j, i, COUNT(window))
                                       ? reaches(window, totals[i], totals[j])
                                       : exceeds(window, totals[i], totals[j]);
                ranks[i] = (Vec)count_where(is_reversed, (Ints)ranks[i]);
                ranks[j] = (Vec)((Ints)ranks[j] - count_where(is_reversed, (Ints){0}));
            }
}

/* vsdromf */
INLINE void rank_ordered_mean(Window *window, Measure measure, Real *result)
{
    PER_PIXEL(totals, window);
    score_pixels(window, measure, totals);
    PER_PIXEL(ranks, window);
    rank_pixels(window, totals, ranks);
    Mask is_noisy = NO_LANES;
    FOR_EACH_PIXEL (i, window)
        if (i != CENTRE(window))
            is_noisy |= greater(pair(window, DISTANCES, i, CENTRE(window)),
                                look_up(window->limits, COUNT(window) / 2, (Ints)ranks[i]));
    output_choice(window, only_if(is_noisy, median_by(window, measure, totals)), result);
}

/* avmf, abvdf */
INLINE void adaptive_median(Window *window, Measure measure, Real *result)
{
    PER_PIXEL(scores, window);
    PER_PIXEL(marks, window);
    PER_CHANNEL(mean, window);
    score_pixels(window, measure, scores);
    mark_lowest(window, scores, (int)window->k, marks);
    Vec shift;
    if (measure == ANGLE) { /* the sum points the same way, and for integers it is exact */
        FOR_EACH_CHANNEL (c, window)
            mean[c] = weighted_sum(window, WHOLE, marks, c);
        shift = angle(window, direction(window, CENTRE(window)), direction_of_sum(window, mean));
    } else {
        shift = distance(window, centre_pixel(window), weighted_mean(window, WHOLE, marks, mean));
    }
    Mask is_noisy = exceeds(window, in_levels(window, measure, shift), splat(window->threshold));
    output_choice(window, only_if(is_noisy, median_by(window, measure, scores)), result);
}

/* -log K((x_C - x_i) / h_i), where h_i is the total over the widening. */
INLINE Vec kernel_cost(const Window *window, bool is_gaussian, int i, Vec per_total)
{
    Real widening = window->widening;
    if (!is_gaussian)
        return pair(window, CITY_BLOCKS, i, CENTRE(window)) * per_total * widening;
    Vec squares = squared_distance(window, pixel(window, i), centre_pixel(window));
    return squares * per_total * per_total * widening * (widening / 2);
}

/* The weights h^-c K, relative to that of the centre. */
INLINE void nonparametric(Window *window, bool is_gaussian, Real *result)
{
    PER_PIXEL(weights, window);
    read_totals(window, CITY_BLOCKS, weights);
    Vec centre_total = weights[CENTRE(window)];
    bool needs_logarithms = CHANNELS(window) != 3; /* h^-c overflows with many channels */
    FOR_EACH_PIXEL (i, window) {
        if (i == CENTRE(window)) {
            weights[i] = splat(needs_logarithms ? 0 : 1);
            continue;
        }
        Vec per_total = ratio(splat(1), weights[i]), height = centre_total * per_total;
        Vec cost = kernel_cost(window, is_gaussian, i, per_total);
        weights[i] = needs_logarithms ? (Real)CHANNELS(window) * logarithm(height) - cost
                                      : height * height * height * decay(cost, 1);
    }
    if (needs_logarithms) {
        Vec largest = highest_of(window, weights);
        FOR_EACH_PIXEL (i, window)
            weights[i] = decay(largest - weights[i], 1);
    }
    output_weighted_mean(window, weights, result);
}

/* amnfe */
INLINE void nonparametric_exponential(Window *window, Measure measure, Real *result)
{
    (void)measure;
    nonparametric(window, false, result);
}

/* amnfg */
INLINE void nonparametric_gaussian(Window *window, Measure measure, Real *result)
{
    (void)measure;
    nonparametric(window, true, result);
}

/* The PairsUse of these two filters. At 3x3 they sum the pairs themselves. */
#define WITHOUT_CENTRE (IS_3X3 ? PAIRS_ONLY : FOR_TOTALS)

/* The totals of the neighbours without the centre, and that of the centre with all. */
INLINE void sum_pairs_apart(const Window *window, Pairing pairing, Vec *totals)
{
    FOR_EACH_PIXEL (i, window)
        totals[i] = splat(-0.0f);
    FOR_EACH_PIXEL (i, window)
        FOR_EACH_PIXEL (j, window)
            if (j > i) {
                Vec term = pair(window, pairing, i, j);
                if (j != CENTRE(window))
                    totals[i] += term;
                if (i != CENTRE(window))
                    totals[j] += term;
            }
}

/* The same from the full totals, which is quicker in a large window. Returns how much more rounding
 * error that leaves, as a total of that size would have. */
INLINE Vec subtract_centre(const Window *window, Pairing pairing, Vec *totals)
{
    read_totals(window, pairing, totals);
    Mask is_cancelled = NO_LANES;
    Vec largest = splat(0);
    FOR_EACH_PIXEL (i, window)
        if (i != CENTRE(window)) {
            Vec term = pair(window, pairing, i, CENTRE(window));
            totals[i] -= term;
            is_cancelled |= greater(term, 8 * totals[i]);
            largest = maximum(largest, term);
        }
    return where(is_cancelled, splat(INFINITY), largest);
}

/* The neighbour with the lowest total, counted without the centre, replaces the centre if that
 * total is below the centre's by a margin. */
INLINE void output_lowest_without_centre(Window *window, Pairing pairing, Real margin, Real *result)
{
    PER_PIXEL(totals, window);
    Vec extra_error = splat(0);
    if (COUNT(window) <= 9) {
        sum_pairs_apart(window, pairing, totals);
    } else {
        extra_error = subtract_centre(window, pairing, totals);
        Mask is_cancelled = greater(extra_error, splat(REAL_MAX));
        if (any(is_cancelled)) {
            PER_PIXEL(exact, window);
            sum_pairs_apart(window, pairing, exact);
            FOR_EACH_PIXEL (i, window)
                totals[i] = where(is_cancelled, exact[i], totals[i]);
            extra_error = where(is_cancelled, splat(0), extra_error);
        }
    }
    Vec centre_total = totals[CENTRE(window)];
    totals[CENTRE(window)] = splat(INFINITY);
    Vec lowest = lowest_of(window, WHOLE, totals);
    Choice best = {WHOLE, totals,
                   highest_tie(window, lowest) + extra_error * (window->tie_ratio - 1),
                   reaches(window, lowest + margin, centre_total)};
    output_choice(window, best, result);
}

/* fmvmf */
INLINE void fast_modified_median(Window *window, Measure measure, Real *result)
{
    (void)measure;
    output_lowest_without_centre(window, DISTANCES, window->threshold * window->level, result);
}

/* ffnrf. In terms of 1 - S it is fmvmf, with a margin of 1: the centre has one similarity more. */
INLINE void fast_fuzzy(Window *window, Measure measure, Real *result)
{
    (void)measure;
    output_lowest_without_centre(window, FUZZY_DISSIMILARITIES, 1, result);
}
