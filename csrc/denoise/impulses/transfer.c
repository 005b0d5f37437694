#include "transfer.h"

#include <math.h>

#include "denoise/tiles/bridge.h"

static double nearest_in_range(double level)
{
    return level < 0 ? 0 : level > LEVELS - 1 ? LEVELS - 1 : level;
}

static float compress(double level)
{
    double within = nearest_in_range(level), beyond = level - within;
    if (beyond != 0)
        beyond = copysign(COMPRESSED -
                              COMPRESSED * COMPRESSED / (COMPRESSED + fmin(fabs(beyond), FARTHEST)),
                          beyond);
    return (float)(BLACK + within + beyond);
}

static double expand(float value)
{
    double level = value - BLACK, within = nearest_in_range(level), beyond = level - within;
    return beyond == 0 ? level : within + beyond * COMPRESSED / (COMPRESSED - fabs(beyond));
}

/* A value that is not finite becomes a hole: NaN for now, and SURELY_HIT. Returns whether any did.
 */
static bool load_row(float *observed, float *impulse, Run source, int count,
                     const vf_denoise_settings *settings, const vf_noise *noise)
{
    double samples[SIDE], scale = (LEVELS - 1) / (settings->white - settings->black);
    bool has_holes = false;
    vf_copy_pixels(vf_run_of_doubles(samples, 1), source, count, 1);
    for (int i = 0; i < count; i++) {
        if (!isfinite(samples[i])) {
            observed[i] = NAN;
            impulse[i] = SURELY_HIT;
            has_holes = true;
            continue;
        }
        observed[i] = compress((samples[i] - settings->black) * scale);
        impulse[i] = noise->level[vf_level_of(observed[i])];
    }
    return has_holes;
}

static bool mark_holes(float *observed, float *impulse, const uint8_t *flags, int count)
{
    bool has_holes = false;
    for (int i = 0; i < count; i++)
        if (flags[i]) {
            observed[i] = NAN;
            impulse[i] = SURELY_HIT;
            has_holes = true;
        }
    return has_holes;
}

/* Bytes are converted through a table of all their values. */
typedef struct {
    float observed[256], impulse[256];
} ByteTable;

static void make_table(ByteTable *table, const vf_denoise_settings *settings, const vf_noise *noise)
{
    uint8_t bytes[256];
    for (int i = 0; i < 256; i++)
        bytes[i] = (uint8_t)i;
    load_row(table->observed, table->impulse, (Run){(char *)bytes, VF_UINT8, false, 1, 1}, 256,
             settings, noise);
}

static void load_bytes(float *observed, float *impulse, Run source, int count,
                       const ByteTable *table)
{
    for (int i = 0; i < count; i++) {
        uint8_t byte = (uint8_t)source.data[i * source.pixel_stride];
        observed[i] = table->observed[byte];
        impulse[i] = table->impulse[byte];
    }
}

/* A rough value, from which the rounds start. A channel that is all holes stays as it is. */
static void bridge_holes(Tile *tile, int channel)
{
    const int first = at(0, 0);
    float *observed = tile->observed[channel];
    tile->is_blank[channel] =
        !vf_bridge_holes(&(Lattice){observed + first, tile->guide + first, tile->trust + first,
                                    tile->rows, tile->columns, STRIDE, 1, 1});
    for (int row = 0; tile->is_blank[channel] && row < tile->rows; row++)
        for (int i = at(row, 0); i < at(row, tile->columns); i++)
            observed[i] = BLACK;
}

void vf_load_tile(Tile *tile, const vf_denoise_settings *settings, const vf_noise *noise,
                  const vf_image *input, const Holes *holes, Box box)
{
    tile->rows = box.rows;
    tile->columns = box.columns;
    tile->channels = box.channels;
    ByteTable table;
    make_table(&table, settings, noise);
    tile->overshoots = input->dtype != VF_UINT8 || settings->black > 0 || settings->white < 255;
    tile->has_holes = false;
    for (int c = 0; c < box.channels; c++) {
        bool has_holes = false;
        for (int row = 0; row < box.rows; row++) {
            float *observed = tile->observed[c] + at(row, 0),
                  *impulse = tile->impulse[c] + at(row, 0);
            Run source = vf_row_of(input, box, row, c);
            if (input->dtype == VF_UINT8)
                load_bytes(observed, impulse, source, box.columns, &table);
            else
                has_holes |= load_row(observed, impulse, source, box.columns, settings, noise);
            if (holes && holes->flags[c])
                has_holes |= mark_holes(observed, impulse, holes->flags[c] + row * holes->stride,
                                        box.columns);
        }
        tile->is_blank[c] = false;
        if (has_holes)
            bridge_holes(tile, c);
        tile->has_holes |= has_holes;
    }
}

/* Among exact values, the one nearest to the estimate may be the pixel's own. */
static bool is_nearest_itself(const Tile *tile, int suspect)
{
    const Suspects *suspects = &tile->suspects;
    float lead = 0;
    for (int c = 0; c < tile->channels; c++) {
        const float *own = tile->observed[c] + suspects->place[suspect],
                    estimate = suspects->estimate[c][suspect];
        if (suspects->source[c][suspect] < 0 ||
            tile->impulse[c][suspects->place[suspect]] == SURELY_HIT)
            return false;
        lead +=
            fabsf(own[beside(suspects->source[c][suspect])] - estimate) - fabsf(*own - estimate);
    }
    return lead > 0;
}

void vf_store_tile(Tile *tile, const vf_denoise_settings *settings, Box box, bool is_smoothed,
                   Store *store)
{
    const Suspects *suspects = &tile->suspects;
    const double level = (settings->white - settings->black) / (LEVELS - 1);
    const bool wants_chances = store->results->chances != NULL;
    for (int i = 0; i < suspects->count; i++)
        tile->trust[suspects->place[i]] = 1;
    for (int c = 0; c < box.channels; c++)
        for (int i = 0; i < suspects->count && !tile->is_blank[c]; i++) {
            const float clean = suspects->clean[c][i], estimate = suspects->estimate[c][i];
            if (clean >= 0.5f && !wants_chances)
                continue;
            const int place = suspects->place[i];
            const Spot spot = {box.row + place / STRIDE - PADDING,
                               box.column + place % STRIDE - MARGIN, box.channel + c};
            const int source = is_smoothed ? -1 : suspects->source[c][i];
            if (source >= 0 && is_nearest_itself(tile, i))
                continue;
            tile->trust[place] *= clean >= 0.5f;
            if (clean < 0.5f && source >= 0)
                vf_store_sample(store, spot, spot_beside(spot, source));
            else if (clean < 0.5f)
                vf_store_value(store, spot, settings->black + expand(estimate) * level);
            if (wants_chances && tile->impulse[c][place] != SURELY_HIT)
                vf_store_chance(store, spot, clean < 1 ? 1 - clean : 0,
                                estimate < tile->observed[c][place]);
        }
}
