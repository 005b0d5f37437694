/* The scale of an image, from its values alone, so that its dtype, gain and offset do not matter.
 */
#include <math.h>

#include "core/scratch.h"
#include "sample.h"

enum {
    ROW_STEP = 16, /* between the rows whose differences are read */
    MOST_DIFFERENCES = VF_MOST_PATCHES * VF_PATCH * VF_PATCH / ROW_STEP,
    FEWEST_DIFFERENCES = 16,
    FEWEST_LEVELS = 8,
    MOST_LEVELS = 255,
    MOST_LABELS = 48,
};

static const double SMALLEST = 0x1p-1000, LARGEST = 0x1p1000;

/* The least scatter of labels. [share of the least gap between two] */
static const double OF_LABELS = 1.0 / 16;

typedef struct {
    double low, high;
    double distinct[MOST_LABELS + 1];
    double medians[VF_MOST_PATCHES], differences[MOST_DIFFERENCES];
    int distinct_count, median_count, difference_count;
    bool is_whole; /* every value is an integer */
} Census;

static void count_distinct(Census *census, double value)
{
    int i = 0;
    while (i < census->distinct_count && census->distinct[i] != value)
        i++;
    census->distinct[i] = value;
    census->distinct_count += i == census->distinct_count;
}

/* A patch is read by rows, unless it is a spectrum that stands upright. */
static void count_patch(Census *census, const vf_image *input, Box box, int channel, int period)
{
    const bool is_upright = box.columns == 1;
    const int lines = is_upright ? 1 : box.rows, length = is_upright ? box.rows : box.columns;
    double samples[VF_PATCH], some[VF_PATCH * VF_PATCH / ROW_STEP];
    int count = 0;
    for (int line = 0; line < lines; line++) {
        Run run = vf_row_of(input, box, line, channel);
        run.pixel_stride = input->strides[is_upright ? VF_ROWS : VF_COLUMNS];
        vf_read_samples(samples, run, length);
        double low = census->low, high = census->high;
        for (int i = 0; i < length; i++) {
            const double sample = samples[i] + (samples[i] - samples[i]); /* NaN unless finite */
            low = sample < low ? sample : low;
            high = sample > high ? sample : high;
        }
        census->low = low;
        census->high = high;
        /* Rows at odd distances show every colour of a mosaic. */
        for (int i = 0; line % ROW_STEP == line / ROW_STEP % lines && i < length; i++) {
            const double difference =
                i < period ? 0 : fabs(samples[i] / 2 - samples[i - period] / 2);
            if (difference > 0 && isfinite(difference))
                census->differences[census->difference_count++] = difference;
            if (isfinite(samples[i])) {
                some[count++] = samples[i];
                census->is_whole &= samples[i] == floor(samples[i]);
                if (census->distinct_count <= MOST_LABELS)
                    count_distinct(census, samples[i]);
            }
        }
    }
    if (count)
        census->medians[census->median_count++] = vf_quantile(some, count, 0.5);
}

static double bounded(double value, double low, double high)
{
    return value < low ? low : value > high ? high : value;
}

static double find_step(Census *census, double offset, double data_range)
{
    const double finest = fmax(fabs(offset) * 0x1p-50, SMALLEST);
    double step = (census->high / 2 - census->low / 2) / MOST_LEVELS;
    if (census->difference_count >= FEWEST_DIFFERENCES)
        step = 2 * vf_quantile(census->differences, census->difference_count, 0.1);
    else if (census->is_whole)
        step = 1;
    else if (!(step > 0))
        step = fabs(offset) / MOST_LEVELS;
    return bounded(data_range > 0 ? fmin(step, data_range / MOST_LEVELS) : step, finest, LARGEST);
}

/* Neighbouring counts mostly differ by one, and that is noise. Labels jump further, or are two. */
static float find_least_scatter(Census *census, double step)
{
    if (census->distinct_count > MOST_LABELS || census->difference_count < FEWEST_DIFFERENCES)
        return LEAST_OF_COUNTS;
    double gap = INFINITY;
    for (int i = 0; i < census->distinct_count; i++)
        for (int k = 0; k < i; k++)
            gap = fmin(gap, fabs(census->distinct[i] - census->distinct[k]));
    const double jump = 2 * vf_quantile(census->differences, census->difference_count, 0.75);
    const bool are_labels = gap >= census->high - census->low || jump > 1.5 * gap;
    return (float)(are_labels ? bounded(OF_LABELS * gap / step, 0x1p-8, LEAST_OF_COUNTS)
                              : LEAST_OF_COUNTS);
}

typedef struct {
    double low, high;
} Range;

/* The extremes, unless they lie far beyond the picture, as impulses do in a dim exposure. */
static Range find_scale(Range extremes, Range medians, double step)
{
    const double span = fmax(MOST_LEVELS * step, 4 * (medians.high - medians.low));
    if (!(extremes.high - extremes.low > MOST_LEVELS * SMALLEST))
        return (Range){extremes.low, extremes.low + span};
    if (span > (extremes.high - extremes.low) / 4)
        return extremes;
    const double start =
        bounded((medians.low + medians.high - span) / 2, extremes.low, extremes.high - span);
    return (Range){start, start + span};
}

static Range joined(Range range, double low, double high)
{
    return (Range){fmin(range.low, bounded(low, -LARGEST, LARGEST)),
                   fmax(range.high, bounded(high, -LARGEST, LARGEST))};
}

bool vf_find_levels(const Patches *patches, double data_range, vf_survey *survey)
{
    Census *census = vf_new_scratch(sizeof *census, false);
    Range extremes = {INFINITY, -INFINITY}, medians = extremes;
    double finest = INFINITY;
    for (int c = 0; census && c < patches->patch->box.channels; c++) {
        census->low = INFINITY;
        census->high = -INFINITY;
        census->distinct_count = census->median_count = census->difference_count = 0;
        census->is_whole = true;
        for (int i = 0; i < patches->count; i++)
            count_patch(census, patches->input, patches->patch[i].box, c, survey->mosaic.columns);
        if (census->low > census->high)
            census->low = census->high = 0;
        if (!census->median_count)
            census->medians[census->median_count++] = census->low;
        /* Markers for gaps are huge, and must not become the offset. */
        const double low = vf_quantile(census->medians, census->median_count, 0.25);
        const double high = vf_quantile(census->medians, census->median_count, 0.75);
        const double offset = bounded(fabs(low) < fabs(high) ? low : high, -LARGEST, LARGEST);
        const double step = find_step(census, offset, data_range), most = 1e14;
        survey->levels[c] = (vf_levels){offset,
                                        step,
                                        (float)bounded((census->low - offset) / step, -most, most),
                                        (float)bounded((census->high - offset) / step, -most, most),
                                        find_least_scatter(census, step),
                                        0};
        /* A flat image shows no range, and a lone count in it is no defect. */
        if (census->difference_count < FEWEST_DIFFERENCES)
            survey->levels[c].high =
                fmaxf(survey->levels[c].high, survey->levels[c].low + FEWEST_LEVELS);
        extremes = joined(extremes, census->low, census->high);
        for (int i = 0; i < census->median_count; i++)
            medians = joined(medians, census->medians[i], census->medians[i]);
        finest = fmin(finest, step);
    }
    Range scale = find_scale(extremes, medians, finest);
    if (data_range > 0)
        scale = (Range){extremes.low < -data_range / 8 ? fmax(extremes.low, -data_range) : 0,
                        data_range};
    survey->black = scale.low;
    survey->white = scale.high;
    vf_free_scratch(census);
    return census != NULL;
}
