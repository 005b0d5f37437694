/* A bright speck of shades is grown from its brightest pixel, always by the brightest one beside
 * it. That passes through every speck around the pixel, from the smallest to the largest. A dark
 * speck is the same with the levels negated. */
#include "task.h"

/* The first four share a side with the pixel. */
static const Place STEPS[] = {{-1, 0}, {0, -1}, {0, 1}, {1, 0}, {-1, -1}, {-1, 1}, {1, -1}, {1, 1}};

static Place neighbour(Place at, int step)
{
    return (Place){at.row + STEPS[step].row, at.column + STEPS[step].column};
}

void vf_mark_small_zone(void *context, const Span *spans, ptrdiff_t first)
{
    for (ptrdiff_t i = first; i; i = spans[i].next)
        for (ptrdiff_t x = spans[i].start; x < spans[i].stop; x++)
            *mark_at(context, (Place){spans[i].row, x}) |= IN_SMALL_ZONE;
}

typedef struct {
    Weighed *pixels;
    ptrdiff_t count;
} Heap;

static void push(Heap *heap, Weighed pixel)
{
    ptrdiff_t i = heap->count++;
    for (; i && outweighs(pixel, heap->pixels[(i - 1) / 2]); i = (i - 1) / 2)
        heap->pixels[i] = heap->pixels[(i - 1) / 2];
    heap->pixels[i] = pixel;
}

static void pop(Heap *heap)
{
    Weighed *pixels = heap->pixels, last = pixels[--heap->count];
    ptrdiff_t i = 0;
    for (ptrdiff_t child; (child = 2 * i + 1) < heap->count; i = child) {
        child += child + 1 < heap->count && outweighs(pixels[child + 1], pixels[child]);
        if (!outweighs(pixels[child], last))
            break;
        pixels[i] = pixels[child];
    }
    pixels[i] = last;
}

static void add_neighbours(const Task *task, Heap *beside, Place at, double sign)
{
    for (int step = 0; step < task->rule.connectivity; step++) {
        Place next = neighbour(at, step);
        if (!is_on_sheet(&task->sheet, next) || *mark_at(task, next) & SEEN)
            continue;
        double level = level_at(&task->sheet, next);
        if (isfinite(level)) {
            *mark_at(task, next) |= SEEN;
            push(beside, (Weighed){next, sign * level});
        }
    }
}

/* Where a bright and a dark speck of one size overlap, the bright one counts. */
static void overwrite_speck(const Task *task, ptrdiff_t size, Place donor, bool is_bright)
{
    for (ptrdiff_t i = 0; i < size; i++) {
        Place at = task->places[i];
        uint16_t *mark = mark_at(task, at);
        if (size + is_bright > (*mark & SPECK_SIZE)) {
            *mark = (uint16_t)(IN_SMALL_ZONE | size);
            vf_overwrite_span(task, (Span){at.row, at.column, at.column + 1, 0}, donor);
        }
    }
}

static void grow_speck(Task *task, Weighed peak, double sign)
{
    Heap beside = {task->beside, 0};
    ptrdiff_t grown = 0, size = 0;
    Place donor = peak.at;
    double lowest = peak.weight;
    *mark_at(task, peak.at) |= SEEN;
    for (Weighed next = peak;;) {
        task->places[grown++] = next.at;
        lowest = next.weight < lowest ? next.weight : lowest;
        add_neighbours(task, &beside, next.at, sign);
        if (!beside.count)
            break;
        next = beside.pixels[0];
        if (lowest - next.weight > task->rule.contrast) {
            size = grown;
            donor = next.at;
        }
        /* A speck that holds a higher peak is grown from there. */
        if (grown == task->rule.area || !(*mark_at(task, next.at) & IN_SMALL_ZONE) ||
            outweighs(next, peak))
            break;
        pop(&beside);
    }
    for (ptrdiff_t i = 0; i < grown; i++)
        *mark_at(task, task->places[i]) &= ~SEEN;
    for (ptrdiff_t i = 0; i < beside.count; i++)
        *mark_at(task, beside.pixels[i].at) &= ~SEEN;
    overwrite_speck(task, size, donor, sign > 0);
    vf_should_stop(&task->stop_check, grown * task->rule.connectivity);
}

static void grow_if_extreme(Task *task, Place at)
{
    double level = level_at(&task->sheet, at);
    bool is_peak = task->rule.polarity != VF_DARK, is_pit = task->rule.polarity != VF_BRIGHT;
    for (int step = 0; step < task->rule.connectivity && (is_peak || is_pit); step++) {
        Place next = neighbour(at, step);
        double other = is_on_sheet(&task->sheet, next) ? level_at(&task->sheet, next) : NAN;
        if (isfinite(other)) {
            is_peak &= outweighs((Weighed){at, level}, (Weighed){next, other});
            is_pit &= outweighs((Weighed){at, -level}, (Weighed){next, -other});
        }
    }
    if (is_peak)
        grow_speck(task, (Weighed){at, level}, 1);
    if (is_pit)
        grow_speck(task, (Weighed){at, -level}, -1);
}

void vf_remove_shaded_specks(Task *task, ptrdiff_t row)
{
    enum { BLOCK = 32 };
    const uint16_t *marks = mark_at(task, (Place){row, 0});
    for (ptrdiff_t start = 0; start < task->sheet.columns; start += BLOCK) {
        ptrdiff_t stop = smaller(start + BLOCK, task->sheet.columns);
        uint16_t any = 0;
        for (ptrdiff_t x = start; x < stop; x++)
            any |= marks[x];
        for (ptrdiff_t x = start; any && x < stop && !task->stop_check.stopped; x++)
            if (marks[x])
                grow_if_extreme(task, (Place){row, x});
    }
}
