/* Lists the pixels that may have been hit. All later steps visit only these. */
#ifndef VECFILT_STEPS_1_SUSPECTS_H
#define VECFILT_STEPS_1_SUSPECTS_H

#include "planes.h"

INLINE Mask is_grey(const Vec colour[GROUP])
{
    return equal(colour[0], colour[1]) & equal(colour[1], colour[2]);
}

INLINE Vec closeness(Vec difference)
{
    return maximum(PEER_WIDTH - absolute(difference), splat(0));
}

/* A quick, rough form of the first estimate, which clears most pixels for good. */
INLINE Mask is_suspect(const Tile *tile, const Vec prior[PATTERNS], float grey, int index,
                       int channels)
{
    const int all = (1 << channels) - 1, middle = channels / 2;
    Vec peers = splat(0), best = splat(0), hit[SETS] = {splat(1)}, as_hit = splat(0), centre[GROUP];
    EACH (c, channels)
        centre[c] = load(tile->observed[c] + index);
    EACH (i, ADJACENT) {
        const Vec step = load(tile->observed[middle] + index + beside(i)) - centre[middle];
        Vec near = closeness(step);
        EACH (c, channels)
            if (c != middle)
                near *= closeness(HUE_STRICTNESS *
                                  (load(tile->observed[c] + index + beside(i)) - centre[c] - step));
        peers += near;
        best = maximum(best, near);
    }
    float scale = SUSPECT_ODDS[channels - 1] / ADJACENT;
    EACH (c, channels) {
        scale *= 1 / (PEER_WIDTH * PEER_WIDTH * USUAL_LIKELIHOOD);
        EACH (set, 1 << c)
            hit[set | 1 << c] =
                hit[set] * (load(tile->impulse[c] + index) * (1 / USUAL_LIKELIHOOD));
    }
    EACH (set, all)
        as_hit += prior[set + 1] * hit[set + 1];
    if (channels == GROUP)
        as_hit += add_where(is_grey(centre), prior[SHIFT],
                            prior[all] * (grey / (USUAL_LIKELIHOOD * USUAL_LIKELIHOOD))) *
                  hit[2];
    return greater(as_hit, (peers - best) * scale);
}

/* Also starts `estimate`, and sets `clean` from a suspect's levels alone. */
INLINE void find_suspects(Tile *tile, const Strategy *strategy, const Vec prior[PATTERNS],
                          int channels)
{
    const float odds = LEVEL_ODDS * LEVELS * (strategy->rate + 1e-4f) / (1.001f - strategy->rate);
    int *place = tile->suspects.place, count = 0;
    EACH (c, channels) {
        clear_edges(tile, tile->observed[c]);
        clear_edges(tile, tile->impulse[c]);
    }
    for (int row = 0; row < tile->rows; row++) {
        ACROSS (column, tile) {
            int index = at(row, column);
            Mask suspect = is_suspect(tile, prior, strategy->grey, index, channels);
            EACH (c, channels) {
                Vec plausible = 1 / (1 + odds * load(tile->impulse[c] + index));
                store(tile->clean[c] + index, where(suspect, plausible, splat(1)));
                store(tile->estimate[c] + index, load(tile->observed[c] + index));
            }
            store(tile->trust + index, splat(1));
            unsigned bits = lane_bits(suspect);
            EACH (lane, LANES) {
                place[count] = index + lane;
                count += bits >> lane & 1;
            }
        }
        while (count && place[count - 1] >= at(row, tile->columns))
            count--;
    }
    pad_places(place, count);
    tile->suspects.count = count;
    clear_edges(tile, tile->trust);
    EACH (c, channels)
        clear_edges(tile, tile->clean[c]);
}

#endif
