#include "blocks.h"

#include <math.h>
#include <string.h>

#include "core/scratch.h"
#include "finite_median.h"
#include "uniform_blocks.h"

enum { MAX_BLOCK_SAMPLES = 1 << 18, MIN_BLOCK_SIDE = 8 };

/* What the samples of a pixel, or of a whole window, are like. */
enum {
    NONZERO = 1,
    ABOVE_TINY = 2,
    EXTREME_FOR_SINGLE = 4,
    HUGE_FOR_DOUBLE = 8,
    MISSING = 16,
    WITHOUT_SUBSTITUTE = 32,
};

/* For a window that holds a pixel without a substitute. Its own centre is then missing, too. */
enum { NOT_FILTERED = SCALING_COUNT };

static ptrdiff_t pixels_with_margins(const Task *task, ptrdiff_t rows, ptrdiff_t columns)
{
    return task->size[VF_FRAMES] * (rows + task->size[VF_ROWS] - 1) *
           (columns + task->size[VF_COLUMNS] - 1);
}

static void place_memory(Blocks *blocks, Arena *arena)
{
    const Task *task = blocks->task;
    size_t pixels = pixels_with_margins(task, blocks->max_rows, blocks->max_columns);
    size_t windows = blocks->max_rows * blocks->max_columns,
           pixel = task->channels * sizeof(double);
    blocks->samples = vf_take(arena, pixels * pixel); /* first, so that it is the allocation */
    blocks->workspace = vf_take(arena, pixels * pixel);
    blocks->results = vf_take(arena, windows * pixel);
    blocks->later_results = vf_take(arena, windows * pixel);
    blocks->scratch = vf_take(arena, task->count * (2 * pixel + sizeof(double)));
    blocks->sample_kinds = vf_take(arena, pixels * task->channels);
    blocks->traits = vf_take(arena, pixels);
    blocks->column_traits = vf_take(arena, pixels);
    blocks->window_scalings = vf_take(arena, windows);
}

static bool allocate(Blocks *blocks)
{
    const Task *task = blocks->task;
    const ptrdiff_t *shape = blocks->input->image.shape;
    ptrdiff_t rows = smaller(shape[VF_ROWS], 24 * task->size[VF_ROWS]);
    ptrdiff_t columns = smaller(shape[VF_COLUMNS], 256);
    while (pixels_with_margins(task, rows, columns) * task->channels > MAX_BLOCK_SAMPLES &&
           larger(rows, columns) > MIN_BLOCK_SIDE)
        *(rows > columns ? &rows : &columns) /= 2;
    blocks->max_rows = rows;
    blocks->max_columns = columns;

    Arena sizes = {0};
    place_memory(blocks, &sizes);
    place_memory(blocks, &(Arena){.start = vf_new_scratch(sizes.used, false)});
    return blocks->samples != NULL;
}

static uint8_t traits_of(const double *pixel, int channels)
{
    unsigned traits = 0;
    for (int c = 0; c < channels; c++) {
        double size = fabs(pixel[c]);
        if (size >= SINGLE_RANGE_MIN && size <= SINGLE_RANGE_MAX)
            traits |= NONZERO | ABOVE_TINY;
        else if (!isfinite(size))
            return MISSING;
        else if (size > 0)
            traits |= NONZERO | EXTREME_FOR_SINGLE | (size >= DOUBLE_RANGE_MIN ? ABOVE_TINY : 0) |
                      (size > DOUBLE_RANGE_MAX ? HUGE_FOR_DOUBLE : 0);
    }
    return (uint8_t)traits;
}

/* Reads one line of the block, which starts at `position`, and fills in its missing pixels. */
static vf_status read_line(Blocks *blocks, ptrdiff_t position[3], ptrdiff_t count, double *pixel,
                           uint8_t *traits)
{
    const Task *task = blocks->task;
    vf_read_line(vf_run_of_doubles(pixel, task->channels), blocks->input, position[VF_FRAMES],
                 position[VF_ROWS], position[VF_COLUMNS], count);
    for (ptrdiff_t x = 0; x < count; x++, position[VF_COLUMNS]++, pixel += task->channels) {
        traits[x] = traits_of(pixel, task->channels);
        if (traits[x] != MISSING)
            continue;
        if (blocks->nan_policy == VF_NAN_RAISE)
            return VF_NOT_FINITE;
        bool found = vf_finite_median(task, blocks->input, NULL, position, blocks->scratch, pixel);
        traits[x] |= found ? traits_of(pixel, task->channels) : WITHOUT_SUBSTITUTE;
        if (vf_should_stop(blocks->stop_check, (int64_t)task->count * task->count * task->channels))
            return VF_INTERRUPTED;
    }
    return VF_OK;
}

static vf_status read_block(Blocks *blocks, Tile tile, const vf_image *samples)
{
    const int *size = blocks->task->size;
    ptrdiff_t columns = samples->shape[VF_COLUMNS];
    uint8_t *traits = blocks->traits;
    for (ptrdiff_t frame = 0; frame < samples->shape[VF_FRAMES]; frame++) {
        for (ptrdiff_t y = 0; y < samples->shape[VF_ROWS]; y++, traits += columns) {
            ptrdiff_t position[3] = {tile.frame - size[VF_FRAMES] / 2 + frame,
                                     tile.row - size[VF_ROWS] / 2 + y,
                                     tile.column - size[VF_COLUMNS] / 2};
            double *line = (double *)vf_pixel_at(samples, frame, y, 0);
            vf_status status = read_line(blocks, position, columns, line, traits);
            if (status != VF_OK)
                return status;
        }
    }
    return VF_OK;
}

static uint8_t scaling_for(uint8_t traits, bool single)
{
    if (traits & WITHOUT_SUBSTITUTE)
        return NOT_FILTERED;
    if (traits & HUGE_FOR_DOUBLE)
        return SCALED_DOWN;
    if ((traits & (NONZERO | ABOVE_TINY)) == NONZERO)
        return SCALED_UP;
    return single && !(traits & EXTREME_FOR_SINGLE) ? UNSCALED_SINGLE : UNSCALED_DOUBLE;
}

static void add_traits(uint8_t *restrict sums, const uint8_t *restrict traits, ptrdiff_t count)
{
    for (ptrdiff_t x = 0; x < count; x++)
        sums[x] |= traits[x];
}

/* Gives each window its scaling, and returns a bit for each in use. */
static unsigned assign_scalings(Blocks *blocks, const Block *block)
{
    const Task *task = blocks->task;
    const ptrdiff_t *shape = block->samples.shape;
    bool single = task->backend != VF_REFERENCE && vf_fits_single(task, blocks->input->image.dtype);
    uint8_t heeded = only_compares(task) ? WITHOUT_SUBSTITUTE : UINT8_MAX;
    ptrdiff_t columns = block->columns, width = shape[VF_COLUMNS];
    unsigned used = 0;
    for (ptrdiff_t y = 0; y < block->rows; y++) {
        memset(blocks->column_traits, 0, width);
        for (int frame = 0; frame < task->size[VF_FRAMES]; frame++)
            for (int row = 0; row < task->size[VF_ROWS]; row++)
                add_traits(blocks->column_traits,
                           blocks->traits + (frame * shape[VF_ROWS] + y + row) * width, width);
        uint8_t *windows = memset(blocks->window_scalings + y * columns, 0, columns);
        for (int column = 0; column < task->size[VF_COLUMNS]; column++)
            add_traits(windows, blocks->column_traits + column, columns);
        for (ptrdiff_t x = 0; x < columns; x++) {
            windows[x] = scaling_for(windows[x] & heeded, single && !only_compares(task));
            used |= 1u << windows[x];
        }
    }
    return used;
}

static vf_status filter_at_each_scaling(Blocks *blocks, const Block *block)
{
    unsigned used = assign_scalings(blocks, block);
    int channels = output_channels(blocks->task);
    bool first = true;
    for (Scaling scaling = 0; scaling < SCALING_COUNT; scaling++) {
        if (!(used >> scaling & 1))
            continue;
        vf_status status =
            vf_filter_scaled(&blocks->filters[scaling], scaling, blocks->task, block,
                             first ? blocks->results : blocks->later_results, blocks->stop_check);
        if (status != VF_OK)
            return status;
        for (ptrdiff_t i = 0; !first && i < block->rows * block->columns; i++)
            if (blocks->window_scalings[i] == scaling)
                memcpy(blocks->results + i * channels, blocks->later_results + i * channels,
                       channels * sizeof(double));
        first = false;
    }
    if (first)
        memset(blocks->results, 0, block->rows * block->columns * channels * sizeof(double));
    return VF_OK;
}

static void write_row(const Blocks *blocks, const Block *block, Tile tile, ptrdiff_t y, Run target)
{
    const Task *task = blocks->task;
    int channels = output_channels(task);
    double *results = blocks->results + y * block->columns * channels;
    vf_copy_pixels(target, vf_run_of_doubles(results, channels), block->columns, channels);

    const ptrdiff_t *shape = block->samples.shape;
    ptrdiff_t line = task->size[VF_FRAMES] / 2 * shape[VF_ROWS] + task->size[VF_ROWS] / 2 + y;
    ptrdiff_t centre = line * shape[VF_COLUMNS] + task->size[VF_COLUMNS] / 2;
    for (ptrdiff_t x = 0; x < block->columns; x++, centre++) {
        if (!(blocks->traits[centre] & MISSING))
            continue;
        double uncounted = NAN;
        Run source;
        if (task->measures_deviation)
            source = vf_run_of_doubles(&uncounted, 1);
        else if (blocks->nan_policy == VF_NAN_KEEP || blocks->traits[centre] & WITHOUT_SUBSTITUTE)
            source = vf_run_at(&blocks->input->image, tile.frame, tile.row + y, tile.column + x);
        else if (blocks->window_scalings[y * block->columns + x] == NOT_FILTERED)
            source = vf_run_of_doubles(blocks->samples + centre * channels, channels);
        else
            continue;
        vf_copy_pixels(vf_run_after(target, x), source, 1, channels);
    }
}

static vf_status filter_mixed_block(Blocks *blocks, Tile tile, vf_image output)
{
    const Task *task = blocks->task;
    vf_image samples = vf_dense_image(blocks->samples, VF_FLOAT64, task->size[VF_FRAMES],
                                      tile.rows + task->size[VF_ROWS] - 1,
                                      tile.columns + task->size[VF_COLUMNS] - 1, task->channels);
    Block block = {tile.rows, tile.columns, samples, blocks->workspace, blocks->scratch};
    vf_status status = read_block(blocks, tile, &samples);
    if (status == VF_OK)
        status = filter_at_each_scaling(blocks, &block);
    for (ptrdiff_t y = 0; status == VF_OK && y < tile.rows; y++)
        write_row(blocks, &block, tile, y, vf_run_at(&output, 0, y, 0));
    return status;
}

vf_status vf_filter_in_blocks(Blocks *blocks, Tile tile, vf_image output)
{
    if (!blocks->samples && !allocate(blocks))
        return VF_NO_MEMORY;
    for (ptrdiff_t y = 0; y < tile.rows; y += blocks->max_rows) {
        for (ptrdiff_t x = 0; x < tile.columns; x += blocks->max_columns) {
            Tile part = {tile.frame, tile.row + y, tile.column + x,
                         smaller(blocks->max_rows, tile.rows - y),
                         smaller(blocks->max_columns, tile.columns - x)};
            vf_image target = image_from(output, 0, y, x);
            vf_status status;
            if (!vf_filter_if_uniform(blocks, part, target, &status))
                status = filter_mixed_block(blocks, part, target);
            if (status != VF_OK)
                return status;
        }
    }
    return VF_OK;
}

void vf_release_blocks(Blocks *blocks)
{
    vf_free_scratch(blocks->samples);
    for (int scaling = 0; scaling < SCALING_COUNT; scaling++)
        vf_release_scaled_filter(&blocks->filters[scaling]);
}
