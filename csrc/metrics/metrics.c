#include "builds.h"

vf_error_sums vf_sum_errors(const uint8_t *first, const uint8_t *second, size_t samples,
                            vf_backend backend)
{
    return BUILD_FOR(backend, vf_sum_errors)(first, second, samples);
}

double vf_lab_distance_of_bytes(const uint8_t *first, const uint8_t *second, size_t pixels,
                                vf_backend backend)
{
    return BUILD_FOR(backend, vf_lab_distance_of_bytes)(first, second, pixels);
}

double vf_lab_distance_of_doubles(const double *first, const double *second, size_t pixels,
                                  double white, vf_backend backend)
{
    return BUILD_FOR(backend, vf_lab_distance_of_doubles)(first, second, pixels, white);
}
