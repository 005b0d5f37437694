/* The vector median with norm 1 needs no reals. With S the sum of a pixel's channels,
 * L(x, y) = S(x) + S(y) - overlap(x, y), where the overlap is twice the sum of the channels'
 * minima. Integers add exactly in any order, so sums of overlaps are shared freely. */
#ifndef VECFILT_NARROW_OVERLAPS_H
#define VECFILT_NARROW_OVERLAPS_H

#include "tile_halves.h"

enum { MAX_LINE = 192 };

typedef int16_t Plane[PLANE_WORDS(MAX_LINE)];

typedef struct {
    Plane red_green, twice_blue, sums;
} Line;

typedef struct {
    Words red_green, twice_blue;
} Colour;

/* The line's sums are `weight` times S. */
INLINE void read_line(const char *upper, const char *lower, ptrdiff_t count, int16_t weight,
                      Line *line)
{
    FOR_EACH_VECTOR_WITHIN (x, larger(count, LANES)) {
        HalfColours colours = join_halves(load_packed(upper + 3 * x), load_packed(lower + 3 * x));
        Words red_green = colours.red_green, blue = colours.blue;
        put(line->red_green, x, red_green);
        put(line->twice_blue, x, blue + blue);
        put(line->sums, x, ((twice_byte_sums(red_green) >> 1) + blue) * weight);
    }
}

INLINE Colour colour_at(const Line *line, ptrdiff_t x)
{
    return (Colour){at(line->red_green, x), at(line->twice_blue, x)};
}

INLINE Words overlap(Colour a, Colour b)
{
    return twice_byte_sums(lesser_bytes(a.red_green, b.red_green)) +
           lesser_words(a.twice_blue, b.twice_blue);
}

INLINE Colour colour_where_equal(Words a, Words b, Colour if_true, Colour if_false)
{
    return (Colour){where_equal(a, b, if_true.red_green, if_false.red_green),
                    where_equal(a, b, if_true.twice_blue, if_false.twice_blue)};
}

/* The packed colours of each half. */
typedef Vec Medians[HALVES][MAX_LINE / LANES];

INLINE void put_median(Medians medians, ptrdiff_t x, Colour colour)
{
    Bits red_green = (Bits)colour.red_green, blue = (Bits)colour.twice_blue >> 1;
    medians[0][x / LANES] = (Vec)((red_green & 0xffff) | blue << 16);
    medians[1][x / LANES] = (Vec)(red_green >> 16 | (blue & 0xff0000));
}

#endif
