/* Peer group filters replace a centre that has too few pixels close to it. */
#include "filter/engine/selection/switching_tmpl.h"

/* The tests only compare distances. Where no totals share them, their squares spare the roots. */
#define PEER_PAIRING (REPAIRS_SPARSELY ? SQUARED_DISTANCES : DISTANCES)

INLINE void measure_peers(Window *window, Vec *apart)
{
    if (PEER_PAIRING == DISTANCES) {
        measure_to_centre(window, DISTANCE, (PartsOfPixels){.distance = apart});
        return;
    }
    FOR_EACH_PIXEL (i, window)
        apart[i] = i == CENTRE(window) ? splat(0) : pair(window, PEER_PAIRING, i, CENTRE(window));
}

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

INLINE Mask has_wide_gap(const Window *window, Vec *apart, int gaps)
{
    Mask is_wide = NO_LANES;
    Vec previous = splat(0); /* the centre's distance from itself */
    for (int gap = 0; gap < gaps; gap++) {
        Vec next = take_lowest(window, apart);
        next = PEER_PAIRING == DISTANCES ? next : root(next);
        is_wide |= exceeds(window, next, previous + window->threshold * window->level);
        previous = next;
    }
    return is_wide;
}

/* pgf */
INLINE void peer_group(Window *window, Measure measure, Real *result)
{
    enum { DEFAULT_GAPS = 2 };
    PER_PIXEL(apart, window);
    measure_peers(window, apart);
    int gaps = (int)smaller(window->peers, COUNT(window) - 1);
    Mask is_noisy = gaps == DEFAULT_GAPS ? has_wide_gap(window, apart, DEFAULT_GAPS)
                                         : has_wide_gap(window, apart, gaps);
    output_median_if(is_noisy, window, measure, result);
}

/* fpgf */
INLINE void fast_peer_group(Window *window, Measure measure, Real *result)
{
    PER_PIXEL(apart, window);
    measure_peers(window, apart);
    Vec limit = splat(peer_limit(window));
    limit = PEER_PAIRING == DISTANCES ? limit : square(limit);
    Ints peers = {0};
    FOR_EACH_PIXEL (i, window)
        if (i != CENTRE(window))
            peers = count_where(at_most(apart[i], limit), peers);
    output_median_if(fewer(peers, window->peers), window, measure, result);
}
