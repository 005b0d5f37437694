/* Bayes' rule over the patterns of channels that an impulse can hit. */
#ifndef VECFILT_STEPS_PATTERNS_H
#define VECFILT_STEPS_PATTERNS_H

#include "planes.h"

/* Rules out the patterns that contradict what is known. */
INLINE void respect_holes(const Tile *tile, int first, int channels, Vec chance[PATTERNS])
{
    EACH (c, channels) {
        Mask is_hole = greater(load(tile->suspects.impulse[c] + first), splat(1));
        EACH (hit, 1 << channels)
            if (!has(hit, c))
                chance[hit] = where(is_hole, splat(0), chance[hit]);
        chance[SHIFT] = where(is_hole, splat(0), chance[SHIFT]);
    }
}

/* A hole in some channels says nothing against the others, however rare its pattern is in noise. */
INLINE void expect_holes(const Tile *tile, int first, int channels, Vec prior[PATTERNS])
{
    EACH (set, (1 << channels) - 1) {
        Mask is_match = ALL_LANES;
        EACH (c, channels) {
            Mask is_hole = greater(load(tile->suspects.impulse[c] + first), splat(1));
            is_match &= has(set + 1, c) ? is_hole : invert(is_hole);
        }
        prior[set + 1] = add_where(is_match, prior[set + 1], prior[0]);
    }
}

/* `likelihood` has, for each set of channels, that of their observed values if they are clean. At
 * SHIFT it has that of the differences between the channels. Fills `chance` for each pattern. */
INLINE void weigh_patterns(const Tile *tile, int first, int channels, const Vec prior[PATTERNS],
                           const Vec likelihood[PATTERNS], Vec chance[PATTERNS])
{
    const int all = (1 << channels) - 1;
    Vec impulse[SETS] = {splat(1)}, total = splat(0);
    EACH (c, channels)
        EACH (set, 1 << c)
            impulse[set | 1 << c] = impulse[set] * load(tile->suspects.impulse[c] + first);
    impulse[all] = load(tile->suspects.whole + first);
    EACH (hit, all + 1) {
        Vec as_clean = splat(1);
        if (hit != all)
            as_clean = likelihood[all - hit] + load(tile->suspects.repeats[all - hit - 1] + first);
        chance[hit] = maximum(prior[hit] * impulse[hit], splat(0x1p-60f)) * as_clean;
    }
    chance[SHIFT] = splat(0);
    if (channels == GROUP) {
        Vec rarest = minimum(minimum(impulse[1], impulse[2]), impulse[4]);
        chance[SHIFT] = prior[SHIFT] * rarest * likelihood[SHIFT];
    }
    if (tile->has_holes)
        respect_holes(tile, first, channels, chance);
    EACH (hit, all + 1)
        total += chance[hit];
    total += chance[SHIFT];
    Vec negligible = total * 0x1p-30f, scale = 1 / total;
    EACH (hit, PATTERNS)
        if (hit <= all || hit == SHIFT)
            chance[hit] = where(less(chance[hit], negligible), splat(0), chance[hit]) * scale;
}

INLINE Vec chance_of_clean(const Vec chance[PATTERNS], int channels, int channel)
{
    Vec sum = chance[0];
    EACH (hit, 1 << channels)
        if (hit && !has(hit, channel))
            sum += chance[hit];
    return sum;
}

#endif
