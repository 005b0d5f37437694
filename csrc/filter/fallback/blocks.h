/* Filters by way of a copy, where missing pixels get substitutes and each window is
 * filtered in the precision and scale that suit it. A huge sample so changes nothing outside its
 * own windows. Within them, ordinary distances underflow beside a float64 above about 1e144. */
#ifndef VECFILT_FALLBACK_BLOCKS_H
#define VECFILT_FALLBACK_BLOCKS_H

#include "scalings.h"

/* The caller sets the first four members, and the rest to zero. */
typedef struct {
    const Task *task;
    const BorderedImage *input;
    vf_nan_policy nan_policy;
    StopCheck *stop_check;

    ptrdiff_t max_rows, max_columns;
    double *samples, *workspace, *results, *later_results, *scratch;
    uint8_t *sample_kinds, *traits, *column_traits, *window_scalings;
    int band; /* of the last uniform block */
    ScaledFilter filters[SCALING_COUNT];
} Blocks;

/* `output` starts at the tile's first pixel. */
vf_status vf_filter_in_blocks(Blocks *blocks, Tile tile, vf_image output);
void vf_release_blocks(Blocks *blocks);

#endif
