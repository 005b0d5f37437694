#include "images.h"

#include <math.h>
#include <string.h>

/* Unsigned products wrap harmlessly, and such a shape is refused when it is used. */
vf_image vf_wrap(const void *data, vf_dtype dtype, ptrdiff_t rows, ptrdiff_t columns,
                 ptrdiff_t channels)
{
    const size_t sample = (unsigned)dtype <= VF_FLOAT64 ? (size_t)vf_sample_size(dtype) : 0;
    const size_t pixel = sample * (size_t)channels, row = pixel * (size_t)columns;
    return (vf_image){
        (void *)data,
        dtype,
        false,
        {1, rows, columns, channels},
        {(ptrdiff_t)(row * (size_t)rows), (ptrdiff_t)row, (ptrdiff_t)pixel, (ptrdiff_t)sample}};
}

Extent vf_extent_of(const vf_image *image)
{
    Extent extent = {0, vf_sample_size(image->dtype) - 1};
    for (int axis = 0; axis < 4; axis++) {
        const ptrdiff_t span = larger(image->shape[axis] - 1, 0) * image->strides[axis];
        extent.below -= smaller(span, 0);
        extent.above += larger(span, 0);
    }
    return extent;
}

static bool is_addressable(const vf_image *image)
{
    ptrdiff_t bytes = vf_sample_size(image->dtype);
    for (int axis = 0; axis < 4; axis++) {
        const ptrdiff_t length = larger(image->shape[axis], 1), most = MOST_BYTES / length;
        if (bytes > most || image->strides[axis] > most || image->strides[axis] < -most)
            return false;
        bytes *= length;
    }
    const Extent extent = vf_extent_of(image);
    const uintptr_t address = (uintptr_t)image->data;
    return address > (uintptr_t)extent.below && UINTPTR_MAX - address > (uintptr_t)extent.above &&
           extent.below + extent.above <= MOST_BYTES;
}

vf_status vf_check_image(const vf_image *image, vf_image *checked)
{
    if (!image || !image->data)
        return VF_NULL_INPUT;
    const ptrdiff_t *shape = image->shape;
    if ((unsigned)image->dtype > VF_FLOAT64)
        return VF_BAD_DTYPE;
    if (shape[VF_FRAMES] < 0 || shape[VF_ROWS] < 0 || shape[VF_COLUMNS] < 0)
        return VF_BAD_SHAPE;
    if (shape[VF_CHANNELS] < 1 || shape[VF_CHANNELS] > VF_MAX_CHANNELS)
        return VF_BAD_CHANNELS;
    if (!is_addressable(image))
        return VF_TOO_LARGE;
    *checked = *image;
    checked->byte_swapped &= vf_sample_size(image->dtype) > 1;
    return VF_OK;
}

static bool is_exact(vf_dtype dtype, uint64_t bits)
{
    const uint64_t most = (uint64_t)1 << 53;
    return bits <= most || (dtype == VF_INT64 && -bits <= most);
}

static vf_status check_run(Run run, ptrdiff_t pixels, ptrdiff_t channels)
{
    union {
        double real[VF_MAX_CHANNELS];
        uint64_t bits[VF_MAX_CHANNELS];
    } piece;
    const bool is_float = vf_is_float(run.dtype);
    Run target = vf_run_of_doubles(piece.real, channels);
    target.dtype = is_float ? VF_FLOAT64 : run.dtype;
    for (ptrdiff_t done = 0, count; done < pixels; done += count) {
        count = smaller(pixels - done, VF_MAX_CHANNELS / channels);
        vf_copy_pixels(target, vf_run_after(run, done), count, channels);
        for (ptrdiff_t i = 0; i < count * channels; i++)
            if (is_float ? !isfinite(piece.real[i]) : !is_exact(run.dtype, piece.bits[i]))
                return is_float ? VF_NOT_FINITE : VF_INEXACT;
    }
    return VF_OK;
}

vf_status vf_check_values(const vf_image *image, vf_nan_policy nan_policy)
{
    const ptrdiff_t *shape = image->shape;
    const bool may_fail =
        vf_is_float(image->dtype) ? nan_policy == VF_NAN_RAISE : vf_sample_size(image->dtype) == 8;
    if (!may_fail || vf_is_empty(image))
        return VF_OK;
    vf_status status = VF_OK;
    for (ptrdiff_t frame = 0; status == VF_OK && frame < shape[VF_FRAMES]; frame++)
        for (ptrdiff_t row = 0; status == VF_OK && row < shape[VF_ROWS]; row++)
            status =
                check_run(vf_run_at(image, frame, row, 0), shape[VF_COLUMNS], shape[VF_CHANNELS]);
    return status;
}

bool vf_is_empty(const vf_image *image)
{
    return !image->shape[VF_FRAMES] || !image->shape[VF_ROWS] || !image->shape[VF_COLUMNS];
}

bool vf_has_shape(const vf_image *image, const vf_image *like, ptrdiff_t channels)
{
    return !memcmp(image->shape, like->shape, VF_CHANNELS * sizeof *image->shape) &&
           image->shape[VF_CHANNELS] == channels;
}

vf_region vf_whole(const vf_image *image)
{
    const ptrdiff_t *shape = image->shape;
    return (vf_region){.stop = {shape[VF_FRAMES], shape[VF_ROWS], shape[VF_COLUMNS]}};
}

vf_image vf_crop(const vf_image *image, vf_region region)
{
    const ptrdiff_t *start = region.start;
    vf_image crop = *image;
    crop.data = vf_pixel_at(image, start[VF_FRAMES], start[VF_ROWS], start[VF_COLUMNS]);
    for (int axis = VF_FRAMES; axis <= VF_COLUMNS; axis++)
        crop.shape[axis] = region.stop[axis] - start[axis];
    return crop;
}

vf_image vf_frame_of(const vf_image *image, ptrdiff_t frame)
{
    vf_region region = vf_whole(image);
    region.start[VF_FRAMES] = frame;
    region.stop[VF_FRAMES] = frame + 1;
    return vf_crop(image, region);
}
