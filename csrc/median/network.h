/* The sorting network for a window, as steps that each make one sorted list.
 *
 * A turn of the network gives the medians of a few rows, and turns follow each other down the
 * image. A list of whole rows serves several turns, so it is kept in a ring. Lists are measured in
 * slots, which hold one value for each of the windows that lie side by side. */
#ifndef VECFILT_MEDIAN_NETWORK_H
#define VECFILT_MEDIAN_NETWORK_H

#include "vecfilt.h"

enum {
    MAX_SORTED = 16, /* values that are sorted in registers */
    MAX_RADIX = 16,  /* values that a pass over a list orders at once */
    MAX_ZIPPED = 9,  /* values of each list that the first pass of a ZIP takes at once */
    MAX_PASSES = 3,
    MAX_STEPS = 160, /* the most intricate window takes 157 */
};

/* At turn t, a list starts at slot `first + ((t + ahead) & mask) * stride`. */
typedef struct {
    int first, stride, mask, ahead;
} Ring;

typedef enum {
    SORT,   /* `a_count` values of one row of the window */
    ZIP,    /* all of two lists of one length */
    FOLD,   /* the values of two lists that follow the `dropped` lowest */
    SELECT, /* the first of those alone, which is a median */
} StepKind;

typedef struct {
    StepKind kind;
    int first_turn; /* below 0 if turn 0 reads what earlier turns left */
    Ring target, a, b;
    int a_count, b_count, dropped;
    int length;           /* of the target, which is padded with the highest key */
    int row, first_value; /* what a SORT reads, and the row of a SELECT, within the turn */
    /* What ZIP and FOLD leave is in bitonic order, which these passes sort. The last is 0. */
    uint8_t radices[MAX_PASSES + 1];
} Step;

typedef struct {
    int turn_rows, first_turn, slots, step_count;
    Step steps[MAX_STEPS];
} Network;

/* A row of the window has `row_values` values, those of all frames together. */
void vf_plan_network(Network *network, int rows, int row_values);

#endif
