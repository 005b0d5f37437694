/* Moves between samples in memory and single-precision vectors. Each function touches exactly the
 * samples of LANES pixels, at any alignment. */
#ifndef VECFILT_SIMD_PIXELS_H
#define VECFILT_SIMD_PIXELS_H

#include <string.h>

#include "words.h"

_Static_assert(REAL_BITS == 32, "these functions are for single precision");

/* Whole vectors over exactly `count` pixels, at least LANES: the last overlaps the one before. It
 * gets a run of its own, which leaves the compiler a plain loop for the others. */
#define FOR_EACH_VECTOR_WITHIN(x, count)                                                           \
    for (ptrdiff_t last = (count) - LANES, run = 0; run < 2; run++)                                \
        for (ptrdiff_t x = run * last, stop = last + run; x < stop; x += LANES)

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

#if VECTOR_BYTES > 16
/* Lane i of the result is taken from the vector numbered (i + first) % 3. */
INLINE Vec every_third(const Vec vectors[3], int first)
{
    enum { THIRDS = 0x9249, USED = (1 << LANES) - 1 };
    Vec a = vectors[first % 3], b = vectors[(first + 1) % 3], c = vectors[(first + 2) % 3];
#if VECTOR_BYTES == 64
    return where(THIRDS << 2 & USED, c, where(THIRDS << 1 & USED, b, a));
#else
    return _mm256_blend_ps(_mm256_blend_ps(a, b, THIRDS << 1 & USED), c, THIRDS << 2 & USED);
#endif
}

/* Lane i of the result is lane (i * step + first) % LANES. */
INLINE Vec stride_lanes(Vec vector, int step, int first)
{
#if VECTOR_BYTES == 64
    Ints lanes = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return _mm512_permutexvar_ps((__m512i)((lanes * step + first) & 15), vector);
#else
    Ints lanes = {0, 1, 2, 3, 4, 5, 6, 7};
    return _mm256_permutevar8x32_ps(vector, (__m256i)((lanes * step + first) & 7));
#endif
}

/* 3 * INVERSE_OF_3 is 1 modulo LANES. */
enum { INVERSE_OF_3 = 11 };
#endif

/* From three vectors of r, g, b, r, g, b, ... to one vector for each channel. */
INLINE void split_channels(const Vec mixed[3], Vec channels[3])
{
#if VECTOR_BYTES > 16
    /* In each lane, exactly one of the three vectors holds a given channel. */
    Vec turned[3] = {mixed[0], mixed[3 - LANES % 3], mixed[LANES % 3]};
    channels[0] = stride_lanes(every_third(turned, 0), 3, 0);
    channels[1] = stride_lanes(every_third(turned, 2), 3, 1);
    channels[2] = stride_lanes(every_third(turned, 1), 3, 2);
#elif defined(__SSE2__)
    Vec late = _mm_shuffle_ps(mixed[1], mixed[2], _MM_SHUFFLE(2, 1, 3, 2));
    Vec early = _mm_shuffle_ps(mixed[0], mixed[1], _MM_SHUFFLE(1, 0, 2, 1));
    channels[0] = _mm_shuffle_ps(mixed[0], late, _MM_SHUFFLE(2, 0, 3, 0));
    channels[1] = _mm_shuffle_ps(early, late, _MM_SHUFFLE(3, 1, 2, 0));
    channels[2] = _mm_shuffle_ps(early, mixed[2], _MM_SHUFFLE(3, 0, 3, 1));
#else
    const Vec *m = mixed;
    channels[0] = (Vec){m[0][0], m[0][3], m[1][2], m[2][1]};
    channels[1] = (Vec){m[0][1], m[1][0], m[1][3], m[2][2]};
    channels[2] = (Vec){m[0][2], m[1][1], m[2][0], m[2][3]};
#endif
}

INLINE void mix_channels(const Vec channels[3], Vec mixed[3])
{
#if VECTOR_BYTES > 16
    Vec placed[3] = {stride_lanes(channels[0], INVERSE_OF_3, 0),
                     stride_lanes(channels[1], INVERSE_OF_3, -INVERSE_OF_3),
                     stride_lanes(channels[2], INVERSE_OF_3, -2 * INVERSE_OF_3)};
    mixed[0] = every_third(placed, 0);
    mixed[1] = every_third(placed, LANES);
    mixed[2] = every_third(placed, 2 * LANES);
#elif defined(__SSE2__)
    Vec red_green = _mm_shuffle_ps(channels[0], channels[1], _MM_SHUFFLE(2, 0, 2, 0));
    Vec green_blue = _mm_shuffle_ps(channels[1], channels[2], _MM_SHUFFLE(3, 1, 3, 1));
    Vec blue_red = _mm_shuffle_ps(channels[2], channels[0], _MM_SHUFFLE(3, 1, 2, 0));
    mixed[0] = _mm_shuffle_ps(red_green, blue_red, _MM_SHUFFLE(2, 0, 2, 0));
    mixed[1] = _mm_shuffle_ps(green_blue, red_green, _MM_SHUFFLE(3, 1, 2, 0));
    mixed[2] = _mm_shuffle_ps(blue_red, green_blue, _MM_SHUFFLE(3, 1, 3, 1));
#else
    Vec r = channels[0], g = channels[1], b = channels[2];
    mixed[0] = (Vec){r[0], g[0], b[0], r[1]};
    mixed[1] = (Vec){g[1], b[1], r[2], g[2]};
    mixed[2] = (Vec){b[2], r[3], g[3], b[3]};
#endif
}

#endif
