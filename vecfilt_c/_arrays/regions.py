"""Parts of an arranged image."""

import itertools
import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

Shape = tuple[int, ...]

Window = tuple[int, int, int]
"""Frames, rows and columns."""

Region = tuple[slice, ...]
"""A slice, with its start and stop, of every axis of an arranged image but the channels."""


@lru_cache(maxsize=256)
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


def with_margins(
    region: Region, margins: Shape, shape: Shape, wraps: bool
) -> tuple[Region, Region]:
    """Return what to read for a region, and where the region lies in that.

    If the image `wraps`, the first may reach beyond its edges.
    """
    outer, inner = [], []
    for part, margin, length in zip(region, margins, shape, strict=True):
        start, stop = part.start - margin, part.stop + margin
        if not wraps or part == slice(0, length):
            start, stop = max(start, 0), min(stop, length)
        outer.append(slice(start, stop))
        inner.append(slice(part.start - start, part.stop - start))
    return tuple(outer), tuple(inner)


def images_in(region: Region) -> Iterator[tuple[int, ...]]:
    """The index of each image of the batch that a region covers."""
    return itertools.product(*(range(part.start, part.stop) for part in region[:-3]))


def blocks(shape: Shape, limit: int) -> Iterator[tuple[int | slice, ...]]:
    """Index an array in row order, at most `limit` values at a time. The last axis is never cut."""
    last = len(shape) - 2
    axis = next((axis for axis in range(last) if math.prod(shape[axis + 1 :]) <= limit), last)
    step = max(limit // max(math.prod(shape[axis + 1 :]), 1), 1)
    for outer in np.ndindex(shape[:axis]):
        for start in range(0, shape[axis], step):
            yield (*outer, slice(start, start + step))
