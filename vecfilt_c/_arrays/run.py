"""The one entry point of every filter function."""

from typing import Any

import numpy as np

from vecfilt_c._arrays.bands import Region, whole
from vecfilt_c._arrays.definition import Definition, Parameters
from vecfilt_c._arrays.inputs import Array, as_array, is_dask, is_pillow
from vecfilt_c._arrays.keywords import check_flag
from vecfilt_c._arrays.layout import Layout, find_layout
from vecfilt_c._arrays.operation import Operation, prepare
from vecfilt_c._arrays.output import check_out, expose_overlap, new_result, overlaps, write_in_slabs
from vecfilt_c._arrays.samples import check_values
from vecfilt_c._arrays.scale import check_unit_scale, sample_grid
from vecfilt_c._arrays.threads import check_threads


def run_filter(
    definition: Definition,
    image: Any,
    parameters: Parameters,
    *,
    size: object = 3,
    mode: object = "nearest",
    cval: object = 0,
    channel_axis: object = "auto",
    data_range: object = None,
    nan_policy: object = "keep",
    out: object = None,
    threads: object = None,
    backend: object = "auto",
    return_mask: object = False,
) -> Any:
    """Filter an array, a Pillow image or a Dask array, and return one of the same kind."""
    picture, is_lazy = None, False
    if type(image) is not np.ndarray:
        if is_pillow(image):
            from vecfilt_c._arrays.pillow import Picture

            picture = Picture(image, channel_axis, out)
            image, channel_axis, out = picture.colour, picture.channel_axis, None
        elif is_dask(image):
            is_lazy = True
        else:
            image = as_array(image)

    operation = prepare(
        definition, image.dtype, parameters, size, mode, cval, data_range, nan_policy, backend
    )
    layout = find_layout(
        image.shape,
        channel_axis,
        volume=operation.window[0] > 1,
        stack=not operation.measures_width,
    )
    if definition.distance_twin and layout.channels(image.shape) == 1:
        raise ValueError(
            f"{definition.name} compares the angles between colours, and an image of one channel "
            f"has none; use {definition.distance_twin}"
        )
    wants_mask = return_mask is not False and check_flag("return_mask", return_mask)
    # Reading the environment is slow, so it waits until an array proves large enough for threads.
    thread_limit = None if threads is None and not is_lazy else check_threads(threads)

    if is_lazy:
        from vecfilt_c._arrays.lazy_filter import filter_lazily

        result, replaced = filter_lazily(operation, image, layout, out, wants_mask, thread_limit)
    else:
        result, replaced = _filter_array(operation, image, layout, out, wants_mask, thread_limit)
    if picture:
        result = picture.with_colour(result)
    return (result, replaced) if wants_mask else result


def _filter_array(
    operation: Operation,
    image: Array,
    layout: Layout,
    out: object,
    wants_mask: bool,
    thread_limit: int | None,
) -> tuple[Any, Any]:
    result = new_result(image) if out is None else check_out(out, image)
    replaced = np.empty(layout.without_channels(image.shape), bool) if wants_mask else None
    if image.size:
        if operation.assumes_unit_scale:
            check_unit_scale(image[sample_grid(image.shape)], operation.name)
        check_values(image, operation.nan_policy)
        if out is not None:
            image = expose_overlap(image, result)
        source, target = layout.arrange(image), layout.arrange(result)
        mask = None if replaced is None else layout.arrange_pixels(replaced)
        widths = None
        if operation.measures_width:
            deviations = operation.deviations(source, whole(source.shape[:-1]), thread_limit)
            widths = operation.widths(deviations)
        if out is not None and overlaps(source, target):

            def fill_slab(slab: Region, buffer: Array) -> None:
                part = None if mask is None else mask[slab]
                operation.fill(source, buffer, part, slab, widths, thread_limit)

            write_in_slabs(fill_slab, source, target, operation.reach, operation.wraps)
        else:
            operation.fill(source, target, mask, None, widths, thread_limit)
    return (result if out is None else out), replaced
