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

INLINE void fetch_row(const Window *window, PairMeasure how, Batch *batch, int row)
{
    if (how.pairing == ANGLES)
        gather_row(window, row, DIRECTION_PLANE(window), 3, batch->columns, batch->measured);
    else
        gather_colours(window, how.shortcut == ON_WORDS, row, batch);
    if (how.shortcut == ON_WORDS)
        FOR_UNROLLED (i, 3 * row, 3 * row + 3)
            FOR_UNROLLED (half, 0, WORD_PLANES)
                batch->measured[half][i] = packed_words((Ints)batch->colours[0][i], half);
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

/* The divider sets the pace, so all other work is done between its roots: the gathering, and the
 * output of the `previous` batch, unless that is NULL. */
INLINE void sum_batch(const Window *window, PairMeasure how, Batch *batch, const Batch *previous,
                      Vec *totals)
{
    enum { ROOT_LAG = 1, FINISH_LAG = 3, OUTPUT_STEP = 20 };
    Vec held[MAX_HELD], started[PAIR_COUNT], rooted[PAIR_COUNT];
    Vector own;
    Sums sums;
    FOR_UNROLLED (step, 0, PAIR_COUNT + FINISH_LAG) {
        int n = step;
        if (n < PAIR_COUNT) {
            int i = earlier(n), j = later(n);
            if (i % 3 == 0 && j == i + 1)
                fetch_row(window, how, batch, i / 3);
            if (n == 0 || i != earlier(n - 1))
                own = hold(how, measured_pixel(how, batch, i), held);
            started[n] = start_pair(window, how, own, measured_pixel(how, batch, j));
        }
        if (n = step - ROOT_LAG, n >= 0 && n < PAIR_COUNT)
            rooted[n] = root_of_pair(how, started[n], n % 2);
        if (n = step - FINISH_LAG, n >= 0)
            add_pair(&sums, n, finish_pair(how, started[n], rooted[n]));
        if (step == OUTPUT_STEP && previous)
            output_medians(window,
                           how.pairing == ANGLES ? window->is_packed : how.shortcut == ON_WORDS,
                           previous);
        forget_loads();
    }
    copy_totals(&sums, totals);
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

/* Replaces the results in a list of columns, which has room for LIST_PADDING more. */
INLINE void repair_columns(const Window *window, Measure measure, Column *columns, Column *end,
                           Real *results)
{
    if (columns == end)
        return;
    for (int pad = 0; pad < LANES; pad++)
        end[pad] = end[-1];
    Batch batches[2], *previous = NULL;
    for (; columns < end; columns += LANES) {
        Batch *batch = batches + (previous == batches);
        batch->columns = columns;
        batch->results = results;
        score_batch(window, measure, batch, previous);
        previous = batch;
    }
    output_medians(window, window->is_packed, previous);
}

/* Those that `window->noisy` marks. */
NOINLINE void repair_row(const Window *window, Measure measure, ptrdiff_t width, Real *results)
{
    Column columns[MAX_LINE + LIST_PADDING];
    Column *end = list_columns(window->noisy, (size_t)width, columns);
    repair_columns(window, measure, columns, end, results);
}

#endif
