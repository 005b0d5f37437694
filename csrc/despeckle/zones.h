/* Finds the small zones of a sheet, from top to bottom, with two rows in hand.
 *
 * A zone is a connected set of one label, or of levels joined by steps of at most the contrast. A
 * speck of labels is a small zone. A speck of shades is made of whole small zones, since every
 * step out of it is above the contrast. */
#ifndef VECFILT_DESPECKLE_ZONES_H
#define VECFILT_DESPECKLE_ZONES_H

#include "lines.h"

/* A zone's pixels in one row. Lists of them are linked by index, and end at 0. */
typedef struct {
    ptrdiff_t row, start, stop, next;
} Span;

/* A node of the union-find. A root lies in the last row that its zone has reached. */
typedef struct Stretch {
    struct Stretch *parent;
    ptrdiff_t start, stop;
    ptrdiff_t size; /* its zone has at least this many pixels; exact in the root of a small one */
    ptrdiff_t first, last; /* the spans of a small zone, in its root */
    uint64_t key;
    bool is_missing;
} Stretch;

typedef struct {
    Line line;
    Stretch *stretches;
    ptrdiff_t count;
} Cut;

typedef void OnZone(void *context, const Span *spans, ptrdiff_t first);

typedef struct {
    const Sheet *sheet;
    ptrdiff_t area, diagonal; /* 1 if pixels that share a corner are connected, or else 0 */
    double contrast;
    OnZone *on_small_zone;
    void *context;
    Cut above, below;
    Span *spans; /* grows as needed, and is the caller's to free */
    ptrdiff_t capacity, used, first_free;
} Zones;

void vf_take_zones(Zones *zones, Arena *arena, bool of_labels);

/* Reads the next row, and reports the small zones that ended above it. The row below the sheet
 * ends them all. False if there is no memory. */
bool vf_advance_zones(Zones *zones, ptrdiff_t row);

#endif
