/* When the pairs of 3x3 windows are measured: before a row is filtered or, where that is quicker,
 * in passing, by the filter's own loop. */
#ifndef VECFILT_TOTALS_TOTALS_3X3_H
#define VECFILT_TOTALS_TOTALS_3X3_H

#include "sums_3x3.h"

/* Roots keep the divider busy and little else, and sums the adders. Mixed finely, they overlap. */
INLINE void sum_while_measuring(Window *window, PairMeasure how)
{
    enum { LAG = 2 };
    Vec held[MAX_HELD], started[PAIR_PLANES];
    Vector own = hold(how, partner(window, how, -1), held);
    Sums sums;
    FOR_UNROLLED (n, 0, PAIR_PLANES + LAG) {
        if (n < PAIR_PLANES)
            started[n] = start_pair(window, how, own, partner(window, how, n));
        if (n >= LAG)
            store(next_pair(window, how, n - LAG), root_of_pair(how, started[n - LAG], n % 2));
        FOR_UNROLLED (next, CARRIED_PAIRS + 2 * n, CARRIED_PAIRS + 2 * n + 2)
            if (next < PAIR_COUNT)
                add_new_pair(window, how.pairing, next, &sums);
    }
    copy_totals(&sums, window->totals);
}

/* What a filter's own loop measures of the next line. */
typedef struct {
    bool all_distances;
    Pairing touching[TABLE_COUNT];
} Passing;

INLINE Passing measured_in_passing(Measure measure, Pairing pairing, PairsUse use)
{
    Pairing of_colours = measure != ANGLE ? pairing : NO_PAIRS;
    if (IS_RGB && use == FOR_TEST_AND_REPAIR)
        return (Passing){.touching = {of_colours, measure != DISTANCE ? ANGLES : NO_PAIRS}};
    return (Passing){.all_distances = IS_RGB && of_colours == DISTANCES && !is_sparse(use)};
}

/* The next line is two columns longer than a row of results. */
INLINE ptrdiff_t steps_end(Passing passing, ptrdiff_t columns)
{
    bool measures = passing.all_distances || passing.touching[COLOUR_TABLE] != NO_PAIRS ||
                    passing.touching[ANGLE_TABLE] != NO_PAIRS;
    return columns + (measures ? 2 : 0);
}

/* Comes before each call of a filter. */
INLINE void prepare_window(Window *window, Passing passing, Vec totals[9])
{
    window->totals = totals;
    if (passing.all_distances)
        window->is_8_bit_rgb ? sum_while_measuring(window, (PairMeasure){ON_WORDS, DISTANCES, 3})
                             : sum_while_measuring(window, (PairMeasure){EUCLIDEAN, DISTANCES, 3});
    if (passing.touching[COLOUR_TABLE] != NO_PAIRS)
        measure_touching_pairs(window, passing.touching[COLOUR_TABLE]);
    if (passing.touching[ANGLE_TABLE] != NO_PAIRS)
        measure_touching_pairs(window, ANGLES);
}

/* Moves the window down, so that the `row`-th row that entered the strip is the next line. */
static void move_window(Strip *strip, ptrdiff_t row)
{
    for (int i = 0; i <= NEXT_LINE; i++)
        strip->window.lines[i] = line_of(strip, row + 1 + i, 0);
}

/* For the two windows above a tile's first, which are not filtered. */
static void start_sums(Window window, Pairing pairing, ptrdiff_t columns)
{
    Vec unused[9];
    for (; window.x < columns; window.x += LANES)
        carry_sums(&window, pairing, unused);
}

static void add_pairs_of_row(Strip *strip, Pairing pairing, ptrdiff_t row, ptrdiff_t columns)
{
    if (row > 0 && row < NEXT_LINE && !is_sparse(strip->kernel.use))
        start_sums(strip->window, pairing, columns);
    bool is_left_to_filter = IS_RGB && (pairing == DISTANCES || is_sparse(strip->kernel.use));
    if (row >= NEXT_LINE && is_left_to_filter)
        return;
    if (IS_RGB && strip->kernel.use == FOR_TEST_AND_REPAIR)
        for (Window window = strip->window; window.x < columns + 2; window.x += LANES)
            measure_touching_pairs(&window, pairing);
    else
        WITH_CONSTANT_MEASURE(measure_next_line, &strip->window, pairing, columns + 2);
}

#endif
