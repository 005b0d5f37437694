"""A frame, and the other frames that are aligned with it."""

from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np

from vecfilt_c._arrays.containers import with_nan_for_masked
from vecfilt_c._arrays.inputs import Array, as_bytes, is_masked
from vecfilt_c._arrays.layout import Layout
from vecfilt_c._arrays.masked import exact_float
from vecfilt_c._arrays.samples import check_dtype
from vecfilt_c._arrays.threads import count_threads, run_all
from vecfilt_c._native.denoise import align, choose_others, sketch

NEIGHBOURS = 4
_VALUES_FOR_A_THREAD = 1 << 18


def nearest(index: int, count: int) -> list[int]:
    """The neighbours of one frame among `count`. Near an end, more lie on the other side."""
    first = max(min(index - NEIGHBOURS // 2, count - NEIGHBOURS - 1), 0)
    return [other for other in range(first, min(first + NEIGHBOURS + 1, count)) if other != index]


class Frame:
    """One image in memory. It keeps its sketch, which all its neighbours need."""

    def __init__(self, values: Array, layout: Layout) -> None:
        self.values = values
        pixels: Any = values
        if is_masked(values) and np.ma.getmask(values).any():
            pixels = with_nan_for_masked(pixels.data, pixels.mask, exact_float(values.dtype))
        self._pixels = layout.arrange(np.asarray(pixels))
        self._sketches: dict[tuple[int, ...], bytearray] = {}

    def native(self) -> tuple[Array, str, bool]:
        dtype = self._pixels.dtype
        return as_bytes(self._pixels), check_dtype(dtype), not dtype.isnative

    def sketch(self, period: tuple[int, ...]) -> bytearray:
        if period not in self._sketches:
            self._sketches[period] = sketch(*self.native(), period)
        return self._sketches[period]


class Views:
    """The other frames of one call."""

    def __init__(self, own: Frame, others: Sequence[Frame]) -> None:
        self._own, self._others = own, others
        self.aligned: list[tuple[Array, str, bool, bytearray]] = []

    def align(self, period: tuple[int, ...], thread_limit: int | None) -> int:
        """Fill `aligned`, and return the frames' common bearing."""
        frames = [self._own, *self._others]
        worthwhile = len(frames) * self._own.values.size // _VALUES_FOR_A_THREAD
        threads = count_threads(thread_limit, worthwhile)
        own, *others = run_all(lambda frame, _: frame.sketch(period), frames, threads)
        found = run_all(lambda other, _: align(own, other), others, threads)
        bearing, are_useful = choose_others([bearing for bearing, _ in found])
        pairs = zip(self._others, found, strict=True)
        self.aligned = [
            (*frame.native(), motion) for frame, (_, motion) in compress(pairs, are_useful)
        ]
        return bearing
