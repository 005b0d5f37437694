/* Hybrid filters combine the outputs of simpler ones. */
#ifndef VECFILT_REFERENCE_HYBRID_H
#define VECFILT_REFERENCE_HYBRID_H

#include <stdlib.h>

#include "filter/reference/averages.h"

/* exvmf */
static void extended_median(Window *window, double *result)
{
    Vector mean;
    window_mean(window, mean);
    const double *vmf = median_by(window, DISTANCE);
    bool keeps_mean =
        reaches(window, total_of_pixel(window, DISTANCE, vmf), total_of(window, DISTANCE, mean));
    copy_pixel(window, keeps_mean ? mean : vmf, result);
}

/* |x| u(y), which is exactly x if that already points the way of y. */
static void turn_towards(const Window *window, const double *x, const double *y, double *result)
{
    Vector from, to;
    unit_of(window, x, from);
    unit_of(window, y, to);
    bool is_aligned = are_equal(window, from, to);
    double length = sqrt(squared_length(window, x));
    for (int c = 0; c < channel_count(window); c++)
        result[c] = is_aligned ? x[c] : length * to[c];
}

/* hdf */
static void hybrid_directional(Window *window, double *result)
{
    turn_towards(window, median_by(window, DISTANCE), median_by(window, ANGLE), result);
}

/* ahdf */
static void adaptive_hybrid_directional(Window *window, double *result)
{
    const double *vmf = median_by(window, DISTANCE), *bvdf = median_by(window, ANGLE);
    if (are_equal(window, vmf, bvdf)) {
        copy_pixel(window, vmf, result);
        return;
    }
    Vector mean, y1, y2;
    window_mean(window, mean);
    turn_towards(window, vmf, bvdf, y1);
    turn_towards(window, mean, bvdf, y2);
    bool keeps_y1 = reaches(window, total_of(window, DISTANCE, y2), total_of(window, DISTANCE, y1));
    copy_pixel(window, keeps_y1 ? y1 : y2, result);
}

/* The three masks of the rational filters, as weights in the totals. The window is square. */
typedef enum { CROSS, WHOLE, DIAGONALS } Mask;

static double mask_weight(Mask mask, int down, int across)
{
    if (mask == CROSS)
        return down == 0 || across == 0;
    if (mask == DIAGONALS)
        return abs(down) == abs(across);
    return down == 0 && across == 0 ? 3 : 1;
}

typedef void SubFilter(Window *window, const double *mask, double *result);

INLINE void apply_masked(Window *window, SubFilter *filter, Mask mask, double *result)
{
    PerPixel weights;
    int radius = column_count(window) / 2, i = 0;
    for (int down = -radius; down <= radius; down++)
        for (int across = -radius; across <= radius; across++)
            weights[i++] = mask_weight(mask, down, across);
    filter(window, weights, result);
}

INLINE void rational(Window *window, SubFilter *filter, double *result)
{
    const double *alpha = window->parameters->rational_alpha;
    const double *beta = window->parameters->rational_beta;
    Vector y1, y2, y3;
    apply_masked(window, filter, CROSS, y1);
    apply_masked(window, filter, WHOLE, y2);
    apply_masked(window, filter, DIAGONALS, y3);
    double damping = beta[0] + beta[1] * measure_between(window, y1, y3);
    /* The alphas sum to 0, so y2 can be taken from each term. A flat window then gives 0. */
    for (int c = 0; c < channel_count(window); c++)
        result[c] = y2[c] + (alpha[0] * (y1[c] - y2[c]) + alpha[2] * (y3[c] - y2[c])) / damping;
}

INLINE void masked_median(Window *window, const double *mask, double *result)
{
    copy_pixel(window, weighted_median(window, mask), result);
}

/* vmrhf */
static void median_rational(Window *window, double *result)
{
    rational(window, masked_median, result);
}

static double smoothed(const vf_parameters *parameters, double total)
{
    return parameters->smoothing == 1 ? total : pow(total, parameters->smoothing);
}

/* The weight is 1 / (1 + exp(T^smoothing)). */
INLINE void masked_fuzzy_mean(Window *window, const double *mask, double *result)
{
    PerPixel totals, weights;
    weighted_totals(window, window->measure, mask, totals);
    double lowest_cost = decaying_weights(window, totals, smoothed, weights);
    /* The faintest trace of a colour gives a black mean its direction, so a weight ends at about
     * 2^-60 of the largest, and not wherever the precision in use would underflow. */
    for (int i = 0; i < pixel_count(window); i++)
        weights[i] *= weights[i] >= 0x1p-60;
    make_sigmoid(window, lowest_cost, weights);
    weighted_mean(window, weights, result);
}

/* fvmrhf, fvdrhf, fddrhf */
static void fuzzy_rational(Window *window, double *result)
{
    rational(window, masked_fuzzy_mean, result);
}

static double kernel(vf_kernel shape, double z)
{
    switch (shape) {
    case VF_GAUSSIAN: return exp(-z * z);
    case VF_CAUCHY: return 1 / (1 + z * z);
    case VF_EPANECHNIKOV: return maximum(0, 1 - z * z);
    default: return exp(-z);
    }
}

/* kvmf */
static void kernel_median(Window *window, double *result)
{
    const double *centre = centre_pixel(window), *vmf = median_by(window, DISTANCE);
    double z = ratio(distance_between(window, centre, vmf), window->parameters->h);
    double mu = kernel(window->parameters->kernel, z);
    for (int c = 0; c < channel_count(window); c++)
        result[c] = vmf[c] + mu * (centre[c] - vmf[c]);
}

#endif
