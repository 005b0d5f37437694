/* Turns samples into keys that rank as they do, and back. Nothing is rounded. */
#ifndef VECFILT_MEDIAN_KEYS_H
#define VECFILT_MEDIAN_KEYS_H

#include "kernels.h"
#include "simd/keys_tmpl.h"

static const KeyBits TOP_BIT = (KeyBits)1 << (KEY_BITS - 1);
/* The lowest bit of a float's exponent. */
static const KeyBits EXPONENT_UNIT = (KeyBits)(1ull << (KEY_BITS == 64   ? 52
                                                        : KEY_BITS == 32 ? 23
                                                                         : 10));

INLINE bool any_top_bit(Keys keys)
{
    KeyBits all = 0;
    for (size_t lane = 0; lane < sizeof keys / sizeof all; lane++)
        all |= keys[lane];
    return all & TOP_BIT;
}

/* The top bit is set for a NaN or an infinity. */
INLINE Keys mark_missing(Keys floats)
{
    return (floats & (KeyBits)~TOP_BIT) + EXPONENT_UNIT;
}

/* A negative double moves down by one step, which parts -0 from 0. */
INLINE Keys key_of_float(Keys bits)
{
    Keys sign = bits >> (KEY_BITS - 1);
    return KEY_BITS == 64 ? bits + sign : bits ^ (-sign | TOP_BIT);
}

INLINE Keys float_of_key(Keys key)
{
    Keys top = key >> (KEY_BITS - 1);
    return KEY_BITS == 64 ? key - top : key ^ ((top - 1) | TOP_BIT);
}

static void flip_signs(char *line, ptrdiff_t bytes)
{
    for (ptrdiff_t x = 0; x < bytes; x += sizeof(Keys))
        store_keys(line + x, load_keys(line + x) ^ TOP_BIT);
}

static bool to_keys(Form form, char *line, ptrdiff_t bytes)
{
    if (form == SIGNED) {
        flip_signs(line, bytes);
        return true;
    }
    Keys marks = {0};
    for (ptrdiff_t x = 0; x < bytes; x += sizeof(Keys)) {
        Keys floats = load_keys(line + x);
        marks |= mark_missing(floats);
        store_keys(line + x, key_of_float(floats));
    }
    return !any_top_bit(marks);
}

static void to_samples(Form form, char *line, ptrdiff_t bytes)
{
    if (form == SIGNED)
        flip_signs(line, bytes);
    else
        for (ptrdiff_t x = 0; x < bytes; x += sizeof(Keys))
            store_keys(line + x, float_of_key(load_keys(line + x)));
}

#endif
