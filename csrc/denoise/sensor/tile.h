/* A piece of one channel of a sensor frame, and the steps that work on it. docs/denoise-method.md
 * describes the method. */
#ifndef VECFILT_SENSOR_TILE_H
#define VECFILT_SENSOR_TILE_H

#include "core/backend.h"

enum {
    SIDE = VF_DENOISE_TILE + 2 * VF_SENSOR_HALO,
    MARGIN = 32, /* of missing pixels on every side: the reach of a median, and the widest vector */
    REACH = 2 * VF_MOSAIC_SIDE,
    STRIDE = SIDE + 2 * MARGIN,
    PLANE = (SIDE + 2 * MARGIN) * STRIDE,
    WINDOW = 25, /* pixels in a median */
    NEAREST = 4,
    ADJACENT = 8,
    DIRECTIONS = 4,
    LARGEST_SPOT = 1024,
};

/* The two axes and then the two diagonals, each followed by its opposite. */
static const int NEIGHBOURS[ADJACENT] = {1,          -1,          STRIDE,     -STRIDE,
                                         STRIDE + 1, -STRIDE - 1, STRIDE - 1, -STRIDE + 1};

/* A spot's mark is also the sign of its deviation. LISTED is on a line, or in the user's map. */
typedef enum { DARK = -1, GOOD, BRIGHT, LISTED, MISSING } Mark;

typedef struct {
    float size;
    int place;
} Outlier;

/* Planes are indexed by `at`. Values are in the sensor's `unit`, from its `offset`. */
typedef struct {
    float value[PLANE];  /* NaN where missing */
    float median[PLANE]; /* of the nearest pixels of the same colour */
    float score[PLANE];  /* the value less the median, in sigmas of the noise at that median */
    int8_t mark[PLANE];
    uint8_t colour[PLANE];
    bool is_kept[PLANE];                      /* as part of something that is no defect */
    bool is_member[PLANE];                    /* of the spot being judged */
    int outliers[SIDE * SIDE], outlier_count; /* pixels with a notable score, in row order */
    Outlier ranked[SIDE * SIDE];
    /* For each site of the mosaic: the pixel itself, and then pairs, opposite where possible. */
    int window[VF_MOSAIC_SIDE][VF_MOSAIC_SIDE][WINDOW];
    int rows, columns;
    vf_mosaic mosaic;
    int first_row, first_column; /* the site of the tile's first pixel */
    const vf_sensor *sensor;
    float strictness; /* multiplies every threshold in sigmas */
} SensorTile;

static inline int at(int row, int column)
{
    return (row + MARGIN) * STRIDE + MARGIN + column;
}

static inline bool is_mosaic(const SensorTile *tile)
{
    return tile->mosaic.rows * tile->mosaic.columns > 1;
}

static inline bool is_spectrum(const SensorTile *tile)
{
    return tile->rows == 1 || tile->columns == 1;
}

static inline const int *window_at(const SensorTile *tile, int row, int column)
{
    return tile->window[(tile->first_row + row) % tile->mosaic.rows]
                       [(tile->first_column + column) % tile->mosaic.columns];
}

/* Fills `window`, from `mosaic` and the shape of the whole image. */
void vf_choose_windows(SensorTile *tile, ptrdiff_t rows, ptrdiff_t columns);

/* Fills `median` and, if there is a `sensor`, `score` and `outliers`. */
typedef void MeasureTile(SensorTile *tile);
DECLARE_BUILDS(MeasureTile, vf_measure_tile);
MeasureTile vf_measure_tile_reference;

void vf_mark_lines(SensorTile *tile);
void vf_mark_spots(SensorTile *tile, Mark sign);

/* From good pixels of the same colour. NaN if none lies in its row, column or diagonals. */
float vf_interpolate(const SensorTile *tile, int row, int column);

#endif
