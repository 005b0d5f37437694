"""Taking single frames, one at a time, out of whatever holds them."""

import math
import os
from collections.abc import Iterable, Iterator, Sized
from numbers import Number
from typing import Any, NamedTuple

import numpy as np

from vecfilt_c._arrays import containers
from vecfilt_c._arrays.inputs import Array, as_any_array, is_dask, is_pillow
from vecfilt_c._arrays.keywords import is_integer
from vecfilt_c._arrays.layout import MAX_GUESSED_CHANNELS, Layout, find_layout
from vecfilt_c._arrays.samples import check_dtype

_BYTES_IN_A_READ = 32 << 20


class Frame(NamedTuple):
    values: Array
    mask: Array | None
    channel_axis: int | None

    def planes(self) -> Iterator[tuple[Array, Array | None]]:
        if self.channel_axis is None:
            yield self.values, self.mask
            return
        for channel in range(self.values.shape[self.channel_axis]):
            index: Any = (*[slice(None)] * self.channel_axis, channel)
            yield self.values[index], None if self.mask is None else self.mask[index]


def frames_in(source: Any, channel_axis: object) -> Iterator[Frame]:
    """`channel_axis` counts the axes of each array, whether that is a frame or a stack."""
    for array in [source] if _is_array(source) else source:
        if is_pillow(array):
            from vecfilt_c._arrays.pillow import PillowImage

            image = PillowImage(array, channel_axis)
            yield from _frames_of_array(image.colour, image.channel_axis)
        else:
            yield from _frames_of_array(array, channel_axis)


def count_frames(source: Any, channel_axis: object) -> int | None:
    """A guess for the progress bar, which reads nothing."""
    if hasattr(source, "shape"):
        layout = _layout(tuple(source.shape), channel_axis)
        return math.prod(layout.without_channels(tuple(source.shape))[:-2])
    return len(source) if isinstance(source, Sized) else None


def _is_array(source: Any) -> bool:
    if isinstance(source, list | tuple):
        # Rows of numbers are one frame.
        row = source[0] if source else None
        is_row = isinstance(row, list | tuple) and bool(row) and isinstance(row[0], Number)
        return is_row or isinstance(row, Number) or getattr(row, "ndim", None) == 1
    is_path = isinstance(source, str | os.PathLike)
    return is_path or hasattr(source, "shape") or not isinstance(source, Iterable)


def _layout(shape: tuple[int, ...], channel_axis: object) -> Layout:
    is_grey_stack = len(shape) == 3 and shape[-1] > MAX_GUESSED_CHANNELS
    is_auto = isinstance(channel_axis, str) and channel_axis == "auto"
    return find_layout(shape, None if is_auto and is_grey_stack else channel_axis)


def _frames_of_array(array: Any, channel_axis: object) -> Iterator[Frame]:
    # Anything else that can be sliced, such as a dataset in a file, is read a few frames at a time.
    if containers.is_container(array) or not all(
        hasattr(array, n) for n in ("shape", "__getitem__")
    ):
        array = _read(array)
    shape = tuple(array.shape)
    if not all(map(is_integer, shape)):
        raise ValueError("frames has chunks of unknown size; call frames.compute_chunk_sizes()")
    layout = _layout(shape, channel_axis)
    batch, axis = layout.pixel_axes[:-2], layout.channel_axis
    frame_axis = None if axis is None else axis - sum(other < axis for other in batch)
    if not batch:
        yield _frame(_read(array), frame_axis)
        return

    group = _frames_in_a_read(array, batch)
    *outer, last = batch
    for position in np.ndindex(*(shape[each] for each in outer)):
        for start in range(0, shape[last], group):
            index: list[Any] = [slice(None)] * len(shape)
            index[last] = slice(start, start + group)
            for each, place in zip(outer, position, strict=True):
                index[each] = place
            for frame in np.moveaxis(_read(array[tuple(index)]), last - len(outer), 0):
                yield _frame(frame, frame_axis)


def _frames_in_a_read(array: Any, batch: tuple[int, ...]) -> int:
    """A chunk that spans several frames would otherwise be decoded again for each."""
    chunks = getattr(array, "chunks", None)
    if not isinstance(chunks, tuple) or len(chunks) != len(array.shape):
        return 1
    values = math.prod(n for axis, n in enumerate(array.shape) if axis not in batch)
    affordable = _BYTES_IN_A_READ // max(values * array.dtype.itemsize, 1)
    return max(min(int(np.max(chunks[batch[-1]])), affordable), 1)


def _read(array: Any) -> Array:
    """Return a plain or a masked array."""
    array = array.compute() if is_dask(array) else array
    if not containers.is_container(array):
        array = as_any_array(array, "frames")
    values, mask = containers.unpack(array)
    return values if mask is None else np.ma.MaskedArray(values, mask)


def _frame(array: Array, channel_axis: int | None) -> Frame:
    values, mask = containers.unpack(array)
    check_dtype(values.dtype, "frames")
    return Frame(values, mask, channel_axis)
