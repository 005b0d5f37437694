# The detector for sensor frames.

from cpython.mem cimport PyMem_Free, PyMem_Malloc

SENSOR_HALO = c.VF_SENSOR_HALO
MOSAIC_SIDE = c.VF_MOSAIC_SIDE


cdef c.vf_mosaic _mosaic(const unsigned char[:, :] colours) noexcept:
    cdef c.vf_mosaic mosaic
    cdef int row, column
    mosaic.rows, mosaic.columns = colours.shape[0], colours.shape[1]
    for row in range(min(mosaic.rows, c.VF_MOSAIC_SIDE)):
        for column in range(min(mosaic.columns, c.VF_MOSAIC_SIDE)):
            mosaic.colour[row][column] = colours[row, column]
    return mosaic


cdef c.vf_sensor _sensor(learned):
    cdef c.vf_sensor sensor
    sensor.offset, sensor.unit = learned.offset, learned.unit
    sensor.knots = len(learned.levels)
    for knot in range(min(sensor.knots, c.VF_SENSOR_KNOTS)):
        sensor.level[knot], sensor.sigma[knot] = learned.levels[knot], learned.sigmas[knot]
    sensor.strictness, sensor.shoulder = learned.strictness, learned.shoulder
    sensor.largest_spot, sensor.is_detailed = learned.largest_spot, learned.is_detailed
    return sensor


def find_medians(Samples patches, colours, backend, float[:, :, ::1] medians):
    cdef c.vf_image image = _image(patches, <c.vf_dtype><int>DTYPES.index("f4"), False)
    cdef c.vf_mosaic mosaic = _mosaic(colours)
    cdef c.vf_backend chosen = <c.vf_backend><int>BACKENDS.index(backend)
    cdef c.vf_status status
    with nogil:
        status = c.vf_find_medians(&mosaic, chosen, &image, &medians[0, 0, 0])
    _Watch(None).check(status)


cdef class SensorDenoiser:
    """The settings for one frame. They never change, so threads may share them."""

    cdef c.vf_denoise_settings settings
    cdef c.vf_dtype dtype
    cdef c.vf_mosaic mosaic
    cdef c.vf_sensor *sensors

    def __cinit__(self, sensors, colours, *, dtype, polarity, nan_policy, backend):
        self.dtype = <c.vf_dtype><int>DTYPES.index(dtype)
        self.settings.polarity = <c.vf_polarity><int>POLARITIES.index(polarity)
        self.settings.nan_policy = <c.vf_nan_policy><int>NAN_POLICIES.index(nan_policy)
        self.settings.backend = <c.vf_backend><int>BACKENDS.index(backend)
        self.mosaic = _mosaic(colours)
        self.sensors = <c.vf_sensor *>PyMem_Malloc(len(sensors) * sizeof(c.vf_sensor))
        if self.sensors == NULL:
            raise MemoryError
        for channel, learned in enumerate(sensors):
            self.sensors[channel] = _sensor(learned)

    def __dealloc__(self):
        PyMem_Free(self.sensors)

    def repair(
        self, Samples defects, Samples source, WritableSamples target, WritableSamples replaced,
        start, bint source_swapped, bint target_swapped, poll,
    ):
        cdef _Watch watch = _Watch(poll)
        cdef c.vf_image output = _image(target, self.dtype, target_swapped)
        cdef c.vf_job job = _job(_image(source, self.dtype, source_swapped), start, watch)
        cdef int axis
        for axis in range(3):
            job.region.stop[axis] = job.region.start[axis] + output.shape[axis]
        cdef c.vf_image defects_image, replaced_image
        cdef c.vf_image *known = _mask(defects, &defects_image)
        cdef c.vf_image *wanted = _mask(replaced, &replaced_image)
        cdef c.vf_status status
        with nogil:
            status = c.vf_repair_sensor(
                &self.settings, &self.mosaic, self.sensors, known, &job, &output, wanted
            )
        watch.check(status)
