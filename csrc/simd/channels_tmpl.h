/* Separates and interleaves the three channels of LANES pixels.
 *
 * Template: REAL_BITS is 32 or 64. */
#ifndef VECFILT_SIMD_CHANNELS_TMPL_H
#define VECFILT_SIMD_CHANNELS_TMPL_H

#include "vector_tmpl.h"

#if VECTOR_BYTES > 16
/* Lane i of the result is taken from the vector numbered (i + first) % 3. */
INLINE Vec every_third(const Vec vectors[3], int first)
{
    enum { THIRDS = 0x9249, USED = (1 << LANES) - 1 };
    Vec a = vectors[first % 3], b = vectors[(first + 1) % 3], c = vectors[(first + 2) % 3];
#if VECTOR_BYTES == 64
    return where(THIRDS << 2 & USED, c, where(THIRDS << 1 & USED, b, a));
#else
    return X86(blend)(X86(blend)(a, b, THIRDS << 1 & USED), c, THIRDS << 2 & USED);
#endif
}

/* Lane i of the result is lane (i * step + first) % LANES. */
INLINE Vec stride_lanes(Vec vector, int step, int first)
{
    Ints lanes = {0};
    FOR_UNROLLED (i, 0, LANES)
        lanes[i] = (i * step + first) & (LANES - 1);
#if VECTOR_BYTES == 64
    return X86(permutexvar)((__m512i)lanes, vector);
#else
#if REAL_BITS == 64
    lanes = 2 * lanes | (2 * lanes + 1) << 32; /* each moves as two halves */
#endif
    return (Vec)_mm256_permutevar8x32_ps((__m256)vector, (__m256i)lanes);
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
#elif LANES == 2
    const Vec *m = mixed;
    channels[0] = (Vec){m[0][0], m[1][1]};
    channels[1] = (Vec){m[0][1], m[2][0]};
    channels[2] = (Vec){m[1][0], m[2][1]};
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
#elif LANES == 2
    Vec r = channels[0], g = channels[1], b = channels[2];
    mixed[0] = (Vec){r[0], g[0]};
    mixed[1] = (Vec){b[0], r[1]};
    mixed[2] = (Vec){g[1], b[1]};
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
