/* What the two templates export. */
#ifndef VECFILT_METRICS_BUILDS_H
#define VECFILT_METRICS_BUILDS_H

#include "core/backend.h"

typedef vf_error_sums SumErrors(const uint8_t *first, const uint8_t *second, size_t samples);
typedef double DistanceOfBytes(const uint8_t *first, const uint8_t *second, size_t pixels);
typedef double DistanceOfDoubles(const double *first, const double *second, size_t pixels,
                                 double white);

DECLARE_BUILDS(SumErrors, vf_sum_errors);
DECLARE_BUILDS(DistanceOfBytes, vf_lab_distance_of_bytes);
DECLARE_BUILDS(DistanceOfDoubles, vf_lab_distance_of_doubles);

#endif
