from libc.stdint cimport int64_t


cdef extern from "vecfilt.h" nogil:
    ctypedef bint cbool "bool"

    enum:
        VF_MAX_SIDE, VF_MAX_WINDOW, VF_MAX_CHANNELS
    ctypedef enum vf_status:
        VF_OK, VF_NO_MEMORY, VF_INTERRUPTED, VF_NOT_FINITE, VF_INVALID
    ctypedef enum vf_backend:
        VF_REFERENCE, VF_BASELINE, VF_AVX2, VF_AVX512
    ctypedef enum vf_dtype:
        VF_UINT8, VF_INT8, VF_UINT16, VF_INT16, VF_UINT32, VF_INT32, VF_UINT64, VF_INT64
        VF_FLOAT16, VF_FLOAT32, VF_FLOAT64
    ctypedef enum vf_border:
        VF_NEAREST, VF_REFLECT, VF_MIRROR, VF_WRAP, VF_CONSTANT
    ctypedef enum vf_nan_policy:
        VF_NAN_KEEP, VF_NAN_FILL, VF_NAN_RAISE
    ctypedef enum vf_kernel:
        VF_LAPLACIAN, VF_GAUSSIAN, VF_CAUCHY, VF_EPANECHNIKOV

    ctypedef struct vf_image:
        void *data
        vf_dtype dtype
        cbool byte_swapped
        ptrdiff_t shape[4]
        ptrdiff_t strides[4]

    ctypedef struct vf_parameters:
        double norm, gamma
        cbool exact_acos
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

    ctypedef struct vf_region:
        ptrdiff_t start[3]
        ptrdiff_t stop[3]

    ctypedef struct vf_job:
        vf_image input
        vf_region region
        cbool (*should_stop)(void *context) noexcept nogil
        void *context

    ctypedef struct vf_deviation:
        double sum_of_squares
        int64_t count

    cbool vf_backend_is_usable(vf_backend backend)
    vf_status vf_filter(
        const vf_settings *settings,
        const vf_job *job,
        const vf_image *output,
        const vf_image *replaced,
    )
    vf_status vf_measure_deviation(
        const vf_settings *settings, const vf_job *job, vf_deviation *deviation
    )
    double vf_fast_acos(double x)

    enum:
        VF_DENOISE_TILE, VF_DENOISE_HALO, VF_DENOISE_PATCH, VF_DENOISE_GROUP
    ctypedef enum vf_polarity:
        VF_BOTH, VF_BRIGHT, VF_DARK

    ctypedef struct vf_denoise_settings:
        double black, white
        vf_polarity polarity
        vf_nan_policy nan_policy
        vf_backend backend
        double sensitivity
        bint only_spread

    ctypedef struct vf_noise:
        pass

    vf_status vf_learn_noise(
        const vf_denoise_settings *settings, const vf_job *job, vf_noise *noise
    )
    vf_status vf_denoise(
        const vf_denoise_settings *settings,
        const vf_noise *noise,
        const vf_image *defects,
        const vf_job *job,
        const vf_image *output,
        const vf_image *replaced,
    )

    enum:
        VF_SENSOR_HALO, VF_SENSOR_KNOTS, VF_MOSAIC_SIDE

    ctypedef struct vf_mosaic:
        int rows, columns
        unsigned char colour[VF_MOSAIC_SIDE][VF_MOSAIC_SIDE]

    ctypedef struct vf_sensor:
        double offset, unit
        float level[VF_SENSOR_KNOTS]
        float sigma[VF_SENSOR_KNOTS]
        int knots, largest_spot
        float strictness, shoulder
        cbool is_detailed

    vf_status vf_repair_sensor(
        const vf_denoise_settings *settings,
        const vf_mosaic *mosaic,
        const vf_sensor *sensors,
        const vf_image *defects,
        const vf_job *job,
        const vf_image *output,
        const vf_image *replaced,
    )
    vf_status vf_find_medians(
        const vf_mosaic *mosaic, vf_backend backend, const vf_image *patches, float *medians
    )
