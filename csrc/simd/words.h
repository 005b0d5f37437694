/* A vector of 16-bit integers, with twice the lanes of a Vec. */
#ifndef VECFILT_SIMD_WORDS_H
#define VECFILT_SIMD_WORDS_H

#include "vector_tmpl.h"

typedef int16_t Words __attribute__((vector_size(VECTOR_BYTES)));
typedef uint16_t UnsignedWords __attribute__((vector_size(VECTOR_BYTES)));
typedef int16_t UnalignedWords __attribute__((vector_size(VECTOR_BYTES), aligned(2)));

#if VECTOR_BYTES == 64
typedef __m512i NativeInts;
#elif VECTOR_BYTES == 32
typedef __m256i NativeInts;
#elif defined(__SSE2__)
typedef __m128i NativeInts;
#endif

INLINE Words load_words(const int16_t *source)
{
    return *(const UnalignedWords *)source;
}

INLINE void store_words(int16_t *target, Words value)
{
    *(UnalignedWords *)target = value;
}

/* One channel of 8-bit colours, each packed in the low three bytes of its lane. */
INLINE Vec packed_channel(Ints colours, int channel)
{
    return to_reals(channel == 2 ? colours >> 16 : colours >> 8 * channel & 255);
}

/* Red and blue as the words of each lane, or for `half` 1, green. */
INLINE Vec packed_words(Ints colours, int half)
{
    return (Vec)(half == 0 ? colours & 0xff00ff : colours >> 8 & 0xff);
}

INLINE Words where_equal(Words a, Words b, Words if_true, Words if_false)
{
#if VECTOR_BYTES == 64
    return (Words)_mm512_mask_blend_epi16(_mm512_cmpeq_epi16_mask((__m512i)a, (__m512i)b),
                                          (__m512i)if_false, (__m512i)if_true);
#else
    Words mask = (Words)(a == b);
    return (mask & if_true) | (~mask & if_false);
#endif
}

INLINE Words lesser_words(Words a, Words b)
{
#ifdef __SSE2__
    return (Words)X86_PREFIX(min_epi16)((NativeInts)a, (NativeInts)b);
#else
    Words mask = (Words)(a < b);
    return (mask & a) | (~mask & b);
#endif
}

/* Byte by byte, unsigned. */
INLINE Words lesser_bytes(Words a, Words b)
{
#ifdef __SSE2__
    return (Words)X86_PREFIX(min_epu8)((NativeInts)a, (NativeInts)b);
#else
    typedef uint8_t Bytes __attribute__((vector_size(VECTOR_BYTES)));
    Words mask = (Words)((Bytes)a < (Bytes)b);
    return (mask & a) | (~mask & b);
#endif
}

INLINE Words high_bytes(Words value)
{
    return (Words)((UnsignedWords)value >> 8);
}

/* The result is unsigned, as is everything in subtract_down_to_0. */
INLINE Words squared_words(Words value)
{
    return (Words)((UnsignedWords)value * (UnsignedWords)value);
}

INLINE Words subtract_down_to_0(Words a, Words b)
{
#ifdef __SSE2__
    return (Words)X86_PREFIX(subs_epu16)((NativeInts)a, (NativeInts)b);
#elif defined(__aarch64__)
    return (Words)vqsubq_u16((uint16x8_t)a, (uint16x8_t)b);
#else
    UnsignedWords x = (UnsignedWords)a, y = (UnsignedWords)b;
    return (Words)(x - y) & (Words)(x > y);
#endif
}

/* Twice the sum of each word's two unsigned bytes. */
INLINE Words twice_byte_sums(Words value)
{
#if VECTOR_BYTES > 16
    return (Words)X86_PREFIX(maddubs_epi16)((NativeInts)value, X86_PREFIX(set1_epi8)(2));
#else
    Words sums = (value & 255) + high_bytes(value);
    return sums + sums;
#endif
}

/* For each lane of an Ints, the sum of the products of its two words. */
INLINE Ints word_products(Words a, Words b)
{
#ifdef __SSE2__
    return (Ints)X86_PREFIX(madd_epi16)((NativeInts)a, (NativeInts)b);
#elif defined(__aarch64__)
    int32x4_t low = vmull_s16(vget_low_s16((int16x8_t)a), vget_low_s16((int16x8_t)b));
    return (Ints)vpaddq_s32(low, vmull_high_s16((int16x8_t)a, (int16x8_t)b));
#else
    Ints low = ((Ints)((Bits)a << 16) >> 16) * ((Ints)((Bits)b << 16) >> 16);
    return low + ((Ints)a >> 16) * ((Ints)b >> 16);
#endif
}

#endif
