#include "view.h"

#include <math.h>
#include <string.h>

#include "bridge.h"
#include "core/borders.h"

/* Values are cut off here, so that sums of their products fit a float. [steps] */
static const double FARTHEST_VALUE = 1e14;

/* The mirror image of an index, moved on to the next line with the same colours. */
static int mirrored(int index, int length, int period)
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
            view->mirror[axis][0][i] = mirrored(-1 - i, lengths[axis], periods[axis]);
            view->mirror[axis][1][i] = mirrored(lengths[axis] + i, lengths[axis], periods[axis]);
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

static void load_row(Channel *channel, int start, Run source, int count)
{
    const double offset = channel->levels.offset, scale = 1 / channel->levels.step;
    float *values = channel->value + start;
    /* Most frames have 16 bits, which need no detour through a row of doubles. */
    if (source.dtype == VF_UINT16 && !source.byte_swapped && source.pixel_stride == 2 &&
        scale <= 1) {
        uint16_t words[EXTENT];
        memcpy(words, source.data, (size_t)count * sizeof *words);
        for (int i = 0; i < count; i++)
            values[i] = (float)((words[i] - offset) * scale);
        memset(channel->mark + start, GOOD, (size_t)count);
        return;
    }
    double samples[EXTENT];
    vf_read_samples(samples, source, count);
    for (int i = 0; i < count; i++) {
        double value = (samples[i] - offset) * scale;
        value = value < FARTHEST_VALUE ? value : FARTHEST_VALUE;
        value = value > -FARTHEST_VALUE ? value : -FARTHEST_VALUE;
        values[i] = (float)(value + (samples[i] - samples[i])); /* NaN unless finite */
    }
    uint8_t *marks = channel->mark + start, any = GOOD;
    for (int i = 0; i < count; i++)
        any |= marks[i] = isnan(values[i]) ? MISSING : GOOD;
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
        for (int row = 0; row < box.rows; row++)
            load_row(channel, place_of(row, 0), vf_row_of(input, box, row, c), box.columns);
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

void vf_mirror(const View *view, float *plane, int across, int down)
{
    const int rows = view->box.rows, columns = view->box.columns;
    const size_t bytes = (size_t)(columns + 2 * across) * sizeof *plane;
    for (int row = 0; row < rows; row++) {
        float *line = plane + place_of(row, 0);
        for (int i = 0; i < across; i++) {
            line[-1 - i] = line[view->mirror[1][0][i]];
            line[columns + i] = line[view->mirror[1][1][i]];
        }
    }
    for (int i = 0; i < down; i++) {
        float *left = plane + place_of(0, -across);
        memcpy(left - (1 + i) * PITCH, left + view->mirror[0][0][i] * PITCH, bytes);
        memcpy(left + (rows + i) * PITCH, left + view->mirror[0][1][i] * PITCH, bytes);
    }
}

bool vf_bridge_view(View *view, float *plane)
{
    const int first = place_of(0, 0);
    return vf_bridge_holes(&(Lattice){plane + first, view->spare[0] + first, view->spare[1] + first,
                                      view->box.rows, view->box.columns, PITCH, view->mosaic.rows,
                                      view->mosaic.columns});
}
