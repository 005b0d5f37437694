# What the bindings share: arrays as the C library reads them, and Ctrl-C.

cimport vecfilt as c
from cpython.exc cimport PyErr_CheckSignals

# Frames, rows, columns, channels and the bytes of a sample: one type for every dtype.
ctypedef const unsigned char[:, :, :, :, :] Samples
ctypedef unsigned char[:, :, :, :, :] WritableSamples


cdef class _Watch:
    """Carries an exception from a signal handler or from `poll` out through the C code."""

    cdef object poll, error

    def __cinit__(self, poll):
        self.poll = poll

    cdef check(self, c.vf_status status):
        if status == c.VF_INTERRUPTED:
            raise self.error
        if status == c.VF_NO_MEMORY:
            raise MemoryError("no memory left for the working buffers")
        if status != c.VF_OK:
            raise ValueError("the C library refused these settings")


cdef c.vf_bool _should_stop(void *context) noexcept with gil:
    cdef _Watch watch = <_Watch>context
    try:
        PyErr_CheckSignals()
        if watch.poll is not None:
            watch.poll()
    except BaseException as error:
        watch.error = error
        return True
    return False


cdef c.vf_image _image(Samples samples, c.vf_dtype dtype, bint swapped) noexcept:
    cdef c.vf_image image
    image.data = <void *>&samples[0, 0, 0, 0, 0]
    image.dtype = dtype
    image.byte_swapped = swapped
    cdef int axis
    for axis in range(4):
        image.shape[axis] = samples.shape[axis]
        image.strides[axis] = samples.strides[axis]
    return image


cdef c.vf_job _job(c.vf_image image, start, _Watch watch):
    cdef c.vf_job job
    job.input = image
    job.region.start = start
    job.region.stop = start
    job.should_stop = _should_stop
    job.context = <void *>watch
    return job
