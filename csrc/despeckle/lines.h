/* The pixels that a job reads, a row at a time, and where in the row they change. */
#ifndef VECFILT_DESPECKLE_LINES_H
#define VECFILT_DESPECKLE_LINES_H

#include "core/scratch.h"
#include "sheet.h"

/* It holds either labels or levels. */
typedef struct {
    ptrdiff_t columns;
    ptrdiff_t label_size;  /* in bytes; 1 for levels */
    const uint8_t *labels; /* equal values have equal bytes */
    double *levels;        /* as level_at gives them, with NaN for all that are missing */
    uint8_t *missing;      /* NULL if none can be */
    uint8_t *changes;      /* 1 among the `label_size` bytes of a pixel that starts a stretch */
    void *samples;
} Line;

void vf_take_sheet_line(Line *line, Arena *arena, const Sheet *sheet, bool of_labels);

void vf_load_sheet_line(Line *line, const Sheet *sheet, ptrdiff_t row);

/* Cuts the line into stretches: of one label, of levels with no step above `contrast`, or of
 * missing pixels. */
void vf_cut_sheet_line(Line *line, double contrast);

static inline ptrdiff_t end_of_stretch(const Line *line, ptrdiff_t start)
{
    ptrdiff_t size = line->label_size, next = start + 1;
    if (next == line->columns || line->changes[next * size]) /* usual on a slope or in grain */
        return next;
    const uint8_t *change = memchr(line->changes + next * size, 1, (line->columns - next) * size);
    if (!change)
        return line->columns;
    return size == 1 ? change - line->changes : (change - line->changes) / size;
}

/* The label itself, or a hash if it has over 8 bytes. */
static inline uint64_t key_at(const Line *line, ptrdiff_t column)
{
    ptrdiff_t size = line->label_size;
    const uint8_t *label = line->labels + column * size;
    if (size == 1)
        return *label;
    uint64_t key = 0;
    for (ptrdiff_t i = 0; i < size; i++) {
        if (i % 8 == 0)
            key = (key ^ key >> 29) * 0x9e3779b97f4a7c15;
        key ^= (uint64_t)label[i] << i % 8 * 8;
    }
    return key;
}

#endif
