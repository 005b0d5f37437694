/* What all kinds of blemish share. A quick test finds candidates, and each gets some clues. A table
 * turns each clue into bits of evidence, and a candidate whose bits add up to more than 0 becomes a
 * hole, which the repair fills. */
#ifndef VECFILT_BLEMISHES_WEIGHING_H
#define VECFILT_BLEMISHES_WEIGHING_H

#include "denoise/steps/planes_tmpl.h"

INLINE Vec weigh(const Vec *clues, const Evidence *tables, int count)
{
    Vec bits = splat(0);
    for (int i = 0; i < count; i++) {
        const Evidence *table = tables + i;
        Vec place = (clues[i] - table->low) * ((KNOTS - 1) / (table->high - table->low));
        bits += table->bits[0];
        EACH (k, KNOTS - 1)
            bits +=
                (table->bits[k + 1] - table->bits[k]) * clamp(place - (float)k, splat(0), splat(1));
    }
    return bits;
}

INLINE float first_lane(Vec value)
{
    float lanes[LANES];
    store(lanes, value);
    return lanes[0];
}

INLINE float log_of(float value)
{
    return first_lane(rough_log2(splat(value)));
}

static float weigh_one(const float *clues, const Evidence *tables, int count)
{
    float bits = 0;
    for (int i = 0; i < count; i++) {
        Vec clue = splat(clues[i]);
        bits += first_lane(weigh(&clue, tables + i, 1));
    }
    return bits;
}

static void add_candidate(Candidates *candidates, Candidate candidate)
{
    if (candidate.bits > HOPELESS_BITS && candidates->count < MOST_CANDIDATES)
        candidates->list[candidates->count++] = candidate;
}

/* Appends the lanes of `mask` to a list of places, as far as they lie within the tile. */
INLINE int append_places(const Tile *tile, int row, int column, Mask mask, int *places, int count)
{
    for (unsigned bits = lane_bits(mask); bits; bits &= bits - 1)
        if (column + __builtin_ctz(bits) < tile->columns)
            places[count++] = at(row, column + __builtin_ctz(bits));
    return count;
}

static void make_hole(Tile *tile, int place, int channels)
{
    for (int c = 0; c < tile->channels; c++)
        if (has(channels, c))
            tile->impulse[c][place] = SURELY_HIT;
}

static void make_holes(Tile *tile, const Candidate *blemish)
{
    for (int row = 0; row < blemish->rows; row++)
        for (int column = 0; column < blemish->columns; column++)
            if (!blemish->shape || blemish->shape >> (row * blemish->columns + column) & 1)
                make_hole(tile, blemish->corner + row * STRIDE + column, blemish->channels);
    make_hole(tile, blemish->corner + STRIDE + 1, blemish->leaks_into);
}

INLINE float chance_of(float bits)
{
    return first_lane(1 / (1 + rough_exp2(minimum(splat(-bits), splat(60)))));
}

/* Defects come in numbers, and so does detail that resembles them. So the last two clues are how
 * many of the other candidates pass, and how many nearly do. Empties the list, and returns whether
 * any became a hole. */
static bool accept_candidates(Tile *tile, const Evidence company[COMPANY_CLUES],
                              float count_of_each, float extra_bits)
{
    Candidates *candidates = &tile->candidates;
    float passed = 0, close = 0;
    bool has_found = false;
    for (int i = 0; i < candidates->count; i++) {
        passed += chance_of(candidates->list[i].bits);
        close += chance_of(candidates->list[i].bits + NEARLY_BITS);
    }
    for (int i = 0; i < candidates->count; i++) {
        const Candidate *candidate = candidates->list + i;
        float others = passed - chance_of(candidate->bits);
        float nearly = close - chance_of(candidate->bits + NEARLY_BITS) - others;
        const float clues[] = {[PASSED] = log_of(others * count_of_each + 0.25f),
                               [NEARLY_PASSED] = log_of(nearly * count_of_each + 0.25f)};
        if (candidate->bits + weigh_one(clues, company, COMPANY_CLUES) + extra_bits > 0) {
            make_holes(tile, candidate);
            has_found = true;
        }
    }
    candidates->count = 0;
    return has_found;
}

#endif
