/* Pairs for 3x3 windows. Neighbouring windows share most of their 36 pairs, so a line needs only 12
 * more planes: each pixel with the two before it, and with the nearest five in each of the two
 * lines above. Those of the next line are measured while the three before it are filtered. */
#ifndef VECFILT_PAIRS_3X3_H
#define VECFILT_PAIRS_3X3_H

#include "pairings.h"

enum { ROWS_AHEAD = 1, PAIR_PLANES = 12, NEXT_LINE = 3 };

static ptrdiff_t widest_line(const Task *task, int tables)
{
    (void)task, (void)tables;
    return MAX_LINE;
}

static ptrdiff_t plane_for(ptrdiff_t line)
{
    (void)line;
    return PLANE_3X3;
}

/* The planes of pairs come before a line's own. */
INLINE Real *pair_plane(Real *line, Pairing pairing, int number)
{
    return line - (table_for(pairing) * PAIR_PLANES + number + 1) * PLANE_3X3;
}

INLINE int pair_number(int up, int left)
{
    return 5 * up + left - 1;
}

/* Between two different pixels of the window. */
INLINE Vec pair(const Window *window, Pairing pairing, int i, int j)
{
    int first = i < j ? i : j, last = i < j ? j : i;
    int number = pair_number(last / 3 - first / 3, last % 3 - first % 3);
    return load(pair_plane(window->lines[last / 3], pairing, number) + window->x + last % 3);
}

/* The pixel that those of the next line are paired with in a plane, or they themselves for -1. */
INLINE Vector partner(const Window *window, Pairing pairing, int number)
{
    int up = (number + 3) / 5, left = number + 1 - 5 * up;
    ptrdiff_t start = first_plane_for(window, pairing) * PLANE_3X3 + window->x;
    return (Vector){window->lines[NEXT_LINE - up] + start - left, PLANE_3X3};
}

INLINE void store_pair(const Window *window, Pairing pairing, int number, Vec value)
{
    store(pair_plane(window->lines[NEXT_LINE], pairing, number) + window->x, value);
}

INLINE void measure_next_line(Window *window, PairMeasure how, ptrdiff_t length)
{
    enum { AT_ONCE = 4 };
    for (window->x = 0; window->x < length; window->x += LANES) {
        Vec held[MAX_HELD];
        Vector own = hold(how, partner(window, how.pairing, -1), held);
        Vec started[PAIR_PLANES];
        FOR_UNROLLED (n, 0, PAIR_PLANES + AT_ONCE) {
            if (n < PAIR_PLANES)
                started[n] = start_pair(window, how, own, partner(window, how.pairing, n), n % 2);
            if (n >= AT_ONCE)
                store_pair(window, how.pairing, n - AT_ONCE,
                           finish_pair(how, started[n - AT_ONCE]));
        }
    }
}

/* A window's 36 pairs. Ordered by i + j, the sums advance side by side, and yet each adds its terms
 * in row order, so equal pixels get exactly equal totals. */
static const char WINDOW_PAIRS[36][3] = {"01", "02", "03", "12", "04", "13", "05", "14", "23",
                                         "06", "15", "24", "07", "16", "25", "34", "08", "17",
                                         "26", "35", "18", "27", "36", "45", "28", "37", "46",
                                         "38", "47", "56", "48", "57", "58", "67", "68", "78"};

INLINE int earlier(int n)
{
    return WINDOW_PAIRS[n][0] - '0';
}

INLINE int later(int n)
{
    return WINDOW_PAIRS[n][1] - '0';
}

/* The first pair of a pixel starts its total. */
INLINE void add_pair(int i, int j, Vec term, Vec *totals)
{
    totals[i] = j == 1 ? term : totals[i] + term;
    totals[j] = i == 0 ? term : totals[j] + term;
}

INLINE void add_pairs(const Window *window, Pairing pairing, int first, int end, Vec *totals)
{
    FOR_UNROLLED (n, first, end)
        add_pair(earlier(n), later(n), in_register(pair(window, pairing, earlier(n), later(n))),
                 totals);
}

/* Roots keep the divider busy and little else, and sums the adders. Mixed finely, they overlap. */
INLINE void sum_while_measuring(Window *window, PairMeasure how)
{
    Vec held[MAX_HELD];
    Vector own = hold(how, partner(window, how.pairing, -1), held);
    FOR_UNROLLED (n, 0, PAIR_PLANES) {
        store_pair(window, how.pairing, n,
                   start_pair(window, how, own, partner(window, how.pairing, n), n % 2));
        add_pairs(window, how.pairing, 3 * n, 3 * n + 3, window->totals);
    }
}

/* Whether a filter's own loop measures the next line. */
INLINE bool is_measured_in_passing(Pairing pairing)
{
    return IS_RGB && pairing == DISTANCES;
}

/* The next line is two columns longer than a row of results. */
INLINE ptrdiff_t steps_end(Pairing pairing, ptrdiff_t columns)
{
    return columns + (is_measured_in_passing(pairing) ? 2 : 0);
}

/* Comes before each call of a filter. */
INLINE void prepare_window(Window *window, Pairing pairing, Vec totals[9])
{
    window->totals = totals;
    if (is_measured_in_passing(pairing) && window->is_8_bit)
        sum_while_measuring(window, (PairMeasure){EUCLIDEAN_8_BIT, DISTANCES, 3});
    else if (is_measured_in_passing(pairing))
        sum_while_measuring(window, (PairMeasure){EUCLIDEAN, DISTANCES, 3});
}

INLINE void sum_pairs(const Window *window, Pairing pairing, Vec *totals)
{
    if (is_measured_in_passing(pairing))
        FOR_EACH_PIXEL (i, window)
            totals[i] = window->totals[i];
    else
        add_pairs(window, pairing, 0, 36, totals);
}

/* Moves the window down, so that the `row`-th row that entered the strip is the next line. */
static void move_window(Strip *strip, ptrdiff_t row)
{
    for (int i = 0; i <= NEXT_LINE; i++)
        strip->window.lines[i] = line_of(strip, row + 1 + i, 0);
}

static void add_pairs_of_row(Strip *strip, Pairing pairing, ptrdiff_t row, ptrdiff_t columns)
{
    if (row < NEXT_LINE || !is_measured_in_passing(pairing))
        WITH_CONSTANT_MEASURE(measure_next_line, &strip->window, pairing, columns + 2);
}

#endif
