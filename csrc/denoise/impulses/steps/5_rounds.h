/* One round: judges each suspect against its prediction, and updates its estimate. */
#ifndef VECFILT_STEPS_5_ROUNDS_H
#define VECFILT_STEPS_5_ROUNDS_H

#include "4_predictors.h"
#include "patterns.h"

#define HALF_LOG2_TWO_PI 1.33f

typedef struct {
    int pairs;       /* in the predictors */
    bool is_dense;   /* so many pixels are hit that the nearest are too few to judge by */
    float earliness; /* 1 in the first round, and then fading */
} Round;

INLINE void find_weights(const Tile *tile, const Places *places, int pairs, Vec weights[PAIRS])
{
    Places blocks;
    EACH (lane, LANES) {
        unsigned position = (unsigned)(places->of[lane] - at(0, 0));
        blocks.of[lane] = position / STRIDE / BLOCK * PAIRS * STRIDE + position % STRIDE;
    }
    EACH (k, PAIRS)
        weights[k] = pairs < PAIRS ? splat(USUAL_WEIGHTS[k])
                                   : gather((const float *)tile->weights + k * STRIDE, &blocks);
}

/* The covariance of the errors around a pixel, as they would be if it were at its prediction, from
 * which its estimate is `excess` away. Otherwise an impulse would hide among the errors that it
 * causes. */
INLINE void find_covariance(const Tile *tile, const Places *places, int channels, Round round,
                            int neighbours, Vec excess[GROUP], Vec covariance[GROUP][GROUP])
{
    Vec total = splat(FEWEST_ERRORS), variance = splat(0);
    Vec weights[PAIRS], trust[AROUND], errors[GROUP][AROUND];
    find_weights(tile, places, round.pairs, weights);
    gather_around(tile->trust, STRIDE, places, neighbours, trust);
    EACH (c, channels) {
        excess[c] = gather_around(tile->error[c], STRIDE, places, neighbours, errors[c]);
        EACH (i, 2 * PAIRS)
            if (i < 2 * round.pairs)
                errors[c][i] += weights[i / 2] * excess[c];
    }
    EACH (a, channels)
        EACH (b, a + 1)
            covariance[a][b] = splat(0);
    for (int i = 0; i < neighbours; i++) {
        const Vec weight = trust[i] * (i < ADJACENT ? 1 : OUTER_ERRORS);
        total += weight;
        EACH (a, channels)
            EACH (b, a + 1)
                covariance[a][b] += weight * errors[a][i] * errors[b][i];
    }
    Vec scale = 1 / (total * (TIGHTENING + EARLY_TIGHTENING * round.earliness));
    EACH (c, channels)
        variance += covariance[c][c];
    variance *= scale * (1.0f / (float)channels);
    Vec shared = variance * (SHARED_PART + EARLY_SHARED_PART * round.earliness) + SHARED_FLOOR +
                 SCARCE_SHARED_FLOOR * scale;
    Vec own = variance * (OWN_PART + EARLY_OWN_PART * round.earliness + SCARCE_OWN_PART * scale) +
              OWN_FLOOR + SCARCE_OWN_FLOOR * scale;
    EACH (a, channels) {
        EACH (b, a + 1)
            covariance[b][a] = covariance[a][b] = covariance[a][b] * scale + shared;
        covariance[a][a] += own;
    }
}

/* Student's t, from the determinant's logarithm and the squared Mahalanobis distance. */
INLINE Vec density(int dimensions, Vec log_determinant, Vec distance)
{
    Vec tail = rough_log2(1 + distance * TAIL_SCALE) * ((FREEDOM + (float)dimensions) * -0.5f);
    return rough_exp2(tail - log_determinant * 0.5f - HALF_LOG2_TWO_PI * (float)dimensions);
}

/* For each set of channels taken as clean: how likely their errors are, and what they say of the
 * errors of the others. */
INLINE void condition(int channels, Vec covariance[GROUP][GROUP], const Vec error[GROUP],
                      Vec likelihood[PATTERNS], Vec expected[SETS][GROUP])
{
    EACH (a, channels) {
        const int b = (a + 1) % channels, c = (a + 2) % channels, pair = 1 << a | 1 << b;
        Vec inverse = 1 / covariance[a][a];
        Vec distance = error[a] * error[a] * inverse, volume = rough_log2(covariance[a][a]);
        likelihood[1 << a] = density(1, volume, distance);
        if (channels == 1)
            return;

        Vec b_from_a = covariance[a][b] * inverse;
        expected[1 << a][b] = b_from_a * error[a];
        Vec b_error = error[b] - expected[1 << a][b];
        Vec b_variance = covariance[b][b] - b_from_a * covariance[a][b], b_inverse = 1 / b_variance;
        distance += b_error * b_error * b_inverse;
        volume += rough_log2(b_variance);
        likelihood[pair] = density(2, volume, distance);
        if (channels == 2)
            continue;

        Vec c_from_a = covariance[a][c] * inverse;
        Vec shared = covariance[b][c] - b_from_a * covariance[a][c], c_from_b = shared * b_inverse;
        expected[1 << a][c] = c_from_a * error[a];
        expected[pair][c] = expected[1 << a][c] + c_from_b * b_error;
        if (a == 0) {
            Vec c_error = error[c] - expected[pair][c];
            Vec c_variance = covariance[c][c] - c_from_a * covariance[a][c] - c_from_b * shared;
            distance += c_error * c_error / c_variance;
            likelihood[SETS - 1] = density(3, volume + rough_log2(c_variance), distance);
        }
    }
}

/* The likelihood of the two differences between three channels, which a shift leaves alone. */
INLINE Vec likelihood_of_hue(Vec covariance[GROUP][GROUP], const Vec error[GROUP])
{
    Vec u = error[0] - error[1], v = error[2] - error[1];
    Vec common = covariance[1][1] - covariance[0][1];
    Vec uu = covariance[0][0] - covariance[0][1] + common;
    Vec uv = covariance[0][2] - covariance[1][2] + common;
    Vec vv = (covariance[2][2] - covariance[1][2]) + (covariance[1][1] - covariance[1][2]);
    Vec inverse = 1 / uu, rest = v - uv * inverse * u, variance = vv - uv * inverse * uv;
    return density(2, rough_log2(uu) + rough_log2(variance),
                   u * u * inverse + rest * rest / variance);
}

/* How far from its prediction a value must be to count as a defect. */
INLINE Vec find_onset(const Tile *tile, int first, int channels, Vec covariance[GROUP][GROUP])
{
    Vec spread = splat(0), drawing = load(tile->suspects.drawing + first);
    EACH (c, channels)
        spread = maximum(spread, covariance[c][c]);
    drawing *= drawing;
    return DEFECT_ONSET + root(spread) * (DRAWING_ONSET * drawing + CLIPPED_ONSET * tile->clipped) +
           COMMON_COLOUR_ONSET * drawing * load(tile->suspects.colour_share + first);
}

INLINE Vec look_up_density(const Tile *tile, int first)
{
    Places cells;
    EACH (lane, LANES)
        cells.of[lane] = cell_of(tile->suspects.place[first + lane]);
    return gather(tile->density, &cells);
}

/* Even in an image with no noise to learn from, a value far from its prediction may be a defect. */
INLINE void find_priors(const Tile *tile, const Strategy *strategy, int first, int channels,
                        const Vec error[GROUP], Vec onset, Vec prior[PATTERNS])
{
    const Vec is_sharp = 1 - load(tile->suspects.spot + first);
    const Vec exposure = look_up_density(tile, first) * is_sharp;
    Vec far[GROUP], any_far = splat(0);
    prior[0] = splat(strategy->prior[0]);
    EACH (hit, PATTERNS - 1)
        prior[hit + 1] = strategy->prior[hit + 1] * exposure;
    EACH (c, channels) {
        Vec excess = absolute(error[c]) * strategy->sensitivity - onset;
        far[c] = clamp(excess * (1 / DEFECT_RAMP), splat(0), splat(1)) * is_sharp;
        any_far = maximum(any_far, far[c]);
        prior[1 << c] += far[c] * DEFECT_IN_ONE;
    }
    prior[(1 << channels) - 1] += any_far * (channels == 1 ? DEFECT_IN_GREY : DEFECT_IN_ALL);
    prior[SHIFT] += any_far * DEFECT_SHIFT;
}

INLINE void judge(Tile *tile, const Strategy *strategy, int first, int channels, Round round)
{
    Suspects *suspects = &tile->suspects;
    const Places places = places_from(suspects->place + first);
    const int all = (1 << channels) - 1;
    Vec predicted[GROUP], error[GROUP], excess[GROUP], covariance[GROUP][GROUP];
    if (round.pairs == PAIRS || round.is_dense)
        find_covariance(tile, &places, channels, round, AROUND, excess, covariance);
    else
        find_covariance(tile, &places, channels, round, NEAR, excess, covariance);
    Limits limits[GROUP];
    EACH (c, channels) {
        limits[c] = find_limits(tile, c, &places);
        predicted[c] = limited(load(suspects->estimate[c] + first) - excess[c], limits[c]);
        error[c] = gather(tile->observed[c], &places) - predicted[c];
    }

    Vec expected[SETS][GROUP], prior[PATTERNS], likelihood[PATTERNS], chance[PATTERNS];

    condition(channels, covariance, error, likelihood, expected);
    if (channels == GROUP)
        likelihood[SHIFT] = likelihood_of_hue(covariance, error);
    const Vec onset = find_onset(tile, first, channels, covariance);
    find_priors(tile, strategy, first, channels, error, onset, prior);
    const float eagerness = strategy->sensitivity * strategy->sensitivity;
    if (!strategy->is_learning)
        prior[0] *= 1 / ((SUSPICION + EARLY_SUSPICION * round.earliness) * eagerness);
    if (tile->has_holes)
        expect_holes(tile, first, channels, prior);
    weigh_patterns(tile, first, channels, prior, likelihood, chance);

    EACH (c, channels) {
        Vec clean = chance_of_clean(chance, channels, c), repair = predicted[c] + clean * error[c];
        EACH (hit, all)
            if (has(hit, c))
                repair += chance[hit] * expected[all - hit][c];
        store(suspects->clean[c] + first, clean);
        store(suspects->estimate[c] + first, limited(repair, limits[c]));
    }
    if (strategy->is_learning)
        EACH (hit, PATTERNS)
            store(suspects->pattern[hit] + first,
                  hit <= all || hit == SHIFT ? chance[hit] : splat(0));
}

/* Copies the suspects' results to the planes of estimates and trust, which their neighbours read.
 */
INLINE void update_planes(Tile *tile, int channels)
{
    const Suspects *suspects = &tile->suspects;
    for (int i = 0; i < suspects->count; i++) {
        float sum = 0, product = 1;
        EACH (c, channels) {
            tile->estimate[c][suspects->place[i]] = suspects->estimate[c][i];
            sum += suspects->clean[c][i];
            product *= suspects->clean[c][i];
        }
        tile->trust[suspects->place[i]] =
            sum * (PARTIAL_TRUST / (float)channels) + product * (1 - PARTIAL_TRUST);
    }
    EACH (c, channels)
        mirror_edges(tile, tile->estimate[c], REACH);
}

/* Moves the chosen entries of an array up, to lie together from `start` on. */
static void keep_entries(float *values, const int *chosen, int count, int start)
{
    for (int i = 0; i < count; i++)
        values[start + i] = values[chosen[i]];
}

INLINE bool is_doubtful(const Tile *tile, int suspect, int channels)
{
    const Suspects *suspects = &tile->suspects;
    bool doubtful = false;
    EACH (c, channels) {
        float change = suspects->estimate[c][suspect] - tile->observed[c][suspects->place[suspect]];
        doubtful |= (suspects->clean[c][suspect] < CLEARED) | (change * change > CLEARED_CHANGE);
    }
    return doubtful;
}

/* Drops the suspects that are nearly sure to be clean, or that a repair would hardly change. */
INLINE void drop_cleared(Tile *tile, int channels)
{
    enum { BATCH = 1024 };
    Suspects *suspects = &tile->suspects;
    int kept = 0;
    for (int first = 0; first < suspects->count; first += BATCH) {
        int chosen[BATCH], count = 0;
        for (int i = first; i < first + BATCH && i < suspects->count; i++) {
            chosen[count] = i;
            count += is_doubtful(tile, i, channels);
        }
        for (int c = 0; c < channels; c++) {
            keep_entries(suspects->estimate[c], chosen, count, kept);
            keep_entries(suspects->impulse[c], chosen, count, kept);
        }
        for (int set = 0; set < (1 << channels) - 1; set++)
            keep_entries(suspects->repeats[set], chosen, count, kept);
        keep_entries(suspects->whole, chosen, count, kept);
        keep_entries(suspects->drawing, chosen, count, kept);
        keep_entries(suspects->colour_share, chosen, count, kept);
        keep_entries(suspects->spot, chosen, count, kept);
        for (int i = 0; i < count; i++)
            suspects->place[kept++] = suspects->place[chosen[i]];
    }
    pad_places(suspects->place, kept);
    suspects->count = kept;
}

INLINE void run_round(Tile *tile, const Strategy *strategy, int channels, Round round)
{
    for (int c = 0; c < channels; c++)
        if (round.pairs == PAIRS)
            find_errors(tile, c, PAIRS);
        else
            find_errors(tile, c, USUAL_PAIRS);
    SUSPECTS (first, tile)
        judge(tile, strategy, first, channels, round);
    update_planes(tile, channels);
}

#endif
