/* Learns the noise from patches of the image, by expectation-maximisation: repair them, count what
 * the repair found, and repair them again with that knowledge. */
#include <stdlib.h>

#include "../watch.h"
#include "strategy.h"
#include "transfer.h"

enum { PASSES = 4, EARLY_PATCHES = 16 };

/* The noise assumed at first: the share of pixels hit and shifted, and of impulses at each extreme.
 */
static const float FIRST_RATE = 0.2f, FIRST_SHIFTS = 0.005f, FIRST_EXTREMES = 0.05f;
/* A place with this variance counts half. */
static const float SMOOTH = 10;
/* A pixel this likely to be clean counts as wholly so. */
static const float CLEAN_ENOUGH = 0.9f;
/* A pattern must be seen in more than this many pixels, plus this share of them. */
static const float CHANCE_PIXELS = 2, CHANCE_SHARE = 0.0001f;
/* Impulses assumed besides those seen: spread over all levels, and at each extreme. */
static const float EVEN_IMPULSES = 20, EXTREME_IMPULSES = 3;

typedef struct {
    double pattern[PATTERNS], level[LEVELS];
    double weight, squared_weight;
} Tally;

static void assume_noise(vf_noise *noise, int channels)
{
    int all = (1 << channels) - 1;
    *noise = (vf_noise){.pattern = {1 - FIRST_RATE}};
    for (int hit = 1; hit <= all; hit++)
        noise->pattern[hit] = FIRST_RATE / (float)all;
    noise->pattern[SHIFT] = channels == GROUP ? FIRST_SHIFTS : 0;
    for (int level = 0; level < LEVELS; level++)
        noise->level[level] = (1 - 2 * FIRST_EXTREMES) / LEVELS;
    noise->level[0] += FIRST_EXTREMES;
    noise->level[LEVELS - 1] += FIRST_EXTREMES;
}

/* Impulses strike anywhere, but only in smooth places can they be told from detail. */
static void count_patch(Tally *tally, const Tile *tile, const Survey *survey)
{
    for (int row = 0; row < tile->rows; row++)
        for (int column = 0; column < tile->columns; column++) {
            int index = at(row, column), place = row * VF_DENOISE_PATCH + column;
            bool is_missing = false;
            for (int c = 0; c < tile->channels; c++)
                is_missing |= tile->impulse[c][index] > 1;
            if (is_missing)
                continue;
            float weight = 1 / (1 + survey->variance[place] / SMOOTH);
            tally->weight += weight;
            tally->squared_weight += weight * weight;
            if (survey->pattern[0][place] > CLEAN_ENOUGH) {
                tally->pattern[0] += weight;
                continue;
            }
            for (int hit = 0; hit < PATTERNS; hit++)
                tally->pattern[hit] += weight * survey->pattern[hit][place];
            for (int c = 0; c < tile->channels; c++)
                tally->level[vf_level_of(tile->observed[c][index])] +=
                    weight * (1 - tile->clean[c][index]);
        }
}

static void conclude(vf_noise *noise, const Tally *tally)
{
    if (!(tally->squared_weight > 0))
        return;
    double one_pixel = tally->squared_weight / tally->weight, hits = 0;
    for (int hit = 0; hit < PATTERNS; hit++) {
        double count = tally->pattern[hit] -
                       (hit ? CHANCE_PIXELS * one_pixel + CHANCE_SHARE * tally->weight : 0);
        noise->pattern[hit] = (float)((count > 0 ? count : 0) / tally->weight);
    }
    double even = EVEN_IMPULSES * one_pixel / LEVELS, extreme = EXTREME_IMPULSES * one_pixel;
    for (int level = 0; level < LEVELS; level++)
        hits += tally->level[level];
    for (int level = 0; level < LEVELS; level++) {
        double count = tally->level[level] + even + (level % (LEVELS - 1) ? 0 : extreme);
        noise->level[level] = (float)(count / (hits + LEVELS * even + 2 * extreme));
    }
}

static void learn_group(const vf_denoise_settings *settings, Watch *watch, Box box, Tile *tile,
                        Survey *survey, vf_noise *noise)
{
    const vf_image *patches = &watch->job->input;
    assume_noise(noise, box.channels);
    for (int pass = 0; pass < PASSES; pass++) {
        Tally tally = {0};
        Strategy strategy = vf_choose_strategy(noise, box.channels);
        strategy.survey = survey;
        for (box.frame = 0; box.frame < patches->shape[VF_FRAMES]; box.frame++) {
            if (box.frame >= (pass + 1 < PASSES ? EARLY_PATCHES : patches->shape[VF_FRAMES]))
                break;
            if (vf_should_stop(watch, sizeof *survey))
                return;
            vf_load_tile(tile, settings, noise, patches, NULL, box);
            vf_repair_tile(tile, &strategy, settings->backend);
            count_patch(&tally, tile, survey);
        }
        conclude(noise, &tally);
    }
}

vf_status vf_learn_noise(const vf_denoise_settings *settings, const vf_job *job, vf_noise *noise)
{
    const ptrdiff_t *shape = job->input.shape;
    if (!vf_can_denoise(settings, &job->input) || shape[VF_ROWS] < 1 || shape[VF_COLUMNS] < 1 ||
        shape[VF_ROWS] > VF_DENOISE_PATCH || shape[VF_COLUMNS] > VF_DENOISE_PATCH)
        return VF_INVALID;
    Tile *tile = vf_new_tile();
    Survey *survey = malloc(sizeof *survey);
    Watch watch = {.job = job};
    Box patch = {.rows = (int)shape[VF_ROWS], .columns = (int)shape[VF_COLUMNS]};
    for (ptrdiff_t group = 0; tile && survey && group * GROUP < shape[VF_CHANNELS]; group++)
        learn_group(settings, &watch, vf_with_group(patch, group, shape[VF_CHANNELS]), tile, survey,
                    noise + group);
    vf_status status = !tile || !survey ? VF_NO_MEMORY : watch.stopped ? VF_INTERRUPTED : VF_OK;
    free(tile);
    free(survey);
    return status;
}
