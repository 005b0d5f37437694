/* An engine for the 3x3 vector median of 8-bit RGB with norm 1.
 *
 * Less what all pixels of a window share, the total of x is 7 S(x) - its eight overlaps. The sums
 * over each pair of rows are kept for the next window down. */
#include "core/scratch.h"
#include "filter/ties.h"
#include "overlaps.h"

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

static void measure_line(Strip *strip, Line *const lines[3], ptrdiff_t count)
{
    const Line *top = lines[0], *middle = lines[1], *bottom = lines[2];
    for (ptrdiff_t x = 0; x < count; x += LANES) {
        Colour own = colour_at(bottom, x);
        FOR_UNROLLED (left, -2, 3) {
            if (left > 0)
                put(strip->within[left - 1], x, overlap(own, colour_at(bottom, x - left)));
            put(strip->adjacent[left + 2], x, overlap(own, colour_at(middle, x - left)));
            put(strip->outer[left + 2], x, overlap(own, colour_at(top, x - left)));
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
        totals[6 + place] = alone[place] = at(bottom->sums, x + place) - alone[place];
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

static void choose_medians(Strip *strip, Line *const lines[3], ptrdiff_t count, Medians medians)
{
    const Line *rows[3] = {lines[0], lines[1], lines[2]};
    for (ptrdiff_t x = 0; x < count; x += LANES) {
        Words totals[9];
        find_totals(strip, rows[2], x, totals);
        Words lowest = totals[0];
        FOR_UNROLLED (i, 1, 9)
            lowest = lesser_words(lowest, totals[i]);
        int i = tie_order(8, 9);
        Colour median = colour_at(rows[i / 3], x + i % 3);
        UNROLLED for (int turn = 7; turn >= 0; turn--)
        {
            i = tie_order(turn, 9);
            median =
                colour_where_equal(totals[i], lowest, colour_at(rows[i / 3], x + i % 3), median);
        }
        put_median(medians, x, median);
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
        read_line(find_row(input, tile, 0, row + 1, 1, strip->staging[0]),
                  find_row(input, tile, 1, row + 1, 1, strip->staging[1]), tile.columns + 2, 7,
                  newest);
        measure_line(strip, lines, tile.columns + 2);
        Medians medians;
        choose_medians(strip, lines, tile.columns, medians);
        for (int half = 0; row >= 0 && half < HALVES; half++)
            write_row(output, tile, half, row, (Real *)medians[half], strip->staging[0]);
    }
    return vf_should_stop(stop_check, tile.rows * tile.columns * 9) ? 0 : tile.rows;
}

const Engine THIS_BUILD(vf_engine_narrow_median_3x3) = {create, filter};
