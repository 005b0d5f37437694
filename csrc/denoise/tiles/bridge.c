#include "bridge.h"

#include <math.h>
#include <string.h>

/* Adds to each NaN of a line the last value before it, weighted by their nearness. */
static void add_nearest(const Lattice *lattice, int first, int step, int count)
{
    const float *line = lattice->values + first;
    for (int i = 0, last = -1; i < count; i++)
        if (!isnan(line[i * step])) {
            last = i;
        } else if (last >= 0) {
            lattice->sums[first + i * step] += line[last * step] / (float)(i - last);
            lattice->weights[first + i * step] += 1 / (float)(i - last);
        }
}

static void add_both_ways(const Lattice *lattice, int first, int step, int length, int period)
{
    for (int site = 0; site < period && site < length; site++) {
        const int count = (length - site + period - 1) / period, start = first + site * step;
        add_nearest(lattice, start, period * step, count);
        add_nearest(lattice, start + (count - 1) * period * step, -period * step, count);
    }
}

static bool bridge_once(const Lattice *lattice)
{
    const int rows = lattice->rows, columns = lattice->columns, stride = lattice->stride;
    for (int row = 0; row < rows; row++) {
        memset(lattice->sums + row * stride, 0, (size_t)columns * sizeof(float));
        memset(lattice->weights + row * stride, 0, (size_t)columns * sizeof(float));
        add_both_ways(lattice, row * stride, 1, columns, lattice->across);
    }
    for (int column = 0; column < columns; column++)
        add_both_ways(lattice, column, stride, rows, lattice->down);
    bool is_whole = true;
    for (int row = 0; row < rows; row++)
        for (int i = row * stride; i < row * stride + columns; i++) {
            if (lattice->weights[i] > 0)
                lattice->values[i] = lattice->sums[i] / lattice->weights[i];
            is_whole &= !isnan(lattice->values[i]);
        }
    return is_whole;
}

/* The second time reaches the holes with no value in line with them. */
bool vf_bridge_holes(const Lattice *lattice)
{
    return bridge_once(lattice) || bridge_once(lattice);
}
