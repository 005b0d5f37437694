/* Fills the marked values of a view from the good ones around them. */
#ifndef VECFILT_REPAIR_REPAIR_H
#define VECFILT_REPAIR_REPAIR_H

#include "denoise/tiles/store.h"
#include "denoise/tiles/view.h"

/* Also fills the missing ones, if the settings say so. */
void vf_repair(View *view, Store *store);

/* A value as a weighted mean of others. */
enum { MOST_TAPS = 20 };
typedef struct {
    int count, offset[MOST_TAPS];
    float weight[MOST_TAPS];
} Taps;

/* Straight lines between good pixels of the same colour, favouring the direction in which the
 * surroundings change least. There are none in a corner or deep in a wide hole. */
Taps vf_draw_lines(const View *view, const Channel *channel, int place);

/* The weights that best predict the good pixels nearby from their own neighbours, in all channels
 * together. Not for a mosaic. */
Taps vf_fit_taps(const View *view, int place);

/* How far a channel strays from a prediction, given how far the spared channels do. */
float vf_follow_others(const View *view, int channel, int place, const Taps *taps);

static inline float vf_predict(const Channel *channel, int place, const Taps *taps)
{
    /* Sums of differences are exact where the image is flat. */
    const float *value = channel->value + place, base = value[taps->offset[0]];
    float sum = 0;
    for (int i = 1; i < taps->count; i++)
        sum += taps->weight[i] * (value[taps->offset[i]] - base);
    return base + sum;
}

#endif
