/* Measures one line against another, and adds to each pixel's sums what the other line contributes:
 * one sum for every place, or column, that the pixel can have within the window. */
#ifndef VECFILT_TOTALS_ROW_SUMS_H
#define VECFILT_TOTALS_ROW_SUMS_H

#include "totals_tmpl.h"

/* A line, what its sums start from, and where they go. */
typedef struct {
    const Real *line, *base;
    Real *sums;
} SummedLine;

typedef struct {
    SummedLine lower, upper;
    Real *offset_0;      /* among the planes of their pairs: see measure_offsets */
    const Real *awaited; /* sums that the present windows will read */
} LinePair;

/* The sums of a large window outgrow the cache, so they are fetched while the divider works. */
INLINE void prefetch_sums(LinePair lines, ptrdiff_t at)
{
    enum { READ = 0, OUTER_CACHES = 2 };
    __builtin_prefetch(lines.lower.sums + at, READ, OUTER_CACHES);
    __builtin_prefetch(lines.upper.sums + at, READ, OUTER_CACHES);
    __builtin_prefetch(lines.awaited + at, READ, OUTER_CACHES);
}

/* Fills the planes of the offsets from `first` on: at x, the value between x in the lower line and
 * x + offset in the upper. */
INLINE void measure_offsets(const Window *window, PairMeasure how, LinePair lines, int first,
                            ptrdiff_t length)
{
    ptrdiff_t plane = PLANE(window), start = first_plane_for(window, how) * plane;
    int side = SIDE(window);
    for (ptrdiff_t x = 0, fetched = 0; x < length; x += LANES) {
        Vec held[MAX_HELD];
        Vector own = copy_to_registers(how, (Vector){lines.lower.line + start + x, plane}, held);
        const Real *other = lines.upper.line + start + x;
        Real *target = lines.offset_0 + x;
        /* The number of offsets is odd. */
        Vec last = start_pair(window, how, own, (Vector){other + side - 1, plane});
        for (ptrdiff_t offset = first; offset < side - 1; offset += 2, fetched += LANES) {
            prefetch_sums(lines, fetched);
            Vec even = start_pair(window, how, own, (Vector){other + offset, plane});
            Vec odd = start_pair(window, how, own, (Vector){other + offset + 1, plane});
            store(target + offset * plane, finish_pair(how, even, root_of_pair(how, even)));
            store(target + (offset + 1) * plane, finish_pair(how, odd, root_of_pair(how, odd)));
        }
        store(target + (side - 1) * plane, finish_pair(how, last, root_of_pair(how, last)));
    }
}

/* So many vectors share the work on addresses. A plane has room for whole groups. */
enum { GROUP = LANES == 16 ? 2 : 4 };

/* Which of two measured lines is being summed. */
typedef enum { LOWER, UPPER, BOTH } Role;

/* From a pixel's pair with one column to that with the next. In the planes of the offsets, the pair
 * of x in the upper line and x + d in the lower is at x + d in the plane of -d. */
INLINE ptrdiff_t left_step(Role role, ptrdiff_t plane)
{
    return role == LOWER ? -plane : plane - 1;
}

INLINE ptrdiff_t right_step(Role role, ptrdiff_t plane)
{
    return role == UPPER ? 1 - plane : plane;
}

/* For every place, sums = base + a pixel's values with those that the window then covers. */
INLINE void add_row_sums(const Window *window, Role role, const Real *offset_0, ptrdiff_t length,
                         SummedLine summed)
{
    const Real *base = summed.base;
    Real *sums = summed.sums;
    int side = window->side;
    ptrdiff_t plane = window->plane;
    ptrdiff_t to_left = left_step(role, plane), to_right = right_step(role, plane);
    for (ptrdiff_t x = 0; x < length; x += GROUP * LANES) {
        Vec left[VF_MAX_SIDE][GROUP], sum[GROUP];
        FOR_UNROLLED (v, 0, GROUP)
            sum[v] = splat(-0.0f);
        for (int away = 0; away < side; away++)
            FOR_UNROLLED (v, 0, GROUP)
                left[away][v] = sum[v] += load(offset_0 + away * to_left + x + v * LANES);
        FOR_UNROLLED (v, 0, GROUP)
            sum[v] = splat(-0.0f);
        for (int away = 0; away < side; away++) {
            ptrdiff_t place = side - 1 - away, at = place * plane + x;
            FOR_UNROLLED (v, 0, GROUP) {
                store(sums + at + v * LANES, left[place][v] + sum[v] + load(base + at + v * LANES));
                sum[v] += load(offset_0 + (away + 1) * to_right + x + v * LANES);
            }
        }
    }
}

INLINE void measure_then_sum(const Window *window, Pairing pairing, LinePair lines,
                             ptrdiff_t length)
{
    bool is_one_line = lines.lower.line == lines.upper.line;
    WITH_CONSTANT_MEASURE(measure_offsets, window, pairing, lines,
                          is_one_line ? 0 : 1 - window->side, length);
    if (is_one_line) {
        add_row_sums(window, BOTH, lines.offset_0, length, lines.lower);
        return;
    }
    add_row_sums(window, LOWER, lines.offset_0, length, lines.lower);
    add_row_sums(window, UPPER, lines.offset_0, length, lines.upper);
}

#endif
