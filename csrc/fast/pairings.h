/* The innermost loops of the engine measure pairs. Each is compiled once for every case listed
 * here, so that it holds no branch and no call. */
#ifndef VECFILT_PAIRINGS_H
#define VECFILT_PAIRINGS_H

#include "measures.h"

typedef enum {
    OUT_OF_LINE,
    AS_IT_COMES,
    EUCLIDEAN,
    EUCLIDEAN_8_BIT,
    CHESSBOARD,
    ACUTE_ANGLE
} Shortcut;

/* A pairing with all that is constant about it. */
typedef struct {
    Shortcut shortcut;
    Pairing pairing;
    int channels; /* or 0 for any number */
} PairMeasure;

#define WITH(shortcut, pairing, count, loop, window, ...)                                          \
    do {                                                                                           \
        Window copy = *(window);                                                                   \
        copy.channels = count ? count : copy.channels;                                             \
        loop(&copy, (PairMeasure){shortcut, pairing, count}, __VA_ARGS__);                         \
    } while (0)

#define WITH_USUAL_CHANNELS(shortcut, pairing, loop, window, ...)                                  \
    do {                                                                                           \
        if (CHANNELS(window) == 3)                                                                 \
            WITH(shortcut, pairing, 3, loop, window, __VA_ARGS__);                                 \
        else if (CHANNELS(window) == 4)                                                            \
            WITH(shortcut, pairing, 4, loop, window, __VA_ARGS__);                                 \
        else                                                                                       \
            WITH(shortcut, pairing, 0, loop, window, __VA_ARGS__);                                 \
    } while (0)

/* Calls the inline function `loop(a copy of the window, how, ...)`. */
#define WITH_CONSTANT_MEASURE(loop, window, pairing, ...)                                          \
    do {                                                                                           \
        bool is_distance = pairing == DISTANCES, is_rgb = CHANNELS(window) == 3;                   \
        if (is_distance && NORM(window) == 2 && (window)->is_8_bit && is_rgb)                      \
            WITH(EUCLIDEAN_8_BIT, DISTANCES, 3, loop, window, __VA_ARGS__);                        \
        else if (is_distance && NORM(window) == 2)                                                 \
            WITH_USUAL_CHANNELS(EUCLIDEAN, DISTANCES, loop, window, __VA_ARGS__);                  \
        else if (pairing == CITY_BLOCKS || (is_distance && NORM(window) == 1))                     \
            WITH_USUAL_CHANNELS(AS_IT_COMES, CITY_BLOCKS, loop, window, __VA_ARGS__);              \
        else if (is_distance && NORM(window) > REAL_MAX && is_rgb)                                 \
            WITH(CHESSBOARD, DISTANCES, 3, loop, window, __VA_ARGS__);                             \
        else if (pairing == ANGLES && !EXACT_ACOS(window) && !(window)->has_negatives)             \
            WITH_USUAL_CHANNELS(ACUTE_ANGLE, ANGLES, loop, window, __VA_ARGS__);                   \
        else if (pairing == RELATIVE_DIFFERENCES && is_rgb)                                        \
            WITH(AS_IT_COMES, RELATIVE_DIFFERENCES, 3, loop, window, __VA_ARGS__);                 \
        else if (pairing == MAGNITUDE_DIRECTION_DIFFERENCES && is_rgb)                             \
            WITH(AS_IT_COMES, MAGNITUDE_DIRECTION_DIFFERENCES, 3, loop, window, __VA_ARGS__);      \
        else if (pairing == FUZZY_DISSIMILARITIES && is_rgb)                                       \
            WITH(AS_IT_COMES, FUZZY_DISSIMILARITIES, 3, loop, window, __VA_ARGS__);                \
        else                                                                                       \
            WITH(OUT_OF_LINE, pairing, 0, loop, window, __VA_ARGS__);                              \
    } while (0)

/* Lets the compiler keep a pixel in registers across stores. */
enum { MAX_HELD = 4 };

INLINE Vector hold(PairMeasure how, Vector x, Vec held[MAX_HELD])
{
    FOR_UNROLLED (c, 0, how.channels)
        held[c] = component(x, c);
    return how.channels ? computed(held) : x;
}

NOINLINE Vec between_out_of_line(const Window *window, Pairing pairing, Vector x, Vector y)
{
    return between(window, pairing, x, y);
}

/* A measure comes in two halves. Starting many pairs before finishing any keeps the chains of
 * dependent instructions short. Callers alternate `use_divider`, to keep both kinds of root busy.
 */
INLINE Vec start_pair(const Window *window, PairMeasure how, Vector x, Vector y, bool use_divider)
{
    Vec squared;
    switch (how.shortcut) {
    case OUT_OF_LINE: return between_out_of_line(window, how.pairing, x, y);
    case CHESSBOARD: return chessboard(window, x, y);
    case EUCLIDEAN_8_BIT: squared = squared_8_bit_distance(x, y); break;
    case ACUTE_ANGLE: /* a chord too short for root_without_divider gives the angle 0 anyway */
    case EUCLIDEAN: squared = squared_distance(window, x, y); break;
    default: return between(window, how.pairing, x, y);
    }
    return use_divider ? root(squared) : root_without_divider(squared);
}

INLINE Vec finish_pair(PairMeasure how, Vec started)
{
    return how.shortcut == ACUTE_ANGLE ? fast_acute_angle(started) : started;
}

INLINE int first_plane_for(const Window *window, Pairing pairing)
{
    return pairing == ANGLES ? DIRECTION_PLANE(window) : 0;
}

INLINE Table table_for(Pairing pairing)
{
    return pairing == ANGLES ? ANGLE_TABLE : COLOUR_TABLE;
}

#endif
