/* Measures between 8-bit colours, from their words. The sums are exact, as they are in reals, but
 * take fewer instructions and loads. */
#ifndef VECFILT_MEASURES_MEASURES_8_BIT_H
#define VECFILT_MEASURES_MEASURES_8_BIT_H

#include "filter/engine/window.h"
#include "simd/words.h"

typedef struct {
    Words red_blue, green;
} WordColour;

INLINE WordColour word_colour(Vector words)
{
    return (WordColour){(Words)component(words, 0), (Words)component(words, 1)};
}

INLINE WordColour words_of_pixel(const Window *window, int i)
{
    return word_colour(planes_of(window, i, WORD_PLANE));
}

INLINE WordColour word_sum(WordColour x, WordColour y)
{
    return (WordColour){x.red_blue + y.red_blue, x.green + y.green};
}

INLINE Vec inner_product(WordColour x, WordColour y)
{
    return to_reals(word_products(x.red_blue, y.red_blue) + word_products(x.green, y.green));
}

INLINE Vec squared_word_distance(WordColour x, WordColour y)
{
    WordColour difference = {x.red_blue - y.red_blue, x.green - y.green};
    return inner_product(difference, difference);
}

INLINE Vec squared_relative_word_difference(WordColour x, WordColour y)
{
    return ratio(squared_word_distance(x, y), inner_product(word_sum(x, y), word_sum(x, y)));
}

/* 1 - <x, y> / max(|x|, |y|)^2 */
INLINE Vec magnitude_direction_word_difference(WordColour x, WordColour y)
{
    Vec longer = greatest(inner_product(x, x), inner_product(y, y));
    return ratio(longer - inner_product(x, y), longer);
}

/* Words hold nine times a colour, and a real holds the squared length of that exactly. */
INLINE bool has_word_mean(const Window *window)
{
    return IS_RGB && window->is_8_bit_rgb;
}

INLINE WordColour sum_of_words(const Window *window)
{
    WordColour sum = {0};
    FOR_EACH_PIXEL (i, window)
        sum = word_sum(sum, words_of_pixel(window, i));
    return sum;
}

/* n^2 |x_i - m|^2 */
INLINE Vec scaled_square_from_mean(const Window *window, WordColour sum, int i)
{
    WordColour x = words_of_pixel(window, i);
    Words count =
        (Words)in_register((Vec)((Words){0} + (int16_t)COUNT(window))); /* or gcc shifts and adds */
    return squared_word_distance((WordColour){x.red_blue * count, x.green * count}, sum);
}

#endif
