/* M as a filter's result. When nothing else needs the scores, there are quicker ways to it. */
#ifndef VECFILT_SELECTION_MEDIAN_OUTPUT_H
#define VECFILT_SELECTION_MEDIAN_OUTPUT_H

#include "ranking.h"

#if !IS_3X3
/* The choice of choose_lowest in one backward pass, as in contest.h, which stores no totals. */
INLINE void stream_lowest(const Window *window, Shape shape, const Pairs *pairs, Mask is_noisy,
                          int first_plane, int planes, Real *result)
{
    ptrdiff_t x = window->x, start = first_plane * shape.plane + x;
    Vec lowest = splat(INFINITY), slack = splat(window->slack), chosen[3] = {0};
    for (int row = window->rows - 1; row >= 0; row--) {
        const Real *line = window->pixels[row * shape.side] + start;
        for (int place = shape.side - 1; place >= 0; place--) {
            Vec total = total_at(pairs, shape, row, place, x);
            lowest = least(total, lowest);
            Mask is_lowest = at_most(total, lowest * slack);
            FOR_UNROLLED (c, 0, planes)
                chosen[c] = where(is_lowest, load(line + c * shape.plane + place), chosen[c]);
        }
    }
    Vec centre_total = total_at(pairs, shape, window->rows / 2, shape.side / 2, x);
    Mask is_centre = invert(is_noisy) | at_most(centre_total, lowest * slack);
    Vector centre = planes_of(window, CENTRE(window), first_plane);
    FOR_UNROLLED (c, 0, planes)
        output(window, result, c, where(is_centre, component(centre, c), chosen[c]));
}

NOINLINE void output_lowest_colour(const Window *window, Pairing pairing, Mask is_noisy,
                                   Real *result)
{
    const Pairs *pairs = &window->pairs[table_for(pairing)];
    if (window->is_packed)
        WITH_SHAPE(stream_lowest, window, pairs, is_noisy, PACKED_PLANE, 1, result);
    else
        WITH_SHAPE(stream_lowest, window, pairs, is_noisy, 0, 3, result);
}
#endif

/* M where the centre is noisy, and the centre elsewhere. */
INLINE void output_median_where(Mask is_noisy, Window *window, Measure measure, Real *result)
{
#if !IS_3X3
    if (window->standings && window->is_packed) {
        Vec colour = load(window->standings + LOWEST_COLOURS + window->x);
        if (!any(fewer((Ints)colour, 0))) {
            output(window, result, 0,
                   where(is_noisy, colour, component(centre_pixel(window), PACKED_PLANE)));
            return;
        }
    }
    if (CHANNELS(window) == 3 && measure != DIRECTIONAL) {
        output_lowest_colour(window, measure == ANGLE ? ANGLES : DISTANCES, is_noisy, result);
        return;
    }
#endif
    PER_PIXEL(scores, window);
    if (has_scalar_median(window, measure) && !window->is_float) /* no -0 to tell from 0 */
        output(window, result, 0,
               where(is_noisy, middle_value(window, scores), component(centre_pixel(window), 0)));
    else
        output_choice(window, only_if(is_noisy, median(window, measure, scores)), result);
}

#endif
