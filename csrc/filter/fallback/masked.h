/* Integers with a mask. An engine filters a copy in their own dtype, in which each pixel with a
 * masked sample has its substitute. */
#ifndef VECFILT_FALLBACK_MASKED_H
#define VECFILT_FALLBACK_MASKED_H

#include "core/stop_check.h"
#include "filter/task.h"

typedef struct {
    const Task *task;
    const BorderedImage *input;
    BorderedImage mask; /* bytes in the input's shape, which are 0 unless it is masked */
    vf_nan_policy nan_policy;
    StopCheck *stop_check;
    double *scratch; /* the allocation */
    vf_image copy, copy_of_mask;
} Masked;

/* Lowers `rows` to the height of the tallest tile that it takes. False if there is no memory. */
bool vf_allocate_masked(Masked *masked, ptrdiff_t *rows, ptrdiff_t columns);

/* Fills `copy` with a tile and its margins. VF_NOT_FINITE if a pixel that is to be filled has no
 * substitute. */
vf_status vf_copy_masked(Masked *masked, Tile tile);

/* Puts the masked pixels of the tile that was last copied back, if they are to be kept. */
void vf_restore_masked(const Masked *masked, Tile tile, const vf_image *output);

#endif
