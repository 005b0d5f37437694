/* The basic filters rank the pixels, and take the lowest or a mean of the lowest. */
#include "methods.h"

/* vmf, bvdf, ddf */
const double *ref_plain_median(Window *window)
{
    return ref_median(window, window->measure);
}

/* amf */
void ref_arithmetic_mean(Window *window, double *result)
{
    ref_mean(window, result);
}

/* atvmf */
void ref_alpha_trimmed_mean(Window *window, double *result)
{
    ref_mean_of_lowest(window, 1 + (int)window->parameters->alpha, result);
}

/* gvdf */
void ref_generalised_directional(Window *window, double *result)
{
    ref_mean_of_lowest(window, (int)window->parameters->k, result);
}

/* |x - y| / |x + y|. Absolute values in the sum keep it from vanishing on signed data. */
static double relative_difference(const Window *window, const double *x, const double *y)
{
    double difference = 0, sum = 0;
    for (int c = 0; c < window->channels; c++) {
        difference += square(x[c] - y[c]);
        sum += square(fabs(x[c]) + fabs(y[c]));
    }
    return sqrt(ratio(difference, sum));
}

/* cbrf */
const double *ref_content_based_rank(Window *window)
{
    PerPixel totals;
    totals_by(window, relative_difference, totals);
    return pixel(window, ref_lowest(window, totals));
}
