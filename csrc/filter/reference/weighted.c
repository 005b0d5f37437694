/* Weighted medians, and the switching filters that are built on a weighted centre. */
#include "methods.h"

/* wvmf, wvdf, wddf */
const double *ref_weighted(Window *window)
{
    return ref_weighted_median(window, window->parameters->weights);
}

/* M_k. That it is the centre up to k = 1 follows from the triangle inequality, which the fast
 * arccosine can miss by a hair, so it is not left to the totals. */
static const double *centre_weighted_median(Window *window, int k)
{
    int centre_weight = window->count - 2 * k + 2;
    if (k <= 1)
        return centre_pixel(window);
    if (centre_weight == 1)
        return ref_median(window, window->measure);
    PerPixel weights;
    ref_weigh_centre(window, centre_weight, weights);
    return ref_weighted_median(window, weights);
}

/* cwvmf, cwvdf, cwddf */
const double *ref_centre_weighted(Window *window)
{
    return centre_weighted_median(window, (int)window->parameters->k);
}

/* mcwvmf */
bool ref_modified_centre_weighted(Window *window)
{
    PerPixel totals;
    ref_totals(window, DISTANCE, NULL, totals);
    double median_total = totals[ref_lowest(window, totals)];
    return exceeds(window, window->parameters->weight * totals[window->centre], median_total);
}

/* acwvmf, acwvdf, acwddf: noise is what even a heavily weighted centre cannot hold on to. */
bool ref_adaptive_centre_weighted(Window *window)
{
    int lam = (int)window->parameters->lam;
    double sum = 0;
    for (int k = lam; k <= lam + 2; k++) {
        const double *median = centre_weighted_median(window, k), *centre = centre_pixel(window);
        double shift = median == centre ? 0 : ref_between(window, median, centre);
        sum += window->measure == DIRECTIONAL ? square(shift) : shift;
    }
    return exceeds(window, sum, window->parameters->threshold);
}
