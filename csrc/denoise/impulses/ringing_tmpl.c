/* JPEG turns a speck into a weaker one, ringing all over its block, and a stain in chroma. Once the
 * specks are gone from luma, this smooths the rest, as strongly as specks are dense nearby. It is
 * compiled for each instruction set. */
#include <math.h>

#include "denoise/impulses/jpeg.h"
#include "denoise/impulses/steps/planes.h"

enum { LUMA_REACH = 2, CHROMA_REACH = 3, CHROMA = GROUP - 1 };

/* The tile's planes, under the names that they have here. */
typedef struct {
    float *luma, *chroma[CHROMA]; /* with the specks of luma repaired */
    float *repair, *stray;        /* squares: of that repair, and of chroma less its median */
    float *energy;                /* of specks nearby */
    float *stain;                 /* the mean nearby of as much of `stray` as is smooth */
    float *guide, *weight, *range, *smooth_luma;
    float *spare[2];
} Planes;

#define PIXELS(index, tile)                                                                        \
    for (int start = at(0, 0); start < at((tile)->rows, 0); start += STRIDE)                       \
        for (int index = start; index < start + (tile)->columns; index += LANES)

INLINE Vec squared(Vec value)
{
    return value * value;
}

INLINE Vec median_of(Vec *values, int count)
{
    EACH (pass, count / 2 + 1)
        EACH (i, count - 1 - pass) {
            Vec low = minimum(values[i], values[i + 1]);
            values[i + 1] = maximum(values[i], values[i + 1]);
            values[i] = low;
        }
    return values[count / 2];
}

/* The mean or the median along rows, and then that of those along columns. */
INLINE void filter_square(const Tile *tile, float *source, int reach, bool takes_median,
                          float *spare, float *target)
{
    EACH (pass, 2) {
        float *from = pass ? spare : source;
        mirror_edges(tile, from, reach);
        PIXELS(i, tile)
        {
            Vec values[2 * CHROMA_REACH + 1], sum = splat(0);
            EACH (k, 2 * reach + 1)
                sum += values[k] = load(from + i + (k - reach) * (pass ? STRIDE : 1));
            store((pass ? target : spare) + i, takes_median ? median_of(values, 2 * reach + 1)
                                                            : sum * (1 / (float)(2 * reach + 1)));
        }
    }
}

static void measure_specks(const Tile *tile, int channels, float sensitivity, const Planes *planes)
{
    const Suspects *suspects = &tile->suspects;
    PIXELS(i, tile)
    {
        store(planes->luma + i, load(tile->observed[0] + i));
        store(planes->stray + i, splat(0));
        store(planes->stain + i, splat(0));
    }
    for (int i = 0; i < suspects->count; i++)
        if (suspects->clean[0][i] < 0.5f)
            planes->luma[suspects->place[i]] = suspects->estimate[0][i];
    for (int c = 0; c < channels - 1; c++) {
        filter_square(tile, planes->chroma[c], CHROMA_REACH, true, planes->spare[0],
                      planes->spare[1]);
        PIXELS(i, tile)
        {
            const float *chroma = planes->chroma[c] + i;
            const Vec stray = squared(load(chroma) - load(planes->spare[1] + i));
            const Vec around = (load(chroma - 1) + load(chroma + 1)) +
                               (load(chroma - STRIDE) + load(chroma + STRIDE));
            /* Chroma that was not subsampled keeps its specks sharp, and those are no stain. */
            const Vec sharp = squared(load(chroma) - around * 0.25f);
            store(planes->stray + i, load(planes->stray + i) + stray);
            store(planes->stain + i, load(planes->stain + i) + (stray - sharp));
        }
    }
    PIXELS(i, tile)
    {
        Vec repair = squared(load(tile->observed[0] + i) - load(planes->luma + i));
        store(planes->repair + i, repair);
        store(planes->energy + i,
              (repair + RINGING_CHROMA * load(planes->stray + i)) * sensitivity);
    }
    filter_square(tile, planes->stain, 3, false, planes->spare[0], planes->stain);
    filter_square(tile, planes->energy, 3, false, planes->spare[0], planes->energy);
    filter_square(tile, planes->energy, 2, false, planes->spare[0], planes->energy);
}

/* A bilateral filter, whose range follows the ringing, and whose guide is drawn to the median. */
static void smooth_luma(const Tile *tile, float jpeg_step, const Planes *planes)
{
    mirror_edges(tile, planes->luma, LUMA_REACH);
    PIXELS(i, tile)
    {
        Vec luma = load(planes->luma + i), energy = load(planes->energy + i);
        Vec square[ADJACENT + 1] = {luma};
        EACH (k, ADJACENT)
            square[k + 1] = load(planes->luma + i + beside(k));
        Vec most = RINGING_OF_STEP * jpeg_step * jpeg_step + RINGING_OF_ENERGY * energy +
                   RINGING_OF_STAIN * squared(maximum(load(planes->stain + i), splat(0)));
        Vec variance = energy * most / (energy + most) + 1e-3f;
        Vec pull =
            (median_of(square, ADJACENT + 1) - luma) * variance / (variance + RINGING_HALFWAY);
        Vec range = RINGING_RANGE * variance;
        Vec doubt = RINGING_OFF_GUIDE * squared(pull) + RINGING_OFF_HUE * load(planes->stray + i);
        store(planes->guide + i, luma + pull);
        store(planes->range + i, range);
        store(planes->weight + i, range / (range + doubt));
    }
    mirror_edges(tile, planes->guide, LUMA_REACH);
    mirror_edges(tile, planes->weight, LUMA_REACH);
    PIXELS(i, tile)
    {
        const Vec luma = load(planes->luma + i), guide = load(planes->guide + i);
        const Vec inverse = 1 / load(planes->range + i);

        Vec sum = splat(0), total = RINGING_CENTRE * load(planes->weight + i);
        for (int y = -LUMA_REACH; y <= LUMA_REACH; y++)
            for (int x = -LUMA_REACH; x <= LUMA_REACH; x++) {
                const int distance = y * y + x * x, other = i + y * STRIDE + x;
                if (distance == 0 || distance > LUMA_REACH * (LUMA_REACH + 1))
                    continue;
                Vec unlike = squared(1 + squared(load(planes->guide + other) - guide) * inverse);
                Vec weight =
                    load(planes->weight + other) / (unlike * (1 + RINGING_FALL * (float)distance));
                sum += weight * (load(planes->luma + other) - luma);
                total += weight;
            }
        store(planes->smooth_luma + i, luma + sum / total);
    }
}

/* Draws chroma to the mean of the unstained pixels of about the same luma. Leaves it in `spare`. */
static void smooth_chroma(const Tile *tile, const Planes *planes)
{
    filter_square(tile, planes->repair, 1, false, planes->spare[0], planes->repair);
    PIXELS(i, tile)
    store(planes->weight + i, 1 / squared(1 + load(planes->stray + i) * (1 / STAIN_STRAY) +
                                          load(planes->repair + i) * (1 / STAIN_REPAIR)));
    mirror_edges(tile, planes->weight, CHROMA_REACH);
    mirror_edges(tile, planes->smooth_luma, CHROMA_REACH);
    PIXELS(i, tile)
    {
        const Vec luma = load(planes->smooth_luma + i), energy = load(planes->energy + i);

        Vec sums[CHROMA] = {splat(0), splat(0)}, total = splat(0);
        for (int y = -CHROMA_REACH; y <= CHROMA_REACH; y++)
            for (int x = -CHROMA_REACH; x <= CHROMA_REACH; x++) {
                const int distance = y * y + x * x, other = i + y * STRIDE + x;
                if (distance == 2 * CHROMA_REACH * CHROMA_REACH)
                    continue;
                Vec unlike =
                    1 + squared(load(planes->smooth_luma + other) - luma) * (1 / STAIN_EDGE);
                Vec weight =
                    load(planes->weight + other) / (unlike * (1 + STAIN_FALL * (float)distance));
                EACH (c, CHROMA)
                    sums[c] += weight * load(planes->chroma[c] + other);
                total += weight;
            }
        EACH (c, CHROMA) {
            Vec chroma = load(planes->chroma[c] + i);
            store(planes->spare[c] + i,
                  chroma + (sums[c] / total - chroma) * energy / (energy + STAIN_HALFWAY));
        }
    }
}

static void list_changes(Tile *tile, int channels, const Planes *planes)
{
    Suspects *suspects = &tile->suspects;
    int count = 0;
    for (int row = 0; row < tile->rows; row++)
        for (int i = at(row, 0); i < at(row, tile->columns); i++) {
            float colour[GROUP] = {planes->smooth_luma[i]};
            float change = fabsf(colour[0] - tile->observed[0][i]);
            if (channels == GROUP) {
                const float blue = planes->spare[0][i], red = planes->spare[1][i];
                change += fabsf(blue - planes->chroma[0][i]) + fabsf(red - planes->chroma[1][i]);
                colour[1] =
                    colour[0] - (LUMA[0] * RED_SCALE * red + LUMA[2] * BLUE_SCALE * blue) / LUMA[1];
                colour[2] = colour[0] + BLUE_SCALE * blue;
                colour[0] += RED_SCALE * red;
            }
            bool is_hole = false;
            for (int c = 0; c < channels; c++) {
                is_hole |= tile->impulse[c][i] == SURELY_HIT;
                suspects->estimate[c][count] = colour[c] < BLACK   ? BLACK
                                               : colour[c] > WHITE ? WHITE
                                                                   : colour[c];
                suspects->clean[c][count] = 0;
            }
            suspects->place[count] = i;
            count += is_hole | (change > SLIGHTEST_SMOOTHING);
        }
    suspects->count = count;
    tile->channels = channels;
}

void THIS_BUILD(vf_smooth_ringing)(Tile *tile, int channels, float jpeg_step, float sensitivity)
{
    const Planes planes = {
        .luma = tile->estimate[0],
        .chroma = {tile->observed[1], tile->observed[2]},
        .repair = tile->estimate[1],
        .stray = tile->estimate[2],
        .energy = tile->clean[0],
        .stain = tile->error[2],
        .guide = tile->guide,
        .weight = tile->trust,
        .range = tile->clean[1],
        .smooth_luma = tile->clean[2],
        .spare = {tile->error[0], tile->error[1]},
    };
    measure_specks(tile, channels, sensitivity, &planes);
    smooth_luma(tile, jpeg_step, &planes);
    if (channels == GROUP)
        smooth_chroma(tile, &planes);
    list_changes(tile, channels, &planes);
}
