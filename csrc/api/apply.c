/* The window filters. Only kvmf learns from an image: the width of its kernel. */
#include <string.h>

#include "internal.h"
#include "plan.h"
#include "settings.h"

/* Each frame has a width of its own, unless the window joins them. */
static bool shares_width(const vf_settings *settings)
{
    return settings->size[VF_FRAMES] > 1;
}

static vf_status measure_width(const vf_settings *settings, vf_job job, ptrdiff_t frame,
                               double *width)
{
    job.region = vf_whole(&job.input);
    if (!shares_width(settings)) {
        job.region.start[VF_FRAMES] = frame;
        job.region.stop[VF_FRAMES] = frame + 1;
    }
    vf_deviation deviation;
    const vf_status status = vf_measure_deviation(settings, &job, &deviation);
    *width = vf_kernel_width(settings->parameters.beta, deviation);
    return status;
}

typedef struct {
    vf_plan base;
    vf_settled settled;
    double widths[]; /* `h` for each frame */
} FilterPlan;

static vf_status survey(vf_plan *base, ptrdiff_t frame)
{
    FilterPlan *plan = (FilterPlan *)base;
    const vf_settings *settings = &plan->settled.settings;
    double *width = plan->widths + frame;
    *width = frame && shares_width(settings) ? plan->widths[0] : settings->parameters.h;
    return *width == VF_AUTO ? measure_width(settings, (vf_job){.input = base->input}, frame, width)
                             : VF_OK;
}

static vf_status fill(vf_plan *base, vf_region region, const vf_image *output,
                      const vf_image *replaced)
{
    const FilterPlan *plan = (FilterPlan *)base;
    vf_settings settings = plan->settled.settings;
    settings.parameters.h = plan->widths[region.start[VF_FRAMES]];
    const vf_job job = {.input = base->input, .region = region};
    return vf_filter_region(&settings, &job, output, replaced);
}

static const PlanKind FILTERING = {.survey = survey, .fill = fill};

vf_status vf_plan_apply(const vf_settings *settings, const vf_image *input, vf_plan **finished)
{
    if (!finished)
        return VF_NULL_PLAN;
    *finished = NULL;
    vf_image image;
    vf_status status = vf_check_image(input, &image);
    if (status == VF_OK)
        status = vf_check_settings(settings, &image);
    if (status == VF_OK)
        status = vf_check_values(&image, settings->nan_policy);
    if (status != VF_OK)
        return status;
    FilterPlan *plan = vf_new_plan(&FILTERING, &image, sizeof *plan, sizeof *plan->widths);
    if (!plan)
        return VF_NO_MEMORY;
    vf_settle_settings(settings, image.dtype, &plan->settled);
    return vf_finish_plan(&plan->base, finished);
}

vf_status vf_apply(const vf_settings *settings, const vf_image *input, const vf_image *output)
{
    vf_plan *plan;
    vf_status status = vf_check_images(&FILTERING, input, output, NULL);
    if (status == VF_OK)
        status = vf_plan_apply(settings, input, &plan);
    return status == VF_OK ? vf_run_once(plan, output, NULL, NULL) : status;
}

/* Without a plan to keep the widths, each call must measure them anew. */
static vf_status measure_and_filter(vf_settings settings, vf_job job, const vf_image *output,
                                    const vf_image *replaced)
{
    const ptrdiff_t first = job.region.start[VF_FRAMES];
    const ptrdiff_t count = job.region.stop[VF_FRAMES] - first;
    if (output->shape[VF_FRAMES] != count || (replaced && replaced->shape[VF_FRAMES] != count))
        return VF_INVALID;
    const vf_settings unmeasured = settings;
    vf_status status = VF_OK;
    for (ptrdiff_t i = 0; status == VF_OK && i < count; i++) {
        if (i == 0 || !shares_width(&settings))
            status = measure_width(&unmeasured, job, first + i, &settings.parameters.h);
        job.region.start[VF_FRAMES] = first + i;
        job.region.stop[VF_FRAMES] = first + i + 1;
        const vf_image frame = vf_frame_of(output, i);
        const vf_image flags = replaced ? vf_frame_of(replaced, i) : frame;
        if (status == VF_OK)
            status = vf_filter_region(&settings, &job, &frame, replaced ? &flags : NULL);
    }
    return status;
}

vf_status vf_filter(const vf_settings *settings, const vf_job *job, const vf_image *output,
                    const vf_image *replaced)
{
    vf_settled settled;
    settled.settings = (vf_settings){0};
    /* The settings of a program that was compiled for version 0.1 end here. */
    memcpy(&settled.settings, settings, offsetof(vf_settings, reserved));
    return vf_replace_automatic(&settled)
               ? measure_and_filter(settled.settings, *job, output, replaced)
               : vf_filter_region(&settled.settings, job, output, replaced);
}
