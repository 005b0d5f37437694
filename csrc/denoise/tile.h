/* A piece of up to three channels of an image, in the form that the vector code works on.
 * docs/denoise.md describes the method. */
#ifndef VECFILT_DENOISE_TILE_H
#define VECFILT_DENOISE_TILE_H

#include "../vecfilt.h"

enum {
    GROUP = VF_DENOISE_GROUP, /* channels that are judged together */
    SETS = 1 << GROUP,        /* of channels, as bits */
    SHIFT = SETS,             /* the pattern that moves all channels by one amount */
    PATTERNS = SHIFT + 1,     /* the others are the sets of channels hit */
    LEVELS = 256,
    SIDE = VF_DENOISE_TILE + 2 * VF_DENOISE_HALO,
    REACH = 2,   /* of a prediction */
    MARGIN = 16, /* columns on each side of a row: the widest vector */
    STRIDE = SIDE + 2 * MARGIN,
    PADDING = 8,                                /* rows above and below */
    PLANE = (SIDE + 2 * PADDING) * STRIDE + 80, /* the rest keeps planes apart in the cache */
    BLOCK = 4,                                  /* rows that share their predictors */
    PAIRS = 6,                                  /* weights in a predictor */
};

/* Levels are stored from this value up. That keeps their differences far from subnormal numbers. */
#define BLACK 256.0f
/* In `impulse`: a value known to be bad, and one known to be good. */
#define SURELY_HIT 1e9f
#define SURELY_CLEAN 1e-9f

/* Indexed by `at`. */
typedef float Plane[PLANE];

static inline int at(int row, int column)
{
    return (row + PADDING) * STRIDE + MARGIN + column;
}

/* What the last round finds at each pixel of a patch, to learn the noise from. */
typedef struct {
    float pattern[PATTERNS][VF_DENOISE_PATCH * VF_DENOISE_PATCH];
    float variance[VF_DENOISE_PATCH * VF_DENOISE_PATCH]; /* of the predictions nearby */
} Survey;

typedef struct {
    _Alignas(64) Plane observed[GROUP];
    Plane impulse[GROUP];    /* the chance that an impulse would give the observed level */
    Plane repeats[SETS - 1]; /* by set - 1: the chance that it copies the neighbours exactly */
    Plane estimate[GROUP];   /* of the image without noise */
    Plane clean[GROUP];      /* the chance that a value was not hit */
    Plane trust;             /* in a pixel's error, as a sample of those around it */
    Plane guide;             /* the brightness of the estimate */
    Plane say;               /* of a pixel in fitting the predictors */
    float weights[SIDE / BLOCK][PAIRS][STRIDE];
    int rows, columns, channels;
    float lowest, highest; /* of `observed` */
    bool has_holes;        /* some values are SURELY_HIT */
    bool has_only_holes;   /* and all others are SURELY_CLEAN */
    bool is_blank[GROUP];  /* the channel has no value to repair its holes from */
} Tile;

/* What the noise model asks of the vector code. */
typedef struct {
    float prior[PATTERNS];
    float rate; /* the share of values hit */
    int rounds;
    Survey *survey; /* or NULL */
} Strategy;

/* Turns `observed` and `impulse` into `estimate` and `clean`. One for each back end. */
typedef void RepairTile(Tile *tile, const Strategy *strategy);
RepairTile vf_repair_tile_reference, vf_repair_tile_baseline, vf_repair_tile_avx2,
    vf_repair_tile_avx512;

#endif
