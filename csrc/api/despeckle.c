/* Despeckling, with a rule that is settled for each frame. */
#include "despeckle/despeckle.h"

#include <math.h>

#include "plan.h"
#include "settings.h"

vf_status vf_default_despeckle_options(vf_despeckle_options *options)
{
    if (!options)
        return VF_NULL_SETTINGS;
    *options = (vf_despeckle_options){.area = 4, .connectivity = 8, .contrast = VF_AUTO};
    return VF_OK;
}

static vf_status check_options(const vf_despeckle_options *options)
{
    if (options->area < 1 || options->area > VF_MAX_SPECK_AREA)
        return VF_BAD_AREA;
    if ((unsigned)options->polarity > VF_DARK)
        return VF_BAD_POLARITY;
    if (options->connectivity != 4 && options->connectivity != 8)
        return VF_BAD_CONNECTIVITY;
    if ((unsigned)options->labels > VF_LABELS_YES)
        return VF_BAD_LABELS;
    if (options->contrast != VF_AUTO && !(options->contrast >= 0 && isfinite(options->contrast)))
        return VF_BAD_CONTRAST;
    return vf_check_reserved(options->reserved);
}

typedef struct {
    vf_plan base;
    vf_speck_rule open_rule, rules[];
} SpeckPlan;

static vf_status survey(vf_plan *base, ptrdiff_t frame)
{
    SpeckPlan *plan = (SpeckPlan *)base;
    const vf_image image = vf_frame_of(&base->input, frame);
    const vf_speck_job job = {.job = {.input = image, .region = vf_whole(&image)}};
    vf_speck_survey found;
    const vf_status status =
        vf_take_speck_survey(&job, (ptrdiff_t[]){0, 0}, image.shape + VF_ROWS, &found);
    plan->rules[frame] = plan->open_rule;
    if (status == VF_OK)
        vf_settle_speck_rule(plan->rules + frame, &found, !vf_is_float(image.dtype));
    return status;
}

static vf_status fill(vf_plan *base, vf_region region, const vf_image *output,
                      const vf_image *replaced)
{
    const vf_speck_rule *rule = ((SpeckPlan *)base)->rules + region.start[VF_FRAMES];
    const vf_speck_job job = {.job = {.input = base->input, .region = region}};
    return vf_remove_specks(rule, &job, output, replaced);
}

static const PlanKind DESPECKLING = {.survey = survey, .fill = fill};

vf_status vf_plan_despeckle(const vf_despeckle_options *options, const vf_image *input,
                            vf_plan **finished)
{
    static const vf_specks KINDS[] = {[VF_LABELS_AUTO] = VF_SPECKS_AUTO,
                                      [VF_LABELS_NO] = VF_SPECKS_SHADES,
                                      [VF_LABELS_YES] = VF_SPECKS_LABELS};
    if (!finished)
        return VF_NULL_PLAN;
    *finished = NULL;
    vf_despeckle_options defaults;
    vf_default_despeckle_options(&defaults);
    options = options ? options : &defaults;
    vf_image image;
    vf_status status = vf_check_image(input, &image);
    if (status == VF_OK)
        status = check_options(options);
    if (status != VF_OK)
        return status;
    SpeckPlan *plan = vf_new_plan(&DESPECKLING, &image, sizeof *plan, sizeof *plan->rules);
    if (!plan)
        return VF_NO_MEMORY;
    plan->open_rule = (vf_speck_rule){options->area, options->connectivity, options->polarity,
                                      KINDS[options->labels], options->contrast};
    return vf_finish_plan(&plan->base, finished);
}

vf_status vf_despeckle(const vf_despeckle_options *options, const vf_image *input,
                       const vf_image *output, const vf_image *replaced)
{
    vf_plan *plan;
    vf_status status = vf_check_images(&DESPECKLING, input, output, replaced);
    if (status == VF_OK)
        status = vf_plan_despeckle(options, input, &plan);
    return status == VF_OK ? vf_run_once(plan, output, replaced, NULL) : status;
}
