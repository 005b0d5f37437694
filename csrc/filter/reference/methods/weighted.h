/* Weighted medians, and the switching filters that are built on a weighted centre. */
#ifndef VECFILT_REFERENCE_WEIGHTED_H
#define VECFILT_REFERENCE_WEIGHTED_H

#include "filter/reference/averages.h"

/* wvmf, wvdf, wddf */
static const double *weighted(Window *window)
{
    return weighted_median(window, window->parameters->weights);
}

/* M_k. That it is the centre up to k = 1 follows from the triangle inequality, which the fast
 * arccosine can miss by a hair, so it is not left to the totals. */
static const double *centre_weighted_median(Window *window, int k)
{
    int centre_weight = pixel_count(window) - 2 * k + 2;
    if (k <= 1)
        return centre_pixel(window);
    if (centre_weight == 1)
        return median_by(window, window->measure);
    PerPixel totals;
    centre_weighted_totals(window, window->measure, centre_weight, totals);
    return pixel(window, lowest_pixel(window, totals));
}

/* cwvmf, cwvdf, cwddf */
static const double *centre_weighted(Window *window)
{
    return centre_weighted_median(window, (int)window->parameters->k);
}

/* mcwvmf */
static bool modified_centre_weighted(Window *window)
{
    PerPixel totals;
    find_totals(window, DISTANCE, totals);
    double median_total = lowest_total(window, totals);
    return exceeds(window, window->parameters->weight * totals[centre_index(window)], median_total);
}

/* acwvmf, acwvdf, acwddf: noise is what even a heavily weighted centre cannot hold on to. */
static bool adaptive_centre_weighted(Window *window)
{
    int lam = (int)window->parameters->lam;
    double sum = 0;
    for (int k = lam; k <= lam + 2; k++) {
        const double *median = centre_weighted_median(window, k), *centre = centre_pixel(window);
        double shift = median == centre ? 0 : measure_between(window, median, centre);
        sum += window->measure == DIRECTIONAL ? square(shift) : shift;
    }
    return exceeds(window, sum, window->parameters->threshold);
}

#endif
