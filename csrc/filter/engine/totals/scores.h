/* What the methods make of the totals: scores of the window's own pixels, plain or weighted, and
 * of any other vector. */
#ifndef VECFILT_TOTALS_SCORES_H
#define VECFILT_TOTALS_SCORES_H

#include "totals_tmpl.h"

/* The pixels that take part, in row order. The middle one is always the centre. */
typedef enum { WHOLE, CROSS, DIAGONALS } Subset;

INLINE int member_count(const Window *window, Subset subset)
{
    return subset == WHOLE ? COUNT(window) : 2 * SIDE(window) - 1;
}

/* The m-th member, as a pixel of the window, which is square unless the subset is WHOLE. */
INLINE int member(const Window *window, Subset subset, int m)
{
    if (subset == WHOLE)
        return m;
    int side = SIDE(window), radius = side / 2;
    if (subset == CROSS)
        return m < radius          ? m * side + radius
               : m < radius + side ? radius * side + m - radius
                                   : (m - side + 1) * side + radius;
    int slot = m + (m >= side), row = slot / 2, inset = row < radius ? row : side - 1 - row;
    return row * side + (slot % 2 ? side - 1 - inset : inset);
}

/* A part of the measure for each pixel. The array that a measure does not use is left unset. */
typedef struct {
    Vec *angle, *distance;
} PartsOfPixels;

#define PARTS_PER_PIXEL(name, window)                                                              \
    PER_PIXEL(name##_angles, window);                                                              \
    PER_PIXEL(name##_distances, window);                                                           \
    const PartsOfPixels name = {name##_angles, name##_distances}

INLINE Parts parts_at(Measure measure, PartsOfPixels parts, int i)
{
    return (Parts){measure == DISTANCE ? splat(0) : parts.angle[i],
                   measure == ANGLE ? splat(0) : parts.distance[i]};
}

INLINE Parts add_parts(Parts sum, Real weight, Parts term)
{
    return (Parts){sum.angle + weight * term.angle, sum.distance + weight * term.distance};
}

INLINE void set_parts(Measure measure, PartsOfPixels parts, int i, Parts value)
{
    if (measure != DISTANCE)
        parts.angle[i] = value.angle;
    if (measure != ANGLE)
        parts.distance[i] = value.distance;
}

#define NO_PARTS ((Parts){splat(-0.0f), splat(-0.0f)})

INLINE Parts parts_between(const Window *window, Measure measure, int i, int j)
{
    return (Parts){measure == DISTANCE || i == j ? splat(0) : pair(window, ANGLES, i, j),
                   measure == ANGLE || i == j ? splat(0) : pair(window, DISTANCES, i, j)};
}

INLINE void read_parts(const Window *window, Measure measure, PartsOfPixels totals)
{
    if (measure != DISTANCE)
        read_totals(window, ANGLES, totals.angle);
    if (measure != ANGLE)
        read_totals(window, DISTANCES, totals.distance);
}

/* The score of T(x_i) for every pixel. */
INLINE void score_pixels(Window *window, Measure measure, Vec *scores)
{
    if (measure != DIRECTIONAL) {
        read_totals(window, measure == ANGLE ? ANGLES : DISTANCES, scores);
        return;
    }
    PER_PIXEL(angles, window);
    PartsOfPixels totals = {angles, scores};
    read_parts(window, measure, totals);
    FOR_EACH_PIXEL (i, window)
        scores[i] = score(window, measure, parts_at(measure, totals, i));
}

LOOP void angles_from(const Window *window, Vector heading, Vec *angles)
{
    if (!is_acute_angle(window, ANGLES)) {
        FOR_EACH_PIXEL (i, window)
            angles[i] = angle(window, heading, direction(window, i));
        return;
    }
    PairMeasure how = {ACUTE_ANGLE, ANGLES, 0};
    Vec widest = splat(0);
    FOR_EACH_PIXEL (i, window) {
        angles[i] = start_pair(window, how, heading, direction(window, i));
        widest = maximum(widest, angles[i]);
    }
    if (any(is_wide(widest)))
        FOR_EACH_PIXEL (i, window)
            angles[i] = finish_pair(how, angles[i], root_of_pair(how, angles[i]));
    else
        FOR_EACH_PIXEL (i, window)
            angles[i] = finish_narrow_pair(how, angles[i], root_of_pair(how, angles[i]));
}

INLINE void measure_from(const Window *window, PairMeasure how, Vector y, Vec *values)
{
    Vec held[MAX_HELD];
    y = copy_to_registers(how, y, held);
    FOR_EACH_PIXEL (i, window)
        values[i] = root_of_pair(how, start_pair(window, how, pixel(window, i), y));
}

LOOP void distances_from(const Window *window, Vector y, bool squared, Vec *distances)
{
    Pairing pairing = squared ? SQUARED_DISTANCES : DISTANCES;
    if (!IS_RGB && NORM(window) == 2)
        WITH_CONSTANT_CHANNELS(EUCLIDEAN, pairing, measure_from, window, y, distances);
    else
        measure_from(window, (PairMeasure){INLINED, pairing, 0}, y, distances);
}

/* On one channel the lowest total is that of the middle value, and comparisons cannot round. */
INLINE bool has_scalar_median(const Window *window, Measure measure)
{
    return measure == DISTANCE && CHANNELS(window) == 1;
}

INLINE void measure_to_centre(Window *window, Measure measure, PartsOfPixels to_centre)
{
    if (PAIR_PLANES > 0 && !has_scalar_median(window, measure)) {
        FOR_EACH_PIXEL (i, window)
            set_parts(measure, to_centre, i, parts_between(window, measure, i, CENTRE(window)));
        return;
    }
    if (measure != ANGLE)
        distances_from(window, centre_pixel(window), false, to_centre.distance);
    if (measure != DISTANCE)
        angles_from(window, direction(window, CENTRE(window)), to_centre.angle);
}

/* Scores with the centre counted `weight` times in every total. */
INLINE void score_with_centre_weight(const Window *window, Measure measure, PartsOfPixels totals,
                                     PartsOfPixels to_centre, Real weight, Vec *scores)
{
    FOR_EACH_PIXEL (i, window) {
        Parts total = parts_at(measure, totals, i);
        if (i != CENTRE(window))
            total = add_parts(total, weight - 1, parts_at(measure, to_centre, i));
        scores[i] = score(window, measure, total);
    }
}

INLINE void score_centre_weighted(Window *window, Measure measure, Real weight, Vec *scores)
{
    PARTS_PER_PIXEL(totals, window);
    PARTS_PER_PIXEL(to_centre, window);
    read_parts(window, measure, totals);
    measure_to_centre(window, measure, to_centre);
    score_with_centre_weight(window, measure, totals, to_centre, weight, scores);
}

/* Scores from the pairs themselves, which for a large window are measured anew. Unless NULL,
 * `weights` multiply the terms, and a member of weight 0 gets an infinite score. */
INLINE void score_members(Window *window, Measure measure, Subset subset, const double *weights,
                          Vec *scores)
{
    PARTS_PER_PIXEL(totals, window);
    FOR_EACH_MEMBER (m, window, subset)
        set_parts(measure, totals, m, NO_PARTS);
    FOR_EACH_MEMBER (m, window, subset) {
        if (weights && weights[m] == 0) {
            scores[m] = splat(INFINITY);
            continue;
        }
        Parts total = parts_at(measure, totals, m);
        FOR_EACH_MEMBER (other, window, subset) {
            if (other <= m || (weights && weights[other] == 0))
                continue;
            Parts term = parts_between(window, measure, member(window, subset, m),
                                       member(window, subset, other));
            total = add_parts(total, weights ? (Real)weights[other] : 1, term);
            set_parts(
                measure, totals, other,
                add_parts(parts_at(measure, totals, other), weights ? (Real)weights[m] : 1, term));
        }
        scores[m] = score(window, measure, total);
    }
}

INLINE Parts sum_over_pixels(const Window *window, Measure measure, PartsOfPixels parts)
{
    return (Parts){measure == DISTANCE ? splat(0) : sum_of(window, parts.angle),
                   measure == ANGLE ? splat(0) : sum_of(window, parts.distance)};
}

/* The score of T(y), from the parts between y and each pixel. */
INLINE Vec score_of_total(const Window *window, Measure measure, PartsOfPixels parts)
{
    return score(window, measure, sum_over_pixels(window, measure, parts));
}

/* l(y) */
LOOP Vec total_distance(const Window *window, Vector y)
{
    Vec total = splat(-0.0f);
    FOR_EACH_PIXEL (i, window)
        total += distance(window, pixel(window, i), y);
    return total;
}

#endif
