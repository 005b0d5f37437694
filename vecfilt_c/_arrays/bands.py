"""Cutting the pixels of an arranged image into regions."""

from vecfilt_c._arrays.definition import Window
from vecfilt_c._arrays.layout import Shape

Region = tuple[slice, ...]
"""A slice, with its start and stop, of every axis of an arranged image but the channels."""

# A band repeats about one window's depth of its neighbour's work.
_WINDOWS_IN_A_BAND = 8
_NARROWEST_BAND = 256


def whole(shape: Shape) -> Region:
    return tuple(slice(0, length) for length in shape)


def section(shape: Shape, axis: int, start: int, stop: int) -> Region:
    """The pixels from `start` to `stop` on one axis, and all of them on the others."""
    region = whole(shape)
    return (*region[:axis], slice(start, stop), *region[axis + 1 :])


def within(outer: Region, inner: Region) -> Region:
    """Where `inner`, counted from the corner of `outer`, lies in the image."""
    return tuple(
        slice(base.start + part.start, base.start + part.stop)
        for base, part in zip(outer, inner, strict=True)
    )


def shape_of(region: Region) -> Shape:
    return tuple(part.stop - part.start for part in region)


def cut_bands(shape: Shape, window: Window, threads: int, most: int) -> list[Region]:
    """Cut along one axis into bands that shrink towards the end, so threads finish together.

    Each band has a price, and the work is worth `most` of them.
    """
    if threads == 1:
        return [whole(shape)]
    thinnest = [1] * (len(shape) - 3) + [_WINDOWS_IN_A_BAND * (side - 1) or 1 for side in window]
    thinnest[-1] = max(thinnest[-1], _NARROWEST_BAND)
    # Of the axes with room for enough bands, the outermost keeps each band's memory together.
    axis = max(range(len(shape)), key=lambda i: min(shape[i] / thinnest[i], 4 * threads))
    length = shape[axis]
    least = min(max(thinnest[axis], -(-length // most)), -(-length // threads))
    bands, start = [], 0
    while start < length:
        stop = min(start + max(least, (length - start) // (2 * threads)), length)
        bands.append(section(shape, axis, start, stop))
        start = stop
    return bands
