/* Moves pixels between an image and a tile. */
#ifndef VECFILT_IMPULSES_TRANSFER_H
#define VECFILT_IMPULSES_TRANSFER_H

#include "impulses.h"
#include "tile.h"

/* Fills `observed` and `impulse`. `holes` may be NULL. */
void vf_load_tile(Tile *tile, const vf_denoise_settings *settings, const vf_noise *noise,
                  const vf_image *input, const Holes *holes, Box box);

/* Stores the repairs and the chances of a tile that was loaded from `box`. In one that was
 * smoothed after JPEG, no value is exact. Just the pixels that it repairs are left without trust.
 */
void vf_store_tile(Tile *tile, const vf_denoise_settings *settings, Box box, bool is_smoothed,
                   Store *store);

/* After that, also repairs the impulses that only the shapes of a drawing show. */
void vf_store_odd_shapes(Tile *tile, Box box, Store *store);

static inline Spot spot_beside(Spot spot, int index)
{
    return (Spot){spot.row + STEPS[index][0], spot.column + STEPS[index][1], spot.channel};
}

#endif
