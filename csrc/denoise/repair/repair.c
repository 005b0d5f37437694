#include "repair.h"

#include <math.h>
#include <string.h>

#include "denoise/tiles/sides.h"

/* A fit reads so far from a hole, and serves one with up to so many holes beside it. */
enum { FIT_REACH = 6, MOST_HOLES_BESIDE = 4 };

/* Gives every hole a first value. False if some stay NaN, for want of any good pixel. */
static bool draw_holes(View *view, Channel *channel)
{
    bool has_gaps = false;
    for (int row = 0; channel->has_missing && row < view->box.rows; row++)
        for (int i = place_of(row, 0); i < place_of(row, view->box.columns); i++)
            if (channel->mark[i] == MISSING) {
                channel->value[i] = NAN;
                has_gaps = true;
            }
    for (int i = 0; i < channel->damaged_count; i++) {
        const int place = channel->damaged[i];
        const Taps taps = vf_draw_lines(view, channel, place);
        channel->value[place] = taps.count ? vf_predict(channel, place, &taps) : NAN;
        has_gaps |= !taps.count;
    }
    const bool is_whole = !has_gaps || vf_bridge_view(view, channel->value);
    vf_mirror(view, channel->value, FIT_REACH, FIT_REACH);
    return is_whole;
}

/* Along a bad line a fit gains too little for its time, unless there are other channels. */
static bool is_worth_fitting(const View *view, const Channel *channel, int place)
{
    const uint8_t *mark = channel->mark + place;
    int holes = -1;
    for (int i = 0; i < 9; i++)
        holes += mark[(i / 3 - 1) * PITCH + i % 3 - 1] != GOOD;
    const bool is_line = (mark[-1] && mark[1]) || (mark[-PITCH] && mark[PITCH]);
    return holes <= MOST_HOLES_BESIDE && (!is_line || view->box.channels > 1);
}

static float clamp(float value, float low, float high)
{
    return value < low ? low : value > high ? high : value;
}

/* Follows the texture around a hole, and what the other channels show in it. */
static void follow(View *view, int c, int place, const Taps *taps)
{
    Channel *channel = view->channel + c;
    float low = channel->value[place], high = low;
    for (int i = 0; i < taps->count; i++) {
        const float value = channel->value[place + taps->offset[i]];
        low = value < low ? value : low;
        high = value > high ? value : high;
    }
    const float value =
        clamp(vf_predict(channel, place, taps), low, high) + vf_follow_others(view, c, place, taps);
    if (isfinite(value))
        channel->value[place] =
            clamp(value, fminf(low, channel->levels.low), fmaxf(high, channel->levels.high));
}

/* A pixel's damaged channels are refined together, when the first of them has its turn. */
static void refine(View *view, int first, int place)
{
    int damaged = 0;
    for (int c = 0; c < view->box.channels; c++)
        damaged |= (view->channel[c].mark[place] == DAMAGED) << c;
    const bool fits = is_worth_fitting(view, view->channel + first, place);
    if (!damaged || __builtin_ctz(damaged) != first ||
        (!fits && damaged + 1 == 1 << view->box.channels))
        return;
    const Taps fitted = fits ? vf_fit_taps(view, place) : (Taps){.count = 0};
    for (int c = first; c < view->box.channels; c++) {
        if (!(damaged >> c & 1))
            continue;
        const Taps taps = fits ? fitted : vf_draw_lines(view, view->channel + c, place);
        if (taps.count)
            follow(view, c, place, &taps);
    }
}

static bool store_from_side(const View *view, int c, int place, float value, Store *store)
{
    Around around = {.channels = view->box.channels, .stride = PITCH};
    memset(around.is_good, true, sizeof around.is_good);
    for (int k = 0; k < around.channels; k++) {
        around.values[k] = view->channel[k].value + place;
        around.estimate[k] = k == c ? value : *around.values[k];
        around.is_spared[k] = view->channel[k].mark[place] == GOOD;
        for (int i = 0; i < AROUND_AREA; i++)
            around.is_good[i] &= view->channel[k].mark[place + vf_offset_around(i, PITCH)] == GOOD;
    }
    return vf_store_from_side(&around, c, spot_of(view, c, place), store);
}

static void store_place(const View *view, int c, int place, float value, Store *store)
{
    const Spot spot = spot_of(view, c, place);
    if (!vf_is_stored(store, spot) || view->channel[c].mark[place] == SHAKY || isnan(value))
        return;
    const vf_levels *levels = &view->channel[c].levels;
    if (is_mosaic(view) || is_spectrum(view) || !store_from_side(view, c, place, value, store))
        vf_store_value(store, spot, levels->offset + value * levels->step);
}

static void store_missing(const View *view, int c, Store *store)
{
    const Channel *channel = view->channel + c;
    for (int row = 0; row < view->box.rows; row++)
        for (int i = place_of(row, 0); i < place_of(row, view->box.columns); i++)
            if (channel->mark[i] == MISSING && vf_is_stored(store, spot_of(view, c, i))) {
                const Taps taps = vf_draw_lines(view, channel, i);
                store_place(view, c, i,
                            taps.count ? vf_predict(channel, i, &taps) : channel->value[i], store);
            }
}

void vf_repair(View *view, Store *store)
{
    const bool fills = store->settings->nan_policy == VF_NAN_FILL;
    bool has_work = false, refines = !is_mosaic(view) && !is_spectrum(view);
    for (int c = 0; c < view->box.channels; c++)
        has_work |= view->channel[c].damaged_count || (fills && view->channel[c].has_missing);
    if (!has_work)
        return;
    for (int c = 0; c < view->box.channels; c++)
        refines &= draw_holes(view, view->channel + c);
    /* Channels lean on each other's repairs, so they go round twice. */
    for (int round = 0; refines && round < smaller(view->box.channels, 2); round++)
        for (int c = 0; c < view->box.channels; c++)
            for (int i = 0; i < view->channel[c].damaged_count; i++)
                refine(view, c, view->channel[c].damaged[i]);
    for (int c = 0; c < view->box.channels; c++) {
        const Channel *channel = view->channel + c;
        for (int i = 0; i < channel->damaged_count; i++) {
            const int place = channel->damaged[i];
            store_place(view, c, place, channel->value[place], store);
            store->results->unfilled +=
                isnan(channel->value[place]) && vf_is_stored(store, spot_of(view, c, place));
        }
        if (fills && channel->has_missing)
            store_missing(view, c, store);
    }
}
