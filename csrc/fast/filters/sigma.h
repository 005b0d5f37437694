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

/* svmf_mean, sbvdf_mean, sddf_mean */
INLINE void sigma_mean(Window *window, Measure measure, Real *result)
{
    PER_CHANNEL(no_offset, window);
    MEAN_POINT(mean, window, measure);
    Point centre =
        point_at(window, centre_pixel(window), direction(window, CENTRE(window)), no_offset);
    Mask is_noisy = total_is_high(window, measure, score_of_point(window, measure, centre),
                                  score_of_point(window, measure, mean), COUNT(window));
    output_median_if(is_noisy, window, measure, result);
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

/* asvmf_mean, asbvdf_mean, asddf_mean */
INLINE void adaptive_sigma_mean(Window *window, Measure measure, Real *result)
{
    MEAN_POINT(mean, window, measure);
    output_median_if(is_beyond_sigma(window, measure, mean, COUNT(window)), window, measure,
                     result);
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
