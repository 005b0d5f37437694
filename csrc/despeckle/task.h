/* What the removal of specks works with. */
#ifndef VECFILT_DESPECKLE_TASK_H
#define VECFILT_DESPECKLE_TASK_H

#include "core/stop_check.h"
#include "zones.h"

/* A pixel's mark. The low bits hold the size of the largest speck that was found around it. */
enum { SEEN = 1 << 15, IN_SMALL_ZONE = 1 << 14, SPECK_SIZE = IN_SMALL_ZONE - 1 };
_Static_assert((int)VF_MAX_SPECK_AREA <= (int)SPECK_SIZE, "a mark must hold a speck's size");

/* A pixel, weighed by its level or by how many beside a speck have its label. */
typedef struct {
    Place at;
    double weight;
} Weighed;

/* A tie goes to the first in row order. */
static inline bool outweighs(Weighed a, Weighed b)
{
    return a.weight > b.weight || (a.weight == b.weight && is_before(a.at, b.at));
}

typedef struct {
    Sheet sheet;
    vf_speck_rule rule; /* with the contrast of a sum of channels */
    const vf_image *output, *replaced;
    StopCheck stop_check;
    uint16_t *marks;    /* a ring of the last rows */
    ptrdiff_t row_bits; /* those of a row's number that give its place in the ring */
    /* Each has room for a speck and all that is beside it. */
    Place *places;
    Weighed *beside;
} Task;

static inline uint16_t *mark_at(const Task *task, Place at)
{
    return &task->marks[(at.row & task->row_bits) * task->sheet.columns + at.column];
}

/* Writes the donor to that part of a span which lies in the region. */
void vf_overwrite_span(const Task *task, Span span, Place donor);

/* These two take a Task. */
OnZone vf_relabel_zone, vf_mark_small_zone;

/* Removes the specks whose extreme pixel is in this row. The zones must be marked for `area` rows
 * below it. */
void vf_remove_shaded_specks(Task *task, ptrdiff_t row);

#endif
