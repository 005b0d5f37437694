/* The innermost loops of the engine measure pairs. This compiles such a loop once for each common
 * case, so that it holds no branch and no call. */
#ifndef VECFILT_PAIRINGS_H
#define VECFILT_PAIRINGS_H

#include "measures.h"

typedef enum { AS_IT_COMES, EUCLIDEAN, EUCLIDEAN_8_BIT, CHESSBOARD, ACUTE_ANGLE } Shortcut;

/* A pairing with all that is constant about it. */
typedef struct {
    Pairing pairing;
    Shortcut shortcut;
} PairMeasure;

/* Callers alternate `use_divider`, to keep both kinds of root busy. */
INLINE Vec measure_pair(const Window *window, PairMeasure how, Vector x, Vector y, bool use_divider)
{
    Vec squared;
    switch (how.shortcut) {
    case AS_IT_COMES: return between(window, how.pairing, x, y);
    case CHESSBOARD: return chessboard(window, x, y);
    case ACUTE_ANGLE: return fast_angle(window, x, y, false);
    case EUCLIDEAN_8_BIT: squared = squared_8_bit_distance(x, y); break;
    default: squared = squared_distance(window, x, y); break;
    }
    return use_divider ? root(squared) : root_without_divider(squared);
}

/* Calls the inline function `loop(window, how, ...)`. */
#define WITH_CONSTANT_PAIRING(loop, window, pairing, ...)                                          \
    do {                                                                                           \
        bool is_distance = pairing == DISTANCES;                                                   \
        if (is_distance && NORM(window) == 2 && (window)->is_8_bit && CHANNELS(window) == 3)       \
            loop(window, (PairMeasure){DISTANCES, EUCLIDEAN_8_BIT}, __VA_ARGS__);                  \
        else if (is_distance && NORM(window) == 2)                                                 \
            loop(window, (PairMeasure){DISTANCES, EUCLIDEAN}, __VA_ARGS__);                        \
        else if (pairing == CITY_BLOCKS || (is_distance && NORM(window) == 1))                     \
            loop(window, (PairMeasure){CITY_BLOCKS, AS_IT_COMES}, __VA_ARGS__);                    \
        else if (is_distance && NORM(window) > REAL_MAX)                                           \
            loop(window, (PairMeasure){DISTANCES, CHESSBOARD}, __VA_ARGS__);                       \
        else if (pairing == ANGLES && !EXACT_ACOS(window) && !(window)->has_negatives)             \
            loop(window, (PairMeasure){ANGLES, ACUTE_ANGLE}, __VA_ARGS__);                         \
        else                                                                                       \
            loop(window, (PairMeasure){pairing, AS_IT_COMES}, __VA_ARGS__);                        \
    } while (0)

INLINE int first_plane_for(const Window *window, Pairing pairing)
{
    return pairing == ANGLES ? DIRECTION_PLANE(window) : 0;
}

INLINE Table table_for(Pairing pairing)
{
    return pairing == ANGLES ? ANGLE_TABLE : COLOUR_TABLE;
}

#endif
