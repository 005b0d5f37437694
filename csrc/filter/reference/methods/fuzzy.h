/* Adaptive fuzzy filters average the window, with weights that fall as a pixel's total rises. */
#ifndef VECFILT_REFERENCE_FUZZY_H
#define VECFILT_REFERENCE_FUZZY_H

#include "filter/reference/averages.h"

/* The weight is exp(-l^gamma / beta). */
static double distance_cost(const vf_parameters *parameters, double total)
{
    double gamma = parameters->gamma;
    return (gamma == 0.5 ? sqrt(total) : pow(total, gamma)) / parameters->beta;
}

/* The weight is 1 / (1 + exp a)^gamma. This is minus its logarithm, with no overflow. */
static double angle_cost(const vf_parameters *parameters, double total)
{
    return parameters->gamma * (total + log1p(exp(-total)));
}

static double total_as_cost(const vf_parameters *parameters, double total)
{
    (void)parameters;
    return total;
}

static void fuzzy_weights(Window *window, double *weights)
{
    PerPixel totals;
    find_totals(window, window->measure, totals);
    if (window->measure != ANGLE)
        decaying_weights(window, totals, distance_cost, weights);
    else if (window->parameters->gamma != 1)
        decaying_weights(window, totals, angle_cost, weights);
    else
        make_sigmoid(window, decaying_weights(window, totals, total_as_cost, weights), weights);
}

/* fvmf, fvdf */
static void fuzzy(Window *window, double *result)
{
    PerPixel weights;
    fuzzy_weights(window, weights);
    weighted_mean(window, weights, result);
}

/* fovmf, fovdf: only pixels with at least an even share of the weight take part. */
static void fuzzy_ordered(Window *window, double *result)
{
    PerPixel weights;
    fuzzy_weights(window, weights);
    double sum = 0;
    for (int i = 0; i < pixel_count(window); i++)
        sum += weights[i];
    for (int i = 0; i < pixel_count(window); i++)
        weights[i] *= reaches(window, weights[i], sum / pixel_count(window));
    weighted_mean(window, weights, result);
}

/* Turns the totals into weights that run from 1 at the lowest to 0 at the highest. */
static void average_linearly(const Window *window, double *totals, double *result)
{
    double lowest = INFINITY, highest = 0;
    for (int i = 0; i < pixel_count(window); i++) {
        lowest = minimum(lowest, totals[i]);
        highest = maximum(highest, totals[i]);
    }
    double *weights = totals;
    for (int i = 0; i < pixel_count(window); i++)
        weights[i] =
            exceeds(window, highest, totals[i]) ? (highest - totals[i]) / (highest - lowest) : 0;
    weighted_mean(window, weights, result);
}

/* annf */
static void nearest_neighbour(Window *window, double *result)
{
    PerPixel totals;
    find_totals(window, ANGLE, totals);
    average_linearly(window, totals, result);
}

/* 1 - <x, y> / max(|x|, |y|)^2, rearranged so that nothing cancels when x is close to y. */
INLINE double dissimilarity(const Window *window, const double *x, const double *y)
{
    double xx = squared_length(window, x), yy = squared_length(window, y), xx_minus_yy = 0;
    if (IS_RGB_BYTES) /* whole numbers, so this is exact */
        xx_minus_yy = xx - yy;
    else
        for (int c = 0; c < channel_count(window); c++)
            xx_minus_yy += (x[c] - y[c]) * (x[c] + y[c]);
    return ratio(squared_difference(window, x, y) + fabs(xx_minus_yy), 2 * maximum(xx, yy));
}

/* annmf */
static void nearest_multichannel(Window *window, double *result)
{
    PerPixel totals;
    totals_by(window, dissimilarity, totals);
    average_linearly(window, totals, result);
}

#endif
