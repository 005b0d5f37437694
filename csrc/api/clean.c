/* Denoising: each frame is surveyed and aligned with its others, and then cleaned in tiles. */
#include <stdlib.h>

#include "clean_options.h"
#include "doubts.h"
#include "plan.h"

typedef struct {
    vf_others others; /* those of use, whose motions are ours to free */
    vf_survey *surveys;
} Frame;

typedef struct {
    vf_plan base;
    vf_denoise_settings settings;
    vf_mosaic cfa; /* without rows if it is to be recognised */
    int other_count;
    Frame frames[];
} CleanPlan;

/* NULL if there is no memory. */
static vf_sketch *new_sketch(const vf_image *image, ptrdiff_t frame, const vf_mosaic *mosaic)
{
    const vf_image pixels = vf_frame_of(image, frame);
    const vf_place period = {mosaic->rows, mosaic->columns};
    vf_sketch *sketch = calloc(1, vf_sketch_size(&pixels, period));
    if (sketch && vf_sketch_frame(&pixels, period, sketch) == VF_OK)
        return sketch;
    free(sketch);
    return NULL;
}

static vf_status align_others(CleanPlan *plan, ptrdiff_t index, vf_bearing *best)
{
    Frame *frame = plan->frames + index;
    const vf_mosaic *mosaic = &frame->surveys->mosaic;
    vf_motion *motions[VF_MAX_OTHERS] = {0};
    vf_bearing bearings[VF_MAX_OTHERS] = {0};
    vf_sketch *own = new_sketch(&plan->base.input, index, mosaic);
    vf_status status = own ? VF_OK : VF_NO_MEMORY;
    for (int i = 0; status == VF_OK && i < plan->other_count; i++) {
        vf_sketch *other = new_sketch(plan->base.others + i, index, mosaic);
        motions[i] = calloc(1, vf_motion_size(own));
        status =
            other && motions[i] ? vf_align(own, other, motions[i], bearings + i) : VF_NO_MEMORY;
        free(other);
    }
    free(own);
    bool is_useful[VF_MAX_OTHERS];
    *best = vf_choose_others(bearings, plan->other_count, is_useful);
    for (int i = 0; i < plan->other_count; i++)
        if (is_useful[i])
            frame->others.other[frame->others.count++] =
                (vf_other){vf_frame_of(plan->base.others + i, index), motions[i]};
        else
            free(motions[i]);
    return status;
}

static vf_status survey(vf_plan *base, ptrdiff_t index)
{
    CleanPlan *plan = (CleanPlan *)base;
    const ptrdiff_t groups = (base->input.shape[VF_CHANNELS] - 1) / VF_DENOISE_GROUP + 1;
    vf_survey *surveys = plan->frames[index].surveys = calloc((size_t)groups, sizeof *surveys);
    if (!surveys)
        return VF_NO_MEMORY;
    const bool knows_defects = base->mask.data, consults = plan->other_count && !knows_defects;
    const vf_survey_plan wanted = {.mosaic = plan->cfa.rows ? &plan->cfa : NULL,
                                   .depth = knows_defects ? VF_SURVEY_LEVELS : VF_SURVEY_ALL};
    const vf_job job = {.input = vf_frame_of(&base->input, index)};
    vf_status status = vf_survey_image(&plan->settings, &wanted, &job, surveys);
    vf_bearing bearing = VF_UNRELATED;
    if (status == VF_OK && consults)
        status = align_others(plan, index, &bearing);
    base->doubts |= vf_find_doubts(surveys, groups, consults ? &bearing : NULL);
    return status;
}

static void release(vf_plan *base)
{
    Frame *frames = ((CleanPlan *)base)->frames;
    for (Frame *frame = frames; frame < frames + vf_count_frames(&base->input); frame++) {
        for (int i = 0; i < frame->others.count; i++)
            free((void *)frame->others.other[i].motion);
        free(frame->surveys);
    }
}

static vf_status clean_tiles(CleanPlan *plan, vf_region tiles, const vf_image *output,
                             const vf_image *replaced)
{
    const ptrdiff_t index = tiles.start[VF_FRAMES];
    const Frame *frame = plan->frames + index;
    vf_job job = {.input = vf_frame_of(&plan->base.input, index), .region = tiles};
    job.region.start[VF_FRAMES] = 0;
    job.region.stop[VF_FRAMES] = 1;
    const bool knows_defects = plan->base.mask.data;
    const vf_image mask = knows_defects ? vf_frame_of(&plan->base.mask, index) : job.input;
    vf_results results = {.output = output, .replaced = replaced};
    vf_start_results(&job, &results);
    const vf_status status =
        vf_clean_region(&plan->settings, frame->surveys, (vf_place){0, 0},
                        knows_defects ? &mask : NULL, &frame->others, &job, &results);
    if (results.unfilled)
        plan->base.doubts |= VF_DOUBT_UNFILLED;
    return status;
}

/* Copies what two parts of a frame have in common. Each image is cropped to its part. */
static void copy_common(const vf_image *target, vf_region to, const vf_image *source,
                        vf_region from)
{
    const ptrdiff_t top = larger(to.start[VF_ROWS], from.start[VF_ROWS]);
    const ptrdiff_t left = larger(to.start[VF_COLUMNS], from.start[VF_COLUMNS]);
    const ptrdiff_t columns = smaller(to.stop[VF_COLUMNS], from.stop[VF_COLUMNS]) - left;
    for (ptrdiff_t row = top; row < smaller(to.stop[VF_ROWS], from.stop[VF_ROWS]); row++)
        vf_copy_pixels(
            vf_run_at(target, 0, row - to.start[VF_ROWS], left - to.start[VF_COLUMNS]),
            vf_run_at(source, 0, row - from.start[VF_ROWS], left - from.start[VF_COLUMNS]), columns,
            target->shape[VF_CHANNELS]);
}

/* A result depends on its tile, so one that the region cuts is cleaned whole, in our memory. */
static vf_status clean_aside(CleanPlan *plan, vf_region tiles, vf_region region,
                             const vf_image *output, const vf_image *replaced)
{
    const ptrdiff_t rows = tiles.stop[VF_ROWS] - tiles.start[VF_ROWS];
    const ptrdiff_t columns = tiles.stop[VF_COLUMNS] - tiles.start[VF_COLUMNS];
    const ptrdiff_t channels = output->shape[VF_CHANNELS], samples = rows * columns * channels;
    const ptrdiff_t bytes = samples * vf_sample_size(output->dtype);
    char *memory = malloc((size_t)(bytes + samples));
    if (!memory)
        return VF_NO_MEMORY;
    const vf_image values = vf_wrap(memory, output->dtype, rows, columns, channels);
    const vf_image flags = vf_wrap(memory + bytes, VF_UINT8, rows, columns, channels);
    const vf_status status = clean_tiles(plan, tiles, &values, replaced ? &flags : NULL);
    if (status == VF_OK)
        copy_common(output, region, &values, tiles);
    if (status == VF_OK && replaced)
        copy_common(replaced, region, &flags, tiles);
    free(memory);
    return status;
}

static vf_status fill(vf_plan *base, vf_region region, const vf_image *output,
                      const vf_image *replaced)
{
    enum { TILE = VF_DENOISE_TILE };
    vf_region tiles = region;
    bool is_aligned = true;
    for (int axis = VF_ROWS; axis <= VF_COLUMNS; axis++) {
        tiles.start[axis] = region.start[axis] / TILE * TILE;
        tiles.stop[axis] =
            smaller((region.stop[axis] + TILE - 1) / TILE * TILE, base->input.shape[axis]);
        is_aligned &=
            tiles.start[axis] == region.start[axis] && tiles.stop[axis] == region.stop[axis];
    }
    if (is_aligned)
        return clean_tiles((CleanPlan *)base, tiles, output, replaced);
    vf_status status = VF_OK;
    for (vf_region band = tiles; status == VF_OK && band.start[VF_ROWS] < tiles.stop[VF_ROWS];
         band.start[VF_ROWS] += TILE) {
        band.stop[VF_ROWS] = smaller(band.start[VF_ROWS] + TILE, tiles.stop[VF_ROWS]);
        status = clean_aside((CleanPlan *)base, band, region, output, replaced);
    }
    return status;
}

static const PlanKind CLEANING = {true, survey, fill, release};

static void take_options(CleanPlan *plan, const vf_clean_options *options)
{
    vf_plan *base = &plan->base;
    plan->settings =
        (vf_denoise_settings){.white = options->data_range > 0 ? options->data_range : 0,
                              .polarity = options->polarity,
                              .nan_policy = options->nan_policy,
                              .backend = options->backend,
                              .sensitivity = options->sensitivity};
    if (options->cfa)
        plan->cfa = vf_simplest_mosaic(options->cfa);
    if (options->mask)
        vf_check_image(options->mask, &base->mask);
    for (int axis = 0; options->mask && axis < 4; axis++)
        if (base->mask.shape[axis] != base->input.shape[axis]) {
            base->mask.shape[axis] = base->input.shape[axis];
            base->mask.strides[axis] = 0;
        }
    plan->other_count = options->other_count;
    for (int i = 0; i < plan->other_count; i++)
        vf_check_image(options->others + i, base->others + i);
}

vf_status vf_plan_clean(const vf_clean_options *options, const vf_image *input, vf_plan **finished)
{
    if (!finished)
        return VF_NULL_PLAN;
    *finished = NULL;
    vf_clean_options defaults;
    vf_default_clean_options(&defaults);
    options = options ? options : &defaults;
    vf_image image;
    vf_status status = vf_check_image(input, &image);
    if (status == VF_OK)
        status = vf_check_clean_options(options, &image);
    if (status == VF_OK)
        status = vf_check_values(&image, options->nan_policy);
    for (int i = 0; status == VF_OK && i < options->other_count; i++)
        status = vf_check_values(options->others + i, options->nan_policy);
    if (status != VF_OK)
        return status;
    CleanPlan *plan = vf_new_plan(&CLEANING, &image, sizeof *plan, sizeof *plan->frames);
    if (!plan)
        return VF_NO_MEMORY;
    take_options(plan, options);
    return vf_finish_plan(&plan->base, finished);
}

vf_status vf_clean(const vf_clean_options *options, const vf_image *input, const vf_image *output,
                   const vf_image *replaced)
{
    vf_plan *plan;
    vf_status status = vf_check_images(&CLEANING, input, output, replaced);
    if (status == VF_OK)
        status = vf_plan_clean(options, input, &plan);
    return status == VF_OK ? vf_run_once(plan, output, replaced, options ? options->doubts : NULL)
                           : status;
}
