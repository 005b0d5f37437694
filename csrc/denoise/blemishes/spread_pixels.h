/* Demosaicing spreads a hot or dead pixel into a cross or a square, in its own channel alone. The
 * better methods also copy its centre into the other channels. Light shows in all of them. */
#ifndef VECFILT_BLEMISHES_SPREAD_PIXELS_H
#define VECFILT_BLEMISHES_SPREAD_PIXELS_H

#include "weighing.h"

/* The pixels of a window are named by their squared distance from its centre. From 4 to 13 they
 * are the candidate's surroundings. */
enum { SPREAD_REACH = 3, SPREAD_WINDOW = 2 * SPREAD_REACH + 1, CROSS_SHAPE = 0272 };

typedef Vec SpreadWindow[SPREAD_WINDOW][SPREAD_WINDOW];

/* Visits the pixels of a window whose squared distance from its centre is within the limits. */
#define RING(y, x, nearest, farthest)                                                              \
    EACH (y, SPREAD_WINDOW)                                                                        \
        EACH (x, SPREAD_WINDOW)                                                                    \
            if (is_within(y - SPREAD_REACH, x - SPREAD_REACH, nearest, farthest))

INLINE bool is_within(int row, int column, int nearest, int farthest)
{
    return row * row + column * column >= nearest && row * row + column * column <= farthest;
}

typedef struct {
    Vec mean, size, low, high; /* `size` is the mean of the absolute values */
} Summary;

INLINE Summary summarise(SpreadWindow window, int nearest, int farthest)
{
    Summary ring = {splat(0), splat(0), splat(1e9f), splat(-1e9f)};
    float count = 0;
    RING(y, x, nearest, farthest)
    {
        ring.mean += window[y][x];
        ring.size += absolute(window[y][x]);
        ring.low = minimum(ring.low, window[y][x]);
        ring.high = maximum(ring.high, window[y][x]);
        count++;
    }
    ring.mean *= 1 / count;
    ring.size *= 1 / count;
    return ring;
}

INLINE Vec sign_of(Vec value)
{
    return where(less(value, splat(0)), splat(-1), splat(1));
}

/* `around` has the four nearest values, and from ADJACENT on those beyond them. */
INLINE Vec height_of(Vec centre, const Vec around[NEAR])
{
    return centre - (around[8] + around[9] + around[10] + around[11]) * 0.25f;
}

/* A peak or a pit, with shoulders on all sides that the other channels lack. */
INLINE void find_spread_candidates(const Tile *tile, int index, Mask is_candidate[GROUP])
{
    Vec around[GROUP][NEAR], falls[GROUP][NEAREST];
    EACH (c, GROUP)
        EACH (i, NEAREST) {
            around[c][i] = load(tile->observed[c] + index + NEIGHBOURS[i]);
            around[c][ADJACENT + i] = load(tile->observed[c] + index + NEIGHBOURS[ADJACENT + i]);
            falls[c][i] = around[c][i] - around[c][ADJACENT + i];
        }
    EACH (c, GROUP) {
        Vec centre = load(tile->observed[c] + index), height = height_of(centre, around[c]);
        Vec sign = sign_of(height), own[NEAREST], drop = splat(1);
        height = absolute(height);
        EACH (i, NEAREST) {
            own[i] = sign * (falls[c][i] - (falls[(c + 1) % 3][i] + falls[(c + 2) % 3][i]) * 0.5f);
            drop = minimum(drop, sign * (centre - around[c][i]));
        }
        Vec shoulder = minimum(own[0] + own[1], own[2] + own[3]) * 0.5f;
        Vec least = minimum(minimum(own[0], own[1]), minimum(own[2], own[3]));
        is_candidate[c] = greater(height, splat(LEAST_SPREAD_HEIGHT)) & greater(drop, splat(0)) &
                          greater(shoulder, 1 + LEAST_SPREAD_SHOULDER * height) &
                          greater(least, -SPREAD_SHOULDER_SLACK * height);
    }
}

/* Turns the windows so that the candidate is bright and in the first, and its surroundings are at
 * 0. Returns its sign. */
INLINE Vec gather_windows(const Tile *tile, const Places *places, int channel,
                          SpreadWindow window[GROUP])
{
    Vec sign = splat(1);
    for (int c = 0; c < GROUP; c++) {
        const float *plane = tile->observed[(channel + c) % GROUP];
        for (int y = 0; y < SPREAD_WINDOW; y++)
            for (int x = 0; x < SPREAD_WINDOW; x++)
                if (is_within(y - SPREAD_REACH, x - SPREAD_REACH, 0, 13))
                    window[c][y][x] =
                        gather(plane + (y - SPREAD_REACH) * STRIDE + x - SPREAD_REACH, places);
        if (c == 0)
            sign = sign_of(summarise(window[0], 0, 0).mean - summarise(window[0], 4, 4).mean);
        Vec background = summarise(window[c], 4, 5).mean;
        RING(y, x, 0, 13)
        window[c][y][x] = (window[c][y][x] - background) * sign;
    }
    return sign;
}

/* What the other channels leave unexplained, by a line fitted to the surroundings. */
INLINE void find_unexplained(SpreadWindow window[GROUP], SpreadWindow rest)
{
    Vec products = splat(SLOPE_PRIOR), squares = splat(SLOPE_PRIOR);
    RING(y, x, 0, 13)
    rest[y][x] = (window[1][y][x] + window[2][y][x]) * 0.5f;
    RING(y, x, 4, 13)
    {
        products += window[0][y][x] * rest[y][x];
        squares += rest[y][x] * rest[y][x];
    }
    Vec slope = clamp(products / squares, splat(0), splat(STEEPEST_SLOPE));
    RING(y, x, 0, 13)
    rest[y][x] = window[0][y][x] - slope * rest[y][x];
}

INLINE Vec flatness_of(SpreadWindow window[GROUP])
{
    SpreadWindow flat;
    RING(y, x, 4, 5)
    {
        Mask is_flat = ALL_LANES;
        EACH (c, GROUP)
            is_flat &= equal(window[c][y][x], window[c][y][x - 1]);
        flat[y][x] = where(is_flat, splat(1), splat(0));
    }
    return summarise(flat, 4, 5).mean;
}

/* `list` has a place for each lane, of which `count` are real. */
static void judge_spread_pixels(Tile *tile, int channel, const int *list, int count, float grain)
{
    const Places places = places_from(list);
    SpreadWindow window[GROUP], rest;
    Vec sign = gather_windows(tile, &places, channel, window), centres[GROUP], sides[GROUP];
    find_unexplained(window, rest);
    EACH (c, GROUP) {
        centres[c] = summarise(window[c], 0, 0).mean;
        sides[c] = summarise(window[c], 1, 1).mean;
    }
    const Summary cross = summarise(rest, 1, 1), corners = summarise(rest, 2, 2),
                  around = summarise(rest, 4, 13), far = summarise(rest, 9, 13);
    const Vec noise = (far.high - far.low + 1) / 4, skirt = summarise(rest, 4, 4).mean - far.mean;
    const Vec height = maximum(centres[0], splat(1)), side = maximum(sides[0], splat(1));
    const Vec own_side = maximum(cross.mean, splat(0.5f)), roughness = around.size + 0.3f;
    const Vec clues[SPREAD_CLUES] = {
        [SPREAD_HEIGHT] = rough_log2(height),
        [SPREAD_RELIEF] = rough_log2(height / (summarise(window[0], 4, 13).size + 0.3f)),
        [SPREAD_HUE_RELIEF] = rough_log2(own_side / roughness),
        [SPREAD_LEAD] = rough_log2(height / (maximum(around.high, splat(0)) + 0.5f)),
        [SPREAD_MOST_SHARED] = maximum(sides[1], sides[2]) / side,
        [SPREAD_LEAST_SHARED] = minimum(sides[1], sides[2]) / side,
        [SPREAD_CENTRE_SHARED] = minimum(centres[1], centres[2]) / height,
        [SPREAD_SIDES] = side / height,
        [SPREAD_UNEVEN_SIDES] = rough_log2((cross.high - cross.low) / own_side + 0.03f),
        [SPREAD_UNEVEN_CORNERS] = rough_log2((corners.high - corners.low) / own_side + 0.03f),
        [SPREAD_CLEARLY_UNEVEN] = rough_log2((cross.high - cross.low) / noise + 0.1f),
        [SPREAD_SKIRT] = skirt / own_side,
        [SPREAD_CLEAR_SKIRT] = skirt / noise,
        [SPREAD_GRAIN] = splat(grain),
        [SPREAD_FLAT] = flatness_of(window),
        [SPREAD_SIGN] = sign,
    };
    float bits[LANES];
    store(bits, weigh(clues, SPREAD_EVIDENCE, SPREAD_CLUES));
    unsigned squares = lane_bits(greater(corners.mean, SQUARE_CORNERS[channel] * height));
    unsigned leaks = lane_bits(
        greater(minimum(centres[1] - sides[1], centres[2] - sides[2]), LEAKED_CENTRE * height));
    for (int lane = 0; lane < count; lane++)
        add_candidate(&tile->candidates,
                      (Candidate){bits[lane], list[lane] - STRIDE - 1, .rows = 3, .columns = 3,
                                  .shape = squares >> lane & 1 ? 0 : CROSS_SHAPE,
                                  .channels = 1 << channel,
                                  .leaks_into = leaks >> lane & 1 ? SETS - 1 : 0});
}

/* How often the hue bends more over one pixel than over two: half the time if each value has noise
 * of its own, and seldom after demosaicing. */
static float find_grain(const Tile *tile)
{
    int finer = 1, unequal = 2;
    for (int row = 0; row < tile->rows; row += 4)
        ACROSS (column, tile) {
            Vec hue[5];
            EACH (k, 5) {
                const int index = at(row, column + k - 2);
                hue[k] = 2 * load(tile->observed[1] + index) - load(tile->observed[0] + index) -
                         load(tile->observed[2] + index);
            }
            Vec fine = absolute(hue[1] + hue[3] - 2 * hue[2]),
                coarse = absolute(hue[0] + hue[4] - 2 * hue[2]);
            const unsigned present = (1u << smaller(tile->columns - column, LANES)) - 1;
            finer += __builtin_popcount(lane_bits(greater(fine, coarse)) & present);
            unequal += __builtin_popcount(lane_bits(invert(equal(fine, coarse))) & present);
        }
    return (float)finer / (float)unequal;
}

static void list_spread_pixels(Tile *tile)
{
    int counts[GROUP] = {0};
    EACH (c, GROUP)
        mirror_edges(tile, tile->observed[c], SPREAD_REACH);
    for (int row = 0; row < tile->rows; row++)
        ACROSS (column, tile) {
            Mask is_candidate[GROUP];
            find_spread_candidates(tile, at(row, column), is_candidate);
            EACH (c, GROUP)
                counts[c] = append_places(tile, row, column, is_candidate[c],
                                          tile->candidates.places[c], counts[c]);
        }
    const float grain = find_grain(tile);
    for (int c = 0; c < GROUP; c++) {
        int *places = tile->candidates.places[c];
        pad_places(places, counts[c]);
        for (int first = 0; first < counts[c]; first += LANES)
            judge_spread_pixels(tile, c, places + first, (int)smaller(counts[c] - first, LANES),
                                grain);
    }
}

#endif
