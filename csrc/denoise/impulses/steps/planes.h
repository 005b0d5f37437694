/* Small tools that every step of the model uses. */
#ifndef VECFILT_STEPS_PLANES_H
#define VECFILT_STEPS_PLANES_H

#include "denoise/impulses/tile.h"
#include "denoise/tiles/windows_tmpl.h"

/* The last vector of a row runs into the margin. What it leaves there is never used. */
#define ACROSS(column, tile) for (int column = 0; column < (tile)->columns; column += LANES)

/* `first` is the index of the suspect in lane 0. */
#define SUSPECTS(first, tile) for (int first = 0; first < (tile)->suspects.count; first += LANES)

typedef float Row[STRIDE];

static inline void scatter(const Suspects *suspects, const float *values, float *plane)
{
    for (int i = 0; i < suspects->count; i++)
        plane[suspects->place[i]] = values[i];
}

INLINE bool has(int set, int channel)
{
    return set >> channel & 1;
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
