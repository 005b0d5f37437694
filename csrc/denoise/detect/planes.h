/* The part that visits every pixel. Each gets, from pixels of its own colour:
 *
 *   near     a median of 5x5: that of five rows' medians, which costs a tenth of the true one
 *   wide     the same of `near`, at steps of three or more, which sees past spots and bands
 *   scatter  the sigma of noise and texture around it, with outliers cut back
 *
 * Loops run over whole vectors, and so spill into the border, which is mirrored afterwards.
 */
#ifndef VECFILT_DETECT_PLANES_H
#define VECFILT_DETECT_PLANES_H

#include "kernels.h"
#include "lanes_tmpl.h"

/* Sizes are cut back to so many of their median. The factor makes a sigma of their mean. */
static const float MOST_MEDIANS = 2.5f, MEAN_TO_SIGMA = 1.27f;

/* A value is like no neighbour if it differs by so many times that limit. */
static const float LONELY_CUTS = 5;

enum { TAPS = 5, SUM_REACH = 3 };

/* For each axis and site of the mosaic, where the values of a median lie. */
typedef struct {
    int offset[2][VF_MOSAIC_SIDE][VF_MOSAIC_SIDE][TAPS];
    int reach[2];
} Taps;

static int wide_step(int period)
{
    return (2 / period + 1) * period;
}

static void space_taps(const vf_mosaic *mosaic, int down, int across, Taps *taps)
{
    for (int axis = 0; axis < 2; axis++) {
        taps->reach[axis] = 2 * (axis ? across : down);
        for (int y = 0; y < mosaic->rows; y++)
            for (int x = 0; x < mosaic->columns; x++)
                for (int k = 0; k < TAPS; k++)
                    taps->offset[axis][y][x][k] = (k - 2) * (axis ? across : down);
    }
}

/* The two nearest pixels of each site's colour on either side. */
static void find_near_taps(const vf_mosaic *mosaic, Taps *taps)
{
    const int rows = mosaic->rows, columns = mosaic->columns;
    space_taps(mosaic, rows, columns, taps);
    for (int axis = 0; axis < 2; axis++)
        for (int site = 0; site < rows * columns; site++)
            for (int way = -1; way <= 1; way += 2)
                for (int step = way, found = 0; found < 2; step += way) {
                    const int y = site / columns, x = site % columns;
                    const int other_y = (y + !axis * step + 2 * rows) % rows;
                    const int other_x = (x + axis * step + 2 * columns) % columns;
                    if (mosaic->colour[other_y][other_x] == mosaic->colour[y][x])
                        taps->offset[axis][y][x][2 + way * ++found] = step;
                }
}

static void take_medians(const float *const lines[TAPS], int count, float *target)
{
    const float *first = lines[0], *second = lines[1], *third = lines[2], *fourth = lines[3],
                *fifth = lines[4];
    for (int i = 0; i < count; i += LANES) {
        const Vec a = in_register(load(first + i)), b = in_register(load(second + i));
        const Vec c = in_register(load(fourth + i)), d = in_register(load(fifth + i));
        const Vec low = maximum(minimum(a, b), minimum(c, d));
        const Vec high = minimum(maximum(a, b), maximum(c, d));
        store(target + i,
              maximum(minimum(low, high), minimum(maximum(low, high), load(third + i))));
    }
}

/* Some rows of a view. Only the last RING are kept, if `is_ring`, so that they stay in the cache.
 */
typedef struct {
    float *plane;
    int rows;
    bool is_ring;
} Sheet;

enum { RING = 64 };

static float *line_of(const View *view, Sheet sheet, int row)
{
    if (row < 0 || row >= sheet.rows)
        row = vf_mirrored(row, sheet.rows, view->mosaic.rows);
    return sheet.plane + place_of(sheet.is_ring ? row % RING : row, 0);
}

/* Where the sites of a row differ in their taps, it is done whole for each. */
static void take_row_of_medians(const View *view, const Taps *taps, int axis, Sheet source, int row,
                                float *target)
{
    const int (*offsets)[TAPS] = taps->offset[axis][is_mosaic(view) ? row % view->mosaic.rows : 0];
    const int columns = view->box.columns, sites = view->mosaic.columns;
    for (int site = 0; site < sites; site++) {
        if (site && !memcmp(offsets[site], offsets[0], sizeof offsets[0]))
            continue;
        const float *lines[TAPS];
        float medians[PITCH];
        for (int k = 0; k < TAPS; k++)
            lines[k] =
                line_of(view, source, row + !axis * offsets[site][k]) + axis * offsets[site][k];
        take_medians(lines, columns, site ? medians : target);
        for (int column = site; site && column < columns; column += sites)
            target[column] = medians[column];
    }
}

static void filter_median(View *view, const Taps *taps, Sheet source, float *target)
{
    const Sheet between = {view->spare[0], source.rows, true};
    const int lag = taps->reach[0] + view->mosaic.rows;
    /* A row is mirrored one turn early, since a vector cannot be loaded from recent stores. */
    for (int row = -1; row < source.rows + lag; row++) {
        if (row + 1 < source.rows)
            mirror_line(view, line_of(view, source, row + 1), taps->reach[1], taps->reach[1]);
        if (row >= 0 && row < source.rows)
            take_row_of_medians(view, taps, 1, source, row, line_of(view, between, row));
        if (row >= lag)
            take_row_of_medians(view, taps, 0, between, row - lag, target + place_of(row - lag, 0));
    }
}

static void find_near(View *view, Channel *channel)
{
    Taps taps;
    find_near_taps(&view->mosaic, &taps);
    filter_median(view, &taps, (Sheet){channel->value, view->box.rows, false}, channel->near);
}

/* A stand-in that follows the background gives no neighbour a shoulder. */
static void stand_in_for_missing(View *view, Channel *channel)
{
    vf_bridge_view(view, channel->value);
    for (int pass = 0; pass < 2; pass++) {
        for (int row = 0; row < view->box.rows; row++)
            for (int i = place_of(row, 0); i < place_of(row, view->box.columns); i++)
                if (channel->mark[i] == MISSING && (pass || isnan(channel->value[i])))
                    channel->value[i] = pass ? channel->near[i] : 0;
        if (!pass)
            find_near(view, channel);
    }
}

static inline Vec bend_at(const float *value, int step)
{
    return load(value) - (load(value - step) + load(value + step)) * 0.5f;
}

/* How far values stray. On a slope each is its own median, so only its bend shows that. */
static inline Vec size_at(const Channel *channel, int place, int across, int down)
{
    const float *value = channel->value + place;
    const Vec bend = minimum(absolute(bend_at(value, across)), absolute(bend_at(value, down)));
    return maximum(absolute(load(value) - load(channel->near + place)), bend * (2.0f / 3));
}

/* A value in mid-air between two surfaces is its own median, so its likest neighbour serves. */
static void ground(Channel *channel, int place, float most)
{
    const float value = channel->value[place];
    float likest = INFINITY;
    for (int k = 0; k < 9; k++) {
        const float other = channel->value[place + (k / 3 - 1) * PITCH + k % 3 - 1];
        likest = k != 4 && fabsf(other - value) < fabsf(likest - value) ? other : likest;
    }
    if (fabsf(likest - value) > LONELY_CUTS * most + 2 * fabsf(value - channel->near[place]))
        channel->near[place] = likest;
}

/* Cuts the sizes at a place back to `most`, and grounds any of the next `room` values. */
INLINE Vec cut_back(Channel *channel, int place, int room, Vec sizes, Vec most)
{
    const Vec lifts = absolute(load(channel->value + place) - load(channel->near + place));
    unsigned bends = lane_bits(greater(sizes, LONELY_CUTS * most + 2 * lifts));
    for (bends &= (1u << smaller(room, LANES)) - 1; bends; bends &= bends - 1) {
        float limits[LANES];
        store(limits, most);
        const int lane = __builtin_ctz(bends);
        ground(channel, place + lane, limits[lane]);
    }
    return minimum(sizes, most);
}

/* Of seven values, `step` apart. */
static inline Vec sum_around(const float *middle, int step)
{
    Vec sum = load(middle);
    for (int k = 1; k <= SUM_REACH; k++)
        sum += load(middle - k * step) + load(middle + k * step);
    return sum;
}

/* The scatter changes slowly, so it is found once for a band of up to three rows of one phase. */
typedef struct {
    int period, rows, count;
} Bands;

static int row_in_band(const View *view, Bands bands, int band, int number)
{
    const int row =
        (band / bands.period * bands.rows + number) * bands.period + band % bands.period;
    return row < view->box.rows ? row : vf_mirrored(row, view->box.rows, bands.period);
}

/* Fills the sum of each band's sizes, cut back to a multiple of the median of the sizes around. */
static void sum_bands(View *view, Channel *channel, Bands bands, float *sums)
{
    const int columns = view->box.columns, across = view->mosaic.columns;
    const int down = bands.period * PITCH, middle = bands.rows / 2;
    float *medians = channel->scatter;
    for (int band = 0; band < bands.count; band++) {
        const int start = place_of(row_in_band(view, bands, band, middle), 0);
        for (int i = 0; i < columns; i += LANES)
            store(sums + place_of(band, i), size_at(channel, start + i, across, down));
    }
    /* The median takes wide steps, so that a spot or a track cannot raise its own scatter. */
    Taps taps;
    space_taps(&view->mosaic, bands.period, wide_step(across), &taps);
    filter_median(view, &taps, (Sheet){sums, bands.count, false}, medians);
    const float least = channel->levels.least;
    for (int band = 0; band < bands.count; band++) {
        const int centre = place_of(row_in_band(view, bands, band, middle), 0);
        const int before = place_of(row_in_band(view, bands, band, 0), 0);
        const int after = place_of(row_in_band(view, bands, band, bands.rows - 1), 0);
        for (int i = 0, at = place_of(band, 0); i < columns; i += LANES) {
            const Vec most = (load(medians + at + i) + least) * MOST_MEDIANS;
            const int room = is_mosaic(view) ? 0 : columns - i;
            Vec sum = cut_back(channel, centre + i, room, load(sums + at + i), most);
            if (bands.rows > 1)
                sum += cut_back(channel, before + i, room,
                                size_at(channel, before + i, across, down), most);
            if (bands.rows > 2)
                sum += cut_back(channel, after + i, room, size_at(channel, after + i, across, down),
                                most);
            store(sums + at + i, sum);
        }
        mirror_line(view, sums + place_of(band, 0), SUM_REACH * across, SUM_REACH * across);
    }
}

static void find_scatter(View *view, Channel *channel)
{
    const int period = view->mosaic.rows, step = wide_step(period), columns = view->box.columns;
    const Bands bands = {period, step / period, (view->box.rows + step - 1) / step * period};
    const Sheet sums = {view->spare[1], bands.count, false};
    const int reach = SUM_REACH / bands.rows, across = view->mosaic.columns;
    const int margin = SUM_REACH * across;
    const float least = channel->levels.least;
    const float factor =
        MEAN_TO_SIGMA / (float)((2 * reach + 1) * bands.rows * (2 * SUM_REACH + 1));
    sum_bands(view, channel, bands, sums.plane);
    for (int band = 0; band < bands.count; band++) {
        float totals[PITCH];
        for (int k = -reach; k <= reach; k++) {
            const float *line = line_of(view, sums, band + k * period) - margin;
            for (int i = 0; i < columns + 2 * margin; i += LANES)
                store(totals + i, k == -reach ? load(line + i) : load(totals + i) + load(line + i));
        }
        float *first = channel->scatter + place_of(band / period * step + band % period, 0);
        float *last = first + (bands.rows - 1) * period * PITCH;
        float *middle = first + bands.rows / 2 * period * PITCH;
        for (int i = 0; i < columns; i += LANES) {
            const Vec scatter = sum_around(totals + margin + i, across) * factor + least;
            store(first + i, scatter);
            store(middle + i, scatter);
            store(last + i, scatter);
        }
    }
}

/* The same along a spectrum, with a second, wider pass in place of the other axis. Its flanks are
 * steep, so the bend also moves `near`. */
static void find_scatter_of_spectrum(View *view, Channel *channel)
{
    enum { SECOND_STEP = 2 * SUM_REACH + 1 };
    const int count = view->box.rows * view->box.columns, step = view->box.rows > 1 ? PITCH : 1;
    float room[3][PITCH] = {{0}}, *sizes = room[0] + BORDER, *first = room[1] + BORDER;
    float *second = room[2] + BORDER;
    for (int i = 0, place = place_of(0, 0); i < count; i++, place += step) {
        const float *value = channel->value + place, lift = *value - channel->near[place];
        const float bend = *value - (value[-step] + value[step]) / 2;
        channel->near[place] = fabsf(bend) > 2 * fabsf(lift) ? *value - bend : channel->near[place];
        sizes[i] = higher(fabsf(lift), fabsf(bend) * (2.0f / 3));
    }
    for (int pass = 0; pass < 4; pass++) {
        float *source = pass % 2 ? first : sizes, *target = pass % 2 ? second : first;
        for (int i = 0; i < count && pass == 2; i++)
            sizes[i] = lower(sizes[i], MOST_MEDIANS * (second[i] + channel->levels.least));
        for (int i = 1; i <= SUM_REACH * SECOND_STEP; i++) {
            source[-i] = source[vf_mirrored(-i, count, 1)];
            source[count - 1 + i] = source[vf_mirrored(count - 1 + i, count, 1)];
        }
        const int gap = pass % 2 ? SECOND_STEP : pass ? 1 : wide_step(1);
        if (pass < 2)
            take_medians((const float *[]){source - 2 * gap, source - gap, source, source + gap,
                                           source + 2 * gap},
                         count, target);
        for (int i = 0; i < count && pass >= 2; i += LANES)
            store(target + i, sum_around(source + i, gap) * (1.0f / SECOND_STEP));
    }
    for (int i = 0; i < count; i++)
        channel->scatter[place_of(0, 0) + i * step] =
            second[i] * MEAN_TO_SIGMA + channel->levels.least;
}

static void measure(View *view, Channel *channel, Box part)
{
    if (channel->has_missing)
        stand_in_for_missing(view, channel);
    find_near(view, channel);
    Taps taps;
    space_taps(&view->mosaic, wide_step(view->mosaic.rows), wide_step(view->mosaic.columns), &taps);
    filter_median(view, &taps, (Sheet){channel->near, view->box.rows, false}, channel->wide);
    vf_mirror_around(view, channel->value, part, SIGHT);
    vf_mirror(view, channel->value, view->mosaic.columns, view->mosaic.rows);
    if (is_spectrum(view) && !is_mosaic(view))
        find_scatter_of_spectrum(view, channel);
    else
        find_scatter(view, channel);
    vf_mirror_around(view, channel->near, part, SIGHT);
    vf_mirror_around(view, channel->wide, part, SIGHT);
    vf_mirror_around(view, channel->scatter, part, SQUARE_SIDE);
}

#endif
