/* The sums behind MAE, MSE and NCD. Samples are contiguous. `backend` is a usable one, and every
 * instruction set gives the same bits. */
#ifndef VECFILT_METRICS_H
#define VECFILT_METRICS_H

#include "vecfilt.h"

typedef struct {
    uint64_t absolute, squared;
} vf_error_sums;

vf_error_sums vf_sum_errors(const uint8_t *first, const uint8_t *second, size_t samples,
                            vf_backend backend);

/* The sum of the CIELAB distances between the pixels of two sRGB images. Bytes are converted in
 * single precision, whose rounding is thousands of times smaller than one of their levels. */
double vf_lab_distance_of_bytes(const uint8_t *first, const uint8_t *second, size_t pixels,
                                vf_backend backend);
double vf_lab_distance_of_doubles(const double *first, const double *second, size_t pixels,
                                  double white, vf_backend backend);

#endif
