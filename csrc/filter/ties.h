/* The tie rule of the fast back end. Totals that differ by rounding alone are tied, and a tie goes
 * to the centre and then by row order. The reference, which checks this, has its own code. */
#ifndef VECFILT_FILTER_TIES_H
#define VECFILT_FILTER_TIES_H

#include "task.h"

/* The pixel that comes `turn`-th among `count` tied ones. To select without a branch, visit them
 * from the last turn to the first, and let each that ties with the lowest replace the choice. */
static inline int tie_order(int turn, int count)
{
    return turn == 0 ? count / 2 : turn - (turn <= count / 2);
}

/* Those visits by rows, which spares a division for each. The centre is also visited in its row. */
#define IN_REVERSE_TIE_ORDER(row, rows, column, columns, ...)                                      \
    do {                                                                                           \
        for (int row = (rows) - 1; row >= 0; row--)                                                \
            for (int column = (columns) - 1; column >= 0; column--)                                \
                __VA_ARGS__;                                                                       \
        const int row = (rows) / 2, column = (columns) / 2;                                        \
        __VA_ARGS__;                                                                               \
    } while (0)

/* Whether pixel a comes before pixel b in that order. */
static inline bool wins_tie(int a, int b, int count)
{
    return a == tie_order(0, count) || (a < b && b != tie_order(0, count));
}

/* How far tied totals may differ, in units of the last place. Sums of more terms round more. */
static inline int tie_tolerance(const Task *task, bool is_double)
{
    const int *size = task->size;
    int terms = size[VF_FRAMES] * size[VF_ROWS] + size[VF_COLUMNS] + task->channels / 8;
    return (is_double ? 64 : 4) + (terms > 6 ? (terms - 6) / 4 : 0);
}

#endif
