#include "masked.h"

#include <string.h>

#include "core/scratch.h"
#include "finite_median.h"

enum { MAX_TILE_SAMPLES = 1 << 20 };

static void place_memory(Masked *masked, ptrdiff_t rows, ptrdiff_t columns, Arena *arena)
{
    const Task *task = masked->task;
    const int *size = task->size;
    vf_dtype dtype = masked->input->image.dtype;
    rows += size[VF_ROWS] - 1;
    columns += size[VF_COLUMNS] - 1;
    size_t samples = size[VF_FRAMES] * rows * columns * task->channels;
    masked->scratch = vf_take(arena, (task->count + 1) * (2 * task->channels + 1) * sizeof(double));
    masked->copy = vf_dense_image(vf_take(arena, samples * vf_sample_size(dtype)), dtype,
                                  size[VF_FRAMES], rows, columns, task->channels);
    masked->copy_of_mask = vf_dense_image(vf_take(arena, samples), VF_UINT8, size[VF_FRAMES], rows,
                                          columns, task->channels);
}

bool vf_allocate_masked(Masked *masked, ptrdiff_t *rows, ptrdiff_t columns)
{
    const Task *task = masked->task;
    ptrdiff_t fitting = MAX_TILE_SAMPLES / (task->size[VF_FRAMES] * columns * task->channels);
    *rows = smaller(*rows, larger(fitting, task->size[VF_ROWS]));
    Arena sizes = {0};
    place_memory(masked, *rows, columns, &sizes);
    place_memory(masked, *rows, columns, &(Arena){.start = vf_new_scratch(sizes.used, false)});
    return masked->scratch != NULL;
}

/* The first pixel of a line from `x` on that has a masked sample, or `end`. */
static int next_masked(const char *line, int channels, int x, ptrdiff_t end)
{
    const char *found = memchr(line + x * channels, 1, (size_t)(end - x) * channels);
    return found ? (int)(found - line) / channels : (int)end;
}

#define FOR_EACH_MASKED(x, line, channels, end)                                                    \
    for (int x = 0; (x = next_masked(line, channels, x, end)) < (end); x++)

static vf_status copy_line(Masked *masked, Tile span, Run samples, Run flags)
{
    const Task *task = masked->task;
    double *pixel = masked->scratch, *window = pixel + task->channels;
    vf_read_line(samples, masked->input, span.frame, span.row, span.column, span.columns);
    vf_read_line(flags, &masked->mask, span.frame, span.row, span.column, span.columns);
    for (ptrdiff_t i = 0, count = span.columns * task->channels; i < count; i++)
        flags.data[i] = flags.data[i] != 0; /* for memchr */
    FOR_EACH_MASKED(x, flags.data, task->channels, span.columns)
    {
        ptrdiff_t position[3] = {span.frame, span.row, span.column + x};
        /* Without a substitute, every window that holds this pixel has a masked centre. */
        if (vf_finite_median(task, masked->input, &masked->mask, position, window, pixel))
            vf_copy_pixels(vf_run_after(samples, x), vf_run_of_doubles(pixel, task->channels), 1,
                           task->channels);
        else if (masked->nan_policy != VF_NAN_KEEP)
            return VF_NOT_FINITE;
        if (vf_should_stop(masked->stop_check, (int64_t)task->count * task->count * task->channels))
            return VF_INTERRUPTED;
    }
    return VF_OK;
}

vf_status vf_copy_masked(Masked *masked, Tile tile)
{
    const int *size = masked->task->size;
    vf_status status = VF_OK;
    for (int frame = 0; frame < size[VF_FRAMES]; frame++)
        for (ptrdiff_t y = 0; status == VF_OK && y < tile.rows + size[VF_ROWS] - 1; y++) {
            Tile span = {tile.frame - size[VF_FRAMES] / 2 + frame, tile.row - size[VF_ROWS] / 2 + y,
                         tile.column - size[VF_COLUMNS] / 2, 1,
                         tile.columns + size[VF_COLUMNS] - 1};
            status = copy_line(masked, span, vf_run_at(&masked->copy, frame, y, 0),
                               vf_run_at(&masked->copy_of_mask, frame, y, 0));
        }
    return status;
}

void vf_restore_masked(const Masked *masked, Tile tile, const vf_image *output)
{
    const int *size = masked->task->size;
    int channels = masked->task->channels;
    for (ptrdiff_t y = 0; masked->nan_policy == VF_NAN_KEEP && y < tile.rows; y++) {
        const char *flags = vf_pixel_at(&masked->copy_of_mask, size[VF_FRAMES] / 2,
                                        size[VF_ROWS] / 2 + y, size[VF_COLUMNS] / 2);
        Run row = vf_run_at(&masked->input->image, tile.frame, tile.row + y, tile.column);
        FOR_EACH_MASKED(x, flags, channels, tile.columns)
        vf_copy_pixels(vf_run_at(output, 0, y, x), vf_run_after(row, x), 1, channels);
    }
}
