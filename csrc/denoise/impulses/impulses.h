/* The Bayesian model of dense impulses, as the driver and the survey call it. */
#ifndef VECFILT_IMPULSES_IMPULSES_H
#define VECFILT_IMPULSES_IMPULSES_H

#include "core/stop_check.h"
#include "denoise/tiles/store.h"

typedef struct Tile Tile;

/* NULL if there is no memory. vf_free_scratch frees it. */
Tile *vf_new_tile(void);

/* Patches of an image, at most VF_DENOISE_PATCH on a side. */
typedef struct {
    const vf_denoise_settings *settings;
    const vf_image *image;
    const Box *boxes;
    ptrdiff_t count;
    bool is_stack; /* there is one box, and a patch in each frame */
} Sample;

/* The tile is its scratch. Returns false if what seemed impulses is the noise of every pixel. */
bool vf_learn_impulses(const Sample *sample, StopCheck *stop_check, Tile *tile, vf_noise *noise);

/* The share of the pixels that are hit. */
float vf_rate_of(const vf_noise *noise);

/* Not 0 at each value that is known to be bad or missing, from the first pixel of a box. */
typedef struct {
    const uint8_t *flags[GROUP]; /* NULL for none */
    int stride;
} Holes;

/* Finds and repairs the impulses in a box, and fills its holes. Without `noise` it learns them from
 * the box, and if it finds none there, stores nothing and returns false. */
bool vf_clear_impulses(Tile *tile, const vf_denoise_settings *settings, const vf_noise *noise,
                       const vf_image *input, Box box, const Holes *holes, StopCheck *stop_check,
                       Store *store);

#endif
