#include "holes.h"

#include <math.h>
#include <string.h>

/* Adds to each NaN of a line the last value before it, weighted by their nearness. */
static void add_nearest_values(const float *line, float *sums, float *weights, int step, int count)
{
    for (int i = 0, last = -1; i < count; i++)
        if (!isnan(line[i * step])) {
            last = i;
        } else if (last >= 0) {
            sums[i * step] += line[last * step] / (float)(i - last);
            weights[i * step] += 1 / (float)(i - last);
        }
}

/* Gives each NaN a rough value from its row and column. Returns whether any found none. */
static bool interpolate_holes(Tile *tile, float *plane)
{
    float *sums = tile->guide, *weights = tile->trust; /* both are free until the repair */
    int rows = tile->rows, columns = tile->columns;
    for (int row = 0; row < rows; row++) {
        int left = at(row, 0), right = at(row, columns - 1);
        memset(sums + left, 0, (size_t)columns * sizeof *sums);
        memset(weights + left, 0, (size_t)columns * sizeof *weights);
        add_nearest_values(plane + left, sums + left, weights + left, 1, columns);
        add_nearest_values(plane + right, sums + right, weights + right, -1, columns);
    }
    for (int column = 0; column < columns; column++) {
        int top = at(0, column), bottom = at(rows - 1, column);
        add_nearest_values(plane + top, sums + top, weights + top, STRIDE, rows);
        add_nearest_values(plane + bottom, sums + bottom, weights + bottom, -STRIDE, rows);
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
void vf_fill_holes(Tile *tile, int channel)
{
    float *observed = tile->observed[channel];
    tile->is_blank[channel] =
        interpolate_holes(tile, observed) && interpolate_holes(tile, observed);
    for (int row = 0; tile->is_blank[channel] && row < tile->rows; row++)
        for (int i = at(row, 0); i < at(row, tile->columns); i++)
            observed[i] = BLACK;
}

void vf_open_holes(Tile *tile)
{
    for (int c = 0; c < tile->channels; c++) {
        int count = 0;
        for (int row = 0; row < tile->rows; row++)
            for (int i = at(row, 0); i < at(row, tile->columns); i++) {
                bool is_hole = tile->impulse[c][i] == SURELY_HIT;
                tile->observed[c][i] = is_hole ? NAN : tile->observed[c][i];
                count += is_hole;
            }
        if (count)
            vf_fill_holes(tile, c);
    }
    tile->has_holes = true;
}
