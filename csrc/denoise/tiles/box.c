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
