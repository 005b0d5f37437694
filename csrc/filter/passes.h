/* fastamf and fapgf read beyond one window: each pixel gets a weight from its own window, and one
 * of weight 0 is flagged, and becomes the weighted mean of its window. A back end gives these
 * passes over the lines of a patch, and flagging/patches.c sees to everything else. */
#ifndef VECFILT_FILTER_PASSES_H
#define VECFILT_FILTER_PASSES_H

#include "engines.h"

/* In pixels. A dense line has at least this many, and a pass may overrun a plane's line by them. */
enum { WIDEST_VECTOR = 64 };

static inline bool has_costs(const Task *task)
{
    return task->filter.method == ADAPTIVE_SWITCHING_MEAN;
}

static inline bool flags_then_repairs(const Task *task)
{
    return has_costs(task) || task->filter.method == AVERAGING_PEER_GROUP;
}

/* The threshold in the samples' units, with room for rounding. */
static inline double flagging_limit(const Task *task)
{
    return task->parameters->threshold * task->level * (1 + 0x1p-44);
}

/* The other borders need no help: the maps of their extended image are its extended maps. Under a
 * constant one, the nearest cost stands for none, as it is in the same windows anyway. */
static inline bool extends_maps(vf_border border)
{
    return border == VF_NEAREST || border == VF_CONSTANT;
}

/* A box of pixels with its margins. One index, `at`, finds a pixel in each of the planes. */
typedef struct {
    const Task *task;
    vf_dtype line_dtype; /* of the dense lines that are read and written */
    ptrdiff_t plane;     /* the step from one plane to the next, in values */
    void *samples;       /* a plane for each channel; infinite for a pixel without a substitute */
    void *costs;         /* of fastamf */
    void *weights;
    ptrdiff_t *neighbours; /* the steps to the others of a window, in row order */
    double limit;          /* from flagging_limit */
    ptrdiff_t line;        /* the step from one row to the next */
    void *lines;           /* room for two lines of each channel */
    void *vectors;         /* room for a vector for each pixel of a window */
    void *table;           /* a value for each pixel of a window, and WIDEST_VECTOR more */
} Patch;

typedef struct {
    vf_dtype dtype; /* of all planes */

    /* Once, to fill the table. It may be NULL. */
    void (*prepare)(const Patch *patch);
    /* False if a sample may be missing. */
    bool (*read)(const Patch *patch, ptrdiff_t at, ptrdiff_t count, const char *line);
    void (*find_costs)(const Patch *patch, ptrdiff_t at, ptrdiff_t count);
    void (*find_weights)(const Patch *patch, ptrdiff_t at, ptrdiff_t count);
    /* Sets `is_lonely`, and returns true, for any flagged pixel that has no finite mean. */
    bool (*repair)(const Patch *patch, ptrdiff_t at, ptrdiff_t count, char *line, bool *is_lonely);
} Passes;

extern const Passes vf_reference_passes;
DECLARE_BUILDS(const Passes, vf_passes_32);
DECLARE_BUILDS(const Passes, vf_passes_64);
/* What fastamf has in their place for its usual case. */
DECLARE_BUILDS(const Engine, vf_engine_narrow_fastamf);

#endif
