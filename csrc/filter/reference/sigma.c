/* Sigma filters replace a centre that lies outside the spread of the window about a typical vector
 * y: the mean, with q = n, or the median, with q = n - 1. */
#include "methods.h"

static bool total_is_high(const Window *window, double centre_total, double typical_total, int q)
{
    return reaches(window, centre_total, (1 + window->parameters->lam / q) * typical_total);
}

/* svmf_mean, sbvdf_mean, sddf_mean */
bool ref_sigma_mean(Window *window)
{
    Vector mean;
    ref_mean(window, mean);
    return total_is_high(window, ref_total_of(window, window->measure, centre_pixel(window)),
                         ref_total_of(window, window->measure, mean), window->count);
}

/* svmf_rank, sbvdf_rank, sddf_rank */
bool ref_sigma_rank(Window *window)
{
    PerPixel totals;
    ref_totals(window, window->measure, NULL, totals);
    return total_is_high(window, totals[window->centre], totals[ref_lowest(window, totals)],
                         window->count - 1);
}

static bool is_beyond_sigma(Window *window, const double *y, int q)
{
    Parts parts[VF_MAX_WINDOW], squares = {0, 0};
    ref_parts_from(window, window->measure, y, parts);
    for (int i = 0; i < window->count; i++) {
        squares.angle += square(parts[i].angle);
        squares.distance += square(parts[i].distance);
    }
    Parts sigma = {.angle = sqrt(squares.angle / q), .distance = sqrt(squares.distance / q)};
    return reaches(window, ref_combine(window, window->measure, parts[window->centre]),
                   ref_combine(window, window->measure, sigma));
}

/* asvmf_mean, asbvdf_mean, asddf_mean */
bool ref_adaptive_sigma_mean(Window *window)
{
    Vector mean;
    ref_mean(window, mean);
    return is_beyond_sigma(window, mean, window->count);
}

/* asvmf_rank, asbvdf_rank, asddf_rank */
bool ref_adaptive_sigma_rank(Window *window)
{
    return is_beyond_sigma(window, ref_median(window, window->measure), window->count - 1);
}
