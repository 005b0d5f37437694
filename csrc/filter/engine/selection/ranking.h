/* Picks pixels by their scores. */
#ifndef VECFILT_SELECTION_RANKING_H
#define VECFILT_SELECTION_RANKING_H

#include "filter/engine/totals/scores.h"

/* Only in a 3x3 window is every value a score, and so not negative. */
INLINE Vec lower(Vec a, Vec b)
{
    return IS_3X3 ? least(a, b) : minimum(a, b);
}

/* The number of members is odd. Two chains halve the wait for the result. */
LOOP Vec lowest_of(const Window *window, Subset subset, const Vec *values)
{
    int count = member_count(window, subset);
    Vec even = values[0], odd = values[count > 1];
    UNROLLED_LOOP for (int m = 2; m < count - 1; m += 2) {
        even = lower(even, values[m]);
        odd = lower(odd, values[m + 1]);
    }
    return lower(lower(even, values[count - 1]), odd);
}

LOOP Vec highest_of(const Window *window, const Vec *values)
{
    Vec highest = values[0];
    FOR_EACH_PIXEL (i, window)
        if (i > 0)
            highest = maximum(highest, values[i]);
    return highest;
}

/* The compiler drops the steps that lead only to ranks that nothing reads. */
INLINE void sort_nine(const Vec values[9], Vec sorted[9])
{
    static const int NETWORK[25][2] = {{0, 3}, {1, 7}, {2, 5}, {4, 8}, {0, 7}, {2, 4}, {3, 8},
                                       {5, 6}, {0, 2}, {1, 3}, {4, 5}, {7, 8}, {1, 4}, {3, 6},
                                       {5, 7}, {0, 1}, {2, 4}, {3, 5}, {6, 8}, {2, 3}, {4, 5},
                                       {6, 7}, {1, 2}, {3, 4}, {5, 6}};
    FOR_UNROLLED (i, 0, 9)
        sorted[i] = values[i];
    FOR_UNROLLED (step, 0, 25) {
        Vec *low = &sorted[NETWORK[step][0]], *high = &sorted[NETWORK[step][1]];
        Vec least = minimum(*low, *high);
        *high = maximum(*low, *high);
        *low = least;
    }
}

/* Halves a range that holds the value. After every few steps
 * the range shrinks to the values inside it, so an outlier costs no more than one round. */
PART Vec rank_by_bisection(const Window *window, const Vec *values, int rank)
{
    enum { STEPS_PER_ROUND = 5 };
    int count = COUNT(window);
    Vec low = lowest_of(window, WHOLE, values), high = highest_of(window, values);
    Vec too_high = splat(INFINITY);
    for (int round = 0; round < count && any(less(low, high)); round++) {
        for (int step = 0; step < STEPS_PER_ROUND; step++) {
            Vec middle = (low + high) * 0.5f;
            middle = where(greater(middle, low), middle, high);
            Ints below = {0};
            UNROLLED_LOOP for (int i = 0; i < count; i++)
                below = count_where(less(values[i], middle), below);
            Mask is_too_high = invert(fewer(below, rank + 1));
            low = where(is_too_high, low, middle);
            high = where(is_too_high, middle, high);
            too_high = where(is_too_high, middle, too_high);
        }
        Vec first = high, last = low;
        UNROLLED_LOOP for (int i = 0; i < count; i++) {
            first = minimum(first, where(at_least(values[i], low), values[i], high));
            last = maximum(last, where(less(values[i], too_high), values[i], low));
        }
        low = first, high = last;
    }
    return low;
}

/* The value with `rank` others before it. */
INLINE Vec value_at_rank(const Window *window, const Vec *values, int rank)
{
    if (!IS_3X3)
        return rank_by_bisection(window, values, rank);
    Vec sorted[9];
    sort_nine(values, sorted);
    return sorted[rank];
}

/* One member in each lane: the centre if it `is_centre`, else the first scoring up to `bound`. */
typedef struct {
    Subset subset;
    const Vec *scores;
    Vec bound;
    Mask is_centre;
} Choice;

INLINE Choice choose_up_to(const Window *window, Subset subset, const Vec *scores, Vec bound)
{
    return (Choice){subset, scores, bound,
                    at_most(scores[member_count(window, subset) / 2], bound)};
}

INLINE Choice choose_lowest(const Window *window, Subset subset, const Vec *scores)
{
    return choose_up_to(window, subset, scores,
                        highest_tie(window, lowest_of(window, subset, scores)));
}

/* Switching filters keep the centre unless it is noisy. */
INLINE Choice only_if(Mask is_noisy, Choice choice)
{
    choice.is_centre |= invert(is_noisy);
    return choice;
}

/* Returns an expression of the member m, for the chosen one. It visits them in reverse tie_order,
 * and the centre twice where a test for it would not be compiled away. */
#define RETURN_CHOSEN(window, choice, m, expression)                                               \
    int count = member_count(window, choice.subset), m = count - 1;                                \
    Vec value = (expression);                                                                      \
    UNROLLED_LOOP for (m = count - 2; m >= 0; m--)                                                 \
        if (!IS_3X3 || m != count / 2)                                                             \
            value = where(at_most(choice.scores[m], choice.bound), expression, value);             \
    m = count / 2;                                                                                 \
    return where(choice.is_centre, expression, value)

LOOP Vec chosen_value(const Window *window, Choice choice, const Vec *values)
{
    RETURN_CHOSEN(window, choice, m, values[m]);
}

LOOP Vec chosen_of_whole(const Window *window, Choice choice, int plane)
{
    RETURN_CHOSEN(window, choice, m, component(pixel(window, m), plane));
}

INLINE Vec chosen_sample(const Window *window, Choice choice, int plane)
{
    if (choice.subset == WHOLE)
        return chosen_of_whole(window, choice, plane);
    RETURN_CHOSEN(window, choice, m,
                  component(pixel(window, member(window, choice.subset, m)), plane));
}

INLINE Vector chosen_pixel(const Window *window, Choice choice, Vec *components)
{
    if (IS_RGB && window->is_8_bit_rgb) {
        Ints packed = (Ints)chosen_sample(window, choice, PACKED_PLANE);
        FOR_EACH_CHANNEL (c, window)
            components[c] = packed_channel(packed, c);
        return computed(components);
    }
    FOR_EACH_CHANNEL (c, window)
        components[c] = chosen_sample(window, choice, c);
    return computed(components);
}

INLINE Vector chosen_direction(const Window *window, Choice choice, Vec *components)
{
    FOR_EACH_CHANNEL (c, window)
        components[c] = chosen_sample(window, choice, DIRECTION_PLANE(window) + c);
    return computed(components);
}

INLINE void output(const Window *window, Real *result, int channel, Vec value)
{
    store(result + channel * PLANE(window), value);
}

INLINE void output_choice(const Window *window, Choice choice, Real *result)
{
    if (window->is_packed)
        output(window, result, 0, chosen_sample(window, choice, PACKED_PLANE));
    else
        FOR_EACH_CHANNEL (c, window)
            output(window, result, c, chosen_sample(window, choice, c));
}

/* Leaves the samples in `values`. */
LOOP Vec middle_value(const Window *window, Vec *values)
{
    UNROLLED_LOOP for (int i = 0, count = COUNT(window); i < count; i++)
        values[i] = component(pixel(window, i), 0);
    return value_at_rank(window, values, CENTRE(window));
}

/* M, from the scores of score_pixels, which it may overwrite. */
INLINE Choice median_by(const Window *window, Measure measure, Vec *scores)
{
    if (!has_scalar_median(window, measure))
        return choose_lowest(window, WHOLE, scores);
    Vec middle = middle_value(window, scores);
    FOR_EACH_PIXEL (i, window)
        scores[i] = absolute(scores[i] - middle);
    return choose_up_to(window, WHOLE, scores, splat(0));
}

/* M. `scores` is room for the choice to point to. */
INLINE Choice median(Window *window, Measure measure, Vec *scores)
{
    if (!has_scalar_median(window, measure))
        score_pixels(window, measure, scores);
    return median_by(window, measure, scores);
}

/* 1 for the `wanted` lowest scores, and 0 for the others. */
LOOP void mark_lowest(const Window *window, const Vec *scores, int wanted, Vec *marks)
{
    /* The usual rank is spelled out, which lets the compiler drop a third of the network. */
    Vec last = IS_3X3 && wanted == 5 ? value_at_rank(window, scores, 4)
                                     : value_at_rank(window, scores, wanted - 1);
    Vec tied_from = last * (2 - window->tie_ratio), tied_up_to = highest_tie(window, last);
    Ints taken = {0};
    FOR_EACH_PIXEL (i, window)
        taken = count_where(less(scores[i], tied_from), taken);
    FOR_EACH_PIXEL (turn, window) {
        int i = tie_order(turn, COUNT(window));
        Mask is_clear = less(scores[i], tied_from);
        Mask is_tied = invert(is_clear) & at_most(scores[i], tied_up_to);
        marks[i] = only_where(is_clear | (is_tied & fewer(taken, wanted)), splat(1));
        taken = count_where(is_tied, taken);
    }
}

#endif
