/* Learns the noise from patches of the image, by expectation-maximisation: repair them, count what
 * the repair found, and repair them again with that knowledge. */
#include "learning.h"

#include <math.h>
#include <string.h>

#include "core/samples.h"
#include "jpeg.h"
#include "strategy.h"

typedef struct {
    double pattern[PATTERNS], level[LEVELS];
    double background[LEVELS]; /* the levels that impulses strike */
    /* Differences in the middle channel, by their size: at impulses, between any neighbours, and
     * across a patch. */
    float heights[LEVELS], near[LEVELS], far[LEVELS];
    double grey, weight, squared_weight;
} Counts;

/* For black and for white: the values with no such nearest neighbour, and how many of those are
 * that extreme themselves. That share is the chance of such an impulse, however dense they are. */
typedef struct {
    int apart[2], alone[2];
} IsolatedExtremes;

static void count_isolated(IsolatedExtremes *isolated, const Tile *tile, const float *plane)
{
    IsolatedExtremes sum = *isolated;
    for (int row = 1; row < tile->rows - 1; row++)
        for (int i = at(row, 1); i < at(row, tile->columns - 1); i++) {
            int no_black = 1, no_white = 1;
            for (int k = 0; k < NEAREST; k++) {
                no_black &= plane[i + beside(k)] > BLACK;
                no_white &= plane[i + beside(k)] < WHITE;
            }
            sum.apart[0] += no_black;
            sum.apart[1] += no_white;
            sum.alone[0] += no_black & (plane[i] <= BLACK);
            sum.alone[1] += no_white & (plane[i] >= WHITE);
        }
    *isolated = sum;
}

/* Some noise of any level, and as much salt and pepper as the isolated extremes show. Without them,
 * very dense noise would pass for the picture. */
static void assume_noise(vf_noise *noise, const IsolatedExtremes *isolated, int channels)
{
    const int all = (1 << channels) - 1;
    double spikes[2], dense = 0;
    for (int end = 0; end < 2; end++) {
        double share = isolated->alone[end] / (isolated->apart[end] + FEWEST_APART);
        spikes[end] = share > DENSE_SHARE && share < BACKGROUND_SHARE ? share : 0;
        dense += spikes[end];
    }
    for (int level = 0; level < LEVELS; level++) {
        double chance = FIRST_RATE * (1 - 2 * FIRST_EXTREMES) / LEVELS;
        if (level == 0 || level == LEVELS - 1)
            chance += FIRST_RATE * FIRST_EXTREMES + spikes[level > 0];
        noise->level[level] = (float)(chance / (FIRST_RATE + dense));
    }
    dense = fmin(dense, DENSEST);
    memset(noise->pattern, 0, sizeof noise->pattern);
    for (int hit = 0; hit <= all; hit++) {
        double chance = 1;
        for (int c = 0; c < channels; c++)
            chance *= hit >> c & 1 ? dense : 1 - dense;
        noise->pattern[hit] = (float)(chance * (1 - FIRST_RATE) + (hit ? FIRST_RATE / all : 0));
    }
    noise->pattern[SHIFT] = channels == GROUP ? FIRST_SHIFTS : 0;
    noise->grey = FIRST_GREYS;
}

/* Leaves in the first plane of errors their mean squares, times the trust in each pixel. */
static void square_errors(Tile *tile)
{
    for (int row = 0; row < tile->rows; row++) {
        float sums[VF_DENOISE_PATCH] = {0};
        for (int c = 0; c < tile->channels; c++)
            for (int x = 0, i = at(row, 0); x < tile->columns; x++, i++)
                sums[x] += tile->error[c][i] * tile->error[c][i];
        for (int x = 0, i = at(row, 0); x < tile->columns; x++, i++)
            tile->error[0][i] = tile->trust[i] * sums[x] / (float)tile->channels;
    }
}

/* From two pixels away, so that an impulse in the pixel itself has no part in it. */
static inline float variance_around(const Tile *tile, int index)
{
    float sum = 0, trust = 0.5f;
    for (int i = ADJACENT; i < AROUND; i++) {
        sum += tile->error[0][index + beside(i)];
        trust += tile->trust[index + beside(i)];
    }
    return sum / trust;
}

/* Impulses strike anywhere, so they may be counted just where they are easy to tell from detail:
 * in smooth places, and away from other supposed impulses, which may be the rest of a stroke. */
static void weigh_row(const Tile *tile, int row, float rate, float *restrict weights)
{
    const float least = CROWDED_WEIGHT + CROWDED_GROWTH * rate * rate;
    for (int column = 0; column < tile->columns; column++) {
        int index = at(row, column);
        float weight = SMOOTH / (SMOOTH + variance_around(tile, index));
        for (int i = 0; i < ADJACENT; i++)
            weight *= least + tile->trust[index + beside(i)];
        weights[column] = weight;
    }
    for (int c = 0; tile->has_holes && c < tile->channels; c++)
        for (int column = 0; column < tile->columns; column++)
            if (tile->impulse[c][at(row, column)] == SURELY_HIT)
                weights[column] = 0;
}

/* From 0 for a repair so slight that it may have smoothed away grain, to 1 for a clear one. */
static float significance_of_repair(const Tile *tile, int index)
{
    float change = 0;
    for (int c = 0; c < tile->channels; c++)
        change = fmaxf(change, fabsf(tile->observed[c][index] - tile->estimate[c][index]));
    float slight = SLIGHT_LEVELS + SLIGHT_DEVIATIONS * sqrtf(variance_around(tile, index));
    return fminf(fmaxf(2 * (change / slight - 1), 0), 1);
}

static int size_of(float difference)
{
    return vf_level_of(BLACK + fabsf(difference));
}

/* Salt and pepper count as highest, unless they may be the outer two of three counts. */
static void count_height(Counts *counts, const float *pixel, float weight)
{
    const float before = pixel[-1], height = *pixel - before;
    const bool is_extreme = (*pixel == BLACK || *pixel == WHITE) && 2 * before != BLACK + WHITE;
    if (before > 0 && fabsf(height) > SLIGHT_LEVELS)
        counts->heights[is_extreme ? LEVELS - 1 : size_of(height)] += weight;
}

static void count_patch(Counts *counts, Tile *tile, float rate)
{
    const Suspects *suspects = &tile->suspects;
    const float *observed = tile->observed[tile->channels / 2];

    float *weights = tile->guide; /* learning has no other use for it */
    square_errors(tile);
    for (int row = 0; row < tile->rows; row++) {
        float *line = weights + at(row, 0), sum = 0, squares = 0;
        weigh_row(tile, row, rate, line);
        for (int column = 0; column < tile->columns; column++) {
            sum += line[column];
            squares += line[column] * line[column];
        }
        counts->weight += sum;
        counts->squared_weight += squares;
        for (int i = at(row, 0); i < at(row, tile->columns); i++)
            counts->background[vf_level_of(tile->estimate[row % tile->channels][i])] += weights[i];
        for (int i = at(row, 1); i < at(row, tile->columns); i += 4) {
            counts->near[size_of(observed[i] - observed[i - 1])]++;
            counts->far[size_of(observed[i] - observed[at(tile->rows / 2, 0)])]++;
        }
    }
    for (int i = 0; i < suspects->count; i++) {
        if (suspects->pattern[0][i] > CLEAN_ENOUGH)
            continue;
        int index = suspects->place[i];
        float weight =
            weights[index] * significance_of_repair(tile, index) * (1 - suspects->spot[i]);
        if (tile->channels == GROUP && tile->observed[0][index] == tile->observed[1][index] &&
            tile->observed[1][index] == tile->observed[2][index])
            counts->grey += weight * suspects->pattern[SETS - 1][i];
        for (int hit = 1; hit < PATTERNS; hit++)
            counts->pattern[hit] += weight * suspects->pattern[hit][i];
        count_height(counts, observed + index,
                     weight * (1 - suspects->clean[tile->channels / 2][i]));
        for (int c = 0; c < tile->channels; c++)
            counts->level[vf_level_of(tile->observed[c][index])] +=
                weight * (1 - suspects->clean[c][i]);
    }
}

/* An impulse cannot be seen on a background of about its own level, so the count is raised for the
 * hidden ones. Where nearly all are, as with salt on a white page, the opposite level is a guide.
 */
static double count_at(const Counts *counts, int level, double scene)
{
    double hidden = 0;
    for (int other = level - HIDDEN_WITHIN; other <= level + HIDDEN_WITHIN; other++)
        if (other >= 0 && other < LEVELS)
            hidden += counts->background[other];
    hidden /= scene;
    double guided = OPPOSITE_WEIGHT * hidden * hidden;
    return (counts->level[level] + guided * counts->level[LEVELS - 1 - level]) /
           (1 - hidden + guided);
}

static void update_noise(vf_noise *noise, const Counts *counts)
{
    if (!(counts->squared_weight > 0))
        return;
    double one_pixel = counts->squared_weight / counts->weight, hits = 0, scene = 1e-30;
    noise->pattern[0] = 1 + 1e-3f;
    for (int hit = 1; hit < PATTERNS; hit++) {
        double share =
            (counts->pattern[hit] - CHANCE_PIXELS * one_pixel) / counts->weight - CHANCE_SHARE;
        noise->pattern[hit] = (float)(share > 0 ? share : 0);
        noise->pattern[0] -= noise->pattern[hit];
    }
    noise->grey =
        (float)((counts->grey + FIRST_GREYS * one_pixel) / (counts->pattern[SETS - 1] + one_pixel));
    if (noise->pattern[0] > 1 + 1e-3f - NOISELESS) {
        memset(noise->pattern, 0, sizeof noise->pattern);
        noise->pattern[0] = 1;
    }
    double even = EVEN_IMPULSES * one_pixel / LEVELS, extreme = EXTREME_IMPULSES * one_pixel;
    for (int level = 0; level < LEVELS; level++) {
        hits += counts->level[level];
        scene += counts->background[level];
    }
    for (int level = 0; level < LEVELS; level++) {
        double count = count_at(counts, level, scene) + even + (level % (LEVELS - 1) ? 0 : extreme);
        noise->level[level] = (float)fmin(count / (hits + LEVELS * even + 2 * extreme), 1);
    }
}

static float share_between(const float histogram[LEVELS], int first, int last)
{
    float sum = 0, all = 1e-30f;
    for (int size = 0; size < LEVELS; size++) {
        sum += size >= first && size <= last ? histogram[size] : 0;
        all += histogram[size];
    }
    return sum / all;
}

static int median_size(const float histogram[LEVELS])
{
    int size = 0;
    for (int step = LEVELS / 2; step; step /= 2)
        size += share_between(histogram, 0, size + step - 1) < 0.5f ? step : 0;
    return size;
}

/* The tail of wide noise can pass for impulses, and so can noise of under one count. Those have one
 * height, and the scene has no finer steps. */
static bool is_ordinary_noise(const Counts *counts)
{
    const int height = median_size(counts->heights), usual = median_size(counts->near);
    /* Steps are as exact as the scene, and wholly so if two of them fill the range. */
    const int slack = height > 0.46f * LEVELS ? 0 : (int)smaller(height / 4, 4 * usual + 1);
    const bool is_coarse =
        height < LEVELS - 1 && share_between(counts->near, 1, usual / 2) < BETWEEN_STEPS;
    if ((height < LOW_IMPULSES || is_coarse) && height < LIKE_THE_NOISE * (float)usual)
        return true;
    return height <= LEVELS / 2 &&
           share_between(counts->heights, height - slack, height + slack) > OF_ONE_HEIGHT &&
           share_between(counts->far, height / 3, height - height / 3) < BETWEEN_STEPS &&
           share_between(counts->far, height / 2, LEVELS) <
               OF_REGIONS * share_between(counts->near, height / 2, LEVELS);
}

static Box patch_of(const Sample *sample, ptrdiff_t index)
{
    Box box = sample->boxes[sample->is_stack ? 0 : index];
    box.frame += sample->is_stack ? index : 0;
    return box;
}

static void load_patch(const Sample *sample, ptrdiff_t index, const vf_noise *noise, Tile *tile)
{
    vf_load_tile(tile, sample->settings, noise, sample->image, NULL, patch_of(sample, index));
    if (noise->jpeg_step > 0)
        vf_split_off_luma(tile, noise);
}

bool vf_learn_from(const Sample *sample, StopCheck *stop_check, Tile *tile, vf_noise *noise)
{
    const ptrdiff_t early = smaller(sample->count, EARLY_PATCHES);
    const int channels = noise->jpeg_step > 0 ? 1 : sample->boxes->channels;
    IsolatedExtremes isolated = {0};
    for (ptrdiff_t patch = 0; patch < early; patch++) {
        load_patch(sample, patch, noise, tile);
        for (int c = 0; c < channels; c++)
            count_isolated(&isolated, tile, tile->observed[c]);
    }
    assume_noise(noise, &isolated, channels);
    for (int left = ITERATIONS; left > 0; left--) {
        Counts counts = {0};
        Strategy strategy = vf_choose_strategy(noise, channels);
        strategy.is_learning = true;
        const float rate = vf_rate_of(noise);
        for (ptrdiff_t patch = 0; patch < (left > 1 ? early : sample->count); patch++) {
            if (vf_should_stop(stop_check, sizeof tile->guide))
                return true;
            load_patch(sample, patch, noise, tile);
            ON_BACKEND(sample->settings->backend, vf_weigh_tile)(tile, &strategy);
            count_patch(&counts, tile, strategy.rate);
        }
        update_noise(noise, &counts);
        if (is_ordinary_noise(&counts)) {
            memset(noise->pattern, 0, sizeof noise->pattern);
            noise->pattern[0] = 1;
            return false;
        }
        double hits = 0;
        for (int hit = 1; hit < PATTERNS; hit++)
            hits += counts.pattern[hit];
        if (hits < TOO_FEW * counts.weight)
            break;
        if (left > 2 && fabsf(vf_rate_of(noise) - rate) < SETTLED * rate)
            left = 2;
    }
    return true;
}

/* Ringing makes specks look less clear than they are, so at least this many are assumed. */
static void assume_specks(vf_noise *noise, float share)
{
    const float learned = noise->pattern[1], added = fmaxf(share - learned, 0);
    for (int level = 0; level < LEVELS; level++)
        noise->level[level] = (noise->level[level] * learned + added / LEVELS) / (learned + added);
    noise->pattern[1] += added;
    noise->pattern[0] -= added;
}

bool vf_learn_impulses(const Sample *sample, StopCheck *stop_check, Tile *tile, vf_noise *noise)
{
    const Box *box = sample->boxes;
    SpeckSurvey survey = {.patches = sample->count};
    *noise = (vf_noise){0};
    if (!vf_learn_from(sample, stop_check, tile, noise))
        return false;
    for (ptrdiff_t patch = 0; patch < sample->count && vf_may_be_jpeg(*box); patch++) {
        if (vf_should_stop(stop_check, sizeof tile->guide))
            return true;
        load_patch(sample, patch, noise, tile);
        vf_survey_specks(&survey, tile);
    }
    noise->jpeg_step = vf_find_jpeg_step(&survey);
    if (noise->jpeg_step == 0)
        return true;
    vf_learn_from(sample, stop_check, tile, noise);
    assume_specks(noise, SPECKS_FOR_EACH_SEEN * (float)(survey.specks / survey.pixels));
    return true;
}
