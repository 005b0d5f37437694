#include "zones.h"

#include <stdlib.h>

void vf_take_zones(Zones *zones, Arena *arena, bool of_labels)
{
    Cut *cuts[] = {&zones->above, &zones->below};
    for (int i = 0; i < 2; i++) {
        vf_take_sheet_line(&cuts[i]->line, arena, zones->sheet, of_labels);
        cuts[i]->stretches = vf_take(arena, zones->sheet->columns * sizeof(Stretch));
    }
}

static void cut_row(Zones *zones, ptrdiff_t row)
{
    Line *line = &zones->below.line;
    vf_load_sheet_line(line, zones->sheet, row);
    vf_cut_sheet_line(line, zones->contrast);
    Stretch *stretch = zones->below.stretches;
    for (ptrdiff_t start = 0, stop; start < line->columns; start = stop, stretch++) {
        stop = end_of_stretch(line, start);
        bool is_missing = line->missing && line->missing[start];
        *stretch = (Stretch){
            .parent = stretch,
            .start = start,
            .stop = stop,
            .size = is_missing ? zones->area + 1 : stop - start,
            .key = line->levels ? 0 : key_at(line, start),
            .is_missing = is_missing,
        };
    }
    zones->below.count = stretch - zones->below.stretches;
}

static Stretch *root_of(Stretch *stretch)
{
    while (stretch->parent != stretch)
        stretch = stretch->parent = stretch->parent->parent;
    return stretch;
}

static void release_spans(Zones *zones, Stretch *root)
{
    if (!root->first)
        return;
    zones->spans[root->last].next = zones->first_free;
    zones->first_free = root->first;
    root->first = 0;
}

static void append_spans(Zones *zones, Stretch *root, ptrdiff_t first, ptrdiff_t last)
{
    *(root->first ? &zones->spans[root->last].next : &root->first) = first;
    root->last = last;
}

/* The newest stretch is the root of all that it has joined. */
static void join(Zones *zones, Stretch *above, Stretch *root)
{
    Stretch *old = root_of(above);
    if (old == root)
        return;
    old->parent = root;
    root->size = smaller(root->size + old->size, zones->area + 1);
    if (old->first)
        append_spans(zones, root, old->first, old->last);
    old->first = 0;
    if (root->size > zones->area)
        release_spans(zones, root);
}

/* For stretches that touch, and have one key. */
static bool are_connected(const Zones *zones, const Stretch *above, const Stretch *below)
{
    if (above->is_missing || below->is_missing)
        return false;
    const Line *upper = &zones->above.line, *lower = &zones->below.line;
    ptrdiff_t size = lower->label_size, diagonal = zones->diagonal;
    if (!lower->levels)
        return size <= 8 || !memcmp(upper->labels + above->start * size,
                                    lower->labels + below->start * size, size);
    ptrdiff_t stop = smaller(below->stop, above->stop + diagonal);
    for (ptrdiff_t x = larger(below->start, above->start - diagonal); x < stop; x++) {
        ptrdiff_t last = smaller(x + diagonal, above->stop - 1);
        for (ptrdiff_t beside = larger(x - diagonal, above->start); beside <= last; beside++)
            if (fabs(lower->levels[x] - upper->levels[beside]) <= zones->contrast)
                return true;
    }
    return false;
}

static void list_span(Zones *zones, Stretch *root, Span span)
{
    ptrdiff_t index = zones->first_free;
    if (index)
        zones->first_free = zones->spans[index].next;
    else
        index = ++zones->used;
    zones->spans[index] = span;
    append_spans(zones, root, index, index);
}

static void join_rows(Zones *zones, ptrdiff_t row)
{
    ptrdiff_t area = zones->area, diagonal = zones->diagonal;
    Stretch *leftmost = zones->above.stretches, *end = leftmost + zones->above.count;
    for (ptrdiff_t i = 0; i < zones->below.count; i++) {
        Stretch *below = &zones->below.stretches[i];
        while (leftmost < end && leftmost->stop + diagonal <= below->start)
            leftmost++;
        /* Two large zones need not know that they are one. */
        for (Stretch *above = leftmost; above < end && above->start < below->stop + diagonal;
             above++)
            if (above->key == below->key && (above->size <= area || below->size <= area) &&
                are_connected(zones, above, below))
                join(zones, above, below);
        if (below->size <= area)
            list_span(zones, below, (Span){row, below->start, below->stop, 0});
    }
}

static bool reserve_spans(Zones *zones, ptrdiff_t count)
{
    ptrdiff_t needed = zones->used + count + 1;
    if (needed <= zones->capacity)
        return true;
    Span *spans = realloc(zones->spans, 2 * needed * sizeof *spans);
    if (spans) {
        zones->spans = spans;
        zones->capacity = 2 * needed;
    }
    return spans;
}

bool vf_advance_zones(Zones *zones, ptrdiff_t row)
{
    Cut older = zones->above;
    zones->above = zones->below;
    zones->below = older;
    zones->below.count = 0;
    if (row < zones->sheet->rows)
        cut_row(zones, row);
    if (!reserve_spans(zones, zones->below.count))
        return false;
    join_rows(zones, row);
    for (ptrdiff_t i = 0; i < zones->above.count; i++) {
        Stretch *stretch = &zones->above.stretches[i];
        if (stretch->first) {
            zones->on_small_zone(zones->context, zones->spans, stretch->first);
            release_spans(zones, stretch);
        }
    }
    return true;
}
