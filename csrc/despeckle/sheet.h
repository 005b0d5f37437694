/* The pixels that a job reads, one at a time. */
#ifndef VECFILT_DESPECKLE_SHEET_H
#define VECFILT_DESPECKLE_SHEET_H

#include <math.h>
#include <string.h>

#include "core/samples.h"
#include "despeckle.h"

typedef struct {
    ptrdiff_t row, column;
} Place;

static inline bool is_before(Place a, Place b)
{
    return a.row < b.row || (a.row == b.row && a.column < b.column);
}

/* The job's region and a margin around it. Places count from the margin's corner. */
typedef struct {
    vf_image image, masked; /* `masked.data` may be NULL */
    const double *palette;
    bool is_boolean;
    int sample_size;
    ptrdiff_t rows, columns, channels;
    Place start, stop; /* of the region */
} Sheet;

/* False if the job is not one frame's, or its palette or booleans are not bytes. */
bool vf_open_sheet(Sheet *sheet, const vf_speck_job *job, ptrdiff_t margin);

static inline const char *pixel_at(const Sheet *sheet, Place at)
{
    return vf_pixel_at(&sheet->image, 0, at.row, at.column);
}

static inline bool is_on_sheet(const Sheet *sheet, Place at)
{
    return (size_t)at.row < (size_t)sheet->rows && (size_t)at.column < (size_t)sheet->columns;
}

static inline double sample_of(const Sheet *sheet, const char *pixel, ptrdiff_t channel)
{
    const vf_image *image = &sheet->image;
    const char *sample = pixel + channel * image->strides[VF_CHANNELS];
    if (image->dtype == VF_UINT8)
        return sheet->is_boolean ? *sample != 0 : (uint8_t)*sample;
    if (image->dtype == VF_FLOAT32 && !image->byte_swapped) {
        float single;
        memcpy(&single, sample, sizeof single);
        return single;
    }
    if (image->dtype == VF_UINT16 && !image->byte_swapped) {
        uint16_t word;
        memcpy(&word, sample, sizeof word);
        return word;
    }
    double value;
    Run source = {(char *)sample, image->dtype, image->byte_swapped, 0, 0};
    vf_copy_pixels(vf_run_of_doubles(&value, 1), source, 1, 1);
    return value;
}

static inline bool is_masked(const Sheet *sheet, Place at)
{
    if (!sheet->masked.data)
        return false;
    const char *flags = vf_pixel_at(&sheet->masked, 0, at.row, at.column);
    for (ptrdiff_t c = 0; c < sheet->channels; c++)
        if (flags[c * sheet->masked.strides[VF_CHANNELS]])
            return true;
    return false;
}

/* The sum of the channels, which unlike their mean is exact for integers. Not finite if missing. */
static inline double level_at(const Sheet *sheet, Place at)
{
    if (is_masked(sheet, at))
        return NAN;
    const char *pixel = pixel_at(sheet, at);
    if (sheet->palette)
        return sheet->palette[(uint8_t)*pixel];
    double sum = sample_of(sheet, pixel, 0);
    for (ptrdiff_t c = 1; c < sheet->channels; c++)
        sum += sample_of(sheet, pixel, c);
    return sum;
}

static inline bool is_missing(const Sheet *sheet, Place at)
{
    return vf_is_float(sheet->image.dtype) ? !isfinite(level_at(sheet, at)) : is_masked(sheet, at);
}

/* Wide integers are compared as bytes, since a double cannot hold them all. */
static inline bool have_one_value(const Sheet *sheet, Place a, Place b)
{
    const char *first = pixel_at(sheet, a), *second = pixel_at(sheet, b);
    bool by_value = sheet->is_boolean || vf_is_float(sheet->image.dtype);
    for (ptrdiff_t c = 0; c < sheet->channels; c++) {
        ptrdiff_t offset = c * sheet->image.strides[VF_CHANNELS];
        if (by_value && sample_of(sheet, first, c) != sample_of(sheet, second, c))
            return false;
        for (int i = 0; !by_value && i < sheet->sample_size; i++)
            if (first[offset + i] != second[offset + i])
                return false;
    }
    return true;
}

#endif
