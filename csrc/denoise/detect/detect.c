#include "detect.h"

#include <stdlib.h>

#include "core/scratch.h"
#include "verdicts.h"

/* Beside a value of the first [logit], another is a candidate from the second [scatters]. */
static const int SUSPECT_LOGIT = -2 * ONE;
static const float BESIDE_SCATTERS = 2.5f;

/* A rim from the first [scatters] is never used for a repair, unless it is higher than both the
 * second [scatters] and the third [share of its defect], and so a part of the scene. */
static const float SHAKY_SCATTERS = 1.2f, SHAKIEST_SCATTERS = 8, SHAKIEST_SHARE = 0.1f;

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

void vf_measure_view(Detector *detector, Box part)
{
    for (int c = 0; c < detector->view.box.channels; c++)
        detector->kernels->measure(&detector->view, detector->view.channel + c, part);
}

/* The pixels of a track or a spot fall together, so each is drawn towards its surest neighbour. */
static void spread_support(Detector *detector, const Channel *channel, int count)
{
    for (int i = 0; i < count; i++)
        detector->notes[i] = detector->logits[detector->places[i]];
    for (int step = 0; step < 2 * count; step++) {
        const int i = step < count ? step : 2 * count - 1 - step, place = detector->places[i];
        const int most = detector->notes[i] + SUPPORT;
        for (int k = 1; k < 9 && detector->logits[place] < most; k++) {
            const int other = place + detector->turns[0].offset[k];
            if (detector->logits[other] > detector->logits[place] &&
                (channel->value[other] > channel->wide[other]) ==
                    (channel->value[place] > channel->wide[place]))
                detector->logits[place] = (int16_t)smaller(detector->logits[other], most);
        }
    }
}

static void forget_verdicts(Detector *detector, Box part, int count)
{
    memset(detector->logits + place_of((int)part.row - 3, 0), 0x80,
           (size_t)(part.rows + 5) * PITCH * sizeof *detector->logits);
    for (int i = 0; i < count; i++)
        detector->logits[detector->places[i]] = UNJUDGED;
}

/* Lists the neighbours of a defect that may be its rim or its next part, and returns the new count.
 */
static int add_neighbours(Detector *detector, const Channel *channel, Box part, int place,
                          int count)
{
    for (int k = 1; k < 9; k++) {
        const int other = place + detector->turns[0].offset[k];
        if (detector->logits[other] == UNLISTED && channel->mark[other] == GOOD &&
            (size_t)(row_of(other) - part.row) < (size_t)part.rows &&
            (size_t)(column_of(other) - part.column) < (size_t)part.columns &&
            fabsf(height_of(channel, other)) > BESIDE_SCATTERS * bar_of(channel, other)) {
            detector->logits[other] = UNJUDGED;
            detector->places[count++] = other;
        }
    }
    return count;
}

/* Judges the candidates, then the neighbours of the suspect ones, and so on. Returns the count. */
static int judge_and_grow(Detector *detector, const vf_survey *survey, int c, Box part, int count)
{
    const Channel *channel = detector->view.channel + c;
    const int *places = detector->places;
    int16_t *logits = detector->logits;
    forget_verdicts(detector, part, count);
    vf_judge_candidates(detector, survey, c, 0, count);
    spread_support(detector, channel, count);
    for (int first = 0, stop = count; first < stop; first = stop, stop = count) {
        for (int i = first; i < stop; i++)
            if (logits[places[i]] > SUSPECT_LOGIT)
                count = add_neighbours(detector, channel, part, places[i], count);
        /* A neighbour is judged as if it lay beside a defect, so it is never surer than that. */
        for (int i = stop; i < count; i++) {
            int most = UNLISTED;
            for (int k = 1; k < 9; k++)
                most = (int)larger(most, logits[places[i] + detector->turns[0].offset[k]]);
            detector->notes[i] = (int16_t)most;
        }
        vf_judge_candidates(detector, survey, c, stop, count);
        for (int i = stop; i < count; i++)
            logits[places[i]] = (int16_t)smaller(logits[places[i]], detector->notes[i]);
    }
    return count;
}

static bool is_shaky(const View *view, const Channel *channel, int place, int other)
{
    const float height = height_of(channel, place), scatter = channel->scatter[place];
    const float *background = is_spectrum(view) ? channel->wide : background_of(channel, place);
    const float lift = (channel->value[other] - background[other]) * (height > 0 ? 1 : -1);
    return channel->mark[other] == GOOD && lift > SHAKY_SCATTERS * scatter &&
           lift < fabsf(height) &&
           lift < higher(SHAKIEST_SHARE * fabsf(height), SHAKIEST_SCATTERS * scatter);
}

void vf_distrust_rims(Detector *detector)
{
    for (int c = 0; c < detector->view.box.channels; c++) {
        Channel *channel = detector->view.channel + c;
        for (int i = 0, count = channel->damaged_count; i < count; i++)
            for (int k = 1; k < 9; k++) {
                const int place = channel->damaged[i], other = place + detector->turns[0].offset[k];
                if (is_shaky(&detector->view, channel, place, other))
                    add_hole(channel, other, SHAKY);
            }
    }
}

/* Notes how the suspects crowd that lie far from all their neighbours. */
static void count_crowds(Detector *detector, const vf_survey *survey, const Channel *channel,
                         int count)
{
    enum { CELL = VF_DENOISE_PATCH, CELLS = EXTENT / CELL + 1 };
    const double far = (survey->white - survey->black) / channel->levels.step * FAR_SHARE;
    int crowds[CELLS][CELLS] = {{0}};
    for (const int *place = detector->places; place < detector->places + count; place++) {
        const float *value = channel->value + *place;
        if (detector->logits[*place] > SUSPECT_LOGIT && fabsf(height_of(channel, *place)) > far &&
            fabsf(value[-1] - *value) > far && fabsf(value[1] - *value) > far &&
            fabsf(value[-PITCH] - *value) > far && fabsf(value[PITCH] - *value) > far) {
            const int crowd = ++crowds[row_of(*place) / CELL][column_of(*place) / CELL];
            detector->crowding = higher(detector->crowding, (float)crowd / (CELL * CELL));
        }
    }
}

void vf_detect(Detector *detector, const vf_survey *survey, Box part, const Store *store)
{
    View *view = &detector->view;
    const double sensitivity = vf_sensitivity_of(store->settings);
    detector->crowding = 0;
    part.row -= view->box.row;
    part.column -= view->box.column;
    vf_measure_view(detector, part);
    memset(detector->seen, 0, (size_t)place_of(view->box.rows, 0));
    for (int c = 0; c < view->box.channels; c++) {
        Channel *channel = view->channel + c;
        /* A blob is listed in part, and growth finds the rest. */
        int count = detector->kernels->list(channel, part, true, detector->places);
        count = vf_screen_candidates(detector, survey, c, count);
        count = count ? judge_and_grow(detector, survey, c, part, count) : 0;
        count_crowds(detector, survey, channel, count);
        for (int i = 0; i < count; i++) {
            const int place = detector->places[i];
            const double odds = vf_odds_of(detector->logits[place]);
            vf_store_chance(store, spot_of(view, c, place), (float)(odds / (1 + odds)),
                            height_of(channel, place) > 0);
            if (odds * sensitivity * sensitivity > VF_SURE_ODDS)
                add_hole(channel, place, DAMAGED);
        }
    }
}

int vf_describe_candidates(const vf_survey *survey, vf_backend backend, const vf_image *image,
                           const vf_image *errors, vf_candidate *candidates, int room)
{
    const ptrdiff_t *shape = image->shape;
    Detector *detector = vf_new_detector(backend, &survey->mosaic);
    if (!detector)
        return -1;
    const Box box = {.rows = (int)smaller(shape[VF_ROWS], EXTENT),
                     .columns = (int)smaller(shape[VF_COLUMNS], EXTENT),
                     .channels = (int)smaller(shape[VF_CHANNELS], GROUP)};
    vf_load_view(&detector->view, survey, image, box, (vf_place){0, 0});
    vf_measure_view(detector, box);
    int total = 0;
    for (int c = 0; c < box.channels; c++) {
        const Channel *channel = detector->view.channel + c;
        const int listed = detector->kernels->list(channel, box, false, detector->places);
        forget_verdicts(detector, box, listed);
        const float step = (float)channel->levels.step;
        for (int i = 0, count = listed; i < count && total < room; i++) {
            const int place = detector->places[i];
            vf_candidate *candidate = candidates + total++;
            *candidate = (vf_candidate){row_of(place),
                                        column_of(place),
                                        c,
                                        i >= listed,
                                        .height = step * height_of(channel, place),
                                        .sharp_height =
                                            step * (channel->value[place] - channel->near[place]),
                                        .scatter = step * channel->scatter[place]};
            detector->kernels->describe(&detector->view, detector->turns, c, place,
                                        candidate->features);
            float error;
            memcpy(&error,
                   vf_row_of(errors, box, candidate->row, c).data +
                       candidate->column * errors->strides[VF_COLUMNS],
                   sizeof error);
            if (error > fabsf(candidate->height) / 2)
                count = add_neighbours(detector, channel, box, place, count);
        }
    }
    vf_free_scratch(detector);
    return total;
}
