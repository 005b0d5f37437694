/* Four neighbouring floats from a place for each lane cost little more than one: they are loaded
 * together and transposed. */
#ifndef VECFILT_SIMD_QUADS_H
#define VECFILT_SIMD_QUADS_H

#include <stddef.h>

#include "vector_tmpl.h"

typedef float Quad __attribute__((vector_size(16), aligned(4)));

/* The quads of every fourth lane, side by side. */
INLINE Vec load_quads(const float *plane, const ptrdiff_t *places)
{
#define QUAD(lane) (*(const Quad *)(plane + places[lane]))
#if VECTOR_BYTES == 64
    return _mm512_insertf32x8(_mm512_castps256_ps512(_mm256_set_m128(QUAD(4), QUAD(0))),
                              _mm256_set_m128(QUAD(12), QUAD(8)), 1);
#elif VECTOR_BYTES == 32
    return _mm256_set_m128(QUAD(4), QUAD(0));
#else
    return QUAD(0);
#endif
#undef QUAD
}

/* Lane l of values[i] becomes plane[places[l] + i]. */
INLINE void gather_quads(const float *plane, const ptrdiff_t places[LANES], Vec values[4])
{
    Vec rows[4];
    FOR_UNROLLED (i, 0, 4)
        rows[i] = load_quads(plane, places + i);
#ifdef __SSE2__
    const Vec pairs[4] = {X86(unpacklo)(rows[0], rows[1]), X86(unpacklo)(rows[2], rows[3]),
                          X86(unpackhi)(rows[0], rows[1]), X86(unpackhi)(rows[2], rows[3])};
    FOR_UNROLLED (i, 0, 2) {
        values[2 * i] = X86(shuffle)(pairs[2 * i], pairs[2 * i + 1], 0x44);
        values[2 * i + 1] = X86(shuffle)(pairs[2 * i], pairs[2 * i + 1], 0xee);
    }
#else
    FOR_UNROLLED (i, 0, 4)
        values[i] = (Vec){rows[0][i], rows[1][i], rows[2][i], rows[3][i]};
#endif
}

#endif
