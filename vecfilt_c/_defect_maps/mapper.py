"""From frames to a map, in the method's own steps."""

import numpy as np
from numpy.typing import NDArray

from vecfilt_c._arrays.inputs import Array
from vecfilt_c._arrays.keywords import check_sensitivity
from vecfilt_c._arrays.mosaic import check_cfa
from vecfilt_c._arrays.regions import Shape
from vecfilt_c._arrays.scale import sample_grid
from vecfilt_c._arrays.threads import check_threads
from vecfilt_c._defect_maps import lines, pixels
from vecfilt_c._defect_maps.evidence import Evidence, Summary
from vecfilt_c._defect_maps.fill import without_fill
from vecfilt_c._defect_maps.frames import Frame
from vecfilt_c._defect_maps.noise import find_step
from vecfilt_c._defect_maps.patches import typical
from vecfilt_c._defect_maps.residuals import Residuals
from vecfilt_c._denoise.survey import recognise_mosaic

_THRESHOLD = 4.75  # in standard errors. Noise alone passes it in two pixels of a million.
_SHOULDER_OF_NOISE = 0.3  # at most, in sigmas


class Mapper:
    """Takes frames one at a time, and keeps 33 bytes for each value of one frame."""

    def __init__(
        self, sensitivity: object = 1, cfa: object = "auto", threads: object = None
    ) -> None:
        self._threshold = _THRESHOLD / check_sensitivity(sensitivity) ** 0.25
        self._mosaic, self._thread_limit = check_cfa(cfa), check_threads(threads)
        self._period: Shape = (1, 1) if self._mosaic is None else self._mosaic.shape
        self._channels: list[Evidence] = []

    def add(self, frame: Frame) -> None:
        frame = without_fill(frame)
        if not self._channels:
            self._start(frame)
        elif frame.values.shape != self._shape:
            raise ValueError(
                f"frame {self._channels[0].frames + 1} has shape {frame.values.shape}, but the "
                f"first has {self._shape}; pass frames of one sensor, cropped and binned alike"
            )
        for evidence, (values, mask) in zip(self._channels, frame.planes(), strict=True):
            plane = _as_floats(values, mask, self._offset)
            # A frame may be too dark to show the pattern, so later ones are tried too.
            if self._mosaic is None and self._period == (1, 1) and len(self._channels) == 1:
                self._period = recognise_mosaic(plane).shape
            residuals = Residuals(plane, self._period, find_step(values), self._thread_limit)
            evidence.add(plane, residuals, self._thread_limit)

    def finish(self) -> NDArray[np.bool_]:
        if not self._channels:
            raise ValueError("frames is empty; pass at least one frame")
        summaries = [evidence.finish() for evidence in self._channels]
        maps = []
        for evidence, summary in zip(self._channels, summaries, strict=True):
            others = [each.height for each in summaries if each is not summary]
            maps.append(
                _find(
                    evidence,
                    summary,
                    others if len(others) == 2 else [],
                    self._period,
                    self._threshold,
                )
            )
        return maps[0] if self._channel_axis is None else np.stack(maps, self._channel_axis)

    def _start(self, frame: Frame) -> None:
        values = frame.values
        if not values.size:
            raise ValueError(
                f"a frame is empty, with shape {values.shape}; pass at least one pixel"
            )
        self._shape, self._channel_axis = values.shape, frame.channel_axis
        if self._period != (1, 1) and len(list(frame.planes())) > 1:
            raise ValueError(
                f"cfa describes raw frames with one channel, got shape {values.shape}; "
                "leave it out for demosaiced frames"
            )
        # Single precision would lose the noise of wide values on a large pedestal.
        self._offset = 0.0
        if values.dtype.itemsize > 2 and values.dtype.name != "float32":
            grid = sample_grid(values.shape)
            present = np.isfinite(values[grid]) & (
                True if frame.mask is None else ~frame.mask[grid]
            )
            self._offset = float(np.median(values[grid][present])) if present.any() else 0.0
        self._channels = [Evidence(plane.shape) for plane, _ in frame.planes()]


def _find(
    evidence: Evidence, summary: Summary, others: list[Array], period: Shape, threshold: float
) -> Array:
    summary.shoulder[...] -= min(typical(summary.shoulder), _SHOULDER_OF_NOISE)
    found = lines.find_lines(summary, period, threshold)
    # A pixel beside a bad line is judged without it.
    summary.height[found] = summary.mean[found] = np.nan
    found |= pixels.find_offset(evidence, summary, others, threshold)
    found |= pixels.find_flickering(evidence, summary, found, threshold)
    found |= pixels.find_stuck(evidence, summary, threshold)
    return found


def _as_floats(values: Array, mask: Array | None, offset: float) -> Array:
    """Return a new array, with NaN for whatever is missing."""
    plane = np.empty(values.shape, np.float32)
    with np.errstate(over="ignore"):
        np.copyto(plane, values - offset if offset else values, casting="unsafe")
    if values.dtype.kind == "f":
        plane[np.isinf(plane)] = np.nan
    if mask is not None:
        plane[mask] = np.nan
    return plane
