#include "verdicts.h"

#include <stdlib.h>

/* What every value loses in an image where all is in doubt. [logit] */
static const float CAUTION = ONE;
/* Two heights are alike within this. [share of the one] */
static const float LIKE_HEIGHT = 0.3f;

/* Most details of a picture are alike in all channels, and one look at them is enough. */
static inline bool is_as_before(const Detector *detector, int c, int place, float gain)
{
    const Channel *own = detector->view.channel + c, *before = own - 1;
    const float relief = own->value[place] - own->wide[place];
    const float difference = relief - (before->value[place] - before->wide[place]) * gain;
    return (detector->seen[place] == c) & (fabsf(difference) < LIKE_HEIGHT * fabsf(relief));
}

static float gain_from_before(const View *view, int c)
{
    return c ? gain_between(view->channel + c - 1, view->channel + c) : 1;
}

static void remember(Detector *detector, int c, int place, int verdict)
{
    detector->seen[place] = (uint8_t)(c + 1);
    detector->verdicts[place] = (int16_t)verdict;
}

/* The screen is trained to pass every value of a defect, but growth needs only one. So it is
 * stricter, the less damage the survey saw. Among impulses it expects little else. */
static int screen_logit(const vf_survey *survey)
{
    const float some_defects = 2e-4f; /* [share of values] */
    if (survey->impulse_rate > 0)
        return -ONE;
    return survey->pixel_share > some_defects ? 3 * ONE / 2 : 9 * ONE / 4;
}

int vf_screen_candidates(Detector *detector, const vf_survey *survey, int c, int count)
{
    const float gain = gain_from_before(&detector->view, c);
    int *places = detector->places, open = c ? 0 : count, kept = 0;
    for (int i = 0; c && i < count; i++) {
        const int place = places[open] = places[i];
        const bool is_dismissed =
            is_as_before(detector, c, place, gain) & (detector->verdicts[place] == DISMISSED);
        detector->seen[place] += is_dismissed;
        open += !is_dismissed;
    }
    detector->kernels->screen(&detector->view, c, survey->context, screen_logit(survey), places,
                              open, detector->passes);
    for (int i = 0; i < open; i++)
        if (detector->passes[i])
            places[kept++] = places[i];
        else
            remember(detector, c, places[i], DISMISSED);
    return kept;
}

static void judge_batch(Detector *detector, const vf_survey *survey, int channel, const int *places,
                        int count)
{
    const int caution = (int)(CAUTION * survey->unsure * survey->unsure), limit = 64 * ONE;
    Rows features;
    int logits[BATCH];
    for (int i = 0; i < count; i++)
        detector->kernels->describe(&detector->view, detector->turns, channel, places[i],
                                    features[i]);
    vf_embed(detector->backend, features, count);
    vf_judge(detector->backend, features, count, survey->context, logits);
    for (int i = 0; i < count; i++)
        detector->logits[places[i]] = (int16_t)larger(-limit, smaller(logits[i] - caution, limit));
}

/* Between two candidates of its own height whose verdicts agree, a third needs no judging. */
static bool interpolate(Detector *detector, const Channel *channel, int place, int step)
{
    const int before = detector->logits[place - step], after = detector->logits[place + step];
    if (before <= UNJUDGED || after <= UNJUDGED ||
        abs(before - after) > ONE + abs(before + after) / 4)
        return false;
    const float height = height_of(channel, place);
    for (int other = place - step; other <= place + step; other += 2 * step)
        if (fabsf(height_of(channel, other) - height) > LIKE_HEIGHT * fabsf(height))
            return false;
    detector->logits[place] = (int16_t)((before + after) / 2);
    return true;
}

/* Every fourth diagonal goes first, then those halfway, and then the rest. That saves most of the
 * work along a line or an edge. A few candidates go together, to fill the batches. */
static void judge_by_diagonals(Detector *detector, const vf_survey *survey, int c,
                               const int *places, int count)
{
    const Channel *channel = detector->view.channel + c;
    for (int gap = count > 4 * BATCH ? 4 : 1; gap > 0; gap /= 2) {
        int batch[BATCH], size = 0;
        for (const int *place = places; place < places + count; place++) {
            if (detector->logits[*place] != UNJUDGED ||
                (row_of(*place) + column_of(*place)) % gap ||
                (gap < 4 && (interpolate(detector, channel, *place, gap) ||
                             interpolate(detector, channel, *place, gap * PITCH))))
                continue;
            batch[size++] = *place;
            if (size == BATCH)
                judge_batch(detector, survey, c, batch, size);
            size %= BATCH;
        }
        if (size)
            judge_batch(detector, survey, c, batch, size);
    }
}

void vf_judge_candidates(Detector *detector, const vf_survey *survey, int c, int first, int stop)
{
    const float gain = gain_from_before(&detector->view, c);
    const int *places = detector->places;
    for (int i = first; c && i < stop; i++)
        if (is_as_before(detector, c, places[i], gain) &&
            detector->verdicts[places[i]] != DISMISSED)
            detector->logits[places[i]] = detector->verdicts[places[i]];
    judge_by_diagonals(detector, survey, c, places + first, stop - first);
    for (int i = first; i < stop; i++) {
        /* One that was passed over is here for its neighbour's sake, and has its support. */
        const bool was_passed_over =
            first > 0 && is_candidate(detector->view.channel + c, places[i]);
        remember(detector, c, places[i], detector->logits[places[i]]);
        detector->logits[places[i]] += was_passed_over ? SUPPORT : 0;
    }
}
