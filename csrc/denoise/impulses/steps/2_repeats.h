/* Drawings and clipped highlights repeat their values exactly, however sharp their edges. So do
 * impulses, and only the repeats beyond what they would give by chance speak for a pixel. */
#ifndef VECFILT_STEPS_2_REPEATS_H
#define VECFILT_STEPS_2_REPEATS_H

#include "1_suspects.h"
#include "shoulders.h"

/* The strokes and background of a drawing, and the level of clipped highlights, stand out in a
 * histogram. */
INLINE void find_common_levels(Tile *tile, const Strategy *strategy, int channels)
{
    enum { STEP = 5 }; /* each row starts two columns on, so that no straight line is missed */
    int counts[GROUP][LEVELS] = {{0}}, colours[COLOURS] = {0}, total = 1;
    for (int row = 0; row < tile->rows; row++)
        for (int column = 2 * row % STEP; column < tile->columns; column += STEP, total++) {
            int levels[GROUP] = {0};
            EACH (c, channels) {
                levels[c] = vf_level_of(tile->observed[c][at(row, column)]);
                counts[c][levels[c]]++;
            }
            colours[hash_of(levels[0] | levels[1] << 8 | levels[2] << 16)]++;
        }
    const float one = 1 / (float)total;
    int most = 0;
    for (int colour = 0; colour < COLOURS; colour++) {
        tile->colours[colour] = (float)colours[colour] * one;
        most = colours[colour] > most ? colours[colour] : most;
    }
    tile->top_colour_share = (float)most * one;
    EACH (c, channels)
        for (int level = 0; level < LEVELS; level++) {
            float share = (float)counts[c][level] * one - strategy->level[level] * strategy->rate;
            tile->common[c][level] = share > 0 ? share : 0;
        }
    tile->clipped = 0;
    EACH (c, channels)
        tile->clipped += (tile->common[c][0] + tile->common[c][LEVELS - 1]) / (float)channels;
}

/* Fills how common each set of a pixel's values is. */
INLINE void look_up_common(const Tile *tile, const Vec centre[GROUP], int channels,
                           Vec common[SETS])
{
    int levels[GROUP][LANES] = {{0}}, hashes[LANES];
    EACH (c, channels) {
        const Vec level =
            number_as_bits(clamp(centre[c] - (BLACK - 0.5f), splat(0), splat(LEVELS - 1)));
        memcpy(levels[c], &level, sizeof level);
    }
    for (int lane = 0; lane < LANES; lane++)
        hashes[lane] = hash_of(levels[0][lane] | levels[1][lane] << 8 | levels[2][lane] << 16);
    common[0] = splat(MOST_COMMON);
    EACH (c, channels) {
        const Places entries = places_from(levels[c]);
        Vec own = gather(tile->common[c], &entries);
        EACH (set, 1 << c)
            common[set | 1 << c] = minimum(common[set], own);
    }
    const int all = (1 << channels) - 1;
    const Places colours = places_from(hashes);
    common[all] = minimum(common[all], gather(tile->colours, &colours));
}

/* Counts over the 5x5 square around a pixel. */
typedef struct {
    Vec repeats[SETS]; /* neighbours equal to it in a set of channels, weighted */
    Vec flat_pairs;    /* opposite neighbours equal to each other */
    Vec greys;
} NeighbourCounts;

INLINE NeighbourCounts count_neighbours(int channels, const Vec centre[GROUP],
                                        Vec around[GROUP][SQUARE])
{
    const int all = (1 << channels) - 1;
    NeighbourCounts counts = {.greys = splat(0)};
    for (int pair = 0; pair < SQUARE; pair += 2) {
        const Vec weight = splat(pair < ADJACENT ? 1 : OUTER_REPEAT);
        Mask in_line = ALL_LANES, is_flat = ALL_LANES;
        Vec others[2][GROUP];
        EACH (side, 2) {
            Mask same[SETS] = {ALL_LANES};
            EACH (c, channels) {
                others[side][c] = around[c][pair + side];
                EACH (set, 1 << c) {
                    int wider = set | 1 << c;
                    same[wider] = same[set] & equal(others[side][c], centre[c]);
                    counts.repeats[wider] = add_where(same[wider], counts.repeats[wider], weight);
                }
            }
            in_line &= same[all];
            if (channels == GROUP)
                counts.greys = add_where(is_grey(others[side]), counts.greys, splat(1));
        }
        EACH (c, channels)
            is_flat &= equal(others[0][c], others[1][c]);
        counts.flat_pairs = add_where(is_flat, counts.flat_pairs, splat(1));
        counts.repeats[all] = add_where(in_line, counts.repeats[all], weight * LINE_BONUS);
    }
    return counts;
}

INLINE Vec repeats_by_chance(const Strategy *strategy, Vec impulse)
{
    const float total = ADJACENT + (SQUARE - ADJACENT) * OUTER_REPEAT;
    Vec chance = minimum(impulse * (strategy->rate * REPEAT_MARGIN), splat(1));
    return COINCIDENCE + total * chance * (1 + chance * (LINE_BONUS / 2));
}

/* The odds against so high a count of rare events, where `expected` are expected. */
INLINE Vec odds_against(Vec count, Vec expected)
{
    count = maximum(count, expected);
    Vec bits = count * (rough_log2(count) - rough_log2(expected)) - (count - expected) * 1.44f;
    return maximum(rough_exp2(minimum(bits * SURPRISE_SCALE, splat(30))) - (1 + IGNORED_ODDS),
                   splat(0));
}

/* Divides the chance that an impulse would give a value. `drawing_weight` is 1 in a drawing. */
INLINE Vec find_discount(const Strategy *strategy, Vec common, Vec odds, Vec drawing_weight)
{
    /* While learning, this part would feed an underestimate of noise that is denser in some places.
     */
    const float anywhere = strategy->is_learning ? 0 : REPEAT_DISCOUNT;
    Vec weight =
        odds * (anywhere + drawing_weight * DRAWING_DISCOUNT) + drawing_weight * COMMON_DISCOUNT;
    return 1 + minimum(common * weight, splat(MOST_DISCOUNT));
}

/* Fills all that the suspects keep from round to round. */
INLINE void weigh_repeats(Tile *tile, const Strategy *strategy, int first, int channels,
                          const Vec centre[GROUP], Vec around[GROUP][SQUARE])
{
    Suspects *suspects = &tile->suspects;
    const Places places = places_from(suspects->place + first);
    const int all = (1 << channels) - 1;
    Vec common[SETS];
    look_up_common(tile, centre, channels, common);
    const NeighbourCounts counts = count_neighbours(channels, centre, around);
    const float sparing = sparing_of_spots(strategy);
    store(suspects->spot + first,
          sparing > 0 ? sparing * likeness_to_a_spot(channels, centre, around) : splat(0));

    const float spared = strategy->prior[0] * strategy->prior[0] + FEWEST_SPARED;
    Vec drawing = minimum(counts.flat_pairs * (DRAWING_SCALE / (SQUARE / 2) / spared), splat(1));
    Vec drawing_weight = rough_exp2((drawing - 1) * PHOTOGRAPH_BITS);
    store(suspects->drawing + first,
          maximum(drawing, splat(tile->top_colour_share * tile->top_colour_share)));
    store(suspects->colour_share + first, common[all]);

    Vec expected[SETS] = {splat(0)}, odds[SETS], whole = splat(1);
    EACH (c, channels) {
        Vec impulse = gather(tile->impulse[c], &places);
        EACH (set, 1 << c) {
            int wider = set | 1 << c;
            expected[wider] = maximum(expected[set], repeats_by_chance(strategy, impulse));
            odds[wider] = odds_against(counts.repeats[wider], expected[wider]);
            Vec likelihood = odds[wider] * drawing_weight * (common[wider] + LEAST_COMMON);
            likelihood *= wider == all ? REPEAT_LIKELIHOOD : PARTIAL_REPEAT;
            store(suspects->repeats[wider - 1] + first,
                  minimum(likelihood, splat(MOST_REPEAT_LIKELIHOOD)));
        }
        impulse /= find_discount(strategy, common[1 << c], odds[1 << c], drawing_weight);
        store(suspects->impulse[c] + first, impulse);
        whole *= impulse;
    }
    if (channels == GROUP) {
        Vec as_grey = load(suspects->impulse[1] + first) * strategy->grey;
        as_grey *= rough_exp2(-minimum(counts.greys * GREY_BITS, splat(MOST_GREY_BITS)));
        whole = add_where(is_grey(centre), whole * (1 - strategy->grey), as_grey);
    }
    store(suspects->whole + first, whole);
}

#endif
