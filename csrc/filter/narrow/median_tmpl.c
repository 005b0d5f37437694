/* An engine for the 3x3 vector median of 8-bit RGB with norm 1, which needs no reals and runs in
 * the lanes of tile_halves.h.
 *
 * With S the sum of a pixel's channels, L(x, y) = S(x) + S(y) - overlap(x, y), where the overlap is
 * twice the sum of the channels' minima. Less what all pixels of a window share, the total of x is
 * then 7 S(x) - its eight overlaps. Integers add exactly in any order, so the sums over each pair
 * of rows are kept for the next window down. */
#include "core/scratch.h"
#include "filter/ties.h"
#include "tile_halves.h"

enum { MAX_LINE = 192 };

typedef int16_t Plane[PLANE_WORDS(MAX_LINE)];

typedef struct {
    Plane red_green, twice_blue, seven_sums;
} Line;

struct Strip {
    Line lines[3];
    Plane within[2], adjacent[5], outer[5]; /* the newest line's overlaps, by its own columns */
    /* Totals so far, by place in the window: of the newest row alone, of it with the row above, and
     * of the row above with it. */
    Plane alone[3], with_above[3], with_below[3];
    char staging[HALVES][3 * MAX_LINE];
};

static Strip *create(const Task *task, vf_dtype dtype, ptrdiff_t *columns)
{
    (void)task, (void)dtype;
    *columns = smaller(*columns, MAX_LINE - 2);
    return vf_new_scratch(sizeof(Strip), true);
}

static void read_line(const char *upper, const char *lower, ptrdiff_t count, Line *line)
{
    FOR_EACH_VECTOR_WITHIN (x, larger(count, LANES)) {
        HalfColours colours = join_halves(load_packed(upper + 3 * x), load_packed(lower + 3 * x));
        Words red_green = colours.red_green, blue = colours.blue;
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

/* Into `medians`, the packed colours of each half. */
static void choose_medians(Strip *strip, Line *const lines[3], ptrdiff_t count,
                           Vec medians[HALVES][MAX_LINE / LANES])
{
    const Line *rows[3] = {lines[0], lines[1], lines[2]};
    for (ptrdiff_t x = 0; x < count; x += LANES) {
        Words totals[9];
        find_totals(strip, rows[2], x, totals);
        Words lowest = totals[0];
        FOR_UNROLLED (i, 1, 9)
            lowest = lesser_words(lowest, totals[i]);
        int i = tie_order(8, 9);
        Words red_green = at(rows[i / 3]->red_green, x + i % 3);
        Words twice_blue = at(rows[i / 3]->twice_blue, x + i % 3);
        UNROLLED for (int turn = 7; turn >= 0; turn--)
        {
            i = tie_order(turn, 9);
            const Line *line = rows[i / 3];
            red_green = where_equal(totals[i], lowest, at(line->red_green, x + i % 3), red_green);
            twice_blue =
                where_equal(totals[i], lowest, at(line->twice_blue, x + i % 3), twice_blue);
        }
        Bits blue = (Bits)twice_blue >> 1;
        medians[0][x / LANES] = (Vec)(((Bits)red_green & 0xffff) | blue << 16);
        medians[1][x / LANES] = (Vec)((Bits)red_green >> 16 | (blue & 0xff0000));
    }
}

static ptrdiff_t filter(Strip *strip, const BorderedImage *input, Tile tile, const vf_image *output,
                        bool checks_range, StopCheck *stop_check)
{
    (void)checks_range;
    Line *lines[3] = {&strip->lines[0], &strip->lines[1], &strip->lines[2]};
    for (ptrdiff_t row = -2; row < half_rows(tile); row++) {
        Line *newest = lines[0];
        lines[0] = lines[1], lines[1] = lines[2], lines[2] = newest;
        read_line(find_row(input, tile, 0, row + 1, strip->staging[0]),
                  find_row(input, tile, 1, row + 1, strip->staging[1]), tile.columns + 2, newest);
        measure_line(strip, lines, tile.columns + 2);
        Vec medians[HALVES][MAX_LINE / LANES];
        choose_medians(strip, lines, tile.columns, medians);
        for (int half = 0; row >= 0 && half < HALVES; half++)
            write_row(output, tile, half, row, (Real *)medians[half], strip->staging[0]);
    }
    return vf_should_stop(stop_check, tile.rows * tile.columns * 9) ? 0 : tile.rows;
}

const Engine THIS_BUILD(vf_engine_narrow_median) = {create, filter};
