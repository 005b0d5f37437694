"""NumPy's own format, which says nothing of what its axes mean."""

import io
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.lib import format as npy_format
from numpy.typing import NDArray

from .. import axes
from ..picture import MAX_AUTO_CHANNELS, Picture
from ..refusals import Refusal
from .contract import Source, Streamed, Target


def _read_header(source: Source) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    """The shape, whether the order is Fortran's, and the dtype. The file is left at the values."""
    file = source.file
    if npy_format.read_magic(file) == (1, 0):
        shape, is_fortran, dtype = npy_format.read_array_header_1_0(file)
    else:
        shape, is_fortran, dtype = npy_format.read_array_header_2_0(file)
    if dtype.kind not in "biuf" or len(shape) < 2:
        raise Refusal(
            f"it holds {dtype} values in the shape {shape}, which is no image; "
            "save real numbers with rows and columns"
        )
    channels = 1
    if len(shape) > 2 and isinstance(source.channel_axis, int):
        channels = shape[axes.checked_axis(source.channel_axis, shape)]
    elif len(shape) > 2 and source.channel_axis and shape[-1] <= MAX_AUTO_CHANNELS:
        channels = shape[-1]
    size = math.prod(shape) * dtype.itemsize
    source.check_size(math.prod(shape) // max(channels, 1), bands=channels, size=size)
    start = file.tell()
    if start + size > file.seek(0, io.SEEK_END):
        raise EOFError("it ends early")
    file.seek(start)
    return shape, is_fortran, dtype


def read_array(source: Source) -> NDArray[Any]:
    _read_header(source)
    source.file.seek(0)
    array: NDArray[Any] = np.load(source.file, allow_pickle=False)
    return array


def read(source: Source) -> Picture:
    array = read_array(source)
    if source.channel_axis == "auto" and array.ndim > 2 and array.shape[-1] > MAX_AUTO_CHANNELS:
        raise Refusal(
            f"which axis of the shape {array.shape} holds the channels is unclear; "
            "give --channel-axis, with 'none' for grey frames"
        )
    return picture_of(array, source)


def picture_of(array: NDArray[Any], source: Source) -> Picture:
    _check_frames(array.shape, source)
    return axes.to_picture(array, source.channel_axis, with_alpha=False)


def _check_frames(shape: tuple[int, ...], source: Source) -> None:
    lengths, axis = list(shape), axes.find_channel_axis(shape, source.channel_axis)
    if axis is not None:
        del lengths[axis]
    source.check_size(math.prod(lengths), frames=math.prod(lengths[:-2]))


def stream(source: Source) -> Iterator[Streamed]:
    """Here a long last axis is one of columns, as for `find_defects`."""
    shape, is_fortran, dtype = _read_header(source)
    _check_frames(shape, source)
    axis = axes.find_channel_axis(shape, source.channel_axis)
    outer = 0 if is_fortran else axes.outer_rank(shape, axis)
    axis = None if axis is None else axis % len(shape) - outer
    parts = math.prod(shape[:outer])
    for _ in range(parts):
        content = source.read_exactly(math.prod(shape[outer:]) * dtype.itemsize)
        array = np.frombuffer(content, dtype)
        array = array.reshape(shape[outer:], order="F" if is_fortran else "C")
        frames = axes.to_picture(array, axis, with_alpha=False).frames
        yield from (Streamed(frame, parts * len(frames)) for frame in frames)


def write(target: Target, picture: Picture) -> None:
    np.save(target.file, axes.to_array(picture), allow_pickle=False)
