/* The working memory of the engine, and what each of its builds knows at compile time.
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

#if !defined(IS_3X3) || !defined(IS_RGB)
#error "define IS_3X3 and IS_RGB before including this template"
#endif

#define FIXED(window, value) ((void)(window), value)

/* A LOOP is a function that runs over the window's pixels: unrolled in place, or else shared. */
#if IS_3X3
enum { MAX_LINE = 416, PLANE_3X3 = MAX_LINE + 16 };
#define COUNT(window) FIXED(window, 9)
#define SIDE(window) FIXED(window, 3)
#define PLANE(window) FIXED(window, PLANE_3X3)
#define LOOP INLINE
#define UNROLLED_LOOP UNROLLED
#define FOR_EACH_PIXEL(i, window) FOR_UNROLLED (i, 0, COUNT(window))
#else
#define COUNT(window) ((window)->count)
#define SIDE(window) ((window)->side)
#define PLANE(window) ((window)->plane)
#define LOOP NOINLINE
#define UNROLLED_LOOP _Pragma("GCC unroll 4")
#define FOR_EACH_PIXEL(i, window) for (int i = 0; i < COUNT(window); i++)
#endif
#define CENTRE(window) (COUNT(window) / 2)

/* The RGB build also fixes the measures at their defaults, and inlines every PART of a filter. */
#if IS_RGB
#define CHANNELS(window) FIXED(window, 3)
#define NORM(window) FIXED(window, 2)
#define EXACT_ACOS(window) FIXED(window, false)
#define DIRECTIONAL_GAMMA(window) FIXED(window, 0.5f)
#define FOR_EACH_CHANNEL(c, window) FOR_UNROLLED (c, 0, CHANNELS(window))
#define PART INLINE
#else
#define CHANNELS(window) ((window)->channels)
#define NORM(window) ((window)->norm)
#define EXACT_ACOS(window) ((window)->exact_acos)
#define DIRECTIONAL_GAMMA(window) ((window)->gamma)
#define FOR_EACH_CHANNEL(c, window) for (int c = 0; c < CHANNELS(window); c++)
#define PART static __attribute__((unused))
#endif

#define REPAIRS_SPARSELY IS_RGB /* see switching.h */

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
    RELATIVE_DIFFERENCES,
    MAGNITUDE_DIRECTION_DIFFERENCES,
    FUZZY_DISSIMILARITIES,
} Pairing;

/* A filter has up to two tables of pairs: one of angles, and one of any other pairing. */
typedef enum { COLOUR_TABLE, ANGLE_TABLE, TABLE_COUNT } Table;

#if !IS_3X3
/* See running_totals.h. */
typedef struct {
    Real *upward, *downward;
    const Real **upward_of, **downward_of; /* by row of the window */
} Pairs;
#endif

/* All that a filter reads: the windows of LANES neighbouring pixels, and the parameters. */
typedef struct {
    ptrdiff_t x;
#if IS_3X3
    Real *lines[4];                       /* its three, and the next */
    LaneBits *noisy;                      /* for each vector of a row */
    struct Carried *carried[TABLE_COUNT]; /* see totals_3x3.h */
    Vec *totals; /* of distances, if they are summed before the filter runs */
#else
    const Real **pixels; /* where each pixel of the leftmost window is in its line */
    Pairs pairs[TABLE_COUNT];
    Real *standings; /* see contest.h; NULL if there is none */
#endif
    Vec *scratch;
    Lookahead input_ahead, output_ahead;

    int count, side, channels;
    int rows;        /* of all frames together */
    ptrdiff_t plane; /* the step from one plane to the next */
    bool has_negatives, is_unsigned, is_float, is_packed, is_8_bit_rgb;

    Real slack; /* a little over 1: values within this ratio differ by rounding alone */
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

/* What a filter needs pairs for: to repair what a test found, which may read the centre's pairs; to
 * find a median, which on one channel needs none; or for more than that. */
typedef enum { ONE_BY_ONE, FOR_REPAIR, FOR_TEST_AND_REPAIR, FOR_MEDIAN, FOR_MORE } PairsUse;

INLINE bool is_sparse(PairsUse use)
{
    return REPAIRS_SPARSELY && (use == FOR_REPAIR || use == FOR_TEST_AND_REPAIR);
}

/* A selected 8-bit colour stays packed. If pairs alone select it, it never becomes reals. */
typedef enum { COMPUTED, SELECTED, SELECTED_BY_PAIRS } Result;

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
