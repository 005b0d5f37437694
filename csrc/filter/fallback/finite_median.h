/* A missing pixel has a NaN or an infinity. The filters see a substitute in its place. */
#ifndef VECFILT_FALLBACK_FINITE_MEDIAN_H
#define VECFILT_FALLBACK_FINITE_MEDIAN_H

#include "filter/task.h"

/* Sets `pixel` to the Euclidean vector median of the finite pixels in the window at `position`
 * (frame, row, column; beyond the edges, at the pixel repeated there). Returns false if there are
 * none. `scratch` has room for 2 * channels + 1 doubles for each pixel of a window. A `mask`,
 * unless it is NULL, marks more samples as missing. */
bool vf_finite_median(const Task *task, const BorderedImage *input, const BorderedImage *mask,
                      const ptrdiff_t position[3], double *scratch, double *pixel);

/* The same for a window that is in `scratch` already. A tie goes to the pixel that comes first
 * there. Without `has_doubles`, no sample is beyond the range of a float. */
bool vf_median_of_finite(const Task *task, bool has_doubles, double *scratch, double *pixel);

#endif
