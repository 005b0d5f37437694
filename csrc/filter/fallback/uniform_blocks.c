#include "uniform_blocks.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "finite_median.h"

typedef struct {
    double lowest, highest;
    Scaling scaling;
} Band;

/* Where single precision fits the task: its own range, and all that lies below and above it. */
static const Band BANDS_OF_SINGLE[] = {
    {SINGLE_RANGE_MIN, SINGLE_RANGE_MAX, UNSCALED_SINGLE},
    {DOUBLE_RANGE_MIN, SINGLE_RANGE_MIN * (1 - DBL_EPSILON), UNSCALED_DOUBLE},
    {SINGLE_RANGE_MAX * (1 + DBL_EPSILON), DOUBLE_RANGE_MAX, UNSCALED_DOUBLE},
};
static const Band BAND_OF_DOUBLE = {DOUBLE_RANGE_MIN, DOUBLE_RANGE_MAX, UNSCALED_DOUBLE};

typedef enum { IN_BAND, OUT_OF_BAND, NOT_FINITE } SampleKind;

static SampleKind kind_of(double sample, Band band)
{
    double size = fabs(sample);
    bool fits = ((size >= band.lowest) & (size <= band.highest)) | (size == 0);
    return (SampleKind)(!fits + !(size <= DBL_MAX)); /* a branch would be mispredicted */
}

/* Vector types of the compiler's own, which every instruction set has. */
typedef float Singles __attribute__((vector_size(16)));
typedef double Doubles __attribute__((vector_size(16)));
typedef uint64_t Bits __attribute__((vector_size(16)));

/* Skips runs of samples that are all in the band, as most are. Meanwhile it fetches as many bytes
 * from `ahead`. */
#define DEFINE_CLASSIFY(name, Type, Vector)                                                        \
    static void name(const Type *samples, ptrdiff_t count, Band band, uint8_t *kinds,              \
                     uintptr_t ahead)                                                              \
    {                                                                                              \
        enum { VECTORS = 3, RUN = VECTORS * sizeof(Vector) / sizeof(Type) };                       \
        Type lowest = (Type)band.lowest, highest = (Type)band.highest;                             \
        memset(kinds, IN_BAND, count);                                                             \
        for (ptrdiff_t start = 0; start < count; start += RUN) {                                   \
            __builtin_prefetch((const void *)(ahead + start * sizeof(Type)));                      \
            Bits fits = start + RUN <= count ? ~(Bits){0} : (Bits){0};                             \
            for (int v = 0; v < VECTORS && start + RUN <= count; v++) {                            \
                Vector size;                                                                       \
                memcpy(&size, samples + start + v * RUN / VECTORS, sizeof size);                   \
                size = (Vector)((Bits)size & ~(Bits) - (Vector){0});                               \
                fits &= ((Bits)(size >= lowest) & (Bits)(size <= highest)) | (Bits)(size == 0);    \
            }                                                                                      \
            if (~(fits[0] & fits[1]))                                                              \
                for (ptrdiff_t i = start; i < smaller(start + RUN, count); i++)                    \
                    kinds[i] = kind_of(samples[i], band);                                          \
        }                                                                                          \
    }
DEFINE_CLASSIFY(classify_singles, float, Singles)
DEFINE_CLASSIFY(classify_doubles, double, Doubles)

static ptrdiff_t line_samples(const vf_image *copy)
{
    return copy->shape[VF_COLUMNS] * copy->shape[VF_CHANNELS];
}

static uint8_t *kinds_of_line(const Blocks *blocks, const vf_image *copy, ptrdiff_t line)
{
    return blocks->sample_kinds + line * line_samples(copy);
}

/* Where the `line`-th line of a block's copy starts in the image. */
static void locate_line(const Task *task, Tile tile, ptrdiff_t line, ptrdiff_t position[3])
{
    ptrdiff_t rows = tile.rows + task->size[VF_ROWS] - 1;
    position[VF_FRAMES] = tile.frame - task->size[VF_FRAMES] / 2 + line / rows;
    position[VF_ROWS] = tile.row - task->size[VF_ROWS] / 2 + line % rows;
    position[VF_COLUMNS] = tile.column - task->size[VF_COLUMNS] / 2;
}

/* False at a sample out of the band. */
static bool read_block(Blocks *blocks, Tile tile, Band band, const vf_image *copy)
{
    for (ptrdiff_t line = 0; line < copy->shape[VF_FRAMES] * copy->shape[VF_ROWS]; line++) {
        ptrdiff_t position[3], count = line_samples(copy);
        locate_line(blocks->task, tile, line, position);
        Run run = vf_run_at(copy, 0, line, 0);
        vf_read_line(run, blocks->input, position[VF_FRAMES], position[VF_ROWS],
                     position[VF_COLUMNS], copy->shape[VF_COLUMNS]);
        uint8_t *kinds = kinds_of_line(blocks, copy, line);
        uintptr_t next = vf_address_at(&blocks->input->image, position[VF_FRAMES],
                                       position[VF_ROWS] + 1, position[VF_COLUMNS]);
        if (copy->dtype == VF_FLOAT32)
            classify_singles((const float *)run.data, count, band, kinds, next);
        else
            classify_doubles((const double *)run.data, count, band, kinds, next);
        if (memchr(kinds, OUT_OF_BAND, count))
            return false;
    }
    return true;
}

/* The first missing pixel from `x` on, or `end`. */
static int next_missing(const uint8_t *kinds, int channels, int x, int end)
{
    const uint8_t *found = memchr(kinds + x * channels, NOT_FINITE, (size_t)(end - x) * channels);
    return found ? (int)(found - kinds) / channels : end;
}

#define FOR_EACH_MISSING(x, kinds, channels, end)                                                  \
    for (int x = 0; (x = next_missing(kinds, channels, x, (int)(end))) < (end); x++)

/* False if the substitute leaves the block unfit. */
static bool substitute(Blocks *blocks, Band band, const ptrdiff_t position[3], Run target)
{
    const Task *task = blocks->task;
    double *pixel = blocks->results;
    if (!vf_finite_median(task, blocks->input, NULL, position, blocks->scratch, pixel)) {
        /* Every window that holds this pixel has a missing centre, so any value will do. */
        if (blocks->nan_policy != VF_NAN_KEEP)
            return false;
        memset(pixel, 0, task->channels * sizeof *pixel);
    }
    vf_copy_pixels(target, vf_run_of_doubles(pixel, task->channels), 1, task->channels);
    /* It may come from beyond the block. */
    for (int c = 0; c < task->channels; c++)
        if (kind_of(pixel[c], band) != IN_BAND)
            return false;
    return true;
}

/* Also false if it is told to stop. */
static bool substitute_all(Blocks *blocks, Tile tile, Band band, const vf_image *copy)
{
    const Task *task = blocks->task;
    int64_t work = (int64_t)task->count * task->count * task->channels;
    for (ptrdiff_t line = 0; line < copy->shape[VF_FRAMES] * copy->shape[VF_ROWS]; line++) {
        ptrdiff_t start[3];
        locate_line(task, tile, line, start);
        const uint8_t *kinds = kinds_of_line(blocks, copy, line);
        FOR_EACH_MISSING (x, kinds, task->channels, copy->shape[VF_COLUMNS]) {
            ptrdiff_t position[3] = {start[VF_FRAMES], start[VF_ROWS], start[VF_COLUMNS] + x};
            if (blocks->nan_policy == VF_NAN_RAISE ||
                !substitute(blocks, band, position, vf_run_at(copy, 0, line, x)) ||
                vf_should_stop(blocks->stop_check, work))
                return false;
        }
    }
    return true;
}

static void restore_missing(const Blocks *blocks, Tile tile, const vf_image *copy, vf_image output)
{
    const Task *task = blocks->task;
    ptrdiff_t top = task->size[VF_FRAMES] / 2 * copy->shape[VF_ROWS] + task->size[VF_ROWS] / 2;
    double uncounted = NAN;
    for (ptrdiff_t y = 0; y < tile.rows; y++) {
        const uint8_t *kinds =
            kinds_of_line(blocks, copy, top + y) + task->size[VF_COLUMNS] / 2 * task->channels;
        Run row = vf_run_at(&blocks->input->image, tile.frame, tile.row + y, tile.column);
        FOR_EACH_MISSING (x, kinds, task->channels, tile.columns)
            vf_copy_pixels(vf_run_at(&output, 0, y, x),
                           task->measures_deviation ? vf_run_of_doubles(&uncounted, 1)
                                                    : vf_run_after(row, x),
                           1, output_channels(task));
    }
}

static bool filter_in_band(Blocks *blocks, Tile tile, Band band, vf_image output, vf_status *status)
{
    const Task *task = blocks->task;
    vf_image copy =
        vf_dense_image(blocks->workspace, band.scaling == UNSCALED_SINGLE ? VF_FLOAT32 : VF_FLOAT64,
                       task->size[VF_FRAMES], tile.rows + task->size[VF_ROWS] - 1,
                       tile.columns + task->size[VF_COLUMNS] - 1, task->channels);
    if (!read_block(blocks, tile, band, &copy) || !substitute_all(blocks, tile, band, &copy))
        return false;
    *status = vf_run_engine(&blocks->filters[band.scaling], band.scaling, task, &copy, output,
                            blocks->stop_check);
    if (blocks->nan_policy == VF_NAN_KEEP || task->measures_deviation)
        restore_missing(blocks, tile, &copy, output);
    return true;
}

bool vf_filter_if_uniform(Blocks *blocks, Tile tile, vf_image output, vf_status *status)
{
    enum { BAND_COUNT = sizeof BANDS_OF_SINGLE / sizeof *BANDS_OF_SINGLE };
    if (blocks->task->backend == VF_REFERENCE)
        return false;
    if (only_compares(blocks->task)) {
        bool is_single = blocks->input->image.dtype == VF_FLOAT32;
        Band all = {0, is_single ? FLT_MAX : DBL_MAX,
                    is_single ? UNSCALED_SINGLE : UNSCALED_DOUBLE};
        return filter_in_band(blocks, tile, all, output, status);
    }
    if (!vf_fits_single(blocks->task, blocks->input->image.dtype))
        return filter_in_band(blocks, tile, BAND_OF_DOUBLE, output, status);
    for (int tried = 0; tried < BAND_COUNT; tried++) {
        if (filter_in_band(blocks, tile, BANDS_OF_SINGLE[blocks->band], output, status))
            return true;
        blocks->band = (blocks->band + 1) % BAND_COUNT;
    }
    return false;
}
