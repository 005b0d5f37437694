/* A missing pixel has a NaN or an infinity. The filters see a substitute in its place. */
#ifndef VECFILT_FALLBACK_FINITE_MEDIAN_H
#define VECFILT_FALLBACK_FINITE_MEDIAN_H

#include "filter/task.h"

/* Sets `pixel` to the Euclidean vector median of the finite pixels in the window at `position`
 * (frame, row, column; beyond the edges, at the pixel repeated there). Returns false if there are
 * none. `scratch` has room for 2 * channels + 1 doubles for each pixel of a window. */
bool vf_finite_median(const Task *task, const BorderedImage *input, const ptrdiff_t position[3],
                      double *scratch, double *pixel);

#endif
