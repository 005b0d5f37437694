/* Picking pixels by their totals. Ties go to the centre, and then by row order. */
#ifndef VECFILT_REFERENCE_SELECTIONS_H
#define VECFILT_REFERENCE_SELECTIONS_H

#include "totals.h"

INLINE double lowest_total(const Window *window, const double *totals)
{
    double lowest = INFINITY;
    for (int i = 0; i < pixel_count(window); i++)
        lowest = minimum(totals[i], lowest);
    return lowest;
}

/* No early exit: where the lowest lies cannot be predicted, so a branch would cost more. */
static int lowest_pixel(const Window *window, const double *totals)
{
    double lowest = lowest_total(window, totals);
    int centre = centre_index(window), choice = centre;
    for (int i = pixel_count(window) - 1; i >= 0; i--)
        choice = exceeds(window, totals[i], lowest) ? choice : i;
    return exceeds(window, totals[centre], lowest) ? choice : centre;
}

/* The indices of the `wanted` pixels lowest in the filter's measure, lowest first. */
static void rank_pixels(Window *window, int wanted, int *order)
{
    PerPixel totals;
    find_totals(window, window->measure, totals);
    for (int rank = 0; rank < wanted; rank++) {
        order[rank] = lowest_pixel(window, totals);
        totals[order[rank]] = INFINITY;
    }
}

/* Moves the least of values[first..count) to `first`: one step of a selection sort. */
static double next_lowest(double *values, int first, int count)
{
    for (int i = first + 1; i < count; i++) {
        double low = minimum(values[first], values[i]);
        values[i] = maximum(values[first], values[i]);
        values[first] = low;
    }
    return values[first];
}

static bool is_middle_value(const Window *window, double value)
{
    int below = 0, above = 0;
    for (int i = 0; i < pixel_count(window); i++) {
        below += window->pixels[i] < value;
        above += window->pixels[i] > value;
    }
    return below <= pixel_count(window) / 2 && above <= pixel_count(window) / 2;
}

/* On one channel the lowest total is that of the middle value, and comparisons cannot round. */
static int scalar_median(const Window *window)
{
    if (!is_middle_value(window, *centre_pixel(window)))
        for (int i = 0; i < pixel_count(window); i++)
            if (is_middle_value(window, window->pixels[i]))
                return i;
    return centre_index(window);
}

INLINE int vector_median(Window *window, Measure measure)
{
    if (channel_count(window) == 1 && measure == DISTANCE)
        return scalar_median(window);
    need_tables(window, measure);
    if (measure != DIRECTIONAL)
        return lowest_pixel(window,
                            (measure == ANGLE ? &window->angles : &window->distances)->totals);
    PerPixel totals;
    find_totals(window, measure, totals);
    return lowest_pixel(window, totals);
}

/* M */
static const double *median_by(Window *window, Measure measure)
{
    return pixel(window, vector_median(window, measure));
}

INLINE const double *weighted_median(Window *window, const double *weights)
{
    PerPixel totals;
    weighted_totals(window, window->measure, weights, totals);
    return pixel(window, lowest_pixel(window, totals));
}

#endif
