/* Means of the window's pixels. Each adds up offsets from a pixel that takes part, so a flat window
 * comes back exactly, and an outlier that takes no part costs no precision. */
#ifndef VECFILT_REFERENCE_AVERAGES_H
#define VECFILT_REFERENCE_AVERAGES_H

#include "selections.h"

static void window_mean(const Window *window, double *mean)
{
    const double *origin = centre_pixel(window);
    for (int c = 0; c < channel_count(window); c++) {
        double sum = 0;
        for (int i = 0; i < pixel_count(window); i++)
            sum += pixel(window, i)[c] - origin[c];
        mean[c] = origin[c] + sum / pixel_count(window);
    }
}

/* Weights that are all 0 give the plain mean. */
static void weighted_mean(const Window *window, const double *weights, double *mean)
{
    int heaviest = 0;
    double total_weight = 0, largest = 0;
    for (int i = 0; i < pixel_count(window); i++) {
        total_weight += weights[i];
        heaviest = weights[i] > largest ? i : heaviest;
        largest = maximum(weights[i], largest);
    }
    if (total_weight == 0) {
        window_mean(window, mean);
        return;
    }
    const double *origin = pixel(window, heaviest);
    for (int c = 0; c < channel_count(window); c++) {
        double sum = 0;
        for (int i = 0; i < pixel_count(window); i++)
            sum += weights[i] * (pixel(window, i)[c] - origin[c]);
        mean[c] = origin[c] + sum / total_weight;
    }
}

static void mean_of_lowest(Window *window, int wanted, double *mean)
{
    int order[MAX_PIXELS];
    rank_pixels(window, at_least_one(wanted), order);
    const double *origin = pixel(window, order[0]);
    for (int c = 0; c < channel_count(window); c++) {
        double sum = 0;
        for (int rank = 1; rank < wanted; rank++)
            sum += pixel(window, order[rank])[c] - origin[c];
        mean[c] = origin[c] + sum / wanted;
    }
}

/* It never falls as the total rises. */
typedef double Cost(const vf_parameters *parameters, double total);

/* exp(-cost(total)) for each pixel, scaled so that the largest is 1. Returns the lowest cost. */
INLINE double decaying_weights(const Window *window, const double *totals, Cost *cost,
                               double *weights)
{
    double lowest = lowest_total(window, totals);
    double lowest_cost = cost(window->parameters, lowest);
    for (int i = 0; i < pixel_count(window); i++) {
        if (!exceeds(window, totals[i], lowest))
            weights[i] = 1;
        else if (isinf(totals[i]) || isinf(lowest_cost))
            weights[i] = 0;
        else
            weights[i] = exp(lowest_cost - cost(window->parameters, totals[i]));
    }
    return lowest_cost;
}

/* Turns those weights into 1 / (1 + exp(cost)), scaled likewise, with no overflow. */
static void make_sigmoid(const Window *window, double lowest_cost, double *weights)
{
    double scale = exp(-lowest_cost);
    for (int i = 0; i < pixel_count(window); i++)
        weights[i] = weights[i] * (1 + scale) / (1 + weights[i] * scale);
}

#endif
