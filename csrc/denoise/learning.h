#ifndef VECFILT_DENOISE_LEARNING_H
#define VECFILT_DENOISE_LEARNING_H

#include "core/stop_check.h"
#include "transfer.h"

/* Patches of an image, at most VF_DENOISE_PATCH on a side. */
typedef struct {
    const vf_denoise_settings *settings;
    const vf_image *image;
    const Box *boxes;
    ptrdiff_t count;
    bool is_stack; /* there is one box, and a patch in each frame */
} Sample;

/* Reads `jpeg_step`, and fills the rest of `noise`. The tile is its scratch. */
void vf_learn_from(const Sample *sample, StopCheck *stop_check, Tile *tile, vf_noise *noise);

#endif
