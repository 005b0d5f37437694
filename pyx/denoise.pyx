"""The denoiser of the C library. The Python layer has checked every argument."""

include "jobs.pxi"

from libc.string cimport memset

from vecfilt_c._native.filters import BACKENDS, DTYPES, NAN_POLICIES


cdef extern from "api/clean_options.h":
    const double VF_LEAST_WHITE, VF_MOST_WHITE

cdef extern from "denoise/detect/odds.h":
    const double VF_SURE_ODDS

cdef extern from "api/doubts.h":
    c.vf_bearing vf_choose_others(const c.vf_bearing *bearings, int count, c.vf_bool *is_useful)
    unsigned vf_find_doubts(const c.vf_survey *surveys, ptrdiff_t groups, const c.vf_bearing *best)


cdef c.vf_clean_options _defaults
c.vf_default_clean_options(&_defaults)
SENSITIVITY = int(_defaults.sensitivity)
LEAST_WHITE, MOST_WHITE = VF_LEAST_WHITE, VF_MOST_WHITE
ALONE, SHARP_SCENE = <int>c.VF_DOUBT_ALONE, <int>c.VF_DOUBT_SHARP_SCENE
MUCH_TAKEN, UNFILLED = <int>c.VF_DOUBT_MUCH_TAKEN, <int>c.VF_DOUBT_UNFILLED
SURE_ODDS = VF_SURE_ODDS
TILE = c.VF_DENOISE_TILE
HALO = c.VF_SENSOR_HALO
PATCH = c.VF_PATCH
MOSAIC_SIDE = c.VF_MOSAIC_SIDE
MOST_OTHERS = c.VF_MOST_OTHERS
POLARITIES = ("both", "bright", "dark")
FEATURES, GLANCE, TALLIES, CONTEXT = c.VF_FEATURES, c.VF_GLANCE, c.VF_TALLIES, c.VF_CONTEXT


def place_patches(rows, columns):
    cdef c.vf_place corners[c.VF_MOST_PATCHES]
    cdef int count = c.vf_place_patches(rows, columns, corners)
    return [(corners[i].row, corners[i].column) for i in range(count)]


def read_surveys(bytes native, int channels):
    """Return the mosaic, each channel's noise, and the largest impulse rate and JPEG step."""
    cdef const c.vf_survey *first = <const c.vf_survey *><const char *>native
    cdef const c.vf_survey *each
    cdef int start
    noise, shares = [0.0] * channels, []
    for group in range(len(native) // sizeof(c.vf_survey)):
        each = first + <int>group
        start = max(min(group * c.VF_DENOISE_GROUP, channels - c.VF_DENOISE_GROUP), 0)
        for i in range(min(channels, c.VF_DENOISE_GROUP)):
            noise[start + i] = each.levels[i].noise
        shares.append((each.impulse_rate, each.impulses.jpeg_step))
    colours = [
        [first.mosaic.colour[row][column] for column in range(first.mosaic.columns)]
        for row in range(first.mosaic.rows)
    ]
    return colours, tuple(noise), tuple(map(max, zip(*shares)))


def doubts_about(bytes native, bearing):
    """The bits of vf_doubt. `bearing` is that of `choose_others`, or None without other frames."""
    cdef c.vf_bearing best = <c.vf_bearing><int>(bearing or 0)
    return vf_find_doubts(
        <const c.vf_survey *><const char *>native, len(native) // sizeof(c.vf_survey),
        NULL if bearing is None else &best,
    )


def doubt_text(doubt):
    return c.vf_doubt_text(doubt).decode()


def choose_others(list bearings):
    """From those of `align`, return the frames' common bearing, and whether each is of use."""
    cdef c.vf_bearing each[c.VF_MOST_OTHERS]
    cdef c.vf_bool is_useful[c.VF_MOST_OTHERS]
    cdef int count = min(len(bearings), c.VF_MOST_OTHERS)
    for i in range(count):
        each[i] = <c.vf_bearing><int>bearings[i]
    return <int>vf_choose_others(each, count, is_useful), [is_useful[i] for i in range(count)]


def sketch(Samples frame, dtype, bint swapped, period):
    """Return what `align` needs of a frame whose mosaic has this many rows and columns."""
    cdef c.vf_image image = _image(frame, <c.vf_dtype><int>DTYPES.index(dtype), swapped)
    cdef c.vf_place sides = c.vf_place(period[0], period[1])
    room = bytearray(c.vf_sketch_size(&image, sides))
    cdef c.vf_sketch *drawn = <c.vf_sketch *><char *>room
    cdef c.vf_status status
    with nogil:
        status = c.vf_sketch_frame(&image, sides, drawn)
    _Watch(None).check(status)
    return room


def align(bytearray own, bytearray other):
    """From two sketches, return the other frame's bearing and its motion."""
    cdef const c.vf_sketch *first = <const c.vf_sketch *><char *>own
    cdef const c.vf_sketch *second = <const c.vf_sketch *><char *>other
    room = bytearray(c.vf_motion_size(first))
    cdef c.vf_motion *motion = <c.vf_motion *><char *>room
    cdef c.vf_bearing bearing = c.VF_UNRELATED
    cdef c.vf_status status
    with nogil:
        status = c.vf_align(first, second, motion, &bearing)
    _Watch(None).check(status)
    return <int>bearing, room


cdef class Denoiser:
    """The settings of a call. They never change, so threads may share them."""

    cdef c.vf_denoise_settings settings
    cdef c.vf_dtype dtype

    def __init__(
        self, *, dtype, data_range=0, polarity="both", nan_policy="keep", backend="baseline",
        sensitivity=1,
    ):
        self.dtype = <c.vf_dtype><int>DTYPES.index(dtype)
        self.settings.white = data_range
        self.settings.polarity = <c.vf_polarity><int>POLARITIES.index(polarity)
        self.settings.nan_policy = <c.vf_nan_policy><int>NAN_POLICIES.index(nan_policy)
        self.settings.backend = <c.vf_backend><int>BACKENDS.index(backend)
        self.settings.sensitivity = sensitivity

    cdef bytes _survey(self, c.vf_image image, c.vf_survey_plan plan, colours, poll):
        cdef _Watch watch = _Watch(poll)
        cdef c.vf_job job = _job(image, (0, 0, 0), watch)
        cdef c.vf_mosaic mosaic
        if colours is not None:
            mosaic = _mosaic(colours)
            plan.mosaic = &mosaic
        groups = (image.shape[3] + c.VF_DENOISE_GROUP - 1) // c.VF_DENOISE_GROUP
        room = bytearray(groups * sizeof(c.vf_survey))
        cdef c.vf_survey *surveys = <c.vf_survey *><char *>room
        cdef c.vf_status status
        with nogil:
            status = c.vf_survey_image(&self.settings, &plan, &job, surveys)
        watch.check(status)
        return bytes(room)

    def survey(self, Samples patches, bint swapped, size, colours, bint only_levels, poll):
        cdef c.vf_survey_depth depth = c.VF_SURVEY_LEVELS if only_levels else c.VF_SURVEY_ALL
        cdef c.vf_survey_plan plan = c.vf_survey_plan(NULL, size[0], size[1], depth, NULL)
        return self._survey(_image(patches, self.dtype, swapped), plan, colours, poll)

    def clean(
        self, bytes native, origin, Samples defects, list aligned, Samples source, targets, start,
        bint source_swapped, bint target_swapped, poll,
    ):
        """Fill the output, the flags and the chances. Return how many defects stay unfilled."""
        cdef WritableSamples target, replaced, chances
        target, replaced, chances = targets
        cdef _Watch watch = _Watch(poll)
        cdef c.vf_image output = _image(target, self.dtype, target_swapped)
        cdef c.vf_job job = _job(_image(source, self.dtype, source_swapped), start, watch)
        cdef int axis
        for axis in range(3):
            job.region.stop[axis] = job.region.start[axis] + output.shape[axis]
        cdef c.vf_image images[3]
        cdef c.vf_image *known = _optional(defects, c.VF_UINT8, images)
        cdef c.vf_results results = c.vf_results(
            &output, _optional(replaced, c.VF_UINT8, images + 1),
            _optional(chances, c.VF_FLOAT32, images + 2), 0,
        )
        cdef const c.vf_survey *surveys = <const c.vf_survey *><const char *>native
        cdef c.vf_place corner = c.vf_place(origin[0], origin[1])
        cdef c.vf_others others = _others(aligned)
        cdef c.vf_status status
        with nogil:
            c.vf_start_results(&job, &results)
            status = c.vf_clean_region(
                &self.settings, surveys, corner, known, &others, &job, &results
            )
        watch.check(status)
        return results.unfilled

    def describe(self, Samples frame, Samples errors, colours, unsigned char[::1] candidates):
        """For training: fill records of `vf_candidate`. Return their number, and as bytes the
        features of the witnesses and the tallies."""
        room = bytearray(sizeof(c.vf_witnesses))
        cdef c.vf_witnesses *witnesses = <c.vf_witnesses *><char *>room
        cdef c.vf_image image = _image(frame, self.dtype, False)
        cdef c.vf_image truth = _image(errors, c.VF_FLOAT32, False)
        cdef c.vf_survey_plan plan = c.vf_survey_plan(NULL, 0, 0, c.VF_SURVEY_WITNESSES, witnesses)
        native = self._survey(image, plan, colours, None)
        cdef int count = c.vf_describe_candidates(
            <const c.vf_survey *><const char *>native, self.settings.backend, &image, &truth,
            <c.vf_candidate *>&candidates[0], len(candidates) // sizeof(c.vf_candidate),
        )
        if count < 0:
            raise MemoryError
        features = (<char *>witnesses.features)[:witnesses.count * sizeof(witnesses.features[0])]
        return count, features, (<char *>witnesses.tallies)[:sizeof(witnesses.tallies)]


cdef c.vf_mosaic _mosaic(const unsigned char[:, :] colours) noexcept:
    cdef c.vf_mosaic mosaic
    cdef int row, column
    memset(&mosaic, 0, sizeof(mosaic))
    mosaic.rows, mosaic.columns = colours.shape[0], colours.shape[1]
    for row in range(min(mosaic.rows, c.VF_MOSAIC_SIDE)):
        for column in range(min(mosaic.columns, c.VF_MOSAIC_SIDE)):
            mosaic.colour[row][column] = colours[row, column]
    return mosaic


cdef c.vf_others _others(list aligned):
    cdef c.vf_others others
    cdef c.vf_other *other
    others.count = 0
    for frame, dtype, swapped, motion in aligned[:c.VF_MOST_OTHERS]:
        other = others.other + others.count
        other.image = _image(frame, <c.vf_dtype><int>DTYPES.index(dtype), swapped)
        other.motion = <const c.vf_motion *><char *>motion
        others.count += 1
    return others


cdef c.vf_image *_optional(Samples samples, c.vf_dtype dtype, c.vf_image *room) noexcept:
    if samples is None:
        return NULL
    room[0] = _image(samples, dtype, False)
    return room
