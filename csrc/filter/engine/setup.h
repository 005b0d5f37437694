/* Makes a strip for a task: what it measures, and its memory. */
#ifndef VECFILT_ENGINE_SETUP_H
#define VECFILT_ENGINE_SETUP_H

#include "kernels.h"
#include "parameters.h"

static bool needs_pairs(const Window *window, PairNeeds needs)
{
    switch (needs.use) {
    case PAIRS_ONLY: return PAIR_PLANES > 0;
    case FOR_REPAIR: return !REPAIRS_SPARSELY && !has_scalar_median(window, needs.measure);
    case FOR_TEST_AND_REPAIR:
    case FOR_MEDIAN: return !has_scalar_median(window, needs.measure);
    default: return true;
    }
}

static void place_memory(Strip *strip, Arena *arena)
{
    enum { LINE_MARGIN = VF_MAX_SIDE + 1 }; /* whole cache lines */
    Window *window = &strip->window;
    ptrdiff_t plane = window->plane, channels = window->channels;
    /* Lines are read past both ends, and the planes of a line's pairs come before it. */
    ptrdiff_t before = LINE_MARGIN + strip->pair_planes * plane;
    Real *ring =
        take_reals(arena, 2 * LINE_MARGIN + strip->ring_rows * strip->frames * strip->line_size);
    strip->lines = ring ? ring + before : NULL;
    strip->results = take_reals(arena, channels * plane);
    window->limits = take_reals(arena, window->count / 2 + LANES);
    strip->staging = vf_take(arena, channels * plane * sizeof(Real));
    place_totals(strip, arena);
    if (strip->kernel.filter_row == spatial_median_by_DISTANCE)
        window->gathered = vf_take(arena, sizeof(Vec) * window->count * channels);
    if (strip->kernel.filter_row == local_similarity_by_DISTANCE)
        window->gathered =
            (Vec *)take_reals(arena, (CORE_LINES + window->count) * core_line(window));
    if (IS_RGB)
        window->noisy = vf_take(arena, MAX_LINE / LANES * sizeof *window->noisy);
    else
        window->scratch = vf_take(arena, sizeof(Vec) * (SCRATCH_PER_PIXEL_ARRAYS * window->count +
                                                        SCRATCH_PER_CHANNEL_ARRAYS * channels));
}

static void set_limits(const Window *window, const Task *task)
{
    for (int rank = 0; rank < task->count / 2; rank++)
        window->limits[rank] =
            (Real)(task->parameters->thresholds[rank] * task->level) * window->tie_ratio;
    window->limits[task->count / 2] = INFINITY;
}

static Strip *create(const Task *task, vf_dtype dtype, ptrdiff_t *columns)
{
    Strip plan = {
        .window = window_for(task, dtype),
        .kernel = kernel_for(task),
        .frames = task->size[VF_FRAMES],
        .rows = task->size[VF_ROWS],
        .ring_rows = task->size[VF_ROWS] + ROWS_AHEAD,
        .has_directions = task->filter.measure != DISTANCE,
        .output_channels = output_channels(task),
    };
    PairNeeds needs = {task->filter.measure, plan.kernel.colour_pairing, plan.kernel.use};
    for (int table = 0; table < TABLE_COUNT; table++)
        plan.pairings[table] =
            needs_pairs(&plan.window, needs) ? pairing_of(needs, table) : NO_PAIRS;
    int tables = 1 + plan.has_directions;
    plan.window.plane = plan_planes(task, tables, columns);
    int planes = task->channels == 3 ? WORD_PLANE + WORD_PLANES : tables * task->channels;
    plan.pair_planes = tables * PAIR_PLANES;
    plan.line_size = (plan.pair_planes + planes) * plan.window.plane;

    Arena sizes = {0};
    vf_take(&sizes, sizeof plan);
    place_memory(&plan, &sizes);
    Arena arena = {.start = vf_new_scratch(sizes.used, true)};
    Strip *strip = vf_take(&arena, sizeof plan);
    if (!strip)
        return NULL;
    *strip = plan;
    place_memory(strip, &arena);
    if (task->filter.method == RANK_ORDERED_MEAN)
        set_limits(&strip->window, task);
    return strip;
}

#endif
