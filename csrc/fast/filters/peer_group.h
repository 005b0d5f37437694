/* Peer group filters replace a centre that has too few pixels close to it. */
#include "../switching.h"

/* L(x_C, x_i)^2 for every neighbour. Squares rank as distances do, and need no roots. */
INLINE void square_distances_to_centre(const Window *window, Vec *squares)
{
    Vector centre = centre_pixel(window);
    if (window->is_8_bit && CHANNELS(window) == 3 && NORM(window) == 2)
        FOR_EACH_PIXEL (i, window)
            squares[i] = squared_8_bit_distance(centre, pixel(window, i));
    else
        FOR_EACH_PIXEL (i, window)
            squares[i] = square_of_distance(window, centre, pixel(window, i));
}

/* Takes the least of the neighbours' values out of them, and leaves infinity. */
INLINE Vec take_lowest(const Window *window, Vec *values)
{
    Vec lowest = values[0];
    values[0] = splat(INFINITY);
    FOR_EACH_PIXEL (i, window)
        if (i > 0 && i != CENTRE(window)) {
            Vec value = values[i];
            values[i] = maximum(value, lowest);
            lowest = minimum(value, lowest);
        }
    return lowest;
}

INLINE Mask has_wide_gap(const Window *window, Vec *squares, int gaps)
{
    Mask is_wide = NO_LANES;
    Vec previous = splat(0); /* the centre's distance from itself */
    for (int gap = 0; gap < gaps; gap++) {
        Vec next = root(take_lowest(window, squares));
        is_wide |= exceeds(window, next, previous + window->threshold * window->level);
        previous = next;
    }
    return is_wide;
}

/* pgf */
INLINE void peer_group(Window *window, Measure measure, Real *result)
{
    enum { USUAL_GAPS = 2 };
    PER_PIXEL(squares, window);
    square_distances_to_centre(window, squares);
    int gaps = (int)smaller(window->peers, COUNT(window) - 1);
    Mask is_noisy = gaps == USUAL_GAPS ? has_wide_gap(window, squares, USUAL_GAPS)
                                       : has_wide_gap(window, squares, gaps);
    output_median_if(is_noisy, window, measure, result);
}

/* fpgf */
INLINE void fast_peer_group(Window *window, Measure measure, Real *result)
{
    PER_PIXEL(squares, window);
    square_distances_to_centre(window, squares);
    Vec limit = square(splat(window->threshold * window->level * window->slack));
    Ints peers = {0};
    FOR_EACH_PIXEL (i, window)
        if (i != CENTRE(window))
            peers = count_where(at_most(squares[i], limit), peers);
    output_median_if(less(to_reals(peers), splat((Real)window->peers)), window, measure, result);
}
