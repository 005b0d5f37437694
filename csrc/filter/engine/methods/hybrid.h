/* Hybrid filters combine the outputs of simpler ones. */
#include "averages.h"

/* exvmf */
INLINE void extended_median(Window *window, Measure measure, Real *result)
{
    PER_PIXEL(totals, window);
    PER_PIXEL(from_mean, window);
    PER_CHANNEL(vmf, window);
    PER_CHANNEL(mean, window);
    score_pixels(window, measure, totals);
    Vec lowest = lowest_of(window, WHOLE, totals);
    chosen_pixel(window, median_by(window, measure, totals), vmf);
    distances_from_mean(window, false, from_mean);
    mean_pixel(window, mean);
    Mask is_median = exceeds(window, sum_of(window, from_mean), lowest);
    FOR_EACH_CHANNEL (c, window)
        output(window, result, c, where(is_median, vmf[c], mean[c]));
}

INLINE Vector with_length_of(const Window *window, Vector x, Vector heading, Vec *components)
{
    Vec stretch = (Real)(2 / DIAMETER) * root(squared_length(window, x));
    FOR_EACH_CHANNEL (c, window)
        components[c] = stretch * component(heading, c);
    return computed(components);
}

/* |vmf| u(bvdf), or exactly vmf if their directions are equal. Returns whether vmf = bvdf. */
INLINE Mask redirect_median(Window *window, Vec *heading, Vec *redirected)
{
    PER_PIXEL(distances, window);
    PER_PIXEL(angles, window);
    PER_CHANNEL(colour, window);
    PER_CHANNEL(other, window);
    Choice vmf = median(window, DISTANCE, distances), bvdf = median(window, ANGLE, angles);
    Mask is_aligned = are_equal(window, chosen_direction(window, bvdf, heading),
                                chosen_direction(window, vmf, other));
    with_length_of(window, chosen_pixel(window, vmf, colour), computed(heading), redirected);
    FOR_EACH_CHANNEL (c, window)
        redirected[c] = where(is_aligned, colour[c], redirected[c]);
    return are_equal(window, computed(colour), chosen_pixel(window, bvdf, other));
}

/* hdf */
INLINE void hybrid_directional(Window *window, Measure measure, Real *result)
{
    (void)measure;
    PER_CHANNEL(heading, window);
    PER_CHANNEL(redirected, window);
    redirect_median(window, heading, redirected);
    output_vector(window, computed(redirected), result);
}

/* ahdf */
INLINE void adaptive_hybrid_directional(Window *window, Measure measure, Real *result)
{
    (void)measure;
    PER_CHANNEL(heading, window);
    PER_CHANNEL(y1, window);
    PER_CHANNEL(y2, window);
    Mask medians_agree = redirect_median(window, heading, y1);
    with_length_of(window, mean_pixel(window, y2), computed(heading), y2);
    Mask is_first = medians_agree | reaches(window, total_distance(window, computed(y2)),
                                            total_distance(window, computed(y1)));
    FOR_EACH_CHANNEL (c, window)
        output(window, result, c, where(is_first, y1[c], y2[c]));
}

/* The three masks of a rational filter. Each step is taken for all, so that their work overlaps. */
static const Subset MASKS[3] = {CROSS, DIAGONALS, WHOLE};

INLINE void score_mask(Window *window, Measure measure, Subset mask, Vec *scores)
{
    if (mask == WHOLE)
        score_centre_weighted(window, measure, 3, scores);
    else
        score_members(window, measure, mask, NULL, scores);
}

/* The means of the masks, with the weights 1 / (1 + exp(T^smoothing)). */
INLINE void fuzzy_means(Window *window, Measure measure, Vec *const scores[3], Vec *const y[3])
{
    Vec lowest[3];
    FOR_UNROLLED (k, 0, 3)
        FOR_EACH_MEMBER (m, window, MASKS[k])
            scores[k][m] = in_levels(window, measure, scores[k][m]);
    FOR_UNROLLED (k, 0, 3)
        lowest[k] = excess_of_powers(window, MASKS[k], scores[k], window->smoothing);
    FOR_UNROLLED (k, 0, 3)
        to_sigmoid_weights(window, MASKS[k], scores[k], lowest[k], 1);
    FOR_UNROLLED (k, 0, 3)
        weighted_mean(window, MASKS[k], scores[k], y[k]);
}

INLINE void rational(Window *window, Measure measure, bool is_fuzzy, Real *result)
{
    PER_CHANNEL(y1, window);
    PER_CHANNEL(y2, window);
    PER_CHANNEL(y3, window);
    PER_PIXEL(cross, window);
    PER_PIXEL(diagonals, window);
    PER_PIXEL(whole, window);
    Vec *const scores[3] = {cross, diagonals, whole}, *const y[3] = {y1, y3, y2};
    FOR_UNROLLED (k, 0, 3)
        score_mask(window, measure, MASKS[k], scores[k]);
    if (is_fuzzy)
        fuzzy_means(window, measure, scores, y);
    else
        FOR_UNROLLED (k, 0, 3)
            chosen_pixel(window, choose_lowest(window, MASKS[k], scores[k]), y[k]);
    Vec apart = score_between(window, measure, computed(y1), computed(y3));
    const Real *alpha = window->rational_alpha, *beta = window->rational_beta;
    Vec damping = beta[0] + beta[1] * in_levels(window, measure, apart);
    /* The alphas sum to 0, so y2 can be taken from each term. A flat window then gives 0. */
    FOR_EACH_CHANNEL (c, window)
        output(window, result, c,
               y2[c] + (alpha[0] * (y1[c] - y2[c]) + alpha[2] * (y3[c] - y2[c])) / damping);
}

/* vmrhf */
INLINE void median_rational(Window *window, Measure measure, Real *result)
{
    rational(window, measure, false, result);
}

/* fvmrhf, fvdrhf, fddrhf */
INLINE void fuzzy_rational(Window *window, Measure measure, Real *result)
{
    rational(window, measure, true, result);
}

INLINE Vec kernel(vf_kernel shape, Vec z)
{
    switch (shape) {
    case VF_GAUSSIAN: return decay(z * z, 1);
    case VF_CAUCHY: return 1 / (1 + z * z);
    case VF_EPANECHNIKOV: return maximum(1 - z * z, splat(0));
    default: return decay(z, 1);
    }
}

/* kvmf */
INLINE void kernel_median(Window *window, Measure measure, Real *result)
{
    PER_PIXEL(scores, window);
    PER_CHANNEL(vmf, window);
    Vector centre = centre_pixel(window);
    Vec shift =
        distance(window, centre, chosen_pixel(window, median(window, measure, scores), vmf));
    Vec mu = kernel(window->kernel, ratio(in_levels(window, measure, shift), splat(window->h)));
    FOR_EACH_CHANNEL (c, window)
        output(window, result, c, vmf[c] + mu * (component(centre, c) - vmf[c]));
}
