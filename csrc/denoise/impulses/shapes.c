/* Among a few exact values, an impulse on an edge or beside another looks like its neighbours, and
 * only the shapes of the picture can tell. A pixel is replaced if its shape is no more common in
 * the tile than noise would make it (Weissman and others' discrete universal denoiser). */
#include <math.h>
#include <string.h>

#include "transfer.h"

/* A shape has a bit for each adjacent pixel of one colour. */
enum { SHAPES = 1 << ADJACENT, RING = SHAPES - 1 };

typedef struct {
    float filled[SHAPES], broken[SHAPES]; /* how often the middle has that colour, or another */
    float lone[COLOURS];                  /* the middles that break a ring, by their hash */
} Census;

static int shape_of(const float *pixel, float colour)
{
    int shape = 0;
    for (int i = 0; i < ADJACENT; i++)
        shape |= (pixel[beside(i)] == colour) << i;
    return shape;
}

/* Turned and mirrored shapes are counted together. */
static void pool(float counts[SHAPES])
{
    static const int MIRRORS[3][ADJACENT] = {
        {1, 0, 2, 3, 6, 7, 4, 5}, {0, 1, 3, 2, 7, 6, 5, 4}, {2, 3, 0, 1, 4, 5, 7, 6}};
    for (int mirror = 0; mirror < 3; mirror++)
        for (int shape = 0; shape < SHAPES; shape++) {
            int image = 0;
            for (int i = 0; i < ADJACENT; i++)
                image |= (shape >> i & 1) << MIRRORS[mirror][i];
            if (image > shape)
                counts[shape] = counts[image] += counts[shape];
        }
}

static void take_census(const Tile *tile, const float *colours, Census *census)
{
    for (int row = 1; row < tile->rows - 1; row++)
        for (const float *pixel = colours + at(row, 1);
             pixel < colours + at(row, tile->columns - 1); pixel++)
            for (int left = RING; left;) {
                const float colour = pixel[beside(__builtin_ctz((unsigned)left))];
                const int shape = shape_of(pixel, colour);
                (*pixel == colour ? census->filled : census->broken)[shape]++;
                census->lone[hash_of((int)*pixel)] += shape == RING && *pixel != colour;
                left &= ~shape;
            }
    pool(census->filled);
    pool(census->broken);
}

/* A thin stroke stays, however rare strokes are. */
static bool is_in_stroke(const float *pixel)
{
    const float *members[STROKE + ADJACENT] = {pixel};
    int count = 1;
    for (int next = 0; next < count && count < STROKE; next++) {
        int shape = shape_of(members[next], *pixel);
        for (shape *= __builtin_popcount((unsigned)shape) <= 2 + (next > 0); shape;
             shape &= shape - 1) {
            members[count] = members[next] + beside(__builtin_ctz((unsigned)shape));
            int first = 0;
            while (members[first] != members[count])
                first++;
            count += first == count &&
                     __builtin_popcount((unsigned)shape_of(members[count], *pixel)) <= 3;
        }
    }
    return count >= STROKE;
}

/* The odds that a pixel is an impulse on its neighbour `source`, where they are highest. The
 * neighbours that are `gone` were impulses, and may complete a ring. */
static float judge_shape(const Census *census, const float *pixel, int gone, int *source)
{
    const float rate = census->broken[RING] / (census->filled[RING] + 1);
    const float own_rate = (census->lone[hash_of((int)*pixel)] - 1) / (census->filled[RING] + 1);
    float best = 0;
    for (int left = RING & ~gone & ~shape_of(pixel, *pixel); left && own_rate > 0;) {
        const int index = __builtin_ctz((unsigned)left);
        int shape = shape_of(pixel, pixel[beside(index)]);
        shape = (shape | gone) == RING ? RING : shape;
        const float by_noise = rate * census->filled[shape];
        const float real = census->broken[shape] - by_noise - SHAPE_SLACK * sqrtf(by_noise);
        const float odds =
            SHAPE_SUSPICION * own_rate * census->filled[shape] / (fmaxf(real, 0) + FEWEST_REAL);
        *source = odds > best ? index : *source;
        best = fmaxf(odds, best);
        left &= ~shape;
    }
    return best > 0 && is_in_stroke(pixel) ? 0 : best;
}

/* The pixels without trust are repaired already, and those repaired here lose it. */
static void store_if_odd(Tile *tile, const Census *census, int place, Spot spot, Store *store)
{
    const float *pixel = tile->guide + place, sensitivity = vf_sensitivity_of(store->settings);
    int gone = 0, source = 0;
    for (int i = 0; i < ADJACENT; i++)
        gone |= (tile->trust[place + beside(i)] <= 0.5f) << i;
    const float odds = judge_shape(census, pixel, gone, &source) * sensitivity * sensitivity;
    for (int c = 0; odds > 1 && c < tile->channels; c++, spot.channel++) {
        const float excess = tile->observed[c][place] - tile->observed[c][place + beside(source)];
        vf_store_sample(store, spot, spot_beside(spot, source));
        if (excess != 0)
            vf_store_chance(store, spot, odds / (1 + odds), excess > 0);
        tile->trust[place] = 0;
    }
}

void vf_store_odd_shapes(Tile *tile, Box box, Store *store)
{
    float *colours = tile->guide;
    for (int row = -1; row <= tile->rows; row++)
        for (int column = -1, i = at(row, -1); column <= tile->columns; column++, i++) {
            const bool is_inside =
                (unsigned)row < (unsigned)tile->rows && (unsigned)column < (unsigned)tile->columns;
            int colour = is_inside ? 0 : -1;
            for (int c = 0; is_inside && c < tile->channels; c++)
                colour |= vf_level_of(tile->observed[c][i]) << 8 * c;
            colours[i] = (float)colour;
        }
    Census census = {.lone = {0}};
    take_census(tile, colours, &census);
    for (int pass = 0; pass < 2; pass++)
        for (int row = 1; row < tile->rows - 1; row++)
            for (int column = 1, i = at(row, 1); column < tile->columns - 1; column++, i++)
                if (tile->trust[i] > 0.5f && shape_of(colours + i, colours[i]) != RING)
                    store_if_odd(tile, &census, i,
                                 (Spot){box.row + row, box.column + column, box.channel}, store);
}
