/* Totals for windows of any size, at a cost in proportion to their pixels.
 *
 * A pixel's total is a sum over the window's rows, and what one row adds depends only on the
 * pixel's column within the window: its place. So when a row enters, it is measured once against
 * each row above, and both get a row sum for every place. The upper row adds those to its downward
 * sums. The new row keeps its upward sums after each row, one for every height at which it will
 * later stand in the window. A total is then one upward and one downward sum. Nothing is ever
 * subtracted, so an outlier leaves no trace once the window has passed it. */
#ifndef VECFILT_RUNNING_TOTALS_H
#define VECFILT_RUNNING_TOTALS_H

#include "pairings.h"

enum { ROWS_AHEAD = 0, PAIR_PLANES = 0 };

/* Rows are measured before the filter runs, and not in its loop. */
typedef bool Passing;
#define measured_in_passing(measure, pairing, use) false
#define steps_end(passing, columns) (columns)
#define prepare_window(window, passing, totals) ((void)(passing), (void)(totals))

/* An odd number of cache lines, so that planes do not compete for the same sets. */
static ptrdiff_t plane_for(ptrdiff_t line)
{
    return ((line + 15) / 16 + 1) / 2 * 32 + 16;
}

enum { MAX_LINE = 384, WIDEST_PLANE = MAX_LINE + 16 };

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

static void place_pairs(Strip *strip, Pairs *pairs, Arena *arena)
{
    ptrdiff_t rows = strip->rows, row_size = strip->frames * sums_size(strip);
    pairs->upward = take_reals(arena, rows * (rows + 1) / 2 * row_size);
    pairs->downward = take_reals(arena, rows * row_size);
    pairs->upward_of = take(arena, strip->window.count * sizeof(Real *));
    pairs->downward_of = take(arena, strip->window.count * sizeof(Real *));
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

NOINLINE void sum_pairs(const Window *window, Pairing pairing, Vec *totals)
{
    const Pairs *pairs = &window->pairs[table_for(pairing)];
    ptrdiff_t x = window->x;
    const Real **upward = pairs->upward_of, **downward = pairs->downward_of;
    UNROLLED_LOOP for (ptrdiff_t i = 0, count = COUNT(window); i < count; i++)
        totals[i] = load(upward[i] + x) + load(downward[i] + x);
}

/* Fills the planes of the offsets from `first` on: at x, the value between x in the lower line and
 * x + offset in the upper. */
INLINE void measure_offsets(const Window *window, PairMeasure how, const Real *lower,
                            const Real *upper, int first, ptrdiff_t length, Real *offset_0)
{
    ptrdiff_t plane = PLANE(window), start = first_plane_for(window, how) * plane;
    int side = SIDE(window);
    for (ptrdiff_t x = 0; x < length; x += LANES) {
        Vec held[MAX_HELD];
        Vector own = hold(how, (Vector){lower + start + x, plane}, held);
        const Real *other = upper + start + x;
        Real *target = offset_0 + x;
        /* The number of offsets is odd. */
        Vec last = start_pair(window, how, own, (Vector){other + side - 1, plane});
        for (ptrdiff_t offset = first; offset < side - 1; offset += 2) {
            Vec even = start_pair(window, how, own, (Vector){other + offset, plane});
            Vec odd = start_pair(window, how, own, (Vector){other + offset + 1, plane});
            store(target + offset * plane, finish_pair(how, even, root_of_pair(how, even, false)));
            store(target + (offset + 1) * plane,
                  finish_pair(how, odd, root_of_pair(how, odd, true)));
        }
        store(target + (side - 1) * plane, finish_pair(how, last, root_of_pair(how, last, true)));
    }
}

/* A plane has room for whole groups of vectors. */
enum { GROUP = LANES == 16 ? 2 : 4 };

/* Which of two measured lines is being summed. */
typedef enum { LOWER, UPPER, BOTH } Role;

/* For every place, sums = base + a pixel's values with those that the window then covers. In the
 * planes of the offsets, the pair of x in the upper line and x + d in the lower is at x + d in the
 * plane of -d. */
INLINE void sum_places(int side, ptrdiff_t plane, int group, Role role, const Real *offset_0,
                       ptrdiff_t length, const Real *base, Real *sums)
{
    ptrdiff_t left_step = role == LOWER ? -plane : plane - 1;
    ptrdiff_t right_step = role == UPPER ? 1 - plane : plane;
    for (ptrdiff_t x = 0; x < length; x += group * LANES) {
        Vec left[VF_MAX_SIDE][GROUP], sum[GROUP];
        FOR_UNROLLED (v, 0, group)
            sum[v] = splat(-0.0f);
        for (int away = 0; away < side; away++)
            FOR_UNROLLED (v, 0, group)
                left[away][v] = sum[v] += load(offset_0 + away * left_step + x + v * LANES);
        FOR_UNROLLED (v, 0, group)
            sum[v] = splat(-0.0f);
        for (int away = 0; away < side; away++) {
            ptrdiff_t place = side - 1 - away, at = place * plane + x;
            FOR_UNROLLED (v, 0, group) {
                store(sums + at + v * LANES, left[place][v] + sum[v] + load(base + at + v * LANES));
                sum[v] += load(offset_0 + (away + 1) * right_step + x + v * LANES);
            }
        }
    }
}

/* The usual windows get every address as a constant. The others share the work on addresses among
 * a group of vectors. */
INLINE void add_row_sums(const Window *window, Role role, const Real *offset_0, ptrdiff_t length,
                         const Real *base, Real *sums)
{
    switch (window->plane == WIDEST_PLANE ? window->side : 0) {
    case 3: sum_places(3, WIDEST_PLANE, 1, role, offset_0, length, base, sums); break;
    case 5: sum_places(5, WIDEST_PLANE, 1, role, offset_0, length, base, sums); break;
    case 7: sum_places(7, WIDEST_PLANE, 1, role, offset_0, length, base, sums); break;
    default: sum_places(window->side, window->plane, GROUP, role, offset_0, length, base, sums);
    }
}

/* Where one line's sums go, and what they start from. */
typedef struct {
    const Real *line, *base;
    Real *sums;
} Partner;

static void pair_lines(const Strip *strip, Pairing pairing, Partner lower, Partner upper,
                       ptrdiff_t length)
{
    const Window *window = &strip->window;
    ptrdiff_t plane = window->plane;
    Real *offset_0 = strip->offset_planes + window->side * plane;
    bool is_one_line = lower.line == upper.line;
    int first = is_one_line ? 0 : 1 - window->side;
    WITH_CONSTANT_MEASURE(measure_offsets, window, pairing, lower.line, upper.line, first, length,
                          offset_0);
    if (is_one_line) {
        add_row_sums(window, BOTH, offset_0, length, lower.base, lower.sums);
        return;
    }
    add_row_sums(window, LOWER, offset_0, length, lower.base, lower.sums);
    add_row_sums(window, UPPER, offset_0, length, upper.base, upper.sums);
}

/* Moves the window down, so that its bottom row is the `row`-th that entered the strip. */
static void move_window(Strip *strip, ptrdiff_t row)
{
    Window *window = &strip->window;
    ptrdiff_t top = row - (strip->rows - 1);
    for (int frame = 0, i = 0; top >= 0 && frame < strip->frames; frame++)
        for (int above = 0; above < strip->rows; above++, i += window->side) {
            const Real *line = line_of(strip, top + above, frame);
            for (int place = 0; place < window->side; place++)
                window->pixels[i + place] = line + place;
            for (int table = 0; table < TABLE_COUNT; table++) {
                if (strip->pairings[table] == NO_PAIRS)
                    continue;
                const Pairs *pairs = &window->pairs[table];
                const Real *up = upward_sums(strip, pairs, top + above, frame, above);
                const Real *down = downward_sums(strip, pairs, top + above, frame);
                for (int place = 0; place < window->side; place++) {
                    ptrdiff_t at = place * window->plane + place;
                    pairs->upward_of[i + place] = up + at;
                    pairs->downward_of[i + place] =
                        above == strip->rows - 1 ? strip->zeros : down + at;
                }
            }
        }
}

static void add_pairs_of_row(Strip *strip, Pairing pairing, ptrdiff_t row, ptrdiff_t columns)
{
    const Pairs *pairs = &strip->window.pairs[table_for(pairing)];
    ptrdiff_t length = columns + strip->window.side - 1;
    for (int frame = 0; frame < strip->frames; frame++) {
        Partner own = {line_of(strip, row, frame), strip->zeros,
                       upward_sums(strip, pairs, row, frame, 0)};
        pair_lines(strip, pairing, own, own, length);
        own.base = own.sums;
        for (int other = 0; other < frame; other++) {
            Real *sums = upward_sums(strip, pairs, row, other, 0);
            pair_lines(strip, pairing, own, (Partner){line_of(strip, row, other), sums, sums},
                       length);
        }
    }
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
                pair_lines(strip, pairing, own, upper, length);
            }
        }
}

#endif
