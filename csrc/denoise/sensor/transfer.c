#include "transfer.h"

#include <math.h>
#include <string.h>

#include "core/samples.h"
#include "denoise/polarity.h"

/* Values are cut off here, so that products of their sums fit a float. [units] */
static const double FARTHEST_VALUE = 1e14;

static Run run_at(const vf_image *image, Piece piece, int row, int column)
{
    Run run = vf_run_at(image, piece.frame, piece.row + row, piece.column + column);
    run.data += piece.channel * run.channel_stride;
    return run;
}

static void load_row(float *values, int8_t *marks, Run source, int count, const vf_sensor *sensor)
{
    const double offset = sensor ? sensor->offset : 0, scale = sensor ? 1 / sensor->unit : 1;
    double samples[SIDE];
    vf_copy_pixels(vf_run_of_doubles(samples, 1), source, count, 1);
    for (int i = 0; i < count; i++) {
        double value = (samples[i] - offset) * scale;
        value = value < FARTHEST_VALUE ? value : FARTHEST_VALUE;
        value = value > -FARTHEST_VALUE ? value : -FARTHEST_VALUE;
        values[i] = (float)(value + (samples[i] - samples[i])); /* NaN unless finite */
    }
    for (int i = 0; i < count; i++)
        marks[i] = isnan(values[i]) ? MISSING : GOOD;
}

static void fill_with_nan(float *values, int count)
{
    for (int i = 0; i < count; i++)
        values[i] = NAN;
}

static void load_colours(SensorTile *tile, int row)
{
    const vf_mosaic *mosaic = &tile->mosaic;
    const uint8_t *sites = mosaic->colour[(tile->first_row + row) % mosaic->rows];
    uint8_t *colours = tile->colour + at(row, 0);
    if (!is_mosaic(tile))
        memset(colours, sites[0], (size_t)tile->columns);
    for (int i = 0, site = tile->first_column; is_mosaic(tile) && i < tile->columns; i++) {
        colours[i] = sites[site];
        site = site + 1 < mosaic->columns ? site + 1 : 0;
    }
}

void vf_load_sensor_tile(SensorTile *tile, const vf_image *input, const vf_image *defects,
                         Piece piece)
{
    tile->rows = piece.rows;
    tile->columns = piece.columns;
    tile->first_row = (int)(piece.row % tile->mosaic.rows);
    tile->first_column = (int)(piece.column % tile->mosaic.columns);
    for (int row = -REACH; row < piece.rows + REACH; row++) {
        const int start = at(row, 0), width = piece.columns + 2 * MARGIN;
        memset(tile->mark + start - MARGIN, MISSING, (size_t)width);
        memset(tile->is_member + start - MARGIN, false, (size_t)width);
        if (row < 0 || row >= piece.rows) {
            fill_with_nan(tile->value + start - MARGIN, width);
            continue;
        }
        fill_with_nan(tile->value + start - MARGIN, MARGIN);
        fill_with_nan(tile->value + start + piece.columns, MARGIN);
        load_row(tile->value + start, tile->mark + start, run_at(input, piece, row, 0),
                 piece.columns, tile->sensor);
        load_colours(tile, row);
        if (!defects)
            continue;
        const Run flags = run_at(defects, piece, row, 0);
        for (int i = 0; i < piece.columns; i++)
            if (flags.data[i * flags.pixel_stride] && tile->mark[start + i] == GOOD)
                tile->mark[start + i] = LISTED;
    }
}

static void write_value(const vf_denoise_settings *settings, double value, Run source, Run target,
                        char *replaced)
{
    double before, after, room;
    const Run rounded = {(char *)&room, target.dtype, target.byte_swapped, 0, 0};
    vf_copy_pixels(vf_run_of_doubles(&before, 1), source, 1, 1);
    vf_copy_pixels(rounded, vf_run_of_doubles(&value, 1), 1, 1);
    vf_copy_pixels(vf_run_of_doubles(&after, 1), rounded, 1, 1);
    if (!isfinite(after) || !vf_is_wanted(before, after, settings))
        return;
    memcpy(target.data, &room, (size_t)vf_sample_size(target.dtype));
    if (replaced)
        *replaced = true;
}

/* Lists the marked pixels in `outliers`, whose job is done. */
static void list_repairs(SensorTile *tile, bool fills, int top, int left, Piece piece)
{
    static const int8_t ALL_GOOD[16] = {GOOD};
    tile->outlier_count = 0;
    for (int row = top; row < top + piece.rows; row++)
        for (int first = at(row, left), end = first + piece.columns; first < end; first += 16) {
            if (!memcmp(tile->mark + first, ALL_GOOD, 16))
                continue;
            for (int place = first; place < first + 16 && place < end; place++)
                if (tile->mark[place] != GOOD && (fills || tile->mark[place] != MISSING))
                    tile->outliers[tile->outlier_count++] = place;
        }
}

void vf_store_sensor_repairs(SensorTile *tile, const vf_denoise_settings *settings,
                             const vf_job *job, Piece loaded, Piece piece, const vf_image *output,
                             const vf_image *replaced)
{
    Piece written = loaded;
    written.frame -= job->region.start[VF_FRAMES];
    written.row -= job->region.start[VF_ROWS];
    written.column -= job->region.start[VF_COLUMNS];
    /* The second pass reaches what had no good pixel in line with it. */
    for (int pass = 0; pass < 2; pass++) {
        list_repairs(tile, settings->nan_policy == VF_NAN_FILL, (int)(piece.row - loaded.row),
                     (int)(piece.column - loaded.column), piece);
        for (int i = 0; i < tile->outlier_count; i++) {
            const int place = tile->outliers[i];
            const int row = place / STRIDE - MARGIN, column = place % STRIDE - MARGIN;
            tile->value[place] = vf_interpolate(tile, row, column);
            if (!isnan(tile->value[place]))
                write_value(
                    settings, tile->sensor->offset + tile->value[place] * tile->sensor->unit,
                    run_at(&job->input, loaded, row, column), run_at(output, written, row, column),
                    replaced ? run_at(replaced, written, row, column).data : NULL);
        }
        for (int i = 0; i < tile->outlier_count; i++)
            if (!isnan(tile->value[tile->outliers[i]]))
                tile->mark[tile->outliers[i]] = GOOD;
    }
}
