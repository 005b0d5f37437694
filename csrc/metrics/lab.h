/* Distances in CIELAB, for sRGB with a D65 white. The constants are the rounded ones in common use,
 * which scikit-image has too. */
#ifndef VECFILT_METRICS_LAB_H
#define VECFILT_METRICS_LAB_H

#include "core/samples.h"
#include "simd/elementary_tmpl.h"

/* Every instruction set keeps the same SLOTS partial sums, so that all round alike. */
enum { BATCH = 512, SLOTS = 16 };

/* Up to BATCH pairs of pixels that differ, by image and channel. The spare slots hold padding, and
 * keep the planes from sharing cache sets. */
typedef struct {
    _Alignas(VECTOR_BYTES) Real samples[2][3][BATCH + SLOTS];
    size_t count;
} Pairs;

/* From sRGB's encoding, with white at 1. */
INLINE Vec linear_light(Vec value)
{
    Vec curved = power((absolute(value) + (Real)0.055) * (Real)(1 / 1.055), (Real)2.4);
    return where(greater(value, splat((Real)0.04045)), curved, value * (Real)(1 / 12.92));
}

/* For a positive x. Dividing its bits by -3 gives x^(-1/3) within 4%, and two steps with the
 * series of (1 - error)^(-1/3) make that exact. */
INLINE Vec cube_root(Vec x)
{
    static const double series[] = {1.0 / 3, 2.0 / 9, 14.0 / 81};
    const Real octave = 1LL << MANTISSA_BITS;
    Vec start = to_reals((Ints)splat(1)) * (Real)(4.0 / 3) - (Real)0.06 * octave;
    Vec inverse = (Vec)to_ints(start - to_reals((Ints)x) * (Real)(1.0 / 3));
    Vec error = 1 - (x * inverse) * (inverse * inverse);
    inverse += inverse * error * polynomial(series, 3, error);
    error = 1 - (x * inverse) * (inverse * inverse);
    inverse += inverse * error * polynomial(series, sizeof(Real) == sizeof(float) ? 1 : 3, error);
    return x * inverse * inverse;
}

/* X, Y or Z over that of white, through Lab's curve. */
INLINE Vec response(const Pairs *pairs, int image, size_t i, int axis)
{
    static const double to_xyz[3][3] = {{0.412453, 0.357580, 0.180423},
                                        {0.212671, 0.715160, 0.072169},
                                        {0.019334, 0.119193, 0.950227}};
    static const double white[3] = {0.95047, 1, 1.08883};
    Vec share = load(&pairs->samples[image][0][i]) * (Real)(to_xyz[axis][0] / white[axis]) +
                load(&pairs->samples[image][1][i]) * (Real)(to_xyz[axis][1] / white[axis]) +
                load(&pairs->samples[image][2][i]) * (Real)(to_xyz[axis][2] / white[axis]);
    Vec knee = splat((Real)0.008856);
    return where(greater(share, knee), cube_root(maximum(share, knee)),
                 share * (Real)7.787 + (Real)(16.0 / 116));
}

INLINE Vec lab_distance(const Pairs *pairs, size_t i)
{
    Vec x = response(pairs, 0, i, 0) - response(pairs, 1, i, 0);
    Vec y = response(pairs, 0, i, 1) - response(pairs, 1, i, 1);
    Vec z = response(pairs, 0, i, 2) - response(pairs, 1, i, 2);
    Vec lightness = 116 * y, a = 500 * (x - y), b = 200 * (y - z);
    return root(lightness * lightness + a * a + b * b);
}

/* Fills the last vector with pairs of blacks, whose distance is 0. */
INLINE void pad(Pairs *pairs)
{
    for (int image = 0; image < 2; image++)
        for (int channel = 0; channel < 3; channel++)
            store(&pairs->samples[image][channel][pairs->count], splat(0));
}

/* The pairs are padded, and in linear light. */
INLINE double sum_lab_distances(const Pairs *pairs)
{
    Real slots[SLOTS] = {0};
    for (size_t i = 0; i < pairs->count; i += LANES)
        store(&slots[i % SLOTS], load(&slots[i % SLOTS]) + lab_distance(pairs, i));
    double sum = 0;
    for (int slot = 0; slot < SLOTS; slot++)
        sum += slots[slot];
    return sum;
}

#endif
