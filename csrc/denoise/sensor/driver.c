/* Cuts a sensor frame into tiles and channels, and finds and repairs the defects of each. */
#include <math.h>
#include <string.h>

#include "core/samples.h"
#include "core/scratch.h"
#include "core/stop_check.h"
#include "transfer.h"

static void measure(SensorTile *tile, vf_backend backend)
{
    if (backend == VF_REFERENCE)
        vf_measure_tile_reference(tile);
    else
        BUILD_FOR(backend, vf_measure_tile)(tile);
}

/* The method. A dead pixel would hide a star's shoulder, so dark spots go before bright ones. */
static void mark_defects(SensorTile *tile, vf_backend backend)
{
    measure(tile, backend);
    if (!is_spectrum(tile))
        vf_mark_lines(tile);
    vf_mark_spots(tile, DARK);
    vf_mark_spots(tile, BRIGHT);
}

static bool is_valid_mosaic(const vf_mosaic *mosaic)
{
    bool is_valid = mosaic->rows >= 1 && mosaic->rows <= VF_MOSAIC_SIDE && mosaic->columns >= 1 &&
                    mosaic->columns <= VF_MOSAIC_SIDE;
    for (int row = 0; is_valid && row < mosaic->rows; row++)
        for (int column = 0; column < mosaic->columns; column++)
            is_valid &= mosaic->colour[row][column] < mosaic->rows * mosaic->columns;
    return is_valid;
}

static bool is_valid_sensor(const vf_sensor *sensor)
{
    bool is_valid = isfinite(sensor->offset) && isnormal(sensor->unit) && sensor->unit > 0 &&
                    sensor->knots >= 1 && sensor->knots <= VF_SENSOR_KNOTS;
    for (int knot = 0; is_valid && knot < sensor->knots; knot++)
        is_valid =
            sensor->sigma[knot] > 0 && (knot == 0 || sensor->level[knot] > sensor->level[knot - 1]);
    return is_valid;
}

static SensorTile *new_tile(const vf_mosaic *mosaic, const vf_image *input)
{
    SensorTile *tile = vf_new_scratch(sizeof *tile, false);
    if (tile) {
        tile->mosaic = *mosaic;
        tile->sensor = NULL;
        vf_choose_windows(tile, input->shape[VF_ROWS], input->shape[VF_COLUMNS]);
    }
    return tile;
}

static int at_most(ptrdiff_t value, int limit)
{
    return value < limit ? (int)value : limit;
}

static Piece with_halo(Piece piece, const vf_image *image)
{
    const int above = at_most(piece.row, VF_SENSOR_HALO);
    const int left = at_most(piece.column, VF_SENSOR_HALO);
    piece.row -= above;
    piece.column -= left;
    piece.rows = at_most(image->shape[VF_ROWS] - piece.row, above + piece.rows + VF_SENSOR_HALO);
    piece.columns =
        at_most(image->shape[VF_COLUMNS] - piece.column, left + piece.columns + VF_SENSOR_HALO);
    return piece;
}

/* Moves on to the next channel, tile or frame of the region. False after the last. */
static bool advance(Piece *piece, const vf_job *job)
{
    const ptrdiff_t *start = job->region.start, *stop = job->region.stop;
    if (++piece->channel < job->input.shape[VF_CHANNELS])
        return true;
    piece->channel = 0;
    if ((piece->column += VF_DENOISE_TILE) < stop[VF_COLUMNS])
        return true;
    piece->column = start[VF_COLUMNS];
    if ((piece->row += VF_DENOISE_TILE) < stop[VF_ROWS])
        return true;
    piece->row = start[VF_ROWS];
    return ++piece->frame < stop[VF_FRAMES];
}

vf_status vf_repair_sensor(const vf_denoise_settings *settings, const vf_mosaic *mosaic,
                           const vf_sensor *sensors, const vf_image *defects, const vf_job *job,
                           const vf_image *output, const vf_image *replaced)
{
    const ptrdiff_t *start = job->region.start, *stop = job->region.stop;
    bool is_valid = vf_backend_is_usable(settings->backend) && is_valid_mosaic(mosaic) &&
                    job->input.shape[VF_CHANNELS] >= 1;
    for (ptrdiff_t channel = 0; channel < job->input.shape[VF_CHANNELS]; channel++)
        is_valid &= is_valid_sensor(sensors + channel);
    if (!is_valid)
        return VF_INVALID;
    for (int axis = VF_FRAMES; axis <= VF_COLUMNS; axis++)
        if (start[axis] >= stop[axis])
            return VF_OK;
    SensorTile *tile = new_tile(mosaic, &job->input);
    if (!tile)
        return VF_NO_MEMORY;

    StopCheck stop_check = {.job = job};
    Piece piece = {start[VF_FRAMES], start[VF_ROWS], start[VF_COLUMNS], 0, 0, 0};
    do {
        piece.rows = at_most(stop[VF_ROWS] - piece.row, VF_DENOISE_TILE);
        piece.columns = at_most(stop[VF_COLUMNS] - piece.column, VF_DENOISE_TILE);
        const Piece loaded = with_halo(piece, &job->input);
        tile->sensor = sensors + piece.channel;
        tile->strictness = tile->sensor->strictness;
        vf_load_sensor_tile(tile, &job->input, defects, loaded);
        if (!defects)
            mark_defects(tile, settings->backend);
        vf_store_sensor_repairs(tile, settings, job, loaded, piece, output, replaced);
    } while (advance(&piece, job) && !vf_should_stop(&stop_check, sizeof tile->value));
    vf_free_scratch(tile);
    return stop_check.stopped ? VF_INTERRUPTED : VF_OK;
}

vf_status vf_find_medians(const vf_mosaic *mosaic, vf_backend backend, const vf_image *patches,
                          float *medians)
{
    const ptrdiff_t rows = patches->shape[VF_ROWS], columns = patches->shape[VF_COLUMNS];
    if (!vf_backend_is_usable(backend) || !is_valid_mosaic(mosaic) || rows < 1 || columns < 1 ||
        rows > VF_DENOISE_TILE || columns > VF_DENOISE_TILE || patches->shape[VF_CHANNELS] != 1)
        return VF_INVALID;
    SensorTile *tile = new_tile(mosaic, patches);
    if (!tile)
        return VF_NO_MEMORY;
    for (ptrdiff_t frame = 0; frame < patches->shape[VF_FRAMES]; frame++) {
        vf_load_sensor_tile(tile, patches, NULL, (Piece){frame, 0, 0, 0, (int)rows, (int)columns});
        measure(tile, backend);
        for (int row = 0; row < rows; row++, medians += columns)
            memcpy(medians, tile->median + at(row, 0), (size_t)columns * sizeof *medians);
    }
    vf_free_scratch(tile);
    return VF_OK;
}
