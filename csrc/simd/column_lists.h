/* From one bit for each column to a list of the columns whose bit is set. Noise is random, so a
 * branch on the bits would often be mispredicted. A table takes them eight at a time instead. */
#ifndef VECFILT_SIMD_COLUMN_LISTS_H
#define VECFILT_SIMD_COLUMN_LISTS_H

#include <string.h>

#include "pixels.h"

/* The places of a byte's set bits, one in each byte of `places`, and how many there are. */
typedef struct {
    uint64_t places;
    uint64_t count;
} SetBits;

/* Each level lists its lower bits twice: without its own bit, and with it. */
#define BIT_0(places, count) {places, count}, {(places) << 8, count + 1}
#define BIT_1(places, count) BIT_0(places, count), BIT_0((places) << 8 | 1, count + 1)
#define BIT_2(places, count) BIT_1(places, count), BIT_1((places) << 8 | 2, count + 1)
#define BIT_3(places, count) BIT_2(places, count), BIT_2((places) << 8 | 3, count + 1)
#define BIT_4(places, count) BIT_3(places, count), BIT_3((places) << 8 | 4, count + 1)
#define BIT_5(places, count) BIT_4(places, count), BIT_4((places) << 8 | 5, count + 1)
#define BIT_6(places, count) BIT_5(places, count), BIT_5((places) << 8 | 6, count + 1)
static const SetBits SET_BITS[256] = {BIT_6(0ULL, 0), BIT_6(7ULL, 1)};

enum { LIST_PADDING = 2 * LANES };

/* Appends the columns of one vector, which starts at `first`. It writes up to LIST_PADDING more. */
INLINE Column *append_columns(Column *end, unsigned bits, Ints first)
{
    FOR_UNROLLED (byte, 0, (LANES + 7) / 8) {
        const SetBits *set = &SET_BITS[(uint8_t)(bits >> 8 * byte)];
        Ints columns = first + 8 * byte + load_uint8(set);
        memcpy(end, &columns, sizeof columns);
        end += set->count;
    }
    return end;
}

/* Returns the end of the list. */
INLINE Column *list_columns(const LaneBits *bits, size_t width, Column *columns)
{
    Ints first = {0};
    size_t last = (width - 1) / LANES, rest = width - last * LANES;
    for (size_t i = 0; i < last; i++, first += LANES)
        columns = append_columns(columns, bits[i], first);
    return append_columns(columns, bits[last] & ((1u << rest) - 1), first);
}

#endif
