/* What the driver and the back ends share during one call. */
#ifndef VECFILT_FILTER_TASK_H
#define VECFILT_FILTER_TASK_H

#include "catalogue.h"
#include "core/borders.h"

typedef struct {
    Filter filter;
    bool measures_deviation; /* in place of the filter: one channel, |x_C - m| */
    const vf_parameters *parameters;
    int size[3], count, channels;
    double level; /* the value of one 8-bit level */
    vf_backend backend;
} Task;

/* A rectangle of one frame. */
typedef struct {
    ptrdiff_t frame, row, column, rows, columns;
} Tile;

/* Whether the first row of the span needs no border. */
static inline bool is_inside(const vf_image *image, Tile span)
{
    const ptrdiff_t *shape = image->shape;
    return span.frame >= 0 && span.frame < shape[VF_FRAMES] && span.row >= 0 &&
           span.row < shape[VF_ROWS] && span.column >= 0 &&
           span.column + span.columns <= shape[VF_COLUMNS];
}

/* Then no sample is too large or too small. */
static inline bool only_compares(const Task *task)
{
    return task->filter.method == MARGINAL_MEDIAN;
}

static inline bool is_city_block_median(const Task *task)
{
    return task->filter.method == MEDIAN && task->filter.measure == DISTANCE &&
           task->parameters->norm == 1;
}

static inline int output_channels(const Task *task)
{
    return task->measures_deviation ? 1 : task->channels;
}

/* The image as seen from one of its pixels. Its shape no longer holds. */
static inline vf_image image_from(vf_image image, ptrdiff_t frame, ptrdiff_t row, ptrdiff_t column)
{
    image.data = vf_pixel_at(&image, frame, row, column);
    return image;
}

#endif
