/* An image continued past its edges, by the border modes of scipy.ndimage. */
#ifndef VECFILT_CORE_BORDERS_H
#define VECFILT_CORE_BORDERS_H

#include "samples.h"

typedef struct {
    vf_image image;
    vf_border border;
    double border_value;
} BorderedImage;

enum { OUTSIDE = -1 };

/* The index within 0 .. length - 1 that `index` repeats, or OUTSIDE for a constant border. */
ptrdiff_t vf_resolve_index(ptrdiff_t index, ptrdiff_t length, vf_border border);

/* Copies `count` pixels from any position on, with the conversions of vf_copy_pixels. */
void vf_read_line(Run target, const BorderedImage *source, ptrdiff_t frame, ptrdiff_t row,
                  ptrdiff_t column, ptrdiff_t count);

#endif
