/* What a variant of the engine knows at compile time. Every header of the engine is built on these
 * macros, which give a constant where the variant has one, and else read the window.
 *
 * Template: IS_3X3 and IS_RGB are 0 or 1, and IS_RGB implies IS_3X3. */
#ifndef VECFILT_ENGINE_VARIANT_TMPL_H
#define VECFILT_ENGINE_VARIANT_TMPL_H

#if !defined(IS_3X3) || !defined(IS_RGB)
#error "define IS_3X3 and IS_RGB before including this template"
#endif

#include "simd/vector_tmpl.h"

/* The most pixels in a line, and the reals in a plane of that length. */
enum { MAX_LINE = IS_3X3 || REAL_BITS == 64 ? 416 : 384, WIDEST_PLANE = MAX_LINE + 16 };

#define FIXED(window, value) ((void)(window), value)

/* A LOOP is a function that runs over the window's pixels: unrolled in place, or else shared.
 * PER_PIXEL and PER_CHANNEL declare a local array of Vec. */
#if IS_3X3
#define COUNT(window) FIXED(window, 9)
#define SIDE(window) FIXED(window, 3)
#define PLANE(window) FIXED(window, WIDEST_PLANE)
#define PER_PIXEL(name, window) Vec name[9]
#define LOOP INLINE
#define UNROLLED_LOOP UNROLLED
#define FOR_EACH_PIXEL(i, window) FOR_UNROLLED (i, 0, COUNT(window))
#define FOR_EACH_MEMBER(m, window, subset) FOR_UNROLLED (m, 0, member_count(window, subset))
#else
#define COUNT(window) ((window)->count)
#define SIDE(window) ((window)->side)
#define PLANE(window) ((window)->plane)
#define PER_PIXEL(name, window) SCRATCH_ARRAY(name, window, COUNT(window))
#define LOOP NOINLINE
#define UNROLLED_LOOP _Pragma("GCC unroll 4")
#define FOR_EACH_PIXEL(i, window) for (int i = 0; i < COUNT(window); i++)
#define FOR_EACH_MEMBER(m, window, subset)                                                         \
    for (int m = 0, members = member_count(window, subset); m < members; m++)
#endif
#define CENTRE(window) (COUNT(window) / 2)

/* The RGB variant also fixes the measures at their defaults, and inlines every PART of a filter.
 * kernels.h has its one exception, for norm 1. */
#if IS_RGB
#define CHANNELS(window) FIXED(window, 3)
#define NORM(window) FIXED(window, 2)
#define EXACT_ACOS(window) FIXED(window, false)
#define DIRECTIONAL_GAMMA(window) FIXED(window, 0.5f)
#define FOR_EACH_CHANNEL(c, window) FOR_UNROLLED (c, 0, CHANNELS(window))
#define PER_CHANNEL(name, window) Vec name[3]
#define PART INLINE
#else
#define CHANNELS(window) ((window)->channels)
#define NORM(window) ((window)->norm)
#define EXACT_ACOS(window) ((window)->exact_acos)
#define DIRECTIONAL_GAMMA(window) ((window)->gamma)
#define FOR_EACH_CHANNEL(c, window) for (int c = 0; c < CHANNELS(window); c++)
#define PER_CHANNEL(name, window) SCRATCH_ARRAY(name, window, CHANNELS(window))
#define PART static __attribute__((unused))
#endif

#define REPAIRS_SPARSELY IS_RGB /* see selection/switching_tmpl.h */

#endif
