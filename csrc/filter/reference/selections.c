/* Picking pixels by their totals. */
#include "window.h"

int ref_lowest(const Window *window, const double *totals)
{
    double lowest = INFINITY;
    for (int i = 0; i < window->count; i++)
        lowest = smaller(totals[i], lowest);
    if (exceeds(window, totals[window->centre], lowest))
        for (int i = 0; i < window->count; i++)
            if (!exceeds(window, totals[i], lowest))
                return i;
    return window->centre;
}

void ref_rank(Window *window, int wanted, int *order)
{
    PerPixel totals;
    ref_totals(window, window->measure, NULL, totals);
    for (int rank = 0; rank < wanted; rank++) {
        order[rank] = ref_lowest(window, totals);
        totals[order[rank]] = INFINITY;
    }
}

static bool is_middle_value(const Window *window, double value)
{
    int below = 0, above = 0;
    for (int i = 0; i < window->count; i++) {
        below += window->pixels[i] < value;
        above += window->pixels[i] > value;
    }
    return below <= window->count / 2 && above <= window->count / 2;
}

/* On one channel the lowest total is that of the middle value, and comparisons cannot round. */
static int scalar_median(const Window *window)
{
    if (!is_middle_value(window, *centre_pixel(window)))
        for (int i = 0; i < window->count; i++)
            if (is_middle_value(window, window->pixels[i]))
                return i;
    return window->centre;
}

static int vector_median(Window *window, Measure measure, const double *weights)
{
    if (window->channels == 1 && measure == DISTANCE && !weights)
        return scalar_median(window);
    PerPixel totals;
    ref_totals(window, measure, weights, totals);
    return ref_lowest(window, totals);
}

const double *ref_median(Window *window, Measure measure)
{
    if (!window->known.median[measure])
        window->known.median[measure] = pixel(window, vector_median(window, measure, NULL));
    return window->known.median[measure];
}

const double *ref_weighted_median(Window *window, const double *weights)
{
    return pixel(window, vector_median(window, window->measure, weights));
}
