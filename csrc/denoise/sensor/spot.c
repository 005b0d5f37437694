#include "spot.h"

/* In a mosaic, other colours count from their lowest median beside the peak. At an edge those
 * disagree, and the lowest makes the peak look least sharp. */
static void find_bases(Spot *spot)
{
    const SensorTile *tile = spot->tile;
    for (int colour = 0; colour < tile->mosaic.rows * tile->mosaic.columns; colour++)
        spot->base[colour] = NAN;
    for (int i = 0; i < ADJACENT && is_mosaic(tile); i++) {
        int place = spot->peak + NEIGHBOURS[i];
        if (tile->mark[place] == MISSING)
            continue;
        float *base = &spot->base[tile->colour[place]];
        *base = fminf(*base, (float)spot->sign * tile->median[place]);
    }
    spot->base[tile->colour[spot->peak]] = (float)spot->sign * tile->median[spot->peak];
}

void vf_start_spot(Spot *spot, SensorTile *tile, int peak, Mark sign)
{
    spot->tile = tile;
    spot->sign = sign;
    spot->peak = peak;
    spot->is_rim = false;
    spot->count = 0;
    find_bases(spot);
    spot->top = height_at(spot, peak);
    spot->noise = spot->top / fabsf(tile->score[peak]);
    add_member(spot, peak);
}

void vf_release_spot(Spot *spot)
{
    while (spot->count)
        spot->tile->is_member[spot->members[--spot->count]] = false;
}

/* The median, unless the value is clearly lower, as it is between two close lines. */
static float ground_at(const Spot *spot, int place)
{
    const float median = median_height_at(spot, place);
    if (spot->tile->mark[place] != GOOD)
        return median;
    return fminf(median, height_at(spot, place) + 2 * spot->noise);
}

static float good_height_at(const Spot *spot, int place)
{
    return spot->tile->mark[place] == GOOD ? height_at(spot, place) : 0;
}

Profile vf_rim_profile(const Spot *spot, int step)
{
    const SensorTile *tile = spot->tile;
    Profile sums = {0};
    for (int i = 0; i < spot->count; i++)
        for (int way = -1; way <= 1; way += 2) {
            const int place = spot->members[i], outer = place + way * step;
            const int beyond = outer + way * step, behind = place - way * step;
            const int inner = spot->is_rim && tile->mark[behind] == spot->sign ? outer : behind;
            if (tile->is_member[outer] || tile->mark[inner] != GOOD || tile->mark[outer] != GOOD ||
                tile->mark[beyond] == MISSING)
                continue;
            sums.inner += height_at(spot, inner);
            sums.rim += height_at(spot, place);
            sums.outer += height_at(spot, outer);
            sums.beyond += ground_at(spot, beyond);
            sums.far += fminf(fmaxf(good_height_at(spot, beyond + way * step),
                                    good_height_at(spot, beyond + 2 * way * step)),
                              height_at(spot, place));
            sums.count++;
        }
    return sums;
}
