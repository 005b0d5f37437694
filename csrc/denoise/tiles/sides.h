/* Among a few exact values, or at a step, a blend of the pixels around a hole could not be real.
 * This keeps a repair within one side, for one pixel in each lane. */
#ifndef VECFILT_TILES_SIDES_H
#define VECFILT_TILES_SIDES_H

#include <math.h>

#include "box.h"
#include "windows_tmpl.h"

enum { MOST_VALUES = 4, MOST_SIDES = 3 };

/* The pixels of one side differ by at most this. [share of the range of all] */
static const float TIGHTNESS = 1.0f / 12;
/* There must be more good pixels than so many for each exact value. */
static const float FOR_EACH_VALUE = 1.4f;
/* On the gap to the value of a pixel that is not adjacent. */
static const float FAR_FACTOR = 2;

typedef struct {
    Vec value[GROUP][AROUND], trust[AROUND]; /* a neighbour is good from a half up */
    Vec estimate[GROUP];
    Mask is_spared[GROUP]; /* the estimate is the pixel's own value */
    float for_each_side;   /* a step needs more good pixels than this */
} Around;

INLINE Mask is_good(const Around *around, int index)
{
    return greater(around->trust[index], splat(0.5f));
}

INLINE Vec distance_to(const Around *around, int channels, int index, const Vec colour[GROUP])
{
    Vec largest = splat(0);
    EACH (c, channels)
        largest = maximum(largest, absolute(around->value[c][index] - colour[c]));
    return largest;
}

/* Whether so many sides hold the good pixels, with `members` each on average. */
INLINE Mask divides(const Around *around, int channels, const Vec nearest[GROUP], Vec tolerance,
                    int sides, float members)
{
    Mask is_left[AROUND], has_rest = ALL_LANES;
    Vec first[GROUP] = {splat(0)}, spare = splat(0);
    EACH (c, channels)
        first[c] = nearest[c];
    for (int i = 0; i < AROUND; i++)
        spare = add_where(is_left[i] = is_good(around, i), spare, splat(1));
    for (int side = 0; side < sides && lane_bits(has_rest); side++) {
        Vec colour[GROUP] = {splat(0)};
        EACH (c, channels)
            colour[c] = first[c];
        spare = where(has_rest, spare - members, spare);
        has_rest = NO_LANES;
        for (int i = 0; i < AROUND; i++) {
            is_left[i] &= greater(distance_to(around, channels, i, colour), tolerance);
            has_rest |= is_left[i];
            EACH (c, channels)
                first[c] = where(is_left[i], around->value[c][i], first[c]);
        }
    }
    return invert(has_rest) & greater(spare, splat(0));
}

/* If the good pixels fall into a few tight sides, and a channel's estimate is not within the
 * nearest side, its source is the neighbour whose value it should take. Otherwise that is -1. */
INLINE void find_sources(const Around *around, int channels, float sources[GROUP][LANES])
{
    Vec nearest[GROUP] = {splat(0)}, least = splat(INFINITY), range = splat(0), gaps[AROUND];
    for (int i = 0; i < AROUND; i++) {
        /* Of two that are about as near in value, the adjacent one wins. */
        const Vec gap =
            distance_to(around, channels, i, around->estimate) * (i < ADJACENT ? 1 : FAR_FACTOR);
        const Mask is_nearer = is_good(around, i) & less(gap, least);
        least = where(is_nearer, gap, least);
        EACH (c, channels)
            nearest[c] = where(is_nearer, around->value[c][i], nearest[c]);
    }
    for (int i = 0; i < AROUND; i++) {
        gaps[i] = distance_to(around, channels, i, nearest);
        range = where(is_good(around, i), maximum(range, gaps[i]), range);
    }
    const Mask is_exact = divides(around, channels, nearest, splat(0), MOST_VALUES, FOR_EACH_VALUE);
    const Vec tolerance = where(is_exact, splat(0), TIGHTNESS * range);
    Mask has_sides =
        is_exact | divides(around, channels, nearest, tolerance, MOST_SIDES, around->for_each_side);
    /* A spared channel may show that the pixel did lie between the sides, or just off its own. */
    Vec slack = splat(0);
    EACH (c, channels) {
        has_sides &= invert(around->is_spared[c] &
                            greater(absolute(nearest[c] - around->estimate[c]), tolerance));
        slack = where(around->is_spared[c], tolerance, slack);
    }
    EACH (c, channels) {
        Mask has_above = NO_LANES, has_below = NO_LANES;
        Vec source = splat(-1);
        least = splat(INFINITY);
        for (int i = 0; i < AROUND && lane_bits(has_sides); i++) {
            const Mask is_member =
                has_sides & is_good(around, i) & invert(greater(gaps[i], tolerance));
            const Vec gap = around->value[c][i] - around->estimate[c];
            has_above |= is_member & greater(gap, splat(0));
            has_below |= is_member & less(gap, splat(0));
            const Mask is_nearer = is_member & less(absolute(gap), least);
            least = where(is_nearer, absolute(gap), least);
            source = where(is_nearer, splat((float)i), source);
        }
        store(sources[c], where((has_above & has_below) | less(least, slack), splat(-1), source));
    }
}

#endif
