#include "lines.h"

void vf_take_sheet_line(Line *line, Arena *arena, const Sheet *sheet, bool of_labels)
{
    ptrdiff_t columns = sheet->columns;
    bool is_float = vf_is_float(sheet->image.dtype);
    ptrdiff_t label_size = sheet->channels * (is_float ? 8 : sheet->sample_size);
    *line = (Line){.columns = columns, .label_size = of_labels ? label_size : 1};
    line->samples = vf_take(arena, columns * (of_labels ? label_size : 8));
    line->changes = vf_take(arena, columns * line->label_size);
    if (!of_labels)
        line->levels = vf_take(arena, columns * sizeof(double));
    if (is_float || sheet->masked.data)
        line->missing = vf_take(arena, columns);
}

static void read_mask(uint8_t *restrict missing, const Sheet *sheet, ptrdiff_t row)
{
    ptrdiff_t columns = sheet->columns;
    memset(missing, 0, columns);
    if (!sheet->masked.data)
        return;
    Run flags = vf_run_at(&sheet->masked, 0, row, 0);
    for (ptrdiff_t c = 0; c < (flags.channel_stride ? sheet->channels : 1); c++)
        for (ptrdiff_t x = 0; x < columns; x++)
            missing[x] |= flags.data[x * flags.pixel_stride + c * flags.channel_stride] != 0;
}

static void read_float_labels(Line *line, Run source, ptrdiff_t channels)
{
    double *restrict values = line->samples;
    uint8_t *restrict missing = line->missing;
    ptrdiff_t columns = line->columns;
    vf_copy_pixels(vf_run_of_doubles(values, channels), source, columns, channels);
    for (ptrdiff_t i = 0; i < columns * channels; i++)
        values[i] += 0.0; /* turns -0 into 0 */
    for (ptrdiff_t x = 0; x < columns; x++) {
        double sum = values[x * channels];
        for (ptrdiff_t c = 1; c < channels; c++)
            sum += values[x * channels + c];
        missing[x] |= !isfinite(sum);
    }
}

static void read_labels(Line *line, const Sheet *sheet, Run source)
{
    ptrdiff_t size = line->label_size, bytes = line->columns * size;
    line->labels = line->samples;
    if (vf_is_float(source.dtype)) {
        read_float_labels(line, source, sheet->channels);
        return;
    }
    /* A key must not depend on a chunk's byte order. */
    if (source.pixel_stride == size && !source.byte_swapped &&
        (sheet->channels == 1 || source.channel_stride == sheet->sample_size))
        line->labels = (const uint8_t *)source.data;
    else
        vf_copy_pixels((Run){line->samples, source.dtype, false, size, sheet->sample_size}, source,
                       line->columns, sheet->channels);
    if (sheet->is_boolean) {
        const uint8_t *stored = line->labels;
        uint8_t *truths = line->samples;
        for (ptrdiff_t i = 0; i < bytes; i++)
            truths[i] = stored[i] != 0;
        line->labels = truths;
    }
}

static void read_levels(Line *line, const Sheet *sheet, Run source, ptrdiff_t row)
{
    double *restrict levels = line->levels, *restrict channel = line->samples;
    ptrdiff_t columns = line->columns;
    if (sheet->palette || sheet->is_boolean) {
        for (ptrdiff_t x = 0; x < columns; x++)
            levels[x] = level_at(sheet, (Place){row, x});
    } else {
        vf_copy_pixels(vf_run_of_doubles(levels, 1), source, columns, 1);
        for (ptrdiff_t c = 1; c < sheet->channels; c++) {
            source.data += source.channel_stride;
            vf_copy_pixels(vf_run_of_doubles(channel, 1), source, columns, 1);
            for (ptrdiff_t x = 0; x < columns; x++)
                levels[x] += channel[x];
        }
    }
    uint8_t *restrict missing = line->missing;
    for (ptrdiff_t x = 0; missing && x < columns; x++)
        if (missing[x] || !isfinite(levels[x])) {
            missing[x] = 1;
            levels[x] = NAN;
        }
}

void vf_load_sheet_line(Line *line, const Sheet *sheet, ptrdiff_t row)
{
    Run source = vf_run_at(&sheet->image, 0, row, 0);
    if (line->missing)
        read_mask(line->missing, sheet, row);
    if (line->levels)
        read_levels(line, sheet, source, row);
    else
        read_labels(line, sheet, source);
}

void vf_cut_sheet_line(Line *line, double contrast)
{
    uint8_t *restrict changes = line->changes;
    const uint8_t *labels = line->labels, *missing = line->missing;
    const double *levels = line->levels;
    ptrdiff_t columns = line->columns, size = line->label_size;
    if (levels)
        for (ptrdiff_t x = 1; x < columns; x++)
            changes[x] = fabs(levels[x] - levels[x - 1]) > contrast;
    else
        for (ptrdiff_t i = size; i < columns * size; i++)
            changes[i] = labels[i] != labels[i - size];
    for (ptrdiff_t x = 1; missing && x < columns; x++)
        changes[x * size] |= missing[x] ^ missing[x - 1];
}
