"""Masks as image files: white where a value was replaced, or is known to be bad."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vecfilt_c._files import axes, formats
from vecfilt_c._files.picture import Frame, Picture


def as_picture(replaced: list[NDArray[Any]], source: Picture, format: formats.Format) -> Picture:
    """Keep the mask of each channel where the format can, and otherwise that of each pixel."""
    frames = []
    for mask, frame in zip(replaced, source.frames, strict=True):
        mask = np.atleast_3d(mask)
        if (
            format.models
            and "bands" not in format.models
            and (mask.shape[2] != 3 or "rgb" not in format.models)
        ):
            mask = mask.max(axis=2, keepdims=True)
        model: Any = {1: "grey", 3: "rgb"}.get(mask.shape[2], "bands")
        duration = frame.duration if format.animates else None
        frames.append(Frame(mask * np.uint8(255), None, model, duration=duration))
    picture = Picture(
        frames,
        plays=source.plays,
        stack_shape=source.stack_shape,
        series=source.series,
        description=source.description,
        is_planar=source.is_planar,
    )
    if source.format == format.name == formats.FITS.name:
        pairs = zip(frames, source.frames, strict=True)
        frames = [replace(new, layout=old.layout) for new, old in pairs]
        return replace(picture, frames=frames, format=format.name, one_axis=source.one_axis)
    if format is not formats.NPY:
        return picture
    axis = -1 if frames[0].channels > 1 else None
    if source.format == format.name and frames[0].channels == source.frames[0].channels:
        axis = source.frames[0].layout.channel_axis
    layout = axes.ArrayLayout(axis, np.dtype(bool))
    return replace(picture, format=format.name, frames=[replace(f, layout=layout) for f in frames])


def check_lossless(path: str | None) -> None:
    if path and path.lower().endswith(formats.JPEG.extensions):
        raise ValueError(f"{path}: JPEG would blur a mask; use .png")


class Known:
    """The file of `--mask`. `read` takes its channel axis, which need not be the images' own."""

    def __init__(
        self, name: str, read: Callable[[axes.ChannelAxis], Picture], channel_axis: axes.ChannelAxis
    ) -> None:
        self._name, self._read = name, read
        try:
            self._marks = _marked(read(channel_axis))
        except ValueError:
            self._marks = _marked(self._planes)

    @cached_property
    def _planes(self) -> Picture:
        return self._read(None)

    def fitted(self, picture: Picture) -> list[NDArray[np.bool_]]:
        """One mask in the shape of each frame's colours."""
        try:
            return _fitted(self._marks, picture, self._name)
        except ValueError:
            if self._planes.format in (formats.NPY.name, formats.FITS.name):
                with suppress(ValueError):
                    marks = _marked(_arranged_like(picture.frames[0], self._planes))
                    return _fitted(marks, picture, self._name)
            raise


def _arranged_like(frame: Frame, planes: Picture) -> Picture:
    """An array does not say which axis holds its channels, but the image's shape tells."""
    array = axes.to_array(planes)
    rows, columns, channels = frame.colour.shape
    axis = {(channels, rows, columns): -3, (rows, columns, channels): -1}.get(array.shape[-3:])
    return axes.to_picture(array, axis, with_alpha=False)


def _marked(picture: Picture) -> list[NDArray[np.bool_]]:
    """For each frame of a mask file, the values that are neither black nor transparent."""
    found = []
    for frame in picture.frames:
        # JPEG leaves ripples around every mark.
        is_jpeg = picture.format == formats.JPEG.name
        mask = frame.colour.max(axis=2, keepdims=True) > 127 if is_jpeg else frame.colour != 0
        if frame.alpha is not None:
            mask &= frame.alpha[..., :1] != 0
        found.append(mask)
    return found


def _fitted(known: list[NDArray[np.bool_]], picture: Picture, name: str) -> list[NDArray[np.bool_]]:
    count = len(picture.frames)
    if picture.selection and len(known) not in (1, count, len(picture.series)):
        # A mask may also cover the images that were passed over.
        images = picture.selection.images
        for taken in ([t for _, t in images], [t for n, t in images for _ in range(n)]):
            if len(taken) == len(known):
                known = list(compress(known, taken))
                break
    if len(known) == len(picture.series):  # One for each chip serves all of that chip's frames.
        pairs = zip(known, picture.series, strict=True)
        known = [mask for mask, shape in pairs for _ in range(math.prod(shape))]
    if len(known) not in (1, count):
        raise ValueError(
            f"the mask {name} has {len(known)} frames and the image {count}; "
            "give it one, or one for each"
        )
    result = []
    for mask, frame in zip(known * (count // len(known)), picture.frames, strict=True):
        if mask.shape[:2] != frame.size:
            raise ValueError(
                f"the mask {name} is {mask.shape[1]}x{mask.shape[0]} and the image "
                f"{frame.size[1]}x{frame.size[0]}; give a mask of the image's size"
            )
        if mask.shape != frame.colour.shape:
            mask = np.broadcast_to(mask.any(axis=2, keepdims=True), frame.colour.shape)
        result.append(mask)
    return result
