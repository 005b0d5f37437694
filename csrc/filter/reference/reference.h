/* The reference back end: one window at a time, in double precision, as the paper writes it. */
#ifndef VECFILT_REFERENCE_REFERENCE_H
#define VECFILT_REFERENCE_REFERENCE_H

#include "filter/catalogue.h"
#include "vecfilt.h"

typedef struct Reference Reference;

/* Working memory for one thread, or NULL if there is none. `level` is the value of one 8-bit level
 * in the units of the pixels. `parameters` must outlive the result. */
Reference *vf_reference_create(const Filter *filter, const vf_parameters *parameters,
                               const int size[3], int channels, double level);
void vf_reference_destroy(Reference *reference);

/* `pixels` is the window in row order, each pixel's channels together. All are finite, and their
 * squares are far from overflow. `result` gets one pixel, neither rounded nor clipped. */
void vf_reference_filter(Reference *reference, const double *pixels, double *result);

#endif
