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

/* Of one table. */
typedef struct RunningSums {
    Real *upward, *downward;
    struct {
        const Real *upward, *downward;
    } of_row[]; /* of the window, in all its frames */
} RunningSums;

/* Wide lines waste less on the columns that strips share, which outweighs what the cache loses.
 * Twice MAX_BYTES, which each thread takes, would make 31x31 only 8% quicker. */
static inline ptrdiff_t plan_planes(const Task *task, int tables, ptrdiff_t *columns)
{
    enum { MAX_BYTES = 8 << 20 };
    const int *size = task->size;
    ptrdiff_t sums = tables * task->count * (size[VF_ROWS] + 3) / 2;
    ptrdiff_t samples = size[VF_FRAMES] * size[VF_ROWS] * tables * task->channels;
    ptrdiff_t fitting = smaller(MAX_LINE, MAX_BYTES / ((sums + samples) * sizeof(Real)));
    ptrdiff_t margin = size[VF_COLUMNS] - 1;
    ptrdiff_t line = smaller(*columns + margin, (larger(fitting, margin + 2) + 31) / 32 * 32);
    *columns = line - margin;
    /* An odd number of cache lines, so that planes do not compete for the same sets. */
    return suits_fixed_width(task, line) ? WIDEST_PLANE : ((line + 15) / 16 + 1) / 2 * 32 + 16;
}

/* The sums of one line: a plane for each place. */
INLINE ptrdiff_t sums_size(const Strip *strip)
{
    return strip->window.side * strip->window.plane;
}

static inline void place_totals(Strip *strip, Arena *arena)
{
    Window *window = &strip->window;
    ptrdiff_t rows = strip->rows, row_size = strip->frames * sums_size(strip);
    ptrdiff_t overrun = GROUP * LANES; /* totals are read in whole groups */
    for (int table = 0; table < TABLE_COUNT; table++) {
        if (strip->pairings[table] == NO_PAIRS)
            continue;
        Real *upward = take_reals(arena, rows * (rows + 1) / 2 * row_size + overrun);
        Real *downward = take_reals(arena, rows * row_size + overrun);
        RunningSums *sums = vf_take(arena, sizeof *sums + window->rows * sizeof *sums->of_row);
        if (sums)
            sums->upward = upward, sums->downward = downward;
        window->sums[table] = sums;
    }
    strip->zeros = take_reals(arena, sums_size(strip) + overrun);
    strip->offset_planes = take_reals(arena, (2 * window->side + 2) * window->plane);
    window->pixels = vf_take(arena, window->count * sizeof *window->pixels);
}

/* Over a row and the `above` rows above it. They are needed `age` rows later, when the row stands
 * that far from the window's top, so each height has a ring of just that many. */
static Real *upward_sums(const Strip *strip, const RunningSums *running, ptrdiff_t row, int frame,
                         int above)
{
    int age = strip->rows - 1 - above;
    ptrdiff_t slot = age * (age + 1) / 2 + ring_index(row, age + 1);
    return running->upward + (slot * strip->frames + frame) * sums_size(strip);
}

/* Over all rows that have entered below a row. */
static Real *downward_sums(const Strip *strip, const RunningSums *running, ptrdiff_t row, int frame)
{
    return running->downward +
           (ring_index(row, strip->rows) * strip->frames + frame) * sums_size(strip);
}

static inline void move_window(Strip *strip, ptrdiff_t row)
{
    Window *window = &strip->window;
    ptrdiff_t top = row - (strip->rows - 1);
    for (int frame = 0, i = 0; top >= 0 && frame < strip->frames; frame++)
        for (int above = 0; above < strip->rows; above++, i++) {
            const Real *line = line_of(strip, top + above, frame);
            for (int place = 0; place < window->side; place++)
                window->pixels[i * window->side + place] = line + place;
            for (int table = 0; table < TABLE_COUNT; table++) {
                RunningSums *running = window->sums[table];
                if (!running)
                    continue;
                running->of_row[i].upward = upward_sums(strip, running, top + above, frame, above);
                running->of_row[i].downward =
                    above == strip->rows - 1 ? strip->zeros
                                             : downward_sums(strip, running, top + above, frame);
            }
        }
}

INLINE void pair_lines(const Strip *strip, Pairing pairing, SummedLine lower, SummedLine upper,
                       const Real *awaited, ptrdiff_t length)
{
    const Window *window = &strip->window;
    LinePair lines = {lower, upper, strip->offset_planes + window->side * window->plane, awaited};
    if (has_fixed_width_loop(window, pairing))
        pair_fixed_width_lines(window, pairing, &lines, length);
    else
        measure_then_sum(window, pairing, lines, length);
}

static inline void add_pairs_of_row(Strip *strip, Pairing pairing, ptrdiff_t row, ptrdiff_t columns)
{
    const RunningSums *running = strip->window.sums[table_for(pairing)];
    ptrdiff_t length = columns + strip->window.side - 1;
    for (int frame = 0; frame < strip->frames; frame++) {
        SummedLine own = {line_of(strip, row, frame), strip->zeros,
                          upward_sums(strip, running, row, frame, 0)};
        pair_lines(strip, pairing, own, own, own.sums, length);
        own.base = own.sums;
        for (int other = 0; other < frame; other++) {
            Real *sums = upward_sums(strip, running, row, other, 0);
            pair_lines(strip, pairing, own, (SummedLine){line_of(strip, row, other), sums, sums},
                       sums, length);
        }
    }
    for (int above = 1; above < strip->rows && above <= row; above++)
        for (int frame = 0; frame < strip->frames; frame++) {
            SummedLine own = {line_of(strip, row, frame),
                              upward_sums(strip, running, row, frame, above - 1),
                              upward_sums(strip, running, row, frame, above)};
            for (int other = 0; other < strip->frames; other++, own.base = own.sums) {
                Real *sums = downward_sums(strip, running, row - above, other);
                const Real *awaited =
                    upward_sums(strip, running, row - above, other, strip->rows - 1 - above);
                bool is_first = above == 1 && frame == 0;
                SummedLine upper = {line_of(strip, row - above, other),
                                    is_first ? strip->zeros : sums, sums};
                pair_lines(strip, pairing, own, upper, awaited, length);
            }
        }
}

/* The totals are complete before the filter's loop starts. */
INLINE ptrdiff_t loop_end(PairNeeds needs, ptrdiff_t columns)
{
    (void)needs;
    return columns;
}

INLINE void advance_totals(Window *window, PairNeeds needs, Vec room[TABLE_COUNT][9])
{
    (void)window, (void)needs, (void)room;
}

/* Pairs are not kept, so this measures anew. */
INLINE Vec pair(const Window *window, Pairing pairing, int i, int j)
{
    int plane = first_plane_for(window, (PairMeasure){OUT_OF_LINE, pairing, 0});
    return between_out_of_line(window, pairing, planes_of(window, i, plane),
                               planes_of(window, j, plane));
}

INLINE Vec total_at(const Window *window, Shape shape, Pairing pairing, int row, int place,
                    ptrdiff_t x)
{
    const RunningSums *running = window->sums[table_for(pairing)];
    ptrdiff_t at = place * (shape.plane + 1) + x;
    return load(running->of_row[row].upward + at) + load(running->of_row[row].downward + at);
}

INLINE void read_rows(const Window *window, Shape shape, Pairing pairing, Vec *restrict totals)
{
    for (int row = 0; row < window->rows; row++, totals += shape.side)
        for (int place = 0; place < shape.side; place++)
            totals[place] = total_at(window, shape, pairing, row, place, window->x);
}

LOOP void read_totals(const Window *window, Pairing pairing, Vec *restrict totals)
{
    WITH_SHAPE(read_rows, window, pairing, totals);
}

#endif
