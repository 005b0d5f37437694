/* Improves the first values of holes from the texture around them and from the channels that were
 * spared, with one pixel in each lane. It is compiled for each instruction set. */
#include "denoise/tiles/fit.h"
#include "denoise/tiles/sides.h"
#include "repair.h"

enum { RIM = 3 /* holes so far beyond the stored part are improved too */, SPAN = 16 };

/* Added to the covariance of the errors, for what all channels share and for what each has alone.
 * [PART: share of the mean variance; FLOOR: steps squared] */
static const float SHARED_PART = 1, SHARED_FLOOR = 1, OWN_PART = 0.004f, OWN_FLOOR = 0.3f;
/* In that covariance, of a pixel with a hole. [weight] */
static const float LEAST_TRUST = 0.02f;
/* Where channels are taken to move alike, each may stray so much alone. [share of variance] */
static const float SHIFT_SLACK = 0.02f;

/* Denser holes take more rounds. [rounds; rounds for each share of the values] */
static const float FEWEST_ROUNDS = 2, ROUNDS_FOR_SHARE = 4;

/* The mean of the nearest four, with the channels moving alike or as they do nearby, or a fit. */
typedef enum { SHIFTED_MEAN, MEAN, ROUGH_FIT, FINE_FIT } Predictor;

/* How far a value moves to each prediction: in noise, where lines are better, and elsewhere.
 * [share] */
static const float SHARES[][2] = {{1, 1}, {1, 1}, {0.1f, 0.9f}, {0.65f, 0.78f}};
/* It rises as the roughness falls below this. [as in fit.h; share for each unit of that] */
static const float NOISY = 0.75f, NOISY_SLOPE = 3;

typedef struct {
    int *place, count;
} List;

typedef struct {
    View *view;
    float *guide, *trust; /* the brightness, and 1 where every channel is good */
    float scale[GROUP];
    int channels;
    bool is_dense;
} Planes;

/* Fills the guide and the trust in a rectangle. */
static void prepare(const Planes *planes, int corner, int rows, int columns)
{
    for (int start = corner; start < corner + rows * PITCH; start += PITCH)
        for (int first = start; first < start + columns; first += SPAN) {
            float guide[SPAN] = {0};
            uint8_t marks[SPAN] = {GOOD};
            for (int c = 0; c < planes->channels; c++) {
                const Channel *channel = planes->view->channel + c;
                const float weight = planes->scale[c] / (float)planes->channels;
                for (int x = 0; x < SPAN; x++) {
                    guide[x] += weight * channel->value[first + x];
                    marks[x] |= channel->mark[first + x];
                }
            }
            memcpy(planes->guide + first, guide, sizeof guide);
            for (int x = 0; x < SPAN; x++)
                planes->trust[first + x] = marks[x] == GOOD;
        }
}

static Mask is_spared(const Channel *channel, const Places *places)
{
    float marks[LANES];
    EACH (lane, LANES)
        marks[lane] = channel->mark[places->of[lane]];
    return equal(load(marks), splat(GOOD));
}

/* Of the errors that the mean of the nearest four makes around a pixel. */
static void find_covariance(const Planes *planes, const Places *places, Vec sums[GROUP][GROUP])
{
    Vec errors[GROUP][AROUND] = {{splat(0)}}, trust[AROUND], total = splat(0);
    gather_around(planes->trust, PITCH, places, AROUND, trust);
    for (int c = 0; c < planes->channels; c++) {
        Vec window[7 * 7];
        gather_disc(planes->view->channel[c].value, PITCH, places, 3, 10, window);
        EACH (i, AROUND) {
            const Vec *at = window + 24 + neighbour(i, 7);
            errors[c][i] = (*at - ((at[-1] + at[1]) + (at[-7] + at[7])) * 0.25f) * planes->scale[c];
        }
    }
    memset(sums, 0, sizeof(Vec[GROUP][GROUP]));
    for (int i = 0; i < AROUND; i++) {
        const Vec weight = trust[i] + LEAST_TRUST;
        total += weight;
        EACH (a, GROUP)
            EACH (b, a + 1)
                sums[a][b] += weight * errors[a][i] * errors[b][i];
    }
    const Vec variance = (sums[0][0] + sums[1][1] + sums[2][2]) * (1.0f / GROUP);
    EACH (a, GROUP) {
        EACH (b, a + 1)
            sums[b][a] = sums[a][b] += SHARED_PART * variance + SHARED_FLOOR * total;
        sums[a][a] += OWN_PART * variance + OWN_FLOOR * total;
    }
}

/* How far a channel strays from its prediction, given how far the spared ones do. */
INLINE Vec follow(int c, Vec covariance[GROUP][GROUP], const Mask spared[GROUP],
                  const Vec strays[GROUP])
{
    const int a = (c + 1) % GROUP, b = (c + 2) % GROUP;
    const Vec from_a = where(spared[a], 1 / covariance[a][a], splat(0));
    const Vec b_from_a = covariance[a][b] * from_a;
    const Vec c_from_b = (covariance[b][c] - b_from_a * covariance[a][c]) /
                         (covariance[b][b] - b_from_a * covariance[a][b]);
    return covariance[a][c] * from_a * strays[a] +
           where(spared[b], c_from_b * (strays[b] - b_from_a * strays[a]), splat(0));
}

/* Leaves the new values in `near`, so that no pixel sees another's until all are done. */
INLINE void improve(const Planes *planes, const Places *places, Predictor predictor)
{
    Vec weights[FINE_FEATURES] = {splat(0)}, covariance[GROUP][GROUP];
    Vec own[GROUP], predicted[GROUP], strays[GROUP] = {splat(0)}, low[GROUP], high[GROUP];
    Mask spared[GROUP] = {NO_LANES}, has_spared = NO_LANES;
    Vec share = splat(SHARES[predictor][1]);
    if (predictor > MEAN) {
        const Vec roughness =
            predictor == ROUGH_FIT
                ? fit_finely(planes->guide, planes->trust, PITCH, places, 3, 5, weights)
                : fit_finely(planes->guide, planes->trust, PITCH, places, SEARCH, FINE_FEATURES,
                             weights);

        if (!planes->is_dense)
            share = clamp((NOISY - roughness) * NOISY_SLOPE, splat(SHARES[predictor][0]), share);
    }
    for (int c = 0; c < planes->channels; c++) {
        const Channel *channel = planes->view->channel + c;
        const int count = predictor <= MEAN ? NEAREST : AROUND;
        Vec around[AROUND];
        own[c] = gather_around(channel->value, PITCH, places, count, around);
        low[c] = high[c] = around[0];
        EACH (i, count) {
            low[c] = minimum(low[c], around[i]);
            high[c] = maximum(high[c], around[i]);
        }
        predicted[c] = predictor <= MEAN
                           ? ((around[0] + around[1]) + (around[2] + around[3])) * 0.25f
                           : clamp(predict_finely(around, weights), low[c], high[c]);
        strays[c] = (own[c] - predicted[c]) * planes->scale[c];
        has_spared |= spared[c] = is_spared(channel, places);
    }
    EACH (a, GROUP)
        EACH (b, GROUP)
            covariance[a][b] = splat(a == b ? 1 + SHIFT_SLACK : 1);
    if (predictor != SHIFTED_MEAN && lane_bits(has_spared))
        find_covariance(planes, places, covariance);

    for (int c = 0; c < planes->channels; c++) {
        Channel *channel = planes->view->channel + c;
        predicted[c] += follow(c, covariance, spared, strays) * (1 / planes->scale[c]);
        float values[LANES];
        const Vec value = clamp(predicted[c], minimum(low[c], splat(channel->levels.low)),
                                maximum(high[c], splat(channel->levels.high)));
        store(values, where(spared[c], own[c], own[c] + share * (value - own[c])));
        EACH (lane, LANES)
            channel->near[places->of[lane]] = values[lane];
    }
}

/* The first place that is good in every channel, from a neighbour on and in its direction. Without
 * one it is the pixel itself. */
static int first_good(const View *view, int place, int index)
{
    int row = row_of(place), column = column_of(place);
    for (int steps = 0; steps < SIGHT; steps++) {
        row += STEPS[index][0];
        column += STEPS[index][1];
        if ((unsigned)row >= (unsigned)view->box.rows ||
            (unsigned)column >= (unsigned)view->box.columns)
            break;
        int marks = GOOD;
        for (int c = 0; c < view->box.channels; c++)
            marks |= view->channel[c].mark[place_of(row, column)];
        if (marks == GOOD)
            return place_of(row, column);
    }
    return place;
}

INLINE void set_lane(Vec *vector, int lane, float value)
{
    memcpy((char *)vector + lane * sizeof value, &value, sizeof value);
}

/* Whether some channel has 3x3 holes that include the pixel. */
static bool is_deep(const View *view, int place)
{
    for (int c = 0; c < view->box.channels; c++) {
        const uint8_t *mark = view->channel[c].mark + place;
        unsigned rows[5] = {0};
        for (int i = 0; *mark != GOOD && i < 5; i++)
            EACH (k, 5)
                rows[i] |= (unsigned)(mark[(i - 2) * PITCH + k - 2] != GOOD) << k;
        EACH (i, 3) {
            const unsigned tall = rows[i] & rows[i + 1] & rows[i + 2];
            if (tall & tall >> 1 & tall >> 2)
                return true;
        }
    }
    return false;
}

/* In a wide hole, the pixels at its edge stand for the neighbours. */
static void look_beyond(const View *view, int place, int lane, Around *around)
{
    for (int i = 0; i < AROUND; i++) {
        const int found = first_good(view, place, i);
        set_lane(around->trust + i, lane, found != place);
        for (int c = 0; c < view->box.channels; c++)
            set_lane(around->value[c] + i, lane, view->channel[c].value[found]);
    }
}

static void store_real_values(const Planes *planes, const Places *places, int count, Store *store)
{
    const View *view = planes->view;
    Around around = {.for_each_side = 4};

    gather_around(planes->trust, PITCH, places, AROUND, around.trust);

    for (int c = 0; c < planes->channels; c++) {
        around.estimate[c] =
            gather_around(view->channel[c].value, PITCH, places, AROUND, around.value[c]);
        around.is_spared[c] = is_spared(view->channel + c, places);
    }
    for (int lane = 0; lane < count; lane++)
        if (is_deep(view, (int)places->of[lane]))
            look_beyond(view, (int)places->of[lane], lane, &around);
    float sources[GROUP][LANES];
    if (planes->channels == 1)
        find_sources(&around, 1, sources);
    else if (planes->channels == 2)
        find_sources(&around, 2, sources);
    else
        find_sources(&around, GROUP, sources);
    for (int c = 0; c < planes->channels; c++)
        for (int lane = 0; lane < count; lane++) {
            const int place = (int)places->of[lane], source = (int)sources[c][lane];
            if (view->channel[c].mark[place] != DAMAGED)
                continue;
            if (source < 0)
                store_repair(view, c, place, store);
            else
                vf_store_sample(store, spot_of(view, c, place),
                                spot_of(view, c, first_good(view, place, source)));
        }
}

/* Lists the pixels with some channels spared, and those with none. */
static void list_pixels(View *view, Box part, List lists[2])
{
    for (int c = 0; c < view->box.channels; c++)
        for (int i = 0; i < view->channel[c].damaged_count; i++) {
            const int place = view->channel[c].damaged[i];
            const Spot spot = spot_of(view, c, place);
            int damaged = 0;
            for (int k = 0; k < view->box.channels; k++)
                damaged |= (view->channel[k].mark[place] == DAMAGED) << k;
            List *list = lists + (damaged + 1 == 1 << view->box.channels);
            list->place[list->count] = place;
            /* A pixel is listed with the first of its damaged channels. */
            list->count += ((damaged & -damaged) == 1 << c) &
                           ((size_t)(spot.row - part.row) < (size_t)part.rows) &
                           ((size_t)(spot.column - part.column) < (size_t)part.columns);
        }
    EACH (i, 2)
        pad_places(lists[i].place, lists[i].count);
}

/* Readies the planes, as far as they are read for the listed pixels. */
static void prepare_for(const Planes *planes, List list)
{
    const Box *box = &planes->view->box;
    const int corner = -FIT_REACH * (PITCH + 1), side = 2 * FIT_REACH + 1;
    if (list.count * side * SPAN > 2 * box->rows * box->columns) {
        prepare(planes, place_of(0, 0) + corner, box->rows + side - 1, box->columns + side - 1);
        return;
    }
    /* Along a bad row or column, most of a window is that of a hole just before. */
    for (int i = 0, whole = -SPAN; i < list.count; i++) {
        const int place = list.place[i];
        bool is_below = false;
        for (int k = (int)larger(i - 4, 0); k < i; k++)
            is_below |= list.place[k] == place - PITCH;
        if (is_below)
            prepare(planes, place + corner + (side - 1) * PITCH, 1, side);
        else if ((unsigned)(place - whole) > (unsigned)(SPAN - side))
            prepare(planes, (whole = place) + corner, side, side);
    }
}

static void run_round(const Planes *planes, List list, Predictor predictor)
{
    for (int first = 0; first < list.count; first += LANES) {
        const Places places = places_from(list.place + first);
        if (predictor == SHIFTED_MEAN)
            improve(planes, &places, SHIFTED_MEAN);
        else if (predictor == MEAN)
            improve(planes, &places, MEAN);
        else
            improve(planes, &places, predictor);
    }
    for (int c = 0; list.count && c < planes->channels; c++) {
        Channel *channel = planes->view->channel + c;
        const float weight = planes->scale[c] / (float)planes->channels;
        for (const int *place = list.place; place < list.place + list.count; place++) {
            channel->value[*place] = channel->near[*place];
            planes->guide[*place] =
                (c ? planes->guide[*place] : 0) + weight * channel->value[*place];
        }
        vf_mirror(planes->view, channel->value, SPAN - FIT_REACH, FIT_REACH);
    }
}

void THIS_BUILD(vf_refine)(View *view, float share, Store *store)
{
    Planes planes = {view, view->spare[0], view->spare[1], .channels = view->box.channels,
                     share > DENSE_HOLES};
    List lists[2] = {{view->pixels[0], 0}, {view->pixels[1], 0}};
    list_pixels(view, vf_grown(store->part, RIM, view->box), lists);

    for (int c = 0; c < planes.channels; c++) {
        planes.scale[c] = scale_of(view, c);

        vf_mirror(view, view->channel[c].value, SPAN - FIT_REACH, FIT_REACH);
    }
    const List partial = lists[0], whole = lists[1];
    prepare_for(&planes, partial);
    prepare_for(&planes, whole);
    for (int left = (int)(FEWEST_ROUNDS + ROUNDS_FOR_SHARE * share); left > 0; left--) {
        run_round(&planes, partial, left > 1 ? SHIFTED_MEAN : MEAN);
        if (planes.is_dense && (left == 1 || partial.count > whole.count))
            run_round(&planes, whole, MEAN);
    }
    run_round(&planes, whole, ROUGH_FIT);
    run_round(&planes, partial, ROUGH_FIT);
    run_round(&planes, whole, FINE_FIT);
    for (int i = 0; i < 2; i++)
        for (int first = 0; first < lists[i].count; first += LANES) {
            const Places places = places_from(lists[i].place + first);
            store_real_values(&planes, &places, (int)smaller(lists[i].count - first, LANES), store);
        }
}
