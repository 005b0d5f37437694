/* Lists the candidates, and takes a first look at them, a whole vector of neighbours at a time.
 * Nearly all that it sees are ratios to a candidate's height, and none depends on how the
 * surroundings are turned. A change here needs new weights. */
#ifndef VECFILT_DETECT_GLANCE_H
#define VECFILT_DETECT_GLANCE_H

#include "kernels.h"
#include "lanes_tmpl.h"

/* As `bar_of`. */
INLINE Vec bars_at(const Channel *channel, int place)
{
    const vf_levels *levels = &channel->levels;
    const Vec value = load(channel->value + place), scatter = load(channel->scatter + place);
    return where(greater(value, splat(levels->low)) & less(value, splat(levels->high)), scatter,
                 maximum(scatter * AT_EXTREMES, splat(levels->least)));
}

static int list(const Channel *channel, Box part, bool thins, int *restrict places)
{
    int count = 0;
    for (int row = 0; row < part.rows; row++) {
        const int start = place_of((int)part.row + row, (int)part.column);
        /* Which vectors hold one cannot be foreseen, so that is noted without a branch. */
        int firsts[EXTENT + 1], vectors = 0;
        unsigned lanes[EXTENT + 1];
        for (int i = start, stop = start + part.columns; i < stop; i += LANES) {
            const Vec value = load(channel->value + i), bar = bars_at(channel, i);
            Mask stands = greater(absolute(value - load(channel->near + i)), NEAR_SCATTERS * bar);
            if (!thins || row % 2 == 0)
                stands |= greater(absolute(value - load(channel->wide + i)), WIDE_SCATTERS * bar);
            firsts[vectors] = i;
            lanes[vectors] = lane_bits(stands) & ((1u << smaller(stop - i, LANES)) - 1);
            vectors += lanes[vectors] != 0;
        }
        for (int k = 0; k < vectors;) {
            const int place = places[count] = firsts[k] + __builtin_ctz(lanes[k]);
            count += channel->mark[place] == GOOD;
            lanes[k] &= lanes[k] - 1;
            k += !lanes[k];
        }
    }
    return count;
}

typedef struct {
    const Channel *own;
    int place;
    Mask is_wide;
    Vec value, scale, size; /* 1 / its height, with and without the sign */
    Vec base;               /* how high its background stands above the wide one */
    float (*next)[LANES];   /* feature */
} Glance;

INLINE void note(Glance *glance, Vec ratio)
{
    store(*glance->next++, ratio);
}

INLINE void note_if(Glance *glance, Mask mask)
{
    note(glance, where(mask, splat(1), splat(0)));
}

INLINE Vec relief_at(const Glance *glance, int offset)
{
    const int place = glance->place + offset;
    return (load(glance->own->value + place) - load(glance->own->wide + place)) * glance->scale;
}

INLINE Vec unlikeness_at(const Glance *glance, int offset)
{
    return absolute(load(glance->own->value + glance->place + offset) - glance->value);
}

static const int WAYS[4] = {1, PITCH, PITCH + 1, PITCH - 1};

/* Of eight pixels at one distance: the highest, their mean, how far it falls on both sides, and how
 * high it runs on to both sides. */
INLINE void note_ring(Glance *glance, int distance)
{
    Vec top = splat(-INFINITY), sum = splat(0), fall = splat(INFINITY), run = top;
#pragma GCC unroll 4
    for (int way = 0; way < 4; way++) {
        const Vec ahead = relief_at(glance, distance * WAYS[way]);
        const Vec behind = relief_at(glance, -distance * WAYS[way]);
        top = maximum(top, maximum(ahead, behind));
        sum += ahead + behind;
        fall = minimum(fall, maximum(ahead, behind));
        run = maximum(run, minimum(ahead, behind));
    }
    note(glance, top - glance->base);
    note(glance, sum * 0.125f - glance->base);
    note(glance, fall - glance->base);
    note(glance, run - glance->base);
}

/* Whether its height or its very value goes on along a row or a column, or to a neighbour. */
INLINE void note_likeness(Glance *glance)
{
    Vec run = splat(-INFINITY), far = splat(INFINITY), close = far;
#pragma GCC unroll 4
    for (int half = 0; half < 4; half++) {
        const int step = half < 2 ? WAYS[half] : -WAYS[half - 2];
        const Vec a = relief_at(glance, 8 * step), b = relief_at(glance, 14 * step);
        const Vec c = relief_at(glance, 22 * step);
        run = maximum(run, maximum(minimum(a, b), minimum(maximum(a, b), c)));
        far = minimum(far, unlikeness_at(glance, 8 * step) + unlikeness_at(glance, 14 * step));
        close = minimum(close, unlikeness_at(glance, step));
    }
    note(glance, run);
    note(glance, far * glance->size);
    note(glance, close * glance->size * 2);
}

/* How high the other channels stand there, how sharply, and in how much scatter. */
INLINE void note_others(Glance *glance, const View *view, int channel)
{
    Vec heights[2] = {splat(0), splat(0)}, sharpness = splat(0), scatter = splat(0);
    for (int k = 0; k < 2 && view->box.channels > 1; k++) {
        const Channel *other = other_of(view, channel, k);
        const float *value = other->value + glance->place, gain = gain_between(other, glance->own);
        const Vec background = where(glance->is_wide, load(other->wide + glance->place),
                                     load(other->near + glance->place));
        const Vec around =
            (load(value - 1) + load(value + 1)) + (load(value - PITCH) + load(value + PITCH));
        heights[k] = (load(value) - background) * gain * glance->scale;
        sharpness += (load(value) - around * 0.25f) * gain;
        scatter += load(other->scatter + glance->place) * gain;
    }
    note(glance, maximum(heights[0], heights[1]));
    note(glance, minimum(heights[0], heights[1]));
    note(glance, sharpness * glance->scale * 0.5f);
    note(glance, scatter * glance->size);
}

INLINE void note_level(Glance *glance)
{
    const Channel *own = glance->own;
    const Mask is_bright = greater(glance->scale, splat(0));
    const Vec above = maximum(own->levels.high - glance->value, splat(0)) * glance->size;
    const Vec below = maximum(glance->value - own->levels.low, splat(0)) * glance->size;
    const Vec ahead = where(is_bright, above, below), behind = where(is_bright, below, above);
    const Vec faintness = load(own->scatter + glance->place) * glance->size;
    note(glance, faintness * 2);
    note(glance, (1.0f / 64) / faintness);
    note(glance, glance->size * 4);
    note(glance,
         (load(own->near + glance->place) - load(own->wide + glance->place)) * glance->scale);
    note_if(glance, glance->is_wide);
    note_if(glance, is_bright);
    note_if(glance, equal(ahead, splat(0)));
    note(glance, minimum(ahead, splat(4)));
    note(glance, minimum(behind * 0.125f, splat(4)));
}

/* Of the values from `place` on. Only the lanes of candidates mean anything. */
static void take_glance(const View *view, int channel, int place, float ratios[VF_GLANCE][LANES])
{
    const Channel *own = view->channel + channel;
    const Vec value = load(own->value + place), bar = bars_at(own, place);
    const Vec near = load(own->near + place), wide = load(own->wide + place);
    const Vec sharp = absolute(value - near);
    const Mask is_wide = less(sharp, HIDDEN_SCATTERS * bar) &
                         greater(absolute(value - wide), where(greater(sharp, NEAR_SCATTERS * bar),
                                                               WIDE_SCATTERS * bar, sharp));
    const Vec background = where(is_wide, wide, near), scale = 1 / (value - background);
    Glance glance = {
        own, place, is_wide, value, scale, absolute(scale), (background - wide) * scale, ratios};
    note_ring(&glance, 1);
    note_ring(&glance, 2);
    note_ring(&glance, 3);
    note_ring(&glance, 5);
    note_likeness(&glance);
    note_others(&glance, view, channel);
    note_level(&glance);
}

#endif
