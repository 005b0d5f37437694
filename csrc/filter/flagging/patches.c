#include "patches.h"

#include <math.h>
#include <string.h>

#include "core/scratch.h"
#include "filter/engines.h"
#include "filter/fallback/finite_median.h"

enum { MAX_PATCH_BYTES = 4 << 20 };
enum { PRESENT, SUBSTITUTED, WITHOUT_SUBSTITUTE };

typedef struct {
    Patch patch;
    const Passes *passes;
    const BorderedImage *input;
    vf_nan_policy nan_policy;
    StopCheck *stop_check;

    int reach;                   /* in window radii */
    ptrdiff_t most[3], steps[3]; /* of a patch: its size without margins, and its steps in values */
    vf_region box;               /* the present one in the image, without margins */
    bool has_missing;
    uint8_t *states; /* a plane, if it has */
    char *staging;   /* a dense line */
    bool *is_lonely;
    double *window; /* as vf_finite_median needs it, and then its result */
} Patches;

/* ---- Setting up ---- */

static const Passes *choose_passes(const Task *task, vf_dtype dtype)
{
    if (task->backend == VF_REFERENCE)
        return &vf_reference_passes;
    return vf_fits_single(task, dtype) ? BUILD_FOR(task->backend, vf_passes_32)
                                       : BUILD_FOR(task->backend, vf_passes_64);
}

static ptrdiff_t margin(const Patches *patches, int axis, int radii)
{
    return patches->patch.task->size[axis] / 2 * radii;
}

static void set_steps(Patches *patches)
{
    ptrdiff_t step = 1;
    for (int axis = VF_COLUMNS; axis >= VF_FRAMES; axis--) {
        patches->steps[axis] = step;
        step *= patches->most[axis] + 2 * margin(patches, axis, patches->reach);
        if (axis == VF_COLUMNS)
            step = (step / WIDEST_VECTOR + 2) * WIDEST_VECTOR;
    }
    patches->patch.line = patches->steps[VF_ROWS];
    patches->patch.plane = step;
}

/* A patch is large beside its margins, which its neighbours compute too, and yet fits the cache. */
static void plan_patches(Patches *patches, const vf_region *region)
{
    const Task *task = patches->patch.task;
    ptrdiff_t size = vf_sample_size(patches->passes->dtype), *most = patches->most;
    ptrdiff_t wanted[3] = {1 + margin(patches, VF_FRAMES, 12), 16 + margin(patches, VF_ROWS, 32),
                           256};
    for (int axis = 0; axis < 3; axis++)
        most[axis] = larger(1, smaller(wanted[axis], region->stop[axis] - region->start[axis]));
    for (;;) {
        set_steps(patches);
        int longest = most[VF_FRAMES] > most[VF_ROWS] ? VF_FRAMES : VF_ROWS;
        longest = most[VF_COLUMNS] > larger(most[longest], WIDEST_VECTOR) ? VF_COLUMNS : longest;
        if (patches->patch.plane * (task->channels + 3) * size <= MAX_PATCH_BYTES ||
            most[longest] <= margin(patches, longest, 2) + 1)
            return;
        most[longest] /= 2;
    }
}

static void place_memory(Patches *patches, Arena *arena)
{
    Patch *patch = &patches->patch;
    size_t size = vf_sample_size(patches->passes->dtype), plane = patch->plane * size;
    size_t count = patch->task->count, channels = patch->task->channels;
    patch->samples = vf_take(arena, channels * plane); /* first, so that it is the allocation */
    patch->costs = vf_take(arena, has_costs(patch->task) ? plane : 0);
    patch->weights = vf_take(arena, plane);
    patch->neighbours = vf_take(arena, count * sizeof *patch->neighbours);
    patch->lines = vf_take(arena, 2 * channels * patch->line * size);
    patch->vectors = vf_take(arena, count * WIDEST_VECTOR);
    patch->table = vf_take(arena, (count + WIDEST_VECTOR) * size);
    patches->states = vf_take(arena, vf_is_float(patches->input->image.dtype) ? patch->plane : 0);
    patches->staging = vf_take(arena, channels * patch->line * size);
    patches->is_lonely = vf_take(arena, patch->line);
    patches->window = vf_take(arena, (count * (2 * channels + 1) + channels) * sizeof(double));
}

static void list_neighbours(Patches *patches)
{
    const Task *task = patches->patch.task;
    for (int i = 0, listed = 0; i < task->count; i++) {
        ptrdiff_t step = 0;
        for (int axis = VF_COLUMNS, rest = i; axis >= VF_FRAMES; rest /= task->size[axis--])
            step += (rest % task->size[axis] - task->size[axis] / 2) * patches->steps[axis];
        if (i != task->count / 2)
            patches->patch.neighbours[listed++] = step;
    }
}

/* ---- The lines of a patch ---- */

typedef struct {
    ptrdiff_t start[3], columns; /* in the image */
    ptrdiff_t at;
} Line;

static ptrdiff_t index_of(const Patches *patches, const ptrdiff_t position[3])
{
    ptrdiff_t at = 0;
    for (int axis = 0; axis < 3; axis++)
        at += (position[axis] - patches->box.start[axis] + margin(patches, axis, patches->reach)) *
              patches->steps[axis];
    return at;
}

typedef vf_status LineWork(Patches *patches, const Line *line, const vf_image *output);

/* Over the box, and so many window radii around it. */
static vf_status for_each_line(Patches *patches, int radii, LineWork *work, const vf_image *output)
{
    const Task *task = patches->patch.task;
    vf_region box = patches->box;
    for (int axis = 0; axis < 3; axis++) {
        box.start[axis] -= margin(patches, axis, radii);
        box.stop[axis] += margin(patches, axis, radii);
    }
    for (ptrdiff_t frame = box.start[VF_FRAMES]; frame < box.stop[VF_FRAMES]; frame++) {
        Line line = {{frame, box.start[VF_ROWS], box.start[VF_COLUMNS]},
                     box.stop[VF_COLUMNS] - box.start[VF_COLUMNS],
                     0};
        line.at = index_of(patches, line.start);
        for (; line.start[VF_ROWS] < box.stop[VF_ROWS]; line.start[VF_ROWS]++) {
            vf_status status = work(patches, &line, output);
            if (status != VF_OK)
                return status;
            if (vf_should_stop(patches->stop_check, line.columns * task->count * task->channels))
                return VF_INTERRUPTED;
            line.at += patches->patch.line;
        }
    }
    return VF_OK;
}

static Run samples_at(const Patches *patches, ptrdiff_t at)
{
    ptrdiff_t size = vf_sample_size(patches->passes->dtype);
    return (Run){(char *)patches->patch.samples + at * size, patches->passes->dtype, false, size,
                 patches->patch.plane * size};
}

static Run staging_run(const Patches *patches)
{
    ptrdiff_t size = vf_sample_size(patches->patch.line_dtype);
    return (Run){patches->staging, patches->patch.line_dtype, false,
                 patches->patch.task->channels * size, size};
}

/* Whether the passes can take a line of the image itself. */
static bool is_direct(const Patches *patches, const vf_image *image, ptrdiff_t columns)
{
    Run dense = staging_run(patches);
    return image->dtype == dense.dtype && !image->byte_swapped && columns >= WIDEST_VECTOR &&
           image->strides[VF_COLUMNS] == dense.pixel_stride &&
           (patches->patch.task->channels == 1 ||
            image->strides[VF_CHANNELS] == dense.channel_stride);
}

static double sample_at(const Patches *patches, ptrdiff_t at, int channel)
{
    const void *samples = patches->patch.samples;
    at += channel * patches->patch.plane;
    return patches->passes->dtype == VF_FLOAT32 ? ((const float *)samples)[at]
                                                : ((const double *)samples)[at];
}

static double *computed_pixel(const Patches *patches)
{
    const Task *task = patches->patch.task;
    return patches->window + task->count * (2 * task->channels + 1);
}

static vf_status substitute_missing(Patches *patches, const Line *line)
{
    const Task *task = patches->patch.task;
    double *pixel = computed_pixel(patches);
    for (ptrdiff_t x = 0, at = line->at; x < line->columns; x++, at++) {
        bool is_finite = true;
        for (int c = 0; c < task->channels; c++)
            is_finite &= isfinite(sample_at(patches, at, c)) != 0;
        if (is_finite)
            continue;
        if (patches->nan_policy == VF_NAN_RAISE)
            return VF_NOT_FINITE;
        if (!patches->has_missing)
            memset(patches->states, PRESENT, patches->patch.plane);
        patches->has_missing = true;
        ptrdiff_t position[3] = {line->start[0], line->start[1], line->start[2] + x};
        bool found = vf_finite_median(task, patches->input, NULL, position, patches->window, pixel);
        patches->states[at] = found ? SUBSTITUTED : WITHOUT_SUBSTITUTE;
        for (int c = 0; !found && c < task->channels; c++)
            pixel[c] = INFINITY;
        vf_copy_pixels(samples_at(patches, at), vf_run_of_doubles(pixel, task->channels), 1,
                       task->channels);
        if (vf_should_stop(patches->stop_check,
                           (int64_t)task->count * task->count * task->channels))
            return VF_INTERRUPTED;
    }
    return VF_OK;
}

static vf_status read_line(Patches *patches, const Line *line, const vf_image *output)
{
    (void)output;
    const vf_image *image = &patches->input->image;
    Tile span = {line->start[VF_FRAMES], line->start[VF_ROWS], line->start[VF_COLUMNS], 1,
                 line->columns};
    const char *source = patches->staging;
    if (is_direct(patches, image, span.columns) && is_inside(image, span))
        source = vf_pixel_at(image, span.frame, span.row, span.column);
    else
        vf_read_line(staging_run(patches), patches->input, span.frame, span.row, span.column,
                     span.columns);
    bool is_finite = patches->passes->read(&patches->patch, line->at,
                                           larger(span.columns, WIDEST_VECTOR), source);
    return is_finite ? VF_OK : substitute_missing(patches, line);
}

static vf_status find_costs(Patches *patches, const Line *line, const vf_image *output)
{
    (void)output;
    patches->passes->find_costs(&patches->patch, line->at, line->columns);
    return VF_OK;
}

static vf_status find_weights(Patches *patches, const Line *line, const vf_image *output)
{
    (void)output;
    patches->passes->find_weights(&patches->patch, line->at, line->columns);
    return VF_OK;
}

/* Gives the part of a map that lies outside the image the nearest values inside, or else zeros. It
 * does so along one axis after the other, which also fills the corners. */
static void extend_map(const Patches *patches, char *map, bool with_zeros)
{
    ptrdiff_t size = vf_sample_size(patches->passes->dtype);
    for (int axis = VF_COLUMNS; axis >= VF_FRAMES; axis--) {
        ptrdiff_t around = margin(patches, axis, patches->reach),
                  step = patches->steps[axis] * size;
        ptrdiff_t origin = patches->box.start[axis] - around;
        ptrdiff_t last = patches->input->image.shape[axis] - 1;
        ptrdiff_t repeat =
            (axis == VF_FRAMES ? patches->patch.plane : patches->steps[axis - 1]) * size;
        for (ptrdiff_t i = origin; i < patches->box.stop[axis] + around; i++) {
            if (i >= 0 && i <= last) {
                i = last;
                continue;
            }
            char *end = map + patches->patch.plane * size;
            ptrdiff_t inwards = ((i < 0 ? 0 : last) - i) * step;
            for (char *outside = map + (i - origin) * step; outside < end; outside += repeat)
                if (with_zeros)
                    memset(outside, 0, step);
                else
                    memcpy(outside, outside + inwards, step);
        }
    }
}

/* ---- The output ---- */

static void write_vector_median(const Patches *patches, ptrdiff_t at, Run target)
{
    const Task *task = patches->patch.task;
    double *sample = patches->window, *pixel = computed_pixel(patches);
    for (int turn = 0; turn < task->count; turn++) /* in tie_order */
        for (int c = 0; c < task->channels; c++)
            *sample++ =
                sample_at(patches, at + (turn ? patches->patch.neighbours[turn - 1] : 0), c);
    if (vf_median_of_finite(task, patches->passes->dtype == VF_FLOAT64, patches->window, pixel))
        vf_copy_pixels(target, vf_run_of_doubles(pixel, task->channels), 1, task->channels);
}

static void restore_missing(const Patches *patches, const Line *line, Run target)
{
    const ptrdiff_t *start = line->start;
    Run source = vf_run_at(&patches->input->image, start[0], start[1], start[2]);
    int least_kept = patches->nan_policy == VF_NAN_KEEP ? SUBSTITUTED : WITHOUT_SUBSTITUTE;
    for (ptrdiff_t x = 0; x < line->columns; x++)
        if (patches->states[line->at + x] >= least_kept)
            vf_copy_pixels(vf_run_after(target, x), vf_run_after(source, x), 1,
                           patches->patch.task->channels);
}

/* `output` starts at the box's first pixel. */
static vf_status write_line(Patches *patches, const Line *line, const vf_image *output)
{
    const Task *task = patches->patch.task;
    const ptrdiff_t *corner = patches->box.start;
    Run target = vf_run_at(output, line->start[VF_FRAMES] - corner[VF_FRAMES],
                           line->start[VF_ROWS] - corner[VF_ROWS], 0);
    bool is_staged = !is_direct(patches, output, line->columns);
    bool has_lonely =
        patches->passes->repair(&patches->patch, line->at, larger(line->columns, WIDEST_VECTOR),
                                is_staged ? patches->staging : target.data, patches->is_lonely);
    if (is_staged)
        vf_copy_pixels(target, staging_run(patches), line->columns, task->channels);
    const bool *first = patches->is_lonely, *end = first + line->columns, *lonely = first;
    for (; has_lonely && (lonely = memchr(lonely, true, end - lonely)); lonely++) {
        write_vector_median(patches, line->at + (lonely - first),
                            vf_run_after(target, lonely - first));
        if (vf_should_stop(patches->stop_check,
                           (int64_t)task->count * task->count * task->channels))
            return VF_INTERRUPTED;
    }
    if (has_lonely)
        memset(patches->is_lonely, false, patches->patch.line);
    if (patches->has_missing)
        restore_missing(patches, line, target);
    return VF_OK;
}

static vf_status filter_patch(Patches *patches, const vf_image *output)
{
    const Patch *patch = &patches->patch;
    vf_border border = patches->input->border;
    bool extends = extends_maps(border);
    patches->has_missing = false;
    vf_status status = for_each_line(patches, patches->reach, read_line, NULL);
    if (status == VF_OK && has_costs(patch->task)) {
        status = for_each_line(patches, 2, find_costs, NULL);
        if (extends)
            extend_map(patches, patch->costs, false);
    }
    if (status == VF_OK)
        status = for_each_line(patches, 1, find_weights, NULL);
    if (extends)
        extend_map(patches, patch->weights, border == VF_CONSTANT);
    return status == VF_OK ? for_each_line(patches, 0, write_line, output) : status;
}

/* False after the region's last. */
static bool next_box(Patches *patches, const vf_region *region)
{
    for (int axis = VF_COLUMNS; axis >= VF_FRAMES; axis--) {
        if ((patches->box.start[axis] += patches->most[axis]) < region->stop[axis])
            return true;
        patches->box.start[axis] = region->start[axis];
    }
    return false;
}

vf_status vf_filter_in_patches(const Task *task, const BorderedImage *input,
                               vf_nan_policy nan_policy, const vf_region *region,
                               const vf_image *output, StopCheck *stop_check)
{
    for (int axis = 0; axis < 3; axis++)
        if (region->start[axis] == region->stop[axis])
            return VF_OK;
    const Passes *passes = choose_passes(task, input->image.dtype);
    vf_dtype line_dtype = passes->dtype == VF_FLOAT64 ? VF_FLOAT64 : input->image.dtype;
    Patches patches = {
        .patch = {.task = task, .line_dtype = line_dtype, .limit = flagging_limit(task)},
        .passes = passes,
        .input = input,
        .nan_policy = nan_policy,
        .stop_check = stop_check,
        .reach = has_costs(task) ? 3 : 2,
        .box = *region};
    plan_patches(&patches, region);
    Arena sizes = {0};
    place_memory(&patches, &sizes);
    place_memory(&patches, &(Arena){.start = vf_new_scratch(sizes.used, true)});
    if (!patches.patch.samples)
        return VF_NO_MEMORY;
    list_neighbours(&patches);
    if (passes->prepare)
        passes->prepare(&patches.patch);

    vf_status status;
    do {
        const ptrdiff_t *start = patches.box.start, *first = region->start;
        for (int axis = 0; axis < 3; axis++)
            patches.box.stop[axis] = smaller(start[axis] + patches.most[axis], region->stop[axis]);
        vf_image target =
            image_from(*output, start[0] - first[0], start[1] - first[1], start[2] - first[2]);
        status = filter_patch(&patches, &target);
    } while (status == VF_OK && next_box(&patches, region));
    vf_free_scratch(patches.patch.samples);
    return status;
}
