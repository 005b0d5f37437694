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
    /* Fills `near`, `wide` and `scatter`, and gives missing values a stand-in. */
    void (*measure)(View *view, Channel *channel);
    /* Lists the places of the candidates in a part of the view, and returns their number. */
    int (*list)(const Channel *channel, Box part, int *places);
    /* Fills VF_GLANCE features or all of them, once every channel is measured. */
    void (*describe)(const View *view, const Turn turns[TURNS], int channel, int place,
                     bool is_glance, int16_t *features);
    /* A layer, with its negative outputs set to 0. */
    void (*apply)(const Layer *layer, Rows inputs, Rows outputs);
} Kernels;

DECLARE_BUILDS(const Kernels, vf_kernels);
extern const Kernels vf_kernels_reference;

/* A candidate stands this far from the near or from the wide background. [scatters] */
static const float NEAR_SCATTERS = 3.5f, WIDE_SCATTERS = 5.5f;

/* At the image's extremes, where so many defects are stuck, it needs only this much. [factor] */
static const float AT_EXTREMES = 0.5f;

/* The wide one serves where a defect is so large that the near one hides it. */
static inline const float *background_of(const Channel *channel, int place)
{
    const float sharp = fabsf(channel->value[place] - channel->near[place]);
    const float broad = fabsf(channel->value[place] - channel->wide[place]);
    const float value = channel->value[place];
    const bool is_extreme = value <= channel->levels.low || value >= channel->levels.high;
    const float bar = channel->scatter[place] * (is_extreme ? AT_EXTREMES : 1);
    const bool is_hidden = sharp < 1.5f * NEAR_SCATTERS * bar && broad > WIDE_SCATTERS * bar;
    return is_hidden ? channel->wide : channel->near;
}

static inline float height_of(const Channel *channel, int place)
{
    return channel->value[place] - background_of(channel, place)[place];
}

/* Coarse counts scatter by at least this much. The second term is for two or three levels. */
static inline float least_scatter(const vf_levels *levels)
{
    const float step_share = 0.4f, range_share = (levels->high - levels->low) / 20;
    return range_share > 0 && range_share < step_share ? range_share : step_share;
}

/* Every feature is a ratio on this scale: about a quarter of log2(1 + 16 ratio), with its sign. The
 * bits of a float are close to a linear function of its logarithm. */
static inline void squash(const float *ratios, int count, int16_t *features)
{
    for (int i = 0; i < count; i++) {
        const float argument = 1 + 16 * fabsf(ratios[i]);
        int32_t bits, sign;
        memcpy(&bits, &argument, sizeof bits);
        memcpy(&sign, ratios + i, sizeof sign);
        const int32_t size = (bits - 0x3f800000 + (1 << 17)) >> 18, most = 7 * ONE / 2;
        /* What is 65,000 times as high marks a gap, and says nothing. */
        const int32_t bounded = size < most ? size : size < 5 * ONE ? most : 0;
        features[i] = (int16_t)((bounded ^ sign >> 31) - (sign >> 31));
    }
}

#endif
