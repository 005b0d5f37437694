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
        VF_DENOISE_TILE, VF_DENOISE_GROUP, VF_SENSOR_HALO, VF_MOSAIC_SIDE
    ctypedef enum vf_polarity:
        VF_BOTH, VF_BRIGHT, VF_DARK

    ctypedef struct vf_denoise_settings:
        double white
        vf_polarity polarity
        vf_nan_policy nan_policy
        vf_backend backend
        double sensitivity

    ctypedef struct vf_noise:
        float jpeg_step

    ctypedef struct vf_mosaic:
        int rows, columns
        unsigned char colour[VF_MOSAIC_SIDE][VF_MOSAIC_SIDE]


cdef extern from "internal.h" nogil:
    enum:
        VF_PATCH, VF_MOST_PATCHES, VF_MOST_WITNESSES, VF_FEATURES, VF_GLANCE, VF_TALLIES, VF_CONTEXT
        VF_MOST_OTHERS
    ctypedef enum vf_survey_depth:
        VF_SURVEY_LEVELS, VF_SURVEY_WITNESSES, VF_SURVEY_ALL

    ctypedef enum vf_bearing:
        VF_UNRELATED

    ctypedef struct vf_place:
        Py_ssize_t row, column

    ctypedef struct vf_levels:
        double noise

    ctypedef struct vf_survey:
        vf_mosaic mosaic
        vf_levels levels[VF_DENOISE_GROUP]
        float unsure, pixel_share, light_share, impulse_rate
        vf_noise impulses

    ctypedef struct vf_witnesses:
        short features[VF_MOST_WITNESSES][VF_FEATURES]
        short tallies[VF_TALLIES]
        int count

    ctypedef struct vf_survey_plan:
        const vf_mosaic *mosaic
        Py_ssize_t rows, columns
        vf_survey_depth depth
        vf_witnesses *witnesses

    ctypedef struct vf_results:
        const vf_image *output
        const vf_image *replaced
        const vf_image *chances
        int64_t unfilled

    ctypedef struct vf_candidate:
        pass

    ctypedef struct vf_sketch:
        pass

    ctypedef struct vf_motion:
        pass

    ctypedef struct vf_other:
        vf_image image
        const vf_motion *motion

    ctypedef struct vf_others:
        vf_other other[VF_MOST_OTHERS]
        int count

    cbool vf_is_blinded(const vf_survey *survey)
    size_t vf_sketch_size(const vf_image *frame, vf_place period)
    vf_status vf_sketch_frame(const vf_image *frame, vf_place period, vf_sketch *sketch)
    size_t vf_motion_size(const vf_sketch *own)
    vf_status vf_align(
        const vf_sketch *own, const vf_sketch *other, vf_motion *motion, vf_bearing *bearing
    )
    int vf_place_patches(Py_ssize_t rows, Py_ssize_t columns, vf_place *corners)
    vf_status vf_survey_image(
        const vf_denoise_settings *settings,
        const vf_survey_plan *plan,
        const vf_job *job,
        vf_survey *surveys,
    )
    void vf_start_results(const vf_job *job, const vf_results *results)
    vf_status vf_clean_region(
        const vf_denoise_settings *settings,
        const vf_survey *surveys,
        vf_place origin,
        const vf_image *defects,
        const vf_others *others,
        const vf_job *job,
        vf_results *results,
    )
    int vf_describe_candidates(
        const vf_survey *survey,
        vf_backend backend,
        const vf_image *image,
        vf_candidate *candidates,
        int room,
    )
