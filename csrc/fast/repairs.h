/* M for a few pixels of a row of 3x3 RGB windows. Their windows are gathered into full vectors, and
 * all 36 pairs of each are measured. */
#ifndef VECFILT_REPAIRS_H
#define VECFILT_REPAIRS_H

#include "column_lists.h"
#include "selections.h"

/* Three planes of gathered windows, by plane and pixel. */
typedef Vec Gathered[3][9];

/* The windows that start at LANES columns. */
typedef struct {
    const Column *columns;
    Real *results;
    Gathered colours;  /* one plane, if they are packed */
    Gathered measured; /* their words or directions */
    Vec scores[9];
} Batch;

INLINE void gather_row(const Window *window, int row, int first_plane, int planes,
                       const Column *columns, Gathered target)
{
    FOR_UNROLLED (c, 0, planes)
        gather_triples(window->lines[row] + (first_plane + c) * PLANE_3X3, columns,
                       target[c] + 3 * row);
}

INLINE void gather_colours(const Window *window, bool is_packed, int row, Batch *batch)
{
    if (is_packed)
        gather_row(window, row, PACKED_PLANE, 1, batch->columns, batch->colours);
    else
        gather_row(window, row, 0, 3, batch->columns, batch->colours);
}

INLINE Vector measured_pixel(PairMeasure how, const Batch *batch, int i)
{
    const Vec *first = how.shortcut == EUCLIDEAN ? &batch->colours[0][i] : &batch->measured[0][i];
    return (Vector){(const Real *)first, 9 * LANES};
}

/* Pixels must be fetched in order. */
INLINE Vector fetch_pixel(const Window *window, PairMeasure how, Batch *batch, int i)
{
    if (i % 3 == 0 && how.pairing == ANGLES)
        gather_row(window, i / 3, DIRECTION_PLANE(window), 3, batch->columns, batch->measured);
    else if (i % 3 == 0)
        gather_colours(window, how.shortcut == ON_WORDS, i / 3, batch);
    if (how.shortcut == ON_WORDS)
        FOR_UNROLLED (half, 0, WORD_PLANES)
            batch->measured[half][i] = packed_words((Ints)batch->colours[0][i], half);
    return measured_pixel(how, batch, i);
}

INLINE void scatter(Vec values, const Column *columns, Real *plane)
{
    FOR_UNROLLED (lane, 0, LANES)
        memcpy(plane + columns[lane], (Real *)&values + lane, sizeof(Real));
}

INLINE void output_medians(const Window *window, bool is_packed, const Batch *batch)
{
    Choice choice = choose_lowest(window, WHOLE, batch->scores);
    FOR_UNROLLED (c, 0, 3)
        if (c == 0 || !is_packed)
            scatter(chosen_value(window, choice, batch->colours[c]), batch->columns,
                    batch->results + c * PLANE_3X3);
}

/* In this order a pixel is needed as late as can be. */
static const PairOrder BY_LATER_PIXEL = {"01", "02", "12", "03", "13", "23", "04", "14", "24",
                                         "34", "05", "15", "25", "35", "45", "06", "16", "26",
                                         "36", "46", "56", "07", "17", "27", "37", "47", "57",
                                         "67", "08", "18", "28", "38", "48", "58", "68", "78"};

/* The divider sets the pace, so all other work is done between its roots: the gathering, and the
 * output of the `previous` batch, unless that is NULL. */
INLINE void sum_batch(const Window *window, PairMeasure how, Batch *batch, const Batch *previous,
                      Vec *totals)
{
    enum { ROOT_LAG = 1, FINISH_LAG = 3, OUTPUT_STEP = 20 };
    Vec held[MAX_HELD], started[36], rooted[36], sums[9];
    Vector newest = fetch_pixel(window, how, batch, 0);
    FOR_UNROLLED (step, 0, 36 + FINISH_LAG) {
        int n = step;
        if (n < 36 && earlier(BY_LATER_PIXEL, n) == 0)
            newest = hold(how, fetch_pixel(window, how, batch, later(BY_LATER_PIXEL, n)), held);
        if (n < 36)
            started[n] = start_pair(window, how, newest,
                                    measured_pixel(how, batch, earlier(BY_LATER_PIXEL, n)));
        if (n = step - ROOT_LAG, n >= 0 && n < 36)
            rooted[n] = root_of_pair(how, started[n], n % 2);
        if (n = step - FINISH_LAG, n >= 0)
            add_pair(BY_LATER_PIXEL, n, finish_pair(how, started[n], rooted[n]), sums);
        if (step == OUTPUT_STEP && previous)
            output_medians(window,
                           how.pairing == ANGLES ? window->is_packed : how.shortcut == ON_WORDS,
                           previous);
        forget_loads();
    }
    FOR_EACH_PIXEL (i, window)
        totals[i] = sums[i];
}

INLINE void score_by_distance(const Window *window, Batch *batch, const Batch *previous)
{
    if (window->is_packed)
        sum_batch(window, (PairMeasure){ON_WORDS, DISTANCES, 3}, batch, previous, batch->scores);
    else
        sum_batch(window, (PairMeasure){EUCLIDEAN, DISTANCES, 3}, batch, previous, batch->scores);
}

NOINLINE void sum_angles(const Window *window, Batch *batch, const Batch *previous, Vec *totals)
{
    if (window->has_negatives)
        sum_batch(window, (PairMeasure){OUT_OF_LINE, ANGLES, 3}, batch, previous, totals);
    else
        sum_batch(window, (PairMeasure){ACUTE_ANGLE, ANGLES, 3}, batch, previous, totals);
}

INLINE void score_batch(const Window *window, Measure measure, Batch *batch, const Batch *previous)
{
    if (measure == ANGLE) {
        FOR_UNROLLED (row, 0, 3)
            gather_colours(window, window->is_packed, row, batch);
        sum_angles(window, batch, previous, batch->scores);
        return;
    }
    score_by_distance(window, batch, previous);
    if (measure == DIRECTIONAL) {
        Vec angles[9];
        sum_angles(window, batch, NULL, angles);
        FOR_EACH_PIXEL (i, window)
            batch->scores[i] = score(window, DIRECTIONAL, (Parts){angles[i], batch->scores[i]});
    }
}

/* Replaces the results in the columns that `window->noisy` marks. */
NOINLINE void repair_row(const Window *window, Measure measure, ptrdiff_t width, Real *results)
{
    Column columns[MAX_LINE + LIST_PADDING];
    const Column *end = list_columns(window->noisy, (size_t)width, columns);
    Batch batches[2], *previous = NULL;
    for (const Column *next = columns; next < end; next += LANES) {
        Batch *batch = batches + (previous == batches);
        batch->columns = next;
        batch->results = results;
        score_batch(window, measure, batch, previous);
        previous = batch;
    }
    if (previous)
        output_medians(window, window->is_packed, previous);
}

#endif
