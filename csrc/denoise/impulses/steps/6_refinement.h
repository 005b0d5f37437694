/* A pixel that lost all its channels has the largest error left. Each gets a predictor of its own,
 * fitted to the places nearby that look most like its surroundings. */
#ifndef VECFILT_STEPS_6_REFINEMENT_H
#define VECFILT_STEPS_6_REFINEMENT_H

#include "4_predictors.h"
#include "denoise/tiles/sides.h"

/* `chosen` has a suspect for each lane. */
static void refine_suspects(Tile *tile, const int chosen[LANES])
{
    Suspects *suspects = &tile->suspects;
    Places entries = places_from(chosen), places;
    EACH (lane, LANES)
        places.of[lane] = suspects->place[chosen[lane]];
    Vec weights[FINE_FEATURES];
    fit_finely(tile->guide, tile->trust, STRIDE, &places, SEARCH, FINE_FEATURES, weights);
    for (int c = 0; c < tile->channels; c++) {
        Vec around[AROUND];
        const Vec before = gather_around(tile->estimate[c], STRIDE, &places, AROUND, around);
        Vec predicted = limited(predict_finely(around, weights), find_limits(tile, c, &places));
        predicted +=
            gather(suspects->clean[c], &entries) * (gather(tile->observed[c], &places) - predicted);
        float refined[LANES];
        store(refined, before + FINE_SHARE * (predicted - before));
        EACH (lane, LANES)
            suspects->estimate[c][chosen[lane]] = refined[lane];
    }
}

INLINE bool is_worth_refining(const Tile *tile, int suspect)
{
    const float *guide = tile->guide + tile->suspects.place[suspect];
    float unevenness = 0;
    for (int c = 0; c < tile->channels; c++)
        if (tile->suspects.clean[c][suspect] >= 0.5f)
            return false;
    const unsigned position = (unsigned)(tile->suspects.place[suspect] - at(0, 0));
    if (position / STRIDE - (unsigned)tile->wanted.row >= (unsigned)tile->wanted.rows ||
        position % STRIDE - (unsigned)tile->wanted.column >= (unsigned)tile->wanted.columns)
        return false;
    EACH (i, ADJACENT)
        unevenness += (guide[beside(i)] - *guide) * (guide[beside(i)] - *guide);
    return unevenness > ADJACENT * EVEN_ENOUGH;
}

static void refine(Tile *tile)
{
    int chosen[LANES], count = 0;
    find_guide(tile);
    for (int suspect = 0; suspect < tile->suspects.count; suspect++) {
        if (is_worth_refining(tile, suspect))
            chosen[count++] = suspect;
        if (count == LANES || (count && suspect == tile->suspects.count - 1)) {
            pad_places(chosen, count);
            refine_suspects(tile, chosen);
            count = 0;
        }
    }
}

/* Then every repair is kept to the values that could be real. */
INLINE void choose_sides(Tile *tile, int channels)
{
    Suspects *suspects = &tile->suspects;
    SUSPECTS (first, tile) {
        const Places places = places_from(suspects->place + first);
        Around around;
        around.for_each_side = FOR_EACH_SIDE;
        float sources[GROUP][LANES];
        gather_around(tile->trust, STRIDE, &places, AROUND, around.trust);
        for (int c = 0; c < channels; c++) {
            const Vec own =
                gather_around(tile->observed[c], STRIDE, &places, AROUND, around.value[c]);
            around.is_spared[c] = greater(load(suspects->clean[c] + first), splat(0.5f));
            around.estimate[c] =
                where(around.is_spared[c], own, load(suspects->estimate[c] + first));
        }
        find_sources(&around, channels, sources);
        EACH (c, channels)
            for (int lane = 0; lane < LANES; lane++)
                suspects->source[c][first + lane] = (int8_t)sources[c][lane];
    }
}

#endif
