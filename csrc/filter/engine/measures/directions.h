/* Fills the planes of a line's directions. */
#ifndef VECFILT_MEASURES_DIRECTIONS_H
#define VECFILT_MEASURES_DIRECTIONS_H

#include "angles.h"
#include "simd/words.h"

/* divide_by_largest for 8-bit colours. Black becomes white. */
static void divide_packed(const Real *colours, ptrdiff_t length, Real *directions)
{
    for (ptrdiff_t x = 0; x < length; x += LANES) {
        Ints packed = (Ints)load(colours + x);
        packed |= (packed == 0) & 0xffffff;
        Vec channels[3];
        FOR_UNROLLED (c, 0, 3)
            channels[c] = packed_channel(packed, c);
        Vec largest = greatest(greatest(channels[0], channels[1]), channels[2]);
        FOR_UNROLLED (c, 0, 3)
            store(directions + c * WIDEST_PLANE + x, channels[c] / largest);
    }
}

static void add_directions(const Strip *strip, Real *line, ptrdiff_t length)
{
    const Window window = strip->window;
    const ptrdiff_t plane = PLANE(&window);
    Real *directions = line + DIRECTION_PLANE(&window) * plane;
    /* In one loop, the division and the root would wait for each other, and iterations not overlap.
     */
    if (IS_RGB && window.is_8_bit_rgb)
        divide_packed(line + PACKED_PLANE * plane, length, directions);
    else
        for (ptrdiff_t x = 0; x < length; x += LANES)
            divide_by_largest(&window, (Vector){line + x, plane}, directions + x, plane);
    for (ptrdiff_t x = 0; x < length; x += LANES)
        scale_to_sphere(&window, directions + x, plane);
}

#endif
