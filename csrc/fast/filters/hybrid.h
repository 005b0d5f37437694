/* Hybrid filters combine the outputs of simpler ones. */
#include "../averages.h"

/* exvmf */
INLINE void extended_median(Window *window, Measure measure, Real *result)
{
    PER_PIXEL(totals, window);
    MEAN_POINT(mean, window, measure);
    score_pixels(window, measure, totals);
    Mask is_median =
        exceeds(window, score_of_point(window, measure, mean), lowest_of(window, WHOLE, totals));
    Choice vmf = median_by(window, measure, totals);
    FOR_EACH_CHANNEL (c, window)
        output(window, result, c,
               where(is_median, chosen_sample(window, vmf, c),
                     component(mean.origin, c) + component(mean.offset, c)));
}

INLINE Vector with_length_of(const Window *window, Vector x, Vector heading, Vec *components)
{
    Vec stretch = 2 * root(squared_length(window, x)); /* a direction is half a unit long */
    FOR_EACH_CHANNEL (c, window)
        components[c] = stretch * component(heading, c);
    return computed(components);
}

/* |vmf| u(bvdf), which is exactly vmf if that already points the way. Returns whether vmf = bvdf.
 */
INLINE Mask turn_median(Window *window, Vec *heading, Vec *turned)
{
    PER_PIXEL(distances, window);
    PER_PIXEL(angles, window);
    PER_CHANNEL(colour, window);
    PER_CHANNEL(other, window);
    Choice vmf = median(window, DISTANCE, distances), bvdf = median(window, ANGLE, angles);
    Mask is_aligned = are_equal(window, chosen_direction(window, bvdf, heading),
                                chosen_direction(window, vmf, other));
    with_length_of(window, chosen_pixel(window, vmf, colour), computed(heading), turned);
    FOR_EACH_CHANNEL (c, window)
        turned[c] = where(is_aligned, colour[c], turned[c]);
    return are_equal(window, computed(colour), chosen_pixel(window, bvdf, other));
}

/* hdf */
INLINE void hybrid_directional(Window *window, Measure measure, Real *result)
{
    (void)measure;
    PER_CHANNEL(heading, window);
    PER_CHANNEL(turned, window);
    turn_median(window, heading, turned);
    output_vector(window, computed(turned), result);
}

/* ahdf */
INLINE void adaptive_hybrid_directional(Window *window, Measure measure, Real *result)
{
    (void)measure;
    PER_CHANNEL(heading, window);
    PER_CHANNEL(y1, window);
    PER_CHANNEL(y2, window);
    Mask medians_agree = turn_median(window, heading, y1);
    FOR_EACH_CHANNEL (c, window)
        y2[c] = mean_sample(window, c);
    with_length_of(window, computed(y2), computed(heading), y2);
    Mask is_first = medians_agree | reaches(window, total_distance(window, computed(y2)),
                                            total_distance(window, computed(y1)));
    FOR_EACH_CHANNEL (c, window)
        output(window, result, c, where(is_first, y1[c], y2[c]));
}

/* The median of a mask, or its mean with the weights 1 / (1 + exp(T^smoothing)). */
INLINE Vector filter_mask(Window *window, Measure measure, bool is_fuzzy, Subset mask, Vec *y)
{
    PER_PIXEL(scores, window);
    if (mask == WHOLE)
        score_centre_weighted(window, measure, 3, scores);
    else
        score_members(window, measure, mask, NULL, scores);
    if (!is_fuzzy)
        return chosen_pixel(window, choose_lowest(window, mask, scores), y);
    FOR_EACH_MEMBER (m, window, mask)
        scores[m] = in_levels(window, measure, scores[m]);
    raise_all(window, mask, scores, window->smoothing);
    to_sigmoid_weights(window, mask, scores, 1);
    return weighted_mean(window, mask, scores, y);
}

INLINE void rational(Window *window, Measure measure, bool is_fuzzy, Real *result)
{
    PER_CHANNEL(y1, window);
    PER_CHANNEL(y2, window);
    PER_CHANNEL(y3, window);
    Vec apart = score_between(window, measure, filter_mask(window, measure, is_fuzzy, CROSS, y1),
                              filter_mask(window, measure, is_fuzzy, DIAGONALS, y3));
    filter_mask(window, measure, is_fuzzy, WHOLE, y2);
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
