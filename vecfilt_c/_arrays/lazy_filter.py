"""Filtering a Dask array."""

from functools import partial
from typing import Any, NamedTuple

import dask.array as da
import numpy as np

from vecfilt_c._arrays.bands import Region, shape_of, whole
from vecfilt_c._arrays.inputs import Array
from vecfilt_c._arrays.layout import Layout
from vecfilt_c._arrays.lazy import Tile, Tiling, check_lazy
from vecfilt_c._arrays.operation import Operation
from vecfilt_c._arrays.samples import check_values
from vecfilt_c._arrays.scale import check_unit_scale, sample_grid
from vecfilt_c._arrays.second_pass import delayed_summary, read_again_after


def filter_lazily(
    operation: Operation,
    image: Any,
    layout: Layout,
    out: object,
    wants_mask: bool,
    thread_limit: int | None,
) -> tuple[Any, Any]:
    check_lazy(image, out)
    if not image.size:
        return image.copy(), da.zeros(layout.without_channels(image.shape), dtype=bool)
    threads = thread_limit or 1  # Dask already keeps every CPU busy with a chunk.
    tiling = Tiling(image, layout, operation.reach, operation.wraps)

    grid = sample_grid(image.shape)
    summary = None  # What the whole image must tell first: kvmf's widths, or that its scale fits.
    if operation.measures_width:
        batch = shape_of(layout.arrange_region(whole(image.shape)))[:-3]
        summary = tiling.summarise(
            image,
            partial(_measure_tile, operation, layout, grid, threads),
            partial(_combine_widths, operation, batch),
        )
    elif operation.assumes_unit_scale:
        summary = delayed_summary(check_unit_scale, image[grid], operation.name)
    source = image if summary is None else read_again_after(image, summary)
    task = partial(_filter_tile, operation, layout, wants_mask, threads)
    return tiling.transform(task, [source], summary)


class _Measures(NamedTuple):
    images: Region
    deviations: Array
    sample: Array


def _measure_tile(
    operation: Operation, layout: Layout, grid: Region, threads: int, tile: Tile
) -> _Measures:
    check_values(tile.pixels, operation.nan_policy)
    source, region = layout.arrange(tile.pixels), layout.arrange_region(tile.region)
    images = layout.arrange_region(tile.place)[:-3]
    return _Measures(images, operation.deviations(source, region, threads), tile.values_on(grid))


def _combine_widths(operation: Operation, batch: tuple[int, ...], parts: list[_Measures]) -> Array:
    if operation.assumes_unit_scale:
        check_unit_scale(np.concatenate([part.sample for part in parts]), operation.name)
    total = np.zeros((*batch, 2))
    for part in parts:
        total[part.images] += part.deviations
    return operation.widths(total)


def _filter_tile(
    operation: Operation,
    layout: Layout,
    wants_mask: bool,
    threads: int,
    tile: Tile,
    widths: Array | None,
) -> tuple[Array, Array | None]:
    check_values(tile.pixels, operation.nan_policy)
    result = np.empty(shape_of(tile.region), tile.pixels.dtype)
    replaced = np.empty(layout.without_channels(result.shape), bool) if wants_mask else None
    operation.fill(
        layout.arrange(tile.pixels),
        layout.arrange(result),
        None if replaced is None else layout.arrange_pixels(replaced),
        layout.arrange_region(tile.region),
        None if widths is None else widths[layout.arrange_region(tile.place)[:-3]],
        threads,
    )
    return result, replaced
