"""The sums behind the error metrics. Both arrays have the same length, which is not zero."""

cimport vecfilt as c
from libc.stdint cimport uint8_t, uint64_t


cdef extern from "vecfilt.h" nogil:
    ctypedef struct vf_error_sums:
        uint64_t absolute, squared

    vf_error_sums vf_sum_errors(const uint8_t *, const uint8_t *, size_t, c.vf_backend)
    double vf_lab_distance_of_bytes(const uint8_t *, const uint8_t *, size_t, c.vf_backend)
    double vf_lab_distance_of_doubles(const double *, const double *, size_t, double, c.vf_backend)


def error_sums(const uint8_t[::1] first, const uint8_t[::1] second, int backend):
    cdef vf_error_sums sums
    with nogil:
        sums = vf_sum_errors(&first[0], &second[0], first.shape[0], <c.vf_backend>backend)
    return sums.absolute, sums.squared


def lab_distance_of_bytes(const uint8_t[::1] first, const uint8_t[::1] second, int backend):
    cdef size_t pixels = first.shape[0] // 3
    cdef double total
    with nogil:
        total = vf_lab_distance_of_bytes(&first[0], &second[0], pixels, <c.vf_backend>backend)
    return total


def lab_distance_of_doubles(
    const double[::1] first, const double[::1] second, double white, int backend,
):
    cdef size_t pixels = first.shape[0] // 3
    cdef double total
    with nogil:
        total = vf_lab_distance_of_doubles(
            &first[0], &second[0], pixels, white, <c.vf_backend>backend
        )
    return total
