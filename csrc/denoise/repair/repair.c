#include "repair.h"

#include <math.h>

static bool is_plain(const View *view)
{
    return !is_mosaic(view) && !is_spectrum(view);
}

static float predict(const Channel *channel, int place, const Taps *taps)
{
    /* Sums of differences are exact where the image is flat. */
    const float *value = channel->value + place, base = value[taps->offset[0]];
    float sum = 0;
    for (int i = 1; i < taps->count; i++)
        sum += taps->weight[i] * (value[taps->offset[i]] - base);
    return base + sum;
}

static bool is_good_at(const Channel *channel, int place, const Taps *taps)
{
    int marks = GOOD;
    for (int i = 0; i < taps->count; i++)
        marks |= channel->mark[place + taps->offset[i]];
    return marks == GOOD;
}

/* A small hole needs no better start than the mean of the good pixels beside it. */
static bool start_from_mean(Channel *channel, int place, int fewest)
{
    float sum = 0, total = 0;
    int count = 0;
    for (int i = 0; i < ADJACENT; i++) {
        const int other = place + neighbour(i, PITCH), is_good = channel->mark[other] == GOOD;
        const float choices[2] = {0, channel->value[other]}, weight = i < NEAREST ? 4 : 1;
        sum += weight * choices[is_good];
        total += weight * (float)is_good;
        count += is_good;
    }
    if (count >= fewest)
        channel->value[place] = sum / total;
    return count >= fewest;
}

/* Channels that are known to be spared show how the pixel strays from the lines. */
static void start_from_lines(View *view, int c, int place, const Taps *taps, bool is_known)
{
    float stray = 0, spared = 1e-20f;
    for (int k = 0; is_known && taps->count && k < view->box.channels; k++) {
        const Channel *other = view->channel + k;
        if (other->mark[place] == GOOD && is_good_at(other, place, taps)) {
            stray += (other->value[place] - predict(other, place, taps)) * scale_of(view, k);
            spared += scale_of(view, c);
        }
    }
    view->channel[c].value[place] =
        taps->count ? predict(view->channel + c, place, taps) + stray / spared : NAN;
}

/* Gives a first value to each hole of a pixel, when the first of them has its turn. Lines take
 * long, so channels share them, and a hole does without if other channels or more rounds will help.
 */
static void start_pixel(View *view, int first, int place, bool is_dense, bool is_known)
{
    int holes = 0;
    for (int c = 0; c < view->box.channels; c++)
        holes |= (view->channel[c].mark[place] == DAMAGED || view->channel[c].mark[place] == SHAKY)
                 << c;
    const bool has_spared = holes + 1 < 1 << view->box.channels;
    Taps taps = {.count = 0};
    for (int c = first; __builtin_ctz(holes) == first && c < view->box.channels; c++) {
        Channel *channel = view->channel + c;
        if (!(holes >> c & 1) || (is_plain(view) && (is_dense || has_spared) &&
                                  start_from_mean(channel, place, is_dense ? 1 : ADJACENT - 1)))
            continue;
        if (!taps.count || !is_good_at(channel, place, &taps))
            taps = vf_draw_lines(view, channel, place);
        start_from_lines(view, c, place, &taps, is_known);
    }
}

/* Missing values become NaN, and those that are to be filled become holes. */
static void clear_missing(View *view, int c, const Store *store)
{
    Channel *channel = view->channel + c;
    for (int row = 0; channel->has_missing && row < view->box.rows; row++)
        for (int i = place_of(row, 0); i < place_of(row, view->box.columns); i++)
            if (channel->mark[i] == MISSING) {
                channel->value[i] = NAN;
                if (store->settings->nan_policy == VF_NAN_FILL &&
                    vf_is_stored(store, spot_of(view, c, i)))
                    add_hole(channel, i, DAMAGED);
            }
}

/* Gives a value to what lines did not reach. False if some stay NaN, for want of any good pixel. */
static bool bridge_gaps(View *view, Channel *channel)
{
    bool has_gaps = channel->has_missing;
    for (int i = 0; i < channel->damaged_count; i++)
        has_gaps |= isnan(channel->value[channel->damaged[i]]);
    return !has_gaps || vf_bridge_view(view, channel->value);
}

void vf_repair(View *view, bool is_known, Store *store)
{
    const int channels = view->box.channels;
    int found[GROUP], most = 0;
    for (int c = 0; c < channels; c++) {
        found[c] = view->channel[c].damaged_count;
        clear_missing(view, c, store);
        most = (int)larger(most, view->channel[c].damaged_count);
    }
    if (!most)
        return;
    const float share = (float)most / (float)(view->box.rows * view->box.columns);
    for (int c = 0; c < channels; c++)
        for (int i = 0; i < view->channel[c].damaged_count; i++)
            start_pixel(view, c, view->channel[c].damaged[i], share > DENSE_HOLES, is_known);
    bool refines = is_plain(view);
    for (int c = 0; c < channels; c++)
        refines &= bridge_gaps(view, view->channel + c);
    if (refines)
        ON_BACKEND(store->settings->backend, vf_refine)(view, share, store);
    for (int c = 0; !refines && c < channels; c++) {
        const Channel *channel = view->channel + c;
        for (int i = 0; i < channel->damaged_count; i++) {
            const int place = channel->damaged[i];
            if (channel->mark[place] == DAMAGED && !isnan(channel->value[place]))
                store_repair(view, c, place, store);
            store->results->unfilled += i < found[c] && isnan(channel->value[place]) &&
                                        vf_is_stored(store, spot_of(view, c, place));
        }
    }
}
