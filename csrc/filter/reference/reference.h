/* The reference back end: one window at a time, in double precision, as the paper writes it. The
 * filters have one source, methods.h, which is compiled in two forms. */
#ifndef VECFILT_REFERENCE_REFERENCE_H
#define VECFILT_REFERENCE_REFERENCE_H

#include "filter/engines.h"

/* ---- rgb_bytes.c: the paper's own case, which is 3x3 on 8-bit RGB with a full scale of 255 ----
 */

/* NULL for any other task. */
const Engine *vf_choose_reference_engine(const Task *task, vf_dtype dtype);

/* ---- any_window.c: every other case, on windows that the caller has copied to doubles ---- */

typedef struct Reference Reference;

/* Working memory for one thread, or NULL if there is none. The task's parameters must outlive it.
 */
Reference *vf_reference_create(const Task *task);
void vf_reference_destroy(Reference *reference);

/* `pixels` is the window in row order, each pixel's channels together. All are finite, and their
 * squares are far from overflow. `result` gets the task's output, neither rounded nor clipped. */
void vf_reference_filter(Reference *reference, const double *pixels, double *result);

#endif
