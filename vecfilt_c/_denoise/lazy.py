"""Denoising a Dask array, to the same bytes as in memory."""

import itertools
from functools import partial
from typing import Any

import dask
import dask.array as da
import numpy as np

from vecfilt_c._arrays.bands import shape_of
from vecfilt_c._arrays.inputs import Array, as_array
from vecfilt_c._arrays.layout import Layout
from vecfilt_c._arrays.lazy import Tile, Tiling
from vecfilt_c._arrays.samples import check_values
from vecfilt_c._arrays.second_pass import read_again_after
from vecfilt_c._denoise.sample import patch_places
from vecfilt_c._denoise.work import REACH, Models, Work
from vecfilt_c._native.denoise import HALO, TILE


def denoise_lazily(
    work: Work, image: Any, defects: Any, layout: Layout, wants_mask: bool
) -> tuple[Any, Any]:
    if not image.size:
        return image.copy(), da.zeros(image.shape, dtype=bool)
    models = _learn(work, layout.arrange(image))
    chunks = {axis: _whole_tiles(image.chunks[axis]) for axis in layout.pixel_axes[-2:]}
    images = [read_again_after(image, models).rechunk(chunks)]
    if defects is not None:
        images.append(da.broadcast_to(da.asarray(defects), image.shape))
    result, replaced = Tiling(images[0], layout, REACH, wraps=False).transform(
        partial(_repair_chunk, work, layout, wants_mask), images, models, mask_has_channels=True
    )
    return result.rechunk(image.chunks), replaced.rechunk(image.chunks)


def _whole_tiles(chunks: tuple[int, ...]) -> tuple[int, ...]:
    """Move each cut to the nearest edge of a tile that leaves room for a margin after it."""
    length = sum(chunks)
    cuts = {round(cut / TILE) * TILE for cut in itertools.accumulate(chunks[:-1])}
    edges = sorted({0, length} | {cut for cut in cuts if cut <= length - HALO})
    return tuple(stop - start for start, stop in itertools.pairwise(edges))


def _learn(work: Work, source: Any) -> Any:
    """Return the delayed models. Only the chunks that hold a patch are read."""
    places = patch_places(*source.shape[-3:-1])
    patches = da.concatenate([source[..., rows, columns, :] for rows, columns in places], axis=-4)
    blocks = patches.rechunk(dict.fromkeys(range(-4, 0), -1)).to_delayed(optimize_graph=False)
    starts = [(0, *itertools.accumulate(chunks)) for chunks in patches.chunks[:-4]]
    parts = [
        dask.delayed(_learn_block, pure=True)(
            work, block, [axis[i] for axis, i in zip(starts, index, strict=False)]
        )
        for index, block in np.ndenumerate(blocks)
    ]
    return dask.delayed(_merge, pure=True)(parts)


def _learn_block(work: Work, block: Any, corner: list[int]) -> Models:
    patches = as_array(block)
    return {_moved(i, corner): work.learn_from(patches[i]) for i in np.ndindex(patches.shape[:-4])}


def _merge(parts: list[Models]) -> Models:
    return {image: model for part in parts for image, model in part.items()}


def _moved(image: tuple[int, ...], corner: list[int]) -> tuple[int, ...]:
    return tuple(index + start for index, start in zip(image, corner, strict=True))


def _repair_chunk(
    work: Work, layout: Layout, wants_mask: bool, tile: Tile, *rest: Any
) -> tuple[Array, Array | None]:
    *defects, models = rest
    check_values(tile.pixels, work.nan_policy)
    source = layout.arrange(tile.pixels)
    corner = [part.start for part in layout.arrange_region(tile.place)[:-3]]
    result = np.empty(shape_of(tile.region), tile.pixels.dtype)
    replaced = np.empty(result.shape, bool) if wants_mask else None
    work.repair(
        {image: models[_moved(image, corner)] for image in np.ndindex(source.shape[:-4])},
        source,
        layout.arrange(defects[0].pixels) if defects else None,
        layout.arrange_region(tile.region),
        layout.arrange(result),
        None if replaced is None else layout.arrange(replaced),
    )
    return result, replaced
