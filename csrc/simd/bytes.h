/* A vector of 8-bit samples, and the 16-bit arithmetic that their means need. */
#ifndef VECFILT_SIMD_BYTES_H
#define VECFILT_SIMD_BYTES_H

#include "keys_tmpl.h"

_Static_assert(KEY_BITS == 8, "bytes are keys of 8 bits");
typedef Keys Bytes;

/* a + b, or 255 if that is less. */
INLINE Bytes capped_sum_of_bytes(Bytes a, Bytes b)
{
#ifdef __SSE2__
    return (Bytes)X86_KEYS(adds)((NativeInts)a, (NativeInts)b);
#elif defined(__aarch64__)
    return vqaddq_u8(a, b);
#else
    return a + lower_keys(~a, b);
#endif
}

/* Bit i is set if byte i is 0. */
INLINE uint64_t zero_bytes(Bytes bytes)
{
#if VECTOR_BYTES == 64
    return _mm512_testn_epi8_mask((__m512i)bytes, (__m512i)bytes);
#elif defined(__SSE2__)
    return (uint32_t)X86_PREFIX(movemask_epi8)((NativeInts)(bytes == 0));
#else
    uint64_t bits = 0;
#ifdef __aarch64__
    if (vminvq_u8(bytes) > 0)
        return 0;
#endif
    for (int i = 0; i < VECTOR_BYTES; i++)
        bits |= (uint64_t)(bytes[i] == 0) << i;
    return bits;
#endif
}

/* a * b / 32768, rounded half up, for a below 16384 and b below 32768. */
INLINE UnsignedWords rounded_product(UnsignedWords a, UnsignedWords b)
{
#if VECTOR_BYTES > 16
    return (UnsignedWords)X86_PREFIX(mulhrs_epi16)((NativeInts)a, (NativeInts)b);
#elif defined(__SSE2__)
    return ((UnsignedWords)_mm_mulhi_epu16((__m128i)(a << 2), (__m128i)b) + 1) >> 1;
#elif defined(__aarch64__)
    return (UnsignedWords)vqrdmulhq_s16((int16x8_t)a, (int16x8_t)b);
#else
    Bits low = ((Bits)a & 0xffff) * ((Bits)b & 0xffff), high = ((Bits)a >> 16) * ((Bits)b >> 16);
    return (UnsignedWords)((low + 0x4000) >> 15 | (high + 0x4000) >> 15 << 16);
#endif
}

#if VECTOR_BYTES == 64
#define IN_EACH_16(...) __VA_ARGS__, __VA_ARGS__, __VA_ARGS__, __VA_ARGS__
#elif VECTOR_BYTES == 32
#define IN_EACH_16(...) __VA_ARGS__, __VA_ARGS__
#else
#define IN_EACH_16(...) __VA_ARGS__
#endif

/* For a table of eight words IN_EACH_16 bytes. An index of -1 gives 0. */
INLINE UnsignedWords look_up_words(UnsignedWords table, UnsignedWords index)
{
#if VECTOR_BYTES > 16
    return (UnsignedWords)X86_PREFIX(shuffle_epi8)((NativeInts)table,
                                                   (NativeInts)(index * 0x0202 + 0x0100));
#elif defined(__aarch64__)
    return (UnsignedWords)vqtbl1q_u8((Bytes)table, (Bytes)(index * 0x0202 + 0x0100));
#else
    UnsignedWords found = {0};
    FOR_UNROLLED (i, 0, 8)
        found |= (UnsignedWords)(index == (uint16_t)i) & table[i];
    return found;
#endif
}

#if VECTOR_BYTES > 16
/* Within each 16 bytes, byte i of the result is byte (i * step + first) % 16. */
INLINE Bytes stride_bytes(Bytes bytes, uint8_t step, uint8_t first)
{
    const Bytes places = {IN_EACH_16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15)};
    return (Bytes)X86_PREFIX(shuffle_epi8)((NativeInts)bytes,
                                           (NativeInts)((places * step + first) & 15));
}

/* Within each 16 bytes, byte i of the result is taken from a, b or c, by i % 3. */
INLINE Bytes every_third_byte(Bytes a, Bytes b, Bytes c)
{
    const Bytes thirds = {IN_EACH_16(0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0)};
#if VECTOR_BYTES == 64
    return a ^ ((a ^ b) & (Bytes)(thirds == 1)) ^ ((a ^ c) & (Bytes)(thirds == 2));
#else
    __m256i two = _mm256_blendv_epi8((__m256i)a, (__m256i)b, (__m256i)(thirds == 1));
    return (Bytes)_mm256_blendv_epi8(two, (__m256i)c, (__m256i)(thirds == 2));
#endif
}

/* 16 bytes of every 48. */
INLINE Bytes load_thirds(const char *source)
{
    __m256i two = _mm256_loadu2_m128i((const void *)(source + 48), (const void *)source);
#if VECTOR_BYTES == 64
    return (Bytes)_mm512_inserti64x4(
        _mm512_castsi256_si512(two),
        _mm256_loadu2_m128i((const void *)(source + 144), (const void *)(source + 96)), 1);
#else
    return (Bytes)two;
#endif
}

INLINE void store_thirds(char *target, Bytes bytes)
{
#if VECTOR_BYTES == 64
    _mm256_storeu2_m128i((void *)(target + 48), (void *)target,
                         _mm512_castsi512_si256((__m512i)bytes));
    _mm256_storeu2_m128i((void *)(target + 144), (void *)(target + 96),
                         _mm512_extracti64x4_epi64((__m512i)bytes, 1));
#else
    _mm256_storeu2_m128i((void *)(target + 48), (void *)target, (__m256i)bytes);
#endif
}
#endif

/* From r, g, b, r, g, b, ... to one vector for each channel. */
INLINE void load_rgb(const char *source, Bytes channels[3])
{
#if VECTOR_BYTES > 16
    Bytes mixed[3] = {load_thirds(source), load_thirds(source + 16), load_thirds(source + 32)};
    FOR_UNROLLED (c, 0, 3)
        channels[c] = stride_bytes(
            every_third_byte(mixed[c], mixed[(c + 2) % 3], mixed[(c + 1) % 3]), 3, (uint8_t)c);
#elif defined(__aarch64__)
    uint8x16x3_t split = vld3q_u8((const uint8_t *)source);
    FOR_UNROLLED (c, 0, 3)
        channels[c] = split.val[c];
#else
    uint8_t split[3][VECTOR_BYTES];
    FOR_UNROLLED (i, 0, 3 * VECTOR_BYTES)
        split[i % 3][i / 3] = (uint8_t)source[i];
    memcpy(channels, split, sizeof split);
#endif
}

INLINE void store_rgb(char *target, const Bytes channels[3])
{
#if VECTOR_BYTES > 16
    Bytes placed[3];
    FOR_UNROLLED (c, 0, 3)
        placed[c] = stride_bytes(channels[c], 11, (uint8_t)(-11 * c)); /* 3 * 11 is 1 modulo 16 */
    FOR_UNROLLED (i, 0, 3)
        store_thirds(target + 16 * i,
                     every_third_byte(placed[i], placed[(i + 1) % 3], placed[(i + 2) % 3]));
#elif defined(__aarch64__)
    uint8x16x3_t split = {{channels[0], channels[1], channels[2]}};
    vst3q_u8((uint8_t *)target, split);
#else
    uint8_t split[3][VECTOR_BYTES];
    memcpy(split, channels, sizeof split);
    FOR_UNROLLED (i, 0, 3 * VECTOR_BYTES)
        target[i] = (char)split[i % 3][i / 3];
#endif
}

#endif
