# What the bindings use of the C library. They filter through cython_api, so that the wheel holds
# the filters' code once.

from libc.stdint cimport int64_t

from vecfilt_c.cython_api cimport *


cdef extern from "vecfilt.h" nogil:
    double vf_fast_acos(double x)

    enum:
        VF_DENOISE_GROUP, VF_SENSOR_HALO

    ctypedef struct vf_denoise_settings:
        double white
        vf_polarity polarity
        vf_nan_policy nan_policy
        vf_backend backend
        double sensitivity

    ctypedef struct vf_noise:
        float jpeg_step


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
        float impulse_rate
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
        const vf_image *errors,
        vf_candidate *candidates,
        int room,
    )
