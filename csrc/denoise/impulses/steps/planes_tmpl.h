/* Small tools that every step of the repair uses.
 *
 * Template: with ONE_LANE 1, a Vec is a plain float, which makes the reference back end. */
#ifndef VECFILT_STEPS_PLANES_TMPL_H
#define VECFILT_STEPS_PLANES_TMPL_H

#include <stddef.h>
#include <string.h>

#if !defined(ONE_LANE)
#error "define ONE_LANE before including this template"
#elif ONE_LANE
#include "simd/one_lane.h"
#else
#include "simd/vector_tmpl.h"
#endif
#include "denoise/impulses/tile.h"

#define EACH(index, count) _Pragma("GCC unroll 32") for (int index = 0; index < (count); index++)

/* The last vector of a row runs into the margin. What it leaves there is never used. */
#define ACROSS(column, tile) for (int column = 0; column < (tile)->columns; column += LANES)

/* `first` is the index of the suspect in lane 0. */
#define SUSPECTS(first, tile) for (int first = 0; first < (tile)->suspects.count; first += LANES)

typedef float Row[STRIDE];

/* A pixel for each lane. */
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

INLINE Vec gather(const float *plane, const Places *places)
{
    float values[LANES];
    EACH (lane, LANES)
        values[lane] = plane[places->of[lane]];
    return load(values);
}

/* Repeats the last of `count` places to fill a vector. */
INLINE void pad_places(int *list, int count)
{
    for (int i = count; i % LANES; i++)
        list[i] = list[count - 1];
}

static inline void scatter(const Suspects *suspects, const float *values, float *plane)
{
    for (int i = 0; i < suspects->count; i++)
        plane[suspects->place[i]] = values[i];
}

INLINE bool has(int set, int channel)
{
    return set >> channel & 1;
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

/* `row` points at column 0. */
INLINE void clear_margins(float *row, int columns)
{
    memset(row - MARGIN, 0, MARGIN * sizeof *row);
    memset(row + columns, 0, MARGIN * sizeof *row);
}

static inline void clear_edges(const Tile *tile, float *plane)
{
    for (int row = -PADDING; row < tile->rows + PADDING; row++) {
        if (row < 0 || row >= tile->rows)
            memset(plane + at(row, 0), 0, (size_t)tile->columns * sizeof *plane);
        clear_margins(plane + at(row, 0), tile->columns);
    }
}

/* The pixel that stands `distance` beyond an edge is this far inside it. */
INLINE int inside(int distance, int length)
{
    return distance < length ? distance : length - 1;
}

INLINE void mirror_margins(float *row, int columns, int reach)
{
    for (int distance = 1; distance <= reach; distance++) {
        row[-distance] = row[inside(distance, columns)];
        row[columns - 1 + distance] = row[columns - 1 - inside(distance, columns)];
    }
}

static inline void mirror_edges(const Tile *tile, float *plane, int reach)
{
    int last = tile->rows - 1;
    size_t bytes = (size_t)(tile->columns + 2 * reach) * sizeof *plane;
    for (int row = 0; row <= last; row++)
        mirror_margins(plane + at(row, 0), tile->columns, reach);
    for (int distance = 1; distance <= reach; distance++) {
        int source = inside(distance, tile->rows);
        memcpy(plane + at(-distance, -reach), plane + at(source, -reach), bytes);
        memcpy(plane + at(last + distance, -reach), plane + at(last - source, -reach), bytes);
    }
}

#endif
