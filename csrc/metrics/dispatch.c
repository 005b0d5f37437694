/* Chooses the build of a metric that a back end names. VF_REFERENCE gets the baseline. */
#include "variants.h"

#ifdef __x86_64__
#define BUILD_OF(name, backend)                                                                    \
    ((backend) == VF_AVX512 ? name##_avx512 : (backend) == VF_AVX2 ? name##_avx2 : name##_baseline)
#else
#define BUILD_OF(name, backend) ((void)(backend), name##_baseline)
#endif

vf_error_sums vf_sum_errors(const uint8_t *first, const uint8_t *second, size_t samples,
                            vf_backend backend)
{
    return BUILD_OF(vf_sum_errors, backend)(first, second, samples);
}

double vf_lab_distance_of_bytes(const uint8_t *first, const uint8_t *second, size_t pixels,
                                vf_backend backend)
{
    return BUILD_OF(vf_lab_distance_of_bytes, backend)(first, second, pixels);
}

double vf_lab_distance_of_doubles(const double *first, const double *second, size_t pixels,
                                  double white, vf_backend backend)
{
    return BUILD_OF(vf_lab_distance_of_doubles, backend)(first, second, pixels, white);
}
