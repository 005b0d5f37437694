/* Pairs for 3x3 windows. Neighbouring windows share most of their 36 pairs, so a new row needs only
 * 12 planes: 2 within it, and 5 with each of the two rows above. A plane holds the pairs of one
 * offset, at the column of their left pixel. */
#ifndef VECFILT_PAIRS_3X3_H
#define VECFILT_PAIRS_3X3_H

#include "pairings.h"

enum { KEEPS_PAIRS = true };

static ptrdiff_t plane_for(ptrdiff_t line)
{
    (void)line;
    return PLANE_3X3;
}

static ptrdiff_t widest_line(const Task *task, int tables)
{
    (void)task, (void)tables;
    return MAX_LINE;
}

static void place_pairs(Strip *strip, Pairs *pairs, Arena *arena)
{
    (void)strip;
    for (int row = 0; row < 3; row++)
        pairs->within[row] = take_reals(arena, 2 * PLANE_3X3);
    for (int row = 0; row < 2; row++)
        pairs->adjacent[row] = take_reals(arena, 5 * PLANE_3X3);
    pairs->outer = take_reals(arena, 5 * PLANE_3X3);
}

/* Where the value between pixels i < j of the window is kept. */
INLINE Real *pair_address(const Window *window, Table table, int i, int j)
{
    const Pairs *pairs = &window->pairs[table];
    int upper = i / 3, down = j / 3 - upper, across = j % 3 - i % 3;
    Real *plane = down == 0   ? pairs->within[upper] + (across - 1) * PLANE_3X3
                  : down == 1 ? pairs->adjacent[upper] + (across + 2) * PLANE_3X3
                              : pairs->outer + (across + 2) * PLANE_3X3;
    return plane + window->x + (across < 0 ? j % 3 : i % 3);
}

/* Between two different pixels of the window. */
INLINE Vec pair(const Window *window, Pairing pairing, int i, int j)
{
    return load(pair_address(window, table_for(pairing), i < j ? i : j, i < j ? j : i));
}

/* Every total is added in the same order, so equal pixels get exactly equal totals. */
INLINE void sum_pairs(const Window *window, Pairing pairing, Vec *totals)
{
    FOR_EACH_PIXEL (i, window)
        totals[i] = splat(-0.0f);
    FOR_EACH_PIXEL (i, window)
        FOR_EACH_PIXEL (j, window)
            if (j > i) {
                Vec term = pair(window, pairing, i, j);
                totals[i] += term;
                totals[j] += term;
            }
}

/* One of each offset that ends in the bottom row, with its left pixel in the first column. */
static const int NEW_PAIRS[12][2] = {{6, 7}, {6, 8}, {3, 6}, {0, 6}, {4, 6}, {1, 6},
                                     {5, 6}, {2, 6}, {3, 7}, {0, 7}, {3, 8}, {0, 8}};

INLINE void measure_new_pairs(Window *window, PairMeasure how, ptrdiff_t columns)
{
    int plane = first_plane_for(window, how.pairing);
    for (window->x = 0; window->x < columns + 2; window->x += LANES)
        FOR_UNROLLED (n, 0, 12) {
            int i = NEW_PAIRS[n][0], j = NEW_PAIRS[n][1];
            store(pair_address(window, table_for(how.pairing), i, j),
                  measure_pair(window, how, planes_of(window, i, plane),
                               planes_of(window, j, plane), n % 2));
        }
}

/* Moves the window down, so that its bottom row is the `row`-th that entered the strip. */
static void move_window(Strip *strip, ptrdiff_t row)
{
    for (int i = 0; i < 3; i++)
        strip->window.lines[i] = line_of(strip, row + 1 + i, 0);
}

static void add_pairs_of_row(Strip *strip, Pairing pairing, ptrdiff_t row, ptrdiff_t columns)
{
    (void)row;
    Pairs *pairs = &strip->window.pairs[table_for(pairing)];
    *pairs = (Pairs){{pairs->within[1], pairs->within[2], pairs->within[0]},
                     {pairs->adjacent[1], pairs->adjacent[0]},
                     pairs->outer};
    Window window = strip->window;
    WITH_CONSTANT_PAIRING(measure_new_pairs, &window, pairing, columns);
}

#endif
