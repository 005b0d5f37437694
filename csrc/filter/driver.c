/* Cuts a job into tiles. An engine streams each straight from the image; what it cannot take, and
 * all work of the reference back end but the paper's own case, goes through fallback/. The filters
 * that read beyond one window go to flagging/ instead. */
#include <math.h>
#include <stdlib.h>

#include "core/scratch.h"
#include "engines.h"
#include "filter/fallback/blocks.h"
#include "filter/fallback/masked.h"
#include "filter/fallback/screening.h"
#include "filter/flagging/patches.h"
#include "filter/reference/reference.h"
#include "internal.h"
#include "plain_median.h"

/* Tall enough that starting a tile costs little, low enough that its neighbour is still cached. */
enum { TILE_ROWS_PER_WINDOW_ROW = 48, MAX_TILE_COLUMNS = 1024 };
/* A small plain median is as quick as memory, which is quickest along whole rows. */
enum { MAX_MEDIAN_TILE_COLUMNS = 8192 };

/* A deviation of many times the full scale comes from an extreme outlier. */
static const double MAX_DEVIATION_IN_LEVELS = 64 * 255;

typedef struct {
    Task task;
    vf_parameters parameters;
    BorderedImage input;
    StopCheck stop_check;
    const Engine *engine; /* NULL if all goes through blocks or patches */
    Strip *strip;
    Screening *screening; /* NULL until it is needed */
    Blocks blocks;
    Masked masked; /* all zeros without a mask */
    ptrdiff_t tile_rows, tile_columns;
} Driver;

static bool is_count_up_to(double value, int highest)
{
    return value >= 1 && value <= highest;
}

/* What a method would read or write out of bounds without. */
static bool suits_method(const vf_settings *settings, Method method, int count)
{
    const int *size = settings->size;
    const vf_parameters *p = &settings->parameters;
    switch (method) {
    case MEDIAN_RATIONAL:
    case FUZZY_RATIONAL: return size[VF_FRAMES] == 1 && size[VF_ROWS] == size[VF_COLUMNS];
    case WEIGHTED: return p->weights;
    case RANK_ORDERED_MEAN: return count == 1 || p->thresholds;
    case LOCAL_SIMILARITY:
        return size[VF_FRAMES] == 1 && size[VF_ROWS] >= 3 && size[VF_COLUMNS] >= 3 &&
               is_count_up_to(p->k, 9);
    case ADAPTIVE_SWITCHING_MEAN: return is_count_up_to(p->k, count - 1);
    case AVERAGING_PEER_GROUP: return is_count_up_to(p->peers, count - 1);
    default: return true;
    }
}

static bool is_valid(const vf_settings *settings, const vf_job *job, const Filter *filter)
{
    int count = 1;
    for (int axis = 0; axis < 3; axis++) {
        int side = settings->size[axis];
        ptrdiff_t start = job->region.start[axis], stop = job->region.stop[axis];
        if (side < 1 || side > VF_MAX_SIDE || side % 2 == 0 || start < 0 || stop < start ||
            stop > job->input.shape[axis])
            return false;
        count *= side;
    }
    ptrdiff_t channels = job->input.shape[VF_CHANNELS];
    return filter && suits_method(settings, filter->method, count) &&
           vf_backend_is_usable(settings->backend) && count <= VF_MAX_WINDOW && channels >= 1 &&
           channels <= VF_MAX_CHANNELS;
}

/* On one channel, the medians by distance are all the plain one. */
static Filter simplest_form(Filter filter, ptrdiff_t channels)
{
    bool is_median = filter.method == MEDIAN || filter.method == SPATIAL_MEDIAN;
    if (is_median && filter.measure == DISTANCE && channels == 1)
        filter.method = MARGINAL_MEDIAN;
    return filter;
}

static vf_status open_engine(Driver *driver, const vf_region *region)
{
    const Task *task = &driver->task;
    vf_dtype dtype = driver->input.image.dtype;
    driver->engine = task->backend == VF_REFERENCE ? vf_choose_reference_engine(task, dtype)
                                                   : vf_choose_engine(task, dtype);
    bool is_plain_median = driver->engine == &vf_engine_plain_median;
    ptrdiff_t columns = region->stop[VF_COLUMNS] - region->start[VF_COLUMNS];
    driver->tile_columns =
        larger(1, smaller(columns, is_plain_median ? MAX_MEDIAN_TILE_COLUMNS : MAX_TILE_COLUMNS));
    if (driver->engine &&
        !(driver->strip = driver->engine->create(task, dtype, &driver->tile_columns)))
        return VF_NO_MEMORY;
    driver->tile_rows = is_plain_median ? vf_plain_median_tile_rows(driver->strip)
                                        : TILE_ROWS_PER_WINDOW_ROW * task->size[VF_ROWS];
    return VF_OK;
}

static vf_status open_driver(Driver *driver, const vf_settings *settings, const vf_job *job,
                             bool measures_deviation)
{
    *driver = (Driver){
        .parameters = settings->parameters,
        .input = {job->input, settings->border, settings->border_value},
        .stop_check = {.job = job},
    };
    const Filter *filter = vf_find_filter(measures_deviation ? "amf" : settings->filter);
    if (!is_valid(settings, job, filter))
        return VF_INVALID;

    if (filter->method == SPATIAL_MEDIAN || filter->method == LOCAL_SIMILARITY)
        driver->parameters.norm = 2; /* they take no other */
    const int *size = settings->size;
    driver->task = (Task){
        .filter = simplest_form(*filter, job->input.shape[VF_CHANNELS]),
        .measures_deviation = measures_deviation,
        .parameters = &driver->parameters,
        .size = {size[0], size[1], size[2]},
        .count = size[0] * size[1] * size[2],
        .channels = (int)job->input.shape[VF_CHANNELS],
        .level = settings->data_range / 255,
        .backend = settings->backend,
    };
    driver->blocks = (Blocks){.task = &driver->task,
                              .input = &driver->input,
                              .nan_policy = settings->nan_policy,
                              .stop_check = &driver->stop_check};
    return open_engine(driver, &job->region);
}

static void close_driver(Driver *driver)
{
    vf_free_scratch(driver->strip);
    vf_free_scratch(driver->masked.scratch);
    vf_destroy_screening(driver->screening);
    vf_release_blocks(&driver->blocks);
}

/* Steps through a region, from a tile that is all zeros. */
static bool next_tile(const Driver *driver, const vf_region *region, Tile *tile)
{
    const ptrdiff_t *start = region->start, *stop = region->stop;
    if (tile->columns == 0) {
        *tile = (Tile){start[VF_FRAMES], start[VF_ROWS], start[VF_COLUMNS], 0, 0};
    } else if ((tile->column += tile->columns) == stop[VF_COLUMNS]) {
        tile->column = start[VF_COLUMNS];
        if ((tile->row += tile->rows) == stop[VF_ROWS]) {
            tile->row = start[VF_ROWS];
            tile->frame++;
        }
    }
    tile->rows = smaller(driver->tile_rows, stop[VF_ROWS] - tile->row);
    tile->columns = smaller(driver->tile_columns, stop[VF_COLUMNS] - tile->column);
    return tile->frame < stop[VF_FRAMES] && tile->rows > 0 && tile->columns > 0;
}

/* Filters a tile from its top, and sets the number of `rows` done. */
typedef vf_status Attempt(Driver *driver, Tile tile, vf_image output, ptrdiff_t *rows);

static vf_status by_engine(Driver *driver, Tile tile, vf_image output, ptrdiff_t *rows)
{
    if (driver->engine)
        *rows = driver->engine->filter(driver->strip, &driver->input, tile, &output, true,
                                       &driver->stop_check);
    return driver->stop_check.stopped ? VF_INTERRUPTED : VF_OK;
}

static vf_status by_screening(Driver *driver, Tile tile, vf_image output, ptrdiff_t *rows)
{
    if (!vf_can_screen(&driver->task, driver->input.image.dtype, tile))
        return VF_OK;
    if (!driver->screening)
        driver->screening = vf_create_screening(&driver->task, &driver->input, &driver->stop_check);
    return driver->screening ? vf_screen_tile(driver->screening, tile, output, rows) : VF_NO_MEMORY;
}

static vf_status in_blocks(Driver *driver, Tile tile, vf_image output, ptrdiff_t *rows)
{
    *rows = tile.rows;
    return vf_filter_in_blocks(&driver->blocks, tile, output);
}

static vf_status filter_masked_tile(Driver *driver, Tile tile, vf_image output)
{
    vf_status status = vf_copy_masked(&driver->masked, tile);
    if (status != VF_OK)
        return status;
    const int *size = driver->task.size;
    Tile inner = {size[VF_FRAMES] / 2, size[VF_ROWS] / 2, size[VF_COLUMNS] / 2, tile.rows,
                  tile.columns};
    driver->engine->filter(driver->strip, &(BorderedImage){driver->masked.copy, VF_NEAREST, 0},
                           inner, &output, false, &driver->stop_check);
    vf_restore_masked(&driver->masked, tile, &output);
    return driver->stop_check.stopped ? VF_INTERRUPTED : VF_OK;
}

/* The quickest way comes first, and each takes the rows that those before it have left. */
static vf_status filter_tile(Driver *driver, Tile tile, vf_image output)
{
    static Attempt *const FOR_SINGLE[] = {by_engine, by_screening, in_blocks};
    static Attempt *const FOR_DOUBLE[] = {by_screening, by_engine, in_blocks};
    Attempt *const *attempt =
        vf_fits_single(&driver->task, driver->input.image.dtype) ? FOR_SINGLE : FOR_DOUBLE;
    vf_status status = VF_OK;
    for (; status == VF_OK && tile.rows > 0; attempt++) {
        ptrdiff_t rows = 0;
        status = (*attempt)(driver, tile, output, &rows);
        tile.row += rows;
        tile.rows -= rows;
        if (tile.rows > 0)
            output = image_from(output, 0, rows, 0);
    }
    return status;
}

static vf_image at_tile(const vf_image *image, const vf_region *region, Tile tile)
{
    return image_from(*image, tile.frame - region->start[VF_FRAMES],
                      tile.row - region->start[VF_ROWS], tile.column - region->start[VF_COLUMNS]);
}

static void flag_changes(const vf_image *input, Tile tile, vf_image output, vf_image replaced)
{
    for (ptrdiff_t y = 0; y < tile.rows; y++)
        vf_flag_changes(vf_run_at(&replaced, 0, y, 0),
                        vf_run_at(input, tile.frame, tile.row + y, tile.column),
                        vf_run_at(&output, 0, y, 0), tile.columns, input->shape[VF_CHANNELS]);
}

static vf_status filter_tiles(Driver *driver, const vf_region *region, const vf_image *output,
                              const vf_image *replaced)
{
    vf_status status = VF_OK;
    for (Tile tile = {0}; status == VF_OK && next_tile(driver, region, &tile);) {
        vf_image target = at_tile(output, region, tile);
        status = (driver->masked.task ? filter_masked_tile : filter_tile)(driver, tile, target);
        if (status == VF_OK && replaced)
            flag_changes(&driver->input.image, tile, target, at_tile(replaced, region, tile));
    }
    return status;
}

static vf_status filter_patches(Driver *driver, const vf_region *region, const vf_image *output,
                                const vf_image *replaced)
{
    vf_status status =
        vf_filter_in_patches(&driver->task, &driver->input, driver->blocks.nan_policy, region,
                             output, &driver->stop_check);
    driver->tile_rows = driver->tile_columns = PTRDIFF_MAX;
    for (Tile frame = {0}; status == VF_OK && replaced && next_tile(driver, region, &frame);)
        flag_changes(&driver->input.image, frame, at_tile(output, region, frame),
                     at_tile(replaced, region, frame));
    return status;
}

static bool covers(const vf_image *image, const vf_region *region, vf_dtype dtype,
                   ptrdiff_t channels)
{
    for (int axis = 0; axis < 3; axis++)
        if (image->shape[axis] != region->stop[axis] - region->start[axis])
            return false;
    return image->dtype == dtype && image->shape[VF_CHANNELS] == channels;
}

static vf_status open_mask(Driver *driver, const vf_image *mask)
{
    const vf_image *image = &driver->input.image;
    vf_region all = {.stop = {image->shape[0], image->shape[1], image->shape[2]}};
    if (!covers(mask, &all, VF_UINT8, driver->task.channels) || vf_is_float(image->dtype) ||
        !driver->engine || flags_then_repairs(&driver->task))
        return VF_INVALID;
    driver->masked = (Masked){.task = &driver->task,
                              .input = &driver->input,
                              .mask = {*mask, driver->input.border, 0},
                              .nan_policy = driver->blocks.nan_policy,
                              .stop_check = &driver->stop_check};
    return vf_allocate_masked(&driver->masked, &driver->tile_rows, driver->tile_columns)
               ? VF_OK
               : VF_NO_MEMORY;
}

vf_status vf_filter_masked(const vf_settings *settings, const vf_job *job, const vf_image *mask,
                           const vf_image *output, const vf_image *replaced)
{
    const vf_region *region = &job->region;
    if (!covers(output, region, job->input.dtype, job->input.shape[VF_CHANNELS]) ||
        (replaced && !covers(replaced, region, VF_UINT8, 1)))
        return VF_INVALID;

    Driver driver;
    vf_status status = open_driver(&driver, settings, job, false);
    if (status == VF_OK && mask)
        status = open_mask(&driver, mask);
    if (status == VF_OK)
        status = flags_then_repairs(&driver.task) && !driver.engine
                     ? filter_patches(&driver, region, output, replaced)
                     : filter_tiles(&driver, region, output, replaced);
    close_driver(&driver);
    return status;
}

vf_status vf_filter_region(const vf_settings *settings, const vf_job *job, const vf_image *output,
                           const vf_image *replaced)
{
    return vf_filter_masked(settings, job, NULL, output, replaced);
}

static double sum_squares(const double *lengths, ptrdiff_t count, double scale)
{
    enum { CHAINS = 8 }; /* one running sum would wait for each addition */
    double sums[CHAINS] = {0};
    ptrdiff_t i = 0;
    for (; i + CHAINS <= count; i += CHAINS)
        for (int chain = 0; chain < CHAINS; chain++)
            sums[chain] += (lengths[i + chain] * scale) * (lengths[i + chain] * scale);
    for (; i < count; i++)
        sums[0] += (lengths[i] * scale) * (lengths[i] * scale);
    for (int chain = 1; chain < CHAINS; chain++)
        sums[0] += sums[chain];
    return sums[0];
}

/* A run whose whole sum is small holds no outlier. Any other is halved. */
static void add_deviations(vf_deviation *total, const double *lengths, ptrdiff_t count,
                           double level)
{
    enum { RUN = 512 };
    double sum = count > RUN ? INFINITY : sum_squares(lengths, count, 1 / level);
    if (sum <= MAX_DEVIATION_IN_LEVELS * MAX_DEVIATION_IN_LEVELS) {
        total->sum_of_squares += sum;
        total->count += count;
    } else if (count > 1) {
        add_deviations(total, lengths, count / 2, level);
        add_deviations(total, lengths + count / 2, count - count / 2, level);
    }
}

vf_status vf_measure_deviation(const vf_settings *settings, const vf_job *job,
                               vf_deviation *deviation)
{
    *deviation = (vf_deviation){0};
    Driver driver;
    vf_status status = open_driver(&driver, settings, job, true);
    double *lengths = NULL;
    if (status == VF_OK &&
        !(lengths = malloc(driver.tile_rows * driver.tile_columns * sizeof *lengths)))
        status = VF_NO_MEMORY;
    for (Tile tile = {0}; status == VF_OK && next_tile(&driver, &job->region, &tile);) {
        status = filter_tile(&driver, tile,
                             vf_dense_image(lengths, VF_FLOAT64, 1, tile.rows, tile.columns, 1));
        if (status == VF_OK)
            add_deviations(deviation, lengths, tile.rows * tile.columns, driver.task.level);
    }
    free(lengths);
    close_driver(&driver);
    return status;
}
