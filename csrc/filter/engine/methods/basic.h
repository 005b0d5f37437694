/* The basic filters rank the pixels, and take the lowest or a mean of the lowest. */
#include "averages.h"
#include "filter/engine/selection/median_output_tmpl.h"

/* vmf, bvdf, ddf */
INLINE void plain_median(Window *window, Measure measure, Real *result)
{
    output_median_where(ALL_LANES, window, measure, result);
}

/* amf */
INLINE void arithmetic_mean(Window *window, Measure measure, Real *result)
{
    (void)measure;
    PER_CHANNEL(mean, window);
    output_vector(window, mean_pixel(window, mean), result);
}

/* |x_C - m|, from which kvmf takes its width. */
INLINE void deviation(Window *window, Measure measure, Real *result)
{
    (void)measure;
    if (has_word_mean(window)) {
        Vec scaled = scaled_square_from_mean(window, sum_of_words(window), CENTRE(window));
        output(window, result, 0, root(scaled) / (Real)COUNT(window));
        return;
    }
    Vec squares = splat(-0.0f);
    FOR_EACH_CHANNEL (c, window)
        squares += square(mean_offset(window, c));
    output(window, result, 0, root(squares));
}

/* atvmf, gvdf */
INLINE void trimmed_mean(Window *window, Measure measure, Real *result)
{
    PER_PIXEL(scores, window);
    PER_PIXEL(marks, window);
    score_pixels(window, measure, scores);
    int wanted = measure == ANGLE ? (int)window->k : 1 + (int)window->alpha;
    mark_lowest(window, scores, wanted, marks);
    output_weighted_mean(window, marks, result);
}

/* cbrf */
INLINE void content_based_rank(Window *window, Measure measure, Real *result)
{
    (void)measure;
    PER_PIXEL(totals, window);
    read_totals(window, RELATIVE_DIFFERENCES, totals);
    output_choice(window, choose_lowest(window, WHOLE, totals), result);
}
