/* The part that visits every pixel: its median, and how far it stands from that.
 *
 * Template: with ONE_LANE 1, a Vec is a plain float, which makes the reference back end. */
#if !defined(ONE_LANE)
#error "define ONE_LANE to compile this template"
#elif ONE_LANE
#include "simd/one_lane.h"
#else
#include "simd/vector_tmpl.h"
#endif

#include <math.h>

#include "denoise/constants.h"
#include "tile.h"

#define EACH(index, count) _Pragma("GCC unroll 32") for (int index = 0; index < (count); index++)

/* One pass of Batcher's merge exchange. */
INLINE void exchange(Vec values[WINDOW], int distance, int bit, int wanted)
{
    EACH (i, WINDOW)
        if (i + distance < WINDOW && (i & bit) == wanted) {
            Vec low = minimum(values[i], values[i + distance]);
            values[i + distance] = maximum(values[i], values[i + distance]);
            values[i] = low;
        }
}

/* This is a whole sort. The compiler drops the steps that do not lead to the middle. */
INLINE Vec middle_of(Vec values[WINDOW])
{
    EACH (round, 5) {
        const int bit = 16 >> round;
        exchange(values, bit, bit, 0);
        EACH (pass, 4)
            if (pass < round)
                exchange(values, (16 >> pass) - bit, bit, bit);
    }
    return values[WINDOW / 2];
}

/* A missing pixel takes its opposite out with it, so that a slope does not shift the median. */
INLINE Vec median_at(const float *centre, const int window[WINDOW], bool may_be_missing)
{
    Vec values[WINDOW];
    EACH (i, WINDOW)
        values[i] = load(centre + window[i]);
    if (!may_be_missing)
        return middle_of(values);
    EACH (pair, WINDOW / 2) {
        Vec sum = values[2 * pair + 1] + values[2 * pair + 2];
        values[2 * pair + 1] = where(equal(sum, sum), values[2 * pair + 1], splat(-INFINITY));
        values[2 * pair + 2] = where(equal(sum, sum), values[2 * pair + 2], splat(INFINITY));
    }
    Vec own = values[0];
    return where(equal(own, own), middle_of(values), own);
}

static void find_medians(const float *values, const int window[WINDOW], int count, float *medians)
{
    for (int column = 0; column < count; column += LANES) {
        Vec sums[4] = {splat(0), splat(0), splat(0), splat(0)};
        EACH (i, WINDOW)
            sums[i % 4] += load(values + column + window[i]);
        Vec sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
        store(medians + column, lane_bits(invert(equal(sum, sum)))
                                    ? median_at(values + column, window, true)
                                    : median_at(values + column, window, false));
    }
}

/* All lanes share a window, so a mosaic's row is done whole for each of its sites. */
static void measure_medians(SensorTile *tile, int row)
{
    const float *values = tile->value + at(row, 0);
    float *medians = tile->median + at(row, 0), of_site[STRIDE];
    find_medians(values, window_at(tile, row, 0), tile->columns, medians);
    for (int site = 1; site < tile->mosaic.columns; site++) {
        find_medians(values, window_at(tile, row, site), tile->columns, of_site);
        for (int column = site; column < tile->columns; column += tile->mosaic.columns)
            medians[column] = of_site[column];
    }
}

static void measure_scores(SensorTile *tile, int row, const float slopes[VF_SENSOR_KNOTS])
{
    const vf_sensor *sensor = tile->sensor;
    const Vec notable = splat(fminf(LINE_SIGMAS, RIM_SIGMAS) * tile->strictness);
    for (int place = at(row, 0); place < at(row, tile->columns); place += LANES) {
        Vec median = load(tile->median + place), noise = splat(sensor->sigma[0]);
        for (int knot = 1; knot < sensor->knots; knot++) {
            Vec low = splat(sensor->level[knot - 1]), high = splat(sensor->level[knot]);
            noise += (minimum(maximum(median, low), high) - low) * slopes[knot];
        }
        Vec score = (load(tile->value + place) - median) / noise;
        store(tile->score + place, score);
        for (unsigned bits = lane_bits(greater(absolute(score), notable)); bits; bits &= bits - 1)
            tile->outliers[tile->outlier_count++] = place + __builtin_ctz(bits);
    }
}

void THIS_BUILD(vf_measure_tile)(SensorTile *tile)
{
    const vf_sensor *sensor = tile->sensor;
    float slopes[VF_SENSOR_KNOTS];
    for (int knot = 1; sensor && knot < sensor->knots; knot++)
        slopes[knot] = (sensor->sigma[knot] - sensor->sigma[knot - 1]) /
                       (sensor->level[knot] - sensor->level[knot - 1]);
    tile->outlier_count = 0;
    for (int row = 0; row < tile->rows; row++) {
        measure_medians(tile, row);
        if (sensor)
            measure_scores(tile, row, slopes);
    }
}
