/* What the narrow engines share. They take 8-bit RGB in small windows. A tile is cut into an upper
 * and a lower half, whose samples alternate in 16-bit lanes, so two rows are filtered at once. */
#ifndef VECFILT_NARROW_TILE_HALVES_H
#define VECFILT_NARROW_TILE_HALVES_H

#include "filter/engine/prefetch.h"
#include "filter/engines.h"
#include "simd/pixels.h"
#include "simd/words.h"

enum { HALVES = 2 };

/* A plane has a margin at each end, since neighbours are read beyond its line. */
enum { MARGIN = LANES > 8 ? LANES : 8 };
#define PLANE_WORDS(columns) (HALVES * ((columns) + 2 * MARGIN))

/* The words of LANES columns. */
INLINE Words at(const int16_t *plane, ptrdiff_t x)
{
    return load_words(plane + HALVES * (MARGIN + x));
}

INLINE void put(int16_t *plane, ptrdiff_t x, Words value)
{
    store_words(plane + HALVES * (MARGIN + x), value);
}

typedef struct {
    Words red_green, blue;
} HalfColours;

INLINE HalfColours join_halves(Ints upper, Ints lower)
{
    Bits first = (Bits)upper, second = (Bits)lower;
    return (HalfColours){(Words)((first & 0xffff) | second << 16),
                         (Words)(first >> 16 | (second & 0xff0000))};
}

/* The halves of a tile with an odd number of rows share the middle one. */
INLINE ptrdiff_t half_rows(Tile tile)
{
    return (tile.rows + 1) / 2;
}

INLINE ptrdiff_t row_in_tile(Tile tile, int half, ptrdiff_t row)
{
    return half * (tile.rows - half_rows(tile)) + row;
}

static Run run_of_bytes(char *bytes)
{
    return (Run){bytes, VF_UINT8, false, 3, 1};
}

static bool is_dense(const vf_image *image)
{
    return image->strides[VF_COLUMNS] == 3 && image->strides[VF_CHANNELS] == 1;
}

/* A row of a half and `reach` more pixels at each end: in the image if it can be, else in
 * `staging`. */
static const char *find_row(const BorderedImage *input, Tile tile, int half, ptrdiff_t row,
                            int reach, char *staging)
{
    Tile span = {tile.frame, tile.row + row_in_tile(tile, half, row), tile.column - reach, 1,
                 tile.columns + 2 * reach};
    prefetch_row(look_below(&input->image, span), span.columns);
    if (is_dense(&input->image) && span.columns >= LANES && is_inside(&input->image, span))
        return vf_pixel_at(&input->image, span.frame, span.row, span.column);
    vf_read_line(run_of_bytes(staging), input, span.frame, span.row, span.column, span.columns);
    return staging;
}

static void write_row(const vf_image *output, Tile tile, int half, ptrdiff_t row,
                      const Real *packed, char *staging)
{
    row = row_in_tile(tile, half, row);
    bool is_direct = is_dense(output) && tile.columns >= LANES;
    char *target = is_direct ? vf_pixel_at(output, 0, row, 0) : staging;
    FOR_EACH_VECTOR_WITHIN (x, larger(tile.columns, LANES))
        store_packed(target + 3 * x, (Ints)load(packed + x));
    if (!is_direct)
        vf_copy_pixels(vf_run_at(output, 0, row, 0), run_of_bytes(staging), tile.columns, 3);
    prefetch_row(look_below(output, (Tile){.row = row}), tile.columns);
}

#endif
