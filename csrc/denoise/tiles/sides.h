/* Among a few exact values, or at a step, a blend of the pixels around a hole could not be real. */
#ifndef VECFILT_TILES_SIDES_H
#define VECFILT_TILES_SIDES_H

#include "store.h"

enum { AROUND_SIDE = 5, AROUND_AREA = AROUND_SIDE * AROUND_SIDE };

/* The 5x5 around a hole, in row order. */
typedef struct {
    const float *values[GROUP]; /* at the hole */
    float estimate[GROUP];
    bool is_spared[GROUP];     /* the estimate is the hole's own value */
    bool is_good[AROUND_AREA]; /* in every channel */
    bool is_exact_only;        /* in dense noise, good pixels are too few to show a step */
    int channels, stride;
} Around;

static inline int vf_offset_around(int index, int stride)
{
    return (index / AROUND_SIDE - 2) * stride + index % AROUND_SIDE - 2;
}

/* If the good pixels fall into a few tight sides, and a channel's estimate is not within the
 * nearest side, stores that side's nearest value instead and returns true. */
bool vf_store_from_side(const Around *around, int channel, Spot spot, Store *store);

#endif
