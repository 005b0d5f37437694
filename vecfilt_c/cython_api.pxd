# The C library for other extensions, which need not link to it. vecfilt.h describes every name, and
# lies in the folder vecfilt_c.get_include(), which the C compiler needs.

from libc.stdint cimport int64_t, uint8_t


cdef extern from "vecfilt.h" nogil:
    ctypedef bint vf_bool "bool"

    const double VF_AUTO
    enum:
        VF_VERSION_MAJOR, VF_VERSION_MINOR, VF_VERSION_PATCH, VF_MAX_CHANNELS, VF_MAX_SIDE
        VF_MAX_WINDOW, VF_MOSAIC_SIDE, VF_MAX_OTHERS, VF_MAX_SPECK_AREA, VF_DENOISE_TILE
    ctypedef enum vf_status:
        VF_OK, VF_NO_MEMORY, VF_INTERRUPTED, VF_NOT_FINITE, VF_INVALID, VF_NULL_SETTINGS
        VF_NULL_INPUT, VF_NULL_OUTPUT, VF_NULL_PLAN, VF_UNKNOWN_FILTER, VF_UNEQUAL_SHAPES
        VF_UNEQUAL_DTYPES, VF_OVERLAP, VF_TOO_LARGE, VF_INEXACT, VF_BAD_DTYPE, VF_BAD_SHAPE
        VF_BAD_CHANNELS, VF_BAD_STRIDES, VF_BAD_REPLACED, VF_BAD_REGION, VF_BAD_RESERVED
        VF_BAD_SIZE, VF_BAD_BORDER, VF_BAD_BORDER_VALUE, VF_BAD_DATA_RANGE, VF_BAD_NAN_POLICY
        VF_BAD_BACKEND, VF_BAD_NORM, VF_BAD_GAMMA, VF_BAD_THRESHOLD, VF_BAD_LAM, VF_BAD_ALPHA
        VF_BAD_BETA, VF_BAD_K, VF_BAD_PEERS, VF_BAD_WEIGHT, VF_BAD_SMOOTHING, VF_BAD_H
        VF_BAD_KERNEL, VF_BAD_RATIONAL_ALPHA, VF_BAD_RATIONAL_BETA, VF_BAD_WEIGHTS
        VF_BAD_THRESHOLDS, VF_BAD_SENSITIVITY, VF_BAD_POLARITY, VF_BAD_CFA, VF_BAD_MASK
        VF_BAD_OTHERS, VF_BAD_AREA, VF_BAD_CONNECTIVITY, VF_BAD_LABELS, VF_BAD_CONTRAST
    ctypedef enum vf_dtype:
        VF_UINT8, VF_INT8, VF_UINT16, VF_INT16, VF_UINT32, VF_INT32, VF_UINT64, VF_INT64
        VF_FLOAT16, VF_FLOAT32, VF_FLOAT64
    ctypedef enum vf_axis:
        VF_FRAMES, VF_ROWS, VF_COLUMNS, VF_CHANNELS
    ctypedef enum vf_nan_policy:
        VF_NAN_KEEP, VF_NAN_FILL, VF_NAN_RAISE
    ctypedef enum vf_backend:
        VF_REFERENCE, VF_BASELINE, VF_AVX2, VF_AVX512
    ctypedef enum vf_border:
        VF_NEAREST, VF_REFLECT, VF_MIRROR, VF_WRAP, VF_CONSTANT
    ctypedef enum vf_kernel:
        VF_LAPLACIAN, VF_GAUSSIAN, VF_CAUCHY, VF_EPANECHNIKOV
    ctypedef enum vf_polarity:
        VF_BOTH, VF_BRIGHT, VF_DARK
    ctypedef enum vf_doubt:
        VF_DOUBT_ALONE, VF_DOUBT_SHARP_SCENE, VF_DOUBT_MUCH_TAKEN, VF_DOUBT_UNFILLED
    ctypedef enum vf_labels:
        VF_LABELS_AUTO, VF_LABELS_NO, VF_LABELS_YES

    ctypedef struct vf_image:
        void *data
        vf_dtype dtype
        vf_bool byte_swapped
        ptrdiff_t shape[4]
        ptrdiff_t strides[4]

    ctypedef struct vf_parameters:
        double norm, gamma
        vf_bool exact_acos
        double threshold, lam, alpha, beta, k, peers, weight, smoothing, h
        vf_kernel kernel
        double rational_alpha[3]
        double rational_beta[2]
        const double *weights
        const double *thresholds

    ctypedef struct vf_settings:
        const char *filter
        vf_parameters parameters
        int size[3]
        vf_border border
        double border_value, data_range
        vf_nan_policy nan_policy
        vf_backend backend

    ctypedef struct vf_mosaic:
        int rows, columns
        uint8_t colour[VF_MOSAIC_SIDE][VF_MOSAIC_SIDE]

    ctypedef struct vf_clean_options:
        double sensitivity
        vf_polarity polarity
        const vf_mosaic *cfa
        const vf_image *mask
        const vf_image *others
        int other_count
        double data_range
        vf_nan_policy nan_policy
        vf_backend backend
        unsigned *doubts

    ctypedef struct vf_despeckle_options:
        int area
        vf_polarity polarity
        int connectivity
        vf_labels labels
        double contrast

    ctypedef struct vf_plan:
        pass

    ctypedef struct vf_region:
        ptrdiff_t start[3]
        ptrdiff_t stop[3]

    ctypedef struct vf_job:
        vf_image input
        vf_region region
        vf_bool (*should_stop)(void *context) noexcept nogil
        void *context

    ctypedef struct vf_deviation:
        double sum_of_squares
        int64_t count


cdef const char *vf_version() noexcept nogil
cdef const char *vf_status_text(vf_status status) noexcept nogil
cdef vf_image vf_wrap(
    const void *data, vf_dtype dtype, ptrdiff_t rows, ptrdiff_t columns, ptrdiff_t channels
) noexcept nogil
cdef bint vf_backend_is_usable(vf_backend backend) noexcept nogil
cdef const char *vf_filter_name(size_t index) noexcept nogil
cdef vf_status vf_default_settings(
    const char *filter, vf_dtype dtype, vf_settings *settings
) noexcept nogil
cdef vf_status vf_apply(
    const vf_settings *settings, const vf_image *input, const vf_image *output
) noexcept nogil
cdef const char *vf_doubt_text(unsigned doubts) noexcept nogil
cdef vf_status vf_default_clean_options(vf_clean_options *options) noexcept nogil
cdef vf_status vf_clean(
    const vf_clean_options *options, const vf_image *input, const vf_image *output,
    const vf_image *replaced
) noexcept nogil
cdef vf_status vf_default_despeckle_options(vf_despeckle_options *options) noexcept nogil
cdef vf_status vf_despeckle(
    const vf_despeckle_options *options, const vf_image *input, const vf_image *output,
    const vf_image *replaced
) noexcept nogil
cdef vf_status vf_plan_apply(
    const vf_settings *settings, const vf_image *input, vf_plan **plan
) noexcept nogil
cdef vf_status vf_plan_clean(
    const vf_clean_options *options, const vf_image *input, vf_plan **plan
) noexcept nogil
cdef vf_status vf_plan_despeckle(
    const vf_despeckle_options *options, const vf_image *input, vf_plan **plan
) noexcept nogil
cdef vf_status vf_run(
    vf_plan *plan, const vf_region *region, const vf_image *output, const vf_image *replaced
) noexcept nogil
cdef unsigned vf_plan_doubts(const vf_plan *plan) noexcept nogil
cdef void vf_free_plan(vf_plan *plan) noexcept nogil
cdef vf_status vf_filter(
    const vf_settings *settings, const vf_job *job, const vf_image *output, const vf_image *replaced
) noexcept nogil
cdef vf_status vf_measure_deviation(
    const vf_settings *settings, const vf_job *job, vf_deviation *deviation
) noexcept nogil

# For the package's own use, and no promise. A second link to the filters would double its size.
cdef vf_status _filter_with_mask(
    const vf_settings *settings, const vf_job *job, const vf_image *mask, const vf_image *output,
    const vf_image *replaced
) noexcept nogil
