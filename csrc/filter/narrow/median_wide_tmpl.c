/* An engine for the vector median of 8-bit RGB with norm 1, in squares of 5, 7 or 9.
 *
 * Among n pixels, the total of x is n S(x) + the window's sum of S - the overlaps of x with all,
 * itself included. The overlaps are kept as the upward and downward sums that
 * engine/totals/totals_any.h explains. */
#include "core/scratch.h"
#include "filter/ties.h"
#include "overlaps.h"

enum { MAX_SIDE = MAX_NARROW_SIDE, MAX_OFFSETS = 2 * MAX_SIDE - 1 };

typedef UnsignedWords Sum; /* may wrap around on its way to a total */

struct Strip {
    Line lines[MAX_SIDE];        /* a ring */
    Plane overlaps[MAX_OFFSETS]; /* of the newest line with another, by offset */
    Plane column_sums, zeros[MAX_SIDE];
    char staging[HALVES][3 * MAX_LINE];
    int side;
    _Alignas(CACHE_LINE) Plane
        sums[]; /* the rings of downward and of upward sums; a slot has a plane for each place */
};

static Strip *create(const Task *task, vf_dtype dtype, ptrdiff_t *columns)
{
    (void)dtype;
    int side = task->size[VF_COLUMNS], slots = side + side * (side + 1) / 2;
    *columns = smaller(*columns, MAX_LINE - (side - 1));
    Strip *strip = vf_new_scratch(sizeof(Strip) + slots * side * sizeof(Plane), true);
    if (strip)
        strip->side = side;
    return strip;
}

INLINE Plane *downward_sums(Strip *strip, int side, int row)
{
    return strip->sums + row % side * side;
}

INLINE Plane *upward_sums(Strip *strip, int side, int row, int above)
{
    int age = side - 1 - above;
    return strip->sums + (side + age * (age + 1) / 2 + row % (age + 1)) * side;
}

/* The sum of the overlaps that the window covers when the pixel is at `place`, from that at the
 * next place. `overlaps` run from the leftmost offset on. */
INLINE Sum slide(int side, const Words *overlaps, int place, Sum covered)
{
    int first = side - 1 - place;
    if (first > 0)
        return covered + (Sum)(overlaps[first + side - 1] - overlaps[first - 1]);
    FOR_UNROLLED (i, 0, side)
        covered += (Sum)overlaps[i];
    return covered;
}

INLINE void add_upward(Strip *strip, int side, int row, int above, bool is_own, ptrdiff_t length)
{
    const Line *lower = &strip->lines[row % side], *upper = &strip->lines[(row - above) % side];
    Plane *before = is_own ? NULL : upward_sums(strip, side, row, above - 1);
    Plane *sums = upward_sums(strip, side, row, above);
    for (ptrdiff_t x = 0; x < length; x += LANES) {
        Colour own = colour_at(lower, x);
        Words overlaps[MAX_OFFSETS];
        Sum covered = {0}, weighted = (Sum)at(lower->sums, x) * (uint16_t)(side * side);
        FOR_UNROLLED (i, 0, 2 * side - 1) {
            overlaps[i] = overlap(own, colour_at(upper, x + i - (side - 1)));
            if (!is_own)
                put(strip->overlaps[i], x, overlaps[i]);
            int place = 2 * side - 2 - i;
            if (place >= side)
                continue;
            covered = slide(side, overlaps, place, covered);
            put(sums[place], x, (Words)((is_own ? weighted : (Sum)at(before[place], x)) - covered));
        }
    }
}

/* The same overlaps, as the upper line sees them. */
INLINE void add_downward(Strip *strip, int side, int row, int above, ptrdiff_t length)
{
    Plane *sums = downward_sums(strip, side, row - above),
          *before = above > 1 ? sums : strip->zeros;
    for (ptrdiff_t x = 0; x < length; x += LANES) {
        Words overlaps[MAX_OFFSETS];
        FOR_UNROLLED (i, 0, 2 * side - 1)
            overlaps[i] = at(strip->overlaps[2 * side - 2 - i], x + i - (side - 1));
        Sum covered = {0};
        FOR_UNROLLED (i, 0, side) {
            int place = side - 1 - i;
            covered = slide(side, overlaps, place, covered);
            put(sums[place], x, (Words)((Sum)at(before[place], x) - covered));
        }
    }
}

/* Without the window's sum of S, the totals of larger windows would not rank as signed words. */
INLINE bool needs_shared_part(int side)
{
    return side * side * 3 * UINT8_MAX > INT16_MAX;
}

INLINE void add_line(Strip *strip, int side, int row, ptrdiff_t length)
{
    add_upward(strip, side, row, 0, true, length);
    for (int above = 1; above < side && above <= row; above++) {
        add_upward(strip, side, row, above, false, length);
        add_downward(strip, side, row, above, length);
    }
    for (ptrdiff_t x = 0; needs_shared_part(side) && x < length; x += LANES) {
        Words column = {0};
        FOR_UNROLLED (i, 0, side)
            column += at(strip->lines[i].sums, x);
        put(strip->column_sums, x, column);
    }
}

INLINE Sum shared_part(const Strip *strip, int side, ptrdiff_t x)
{
    Sum shared = {0};
    if (!needs_shared_part(side))
        return shared;
    FOR_UNROLLED (place, 0, side)
        shared += (Sum)at(strip->column_sums, x + place);
    return shared - (INT16_MAX + 1);
}

typedef struct {
    const Line *line;
    Plane *upward, *downward;
} WindowRow;

typedef struct {
    Sum shared;
    Words total;
    Colour colour;
} Lowest;

INLINE void update_lowest(WindowRow row, int place, ptrdiff_t x, Lowest *lowest)
{
    x += place;
    Words total =
        (Words)(lowest->shared + (Sum)at(row.upward[place], x) + (Sum)at(row.downward[place], x));
    lowest->total = lesser_words(lowest->total, total);
    lowest->colour =
        colour_where_equal(total, lowest->total, colour_at(row.line, x), lowest->colour);
}

INLINE void choose_medians(Strip *strip, int side, int top, ptrdiff_t columns, Medians medians)
{
    WindowRow rows[MAX_SIDE];
    for (int i = 0; i < side; i++)
        rows[i] = (WindowRow){&strip->lines[(top + i) % side], upward_sums(strip, side, top + i, i),
                              i < side - 1 ? downward_sums(strip, side, top + i) : strip->zeros};
    for (ptrdiff_t x = 0; x < columns; x += LANES) {
        Lowest lowest = {.shared = shared_part(strip, side, x), .total = (Words){0} + INT16_MAX};
        IN_REVERSE_TIE_ORDER(i, side, place, side, update_lowest(rows[i], place, x, &lowest));
        put_median(medians, x, lowest.colour);
    }
}

INLINE void filter_square(Strip *strip, int side, const BorderedImage *input, Tile tile,
                          const vf_image *output)
{
    int reach = side / 2;
    ptrdiff_t length = tile.columns + side - 1;
    for (int row = 0, top = 1 - side; top < half_rows(tile); row++, top++) {
        read_line(find_row(input, tile, 0, row - reach, reach, strip->staging[0]),
                  find_row(input, tile, 1, row - reach, reach, strip->staging[1]), length, 1,
                  &strip->lines[row % side]);
        add_line(strip, side, row, length);
        if (top < 0)
            continue;
        Medians medians;
        choose_medians(strip, side, top, tile.columns, medians);
        for (int half = 0; half < HALVES; half++)
            write_row(output, tile, half, top, (Real *)medians[half], strip->staging[0]);
    }
}

static ptrdiff_t filter(Strip *strip, const BorderedImage *input, Tile tile, const vf_image *output,
                        bool checks_range, StopCheck *stop_check)
{
    (void)checks_range;
    int side = strip->side;
    if (side == 5)
        filter_square(strip, 5, input, tile, output);
    else if (side == 7)
        filter_square(strip, 7, input, tile, output);
    else
        filter_square(strip, MAX_SIDE, input, tile, output);
    return vf_should_stop(stop_check, tile.rows * tile.columns * side * side) ? 0 : tile.rows;
}

const Engine THIS_BUILD(vf_engine_narrow_median_wide) = {create, filter};
