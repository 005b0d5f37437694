/* Each method of the catalogue takes one of three forms. */
#ifndef VECFILT_REFERENCE_METHODS_H
#define VECFILT_REFERENCE_METHODS_H

#include "window.h"

/* Returns one of the window's pixels. */
typedef const double *Selection(Window *window);
/* Writes a new pixel. */
typedef void Computation(Window *window, double *result);
/* Says whether the centre is noise, and so gives way to the median. */
typedef bool NoiseTest(Window *window);

/* basic.c */
Selection ref_plain_median, ref_content_based_rank;
Computation ref_arithmetic_mean, ref_alpha_trimmed_mean, ref_generalised_directional;

/* fuzzy.c */
Computation ref_fuzzy, ref_fuzzy_ordered, ref_nearest_neighbour, ref_nearest_multichannel;

/* hybrid.c */
Computation ref_extended_median, ref_hybrid_directional, ref_adaptive_hybrid_directional;
Computation ref_median_rational, ref_fuzzy_rational, ref_kernel_median;

/* weighted.c */
Selection ref_weighted, ref_centre_weighted;
NoiseTest ref_modified_centre_weighted, ref_adaptive_centre_weighted;

/* entropy.c */
NoiseTest ref_entropy;

/* peer_group.c */
NoiseTest ref_peer_group, ref_fast_peer_group;

/* sigma.c */
NoiseTest ref_sigma_mean, ref_sigma_rank, ref_adaptive_sigma_mean, ref_adaptive_sigma_rank;

/* miscellaneous.c */
NoiseTest ref_rank_ordered_mean, ref_adaptive_median;
Computation ref_nonparametric_exponential, ref_nonparametric_gaussian;
Selection ref_fast_modified_median, ref_fast_fuzzy;

#endif
