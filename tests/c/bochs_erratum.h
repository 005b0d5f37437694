/* Bochs 2.7 takes 2 to an odd power for a perfect square: its VRSQRT14PS turns 2 into 1, where the
 * manual promises 0.7071 within 2^-14. Code built for it looks up the next float instead. */
#ifdef __AVX512F__
#include <immintrin.h>

static inline __m512 mended_rsqrt14(__m512 value)
{
    __m512i bits = (__m512i)value;
    __mmask16 is_odd_power = _mm512_testn_epi32_mask(bits, _mm512_set1_epi32(0xffffff));
    return _mm512_rsqrt14_ps(
        (__m512)_mm512_mask_or_epi32(bits, is_odd_power, bits, _mm512_set1_epi32(1)));
}

#define _mm512_rsqrt14_ps mended_rsqrt14
#endif
