/* The screen of engines.h. It measures a rounded copy of the samples with the main engine's totals,
 * and copies the chosen pixels from the samples themselves. */
#include <math.h>
#include <string.h>

#include "core/halves.h"
#include "filter/engine/interleaved.h"
#include "filter/engine/selection/ranking.h"
#include "simd/column_lists.h"

enum {
    LINE_SIZE = (PAIR_PLANES + 3) * WIDEST_PLANE,
    MAX_PIXEL_SIZE = 3 * sizeof(double),
    ROW_SIZE = WIDEST_PLANE * MAX_PIXEL_SIZE,
    PIXELS_PER_DOUBT = 16, /* with fewer, double precision alone is as quick */
    OUT_OF_RANGE = 1 << 9, /* in place of a window's nine bits */
};
_Static_assert(MAX_SCREENED_COLUMNS + 2 <= MAX_LINE, "a line must hold a tile's row");

typedef struct {
    _Alignas(CACHE_LINE) char rows[4][ROW_SIZE]; /* a ring, in the image's dtype */
    Real lines[4 * LINE_SIZE], singles[3 * WIDEST_PLANE];
    Carried sums[MAX_LINE / LANES];
    uint32_t candidates[WIDEST_PLANE]; /* a bit for each pixel of the window */
    char staging[ROW_SIZE];
    LaneBits has_several[MAX_LINE / LANES];
    Column listed[MAX_LINE + LIST_PADDING];
    Strip strip;
} Memory;

static Strip *create(void)
{
    Memory *memory = vf_new_scratch(sizeof *memory, true);
    if (memory)
        memory->strip = (Strip){.window.sums[COLOUR_TABLE] = memory->sums,
                                .kernel.use = FOR_TOTALS,
                                .frames = 1,
                                .line_size = LINE_SIZE,
                                .lines = memory->lines + PAIR_PLANES * WIDEST_PLANE};
    return (Strip *)memory;
}

static Run dense_run(char *data, vf_dtype dtype)
{
    ptrdiff_t size = vf_sample_size(dtype);
    return (Run){data, dtype, false, 3 * size, size};
}

#define CONVERT(Type, to_single)                                                                   \
    for (ptrdiff_t i = 0; i < 3 * count; i++) {                                                    \
        Type sample;                                                                               \
        memcpy(&sample, samples + i * sizeof sample, sizeof sample);                               \
        singles[i] = to_single(sample) * scale;                                                    \
    }

NOINLINE void convert(Real *restrict singles, const char *samples, vf_dtype dtype, ptrdiff_t count,
                      Real scale)
{
    switch (dtype) {
    case VF_FLOAT16: CONVERT(uint16_t, from_half) break;
    case VF_FLOAT32: CONVERT(float, (Real)) break;
    case VF_FLOAT64: CONVERT(double, (Real)) break;
    case VF_INT32: CONVERT(int32_t, (Real)) break;
    case VF_UINT32: CONVERT(uint32_t, (Real)) break;
    case VF_INT64: CONVERT(int64_t, (Real)) break;
    default: CONVERT(uint64_t, (Real)) break;
    }
}

/* Fills the `row`-th place of the ring, and `singles`. */
static void read_row(Memory *memory, const BorderedImage *input, Tile tile, ptrdiff_t row,
                     Real scale)
{
    Run samples = dense_run(memory->rows[row & 3], input->image.dtype);
    vf_read_line(samples, input, tile.frame, tile.row - 1 + row, tile.column - 1, tile.columns + 2);
    convert(memory->singles, samples.data, samples.dtype, tile.columns + 2, scale);
}

/* A power of two that lifts faint samples to the middle of the range. It goes by the first rows,
 * which hold any sample at which an engine has just stopped, and is 0 if one is not finite. */
static Real choose_scale(Memory *memory, const BorderedImage *input, Tile tile)
{
    enum { ROWS = 4, MIDDLE = 20, MAX_SHIFT = 80, BIAS = 127 };
    ptrdiff_t highest = 0;
    for (ptrdiff_t row = 0; row < ROWS; row++) {
        read_row(memory, input, tile, row, 1);
        uint32_t bits, exponent = 0;
        for (ptrdiff_t i = 0; i < 3 * (tile.columns + 2); i++) {
            memcpy(&bits, &memory->singles[i], sizeof bits);
            bits = bits << 1 >> (MANTISSA_BITS + 1);
            exponent = bits > exponent ? bits : exponent;
        }
        if (exponent > 2 * BIAS)
            return 0;
        highest = larger(highest, exponent);
    }
    return highest == 0 ? 1
                        : ldexpf(1, (int)smaller(larger(MIDDLE + BIAS - highest, 0), MAX_SHIFT));
}

/* The pixels that could be the median. With u = 2^-24, rounding the samples moves a total T by at
 * most u (16 |x_C| + 17 T), and computing it by 12 u T. The margin is twice what two such totals
 * and a tie need, and also covers squares that underflow. */
INLINE Bits find_candidates(const Window *window)
{
    Vec totals[9], size = splat(0x1p-14f), bits = splat(0);
    read_totals(window, DISTANCES, totals);
    FOR_EACH_CHANNEL (c, window)
        size += absolute(component(centre_pixel(window), c));
    Vec bound = lowest_of(window, WHOLE, totals) * (1 + 0x1p-17f) + size * 0x1p-18f;
    FOR_EACH_PIXEL (i, window)
        bits = add_where(at_most(totals[i], bound), bits, splat(1 << i));
    return (Bits)to_ints(where(less(bound, splat(0x1p60f)), bits, splat(OUT_OF_RANGE)));
}

NOINLINE void screen_row(Memory *memory, ptrdiff_t columns)
{
    const PairNeeds needs = {DISTANCE, DISTANCES, FOR_TOTALS};
    Window window = memory->strip.window;
    window.is_8_bit_rgb = false;
    Vec totals[TABLE_COUNT][9];
    for (window.x = 0; window.x < loop_end(needs, columns); window.x += LANES) {
        for (int half = 0; half < 2; half++) {
            prefetch_next(&window.input_ahead);
            prefetch_next(&window.output_ahead);
        }
        advance_totals(&window, needs, totals);
        Bits bits = find_candidates(&window);
        store((Real *)memory->candidates + window.x, (Vec)bits);
        memory->has_several[(size_t)window.x / LANES] =
            (LaneBits)lane_bits(invert(fewer((Ints)(bits & (bits - 1)), 1)));
    }
}

/* Reads at least eight bytes. */
INLINE bool differ(const char *a, const char *b, ptrdiff_t size)
{
    uint64_t differences = 0, x, y;
    for (ptrdiff_t start = 0; start < size; start += 8) {
        memcpy(&x, a + larger(smaller(start, size - 8), 0), 8);
        memcpy(&y, b + larger(smaller(start, size - 8), 0), 8);
        differences |= x ^ y;
    }
    return differences << 8 * larger(8 - size, 0) != 0;
}

/* Where each pixel of the leftmost window is. */
typedef struct {
    const char *pixels[9];
    ptrdiff_t size;
} Samples;

INLINE const char *first_candidate(const Samples *samples, uint32_t bits, ptrdiff_t x)
{
    return samples->pixels[__builtin_ctz(bits)] + x * samples->size;
}

/* Four samples take one move where three take two, and the next pixel overwrites the fourth. */
INLINE void copy_candidates(const Samples *samples, const uint32_t *candidates, ptrdiff_t columns,
                            char *restrict target)
{
    ptrdiff_t size = samples->size, last = columns - 1;
#pragma GCC unroll 4
    for (ptrdiff_t x = 0; x < last; x++)
        memcpy(target + x * size, first_candidate(samples, candidates[x], x), size / 3 * 4);
    memcpy(target + last * size, first_candidate(samples, candidates[last], last), size);
}

/* Most windows with several candidates hold one colour more than once. A loop over them would
 * often be mispredicted, so each pass over the list compares two candidates, and drops the first.
 */
INLINE void find_doubts(const Samples *samples, Memory *memory, ptrdiff_t row, ptrdiff_t columns,
                        Doubts *doubts)
{
    Place *doubt = doubts->places + doubts->count;
    Column *listed = memory->listed, *end = list_columns(memory->has_several, columns, listed);
    for (Column *kept; kept = listed, end > listed; end = kept)
        for (const Column *next = listed; next < end; next++) {
            Column x = *next;
            uint32_t bits = memory->candidates[x], rest = bits & (bits - 1);
            if (differ(first_candidate(samples, bits, x), first_candidate(samples, rest, x),
                       samples->size)) {
                *doubt++ = (Place){(uint16_t)row, (uint16_t)x};
                continue;
            }
            memory->candidates[x] = rest;
            *kept = x;
            kept += (rest & (rest - 1)) != 0;
        }
    doubts->count = doubt - doubts->places;
}

INLINE void choose_pixels(ptrdiff_t size, Memory *memory, ptrdiff_t row, ptrdiff_t columns,
                          char *target, Doubts *doubts)
{
    Samples samples = {.size = size};
    FOR_UNROLLED (i, 0, 9)
        samples.pixels[i] = memory->rows[(row + i / 3) & 3] + i % 3 * size;
    copy_candidates(&samples, memory->candidates, columns, target);
    find_doubts(&samples, memory, row, columns, doubts);
}

static bool is_in_range(const uint32_t *candidates, ptrdiff_t columns)
{
    uint32_t bits = 0;
    for (ptrdiff_t x = 0; x < columns; x++)
        bits |= candidates[x];
    return bits < OUT_OF_RANGE;
}

static void write_row(Memory *memory, ptrdiff_t row, ptrdiff_t columns, Run target, Doubts *doubts)
{
    Run written = dense_run(memory->staging, target.dtype);
    if (!target.byte_swapped && is_interleaved(target, 3))
        written.data = target.data;
    switch (written.pixel_stride) {
    case 6: choose_pixels(6, memory, row, columns, written.data, doubts); break;
    case 12: choose_pixels(12, memory, row, columns, written.data, doubts); break;
    default: choose_pixels(24, memory, row, columns, written.data, doubts); break;
    }
    if (written.data != target.data)
        vf_copy_pixels(target, written, columns, 3);
}

/* The loop takes two steps for each vector, which is enough for float64. */
static Lookahead half_steps(const vf_image *image, Tile span)
{
    Lookahead ahead = look_below(image, span);
    ahead.step /= 2;
    return ahead;
}

static ptrdiff_t filter(Strip *strip, const BorderedImage *input, Tile tile, const vf_image *output,
                        Doubts *doubts)
{
    Memory *memory = (Memory *)strip;
    strip = &memory->strip;
    Real scale = choose_scale(memory, input, tile);
    ptrdiff_t done = doubts->count = 0;
    for (ptrdiff_t row = 0; scale != 0 && done < tile.rows; row++) {
        read_row(memory, input, tile, row, scale);
        split_colours(REAL_DTYPE, (const char *)memory->singles, larger(tile.columns + 2, LANES),
                      line_of(strip, row, 0), WIDEST_PLANE);
        move_window(strip, row);
        add_pairs_of_row(strip, DISTANCES, row, tile.columns);
        if (row < NEXT_LINE)
            continue;
        Tile span = {tile.frame, tile.row - 1 + row, tile.column - 1, 1, tile.columns + 2};
        strip->window.input_ahead = half_steps(&input->image, span);
        strip->window.output_ahead = half_steps(output, (Tile){.row = done});
        screen_row(memory, tile.columns);
        if (!is_in_range(memory->candidates, tile.columns))
            break;
        write_row(memory, done, tile.columns, vf_run_at(output, 0, done, 0), doubts);
        done++;
        if (doubts->count > smaller(row * tile.columns / PIXELS_PER_DOUBT, MAX_DOUBTS - MAX_LINE))
            break;
    }
    return done;
}

const Screen THIS_BUILD(vf_screen) = {create, filter};
