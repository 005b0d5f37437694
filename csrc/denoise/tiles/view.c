#include "view.h"

#include <math.h>
#include <string.h>

#include "bridge.h"
#include "core/borders.h"

/* Values are cut off here, so that sums of their products fit a float. [steps] */
static const float FARTHEST_VALUE = 1e14f;

int vf_mirrored(int index, int length, int period)
{
    int source = (int)vf_resolve_index(index, length, VF_MIRROR);
    source += ((index - source) % period + period) % period;
    while (source >= length)
        source -= period;
    return source < 0 ? 0 : source;
}

static void lay_out(View *view, const vf_mosaic *mosaic, Box box, vf_place origin)
{
    const int lengths[2] = {box.rows, box.columns}, periods[2] = {mosaic->rows, mosaic->columns};
    view->box = box;
    view->mosaic = *mosaic;
    for (int row = 0; row < mosaic->rows; row++)
        for (int column = 0; column < mosaic->columns; column++)
            view->mosaic.colour[row][column] =
                mosaic->colour[(origin.row + box.row + row) % mosaic->rows]
                              [(origin.column + box.column + column) % mosaic->columns];
    for (int axis = 0; axis < 2; axis++)
        for (int i = 0; i < BORDER; i++) {
            view->mirror[axis][0][i] = vf_mirrored(-1 - i, lengths[axis], periods[axis]);
            view->mirror[axis][1][i] = vf_mirrored(lengths[axis] + i, lengths[axis], periods[axis]);
        }
    for (int row = -BORDER; row < box.rows + BORDER && is_mosaic(view); row++) {
        uint8_t *line = view->colour + place_of(row, -BORDER);
        const uint8_t *sites = view->mosaic.colour[(row + BORDER * mosaic->rows) % mosaic->rows];
        if (row - mosaic->rows >= -BORDER)
            memcpy(line, line - mosaic->rows * PITCH, PITCH);
        else
            for (int i = 0; i < PITCH; i++)
                line[i] = sites[(i + BORDER * (mosaic->columns - 1)) % mosaic->columns];
    }
}

static void load_row(Channel *channel, int start, Run source, int count, const float *of_byte)
{
    const double offset = channel->levels.offset, scale = 1 / channel->levels.step;
    float *restrict values = channel->value + start;
    uint8_t *restrict marks = channel->mark + start, any = GOOD;
    memset(marks, GOOD, (size_t)count);
    /* Most images have 8 or 16 bits, which need no detour through a row of doubles. */
    if (of_byte) {
#pragma GCC unroll 8
        for (int i = 0; i < count; i++, source.data += source.pixel_stride)
            memcpy(values + i, of_byte + (uint8_t)*source.data, sizeof *values);
        return;
    }
    if (source.dtype == VF_UINT16 && !source.byte_swapped && scale <= 1) {
        uint16_t words[EXTENT];
        if (source.pixel_stride == sizeof *words)
            memcpy(words, source.data, (size_t)count * sizeof *words);
        for (int i = 0; i < count && source.pixel_stride != sizeof *words; i++)
            memcpy(words + i, source.data + i * source.pixel_stride, sizeof *words);
        for (int i = 0; i < count; i++)
            values[i] = (float)((words[i] - offset) * scale);
        return;
    }
    double samples[EXTENT];
    vf_read_samples(samples, source, count);
    for (int i = 0; i < count; i++) /* NaN unless finite */
        values[i] = (float)((samples[i] - offset) * scale + (samples[i] - samples[i]));
    for (int i = 0; i < count; i++) {
        values[i] = higher(-FARTHEST_VALUE, lower(FARTHEST_VALUE, values[i]));
        any |= marks[i] = isnan(values[i]) ? MISSING : GOOD;
    }
    channel->has_missing |= any != GOOD;
}

void vf_load_view(View *view, const vf_survey *survey, const vf_image *input, Box box,
                  vf_place origin)
{
    lay_out(view, &survey->mosaic, box, origin);
    for (int c = 0; c < box.channels; c++) {
        Channel *channel = view->channel + c;
        channel->levels = survey->levels[c];
        channel->damaged_count = 0;
        channel->has_missing = false;
        memset(channel->mark, MISSING, (size_t)(box.rows + 2 * BORDER) * PITCH);
        const double offset = channel->levels.offset, scale = 1 / channel->levels.step;
        const bool has_bytes = input->dtype == VF_UINT8 && scale <= 256;
        float of_byte[256];
        for (int byte = 0; byte < 256 && has_bytes; byte++)
            of_byte[byte] = (float)((byte - offset) * scale);
        for (int row = 0; row < box.rows; row++)
            load_row(channel, place_of(row, 0), vf_row_of(input, box, row, c), box.columns,
                     has_bytes ? of_byte : NULL);
    }
}

void vf_mark_defects(View *view, const vf_image *defects)
{
    for (int c = 0; c < view->box.channels; c++)
        for (int row = 0; row < view->box.rows; row++) {
            const Run flags = vf_row_of(defects, view->box, row, c);
            for (int column = 0; column < view->box.columns; column++)
                if (flags.data[column * flags.pixel_stride] &&
                    view->channel[c].mark[place_of(row, column)] == GOOD)
                    add_hole(view->channel + c, place_of(row, column), DAMAGED);
        }
}

/* Sixteen bytes at a time, and so up to three values further than asked. */
static void reverse(const float *restrict last, float *restrict first, int count)
{
    for (int i = 0; i < count; i += 4) {
        const float four[4] = {last[-i], last[-i - 1], last[-i - 2], last[-i - 3]};
        memcpy(first + i, four, sizeof four);
    }
}

static void mirror(const View *view, float *plane, int left, int right, int above, int below)
{
    const int rows = view->box.rows;
    const size_t bytes = (size_t)(left + view->box.columns + right) * sizeof *plane;
    const int columns = view->box.columns, reach = (left + 3) / 4 * 4;
    const bool is_plain = !is_mosaic(view) && columns > BORDER;
    for (int row = 0; row < rows && left + right; row++) {
        float *line = plane + place_of(row, 0);
        if (is_plain) {
            reverse(line + reach, line - reach, left);
            reverse(line + columns - 2, line + columns, right);
        } else {
            mirror_line(view, line, left, right);
        }
    }
    float *corner = plane + place_of(0, -left);
    for (int i = 0; i < above; i++)
        memcpy(corner - (1 + i) * PITCH, corner + view->mirror[0][0][i] * PITCH, bytes);
    for (int i = 0; i < below; i++)
        memcpy(corner + (rows + i) * PITCH, corner + view->mirror[0][1][i] * PITCH, bytes);
}

void vf_mirror(const View *view, float *plane, int across, int down)
{
    mirror(view, plane, across, across, down, down);
}

void vf_mirror_around(const View *view, float *plane, Box part, int reach)
{
    mirror(view, plane, (int)larger(reach - part.column, 0),
           (int)larger(part.column + part.columns + reach - view->box.columns, 0),
           (int)larger(reach - part.row, 0),
           (int)larger(part.row + part.rows + reach - view->box.rows, 0));
}

bool vf_bridge_view(View *view, float *plane)
{
    const int first = place_of(0, 0);
    return vf_bridge_holes(&(Lattice){plane + first, view->spare[0] + first, view->spare[1] + first,
                                      view->box.rows, view->box.columns, PITCH, view->mosaic.rows,
                                      view->mosaic.columns});
}
