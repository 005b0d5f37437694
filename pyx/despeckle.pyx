"""The C library's removal of specks. The Python layer has checked every argument."""

include "jobs.pxi"

from libc.string cimport memcpy

from vecfilt_c._native.filters import DTYPES


cdef extern from "despeckle/despeckle.h" nogil:
    enum:
        VF_SPECK_PATCH
    ctypedef enum vf_specks:
        pass

    ctypedef struct vf_speck_job:
        c.vf_job job
        const c.vf_image *masked
        const double *palette
        c.vf_bool is_boolean

    ctypedef struct vf_speck_rule:
        int area, connectivity
        c.vf_polarity polarity
        vf_specks kind
        double contrast

    ctypedef struct vf_speck_survey:
        pass

    c.vf_status vf_take_speck_survey(
        const vf_speck_job *job,
        const ptrdiff_t *corner,
        const ptrdiff_t *size,
        vf_speck_survey *survey,
    )
    void vf_merge_speck_surveys(vf_speck_survey *total, const vf_speck_survey *part)
    void vf_settle_speck_rule(
        vf_speck_rule *rule, const vf_speck_survey *survey, c.vf_bool is_integer
    )
    c.vf_status vf_remove_specks(
        const vf_speck_rule *rule,
        const vf_speck_job *job,
        const c.vf_image *output,
        const c.vf_image *replaced,
    )


cdef c.vf_despeckle_options _defaults
c.vf_default_despeckle_options(&_defaults)
AREA, CONNECTIVITY = _defaults.area, _defaults.connectivity
MAX_AREA = c.VF_MAX_SPECK_AREA
SURVEY_REACH = VF_SPECK_PATCH
POLARITIES = ("both", "bright", "dark")
KINDS = ("auto", "shades", "labels", "two labels")


cdef class Region:
    """Rows and columns of one image. A survey of it is `bytes`, and a rule a `dict`."""

    cdef vf_speck_job job
    cdef c.vf_image masked
    cdef _Watch watch
    cdef object arrays

    def __init__(
        self, Samples source, dtype, bint swapped, Samples masked, const double[::1] palette,
        rows, columns, poll,
    ):
        self.arrays = source, masked, palette
        self.watch = _Watch(poll)
        self.job.is_boolean = dtype == "b1"
        cdef int code = c.VF_UINT8 if self.job.is_boolean else DTYPES.index(dtype)
        self.job.job = _job(
            _image(source, <c.vf_dtype>code, swapped), (0, rows.start, columns.start), self.watch
        )
        self.job.job.region.stop = (1, rows.stop, columns.stop)
        if masked is not None:
            self.masked = _image(masked, c.VF_UINT8, False)
            self.job.masked = &self.masked
        if palette is not None:
            self.job.palette = &palette[0]

    def survey(self, corner, size):
        cdef ptrdiff_t[2] at = corner, sides = size
        cdef vf_speck_survey survey
        cdef c.vf_status status
        with nogil:
            status = vf_take_speck_survey(&self.job, at, sides, &survey)
        self.watch.check(status)
        return (<char *>&survey)[:sizeof(survey)]

    def remove_specks(
        self, vf_speck_rule rule, WritableSamples target, bint swapped, WritableSamples replaced
    ):
        cdef c.vf_image output = _image(target, self.job.job.input.dtype, swapped), flags
        cdef c.vf_image *wanted = NULL
        if replaced is not None:
            flags = _image(replaced, c.VF_UINT8, False)
            wanted = &flags
        cdef c.vf_status status
        with nogil:
            status = vf_remove_specks(&rule, &self.job, &output, wanted)
        self.watch.check(status)


def settle(vf_speck_rule rule, surveys, bint is_integer):
    cdef vf_speck_survey total, part
    memcpy(&total, <const char *>surveys[0], sizeof(total))
    for survey in surveys[1:]:
        memcpy(&part, <const char *>survey, sizeof(part))
        vf_merge_speck_surveys(&total, &part)
    vf_settle_speck_rule(&rule, &total, is_integer)
    return rule
