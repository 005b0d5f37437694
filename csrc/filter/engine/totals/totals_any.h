/* Totals for windows of any size, at a cost in proportion to their pixels.
 *
 * A pixel's total is a sum over the window's rows, and what one row adds depends only on the
 * pixel's column within the window: its place. So when a row enters, it is measured once against
 * each row above, and both get a row sum for every place. The upper row adds those to its downward
 * sums. The new row keeps its upward sums after each row, one for every height at which it will
 * later stand in the window. A total is then one upward and one downward sum. Nothing is ever
 * subtracted, so an outlier leaves no trace once the window has passed it. */
#ifndef VECFILT_TOTALS_TOTALS_ANY_H
#define VECFILT_TOTALS_TOTALS_ANY_H

#include "fixed_widths.h"

enum { ROWS_AHEAD = 0, PAIR_PLANES = 0 };

/* Rows are measured before the filter runs, and not in its loop. */
typedef bool Passing;
#define measured_in_passing(measure, pairing, use) false
#define steps_end(passing, columns) (columns)
#define prepare_window(window, passing, totals) ((void)(passing), (void)(totals))

/* An odd number of cache lines, so that planes do not compete for the same sets. */
static ptrdiff_t plane_for(const Task *task, ptrdiff_t line)
{
    if (repays_usual_shape(task, line))
        return WIDEST_PLANE;
    return ((line + 15) / 16 + 1) / 2 * 32 + 16;
}

/* Wide lines waste less on the columns that strips share, which outweighs what the cache loses. */
static ptrdiff_t widest_line(const Task *task, int tables)
{
    enum { MAX_BYTES = 8 << 20 };
    const int *size = task->size;
    ptrdiff_t sums = tables * task->count * (size[VF_ROWS] + 3) / 2;
    ptrdiff_t samples = size[VF_FRAMES] * size[VF_ROWS] * tables * task->channels;
    ptrdiff_t fitting = smaller(MAX_LINE, MAX_BYTES / ((sums + samples) * sizeof(Real)));
    return (larger(fitting, size[VF_COLUMNS] + 1) + 31) / 32 * 32;
}

/* The sums of one line: a plane for each place. */
INLINE ptrdiff_t sums_size(const Strip *strip)
{
    return strip->window.side * strip->window.plane;
}

/* Whether the filter needs totals for nothing but to output the packed colour of their lowest. */
static bool suits_contest(const Strip *strip)
{
    Kernel kernel = strip->kernel;
    Pairing colours = strip->pairings[COLOUR_TABLE], angles = strip->pairings[ANGLE_TABLE];
    bool only_outputs_median = kernel.use == FOR_REPAIR || kernel.use == FOR_TEST_AND_REPAIR ||
                               (kernel.use == FOR_MEDIAN && kernel.result == SELECTED_BY_PAIRS);
    return only_outputs_median && strip->window.is_8_bit_rgb && strip->frames == 1 &&
           strip->rows > 1 && (colours == NO_PAIRS || angles == NO_PAIRS);
}

static void place_pairs(Strip *strip, Pairs *pairs, Arena *arena)
{
    ptrdiff_t rows = strip->rows, row_size = strip->frames * sums_size(strip);
    pairs->upward = take_reals(arena, rows * (rows + 1) / 2 * row_size);
    pairs->downward = take_reals(arena, rows * row_size);
    pairs->upward_of = vf_take(arena, strip->frames * rows * sizeof(Real *));
    pairs->downward_of = vf_take(arena, strip->frames * rows * sizeof(Real *));
}

/* Over a row and the `above` rows above it. They are needed `age` rows later, when the row stands
 * that far from the window's top, so each height has a ring of just that many. */
static Real *upward_sums(const Strip *strip, const Pairs *pairs, ptrdiff_t row, int frame,
                         int above)
{
    int age = strip->rows - 1 - above;
    ptrdiff_t slot = age * (age + 1) / 2 + ring_index(row, age + 1);
    return pairs->upward + (slot * strip->frames + frame) * sums_size(strip);
}

/* Over all rows that have entered below a row. */
static Real *downward_sums(const Strip *strip, const Pairs *pairs, ptrdiff_t row, int frame)
{
    return pairs->downward +
           (ring_index(row, strip->rows) * strip->frames + frame) * sums_size(strip);
}

/* Between two different pixels of the window. */
INLINE Vec pair(const Window *window, Pairing pairing, int i, int j)
{
    int plane = first_plane_for(window, (PairMeasure){OUT_OF_LINE, pairing, 0});
    return between_out_of_line(window, pairing, planes_of(window, i, plane),
                               planes_of(window, j, plane));
}

/* The total of the pixel at a place in a row of the window. */
INLINE Vec total_at(const Pairs *pairs, Shape shape, int row, int place, ptrdiff_t x)
{
    return sum_at(shape, pairs->upward_of[row], place, x) +
           sum_at(shape, pairs->downward_of[row], place, x);
}

INLINE void copy_totals(const Window *window, Shape shape, const Pairs *pairs, Vec *restrict totals)
{
    for (int row = 0; row < window->rows; row++, totals += shape.side)
        for (int place = 0; place < shape.side; place++)
            totals[place] = total_at(pairs, shape, row, place, window->x);
}

NOINLINE void sum_pairs(const Window *window, Pairing pairing, Vec *totals)
{
    WITH_SHAPE(copy_totals, window, &window->pairs[table_for(pairing)], totals);
}

/* Moves the window down, so that its bottom row is the `row`-th that entered the strip. */
static void move_window(Strip *strip, ptrdiff_t row)
{
    Window *window = &strip->window;
    ptrdiff_t top = row - (strip->rows - 1);
    for (int frame = 0, i = 0; top >= 0 && frame < strip->frames; frame++)
        for (int above = 0; above < strip->rows; above++, i++) {
            const Real *line = line_of(strip, top + above, frame);
            for (int place = 0; place < window->side; place++)
                window->pixels[i * window->side + place] = line + place;
            for (int table = 0; table < TABLE_COUNT; table++) {
                if (strip->pairings[table] == NO_PAIRS)
                    continue;
                const Pairs *pairs = &window->pairs[table];
                pairs->upward_of[i] = upward_sums(strip, pairs, top + above, frame, above);
                pairs->downward_of[i] = above == strip->rows - 1
                                            ? strip->zeros
                                            : downward_sums(strip, pairs, top + above, frame);
            }
        }
}

INLINE void pair_lines(const Strip *strip, Pairing pairing, Partner lower, Partner upper,
                       const Real *upper_upward, ptrdiff_t length)
{
    const Window *window = &strip->window;
    Real *offset_0 = strip->offset_planes + window->side * window->plane;
    LinePair lines = {lower, upper, upper_upward, offset_0};
    if (has_usual_pairs(window, pairing)) {
        pair_usual_lines(window, pairing, &lines, length);
        return;
    }
    measure_then_sum(window, pairing, lines, length);
    if (upper_upward)
        enter_contest(window, upper_row(lines), length - (window->side - 1));
}

INLINE Contestants contestants(const Window *window, const Pairs *pairs, int row)
{
    return (Contestants){window->pixels[row * window->side], pairs->upward_of[row],
                         pairs->downward_of[row]};
}

static void add_pairs_of_row(Strip *strip, Pairing pairing, ptrdiff_t row, ptrdiff_t columns)
{
    const Pairs *pairs = &strip->window.pairs[table_for(pairing)];
    ptrdiff_t length = columns + strip->window.side - 1;
    for (int frame = 0; frame < strip->frames; frame++) {
        Partner own = {line_of(strip, row, frame), strip->zeros,
                       upward_sums(strip, pairs, row, frame, 0)};
        pair_lines(strip, pairing, own, own, NULL, length);
        own.base = own.sums;
        for (int other = 0; other < frame; other++) {
            Real *sums = upward_sums(strip, pairs, row, other, 0);
            pair_lines(strip, pairing, own, (Partner){line_of(strip, row, other), sums, sums}, NULL,
                       length);
        }
    }
    bool has_contest = strip->window.standings && row >= strip->rows - 1;
    if (has_contest)
        start_contest(&strip->window, columns);
    for (int above = 1; above < strip->rows && above <= row; above++)
        for (int frame = 0; frame < strip->frames; frame++) {
            Partner own = {line_of(strip, row, frame),
                           upward_sums(strip, pairs, row, frame, above - 1),
                           upward_sums(strip, pairs, row, frame, above)};
            for (int other = 0; other < strip->frames; other++, own.base = own.sums) {
                Real *sums = downward_sums(strip, pairs, row - above, other);
                bool is_first = above == 1 && frame == 0;
                Partner upper = {line_of(strip, row - above, other), is_first ? strip->zeros : sums,
                                 sums};
                pair_lines(strip, pairing, own, upper,
                           has_contest ? pairs->upward_of[strip->rows - 1 - above] : NULL, length);
            }
        }
    if (has_contest)
        WITH_SHAPE(end_contest, &strip->window, contestants(&strip->window, pairs, strip->rows - 1),
                   contestants(&strip->window, pairs, strip->rows / 2), columns);
}

#endif
