/* Our own exp, log, power and arctangent, because those of the C library differ between systems.
 * Each is a short polynomial or ratio, good to a few units in the last place.
 *
 * Template: the number of terms follows REAL_BITS. */
#ifndef VECFILT_SIMD_ELEMENTARY_TMPL_H
#define VECFILT_SIMD_ELEMENTARY_TMPL_H

#ifndef REAL_BITS
#error "define REAL_BITS before including this template"
#endif

#include "vector_tmpl.h"

#if REAL_BITS == 64
enum { EXP_TERMS = 14, ARCTAN_TERMS = 20, EXP_LIMIT = 700 };
#else
enum { EXP_TERMS = 7, ARCTAN_TERMS = 9, EXP_LIMIT = 80 };
#endif

static const double INVERSE_FACTORIALS[] = {
    1.0 / 1,       1.0 / 1,        1.0 / 2,         1.0 / 6,          1.0 / 24,
    1.0 / 120,     1.0 / 720,      1.0 / 5040,      1.0 / 40320,      1.0 / 362880,
    1.0 / 3628800, 1.0 / 39916800, 1.0 / 479001600, 1.0 / 6227020800,
};

#define LN_2 0.693147180559945309
#define SQRT_HALF 0.707106781186547524

/* Adding this to a small real rounds it to an integer, and leaves that in the low bits. */
#define ROUNDER ((Real)(3LL << (MANTISSA_BITS - 1)))

INLINE Vec polynomial(const double *coefficients, int count, Vec x)
{
    Vec sum = splat((Real)coefficients[count - 1]);
#pragma GCC unroll 16
    for (int i = count - 2; i >= 0; i--)
        sum = sum * x + (Real)coefficients[i];
    return sum;
}

/* 1 + x/3 + x^2/5 + ... */
INLINE Vec odd_series(int count, Vec x)
{
    Vec sum = splat((Real)(1.0 / (2 * count - 1)));
#pragma GCC unroll 20
    for (int i = count - 2; i >= 0; i--)
        sum = sum * x + (Real)(1.0 / (2 * i + 1));
    return sum;
}

/* e^x for x up to EXP_LIMIT. Exactly 1 at 0, and exactly 0 below -EXP_LIMIT. */
INLINE Vec exponential(Vec x)
{
    const Real short_ln_2 = 355.0 / 512;
    Vec bounded = maximum(x, splat(-EXP_LIMIT));
    Vec rounded = bounded * (Real)(1 / LN_2) + ROUNDER;
    Vec octaves = rounded - ROUNDER;
    Vec rest = exact_product_plus(octaves, splat(-short_ln_2), bounded) +
               octaves * (Real)2.1219444005469058e-4; /* short_ln_2 - ln 2 */
    Bits result = (Bits)polynomial(INVERSE_FACTORIALS, EXP_TERMS, rest);
    result += (Bits)rounded << MANTISSA_BITS;
    return where(less(x, splat(-EXP_LIMIT)), splat(0), (Vec)result);
}

/* A weight that is 0 unless it `counts`. Dividing is left to the caller, who may have more to
 * divide by. */
typedef struct {
    Vec numerator, denominator;
    Mask counts;
} Fraction;

/* e^(-rate x) for a weight, with neither negative. It is quicker than `exponential`, and below
 * 2^-60 it is 0, so that no product of two is subnormal, which many processors are slow with. */
INLINE Fraction decay_fraction(Vec x, Real rate)
{
#if REAL_BITS == 64
    return (Fraction){exponential(x * -rate), splat(1), at_most(x * rate, splat(60 * LN_2))};
#else
    Vec octaves = x * (rate * (Real)(-1 / LN_2)), rounded = octaves + ROUNDER;
    Vec f = octaves - (rounded - ROUNDER);
    /* The best ratio of quadratics for 2^f on [-1/2, 1/2]: within 5e-7, and exactly 1 at 0. */
    Vec even = f * f + 25.039107f, odd = f * 8.6778388f;
    return (Fraction){(Vec)((Bits)(even + odd) + ((Bits)rounded << MANTISSA_BITS)), even - odd,
                      at_least(octaves, splat(-60))};
#endif
}

INLINE Vec decay(Vec x, Real rate)
{
    Fraction weight = decay_fraction(x, rate);
    return where(weight.counts, weight.numerator / weight.denominator, splat(0));
}

/* ln x for finite x >= 0. Exactly 0 at 1, and finite (below -EXP_LIMIT) at 0. */
INLINE Vec logarithm(Vec x)
{
    /* x = mantissa * 2^octaves, with the mantissa between sqrt(1/2) and sqrt(2). */
    Bits lowest = (Bits)splat((Real)SQRT_HALF), above = (Bits)x - lowest;
    Vec mantissa = (Vec)((above & (((UnsignedBits)1 << MANTISSA_BITS) - 1)) + lowest);
    Vec octaves = to_reals((Ints)above >> MANTISSA_BITS);
    Vec ratio = (mantissa - 1) / (mantissa + 1);
#if REAL_BITS == 64
    Vec series = 2 * odd_series(11, ratio * ratio);
#else
    const double best_quadratic[] = {2, 0.66655622, 0.41201996}; /* within 1.5e-7 */
    Vec series = polynomial(best_quadratic, 3, ratio * ratio);
#endif
    return octaves * (Real)LN_2 + ratio * series;
}

NOINLINE Vec any_power(Vec base, Real exponent)
{
    Vec result = exponential(minimum(logarithm(base) * exponent, splat(EXP_LIMIT)));
    return where(greater(base, splat(0)), result, splat(exponent == 0));
}

/* For a base and an exponent that are finite and not negative. 0^0 is 1. */
INLINE Vec power(Vec base, Real exponent)
{
    if (exponent == 1)
        return base;
    if (exponent == (Real)0.5)
        return root(base);
    if (exponent == (Real)3.5)
        return base * base * base * root(base);
    return any_power(base, exponent);
}

/* For |x| up to tan(pi/8). */
INLINE Vec arctangent(Vec x)
{
    return x * odd_series(ARCTAN_TERMS, -(x * x));
}

#endif
