/* Peer group filters replace a centre that has too few pixels close to it. */
#include "../averages.h"

/* Takes the least of the neighbours' values out of them, and leaves infinity. */
INLINE Vec take_lowest(const Window *window, Vec *values)
{
    Vec lowest = splat(INFINITY);
    FOR_EACH_PIXEL (i, window)
        if (i != CENTRE(window)) {
            Vec value = values[i];
            values[i] = maximum(value, lowest);
            lowest = minimum(value, lowest);
        }
    return lowest;
}

/* pgf */
INLINE void peer_group(Window *window, Measure measure, Real *result)
{
    PER_PIXEL(distances, window);
    measure_to_centre(window, measure, (PartsOfPixels){NULL, distances});
    Real threshold = window->threshold * window->level;
    Mask is_noisy = NO_LANES;
    Vec previous = splat(0); /* the centre's distance from itself */
    for (int gap = 0; gap < window->peers && gap < COUNT(window) - 1; gap++) {
        Vec next = take_lowest(window, distances);
        is_noisy |= exceeds(window, next, previous + threshold);
        previous = next;
    }
    output_median_if(is_noisy, window, measure, result);
}

/* fpgf */
INLINE void fast_peer_group(Window *window, Measure measure, Real *result)
{
    Vec threshold = splat(window->threshold * window->level), peers = splat(0);
    FOR_EACH_PIXEL (i, window)
        if (i != CENTRE(window))
            peers =
                add_where(reaches(window, threshold, pair(window, DISTANCES, i, CENTRE(window))),
                          peers, splat(1));
    output_median_if(less(peers, splat((Real)window->peers)), window, measure, result);
}
