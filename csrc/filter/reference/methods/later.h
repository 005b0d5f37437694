/* Filters from beyond the paper. */
#ifndef VECFILT_REFERENCE_LATER_H
#define VECFILT_REFERENCE_LATER_H

#include "filter/quickselect.h"
#include "filter/reference/averages.h"

/* marginal_median, in which -0 ranks below 0 */
static void marginal_median(Window *window, double *result)
{
    for (int c = 0; c < channel_count(window); c++) {
        PerPixel values;
        int signs = 0;
        for (int i = 0; i < pixel_count(window); i++) {
            values[i] = pixel(window, i)[c];
            signs += signbit(values[i]) != 0;
        }
        double middle = quickselect(values, pixel_count(window), centre_index(window));
        result[c] = copysign(middle, signs > centre_index(window) ? -1 : 1);
    }
}

static double widest_range(const Window *window)
{
    double widest = 0;
    for (int c = 0; c < channel_count(window); c++) {
        double low = INFINITY, high = -INFINITY;
        for (int i = 0; i < pixel_count(window); i++) {
            low = minimum(low, pixel(window, i)[c]);
            high = maximum(high, pixel(window, i)[c]);
        }
        widest = maximum(widest, high - low);
    }
    return widest;
}

/* One step of Weiszfeld's method as Vardi and Zhang amend it. Returns its length. */
static double move_towards_median(const Window *window, const double *start, double *offset)
{
    Vector pull, difference;
    double total_weight = 0, equal = 0;
    for (int c = 0; c < channel_count(window); c++)
        pull[c] = 0;
    for (int i = 0; i < pixel_count(window); i++) {
        for (int c = 0; c < channel_count(window); c++)
            difference[c] = pixel(window, i)[c] - start[c] - offset[c];
        double length = sqrt(squared_length(window, difference));
        double weight = length > 0 ? 1 / length : 0;
        equal += length == 0;
        total_weight += weight;
        for (int c = 0; c < channel_count(window); c++)
            pull[c] += weight * difference[c];
    }
    double strength = sqrt(squared_length(window, pull));
    if (strength <= equal)
        return 0;
    double share = (1 - equal / strength) / total_weight;
    for (int c = 0; c < channel_count(window); c++)
        offset[c] += share * pull[c];
    return share * strength;
}

/* spatial_median */
static void spatial_median(Window *window, double *result)
{
    const double *start = median_by(window, DISTANCE);
    double shortest = SPATIAL_MEDIAN_TOLERANCE * widest_range(window);
    Vector offset;
    for (int c = 0; c < channel_count(window); c++)
        offset[c] = 0;
    for (int step = 0; step < SPATIAL_MEDIAN_STEPS; step++)
        if (move_towards_median(window, start, offset) <= shortest)
            break;
    for (int c = 0; c < channel_count(window); c++)
        result[c] = start[c] + offset[c];
}

/* rlsf, whose `nearest` is k and whose `sigma` is h */
static void local_similarity(Window *window, double *result)
{
    int nearest = (int)window->parameters->k, columns = column_count(window);
    PerPixel costs, weights;
    for (int i = 0; i < pixel_count(window); i++) {
        double squares[9];
        for (int j = 0; j < 9; j++) {
            int core = centre_index(window) + (j / 3 - 1) * columns + j % 3 - 1;
            squares[j] = squared_difference(window, pixel(window, i), pixel(window, core));
        }
        costs[i] = 0;
        for (int rank = 0; rank < nearest; rank++)
            costs[i] += next_lowest(squares, rank, 9);
    }
    double lowest = lowest_total(window, costs), width = window->parameters->h * level_of(window);
    for (int i = 0; i < pixel_count(window); i++)
        weights[i] = exceeds(window, costs[i], lowest)
                         ? exp((lowest - costs[i]) / width / width / (2 * nearest))
                         : 1;
    weighted_mean(window, weights, result);
}

#endif
