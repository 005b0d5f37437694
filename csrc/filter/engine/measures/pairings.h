/* The innermost loops of the engine measure pairs. Each is compiled once for every case listed
 * here, so that it holds no branch and no call. */
#ifndef VECFILT_MEASURES_PAIRINGS_H
#define VECFILT_MEASURES_PAIRINGS_H

#include "measures.h"
#include "measures_8_bit.h"

typedef enum {
    OUT_OF_LINE, /* a call of `between` */
    INLINED,     /* the same, inlined */
    EUCLIDEAN,
    ON_WORDS, /* see measures_8_bit.h */
    CHESSBOARD,
    DEFAULT_FUZZY,
    ACUTE_ANGLE,
} Shortcut;

/* A pairing with all that is constant about it. */
typedef struct {
    Shortcut shortcut;
    Pairing pairing;
    int channels; /* or 0 for any number */
} PairMeasure;

INLINE bool is_euclidean(const Window *window, Pairing pairing)
{
    return pairing == DISTANCES && NORM(window) == 2;
}

INLINE bool is_city_block(const Window *window, Pairing pairing)
{
    return pairing == CITY_BLOCKS || (pairing == DISTANCES && NORM(window) == 1);
}

INLINE bool is_acute_angle(const Window *window, Pairing pairing)
{
    return pairing == ANGLES && !EXACT_ACOS(window) && !window->has_negatives;
}

#define WITH(shortcut, pairing, count, loop, window, ...)                                          \
    do {                                                                                           \
        Window copy = *(window);                                                                   \
        copy.channels = count ? count : copy.channels;                                             \
        loop(&copy, (PairMeasure){shortcut, pairing, count}, __VA_ARGS__);                         \
    } while (0)

#define WITH_CONSTANT_CHANNELS(shortcut, pairing, loop, window, ...)                               \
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
        bool is_rgb = CHANNELS(window) == 3;                                                       \
        bool has_words = IS_RGB && (window)->is_8_bit_rgb;                                         \
        if (is_euclidean(window, pairing) && (window)->is_8_bit_rgb)                               \
            WITH(ON_WORDS, DISTANCES, 3, loop, window, __VA_ARGS__);                               \
        else if (is_euclidean(window, pairing))                                                    \
            WITH_CONSTANT_CHANNELS(EUCLIDEAN, DISTANCES, loop, window, __VA_ARGS__);               \
        else if (is_city_block(window, pairing))                                                   \
            WITH_CONSTANT_CHANNELS(INLINED, CITY_BLOCKS, loop, window, __VA_ARGS__);               \
        else if (pairing == DISTANCES && NORM(window) > REAL_MAX && is_rgb)                        \
            WITH(CHESSBOARD, DISTANCES, 3, loop, window, __VA_ARGS__);                             \
        else if (is_acute_angle(window, pairing))                                                  \
            WITH_CONSTANT_CHANNELS(ACUTE_ANGLE, ANGLES, loop, window, __VA_ARGS__);                \
        else if (pairing == RELATIVE_DIFFERENCES && has_words)                                     \
            WITH(ON_WORDS, RELATIVE_DIFFERENCES, 3, loop, window, __VA_ARGS__);                    \
        else if (pairing == MAGNITUDE_DIRECTION_DIFFERENCES && has_words)                          \
            WITH(ON_WORDS, MAGNITUDE_DIRECTION_DIFFERENCES, 3, loop, window, __VA_ARGS__);         \
        else if (pairing == FUZZY_DISSIMILARITIES && IS_RGB && is_default_fuzzy(window))           \
            WITH(DEFAULT_FUZZY, FUZZY_DISSIMILARITIES, 3, loop, window, __VA_ARGS__);              \
        else if (pairing == RELATIVE_DIFFERENCES && is_rgb)                                        \
            WITH(INLINED, RELATIVE_DIFFERENCES, 3, loop, window, __VA_ARGS__);                     \
        else if (pairing == MAGNITUDE_DIRECTION_DIFFERENCES && is_rgb)                             \
            WITH(INLINED, MAGNITUDE_DIRECTION_DIFFERENCES, 3, loop, window, __VA_ARGS__);          \
        else if (pairing == FUZZY_DISSIMILARITIES && is_rgb)                                       \
            WITH(INLINED, FUZZY_DISSIMILARITIES, 3, loop, window, __VA_ARGS__);                    \
        else                                                                                       \
            WITH(OUT_OF_LINE, pairing, 0, loop, window, __VA_ARGS__);                              \
    } while (0)

/* Lets the compiler keep a pixel in registers across stores. */
enum { MAX_HELD = 4 };

INLINE Vector copy_to_registers(PairMeasure how, Vector x, Vec held[MAX_HELD])
{
    int planes = how.shortcut == ON_WORDS ? WORD_PLANES : how.channels;
    FOR_UNROLLED (c, 0, planes)
        held[c] = component(x, c);
    return how.channels ? computed(held) : x;
}

NOINLINE Vec between_out_of_line(const Window *window, Pairing pairing, Vector x, Vector y)
{
    return between(window, pairing, x, y);
}

INLINE Vec start_on_words(Pairing pairing, WordColour x, WordColour y)
{
    switch (pairing) {
    case RELATIVE_DIFFERENCES: return squared_relative_word_difference(x, y);
    case MAGNITUDE_DIRECTION_DIFFERENCES: return magnitude_direction_word_difference(x, y);
    default: return squared_word_distance(x, y);
    }
}

/* A pair is measured in three steps: start, root and finish. Callers interleave those of
 * several pairs, as the processor does not look far enough ahead to overlap whole pairs. */
INLINE Vec start_pair(const Window *window, PairMeasure how, Vector x, Vector y)
{
    switch (how.shortcut) {
    case OUT_OF_LINE: return between_out_of_line(window, how.pairing, x, y);
    case CHESSBOARD: return chessboard(window, x, y);
    case ON_WORDS: return start_on_words(how.pairing, word_colour(x), word_colour(y));
    case DEFAULT_FUZZY: return unsigned_fuzzy_product(window, x, y);
    case ACUTE_ANGLE:
    case EUCLIDEAN: return squared_distance(window, x, y);
    default: return between(window, how.pairing, x, y);
    }
}

INLINE Vec root_of_pair(PairMeasure how, Vec started)
{
    bool is_whole =
        how.shortcut == OUT_OF_LINE || how.shortcut == INLINED || how.shortcut == CHESSBOARD;
    if (is_whole || how.pairing == SQUARED_DISTANCES ||
        how.pairing == MAGNITUDE_DIRECTION_DIFFERENCES)
        return started;
    return root(started);
}

/* Wrong for wide angles. Those are rare, so a caller may look for them in many pairs at once. */
INLINE Vec finish_narrow_pair(PairMeasure how, Vec started, Vec rooted)
{
    if (how.shortcut == DEFAULT_FUZZY)
        return 1 - started * started * started * rooted;
    return how.shortcut == ACUTE_ANGLE ? narrow_angle(started, rooted) : rooted;
}

INLINE Vec finish_pair(PairMeasure how, Vec started, Vec rooted)
{
    Vec narrow = finish_narrow_pair(how, started, rooted);
    return how.shortcut == ACUTE_ANGLE ? acute_angle(started, narrow) : narrow;
}

INLINE int first_plane_for(const Window *window, PairMeasure how)
{
    if (how.shortcut == ON_WORDS)
        return WORD_PLANE;
    return how.pairing == ANGLES ? DIRECTION_PLANE(window) : 0;
}

INLINE Table table_for(Pairing pairing)
{
    return pairing == ANGLES ? ANGLE_TABLE : COLOUR_TABLE;
}

#endif
