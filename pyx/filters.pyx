"""The window filters of the C library. The Python layer has checked every argument."""

include "jobs.pxi"

MAX_SIDE = c.VF_MAX_SIDE
MAX_WINDOW = c.VF_MAX_WINDOW
MAX_CHANNELS = c.VF_MAX_CHANNELS

# Each in the order of its enum in vecfilt.h.
BACKENDS = ("reference", "baseline", "avx2", "avx512")
DTYPES = ("u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8")
MODES = ("nearest", "reflect", "mirror", "wrap", "constant")
NAN_POLICIES = ("keep", "fill", "raise")
KERNELS = ("laplacian", "gaussian", "cauchy", "epanechnikov")


class NotFiniteError(ValueError):
    """nan_policy="raise" met a missing pixel."""


cdef class Plan:
    """A filter with all its settings. It never changes, so threads may share it."""

    cdef c.vf_settings settings
    cdef c.vf_dtype dtype
    cdef bytes name
    cdef const double[::1] weights, thresholds

    def __init__(
        self, str name, *, dtype, size, mode, cval, data_range, nan_policy, backend,
        norm=2, gamma=0, acos="fast", threshold=0, lam=0, alpha=0, beta=0, k=0, peers=0,
        weight=0, smoothing=0, h=0, kernel="laplacian", rational_alpha=(0, 0, 0),
        rational_beta=(0, 0), weights=None, thresholds=None,
    ):
        self.name = name.encode()
        self.dtype = <c.vf_dtype><int>DTYPES.index(dtype)
        self.settings.filter = self.name
        self.settings.size = size
        self.settings.border = <c.vf_border><int>MODES.index(mode)
        self.settings.border_value = cval
        self.settings.data_range = data_range
        self.settings.nan_policy = <c.vf_nan_policy><int>NAN_POLICIES.index(nan_policy)
        self.settings.backend = <c.vf_backend><int>BACKENDS.index(backend)

        cdef c.vf_parameters *p = &self.settings.parameters
        p.norm, p.gamma, p.exact_acos = norm, gamma, acos == "exact"
        p.threshold, p.lam, p.alpha, p.beta, p.k = threshold, lam, alpha, beta, k
        p.peers, p.weight, p.smoothing, p.h = peers, weight, smoothing, h
        p.kernel = <c.vf_kernel><int>KERNELS.index(kernel)
        p.rational_alpha = rational_alpha
        p.rational_beta = rational_beta
        if weights is not None:
            self.weights = weights
            p.weights = &self.weights[0]
        if thresholds is not None:
            self.thresholds = thresholds
            p.thresholds = &self.thresholds[0]

    def filter(
        self, Samples source, WritableSamples target, WritableSamples replaced=None,
        start=(0, 0, 0), bint source_swapped=False, bint target_swapped=False, poll=None,
    ):
        cdef _Watch watch = _Watch(poll)
        cdef c.vf_image output = _image(target, self.dtype, target_swapped)
        cdef c.vf_image mask
        cdef c.vf_image *wanted_mask = NULL
        if replaced is not None:
            mask = _image(replaced, c.VF_UINT8, False)
            wanted_mask = &mask
        cdef c.vf_job job = _job(_image(source, self.dtype, source_swapped), start, watch)
        cdef int axis
        for axis in range(3):
            job.region.stop[axis] = job.region.start[axis] + output.shape[axis]
        cdef c.vf_status status
        with nogil:
            status = c.vf_filter(&self.settings, &job, &output, wanted_mask)
        _check(watch, status)

    def deviation(self, Samples source, start, stop, bint source_swapped=False, poll=None):
        cdef _Watch watch = _Watch(poll)
        cdef c.vf_job job = _job(_image(source, self.dtype, source_swapped), start, watch)
        job.region.stop = stop
        cdef c.vf_deviation deviation
        cdef c.vf_status status
        with nogil:
            status = c.vf_measure_deviation(&self.settings, &job, &deviation)
        _check(watch, status)
        return deviation.sum_of_squares, deviation.count


cdef _check(_Watch watch, c.vf_status status):
    if status == c.VF_NOT_FINITE:
        raise NotFiniteError
    watch.check(status)


def is_usable(backend):
    return c.vf_backend_is_usable(<c.vf_backend><int>BACKENDS.index(backend))


def fast_acos(const double[::1] cosines, double[::1] angles):
    cdef Py_ssize_t i
    with nogil:
        for i in range(cosines.shape[0]):
            angles[i] = c.vf_fast_acos(cosines[i])
