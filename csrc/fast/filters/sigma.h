/* Sigma filters replace a centre that lies outside the spread of the window about a typical vector
 * y: the mean, with q = n, or the median, with q = n - 1. */
#include "../averages.h"

/* What a score grows by when the measure grows by `factor`. */
INLINE Vec scaled_score(const Window *window, Measure measure, Vec scored, Real factor)
{
    return score_is_squared(window, measure) ? scored * factor * factor : scored * factor;
}

INLINE Mask total_is_high(const Window *window, Measure measure, Vec centre, Vec typical, int q)
{
    return reaches(window, centre,
                   scaled_score(window, measure, typical, 1 + window->lam / (Real)q));
}

INLINE Vec score_of_centre(Window *window, Measure measure)
{
    PER_CHANNEL(no_offset, window);
    Vector heading = direction(window, CENTRE(window));
    return score_of_point(window, measure,
                          point_at(window, centre_pixel(window), heading, no_offset));
}

/* svmf_mean, sbvdf_mean, sddf_mean */
INLINE void sigma_mean(Window *window, Measure measure, Real *result)
{
    MEAN_POINT(mean, window, measure);
    Vec centre = score_of_centre(window, measure), typical = score_of_point(window, measure, mean);
    Mask is_noisy = total_is_high(window, measure, centre, typical, COUNT(window));
    /* A centre with a total of 0 is its own median, so flat areas need no repair. */
    output_median_if(is_noisy & greater(centre, splat(0)), window, measure, result);
}

/* svmf_rank, sbvdf_rank, sddf_rank */
INLINE void sigma_rank(Window *window, Measure measure, Real *result)
{
    PER_PIXEL(scores, window);
    score_pixels(window, measure, scores);
    Mask is_noisy = total_is_high(window, measure, scores[CENTRE(window)],
                                  lowest_of(window, WHOLE, scores), COUNT(window) - 1);
    output_choice(window, only_if(is_noisy, median_by(window, measure, scores)), result);
}

/* D(x_C, y) >= sigma, with both sides squared. */
INLINE Mask is_beyond_sigma(Window *window, Measure measure, Point y, int q)
{
    PARTS_PER_PIXEL(squares, window);
    if (measure != ANGLE)
        distances_from(window, y, true, squares.distance);
    if (measure != DISTANCE) {
        angles_from(window, y.direction, squares.angle);
        FOR_EACH_PIXEL (i, window)
            squares.angle[i] = square(squares.angle[i]);
    }
    Vec centre = score(window, measure, parts_at(measure, squares, CENTRE(window)));
    return reaches(window, scaled_score(window, measure, centre, (Real)q),
                   score(window, measure, sum_over_pixels(window, measure, squares)));
}

INLINE Mask is_flat(const Window *window)
{
    Mask same = ALL_LANES;
    FOR_EACH_PIXEL (i, window)
        same &= are_equal(window, pixel(window, i), centre_pixel(window));
    return same;
}

/* asvmf_mean, asbvdf_mean, asddf_mean */
INLINE void adaptive_sigma_mean(Window *window, Measure measure, Real *result)
{
    MEAN_POINT(mean, window, measure);
    Mask is_noisy = is_beyond_sigma(window, measure, mean, COUNT(window));
    /* Flat areas pass that test everywhere, as 0 >= 0, and would be repaired in vain. */
    if (REPAIRS_SPARSELY && !any(invert(is_noisy)))
        is_noisy = invert(is_flat(window));
    output_median_if(is_noisy, window, measure, result);
}

/* asvmf_rank, asbvdf_rank, asddf_rank */
INLINE void adaptive_sigma_rank(Window *window, Measure measure, Real *result)
{
    PER_PIXEL(scores, window);
    PER_CHANNEL(colour, window);
    PER_CHANNEL(no_offset, window);
    PER_CHANNEL(heading, window);
    Choice choice = median(window, measure, scores);
    if (measure != ANGLE)
        chosen_pixel(window, choice, colour);
    if (measure != DISTANCE)
        chosen_direction(window, choice, heading);
    Point y = point_at(window, computed(colour), computed(heading), no_offset);
    output_choice(window, only_if(is_beyond_sigma(window, measure, y, COUNT(window) - 1), choice),
                  result);
}
