"""The window filters of the C library. The Python layer has checked every argument."""

include "jobs.pxi"

from vecfilt_c.cython_api cimport _filter_with_mask


cdef extern from "api/settings.h" nogil:
    ctypedef struct vf_range:
        double low, high
        c.vf_bool is_whole

    ctypedef struct vf_number_rule:
        const char *keyword
        vf_range range

    ctypedef struct vf_rules:
        int side, least_pixels, count
        c.vf_bool needs_square, needs_core, uses_levels
        vf_number_rule number[8]

    ctypedef struct vf_settled:
        c.vf_settings settings

    const vf_range vf_weight_range, vf_threshold_range
    c.vf_bool vf_find_rules(const char *name, int n, vf_rules *rules)
    double *vf_number_in(const c.vf_parameters *parameters, const vf_number_rule *rule)
    c.vf_bool vf_sums_to_zero(const double *alpha)
    double vf_kernel_width(double beta, c.vf_deviation deviation)
    double vf_full_scale(c.vf_dtype dtype)
    void vf_settle_settings(const c.vf_settings *settings, c.vf_dtype dtype, vf_settled *settled)


MAX_SIDE = c.VF_MAX_SIDE
MAX_WINDOW = c.VF_MAX_WINDOW
MAX_CHANNELS = c.VF_MAX_CHANNELS

# Each in the order of its enum in vecfilt.h.
BACKENDS = ("reference", "baseline", "avx2", "avx512")
DTYPES = ("u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8")
MODES = ("nearest", "reflect", "mirror", "wrap", "constant")
NAN_POLICIES = ("keep", "fill", "raise")
KERNELS = ("laplacian", "gaussian", "cauchy", "epanechnikov")
ARCCOSINES = ("fast", "exact")

FULL_SCALES = {code: vf_full_scale(<c.vf_dtype><int>index) for index, code in enumerate(DTYPES)}


class NotFiniteError(ValueError):
    """nan_policy="raise" met a missing pixel."""


cdef vf_rules _rules(str name, int pixels):
    cdef vf_rules rules
    if not vf_find_rules(name.encode(), pixels, &rules):
        raise ValueError(f"the C library has no filter {name!r}")
    return rules


def traits_of(name):
    cdef vf_rules rules = _rules(name, 1)
    return {
        "size": rules.side, "least_pixels": rules.least_pixels, "uses_levels": rules.uses_levels,
        "needs_square": rules.needs_square, "needs_core": rules.needs_core,
    }


def defaults_of(name):
    """For each keyword, a list of its default or their items. None stands for VF_AUTO."""
    cdef vf_rules rules = _rules(name, 1)
    cdef c.vf_settings settings
    c.vf_default_settings(name.encode(), c.VF_UINT8, &settings)
    cdef c.vf_parameters *p = &settings.parameters
    defaults = {
        "acos": [ARCCOSINES[p.exact_acos]], "kernel": [KERNELS[<int>p.kernel]], "thresholds": [None]
    }
    for i in range(rules.count):
        value = vf_number_in(p, &rules.number[i])[0]
        items = defaults.setdefault(rules.number[i].keyword.decode(), [])
        items.append(None if value == c.VF_AUTO else value)
    return defaults


def ranges_of(name, pixels):
    """For each keyword that takes numbers, a list of its range or those of its items."""
    cdef vf_rules rules = _rules(name, pixels)
    ranges = {"weights": [vf_weight_range], "thresholds": [vf_threshold_range] * (pixels // 2)}
    for i in range(rules.count):
        ranges.setdefault(rules.number[i].keyword.decode(), []).append(rules.number[i].range)
    return ranges


def sums_to_zero(alpha):
    cdef double[3] factors = alpha
    return vf_sums_to_zero(factors)


def kernel_width(beta, sum_of_squares, count):
    return vf_kernel_width(beta, c.vf_deviation(sum_of_squares, int(count)))


cdef class Plan:
    """A filter with all its settings. It never changes, so threads may share it."""

    cdef vf_settled settled
    cdef c.vf_dtype dtype

    def __init__(
        self, str name, *, dtype, size, mode, cval, data_range, nan_policy, backend, acos=None,
        kernel=None, const double[::1] weights=None, const double[::1] thresholds=None, **numbers,
    ):
        cdef vf_rules rules = _rules(name, 1)
        cdef c.vf_settings settings
        self.dtype = <c.vf_dtype><int>DTYPES.index(dtype)
        c.vf_default_settings(name.encode(), self.dtype, &settings)
        settings.size = size
        settings.border = <c.vf_border><int>MODES.index(mode)
        settings.border_value = cval
        settings.data_range = data_range
        settings.nan_policy = <c.vf_nan_policy><int>NAN_POLICIES.index(nan_policy)
        settings.backend = <c.vf_backend><int>BACKENDS.index(backend)

        cdef c.vf_parameters *p = &settings.parameters
        if acos is not None:
            p.exact_acos = acos == "exact"
        if kernel is not None:
            p.kernel = <c.vf_kernel><int>KERNELS.index(kernel)
        if weights is not None:
            p.weights = &weights[0]
        if thresholds is not None:
            p.thresholds = &thresholds[0]
        items = {key: list(x) if isinstance(x, tuple) else [x] for key, x in numbers.items()}
        for i in range(rules.count):
            if given := items.get(rules.number[i].keyword.decode()):
                vf_number_in(p, &rules.number[i])[0] = given.pop(0)
        vf_settle_settings(&settings, self.dtype, &self.settled)

    def filter(
        self, Samples source, WritableSamples target, WritableSamples replaced=None,
        start=(0, 0, 0), bint source_swapped=False, bint target_swapped=False, poll=None,
        Samples masked=None,
    ):
        cdef _Watch watch = _Watch(poll)
        cdef c.vf_image output = _image(target, self.dtype, target_swapped)
        cdef c.vf_image mask
        cdef c.vf_image *wanted_mask = NULL
        if replaced is not None:
            mask = _image(replaced, c.VF_UINT8, False)
            wanted_mask = &mask
        cdef c.vf_image missing
        cdef c.vf_image *given_missing = NULL
        if masked is not None:
            missing = _image(masked, c.VF_UINT8, False)
            given_missing = &missing
        cdef c.vf_job job = _job(_image(source, self.dtype, source_swapped), start, watch)
        cdef int axis
        for axis in range(3):
            job.region.stop[axis] = job.region.start[axis] + output.shape[axis]
        cdef c.vf_status status
        with nogil:
            status = _filter_with_mask(
                &self.settled.settings, &job, given_missing, &output, wanted_mask
            )
        _check(watch, status)

    def deviation(self, Samples source, start, stop, bint source_swapped=False, poll=None):
        cdef _Watch watch = _Watch(poll)
        cdef c.vf_job job = _job(_image(source, self.dtype, source_swapped), start, watch)
        job.region.stop = stop
        cdef c.vf_deviation deviation
        cdef c.vf_status status
        with nogil:
            status = c.vf_measure_deviation(&self.settled.settings, &job, &deviation)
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
