/* Converts LANES samples that lie side by side, in native byte order, to reals and back.
 *
 * Template: each value of REAL_BITS has its own dtypes. */
#ifndef VECFILT_ENGINE_SAMPLES_TMPL_H
#define VECFILT_ENGINE_SAMPLES_TMPL_H

#include <string.h>

#include "core/samples.h"
#include "simd/vector_tmpl.h"

static const vf_dtype REAL_DTYPE = REAL_BITS == 64 ? VF_FLOAT64 : VF_FLOAT32;

/* The rest of this file takes only the dtypes that this returns. vf_copy_pixels converts the others
 * to reals. */
INLINE vf_dtype staged_dtype(vf_dtype dtype)
{
    bool is_kept = REAL_BITS == 64 ? dtype == VF_INT32
                                   : dtype == VF_UINT8 || dtype == VF_UINT16 || dtype == VF_INT16;
    return is_kept ? dtype : REAL_DTYPE;
}

INLINE ptrdiff_t size_of(vf_dtype dtype)
{
    switch (dtype) {
    case VF_UINT8: return 1;
    case VF_UINT16:
    case VF_INT16: return 2;
    case VF_FLOAT64: return 8;
    default: return 4;
    }
}

/* FOR_DTYPE calls function(dtype, ...) with the dtype as a constant. */
#if REAL_BITS == 64
#define FOR_DTYPE(dtype, function, ...)                                                            \
    ((dtype) == VF_INT32 ? function(VF_INT32, __VA_ARGS__) : function(VF_FLOAT64, __VA_ARGS__))

typedef int32_t NarrowInts __attribute__((vector_size(4 * LANES)));

INLINE Vec load_samples(vf_dtype dtype, const char *source)
{
    if (dtype == VF_FLOAT64) {
        Vec samples;
        memcpy(&samples, source, sizeof samples);
        return samples;
    }
    NarrowInts samples;
    memcpy(&samples, source, sizeof samples);
    return __builtin_convertvector(samples, Vec);
}

/* Rounds half up, and clips. Adding the constant rounds half to even. */
INLINE NarrowInts to_int32(Vec value)
{
    value = minimum(maximum(value, splat(INT32_MIN)), splat(INT32_MAX));
    Vec nearest = value + 0x1.8p52 - 0x1.8p52;
    Vec raised = only_where(equal(value - nearest, splat(0.5)), splat(1));
    return __builtin_convertvector(nearest + raised, NarrowInts);
}

INLINE void store_samples(vf_dtype dtype, char *target, Vec value)
{
    NarrowInts samples = to_int32(value);
    if (dtype == VF_INT32)
        memcpy(target, &samples, sizeof samples);
    else
        memcpy(target, &value, sizeof value);
}

#define store_unrounded store_samples
#else
#include "simd/pixels.h"

#define FOR_DTYPE(dtype, function, ...)                                                            \
    ((dtype) == VF_UINT8    ? function(VF_UINT8, __VA_ARGS__)                                      \
     : (dtype) == VF_UINT16 ? function(VF_UINT16, __VA_ARGS__)                                     \
     : (dtype) == VF_INT16  ? function(VF_INT16, __VA_ARGS__)                                      \
                            : function(VF_FLOAT32, __VA_ARGS__))

INLINE Vec load_samples(vf_dtype dtype, const char *source)
{
    if (dtype == VF_FLOAT32) {
        Vec samples;
        memcpy(&samples, source, sizeof samples);
        return samples;
    }
    Ints samples = dtype == VF_UINT8 ? load_uint8(source) : load_uint16(source);
    return to_reals(dtype == VF_INT16 ? (samples ^ 32768) - 32768 : samples);
}

/* Rounds half up, and clips. */
INLINE Ints to_unsigned(Vec value, Real highest)
{
    return to_ints(minimum(maximum(value, splat(0)), splat(highest)) + 0.5f);
}

INLINE void store_samples(vf_dtype dtype, char *target, Vec value)
{
    if (dtype == VF_UINT8)
        store_uint8(target, to_unsigned(value, UINT8_MAX));
    else if (dtype == VF_UINT16)
        store_uint16(target, to_unsigned(value, UINT16_MAX));
    else if (dtype == VF_INT16)
        store_uint16(target, to_unsigned(value + 32768, UINT16_MAX) ^ 32768);
    else
        memcpy(target, &value, sizeof value);
}

/* For values that the dtype holds. */
INLINE void store_unrounded(vf_dtype dtype, char *target, Vec value)
{
    if (size_of(dtype) == 2)
        store_uint16(target, dtype == VF_INT16 ? to_ints(value) & UINT16_MAX : to_ints(value));
    else
        store_samples(dtype, target, value);
}
#endif

#endif
