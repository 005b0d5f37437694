"""One call of `denoise` or `diagnose`: its checked arguments, and what it finds."""

from typing import Any

import numpy as np

from vecfilt_c._arrays import Input
from vecfilt_c._arrays.inputs import Array, is_dask, is_pillow
from vecfilt_c._arrays.keywords import (
    check_choice,
    check_nan_policy,
    check_sensitivity,
    choose_backend,
)
from vecfilt_c._arrays.layout import SPECTRUM, Layout, find_layout
from vecfilt_c._arrays.mosaic import check_cfa
from vecfilt_c._arrays.samples import check_dtype
from vecfilt_c._arrays.scale import full_scale
from vecfilt_c._arrays.threads import check_threads
from vecfilt_c._denoise.diagnosis import find_doubts, make_diagnosis, warn
from vecfilt_c._denoise.operation import Denoising, Findings
from vecfilt_c._native.denoise import LEAST_WHITE, MOST_WHITE, POLARITIES, SENSITIVITY
from vecfilt_c._sequences import Views


class Call:
    def __init__(
        self,
        image: Any,
        *,
        sensitivity: object = SENSITIVITY,
        cfa: object = "auto",
        mask: Any = None,
        polarity: object = "both",
        return_mask: object = False,
        channel_axis: object = "auto",
        data_range: object = None,
        nan_policy: object = "keep",
        out: object = None,
        threads: object = None,
        backend: str = "auto",
        views: Views | None = None,
    ) -> None:
        self._given = given = Input(image, channel_axis, out)
        choose_backend(backend)
        dtype = check_dtype(given.dtype)
        is_spectrum = len(given.shape) == 1 and given.channel_axis in ("auto", None)
        layout = SPECTRUM if is_spectrum else find_layout(given.shape, given.channel_axis)
        rows, columns = (1, *layout.without_channels(given.shape))[-2:]
        mosaic = check_cfa(cfa)
        if mosaic is not None and mosaic.size > 1:
            _check_fits_mosaic(given.shape, layout)
        self.findings = Findings()
        self._denoising = Denoising(
            dtype=dtype,
            polarity=check_choice("polarity", polarity, POLARITIES),
            data_range=_check_data_range(data_range, given.dtype),
            nan_policy=check_nan_policy(nan_policy),
            backend=backend,
            knows_defects=mask is not None,
            sensitivity=check_sensitivity(sensitivity),
            mosaic=mosaic,
            size=(rows, columns),
            findings=None if is_dask(image) else self.findings,
            views=views,
        )
        self._image, self._layout, self._threads = image, layout, check_threads(threads)
        self._mask, self._return_mask = mask, return_mask

    def run(self) -> Any:
        return self._given.run(
            self._denoising, self._layout, self._threads, self._return_mask, defects=self._mask
        )

    def doubts(self) -> tuple[str, ...]:
        return find_doubts(self.findings.surveys, sum(self.findings.unfilled))

    def warn(self) -> None:
        warn(self.doubts())

    def diagnose(self) -> Any:
        if is_dask(self._image):
            raise TypeError(
                "diagnose takes an image in memory, got a Dask array; "
                "pass a frame or a crop of it, such as image[0].compute()"
            )
        if 0 in self._given.shape:
            raise ValueError(f"image is empty, with shape {self._given.shape}; pass some pixels")
        chances = self._layout.arrange(np.empty(self._given.shape, np.float32))
        self.findings.chances = chances
        self.run()
        found = np.empty(chances.shape[:-4], object)
        for image, survey in zip(np.ndindex(found.shape), self.findings.surveys, strict=True):
            probability = self._in_own_shape(chances[image][0])
            found[image] = make_diagnosis(survey, probability, self._denoising.sensitivity)
        return found.tolist()

    def _in_own_shape(self, values: Array) -> Array:
        """From rows, columns and channels to the axes that one of the user's images has."""
        layout = self._layout
        if layout.channel_axis is None:
            return values[0, :, 0] if layout is SPECTRUM else values[..., 0]
        if is_pillow(self._image):
            alpha = len(self._image.getbands()) - values.shape[-1]
            return np.pad(values, [(0, 0), (0, 0), (0, max(alpha, 0))])
        return np.moveaxis(values, -1, max(layout.channel_axis + 2 - len(layout.pixel_axes), 0))


def _check_fits_mosaic(shape: tuple[int, ...], layout: Layout) -> None:
    if layout is SPECTRUM or layout.channels(shape) > 1:
        raise ValueError(
            f"cfa describes a raw frame of rows and columns with one channel, got shape {shape}; "
            "leave cfa out for a demosaiced image, or pass channel_axis=None for a stack of frames"
        )


def _check_data_range(data_range: object, dtype: np.dtype[Any]) -> float | None:
    if data_range is None:
        return None
    white = full_scale(dtype, data_range, needed_by="denoise")
    if not LEAST_WHITE <= white <= MOST_WHITE:
        limits = f"from {LEAST_WHITE} to {MOST_WHITE}".replace("+", "")
        raise ValueError(f"data_range must be {limits}, got {white}; rescale the image")
    return white
