/* Dust is a few pixels of one shade, nearly black or white, with a sharp rim. A glint or a star has
 * shoulders, and the dot of an i has more of its ink nearby. */
#ifndef VECFILT_BLEMISHES_DUST_H
#define VECFILT_BLEMISHES_DUST_H

#include "weighing.h"

/* The window lies around the first pixel of the speck's top row. */
enum { DUST_REACH = 7, DUST_WINDOW = 2 * DUST_REACH + 1, WIDEST_DUST = 5, SMALLEST_DUST = 3 };

INLINE Vec distance_to(const Tile *tile, int index, int offset, int channels)
{
    Vec distance = splat(0);
    EACH (c, channels) {
        const float *value = tile->observed[c] + index;
        distance = maximum(distance, absolute(load(value + offset) - load(value)));
    }
    return distance;
}

/* The levels from black or from white. */
INLINE Vec shade_at(const Tile *tile, int index, int channels)
{
    Vec low = load(tile->observed[0] + index), high = low;
    EACH (c, channels) {
        low = minimum(low, load(tile->observed[c] + index));
        high = maximum(high, load(tile->observed[c] + index));
    }
    return minimum(high - BLACK, WHITE - low);
}

INLINE Vec gap_before(const Tile *tile, int index, int channels)
{
    return minimum(distance_to(tile, index, -STRIDE, channels),
                   distance_to(tile, index, -1, channels));
}

INLINE Vec tolerance_for(Vec gap)
{
    return minimum(gap * DUST_TOLERANCE, splat(MOST_DUST_TOLERANCE));
}

/* Unlike the pixels before it, and like the one below and one more. */
INLINE Mask starts_dust(const Tile *tile, int index, int channels)
{
    const Vec below = distance_to(tile, index, STRIDE, channels);
    const Mask is_possible = less(shade_at(tile, index, channels), splat(GREYEST_DUST)) &
                             less(below, splat(MOST_DUST_TOLERANCE));
    if (!lane_bits(is_possible))
        return NO_LANES;
    const Vec gap = gap_before(tile, index, channels);
    Vec beside = minimum(distance_to(tile, index, STRIDE + 1, channels),
                         distance_to(tile, index, STRIDE - 1, channels));
    beside = minimum(beside, distance_to(tile, index, 1, channels));
    return is_possible & greater(gap, splat(FAINTEST_DUST)) &
           less(maximum(below, beside), tolerance_for(gap));
}

/* Pixels of a window, as a bit for each column. The first and last rows are spare. */
typedef struct {
    unsigned rows[DUST_WINDOW + 2];
} Region;

INLINE Region grown(const Region *region)
{
    Region wider = {{0}};
    for (const unsigned *row = region->rows + 1; row <= region->rows + DUST_WINDOW; row++)
        wider.rows[row - region->rows] = row[-1] | row[1] | *row | *row << 1 | *row >> 1;
    return wider;
}

typedef struct {
    float distance[DUST_WINDOW][2 * MARGIN]; /* from the colour at the centre */
    Region exists, alike, flat;
} DustWindow;

static void look_around(const Tile *tile, int place, DustWindow *window)
{
    const unsigned columns = (1u << DUST_WINDOW) - 1;
    const Vec tolerance = splat(first_lane(tolerance_for(gap_before(tile, place, tile->channels))));
    window->exists = window->alike = window->flat = (Region){{0}};
    for (int y = 0; y < DUST_WINDOW; y++)
        for (int x = 0; x < DUST_WINDOW; x += LANES) {
            const int index = place + (y - DUST_REACH) * STRIDE + x - DUST_REACH;
            Vec distance = splat(0);
            Mask is_flat = ALL_LANES;
            for (int c = 0; c < tile->channels; c++) {
                Vec value = load(tile->observed[c] + index);
                distance = maximum(distance, absolute(value - tile->observed[c][place]));
                is_flat &= equal(value, load(tile->observed[c] + index - 1));
            }
            store(window->distance[y] + x, distance);
            Mask exists = greater(load(tile->observed[0] + index), splat(0));
            window->exists.rows[y + 1] |= lane_bits(exists) << x & columns;
            window->alike.rows[y + 1] |= lane_bits(less(distance, tolerance)) << x & columns;
            window->flat.rows[y + 1] |= lane_bits(is_flat) << x & columns & ~1u;
        }
}

/* The pixels that are like the centre and joined to it. False if they reach above or below dust. */
static bool trace_speck(const Region *alike, Region *speck)
{
    *speck = (Region){.rows[DUST_REACH + 1] = 1 << DUST_REACH};
    for (bool has_grown = true; has_grown;) {
        Region wider = grown(speck);
        has_grown = false;
        for (int row = 1; row <= DUST_WINDOW; row++) {
            has_grown |= (wider.rows[row] & alike->rows[row]) != speck->rows[row];
            speck->rows[row] = wider.rows[row] & alike->rows[row];
        }
        if (speck->rows[DUST_REACH] || speck->rows[DUST_REACH + 1 + WIDEST_DUST])
            return false;
    }
    return __builtin_ctz(speck->rows[DUST_REACH + 1]) == DUST_REACH;
}

typedef struct {
    float count, mean, least, spread;
} Distances;

/* Of the pixels in `outer` and not in `inner`. */
static Distances distances_between(const DustWindow *window, const Region *outer,
                                   const Region *inner)
{
    float values[DUST_WINDOW * DUST_WINDOW];
    int count = 0;
    Distances found = {.least = 1e9f};
    for (int row = 1; row <= DUST_WINDOW; row++) {
        unsigned bits = outer->rows[row] & ~inner->rows[row] & window->exists.rows[row];
        for (; bits; bits &= bits - 1)
            values[count++] = window->distance[row - 1][__builtin_ctz(bits)];
    }
    found.count = (float)count;
    for (int i = 0; i < count; i++) {
        found.mean += values[i] / found.count;
        found.least = values[i] < found.least ? values[i] : found.least;
    }
    for (int i = 0; i < count; i++)
        found.spread += fabsf(values[i] - found.mean) / found.count;
    return found;
}

static float count_outside(const DustWindow *window, const Region *region, const Region *speck)
{
    int count = 0;
    for (int row = 1; row <= DUST_WINDOW; row++)
        count +=
            __builtin_popcount(region->rows[row] & window->exists.rows[row] & ~speck->rows[row]);
    return (float)count;
}

/* False if the speck is too wide. */
static bool outline_speck(const Region *speck, int place, Candidate *dust)
{
    const unsigned *rows = speck->rows + DUST_REACH + 1;
    unsigned columns = 0;
    for (; rows[dust->rows]; dust->rows++)
        columns |= rows[dust->rows];
    const int left = __builtin_ctz(columns);
    dust->columns = 32 - __builtin_clz(columns) - left;
    dust->corner = place + left - DUST_REACH;
    for (int row = 0; row < dust->rows && dust->columns <= WIDEST_DUST; row++)
        dust->shape |= rows[row] >> left << row * dust->columns;
    return dust->columns <= WIDEST_DUST && __builtin_popcount(dust->shape) >= SMALLEST_DUST;
}

/* Returns whether it has the size of dust. The last clue is left for later. */
static bool judge_dust(Tile *tile, int place)
{
    DustWindow window;
    Region speck;
    Candidate dust = {.channels = SETS - 1};
    look_around(tile, place, &window);
    if (!trace_speck(&window.alike, &speck) || !outline_speck(&speck, place, &dust))
        return false;
    const Region with_rim = grown(&speck), with_more = grown(&with_rim);
    const Distances inside = distances_between(&window, &speck, &(Region){{0}}),
                    rim = distances_between(&window, &with_rim, &speck),
                    beyond = distances_between(&window, &with_more, &with_rim);
    if (beyond.count == 0)
        return true;
    const float shoulder = 1 - rim.mean / (beyond.mean + 1);
    const float side = (float)larger(dust.rows, dust.columns);
    const float shade = first_lane(maximum(shade_at(tile, place, tile->channels), splat(0)));
    const bool is_white = tile->observed[0][place] > BLACK + LEVELS / 2;
    const float clues[DUST_STROKES] = {
        [DUST_SHADE] = log_of(shade + 1),
        [DUST_CONTRAST] = log_of(rim.mean),
        [DUST_WEAKEST_RIM] = rim.least / rim.mean,
        [DUST_UNEVEN] = log_of((inside.mean + 0.25f) / rim.mean),
        [DUST_WHITE_SHOULDER] = is_white ? shoulder : 0,
        [DUST_BLACK_SHOULDER] = is_white ? 0 : shoulder,
        [DUST_CLEAR_SHOULDER] = is_white ? (beyond.mean - rim.mean) / (beyond.spread + 1) : 0,
        [DUST_ROUGH_RIM] = log_of(rim.spread / rim.mean + 0.02f),
        [DUST_INK] = log_of(count_outside(&window, &window.alike, &speck) + 1),
        [DUST_FLAT] = count_outside(&window, &window.flat, &speck) /
                      count_outside(&window, &window.exists, &speck),
        [DUST_AREA] = log_of(inside.count),
        [DUST_FILL] = inside.count / (side * side),
    };
    dust.bits = weigh_one(clues, DUST_EVIDENCE, DUST_STROKES);
    add_candidate(&tile->candidates, dust);
    return true;
}

/* On paper of one exact colour, a speck is as likely to be a point of a chart. */
static bool is_paper(const Tile *tile)
{
    enum { STEP = 5 };
    const int rows = tile->rows / 2, columns = tile->columns / 2, away = rows * STRIDE + columns;
    int count = 0, same = 0;
    for (int row = 0; row < rows; row += STEP)
        for (int i = at(row, 0); i < at(row, columns); i += STEP, count++) {
            bool is_same = true;
            for (int c = 0; c < tile->channels; c++)
                is_same &= tile->observed[c][i] == tile->observed[c][i + away];
            same += is_same;
        }
    return (float)same > PAPER_SHARE * (float)count;
}

INLINE void list_dust(Tile *tile, int channels)
{
    if (is_paper(tile))
        return;
    int *places = tile->candidates.places[0], count = 0;
    EACH (c, channels)
        clear_edges(tile, tile->observed[c]);
    for (int row = 0; row < tile->rows; row++)
        ACROSS (column, tile)
            count = append_places(tile, row, column, starts_dust(tile, at(row, column), channels),
                                  places, count);
    float specks = 1, strokes = 1;
    for (int i = 0; i < count; i++) {
        bool is_bold = first_lane(gap_before(tile, places[i], channels)) > BOLD_DUST;
        *(judge_dust(tile, places[i]) ? &specks : &strokes) += is_bold;
    }
    const float bits =
        weigh_one(&(float){log_of(strokes / specks)}, DUST_EVIDENCE + DUST_STROKES, 1);
    for (int i = 0; i < tile->candidates.count; i++)
        tile->candidates.list[i].bits += bits;
}

#endif
