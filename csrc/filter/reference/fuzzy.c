/* Adaptive fuzzy filters average the window, with weights that fall as a pixel's total rises. */
#include "methods.h"

/* The weight is exp(-l^gamma / beta). */
static double distance_cost(const vf_parameters *parameters, double total)
{
    double gamma = parameters->gamma;
    return (gamma == 0.5 ? sqrt(total) : pow(total, gamma)) / parameters->beta;
}

/* The weight is 1 / (1 + exp a)^gamma. */
static double angle_cost(const vf_parameters *parameters, double total)
{
    return parameters->gamma * log_one_plus_exp(total);
}

static void fuzzy_weights(Window *window, double *weights)
{
    PerPixel totals;
    ref_totals(window, window->measure, NULL, totals);
    Cost *cost = window->measure == ANGLE ? angle_cost : distance_cost;
    ref_decaying_weights(window, totals, cost, weights);
}

/* fvmf, fvdf */
void ref_fuzzy(Window *window, double *result)
{
    PerPixel weights;
    fuzzy_weights(window, weights);
    ref_weighted_mean(window, weights, result);
}

/* fovmf, fovdf: only pixels with at least an even share of the weight take part. */
void ref_fuzzy_ordered(Window *window, double *result)
{
    PerPixel weights;
    fuzzy_weights(window, weights);
    double sum = 0;
    for (int i = 0; i < window->count; i++)
        sum += weights[i];
    for (int i = 0; i < window->count; i++)
        if (!reaches(window, weights[i], sum / window->count))
            weights[i] = 0;
    ref_weighted_mean(window, weights, result);
}

/* Turns the totals into weights that run from 1 at the lowest to 0 at the highest. */
static void average_linearly(const Window *window, double *totals, double *result)
{
    double lowest = INFINITY, highest = 0;
    for (int i = 0; i < window->count; i++) {
        lowest = smaller(lowest, totals[i]);
        highest = larger(highest, totals[i]);
    }
    double *weights = totals;
    for (int i = 0; i < window->count; i++)
        weights[i] =
            exceeds(window, highest, totals[i]) ? (highest - totals[i]) / (highest - lowest) : 0;
    ref_weighted_mean(window, weights, result);
}

/* annf */
void ref_nearest_neighbour(Window *window, double *result)
{
    PerPixel totals;
    ref_totals(window, ANGLE, NULL, totals);
    average_linearly(window, totals, result);
}

/* 1 - <x, y> / max(|x|, |y|)^2, rearranged so that nothing cancels when x is close to y. */
static double dissimilarity(const Window *window, const double *x, const double *y)
{
    double xx = 0, yy = 0, squared_distance = 0, xx_minus_yy = 0;
    for (int c = 0; c < window->channels; c++) {
        xx += square(x[c]);
        yy += square(y[c]);
        squared_distance += square(x[c] - y[c]);
        xx_minus_yy += (x[c] - y[c]) * (x[c] + y[c]);
    }
    return ratio(squared_distance + fabs(xx_minus_yy), 2 * larger(xx, yy));
}

/* annmf */
void ref_nearest_multichannel(Window *window, double *result)
{
    PerPixel totals;
    totals_by(window, dissimilarity, totals);
    average_linearly(window, totals, result);
}
