#include "reference.h"

#include <float.h>
#include <stdlib.h>

#include "methods.h"

/* Exactly one member is set. */
typedef struct {
    Selection *select;
    Computation *compute;
    NoiseTest *is_noisy;
} Implementation;

static const Implementation implementations[METHOD_COUNT] = {
    [MEDIAN] = {.select = ref_plain_median},
    [MEAN] = {.compute = ref_arithmetic_mean},
    [ALPHA_TRIMMED_MEAN] = {.compute = ref_alpha_trimmed_mean},
    [MEAN_OF_LOWEST] = {.compute = ref_generalised_directional},
    [CONTENT_BASED_RANK] = {.select = ref_content_based_rank},
    [FUZZY] = {.compute = ref_fuzzy},
    [FUZZY_ORDERED] = {.compute = ref_fuzzy_ordered},
    [NEAREST_NEIGHBOUR] = {.compute = ref_nearest_neighbour},
    [NEAREST_NEIGHBOUR_MULTICHANNEL] = {.compute = ref_nearest_multichannel},
    [EXTENDED_MEDIAN] = {.compute = ref_extended_median},
    [HYBRID_DIRECTIONAL] = {.compute = ref_hybrid_directional},
    [ADAPTIVE_HYBRID_DIRECTIONAL] = {.compute = ref_adaptive_hybrid_directional},
    [MEDIAN_RATIONAL] = {.compute = ref_median_rational},
    [FUZZY_RATIONAL] = {.compute = ref_fuzzy_rational},
    [KERNEL_MEDIAN] = {.compute = ref_kernel_median},
    [WEIGHTED] = {.select = ref_weighted},
    [CENTRE_WEIGHTED] = {.select = ref_centre_weighted},
    [MODIFIED_CENTRE_WEIGHTED] = {.is_noisy = ref_modified_centre_weighted},
    [ADAPTIVE_CENTRE_WEIGHTED] = {.is_noisy = ref_adaptive_centre_weighted},
    [ENTROPY] = {.is_noisy = ref_entropy},
    [PEER_GROUP] = {.is_noisy = ref_peer_group},
    [FAST_PEER_GROUP] = {.is_noisy = ref_fast_peer_group},
    [SIGMA_MEAN] = {.is_noisy = ref_sigma_mean},
    [SIGMA_RANK] = {.is_noisy = ref_sigma_rank},
    [ADAPTIVE_SIGMA_MEAN] = {.is_noisy = ref_adaptive_sigma_mean},
    [ADAPTIVE_SIGMA_RANK] = {.is_noisy = ref_adaptive_sigma_rank},
    [RANK_ORDERED_MEAN] = {.is_noisy = ref_rank_ordered_mean},
    [ADAPTIVE_MEDIAN] = {.is_noisy = ref_adaptive_median},
    [NONPARAMETRIC_EXPONENTIAL] = {.compute = ref_nonparametric_exponential},
    [NONPARAMETRIC_GAUSSIAN] = {.compute = ref_nonparametric_gaussian},
    [FAST_MODIFIED_MEDIAN] = {.select = ref_fast_modified_median},
    [FAST_FUZZY] = {.select = ref_fast_fuzzy},
};

struct Reference {
    Implementation method;
    Window window;
    double memory[]; /* the window's tables */
};

Reference *vf_reference_create(const Filter *filter, const vf_parameters *parameters,
                               const int size[3], int channels, double level)
{
    int count = size[VF_FRAMES] * size[VF_ROWS] * size[VF_COLUMNS];
    size_t pairs = (size_t)count * (size_t)count;
    size_t distances = filter->measure == ANGLE ? 0 : pairs;
    size_t angles = filter->measure == DISTANCE ? 0 : pairs;
    size_t units = filter->measure == DISTANCE ? 0 : (size_t)count * (size_t)channels;
    Reference *reference =
        malloc(sizeof *reference + (distances + angles + units) * sizeof(double));
    if (!reference)
        return NULL;
    reference->method = implementations[filter->method];
    reference->window = (Window){
        .count = count,
        .centre = count / 2,
        .channels = channels,
        .columns = size[VF_COLUMNS],
        .measure = filter->measure,
        .parameters = parameters,
        .level = level,
        /* 2^-44, and a rounding more for each term of a sum. */
        .tolerance = (256 + count + channels) * DBL_EPSILON,
        .distances = reference->memory,
        .angles = reference->memory + distances,
        .units = reference->memory + distances + angles,
    };
    return reference;
}

void vf_reference_destroy(Reference *reference)
{
    free(reference);
}

void vf_reference_filter(Reference *reference, const double *pixels, double *result)
{
    const Implementation *method = &reference->method;
    Window *window = &reference->window;
    window->pixels = pixels;
    window->known = (Known){0};
    if (method->compute)
        method->compute(window, result);
    else if (method->select)
        copy_pixel(window, method->select(window), result);
    else if (method->is_noisy(window))
        copy_pixel(window, ref_median(window, window->measure), result);
    else
        copy_pixel(window, centre_pixel(window), result);
}
