/* The pixels around a peak, and how steeply they fall away.
 *
 * Light that came through a lens has shoulders. Take three pixels in line, and their heights above
 * the background. For a Gaussian of width w at half its height, the geometric mean of the outer two
 * is 2^(-4/w^2) of the middle one, wherever they lie: a half if w is 2. For any sum of such spots
 * it is no less, and so the heights may also be summed all along a rim. */
#ifndef VECFILT_SENSOR_SPOT_H
#define VECFILT_SENSOR_SPOT_H

#include <math.h>

#include "denoise/constants.h"
#include "tile.h"

typedef struct {
    SensorTile *tile;
    Mark sign;
    int peak;
    float top;   /* the peak's height */
    float noise; /* at the peak's median */
    bool is_rim; /* of a stronger defect, which then is no shoulder of this one */
    float base[VF_MOSAIC_SIDE * VF_MOSAIC_SIDE]; /* of each colour, times the sign; NaN if none */
    int members[LARGEST_SPOT], count;
} Spot;

/* Sums over the pixels of a spot's rim that face one direction or its opposite. */
typedef struct {
    float inner, rim, outer; /* heights one step inside, on the rim, and one step outside */
    float beyond;            /* the ground's height, two steps outside */
    float far;               /* the height three or four steps outside, up to the rim's */
    float count;
} Profile;

/* Starts a spot of just its peak, which must be an outlier. End it with vf_release_spot. */
void vf_start_spot(Spot *spot, SensorTile *tile, int peak, Mark sign);
void vf_release_spot(Spot *spot);

Profile vf_rim_profile(const Spot *spot, int step);

static inline void add_member(Spot *spot, int place)
{
    spot->tile->is_member[place] = true;
    spot->members[spot->count++] = place;
}

static inline float base_at(const Spot *spot, int place)
{
    float base = spot->base[spot->tile->colour[place]];
    return isnan(base) ? (float)spot->sign * spot->tile->median[place] : base;
}

static inline float height_at(const Spot *spot, int place)
{
    return (float)spot->sign * spot->tile->value[place] - base_at(spot, place);
}

static inline float median_height_at(const Spot *spot, int place)
{
    return (float)spot->sign * spot->tile->median[place] - base_at(spot, place);
}

static inline bool can_join(const Spot *spot, int place, float level)
{
    return spot->tile->mark[place] == GOOD && !spot->tile->is_member[place] &&
           height_at(spot, place) > level;
}

/* The gap between two close lines can be as steep as a defect, but the same level returns just
 * beyond both. */
static inline bool is_gap(Profile profile)
{
    return profile.far > GAP_RETURN * profile.rim;
}

/* On a wide peak the median is raised too, so heights count from the ground beyond, if lower. */
static inline Profile grounded(Profile profile)
{
    const float drop = fmaxf(-profile.beyond, 0);
    return (Profile){.inner = fmaxf(profile.inner + drop, 0),
                     .rim = profile.rim + drop,
                     .outer = fmaxf(profile.outer + drop, 0),
                     .count = profile.count};
}

#endif
