/* Finds the medians of large 8-bit windows row by row. As a row gets its last sums, and while they
 * are still in the cache, its pixels challenge the lowest so far. */
#ifndef VECFILT_TOTALS_RUNNING_MEDIAN_H
#define VECFILT_TOTALS_RUNNING_MEDIAN_H

#include "row_sums.h"

/* `window->standings` has two planes: the windows' lowest totals, and those pixels' packed colours.
 * In the end a colour is the median's, or negative if that must be found anew. */
enum { LOWEST_TOTALS = 0, LOWEST_COLOURS = WIDEST_PLANE };

/* A row of the windows. Only the bottom one has no downward sums. */
typedef struct {
    const Real *line, *upward, *downward;
} Contestants;

typedef struct {
    Vec total, colour;
} Lowest;

INLINE Contestants upper_row(LinePair lines)
{
    return (Contestants){lines.upper.line, lines.upper_upward, lines.upper.sums};
}

INLINE Vec total_of(Shape shape, Contestants row, int place, ptrdiff_t x)
{
    return sum_at(shape, row.upward, place, x) + sum_at(shape, row.downward, place, x);
}

INLINE Vec colour_of(Shape shape, Contestants row, int place, ptrdiff_t x)
{
    return load(row.line + PACKED_PLANE * shape.plane + x + place);
}

/* Going backwards, the last pixel to come within the slack of the lowest so far is the first within
 * that of the lowest of all. */
INLINE void challenge(const Window *window, Vec total, Vec colour, Lowest *lowest)
{
    lowest->total = least(total, lowest->total);
    lowest->colour = where(reaches(window, lowest->total, total), colour, lowest->colour);
}

INLINE Lowest load_standings(const Window *window, ptrdiff_t x)
{
    return (Lowest){load(window->standings + LOWEST_TOTALS + x),
                    load(window->standings + LOWEST_COLOURS + x)};
}

static void start_contest(const Window *window, ptrdiff_t columns)
{
    for (ptrdiff_t x = 0; x < columns; x += LANES)
        store(window->standings + LOWEST_TOTALS + x, splat(INFINITY));
}

/* One of the `side` steps for a row above the bottom one. */
INLINE void take_contest_step(const Window *window, Shape shape, Contestants row, int step,
                              ptrdiff_t x, Lowest *lowest)
{
    int place = shape.side - 1 - step;
    if (step == 0)
        *lowest = load_standings(window, x);
    challenge(window, total_of(shape, row, place, x), colour_of(shape, row, place, x), lowest);
    if (place == 0) {
        store(window->standings + LOWEST_TOTALS + x, lowest->total);
        store(window->standings + LOWEST_COLOURS + x, lowest->colour);
    }
}

/* All steps for a row. The usual shapes mix them with their roots instead. */
static void enter_contest(const Window *shared, Contestants row, ptrdiff_t columns)
{
    const Window window = *shared;
    Shape shape = {window.side, window.plane};
    for (ptrdiff_t x = 0; x < columns; x += LANES) {
        Lowest lowest;
        for (int step = 0; step < shape.side; step++)
            take_contest_step(&window, shape, row, step, x, &lowest);
    }
}

/* The bottom row gets its sums last, though it should come first. That leaves a doubt only where it
 * is lower than the others by less than the slack, with another colour. */
INLINE void end_contest(const Window *shared, Shape shape, Contestants bottom, Contestants middle,
                        ptrdiff_t columns)
{
    const Window window = *shared;
    int centre = shape.side / 2;
    for (ptrdiff_t x = 0; x < columns; x += LANES) {
        Lowest others = load_standings(&window, x), last = {splat(INFINITY), splat(0)};
        for (int place = shape.side - 1; place >= 0; place--)
            challenge(&window, sum_at(shape, bottom.upward, place, x),
                      colour_of(shape, bottom, place, x), &last);
        Mask is_doubtful =
            less(last.total, others.total) & differ((Ints)last.colour, (Ints)others.colour);
        Vec colour = where(exceeds(&window, others.total, last.total), last.colour,
                           where(is_doubtful, splat(-1), others.colour));
        Mask is_centre =
            reaches(&window, least(others.total, last.total), total_of(shape, middle, centre, x));
        store(window.standings + LOWEST_COLOURS + x,
              where(is_centre, colour_of(shape, middle, centre, x), colour));
    }
}

#endif
