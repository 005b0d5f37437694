/* A piece of up to three channels of an image, in the form that the vector code works on.
 * docs/denoise-method.md describes the method. */
#ifndef VECFILT_IMPULSES_TILE_H
#define VECFILT_IMPULSES_TILE_H

#include "constants.h"
#include "denoise/tiles/box.h"
#include "denoise/tiles/neighbours.h"

enum {
    SETS = 1 << GROUP,    /* of channels, as bits */
    SHIFT = SETS,         /* the pattern that moves all channels by one amount */
    PATTERNS = SHIFT + 1, /* the others are the sets of channels hit */
    LEVELS = 256,
    COLOURS = 4096,
    SIDE = VF_DENOISE_TILE + 2 * VF_DENOISE_HALO,
    REACH = 2,   /* of a prediction */
    MARGIN = 16, /* columns on each side of a row: the widest vector */
    STRIDE = SIDE + 2 * MARGIN,
    PADDING = 8,                                /* rows above and below */
    PLANE = (SIDE + 2 * PADDING) * STRIDE + 80, /* the rest keeps planes apart in the cache */
    BLOCK = 4,                                  /* rows that share their predictors */
    PAIRS = 6,                                  /* weights in a predictor */
    CELL = 16,                                  /* the side of a square with one rate of noise */
    CELLS = SIDE / CELL,
};

/* Levels are stored from this value up. That keeps their differences far from subnormal numbers. */
#define BLACK 512.0f
#define WHITE (BLACK + LEVELS - 1)
/* In `impulse`: a value known to be bad. */
#define SURELY_HIT 1e9f

/* Indexed by `at`. */
typedef float Plane[PLANE];

static inline int at(int row, int column)
{
    return (row + PADDING) * STRIDE + MARGIN + column;
}

/* The entry of vf_noise.level for a value of a tile. */
static inline int vf_level_of(float value)
{
    float level = value - (BLACK - 0.5f);
    level = level > 0 ? level : 0;
    return (int)(level < LEVELS - 1 ? level : LEVELS - 1);
}

/* The entry of `colours` for the levels of up to three channels, each in a byte. */
static inline int hash_of(int colour)
{
    return (int)(((unsigned)colour * 0x9e3779b1u >> 16) % COLOURS);
}

static inline int cell_of(int place)
{
    unsigned position = (unsigned)(place - at(0, 0));
    return (int)(position / STRIDE / CELL * CELLS + position % STRIDE / CELL);
}

static inline int beside(int index)
{
    return neighbour(index, STRIDE);
}

/* The pixels that may have been hit. Only these are judged and repaired. Each array has an entry
 * for each, and repeats the last to fill a vector. */
typedef struct {
    _Alignas(64) int place[PLANE];
    float impulse[GROUP][PLANE];
    float whole[PLANE]; /* the chance that an impulse in all channels would give the colour */
    float repeats[SETS - 1][PLANE]; /* by set - 1: the chance that it copies neighbours exactly */
    float drawing[PLANE];           /* from 0 in a photograph to 1 in a drawing */
    float colour_share[PLANE];      /* how common its colour is, beyond what noise explains */
    float spot[PLANE];              /* from 0 to 1 if it is spared as part of a spot of light */
    /* A round leaves its results here, so that no pixel sees another's until all are done. */
    float estimate[GROUP][PLANE], clean[GROUP][PLANE];
    int8_t source[GROUP][PLANE]; /* at the end: the neighbour whose value it takes, or -1 */
    float pattern[PATTERNS][VF_DENOISE_PATCH * VF_DENOISE_PATCH]; /* the chances, when learning */
    int count;
} Suspects;

typedef struct Tile {
    _Alignas(64) Plane observed[GROUP];
    Plane impulse[GROUP];  /* the chance that an impulse would give the observed level */
    Plane estimate[GROUP]; /* of the image without noise */
    Plane clean[GROUP];    /* the chance that a value was not hit */
    Plane error[GROUP];    /* the estimate less its prediction */
    Plane trust;           /* in a pixel, as an example of those around it */
    Plane guide;           /* the brightness of the estimate */
    float weights[SIDE / BLOCK][PAIRS][STRIDE];
    float common[GROUP]
                [LEVELS];   /* the share of the values at a level, beyond what noise explains */
    float colours[COLOURS]; /* the share of the pixels with a colour, by its hash */
    float top_colour_share; /* the share of the most common colour */
    float clipped; /* the share of the values at black or white, beyond what noise explains */
    float hits[CELLS * CELLS];    /* the pixels found hit in each cell */
    float density[CELLS * CELLS]; /* multiplies the model's chances of an impulse there */
    _Alignas(64) float fit_sums[4][20][STRIDE]; /* too large for the stack of musl's threads */
    Suspects suspects;
    int rows, columns, channels;
    Box wanted;           /* the part whose repairs will be stored, from the first pixel */
    bool overshoots;      /* values may lie beyond BLACK and WHITE */
    bool has_holes;       /* some values are SURELY_HIT */
    bool is_blank[GROUP]; /* the channel has no value to repair its holes from */
} Tile;

/* What the noise model asks of the vector code. */
typedef struct {
    float prior[PATTERNS];
    const float *level; /* as in vf_noise */
    float grey;         /* likewise */
    float rate;         /* the share of values hit */
    int rounds;
    float sensitivity;
    bool is_learning;  /* the tile is a patch, whose impulses will be counted */
    bool doubts_model; /* give up if a part of the tile is far noisier than this */
} Strategy;

/* Each of these has a build for every back end. */

/* Turns `observed` and `impulse` into `suspects` with their estimates. Returns false if it gave up
 * in doubt of the model, and then leaves only `hits`. */
typedef bool WeighTile(Tile *tile, const Strategy *strategy);
DECLARE_BUILDS(WeighTile, vf_weigh_tile);
WeighTile vf_weigh_tile_reference;

/* After the repair of a tile's luma, smooths what JPEG made of its specks, and turns it back into
 * so many channels. Every pixel that changes becomes a suspect. */
typedef void SmoothRinging(Tile *tile, int channels, float jpeg_step, float sensitivity);
DECLARE_BUILDS(SmoothRinging, vf_smooth_ringing);
SmoothRinging vf_smooth_ringing_reference;

#endif
