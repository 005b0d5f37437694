/* Noise may be dense in only a part of an image. A tile with such a part learns a model of its own
 * from it, and in every tile the model's chances are lowered where few hits are found. */
#ifndef VECFILT_IMPULSES_DENSITY_H
#define VECFILT_IMPULSES_DENSITY_H

#include "transfer.h"

/* Counts the suspects that seem hit, and tells whether some patch has far more than it should. */
bool vf_has_denser_part(Tile *tile, const Strategy *strategy);

/* After that, fills and counts those patches of the tile, which was read from `box`. */
int vf_take_densest_patches(Tile *tile, const vf_noise *noise, Box box,
                            Box patches[MOST_DENSE_PATCHES]);

/* The image's noise, or if the part is clearly noisier, both kinds at the part's rate. */
vf_noise vf_merge_noise(const vf_noise *image, const vf_noise *part);

/* These set `density`: to 1, and from the hits among the suspects. */
void vf_even_out_density(Tile *tile);
void vf_follow_density(Tile *tile, const Strategy *strategy);

#endif
