/* A strip's rows are too short and too far apart for the processor to foresee. */
#ifndef VECFILT_PREFETCH_H
#define VECFILT_PREFETCH_H

#include "../task.h"

enum { PREFETCH_ROWS = 3, CACHE_LINE = 64 };

static void prefetch_row_below(const vf_image *image, ptrdiff_t row, ptrdiff_t columns)
{
    ptrdiff_t step = image->strides[VF_COLUMNS];
    if (step <= 0 || step > CACHE_LINE / 2)
        return;
    /* An integer, since the address may lie outside the image. */
    uintptr_t start =
        (uintptr_t)image->data + (uintptr_t)((row + PREFETCH_ROWS) * image->strides[VF_ROWS]);
    for (ptrdiff_t offset = 0; offset < columns * step + CACHE_LINE; offset += CACHE_LINE) {
        __builtin_prefetch((const void *)(start + (uintptr_t)offset));
        __asm__ volatile(""); /* or gcc takes the function for one without effect */
    }
}

static void prefetch_below(const vf_image *image, Tile span)
{
    if (span.frame >= 0 && span.frame < image->shape[VF_FRAMES]) {
        vf_image column = image_from(*image, span.frame, 0, larger(span.column, 0));
        prefetch_row_below(&column, span.row, span.columns);
    }
}

#endif
