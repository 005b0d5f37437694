"""Which formats can store a picture's indices with its palettes."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import formats
from .formats import Format
from .picture import Picture


def fitted(picture: Picture, format: Format, notes: list[str]) -> Picture:
    """If the palettes do not fit, an array keeps the indices, and any other format the colours."""
    palettes = [frame.palette for frame in picture.frames]
    if all(each is None for each in palettes) or _can_hold(format, palettes):
        return picture
    if format.name in (formats.NPY.name, formats.FITS.name):
        notes.append(f"it holds the indices alone, as {format.name} has no place for a palette")
        return replace(picture, frames=[replace(frame, palette=None) for frame in picture.frames])
    notes.append(f"it holds colours and no indices, as {format.name} cannot hold this palette")
    return replace(picture, frames=[frame.without_palette() for frame in picture.frames])


def _can_hold(format: Format, palettes: list[Any]) -> bool:
    if format is formats.TIFF:
        return all(each is None or not _alphas(each) for each in palettes)
    if any(each is None or each.dtype != np.uint8 for each in palettes):
        return False
    if format is formats.PNG:
        return all(np.array_equal(each, palettes[0]) for each in palettes)
    if format is formats.GIF:
        return all(_alphas(each) in ([], [0]) for each in palettes)
    return format is formats.BMP and not _alphas(palettes[0])


def _alphas(palette: NDArray[Any]) -> list[int]:
    """Those of the entries that are not opaque."""
    return [int(alpha) for alpha in palette[:, 3:].flat if alpha < 255]
