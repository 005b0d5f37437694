#include "scalings.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "core/scratch.h"

/* Powers of two, so that scaling and its undoing are exact. */
static const double SCALES[PASS_COUNT] = {1, 1, DOUBLE_TAME_MAX / 0x1p1023 / 2, 0x1p674};

/* Copies the block to its workspace, with 0 for the samples that belong to other passes. */
static vf_image scale_block(const Block *block, PassKind kind)
{
    const ptrdiff_t *shape = block->samples.shape;
    ptrdiff_t count = shape[0] * shape[1] * shape[2] * shape[3];
    const double *samples = block->samples.data;
    if (kind == SINGLE_PASS) {
        float *scaled = block->workspace;
        for (ptrdiff_t i = 0; i < count; i++) {
            double size = fabs(samples[i]);
            bool tame = (size == 0) | ((size >= SINGLE_TAME_MIN) & (size <= SINGLE_TAME_MAX));
            scaled[i] = (float)(tame ? samples[i] : 0);
        }
    } else {
        double *scaled = block->workspace;
        for (ptrdiff_t i = 0; i < count; i++) {
            double sample = samples[i] * SCALES[kind];
            scaled[i] = fabs(sample) <= DOUBLE_TAME_MAX ? sample : 0;
        }
    }
    return vf_dense_image(block->workspace, kind == SINGLE_PASS ? VF_FLOAT32 : VF_FLOAT64, shape[0],
                          shape[1], shape[2], shape[3]);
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
    for (int turn = -1; turn < task->count; turn++) {
        const double *pixel = window + (turn < 0 ? task->count / 2 : turn) * task->channels;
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

static double deviation(const Task *task, const double *window)
{
    const double *centre = window + task->count / 2 * task->channels;
    double squares = 0;
    for (int c = 0; c < task->channels; c++) {
        double offsets = 0;
        for (int i = 0; i < task->count; i++)
            offsets += window[i * task->channels + c] - centre[c];
        squares += offsets * offsets;
    }
    return sqrt(squares) / task->count;
}

static vf_status run_reference(Pass *pass, const Block *block, const vf_image *samples,
                               double *results, StopCheck *stop_check)
{
    const Task *task = &pass->task;
    if (!pass->reference)
        pass->reference = vf_reference_create(vf_find_filter(task->filter.name), task->parameters,
                                              task->size, task->channels, task->level);
    if (!pass->reference)
        return VF_NO_MEMORY;

    for (ptrdiff_t y = 0; y < block->rows; y++) {
        for (ptrdiff_t x = 0; x < block->columns; x++, results += output_channels(task)) {
            copy_window(task, samples, y, x, block->window);
            if (task->measures_deviation)
                *results = deviation(task, block->window);
            else
                vf_reference_filter(pass->reference, block->window, results);
            if (vf_should_stop(stop_check, (int64_t)task->count * task->count * task->channels))
                return VF_INTERRUPTED;
        }
    }
    return VF_OK;
}

static vf_status run_engine(Pass *pass, const Block *block, const vf_image *samples,
                            double *results, StopCheck *stop_check)
{
    const Task *task = &pass->task;
    if (!pass->strip) {
        pass->engine = vf_choose_engine(task, samples->dtype);
        pass->strip_columns = block->columns;
        pass->strip = pass->engine->create(task, samples->dtype, &pass->strip_columns);
    }
    if (!pass->strip)
        return VF_NO_MEMORY;

    BorderedImage input = {*samples, VF_NEAREST, 0};
    vf_image output =
        vf_dense_image(results, VF_FLOAT64, 1, block->rows, block->columns, output_channels(task));
    for (ptrdiff_t x = 0; x < block->columns && !stop_check->stopped; x += pass->strip_columns) {
        Tile tile = {task->size[VF_FRAMES] / 2, task->size[VF_ROWS] / 2,
                     task->size[VF_COLUMNS] / 2 + x, block->rows,
                     smaller(pass->strip_columns, block->columns - x)};
        vf_image target = image_from(output, 0, 0, x);
        pass->engine->filter(pass->strip, &input, tile, &target, false, stop_check);
    }
    return stop_check->stopped ? VF_INTERRUPTED : VF_OK;
}

vf_status vf_run_pass(Pass *pass, PassKind kind, const Task *task, const Block *block,
                      double *results, StopCheck *stop_check)
{
    pass->task = *task;
    pass->task.level = fmin(fmax(task->level * SCALES[kind], DBL_MIN), 1 / DBL_MIN);
    vf_image samples = scale_block(block, kind);
    vf_status status = task->backend == VF_REFERENCE
                           ? run_reference(pass, block, &samples, results, stop_check)
                           : run_engine(pass, block, &samples, results, stop_check);
    if (status == VF_OK && SCALES[kind] != 1)
        unscale_results(task, block, SCALES[kind], results);
    return status;
}

void vf_release_pass(Pass *pass)
{
    vf_free_scratch(pass->strip);
    if (pass->reference)
        vf_reference_destroy(pass->reference);
}
