/* One window of pixels, and the rules of comparison that all reference filters follow.
 *
 * Template: IS_RGB_BYTES is 1 for the paper's own case, 3x3 on 8-bit RGB, and 0 for any window. At
 * 1 the window's shape is constant, so the compiler unrolls the loops that the filters write. */
#ifndef VECFILT_REFERENCE_WINDOW_TMPL_H
#define VECFILT_REFERENCE_WINDOW_TMPL_H

#ifndef IS_RGB_BYTES
#error "define IS_RGB_BYTES before including this template"
#endif

#include <float.h>
#include <math.h>

#include "filter/catalogue.h"
#include "vecfilt.h"

#define INLINE static inline __attribute__((always_inline))
/* For what is rare, and would fill an unrolled loop with copies. */
#define NOT_INLINED __attribute__((noinline))

/* For the loops over pairs, which are too long for a compiler to unroll unasked. */
#if IS_RGB_BYTES
#define FOR_UNROLLED(...) _Pragma("GCC unroll 9") for (__VA_ARGS__)
#else
#define FOR_UNROLLED(...) for (__VA_ARGS__)
#endif

enum {
    MAX_PIXELS = IS_RGB_BYTES ? 9 : VF_MAX_WINDOW,
    MAX_CHANNELS = IS_RGB_BYTES ? 3 : VF_MAX_CHANNELS,
    RGB_WINDOW_SAMPLES = 9 * 3,
};

/* Room for one number for each pixel of a window, and for one computed pixel. */
typedef double PerPixel[MAX_PIXELS];
typedef double Vector[MAX_CHANNELS];

/* One measure between all pixels. */
typedef struct {
    double *pairs; /* count x count */
    PerPixel totals;
} Table;

/* What has been worked out for the present pixels. Nothing is carried over to the next window. */
typedef struct {
    bool units, distances, angles;
} Known;

typedef struct {
    const double *pixels;
    Measure measure;
    const vf_parameters *parameters;

    /* Read through the functions below, and not set for RGB bytes. */
    int count, channels, columns;
    double level;

    Known known;
    double *units; /* laid out like `pixels` */
    Table distances, angles;

    /* From the parameters alone. */
    double narrowing; /* of amnfe and amnfg */
    bool has_powers;  /* of ffnrf */
    double powers[UINT8_MAX + 1];
} Window;

/* Lets the compiler see that a loop up to `count` runs, and so fills what it should. */
INLINE int at_least_one(int count)
{
    if (count < 1)
        __builtin_unreachable();
    return count;
}

INLINE int pixel_count(const Window *window)
{
    return IS_RGB_BYTES ? 9 : at_least_one(window->count);
}

INLINE int channel_count(const Window *window)
{
    return IS_RGB_BYTES ? 3 : at_least_one(window->channels);
}

INLINE int column_count(const Window *window)
{
    return IS_RGB_BYTES ? 3 : window->columns;
}

/* One 8-bit level, in the units of the pixels. */
INLINE double level_of(const Window *window)
{
    return IS_RGB_BYTES ? 1 : window->level;
}

INLINE int centre_index(const Window *window)
{
    return pixel_count(window) / 2;
}

INLINE const double *pixel(const Window *window, int i)
{
    return window->pixels + i * channel_count(window);
}

INLINE const double *centre_pixel(const Window *window)
{
    return pixel(window, centre_index(window));
}

INLINE void copy_pixel(const Window *window, const double *from, double *to)
{
    for (int c = 0; c < channel_count(window); c++)
        to[c] = from[c];
}

INLINE bool are_equal(const Window *window, const double *x, const double *y)
{
    for (int c = 0; c < channel_count(window); c++)
        if (x[c] != y[c])
            return false;
    return true;
}

/* a > b and a >= b as exact arithmetic would decide them. Numbers differ by rounding alone if they
 * are within 2^-44 of their size, and a rounding more for each term of a sum. */
INLINE bool exceeds(const Window *window, double a, double b)
{
    double tolerance = (256 + pixel_count(window) + channel_count(window)) * DBL_EPSILON;
    return a - b > tolerance * fabs(b);
}

INLINE bool reaches(const Window *window, double a, double b)
{
    return !exceeds(window, b, a);
}

/* a / b, where 0 / 0 is 0. */
INLINE double ratio(double a, double b)
{
    return a == 0 ? 0 : a / b;
}

INLINE double square(double x)
{
    return x * x;
}

INLINE double maximum(double a, double b)
{
    return a > b ? a : b;
}

INLINE double minimum(double a, double b)
{
    return a < b ? a : b;
}

#endif
