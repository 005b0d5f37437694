#include "box.h"

enum { THINNEST_MARGIN = 4, LONGEST = VF_DENOISE_TILE + 2 * VF_SENSOR_HALO };

/* Counts the lines from one edge of a box that hold nothing but the edge's value. */
static int count_flat_lines(const vf_image *input, Box box, vf_axis axis, bool from_end)
{
    const int lines = axis == VF_ROWS ? box.rows : box.columns;
    const int length = axis == VF_ROWS ? box.columns : box.rows;
    double shade[GROUP] = {0}, samples[LONGEST];
    for (int count = 0; count < lines; count++)
        for (int c = 0; c < box.channels; c++) {
            Run run = vf_row_of(input, box, 0, c);
            run.data += (from_end ? lines - 1 - count : count) * input->strides[axis];
            run.pixel_stride = input->strides[axis == VF_ROWS ? VF_COLUMNS : VF_ROWS];
            vf_read_samples(samples, run, length);
            shade[c] = count ? shade[c] : samples[0];
            for (int i = 0; i < length; i++)
                if (samples[i] - shade[c] != 0) /* as it is for a missing value */
                    return count < THINNEST_MARGIN ? 0 : count;
        }
    return lines < THINNEST_MARGIN ? 0 : lines;
}

Box vf_without_margins(const vf_image *input, Box box)
{
    for (vf_axis axis = VF_ROWS; axis <= VF_COLUMNS && box.rows > 0; axis++) {
        int *length = axis == VF_ROWS ? &box.rows : &box.columns;
        const int before = count_flat_lines(input, box, axis, false);
        *(axis == VF_ROWS ? &box.row : &box.column) += before;
        *length -= before;
        *length -= count_flat_lines(input, box, axis, true);
    }
    return box;
}

static bool has_flag(Run run, ptrdiff_t count, ptrdiff_t channels)
{
    char any = 0;
    channels = run.channel_stride ? channels : 1;
    if (run.pixel_stride == channels && (channels == 1 || run.channel_stride == 1))
        for (ptrdiff_t i = 0; i < count * channels; i++)
            any |= run.data[i];
    else
        for (ptrdiff_t c = 0; c < channels; c++)
            for (ptrdiff_t i = 0; i < count; i++)
                any |= run.data[i * run.pixel_stride + c * run.channel_stride];
    return any;
}

bool vf_take_flagged_band(const vf_image *flags, Box *rest, Box *band)
{
    const ptrdiff_t channels = flags->shape[VF_CHANNELS];
    int left = rest->columns, right = 0;
    *band = *rest;
    for (int gap = 0; rest->rows && gap < VF_SENSOR_HALO; rest->row++, rest->rows--) {
        const Run run = vf_run_at(flags, rest->frame, rest->row, rest->column);
        gap += right > 0;
        if (!has_flag(run, rest->columns, channels))
            continue;
        band->row = right ? band->row : rest->row;
        band->rows = (int)(rest->row + 1 - band->row);
        for (int x = 0; x < left; x++)
            left = has_flag(vf_run_after(run, x), 1, channels) ? x : left;
        for (int x = rest->columns; x > right; x--)
            right = has_flag(vf_run_after(run, x - 1), 1, channels) ? x : right;
        gap = 0;
    }
    band->column += left;
    band->columns = right - left;
    return right > 0;
}
