/* The work of row_sums.h for RGB in windows of three usual widths, with every address a constant. A
 * vector is summed while one a little further on is measured, so that the adders work while the
 * divider does. Narrower strips, which would fit the nearest cache, are no quicker. */
#ifndef VECFILT_TOTALS_FIXED_WIDTHS_H
#define VECFILT_TOTALS_FIXED_WIDTHS_H

#include "row_sums.h"

/* In single precision, 3x3 windows have variants of their own. */
enum {
    MIN_FIXED_WIDTH = sizeof(Real) == sizeof(float) ? 5 : 3,
    MAX_FIXED_WIDTH = MIN_FIXED_WIDTH + 4
};

INLINE bool is_fixed_width(int side)
{
    return side >= MIN_FIXED_WIDTH && side <= MAX_FIXED_WIDTH;
}

INLINE bool has_fixed_shape(const Window *window)
{
    return is_fixed_width(window->side) && window->plane == WIDEST_PLANE;
}

#define WITH_FIXED_SHAPE(loop, window, ...)                                                        \
    ((window)->side == MIN_FIXED_WIDTH                                                             \
         ? loop(window, (Shape){MIN_FIXED_WIDTH, WIDEST_PLANE}, __VA_ARGS__)                       \
     : (window)->side == MAX_FIXED_WIDTH                                                           \
         ? loop(window, (Shape){MAX_FIXED_WIDTH, WIDEST_PLANE}, __VA_ARGS__)                       \
         : loop(window, (Shape){MIN_FIXED_WIDTH + 2, WIDEST_PLANE}, __VA_ARGS__))

#define WITH_SHAPE(loop, window, ...)                                                              \
    (has_fixed_shape(window)                                                                       \
         ? WITH_FIXED_SHAPE(loop, window, __VA_ARGS__)                                             \
         : loop(window, (Shape){(window)->side, (window)->plane}, __VA_ARGS__))

/* Whether a line is worth the widest planes even if it does not fill them. */
INLINE bool suits_fixed_width(const Task *task, ptrdiff_t line)
{
    enum { SHORTEST_LINE = 64 };
    return is_fixed_width(task->size[VF_COLUMNS]) && task->channels == 3 &&
           task->count <= MAX_FIXED_WIDTH * MAX_FIXED_WIDTH && line >= SHORTEST_LINE;
}

/* A pair is last read soon after it is measured. The planes of the offsets may therefore overlap,
 * which keeps them in the nearest cache. */
enum { SUM_LAG = LANES + (LANES > 8 ? LANES : 8), SHORT_PLANE = 64 };
_Static_assert(MAX_FIXED_WIDTH + SUM_LAG + LANES <= SHORT_PLANE, "live pairs must not overlap");

/* What a loop is compiled for. */
typedef struct {
    PairMeasure how;
    int side;
    bool is_one_line;
} Loop;

typedef struct {
    Vec left[MAX_FIXED_WIDTH], right;
} PartialSums;

/* One of the 2 * side steps of add_row_sums. */
INLINE void take_sum_step(Loop loop, LinePair lines, Role role, int step, ptrdiff_t x,
                          PartialSums *partial)
{
    int away = step % loop.side, place = loop.side - 1 - away;
    if (step < loop.side) {
        Vec term = load(lines.offset_0 + x + away * left_step(role, SHORT_PLANE));
        partial->left[away] = away == 0 ? term : partial->left[away - 1] + term;
        return;
    }
    Vec term = load(lines.offset_0 + x + away * right_step(role, SHORT_PLANE));
    partial->right = away == 0 ? splat(-0.0f) : partial->right + term;
    SummedLine summed = role == UPPER ? lines.upper : lines.lower;
    ptrdiff_t at = place * WIDEST_PLANE + x;
    store(summed.sums + at, partial->left[place] + partial->right + load(summed.base + at));
}

typedef enum { MEASURING = 1, SUMMING = 2 } Work;

/* Measures at x, and sums at x - SUM_LAG. Each pair comes with two steps of the sums. */
INLINE void advance(const Window *window, Loop loop, LinePair lines, Work work, ptrdiff_t x)
{
    enum { ROOT_LAG = 2 };
    PairMeasure how = loop.how;
    bool is_one_line = loop.is_one_line;
    int first = is_one_line ? 0 : 1 - loop.side, offsets = loop.side - first;
    int pairs = work & MEASURING ? offsets : 0, steps = work & SUMMING ? 2 * loop.side : 0;
    ptrdiff_t start = first_plane_for(window, how) * WIDEST_PLANE + x;
    Vec held[MAX_HELD], started[2 * MAX_FIXED_WIDTH];
    Vector own = copy_to_registers(how, (Vector){lines.lower.line + start, WIDEST_PLANE}, held);
    PartialSums partial;
    FOR_UNROLLED (n, 0, offsets + ROOT_LAG) {
        if (n < pairs)
            started[n] = start_pair(window, how, own,
                                    (Vector){lines.upper.line + start + first + n, WIDEST_PLANE});
        int ready = n - ROOT_LAG;
        if (ready == 0 && pairs > 0 && is_one_line && how.pairing != ANGLES)
            store(lines.offset_0 + x, splat(0)); /* a pixel with itself */
        else if (ready >= 0 && ready < pairs)
            store(lines.offset_0 + (first + ready) * SHORT_PLANE + x,
                  finish_pair(how, started[ready], root_of_pair(how, started[ready])));
        FOR_UNROLLED (step, 2 * n, 2 * n + 2)
            if (step < steps)
                take_sum_step(loop, lines, is_one_line ? BOTH : LOWER, step, x - SUM_LAG, &partial);
            else if (step < 2 * steps && !is_one_line)
                take_sum_step(loop, lines, UPPER, step - steps, x - SUM_LAG, &partial);
    }
}

INLINE void advance_along(const Window *window, Loop loop, LinePair lines, ptrdiff_t length)
{
    ptrdiff_t x = 0;
    for (; x < SUM_LAG; x += LANES)
        advance(window, loop, lines, MEASURING, x);
    for (; x < length; x += LANES)
        advance(window, loop, lines, MEASURING | SUMMING, x);
    for (; x < length + SUM_LAG; x += LANES)
        advance(window, loop, lines, SUMMING, x);
}

INLINE void pair_in_width(const Window *window, Shape shape, PairMeasure how, LinePair lines,
                          ptrdiff_t length)
{
    if (lines.lower.line == lines.upper.line)
        advance_along(window, (Loop){how, shape.side, true}, lines, length);
    else
        advance_along(window, (Loop){how, shape.side, false}, lines, length);
}

#define PAIR_IN_WIDTH(window, ...) WITH_FIXED_SHAPE(pair_in_width, window, __VA_ARGS__)

INLINE bool has_fixed_width_loop(const Window *window, Pairing pairing)
{
    return has_fixed_shape(window) && CHANNELS(window) == 3 &&
           (is_euclidean(window, pairing) || is_city_block(window, pairing) ||
            is_acute_angle(window, pairing));
}

static void pair_fixed_width_lines(const Window *window, Pairing pairing, const LinePair *lines,
                                   ptrdiff_t length)
{
    if (is_euclidean(window, pairing) && window->is_8_bit_rgb && sizeof(Real) == sizeof(float))
        WITH(ON_WORDS, DISTANCES, 3, PAIR_IN_WIDTH, window, *lines, length);
    else if (is_euclidean(window, pairing))
        WITH(EUCLIDEAN, DISTANCES, 3, PAIR_IN_WIDTH, window, *lines, length);
    else if (is_city_block(window, pairing))
        WITH(INLINED, CITY_BLOCKS, 3, PAIR_IN_WIDTH, window, *lines, length);
    else
        WITH(ACUTE_ANGLE, ANGLES, 3, PAIR_IN_WIDTH, window, *lines, length);
}

#endif
