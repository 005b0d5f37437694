"""Running a window operation on the chunks of a Dask array, with Dask's own overlap."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import dask
import dask.array as da
import numpy as np
from dask.array.overlap import ensure_minimum_chunksize, overlap

from vecfilt_c._arrays.bands import Region
from vecfilt_c._arrays.definition import Window
from vecfilt_c._arrays.inputs import Array, as_array
from vecfilt_c._arrays.layout import Layout
from vecfilt_c._arrays.second_pass import delayed_summary


@dataclass(frozen=True)
class Tile:
    """One chunk with the margin around it. The regions slice every axis of the user's layout.

    At an edge of the image there is no margin, unless it wraps, so border modes apply as usual.
    """

    pixels: Array
    region: Region
    """The chunk within `pixels`."""
    place: Region
    """The chunk within the image."""

    def values_on(self, grid: tuple[slice, ...]) -> Array:
        """Return the chunk's share of the values on a `sample_grid` of the image."""
        own = tuple(
            slice((line.start - place.start) % line.step, None, line.step)
            for line, place in zip(grid, self.place, strict=True)
        )
        return self.pixels[self.region][own].flatten()


def check_lazy(image: Any, out: object) -> None:
    """Refuse what cannot be done lazily."""
    if out is not None:
        raise TypeError(
            "out cannot be used with a Dask array, whose result is lazy; "
            "call .store(out) or .to_zarr(...) on the result"
        )
    if np.isnan(image.shape).any():
        raise ValueError("image has chunks of unknown size; call image.compute_chunk_sizes() first")
    as_array(image._meta)


class Tiling:
    """Cuts arrays chunked like `image` into tiles with margins of `reach` pixels."""

    def __init__(self, image: Any, layout: Layout, reach: Window, wraps: bool) -> None:
        self._layout, self._wraps = layout, wraps
        margins = dict(zip(layout.pixel_axes[::-1], reach[::-1], strict=False))
        self._chunks: list[tuple[int, ...]] = []
        self._depths: dict[int, int] = {}
        for axis, (length, chunks) in enumerate(zip(image.shape, image.chunks, strict=True)):
            margin = margins.get(axis, 0)
            is_whole = axis == layout.channel_axis or length <= margin
            chunks = (length,) if is_whole else ensure_minimum_chunksize(max(margin, 1), chunks)
            self._chunks.append(chunks)
            self._depths[axis] = margin if len(chunks) > 1 else 0
        self._edges = [(0, *accumulate(chunks)) for chunks in self._chunks]

    def summarise(
        self, image: Any, measure: Callable[[Tile], Any], combine: Callable[[list[Any]], Any]
    ) -> Any:
        """Return the delayed `combine` of what `measure` finds in every tile."""
        parts = self._map(measure, [image], ()).to_delayed().ravel().tolist()
        # Dask would visit the tiles of one big reduction at random, and hold half of the image
        # for their margins. A chain of groups makes it sweep.
        groups: list[Any] = []
        step = math.isqrt(len(parts))
        for start in range(0, len(parts), step):
            groups.append(dask.delayed(_after, pure=True)(groups[-1:], parts[start : start + step]))
        return delayed_summary(_combine_groups, combine, groups)

    def transform(
        self,
        function: Callable[..., tuple[Array, Array | None]],
        images: list[Any],
        *summaries: Any,
        mask_has_channels: bool = False,
    ) -> tuple[Any, Any]:
        """Return the lazy result and mask of `function(*tiles, *summaries)`, chunked as the first
        of `images`. The function returns both for a tile's chunk, and runs once for the two.
        """
        image = images[0]
        pairs = self._map(function, images, summaries)
        result = pairs.map_blocks(operator.getitem, 0, meta=_meta(image.ndim, image.dtype))
        axis = None if mask_has_channels else self._layout.channel_axis
        chunks = image.chunks if axis is None else self._layout.without_channels(image.chunks)
        # Blockwise, unlike map_blocks, drops an axis without trying to concatenate the pairs.
        axes = range(image.ndim)
        kept = tuple(other for other in axes if other != axis)
        mask = da.blockwise(_mask_of, kept, pairs, tuple(axes), meta=_meta(len(kept), bool))
        return result.rechunk(image.chunks), mask.rechunk(chunks)

    def _map(self, function: Callable[..., Any], images: list[Any], extras: tuple[Any, ...]) -> Any:
        blocks = [self._with_margins(image) for image in images]
        return da.map_blocks(
            _TileTask(function, len(blocks), self._edges, self._depths, self._wraps),
            *blocks,
            *extras,
            chunks=tuple(self._chunks),
            meta=_meta(images[0].ndim, images[0].dtype),
        )

    def _with_margins(self, image: Any) -> Any:
        image = image.rechunk(tuple(self._chunks))
        if not any(self._depths.values()):
            return image
        chunks = image.map_blocks(_with_copied_slices, meta=_meta(image.ndim, image.dtype))
        boundary = "periodic" if self._wraps else "none"
        return overlap(chunks, self._depths, boundary, allow_rechunk=False)


class _CopiesThinSlices(np.ndarray[Any, Any]):
    """Dask cuts margins as views, each of which would keep its whole chunk in memory."""

    def __getitem__(self, index: Any) -> Any:
        part = np.asarray(self)[index]
        return part.copy() if 2 * part.size < self.size else part


def _with_copied_slices(chunk: Any) -> Array:
    return as_array(chunk).view(_CopiesThinSlices)


@dataclass(frozen=True)
class _TileTask:
    __name__ = "vecfilt"  # Dask names the tasks after it.

    function: Callable[..., Any]
    image_count: int
    edges: list[tuple[int, ...]]
    depths: dict[int, int]
    wraps: bool

    def __call__(self, *arguments: Any, block_id: tuple[int, ...] = ()) -> Any:
        region, place = [], []
        for axis, index in enumerate(block_id):
            start, stop = self.edges[axis][index : index + 2]
            margin = self.depths[axis] if index or self.wraps else 0
            region.append(slice(margin, margin + stop - start))
            place.append(slice(start, stop))
        blocks, extras = arguments[: self.image_count], arguments[self.image_count :]
        tiles = [Tile(as_array(block), tuple(region), tuple(place)) for block in blocks]
        return self.function(*tiles, *extras)


def _after(_earlier: object, parts: list[Any]) -> list[Any]:
    return parts


def _combine_groups(combine: Callable[[list[Any]], Any], groups: list[list[Any]]) -> Any:
    return combine([part for group in groups for part in group])


def _mask_of(pair: Any) -> Any:
    # A dropped axis arrives as a list of its one block.
    return (pair[0] if isinstance(pair, list) else pair)[1]


def _meta(ndim: int, dtype: Any) -> Array:
    return np.empty((0,) * ndim, dtype)
