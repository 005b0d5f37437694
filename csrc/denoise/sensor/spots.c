/* Hot and dead pixels, clusters, dust and tracks: peaks that are sharper than optics allow. */
#include <stdlib.h>
#include <string.h>

#include "denoise/constants.h"
#include "spot.h"

enum { SCATTER_REACH = 4, SPECTRUM_SCATTER_REACH = 12, MOUND_REACH = 5 }; /* in steps */
enum { TRACK_PIXELS = 6, RIM_PIXELS = 4, DUST_PIXELS = 20 };

/* Grows the spot over all that is above a level. False if that is part of something
 * else: something higher, something already kept, or a whole region. */
static bool flood(Spot *spot, float level)
{
    for (int i = 0; i < spot->count; i++)
        for (int k = 0; k < ADJACENT; k++) {
            int place = spot->members[i] + NEIGHBOURS[k];
            if (!can_join(spot, place, level))
                continue;
            if (spot->tile->is_kept[place] || height_at(spot, place) > HIGHER_PEAK * spot->top ||
                spot->count == LARGEST_SPOT)
                return false;
            add_member(spot, place);
        }
    return true;
}

/* Quickselect, without branches on the values. It reorders them. */
static float value_of_rank(float *values, int count, int rank)
{
    for (;;) {
        const float pivot = values[count / 2];
        int below = 0, equal = 0;
        for (int i = 0; i < count; i++) {
            below += values[i] < pivot;
            equal += values[i] == pivot;
        }
        if (rank >= below && rank < below + equal)
            return pivot;
        const float side = rank < below ? -1 : 1;
        int kept = 0;
        for (int i = 0; i < count; i++) {
            values[kept] = values[i];
            kept += side * values[i] > side * pivot;
        }
        rank -= rank < below ? 0 : below + equal;
        count = kept;
    }
}

/* The noise and texture around a spot. Texture has long tails, so in a detailed scene the largest
 * residuals set it, and what they have beyond the noise counts several times over. */
static float local_sigma(const Spot *spot)
{
    const SensorTile *tile = spot->tile;
    const int reach = is_spectrum(tile) ? SPECTRUM_SCATTER_REACH : SCATTER_REACH;
    const int down = tile->rows > 1 ? reach : 0, across = tile->columns > 1 ? reach : 0;
    float sizes[(2 * SCATTER_REACH + 1) * (2 * SCATTER_REACH + 1)];
    int count = 0;
    for (int row = -down; row <= down; row++)
        for (int column = -across; column <= across; column++) {
            int place = spot->peak + row * STRIDE + column;
            if (tile->mark[place] == GOOD && !tile->is_member[place])
                sizes[count++] = fabsf(tile->value[place] - tile->median[place]);
        }
    if (count < 3)
        return spot->noise;
    /* Of Gaussian noise, two thirds lie within a sigma, and the third largest here is about 2. */
    if (!tile->sensor->is_detailed)
        return fmaxf(spot->noise, value_of_rank(sizes, count, count * 2 / 3));
    const float tail = value_of_rank(sizes, count, count - 3) / 2;
    return fmaxf(fmaxf(spot->noise, tail), DETAILED_TEXTURE * (tail - spot->noise));
}

/* The members whose four nearest neighbours are members too, or may be for all that is known. */
static int count_inside(const Spot *spot)
{
    int count = 0;
    for (int i = 0; i < spot->count; i++) {
        bool is_inside = true;
        for (int k = 0; k < NEAREST; k++) {
            const int place = spot->members[i] + NEIGHBOURS[k];
            is_inside &= spot->tile->is_member[place] || spot->tile->mark[place] == MISSING;
        }
        count += is_inside;
    }
    return count;
}

static bool is_track(const Spot *spot)
{
    return spot->count >= TRACK_PIXELS && 8 * count_inside(spot) <= spot->count;
}

/* Clipping gives a bright star a flat top and a steep rim, as dust has. But dust is small, and has
 * no shoulders at all. */
static bool is_wide_or_saturated(const Spot *spot, Profile axes, float sigma)
{
    const int inside = count_inside(spot);
    int level = 0;
    for (int i = 0; i < spot->count; i++)
        level += height_at(spot, spot->members[i]) > (1 - FLAT_TOP) * spot->top;
    const bool is_flat = level >= 3 && 2 * level >= spot->count;
    const bool has_shoulders =
        axes.outer - axes.beyond - 2 * sigma * sqrtf(axes.count) > CLIPPED_SHOULDER * axes.rim;
    return 2 * inside > spot->count || (inside && is_flat && (inside > 4 || has_shoulders));
}

/* Light of one pure colour reaches only some sites of a mosaic, which then look like hot pixels. */
static bool is_of_one_colour(const Spot *spot)
{
    const SensorTile *tile = spot->tile;
    const int *window = window_at(tile, spot->peak / STRIDE - MARGIN, spot->peak % STRIDE - MARGIN);
    int nearby = 0, alike = 0;
    for (int i = 1; i <= ADJACENT; i++)
        nearby += can_join(spot, spot->peak + window[i], spot->top / 2);
    for (int i = 0; i < spot->count; i++)
        alike += tile->colour[spot->members[i]] == tile->colour[spot->peak];
    return nearby > 1 || (alike >= TRACK_PIXELS && 10 * alike > 9 * spot->count);
}

typedef struct {
    float shoulder; /* a defect has less than this */
    float optics;   /* and less than this, even with the allowance for noise */
    float sigma, gain, allowance;
    float fewest; /* pixels of rim: the ends of a long line say little about it */
} Limits;

static bool is_sharp(Profile sums, Limits limits)
{
    const Profile p = grounded(sums);
    float margin =
        limits.allowance * sqrtf(limits.sigma * limits.sigma * p.count + limits.gain * p.outer);
    return p.count >= limits.fewest && !is_gap(sums) &&
           sqrtf(p.inner * p.outer) < limits.shoulder * p.rim &&
           sqrtf((p.inner + margin) * (p.outer + margin)) < limits.optics * p.rim;
}

/* Whether the medians fall away on every side, as they do on the wings of a bright star. */
static bool is_on_mound(const Spot *spot)
{
    const float least = fmaxf(MOUND * spot->top, MOUND_SIGMAS * spot->tile->sensor->sigma[0]);
    int falling = 0, known = 0;
    for (int i = 0; i < ADJACENT; i++) {
        const int place = spot->peak + MOUND_REACH * NEIGHBOURS[i];
        if (spot->tile->mark[place] != MISSING) {
            known++;
            falling += -median_height_at(spot, place) > least;
        }
    }
    return falling && 8 * falling >= 7 * known;
}

static Limits limits_for(const Spot *spot, float sigma)
{
    const SensorTile *tile = spot->tile;
    /* If the background's noise is all from photons, a shoulder's own add this much variance. */
    float light = tile->median[spot->peak] + (float)(tile->sensor->offset / tile->sensor->unit);
    Limits limits = {
        .shoulder = tile->sensor->shoulder,
        .optics = is_mosaic(tile) ? MOSAIC_OPTICS : 0.5f,
        .sigma = sigma,
        .fewest = (float)spot->count / 4,
        .gain = spot->sign == BRIGHT ? sigma * sigma / fmaxf(light, sigma) : 0,
        .allowance =
            spot->is_rim && spot->count <= RIM_PIXELS ? 0 : SHOULDER_SIGMAS * tile->strictness,
    };
    if (is_track(spot))
        limits.shoulder =
            fmaxf(limits.shoulder, is_mosaic(tile) ? MOSAIC_TRACK_SHOULDER : TRACK_SHOULDER);
    else if (is_mosaic(tile) && !spot->is_rim)
        limits.shoulder = MOSAIC_SHOULDER * (float)(spot->count < 4 ? spot->count + 3 : 7) / 4;
    if (!spot->is_rim && !is_track(spot) && is_on_mound(spot))
        limits.shoulder *= MOUND_SHOULDER;
    return limits;
}

static bool is_defect(const Spot *spot, float sigma)
{
    const SensorTile *tile = spot->tile;
    /* Nothing leaves a dark track. It is a wire, a crack or a stroke of the scene. */
    if (spot->count > tile->sensor->largest_spot ||
        (spot->sign == DARK && spot->count > DUST_PIXELS))
        return false;
    const Profile across = vf_rim_profile(spot, 1), down = vf_rim_profile(spot, STRIDE);
    const Profile axes = {across.inner + down.inner, across.rim + down.rim,
                          across.outer + down.outer, across.beyond + down.beyond,
                          across.far + down.far,     across.count + down.count};
    if (is_wide_or_saturated(spot, axes, sigma) || (is_mosaic(tile) && is_of_one_colour(spot)))
        return false;

    Limits limits = limits_for(spot, sigma);
    if (is_sharp(axes, limits))
        return true;
    /* Along one direction of a mosaic, a star may meet only colours that it lacks. */
    if (is_mosaic(tile) && !spot->is_rim && !is_track(spot))
        return false;
    if (is_sharp(across, limits) || is_sharp(down, limits))
        return true;
    limits.shoulder *= limits.shoulder;
    limits.optics *= limits.optics;
    return is_sharp(vf_rim_profile(spot, STRIDE + 1), limits) ||
           is_sharp(vf_rim_profile(spot, STRIDE - 1), limits);
}

static bool touches_stronger_defect(const SensorTile *tile, int peak, Mark sign)
{
    bool touches = false;
    for (int i = 0; i < ADJACENT; i++) {
        int place = peak + NEIGHBOURS[i];
        touches |= tile->mark[place] == sign &&
                   (float)sign * (tile->value[place] - tile->median[place]) >
                       HIGHER_PEAK * fabsf(tile->value[peak] - tile->median[peak]);
    }
    return touches;
}

/* Marks what is above `least`. A larger spot raises the medians beside it and so hides its skirt:
 * the pixels next to it from which the ground falls away steeply. */
static void mark_spot(const Spot *spot, float least)
{
    int8_t *mark = spot->tile->mark;
    for (int i = 0; i < spot->count; i++) {
        const int place = spot->members[i];
        if (height_at(spot, place) > least)
            mark[place] = (int8_t)spot->sign;
        for (int k = 0; k < NEAREST && spot->count > 2; k++) {
            const int next = place + NEIGHBOURS[k], outer = next + NEIGHBOURS[k];
            if (can_join(spot, next, least) && mark[outer] != MISSING &&
                height_at(spot, next) < height_at(spot, place) &&
                height_at(spot, outer) < SKIRT_FALL * height_at(spot, next))
                mark[next] = (int8_t)spot->sign;
        }
    }
}

static void judge_peak(SensorTile *tile, int peak, Mark sign)
{
    const bool is_rim = touches_stronger_defect(tile, peak, sign);
    const float least = (is_rim ? RIM_SIGMAS : PEAK_SIGMAS) * tile->strictness;
    if (fabsf(tile->score[peak]) <= least)
        return;
    Spot spot;
    vf_start_spot(&spot, tile, peak, sign);
    spot.is_rim = is_rim;
    const float sigma = flood(&spot, spot.top / 2) ? local_sigma(&spot) : INFINITY;
    const int core = spot.count;

    const bool stands_out = spot.top > least * sigma;
    bool is_found = stands_out && is_defect(&spot, sigma);
    /* The brightest knot of an uneven track may be round, so look again at a lower level. */
    if (stands_out && !is_found)
        is_found = flood(&spot, fmaxf(spot.top / 4, fminf(TRACK_SIGMAS * sigma, spot.top / 2))) &&
                   spot.count >= TRACK_PIXELS + 2 && is_track(&spot) && is_defect(&spot, sigma);

    if (is_found)
        mark_spot(&spot, RIM_SIGMAS * tile->strictness * sigma);
    for (int i = 0; !is_found && i < core; i++)
        tile->is_kept[spot.members[i]] = true;
    vf_release_spot(&spot);
}

static int largest_first(const void *first, const void *second)
{
    const Outlier *a = first, *b = second;
    return a->size != b->size ? (a->size < b->size ? 1 : -1) : a->place - b->place;
}

void vf_mark_spots(SensorTile *tile, Mark sign)
{
    size_t count = 0;
    for (int i = 0; i < tile->outlier_count; i++) {
        int place = tile->outliers[i];
        if ((float)sign * tile->score[place] > RIM_SIGMAS * tile->strictness)
            tile->ranked[count++] =
                (Outlier){fabsf(tile->value[place] - tile->median[place]), place};
    }
    qsort(tile->ranked, count, sizeof *tile->ranked, largest_first);
    memset(tile->is_kept + at(0, 0), 0, (size_t)tile->rows * STRIDE);
    for (size_t i = 0; i < count; i++)
        if (tile->mark[tile->ranked[i].place] == GOOD)
            judge_peak(tile, tile->ranked[i].place, sign);
}
