/* The surroundings of scattered pixels, with one pixel in each lane.
 *
 * Template: with ONE_LANE 1, a Vec is a plain float, which makes the reference back end. */
#ifndef VECFILT_TILES_WINDOWS_TMPL_H
#define VECFILT_TILES_WINDOWS_TMPL_H

#include <stddef.h>
#include <string.h>

#include "neighbours.h"

#if !defined(ONE_LANE)
#error "define ONE_LANE before including this template"
#elif ONE_LANE
#include "simd/one_lane.h"
#define gather_quads(plane, places, values) memcpy(values, (plane) + *(places), 4 * sizeof(float))
#else
#include "simd/quads.h"
#endif

#define EACH(index, count) _Pragma("GCC unroll 32") for (int index = 0; index < (count); index++)

typedef struct {
    ptrdiff_t of[LANES];
} Places;

INLINE Places places_from(const int *list)
{
    Places places;
    EACH (lane, LANES)
        places.of[lane] = list[lane];
    return places;
}

/* Repeats the last of `count` places to fill a vector. */
INLINE void pad_places(int *list, int count)
{
    for (int i = count; i % LANES; i++)
        list[i] = list[count - 1];
}

INLINE Vec gather(const float *plane, const Places *places)
{
    float values[LANES];
    EACH (lane, LANES)
        values[lane] = plane[places->of[lane]];
    return load(values);
}

/* Fills a square window, as far as it lies within a circle about its middle. */
INLINE void gather_disc(const float *plane, int stride, const Places *places, int reach,
                        int squared_radius, Vec *window)
{
    EACH (line, 2 * reach + 1) {
        const int row = line - reach;
        int half = -1;
        EACH (column, reach + 1)
            half += row * row + column * column <= squared_radius;
        EACH (quad, (half + 2) / 2) {
            const int first = 4 * quad - half;
            Vec values[4];
            gather_quads(plane + row * stride + first, places->of, values);
            EACH (i, 4)
                if (first + i <= half)
                    window[line * (2 * reach + 1) + reach + first + i] = values[i];
        }
    }
}

/* Fills the first `count` neighbours, and returns the pixel itself. */
INLINE Vec gather_around(const float *plane, int stride, const Places *places, int count,
                         Vec *around)
{
    Vec window[5 * 5], *middle = window + 12;
    const int *last = STEPS[count - 1];
    gather_disc(plane, stride, places, 2, last[0] * last[0] + last[1] * last[1], window);
    EACH (i, count)
        around[i] = middle[neighbour(i, 5)];
    return *middle;
}

INLINE Vec clamp(Vec value, Vec low, Vec high)
{
    return minimum(maximum(value, low), high);
}

/* The bits of a positive float are close to a linear function of its logarithm. These two are
 * good to 6%, which is plenty for a likelihood. */
INLINE Vec rough_log2(Vec value)
{
    return bits_as_number(value) * 0x1p-23f - 126.95f;
}

INLINE Vec rough_exp2(Vec exponent)
{
    return number_as_bits((maximum(exponent, splat(-60)) + 126.95f) * 0x1p23f);
}

#endif
