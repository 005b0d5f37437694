/* Sigma filters replace a centre that lies outside the spread of the window about a typical vector
 * y: the mean, with q = n, or the median, with q = n - 1. */
#ifndef VECFILT_REFERENCE_SIGMA_H
#define VECFILT_REFERENCE_SIGMA_H

#include "filter/reference/averages.h"

static bool total_is_high(const Window *window, double centre_total, double typical_total, int q)
{
    return reaches(window, centre_total, (1 + window->parameters->lam / q) * typical_total);
}

/* svmf_mean, sbvdf_mean, sddf_mean */
static bool sigma_mean(Window *window)
{
    Vector mean;
    window_mean(window, mean);
    return total_is_high(window, total_of(window, window->measure, centre_pixel(window)),
                         total_of(window, window->measure, mean), pixel_count(window));
}

/* svmf_rank, sbvdf_rank, sddf_rank */
static bool sigma_rank(Window *window)
{
    PerPixel totals;
    find_totals(window, window->measure, totals);
    return total_is_high(window, totals[centre_index(window)], lowest_total(window, totals),
                         pixel_count(window) - 1);
}

/* `parts` are from y to each pixel. */
static bool is_beyond_sigma(const Window *window, const Parts *parts, int q)
{
    Parts squares = {0, 0};
    for (int i = 0; i < pixel_count(window); i++) {
        squares.angle += square(parts[i].angle);
        squares.distance += square(parts[i].distance);
    }
    Parts sigma = {.angle = sqrt(squares.angle / q), .distance = sqrt(squares.distance / q)};
    return reaches(window, combine(window, window->measure, parts[centre_index(window)]),
                   combine(window, window->measure, sigma));
}

/* asvmf_mean, asbvdf_mean, asddf_mean */
static bool adaptive_sigma_mean(Window *window)
{
    Vector mean;
    window_mean(window, mean);
    Parts parts[MAX_PIXELS];
    parts_from(window, window->measure, mean, parts);
    return is_beyond_sigma(window, parts, pixel_count(window));
}

/* asvmf_rank, asbvdf_rank, asddf_rank */
static bool adaptive_sigma_rank(Window *window)
{
    Parts parts[MAX_PIXELS];
    parts_from_pixel(window, window->measure, median_by(window, window->measure), parts);
    return is_beyond_sigma(window, parts, pixel_count(window) - 1);
}

#endif
