/* The median for a few pixels of a row of 3x3 RGB windows. Their windows are gathered into full
 * vectors, and all 36 pairs of each are measured. */
#ifndef VECFILT_SELECTION_REPAIRS_H
#define VECFILT_SELECTION_REPAIRS_H

#include "filter/engine/totals/sums_3x3.h"
#include "ranking.h"
#include "simd/column_lists.h"

/* Three planes of gathered windows, by plane and pixel. */
typedef Vec Gathered[3][9];

/* The windows that start at LANES columns. */
typedef struct {
    const Column *columns;
    Gathered colours; /* one plane, if they are packed */
    Gathered words, directions;
    Vec scores[9];
} Batch;

INLINE void gather_planes(const Window *window, int row, int first_plane, const Column *columns,
                          Gathered target)
{
    FOR_UNROLLED (c, 0, 3)
        gather_triples(window->lines[row] + (first_plane + c) * WIDEST_PLANE, columns,
                       target[c] + 3 * row);
}

INLINE void gather_row(const Window *window, Measure measure, bool is_packed, int row, Batch *batch)
{
    if (is_packed)
        gather_triples(window->packed_lines[row], batch->columns, batch->colours[0] + 3 * row);
    else
        gather_planes(window, row, 0, batch->columns, batch->colours);
    if (is_packed && measure != ANGLE)
        FOR_UNROLLED (i, 3 * row, 3 * row + 3)
            FOR_UNROLLED (half, 0, WORD_PLANES)
                batch->words[half][i] = packed_words((Ints)batch->colours[0][i], half);
    if (measure == ANGLE)
        gather_planes(window, row, DIRECTION_PLANE(window), batch->columns, batch->directions);
}

INLINE Vector gathered_pixel(PairMeasure how, const Batch *batch, int i)
{
    const Vec *first = how.pairing == ANGLES      ? batch->directions[0]
                       : how.shortcut == ON_WORDS ? batch->words[0]
                                                  : batch->colours[0];
    return (Vector){(const Real *)(first + i), 9 * LANES};
}

INLINE void scatter(Vec values, const Column *columns, Real *plane)
{
    FOR_UNROLLED (lane, 0, LANES)
        memcpy(plane + columns[lane], (Real *)&values + lane, sizeof(Real));
}

INLINE void output_medians(const Window *window, bool is_packed, const Batch *batch, Real *results)
{
    Choice choice = choose_lowest(window, WHOLE, batch->scores);
    FOR_UNROLLED (c, 0, 3)
        if (c == 0 || !is_packed)
            scatter(chosen_value(window, choice, batch->colours[c]), batch->columns,
                    results + c * WIDEST_PLANE);
}

/* Square roots take longest, so other work is done between those of one batch: the `other` batch is
 * written to `results`, and then refilled from `next_columns`. A NULL leaves that step out. */
typedef struct {
    Batch *other;
    Real *results;
    const Column *next_columns;
} SideWork;

INLINE void do_side_work(const Window *window, Measure measure, bool is_packed,
                         const SideWork *side_work, int step)
{
    enum { OUTPUT_STEP = 6, FIRST_ROW_STEP = 14, STEPS_PER_ROW = 7 };
    if (step == OUTPUT_STEP && side_work->results)
        output_medians(window, is_packed, side_work->other, side_work->results);
    FOR_UNROLLED (row, 0, 3)
        if (step == FIRST_ROW_STEP + row * STEPS_PER_ROW && side_work->next_columns) {
            side_work->other->columns = side_work->next_columns;
            gather_row(window, measure, is_packed, row, side_work->other);
        }
}

INLINE void sum_batch(const Window *window, PairMeasure how, const Batch *batch,
                      const SideWork *side_work, Vec *totals)
{
    enum { ROOT_LAG = 2, FINISH_LAG = 4 };
    bool is_packed = how.pairing == ANGLES ? window->is_packed : how.shortcut == ON_WORDS;
    Vec held[MAX_HELD], started[PAIR_COUNT], rooted[PAIR_COUNT];
    Vector own;
    PairSums sums;
    FOR_UNROLLED (step, 0, PAIR_COUNT + FINISH_LAG) {
        int n = step;
        if (n < PAIR_COUNT && (n == 0 || earlier(n) != earlier(n - 1)))
            own = copy_to_registers(how, gathered_pixel(how, batch, earlier(n)), held);
        if (n < PAIR_COUNT)
            started[n] = start_pair(window, how, own, gathered_pixel(how, batch, later(n)));
        if (n = step - ROOT_LAG, n >= 0 && n < PAIR_COUNT)
            rooted[n] = root_of_pair(how, started[n]);
        if (n = step - FINISH_LAG, n >= 0)
            add_pair(&sums, n, finish_pair(how, started[n], rooted[n]));
        do_side_work(window, how.pairing == ANGLES ? ANGLE : DISTANCE, is_packed, side_work, step);
        forget_loads();
    }
    copy_totals(&sums, totals);
}

NOINLINE void sum_angles(const Window *window, const Batch *batch, const SideWork *side_work,
                         Vec *totals)
{
    if (window->has_negatives)
        sum_batch(window, (PairMeasure){OUT_OF_LINE, ANGLES, 3}, batch, side_work, totals);
    else
        sum_batch(window, (PairMeasure){ACUTE_ANGLE, ANGLES, 3}, batch, side_work, totals);
}

INLINE void score_batch(const Window *window, Measure measure, Batch *batch,
                        const SideWork *side_work)
{
    if (measure == ANGLE)
        sum_angles(window, batch, side_work, batch->scores);
    else if (window->is_packed)
        sum_batch(window, (PairMeasure){ON_WORDS, DISTANCES, 3}, batch, side_work, batch->scores);
    else
        sum_batch(window, (PairMeasure){EUCLIDEAN, DISTANCES, 3}, batch, side_work, batch->scores);
    if (measure == DIRECTIONAL) {
        Vec angles[9];
        FOR_UNROLLED (row, 0, 3)
            gather_planes(window, row, DIRECTION_PLANE(window), batch->columns, batch->directions);
        sum_angles(window, batch, &(SideWork){0}, angles);
        FOR_EACH_PIXEL (i, window)
            batch->scores[i] = score(window, DIRECTIONAL, (Parts){angles[i], batch->scores[i]});
    }
}

/* Replaces the results in a list of columns, which has room for LIST_PADDING more. For distances
 * between packed colours, it reads no lines but `packed_lines`. */
INLINE void repair_columns(const Window *window, Measure measure, Column *columns, Column *end,
                           Real *results)
{
    if (columns == end)
        return;
    for (int pad = 0; pad < LANES; pad++)
        end[pad] = end[-1];
    Batch batches[2], *batch = batches;
    batch->columns = columns;
    FOR_UNROLLED (row, 0, 3)
        gather_row(window, measure, window->is_packed, row, batch);
    SideWork side_work = {.other = batches + 1};
    do {
        side_work.next_columns = end - batch->columns > LANES ? batch->columns + LANES : NULL;
        score_batch(window, measure, batch, &side_work);
        Batch *scored = batch;
        batch = side_work.other;
        side_work.other = scored;
        side_work.results = results;
    } while (side_work.next_columns);
    output_medians(window, window->is_packed, side_work.other, results);
}

/* Those that `window->noisy` marks. */
NOINLINE void repair_row(const Window *window, Measure measure, ptrdiff_t width, Real *results)
{
    Column columns[MAX_LINE + LIST_PADDING];
    Column *end = list_columns(window->noisy, (size_t)width, columns);
    repair_columns(window, measure, columns, end, results);
}

#endif
