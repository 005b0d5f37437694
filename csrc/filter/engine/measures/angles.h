/* Directions, and the angle between two from their distance: the chord. Inner products would be
 * quicker, but lose small angles to rounding. */
#ifndef VECFILT_MEASURES_ANGLES_H
#define VECFILT_MEASURES_ANGLES_H

#include "core/arccos.h"
#include "filter/engine/window.h"
#include "simd/elementary_tmpl.h"

/* Directions lie on a sphere, so a chord is its diameter times the sine of half the angle. The cube
 * of this diameter is the leading coefficient of 2 asin, which spares that multiplication. */
#define DIAMETER 0.778244380045937

/* Dividing by the largest component gives exact multiples the very same direction. */
PART void divide_by_largest(const Window *window, Vector x, Real *result, ptrdiff_t step)
{
    Vec largest = absolute(component(x, 0));
    FOR_EACH_CHANNEL (c, window)
        if (c > 0)
            largest = greatest(largest, absolute(component(x, c)));
    Vec grey = only_where(equal(largest, splat(0)), splat(1)); /* black counts as grey */
    FOR_EACH_CHANNEL (c, window)
        store(result + c * step, (component(x, c) + grey) / (largest + grey));
}

PART void scale_to_sphere(const Window *window, Real *vector, ptrdiff_t step)
{
    Vec scale = (Real)(DIAMETER / 2) / root(squared_length(window, (Vector){vector, step}));
    FOR_EACH_CHANNEL (c, window)
        store(vector + c * step, load(vector + c * step) * scale);
}

INLINE Vector direction_of(const Window *window, Vector x, Vec *components)
{
    divide_by_largest(window, x, (Real *)components, LANES);
    scale_to_sphere(window, (Real *)components, LANES);
    return computed(components);
}

/* Quicker, for a sum of pixels. Its squares stay in range, and it need not match a multiple. */
PART Vector direction_of_sum(const Window *window, Vec *sum)
{
    Vec squares = squared_length(window, computed(sum));
    Mask is_black = equal(squares, splat(0));
    Vec scale =
        (Real)(DIAMETER / 2) / root(where(is_black, splat((Real)CHANNELS(window)), squares));
    FOR_EACH_CHANNEL (c, window)
        sum[c] = where(is_black, splat(1), sum[c]) * scale;
    return computed(sum);
}

/* The square of the chord from u to -v. */
INLINE Vec squared_opposite_chord(const Window *window, Vector u, Vector v)
{
    SUM_OVER_CHANNELS(sum, window, u, v, square(a + b));
    return sum;
}

INLINE Mask is_beyond(Vec squared_chord, double half_chord_of_unit_vectors)
{
    double chord = DIAMETER * half_chord_of_unit_vectors;
    return greater(squared_chord, splat((Real)(chord * chord)));
}

/* The paper's approximation has one cubic for narrow angles, up to 60 degrees, and one for wide. */
INLINE Mask is_wide(Vec squared_chord)
{
    return is_beyond(squared_chord, SIXTY_DEGREES_HALF_CHORD);
}

INLINE Vec narrow_angle(Vec squared_chord, Vec chord)
{
    const Real a = (Real)(2 * ASIN_CUBIC[2] / (DIAMETER * DIAMETER));
    const Real b = (Real)(2 * ASIN_CUBIC[1] / DIAMETER);
    const Real rest = (Real)(2 * ASIN_CUBIC[0] - (double)a * b);
    return greatest((chord + a) * (squared_chord + b) + rest, splat(0));
}

/* The cubic of the cosine, 1 + slope * squared_chord, multiplied out. */
INLINE Vec wide_angle(Vec squared_chord)
{
    const double *c = ACOS_CUBIC, slope = -2 / (DIAMETER * DIAMETER);
    const double cubic[] = {c[0] + c[1] + c[2] + c[3], (c[1] + 2 * c[2] + 3 * c[3]) * slope,
                            (c[2] + 3 * c[3]) * slope * slope, c[3] * slope * slope * slope};
    return polynomial(cubic, 4, squared_chord);
}

INLINE Vec acute_angle(Vec squared_chord, Vec narrow)
{
    return where(is_wide(squared_chord), wide_angle(squared_chord), narrow);
}

NOINLINE Vec exact_angle(const Window *window, Vector u, Vector v)
{
    Vec chord = root(squared_distance(window, u, v));
    Vec opposite = root(squared_opposite_chord(window, u, v));
    Vec tangent = minimum(chord, opposite) / ((Real)DIAMETER + maximum(chord, opposite));
    Vec acute = 4 * arctangent(tangent);
    return where(greater(chord, opposite), (Real)PI - acute, acute);
}

/* Only signed data has obtuse angles. */
INLINE Vec fast_angle(const Window *window, Vector u, Vector v, bool is_signed)
{
    Vec squared = squared_distance(window, u, v);
    Mask is_obtuse = is_beyond(squared, RIGHT_ANGLE_HALF_CHORD);
    if (is_signed)
        squared = where(is_obtuse, squared_opposite_chord(window, u, v), squared);
    Vec acute = acute_angle(squared, narrow_angle(squared, root(squared)));
    return is_signed ? where(is_obtuse, (Real)PI - acute, acute) : acute;
}

/* A(x, y), from the directions of x and y. */
PART Vec angle(const Window *window, Vector u, Vector v)
{
    return EXACT_ACOS(window) ? exact_angle(window, u, v)
                              : fast_angle(window, u, v, window->has_negatives);
}

#endif
