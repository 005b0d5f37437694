/* fastamf at 3x3 on 8-bit RGB, with two nearest and a limit below 255, in one byte lane for each
 * pixel. Each row that is read gives the costs of the row above it, the flags of the row above
 * that, and the output of a third. Each of these lines starts one column further right than the
 * lines that it is made from.
 *
 * Template: KEY_BITS is 8. */
#include "core/scratch.h"
#include "filter/engines.h"
#include "filter/fallback/finite_median.h"
#include "filter/passes.h"
#include "filter/ties.h"
#include "simd/bytes.h"

enum { REACH = 3, MAX_COLUMNS = 512, LINE = MAX_COLUMNS + 3 * WIDEST_VECTOR };

#define FOR_EACH_VECTOR(x, count) for (ptrdiff_t x = 0; x < (count); x += VECTOR_BYTES)

typedef uint8_t Line[LINE];

/* The distances within each 2x2 pixels of two rows, by its left column. */
typedef struct {
    Line down, down_right, down_left, along_bottom;
} Pairs;

/* A cost is up to 510. Both its parts rise with it, so the lowest is made of the lowest of each. */
typedef struct {
    Line capped, rest;
} Costs;

/* Over the unflagged pixels of each column of three. Sums need 16 bits, so the even and the odd
 * columns each have a line of words. */
typedef struct {
    Line even[3], odd[3], count;
} Sums;

/* The rings are indexed by the image's row. */
struct Strip {
    Line samples[5][3];
    Pairs pairs[2];
    Costs costs[3];
    Line is_clean[3], none_clean; /* 255 or 0 */
    Sums sums;
    char staging[3 * LINE];
    const Task *task;
    uint8_t limit;
};

#define OF_ROW(ring, row) (ring)[(size_t)((row) + 2 * REACH) % (sizeof(ring) / sizeof *(ring))]

static Strip *create(const Task *task, vf_dtype dtype, ptrdiff_t *columns)
{
    (void)dtype;
    *columns = smaller(*columns, MAX_COLUMNS);
    Strip *strip = vf_new_scratch(sizeof *strip, true);
    if (strip)
        strip->task = task, strip->limit = (uint8_t)flagging_limit(task);
    return strip;
}

static bool is_dense(const vf_image *image)
{
    return image->strides[VF_COLUMNS] == 3 && image->strides[VF_CHANNELS] == 1;
}

/* The count is at least a vector's. */
static void split_row(const char *source, ptrdiff_t count, Line *restrict samples, ptrdiff_t start)
{
    FOR_EACH_VECTOR (next, count) {
        ptrdiff_t x = smaller(next, count - VECTOR_BYTES);
        Bytes colour[3];
        load_rgb(source + 3 * x, colour);
        FOR_UNROLLED (c, 0, 3)
            store_keys(samples[c] + start + x, colour[c]);
    }
}

static void read_row(Strip *strip, const BorderedImage *input, Tile tile, ptrdiff_t row)
{
    const vf_image *image = &input->image;
    Line *samples = OF_ROW(strip->samples, row);
    ptrdiff_t left = tile.column - REACH, count = tile.columns + 2 * REACH;
    ptrdiff_t width = image->shape[VF_COLUMNS];
    ptrdiff_t first = larger(-left, 0), end = smaller(count, width - left);
    if (!is_dense(image) || end - first < VECTOR_BYTES || row < 0 || row >= image->shape[VF_ROWS]) {
        vf_read_line((Run){strip->staging, VF_UINT8, false, 3, 1}, input, tile.frame, row, left,
                     count);
        split_row(strip->staging, larger(count, VECTOR_BYTES), samples, 0);
        return;
    }
    const char *pixels = vf_pixel_at(image, tile.frame, row, 0);
    split_row(pixels + 3 * (left + first), end - first, samples, first);
    for (ptrdiff_t x = first ? 0 : end; x < count; x = x + 1 == first ? end : x + 1) {
        ptrdiff_t column = vf_resolve_index(left + x, width, input->border);
        FOR_UNROLLED (c, 0, 3)
            samples[c][x] =
                column == OUTSIDE ? (uint8_t)input->border_value : (uint8_t)pixels[3 * column + c];
    }
}

INLINE Bytes widen_gap(Bytes gap, Bytes a, Bytes b, bool is_first)
{
    Bytes own = higher_keys(a, b) - lower_keys(a, b);
    return is_first ? own : higher_keys(gap, own);
}

/* This has time to fetch the next rows of the input and of the output. */
static void measure_pairs(Line *top, Line *bottom, ptrdiff_t count, Pairs *restrict pairs,
                          uintptr_t input_ahead, uintptr_t output_ahead)
{
    FOR_EACH_VECTOR (x, count) {
        Bytes down = {0}, down_right = {0}, down_left = {0}, along_bottom = {0};
        FOR_UNROLLED (c, 0, 3) {
            Bytes top_left = hold_keys(top[c] + x), top_right = hold_keys(top[c] + x + 1);
            Bytes left = hold_keys(bottom[c] + x), right = hold_keys(bottom[c] + x + 1);
            down = widen_gap(down, top_left, left, c == 0);
            down_right = widen_gap(down_right, top_left, right, c == 0);
            down_left = widen_gap(down_left, top_right, left, c == 0);
            along_bottom = widen_gap(along_bottom, left, right, c == 0);
        }
        store_keys(pairs->down + x, down);
        store_keys(pairs->down_right + x, down_right);
        store_keys(pairs->down_left + x, down_left);
        store_keys(pairs->along_bottom + x, along_bottom);
        for (int line = 0; line < 3 * VECTOR_BYTES; line += CACHE_LINE) {
            __builtin_prefetch((const void *)(input_ahead + 3 * x + line));
            __builtin_prefetch((const void *)(output_ahead + 3 * x + line));
        }
    }
}

static void find_costs(const Pairs *above, const Pairs *below, ptrdiff_t count,
                       Costs *restrict costs)
{
    const uint8_t *const pairs[8] = {
        above->down_right,       above->down + 1,  above->down_left + 1, above->along_bottom,
        above->along_bottom + 1, below->down_left, below->down + 1,      below->down_right + 1};
    FOR_EACH_VECTOR (x, count) {
        Bytes first = hold_keys(pairs[0] + x), second = {0};
        FOR_UNROLLED (i, 1, 8) {
            Bytes distance = hold_keys(pairs[i] + x), loser = higher_keys(first, distance);
            second = i == 1 ? loser : lower_keys(second, loser);
            first = lower_keys(first, distance);
        }
        Bytes capped = capped_sum_of_bytes(first, second);
        store_keys(costs->capped + x, capped);
        store_keys(costs->rest + x, first + second - capped);
    }
}

#define LOWEST_AROUND(lowest, costs, part, x)                                                      \
    Bytes lowest = load_keys(costs[0]->part + x);                                                  \
    FOR_UNROLLED (i, 1, 9)                                                                         \
    lowest = lower_keys(lowest, load_keys(costs[i / 3]->part + x + i % 3))

static void find_flags(const Costs *const costs[3], ptrdiff_t count, uint8_t limit,
                       uint8_t *restrict is_clean)
{
    FOR_EACH_VECTOR (x, count) {
        LOWEST_AROUND(lowest, costs, capped, x);
        Bytes rest = load_keys(costs[1]->rest + x + 1);
        if (__builtin_expect(zero_bytes(~lowest) != 0, false)) {
            LOWEST_AROUND(lowest_rest, costs, rest, x);
            rest -= lowest_rest;
        }
        Bytes excess = capped_sum_of_bytes(load_keys(costs[1]->capped + x + 1) - lowest, rest);
        store_keys(is_clean + x, (Bytes)(excess <= limit));
    }
}

/* A line of samples starts two columns before its flags. */
static void sum_columns(Line *const samples[3], const uint8_t *const is_clean[3], ptrdiff_t count,
                        Sums *restrict sums)
{
    FOR_EACH_VECTOR (x, count) {
        Bytes masks[3];
        FOR_UNROLLED (row, 0, 3)
            masks[row] = hold_keys(is_clean[row] + x);
        store_keys(sums->count + x, -(masks[0] + masks[1] + masks[2]));
        FOR_UNROLLED (c, 0, 3) {
            UnsignedWords both = {0}, odd = {0};
            FOR_UNROLLED (row, 0, 3) {
                Bytes clean = load_keys(samples[row][c] + x + 2) & masks[row];
                both += (UnsignedWords)clean;
                odd += (UnsignedWords)clean >> 8;
            }
            store_keys(sums->even[c] + x, (Bytes)(both - (odd << 8)));
            store_keys(sums->odd[c] + x, (Bytes)odd);
        }
    }
}

INLINE UnsignedWords words_at(const uint8_t *source)
{
    return (UnsignedWords)load_keys(source);
}

/* It writes whole vectors. Returns whether some window may have no unflagged pixel. */
static bool repair_row(Line *samples, const uint8_t *is_clean, const Sums *sums, ptrdiff_t first,
                       ptrdiff_t end, char *restrict target)
{
    /* 32768 / n, rounded up, which is exact enough for any sum of up to eight bytes. */
    const UnsignedWords shares = {IN_EACH_16(32767, 16384, 10923, 8192, 6554, 5462, 4682, 4096)};
    Bytes fewest = highest_keys();
    for (ptrdiff_t x = first; x < end; x += VECTOR_BYTES) {
        Bytes keeps = hold_keys(is_clean + x + 1), colour[3];
        Bytes clean = load_keys(sums->count + x) + load_keys(sums->count + x + 1) +
                      load_keys(sums->count + x + 2);
        fewest = lower_keys(fewest, clean);
        UnsignedWords divisors = (UnsignedWords)(clean & ~keeps); /* 0 gives a mean of 0 */
        UnsignedWords even_share = look_up_words(shares, (divisors & 255) - 1);
        UnsignedWords odd_share = look_up_words(shares, (divisors >> 8) - 1);
        FOR_UNROLLED (c, 0, 3) {
            const uint8_t *even = sums->even[c] + x, *odd = sums->odd[c] + x;
            UnsignedWords shared = words_at(odd) + words_at(even + 2);
            UnsignedWords means = rounded_product(shared + words_at(even), even_share) |
                                  rounded_product(shared + words_at(odd + 2), odd_share) << 8;
            colour[c] = (Bytes)means | (load_keys(samples[c] + x + REACH) & keeps);
        }
        store_rgb(target + 3 * x, colour);
    }
    return zero_bytes(fewest) != 0;
}

/* For the windows without an unflagged pixel. */
static void write_vector_medians(const Task *task, Line *const samples[3], const uint8_t *counts,
                                 ptrdiff_t count, Run target)
{
    for (ptrdiff_t x = 0; x < count; x++) {
        if (counts[x] | counts[x + 1] | counts[x + 2])
            continue;
        double window[9 * 7], pixel[3];
        for (int turn = 0; turn < 9; turn++)
            for (int c = 0, i = tie_order(turn, 9); c < 3; c++)
                window[3 * turn + c] = samples[i / 3][c][x + 2 + i % 3];
        vf_median_of_finite(task, false, window, pixel);
        vf_copy_pixels(vf_run_after(target, x), vf_run_of_doubles(pixel, 3), 1, 3);
    }
}

/* The row of a map that stands for this one. */
static ptrdiff_t map_row(const BorderedImage *input, ptrdiff_t row)
{
    return extends_maps(input->border)
               ? vf_resolve_index(row, input->image.shape[VF_ROWS], VF_NEAREST)
               : row;
}

/* The same for the columns next to the image, in a line that starts `margin` before the tile. */
static void extend_line(uint8_t *line, ptrdiff_t margin, const BorderedImage *input, Tile tile,
                        bool with_zeros)
{
    ptrdiff_t first = margin - tile.column, end = first + input->image.shape[VF_COLUMNS];
    if (extends_maps(input->border) && first > 0)
        line[first - 1] = with_zeros ? 0 : line[first];
    if (extends_maps(input->border) && end < tile.columns + 2 * margin)
        line[end] = with_zeros ? 0 : line[end - 1];
}

static void add_costs(Strip *strip, const BorderedImage *input, Tile tile, ptrdiff_t row)
{
    Costs *costs = &OF_ROW(strip->costs, row);
    find_costs(&OF_ROW(strip->pairs, row), &OF_ROW(strip->pairs, row + 1), tile.columns + 4, costs);
    extend_line(costs->capped, 2, input, tile, false);
    extend_line(costs->rest, 2, input, tile, false);
}

static void add_flags(Strip *strip, const BorderedImage *input, Tile tile, ptrdiff_t row)
{
    const Costs *costs[3];
    for (int i = 0; i < 3; i++)
        costs[i] = &OF_ROW(strip->costs, map_row(input, row - 1 + i));
    find_flags(costs, tile.columns + 2, strip->limit, OF_ROW(strip->is_clean, row));
    extend_line(OF_ROW(strip->is_clean, row), 1, input, tile, input->border == VF_CONSTANT);
}

static void write_row(Strip *strip, const BorderedImage *input, Tile tile, ptrdiff_t row,
                      const vf_image *output)
{
    Line *samples[3];
    const uint8_t *is_clean[3];
    for (int i = 0; i < 3; i++) {
        ptrdiff_t wanted = row - 1 + i, found = map_row(input, wanted);
        samples[i] = OF_ROW(strip->samples, wanted);
        is_clean[i] = found != wanted && input->border == VF_CONSTANT
                          ? strip->none_clean
                          : OF_ROW(strip->is_clean, found);
    }
    sum_columns(samples, is_clean, tile.columns + 2, &strip->sums);

    Run target = vf_run_at(output, 0, row - tile.row, 0);
    ptrdiff_t direct = is_dense(output) ? tile.columns & -VECTOR_BYTES : 0;
    bool has_lonely = repair_row(samples[1], is_clean[1], &strip->sums, 0, direct, target.data);
    if (direct < tile.columns) {
        has_lonely |=
            repair_row(samples[1], is_clean[1], &strip->sums, direct, tile.columns, strip->staging);
        vf_copy_pixels(vf_run_after(target, direct),
                       (Run){strip->staging + 3 * direct, VF_UINT8, false, 3, 1},
                       tile.columns - direct, 3);
    }
    if (has_lonely)
        write_vector_medians(strip->task, samples, strip->sums.count, tile.columns, target);
}

static ptrdiff_t filter(Strip *strip, const BorderedImage *input, Tile tile, const vf_image *output,
                        bool checks_range, StopCheck *stop_check)
{
    (void)checks_range; /* no byte is out of range */
    for (ptrdiff_t y = -REACH, row = tile.row + y; y < tile.rows + REACH; y++, row++) {
        read_row(strip, input, tile, row);
        measure_pairs(OF_ROW(strip->samples, row - 1), OF_ROW(strip->samples, row),
                      tile.columns + 5, &OF_ROW(strip->pairs, row),
                      vf_address_at(&input->image, tile.frame, row + 2, tile.column),
                      vf_address_at(output, 0, y - REACH + 1, 0));
        if (y >= 2 - REACH)
            add_costs(strip, input, tile, row - 1);
        if (y >= 4 - REACH)
            add_flags(strip, input, tile, row - 2);
        if (y >= REACH)
            write_row(strip, input, tile, row - REACH, output);
    }
    vf_should_stop(stop_check, tile.rows * tile.columns * 3);
    return tile.rows;
}

const Engine THIS_BUILD(vf_engine_narrow_fastamf) = {create, filter};
