/* The plain median of each channel, for any dtype, border and window. It is exact, and -0 ranks
 * below 0. network.c explains the method. */
#ifndef VECFILT_MEDIAN_MEDIAN_H
#define VECFILT_MEDIAN_MEDIAN_H

#include "core/borders.h"
#include "core/stop_check.h"

typedef struct {
    int size[3]; /* of the window */
    int channels;
    vf_dtype dtype;
    vf_backend backend;
} MedianTask;

typedef struct Median Median;

/* Working memory for one thread, released with vf_free_scratch, or NULL. It suits parts of about
 * this many columns, and takes any. */
Median *vf_create_median(const MedianTask *task, ptrdiff_t columns);

/* A part is filtered in bands of this many rows, so it is best cut at multiples of that. */
ptrdiff_t vf_median_band_rows(const Median *median);

/* Filters `rows` x `columns` pixels from `start` (frame, row, column) on, into `output`, which
 * starts at the first of them. It has the input's dtype, or one of the two is float64. Returns the
 * rows done, which are fewer if it is told to stop, or a band reads a NaN or an infinity. */
ptrdiff_t vf_median_filter(Median *median, const BorderedImage *input, const ptrdiff_t start[3],
                           ptrdiff_t rows, ptrdiff_t columns, const vf_image *output,
                           StopCheck *stop_check);

#endif
