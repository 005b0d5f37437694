/* The builds of each function in fast/, one for each instruction set. */
#ifndef VECFILT_METRICS_VARIANTS_H
#define VECFILT_METRICS_VARIANTS_H

#include "metrics.h"

typedef vf_error_sums SumErrors(const uint8_t *first, const uint8_t *second, size_t samples);
typedef double DistanceOfBytes(const uint8_t *first, const uint8_t *second, size_t pixels);
typedef double DistanceOfDoubles(const double *first, const double *second, size_t pixels,
                                 double white);

SumErrors vf_sum_errors_baseline, vf_sum_errors_avx2, vf_sum_errors_avx512;
DistanceOfBytes vf_lab_distance_of_bytes_baseline, vf_lab_distance_of_bytes_avx2,
    vf_lab_distance_of_bytes_avx512;
DistanceOfDoubles vf_lab_distance_of_doubles_baseline, vf_lab_distance_of_doubles_avx2,
    vf_lab_distance_of_doubles_avx512;

#endif
