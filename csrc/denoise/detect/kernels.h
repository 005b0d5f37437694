/* The detector's inner loops, which kernels_tmpl.c compiles for each back end. */
#ifndef VECFILT_DETECT_KERNELS_H
#define VECFILT_DETECT_KERNELS_H

#include <math.h>
#include <string.h>

#include "denoise/tiles/view.h"
#include "network.h"

enum { SQUARE_SIDE = 9, SQUARE_AREA = SQUARE_SIDE * SQUARE_SIDE, GRID = 7, TURNS = 8 };

/* One of the ways to flip and transpose a candidate's surroundings. */
typedef struct {
    int down, across;
    int offset[SQUARE_AREA]; /* of the pixels around it, ring by ring */
    int anchor[SQUARE_AREA]; /* for each, a pixel of its colour close to the candidate */
    int cell[GRID * GRID];   /* of a coarse view */
} Turn;

typedef struct {
    /* Fills `near`, `wide` and `scatter`, with as much of their borders as candidates in `part`
     * see, and gives missing values a stand-in. */
    void (*measure)(View *view, Channel *channel, Box part);
    /* Lists the places of the candidates in a part of the view, and returns their number. With
     * `thins`, those that stand out from the wide background alone are left out of odd rows. */
    int (*list)(const Channel *channel, Box part, bool thins, int *places);
    /* Fills whether each gets over `logit`, for whole batches. Every channel is measured by now. */
    void (*screen)(const View *view, int channel, const int16_t context[VF_CONTEXT], int logit,
                   const int *places, int count, bool *passes);
    void (*describe)(const View *view, const Turn turns[TURNS], int channel, int place,
                     int16_t features[VF_FEATURES]);
    /* A layer on `count` rows, with its negative outputs set to 0. */
    void (*apply)(const Layer *layer, Rows inputs, int count, Rows outputs);
} Kernels;

DECLARE_BUILDS(const Kernels, vf_kernels);
extern const Kernels vf_kernels_reference;

/* A candidate stands this far from the near or from the wide background. [scatters] */
static const float NEAR_SCATTERS = 3.5f, WIDE_SCATTERS = 5.5f, HIDDEN_SCATTERS = 5.25f;

/* At the image's extremes, where so many defects are stuck, it needs only this much. [factor] */
static const float AT_EXTREMES = 0.5f;

static inline float bar_of(const Channel *channel, int place)
{
    const vf_levels *levels = &channel->levels;
    const float value = channel->value[place], scatter = channel->scatter[place];
    return value > levels->low && value < levels->high
               ? scatter
               : higher(scatter * AT_EXTREMES, levels->least);
}

/* The wide one serves where a defect is so large that the near one hides it, or its rim. */
static inline const float *background_of(const Channel *channel, int place)
{
    const float sharp = fabsf(channel->value[place] - channel->near[place]);
    const float broad = fabsf(channel->value[place] - channel->wide[place]);
    const float bar = bar_of(channel, place);
    const bool is_hidden = sharp < HIDDEN_SCATTERS * bar &&
                           broad > (sharp > NEAR_SCATTERS * bar ? WIDE_SCATTERS * bar : sharp);
    return is_hidden ? channel->wide : channel->near;
}

static inline bool is_candidate(const Channel *channel, int place)
{
    const float value = channel->value[place], bar = bar_of(channel, place);
    return fabsf(value - channel->near[place]) > NEAR_SCATTERS * bar ||
           fabsf(value - channel->wide[place]) > WIDE_SCATTERS * bar;
}

static inline float height_of(const Channel *channel, int place)
{
    return channel->value[place] - background_of(channel, place)[place];
}

/* Of two channels, both others are the same one. */
static inline const Channel *other_of(const View *view, int channel, int number)
{
    return view->channel + (view->box.channels == 2 ? 1 - channel : (channel + 1 + number) % GROUP);
}

/* From the steps of one channel to those of another. */
static inline float gain_between(const Channel *from, const Channel *to)
{
    return (float)(from->levels.step / to->levels.step);
}

/* What is 65,000 times as high marks a gap, and says nothing. */
enum { MOST_FEATURE = 7 * ONE / 2, GAP_FEATURE = 5 * ONE };

/* Every feature is a ratio on this scale: about a quarter of log2(1 + 16 ratio), with its sign. The
 * bits of a float are close to a linear function of its logarithm. */
static inline void squash(const float *ratios, int count, int16_t *features)
{
    for (int i = 0; i < count; i++) {
        const float argument = 1 + 16 * fabsf(ratios[i]);
        int32_t bits, sign;
        memcpy(&bits, &argument, sizeof bits);
        memcpy(&sign, ratios + i, sizeof sign);
        const int32_t size = (bits - 0x3f800000 + (1 << 17)) >> 18;
        const int32_t bounded = (size < MOST_FEATURE ? size : MOST_FEATURE) & -(size < GAP_FEATURE);
        features[i] = (int16_t)((bounded ^ sign >> 31) - (sign >> 31));
    }
}

#endif
