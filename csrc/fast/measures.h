/* What is measured between two vectors. Distances are in the image's units, not in levels. */
#ifndef VECFILT_FAST_MEASURES_H
#define VECFILT_FAST_MEASURES_H

#include <math.h>

#include "../arccos.h"
#include "elementary.h"
#include "window.h"

/* Declares `sum`, the sum over the channels c of a term that may use the components a and b. */
#define SUM_OVER_CHANNELS(sum, window, x, y, term)                                                 \
    Vec sum = splat(-0.0f); /* adding to this is free */                                           \
    FOR_EACH_CHANNEL (c, window) {                                                                 \
        Vec a = component(x, c), b = component(y, c);                                              \
        sum += (term);                                                                             \
    }

INLINE Vec squared_length(const Window *window, Vector x)
{
    SUM_OVER_CHANNELS(sum, window, x, x, a * b);
    return sum;
}

INLINE Vec squared_distance(const Window *window, Vector x, Vector y)
{
    SUM_OVER_CHANNELS(sum, window, x, y, square(a - b));
    return sum;
}

/* The same bits for 8-bit colours, whose squares need no rounding. */
INLINE Vec squared_8_bit_distance(Vector x, Vector y)
{
    Vec red = component(x, 0) - component(y, 0), green = component(x, 1) - component(y, 1);
    Vec blue = component(x, 2) - component(y, 2);
    return exact_product_plus(blue, blue, exact_product_plus(green, green, square(red)));
}

INLINE Vec city_block(const Window *window, Vector x, Vector y)
{
    SUM_OVER_CHANNELS(sum, window, x, y, absolute(a - b));
    return sum;
}

INLINE Vec chessboard(const Window *window, Vector x, Vector y)
{
    Vec largest = splat(0);
    FOR_EACH_CHANNEL (c, window)
        largest = maximum(largest, absolute(component(x, c) - component(y, c)));
    return largest;
}

/* Powers of numbers up to 1 cannot overflow, however large the norm is. */
NOINLINE Vec minkowski(const Window *window, Vector x, Vector y)
{
    Vec largest = chessboard(window, x, y);
    SUM_OVER_CHANNELS(powers, window, x, y, power(ratio(absolute(a - b), largest), NORM(window)));
    return largest * power(powers, (Real)1 / NORM(window));
}

/* L(x, y) */
PART Vec distance(const Window *window, Vector x, Vector y)
{
    if (NORM(window) == 2)
        return root(squared_distance(window, x, y));
    if (NORM(window) == 1)
        return city_block(window, x, y);
    return NORM(window) > REAL_MAX ? chessboard(window, x, y) : minkowski(window, x, y);
}

INLINE Vec square_of_distance(const Window *window, Vector x, Vector y)
{
    return NORM(window) == 2 ? squared_distance(window, x, y) : square(distance(window, x, y));
}

/* A direction is half the unit vector u(x), so that the distance between two is the sine of half
 * their angle. Dividing by the largest component gives exact multiples the very same direction. */
PART void find_direction(const Window *window, Vector x, Real *result, ptrdiff_t step)
{
    Vec largest = absolute(component(x, 0)), sum = splat(-0.0f);
    FOR_EACH_CHANNEL (c, window)
        if (c > 0)
            largest = maximum(largest, absolute(component(x, c)));
    Vec grey = only_where(equal(largest, splat(0)), splat(1)); /* black counts as grey */
    FOR_EACH_CHANNEL (c, window) {
        Vec part = (component(x, c) + grey) / (largest + grey);
        store(result + c * step, part);
        sum += square(part);
    }
    Vec scale = 0.5f / root(sum);
    FOR_EACH_CHANNEL (c, window)
        store(result + c * step, load(result + c * step) * scale);
}

INLINE Vector direction_of(const Window *window, Vector x, Vec *components)
{
    find_direction(window, x, (Real *)components, LANES);
    return computed(components);
}

INLINE Vec half_angle_cosine(const Window *window, Vector u, Vector v)
{
    SUM_OVER_CHANNELS(sum, window, u, v, square(a + b));
    return root(sum);
}

/* The paper's approximation, from the sine of half the angle. */
INLINE Vec fast_acute_angle(Vec sine)
{
    const double twice_asin[] = {2 * ASIN_CUBIC[0], 2 * ASIN_CUBIC[1], 2 * ASIN_CUBIC[2],
                                 2 * ASIN_CUBIC[3]};
    Mask is_wide = greater(sine, splat((Real)SIXTY_DEGREES_HALF_CHORD));
    Vec cosine = exact_product_plus(square(sine), splat(-2), splat(1));
#ifdef VF_DOUBLE
    Vec narrow = polynomial(twice_asin, 4, sine), wide = polynomial(ACOS_CUBIC, 4, cosine);
#else
    /* To single precision one cubic is pi/2 less the other, so one evaluation serves both. */
    Vec narrow = polynomial(twice_asin, 4, minimum(cosine, sine));
    Vec wide = exact_product_plus(narrow, splat(-0.5f), splat((Real)(PI / 2)));
#endif
    return where(is_wide, wide, maximum(narrow, splat(0)));
}

NOINLINE Vec exact_angle(const Window *window, Vector u, Vector v)
{
    Vec sine = root(squared_distance(window, u, v)), cosine = half_angle_cosine(window, u, v);
    Vec acute = 4 * arctangent(minimum(sine, cosine) / (1 + maximum(sine, cosine)));
    return where(greater(sine, cosine), (Real)PI - acute, acute);
}

/* A(x, y), from the directions of x and y. Only signed data has obtuse angles. */
INLINE Vec fast_angle(const Window *window, Vector u, Vector v, bool is_signed)
{
    Vec sine = root(squared_distance(window, u, v));
    if (!is_signed)
        return fast_acute_angle(sine);
    Mask is_obtuse = greater(sine, splat((Real)RIGHT_ANGLE_HALF_CHORD));
    Vec acute = fast_acute_angle(where(is_obtuse, half_angle_cosine(window, u, v), sine));
    return where(is_obtuse, (Real)PI - acute, acute);
}

PART Vec angle(const Window *window, Vector u, Vector v)
{
    return EXACT_ACOS(window) ? exact_angle(window, u, v)
                              : fast_angle(window, u, v, window->has_negatives);
}

/* |x - y| / |x + y|. Absolute values in the sum keep it from vanishing on signed data. */
INLINE Vec relative_difference(const Window *window, Vector x, Vector y)
{
    SUM_OVER_CHANNELS(sum, window, x, y, square(absolute(a) + absolute(b)));
    return root(ratio(squared_distance(window, x, y), sum));
}

/* Twice 1 - <x, y> / max(|x|, |y|)^2, rearranged so that nothing cancels when x is close to y. */
INLINE Vec magnitude_direction_difference(const Window *window, Vector x, Vector y)
{
    SUM_OVER_CHANNELS(xx_minus_yy, window, x, y, (a - b) * (a + b));
    return ratio(squared_distance(window, x, y) + absolute(xx_minus_yy),
                 maximum(squared_length(window, x), squared_length(window, y)));
}

/* 1 - the product of ((min + k) / (max + k))^alpha. On signed data, `min` is how far from 0 the
 * span between the two values begins, and `max` is that plus the span. */
INLINE Vec fuzzy_dissimilarity(const Window *window, Vector x, Vector y)
{
    Vec product = splat(1);
    FOR_EACH_CHANNEL (c, window) {
        Vec a = component(x, c), b = component(y, c);
        Vec near = maximum(maximum(minimum(a, b), -maximum(a, b)), splat(0));
        near += window->k * window->level;
        product *= minimum(near / (near + absolute(a - b)), splat(1)); /* 0 / 0 gives 1 */
    }
    return 1 - power(product, window->alpha);
}

/* x and y are directions for ANGLES, and colours otherwise. */
INLINE Vec between(const Window *window, Pairing pairing, Vector x, Vector y)
{
    switch (pairing) {
    case ANGLES: return angle(window, x, y);
    case CITY_BLOCKS: return city_block(window, x, y);
    case RELATIVE_DIFFERENCES: return relative_difference(window, x, y);
    case MAGNITUDE_DIRECTION_DIFFERENCES: return magnitude_direction_difference(window, x, y);
    case FUZZY_DISSIMILARITIES: return fuzzy_dissimilarity(window, x, y);
    default: return distance(window, x, y);
    }
}

/* An angle and a distance, or a sum of each. A measure ignores the one that it does not use. */
typedef struct {
    Vec angle, distance;
} Parts;

/* Whether `score` gives the square of the measure, which spares a root for each pixel. */
INLINE bool score_is_squared(const Window *window, Measure measure)
{
    return measure == DIRECTIONAL && DIRECTIONAL_GAMMA(window) == 0.5f;
}

/* Rises with the measure, and is all that a comparison needs. */
INLINE Vec score(const Window *window, Measure measure, Parts parts)
{
    if (measure != DIRECTIONAL)
        return measure == ANGLE ? parts.angle : parts.distance;
    if (score_is_squared(window, measure))
        return parts.angle * parts.distance;
    Real gamma = DIRECTIONAL_GAMMA(window);
    return power(parts.angle, gamma) * power(parts.distance, 1 - gamma);
}

/* The measure itself, with distances in 8-bit levels as the parameters have them. */
INLINE Vec in_levels(const Window *window, Measure measure, Vec scored)
{
    if (measure == ANGLE)
        return scored;
    if (measure == DISTANCE)
        return scored * window->per_level;
    return (score_is_squared(window, measure) ? root(scored) : scored) *
           window->directional_per_level;
}

/* The score of D(x, y) for any two colours. */
PART Vec score_between(Window *window, Measure measure, Vector x, Vector y)
{
    Parts parts = {splat(0), splat(0)};
    if (measure != ANGLE)
        parts.distance = distance(window, x, y);
    if (measure != DISTANCE) {
        PER_CHANNEL(u, window);
        PER_CHANNEL(v, window);
        parts.angle = angle(window, direction_of(window, x, u), direction_of(window, y, v));
    }
    return score(window, measure, parts);
}

#endif
