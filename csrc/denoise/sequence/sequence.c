/* Tries each patch that no other frame explains, and then the detector's own marks. */
#include "sequence.h"

#include <string.h>

#include "core/scratch.h"
#include "sensor.h"
#include "suspects.h"

enum {
    OVERLAP = 16,    /* how far beyond a tile damage may start [pixels] */
    MOST_TRIALS = 3, /* of a patch that keeps growing */
};

struct Sequence {
    View *view;
    uint16_t heights[AREA];     /* of the suspects that wait for a trial */
    uint8_t filled[AREA];       /* a bit for each channel */
    int seeds[EXTENT * EXTENT]; /* the places of one patch */
    uint16_t seed_heights[EXTENT * EXTENT];
    Trial trial;
};

Sequence *vf_new_sequence(const vf_others *others, View *view, vf_place origin)
{
    Sequence *sequence = vf_new_scratch(sizeof *sequence, false);
    if (sequence) {
        sequence->trial.window.view = sequence->view = view;
        sequence->trial.window.origin = origin;
        sequence->trial.others = others;
    }
    return sequence;
}

static Span span_of(int place)
{
    return (Span){row_of(place), column_of(place), row_of(place), column_of(place)};
}

static bool is_too_wide(Span span)
{
    return larger(span.bottom - span.top, span.right - span.left) >= WIDEST_DAMAGE;
}

static void take_seed(Sequence *sequence, int place, int number)
{
    sequence->seeds[number] = place;
    sequence->seed_heights[number] = sequence->heights[place];
    sequence->heights[place] = 0;
}

/* Takes the suspects that touch one, or nearly do, and returns their number. */
static int gather(Sequence *sequence, int first, Span *span)
{
    int count = 1;
    take_seed(sequence, first, 0);
    *span = span_of(first);
    for (int next = 0; next < count; next++)
        for (int i = 0; i < 25; i++) {
            const int place = sequence->seeds[next] + (i / 5 - 2) * PITCH + i % 5 - 2;
            if (sequence->heights[place]) {
                take_seed(sequence, place, count++);
                *span = joined(*span, row_of(place), column_of(place));
            }
        }
    return count;
}

/* Faint suspects beside a blot are often a moving edge. If there are any, this drops them, puts the
 * rest back, and returns true. Whatever belongs to the blot is found again as it grows. */
static bool drop_faint(Sequence *sequence, int count)
{
    int highest = 0, lowest = UINT16_MAX;
    for (int i = 0; i < count; i++) {
        highest = (int)larger(highest, sequence->seed_heights[i]);
        lowest = (int)smaller(lowest, sequence->seed_heights[i]);
    }
    for (int i = 0; i < count && 4 * lowest < highest; i++)
        if (4 * sequence->seed_heights[i] >= highest)
            sequence->heights[sequence->seeds[i]] = sequence->seed_heights[i];
    return 4 * lowest < highest;
}

/* The neighbours of a hot pixel fill it better than other frames would. */
static bool is_hot_pixel(Sequence *sequence, int place)
{
    for (int c = 0; c < sequence->view->box.channels; c++)
        if (sequence->view->channel[c].mark[place] == DAMAGED &&
            vf_stays_in_place(&sequence->trial, c, place))
            return true;
    return false;
}

/* Tries a patch, and again if it proves much larger than it seemed. Returns its strength. */
static float try_patch(Sequence *sequence, int first)
{
    Trial *trial = &sequence->trial;
    Span span;
    const int count = gather(sequence, first, &span);
    if (count == 1 ? is_hot_pixel(sequence, first) : drop_faint(sequence, count))
        return 0;
    for (int round = 0; round < MOST_TRIALS; round++) {
        if (is_too_wide(span) || !vf_hear_witnesses(trial, span))
            return 0;
        const float strength = vf_measure_damage(trial, sequence->seeds, count);
        if (strength < 0.5f)
            return 0;
        const Span rim = widened(span, 2);
        for (int i = 0; i < trial->damaged_count; i++) {
            const int place = place_in_view(&trial->window, trial->damaged[i]);
            span = joined(span, row_of(place), column_of(place));
        }
        if (holds(rim, span.top, span.left) && holds(rim, span.bottom, span.right))
            return vf_has_excuse(trial) ? 0 : strength;
    }
    return 0;
}

/* Each value of the pixel that differs by `sigmas` gets the chance, and is filled if that is sure.
 */
static void settle_pixel(Sequence *sequence, int pixel, float sigmas, double odds, Store *store)
{
    const Trial *trial = &sequence->trial;
    const Window *window = &trial->window;
    const bool is_sure = vf_is_sure(odds, store->settings);
    const int place = place_in_view(window, pixel);
    for (int c = 0; c < window->view->box.channels; c++) {
        Channel *channel = sequence->view->channel + c;
        const float expected = trial->expected.value[c][pixel];
        const float excess = window->own.value[c][pixel] - expected;
        const Spot spot = spot_of(window->view, c, place);
        if (!(fabsf(excess) > sigmas * trial->sigma[c]))
            continue;
        if (is_sure || channel->mark[place] == GOOD)
            vf_store_chance(store, spot, (float)(odds / (1 + odds)), excess > 0);
        if (!is_sure)
            continue;
        channel->value[place] = window->level[c][window->colour[pixel]] + expected;
        channel->mark[place] = GOOD;
        sequence->filled[place] |= (uint8_t)(1 << c);
        sequence->heights[place] = 0;
        vf_store_value(store, spot,
                       channel->levels.offset + channel->value[place] * channel->levels.step);
    }
}

static void settle_patch(Sequence *sequence, double odds, Store *store)
{
    Trial *trial = &sequence->trial;
    const int count = trial->damaged_count;
    const bool has_rim = count > FEW_PIXELS;
    for (int i = 0; i < count; i++)
        settle_pixel(sequence, trial->damaged[i], has_rim ? 1 : 2.5f, odds, store);
    /* A rim fades into the scene, and so may lie within what is shown nearby. */
    for (int i = 0; i < 9 * count && has_rim; i++) {
        const int pixel = trial->damaged[i / 9] + (i % 9 / 3 - 1) * SIDE + i % 3 - 1;
        if (!trial->is_damaged[pixel])
            settle_pixel(sequence, pixel, 1.5f, odds, store);
        trial->is_damaged[pixel] = true;
    }
}

static void try_row(Sequence *sequence, int start, int count, Store *store)
{
    uint16_t any = 0;
    for (int i = start; i < start + count; i++)
        any |= sequence->heights[i];
    for (int i = start; any && i < start + count; i++)
        while (sequence->heights[i]) {
            const float strength = try_patch(sequence, i);
            if (strength > 0)
                settle_patch(sequence, vf_odds_of_strength(strength), store);
        }
}

static bool is_scene(Sequence *sequence, int c, int place, bool among_impulses)
{
    return !vf_stays_in_place(&sequence->trial, c, place) &&
           vf_hear_witnesses(&sequence->trial, span_of(place)) &&
           vf_is_shown(&sequence->trial, c, among_impulses);
}

/* Drops from the list of damage what has been filled, and what is the scene's own. */
static void review_marks(Sequence *sequence, int c, const Store *store)
{
    Channel *channel = sequence->view->channel + c;
    int kept = 0;
    for (int i = 0; i < channel->damaged_count; i++) {
        const int place = channel->damaged[i];
        if (channel->mark[place] == DAMAGED && is_scene(sequence, c, place, false)) {
            channel->mark[place] = GOOD;
            vf_store_chance(store, spot_of(sequence->view, c, place), 0,
                            height_of(channel, place) > 0);
        }
        channel->damaged[kept] = place;
        kept += channel->mark[place] == DAMAGED;
    }
    channel->damaged_count = kept;
}

void vf_consult_others(Sequence *sequence, Box tile, Store *store)
{
    const Box *seen = &sequence->view->box, part = vf_grown(tile, OVERLAP, *seen);
    const int top = (int)(part.row - seen->row), left = (int)(part.column - seen->column);
    const Span span = {top, left, top + part.rows - 1, left + part.columns - 1};
    memset(sequence->heights, 0, sizeof sequence->heights);
    memset(sequence->filled, 0, sizeof sequence->filled);
    vf_mark_hot_pixels(&sequence->trial, sequence->view, span, store);
    vf_find_suspects(&sequence->trial, span, sequence->heights);
    for (int row = top; row <= span.bottom; row++)
        try_row(sequence, place_of(row, left), part.columns, store);
    for (int c = 0; c < seen->channels; c++)
        review_marks(sequence, c, store);
}

bool vf_is_settled(void *context, Spot spot)
{
    Sequence *sequence = context;
    const Box *seen = &sequence->view->box;
    const int place = place_of((int)(spot.row - seen->row), (int)(spot.column - seen->column));
    const int c = (int)(spot.channel - seen->channel);
    /* With colour, the model itself tells an impulse from a glint. */
    return sequence->view->channel[c].mark[place] == GOOD &&
           (sequence->filled[place] >> c & 1 ||
            (seen->channels == 1 && is_scene(sequence, c, place, true)));
}
