/* What alignment needs of a frame: its detail at several scales, and its bright peaks. */
#ifndef VECFILT_SEQUENCE_SKETCH_H
#define VECFILT_SEQUENCE_SKETCH_H

#include "denoise/tiles/box.h"

enum {
    MOST_TIERS = 24,
    BLOCK = 8,       /* a side of the squares that have one peak and one shift each [cells] */
    PAD = 2 * BLOCK, /* around a tier, which holds its mirror image [cells] */
    NO_DETAIL = 128,
    LIT_DETAIL = 200,  /* 3.5 sigmas of noise */
    PEAK_DETAIL = 212, /* 5 sigmas */
};

/* Each cell is the light of some pixels, less its surroundings, squeezed into a byte. So neither
 * brightness, gain nor damage sways a comparison much. */
typedef struct {
    ptrdiff_t rows, columns, pitch;
    ptrdiff_t start; /* of its first cell in the sketch [bytes] */
    double unit;     /* the detail that fills half of a byte's range, in the image's units */
} Tier;

typedef struct {
    int32_t row, column; /* of its brightest pixel */
    float light;         /* in the unit of the finest tier; 0 in a block without a peak */
    bool is_soft;        /* round and wider than a pixel, as a lens would draw it */
} Peak;

struct vf_sketch {
    ptrdiff_t bytes;
    int down, across; /* pixels in a cell of the finest tier; each next tier doubles them */
    int count;        /* of tiers; 0 for a frame too small to align */
    Tier tier[MOST_TIERS];
    Peak peaks[]; /* one for each block of the finest tier; the tiers follow */
};

/* Hot pixels and cosmic rays are often the brightest of all, so a soft peak counts for more. */
static inline float merit_of(const Peak *peak)
{
    return peak->is_soft ? 64 * peak->light : peak->light;
}

static inline ptrdiff_t blocks_in(ptrdiff_t cells)
{
    return (cells + BLOCK - 1) / BLOCK;
}

static inline const uint8_t *cell_at(const vf_sketch *sketch, int level, ptrdiff_t row,
                                     ptrdiff_t column)
{
    const Tier *tier = sketch->tier + level;
    return (const uint8_t *)sketch + tier->start + row * tier->pitch + column;
}

#endif
