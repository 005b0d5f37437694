#include "scalings.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "core/scratch.h"
#include "filter/ties.h"

/* Powers of two, so that scaling and its undoing are exact. */
static const double SCALES[SCALING_COUNT] = {1, 1, DOUBLE_RANGE_MAX / 0x1p1023 / 2, 0x1p674};

/* Copies the block to its workspace, with 0 for the samples that need another scaling. */
static vf_image scale_block(const Task *task, const Block *block, Scaling scaling)
{
    const ptrdiff_t *shape = block->samples.shape;
    ptrdiff_t count = shape[0] * shape[1] * shape[2] * shape[3];
    const double *samples = block->samples.data;
    if (scaling == UNSCALED_SINGLE) {
        float *scaled = block->workspace;
        for (ptrdiff_t i = 0; i < count; i++) {
            double size = fabs(samples[i]);
            bool fits = (size == 0) | ((size >= SINGLE_RANGE_MIN) & (size <= SINGLE_RANGE_MAX));
            scaled[i] = (float)(fits ? samples[i] : 0);
        }
    } else {
        double *scaled = block->workspace, most = only_compares(task) ? DBL_MAX : DOUBLE_RANGE_MAX;
        for (ptrdiff_t i = 0; i < count; i++) {
            double sample = samples[i] * SCALES[scaling];
            scaled[i] = fabs(sample) <= most ? sample : 0;
        }
    }
    return vf_dense_image(block->workspace, scaling == UNSCALED_SINGLE ? VF_FLOAT32 : VF_FLOAT64,
                          shape[0], shape[1], shape[2], shape[3]);
}

static void copy_window(const Task *task, const vf_image *samples, ptrdiff_t y, ptrdiff_t x,
                        double *window)
{
    ptrdiff_t line = task->size[VF_COLUMNS] * task->channels;
    for (int frame = 0; frame < task->size[VF_FRAMES]; frame++)
        for (int row = 0; row < task->size[VF_ROWS]; row++, window += line)
            memcpy(window, vf_pixel_at(samples, frame, y + row, x), line * sizeof *window);
}

/* Scaling down loses the last bits of tiny samples, so a result that is a pixel of its window is
 * copied from there. */
static bool restore_pixel(const Task *task, const double *window, double scale, double *result)
{
    for (int turn = 0; turn < task->count; turn++) {
        const double *pixel = window + tie_order(turn, task->count) * task->channels;
        int same = 0;
        while (same < task->channels && pixel[same] * scale == result[same])
            same++;
        if (same == task->channels) {
            memcpy(result, pixel, task->channels * sizeof *result);
            return true;
        }
    }
    return false;
}

static void unscale_results(const Task *task, const Block *block, double scale, double *results)
{
    int channels = output_channels(task);
    for (ptrdiff_t y = 0; y < block->rows; y++)
        for (ptrdiff_t x = 0; x < block->columns; x++, results += channels) {
            if (scale < 1 && !task->measures_deviation) {
                copy_window(task, &block->samples, y, x, block->window);
                if (restore_pixel(task, block->window, scale, results))
                    continue;
            }
            for (int c = 0; c < channels; c++)
                results[c] = fmin(fmax(results[c] / scale, -DBL_MAX), DBL_MAX);
        }
}

static vf_status run_reference(ScaledFilter *filter, const Block *block, const vf_image *samples,
                               double *results, StopCheck *stop_check)
{
    const Task *task = &filter->task;
    if (!filter->reference)
        filter->reference = vf_reference_create(task);
    if (!filter->reference)
        return VF_NO_MEMORY;

    for (ptrdiff_t y = 0; y < block->rows; y++) {
        for (ptrdiff_t x = 0; x < block->columns; x++, results += output_channels(task)) {
            copy_window(task, samples, y, x, block->window);
            vf_reference_filter(filter->reference, block->window, results);
            if (vf_should_stop(stop_check, (int64_t)task->count * task->count * task->channels))
                return VF_INTERRUPTED;
        }
    }
    return VF_OK;
}

static void set_task(ScaledFilter *filter, Scaling scaling, const Task *task)
{
    filter->task = *task;
    filter->task.level = fmin(fmax(task->level * SCALES[scaling], DBL_MIN), 1 / DBL_MIN);
}

vf_status vf_run_engine(ScaledFilter *filter, Scaling scaling, const Task *unscaled,
                        const vf_image *samples, vf_image output, StopCheck *stop_check)
{
    set_task(filter, scaling, unscaled);
    const Task *task = &filter->task;
    ptrdiff_t rows = samples->shape[VF_ROWS] - (task->size[VF_ROWS] - 1);
    ptrdiff_t columns = samples->shape[VF_COLUMNS] - (task->size[VF_COLUMNS] - 1);
    if (!filter->strip) {
        filter->engine = vf_choose_engine(task, samples->dtype);
        filter->strip_columns = columns;
        filter->strip = filter->engine->create(task, samples->dtype, &filter->strip_columns);
    }
    if (!filter->strip)
        return VF_NO_MEMORY;

    BorderedImage input = {*samples, VF_NEAREST, 0};
    for (ptrdiff_t x = 0; x < columns && !stop_check->stopped; x += filter->strip_columns) {
        Tile tile = {task->size[VF_FRAMES] / 2, task->size[VF_ROWS] / 2,
                     task->size[VF_COLUMNS] / 2 + x, rows,
                     smaller(filter->strip_columns, columns - x)};
        vf_image target = image_from(output, 0, 0, x);
        filter->engine->filter(filter->strip, &input, tile, &target, false, stop_check);
    }
    return stop_check->stopped ? VF_INTERRUPTED : VF_OK;
}

vf_status vf_filter_scaled(ScaledFilter *filter, Scaling scaling, const Task *task,
                           const Block *block, double *results, StopCheck *stop_check)
{
    set_task(filter, scaling, task);
    vf_image samples = scale_block(task, block, scaling);
    vf_image output =
        vf_dense_image(results, VF_FLOAT64, 1, block->rows, block->columns, output_channels(task));
    vf_status status = task->backend == VF_REFERENCE
                           ? run_reference(filter, block, &samples, results, stop_check)
                           : vf_run_engine(filter, scaling, task, &samples, output, stop_check);
    if (status == VF_OK && SCALES[scaling] != 1)
        unscale_results(task, block, SCALES[scaling], results);
    return status;
}

void vf_release_scaled_filter(ScaledFilter *filter)
{
    vf_free_scratch(filter->strip);
    if (filter->reference)
        vf_reference_destroy(filter->reference);
}
