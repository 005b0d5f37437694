/* Means of the window's pixels. Each adds up offsets from a pixel that takes part, so a flat window
 * comes back exactly, and an outlier that takes no part costs no precision. */
#include "window.h"

void ref_mean(const Window *window, double *mean)
{
    const double *origin = centre_pixel(window);
    for (int c = 0; c < window->channels; c++) {
        double sum = 0;
        for (int i = 0; i < window->count; i++)
            sum += pixel(window, i)[c] - origin[c];
        mean[c] = origin[c] + sum / window->count;
    }
}

void ref_weighted_mean(const Window *window, const double *weights, double *mean)
{
    int heaviest = 0;
    double total_weight = 0;
    for (int i = 0; i < window->count; i++) {
        total_weight += weights[i];
        if (weights[i] > weights[heaviest])
            heaviest = i;
    }
    if (total_weight == 0) {
        ref_mean(window, mean);
        return;
    }
    const double *origin = pixel(window, heaviest);
    for (int c = 0; c < window->channels; c++) {
        double sum = 0;
        for (int i = 0; i < window->count; i++)
            sum += weights[i] * (pixel(window, i)[c] - origin[c]);
        mean[c] = origin[c] + sum / total_weight;
    }
}

void ref_mean_of_lowest(Window *window, int wanted, double *mean)
{
    int order[VF_MAX_WINDOW];
    ref_rank(window, wanted, order);
    const double *origin = pixel(window, order[0]);
    for (int c = 0; c < window->channels; c++) {
        double sum = 0;
        for (int rank = 1; rank < wanted; rank++)
            sum += pixel(window, order[rank])[c] - origin[c];
        mean[c] = origin[c] + sum / wanted;
    }
}

void ref_decaying_weights(const Window *window, const double *totals, Cost *cost, double *weights)
{
    double lowest = totals[ref_lowest(window, totals)];
    double lowest_cost = cost(window->parameters, lowest);
    for (int i = 0; i < window->count; i++) {
        if (!exceeds(window, totals[i], lowest))
            weights[i] = 1;
        else if (isinf(totals[i]) || isinf(lowest_cost))
            weights[i] = 0;
        else
            weights[i] = exp(lowest_cost - cost(window->parameters, totals[i]));
    }
}
