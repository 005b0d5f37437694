/* What stays on one pixel while the scene moves belongs to the sensor. */
#ifndef VECFILT_SEQUENCE_SENSOR_H
#define VECFILT_SEQUENCE_SENSOR_H

#include "denoise/tiles/store.h"
#include "trial.h"

/* Whether a value of the view stands out from its neighbours in the unaligned frames too. The
 * trial is its scratch. */
bool vf_stays_in_place(Trial *trial, int channel, int place);

/* Marks the lone spikes in a span of the view that a drift has left behind. The detector passes
 * over many of them among sharp stars. */
void vf_mark_hot_pixels(Trial *trial, View *view, Span span, Store *store);

#endif
