/* Recognises specks that were then saved as JPEG. The blocks around such specks have rounded cosine
 * coefficients, which a speck that came after the compression would spoil. */
#ifndef VECFILT_IMPULSES_JPEG_H
#define VECFILT_IMPULSES_JPEG_H

#include "transfer.h"

enum { JPEG_BLOCK = 8, GRIDS = JPEG_BLOCK * JPEG_BLOCK, SIZES = 64 };

/* Luma and two planes of chroma from red, green and blue, as JFIF defines them. */
static const float LUMA[GROUP] = {0.299f, 0.587f, 0.114f};
static const float BLUE_SCALE = 1.772f, RED_SCALE = 1.402f;

typedef struct {
    ptrdiff_t patches; /* that will be surveyed */
    double pixels, specks, lone_specks;
    int transformed; /* specks */
    /* For each place that the blocks' grid could have: histograms of the coefficients' sizes. */
    int high[GRIDS][SIZES], middle[GRIDS][SIZES];
} SpeckSurvey;

/* Grey or the first three channels. */
static inline bool vf_may_be_jpeg(Box box)
{
    return box.channel == 0 && box.channels != 2;
}

/* Adds a patch that was just loaded. All must lie alike on the image's grid of 8 pixels. */
void vf_survey_specks(SpeckSurvey *survey, Tile *tile);

/* As in vf_noise. */
float vf_find_jpeg_step(const SpeckSurvey *survey);

/* Turns a loaded tile into one channel of luma. Chroma stays in the other planes of `observed`. */
void vf_split_off_luma(Tile *tile, const vf_noise *noise);

#endif
