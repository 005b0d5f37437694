/* Moves values between one channel of an image and a tile. */
#ifndef VECFILT_SENSOR_TRANSFER_H
#define VECFILT_SENSOR_TRANSFER_H

#include "tile.h"

/* A rectangle of one channel of one frame. */
typedef struct {
    ptrdiff_t frame, row, column, channel;
    int rows, columns;
} Piece;

/* Fills `value`, `mark` and `colour`. Without a `sensor` in the tile, values are taken as they are.
 * `defects` may be NULL. */
void vf_load_sensor_tile(SensorTile *tile, const vf_image *input, const vf_image *defects,
                         Piece piece);

/* Interpolates the marked pixels of `piece`, for a tile that holds `loaded`. `output` and
 * `replaced`, which may be NULL, have the shape of the job's region. */
void vf_store_sensor_repairs(SensorTile *tile, const vf_denoise_settings *settings,
                             const vf_job *job, Piece loaded, Piece piece, const vf_image *output,
                             const vf_image *replaced);

#endif
