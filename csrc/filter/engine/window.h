/* How a filter sees the pixels of its windows. Every Vec holds one value for each of LANES windows
 * that lie side by side. */
#ifndef VECFILT_ENGINE_WINDOW_H
#define VECFILT_ENGINE_WINDOW_H

#include "strip.h"

/* A colour or a direction, be it in a line or computed. */
typedef struct {
    const Real *first;
    ptrdiff_t step;
} Vector;

INLINE Vec component(Vector vector, int channel)
{
    return load(vector.first + channel * vector.step);
}

INLINE Vector computed(const Vec *components)
{
    return (Vector){(const Real *)components, LANES};
}

/* Pixel i, from one of its planes on. */
INLINE Vector planes_of(const Window *window, int i, int first_plane)
{
#if IS_3X3
    const Real *origin = window->lines[i / 3] + i % 3;
#else
    const Real *origin = window->pixels[i];
#endif
    return (Vector){origin + first_plane * PLANE(window) + window->x, PLANE(window)};
}

INLINE Vector pixel(const Window *window, int i)
{
    return planes_of(window, i, 0);
}

INLINE Vector direction(const Window *window, int i)
{
    return planes_of(window, i, DIRECTION_PLANE(window));
}

INLINE Vector centre_pixel(const Window *window)
{
    return pixel(window, CENTRE(window));
}

/* Local arrays. Those of unknown size are too large for a thread's stack, so they come from scratch
 * memory, and go back to it at the end of their block. */
enum { SCRATCH_PER_PIXEL_ARRAYS = 8, SCRATCH_PER_CHANNEL_ARRAYS = 12 };

typedef struct {
    Window *window;
    Vec *start;
} Loan;

INLINE Loan borrow(Window *window, int count)
{
    Loan loan = {window, window->scratch};
    window->scratch += count;
    return loan;
}

INLINE void give_back(const Loan *loan)
{
    loan->window->scratch = loan->start;
}

#define BORROWED(name, window, count)                                                              \
    __attribute__((cleanup(give_back))) const Loan name##_loan = borrow(window, count);            \
    Vec *const name = name##_loan.start

#if IS_3X3
#define PER_PIXEL(name, window) Vec name[9]
#else
#define PER_PIXEL(name, window) BORROWED(name, window, COUNT(window))
#endif
#if IS_RGB
#define PER_CHANNEL(name, window) Vec name[3]
#else
#define PER_CHANNEL(name, window) BORROWED(name, window, CHANNELS(window))
#endif

/* a > b and a >= b as exact arithmetic would decide them, for values that are not negative. */
INLINE Mask exceeds(const Window *window, Vec a, Vec b)
{
    return greater(a, b * window->slack);
}

INLINE Mask reaches(const Window *window, Vec a, Vec b)
{
    return at_least(a * window->slack, b);
}

/* The greatest distance between peers. */
INLINE Real peer_reach(const Window *window)
{
    return window->threshold * window->level * window->slack;
}

/* a / b for b >= 0, where 0 / 0 is 0. */
INLINE Vec ratio(Vec a, Vec b)
{
    return a / maximum(b, splat(REAL_MIN));
}

INLINE Vec square(Vec value)
{
    return value * value;
}

INLINE Vec sum_of(const Window *window, const Vec *values)
{
    Vec sum = values[0];
    FOR_EACH_PIXEL (i, window)
        if (i > 0)
            sum += values[i];
    return sum;
}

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

INLINE Mask are_equal(const Window *window, Vector x, Vector y)
{
    Mask same = ALL_LANES;
    FOR_EACH_CHANNEL (c, window)
        same &= equal(component(x, c), component(y, c));
    return same;
}

#endif
