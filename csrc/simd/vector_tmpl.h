/* A vector of reals, as wide as the instruction set being compiled for allows. The operators
 * + - * / work on it, also with a Real on one side. Everything here gives the same bits on every
 * instruction set.
 *
 * Template: REAL_BITS is 32 or 64, and cmake/library.cmake sets INSTRUCTION_SET. */
#ifndef VECFILT_SIMD_VECTOR_TMPL_H
#define VECFILT_SIMD_VECTOR_TMPL_H

#if !defined(REAL_BITS) || !defined(INSTRUCTION_SET)
#error "define REAL_BITS and INSTRUCTION_SET before including this template"
#endif

#include <float.h>
#include <stdbool.h>
#include <stdint.h>

#if defined(__AVX512F__)
#include <immintrin.h>
#define VECTOR_BYTES 64
#define X86_PREFIX(operation) _mm512_##operation
#elif defined(__AVX2__)
#include <immintrin.h>
#define VECTOR_BYTES 32
#define X86_PREFIX(operation) _mm256_##operation
#else
#define VECTOR_BYTES 16
#if defined(__SSE2__)
#include <emmintrin.h>
#define X86_PREFIX(operation) _mm_##operation
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif
#endif

#if REAL_BITS == 64
typedef double Real;
typedef int64_t RealBits;
typedef uint64_t UnsignedBits;
#define LANES (VECTOR_BYTES / 8)
#define REAL_MAX DBL_MAX
#define REAL_MIN DBL_MIN
#define MANTISSA_BITS 52
#define X86(operation) X86_PREFIX(operation##_pd)
#define AVX512_COMPARE _mm512_cmp_pd_mask
#define NEON(operation) operation##_f64
#else
typedef float Real;
typedef int32_t RealBits;
typedef uint32_t UnsignedBits;
#define LANES (VECTOR_BYTES / 4)
#define REAL_MAX FLT_MAX
#define REAL_MIN FLT_MIN
#define MANTISSA_BITS 23
#define X86(operation) X86_PREFIX(operation##_ps)
#define AVX512_COMPARE _mm512_cmp_ps_mask
#define NEON(operation) operation##_f32
#endif

#define INLINE static inline __attribute__((always_inline))
#define NOINLINE static __attribute__((noinline, unused))

/* Given a count, clang unrolls a loop before inlining has made its length a constant, and then
 * never again. That leaves arrays of vectors in memory. */
#ifdef __clang__
#pragma clang diagnostic ignored "-Wpass-failed" /* for a length that stays unknown */
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define UNROLLED _Pragma("GCC unroll 48")
#endif
#define FOR_UNROLLED(i, first, end) UNROLLED for (int i = (first); i < (end); i++)

/* Whole vectors over exactly `count` pixels, at least LANES: the last overlaps the one before. It
 * gets a run of its own, which leaves the compiler a plain loop for the others. */
#define FOR_EACH_VECTOR_WITHIN(x, count)                                                           \
    for (ptrdiff_t last = (count) - LANES, run = 0; run < 2; run++)                                \
        for (ptrdiff_t x = run * last, stop = last + run; x < stop; x += LANES)

/* A cast between these keeps the bits. */
typedef Real Vec __attribute__((vector_size(VECTOR_BYTES)));
typedef RealBits Ints __attribute__((vector_size(VECTOR_BYTES)));
typedef UnsignedBits Bits __attribute__((vector_size(VECTOR_BYTES)));
typedef Real UnalignedVec __attribute__((vector_size(VECTOR_BYTES), aligned(sizeof(Real))));

INLINE Vec splat(Real value)
{
    return value - (Vec){0};
}

INLINE Vec load(const Real *source)
{
    return *(const UnalignedVec *)source;
}

INLINE void store(Real *target, Vec value)
{
    *(UnalignedVec *)target = value;
}

/* Stops the compiler from loading a value anew for each use, since unaligned loads are scarce. */
INLINE Vec in_register(Vec value)
{
#ifdef __x86_64__
    __asm__("" : "+v"(value));
#endif
    return value;
}

/* The opposite: values loaded so far are loaded again, rather than kept and spilled. */
INLINE void forget_loads(void)
{
    __asm__ volatile("" ::: "memory");
}

INLINE Vec to_reals(Ints integers)
{
    return __builtin_convertvector(integers, Vec);
}

/* Rounds towards zero. The value must fit. */
INLINE Ints to_ints(Vec value)
{
    return __builtin_convertvector(value, Ints);
}

INLINE Vec bits_as_number(Vec value)
{
    return to_reals((Ints)value);
}

INLINE Vec number_as_bits(Vec number)
{
    return (Vec)to_ints(number);
}

/* A Mask holds one truth value for each lane. Combine masks with & and |. */
#if VECTOR_BYTES == 64
#if REAL_BITS == 64
typedef __mmask8 Mask;
#else
typedef __mmask16 Mask;
#endif
#define COMPARE(a, operator, b, predicate) AVX512_COMPARE(a, b, predicate)
#else
typedef Ints Mask;
#define COMPARE(a, operator, b, predicate) opaque((Mask)(a operator b))

/* gcc 12 crashes on masks of 64-bit lanes that it rewrites into comparisons that SSE2 lacks. */
INLINE Mask opaque(Mask mask)
{
#if REAL_BITS == 64 && VECTOR_BYTES == 16 && defined(__SSE2__)
    __asm__("" : "+x"(mask));
#endif
    return mask;
}
#endif

INLINE Mask less(Vec a, Vec b)
{
    return COMPARE(a, <, b, _CMP_LT_OQ);
}

INLINE Mask at_most(Vec a, Vec b)
{
    return COMPARE(a, <=, b, _CMP_LE_OQ);
}

INLINE Mask greater(Vec a, Vec b)
{
    return COMPARE(a, >, b, _CMP_GT_OQ);
}

INLINE Mask at_least(Vec a, Vec b)
{
    return COMPARE(a, >=, b, _CMP_GE_OQ);
}

INLINE Mask equal(Vec a, Vec b)
{
    return COMPARE(a, ==, b, _CMP_EQ_OQ);
}

INLINE Mask invert(Mask mask)
{
    return (Mask)~mask;
}

#define NO_LANES ((Mask){0})
#define ALL_LANES invert(NO_LANES)

#if LANES > 8
typedef uint16_t LaneBits;
#else
typedef uint8_t LaneBits;
#endif

/* Bit i is set if lane i is true. */
INLINE unsigned lane_bits(Mask mask)
{
#if VECTOR_BYTES == 64
    return mask;
#elif defined(__SSE2__)
    return (unsigned)X86(movemask)((Vec)mask);
#else
    unsigned bits = 0;
    for (int lane = 0; lane < LANES; lane++)
        bits |= (unsigned)mask[lane] & 1u << lane;
    return bits;
#endif
}

INLINE bool any(Mask mask)
{
    return lane_bits(mask) != 0;
}

INLINE Vec where(Mask mask, Vec if_true, Vec if_false)
{
#if VECTOR_BYTES == 64
    return X86(mask_blend)(mask, if_false, if_true);
#elif VECTOR_BYTES == 32
    return X86(blendv)(if_false, if_true, (Vec)mask);
#else
    return (Vec)((mask & (Ints)if_true) | (~mask & (Ints)if_false));
#endif
}

/* 0 in the other lanes. */
INLINE Vec only_where(Mask mask, Vec value)
{
#if VECTOR_BYTES == 64
    return X86(maskz_mov)(mask, value);
#else
    return (Vec)(mask & (Ints)value);
#endif
}

/* sum + term in the lanes of the mask, and sum in the others. `sum` is not -0. */
INLINE Vec add_where(Mask mask, Vec sum, Vec term)
{
#if VECTOR_BYTES == 64
    return X86(mask_add)(sum, mask, sum, term);
#else
    return sum + only_where(mask, term);
#endif
}

/* One more in the lanes of the mask. */
INLINE Ints count_where(Mask mask, Ints count)
{
#if VECTOR_BYTES == 64
    return (Ints)where(mask, (Vec)(count + 1), (Vec)count);
#else
    return count - mask;
#endif
}

INLINE Mask fewer(Ints count, int limit)
{
#if VECTOR_BYTES == 64 || REAL_BITS == 64
    return less(to_reals(count), splat((Real)limit));
#else
    return count < limit;
#endif
}

/* These two give b if either is NaN, or if they are equal. */
INLINE Vec minimum(Vec a, Vec b)
{
#ifdef __SSE2__
    return X86(min)(a, b);
#else
    return where(less(a, b), a, b);
#endif
}

INLINE Vec maximum(Vec a, Vec b)
{
#ifdef __SSE2__
    return X86(max)(a, b);
#else
    return where(greater(a, b), a, b);
#endif
}

/* The same for values that are no NaN, and of which at most one is negative. Their bits then rank
 * as they do, and more of the processor's units can compare integers. */
INLINE Vec least(Vec a, Vec b)
{
#if VECTOR_BYTES == 32 && REAL_BITS == 32
    return (Vec)_mm256_min_epi32((__m256i)a, (__m256i)b);
#else
    return minimum(a, b);
#endif
}

INLINE Vec greatest(Vec a, Vec b)
{
#if VECTOR_BYTES == 32 && REAL_BITS == 32
    return (Vec)_mm256_max_epi32((__m256i)a, (__m256i)b);
#else
    return maximum(a, b);
#endif
}

/* table[index] or, for an index beyond it, table[last]. It may read a whole vector of the table. */
INLINE Vec look_up(const Real *table, int last, Ints index)
{
#if VECTOR_BYTES == 32 && REAL_BITS == 32
    if (last < LANES)
        return _mm256_permutevar8x32_ps(load(table),
                                        _mm256_min_epi32((__m256i)index, _mm256_set1_epi32(last)));
#elif VECTOR_BYTES == 64 && REAL_BITS == 32
    if (last < LANES)
        return _mm512_permutexvar_ps(_mm512_min_epi32((__m512i)index, _mm512_set1_epi32(last)),
                                     load(table));
#endif
    Vec value = splat(table[last]);
    for (int i = last - 1; i >= 0; i--)
        value = where(fewer(index, i + 1), splat(table[i]), value);
    return value;
}

INLINE Vec absolute(Vec value)
{
    return (Vec)((Ints)value & ~(Ints)splat((Real)-0.0));
}

/* a * b + c, only for a product that needs no rounding: then fusing the two changes nothing. */
INLINE Vec exact_product_plus(Vec a, Vec b, Vec c)
{
#if VECTOR_BYTES > 16
    return X86(fmadd)(a, b, c);
#else
    return a * b + c;
#endif
}

INLINE Vec root(Vec value)
{
#if defined(__SSE2__)
    return X86(sqrt)(value);
#elif defined(__aarch64__)
    return NEON(vsqrtq)(value);
#else
    for (int lane = 0; lane < LANES; lane++)
        value[lane] = (Real)__builtin_sqrt(value[lane]);
    return value;
#endif
}

#endif
