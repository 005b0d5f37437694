/* Peer group filters replace a centre that has too few pixels close to it. */
#include "../switching.h"

/* Takes the least of the neighbours' values out of them, and leaves infinity. */
INLINE Vec take_lowest(const Window *window, Vec *values)
{
    Vec lowest = values[0];
    values[0] = splat(INFINITY);
    FOR_EACH_PIXEL (i, window)
        if (i > 0 && i != CENTRE(window)) {
            Vec value = values[i];
            values[i] = greatest(value, lowest);
            lowest = least(value, lowest);
        }
    return lowest;
}

INLINE Mask has_wide_gap(const Window *window, Vec *distances, int gaps)
{
    Mask is_wide = NO_LANES;
    Vec previous = splat(0); /* the centre's distance from itself */
    for (int gap = 0; gap < gaps; gap++) {
        Vec next = take_lowest(window, distances);
        is_wide |= exceeds(window, next, previous + window->threshold * window->level);
        previous = next;
    }
    return is_wide;
}

/* pgf */
INLINE void peer_group(Window *window, Measure measure, Real *result)
{
    enum { USUAL_GAPS = 2 };
    PARTS_PER_PIXEL(to_centre, window);
    measure_to_centre(window, measure, to_centre);
    int gaps = (int)smaller(window->peers, COUNT(window) - 1);
    Mask is_noisy = gaps == USUAL_GAPS ? has_wide_gap(window, to_centre.distance, USUAL_GAPS)
                                       : has_wide_gap(window, to_centre.distance, gaps);
    output_median_if(is_noisy, window, measure, result);
}

/* fpgf */
INLINE void fast_peer_group(Window *window, Measure measure, Real *result)
{
    PARTS_PER_PIXEL(to_centre, window);
    measure_to_centre(window, measure, to_centre);
    Vec limit = splat(window->threshold * window->level * window->slack);
    Ints peers = {0};
    FOR_EACH_PIXEL (i, window)
        if (i != CENTRE(window))
            peers = count_where(at_most(to_centre.distance[i], limit), peers);
    output_median_if(fewer(peers, window->peers), window, measure, result);
}
