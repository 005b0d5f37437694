"""Running an operation on a NumPy array. If that is masked, so is the result."""

from typing import Any

import numpy as np

from vecfilt_c._arrays.inputs import Array
from vecfilt_c._arrays.layout import Layout
from vecfilt_c._arrays.operation import Operation, Tile
from vecfilt_c._arrays.output import (
    check_out,
    new_flags,
    new_result,
    overlaps,
    resolve_shared_file,
    with_new_mask,
    write_in_slabs,
)
from vecfilt_c._arrays.regions import Region, whole
from vecfilt_c._arrays.samples import check_values
from vecfilt_c._arrays.scale import check_unit_scale, sample_grid


def run(
    operation: Operation,
    image: Array,
    defects: Any,
    layout: Layout,
    out: object,
    wants_mask: bool,
    thread_limit: int | None,
) -> tuple[Any, Array | None]:
    result = new_result(image) if out is None else check_out(out, image)
    replaced, flags = new_flags(operation, layout, image.shape) if wants_mask else (None, None)
    if not image.size:
        return result, replaced
    if operation.assumes_unit_scale:
        check_unit_scale(image[sample_grid(image.shape)], operation.name)
    if not operation.only_copies:
        check_values(image, operation.nan_policy)
    values = image if out is None else resolve_shared_file(np.asarray(image), result)
    if type(image) is not np.ndarray:
        values, result = np.ma.MaskedArray(values, np.ma.getmask(image)), with_new_mask(result)
    source, target = layout.arrange(values), layout.arrange(result)
    if defects is not None:
        defects = layout.arrange(np.broadcast_to(np.asarray(defects), image.shape))
    everything = whole(source.shape[:-1])
    tile = Tile(source, everything, everything, defects)
    models = learn_whole(operation, tile, thread_limit) if operation.learns else None

    if out is not None and overlaps(source, target):

        def fill(slab: Region, buffer: Array) -> None:
            part = None if flags is None else flags[slab]
            operation.fill(Tile(source, slab, slab, defects), models, buffer, part, thread_limit)

        write_in_slabs(fill, source, target, operation.reach, operation.wraps, operation.alignment)
    else:
        operation.fill(tile, models, target, flags, thread_limit)
    return result, replaced


def learn_whole(operation: Operation, image: Tile, thread_limit: int | None) -> Array:
    """The models of the whole images in a tile."""
    tiles = [image]
    if sample := operation.sample(*image.pixels.shape[-3:-1]):
        places = [(*image.place[:-2], *patch) for patch in sample]
        patches = [image.pixels[..., *patch, :] for patch in sample]
        tiles = [Tile(x, whole(x.shape[:-1]), at) for x, at in zip(patches, places, strict=True)]
    return operation.learn([operation.measure(tile, thread_limit) for tile in tiles], thread_limit)
