/* Prefetches the input and the output. A strip's rows are too short and too far apart for the
 * processor's own prefetcher. */
#ifndef VECFILT_ENGINE_PREFETCH_H
#define VECFILT_ENGINE_PREFETCH_H

#include "core/scratch.h"
#include "filter/task.h"
#include "simd/vector_tmpl.h"

enum { PREFETCH_ROWS = 2 };

/* Enough for three channels of float32. */
enum { LINES_PER_VECTOR = (3 * VECTOR_BYTES + CACHE_LINE - 1) / CACHE_LINE };

/* A place in a row that will soon be needed. */
typedef struct {
    uintptr_t address;
    ptrdiff_t step; /* for each vector of pixels */
} Lookahead;

INLINE void prefetch_next(Lookahead *ahead)
{
    FOR_UNROLLED (line, 0, LINES_PER_VECTOR)
        __builtin_prefetch((const void *)(ahead->address + line * CACHE_LINE));
    ahead->address += (uintptr_t)ahead->step;
}

static Lookahead look_below(const vf_image *image, Tile span)
{
    return (Lookahead){vf_address_at(image, span.frame, span.row + PREFETCH_ROWS, span.column),
                       LANES * image->strides[VF_COLUMNS]};
}

/* The whole row at once, which waits for memory more than a step for each vector does. */
static inline void prefetch_row(Lookahead ahead, ptrdiff_t columns)
{
    if (ahead.step <= 0 || ahead.step > LANES * CACHE_LINE / 2)
        return;
    for (ptrdiff_t offset = 0; offset < columns * ahead.step / LANES + CACHE_LINE;
         offset += CACHE_LINE) {
        __builtin_prefetch((const void *)(ahead.address + (uintptr_t)offset));
        __asm__ volatile(""); /* or gcc takes the function for one without effect */
    }
}

#endif
