"""Filtering a Dask array."""

from functools import partial
from typing import Any

import dask
import dask.array as da
import numpy as np

from vecfilt_c._arrays.bands import Region, shape_of, whole
from vecfilt_c._arrays.inputs import Array
from vecfilt_c._arrays.layout import Layout
from vecfilt_c._arrays.lazy import Tile, Tiling, check_lazy, read_again_after
from vecfilt_c._arrays.operation import Operation
from vecfilt_c._arrays.samples import check_values
from vecfilt_c._arrays.scale import check_unit_scale, sample_grid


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

    verdict = widths = None
    if operation.assumes_unit_scale:
        sample = image[sample_grid(image.shape)]
        verdict = dask.delayed(check_unit_scale, pure=True)(sample, operation.name)
    if operation.measures_width:
        batch = shape_of(layout.arrange_region(whole(image.shape)))[:-3]
        widths = tiling.summarise(
            image,
            partial(_measure_tile, operation, layout, threads),
            partial(_combine_widths, operation, batch),
        )
    if summaries := [summary for summary in (verdict, widths) if summary is not None]:
        image = read_again_after(image, summaries)
    task = partial(_filter_tile, operation, layout, wants_mask, threads)
    return tiling.transform(task, [image], widths, verdict)


def _measure_tile(
    operation: Operation, layout: Layout, threads: int, tile: Tile
) -> tuple[Region, Array]:
    check_values(tile.pixels, operation.nan_policy)
    source, region = layout.arrange(tile.pixels), layout.arrange_region(tile.region)
    return layout.arrange_region(tile.place)[:-3], operation.deviations(source, region, threads)


def _combine_widths(
    operation: Operation, batch: tuple[int, ...], parts: list[tuple[Region, Array]]
) -> Array:
    total = np.zeros((*batch, 2))
    for images, deviations in parts:
        total[images] += deviations
    return operation.widths(total)


def _filter_tile(
    operation: Operation,
    layout: Layout,
    wants_mask: bool,
    threads: int,
    tile: Tile,
    widths: Array | None,
    _scale_was_checked: None,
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
