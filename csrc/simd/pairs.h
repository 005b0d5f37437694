/* A pair of 16-bit integers in every lane. */
#ifndef VECFILT_SIMD_PAIRS_H
#define VECFILT_SIMD_PAIRS_H

#include <string.h>

#include "words.h"

INLINE Words splat_pair(const int16_t *pair)
{
#if VECTOR_BYTES == 32 /* On AMD's processors only this form needs no arithmetic unit. */
    float bits;
    memcpy(&bits, pair, sizeof bits);
    return (Words)_mm256_set1_ps(bits);
#else
    int32_t bits;
    memcpy(&bits, pair, sizeof bits);
    return (Words)(bits + (Ints){0});
#endif
}

#endif
