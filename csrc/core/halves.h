/* To and from float16, without branches, so that loops over these run in vectors. */
#ifndef VECFILT_CORE_HALVES_H
#define VECFILT_CORE_HALVES_H

#include <math.h>
#include <stdint.h>
#include <string.h>

static inline float float_of_bits(int32_t bits)
{
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline uint64_t bits_of_double(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* A subnormal is read as if it had the leading 1, which is then subtracted. */
static inline float from_half(int32_t half)
{
    enum { ONE = 1 << 23, BIAS = (127 - 15) * ONE };
    int32_t magnitude = half & 0x7fff, sign = (half & 0x8000) * -0x10000;
    int32_t is_subnormal = (magnitude - 0x400) >> 31, is_not_finite = (0x7bff - magnitude) >> 31;
    int32_t bits = (magnitude << 13) + BIAS + (is_subnormal & ONE) + (is_not_finite & BIAS);
    float value = float_of_bits(bits) - float_of_bits(is_subnormal & (BIAS + ONE));
    return copysignf(value, float_of_bits(sign));
}

/* Rounds half to even, and clips. Of the lower word, it matters only whether it is 0. */
static inline uint16_t to_half(double value)
{
    enum { LARGEST = 0x7bff, SMALLEST_NORMAL = (1023 - 14) << 20, BIAS = (1023 - 15) << 20 };
    uint64_t bits = bits_of_double(value);
    uint32_t upper = (uint32_t)(bits >> 32) | ((uint32_t)bits != 0);
    int32_t magnitude = upper & INT32_MAX, is_subnormal = -(magnitude < SMALLEST_NORMAL);
    int32_t normal = (magnitude - BIAS + 0x1ff + (magnitude >> 10 & 1)) >> 10;
    int32_t subnormal = bits_of_double(fabs(value) + 0x1p28) & 0x7ff;
    int32_t half = (subnormal & is_subnormal) | (normal & ~is_subnormal);
    return (uint16_t)((upper >> 16 & 0x8000) | (half < LARGEST ? half : LARGEST));
}

#endif
