#include "detect.h"

#include <stdlib.h>

#include "core/scratch.h"

/* The most that a value gains from a neighbour that is surely damaged. [logit] */
static const int SUPPORT = 4 * ONE;
/* What every value loses in an image where all is in doubt. [logit] */
static const float CAUTION = ONE;
/* A faint value gains little by a repair, so it loses up to the first [logit] below the second. */
static const float FAINTNESS = 2 * ONE, FAINT_SCATTERS = 16;

/* Beside a defect of the first height, a rim of the second is damaged too. One of the third is
 * never used for a repair. [scatters] */
static const float RIMMED_SCATTERS = 10, RIM_SCATTERS = 2.8f, SHAKY_SCATTERS = 1.2f;
/* A rim below this never counts as too high. [scatters] */
static const float SHAKIEST_SCATTERS = 8;
/* The most that a rim gets, and what a byte of 0x80 gives. [logit] */
static const int RIM_LOGIT = 3 * ONE / 2, UNJUDGED = -0x7f80;

/* Two heights are alike within this. [share of the one] */
static const float LIKE_HEIGHT = 0.3f;

/* One or two counts are no defect, except in an image of two levels. [steps] */
static const float FEWEST_STEPS = 2.5f;
static const double FAR_SHARE = 0.15; /* from its neighbours, for an outlier [share of the range] */

static Turn make_turn(int number, const vf_mosaic *mosaic)
{
    const int x_sign = number & 1 ? -1 : 1, y_sign = number & 2 ? -1 : 1;
    const bool transposes = number & 4;
    Turn turn = {.down = transposes ? x_sign : y_sign * PITCH,
                 .across = transposes ? y_sign * PITCH : x_sign};
    for (int ring = 0, count = 0; ring <= SQUARE_SIDE / 2; ring++)
        for (int v = -ring; v <= ring; v++)
            for (int u = -ring; u <= ring; u++) {
                if (abs(v) < ring && abs(u) < ring)
                    continue;
                const int y = y_sign * (transposes ? u : v), x = x_sign * (transposes ? v : u);
                turn.offset[count] = y * PITCH + x;
                turn.anchor[count++] = y % mosaic->rows * PITCH + x % mosaic->columns;
                if (ring <= GRID / 2)
                    turn.cell[GRID * GRID / 2 + v * GRID + u] = GRID * GRID / 2 + y * GRID + x;
            }
    return turn;
}

Detector *vf_new_detector(vf_backend backend, const vf_mosaic *mosaic)
{
    Detector *detector = vf_new_scratch(sizeof *detector, false);
    if (!detector)
        return NULL;
    detector->backend = backend;
    detector->kernels = ON_BACKEND(backend, vf_kernels);
    for (int number = 0; number < TURNS; number++)
        detector->turns[number] = make_turn(number, mosaic);
    return detector;
}

void vf_measure_view(Detector *detector)
{
    for (int c = 0; c < detector->view.box.channels; c++)
        detector->kernels->measure(&detector->view, detector->view.channel + c);
}

/* A batch that runs past the last place repeats it. */
static void describe_batch(const Detector *detector, int channel, const int *places, int count,
                           bool is_glance, Rows features)
{
    for (int i = 0; i < BATCH; i++)
        detector->kernels->describe(&detector->view, detector->turns, channel,
                                    places[smaller(i, count - 1)], is_glance, features[i]);
}

/* Keeps the candidates that pass the screen, and returns their number. */
static int screen(Detector *detector, int channel, int count)
{
    if (is_spectrum(&detector->view)) /* which is too short for the time to matter */
        return count;
    int kept = 0;
    for (int first = 0; first < count; first += BATCH) {
        Rows features;
        bool passes[BATCH];
        describe_batch(detector, channel, detector->places + first, count - first, true, features);
        vf_screen(detector->backend, features, passes);
        for (int i = 0; i < BATCH && first + i < count; i++) {
            detector->places[kept] = detector->places[first + i];
            kept += passes[i];
        }
    }
    return kept;
}

static void judge_batch(Detector *detector, const vf_survey *survey, int channel, const int *places,
                        int count)
{
    const int caution = (int)(CAUTION * survey->unsure * survey->unsure), limit = 64 * ONE;
    Rows features;
    int logits[BATCH];
    describe_batch(detector, channel, places, count, false, features);
    vf_judge(detector->backend, features, survey->context, logits);
    for (int i = 0; i < count; i++) {
        const Channel *own = detector->view.channel + channel;
        const float scatters = fabsf(height_of(own, places[i])) / own->scatter[places[i]];
        const int faintness = (int)(FAINTNESS * higher(1 - scatters / FAINT_SCATTERS, 0));
        detector->logits[places[i]] =
            (int16_t)larger(-limit, smaller(logits[i] - caution - faintness, limit));
    }
}

/* Between two candidates of its own height whose verdicts agree, a third needs no judging. */
static bool interpolate(Detector *detector, const Channel *channel, int place, int step)
{
    const int before = detector->logits[place - step], after = detector->logits[place + step];
    if (before == UNJUDGED || after == UNJUDGED ||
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
 * work along a line or an edge. */
static void judge(Detector *detector, const vf_survey *survey, int c, int count)
{
    const Channel *channel = detector->view.channel + c;
    memset(detector->logits, 0x80,
           (size_t)place_of(detector->view.box.rows + 4, 0) * sizeof *detector->logits);
    for (int gap = 4; gap > 0; gap /= 2) {
        int batch[BATCH], size = 0;
        for (const int *place = detector->places; place < detector->places + count; place++) {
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
    for (int i = 0; i < count; i++)
        detector->own_logits[i] = detector->logits[detector->places[i]];
}

/* The pixels of a track or a spot fall together, so each is drawn towards its surest neighbour. */
static void spread_support(Detector *detector, const Channel *channel, int count)
{
    for (int step = 0; step < 2 * count; step++) {
        const int i = step < count ? step : 2 * count - 1 - step, place = detector->places[i];
        const int most = detector->own_logits[i] + SUPPORT;
        for (int k = 1; k < 9 && detector->logits[place] < most; k++) {
            const int other = place + detector->turns[0].offset[k];
            if (detector->logits[other] > detector->logits[place] &&
                (height_of(channel, other) > 0) == (height_of(channel, place) > 0))
                detector->logits[place] = (int16_t)smaller(detector->logits[other], most);
        }
    }
}

/* Whether a good pixel beside a defect is lifted by at least so many scatters, and by at most such
 * a share of the defect. */
static bool is_rim(const View *view, const Channel *channel, int place, int other, float least,
                   float most)
{
    const float height = height_of(channel, place), scatter = channel->scatter[place];
    const float *background = is_spectrum(view) ? channel->wide : background_of(channel, place);
    const float lift = (channel->value[other] - background[other]) * (height > 0 ? 1 : -1);
    return channel->mark[other] == GOOD && lift > least * scatter &&
           lift < higher(most * fabsf(height), SHAKIEST_SCATTERS * scatter) && lift < fabsf(height);
}

/* A rim is mostly too faint to be a candidate. Returns the new count. */
static int add_rims(Detector *detector, const Channel *channel, int count)
{
    for (int i = 0, judged = count; i < judged; i++) {
        const int place = detector->places[i],
                  logit = (int)smaller(detector->logits[place], RIM_LOGIT);
        if (logit < -RIM_LOGIT ||
            fabsf(height_of(channel, place)) < RIMMED_SCATTERS * channel->scatter[place])
            continue;
        bool has_spread = false; /* a lone pixel has no rim */
        for (int k = 1; k < 9; k++)
            has_spread |= detector->logits[place + detector->turns[0].offset[k]] > -RIM_LOGIT;
        for (int k = 1; k < 9; k++) {
            const int other = place + detector->turns[0].offset[k];
            const bool is_new = detector->logits[other] == UNJUDGED;
            /* Between two defects, a value can stand out the other way. */
            const bool is_open =
                is_new || (detector->logits[other] < logit &&
                           height_of(channel, other) * height_of(channel, place) < 0);
            const bool is_between = detector->logits[2 * other - place] > 0;
            if (is_open && (is_spectrum(&detector->view) ? is_between : has_spread) &&
                is_rim(&detector->view, channel, place, other, RIM_SCATTERS, 1)) {
                detector->places[count] = other;
                count += is_new;
                detector->logits[other] = (int16_t)logit;
            }
        }
    }
    return count;
}

void vf_distrust_rims(Detector *detector)
{
    for (int c = 0; c < detector->view.box.channels; c++) {
        Channel *channel = detector->view.channel + c;
        for (int i = 0, count = channel->damaged_count; i < count; i++)
            for (int k = 1; k < 9; k++) {
                const int place = channel->damaged[i], other = place + detector->turns[0].offset[k];
                if (is_rim(&detector->view, channel, place, other, SHAKY_SCATTERS, 0.1f))
                    add_hole(channel, other, SHAKY);
            }
    }
}

/* Drops the candidates that counting alone explains, and notes how the far ones crowd. */
static int sift(Detector *detector, const vf_survey *survey, const Channel *channel, int count)
{
    enum { CELL = VF_DENOISE_PATCH, CELLS = EXTENT / CELL + 1 };
    const vf_levels *levels = &channel->levels;
    const float least = levels->high - levels->low > 1.5f ? FEWEST_STEPS : 0;
    const double far = (survey->white - survey->black) / levels->step * FAR_SHARE;
    int crowds[CELLS][CELLS] = {{0}}, kept = 0;
    for (int i = 0; i < count; i++) {
        const int place = detector->places[kept] = detector->places[i];
        const float *value = channel->value + place, size = fabsf(height_of(channel, place));
        kept += size > least;
        if (size > least && size > far && fabsf(value[-1] - *value) > far &&
            fabsf(value[1] - *value) > far && fabsf(value[-PITCH] - *value) > far &&
            fabsf(value[PITCH] - *value) > far) {
            const int crowd = ++crowds[row_of(place) / CELL][column_of(place) / CELL];
            detector->crowding = higher(detector->crowding, (float)crowd / (CELL * CELL));
        }
    }
    return kept;
}

void vf_detect(Detector *detector, const vf_survey *survey, Box part, const Store *store)
{
    View *view = &detector->view;
    const double sensitivity = vf_sensitivity_of(store->settings);
    detector->crowding = 0;
    part.row -= view->box.row;
    part.column -= view->box.column;
    vf_measure_view(detector);
    for (int c = 0; c < view->box.channels; c++) {
        Channel *channel = view->channel + c;
        int count = detector->kernels->list(channel, part, detector->places);
        count = screen(detector, c, sift(detector, survey, channel, count));
        judge(detector, survey, c, count);
        spread_support(detector, channel, count);
        count = add_rims(detector, channel, count);
        for (int i = 0; i < count; i++) {
            const int place = detector->places[i];
            const double odds = vf_odds_of(detector->logits[place]);
            vf_store_chance(store, spot_of(view, c, place), (float)(odds / (1 + odds)),
                            height_of(channel, place) > 0);
            if (odds * sensitivity * sensitivity > SURE_ODDS)
                add_hole(channel, place, DAMAGED);
        }
    }
}

int vf_describe_candidates(const vf_survey *survey, vf_backend backend, const vf_image *image,
                           vf_candidate *candidates, int room)
{
    const ptrdiff_t *shape = image->shape;
    if (shape[VF_ROWS] > EXTENT || shape[VF_COLUMNS] > EXTENT || shape[VF_CHANNELS] > GROUP)
        return -1;
    Detector *detector = vf_new_detector(backend, &survey->mosaic);
    if (!detector)
        return -1;
    const Box box = {.rows = (int)shape[VF_ROWS],
                     .columns = (int)shape[VF_COLUMNS],
                     .channels = (int)shape[VF_CHANNELS]};
    vf_load_view(&detector->view, survey, image, box, (vf_place){0, 0});
    vf_measure_view(detector);
    int total = 0;
    for (int c = 0; c < box.channels; c++) {
        const Channel *channel = detector->view.channel + c;
        const int count = detector->kernels->list(channel, box, detector->places);
        const float step = (float)channel->levels.step;
        for (int i = 0; i < count && total < room; i++) {
            const int place = detector->places[i];
            vf_candidate *candidate = candidates + total++;
            *candidate = (vf_candidate){row_of(place),
                                        column_of(place),
                                        c,
                                        .height = step * height_of(channel, place),
                                        .sharp_height =
                                            step * (channel->value[place] - channel->near[place]),
                                        .scatter = step * channel->scatter[place]};
            detector->kernels->describe(&detector->view, detector->turns, c, place, false,
                                        candidate->features);
        }
    }
    vf_free_scratch(detector);
    return total;
}
