/* What the network is told of an image as a whole: its highest peaks, and some counts. */
#include "core/scratch.h"
#include "denoise/detect/detect.h"
#include "sample.h"

enum { EDGE = 2 /* pixels of a patch, whose surroundings are a mirror image */, FLAGS = 6 };

/* A witness stands this high. [scatters] */
static const float WITNESS_SCATTERS = 5;

typedef struct {
    double tallies[VF_TALLIES - FLAGS], tallied, light, values;
    double scatters[GROUP][VF_MOST_PATCHES * 16];
    int scatter_counts[GROUP];
} Totals;

typedef struct {
    float height;
    int channel, place;
} Peak;

/* From a channel's steps to shares of the range from black to white. */
static float to_range(const vf_survey *survey, int channel)
{
    return (float)fmin(survey->levels[channel].step / (survey->white - survey->black), 1e14);
}

/* Counts by how much, where and how singly values stray, which tells impulses from texture. */
static void tally_row(const Channel *own, const Channel *other, int start, int count, int right,
                      float scale, Totals *totals)
{
    const float *value = own->value + start, *near = own->near + start;
    const float low = own->levels.low, high = own->levels.high;
    const int below = PITCH + 1 - right;
    int counts[VF_TALLIES - FLAGS] = {0};
    for (int i = 0; i < count; i++) {
        const float lift = value[i] - near[i], size = fabsf(lift), share = size * scale;
        const float scatter = own->scatter[start + i], half = lift * lift / 2;
        const int is_far = share > 0.125f, stands = size > 6 * scatter;
        const int has_right = (value[i + right] - near[i + right]) * lift > half;
        const int has_below = (value[i + below] - near[i + below]) * lift > half;
        const int has_second = (value[i + 2 * right] - near[i + 2 * right]) * lift > half;
        const int has_other = (other->value[start + i] - other->near[start + i]) * lift > half;
        const int at_high = value[i] >= high, at_low = value[i] <= low;
        const int facts[VF_TALLIES - FLAGS] = {share > 0.5f,
                                               share > 0.25f,
                                               is_far,
                                               share > 0x1p-4f,
                                               share > 0x1p-5f,
                                               share > 0x1p-6f,
                                               share > 0x1p-8f,
                                               size == 0,
                                               size > 2.5f * scatter,
                                               size > 4 * scatter,
                                               stands,
                                               size > 12 * scatter,
                                               size > 30 * scatter,
                                               at_high,
                                               at_low,
                                               is_far & at_high,
                                               is_far & at_low,
                                               is_far & (lift < 0),
                                               is_far & has_right,
                                               is_far & has_below,
                                               is_far & has_second,
                                               is_far & has_other,
                                               is_far & stands,
                                               stands & (lift < 0),
                                               stands & has_right,
                                               stands & has_below,
                                               stands & has_second,
                                               stands & has_other};
#pragma GCC unroll 32
        for (int k = 0; k < VF_TALLIES - FLAGS; k++)
            counts[k] += facts[k];
    }
    for (int k = 0; k < VF_TALLIES - FLAGS; k++)
        totals->tallies[k] += counts[k];
    totals->tallied += count;
}

static void tally(const View *view, const vf_survey *survey, int c, Totals *totals)
{
    const Channel *channel = view->channel + c;
    const int rows = view->box.rows, columns = view->box.columns, pixels = rows * columns;
    const float scale = to_range(survey, c), least = channel->levels.least;
    for (int row = 0; row < rows; row += columns > 1 ? 3 : 1)
        tally_row(channel, view->channel + (c + 1) % view->box.channels, place_of(row, 0), columns,
                  columns > 1 ? 1 : PITCH, scale, totals);
    double light = 0, floor = INFINITY;
    for (int i = 0; i < 16; i++) {
        const int pixel = (int)((i + 0.5) * 0.618034 * pixels) % pixels;
        const int place = place_of(pixel / columns, pixel % columns);
        floor = fmin(floor, channel->wide[place]);
        if (channel->scatter[place] > least && channel->mark[place] == GOOD)
            totals->scatters[c][totals->scatter_counts[c]++] = channel->scatter[place] - least;
    }
    for (int row = 0; row < rows; row++) {
        float sums[4] = {0};
        for (int column = 0; column < columns; column++)
            sums[column % 4] += fabsf(channel->value[place_of(row, column)] - (float)floor);
        light += (sums[0] + sums[1]) + (sums[2] + sums[3]);
    }
    totals->light += light * scale;
    totals->values += pixels;
}

static bool is_peak(const Detector *detector, const Channel *channel, int place)
{
    const float *background = background_of(channel, place), height = height_of(channel, place);
    bool stands = fabsf(height) > WITNESS_SCATTERS * channel->scatter[place];
    for (int k = 1; k < 9 && stands; k++) {
        const int other = place + detector->turns[0].offset[k];
        stands = (channel->value[other] - background[other]) * height <= height * height;
    }
    return stands;
}

/* Keeps the highest, in order. */
static void rank(Peak peaks[VF_PATCH_WITNESSES + 1], int count, Peak peak)
{
    int i = (int)smaller(count, VF_PATCH_WITNESSES);
    for (; i > 0 && peaks[i - 1].height < peak.height; i--)
        peaks[i] = peaks[i - 1];
    peaks[i] = peak;
}

static void add_witnesses(Detector *detector, const vf_survey *survey, vf_witnesses *witnesses)
{
    const View *view = &detector->view;
    const int top = view->box.rows > 4 * EDGE ? EDGE : 0,
              left = view->box.columns > 4 * EDGE ? EDGE : 0;
    const Box inner = {.row = top,
                       .column = left,
                       .rows = view->box.rows - 2 * top,
                       .columns = view->box.columns - 2 * left};
    Peak peaks[VF_PATCH_WITNESSES + 1];
    int count = 0;
    for (int c = 0; c < view->box.channels; c++) {
        const Channel *channel = view->channel + c;
        const int candidates = detector->kernels->list(channel, inner, false, detector->places);
        for (const int *place = detector->places; place < detector->places + candidates; place++)
            if (is_peak(detector, channel, *place))
                rank(peaks, count++,
                     (Peak){fabsf(height_of(channel, *place)) * to_range(survey, c), c, *place});
    }
    const int kept = (int)smaller(count, VF_PATCH_WITNESSES);
    for (int i = 0; i < kept; i++, witnesses->count++) {
        detector->kernels->describe(view, detector->turns, peaks[i].channel, peaks[i].place,
                                    witnesses->features[witnesses->count]);
        witnesses->height[witnesses->count] = peaks[i].height;
        witnesses->peers[witnesses->count] = (float)count / (float)kept;
    }
}

bool vf_call_witnesses(const Patches *patches, vf_backend backend, vf_survey *survey,
                       vf_witnesses *witnesses, double *light, double *values)
{
    Detector *detector = vf_new_detector(backend, &survey->mosaic);
    if (!detector)
        return false;
    View *view = &detector->view;
    Totals totals = {.light = 0};
    witnesses->count = 0;
    /* In colour, half of the patches have as many values, and more would slow a photograph. */
    const int count =
        (int)smaller(patches->count, VF_MOST_PATCHES / (patches->patch->box.channels > 1 ? 2 : 1));
    for (const Patch *patch = patches->patch; patch < patches->patch + count; patch++) {
        vf_load_view(view, survey, patches->input, patch->box, patch->origin);
        vf_measure_view(detector, (Box){.rows = view->box.rows, .columns = view->box.columns});
        for (int c = 0; c < patch->box.channels; c++)
            tally(view, survey, c, &totals);
        add_witnesses(detector, survey, witnesses);
    }
    for (int c = 0; c < view->box.channels; c++)
        if (totals.scatter_counts[c])
            survey->levels[c].noise =
                survey->levels[c].step *
                vf_quantile(totals.scatters[c], totals.scatter_counts[c], 0.5);
    const vf_levels *levels = survey->levels;
    float ratios[VF_TALLIES] = {
        view->box.channels > 1,
        is_mosaic(view),
        is_spectrum(view),
        64 * to_range(survey, 0),
        levels->least,
        (float)fmin(16 * levels->noise / (survey->white - survey->black), 16)};
    for (int k = FLAGS; k < VF_TALLIES; k++)
        ratios[k] = (float)(64 * totals.tallies[k - FLAGS] / totals.tallied);
    squash(ratios, VF_TALLIES, witnesses->tallies);
    *light = totals.light;
    *values = totals.values;
    vf_free_scratch(detector);
    return true;
}
