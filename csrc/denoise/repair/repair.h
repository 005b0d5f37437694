/* Fills the marked values of a view from the good ones around them. */
#ifndef VECFILT_REPAIR_REPAIR_H
#define VECFILT_REPAIR_REPAIR_H

#include "denoise/tiles/neighbours.h"
#include "denoise/tiles/store.h"
#include "denoise/tiles/view.h"

/* Also fills the missing ones, if the settings say so. Unless the damage `is_known`, some
 * may be unmarked. It overwrites `near` and `spare`. */
void vf_repair(View *view, bool is_known, Store *store);

/* A value as a weighted mean of others. */
typedef struct {
    int count, offset[ADJACENT];
    float weight[ADJACENT];
} Taps;

/* Straight lines between good pixels of the same colour, favouring the direction in which the
 * surroundings change least. There are none in a corner or deep in a wide hole. */
Taps vf_draw_lines(const View *view, const Channel *channel, int place);

/* From here on, few holes have good pixels all round. [share of a channel's values] */
static const float DENSE_HOLES = 0.05f;

/* Turns a channel's steps into those of the first. Channels far apart in that have other units. */
static inline float scale_of(const View *view, int channel)
{
    const double ratio = view->channel[channel].levels.step / view->channel->levels.step;
    return ratio > 1.0 / 16 && ratio < 16 ? (float)ratio : 1;
}

/* Improves the first values of the holes, which are up to `share` of a channel, and stores them.
 * Not for a mosaic or a spectrum. */
typedef void Refine(View *view, float share, Store *store);
DECLARE_BUILDS(Refine, vf_refine);
Refine vf_refine_reference;

static inline void store_repair(const View *view, int channel, int place, Store *store)
{
    const vf_levels *levels = &view->channel[channel].levels;
    vf_store_value(store, spot_of(view, channel, place),
                   levels->offset + view->channel[channel].value[place] * levels->step);
}

#endif
