/* The filters that belong to no other family. */
#ifndef VECFILT_REFERENCE_MISCELLANEOUS_H
#define VECFILT_REFERENCE_MISCELLANEOUS_H

#include "filter/reference/averages.h"

/* vsdromf */
static bool rank_ordered_mean(Window *window)
{
    int order[MAX_PIXELS], tested = pixel_count(window) / 2;
    rank_pixels(window, tested, order);
    for (int rank = 0; rank < tested; rank++) {
        double distance =
            distance_between(window, centre_pixel(window), pixel(window, order[rank]));
        if (exceeds(window, distance, window->parameters->thresholds[rank]))
            return true;
    }
    return false;
}

/* avmf, abvdf */
static bool adaptive_median(Window *window)
{
    Vector mean;
    mean_of_lowest(window, (int)window->parameters->k, mean);
    double deviation = measure_between(window, centre_pixel(window), mean);
    return exceeds(window, deviation, window->parameters->threshold);
}

/* -log K((x - y) / h) */
typedef double KernelCost(const Window *window, const double *x, const double *y, double h);

INLINE double exponential_cost(const Window *window, const double *x, const double *y, double h)
{
    return ratio(absolute_difference(window, x, y), h);
}

INLINE double gaussian_cost(const Window *window, const double *x, const double *y, double h)
{
    double sum = 0;
    for (int c = 0; c < channel_count(window); c++)
        sum += square(ratio(x[c] - y[c], h));
    return sum / 2;
}

static void prepare_nonparametric(Window *window)
{
    window->narrowing = pow(pixel_count(window), -window->parameters->k / channel_count(window));
}

/* The weights h^-c K are formed as logarithms, since h^-c underflows with many channels. */
INLINE void nonparametric(const Window *window, KernelCost *kernel_cost, double *result)
{
    PerPixel totals, costs, weights;
    totals_by(window, absolute_difference, totals);
    double centre_total = totals[centre_index(window)];
    if (centre_total == 0) { /* a flat window */
        copy_pixel(window, centre_pixel(window), result);
        return;
    }
    double lowest = 0;
    for (int i = 0; i < pixel_count(window); i++) {
        double h = window->narrowing * totals[i];
        costs[i] = channel_count(window) * log(totals[i] / centre_total) +
                   kernel_cost(window, centre_pixel(window), pixel(window, i), h);
        lowest = minimum(lowest, costs[i]);
    }
    for (int i = 0; i < pixel_count(window); i++)
        weights[i] = exp(lowest - costs[i]);
    weighted_mean(window, weights, result);
}

/* amnfe */
static void nonparametric_exponential(Window *window, double *result)
{
    nonparametric(window, exponential_cost, result);
}

/* amnfg */
static void nonparametric_gaussian(Window *window, double *result)
{
    nonparametric(window, gaussian_cost, result);
}

/* fmvmf: the neighbours compete without the centre, and their winner must beat it by a margin. */
static const double *fast_modified_median(Window *window)
{
    PerPixel weights, totals;
    for (int i = 0; i < pixel_count(window); i++)
        weights[i] = i != centre_index(window);
    weighted_totals(window, DISTANCE, weights, totals);
    int best = lowest_pixel(window, totals);
    double centre_total = window->distances.totals[centre_index(window)];
    bool is_noisy = exceeds(window, centre_total, totals[best] + window->parameters->threshold);
    return pixel(window, is_noisy ? best : centre_index(window));
}

/* The product of ((min + k) / (max + k))^alpha. On signed data, `min` is how far from 0 the span
 * between the two values begins, and `max` is that plus the span. */
static NOT_INLINED double similarity(const Window *window, const double *x, const double *y)
{
    double k = window->parameters->k * level_of(window), product = 1;
    for (int c = 0; c < channel_count(window); c++) {
        double min = maximum(0, maximum(minimum(x[c], y[c]), -maximum(x[c], y[c])));
        product /= 1 + ratio(fabs(x[c] - y[c]), min + k);
    }
    return pow(product, window->parameters->alpha);
}

/* For 8-bit values, a table of (value + k)^alpha gives the same without a power for each pair. Its
 * largest is scaled to 1, and it is not used if a product of three could underflow. */
static void prepare_fast_fuzzy(Window *window)
{
    double k = window->parameters->k, alpha = window->parameters->alpha;
    window->has_powers = IS_RGB_BYTES && pow(k / (UINT8_MAX + k), alpha) > 1e-100;
    for (int value = 0; window->has_powers && value <= UINT8_MAX; value++)
        window->powers[value] = pow((value + k) / (UINT8_MAX + k), alpha);
}

INLINE double similarity_of_powers(const Window *window, const double *x, const double *y)
{
    double min = 1, max = 1;
    for (int c = 0; c < channel_count(window); c++) {
        min *= minimum(x[c], y[c]);
        max *= maximum(x[c], y[c]);
    }
    return min / max;
}

/* Negated, so that the best is the lowest. The totals of the neighbours leave the centre out. */
INLINE void sum_similarities(const Window *window, PairMeasure *between, const double *vectors,
                             double *restrict totals)
{
    int n = pixel_count(window), channels = channel_count(window), centre = centre_index(window);
    for (int i = 0; i < n; i++)
        totals[i] = -1; /* a pixel's similarity to itself */
    FOR_EACH_PAIR (i, j, window) {
        double term = between(window, vectors + i * channels, vectors + j * channels);
        totals[i] -= j == centre ? 0 : term;
        totals[j] -= i == centre ? 0 : term;
    }
}

/* ffnrf: as fmvmf, with similarities. */
static const double *fast_fuzzy(Window *window)
{
    PerPixel totals;
    if (IS_RGB_BYTES && window->has_powers) {
        double powers[RGB_WINDOW_SAMPLES];
        for (int sample = 0; sample < RGB_WINDOW_SAMPLES; sample++)
            powers[sample] = window->powers[(int)window->pixels[sample]];
        sum_similarities(window, similarity_of_powers, powers, totals);
    } else {
        sum_similarities(window, similarity, window->pixels, totals);
    }
    /* The centre wins ties, so a neighbour has to be strictly better. */
    return pixel(window, lowest_pixel(window, totals));
}

#endif
