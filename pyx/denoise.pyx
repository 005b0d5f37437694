"""The denoiser of the C library. The Python layer has checked every argument."""

include "jobs.pxi"
include "sensor.pxi"

from vecfilt_c._native.filters import BACKENDS, DTYPES, NAN_POLICIES

TILE = c.VF_DENOISE_TILE
HALO = c.VF_DENOISE_HALO
PATCH = c.VF_DENOISE_PATCH
GROUP = c.VF_DENOISE_GROUP
NOISE_FLOATS = sizeof(c.vf_noise) // sizeof(float)
POLARITIES = ("both", "bright", "dark")


cdef class Denoiser:
    """The settings for one image. They never change, so threads may share them."""

    cdef c.vf_denoise_settings settings
    cdef c.vf_dtype dtype

    def __init__(
        self, *, dtype, black, white, polarity, nan_policy, backend, sensitivity=1.0,
        seeks_impulses=True,
    ):
        self.dtype = <c.vf_dtype><int>DTYPES.index(dtype)
        self.settings.black = black
        self.settings.white = white
        self.settings.polarity = <c.vf_polarity><int>POLARITIES.index(polarity)
        self.settings.nan_policy = <c.vf_nan_policy><int>NAN_POLICIES.index(nan_policy)
        self.settings.backend = <c.vf_backend><int>BACKENDS.index(backend)
        self.settings.sensitivity = sensitivity
        self.settings.only_spread = not seeks_impulses

    def learn(self, Samples patches, bint swapped, float[:, ::1] noise, poll):
        cdef _Watch watch = _Watch(poll)
        cdef c.vf_job job = _job(_image(patches, self.dtype, swapped), (0, 0, 0), watch)
        cdef c.vf_status status
        with nogil:
            status = c.vf_learn_noise(&self.settings, &job, <c.vf_noise *>&noise[0, 0])
        watch.check(status)

    def repair(
        self, const float[:, ::1] noise, Samples defects, Samples source, WritableSamples target,
        WritableSamples replaced, start, bint source_swapped, bint target_swapped, poll,
    ):
        cdef _Watch watch = _Watch(poll)
        cdef c.vf_image output = _image(target, self.dtype, target_swapped)
        cdef c.vf_job job = _job(_image(source, self.dtype, source_swapped), start, watch)
        cdef int axis
        for axis in range(3):
            job.region.stop[axis] = job.region.start[axis] + output.shape[axis]
        cdef c.vf_noise *model = NULL if noise is None else <c.vf_noise *>&noise[0, 0]
        cdef c.vf_image defects_image, replaced_image
        cdef c.vf_image *known = _mask(defects, &defects_image)
        cdef c.vf_image *wanted = _mask(replaced, &replaced_image)
        cdef c.vf_status status
        with nogil:
            status = c.vf_denoise(&self.settings, model, known, &job, &output, wanted)
        watch.check(status)


cdef c.vf_image *_mask(Samples flags, c.vf_image *room) noexcept:
    if flags is None:
        return NULL
    room[0] = _image(flags, c.VF_UINT8, False)
    return room
