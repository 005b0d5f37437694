/* Makes a strip for a task: what it measures, and its memory. */
#ifndef VECFILT_ENGINE_SETUP_H
#define VECFILT_ENGINE_SETUP_H

#include "kernels.h"
#include "parameters.h"

static bool needs_pairs(const Strip *strip, Measure measure)
{
    switch (strip->kernel.use) {
    case ONE_BY_ONE: return PAIR_PLANES > 0;
    case FOR_REPAIR: return !REPAIRS_SPARSELY && !has_scalar_median(&strip->window, measure);
    case FOR_TEST_AND_REPAIR:
    case FOR_MEDIAN: return !has_scalar_median(&strip->window, measure);
    default: return true;
    }
}

static void choose_pairings(Strip *strip, Measure measure)
{
    const Kernel *kernel = &strip->kernel;
    bool is_needed = needs_pairs(strip, measure);
    strip->pairings[COLOUR_TABLE] =
        is_needed && measure != ANGLE ? kernel->colour_pairing : NO_PAIRS;
    strip->pairings[ANGLE_TABLE] = is_needed && measure != DISTANCE ? ANGLES : NO_PAIRS;
}

static void place_memory(Strip *strip, Arena *arena)
{
    Window *window = &strip->window;
    ptrdiff_t plane = window->plane, channels = window->channels;
    strip->zeros = take_reals(arena, window->side * plane);
    take_reals(arena, VF_MAX_SIDE + strip->pair_planes * plane); /* lines are read past both ends */
    strip->lines =
        take_reals(arena, strip->ring_rows * strip->frames * strip->line_size + VF_MAX_SIDE);
    strip->results = take_reals(arena, channels * plane);
    window->limits = take_reals(arena, window->count / 2 + LANES);
    strip->staging = vf_take(arena, channels * plane * sizeof(Real));
#if IS_3X3
    for (int table = 0; table < TABLE_COUNT; table++)
        if (strip->pairings[table] != NO_PAIRS)
            window->carried[table] = vf_take(arena, MAX_LINE / LANES * sizeof(Carried));
#else
    for (int table = 0; table < TABLE_COUNT; table++)
        if (strip->pairings[table] != NO_PAIRS)
            place_pairs(strip, &window->pairs[table], arena);
    strip->offset_planes = take_reals(arena, (2 * window->side + 2) * plane);
    if (suits_contest(strip)) {
        take_reals(arena, SUM_LAG); /* the contest starts that far before the first window */
        window->standings = take_reals(arena, 2 * WIDEST_PLANE);
    }
    window->pixels = vf_take(arena, window->count * sizeof *window->pixels);
#endif
#if IS_RGB
    window->noisy = vf_take(arena, MAX_LINE / LANES * sizeof *window->noisy);
#else
    window->scratch = vf_take(arena, sizeof(Vec) * (SCRATCH_PER_PIXEL_ARRAYS * window->count +
                                                    SCRATCH_PER_CHANNEL_ARRAYS * channels));
#endif
}

static void set_limits(const Window *window, const Task *task)
{
    for (int rank = 0; rank < task->count / 2; rank++)
        window->limits[rank] =
            (Real)(task->parameters->thresholds[rank] * task->level) * window->slack;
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
    choose_pairings(&plan, task->filter.measure);
    int margin = task->size[VF_COLUMNS] - 1, kinds = 1 + plan.has_directions;
    *columns = smaller(*columns, widest_line(task, kinds) - margin);
    plan.window.plane = plane_for(task, *columns + margin);
    int planes = task->channels == 3 ? WORD_PLANE + WORD_PLANES : kinds * task->channels;
    plan.pair_planes = kinds * PAIR_PLANES;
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
