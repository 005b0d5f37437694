#ifndef VECFILT_IMPULSES_LEARNING_H
#define VECFILT_IMPULSES_LEARNING_H

#include "transfer.h"

/* Reads `jpeg_step`, and fills the rest of `noise`. The tile is its scratch. */
void vf_learn_from(const Sample *sample, StopCheck *stop_check, Tile *tile, vf_noise *noise);

#endif
