/* The fast back end, as the driver sees it: engines that are built once for each instruction
 * set and each kind of task. */
#ifndef VECFILT_FILTER_ENGINES_H
#define VECFILT_FILTER_ENGINES_H

#include "core/backend.h"
#include "core/stop_check.h"
#include "task.h"

/* A sample is in range if it is 0 or its magnitude lies within these. Then the squares of
 * differences, and their sums over any window, neither overflow nor lose precision. */
#define SINGLE_RANGE_MIN 0x1p-23
#define SINGLE_RANGE_MAX 0x1p40
#define DOUBLE_RANGE_MIN 0x1p-400
#define DOUBLE_RANGE_MAX 0x1p480

/* The largest square in which a total of 8-bit city blocks fits 16 bits. */
enum { MAX_NARROW_SIDE = 9 };

typedef struct Strip Strip;

typedef struct {
    /* Working memory for filtering samples of `dtype`, released with vf_free_scratch, or NULL.
     * Lowers `columns` to the width of the widest tile that it takes. */
    Strip *(*create)(const Task *task, vf_dtype dtype, ptrdiff_t *columns);

    /* Filters a tile into `output`, which starts at the tile's first pixel, and returns the number
     * of rows done. It ends early if it is told to stop or, with `checks_range`, at a sample out of
     * range. */
    ptrdiff_t (*filter)(Strip *strip, const BorderedImage *input, Tile tile, const vf_image *output,
                        bool checks_range, StopCheck *stop_check);
} Engine;

DECLARE_BUILDS(const Engine, vf_engine_rgb_3x3);
DECLARE_BUILDS(const Engine, vf_engine_3x3);
DECLARE_BUILDS(const Engine, vf_engine_single);
DECLARE_BUILDS(const Engine, vf_engine_double);
DECLARE_BUILDS(const Engine, vf_engine_narrow_median_3x3);
DECLARE_BUILDS(const Engine, vf_engine_narrow_median_wide);
DECLARE_BUILDS(const Engine, vf_engine_narrow_peers);

enum { MAX_SCREENED_COLUMNS = 414, MAX_DOUBTS = 4096 };

typedef struct {
    uint16_t row, column; /* within a tile */
} Place;

typedef struct {
    ptrdiff_t count;
    Place places[MAX_DOUBTS];
} Doubts;

/* The 3x3 median of RGB that needs double precision, at close to the speed of single. Totals in
 * single precision rule out all but one colour of nearly every window. The others are in doubt. */
typedef struct {
    Strip *(*create)(void);

    /* As an engine's. It ends early at a missing or huge sample, or at too many doubts. */
    ptrdiff_t (*filter)(Strip *strip, const BorderedImage *input, Tile tile, const vf_image *output,
                        Doubts *doubts);
} Screen;

DECLARE_BUILDS(const Screen, vf_screen);

bool vf_can_screen(const Task *task, vf_dtype dtype, Tile tile);

/* Whether single precision serves for the task, as long as samples are in range. */
bool vf_fits_single(const Task *task, vf_dtype dtype);

/* The quickest that can do the task. Its output has that dtype too, or for floats float64. NULL
 * leaves fastamf or fapgf to flagging/. */
const Engine *vf_choose_engine(const Task *task, vf_dtype dtype);

#endif
