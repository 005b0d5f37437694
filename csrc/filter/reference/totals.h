/* Measures over the whole window: from one vector to each pixel, and between all pixels. */
#ifndef VECFILT_REFERENCE_TOTALS_H
#define VECFILT_REFERENCE_TOTALS_H

#include "measures.h"

/* Each pair of pixels once, as i < j. */
#define FOR_EACH_PAIR(i, j, window)                                                                \
    FOR_UNROLLED (int i = 0; i < pixel_count(window); i++)                                         \
        FOR_UNROLLED (int j = i + 1; j < pixel_count(window); j++)

INLINE void clear_totals(const Window *window, double *totals)
{
    for (int i = 0; i < pixel_count(window); i++)
        totals[i] = 0;
}

/* The totals of a filter's own measure. Every total is added in row order, here and in the tables,
 * so equal pixels get exactly equal ones. */
INLINE void totals_by(const Window *window, PairMeasure *between, double *restrict totals)
{
    clear_totals(window, totals);
    FOR_EACH_PAIR (i, j, window) {
        double term = between(window, pixel(window, i), pixel(window, j));
        totals[i] += term;
        totals[j] += term;
    }
}

/* The diagonal of `pairs` is never written: it is 0 from the start. */
INLINE void enter_pair(const Window *window, int i, int j, double term, double *pairs,
                       double *totals)
{
    pairs[i * pixel_count(window) + j] = pairs[j * pixel_count(window) + i] = term;
    totals[i] += term;
    totals[j] += term;
}

INLINE void tabulate_by_norm(const Window *window, PairMeasure *norm, double *restrict pairs,
                             double *restrict totals)
{
    clear_totals(window, totals);
    FOR_EACH_PAIR (i, j, window)
        enter_pair(window, i, j, norm(window, pixel(window, i), pixel(window, j)), pairs, totals);
}

/* All chords come first, which lets the processor overlap more of their roots. */
INLINE void tabulate_by_arc(const Window *window, Arc *arc, const double *restrict units,
                            double *restrict pairs, double *restrict totals)
{
    int n = pixel_count(window), channels = channel_count(window);
    FOR_EACH_PAIR (i, j, window)
        pairs[i * n + j] = half_chord(window, units + i * channels, units + j * channels);
    clear_totals(window, totals);
    FOR_EACH_PAIR (i, j, window) {
        double angle = arc(window, pairs[i * n + j], units + i * channels, units + j * channels);
        enter_pair(window, i, j, angle, pairs, totals);
    }
}

static const double *units(Window *window)
{
    if (!window->known.units)
        for (int i = 0; i < pixel_count(window); i++)
            unit_of(window, pixel(window, i), window->units + i * channel_count(window));
    window->known.units = true;
    return window->units;
}

static void tabulate_distances(Window *window)
{
    Table *table = &window->distances;
    if (window->parameters->norm == 2)
        tabulate_by_norm(window, euclidean, table->pairs, table->totals);
    else if (window->parameters->norm == 1)
        tabulate_by_norm(window, city_block, table->pairs, table->totals);
    else
        tabulate_by_norm(window, minkowski, table->pairs, table->totals);
    window->known.distances = true;
}

static void tabulate_angles(Window *window)
{
    Table *table = &window->angles;
    if (window->parameters->exact_acos)
        tabulate_by_arc(window, exact_arc, units(window), table->pairs, table->totals);
    else
        tabulate_by_arc(window, fast_arc, units(window), table->pairs, table->totals);
    window->known.angles = true;
}

INLINE bool has_tables(const Window *window, Measure measure)
{
    return (measure == ANGLE || window->known.distances) &&
           (measure == DISTANCE || window->known.angles);
}

INLINE void need_tables(Window *window, Measure measure)
{
    if (measure != ANGLE && !window->known.distances)
        tabulate_distances(window);
    if (measure != DISTANCE && !window->known.angles)
        tabulate_angles(window);
}

/* Between pixels i and j, once the tables are there. */
INLINE Parts tabulated_parts(const Window *window, Measure measure, int i, int j)
{
    int pair = i * pixel_count(window) + j;
    return (Parts){.angle = measure == DISTANCE ? 0 : window->angles.pairs[pair],
                   .distance = measure == ANGLE ? 0 : window->distances.pairs[pair]};
}

/* T(x_i) for every pixel, with the centre counted `centre_weight` times, which is at least 1. */
INLINE void centre_weighted_totals(Window *window, Measure measure, int centre_weight,
                                   double *restrict totals)
{
    need_tables(window, measure);
    for (int i = 0; i < pixel_count(window); i++) {
        Parts sum = {.angle = measure == DISTANCE ? 0 : window->angles.totals[i],
                     .distance = measure == ANGLE ? 0 : window->distances.totals[i]};
        if (centre_weight > 1) {
            Parts from_centre = tabulated_parts(window, measure, centre_index(window), i);
            sum.angle += (centre_weight - 1) * from_centre.angle;
            sum.distance += (centre_weight - 1) * from_centre.distance;
        }
        totals[i] = combine(window, measure, sum);
    }
}

/* T(x_i) for every pixel. */
static void find_totals(Window *window, Measure measure, double *totals)
{
    centre_weighted_totals(window, measure, 1, totals);
}

INLINE double weighted_row(const Window *window, const Table *table, int i, const double *weights)
{
    double sum = 0;
    for (int j = 0; j < pixel_count(window); j++)
        if (weights[j] != 0)
            sum += weights[j] * table->pairs[i * pixel_count(window) + j];
    return sum;
}

/* `weights` multiply the terms. A pixel of weight 0 gets an infinite total, which keeps it out of
 * every selection and average. */
INLINE void weighted_totals(Window *window, Measure measure, const double *weights,
                            double *restrict totals)
{
    need_tables(window, measure);
    for (int i = 0; i < pixel_count(window); i++) {
        totals[i] = INFINITY;
        if (weights[i] == 0)
            continue;
        Parts sum = {
            .angle = measure == DISTANCE ? 0 : weighted_row(window, &window->angles, i, weights),
            .distance = measure == ANGLE ? 0 : weighted_row(window, &window->distances, i, weights),
        };
        totals[i] = combine(window, measure, sum);
    }
}

/* From any vector y to each pixel. */
static void parts_from(Window *window, Measure measure, const double *y, Parts *restrict parts)
{
    int n = pixel_count(window), channels = channel_count(window);
    for (int i = 0; i < n; i++)
        parts[i] = (Parts){0, 0};
    if (measure != ANGLE)
        for (int i = 0; i < n; i++)
            parts[i].distance = distance_between(window, y, pixel(window, i));
    if (measure == DISTANCE)
        return;
    Vector direction;
    unit_of(window, y, direction);
    const double *directions = units(window);
    for (int i = 0; i < n; i++)
        parts[i].angle = angle_between(window, direction, directions + i * channels);
}

/* From x, which points to a pixel of the window. Its pairs may be in the tables already. */
INLINE void parts_from_pixel(Window *window, Measure measure, const double *x, Parts *parts)
{
    if (!has_tables(window, measure)) {
        parts_from(window, measure, x, parts);
        return;
    }
    int from = (int)(x - window->pixels) / channel_count(window);
    for (int i = 0; i < pixel_count(window); i++)
        parts[i] = tabulated_parts(window, measure, from, i);
}

INLINE double total_of_parts(const Window *window, Measure measure, const Parts *parts)
{
    Parts sum = {0, 0};
    for (int i = 0; i < pixel_count(window); i++) {
        sum.angle += parts[i].angle;
        sum.distance += parts[i].distance;
    }
    return combine(window, measure, sum);
}

/* T(y) for any vector y. */
static double total_of(Window *window, Measure measure, const double *y)
{
    Parts parts[MAX_PIXELS];
    parts_from(window, measure, y, parts);
    return total_of_parts(window, measure, parts);
}

/* T(x), where x points to a pixel of the window. */
static double total_of_pixel(Window *window, Measure measure, const double *x)
{
    Parts parts[MAX_PIXELS];
    parts_from_pixel(window, measure, x, parts);
    return total_of_parts(window, measure, parts);
}

#endif
