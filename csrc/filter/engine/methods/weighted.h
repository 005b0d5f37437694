/* Weighted medians, and the switching filters that are built on a weighted centre. */
#include "averages.h"

/* wvmf, wvdf, wddf */
INLINE void weighted(Window *window, Measure measure, Real *result)
{
    PER_PIXEL(scores, window);
    score_members(window, measure, WHOLE, window->weights, scores);
    output_choice(window, choose_lowest(window, WHOLE, scores), result);
}

INLINE Real centre_weight(const Window *window, Real k)
{
    return (Real)COUNT(window) - 2 * k + 2;
}

/* That M_k is the centre up to k = 1 follows from the triangle inequality, which the fast arccosine
 * can miss slightly, so it is not left to the totals. */
INLINE Choice centre_weighted_median(const Window *window, Real k, const Vec *scores)
{
    return only_if(greater(splat(k), splat(1)), choose_lowest(window, WHOLE, scores));
}

/* cwvmf, cwvdf, cwddf */
INLINE void centre_weighted(Window *window, Measure measure, Real *result)
{
    PER_PIXEL(scores, window);
    score_centre_weighted(window, measure, centre_weight(window, window->k), scores);
    output_choice(window, centre_weighted_median(window, window->k, scores), result);
}

/* mcwvmf */
INLINE void modified_centre_weighted(Window *window, Measure measure, Real *result)
{
    PER_PIXEL(totals, window);
    score_pixels(window, measure, totals);
    Mask is_noisy =
        exceeds(window, window->weight * totals[CENTRE(window)], lowest_of(window, WHOLE, totals));
    output_choice(window, only_if(is_noisy, median_by(window, measure, totals)), result);
}

/* acwvmf, acwvdf, acwddf: the centre is noisy if even centre-weighted medians leave it. */
INLINE void adaptive_centre_weighted(Window *window, Measure measure, Real *result)
{
    PARTS_PER_PIXEL(totals, window);
    PARTS_PER_PIXEL(to_centre, window);
    PER_PIXEL(shifts, window);
    PER_PIXEL(scores, window);
    read_parts(window, measure, totals);
    measure_to_centre(window, measure, to_centre);
    FOR_EACH_PIXEL (i, window)
        shifts[i] = score(window, measure, parts_at(measure, to_centre, i));

    Vec sum = splat(-0.0f);
    FOR_UNROLLED (step, 0, 3) {
        Real k = window->lam + (Real)step;
        score_with_centre_weight(window, measure, totals, to_centre, centre_weight(window, k),
                                 scores);
        Vec shift = chosen_value(window, centre_weighted_median(window, k, scores), shifts);
        sum += measure == DIRECTIONAL && !score_is_squared(window, measure) ? square(shift) : shift;
    }
    if (measure == DIRECTIONAL)
        sum = sum * window->directional_per_level * window->directional_per_level;
    else
        sum = in_levels(window, measure, sum);

    FOR_EACH_PIXEL (i, window)
        scores[i] = score(window, measure, parts_at(measure, totals, i));
    Mask is_noisy = exceeds(window, sum, splat(window->threshold));
    output_choice(window, only_if(is_noisy, median_by(window, measure, scores)), result);
}
