/* Every method that reads one window, and how it is applied. flagging.c has the others. */
#ifndef VECFILT_REFERENCE_METHODS_H
#define VECFILT_REFERENCE_METHODS_H

#include "methods/basic.h"
#include "methods/entropy.h"
#include "methods/fuzzy.h"
#include "methods/hybrid.h"
#include "methods/later.h"
#include "methods/miscellaneous.h"
#include "methods/peer_group.h"
#include "methods/sigma.h"
#include "methods/weighted.h"

/* Returns one of the window's pixels. */
typedef const double *Selection(Window *window);
/* Writes a new pixel. */
typedef void Computation(Window *window, double *result);
/* Says whether the centre is noise, and so gives way to the median. */
typedef bool NoiseTest(Window *window);

/* Exactly one member is set. */
typedef struct {
    Selection *select;
    Computation *compute;
    NoiseTest *is_noisy;
} Implementation;

static const Implementation implementations[METHOD_COUNT] = {
    [MEDIAN] = {.select = plain_median},
    [MEAN] = {.compute = arithmetic_mean},
    [ALPHA_TRIMMED_MEAN] = {.compute = alpha_trimmed_mean},
    [MEAN_OF_LOWEST] = {.compute = generalised_directional},
    [CONTENT_BASED_RANK] = {.select = content_based_rank},
    [FUZZY] = {.compute = fuzzy},
    [FUZZY_ORDERED] = {.compute = fuzzy_ordered},
    [NEAREST_NEIGHBOUR] = {.compute = nearest_neighbour},
    [NEAREST_NEIGHBOUR_MULTICHANNEL] = {.compute = nearest_multichannel},
    [EXTENDED_MEDIAN] = {.compute = extended_median},
    [HYBRID_DIRECTIONAL] = {.compute = hybrid_directional},
    [ADAPTIVE_HYBRID_DIRECTIONAL] = {.compute = adaptive_hybrid_directional},
    [MEDIAN_RATIONAL] = {.compute = median_rational},
    [FUZZY_RATIONAL] = {.compute = fuzzy_rational},
    [KERNEL_MEDIAN] = {.compute = kernel_median},
    [WEIGHTED] = {.select = weighted},
    [CENTRE_WEIGHTED] = {.select = centre_weighted},
    [MODIFIED_CENTRE_WEIGHTED] = {.is_noisy = modified_centre_weighted},
    [ADAPTIVE_CENTRE_WEIGHTED] = {.is_noisy = adaptive_centre_weighted},
    [ENTROPY] = {.is_noisy = entropy_test},
    [PEER_GROUP] = {.is_noisy = peer_group},
    [FAST_PEER_GROUP] = {.is_noisy = fast_peer_group},
    [SIGMA_MEAN] = {.is_noisy = sigma_mean},
    [SIGMA_RANK] = {.is_noisy = sigma_rank},
    [ADAPTIVE_SIGMA_MEAN] = {.is_noisy = adaptive_sigma_mean},
    [ADAPTIVE_SIGMA_RANK] = {.is_noisy = adaptive_sigma_rank},
    [RANK_ORDERED_MEAN] = {.is_noisy = rank_ordered_mean},
    [ADAPTIVE_MEDIAN] = {.is_noisy = adaptive_median},
    [NONPARAMETRIC_EXPONENTIAL] = {.compute = nonparametric_exponential},
    [NONPARAMETRIC_GAUSSIAN] = {.compute = nonparametric_gaussian},
    [FAST_MODIFIED_MEDIAN] = {.select = fast_modified_median},
    [FAST_FUZZY] = {.select = fast_fuzzy},
    [MARGINAL_MEDIAN] = {.compute = marginal_median},
    [SPATIAL_MEDIAN] = {.compute = spatial_median},
    [LOCAL_SIMILARITY] = {.compute = local_similarity},
};

/* Works out what depends on the parameters alone. The window's shape is already set. */
static void prepare_method(Window *window, Method method)
{
    if (method == NONPARAMETRIC_EXPONENTIAL || method == NONPARAMETRIC_GAUSSIAN)
        prepare_nonparametric(window);
    if (method == FAST_FUZZY)
        prepare_fast_fuzzy(window);
}

/* Returns one of the window's present pixels, or else `computed`, having filled it. */
INLINE const double *filter_window(Window *window, const Implementation *method, double *computed)
{
    window->known = (Known){0};
    if (method->select)
        return method->select(window);
    if (method->is_noisy)
        return method->is_noisy(window) ? median_by(window, window->measure) : centre_pixel(window);
    method->compute(window, computed);
    return computed;
}

/* |x_C - m|, of which the default width of kvmf is made. */
static double centre_deviation(const Window *window)
{
    double squares = 0;
    for (int c = 0; c < channel_count(window); c++) {
        double offsets = 0;
        for (int i = 0; i < pixel_count(window); i++)
            offsets += pixel(window, i)[c] - centre_pixel(window)[c];
        squares += square(offsets);
    }
    return sqrt(squares) / pixel_count(window);
}

#endif
