/* One round: judges each pixel against its prediction, and updates the estimate row by row. */
#ifndef VECFILT_DENOISE_SWEEP_H
#define VECFILT_DENOISE_SWEEP_H

#include "patterns.h"
#include "predictors.h"

/* Weights in the covariance: of errors two pixels away, and of none at all. */
static const float OUTER_ERRORS = 0.42f, FEWEST_ERRORS = 0.31f;
/* Divide the covariance. Each EARLY_ constant is added in the first round, and then fades. */
static const float TIGHTENING = 0.91f, EARLY_TIGHTENING = 0.68f;
/* Variance that all channels share: relative to the mean variance, in squared levels, and in
 * squared levels divided by the weight of the errors. */
static const float SHARED_PART = 0.072f, EARLY_SHARED_PART = 5.2f, SHARED_FLOOR = 0.53f,
                   SCARCE_SHARED_FLOOR = 8.6f;
/* Likewise, the variance that each channel has to itself. */
static const float OWN_PART = 0.0023f, EARLY_OWN_PART = 0.025f, SCARCE_OWN_PART = 0.014f,
                   OWN_FLOOR = 0.44f, SCARCE_OWN_FLOOR = 0.23f;
/* The degrees of freedom of Student's t, and the scale of a squared distance in it. */
static const float FREEDOM = 5.7f, TAIL_SCALE = 0.25f;
/* Divide the prior of a clean pixel. */
static const float SUSPICION = 2.5f, EARLY_SUSPICION = 0.89f;
/* The priors of a defect in one channel, in all, and of a shift. They grow over a ramp of levels.
 */
static const float DEFECT_ONSET = 24, DEFECT_RAMP = 24, DEFECT_IN_ONE = 0.0001f,
                   DEFECT_IN_ALL = 0.0001f, DEFECT_SHIFT = 0.0001f;
/* Places with less variance than this have equal say in a fit. */
static const float SAY_FLOOR = 7.4f;

/* The moments of the prediction errors are their weight, and the products of two channels. */
enum {
    FIRST_ORDER = 1 + GROUP * (GROUP + 1) / 2,
    MOMENTS = FIRST_ORDER + GROUP,
    SPREAD_REACH = 2,
    SPREAD_ROWS = 2 * SPREAD_REACH + 1
};

typedef struct {
    _Alignas(64) Row of_row[SPREAD_ROWS][MOMENTS]; /* a ring */
    Row other_rows[MOMENTS], all_rows[MOMENTS];
    Row updated[GROUP], updated_moments[MOMENTS];
    float early;
} Moments;

INLINE int moment_of(int a, int b)
{
    return 1 + (a > b ? product_of(a, b) : product_of(b, a));
}

INLINE Row *moments_of_row(Moments *moments, int row)
{
    return moments->of_row[(row + SPREAD_ROWS) % SPREAD_ROWS];
}

INLINE void store_moments(Row *moments, int column, int channels, const Vec error[GROUP], Vec trust)
{
    store(moments[0] + MARGIN + column, trust);
    EACH (a, channels) {
        store(moments[FIRST_ORDER + a] + MARGIN + column, trust * error[a]);
        EACH (b, a + 1)
            store(moments[moment_of(a, b)] + MARGIN + column, trust * error[a] * error[b]);
    }
}

INLINE void clear_moment_margins(const Tile *tile, Row *moments, int channels)
{
    clear_margins(moments[0] + MARGIN, tile->columns);
    EACH (c, channels)
        clear_margins(moments[FIRST_ORDER + c] + MARGIN, tile->columns);
}

INLINE void measure_row(const Tile *tile, Moments *moments, int row, int channels)
{
    if (row < 0 || row >= tile->rows) {
        memset(moments_of_row(moments, row), 0, sizeof moments->of_row[0]);
        return;
    }
    ACROSS (column, tile) {
        int index = at(row, column);
        Vec error[GROUP];
        EACH (c, channels)
            error[c] = load(tile->estimate[c] + index) - predict(tile, c, row, column);
        store_moments(moments_of_row(moments, row), column, channels, error,
                      load(tile->trust + index));
    }
    clear_moment_margins(tile, moments_of_row(moments, row), channels);
}

INLINE void sum_rows(const Tile *tile, Moments *moments, int row, int channels)
{
    for (int m = 0; m <= moment_of(channels - 1, channels - 1); m++) {
        const float *rows[SPREAD_ROWS];
        EACH (i, SPREAD_ROWS)
            rows[i] = moments_of_row(moments, row + i - SPREAD_REACH)[m];
        ACROSS (column, tile) {
            int x = MARGIN + column;
            Vec others = load(rows[1] + x) + load(rows[3] + x) +
                         OUTER_ERRORS * (load(rows[0] + x) + load(rows[4] + x));
            store(moments->other_rows[m] + x, others);
            store(moments->all_rows[m] + x, others + load(rows[2] + x));
        }
        clear_margins(moments->all_rows[m] + MARGIN, tile->columns);
    }
}

INLINE Vec around(const Moments *moments, int m, int column)
{
    const float *centre = moments->all_rows[m] + MARGIN + column;
    return load(moments->other_rows[m] + MARGIN + column) + pair_sum(centre, 1) +
           OUTER_ERRORS * pair_sum(centre, 2);
}

/* A weighted sum of one moment over the four pairs of adjacent pixels. */
INLINE Vec adjacent(Row *const rows[3], int m, int column, const Vec weight[4])
{
    int x = MARGIN + column;
    const float *above = rows[0][m] + x, *below = rows[2][m] + x;
    return weight[0] * pair_sum(rows[1][m] + x, 1) + weight[1] * (load(above) + load(below)) +
           weight[2] * (load(above - 1) + load(below + 1)) +
           weight[3] * (load(above + 1) + load(below - 1));
}

/* The covariance of the errors around a pixel, as they would be if it were at its prediction, from
 * which its estimate is `excess` away. Otherwise an impulse would hide among the errors that it
 * causes. Returns the mean variance. */
INLINE Vec find_covariance(const Tile *tile, Moments *moments, int row, int column, int channels,
                           const Vec excess[GROUP], Vec covariance[GROUP][GROUP])
{
    Row *const rows[3] = {moments_of_row(moments, row - 1), moments_of_row(moments, row),
                          moments_of_row(moments, row + 1)};
    Vec weight[4], squared[4], pull[GROUP];
    EACH (k, 4) {
        weight[k] = load(tile->weights[row / BLOCK][k] + column);
        squared[k] = weight[k] * weight[k];
    }
    Vec half_echo = adjacent(rows, 0, column, squared) * 0.5f;
    EACH (c, channels)
        pull[c] = adjacent(rows, FIRST_ORDER + c, column, weight) + half_echo * excess[c];

    Vec scale = 1 / ((around(moments, 0, column) + FEWEST_ERRORS) *
                     (TIGHTENING + EARLY_TIGHTENING * moments->early)),
        variance = splat(0);
    EACH (a, channels) {
        EACH (b, a + 1)
            covariance[a][b] = (around(moments, moment_of(a, b), column) + excess[a] * pull[b] +
                                excess[b] * pull[a]) *
                               scale;
        variance += covariance[a][a];
    }
    variance = maximum(variance, splat(0)) * (1.0f / (float)channels);
    Vec rounding = splat(0);
    EACH (c, channels)
        rounding += excess[c] * excess[c] * 1e-5f;
    Vec shared = variance * (SHARED_PART + EARLY_SHARED_PART * moments->early) +
                 (SHARED_FLOOR + SCARCE_SHARED_FLOOR * scale);
    Vec own = variance * (OWN_PART + EARLY_OWN_PART * moments->early + SCARCE_OWN_PART * scale) +
              (OWN_FLOOR + SCARCE_OWN_FLOOR * scale) + rounding;
    EACH (a, channels) {
        EACH (b, a + 1)
            covariance[b][a] = covariance[a][b] = covariance[a][b] + shared;
        covariance[a][a] += own;
    }
    return variance;
}

/* Student's t, from the determinant's logarithm and the squared Mahalanobis distance. */
INLINE Vec density(int dimensions, Vec log_determinant, Vec distance)
{
    Vec tail = rough_log2(1 + distance * TAIL_SCALE) * ((FREEDOM + (float)dimensions) * -0.5f);
    return rough_exp2(tail - log_determinant * 0.5f - 1.33f * (float)dimensions);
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

/* Even in an image with no noise to learn from, a value far from its prediction may be a defect. */
INLINE void find_priors(const Strategy *strategy, int channels, const Vec error[GROUP],
                        Vec prior[PATTERNS])
{
    Vec far[GROUP], all_far = splat(1);
    EACH (hit, PATTERNS)
        prior[hit] = splat(strategy->prior[hit]);
    EACH (c, channels) {
        far[c] = clamp((absolute(error[c]) - DEFECT_ONSET) * (1 / DEFECT_RAMP), 0, 1);
        all_far = minimum(all_far, far[c]);
        prior[1 << c] += far[c] * DEFECT_IN_ONE;
    }
    prior[(1 << channels) - 1] += all_far * DEFECT_IN_ALL;
    prior[SHIFT] += all_far * DEFECT_SHIFT;
}

INLINE void record(Survey *survey, int row, int column, int channels, const Vec chance[PATTERNS],
                   Vec variance)
{
    int index = row * VF_DENOISE_PATCH + column;
    EACH (hit, PATTERNS)
        store(survey->pattern[hit] + index,
              hit < 1 << channels || hit == SHIFT ? chance[hit] : splat(0));
    store(survey->variance + index, variance);
}

INLINE void update(Tile *tile, const Strategy *strategy, Moments *moments, int row, int column,
                   int channels)
{
    static const float BRIGHTNESS[GROUP][GROUP] = {{1}, {0.6f, 0.4f}, {0.32f, 0.44f, 0.24f}};
    const int index = at(row, column), all = (1 << channels) - 1;
    Vec predicted[GROUP], error[GROUP], excess[GROUP], covariance[GROUP][GROUP],
        expected[SETS][GROUP];
    Vec prior[PATTERNS], likelihood[PATTERNS], chance[PATTERNS];
    EACH (c, channels) {
        predicted[c] = predict(tile, c, row, column);
        error[c] = load(tile->observed[c] + index) - predicted[c];
        excess[c] = load(tile->estimate[c] + index) - predicted[c];
    }
    Vec variance = find_covariance(tile, moments, row, column, channels, excess, covariance);
    condition(channels, covariance, error, likelihood, expected);
    if (channels == GROUP)
        likelihood[SHIFT] = likelihood_of_hue(covariance, error);
    find_priors(strategy, channels, error, prior);
    prior[0] *= 1 / (SUSPICION + EARLY_SUSPICION * moments->early);
    weigh_patterns(tile, index, channels, prior, likelihood, chance);
    if (strategy->survey)
        record(strategy->survey, row, column, channels, chance, variance);

    Vec guide = splat(0);
    EACH (c, channels) {
        Vec clean = chance_of_clean(chance, channels, c),
            estimate = predicted[c] + clean * error[c];
        EACH (hit, all)
            if (has(hit, c))
                estimate += chance[hit] * expected[all - hit][c];
        estimate = clamp(estimate, tile->lowest, tile->highest);
        store(tile->clean[c] + index, clean);
        store(moments->updated[c] + column, estimate);
        error[c] = estimate - predicted[c];
        guide += estimate * BRIGHTNESS[channels - 1][c];
    }
    Vec trust = trust_in(tile, index, channels);
    store(tile->trust + index, trust);
    store_moments(moments->updated_moments, column, channels, error, trust);
    store(tile->guide + index, guide);
    store(tile->say + index, trust / (variance + SAY_FLOOR));
}

INLINE void sweep(Tile *tile, const Strategy *strategy, int round, int channels)
{
    Moments moments;
    moments.early = 1.0f / (float)(1 << 2 * (round < 9 ? round : 9));
    for (int row = -2 * SPREAD_REACH; row < tile->rows; row++) {
        measure_row(tile, &moments, row + SPREAD_REACH, channels);
        if (row < 0)
            continue;
        sum_rows(tile, &moments, row, channels);
        ACROSS (column, tile)
            update(tile, strategy, &moments, row, column, channels);
        /* Only now, so that the result does not depend on the width of a vector. */
        clear_moment_margins(tile, moments.updated_moments, channels);
        memcpy(moments_of_row(&moments, row), moments.updated_moments,
               sizeof moments.updated_moments);
        EACH (c, channels) {
            float *estimate = tile->estimate[c] + at(row, 0);
            memcpy(estimate, moments.updated[c], (size_t)tile->columns * sizeof *estimate);
            mirror_margins(estimate, tile->columns);
        }
    }
    EACH (c, channels)
        mirror_edges(tile, tile->estimate[c]);
}

#endif
