/* Sigma filters replace a centre that lies outside the spread of the window about a typical vector
 * y: the mean, with q = n, or the median, with q = n - 1. */
#include "averages.h"
#include "filter/engine/totals/sums_3x3.h"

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

/* svmf_mean, sbvdf_mean, sddf_mean */
INLINE void sigma_mean(Window *window, Measure measure, Real *result)
{
    PARTS_PER_PIXEL(parts, window);
    measure_to_centre(window, measure, parts);
    Vec centre = score_of_total(window, measure, parts);
    measure_from_mean(window, measure, false, parts);
    Vec typical = score_of_total(window, measure, parts);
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

/* D(x_C, y) >= sigma, from the squared parts between y and the centre, and their sum for all. */
INLINE Mask is_beyond_sigma(const Window *window, Measure measure, Parts centre, Parts all, int q)
{
    return reaches(window, scaled_score(window, measure, score(window, measure, centre), (Real)q),
                   score(window, measure, all));
}

INLINE void square_all(const Window *window, Vec *values)
{
    FOR_EACH_PIXEL (i, window)
        values[i] = square(values[i]);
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
    PARTS_PER_PIXEL(squares, window);
    measure_from_mean(window, measure, true, squares);
    if (measure != DISTANCE)
        square_all(window, squares.angle);
    Mask is_noisy = is_beyond_sigma(window, measure, parts_at(measure, squares, CENTRE(window)),
                                    sum_over_pixels(window, measure, squares), COUNT(window));
    /* Flat areas pass that test everywhere, as 0 >= 0, and repairing them would change nothing. */
    if (REPAIRS_SPARSELY && !any(invert(is_noisy)))
        is_noisy = invert(is_flat(window));
    output_median_if(is_noisy, window, measure, result);
}

/* The squared angle from the chosen pixel to the centre, and the sum of those to all pixels. */
INLINE void square_angles_from(Window *window, Choice choice, Vec *centre, Vec *all)
{
    PER_PIXEL(squares, window);
    if (IS_3X3) { /* every pair is at hand */
        forget_loads();
        PairSums sums;
        FOR_UNROLLED (n, 0, PAIR_COUNT)
            add_pair(&sums, n, square(in_register(pair(window, ANGLES, earlier(n), later(n)))));
        *all = chosen_value(window, choice, sums.totals);
        measure_to_centre(window, ANGLE, (PartsOfPixels){squares, NULL});
        *centre = square(chosen_value(window, choice, squares));
        return;
    }
    PER_CHANNEL(heading, window);
    angles_from(window, chosen_direction(window, choice, heading), squares);
    square_all(window, squares);
    *centre = squares[CENTRE(window)];
    *all = sum_of(window, squares);
}

/* asvmf_rank, asbvdf_rank, asddf_rank */
INLINE void adaptive_sigma_rank(Window *window, Measure measure, Real *result)
{
    PER_PIXEL(scores, window);
    Choice choice = median(window, measure, scores);
    Parts centre = NO_PARTS, all = NO_PARTS;
    if (measure != DISTANCE)
        square_angles_from(window, choice, &centre.angle, &all.angle);
    if (measure != ANGLE) {
        PER_CHANNEL(colour, window);
        PER_PIXEL(squares, window);
        distances_from(window, chosen_pixel(window, choice, colour), true, squares);
        centre.distance = squares[CENTRE(window)];
        all.distance = sum_of(window, squares);
    }
    Mask is_noisy = is_beyond_sigma(window, measure, centre, all, COUNT(window) - 1);
    output_choice(window, only_if(is_noisy, choice), result);
}
