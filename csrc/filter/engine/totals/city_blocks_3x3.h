/* City blocks in the RGB variant. They take no roots, so writing whole planes of them beyond the
 * first cache would set the pace. Those of the window's bottom line are measured a few vectors
 * ahead of the sums instead, and are overwritten soon after. They serve only for totals. */
#ifndef VECFILT_TOTALS_CITY_BLOCKS_3X3_H
#define VECFILT_TOTALS_CITY_BLOCKS_3X3_H

#include "pairs_3x3.h"

/* In columns. With a shorter lead, loads would wait for the stores that they straddle. */
enum { LEAD = 3 * LANES, FLEETING_PLANE = LEAD + 2 * LANES };

INLINE bool is_fleeting(Pairing pairing)
{
    return IS_RGB && pairing == CITY_BLOCKS_FOR_TOTALS;
}

/* The planes overlap: each writes over columns that the sums have left in the next. */
INLINE Real *fleeting_pair(const Window *window, int number, ptrdiff_t x)
{
    return window->fleeting_pairs + number * FLEETING_PLANE + x;
}

INLINE Vec fleeting_pair_between(const Window *window, int first, int last)
{
    int number = pair_number(last / 3 - first / 3, last % 3 - first % 3);
    return load(fleeting_pair(window, number, window->x + last % 3));
}

/* Channel by channel, so that no addition waits for the one before it. */
INLINE void measure_city_blocks(const Window *window, ptrdiff_t x)
{
    enum { AT_ONCE = 6 };
    FOR_UNROLLED (group, 0, PAIR_PLANES / AT_ONCE) {
        Vec sums[AT_ONCE], steps[AT_ONCE];
        FOR_UNROLLED (c, 0, 3) {
            ptrdiff_t start = c * WIDEST_PLANE + x;
            Vec own = load(window->lines[2] + start);
            FOR_UNROLLED (n, 0, AT_ONCE) {
                int number = group * AT_ONCE + n, up = (number + 3) / 5, left = number + 1 - 5 * up;
                steps[n] = own - load(window->lines[2 - up] + start - left);
            }
            FOR_UNROLLED (n, 0, AT_ONCE)
                sums[n] = c == 0 ? absolute(steps[n]) : sums[n] + absolute(steps[n]);
        }
        FOR_UNROLLED (n, 0, AT_ONCE)
            store(fleeting_pair(window, group * AT_ONCE + n, x), sums[n]);
    }
}

/* Once for each vector of a row, before its sums. */
INLINE void advance_city_blocks(const Window *window)
{
    if (window->x + LEAD < window->columns + 2)
        measure_city_blocks(window, window->x + LEAD);
}

INLINE void start_city_blocks(const Window *window)
{
    for (ptrdiff_t x = 0; x < LEAD; x += LANES)
        measure_city_blocks(window, x);
}

#endif
