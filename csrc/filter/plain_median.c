#include "plain_median.h"

#include "median/median.h"

static Strip *create(const Task *task, vf_dtype dtype, ptrdiff_t *columns)
{
    const int *size = task->size;
    MedianTask median = {{size[0], size[1], size[2]}, task->channels, dtype, task->backend};
    return (Strip *)vf_create_median(&median, *columns);
}

static ptrdiff_t filter(Strip *strip, const BorderedImage *input, Tile tile, const vf_image *output,
                        bool checks_range, StopCheck *stop_check)
{
    (void)checks_range; /* the check is part of making keys */
    return vf_median_filter((Median *)strip, input,
                            (ptrdiff_t[]){tile.frame, tile.row, tile.column}, tile.rows,
                            tile.columns, output, stop_check);
}

const Engine vf_engine_plain_median = {create, filter};

ptrdiff_t vf_plain_median_tile_rows(const Strip *strip)
{
    return vf_median_band_rows((const Median *)strip);
}
