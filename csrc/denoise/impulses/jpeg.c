#include "jpeg.h"

#include <math.h>

#include "core/samples.h"

enum {
    MOST_TRANSFORMED = 64, /* specks, shared among the patches */
    LOWEST = 2,            /* the first frequency that is looked at */
    HIGH = 4,              /* and the first of the high ones */
    MIDDLE_SUM = 7,        /* of the two frequencies of a middle coefficient */
    RIVAL_REACH = 4,
};

/* cos(k pi / 16) / 2, written out so that every platform has the same bits. */
static const float HALF_COSINES[9] = {0.5f,       0.4903926f, 0.4619398f, 0.4157348f, 0.3535534f,
                                      0.2777851f, 0.1913417f, 0.0975452f, 0};

static float basis(int frequency, int position)
{
    int angle = frequency * (2 * position + 1) % 32;
    angle = angle > 16 ? 32 - angle : angle;
    return angle > 8 ? -HALF_COSINES[16 - angle] : HALF_COSINES[angle];
}

static void convert_to_luma(Tile *tile)
{
    float *red = tile->observed[0], *green = tile->observed[1], *blue = tile->observed[2];
    for (int row = 0; row < tile->rows && tile->channels == GROUP; row++)
        for (int i = at(row, 0); i < at(row, tile->columns); i++) {
            float luma = green[i] + LUMA[0] * (red[i] - green[i]) + LUMA[2] * (blue[i] - green[i]);
            green[i] = (blue[i] - luma) * (1 / BLUE_SCALE);
            blue[i] = (red[i] - luma) * (1 / RED_SCALE);
            red[i] = luma;
        }
}

void vf_split_off_luma(Tile *tile, const vf_noise *noise)
{
    convert_to_luma(tile);
    for (int row = 0; row < tile->rows; row++)
        for (int i = at(row, 0); i < at(row, tile->columns); i++)
            if (tile->impulse[0][i] != SURELY_HIT)
                tile->impulse[0][i] = noise->level[vf_level_of(tile->observed[0][i])];
    tile->channels = 1;
}

/* How far a speck stands from its surroundings, or 0 if the pixel is none. */
static float height_of_speck(const float *pixel)
{
    const float sides = (pixel[-1] + pixel[1] + pixel[-STRIDE] + pixel[STRIDE]) / 4;
    if (fabsf(*pixel - sides) <= (1 - SPECK_SIDES) * LEAST_SPECK)
        return 0;
    float background = 0, scatter = 0;
    for (int i = ADJACENT; i < SQUARE; i++)
        background += pixel[beside(i)] / (SQUARE - ADJACENT);
    for (int i = ADJACENT; i < SQUARE; i++)
        scatter += fabsf(pixel[beside(i)] - background) / (SQUARE - ADJACENT);
    const float height = *pixel - background, squared = height * height;
    bool is_speck = (fabsf(height) > LEAST_SPECK) & (scatter < SPECK_SCATTER * fabsf(height)) &
                    ((sides - background) * height < SPECK_SIDES * squared);
    bool rings = false;
    for (int i = 0; i < ADJACENT; i++) {
        is_speck &= (pixel[beside(i)] - background) * height < SPECK_PEER * squared;
        rings |= i < NEAREST && pixel[beside(i)] != pixel[1];
    }
    return is_speck && rings ? height : 0;
}

/* The dots of text have letters nearby. */
static bool is_alone(const Tile *tile, int row, int column, float height)
{
    const float background = tile->observed[0][at(row, column)] - height;
    for (int y = (int)larger(row - RIVAL_REACH, 0); y <= row + RIVAL_REACH && y < tile->rows; y++)
        for (int x = (int)larger(column - RIVAL_REACH, 0);
             x <= column + RIVAL_REACH && x < tile->columns; x++) {
            bool is_beyond = (y - row) * (y - row) + (x - column) * (x - column) > 2;
            if (is_beyond &&
                fabsf(tile->observed[0][at(y, x)] - background) > SPECK_RIVAL * fabsf(height))
                return false;
        }
    return height < 0 || background > BLACK + NIGHT;
}

/* Counts the coefficients of all 64 blocks that hold a pixel. The inner loops run over their left
 * edges. */
static void transform_around(SpeckSurvey *survey, const float *plane, int row, int column)
{
    enum { SPAN = 2 * JPEG_BLOCK - 1 };
    const int top = row - (JPEG_BLOCK - 1), left = column - (JPEG_BLOCK - 1);
    float bases[JPEG_BLOCK][JPEG_BLOCK];
    for (int i = 0; i < GRIDS; i++)
        bases[i / JPEG_BLOCK][i % JPEG_BLOCK] = basis(i / JPEG_BLOCK, i % JPEG_BLOCK);
    for (int u = LOWEST; u < JPEG_BLOCK; u++) {
        float across[SPAN][JPEG_BLOCK] = {{0}};
        for (int y = 0; y < SPAN; y++)
            for (int k = 0; k < JPEG_BLOCK; k++)
                for (int x = 0; x < JPEG_BLOCK; x++)
                    across[y][x] += bases[u][k] * plane[at(top + y, left + x + k)];
        for (int v = LOWEST; v < JPEG_BLOCK; v++) {
            const bool is_high = u >= HIGH && v >= HIGH;
            for (int y = 0; y < JPEG_BLOCK && (is_high || u + v == MIDDLE_SUM); y++) {
                float sums[JPEG_BLOCK] = {0};
                for (int k = 0; k < JPEG_BLOCK; k++)
                    for (int x = 0; x < JPEG_BLOCK; x++)
                        sums[x] += bases[v][k] * across[y + k][x];
                for (int x = 0; x < JPEG_BLOCK; x++) {
                    int grid = (top + y) % JPEG_BLOCK * JPEG_BLOCK + (left + x) % JPEG_BLOCK;
                    (is_high ? survey->high
                             : survey->middle)[grid][smaller((int)fabsf(sums[x]), SIZES - 1)]++;
                }
            }
        }
    }
    survey->transformed++;
}

static bool is_inside(const Tile *tile, int row, int column, int margin)
{
    return row >= margin && row < tile->rows - margin && column >= margin &&
           column < tile->columns - margin;
}

void vf_survey_specks(SpeckSurvey *survey, Tile *tile)
{
    const ptrdiff_t enough = survey->transformed + 1 + (MOST_TRANSFORMED - 1) / survey->patches;
    convert_to_luma(tile);
    for (int row = REACH; row < tile->rows - REACH; row++)
        for (int column = REACH; column < tile->columns - REACH; column++) {
            const float height = height_of_speck(tile->observed[0] + at(row, column));
            if (height == 0)
                continue;
            survey->specks++;
            survey->lone_specks += is_alone(tile, row, column, height);
            if (survey->transformed < enough && is_inside(tile, row, column, JPEG_BLOCK - 1))
                transform_around(survey, tile->observed[0], row, column);
        }
    survey->pixels +=
        (double)(larger(tile->rows - 2 * REACH, 0) * larger(tile->columns - 2 * REACH, 0));
}

static float count_between(const int histogram[SIZES], int start, int stop)
{
    int count = 0;
    for (int size = start; size < stop; size++)
        count += histogram[size];
    return (float)count;
}

static float step_of(const int histogram[SIZES], int smallest)
{
    const float wanted = STEP_QUANTILE * count_between(histogram, smallest, SIZES);
    int step = smallest;
    while (count_between(histogram, smallest, step + 1) < wanted)
        step++;
    return (float)step + 0.5f;
}

float vf_find_jpeg_step(const SpeckSurvey *survey)
{
    if (survey->specks < FEWEST_SPECKS + MANY_SPECKS * survey->pixels &&
        survey->lone_specks < FEWEST_SPECKS + MANY_LONE_SPECKS * survey->pixels)
        return 0;
    float emptiest = EMPTY_GAP, step = 0;
    for (size_t gap = 0; gap < sizeof GAPS / sizeof *GAPS; gap++) {
        float counts[GRIDS], usual = 0;
        for (int grid = 0; grid < GRIDS; grid++) {
            counts[grid] = count_between(survey->high[grid], GAPS[gap][0], GAPS[gap][1]);
            usual += counts[grid] / GRIDS;
        }
        for (int grid = 0; grid < GRIDS; grid++)
            if (counts[grid] + GAP_DOUBT < emptiest * usual) {
                emptiest = (counts[grid] + GAP_DOUBT) / usual;
                step = step_of(survey->middle[grid], GAPS[gap][0] + 1);
            }
    }
    return step;
}
