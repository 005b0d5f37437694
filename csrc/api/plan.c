#include "plan.h"

#include <stdlib.h>

void *vf_new_plan(const PlanKind *kind, const vf_image *input, size_t bytes, size_t frame_bytes)
{
    const size_t frames = (size_t)vf_count_frames(input);
    vf_plan *plan =
        frames > MOST_BYTES / frame_bytes ? NULL : calloc(1, bytes + frames * frame_bytes);
    if (plan) {
        plan->kind = kind;
        plan->input = *input;
    }
    return plan;
}

vf_status vf_finish_plan(vf_plan *plan, vf_plan **finished)
{
    vf_status status = VF_OK;
    for (ptrdiff_t frame = 0; status == VF_OK && frame < vf_count_frames(&plan->input); frame++)
        status = plan->kind->survey(plan, frame);
    if (status == VF_OK)
        *finished = plan;
    else
        vf_free_plan(plan);
    return status;
}

void vf_free_plan(vf_plan *plan)
{
    if (plan && plan->kind->release)
        plan->kind->release(plan);
    free(plan);
}

unsigned vf_plan_doubts(const vf_plan *plan)
{
    return plan ? plan->doubts : 0;
}

/* The images that a call writes. Without `replaced`, that one is empty. */
typedef struct {
    vf_image output, replaced;
} Targets;

static bool writes_to(const Targets *targets, const vf_image *image)
{
    return vf_overlap(&targets->output, image) || vf_overlap(&targets->replaced, image);
}

static vf_status check_targets(const PlanKind *kind, const vf_image *input, const vf_image *output,
                               const vf_image *replaced, Targets *targets)
{
    const ptrdiff_t channels = input->shape[VF_CHANNELS];
    *targets = (Targets){0};
    const vf_status status = vf_check_image(output, &targets->output);
    if (status != VF_OK)
        return status == VF_NULL_INPUT ? VF_NULL_OUTPUT : status;
    if (!vf_has_shape(output, input, channels))
        return VF_UNEQUAL_SHAPES;
    if (output->dtype != input->dtype)
        return VF_UNEQUAL_DTYPES;
    if (vf_overlaps_itself(output))
        return VF_BAD_STRIDES;
    if (replaced &&
        (vf_check_image(replaced, &targets->replaced) != VF_OK || replaced->dtype != VF_UINT8 ||
         !vf_has_shape(replaced, input, kind->flags_each_channel ? channels : 1) ||
         vf_overlaps_itself(replaced)))
        return VF_BAD_REPLACED;
    return writes_to(targets, input) || vf_overlap(output, &targets->replaced) ? VF_OVERLAP : VF_OK;
}

vf_status vf_check_images(const PlanKind *kind, const vf_image *input, const vf_image *output,
                          const vf_image *replaced)
{
    const vf_status status = vf_check_image(input, &(vf_image){0});
    return status != VF_OK ? status : check_targets(kind, input, output, replaced, &(Targets){0});
}

static vf_status fill_frames(vf_plan *plan, vf_region region, const Targets *targets)
{
    const ptrdiff_t *start = region.start, *stop = region.stop;
    if (start[VF_ROWS] == stop[VF_ROWS] || start[VF_COLUMNS] == stop[VF_COLUMNS])
        return VF_OK;
    vf_status status = VF_OK;
    for (vf_region part = region; status == VF_OK && part.start[VF_FRAMES] < stop[VF_FRAMES];
         part.start[VF_FRAMES]++) {
        part.stop[VF_FRAMES] = part.start[VF_FRAMES] + 1;
        const vf_image output = vf_crop(&targets->output, part);
        const vf_image flags = targets->replaced.data ? vf_crop(&targets->replaced, part) : output;
        status = plan->kind->fill(plan, part, &output, targets->replaced.data ? &flags : NULL);
    }
    return status;
}

vf_status vf_run(vf_plan *plan, const vf_region *region, const vf_image *output,
                 const vf_image *replaced)
{
    if (!plan)
        return VF_NULL_PLAN;
    Targets targets;
    const vf_status status = check_targets(plan->kind, &plan->input, output, replaced, &targets);
    if (status != VF_OK)
        return status;
    bool overlaps = writes_to(&targets, &plan->mask);
    for (int i = 0; i < VF_MAX_OTHERS; i++)
        overlaps |= writes_to(&targets, plan->others + i);
    if (overlaps)
        return VF_OVERLAP;
    for (int axis = VF_FRAMES; region && axis <= VF_COLUMNS; axis++)
        if (region->start[axis] < 0 || region->stop[axis] < region->start[axis] ||
            region->stop[axis] > plan->input.shape[axis])
            return VF_BAD_REGION;
    return fill_frames(plan, region ? *region : vf_whole(&plan->input), &targets);
}

vf_status vf_run_once(vf_plan *plan, const vf_image *output, const vf_image *replaced,
                      unsigned *doubts)
{
    const vf_status status = vf_run(plan, NULL, output, replaced);
    if (status == VF_OK && doubts)
        *doubts = plan->doubts;
    vf_free_plan(plan);
    return status;
}
