/* Gives the values that are known to be bad a rough value, from which the repair starts. */
#ifndef VECFILT_DENOISE_HOLES_H
#define VECFILT_DENOISE_HOLES_H

#include "tile.h"

/* Replaces each NaN of `observed`, and sets `is_blank`. */
void vf_fill_holes(Tile *tile, int channel);

/* Does the same for every value that is SURELY_HIT. */
void vf_open_holes(Tile *tile);

#endif
