#include "sides.h"

#include <math.h>

enum { MOST_VALUES = 4, MOST_SIDES = 3, FEWEST_ON_A_SIDE = 3, NO_SIDE = -1 };

/* The pixels of one side differ by at most this. [share of the range of all] */
static const float TIGHTNESS = 1.0f / 12;

static float larger_of(float a, float b)
{
    return a > b ? a : b;
}

static float value_at(const Around *around, int channel, int index)
{
    return around->values[channel][vf_offset_around(index, around->stride)];
}

static float distance(const Around *around, int first, int second)
{
    float largest = 0;
    for (int c = 0; c < around->channels; c++)
        largest =
            larger_of(largest, fabsf(value_at(around, c, first) - value_at(around, c, second)));
    return largest;
}

/* Gives each good pixel the number of its side. False if they need too many, or one is sparse. */
static bool divide(const Around *around, float tolerance, int sides[AROUND_AREA])
{
    int firsts[MOST_VALUES], members[MOST_VALUES] = {0}, count = 0, good = 0;
    for (int i = 0; i < AROUND_AREA; i++) {
        int side = 0;
        while (around->is_good[i] && side < count && distance(around, firsts[side], i) > tolerance)
            side++;
        sides[i] = around->is_good[i] ? side : NO_SIDE;
        if (sides[i] == (tolerance > 0 ? MOST_SIDES : MOST_VALUES))
            return false;
        if (sides[i] == count)
            firsts[count++] = i;
        members[side] += around->is_good[i];
        good += around->is_good[i];
    }
    for (int side = 0; side < count; side++)
        if (tolerance > 0 && members[side] < FEWEST_ON_A_SIDE)
            return false;
    return good >= count * (FEWEST_ON_A_SIDE + 1);
}

bool vf_store_from_side(const Around *around, int channel, Spot spot, Store *store)
{
    int sides[AROUND_AREA], nearest = NO_SIDE, source = NO_SIDE;
    float least = INFINITY, range = 0;
    for (int i = 0; i < AROUND_AREA; i++) {
        if (!around->is_good[i])
            continue;
        float gap = 0;
        for (int c = 0; c < around->channels; c++)
            gap += fabsf(value_at(around, c, i) - around->estimate[c]);
        /* Of two that are about as near in value, the adjacent one wins. */
        gap *= i < 5 || i > 19 || i % 5 == 0 || i % 5 == 4 ? 3 : 1;
        nearest = gap < least ? i : nearest;
        least = gap < least ? gap : least;
    }
    for (int i = 0; i < AROUND_AREA && nearest != NO_SIDE; i++)
        range = around->is_good[i] ? larger_of(range, distance(around, nearest, i)) : range;
    if (nearest == NO_SIDE)
        return false;
    const float tolerance = divide(around, 0, sides) ? 0 : TIGHTNESS * range;
    if (tolerance > 0 && (around->is_exact_only || !divide(around, tolerance, sides)))
        return false;
    /* A spared channel may show that the pixel did lie between the sides. */
    for (int c = 0; c < around->channels; c++)
        if (around->is_spared[c] &&
            fabsf(value_at(around, c, nearest) - around->estimate[c]) > tolerance)
            return false;
    bool has_above = false, has_below = false;
    least = INFINITY;
    for (int i = 0; i < AROUND_AREA; i++) {
        if (sides[i] != sides[nearest])
            continue;
        const float gap = value_at(around, channel, i) - around->estimate[channel];
        has_above |= gap > 0;
        has_below |= gap < 0;
        source = fabsf(gap) < least ? i : source;
        least = fminf(least, fabsf(gap));
    }
    if (has_above && has_below)
        return false;
    /* The sample itself, since a tile's floats may have rounded it. */
    const Box from = {store->part.frame,
                      spot.row + source / AROUND_SIDE - 2,
                      spot.column + source % AROUND_SIDE - 2,
                      spot.channel,
                      1,
                      1,
                      1};
    double sample;
    vf_read_samples(&sample, vf_row_of(&store->job->input, from, 0, 0), 1);
    vf_store_value(store, spot, sample);
    return true;
}
