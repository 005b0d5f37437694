/* Light that came through a lens has shoulders. At every pixel of a Gaussian spot, the geometric
 * mean of two opposite neighbours is the same share of the pixel itself. Beside an impulse it is
 * near 0 in some direction. */
#ifndef VECFILT_STEPS_SHOULDERS_H
#define VECFILT_STEPS_SHOULDERS_H

#include "planes.h"

/* From 0 to 1. Noise strikes spots too, and clumps into their shape, so they are spared only while
 * it is sparse. */
INLINE float sparing_of_spots(const Strategy *strategy)
{
    const float crowding = strategy->rate * (1 / SPOTLESS_RATE);
    return crowding < 1 ? 1 - crowding * crowding * crowding : 0;
}

/* Beyond the image's edge, where values are 0, `otherwise` stands in. */
INLINE Vec if_present(Vec value, Vec otherwise)
{
    return where(greater(value, splat(0)), value, otherwise);
}

/* From 0 to 1. `around` is in the order of STEPS. */
INLINE Vec likeness_to_a_spot(int channels, const Vec centre[GROUP], Vec around[GROUP][SQUARE])
{
    static const int BEYOND[ADJACENT / 2] = {ADJACENT, ADJACENT + 2, AROUND, AROUND + 2};
    Vec least[2] = {splat(1), splat(1)}; /* squared shares: along an axis, and a diagonal */
    Mask is_pit = NO_LANES;
    EACH (line, ADJACENT / 2)
        for (int c = 0; c < channels; c++) {
            Vec background = centre[c], shoulders = splat(1), clipping = splat(1);
            EACH (side, 2)
                background =
                    minimum(background, if_present(around[c][BEYOND[line] + side], centre[c]));
            background -= SHOULDER_SLACK;
            EACH (side, 2) {
                Vec value = if_present(around[c][2 * line + side], centre[c]);
                shoulders *= maximum(value - background, splat(0));
                clipping = where(less(value, splat(WHITE)), clipping, splat(HIDDEN_BY_CLIPPING));
            }
            Vec share = shoulders / ((centre[c] - background) * (centre[c] - background));
            least[line / 2] = minimum(least[line / 2], share * clipping);
            is_pit |= greater(share, splat(1 / (LOWEST_IN_A_SPOT * LOWEST_IN_A_SPOT)));
        }
    Vec share = root(minimum(least[0], root(least[1])));
    Vec likeness = (share - LOW_SHOULDERS) * (1 / (FULL_SHOULDERS - LOW_SHOULDERS));
    return where(is_pit, splat(0), clamp(likeness, splat(0), splat(1)));
}

#endif
