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
    int vectors;             /* side by side: as many as there are registers for */
} Search;

typedef struct {
    Vec total, colour[3];
} Lowest;

/* Comparing with the lowest total so far is enough, since a colour that is taken too early is
 * replaced when the true lowest comes. */
INLINE void update_lowest(const Window *window, Shape shape, Search search, int row, int place,
                          ptrdiff_t x, Lowest *group)
{
    FOR_UNROLLED (v, 0, search.vectors) {
        Lowest *lowest = &group[v];
        Vec total = total_at(window, shape, search.pairing, row, place, x + v * LANES);
        lowest->total = least(total, lowest->total);
        Mask is_lowest = reaches(window, lowest->total, total);
        const Real *first = window->pixels[row * shape.side] + x + v * LANES + place;
        FOR_UNROLLED (c, 0, search.planes)
            lowest->colour[c] = where(
                is_lowest, load(first + (search.first_plane + c) * shape.plane), lowest->colour[c]);
    }
}

/* The choice of choose_lowest in one pass, which stores no totals. */
INLINE void search_row(const Window *window, Shape shape, Search search, Real *restrict results)
{
    for (ptrdiff_t x = 0; x < window->columns; x += search.vectors * LANES) {
        Lowest group[GROUP];
        FOR_UNROLLED (v, 0, search.vectors)
            group[v] = (Lowest){.total = splat(INFINITY)};
        IN_REVERSE_TIE_ORDER(row, window->rows, place, shape.side,
                             update_lowest(window, shape, search, row, place, x, group));
        FOR_UNROLLED (v, 0, search.vectors)
            FOR_UNROLLED (c, 0, search.planes)
                store(results + c * shape.plane + x + v * LANES, group[v].colour[c]);
    }
}

NOINLINE void output_row_of_medians(const Window *window, Pairing pairing, Real *results)
{
    if (REAL_BITS == 32 && window->is_packed)
        WITH_SHAPE(search_row, window, (Search){pairing, PACKED_PLANE, 1, GROUP}, results);
    else
        WITH_SHAPE(search_row, window, (Search){pairing, 0, 3, 2}, results);
}

/* The first call of a row finds all its medians, which reads each cache line of the sums once. */
INLINE void output_rgb_median(const Window *window, Pairing pairing, Mask is_noisy, Real *result)
{
    if (window->x == 0)
        output_row_of_medians(window, pairing, result);
    if (!any(invert(is_noisy)))
        return;
    Vector centre = planes_of(window, CENTRE(window), window->is_packed ? PACKED_PLANE : 0);
    for (int c = 0; c < (window->is_packed ? 1 : 3); c++)
        output(window, result, c,
               where(is_noisy, load(result + c * PLANE(window)), component(centre, c)));
}
#endif

/* M where the centre is noisy, and the centre elsewhere. */
INLINE void output_median_where(Mask is_noisy, Window *window, Measure measure, Real *result)
{
#if !IS_3X3
    if (CHANNELS(window) == 3 && measure != DIRECTIONAL) {
        output_rgb_median(window, measure == ANGLE ? ANGLES : DISTANCES, is_noisy, result);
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
