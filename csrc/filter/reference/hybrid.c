/* Hybrid filters combine the outputs of simpler ones. */
#include <stdlib.h>

#include "methods.h"

/* Whichever is lower in l, and the first if they tie. */
static const double *more_central(Window *window, const double *first, const double *second)
{
    double first_total = ref_total_of(window, DISTANCE, first);
    return exceeds(window, first_total, ref_total_of(window, DISTANCE, second)) ? second : first;
}

/* exvmf */
void ref_extended_median(Window *window, double *result)
{
    Vector mean;
    ref_mean(window, mean);
    copy_pixel(window, more_central(window, mean, ref_median(window, DISTANCE)), result);
}

/* |x| u(y), which is exactly x if that already points the way of y. */
static void turn_towards(const Window *window, const double *x, const double *y, double *result)
{
    Vector from, to;
    ref_unit(window, x, from);
    ref_unit(window, y, to);
    bool is_aligned = are_equal(window, from, to);
    double length = ref_length(window, x);
    for (int c = 0; c < window->channels; c++)
        result[c] = is_aligned ? x[c] : length * to[c];
}

/* hdf */
void ref_hybrid_directional(Window *window, double *result)
{
    turn_towards(window, ref_median(window, DISTANCE), ref_median(window, ANGLE), result);
}

/* ahdf */
void ref_adaptive_hybrid_directional(Window *window, double *result)
{
    const double *vmf = ref_median(window, DISTANCE), *bvdf = ref_median(window, ANGLE);
    if (are_equal(window, vmf, bvdf)) {
        copy_pixel(window, vmf, result);
        return;
    }
    Vector mean, y1, y2;
    ref_mean(window, mean);
    turn_towards(window, vmf, bvdf, y1);
    turn_towards(window, mean, bvdf, y2);
    copy_pixel(window, more_central(window, y1, y2), result);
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

static void apply_masked(Window *window, SubFilter *filter, Mask mask, double *result)
{
    PerPixel weights;
    int radius = window->columns / 2, i = 0;
    for (int down = -radius; down <= radius; down++)
        for (int across = -radius; across <= radius; across++)
            weights[i++] = mask_weight(mask, down, across);
    filter(window, weights, result);
}

static void rational(Window *window, SubFilter *filter, double *result)
{
    const double *alpha = window->parameters->rational_alpha;
    const double *beta = window->parameters->rational_beta;
    Vector y1, y2, y3;
    apply_masked(window, filter, CROSS, y1);
    apply_masked(window, filter, WHOLE, y2);
    apply_masked(window, filter, DIAGONALS, y3);
    double damping = beta[0] + beta[1] * ref_between(window, y1, y3);
    /* The alphas sum to 0, so y2 can be taken from each term. A flat window then gives 0. */
    for (int c = 0; c < window->channels; c++)
        result[c] = y2[c] + (alpha[0] * (y1[c] - y2[c]) + alpha[2] * (y3[c] - y2[c])) / damping;
}

static void masked_median(Window *window, const double *mask, double *result)
{
    copy_pixel(window, ref_weighted_median(window, mask), result);
}

/* vmrhf */
void ref_median_rational(Window *window, double *result)
{
    rational(window, masked_median, result);
}

static double smoothed(const vf_parameters *parameters, double total)
{
    return parameters->smoothing == 1 ? total : pow(total, parameters->smoothing);
}

/* The weight is 1 / (1 + exp(T^smoothing)). */
static double sigmoid_cost(const vf_parameters *parameters, double total)
{
    return log_one_plus_exp(smoothed(parameters, total));
}

static void masked_fuzzy_mean(Window *window, const double *mask, double *result)
{
    PerPixel totals, weights;
    ref_totals(window, window->measure, mask, totals);
    ref_decaying_weights(window, totals, sigmoid_cost, weights);
    /* The faintest trace of a colour gives a black mean its direction, so a weight ends at about
     * 2^-60 of the largest, and not wherever the precision in use would underflow. */
    double limit = smoothed(window->parameters, totals[ref_lowest(window, totals)]) + 60 * log(2);
    for (int i = 0; i < window->count; i++)
        if (weights[i] < 1 && smoothed(window->parameters, totals[i]) > limit)
            weights[i] = 0;
    ref_weighted_mean(window, weights, result);
}

/* fvmrhf, fvdrhf, fddrhf */
void ref_fuzzy_rational(Window *window, double *result)
{
    rational(window, masked_fuzzy_mean, result);
}

static double kernel(vf_kernel shape, double z)
{
    switch (shape) {
    case VF_GAUSSIAN: return exp(-z * z);
    case VF_CAUCHY: return 1 / (1 + z * z);
    case VF_EPANECHNIKOV: return larger(0, 1 - z * z);
    default: return exp(-z);
    }
}

/* kvmf */
void ref_kernel_median(Window *window, double *result)
{
    const double *centre = centre_pixel(window), *vmf = ref_median(window, DISTANCE);
    double z = ratio(ref_distance(window, centre, vmf), window->parameters->h);
    double mu = kernel(window->parameters->kernel, z);
    for (int c = 0; c < window->channels; c++)
        result[c] = vmf[c] + mu * (centre[c] - vmf[c]);
}
