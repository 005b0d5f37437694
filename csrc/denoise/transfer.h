/* Moves pixels between an image and a tile. */
#ifndef VECFILT_DENOISE_TRANSFER_H
#define VECFILT_DENOISE_TRANSFER_H

#include "tile.h"

/* A rectangle of one frame, in up to GROUP channels. */
typedef struct {
    ptrdiff_t frame, row, column, channel;
    int rows, columns, channels;
} Box;

/* Every group is full if the image allows it, so the last may overlap the one before. */
static inline Box vf_with_group(Box box, ptrdiff_t group, ptrdiff_t channels)
{
    box.channels = channels < GROUP ? (int)channels : GROUP;
    box.channel = group * GROUP + box.channels <= channels ? group * GROUP : channels - GROUP;
    return box;
}

/* Fills `observed` and `impulse`. `defects` may be NULL. */
void vf_load_tile(Tile *tile, const vf_denoise_settings *settings, const vf_noise *noise,
                  const vf_image *input, const vf_image *defects, Box box);

/* Writes the repairs in `part` of a tile. The images start at that part's first value, and `output`
 * holds the input so far. `replaced` may be NULL. */
void vf_store_repairs(const Tile *tile, const vf_denoise_settings *settings, Box part,
                      const vf_image *output, const vf_image *replaced);

#endif
