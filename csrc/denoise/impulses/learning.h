#ifndef VECFILT_IMPULSES_LEARNING_H
#define VECFILT_IMPULSES_LEARNING_H

#include "transfer.h"

/* As vf_learn_impulses, but `jpeg_step` is given. */
bool vf_learn_from(const Sample *sample, StopCheck *stop_check, Tile *tile, vf_noise *noise);

#endif
