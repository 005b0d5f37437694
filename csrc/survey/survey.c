/* Learns once what every tile needs to know of an image, so that threads and chunks change nothing.
 */
#include "core/scratch.h"
#include "denoise/detect/detect.h"
#include "denoise/impulses/impulses.h"
#include "sample.h"

/* From these odds on, a witness that is the scene's own is at risk. */
static const double RISKY_ODDS = 0.25;
/* Assumed besides those seen, so that a few odd peaks raise no doubt. [sound witnesses] */
static const double ASSUMED_SOUND = 8;
/* If it only doubts a picture, the model is still asked above a logit, and believed from a rate. It
 * is seldom wrong in colour. */
typedef struct {
    int logit;
    float rate;
} SecondOpinion;

static const SecondOpinion IN_GREY = {-5 * ONE / 2, 0.02f}, IN_COLOUR = {-5 * ONE, 0.005f};

/* An 8-bit picture has up to 255 steps from black to white, and most frames have far more. */
static bool may_be_picture(const vf_survey *survey)
{
    return survey->white - survey->black <= 300 * survey->levels->step;
}

static SecondOpinion opinion_for(const Patches *patches)
{
    return patches->patch->box.channels == GROUP ? IN_COLOUR : IN_GREY;
}

/* Judges the witnesses, to foresee how the whole image will fare. */
static void foresee(vf_backend backend, vf_witnesses *witnesses, double light, double values,
                    vf_survey *survey)
{
    double at_risk = 0, sound = ASSUMED_SOUND, peaks = 0, heights = 0;
    for (int first = 0; first < witnesses->count; first += BATCH) {
        int logits[BATCH];
        const int count = (int)smaller(witnesses->count - first, BATCH);
        vf_judge(backend, witnesses->features + first, count, survey->context, logits);
        for (int i = 0; i < count; i++) {
            const double odds = vf_odds_of(logits[i]);
            sound += 1 / (1 + odds);
            at_risk += odds > RISKY_ODDS ? 1 / (1 + odds) : 0;
            peaks += odds > VF_SURE_ODDS ? witnesses->peers[first + i] : 0;
            heights += odds > VF_SURE_ODDS ? witnesses->height[first + i] : 0;
        }
    }
    survey->unsure = (float)(at_risk / sound);
    survey->pixel_share = (float)(peaks / values);
    survey->light_share = light > 0 ? (float)(heights / light) : 0;
}

static bool learn_impulses(vf_denoise_settings settings, const Patches *patches, bool is_seen,
                           StopCheck *stop_check, vf_survey *survey)
{
    Box boxes[VF_MOST_PATCHES];
    int count = 0;
    for (int i = 0; i < 4 * patches->count && count < VF_MOST_PATCHES; i++) {
        boxes[count] = vf_quarter_of(patches->patch[i % patches->count].box, i / patches->count);
        count += boxes[count].rows > 0 && boxes[count].columns > 0;
    }
    Tile *tile = vf_new_tile();
    if (!tile)
        return false;
    settings.black = survey->black;
    settings.white = survey->white;
    is_seen &= vf_learn_impulses(&(Sample){&settings, patches->input, boxes, count, false},
                                 stop_check, tile, &survey->impulses);
    vf_free_scratch(tile);
    if (survey->impulses.jpeg_step > 0 && !may_be_picture(survey))
        survey->impulses = (vf_noise){.pattern = {1}}; /* it was never a JPEG */
    const float rate = vf_rate_of(&survey->impulses);
    const float least = is_seen ? LEAST_RATE : opinion_for(patches).rate;
    survey->impulse_rate = rate >= least || survey->impulses.jpeg_step > 0 ? rate : 0;
    return true;
}

static bool survey_group(const vf_denoise_settings *settings, const vf_survey_plan *plan,
                         const Patches *patches, StopCheck *stop_check, vf_witnesses *witnesses,
                         vf_survey *survey)
{
    const Box *box = &patches->patch->box;
    *survey = (vf_survey){.mosaic = {1, 1, {{0}}}};
    if (plan->mosaic)
        survey->mosaic = *plan->mosaic;
    else if (patches->input->shape[VF_CHANNELS] == 1)
        survey->mosaic = vf_recognise_mosaic(patches);
    Patches some = *patches; /* a repair alone needs only rough levels */
    some.count = plan->depth == VF_SURVEY_LEVELS ? (int)smaller(some.count, 8) : some.count;
    if (!vf_find_levels(&some, settings->white, survey))
        return false;
    if (plan->depth == VF_SURVEY_LEVELS)
        return true;
    double light, values;
    if (!vf_call_witnesses(patches, settings->backend, survey, witnesses, &light, &values))
        return false;
    if (plan->depth == VF_SURVEY_WITNESSES)
        return true;
    const int gate = vf_sum_up(settings->backend, witnesses, survey->context);
    foresee(settings->backend, witnesses, light, values, survey);
    const bool is_plain =
        survey->mosaic.rows * survey->mosaic.columns == 1 && box->rows > 1 && box->columns > 1;
    return !is_plain || gate <= (may_be_picture(survey) ? opinion_for(patches).logit : 0) ||
           learn_impulses(*settings, patches, gate > 0, stop_check, survey);
}

vf_status vf_survey_image(const vf_denoise_settings *settings, const vf_survey_plan *plan,
                          const vf_job *job, vf_survey *surveys)
{
    const ptrdiff_t *shape = job->input.shape;
    if (!vf_backend_is_usable(settings->backend) || shape[VF_ROWS] < 1 || shape[VF_COLUMNS] < 1)
        return VF_INVALID;
    vf_witnesses *own = plan->witnesses ? NULL : vf_new_scratch(sizeof *own, false);
    vf_witnesses *witnesses = plan->witnesses ? plan->witnesses : own;
    StopCheck stop_check = {.job = job};
    bool has_memory = witnesses != NULL;
    for (ptrdiff_t group = 0; has_memory && group * GROUP < shape[VF_CHANNELS] &&
                              !vf_should_stop(&stop_check, sizeof *witnesses);
         group++) {
        Patches patches;
        vf_take_patches(plan, job, group, &patches);
        has_memory =
            survey_group(settings, plan, &patches, &stop_check, witnesses, surveys + group);
    }
    vf_free_scratch(own);
    return !has_memory ? VF_NO_MEMORY : stop_check.stopped ? VF_INTERRUPTED : VF_OK;
}
