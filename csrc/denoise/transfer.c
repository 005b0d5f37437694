#include "transfer.h"

#include <math.h>
#include <string.h>

#include "../samples.h"

/* In levels from black. It keeps every product of the repair finite. */
#define FARTHEST 65536.0

static Run row_of(const vf_image *image, Box box, int row, int channel)
{
    Run run = vf_run_at(image, box.frame, box.row + row, box.column);
    run.data += (box.channel + channel) * run.channel_stride;
    return run;
}

/* A value that is not finite becomes a hole: NaN for now, and SURELY_HIT. Returns whether any did.
 */
static bool load_row(float *observed, float *impulse, Run source, int count,
                     const vf_denoise_settings *settings, const vf_noise *noise)
{
    double samples[SIDE], scale = (LEVELS - 1) / (settings->white - settings->black);
    bool has_holes = false;
    vf_copy_pixels(vf_run_of_doubles(samples, 1), source, count, 1);
    for (int i = 0; i < count; i++) {
        if (!isfinite(samples[i])) {
            observed[i] = NAN;
            impulse[i] = SURELY_HIT;
            has_holes = true;
            continue;
        }
        double level = (samples[i] - settings->black) * scale;
        level = level > -FARTHEST ? level : -FARTHEST;
        observed[i] = (float)(BLACK + (level < FARTHEST ? level : FARTHEST));
        impulse[i] = noise ? noise->level[vf_level_of(observed[i])] : SURELY_CLEAN;
    }
    return has_holes;
}

static bool mark_defects(float *observed, float *impulse, Run defects, int count)
{
    bool has_holes = false;
    for (int i = 0; i < count; i++)
        if (defects.data[i * defects.pixel_stride]) {
            observed[i] = NAN;
            impulse[i] = SURELY_HIT;
            has_holes = true;
        }
    return has_holes;
}

/* Adds to each NaN of a line the last value before it, weighted by their nearness. */
static void reach_into_holes(const float *line, float *sums, float *weights, int step, int count)
{
    for (int i = 0, last = -1; i < count; i++)
        if (!isnan(line[i * step])) {
            last = i;
        } else if (last >= 0) {
            sums[i * step] += line[last * step] / (float)(i - last);
            weights[i * step] += 1 / (float)(i - last);
        }
}

/* Gives each NaN a rough stand-in from its row and column. Returns whether any found none. */
static bool bridge_holes(Tile *tile, float *plane)
{
    float *sums = tile->guide, *weights = tile->say; /* both are free until the repair */
    int rows = tile->rows, columns = tile->columns;
    for (int row = 0; row < rows; row++) {
        int left = at(row, 0), right = at(row, columns - 1);
        memset(sums + left, 0, (size_t)columns * sizeof *sums);
        memset(weights + left, 0, (size_t)columns * sizeof *weights);
        reach_into_holes(plane + left, sums + left, weights + left, 1, columns);
        reach_into_holes(plane + right, sums + right, weights + right, -1, columns);
    }
    for (int column = 0; column < columns; column++) {
        int top = at(0, column), bottom = at(rows - 1, column);
        reach_into_holes(plane + top, sums + top, weights + top, STRIDE, rows);
        reach_into_holes(plane + bottom, sums + bottom, weights + bottom, -STRIDE, rows);
    }
    bool any_left = false;
    for (int row = 0; row < rows; row++)
        for (int i = at(row, 0); i < at(row, columns); i++) {
            if (weights[i] > 0)
                plane[i] = sums[i] / weights[i];
            any_left |= isnan(plane[i]);
        }
    return any_left;
}

/* Two passes reach every hole, unless the channel is all holes. Then it stays as it is. */
static void fill_holes(Tile *tile, int channel)
{
    float *observed = tile->observed[channel];
    tile->is_blank[channel] = bridge_holes(tile, observed) && bridge_holes(tile, observed);
    for (int row = 0; tile->is_blank[channel] && row < tile->rows; row++)
        for (int i = at(row, 0); i < at(row, tile->columns); i++)
            observed[i] = BLACK;
}

static void find_range(Tile *tile)
{
    float lowest = INFINITY, highest = -INFINITY;
    for (int c = 0; c < tile->channels; c++)
        for (int row = 0; row < tile->rows; row++)
            for (int i = at(row, 0); i < at(row, tile->columns); i++) {
                float value = tile->observed[c][i];
                lowest = value < lowest ? value : lowest;
                highest = value > highest ? value : highest;
            }
    tile->lowest = lowest;
    tile->highest = highest;
}

void vf_load_tile(Tile *tile, const vf_denoise_settings *settings, const vf_noise *noise,
                  const vf_image *input, const vf_image *defects, Box box)
{
    tile->rows = box.rows;
    tile->columns = box.columns;
    tile->channels = box.channels;
    tile->has_holes = tile->has_only_holes = defects != NULL;
    for (int c = 0; c < box.channels; c++) {
        bool has_holes = false;
        for (int row = 0; row < box.rows; row++) {
            float *observed = tile->observed[c] + at(row, 0),
                  *impulse = tile->impulse[c] + at(row, 0);
            has_holes |= load_row(observed, impulse, row_of(input, box, row, c), box.columns,
                                  settings, noise);
            if (defects)
                has_holes |=
                    mark_defects(observed, impulse, row_of(defects, box, row, c), box.columns);
        }
        tile->is_blank[c] = false;
        if (has_holes)
            fill_holes(tile, c);
        tile->has_holes |= has_holes;
    }
    find_range(tile);
}

static void copy_sample(Run target, Run source, int size)
{
    if (size == 1)
        *target.data = *source.data;
    else
        memcpy(target.data, source.data, (size_t)size);
}

static bool is_wanted(double before, double after, const vf_denoise_settings *settings)
{
    if (!isfinite(before))
        return settings->nan_policy == VF_NAN_FILL;
    return (after < before && settings->polarity != VF_DARK) ||
           (after > before && settings->polarity != VF_BRIGHT);
}

/* Writes the estimates at some columns of a row. `flags` has no data if they are not wanted. */
static void replace(Run samples, Run flags, const float *estimate, const int *columns, int count,
                    const vf_denoise_settings *settings)
{
    const int size = vf_sample_size(samples.dtype);
    const double level = (settings->white - settings->black) / (LEVELS - 1);
    double before[SIDE], after[SIDE], room[SIDE];
    Run packed = {(char *)room, samples.dtype, samples.byte_swapped, size, size};
    for (int i = 0; i < count; i++) {
        copy_sample(vf_run_after(packed, i), vf_run_after(samples, columns[i]), size);
        after[i] = settings->black + (estimate[columns[i]] - BLACK) * level;
    }
    vf_copy_pixels(vf_run_of_doubles(before, 1), packed, count, 1);
    vf_copy_pixels(packed, vf_run_of_doubles(after, 1), count, 1);
    vf_copy_pixels(vf_run_of_doubles(after, 1), packed, count, 1);
    for (int i = 0; i < count; i++)
        if (is_wanted(before[i], after[i], settings)) {
            copy_sample(vf_run_after(samples, columns[i]), vf_run_after(packed, i), size);
            if (flags.data)
                *vf_run_after(flags, columns[i]).data = true;
        }
}

void vf_store_repairs(const Tile *tile, const vf_denoise_settings *settings, Box part,
                      const vf_image *output, const vf_image *replaced)
{
    for (int row = 0; row < part.rows; row++)
        for (int c = 0; c < part.channels; c++) {
            int channel = (int)part.channel + c, start = at((int)part.row + row, (int)part.column);
            int columns[SIDE], count = 0;
            for (int i = 0; i < part.columns; i++) {
                columns[count] = i;
                count += tile->clean[channel][start + i] < 0.5f;
            }
            Run flags = replaced ? row_of(replaced, (Box){0}, row, c) : (Run){0};
            for (int i = 0; replaced && i < part.columns; i++)
                *vf_run_after(flags, i).data = false;
            if (count && !tile->is_blank[channel])
                replace(row_of(output, (Box){0}, row, c), flags, tile->estimate[channel] + start,
                        columns, count, settings);
        }
}
