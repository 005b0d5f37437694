#include "transfer.h"

#include <math.h>
#include <string.h>

#include "core/samples.h"
#include "holes.h"
#include "polarity.h"

static double nearest_in_range(double level)
{
    return level < 0 ? 0 : level > LEVELS - 1 ? LEVELS - 1 : level;
}

static float compress(double level)
{
    double within = nearest_in_range(level), beyond = level - within;
    if (beyond != 0)
        beyond = copysign(COMPRESSED -
                              COMPRESSED * COMPRESSED / (COMPRESSED + fmin(fabs(beyond), FARTHEST)),
                          beyond);
    return (float)(BLACK + within + beyond);
}

static double expand(float value)
{
    double level = value - BLACK, within = nearest_in_range(level), beyond = level - within;
    return beyond == 0 ? level : within + beyond * COMPRESSED / (COMPRESSED - fabs(beyond));
}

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
        observed[i] = compress((samples[i] - settings->black) * scale);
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

/* Bytes are converted through a table of all their values. */
typedef struct {
    float observed[256], impulse[256];
} ByteTable;

static void make_table(ByteTable *table, const vf_denoise_settings *settings, const vf_noise *noise)
{
    uint8_t bytes[256];
    for (int i = 0; i < 256; i++)
        bytes[i] = (uint8_t)i;
    load_row(table->observed, table->impulse, (Run){(char *)bytes, VF_UINT8, false, 1, 1}, 256,
             settings, noise);
}

static void load_bytes(float *observed, float *impulse, Run source, int count,
                       const ByteTable *table)
{
    for (int i = 0; i < count; i++) {
        uint8_t byte = (uint8_t)source.data[i * source.pixel_stride];
        observed[i] = table->observed[byte];
        impulse[i] = table->impulse[byte];
    }
}

void vf_load_tile(Tile *tile, const vf_denoise_settings *settings, const vf_noise *noise,
                  const vf_image *input, const vf_image *defects, Box box)
{
    tile->rows = box.rows;
    tile->columns = box.columns;
    tile->channels = box.channels;
    ByteTable table;
    make_table(&table, settings, noise);
    tile->overshoots = input->dtype != VF_UINT8 || settings->black > 0 || settings->white < 255;
    tile->has_holes = defects != NULL;
    tile->has_only_holes = noise == NULL;
    for (int c = 0; c < box.channels; c++) {
        bool has_holes = false;
        for (int row = 0; row < box.rows; row++) {
            float *observed = tile->observed[c] + at(row, 0),
                  *impulse = tile->impulse[c] + at(row, 0);
            Run source = row_of(input, box, row, c);
            if (input->dtype == VF_UINT8)
                load_bytes(observed, impulse, source, box.columns, &table);
            else
                has_holes |= load_row(observed, impulse, source, box.columns, settings, noise);
            if (defects)
                has_holes |=
                    mark_defects(observed, impulse, row_of(defects, box, row, c), box.columns);
        }
        tile->is_blank[c] = false;
        if (has_holes)
            vf_fill_holes(tile, c);
        tile->has_holes |= has_holes;
    }
}

static void copy_sample(Run target, Run source, int size)
{
    if (size == 1)
        *target.data = *source.data;
    else
        memcpy(target.data, source.data, (size_t)size);
}

/* Repairs that wait to be written, so that they are converted together. */
typedef struct {
    int row[SIDE], column[SIDE], count;
    double value[SIDE];
} Batch;

static Run sample_at(const vf_image *image, const Batch *batch, int entry, int channel)
{
    return row_of(image, (Box){.column = batch->column[entry]}, batch->row[entry], channel);
}

static void write_batch(Batch *batch, const vf_denoise_settings *settings, int channel,
                        const vf_image *output, const vf_image *replaced)
{
    const int size = vf_sample_size(output->dtype), count = batch->count;
    double before[SIDE], after[SIDE], room[SIDE];
    Run packed = {(char *)room, output->dtype, output->byte_swapped, size, size};
    for (int i = 0; i < count; i++)
        copy_sample(vf_run_after(packed, i), sample_at(output, batch, i, channel), size);
    vf_copy_pixels(vf_run_of_doubles(before, 1), packed, count, 1);
    vf_copy_pixels(packed, vf_run_of_doubles(batch->value, 1), count, 1);
    vf_copy_pixels(vf_run_of_doubles(after, 1), packed, count, 1);
    for (int i = 0; i < count; i++)
        if (vf_is_wanted(before[i], after[i], settings)) {
            copy_sample(sample_at(output, batch, i, channel), vf_run_after(packed, i), size);
            if (replaced)
                *sample_at(replaced, batch, i, channel).data = true;
        }
    batch->count = 0;
}

static void clear_flags(const vf_image *flags, Box part, int channel)
{
    for (int row = 0; row < part.rows; row++) {
        Run run = row_of(flags, (Box){0}, row, channel);
        for (int i = 0; i < part.columns; i++)
            run.data[i * run.pixel_stride] = false;
    }
}

void vf_store_repairs(const Tile *tile, const vf_denoise_settings *settings, Box part,
                      const vf_image *output, const vf_image *replaced)
{
    const Suspects *suspects = &tile->suspects;
    const double level = (settings->white - settings->black) / (LEVELS - 1);
    Batch batch = {.count = 0};
    for (int c = 0; c < part.channels; c++) {
        const ptrdiff_t channel = part.channel + c;
        if (replaced)
            clear_flags(replaced, part, c);
        for (int i = 0; i < suspects->count && !tile->is_blank[channel]; i++) {
            int row = suspects->place[i] / STRIDE - PADDING - (int)part.row;
            int column = suspects->place[i] % STRIDE - MARGIN - (int)part.column;
            batch.row[batch.count] = row;
            batch.column[batch.count] = column;
            batch.value[batch.count] =
                settings->black + expand(suspects->estimate[channel][i]) * level;
            batch.count += (suspects->clean[channel][i] < 0.5f) & (row >= 0) & (row < part.rows) &
                           (column >= 0) & (column < part.columns);
            if (batch.count == SIDE)
                write_batch(&batch, settings, c, output, replaced);
        }
        write_batch(&batch, settings, c, output, replaced);
    }
}
