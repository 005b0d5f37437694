/* The part that visits every pixel. Each gets, from pixels of its own colour:
 *
 *   near     a median of 5x5: that of five rows' medians, which costs a tenth of the true one
 *   wide     the same of `near`, at steps of three or more, which sees past spots and bands
 *   scatter  the sigma of noise and texture around it, with outliers cut back
 */
#ifndef VECFILT_DETECT_CANDIDATES_H
#define VECFILT_DETECT_CANDIDATES_H

#include "kernels.h"
#include "lanes_tmpl.h"

/* Of each value and those at four offsets from it. */
static void take_medians(const float *restrict source, const int offsets[4], int count,
                         float *restrict target)
{
    const float *a = source + offsets[0], *b = source + offsets[1];
    const float *c = source + offsets[2], *d = source + offsets[3];
    for (int i = 0; i < count; i++) {
        const float first = higher(lower(a[i], b[i]), lower(c[i], d[i]));
        const float second = lower(higher(a[i], b[i]), higher(c[i], d[i]));
        target[i] = higher(lower(first, second), lower(higher(first, second), source[i]));
    }
}

/* The two nearest pixels of a site's colour on either side, along its column or its row. */
static void find_alike(const vf_mosaic *mosaic, int row, int column, bool is_down, int offsets[4])
{
    enum { LAPS = 2 * VF_MOSAIC_SIDE };
    for (int way = -1, found = 0; way <= 1; way += 2)
        for (int step = way, wanted = found + 2; found < wanted; step += way) {
            const int y = (row + (is_down ? step : 0) + LAPS * mosaic->rows) % mosaic->rows;
            const int x =
                (column + (is_down ? 0 : step) + LAPS * mosaic->columns) % mosaic->columns;
            if (mosaic->colour[y][x] == mosaic->colour[row][column])
                offsets[found++] = step * (is_down ? PITCH : 1);
        }
}

/* Where the sites of a row differ in their offsets, it is done whole for each. */
static void take_near_medians(const View *view, const float *source, bool is_down, float *target)
{
    const vf_mosaic *mosaic = &view->mosaic;
    const int columns = view->box.columns;
    for (int first = 0; first < mosaic->rows; first++) {
        int offsets[VF_MOSAIC_SIDE][4];
        for (int site = 0; site < mosaic->columns; site++)
            find_alike(mosaic, first, site, is_down, offsets[site]);
        for (int row = first; row < view->box.rows; row += mosaic->rows) {
            const int start = place_of(row, 0);
            take_medians(source + start, offsets[0], columns, target + start);
            for (int site = 1; site < mosaic->columns; site++) {
                if (!memcmp(offsets[site], offsets[0], sizeof offsets[0]))
                    continue;
                float line[EXTENT];
                take_medians(source + start, offsets[site], columns, line);
                for (int column = site; column < columns; column += mosaic->columns)
                    target[start + column] = line[column];
            }
        }
    }
}

static void find_near(View *view, Channel *channel)
{
    vf_mirror(view, channel->value, SIGHT, SIGHT);
    take_near_medians(view, channel->value, false, view->spare[0]);
    vf_mirror(view, view->spare[0], 0, 2 * view->mosaic.rows);
    take_near_medians(view, view->spare[0], true, channel->near);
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

/* A number of pixels along rows or along columns. */
typedef struct {
    int pixels;
    bool is_down;
} Stride;

static int step_of(Stride stride)
{
    return stride.pixels * (stride.is_down ? PITCH : 1);
}

static int prepare(const View *view, float *plane, Stride stride, int reach)
{
    const int border = reach * stride.pixels;
    vf_mirror(view, plane, stride.is_down ? 0 : border, stride.is_down ? border : 0);
    return step_of(stride);
}

static void filter_median(const View *view, float *source, Stride stride, float *target)
{
    const int step = prepare(view, source, stride, 2),
              offsets[] = {-step, -2 * step, step, 2 * step};
    for (int i = place_of(0, 0); i < place_of(view->box.rows, 0); i += PITCH)
        take_medians(source + i, offsets, view->box.columns, target + i);
}

/* Seven values times a factor, and a constant. */
static void filter_sum(const View *view, float *source, Stride stride, float factor, float constant,
                       float *target)
{
    const int step = prepare(view, source, stride, 3), columns = view->box.columns;
    for (int start = place_of(0, 0); start < place_of(view->box.rows, 0); start += PITCH) {
        const float *restrict in = source + start;
        float *restrict out = target + start;
        for (int i = 0; i < columns; i++)
            out[i] = constant + factor * (in[i] + (in[i - step] + in[i + step]) +
                                          (in[i - 2 * step] + in[i + 2 * step]) +
                                          (in[i - 3 * step] + in[i + 3 * step]));
    }
}

static int wide_step(int period)
{
    return (2 / period + 1) * period;
}

/* Fills how far each value strays. On a slope it is its own median, so only the way it bends its
 * row and its column shows that. In a spectrum, where flanks are steep, the bend also moves `near`.
 */
static void find_sizes(const View *view, Channel *channel, int across, int down,
                       float *restrict sizes)
{
    const float *value = channel->value;
    const bool moves_near = across == down;
    for (int start = place_of(0, 0); start < place_of(view->box.rows, 0); start += PITCH)
        for (int i = start; i < start + view->box.columns; i += LANES) {
            const Vec own = load(value + i), near = load(channel->near + i);
            const Vec first = own - (load(value + i - across) + load(value + i + across)) / 2;
            const Vec second = own - (load(value + i - down) + load(value + i + down)) / 2;
            const Vec size = absolute(own - near);
            if (moves_near)
                store(channel->near + i,
                      where(greater(absolute(first), 2 * size), own - first, near));
            store(sizes + i,
                  maximum(size, minimum(absolute(first), absolute(second)) * (2.0f / 3)));
        }
}

static void find_scatter(View *view, Channel *channel)
{
    /* Sizes are cut back to so many of their median. The factor makes a sigma of their mean. */
    const float most_medians = 2.5f, to_sigma = 1.27f, least = least_scatter(&channel->levels);
    const int rows = view->box.rows, columns = view->box.columns;
    Stride first = {view->mosaic.columns, false}, second = {view->mosaic.rows, true};
    const bool is_line = is_spectrum(view) && !is_mosaic(view);
    if (is_line)
        first = second = (Stride){1, rows > 1};
    float *restrict sizes = view->spare[0], *spare = view->spare[1], *scatter = channel->scatter;
    find_sizes(view, channel, step_of(first), step_of(second), sizes);
    second.pixels *= is_line ? 7 : 1;
    /* The median takes wide steps, so that a spot or a track cannot raise its own scatter. */
    filter_median(view, sizes, (Stride){wide_step(first.pixels), first.is_down}, spare);
    filter_median(view, spare, (Stride){wide_step(second.pixels), second.is_down}, scatter);
    for (int start = place_of(0, 0); start < place_of(rows, 0); start += PITCH)
        for (int i = start; i < start + columns; i++)
            sizes[i] = lower(sizes[i], most_medians * (scatter[i] + least));
    filter_sum(view, sizes, first, 1, 0, spare);
    filter_sum(view, spare, second, to_sigma / 49, least, scatter);
}

static void measure(View *view, Channel *channel)
{
    if (channel->has_missing)
        stand_in_for_missing(view, channel);
    find_near(view, channel);
    filter_median(view, channel->near, (Stride){wide_step(view->mosaic.columns), false},
                  view->spare[0]);
    filter_median(view, view->spare[0], (Stride){wide_step(view->mosaic.rows), true},
                  channel->wide);
    find_scatter(view, channel);
    vf_mirror(view, channel->near, SIGHT, SIGHT);
    vf_mirror(view, channel->wide, SIGHT, SIGHT);
    vf_mirror(view, channel->scatter, SQUARE_SIDE, SQUARE_SIDE);
}

static int list(const Channel *channel, Box part, int *places)
{
    const Vec low = splat(channel->levels.low), high = splat(channel->levels.high);
    int count = 0;
    for (int row = 0; row < part.rows; row++) {
        const int start = place_of((int)part.row + row, (int)part.column),
                  stop = start + part.columns;
        for (int i = start; i < stop; i += LANES) {
            const Vec value = load(channel->value + i), scatter = load(channel->scatter + i);
            const Vec bar =
                where(greater(value, low) & less(value, high), scatter, scatter * AT_EXTREMES);
            const Mask stands =
                greater(absolute(value - load(channel->near + i)), NEAR_SCATTERS * bar) |
                greater(absolute(value - load(channel->wide + i)), WIDE_SCATTERS * bar);
            for (unsigned bits = lane_bits(stands); bits; bits &= bits - 1) {
                const int place = places[count] = i + __builtin_ctz(bits);
                count += (place < stop) & (channel->mark[place] == GOOD);
            }
        }
    }
    return count;
}

#endif
