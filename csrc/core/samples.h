/* Scalar access to the pixels of a vf_image, whatever its dtype, strides and byte order. */
#ifndef VECFILT_CORE_SAMPLES_H
#define VECFILT_CORE_SAMPLES_H

#include "vecfilt.h"

/* For sizes and counts. */
static inline ptrdiff_t smaller(ptrdiff_t a, ptrdiff_t b)
{
    return a < b ? a : b;
}

static inline ptrdiff_t larger(ptrdiff_t a, ptrdiff_t b)
{
    return a > b ? a : b;
}

int vf_sample_size(vf_dtype dtype);

static inline bool vf_is_float(vf_dtype dtype)
{
    return dtype >= VF_FLOAT16;
}

static inline char *vf_pixel_at(const vf_image *image, ptrdiff_t frame, ptrdiff_t row,
                                ptrdiff_t column)
{
    return (char *)image->data + frame * image->strides[VF_FRAMES] + row * image->strides[VF_ROWS] +
           column * image->strides[VF_COLUMNS];
}

/* For prefetching: an integer, as the pixel may lie outside the image. */
static inline uintptr_t vf_address_at(const vf_image *image, ptrdiff_t frame, ptrdiff_t row,
                                      ptrdiff_t column)
{
    const ptrdiff_t *strides = image->strides;
    return (uintptr_t)image->data +
           (uintptr_t)(frame * strides[VF_FRAMES] + row * strides[VF_ROWS] +
                       column * strides[VF_COLUMNS]);
}

/* A C-contiguous image over `data`. */
vf_image vf_dense_image(void *data, vf_dtype dtype, ptrdiff_t frames, ptrdiff_t rows,
                        ptrdiff_t columns, ptrdiff_t channels);

/* Pixels side by side in memory. Strides are in bytes. */
typedef struct {
    char *data;
    vf_dtype dtype;
    bool byte_swapped;
    ptrdiff_t pixel_stride, channel_stride;
} Run;

static inline Run vf_run_at(const vf_image *image, ptrdiff_t frame, ptrdiff_t row, ptrdiff_t column)
{
    return (Run){vf_pixel_at(image, frame, row, column), image->dtype, image->byte_swapped,
                 image->strides[VF_COLUMNS], image->strides[VF_CHANNELS]};
}

static inline Run vf_run_of_doubles(double *values, ptrdiff_t channels)
{
    ptrdiff_t size = sizeof *values;
    return (Run){(char *)values, VF_FLOAT64, false, channels * size, size};
}

static inline Run vf_run_after(Run run, ptrdiff_t pixels)
{
    run.data += pixels * run.pixel_stride;
    return run;
}

/* Bit for bit if the dtypes are the same. Otherwise one of the two is native float64, and values
 * are rounded half up and clipped for an integer target. The runs do not overlap. */
void vf_copy_pixels(Run target, Run source, ptrdiff_t count, ptrdiff_t channels);

/* Sets each of `count` flags to whether that pixel of the two runs, of one dtype, differs. */
void vf_flag_changes(Run flags, Run before, Run after, ptrdiff_t count, ptrdiff_t channels);

#endif
