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

static ptrdiff_t plane_for(const Task *task, ptrdiff_t line)
{
    (void)task, (void)line;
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
INLINE Vector partner(const Window *window, PairMeasure how, int number)
{
    int up = (number + 3) / 5, left = number + 1 - 5 * up;
    ptrdiff_t start = first_plane_for(window, how) * PLANE_3X3 + window->x;
    return (Vector){window->lines[NEXT_LINE - up] + start - left, PLANE_3X3};
}

INLINE Real *next_pair(const Window *window, PairMeasure how, int number)
{
    return pair_plane(window->lines[NEXT_LINE], how.pairing, number) + window->x;
}

/* Returns the largest of the pairs as they were started. */
INLINE Vec measure_narrow_pairs(const Window *window, PairMeasure how, Vec *restrict kept)
{
    enum { ROOT_LAG = 1, FINISH_LAG = 3 };
    Vec held[MAX_HELD], started[PAIR_PLANES], rooted[PAIR_PLANES], widest = splat(0);
    Vector own = hold(how, partner(window, how, -1), held);
    FOR_UNROLLED (step, 0, PAIR_PLANES + FINISH_LAG) {
        int n = step;
        if (n < PAIR_PLANES)
            started[n] = start_pair(window, how, own, partner(window, how, n));
        if (n = step - ROOT_LAG, n >= 0 && n < PAIR_PLANES) {
            rooted[n] = root_of_pair(how, started[n], n % 2);
            widest = n == 0 ? started[n] : greatest(widest, started[n]);
            if (how.shortcut == ACUTE_ANGLE)
                kept[n] = started[n];
        }
        if (n = step - FINISH_LAG, n >= 0)
            store(next_pair(window, how, n), finish_narrow_pair(how, started[n], rooted[n]));
    }
    return widest;
}

/* Vectors with a wide angle are listed and put right afterwards, which takes no unforeseen branch.
 */
INLINE void measure_next_line(Window *window, PairMeasure how, ptrdiff_t length)
{
    Vec squared_chords[MAX_LINE / LANES][PAIR_PLANES];
    bool has_wide[MAX_LINE / LANES];
    int vectors = 0;
    for (window->x = 0; window->x < length; window->x += LANES, vectors++)
        has_wide[vectors] =
            any(is_wide(measure_narrow_pairs(window, how, squared_chords[vectors])));
    if (how.shortcut != ACUTE_ANGLE)
        return;
    int listed[MAX_LINE / LANES], count = 0;
    for (int i = 0; i < vectors; count += has_wide[i++])
        listed[count] = i;
    for (int i = 0; i < count; i++) {
        window->x = listed[i] * LANES;
        FOR_UNROLLED (n, 0, PAIR_PLANES)
            store(next_pair(window, how, n),
                  acute_angle(squared_chords[listed[i]][n], load(next_pair(window, how, n))));
    }
}

/* A window's 36 pairs. Each total must get its terms in row order, so that equal pixels get exactly
 * equal totals. */
typedef char PairOrder[36][3];

/* Ordered by i + j, the sums advance side by side. */
static const PairOrder BY_DIAGONAL = {"01", "02", "03", "12", "04", "13", "05", "14", "23",
                                      "06", "15", "24", "07", "16", "25", "34", "08", "17",
                                      "26", "35", "18", "27", "36", "45", "28", "37", "46",
                                      "38", "47", "56", "48", "57", "58", "67", "68", "78"};

INLINE int earlier(const PairOrder order, int n)
{
    return order[n][0] - '0';
}

INLINE int later(const PairOrder order, int n)
{
    return order[n][1] - '0';
}

/* The first pair of a pixel starts its total. */
INLINE void add_pair(const PairOrder order, int n, Vec term, Vec *totals)
{
    int i = earlier(order, n), j = later(order, n);
    totals[i] = j == 1 ? term : totals[i] + term;
    totals[j] = i == 0 ? term : totals[j] + term;
}

INLINE Vec nth_pair(const Window *window, Pairing pairing, int n)
{
    return pair(window, pairing, earlier(BY_DIAGONAL, n), later(BY_DIAGONAL, n));
}

INLINE void add_pairs(const Window *window, Pairing pairing, int first, int end, Vec *totals)
{
    FOR_UNROLLED (n, first, end)
        add_pair(BY_DIAGONAL, n, in_register(nth_pair(window, pairing, n)), totals);
}

/* Roots keep the divider busy and little else, and sums the adders. Mixed finely, they overlap. */
INLINE void sum_while_measuring(Window *window, PairMeasure how)
{
    enum { LAG = 2 };
    Vec held[MAX_HELD], started[PAIR_PLANES];
    Vector own = hold(how, partner(window, how, -1), held);
    FOR_UNROLLED (n, 0, PAIR_PLANES + LAG) {
        if (n < PAIR_PLANES)
            started[n] = start_pair(window, how, own, partner(window, how, n));
        if (n >= LAG)
            store(next_pair(window, how, n - LAG), root_of_pair(how, started[n - LAG], n % 2));
        if (n < PAIR_PLANES)
            add_pairs(window, how.pairing, 3 * n, 3 * n + 3, window->totals);
    }
}

/* The centre's pairs are all between pixels that touch, which takes four of the planes. */
INLINE void measure_touching(const Window *window, PairMeasure how)
{
    const int numbers[] = {pair_number(0, 1), pair_number(1, -1), pair_number(1, 0),
                           pair_number(1, 1)};
    Vec held[MAX_HELD], started[4];
    Vector own = hold(how, partner(window, how, -1), held);
    FOR_UNROLLED (i, 0, 4)
        started[i] = start_pair(window, how, own, partner(window, how, numbers[i]));
    FOR_UNROLLED (i, 0, 4)
        store(next_pair(window, how, numbers[i]),
              finish_pair(how, started[i], root_of_pair(how, started[i], i % 2)));
}

INLINE void measure_touching_pairs(const Window *window, Pairing pairing)
{
    if (pairing == ANGLES)
        window->has_negatives ? measure_touching(window, (PairMeasure){OUT_OF_LINE, ANGLES, 3})
                              : measure_touching(window, (PairMeasure){ACUTE_ANGLE, ANGLES, 3});
    else
        window->is_8_bit_rgb ? measure_touching(window, (PairMeasure){ON_WORDS, pairing, 3})
                             : measure_touching(window, (PairMeasure){EUCLIDEAN, pairing, 3});
}

/* What a filter's own loop measures of the next line. */
typedef struct {
    bool all_distances;
    Pairing touching[TABLE_COUNT];
} Passing;

INLINE Passing measured_in_passing(Measure measure, Pairing pairing, PairsUse use)
{
    Pairing of_colours = measure != ANGLE ? pairing : NO_PAIRS;
    if (IS_RGB && use == FOR_TEST_AND_REPAIR)
        return (Passing){.touching = {of_colours, measure != DISTANCE ? ANGLES : NO_PAIRS}};
    return (Passing){.all_distances = IS_RGB && of_colours == DISTANCES && !is_sparse(use)};
}

/* The next line is two columns longer than a row of results. */
INLINE ptrdiff_t steps_end(Passing passing, ptrdiff_t columns)
{
    bool measures = passing.all_distances || passing.touching[COLOUR_TABLE] != NO_PAIRS ||
                    passing.touching[ANGLE_TABLE] != NO_PAIRS;
    return columns + (measures ? 2 : 0);
}

/* Comes before each call of a filter. */
INLINE void prepare_window(Window *window, Passing passing, Vec totals[9])
{
    window->totals = totals;
    if (passing.all_distances)
        window->is_8_bit_rgb ? sum_while_measuring(window, (PairMeasure){ON_WORDS, DISTANCES, 3})
                             : sum_while_measuring(window, (PairMeasure){EUCLIDEAN, DISTANCES, 3});
    if (passing.touching[COLOUR_TABLE] != NO_PAIRS)
        measure_touching_pairs(window, passing.touching[COLOUR_TABLE]);
    if (passing.touching[ANGLE_TABLE] != NO_PAIRS)
        measure_touching_pairs(window, ANGLES);
}

INLINE void sum_pairs(const Window *window, Pairing pairing, Vec *totals)
{
    if (IS_RGB && pairing == DISTANCES) /* in passing */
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
    bool is_left_to_filter = IS_RGB && (pairing == DISTANCES || is_sparse(strip->kernel.use));
    if (row >= NEXT_LINE && is_left_to_filter)
        return;
    if (IS_RGB && strip->kernel.use == FOR_TEST_AND_REPAIR)
        for (Window window = strip->window; window.x < columns + 2; window.x += LANES)
            measure_touching_pairs(&window, pairing);
    else
        WITH_CONSTANT_MEASURE(measure_next_line, &strip->window, pairing, columns + 2);
}

#endif
