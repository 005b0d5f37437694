#include "density.h"

#include <math.h>
#include <string.h>

#include "core/samples.h"

enum { PATCH_CELLS = VF_DENOISE_PATCH / CELL };

/* A square of cells, as far as it lies in the tile. */
typedef struct {
    int row, column;
    float hits, pixels;
} Area;

static float share_hit(const float pattern[PATTERNS])
{
    float share = 0;
    for (int hit = 1; hit < PATTERNS; hit++)
        share += pattern[hit];
    return share;
}

/* Counts the suspects with a value that is less likely than this to be clean. Holes are no noise.
 */
static void count_hits(Tile *tile, float doubtful)
{
    const Suspects *suspects = &tile->suspects;
    const int last = tile->channels - 1, middle = last / 2;
    int counts[CELLS * CELLS] = {0};
    for (int i = 0; i < suspects->count; i++) {
        bool is_hit = (suspects->clean[0][i] < doubtful) | (suspects->clean[middle][i] < doubtful) |
                      (suspects->clean[last][i] < doubtful);
        for (int c = 0; tile->has_holes && c <= last; c++)
            is_hit &= suspects->impulse[c][i] <= 1;
        counts[cell_of(suspects->place[i])] += is_hit;
    }
    for (int cell = 0; cell < CELLS * CELLS; cell++)
        tile->hits[cell] = (float)counts[cell];
}

static Area area_at(const Tile *tile, int top, int left, int side)
{
    Area area = {(int)larger(top, 0), (int)larger(left, 0), 0, 0};
    const ptrdiff_t bottom = smaller((top + side) * CELL, tile->rows);
    const ptrdiff_t right = smaller((left + side) * CELL, tile->columns);
    for (int row = area.row; row * CELL < bottom; row++)
        for (int column = area.column; column * CELL < right; column++)
            area.hits += tile->hits[row * CELLS + column];
    area.pixels = (float)((bottom - area.row * CELL) * (right - area.column * CELL));
    return area;
}

static Area densest_patch(const Tile *tile)
{
    Area densest = area_at(tile, 0, 0, PATCH_CELLS);
    for (int row = 0; row * CELL < tile->rows; row++)
        for (int column = 0; column * CELL < tile->columns; column++) {
            Area patch = area_at(tile, row, column, PATCH_CELLS);
            if (patch.hits > densest.hits)
                densest = patch;
        }
    return densest;
}

static bool is_denser(Area patch, const float pattern[PATTERNS])
{
    const float pixels = VF_DENOISE_PATCH * VF_DENOISE_PATCH;
    return patch.hits > (DENSER_FACTOR * share_hit(pattern) + DENSER_SHARE) * pixels;
}

float vf_rate_of(const vf_noise *noise)
{
    return share_hit(noise->pattern);
}

bool vf_has_denser_part(Tile *tile, const Strategy *strategy)
{
    count_hits(tile, DOUBTFUL_AT_FIRST[tile->channels - 1]);
    return is_denser(densest_patch(tile), strategy->prior);
}

int vf_take_densest_patches(Tile *tile, const vf_noise *noise, Box box,
                            Box patches[MOST_DENSE_PATCHES])
{
    Area patch = densest_patch(tile);
    const float fewest = DENSEST_SHARE * patch.hits;
    int count = 0;
    do {
        Box *taken = patches + count++;
        *taken = box;
        taken->row += patch.row * CELL;
        taken->column += patch.column * CELL;
        taken->rows = (int)smaller(box.rows - patch.row * CELL, VF_DENOISE_PATCH);
        taken->columns = (int)smaller(box.columns - patch.column * CELL, VF_DENOISE_PATCH);
        for (int row = 0; row * CELL < taken->rows; row++)
            for (int column = 0; column * CELL < taken->columns; column++)
                tile->hits[(patch.row + row) * CELLS + patch.column + column] = 0;
        patch = densest_patch(tile);
    } while (count < MOST_DENSE_PATCHES && patch.hits >= fewest &&
             is_denser(patch, noise->pattern));
    return count;
}

vf_noise vf_merge_noise(const vf_noise *image, const vf_noise *part)
{
    const float usual = share_hit(image->pattern), dense = share_hit(part->pattern);
    if (!(dense > LOCAL_FACTOR * usual + LOCAL_SHARE))
        return *image;
    const float own = dense / (dense + usual);
    vf_noise merged = *part;
    for (int hit = 1; hit < PATTERNS; hit++)
        merged.pattern[hit] = (part->pattern[hit] + image->pattern[hit]) * own;
    for (int level = 0; level < LEVELS; level++)
        merged.level[level] = own * part->level[level] + (1 - own) * image->level[level];
    return merged;
}

void vf_even_out_density(Tile *tile)
{
    for (int cell = 0; cell < CELLS * CELLS; cell++)
        tile->density[cell] = 1;
}

void vf_follow_density(Tile *tile, const Strategy *strategy)
{
    const float rate = share_hit(strategy->prior);
    count_hits(tile, 0.5f);
    for (int row = 0; row * CELL < tile->rows; row++)
        for (int column = 0; column * CELL < tile->columns; column++) {
            Area around = area_at(tile, row - 1, column - 1, 3);
            float ratio = (around.hits + ASSUMED_HITS) / (rate * around.pixels + ASSUMED_HITS);
            tile->density[row * CELLS + column] = fminf(DENSITY_SLACK * ratio, 1);
        }
}
