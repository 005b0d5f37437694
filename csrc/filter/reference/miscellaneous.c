/* The filters that belong to no other family. */
#include "methods.h"

/* vsdromf */
bool ref_rank_ordered_mean(Window *window)
{
    int order[VF_MAX_WINDOW], tested = window->count / 2;
    ref_rank(window, tested, order);
    for (int rank = 0; rank < tested; rank++) {
        double distance = ref_distance(window, centre_pixel(window), pixel(window, order[rank]));
        if (exceeds(window, distance, window->parameters->thresholds[rank]))
            return true;
    }
    return false;
}

/* avmf, abvdf */
bool ref_adaptive_median(Window *window)
{
    Vector mean;
    ref_mean_of_lowest(window, (int)window->parameters->k, mean);
    double deviation = ref_between(window, centre_pixel(window), mean);
    return exceeds(window, deviation, window->parameters->threshold);
}

static double city_block(const Window *window, const double *x, const double *y)
{
    double sum = 0;
    for (int c = 0; c < window->channels; c++)
        sum += fabs(x[c] - y[c]);
    return sum;
}

/* -log K((x - y) / h) */
typedef double KernelCost(const Window *window, const double *x, const double *y, double h);

static double exponential_cost(const Window *window, const double *x, const double *y, double h)
{
    return ratio(city_block(window, x, y), h);
}

static double gaussian_cost(const Window *window, const double *x, const double *y, double h)
{
    double sum = 0;
    for (int c = 0; c < window->channels; c++)
        sum += square(ratio(x[c] - y[c], h));
    return sum / 2;
}

/* The weights h^-c K are formed as logarithms, since h^-c underflows with many channels. */
static void nonparametric(const Window *window, KernelCost *kernel_cost, double *result)
{
    PerPixel totals, costs, weights;
    totals_by(window, city_block, totals);
    double centre_total = totals[window->centre];
    if (centre_total == 0) { /* a flat window */
        copy_pixel(window, centre_pixel(window), result);
        return;
    }
    double narrowing = pow(window->count, -window->parameters->k / window->channels), lowest = 0;
    for (int i = 0; i < window->count; i++) {
        double h = narrowing * totals[i];
        costs[i] = window->channels * log(totals[i] / centre_total) +
                   kernel_cost(window, centre_pixel(window), pixel(window, i), h);
        lowest = smaller(lowest, costs[i]);
    }
    for (int i = 0; i < window->count; i++)
        weights[i] = exp(lowest - costs[i]);
    ref_weighted_mean(window, weights, result);
}

/* amnfe */
void ref_nonparametric_exponential(Window *window, double *result)
{
    nonparametric(window, exponential_cost, result);
}

/* amnfg */
void ref_nonparametric_gaussian(Window *window, double *result)
{
    nonparametric(window, gaussian_cost, result);
}

/* fmvmf: the neighbours compete without the centre, and their winner must beat it by a margin. */
const double *ref_fast_modified_median(Window *window)
{
    PerPixel weights, totals;
    ref_weigh_centre(window, 0, weights);
    ref_totals(window, DISTANCE, weights, totals);
    int best = ref_lowest(window, totals);
    double centre_total = ref_total_of(window, DISTANCE, centre_pixel(window));
    bool is_noisy = exceeds(window, centre_total, totals[best] + window->parameters->threshold);
    return pixel(window, is_noisy ? best : window->centre);
}

/* The product of ((min + k) / (max + k))^alpha. On signed data, `min` is how far from 0 the span
 * between the two values begins, and `max` is that plus the span. */
static double similarity(const Window *window, const double *x, const double *y)
{
    double k = window->parameters->k * window->level, product = 1;
    for (int c = 0; c < window->channels; c++) {
        double min = larger(0, larger(smaller(x[c], y[c]), -larger(x[c], y[c])));
        product /= 1 + ratio(fabs(x[c] - y[c]), min + k);
    }
    return pow(product, window->parameters->alpha);
}

/* ffnrf: as fmvmf, with similarities. Their totals are negated, so that the best is the lowest. */
const double *ref_fast_fuzzy(Window *window)
{
    PerPixel totals;
    int centre = window->centre;
    for (int i = 0; i < window->count; i++)
        totals[i] = -1; /* a pixel's similarity to itself */
    for (int i = 0; i < window->count; i++)
        for (int j = i + 1; j < window->count; j++) {
            double term = similarity(window, pixel(window, i), pixel(window, j));
            totals[i] -= j == centre ? 0 : term;
            totals[j] -= i == centre ? 0 : term;
        }
    /* The centre wins ties, so a neighbour has to be strictly better. */
    return pixel(window, ref_lowest(window, totals));
}
