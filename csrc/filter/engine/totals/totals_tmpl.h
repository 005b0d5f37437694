/* The contract of the totals: for each pixel of a window, the sum of its pairs with all the others.
 * Neighbouring windows share pairs and sums, so the functions must be called in the order given.
 *
 * Template: IS_3X3 chooses the implementation. */
#ifndef VECFILT_TOTALS_TMPL_H
#define VECFILT_TOTALS_TMPL_H

#ifndef IS_3X3
#error "define IS_3X3 before including this template"
#endif

#include "filter/engine/measures/pairings.h"

enum {
    ROWS_AHEAD = IS_3X3 ? 1 : 0,   /* lines that enter the strip before a window holds them */
    PAIR_PLANES = IS_3X3 ? 12 : 0, /* for each table, before each line; 0 if pairs are not kept */
};

/* ---- When a strip is made. The first lowers `columns` to the widest tile that it takes, and
 * returns the step between planes. `tables` is 2 with directions, and else 1. ---- */

static inline ptrdiff_t plan_planes(const Task *task, int tables, ptrdiff_t *columns);
static inline void place_totals(Strip *strip, Arena *arena);

/* ---- When the `row`-th row of a tile has entered: the first, and then the second for each of the
 * strip's pairings. Row 0 starts afresh. ---- */

static inline void move_window(Strip *strip, ptrdiff_t row);
static inline void add_pairs_of_row(Strip *strip, Pairing pairing, ptrdiff_t row,
                                    ptrdiff_t columns);

/* ---- In a filter's loop, which must call advance_totals exactly once for each vector of windows
 * up to loop_end. The window keeps a pointer to `room`. ---- */

/* From the filter's line in kernels.h. */
typedef struct {
    Measure measure;
    Pairing colour_pairing;
    PairsUse use;
} PairNeeds;

INLINE Pairing pairing_of(PairNeeds needs, Table table)
{
    if (table == ANGLE_TABLE)
        return needs.measure == DISTANCE ? NO_PAIRS : ANGLES;
    return needs.measure == ANGLE ? NO_PAIRS : needs.colour_pairing;
}

INLINE ptrdiff_t loop_end(PairNeeds needs, ptrdiff_t columns);
INLINE void advance_totals(Window *window, PairNeeds needs, Vec room[TABLE_COUNT][9]);

/* ---- For the methods. These change nothing, so they may be called in any order, and repeatedly.
 * The pairing is ANGLES or the filter's own, as far as its PairsUse allows. ---- */

INLINE Vec pair(const Window *window, Pairing pairing, int i, int j); /* i and j differ */
LOOP void read_totals(const Window *window, Pairing pairing, Vec *restrict totals);

#if IS_3X3
#include "totals_3x3.h"
#else
/* Large windows also give single totals. WITH_SHAPE(loop, window, ...) calls an inline function
 * loop(window, shape, ...), in which the shape is a constant if the window has a fixed width. */
typedef struct {
    int side;
    ptrdiff_t plane;
} Shape;

INLINE Vec total_at(const Window *window, Shape shape, Pairing pairing, int row, int place,
                    ptrdiff_t x);

#include "totals_any.h"
#endif

#endif
