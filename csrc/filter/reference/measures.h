/* Between two vectors: distances in 8-bit levels, angles in radians, and directional distances.
 * Sums start from the first channel, since a compiler has to keep an addition of 0. */
#ifndef VECFILT_REFERENCE_MEASURES_H
#define VECFILT_REFERENCE_MEASURES_H

#include "core/acute_angle.h"
#include "window_tmpl.h"

/* Symmetric, and 0 from a vector to itself. */
typedef double PairMeasure(const Window *window, const double *x, const double *y);

INLINE double squared_length(const Window *window, const double *x)
{
    double sum = square(x[0]);
    for (int c = 1; c < channel_count(window); c++)
        sum += square(x[c]);
    return sum;
}

INLINE double squared_difference(const Window *window, const double *x, const double *y)
{
    double sum = square(x[0] - y[0]);
    for (int c = 1; c < channel_count(window); c++)
        sum += square(x[c] - y[c]);
    return sum;
}

INLINE double absolute_difference(const Window *window, const double *x, const double *y)
{
    double sum = fabs(x[0] - y[0]);
    for (int c = 1; c < channel_count(window); c++)
        sum += fabs(x[c] - y[c]);
    return sum;
}

INLINE double euclidean(const Window *window, const double *x, const double *y)
{
    return sqrt(squared_difference(window, x, y)) / level_of(window);
}

INLINE double city_block(const Window *window, const double *x, const double *y)
{
    return absolute_difference(window, x, y) / level_of(window);
}

static NOT_INLINED double minkowski(const Window *window, const double *x, const double *y)
{
    double p = window->parameters->norm, largest = 0, powers = 0;
    for (int c = 0; c < channel_count(window); c++)
        largest = maximum(largest, fabs(x[c] - y[c]));
    if (isinf(p) || largest == 0)
        return largest / level_of(window);
    /* Powers of numbers up to 1 cannot overflow, however large p is. */
    for (int c = 0; c < channel_count(window); c++)
        powers += pow(fabs(x[c] - y[c]) / largest, p);
    return largest * pow(powers, 1 / p) / level_of(window);
}

/* L(x, y) */
INLINE double distance_between(const Window *window, const double *x, const double *y)
{
    double p = window->parameters->norm;
    if (p == 2)
        return euclidean(window, x, y);
    return p == 1 ? city_block(window, x, y) : minkowski(window, x, y);
}

/* u(x). Dividing by the largest component first gives exact multiples the very same unit vector. */
INLINE void unit_of(const Window *window, const double *x, double *unit)
{
    double largest = fabs(x[0]);
    for (int c = 1; c < channel_count(window); c++)
        largest = maximum(largest, fabs(x[c]));
    for (int c = 0; c < channel_count(window); c++)
        unit[c] = largest > 0 ? x[c] / largest : 1; /* black counts as grey */
    double scale = 1 / sqrt(squared_length(window, unit));
    for (int c = 0; c < channel_count(window); c++)
        unit[c] *= scale;
}

/* Angles are between unit vectors. Chords keep the small ones, which a cosine would round away. */
INLINE double half_chord(const Window *window, const double *u, const double *v)
{
    return sqrt(squared_difference(window, u, v)) / 2;
}

static double opposite_half_chord(const Window *window, const double *u, const double *v)
{
    double sum = 0;
    for (int c = 0; c < channel_count(window); c++)
        sum += square(u[c] + v[c]);
    return sqrt(sum) / 2;
}

/* Only signed samples can be more than a right angle apart. */
INLINE bool is_obtuse(double half_chord)
{
    return !IS_RGB_BYTES && half_chord > RIGHT_ANGLE_HALF_CHORD;
}

/* The angle between u and v, whose half chord is t. */
typedef double Arc(const Window *window, double t, const double *u, const double *v);

INLINE double fast_arc(const Window *window, double t, const double *u, const double *v)
{
    return is_obtuse(t) ? vf_fast_angle(t, opposite_half_chord(window, u, v)) : vf_acute_angle(t);
}

INLINE double exact_arc(const Window *window, double t, const double *u, const double *v)
{
    return is_obtuse(t) ? PI - 2 * asin(opposite_half_chord(window, u, v)) : 2 * asin(t);
}

/* A(u, v) */
INLINE double angle_between(const Window *window, const double *u, const double *v)
{
    double t = half_chord(window, u, v);
    return window->parameters->exact_acos ? exact_arc(window, t, u, v) : fast_arc(window, t, u, v);
}

/* An angle and a distance, or a sum of each. The one that a measure does not use is 0. */
typedef struct {
    double angle, distance;
} Parts;

/* The distance, the angle, or angle^gamma * distance^(1 - gamma). */
INLINE double combine(const Window *window, Measure measure, Parts parts)
{
    if (measure != DIRECTIONAL)
        return measure == ANGLE ? parts.angle : parts.distance;
    double gamma = window->parameters->gamma;
    if (gamma == 0.5)
        return sqrt(parts.angle * parts.distance);
    return pow(parts.angle, gamma) * pow(parts.distance, 1 - gamma);
}

/* D(x, y) */
static double measure_between(const Window *window, const double *x, const double *y)
{
    Parts parts = {0, 0};
    if (window->measure != ANGLE)
        parts.distance = distance_between(window, x, y);
    if (window->measure != DISTANCE) {
        Vector u, v;
        unit_of(window, x, u);
        unit_of(window, y, v);
        parts.angle = angle_between(window, u, v);
    }
    return combine(window, window->measure, parts);
}

#endif
