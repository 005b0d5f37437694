/* The basic filters rank the pixels, and take the lowest or a mean of the lowest. */
#ifndef VECFILT_REFERENCE_BASIC_H
#define VECFILT_REFERENCE_BASIC_H

#include "filter/reference/averages.h"

/* vmf, bvdf, ddf */
static const double *plain_median(Window *window)
{
    return median_by(window, window->measure);
}

/* amf */
static void arithmetic_mean(Window *window, double *result)
{
    window_mean(window, result);
}

/* atvmf */
static void alpha_trimmed_mean(Window *window, double *result)
{
    mean_of_lowest(window, 1 + (int)window->parameters->alpha, result);
}

/* gvdf */
static void generalised_directional(Window *window, double *result)
{
    mean_of_lowest(window, (int)window->parameters->k, result);
}

/* |x - y| / |x + y|. Absolute values in the sum keep it from vanishing on signed data. */
INLINE double relative_difference(const Window *window, const double *x, const double *y)
{
    Vector sum;
    for (int c = 0; c < channel_count(window); c++)
        sum[c] = fabs(x[c]) + fabs(y[c]);
    return sqrt(ratio(squared_difference(window, x, y), squared_length(window, sum)));
}

/* cbrf */
static const double *content_based_rank(Window *window)
{
    PerPixel totals;
    totals_by(window, relative_difference, totals);
    return pixel(window, lowest_pixel(window, totals));
}

#endif
