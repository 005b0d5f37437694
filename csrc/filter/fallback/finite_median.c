#include "finite_median.h"

#include <math.h>
#include <string.h>

/* The centre is missing, so totals this close in ratio go by row order alone. */
static const double TIE = 0x1p-44;

static void read_window(const Task *task, const BorderedImage *input, const ptrdiff_t position[3],
                        double *pixels)
{
    ptrdiff_t corner[3];
    for (int axis = 0; axis < 3; axis++)
        corner[axis] = vf_resolve_index(position[axis], input->image.shape[axis], input->border) -
                       task->size[axis] / 2;
    Run line = vf_run_of_doubles(pixels, task->channels);
    for (int frame = 0; frame < task->size[VF_FRAMES]; frame++) {
        for (int row = 0; row < task->size[VF_ROWS]; row++) {
            vf_read_line(line, input, corner[VF_FRAMES] + frame, corner[VF_ROWS] + row,
                         corner[VF_COLUMNS], task->size[VF_COLUMNS]);
            line = vf_run_after(line, task->size[VF_COLUMNS]);
        }
    }
}

/* Moves the finite pixels to the front, and counts them. */
static int keep_finite(double *pixels, int count, int channels)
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
static void normalise(double *scaled, const double *samples, int count)
{
    double largest = 0;
    for (int i = 0; i < count; i++)
        largest = fabs(samples[i]) > largest ? fabs(samples[i]) : largest;
    double scale = largest > 0x1p400 ? 0x1p-600 : largest < 0x1p-400 ? 0x1p600 : 1;
    for (int i = 0; i < count; i++)
        scaled[i] = samples[i] * scale;
}

static int vector_median(const double *pixels, int count, int channels, double *totals)
{
    memset(totals, 0, count * sizeof *totals);
    double lowest = INFINITY;
    for (int i = 0; i < count; i++) {
        for (int j = i + 1; j < count; j++) {
            double squares = 0;
            for (int c = 0; c < channels; c++) {
                double difference = pixels[i * channels + c] - pixels[j * channels + c];
                squares += difference * difference;
            }
            double distance = sqrt(squares);
            totals[i] += distance;
            totals[j] += distance;
        }
        lowest = totals[i] < lowest ? totals[i] : lowest;
    }
    int first = 0;
    while (totals[first] > lowest * (1 + TIE))
        first++;
    return first;
}

bool vf_finite_median(const Task *task, const BorderedImage *input, const ptrdiff_t position[3],
                      double *scratch, double *pixel)
{
    int channels = task->channels;
    double *pixels = scratch, *scaled = pixels + task->count * channels;
    double *totals = scaled + task->count * channels;
    read_window(task, input, position, pixels);
    int count = keep_finite(pixels, task->count, channels);
    if (count == 0)
        return false;
    normalise(scaled, pixels, count * channels);
    int median = vector_median(scaled, count, channels, totals);
    memcpy(pixel, pixels + median * channels, channels * sizeof *pixel);
    return true;
}
