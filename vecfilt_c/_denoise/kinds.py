"""Deciding what kind of image it is, and so which detectors see it and how."""

import math
import statistics
from collections.abc import Callable, Sequence

import numpy as np

from vecfilt_c._arrays.inputs import Array
from vecfilt_c._denoise import constants
from vecfilt_c._denoise.model import Model, Picture, Sensor
from vecfilt_c._denoise.survey import Survey

_ANY_SPOT = 1024


def model_of_mosaic(survey: Survey, mosaic: Array, sensitivity: float) -> Model:
    is_uneven = survey.unevenness >= constants.PLAIN_UNEVENNESS and not _has_stars(survey)
    is_detailed = is_uneven or _is_drawn(survey)
    largest_spot = _largest_detailed_spot(survey) if is_detailed else _ANY_SPOT
    sensor = _sensor(survey, sensitivity, constants.USUAL_SHOULDER, largest_spot)
    return Model(None, (sensor,), mosaic, is_frame=True)


def choose_model(
    learn_picture: Callable[[], Picture],
    survey_channels: Callable[[], list[Survey]],
    *,
    channels: int,
    is_8_bit: bool,
    is_spectrum: bool,
    sensitivity: float,
) -> Model:
    """Learning and surveying each take milliseconds, so the likelier one goes first."""
    is_raw = channels == 1 and not is_8_bit
    surveys = survey_channels() if is_raw else []
    if is_raw and _is_frame(surveys, is_8_bit) and _has_few_outliers(surveys[0]):
        return Model(None, _frame_sensors(surveys, sensitivity, _ANY_SPOT), is_frame=True)

    picture = learn_picture()
    # Dense impulses would pass for a sensor's noise.
    most = constants.DENSE_IMPULSES if is_raw else constants.SPARSE_IMPULSES
    if picture.share_hit >= most and not is_spectrum:
        return Model(picture)
    surveys = surveys or survey_channels()
    has_noise = all(each.noisy_share > 0.25 for each in surveys)
    if has_noise if is_spectrum else _is_frame(surveys, is_8_bit):
        # In 8 bits it may well be a grainy photograph, with sharp detail in places.
        is_doubtful = is_8_bit and not is_spectrum and any(x.has_dark_detail for x in surveys)
        largest_spot = constants.DETAILED_SPOT if is_doubtful else _ANY_SPOT
        sensors = _frame_sensors(surveys, sensitivity, largest_spot)
        return Model(_picture_of_frame(picture, surveys), sensors, is_frame=True)

    is_processed = is_8_bit or picture.white in (1, 255) or any(map(_is_drawn, surveys))
    if is_processed or not has_noise or picture.share_hit >= constants.SPARSE_IMPULSES:
        return Model(picture)
    # A detailed scene in a camera's own counts has defects too faint for the picture's detector.
    # It was never a JPEG, though a lattice of defects can pass for the blocks of one.
    shoulder = constants.USUAL_SHOULDER
    sensors = tuple(_sensor(x, sensitivity, shoulder, _largest_detailed_spot(x)) for x in surveys)
    return Model(None if picture.has_jpeg_specks else picture, sensors)


def _frame_sensors(
    surveys: Sequence[Survey], sensitivity: float, largest_spot: int
) -> tuple[Sensor, ...]:
    return tuple(
        _sensor(each, sensitivity, constants.UNDERSAMPLED_SHOULDER, 1)
        if _is_undersampled(each)
        else _sensor(each, sensitivity, _shoulder_limit(each), largest_spot)
        for each in surveys
    )


def _is_undersampled(survey: Survey) -> bool:
    """If most peaks are stars under 2 pixels wide, only a pixel that stands quite alone is bad."""
    return survey.peaks.tiny > 10 + constants.MANY_TINY_STARS * survey.peaks.total


def _picture_of_frame(picture: Picture, surveys: Sequence[Survey]) -> Picture | None:
    """Only the picture's detector clears dense impulses, and compares channels."""
    if any(each.has_dense_part for each in surveys) and not picture.has_jpeg_specks:
        return picture
    return picture._replace(noise=None, seeks_impulses=False) if len(surveys) >= 3 else None


def _has_few_outliers(survey: Survey) -> bool:
    """Very dense impulses are no outliers, but their scatter is a good part of the whole range."""
    is_narrow = 30 * survey.typical_sigma < survey.largest
    return is_narrow and survey.far_share < constants.SPARSE_IMPULSES and not survey.has_dense_part


def has_8_bits(patches: Array) -> bool:
    """Also true of 8-bit data that was scaled to a wider dtype, but not of small counts."""
    if patches.dtype.itemsize == 1:
        return True
    levels = np.unique(patches[:, ::4].astype(np.float64))
    levels = levels[np.isfinite(levels)]
    if not 1 < len(levels) <= 256:
        return False
    step = float(np.diff(levels / 2).min()) * 2
    return step != 1 and float(levels[-1] / 2 - levels[0] / 2) < 128 * step


def _is_frame(surveys: Sequence[Survey], is_8_bit: bool) -> bool:
    """A sensor frame has noise all over, and little else that is as fine as the noise."""
    if any(_is_drawn(each, is_8_bit) for each in surveys):
        return False
    unevenness = statistics.median(each.unevenness for each in surveys)
    noisy_share = statistics.median(each.noisy_share for each in surveys)
    if noisy_share < 0.5:
        # Most pixels equal their median: a drawing, or a detector that counts few photons.
        return not is_8_bit and all(0.5 < each.typical_sigma * each.unit < 3 for each in surveys)
    if is_8_bit and any(each.correlation >= constants.RAW_CORRELATION for each in surveys):
        return False
    # A hot pixel that demosaicing has spread looks like a star, but in one channel of three.
    has_stars = 2 * sum(map(_has_stars, surveys)) >= len(surveys)
    return unevenness < constants.PLAIN_UNEVENNESS or has_stars


def _is_drawn(survey: Survey, is_8_bit: bool = False) -> bool:
    """Text and drawings are as sharp as defects. Cosmic rays are strokes too, but never dark."""
    bright, dark = constants.STROKES_IN_8_BITS if is_8_bit else constants.STROKES
    is_ruled = survey.ruled > constants.RULED
    return is_ruled or survey.dark_strokes > dark or survey.bright_strokes > bright


def _has_stars(survey: Survey) -> bool:
    """Stars make a frame uneven. But they are round and bright, and texture is dark as well."""
    stars = len(survey.peaks.stars)
    return stars >= 5 and (not survey.has_dark_detail or stars > 10 + survey.peaks.total / 3)


def _sensor(survey: Survey, sensitivity: float, shoulder: float, largest_spot: int) -> Sensor:
    gain = math.sqrt(min(max(sensitivity, 1e-6), 1e6))
    return Sensor(
        survey.offset,
        survey.unit,
        survey.levels,
        survey.sigmas,
        strictness=1 / gain,
        # However sensitive, it stays below the 0.5 of a star 2 pixels wide.
        shoulder=min(shoulder * math.sqrt(gain), constants.STARLESS_SHOULDER),
        largest_spot=largest_spot,
        is_detailed=largest_spot < _ANY_SPOT,
        typical_sigma=survey.typical_sigma,
    )


def _largest_detailed_spot(survey: Survey) -> int:
    is_busy = survey.unevenness >= constants.BUSY_UNEVENNESS or _is_drawn(survey)
    return constants.BUSY_SPOT if is_busy else constants.DETAILED_SPOT


def _shoulder_limit(survey: Survey) -> float:
    stars = len(survey.peaks.stars)
    if stars >= 3 and stars > constants.MANY_STARS * survey.peaks.total:
        sharp = constants.BELOW_STARS * statistics.median(survey.peaks.stars)
        return min(constants.USUAL_SHOULDER, sharp)
    lone = survey.peaks.lone
    is_starless = lone > 100 and stars + survey.peaks.tiny < constants.FEW_STARS * lone
    return constants.STARLESS_SHOULDER if is_starless else constants.USUAL_SHOULDER
