/* Where another frame shows each part of this one. A shift is added to a place in this frame. */
#ifndef VECFILT_SEQUENCE_MOTION_H
#define VECFILT_SEQUENCE_MOTION_H

#include <math.h>

#include "sketch.h"

/* One shift and a slight turn for the whole frame, as of stars. */
typedef struct {
    double down, across;   /* the shift of the first pixel */
    double stretch, twist; /* the cosine of the turn less 1, and its sine */
    bool is_found;         /* it is worth a look */
    bool is_sure;          /* chance does not explain it */
} Drift;

typedef struct {
    int32_t down, across;
} Flow;

struct vf_motion {
    Drift drift;
    double gain;             /* brings the other frame's contrast to this one's */
    int down, across;        /* pixels in a cell */
    ptrdiff_t rows, columns; /* of the flow */
    Flow flow[];             /* at each corner of the finest tier's blocks [cells] */
};

static inline vf_place vf_drift_at(const Drift *drift, vf_place at)
{
    const double y = (double)at.row, x = (double)at.column;
    return (vf_place){
        (ptrdiff_t)floor(drift->down + drift->stretch * y + drift->twist * x + 0.5),
        (ptrdiff_t)floor(drift->across + drift->stretch * x - drift->twist * y + 0.5)};
}

static inline vf_place vf_flow_at(const vf_motion *motion, vf_place at)
{
    const ptrdiff_t row = (at.row / motion->down + BLOCK / 2) / BLOCK;
    const ptrdiff_t column = (at.column / motion->across + BLOCK / 2) / BLOCK;
    const Flow flow = motion->flow[larger(0, smaller(row, motion->rows - 1)) * motion->columns +
                                   larger(0, smaller(column, motion->columns - 1))];
    return (vf_place){(ptrdiff_t)flow.down * motion->down, (ptrdiff_t)flow.across * motion->across};
}

/* From the peaks that do not stay on one pixel, so hot pixels have no say. */
Drift vf_find_drift(const vf_sketch *own, const vf_sketch *other);

/* Without a sure drift. If most stars are nowhere in the other frame, it shows clouds or another
 * field. */
vf_bearing vf_compare_stars(const vf_sketch *own, const vf_sketch *other, const Drift *drift);

#endif
