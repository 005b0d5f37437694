/* A second engine, for one case that needs no reals: the 3x3 vector median of 8-bit RGB with
 * norm 1. Its 16-bit lanes hold two bands of the tile, interleaved, so it filters two rows at once.
 *
 * With S the sum of a pixel's channels, L(x, y) = S(x) + S(y) - overlap(x, y), where the overlap is
 * twice the sum of the channels' minima. Less what all pixels of a window share, the total of x is
 * then 7 S(x) - its eight overlaps. Integers add exactly in any order, so the sums over each pair
 * of rows are kept for the next window down. */
#include <stdlib.h>

#include "../engines.h"
#include "arena.h"
#include "prefetch.h"
#include "simd_samples.h"
#include "simd_words.h"

enum { BANDS = 2, MAX_LINE = 192, PLANE = BANDS * (MAX_LINE + 16) };

typedef int16_t Plane[PLANE];

typedef struct {
    Plane red_green, twice_blue, seven_sums;
} Line;

struct Strip {
    Plane margin; /* lines are read two pixels before their start */
    Line lines[3];
    Plane within[2], adjacent[5], outer[5]; /* the newest line's overlaps, by its own columns */
    /* Totals so far, by place in the window: of the newest row alone, of it with the row above, and
     * of the row above with it. */
    Plane alone[3], with_above[3], with_below[3];
    char staging[BANDS][3 * MAX_LINE];
};

static Strip *create(const Task *task, vf_dtype dtype, ptrdiff_t *columns)
{
    (void)task, (void)dtype;
    *columns = smaller(*columns, MAX_LINE - 2);
    return calloc(1, sizeof(Strip) + ALIGNMENT);
}

/* The words of LANES columns. */
INLINE Words at(const int16_t *plane, ptrdiff_t x)
{
    return load_words(plane + BANDS * x);
}

INLINE void put(int16_t *plane, ptrdiff_t x, Words value)
{
    store_words(plane + BANDS * x, value);
}

static Run staging_run(Strip *strip, int band)
{
    return (Run){strip->staging[band], VF_UINT8, false, 3, 1};
}

static bool is_dense(const vf_image *image)
{
    return image->strides[VF_COLUMNS] == 3 && image->strides[VF_CHANNELS] == 1;
}

static const char *find_row(Strip *strip, int band, const BorderedImage *input, Tile span)
{
    prefetch_row(look_below(&input->image, span), span.columns);
    if (is_dense(&input->image) && span.columns >= LANES && is_inside(&input->image, span))
        return vf_pixel_at(&input->image, span.frame, span.row, span.column);
    vf_read_line(staging_run(strip, band), input, span.frame, span.row, span.column, span.columns);
    return strip->staging[band];
}

static void read_line(const char *upper, const char *lower, ptrdiff_t count, Line *line)
{
    FOR_EACH_VECTOR_WITHIN (x, larger(count, LANES)) {
        Bits first = (Bits)load_packed(upper + 3 * x), second = (Bits)load_packed(lower + 3 * x);
        Words red_green = (Words)((first & 0xffff) | second << 16);
        Words blue = (Words)(first >> 16 | (second & 0xff0000));
        put(line->red_green, x, red_green);
        put(line->twice_blue, x, blue + blue);
        put(line->seven_sums, x, ((twice_byte_sums(red_green) >> 1) + blue) * 7);
    }
}

INLINE Words overlap(Words red_green, Words twice_blue, const Line *line, ptrdiff_t x)
{
    return twice_byte_sums(lesser_bytes(red_green, at(line->red_green, x))) +
           lesser_words(twice_blue, at(line->twice_blue, x));
}

static void measure_line(Strip *strip, Line *const lines[3], ptrdiff_t count)
{
    const Line *top = lines[0], *middle = lines[1], *bottom = lines[2];
    for (ptrdiff_t x = 0; x < count; x += LANES) {
        Words red_green = at(bottom->red_green, x), twice_blue = at(bottom->twice_blue, x);
        FOR_UNROLLED (left, -2, 3) {
            if (left > 0)
                put(strip->within[left - 1], x, overlap(red_green, twice_blue, bottom, x - left));
            put(strip->adjacent[left + 2], x, overlap(red_green, twice_blue, middle, x - left));
            put(strip->outer[left + 2], x, overlap(red_green, twice_blue, top, x - left));
        }
    }
}

/* Takes the nine overlaps between two rows of the window from the totals of both. */
INLINE void subtract_overlaps(Plane planes[5], ptrdiff_t x, Words upper[3], Words lower[3])
{
    FOR_UNROLLED (below, 0, 3)
        FOR_UNROLLED (above, 0, 3) {
            Words term = (Words)in_register((Vec)at(planes[below - above + 2], x + below));
            upper[above] -= term;
            lower[below] -= term;
        }
}

INLINE void find_totals(Strip *strip, const Line *bottom, ptrdiff_t x, Words totals[9])
{
    Words left = at(strip->within[0], x + 1), right = at(strip->within[0], x + 2);
    Words across = at(strip->within[1], x + 2), downward[3] = {0};
    Words alone[3] = {left + across, left + right, across + right};
    FOR_UNROLLED (place, 0, 3)
        totals[6 + place] = alone[place] = at(bottom->seven_sums, x + place) - alone[place];
    subtract_overlaps(strip->adjacent, x, downward, totals + 6);
    FOR_UNROLLED (place, 0, 3) {
        totals[place] = at(strip->with_below[place], x);
        totals[3 + place] = at(strip->with_above[place], x) + downward[place];
        put(strip->with_below[place], x, at(strip->alone[place], x) + downward[place]);
        put(strip->with_above[place], x, totals[6 + place]);
        put(strip->alone[place], x, alone[place]);
    }
    subtract_overlaps(strip->outer, x, totals, totals + 6);
}

/* Into `medians`, the packed colours of each band. */
static void choose_medians(Strip *strip, Line *const lines[3], ptrdiff_t count,
                           Ints medians[BANDS][MAX_LINE / LANES])
{
    static const int LAST_WINS[9] = {8, 7, 6, 5, 3, 2, 1, 0, 4};
    const Line *rows[3] = {lines[0], lines[1], lines[2]};
    for (ptrdiff_t x = 0; x < count; x += LANES) {
        Words totals[9];
        find_totals(strip, rows[2], x, totals);
        Words lowest = totals[0];
        FOR_UNROLLED (i, 1, 9)
            lowest = lesser_words(lowest, totals[i]);
        Words red_green = at(rows[2]->red_green, x + 2),
              twice_blue = at(rows[2]->twice_blue, x + 2);
        FOR_UNROLLED (turn, 1, 9) {
            int i = LAST_WINS[turn];
            const Line *line = rows[i / 3];
            red_green = where_equal(totals[i], lowest, at(line->red_green, x + i % 3), red_green);
            twice_blue =
                where_equal(totals[i], lowest, at(line->twice_blue, x + i % 3), twice_blue);
        }
        Bits blue = (Bits)twice_blue >> 1;
        medians[0][x / LANES] = (Ints)(((Bits)red_green & 0xffff) | blue << 16);
        medians[1][x / LANES] = (Ints)((Bits)red_green >> 16 | (blue & 0xff0000));
    }
}

static void write_row(Strip *strip, const Ints *medians, const vf_image *output, ptrdiff_t row,
                      ptrdiff_t count)
{
    bool is_direct = is_dense(output) && count >= LANES;
    char *target = is_direct ? vf_pixel_at(output, 0, row, 0) : strip->staging[0];
    FOR_EACH_VECTOR_WITHIN (x, larger(count, LANES))
        store_packed(target + 3 * x, (Ints)load_words((const int16_t *)medians + 2 * x));
    if (!is_direct)
        vf_copy_pixels(vf_run_at(output, 0, row, 0), staging_run(strip, 0), count, 3);
    prefetch_row(look_below(output, (Tile){.row = row}), count);
}

static ptrdiff_t filter(Strip *memory, const BorderedImage *input, Tile tile,
                        const vf_image *output, bool only_tame, Watch *watch)
{
    (void)only_tame;
    Strip *strip = aligned(memory);
    ptrdiff_t band_rows = (tile.rows + 1) / 2, second_band = tile.rows - band_rows;
    Line *lines[3] = {&strip->lines[0], &strip->lines[1], &strip->lines[2]};
    for (ptrdiff_t row = -2; row < band_rows; row++) {
        Line *newest = lines[0];
        lines[0] = lines[1], lines[1] = lines[2], lines[2] = newest;
        Tile upper = {tile.frame, tile.row + row + 1, tile.column - 1, 1, tile.columns + 2};
        Tile lower = upper;
        lower.row += second_band;
        read_line(find_row(strip, 0, input, upper), find_row(strip, 1, input, lower), upper.columns,
                  newest);
        measure_line(strip, lines, upper.columns);
        Ints medians[BANDS][MAX_LINE / LANES];
        choose_medians(strip, lines, tile.columns, medians);
        for (int band = 0; row >= 0 && band < BANDS; band++)
            write_row(strip, medians[band], output, band * second_band + row, tile.columns);
    }
    return vf_should_stop(watch, tile.rows * tile.columns * 9) ? 0 : tile.rows;
}

const Engine VARIANT(vf_integer_median) = {create, filter};
