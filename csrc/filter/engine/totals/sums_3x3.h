/* A 3x3 window's totals from its 36 pairs. The 15 pairs among its upper two rows were in the window
 * above it too, so their sums are carried down from there. */
#ifndef VECFILT_TOTALS_SUMS_3X3_H
#define VECFILT_TOTALS_SUMS_3X3_H

#include "pairs_3x3.h"

/* A row with itself, with the row above, and then with the one above that. */
enum { PAIR_COUNT = 36, CARRIED_PAIRS = 15 };
static const char PAIR_ORDER[PAIR_COUNT][3] = {
    "01", "02", "12",                                     //
    "34", "35", "45",                                     //
    "03", "04", "05", "13", "14", "15", "23", "24", "25", //
    "67", "68", "78",                                     //
    "36", "37", "38", "46", "47", "48", "56", "57", "58", //
    "06", "07", "08", "16", "17", "18", "26", "27", "28"};

INLINE int earlier(int n)
{
    return PAIR_ORDER[n][0] - '0';
}

INLINE int later(int n)
{
    return PAIR_ORDER[n][1] - '0';
}

INLINE Vec nth_pair(const Window *window, Pairing pairing, int n)
{
    return in_register(pair(window, pairing, earlier(n), later(n)));
}

typedef struct {
    Vec totals[9];
    Vec downward;        /* one pixel's pairs with the next row, which serve two windows */
    Vec middle_alone[3]; /* the middle row's pairs within itself */
} Sums;

/* Takes the pairs in their order, and so gives the same bits whether sums are carried or not. */
INLINE void add_pair(Sums *sums, int n, Vec term)
{
    int i = earlier(n), j = later(n), rows_apart = j / 3 - i / 3;
    Vec *totals = sums->totals;
    totals[j] = rows_apart == 0 && i % 3 == 0 ? term : totals[j] + term;
    if (rows_apart != 1) {
        totals[i] = rows_apart == 0 && j % 3 == 1 ? term : totals[i] + term;
        return;
    }
    sums->downward = j % 3 == 0 ? term : sums->downward + term;
    if (j % 3 == 2)
        totals[i] += sums->downward;
}

INLINE void copy_totals(const Sums *sums, Vec *totals)
{
    FOR_UNROLLED (i, 0, 9)
        totals[i] = sums->totals[i];
}

/* What each window leaves for the one below, by column: the totals so far of its middle and bottom
 * rows, and those of its bottom row within itself. */
typedef struct Carried {
    Vec top[3], middle[3], middle_alone[3];
} Carried;

/* Adds a pair that is not carried. Around it, carried sums are taken up just before they are
 * overwritten, which keeps few of them in registers. */
INLINE void add_new_pair(const Window *window, Pairing pairing, int n, Sums *sums)
{
    Carried *carried = window->carried[table_for(pairing)] + (size_t)window->x / LANES;
    Vec *top = sums->totals, *middle = top + 3, *bottom = top + 6;
    int i = earlier(n), j = later(n), column = i % 3;
    if (i / 3 == 1 && j == 6)
        middle[column] = carried->middle[column];
    add_pair(sums, n, nth_pair(window, pairing, n));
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

/* Once for every window of a strip, from the top down. */
INLINE void carry_sums(const Window *window, Pairing pairing, Vec *totals)
{
    Sums sums;
    FOR_UNROLLED (n, CARRIED_PAIRS, PAIR_COUNT)
        add_new_pair(window, pairing, n, &sums);
    copy_totals(&sums, totals);
}

INLINE void sum_pairs(const Window *window, Pairing pairing, Vec *totals)
{
    if (IS_RGB && pairing == DISTANCES) /* in passing */
        FOR_EACH_PIXEL (i, window)
            totals[i] = window->totals[i];
    else
        carry_sums(window, pairing, totals);
}

#endif
