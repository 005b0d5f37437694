/* The totals of 3x3 windows. The next line's pairs are measured before a row is filtered or, in the
 * RGB variant where that is quicker, within the filter's loop. */
#ifndef VECFILT_TOTALS_TOTALS_3X3_H
#define VECFILT_TOTALS_TOTALS_3X3_H

#include "city_blocks_3x3.h"
#include "pairs_3x3.h"
#include "sums_3x3.h"

/* What each window leaves for the one below, by column: the totals so far of its middle and bottom
 * rows, and those of its bottom row within itself. */
typedef struct RunningSums {
    Vec top[3], middle[3], middle_alone[3];
} Carried;

/* Adds a pair that is not carried. Around it, carried sums are taken up just before they are
 * overwritten, which keeps few of them in registers. */
INLINE void add_new_pair(Window *window, Pairing pairing, int n, PairSums *sums)
{
    Carried *carried = window->sums[table_for(pairing)] + (size_t)window->x / LANES;
    Vec *top = sums->totals, *middle = top + 3, *bottom = top + 6;
    int i = earlier(n), j = later(n), column = i % 3;
    if (i / 3 == 1 && j == 6)
        middle[column] = carried->middle[column];
    Vec term =
        is_fleeting(pairing) ? fleeting_pair_between(window, i, j) : pair(window, pairing, i, j);
    add_pair(sums, n, in_register(term));
    if (i / 3 == 1 && j == 8) {
        top[column] = carried->top[column];
        carried->top[column] = sums->middle_alone[column] + sums->downward;
    }
    FOR_UNROLLED (k, 0, 3) {
        if (i == 7) {
            sums->middle_alone[k] = carried->middle_alone[k];
            carried->middle_alone[k] = bottom[k];
        }
        if (i == 5 && j == 8)
            carried->middle[k] = bottom[k];
    }
}

/* Replaces the sums carried from the window above with those for the one below. */
INLINE void carry_sums(Window *window, Pairing pairing, Vec *totals)
{
    PairSums sums;
    if (is_fleeting(pairing))
        advance_city_blocks(window);
    FOR_UNROLLED (n, CARRIED_PAIRS, PAIR_COUNT)
        add_new_pair(window, pairing, n, &sums);
    copy_totals(&sums, totals);
}

/* Sums this window's pairs between the roots of the next line's, so that the adders work while the
 * divider does. Doing the same for angles gains nothing. */
INLINE void sum_while_measuring(Window *window, PairMeasure how)
{
    enum { LAG = 2 };
    Vec held[MAX_HELD], started[PAIR_PLANES];
    Vector own = copy_to_registers(how, paired_pixel(window, how, -1), held);
    PairSums sums;
    FOR_UNROLLED (n, 0, PAIR_PLANES + LAG) {
        if (n < PAIR_PLANES)
            started[n] = start_pair(window, how, own, paired_pixel(window, how, n));
        if (n >= LAG)
            store(next_pair(window, how, n - LAG), root_of_pair(how, started[n - LAG]));
        FOR_UNROLLED (next, CARRIED_PAIRS + 2 * n, CARRIED_PAIRS + 2 * n + 2)
            if (next < PAIR_COUNT)
                add_new_pair(window, how.pairing, next, &sums);
    }
    copy_totals(&sums, window->totals[COLOUR_TABLE]);
}

static inline ptrdiff_t plan_planes(const Task *task, int tables, ptrdiff_t *columns)
{
    (void)task, (void)tables;
    *columns = smaller(*columns, MAX_LINE - 2);
    return WIDEST_PLANE;
}

static inline void place_totals(Strip *strip, Arena *arena)
{
    for (int table = 0; table < TABLE_COUNT; table++)
        if (strip->pairings[table] != NO_PAIRS)
            strip->window.sums[table] = vf_take(arena, MAX_LINE / LANES * sizeof(Carried));
    if (is_fleeting(strip->pairings[COLOUR_TABLE]))
        strip->window.fleeting_pairs =
            take_reals(arena, PAIR_PLANES * FLEETING_PLANE + WIDEST_PLANE);
}

static inline void move_window(Strip *strip, ptrdiff_t row)
{
    Window *window = &strip->window;
    for (int i = 0; i <= NEXT_LINE; i++)
        window->lines[i] = line_of(strip, row + 1 + i, 0);
    for (int i = 0; IS_RGB && i < 3; i++)
        window->packed_lines[i] = window->lines[i] + PACKED_PLANE * WIDEST_PLANE;
}

/* For the two windows above a tile's first, which are not filtered. */
static void start_sums(Window window, Pairing pairing, ptrdiff_t columns)
{
    Vec unused[9];
    for (; window.x < columns; window.x += LANES)
        carry_sums(&window, pairing, unused);
}

static inline void add_pairs_of_row(Strip *strip, Pairing pairing, ptrdiff_t row, ptrdiff_t columns)
{
    if (is_fleeting(pairing))
        start_city_blocks(&strip->window);
    if (row > 0 && row < NEXT_LINE && !is_sparse(strip->kernel.use))
        start_sums(strip->window, pairing, columns);
    bool is_measured_in_loop = IS_RGB && (pairing == DISTANCES || is_sparse(strip->kernel.use));
    if (is_fleeting(pairing) || (row >= NEXT_LINE && is_measured_in_loop))
        return;
    if (IS_RGB && strip->kernel.use == FOR_TEST_AND_REPAIR)
        for (Window window = strip->window; window.x < columns + 2; window.x += LANES)
            measure_touching_pairs(&window, pairing);
    else
        WITH_CONSTANT_MEASURE(measure_next_line, &strip->window, pairing, columns + 2);
}

INLINE bool measures_distances_in_loop(PairNeeds needs)
{
    return IS_RGB && pairing_of(needs, COLOUR_TABLE) == DISTANCES && !is_sparse(needs.use);
}

INLINE bool measures_touching_in_loop(PairNeeds needs)
{
    return IS_RGB && needs.use == FOR_TEST_AND_REPAIR;
}

/* The next line is two columns longer than a row of results. */
INLINE ptrdiff_t loop_end(PairNeeds needs, ptrdiff_t columns)
{
    return columns +
           (measures_distances_in_loop(needs) || measures_touching_in_loop(needs) ? 2 : 0);
}

INLINE void advance_table(Window *window, PairNeeds needs, Table table)
{
    Pairing pairing = pairing_of(needs, table);
    if (pairing == NO_PAIRS)
        return;
    if (measures_touching_in_loop(needs))
        measure_touching_pairs(window, pairing);
    else if (table == COLOUR_TABLE && measures_distances_in_loop(needs))
        window->is_8_bit_rgb ? sum_while_measuring(window, (PairMeasure){ON_WORDS, DISTANCES, 3})
                             : sum_while_measuring(window, (PairMeasure){EUCLIDEAN, DISTANCES, 3});
    else if (needs.use != PAIRS_ONLY && !is_sparse(needs.use) && (IS_RGB || window->sums[table]))
        carry_sums(window, pairing, window->totals[table]);
}

INLINE void advance_totals(Window *window, PairNeeds needs, Vec room[TABLE_COUNT][9])
{
    window->totals = room;
    advance_table(window, needs, COLOUR_TABLE);
    advance_table(window, needs, ANGLE_TABLE);
}

LOOP void read_totals(const Window *window, Pairing pairing, Vec *restrict totals)
{
    FOR_EACH_PIXEL (i, window)
        totals[i] = window->totals[table_for(pairing)][i];
}

#endif
