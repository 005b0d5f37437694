/* Part of vector_tmpl.h, for a "vector" of one float, in plain scalar arithmetic. */
#ifndef VECFILT_SIMD_ONE_LANE_H
#define VECFILT_SIMD_ONE_LANE_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define LANES 1
#define INLINE static inline
#define NO_LANES false
#define ALL_LANES true

typedef float Vec;
typedef bool Mask;

#define splat(value) ((float)(value))
#define load(source) (*(source))
#define store(target, value) (*(target) = (value))
#define less(a, b) ((a) < (b))
#define greater(a, b) ((a) > (b))
#define equal(a, b) ((a) == (b))
#define invert(mask) (!(mask))
#define where(mask, if_true, if_false) ((mask) ? (if_true) : (if_false))
#define lane_bits(mask) ((unsigned)(mask))
#define absolute fabsf
#define root sqrtf

INLINE float add_where(bool mask, float sum, float term)
{
    return mask ? sum + term : sum;
}

INLINE float minimum(float a, float b)
{
    return a < b ? a : b;
}

INLINE float maximum(float a, float b)
{
    return a > b ? a : b;
}

INLINE float bits_as_number(float value)
{
    int32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (float)bits;
}

INLINE float number_as_bits(float number)
{
    int32_t bits = (int32_t)number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

#endif
