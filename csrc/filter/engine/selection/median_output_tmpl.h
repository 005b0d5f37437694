/* The median, M, as a filter's result. When nothing else needs the scores, there are quicker ways.
 *
 * Template: one of them is for large windows only, where IS_3X3 is 0. */
#ifndef VECFILT_SELECTION_MEDIAN_OUTPUT_TMPL_H
#define VECFILT_SELECTION_MEDIAN_OUTPUT_TMPL_H

#ifndef IS_3X3
#error "define IS_3X3 before including this template"
#endif

#include "ranking.h"

#if !IS_3X3
typedef struct {
    Pairing pairing;
    int first_plane, planes; /* that hold the colour */
    Vec total, colour[3];
} Lowest;

/* Comparing with the lowest total so far is enough, since a colour that is taken too early is
 * replaced when the true lowest comes. */
INLINE void update_lowest(const Window *window, Shape shape, int row, int place, Lowest *lowest)
{
    Vec total = total_at(window, shape, lowest->pairing, row, place);
    lowest->total = least(total, lowest->total);
    Mask is_lowest = reaches(window, lowest->total, total);
    const Real *first = window->pixels[row * shape.side] + window->x + place;
    FOR_UNROLLED (c, 0, lowest->planes)
        lowest->colour[c] = where(is_lowest, load(first + (lowest->first_plane + c) * shape.plane),
                                  lowest->colour[c]);
}

/* The choice of choose_lowest in one pass, which stores no totals. */
INLINE void output_lowest(const Window *window, Shape shape, Pairing pairing, Mask is_noisy,
                          int first_plane, int planes, Real *result)
{
    Lowest lowest = {pairing, first_plane, planes, .total = splat(INFINITY)};
    IN_REVERSE_TIE_ORDER(row, window->rows, place, shape.side,
                         update_lowest(window, shape, row, place, &lowest));
    Vector centre = planes_of(window, CENTRE(window), first_plane);
    FOR_UNROLLED (c, 0, planes)
        output(window, result, c, where(is_noisy, lowest.colour[c], component(centre, c)));
}

NOINLINE void output_lowest_colour(const Window *window, Pairing pairing, Mask is_noisy,
                                   Real *result)
{
    if (window->is_packed)
        WITH_SHAPE(output_lowest, window, pairing, is_noisy, PACKED_PLANE, 1, result);
    else
        WITH_SHAPE(output_lowest, window, pairing, is_noisy, 0, 3, result);
}
#endif

/* M where the centre is noisy, and the centre elsewhere. */
INLINE void output_median_where(Mask is_noisy, Window *window, Measure measure, Real *result)
{
#if !IS_3X3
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
