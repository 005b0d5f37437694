/* Moves between samples in memory and single-precision vectors. Each function touches exactly the
 * samples of LANES pixels, at any alignment. */
#ifndef VECFILT_SIMD_PIXELS_H
#define VECFILT_SIMD_PIXELS_H

#include <string.h>

#include "words.h"

_Static_assert(REAL_BITS == 32, "these functions are for single precision");

typedef uint8_t NarrowBytes __attribute__((vector_size(LANES)));
typedef uint16_t NarrowWords __attribute__((vector_size(2 * LANES)));

#ifdef __SSE2__
INLINE __m128i load_bytes(const void *source, size_t count)
{
    if (count == 16)
        return _mm_loadu_si128(source);
    if (count == 8)
        return _mm_loadl_epi64(source);
    int32_t bytes;
    memcpy(&bytes, source, sizeof bytes);
    return _mm_cvtsi32_si128(bytes);
}
#endif

INLINE Ints load_uint8(const void *source)
{
#if VECTOR_BYTES > 16
    return (Ints)X86_PREFIX(cvtepu8_epi32)(load_bytes(source, LANES));
#elif defined(__SSE2__)
    __m128i zero = _mm_setzero_si128();
    return (Ints)_mm_unpacklo_epi16(_mm_unpacklo_epi8(load_bytes(source, LANES), zero), zero);
#else
    NarrowBytes bytes;
    memcpy(&bytes, source, sizeof bytes);
    return __builtin_convertvector(bytes, Ints);
#endif
}

INLINE Ints load_uint16(const void *source)
{
#if VECTOR_BYTES == 64
    return (Ints)_mm512_cvtepu16_epi32(_mm256_loadu_si256(source));
#elif VECTOR_BYTES == 32
    return (Ints)_mm256_cvtepu16_epi32(load_bytes(source, 16));
#elif defined(__SSE2__)
    return (Ints)_mm_unpacklo_epi16(load_bytes(source, 8), _mm_setzero_si128());
#else
    NarrowWords words;
    memcpy(&words, source, sizeof words);
    return __builtin_convertvector(words, Ints);
#endif
}

/* The values must fit the sample, here and in store_uint16. */
INLINE void store_uint8(void *target, Ints values)
{
#if VECTOR_BYTES == 32
    __m128i words = _mm_packs_epi32(_mm256_castsi256_si128((__m256i)values),
                                    _mm256_extracti128_si256((__m256i)values, 1));
    __m128i bytes = _mm_packus_epi16(words, words);
#elif VECTOR_BYTES == 16 && defined(__SSE2__)
    __m128i words = _mm_packs_epi32((__m128i)values, (__m128i)values);
    __m128i bytes = _mm_packus_epi16(words, words);
#elif VECTOR_BYTES == 64
    __m128i bytes = _mm512_cvtepi32_epi8((__m512i)values);
#else
    NarrowBytes bytes = __builtin_convertvector(values, NarrowBytes);
#endif
    memcpy(target, &bytes, LANES);
}

INLINE void store_uint16(void *target, Ints values)
{
#if VECTOR_BYTES == 32
    __m128i words = _mm_packus_epi32(_mm256_castsi256_si128((__m256i)values),
                                     _mm256_extracti128_si256((__m256i)values, 1));
#elif VECTOR_BYTES == 16 && defined(__SSE2__)
    __m128i centred = (__m128i)(values - 32768); /* SSE2 packs signed words only */
    __m128i words = _mm_packs_epi32(centred, centred) ^ _mm_set1_epi16(INT16_MIN);
#elif VECTOR_BYTES == 64
    __m256i words = _mm512_cvtepi32_epi16((__m512i)values);
#else
    NarrowWords words = __builtin_convertvector(values, NarrowWords);
#endif
    memcpy(target, &words, 2 * LANES);
}

#define SPREAD_COLOURS(first)                                                                      \
    first, first + 1, first + 2, -1, first + 3, first + 4, first + 5, -1, first + 6, first + 7,    \
        first + 8, -1, first + 9, first + 10, first + 11, -1
#define GATHER_COLOURS 0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, -1, -1, -1, -1

/* 8-bit colours, each packed in the low three bytes of its lane. */
INLINE Ints load_packed(const char *source)
{
#if VECTOR_BYTES == 64
    Ints quarters = {0, 1, 2, 0, 3, 4, 5, 0, 6, 7, 8, 0, 9, 10, 11, 0};
    __m512i bytes =
        _mm512_permutexvar_epi32((__m512i)quarters, _mm512_maskz_loadu_epi32(0x0fff, source));
    return (Ints)_mm512_shuffle_epi8(bytes,
                                     _mm512_broadcast_i32x4(_mm_setr_epi8(SPREAD_COLOURS(0))));
#elif VECTOR_BYTES == 32
    __m256i bytes = _mm256_inserti128_si256(_mm256_castsi128_si256(load_bytes(source, 16)),
                                            load_bytes(source + 8, 16), 1);
    return (Ints)_mm256_shuffle_epi8(bytes, _mm256_setr_epi8(SPREAD_COLOURS(0), SPREAD_COLOURS(4)));
#else
    uint64_t low, high;
    memcpy(&low, source, sizeof low);
    memcpy(&high, source + 4, sizeof high);
    typedef uint64_t Halves __attribute__((vector_size(16)));
    Halves two_each = {low, high >> 16};
    return (Ints)((two_each & 0xffffff) | (two_each << 8 & 0xffffff00000000));
#endif
}

INLINE void store_packed(char *target, Ints colours)
{
#if VECTOR_BYTES == 64
    Ints joined = {GATHER_COLOURS};
    __m512i bytes = _mm512_shuffle_epi8((__m512i)colours,
                                        _mm512_broadcast_i32x4(_mm_setr_epi8(GATHER_COLOURS)));
    _mm512_mask_storeu_epi32(target, 0x0fff, _mm512_permutexvar_epi32((__m512i)joined, bytes));
#elif VECTOR_BYTES == 32
    __m256i bytes =
        _mm256_shuffle_epi8((__m256i)colours, _mm256_setr_epi8(GATHER_COLOURS, GATHER_COLOURS));
    bytes = _mm256_permutevar8x32_epi32(bytes, _mm256_setr_epi32(0, 1, 2, 4, 5, 6, 0, 0));
    _mm_storeu_si128((void *)target, _mm256_castsi256_si128(bytes));
    _mm_storel_epi64((void *)(target + 16), _mm256_extracti128_si256(bytes, 1));
#else
    typedef uint64_t Halves __attribute__((vector_size(16)));
    Halves two_each = ((Halves)colours & 0xffffff) | ((Halves)colours >> 32 << 24);
    uint64_t low = two_each[0] | two_each[1] << 48;
    uint32_t high = (uint32_t)(two_each[1] >> 16);
    memcpy(target, &low, sizeof low);
    memcpy(target + sizeof low, &high, sizeof high);
#endif
}

typedef uint32_t Column;

/* For each lane, the three samples from its column on. It reads a fourth. */
INLINE void gather_triples(const Real *plane, const Column *columns, Vec triples[3])
{
#ifdef __SSE2__
    Vec fours[4];
    for (int i = 0; i < 4; i++) {
        __m128 first = _mm_loadu_ps(plane + columns[i]);
#if VECTOR_BYTES == 16
        fours[i] = first;
#else
        __m256 half = _mm256_set_m128(_mm_loadu_ps(plane + columns[i + 4]), first);
#if VECTOR_BYTES == 32
        fours[i] = half;
#else
        Vec whole = _mm512_castps256_ps512(half);
        whole = _mm512_insertf32x4(whole, _mm_loadu_ps(plane + columns[i + 8]), 2);
        fours[i] = _mm512_insertf32x4(whole, _mm_loadu_ps(plane + columns[i + 12]), 3);
#endif
#endif
    }
    Vec early = X86(unpacklo)(fours[0], fours[1]), late = X86(unpacklo)(fours[2], fours[3]);
    triples[0] = X86(shuffle)(early, late, _MM_SHUFFLE(1, 0, 1, 0));
    triples[1] = X86(shuffle)(early, late, _MM_SHUFFLE(3, 2, 3, 2));
    triples[2] = X86(shuffle)(X86(unpackhi)(fours[0], fours[1]), X86(unpackhi)(fours[2], fours[3]),
                              _MM_SHUFFLE(1, 0, 1, 0));
#else
    for (int i = 0; i < 3; i++)
        triples[i] = (Vec){plane[columns[0] + i], plane[columns[1] + i], plane[columns[2] + i],
                           plane[columns[3] + i]};
#endif
}

#endif
