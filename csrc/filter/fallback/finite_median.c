#include "finite_median.h"

#include <math.h>
#include <string.h>

#include "filter/quickselect.h"

/* Totals this close in ratio go by order alone. */
static const double TIE = 0x1p-44;

enum { FEW_VALUES = 9 };

/* So that the usual number of channels can be a constant. */
#define SPECIALISED static inline __attribute__((always_inline))

#define READ_SPAN(Type)                                                                            \
    for (ptrdiff_t x = 0; x < span.columns; x++, pixel += image->strides[VF_COLUMNS])              \
        for (int c = 0; c < channels; c++) {                                                       \
            Type sample;                                                                           \
            memcpy(&sample, pixel + c * image->strides[VF_CHANNELS], sizeof sample);               \
            *pixels++ = sample;                                                                    \
        }

/* For so few samples, vf_read_line spends most of its time choosing how to copy them. */
SPECIALISED void read_span(const BorderedImage *input, Tile span, int channels, double *pixels)
{
    const vf_image *image = &input->image;
    if (!image->byte_swapped && is_inside(image, span)) {
        const char *pixel = vf_pixel_at(image, span.frame, span.row, span.column);
        switch (image->dtype) {
        case VF_UINT8: READ_SPAN(uint8_t) return;
        case VF_UINT16: READ_SPAN(uint16_t) return;
        case VF_FLOAT32: READ_SPAN(float) return;
        default: break;
        }
    }
    vf_read_line(vf_run_of_doubles(pixels, channels), input, span.frame, span.row, span.column,
                 span.columns);
}

SPECIALISED void read_window(const Task *task, const BorderedImage *input,
                             const ptrdiff_t position[3], int channels, double *pixels)
{
    ptrdiff_t corner[3];
    for (int axis = 0; axis < 3; axis++)
        corner[axis] = vf_resolve_index(position[axis], input->image.shape[axis], input->border) -
                       task->size[axis] / 2;
    for (int frame = 0; frame < task->size[VF_FRAMES]; frame++) {
        for (int row = 0; row < task->size[VF_ROWS]; row++) {
            Tile span = {corner[VF_FRAMES] + frame, corner[VF_ROWS] + row, corner[VF_COLUMNS], 1,
                         task->size[VF_COLUMNS]};
            read_span(input, span, channels, pixels);
            pixels += span.columns * channels;
        }
    }
}

/* Moves the finite pixels to the front, and counts them. */
SPECIALISED int keep_finite(double *pixels, int count, int channels)
{
    int kept = 0;
    for (int i = 0; i < count; i++) {
        bool finite = true;
        for (int c = 0; c < channels; c++) {
            finite &= isfinite(pixels[i * channels + c]) != 0;
            pixels[kept * channels + c] = pixels[i * channels + c];
        }
        kept += finite;
    }
    return kept;
}

/* Scaled by a power of two, so that squares stay in range for data of any magnitude. */
static const double *normalise(double *scaled, const double *samples, int count)
{
    double largest = 0;
    for (int i = 0; i < count; i++)
        largest = fabs(samples[i]) > largest ? fabs(samples[i]) : largest;
    double scale = largest > 0x1p400 ? 0x1p-600 : largest < 0x1p-400 ? 0x1p600 : 1;
    for (int i = 0; i < count; i++)
        scaled[i] = samples[i] * scale;
    return scaled;
}

SPECIALISED int vector_median(const double *pixels, int count, int channels, double *totals)
{
    memset(totals, 0, count * sizeof *totals);
    double lowest = INFINITY;
    for (int i = 0; i < count; i++) {
        double total = totals[i];
        for (int j = i + 1; j < count; j++) {
            double squares = -0.0; /* adding to this is free */
            for (int c = 0; c < channels; c++) {
                double difference = pixels[i * channels + c] - pixels[j * channels + c];
                squares += difference * difference;
            }
            double distance = sqrt(squares);
            total += distance;
            totals[j] += distance;
        }
        totals[i] = total;
        lowest = total < lowest ? total : lowest;
    }
    int first = 0;
    while (totals[first] > lowest * (1 + TIE))
        first++;
    return first;
}

/* The same for one channel, without the pairs. It is -1 if the total of some other value is so
 * close to that of the middle ones that it might tie. */
static int middle_value(const double *values, int count, double *scratch)
{
    memcpy(scratch, values, count * sizeof *scratch);
    double low = quickselect(scratch, count, (count - 1) / 2);
    double high = count % 2 ? low : quickselect(scratch, count, count / 2);
    double total = 0, gap = INFINITY;
    int first = -1;
    for (int i = count - 1; i >= 0; i--) {
        double below = low - values[i], above = values[i] - high;
        double beyond = below > above ? below : above;
        total += fabs(below);
        gap = ((beyond > 0) & (beyond < gap)) ? beyond : gap;
        first = beyond > 0 ? first : i;
    }
    return gap > 16 * TIE * total ? first : -1;
}

SPECIALISED bool find_median(const Task *task, int channels, bool has_doubles, double *pixels,
                             double *pixel)
{
    double *scaled = pixels + task->count * channels, *totals = scaled + task->count * channels;
    int count = keep_finite(pixels, task->count, channels);
    if (count == 0)
        return false;
    const double *in_range = has_doubles ? normalise(scaled, pixels, count * channels) : pixels;
    int median = channels == 1 && count > FEW_VALUES ? middle_value(in_range, count, totals) : -1;
    if (median < 0)
        median = vector_median(in_range, count, channels, totals);
    memcpy(pixel, pixels + median * channels, channels * sizeof *pixel);
    return true;
}

bool vf_median_of_finite(const Task *task, bool has_doubles, double *scratch, double *pixel)
{
    return task->channels == 3 ? find_median(task, 3, has_doubles, scratch, pixel)
                               : find_median(task, task->channels, has_doubles, scratch, pixel);
}

static void read_any_window(const Task *task, const BorderedImage *input,
                            const ptrdiff_t position[3], double *pixels)
{
    if (task->channels == 3)
        read_window(task, input, position, 3, pixels);
    else
        read_window(task, input, position, task->channels, pixels);
}

bool vf_finite_median(const Task *task, const BorderedImage *input, const BorderedImage *mask,
                      const ptrdiff_t position[3], double *scratch, double *pixel)
{
    bool has_doubles = input->image.dtype == VF_FLOAT64 || input->border == VF_CONSTANT;
    read_any_window(task, input, position, scratch);
    if (mask) {
        int samples = task->count * task->channels;
        double *flags = scratch + samples;
        read_any_window(task, mask, position, flags);
        for (int i = 0; i < samples; i++)
            scratch[i] = flags[i] != 0 ? NAN : scratch[i];
    }
    return vf_median_of_finite(task, has_doubles, scratch, pixel);
}
