#include "sensor.h"

#include "survey/sample.h"

static const float HOT_SCATTERS = 5;     /* above its neighbours, from which a spike is repaired */
static const float LEAST_REPEAT = 0.35f; /* of that rise, in another frame */
static const float MOST_SHOULDER = 0.3f; /* of that rise, in a neighbour */

/* Above the median of the eight nearest of its colour, at the centre of the window. */
static float rise_of(const Window *window, const float *plane)
{
    const int tall = window->view->mosaic.rows, wide = window->view->mosaic.columns;
    double rises[9];
    int count = 0;
    for (int i = 0; i < 9; i++) {
        rises[count] = plane[tall * SIDE + wide] - plane[i / 3 * tall * SIDE + i % 3 * wide];
        count += i != 4 && isfinite(rises[count]);
    }
    return count ? (float)vf_quantile(rises, count, 0.5) : NAN;
}

/* The frames that lack the rise of a value, as a set of bits. */
static unsigned find_lacking(Trial *trial, int c, int place)
{
    Window *window = &trial->window;
    const int tall = window->view->mosaic.rows, wide = window->view->mosaic.columns;
    const int row = row_of(place), column = column_of(place);
    vf_open_window(window, (Span){row - tall, column - wide, row + tall, column + wide});
    const float own = rise_of(window, window->own.value[c]);
    unsigned lacking = 0;
    for (int k = 0; k < trial->others->count; k++) {
        const vf_other *other = trial->others->other + k;
        vf_take_look(window, other, (vf_place){0, 0}, trial->room);
        /* Dark current follows the exposure, but not the clouds. */
        const float theirs =
            rise_of(window, trial->room->value[c]) / fminf((float)other->motion->gain, 1);
        lacking |= (unsigned)!(theirs * own > LEAST_REPEAT * own * own) << k;
    }
    return lacking;
}

bool vf_stays_in_place(Trial *trial, int c, int place)
{
    /* A pixel may flicker, so one frame in three or more may lack it. */
    return __builtin_popcount(find_lacking(trial, c, place)) <= (trial->others->count > 2);
}

static bool is_spike(const Channel *channel, int place)
{
    const float rise = channel->value[place] - channel->near[place];
    int shoulders = 0;
    for (int i = 0; i < 9; i++) {
        const int beside = place + (i / 3 - 1) * PITCH + i % 3 - 1;
        shoulders += channel->mark[beside] != MISSING &&
                     (channel->value[beside] - channel->near[beside]) / rise > MOST_SHOULDER;
    }
    return shoulders <= 2; /* itself, and one more by chance */
}

static bool has_drifted(const Trial *trial, const View *view, int place)
{
    const Spot spot = spot_of(view, 0, place);
    const vf_place origin = trial->window.origin;
    for (int k = 0; k < trial->others->count; k++) {
        const Drift *drift = &trial->others->other[k].motion->drift;
        const vf_place at = {origin.row + spot.row, origin.column + spot.column};
        if (drift->is_sure && !are_close(vf_drift_at(drift, at), (vf_place){0, 0}))
            return true;
    }
    return false;
}

static void try_spike(Trial *trial, View *view, int c, int place, Store *store)
{
    Channel *channel = view->channel + c;
    if (channel->mark[place] != GOOD || !has_drifted(trial, view, place) ||
        !is_spike(channel, place) || find_lacking(trial, c, place))
        return;
    const float rise = channel->value[place] - channel->near[place];
    /* On a star, a fill errs by more than a warm pixel does. */
    const float starlight = fabsf(channel->near[place] - channel->wide[place]);
    const double odds =
        vf_odds_of_strength(fabsf(rise) / (HOT_SCATTERS * channel->scatter[place] + 2 * starlight));
    vf_store_chance(store, spot_of(view, c, place), (float)(odds / (1 + odds)), rise > 0);
    if (vf_is_sure(odds, store->settings))
        add_hole(channel, place, DAMAGED);
}

void vf_mark_hot_pixels(Trial *trial, View *view, Span span, Store *store)
{
    bool is_any_sure = false;
    for (int k = 0; k < trial->others->count; k++)
        is_any_sure |= trial->others->other[k].motion->drift.is_sure;
    for (int c = 0; c < view->box.channels && is_any_sure; c++)
        for (int row = span.top; row <= span.bottom; row++) {
            const Channel *channel = view->channel + c;
            for (int i = place_of(row, span.left); i <= place_of(row, span.right); i++)
                if (fabsf(channel->value[i] - channel->near[i]) >
                    0.8f * HOT_SCATTERS * channel->scatter[i])
                    try_spike(trial, view, c, i, store);
        }
}
