#include "sketch.h"

#include <math.h>
#include <string.h>

#include "core/borders.h"
#include "core/scratch.h"
#include "survey/sample.h"

enum {
    FEWEST_CELLS = 4,   /* along a side of the finest tier */
    COARSEST_SIDE = 16, /* no further tier is narrower [cells] */
    REACH = 2,          /* from a cell to its surroundings [cells] */
    SAMPLES = 1024,
    LARGEST_CELL = VF_MOSAIC_SIDE,
};

static const double UNIT_IN_MEDIANS = 4;   /* which is 2.7 sigmas of noise */
static const double LEAST_SHOULDER = 0.06; /* of a soft peak [share of its height] */

/* A cell holds the colours in equal shares wherever it lies. In X-Trans half a period does. */
static int cell_side(int period)
{
    return period == 6 ? 3 : period < 2 ? 2 : period;
}

static void lay_out(vf_sketch *sketch, const vf_image *frame, vf_place period)
{
    memset(sketch, 0, sizeof *sketch);
    sketch->down = cell_side((int)period.row);
    sketch->across = cell_side((int)period.column);
    ptrdiff_t rows = frame->shape[VF_ROWS] / sketch->down;
    ptrdiff_t columns = frame->shape[VF_COLUMNS] / sketch->across;
    ptrdiff_t used = sizeof *sketch + blocks_in(rows) * blocks_in(columns) * sizeof(Peak);
    for (; sketch->count < MOST_TIERS &&
           smaller(rows, columns) >= (sketch->count ? COARSEST_SIDE : FEWEST_CELLS);
         rows /= 2, columns /= 2) {
        const ptrdiff_t pitch = columns + 2 * PAD;
        sketch->tier[sketch->count++] = (Tier){rows, columns, pitch, used + PAD * pitch + PAD, 0};
        used += (rows + 2 * PAD) * pitch;
    }
    sketch->bytes = used;
}

size_t vf_sketch_size(const vf_image *frame, vf_place period)
{
    vf_sketch sketch;
    lay_out(&sketch, frame, period);
    return (size_t)sketch.bytes;
}

/* The sum of the channels. A missing value borrows from the next of its colour. */
static void read_brightness(const vf_image *frame, vf_place start, ptrdiff_t count, int period,
                            double *restrict sums, double *restrict spare)
{
    const ptrdiff_t channels = frame->shape[VF_CHANNELS];
    Run run = vf_run_at(frame, 0, start.row, start.column);
    for (ptrdiff_t c = 0; c < channels; c++, run.data += run.channel_stride) {
        double *samples = c ? spare : sums;
        vf_copy_pixels(vf_run_of_doubles(samples, 1), run, count, 1);
        for (ptrdiff_t i = 0; vf_is_float(frame->dtype) && i + period < count; i++)
            if (!isfinite(samples[i]))
                samples[i] = samples[i + period];
        for (ptrdiff_t i = 0; c && i < count; i++)
            sums[i] += spare[i];
    }
}

/* A plane of cells in the image's units, with room for REACH more on every side. */
typedef struct {
    double *first;
    ptrdiff_t rows, columns, pitch;
} Plane;

static void fill_finest(const vf_sketch *sketch, const vf_image *frame, int period, Plane plane,
                        double *lines)
{
    const ptrdiff_t width = plane.columns * sketch->across;
    double *sums = lines, *line = lines + width;
    for (ptrdiff_t row = 0; row < plane.rows; row++) {
        for (int y = 0; y < sketch->down; y++) {
            read_brightness(frame, (vf_place){row * sketch->down + y, 0}, width, period,
                            y ? line : sums, line + width);
            for (ptrdiff_t i = 0; y && i < width; i++)
                sums[i] += line[i];
        }
        double *cells = plane.first + row * plane.pitch;
        for (int x = 0; x < sketch->across; x++)
            for (ptrdiff_t i = 0; i < plane.columns; i++)
                cells[i] = (x ? cells[i] : 0) + sums[i * sketch->across + x];
    }
}

static Plane halved(Plane plane)
{
    plane.rows /= 2;
    plane.columns /= 2;
    for (ptrdiff_t row = 0; row < plane.rows; row++) {
        const double *upper = plane.first + 2 * row * plane.pitch, *lower = upper + plane.pitch;
        for (ptrdiff_t i = 0; i < plane.columns; i++)
            plane.first[row * plane.pitch + i] =
                (upper[2 * i] + upper[2 * i + 1] + lower[2 * i] + lower[2 * i + 1]) / 4;
    }
    return plane;
}

/* Mirrors a plane of any type into the `pad` cells around it. */
static void surround(void *first, ptrdiff_t size, ptrdiff_t rows, ptrdiff_t columns,
                     ptrdiff_t pitch, int pad)
{
    char *cells = first;
    for (ptrdiff_t i = -pad; i < columns + pad; i = i == -1 ? columns : i + 1) {
        const ptrdiff_t source = vf_resolve_index(i, columns, VF_MIRROR);
        for (ptrdiff_t row = 0; row < rows; row++)
            memcpy(cells + (row * pitch + i) * size, cells + (row * pitch + source) * size,
                   (size_t)size);
    }
    for (ptrdiff_t i = -pad; i < rows + pad; i = i == -1 ? rows : i + 1)
        memcpy(cells + (i * pitch - pad) * size,
               cells + (vf_resolve_index(i, rows, VF_MIRROR) * pitch - pad) * size,
               (size_t)((columns + 2 * pad) * size));
}

static inline double detail_at(const double *cell, ptrdiff_t across, ptrdiff_t down)
{
    return *cell - ((cell[-across] + cell[across]) + (cell[-down] + cell[down])) / 4;
}

/* Flat and missing parts do not count. */
static double find_unit(Plane plane)
{
    double sizes[SAMPLES];
    int count = 0;
    for (int i = 0; i < SAMPLES; i++) {
        const ptrdiff_t row = i * plane.rows / SAMPLES;
        const ptrdiff_t column = i * 633 % SAMPLES * plane.columns / SAMPLES;
        const double *cell = plane.first + row * plane.pitch + column;
        sizes[count] = fabs(detail_at(cell, REACH, REACH * plane.pitch));
        count += sizes[count] > 0x1p-1000 && sizes[count] < 0x1p1000;
    }
    return count ? UNIT_IN_MEDIANS * vf_quantile(sizes, count, 0.5) : 1;
}

static void draw_tier(vf_sketch *sketch, int level, Plane plane)
{
    Tier *tier = sketch->tier + level;
    uint8_t *first = (uint8_t *)sketch + tier->start;
    surround(plane.first, sizeof(double), plane.rows, plane.columns, plane.pitch, REACH);
    tier->unit = find_unit(plane);
    const double scale = 1 / tier->unit;
    for (ptrdiff_t row = 0; row < plane.rows; row++) {
        const double *restrict cells = plane.first + row * plane.pitch;
        uint8_t *restrict bytes = first + row * tier->pitch;
        for (ptrdiff_t i = 0; i < plane.columns; i++) {
            const float detail = (float)(scale * detail_at(cells + i, REACH, REACH * plane.pitch));
            const float squeezed = NO_DETAIL + 0.5f + 127 * (detail / (1 + fabsf(detail)));
            bytes[i] = (uint8_t)(int)(squeezed == squeezed ? squeezed : NO_DETAIL);
        }
    }
    surround(first, 1, plane.rows, plane.columns, tier->pitch, PAD);
}

/* Looks at the pixels in and around a cell. */
static void locate_peak(const vf_sketch *sketch, const vf_image *frame, vf_place cell, Peak *peak)
{
    enum { SIDE = 5 * LARGEST_CELL + 2 };
    const int down = 2 * sketch->down, across = 2 * sketch->across;
    const vf_place corner = {cell.row * sketch->down - down - 1,
                             cell.column * sketch->across - across - 1};
    const int rows = sketch->down + 2 * down + 2, columns = sketch->across + 2 * across + 2;
    double pixels[SIDE * SIDE], spare[SIDE], most = -INFINITY;
    for (int y = 0; y < rows; y++)
        read_brightness(frame, (vf_place){corner.row + y, corner.column}, columns, across,
                        pixels + y * SIDE, spare);
    int top = (down + 1) * SIDE + across + 1;
    for (int y = down + 1; y <= down + sketch->down; y++)
        for (int i = y * SIDE + across + 1; i <= y * SIDE + across + sketch->across; i++)
            if (detail_at(pixels + i, across, down * SIDE) > most)
                most = detail_at(pixels + (top = i), across, down * SIDE);
    double shoulder[4]; /* along the row, the column and the diagonals */
    for (int way = 0; way < 4; way++) {
        const int step = (const int[]){1, SIDE, SIDE + 1, SIDE - 1}[way];
        shoulder[way] = (detail_at(pixels + top - step, across, down * SIDE) +
                         detail_at(pixels + top + step, across, down * SIDE)) /
                        2;
    }
    const double low = fmin(shoulder[0], shoulder[1]), high = fmax(shoulder[0], shoulder[1]);
    const double noise = sketch->tier->unit / (3 * sqrt(sketch->down * sketch->across));
    peak->row = (int32_t)(corner.row + top / SIDE);
    peak->column = (int32_t)(corner.column + top % SIDE);
    peak->is_soft = low > fmax(LEAST_SHOULDER * most, noise) && high < 3 * low &&
                    fmax(shoulder[2], shoulder[3]) < high;
}

/* Keeps a cell as the peak of its block, if it is a summit and has more merit than the last. */
static void offer_peak(vf_sketch *sketch, const vf_image *frame, Plane plane, vf_place at)
{
    const double *cell = plane.first + at.row * plane.pitch + at.column;
    double light = 0;
    for (int i = 0; i < 9; i++) {
        const double *beside = cell + (i / 3 - 1) * plane.pitch + i % 3 - 1;
        if (*beside > *cell)
            return;
        light += detail_at(beside, REACH + 1, (REACH + 1) * plane.pitch);
    }
    Peak *kept = sketch->peaks + at.row / BLOCK * blocks_in(plane.columns) + at.column / BLOCK;
    Peak peak = {.light = (float)fmin(light / sketch->tier->unit, 1e30), .is_soft = true};
    if (!(light > 0) || merit_of(&peak) <= merit_of(kept))
        return;
    locate_peak(sketch, frame, at, &peak);
    if (merit_of(&peak) > merit_of(kept)) {
        kept->row = peak.row;
        kept->column = peak.column;
        kept->light = peak.light;
        kept->is_soft = peak.is_soft;
    }
}

static void find_peaks(vf_sketch *sketch, const vf_image *frame, Plane plane)
{
    enum { EDGE = 3 }; /* what a peak needs around it [cells] */
    for (ptrdiff_t row = EDGE; row < plane.rows - EDGE; row++) {
        const uint8_t *bytes = cell_at(sketch, 0, row, 0);
        for (ptrdiff_t column = EDGE; column < plane.columns - EDGE; column++)
            if (bytes[column] > PEAK_DETAIL)
                offer_peak(sketch, frame, plane, (vf_place){row, column});
    }
}

vf_status vf_sketch_frame(const vf_image *frame, vf_place period, vf_sketch *sketch)
{
    lay_out(sketch, frame, period);
    memset(sketch->peaks, 0, (size_t)sketch->bytes - sizeof *sketch);
    if (!sketch->count)
        return VF_OK;
    const Tier *finest = sketch->tier;
    const ptrdiff_t pitch = finest->columns + 2 * REACH, area = (finest->rows + 2 * REACH) * pitch;
    double *room =
        vf_new_scratch((size_t)(area + 3 * frame->shape[VF_COLUMNS]) * sizeof *room, false);
    if (!room)
        return VF_NO_MEMORY;
    Plane plane = {room + REACH * pitch + REACH, finest->rows, finest->columns, pitch};
    fill_finest(sketch, frame, (int)period.column, plane, room + area);
    draw_tier(sketch, 0, plane);
    find_peaks(sketch, frame, plane);
    for (int level = 1; level < sketch->count; level++)
        draw_tier(sketch, level, plane = halved(plane));
    vf_free_scratch(room);
    return VF_OK;
}
