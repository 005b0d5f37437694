/* What can be told from the observed neighbours alone, before there is an estimate. */
#ifndef VECFILT_DENOISE_FIRST_GUESS_H
#define VECFILT_DENOISE_FIRST_GUESS_H

#include "patterns.h"

/* In counting repeats: the weight of those two pixels away, and of two in line with the pixel. */
static const float OUTER_REPEAT = 0.61f, LINE_BONUS = 1.5f;
/* Odds too low to mean anything, the count that comes by coincidence, and a margin on the count
 * that impulses explain. */
static const float IDLE_ODDS = 0.1f, COINCIDENCE = 0.12f, REPEAT_MARGIN = 1.1f;
/* Bits of surprise at the count become a likelihood of the colour, and a discount on impulses. */
static const float SURPRISE_SCALE = 1.1f, REPEAT_LIKELIHOOD = 0.02f, MOST_REPEAT_LIKELIHOOD = 0.02f;
static const float REPEAT_DISCOUNT = 250, MOST_REPEAT_DISCOUNT = 13;
/* In a drawing, most opposite neighbours that noise spared are equal. Elsewhere repeats say less.
 */
static const float DRAWN_SCALE = 0.87f, FEWEST_SPARED = 0.095f, UNDRAWN_BITS = 10,
                   PARTIAL_REPEAT = 4.5e-5f;
/* A level is common beyond this multiple of the noise. Its share counts between two limits. */
static const float COMMON_MARGIN = 1, LEAST_COMMON = 2e-5f, MOST_COMMON = 0.13f,
                   COMMON_DISCOUNT = 500, DRAWN_DISCOUNT = 200;
/* Each grey pixel nearby makes it less telling that a suspect is grey. */
static const float GREY_BITS = 1.2f, MOST_GREY_BITS = 10;
/* Scales the odds that a level alone gives for an impulse. */
static const float LEVEL_ODDS = 45;
/* A peer is within this many levels. The closest hardly counts, as impulses come in pairs too. */
static const float PEER_WIDTH = 46, BEST_PEER_DISCOUNT = 0.995f;
/* What is assumed without peers: a weight of neighbours, and the likelihoods of a colour and a hue.
 */
static const float FEWEST_PEERS = 0.2f, STRAY_COLOUR = 0.0038f, STRAY_HUE = 0.0009f;
/* A pixel is a suspect from these odds up. A clean channel has the given likelihood. */
static const float SUSPECT_ODDS = 0.004f, USUAL_LIKELIHOOD = 0.02f;
/* Added to the priors: an impulse that is left in at first may hide its neighbours. */
static const float FIRST_DOUBT = 0.0019f, FIRST_SHIFT_DOUBT = 0.00085f;
/* Weights in the mean that fills a value, beside 1 for the four nearest pixels. */
static const float FILL_DIAGONAL = 0.17f, FILL_OUTER = 0.046f;

INLINE bool is_dense(const Tile *tile, const Strategy *strategy)
{
    return strategy->rate > 0.15f || tile->has_holes;
}

INLINE Mask is_grey(const Vec colour[GROUP])
{
    return equal(colour[0], colour[1]) & equal(colour[1], colour[2]);
}

INLINE Vec closeness(Vec a, Vec b)
{
    return maximum(PEER_WIDTH - absolute(a - b), splat(0));
}

/* A quick, rough form of `judge_by_peers`, which clears most pixels for good. */
INLINE Mask is_suspect(const Tile *tile, const Vec prior[PATTERNS], float grey, int index,
                       int channels)
{
    const int all = (1 << channels) - 1;
    Vec peers = splat(0), best = splat(0), hit[SETS] = {splat(1)}, as_hit = splat(0), centre[GROUP];
    EACH (c, channels)
        centre[c] = load(tile->observed[c] + index);
    EACH (neighbour, ADJACENT) {
        Vec near = splat(1);
        EACH (c, channels)
            near *= closeness(load(tile->observed[c] + index + NEIGHBOURS[neighbour]), centre[c]);
        peers += near;
        best = maximum(best, near);
    }
    float scale = SUSPECT_ODDS / ADJACENT;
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
    return greater(as_hit, (peers - best) * scale + (tile->has_only_holes ? 1.0f : 0.0f));
}

/* Also starts `estimate`, and sets `clean` from a suspect's levels alone. */
INLINE void find_suspects(Tile *tile, const Strategy *strategy, const Vec prior[PATTERNS],
                          int channels)
{
    const float odds = LEVEL_ODDS * LEVELS * (strategy->rate + 1e-4f) / (1.001f - strategy->rate);
    int *place = tile->suspects.place, count = 0;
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
}

INLINE int hash_colour(const int levels[GROUP])
{
    return (int)((unsigned)(levels[0] | levels[1] << 8 | levels[2] << 16) * 0x9e3779b1u >> 16) %
           COLOURS;
}

/* The ink and paper of a drawing, and the level of clipped highlights, stand out in a histogram. */
INLINE void find_common_levels(Tile *tile, const Strategy *strategy, int channels)
{
    enum { STEP = 5 }; /* a knight's move apart, which no straight line escapes for long */
    int counts[GROUP][LEVELS] = {{0}}, colours[COLOURS] = {0}, total = 1;
    for (int row = 0; row < tile->rows; row++)
        for (int column = 2 * row % STEP; column < tile->columns; column += STEP, total++) {
            int levels[GROUP] = {0};
            EACH (c, channels) {
                levels[c] = vf_level_of(tile->observed[c][at(row, column)]);
                counts[c][levels[c]]++;
            }
            colours[hash_colour(levels)]++;
        }
    const float one = 1 / (float)total;
    int most = 0;
    for (int colour = 0; colour < COLOURS; colour++) {
        tile->colours[colour] = (float)colours[colour] * one;
        most = colours[colour] > most ? colours[colour] : most;
    }
    tile->paper = (float)most * one;
    EACH (c, channels)
        for (int level = 0; level < LEVELS; level++) {
            float share = (float)counts[c][level] * one -
                          strategy->level[level] * strategy->rate * COMMON_MARGIN;
            tile->common[c][level] = share > 0 ? share : 0;
        }
    tile->clipped = 0;
    EACH (c, channels)
        tile->clipped += (tile->common[c][0] + tile->common[c][LEVELS - 1]) / (float)channels;
}

/* Fills how common each set of a pixel's values is. */
INLINE void look_up_common(const Tile *tile, const Places *places, int channels, Vec common[SETS])
{
    Places levels[GROUP], colours;
    EACH (lane, LANES) {
        int level[GROUP] = {0};
        EACH (c, channels)
            levels[c].of[lane] = level[c] = vf_level_of(tile->observed[c][places->of[lane]]);
        colours.of[lane] = hash_colour(level);
    }
    common[0] = splat(MOST_COMMON);
    EACH (c, channels) {
        Vec own = gather(tile->common[c], &levels[c]);
        EACH (set, 1 << c)
            common[set | 1 << c] = minimum(common[set], own);
    }
    const int all = (1 << channels) - 1;
    common[all] = minimum(common[all], gather(tile->colours, &colours));
}

/* The odds against so high a count of rare events, where `expected` are expected. */
INLINE Vec odds_against(Vec count, Vec expected)
{
    count = maximum(count, expected);
    Vec bits = count * (rough_log2(count) - rough_log2(expected)) - (count - expected) * 1.44f;
    return maximum(rough_exp2(minimum(bits * SURPRISE_SCALE, splat(30))) - (1 + IDLE_ODDS),
                   splat(0));
}

/* Drawings and clipped highlights repeat their values exactly, however sharp their edges. So do
 * impulses, and only the repeats beyond what they would give by chance count. */
INLINE void count_repeats(Tile *tile, const Strategy *strategy, int first, int channels)
{
    const Places places = places_from(tile->suspects.place + first);
    const int all = (1 << channels) - 1;
    Vec centre[GROUP], count[SETS], expected[SETS] = {splat(0)}, flat_pairs = splat(0),
                                    greys = splat(0);
    EACH (c, channels)
        centre[c] = gather(tile->observed[c], &places);
    EACH (set, all + 1)
        count[set] = splat(0);
    for (int pair = 0; pair < SQUARE; pair += 2) {
        const Vec weight = splat(pair < ADJACENT ? 1 : OUTER_REPEAT);
        Mask in_line = ALL_LANES, is_flat = ALL_LANES;
        Vec others[2][GROUP];
        EACH (side, 2) {
            Mask same[SETS] = {ALL_LANES};
            EACH (c, channels) {
                others[side][c] = gather(tile->observed[c] + NEIGHBOURS[pair + side], &places);
                EACH (set, 1 << c) {
                    int larger = set | 1 << c;
                    same[larger] = same[set] & equal(others[side][c], centre[c]);
                    count[larger] = add_where(same[larger], count[larger], weight);
                }
            }
            in_line &= same[all];
            if (channels == GROUP)
                greys = add_where(is_grey(others[side]), greys, splat(1));
        }
        EACH (c, channels)
            is_flat &= equal(others[0][c], others[1][c]);
        flat_pairs = add_where(is_flat, flat_pairs, splat(1));
        count[all] = add_where(in_line, count[all], weight * LINE_BONUS);
    }
    const float spared = strategy->prior[0] * strategy->prior[0] + FEWEST_SPARED;
    Vec drawn = minimum(flat_pairs * (DRAWN_SCALE / (SQUARE / 2) / spared), splat(1));
    Vec credit = rough_exp2((drawn - 1) * UNDRAWN_BITS), common[SETS], whole = splat(1);
    look_up_common(tile, &places, channels, common);
    store(tile->suspects.drawn + first, maximum(drawn, splat(tile->paper * tile->paper)));
    /* In a survey, it would feed an underestimate of noise that is denser in some places. */
    const float discount_anywhere = strategy->is_survey ? 0 : REPEAT_DISCOUNT;
    const float total = ADJACENT + (SQUARE - ADJACENT) * OUTER_REPEAT;
    EACH (c, channels) {
        Vec impulse = gather(tile->impulse[c], &places), discount = splat(1);
        Vec chance = minimum(impulse * (strategy->rate * REPEAT_MARGIN), splat(1));
        Vec by_chance = COINCIDENCE + total * chance * (1 + chance * (LINE_BONUS / 2));
        EACH (set, 1 << c) {
            int larger = set | 1 << c;
            expected[larger] = maximum(expected[set], by_chance);

            Vec odds = odds_against(count[larger], expected[larger]);
            store(tile->suspects.repeats[larger - 1] + first,
                  minimum(odds * credit * (common[larger] + LEAST_COMMON) *
                              (larger == all ? REPEAT_LIKELIHOOD : PARTIAL_REPEAT),
                          splat(MOST_REPEAT_LIKELIHOOD)));
            if (set == 0)
                discount +=
                    minimum(common[larger] * (odds * (discount_anywhere + credit * DRAWN_DISCOUNT) +
                                              credit * COMMON_DISCOUNT),
                            splat(MOST_REPEAT_DISCOUNT));
        }
        impulse /= discount;
        whole *= impulse;
        store(tile->suspects.impulse[c] + first, impulse);
    }
    if (channels == GROUP) {
        Vec as_grey = load(tile->suspects.impulse[1] + first) * strategy->grey;
        as_grey *= rough_exp2(minimum(greys * GREY_BITS, splat(MOST_GREY_BITS)) * -1);
        whole = add_where(is_grey(centre), whole * (1 - strategy->grey), as_grey);
    }
    store(tile->suspects.whole + first, whole);
    store(tile->suspects.inked + first, common[all]);
}

/* A clean value tends to have plausible neighbours of about its colour. */
INLINE void judge_by_peers(Tile *tile, const Vec prior[PATTERNS], int first, int channels)
{
    const Places places = places_from(tile->suspects.place + first);
    const int sets = 1 << channels;
    Vec centre[GROUP], likelihood[PATTERNS], best = splat(0), weight[GROUP], chance[PATTERNS];
    EACH (set, PATTERNS)
        likelihood[set] = splat(0);
    EACH (c, channels) {
        centre[c] = gather(tile->observed[c], &places);
        weight[c] = splat(FEWEST_PEERS);
    }
    for (int neighbour = 0; neighbour < ADJACENT; neighbour++) {
        Vec near[SETS] = {splat(1)};
        EACH (c, channels) {
            Vec plausible = gather(tile->clean[c] + NEIGHBOURS[neighbour], &places);
            Vec other = gather(tile->observed[c] + NEIGHBOURS[neighbour], &places);
            Vec support = closeness(other, centre[c]) * plausible;
            weight[c] += plausible;
            EACH (set, 1 << c) {
                near[set | 1 << c] = near[set] * support;
                likelihood[set | 1 << c] += near[set | 1 << c];
            }
        }
        best = maximum(best, near[sets - 1]);
    }
    likelihood[sets - 1] -= best * BEST_PEER_DISCOUNT;
    Vec scale[SETS] = {splat(1.0f / ADJACENT)};
    float stray[SETS] = {STRAY_COLOUR};
    EACH (c, channels) {
        Vec factor = ADJACENT / (PEER_WIDTH * PEER_WIDTH) / weight[c];
        EACH (set, 1 << c) {
            scale[set | 1 << c] = scale[set] * factor;
            stray[set | 1 << c] = stray[set] * (1.0f / LEVELS);
        }
    }
    EACH (set, sets)
        likelihood[set] = likelihood[set] * scale[set] + stray[set];
    likelihood[SHIFT] = splat(STRAY_HUE);
    weigh_patterns(tile, first, channels, prior, likelihood, chance);
    EACH (c, channels)
        store(tile->suspects.clean[c] + first, chance_of_clean(chance, channels, c));
}

/* Moves doubtful values towards the mean of the clean ones among their neighbours. */
static void fill_from_peers(Tile *tile, int channel, int neighbours)
{
    const float *observed = tile->observed[channel], *clean = tile->clean[channel];
    SUSPECTS (first, tile) {
        const Places places = places_from(tile->suspects.place + first);
        Vec centre = gather(observed, &places), sum = splat(0), total = splat(1e-6f);
        for (int i = 0; i < neighbours; i++) {
            float nearness = i < NEAREST ? 1 : i < ADJACENT ? FILL_DIAGONAL : FILL_OUTER;
            Vec weight = gather(clean + NEIGHBOURS[i], &places) * nearness;
            sum += weight * (gather(observed + NEIGHBOURS[i], &places) - centre);
            total += weight;
        }
        Vec doubt = 1 - load(tile->suspects.clean[channel] + first);
        store(tile->suspects.estimate[channel] + first, centre + doubt * sum / total);
    }
}

INLINE void make_first_guess(Tile *tile, const Strategy *strategy, int channels)
{
    Vec prior[PATTERNS];
    EACH (hit, PATTERNS)
        prior[hit] = splat(strategy->prior[hit] + (hit == SHIFT ? FIRST_SHIFT_DOUBT : FIRST_DOUBT));

    EACH (c, channels)
        clear_edges(tile, tile->observed[c]);
    find_common_levels(tile, strategy, channels);
    find_suspects(tile, strategy, prior, channels);
    clear_edges(tile, tile->trust);
    EACH (c, channels)
        clear_edges(tile, tile->clean[c]);
    SUSPECTS (first, tile) {
        count_repeats(tile, strategy, first, channels);
        judge_by_peers(tile, prior, first, channels);
    }
    for (int c = 0; c < channels; c++) {
        scatter(&tile->suspects, tile->suspects.clean[c], tile->clean[c]);
        fill_from_peers(tile, c, is_dense(tile, strategy) ? AROUND : ADJACENT);
    }
}

#endif
