/* Most blocks are uniform: apart from zeros and missing pixels, their samples lie in one band of
 * magnitudes. All their windows then need the same precision, and one run of an engine writes them
 * straight to the output. */
#ifndef VECFILT_FALLBACK_UNIFORM_BLOCKS_H
#define VECFILT_FALLBACK_UNIFORM_BLOCKS_H

#include "blocks.h"

/* False, with nothing written, if the block must be filtered window by window. */
bool vf_filter_if_uniform(Blocks *blocks, Tile tile, vf_image output, vf_status *status);

#endif
