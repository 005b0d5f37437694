/* From one bit for each column to a list of the columns whose bit is set. Noise is random, so a
 * branch on the bits would often be mispredicted. A table takes them eight at a time instead. */
#ifndef VECFILT_COLUMN_LISTS_H
#define VECFILT_COLUMN_LISTS_H

#include <string.h>

#include "simd_samples.h"

enum { COLUMNS_PER_BYTE = 8, LIST_PADDING = LANES > COLUMNS_PER_BYTE ? LANES : COLUMNS_PER_BYTE };

/* The places of a byte's set bits, one in each byte of `places`, and how many there are. */
typedef struct {
    uint64_t places;
    int count;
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

INLINE unsigned byte_of_columns(const LaneBits *bits, size_t byte)
{
    return LANES == 4 ? bits[2 * byte] | bits[2 * byte + 1] << 4 : ((const uint8_t *)bits)[byte];
}

INLINE Column *append_columns(Column *end, unsigned byte, EightColumns first)
{
    EightColumns columns = first + widen_eight_bytes(&SET_BITS[byte].places);
    memcpy(end, &columns, sizeof columns);
    return end + SET_BITS[byte].count;
}

/* Returns the end of the list, beyond which its last column is repeated to fill a vector. */
INLINE const Column *list_columns(const LaneBits *bits, size_t width, Column *columns)
{
    Column *end = columns;
    EightColumns first = {0};
    size_t last = (width - 1) / COLUMNS_PER_BYTE, rest = width - last * COLUMNS_PER_BYTE;
    for (size_t byte = 0; byte < last; byte++, first += COLUMNS_PER_BYTE)
        end = append_columns(end, byte_of_columns(bits, byte), first);
    end = append_columns(end, byte_of_columns(bits, last) & ((1u << rest) - 1), first);
    if (end > columns)
        for (int pad = 0; pad < LANES; pad++)
            end[pad] = end[-1];
    return end;
}

#endif
