/* The order in which the 36 pairs of a 3x3 window are summed. The 15 among its upper two rows come
 * first: they were in the window above too, so their sums can be carried down from there. */
#ifndef VECFILT_TOTALS_SUMS_3X3_H
#define VECFILT_TOTALS_SUMS_3X3_H

#include "simd/vector_tmpl.h"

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

typedef struct {
    Vec totals[9];
    Vec downward;        /* one pixel's pairs with the next row, which serve two windows */
    Vec middle_alone[3]; /* the middle row's pairs within itself */
} PairSums;

/* Takes the pairs in their order, and so gives the same bits whether sums are carried or not. */
INLINE void add_pair(PairSums *sums, int n, Vec term)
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

INLINE void copy_totals(const PairSums *sums, Vec *totals)
{
    FOR_UNROLLED (i, 0, 9)
        totals[i] = sums->totals[i];
}

#endif
