/* The working memory of the engine.
 *
 * A strip is a narrow tile, filtered from top to bottom with one SIMD lane for each pixel. Every
 * row that enters becomes a line of planes: one for each channel, one for each channel of the
 * direction, and three for 8-bit colours as integers. Index 0 of a plane is the leftmost column
 * that a window reads. Planes are padded, so that whole vectors may be read and written at their
 * ends. */
#ifndef VECFILT_ENGINE_STRIP_H
#define VECFILT_ENGINE_STRIP_H

#include "core/scratch.h"
#include "filter/engines.h"
#include "prefetch.h"
#include "variant_tmpl.h"

#define DIRECTION_PLANE(window) CHANNELS(window)

/* An 8-bit colour is kept as three packed bytes, and as words: red and blue, and then green. */
enum { PACKED_PLANE = 6, WORD_PLANE = 7, WORD_PLANES = 2 };

/* What is measured between all pairs of pixels, for their totals. */
typedef enum {
    NO_PAIRS,
    DISTANCES,
    SQUARED_DISTANCES,
    ANGLES,
    CITY_BLOCKS,
    CITY_BLOCKS_FOR_TOTALS, /* only in the RGB variant; `pair` cannot read them */
    RELATIVE_DIFFERENCES,
    MAGNITUDE_DIRECTION_DIFFERENCES,
    FUZZY_DISSIMILARITIES,
} Pairing;

/* A filter has up to two tables of pairs: one of angles, and one of any other pairing. */
typedef enum { COLOUR_TABLE, ANGLE_TABLE, TABLE_COUNT } Table;

/* All that a filter reads: the windows of LANES neighbouring pixels, and the parameters. */
typedef struct {
    ptrdiff_t x, columns;        /* the first of them, and how many the row has */
    Real *lines[4];              /* at 3x3: its three, and the next */
    const Real *packed_lines[3]; /* the PACKED_PLANE of the three */
    const Real **pixels; /* otherwise: where each pixel of the leftmost window is in its line */
    struct RunningSums *sums[TABLE_COUNT]; /* private to totals/; NULL for a table not in use */
    Vec (*totals)[9];     /* likewise: at 3x3, the present windows' totals by table */
    LaneBits *noisy;      /* for each vector of a row, if it REPAIRS_SPARSELY */
    Real *fleeting_pairs; /* likewise */
    Vec *scratch;
    Vec *gathered; /* for spatial_median and rlsf, which work on a whole row at once */
    Lookahead input_ahead, output_ahead;

    int count, side, channels;
    int rows;        /* of all frames together */
    ptrdiff_t plane; /* the step from one plane to the next */
    bool has_negatives, is_unsigned, is_float, is_packed, is_8_bit_rgb;

    Real tie_ratio; /* a little over 1: values within this ratio are tied */
    Real level, per_level, directional_per_level;
    Real norm, gamma, threshold, lam, alpha, beta, k, weight, smoothing, h, widening;
    Real rational_alpha[3], rational_beta[2];
    int peers;
    bool exact_acos;
    vf_kernel kernel;
    const double *weights;
    Real *limits; /* by rank: the thresholds as distances that must be passed, and then infinity */
} Window;

/* Filters `columns` windows of one row into the planes of `results`. */
typedef void RowFilter(const Window *leftmost, ptrdiff_t columns, Real *results);

/* What a filter needs pairs for. The engine skips the rest, so a filter may read no more than it
 * declares. FOR_TOTALS allows everything. */
typedef enum {
    PAIRS_ONLY,          /* single pairs, and no totals */
    FOR_REPAIR,          /* nothing but output_median_if */
    FOR_TEST_AND_REPAIR, /* that, after a test on the centre's pairs */
    FOR_MEDIAN,          /* the median, which on one channel needs no pairs */
    FOR_TOTALS,
} PairsUse;

INLINE bool is_sparse(PairsUse use)
{
    return REPAIRS_SPARSELY && (use == FOR_REPAIR || use == FOR_TEST_AND_REPAIR);
}

/* What a filter outputs. The last two must do so with output_choice or output_median_*. */
typedef enum {
    COMPUTED,          /* any colour */
    SELECTED,          /* a pixel of the window, so 8-bit colours stay packed */
    SELECTED_BY_PAIRS, /* that, from pairs and totals alone, so they never become reals */
} Result;

typedef struct {
    RowFilter *filter_row;
    Pairing colour_pairing;
    PairsUse use;
    Result result;
} Kernel;

struct Strip {
    Window window;
    Kernel kernel;
    Pairing pairings[TABLE_COUNT];
    int frames, rows; /* of the window */
    int output_channels;
    bool has_directions, has_reals;
    int ring_rows;
    int pair_planes; /* before each line */
    ptrdiff_t line_size;
    Real *lines; /* a ring of rows, each with a line for every frame */
    Real *results;
    Real *offset_planes; /* one line's pairs with another: a plane for each offset */
    const Real *zeros;   /* a plane for each column of the window */
    char *staging;       /* a line in the image's dtype */
};

INLINE Real *take_reals(Arena *arena, ptrdiff_t count)
{
    return vf_take(arena, (size_t)count * sizeof(Real));
}

/* row % ring_size, which some processors are slow at. A tile has few rows, so this is exact. */
INLINE int ring_index(ptrdiff_t row, int ring_size)
{
    return (int)row - (int)((float)row / (float)ring_size) * ring_size;
}

/* The line of a frame in the `row`-th row that entered the strip. */
INLINE Real *line_of(const Strip *strip, ptrdiff_t row, int frame)
{
    int slot = IS_3X3 ? (int)(row & 3) : ring_index(row, strip->ring_rows);
    return strip->lines + (slot * strip->frames + frame) * strip->line_size;
}

#endif
