/* Which pixels make up each site's median. */
#include <stdlib.h>

#include "tile.h"

typedef struct {
    int row, column;
} Step;

static int index_of(Step step)
{
    return step.row * STRIDE + step.column;
}

/* Nearest first, and each step beside its opposite. */
static int compare_steps(const void *first, const void *second)
{
    const Step *a = first, *b = second;
    int by_length =
        a->row * a->row + a->column * a->column - b->row * b->row - b->column * b->column;
    int by_line = abs(index_of(*a)) - abs(index_of(*b));
    return by_length ? by_length : by_line ? by_line : index_of(*a) - index_of(*b);
}

static int colour_at(const vf_mosaic *mosaic, int row, int column)
{
    return mosaic->colour[(row + REACH * mosaic->rows) % mosaic->rows]
                         [(column + REACH * mosaic->columns) % mosaic->columns];
}

static void choose_nearest(const vf_mosaic *mosaic, int row, int column, int window[WINDOW])
{
    Step alike[(2 * REACH + 1) * (2 * REACH + 1)];
    const int reach = 2 * (mosaic->rows > mosaic->columns ? mosaic->rows : mosaic->columns);
    size_t count = 0;
    for (int down = -reach; down <= reach; down++)
        for (int across = -reach; across <= reach; across++)
            if (colour_at(mosaic, row + down, column + across) == colour_at(mosaic, row, column))
                alike[count++] = (Step){down, across};
    qsort(alike, count, sizeof *alike, compare_steps);
    for (int i = 0; i < WINDOW; i++)
        window[i] = index_of(alike[i]);
}

/* Four pixels on each side, counted three times over to fill the window. */
static void choose_in_line(int step, int window[WINDOW])
{
    window[0] = 0;
    for (int i = 1; i < WINDOW; i++)
        window[i] = (i % 2 ? -step : step) * ((i - 1) / 2 % 4 + 1);
}

void vf_choose_windows(SensorTile *tile, ptrdiff_t rows, ptrdiff_t columns)
{
    if (!is_mosaic(tile) && (rows == 1 || columns == 1)) {
        choose_in_line(rows == 1 ? 1 : STRIDE, tile->window[0][0]);
        return;
    }
    for (int row = 0; row < tile->mosaic.rows; row++)
        for (int column = 0; column < tile->mosaic.columns; column++)
            choose_nearest(&tile->mosaic, row, column, tile->window[row][column]);
}
