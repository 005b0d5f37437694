/* How a filter sees the pixels of its windows. Every Vec holds one value for each of LANES windows
 * that lie side by side. */
#ifndef VECFILT_ENGINE_WINDOW_H
#define VECFILT_ENGINE_WINDOW_H

#include "filter/ties.h"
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
    const Real *origin = IS_3X3 ? window->lines[i / 3] + i % 3 : window->pixels[i];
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

/* Local arrays of unknown size are too large for a thread's stack. They come from scratch memory,
 * and return to it at the end of their block. These many may be in use at once. */
enum { SCRATCH_PER_PIXEL_ARRAYS = 8, SCRATCH_PER_CHANNEL_ARRAYS = 12 };

typedef struct {
    Window *window;
    Vec *start;
} ScratchMark;

INLINE ScratchMark push_scratch(Window *window, int count)
{
    ScratchMark mark = {window, window->scratch};
    window->scratch += count;
    return mark;
}

INLINE void pop_scratch(const ScratchMark *mark)
{
    mark->window->scratch = mark->start;
}

#define SCRATCH_ARRAY(name, window, count)                                                         \
    __attribute__((cleanup(pop_scratch))) const ScratchMark name##_mark =                          \
        push_scratch(window, count);                                                               \
    Vec *const name = name##_mark.start

/* The highest value that ties with this one. See filter/ties.h. */
INLINE Vec highest_tie(const Window *window, Vec value)
{
    return value * window->tie_ratio;
}

/* a > b and a >= b as exact arithmetic would decide them, for values that are not negative. */
INLINE Mask exceeds(const Window *window, Vec a, Vec b)
{
    return greater(a, highest_tie(window, b));
}

INLINE Mask reaches(const Window *window, Vec a, Vec b)
{
    return at_least(highest_tie(window, a), b);
}

/* The greatest distance between peers. */
INLINE Real peer_limit(const Window *window)
{
    return window->threshold * window->level * window->tie_ratio;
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
