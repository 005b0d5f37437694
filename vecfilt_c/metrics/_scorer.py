"""Checking that two images can be compared, and summing their errors."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from vecfilt_c._arrays.inputs import Array, as_array, colour_space, is_pillow
from vecfilt_c._arrays.keywords import choose_backend
from vecfilt_c._arrays.layout import find_layout
from vecfilt_c._arrays.regions import blocks
from vecfilt_c._arrays.samples import check_dtype
from vecfilt_c._arrays.scale import scale_of
from vecfilt_c._native import metrics as native
from vecfilt_c._native.filters import BACKENDS

from ._similarity import mean_similarity

# Bytes are usually read in place. Anything else is converted, in blocks that stay in cache.
_SAMPLES_IN_A_BLOCK = {np.uint8: 1 << 22, np.float64: 1 << 15}


class Scorer:
    """Scores many images against one reference, which must not change meanwhile."""

    def __init__(
        self,
        reference: Any,
        *,
        data_range: float | None = None,
        channel_axis: object = "auto",
        backend: str = "auto",
    ) -> None:
        self._reference = _colour_of(reference, "reference")
        self._colour_space = colour_space(reference)
        self._is_pillow = is_pillow(reference)
        self._data_range = data_range
        self._channel_axis = channel_axis
        self._backend = BACKENDS.index(choose_backend(backend))
        if self._reference.size == 0:
            raise ValueError(
                f"reference is empty, with shape {self._reference.shape}; pass at least one pixel"
            )

    def mae(self, image: Any) -> float:
        return self._mean_error(image, power=1)

    def mse(self, image: Any) -> float:
        return self._mean_error(image, power=2)

    def psnr(self, image: Any) -> float:
        white = scale_of(self._reference, self._data_range, needed_by="psnr")
        error = self.mse(image)
        return 20 * math.log10(white) - 10 * math.log10(error) if error else math.inf

    def ssim(self, image: Any) -> float:
        other = self._comparable(image)
        white = scale_of(self._reference, self._data_range, needed_by="ssim")
        layout = find_layout(other.shape, self._channel_axis)
        return mean_similarity(layout.arrange(self._reference), layout.arrange(other), white)

    def ncd(self, image: Any) -> float:
        colour = self._comparable(image)
        if space := self._colour_space or colour_space(image):
            raise ValueError(f"ncd takes RGB or grey, got mode {space}; use image.convert('RGB')")
        difference, length = self._lab_distance(colour), self._lab_length
        if length == 0:
            return math.inf if difference > 0 else difference
        return difference / length

    @cached_property
    def _lab_length(self) -> float:
        """Black is the origin of Lab, so a colour's length is its distance from black."""
        black = np.zeros((), self._reference.dtype)
        return self._lab_distance(np.broadcast_to(black, self._reference.shape))

    def _mean_error(self, image: Any, power: int) -> float:
        other = self._comparable(image)
        in_bytes = self._reference.dtype == other.dtype == np.uint8
        pairs = _flat_blocks(self._reference[..., None], other[..., None], in_bytes)
        if in_bytes:
            total = sum(native.error_sums(a, b, self._backend)[power - 1] for a, b in pairs)
            return total / other.size
        with np.errstate(invalid="ignore", over="ignore"):
            return sum(float((np.abs(a - b) ** power).sum()) for a, b in pairs) / other.size

    def _lab_distance(self, other: Array) -> float:
        first, second = self._as_rgb(self._reference), self._as_rgb(other)
        white = scale_of(self._reference, self._data_range, needed_by="ncd")
        in_bytes = first.dtype == second.dtype == np.uint8 and white == 255
        pairs = _flat_blocks(first, second, in_bytes)
        if in_bytes:
            return sum(native.lab_distance_of_bytes(a, b, self._backend) for a, b in pairs)
        return sum(native.lab_distance_of_doubles(a, b, white, self._backend) for a, b in pairs)

    def _as_rgb(self, image: Array) -> Array:
        pixels = find_layout(image.shape, self._channel_axis).arrange(image)
        channels = pixels.shape[-1]
        if channels not in (1, 3):
            raise ValueError(
                f"ncd takes RGB or grey, got {channels} channels in shape {image.shape}; "
                "pass only the colour, such as image[..., :3], or use mae, mse or psnr"
            )
        return np.broadcast_to(pixels, (*pixels.shape[:-1], 3))

    def _comparable(self, image: Any) -> Array:
        reference, other = self._reference, _colour_of(image, "image")
        if other.shape != reference.shape:
            raise ValueError(
                f"image has shape {other.shape}, but reference has {reference.shape}; "
                "compare images of the same size and channels"
            )
        spaces = self._colour_space, colour_space(image)
        if spaces[0] != spaces[1] and self._is_pillow and is_pillow(image):
            raise ValueError(
                f"image has mode {spaces[1] or 'RGB'}, but reference has {spaces[0] or 'RGB'}; "
                "convert one to the other's mode"
            )
        if self._data_range is None and _scales_differ(reference, other):
            raise TypeError(
                f"image is {other.dtype.name}, but reference is {reference.dtype.name}, so their "
                "scales differ; convert them to one dtype and one scale"
            )
        return other


def _colour_of(image: Any, name: str) -> Array:
    if is_pillow(image):
        from vecfilt_c._arrays.pillow import PillowImage

        return PillowImage(image).colour
    array = as_array(image, name)
    check_dtype(array.dtype, name)
    return np.atleast_1d(array)


def _scales_differ(first: Array, second: Array) -> bool:
    """An array with no evident scale, such as image.astype(float), takes that of the other."""
    if first.dtype == second.dtype:
        return False
    try:
        return scale_of(first, None, needed_by="-") != scale_of(second, None, needed_by="-")
    except ValueError:
        return False


def _flat_blocks(first: Array, second: Array, in_bytes: bool) -> Iterator[tuple[Array, Array]]:
    """The same samples of two arrays, contiguous and aligned, as bytes or else as doubles."""
    dtype = np.uint8 if in_bytes else np.float64
    for block in blocks(first.shape, _SAMPLES_IN_A_BLOCK[dtype]):
        a, b = (np.require(array[block], dtype, ["C", "A"]).ravel() for array in (first, second))
        yield a, b
