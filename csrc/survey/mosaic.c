/* Recognises a Bayer or an X-Trans mosaic. A patch shows one if that explains a good part of its
 * fine detail, and if pixels a period apart differ less than adjacent ones, which tells it from a
 * ruled grid. */
#include <math.h>

#include "sample.h"

enum {
    CELL = 6, /* holds a whole number of periods of both */
    MOST_CELLS = 4,
    SPAN = (MOST_CELLS + 1) * CELL - 1,
    MOST_PIECES = 32,
    X_TRANS_SHIFTS = 3,
    KNOWN = 1 + X_TRANS_SHIFTS * X_TRANS_SHIFTS,
};

/* A patch shows a mosaic that explains the first [share of variance], and an image has it if the
 * second do. [share of patches] */
static const double TELLING_VARIANCE = 0.04, TELLING_PATCHES = 0.25;

static const char X_TRANS[CELL][CELL + 1] = {"110112", "112110", "201021",
                                             "112110", "110112", "021201"};

typedef struct {
    double value[SPAN][SPAN];
    int rows, columns;
} Piece;

typedef struct {
    double explained[KNOWN]; /* shares of the variance */
    double bayer_sites[4];   /* the mean detail at each, in deviations */
    bool is_closer[2];       /* at the period of Bayer, and at that of X-Trans */
} Signs;

/* First any pattern of 2x2, and then each way that X-Trans can lie. */
static vf_mosaic known_mosaic(int number)
{
    vf_mosaic mosaic = {2, 2, {{0, 1}, {2, 3}}};
    if (number == 0)
        return mosaic;
    mosaic.rows = mosaic.columns = CELL;
    for (int i = 0; i < CELL * CELL; i++)
        mosaic.colour[i / CELL][i % CELL] =
            (uint8_t)(X_TRANS[(i / CELL + (number - 1) / X_TRANS_SHIFTS) % CELL]
                             [(i + (number - 1) % X_TRANS_SHIFTS) % CELL] -
                      '0');
    return mosaic;
}

/* A hole is filled from a cell away, which has its colour. False if that fails. */
static bool read_piece(const vf_image *input, Box box, Piece *piece)
{
    piece->rows = (int)smaller((box.rows + 1) / CELL * CELL - 1, SPAN);
    piece->columns = (int)smaller((box.columns + 1) / CELL * CELL - 1, SPAN);
    if (smaller(piece->rows, piece->columns) < 3 * CELL - 1)
        return false;
    double largest = 0;
    for (int y = 0; y < piece->rows; y++)
        vf_read_samples(piece->value[y], vf_row_of(input, box, y, 0), piece->columns);
    for (int y = 0; y < piece->rows; y++)
        for (int x = 0; x < piece->columns; x++) {
            double *value = &piece->value[y][x];
            for (int k = 0; k < 9 && !isfinite(*value); k++) {
                const int row = y + (k / 3 - 1) * CELL, column = x + (k % 3 - 1) * CELL;
                if (row >= 0 && row < piece->rows && column >= 0 && column < piece->columns)
                    *value = piece->value[row][column];
            }
            if (!isfinite(*value))
                return false;
            largest = fabs(*value) > largest ? fabs(*value) : largest;
        }
    for (int y = 0; y < piece->rows && largest > 0; y++)
        for (int x = 0; x < piece->columns; x++)
            piece->value[y][x] /= largest;
    return true;
}

/* The mean of all but the largest tenth. */
static double mean_step(const Piece *piece, int distance)
{
    double steps[2 * SPAN * SPAN], sum = 0;
    int count = 0, below = 0;
    for (int y = distance; y < piece->rows; y++)
        for (int x = distance; x < piece->columns; x++) {
            steps[count++] = fabs(piece->value[y][x] - piece->value[y][x - distance]);
            steps[count++] = fabs(piece->value[y][x] - piece->value[y - distance][x]);
        }
    const double limit = vf_quantile(steps, count, 0.9);
    for (int i = 0; i < count; i++) {
        sum += steps[i] < limit ? steps[i] : 0;
        below += steps[i] < limit;
    }
    return (sum + (0.9 * count - below) * limit) / (0.9 * count);
}

/* Each pixel less the mean of a whole cell around it. Returns their number. */
static int find_detail(const Piece *piece, double *detail)
{
    int count = 0;
    for (int y = 0; y + CELL <= piece->rows; y++) {
        double sums[SPAN] = {0};
        for (int row = y; row < y + CELL; row++)
            for (int x = 0; x < piece->columns; x++)
                sums[x] += piece->value[row][x];
        for (int x = 0; x + CELL <= piece->columns; x++) {
            double sum = 0;
            for (int column = x; column < x + CELL; column++)
                sum += sums[column];
            detail[count++] = piece->value[y + CELL / 2][x + CELL / 2] - sum / (CELL * CELL);
        }
    }
    return count;
}

/* Fills the mean detail at each site, in deviations and with outliers cut back. False if flat. */
static bool find_sites(const Piece *piece, vf_place corner, double sites[CELL][CELL])
{
    double detail[SPAN * SPAN], sizes[SPAN * SPAN], mean = 0, variance = 0;
    const int count = find_detail(piece, detail), width = piece->columns + 1 - CELL;
    for (int i = 0; i < count; i++)
        sizes[i] = fabs(detail[i]);
    const double limit = 3 * vf_quantile(sizes, count, 0.5);
    for (int i = 0; i < count; i++)
        mean += detail[i] = detail[i] > limit ? limit : detail[i] < -limit ? -limit : detail[i];
    mean /= count;
    for (int i = 0; i < count; i++)
        variance += (detail[i] - mean) * (detail[i] - mean);
    const double scale = CELL * CELL / sqrt(variance * count);
    const int top = (int)(corner.row % CELL) + CELL / 2,
              left = (int)(corner.column % CELL) + CELL / 2;
    for (int i = 0; i < count; i++)
        sites[(top + i / width) % CELL][(left + i % width) % CELL] += (detail[i] - mean) * scale;
    return variance > 1e-24 * count;
}

static bool read_signs(const vf_image *input, const Patch *patch, Signs *signs)
{
    Piece piece;
    double sites[CELL][CELL] = {{0}};
    const vf_place corner = {patch->origin.row + patch->box.row,
                             patch->origin.column + patch->box.column};
    if (!read_piece(input, patch->box, &piece) || !find_sites(&piece, corner, sites))
        return false;
    *signs = (Signs){.explained = {0}};
    bool is_telling = false;
    for (int number = 0; number < KNOWN; number++) {
        const vf_mosaic mosaic = known_mosaic(number);
        double sums[4] = {0}, counts[4] = {0};
        for (int y = 0; y < CELL; y++)
            for (int x = 0; x < CELL; x++) {
                sums[mosaic.colour[y % mosaic.rows][x % mosaic.columns]] += sites[y][x];
                counts[mosaic.colour[y % mosaic.rows][x % mosaic.columns]]++;
            }
        for (int colour = 0; colour < 4 && counts[colour]; colour++) {
            signs->explained[number] +=
                sums[colour] * sums[colour] / counts[colour] / (CELL * CELL);
            signs->bayer_sites[colour] += number ? 0 : sums[colour];
        }
        is_telling |= signs->explained[number] > TELLING_VARIANCE;
    }
    const double adjacent = is_telling ? 0.95 * mean_step(&piece, 1) : 0;
    for (int i = 0; i < 2 && is_telling; i++)
        signs->is_closer[i] = mean_step(&piece, i ? CELL : 2) < adjacent;
    return true;
}

vf_mosaic vf_recognise_mosaic(const Patches *patches)
{
    Signs signs[MOST_PIECES];
    int count = 0, best = 0, showing = 0;
    /* A small image gives several pieces from each patch. */
    for (int i = 0; i < 4 * patches->count && count < MOST_PIECES; i++) {
        Patch piece = patches->patch[i % patches->count];
        piece.box = vf_quarter_of(piece.box, i / patches->count);
        count += read_signs(patches->input, &piece, signs + count);
    }
    double totals[KNOWN] = {0}, falling = 0, rising = 0;
    for (int number = 0; number < KNOWN; number++) {
        for (int i = 0; i < count; i++)
            totals[number] += signs[i].explained[number];
        best = totals[number] > totals[best] ? number : best;
    }
    for (const Signs *each = signs; each < signs + count; each++)
        if (each->explained[best] > TELLING_VARIANCE && each->is_closer[best > 0]) {
            showing++;
            falling += fabs(each->bayer_sites[0] - each->bayer_sites[3]);
            rising += fabs(each->bayer_sites[1] - each->bayer_sites[2]);
        }
    if (!showing || showing < TELLING_PATCHES * count)
        return (vf_mosaic){1, 1, {{0}}};
    /* Two sites on a diagonal are one colour if they agree far better than the other two. */
    if (best == 0 && rising < falling / 8)
        return (vf_mosaic){2, 2, {{0, 1}, {1, 2}}};
    if (best == 0 && falling < rising / 8)
        return (vf_mosaic){2, 2, {{1, 0}, {2, 1}}};
    return known_mosaic(best);
}
