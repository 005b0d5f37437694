"""Where a result goes: fresh memory, or `out`, even where it overlaps the input."""

import mmap
import os
from collections.abc import Callable
from typing import Any

import numpy as np

from vecfilt_c._arrays.inputs import Array, is_masked
from vecfilt_c._arrays.layout import Layout
from vecfilt_c._arrays.operation import Operation
from vecfilt_c._arrays.regions import Region, Shape, Window, section

_HUGE_PAGE_BYTES = 2 << 20
_SLAB_BYTES = 8 << 20
_OVERLAP_EFFORT: Any = 100_000  # NumPy takes any number of steps, though its stubs say otherwise.


def new_result(image: Array) -> Array:
    """Return a C-contiguous array of the image's shape and dtype, for a filter to fill.

    Faulting in small pages takes as long as a fast filter does. NumPy asks for huge pages, but
    only from 4 MB, and gets none for the part of an array that lies before a page's boundary.
    """
    if image.nbytes < _HUGE_PAGE_BYTES:
        return np.empty(image.shape, image.dtype)
    memory = np.empty(image.nbytes + _HUGE_PAGE_BYTES, np.uint8)
    return np.ndarray(image.shape, image.dtype, memory, -memory.ctypes.data % _HUGE_PAGE_BYTES)


def with_new_mask(result: Array, like: Any = None) -> Array:
    """View a result as a masked array, with the fill value of `like` if that has one."""
    masked: Any = like.__array_wrap__(result) if is_masked(like) else np.ma.MaskedArray(result)
    masked.soften_mask().mask = False
    return masked  # type: ignore[no-any-return]


def new_flags(operation: Operation, layout: Layout, shape: Shape) -> tuple[Array, Array]:
    """Return an array for `return_mask`, and its arranged view."""
    if operation.flags_each_channel:
        flags = np.empty(shape, bool)
        return flags, layout.arrange(flags)
    flags = np.empty(layout.without_channels(shape), bool)
    return flags, layout.arrange_pixels(flags)


def check_out(out: object, image: Array) -> Array:
    """Return a plain view of `out`, which must be able to hold a result like `image`."""
    if not isinstance(out, np.ndarray) or is_masked(out):
        raise TypeError(
            f"out must be a NumPy array without a mask, got {type(out).__name__}; "
            "pass np.asarray(out) if that shares its memory"
        )
    if out.shape != image.shape:
        raise ValueError(f"out must have the image's shape {image.shape}, got {out.shape}")
    if (out.dtype.kind, out.itemsize) != (image.dtype.kind, image.itemsize):
        raise TypeError(f"out must have the image's dtype {image.dtype}, got {out.dtype}")
    if not out.flags.writeable:
        raise ValueError("out is read-only; pass a writable array, or leave it out")
    if out.size and any(n > 1 and not step for n, step in zip(out.shape, out.strides, strict=True)):
        raise ValueError("out is broadcast, so its pixels share memory; pass out.copy()")
    return np.asarray(out)


def resolve_shared_file(image: Array, out: Array) -> Array:
    """Return `image` in a form whose addresses show any overlap with `out`.

    Two memory maps of one file share their bytes, but not their addresses.
    """
    (read, read_map), (written, written_map) = _memory_map(image), _memory_map(out)
    if read_map is None or written_map is None or read_map is written_map:
        return image
    if _are_of_different_files(read_map, written_map):
        return image
    is_same_file = None if read is None or written is None else _same_file(read, written)
    if read is None or written is None or is_same_file is None:
        return image.copy()  # Nothing tells which files they are of, or where in them.
    if not is_same_file:
        return image
    position = read.offset + image.ctypes.data - read.ctypes.data
    out_position = written.offset + out.ctypes.data - written.ctypes.data
    same_samples = (position, image.strides, image.dtype) == (out_position, out.strides, out.dtype)
    if same_samples and "c" not in (read.mode, written.mode):
        return out
    apart = (
        read.offset + read.nbytes <= written.offset
        or written.offset + written.nbytes <= read.offset
    )
    return image if apart else image.copy()


def _memory_map(array: Any) -> "tuple[np.memmap[Any, Any] | None, mmap.mmap | None]":
    """The map that an array views, and NumPy's record of it if NumPy made it."""
    record = None
    while array is not None and not isinstance(array, mmap.mmap):
        record = array if isinstance(array, np.memmap) else None
        array = array.obj if isinstance(array, memoryview) else getattr(array, "base", None)
    return record, array


def _are_of_different_files(first: mmap.mmap, second: mmap.mmap) -> bool:
    """True only if that is certain. A map does not name its file, but gives that file's size."""
    try:
        return first.size() != second.size()
    except (OSError, ValueError):
        return False


def _same_file(first: "np.memmap[Any, Any]", second: "np.memmap[Any, Any]") -> bool | None:
    """None if one has no name, or has lost it."""
    if first.filename is None or second.filename is None:
        return None
    try:
        return os.path.samefile(first.filename, second.filename)
    except OSError:
        return None


def overlaps(first: Array, second: Array) -> bool:
    try:
        return np.shares_memory(first, second, _OVERLAP_EFFORT)
    except np.exceptions.TooHardError:
        return True


def write_in_slabs(
    fill: Callable[[Region, Array], None],
    source: Array,
    target: Array,
    reach: Window,
    wraps: bool,
    multiple: int = 1,
) -> None:
    """Compute an arranged `target` that overlaps `source`, without a copy of either.

    `fill(region, buffer)` computes one slab, and reads up to `reach` pixels around it. Each slab
    waits in its buffer until the memory that it belongs in will not be read again. A slab of
    rows or columns starts at a `multiple` of pixels.
    """
    shape = source.shape[:-1]
    margins = (0,) * (len(shape) - 3) + reach
    axis, thickness = _choose_slabs(source, margins)
    if axis >= len(shape) - 2:
        thickness = max(thickness // multiple, 1) * multiple
    length, margin = shape[axis], margins[axis]
    waiting: list[tuple[Array, Array]] = []
    for start in range(0, length, thickness):
        stop = min(start + thickness, length)
        slab = section(shape, axis, start, stop)
        waiting.append((target[slab], np.empty_like(target[slab])))
        fill(slab, waiting[-1][1])
        unread = []
        if stop < length:
            unread.append(source[section(shape, axis, max(stop - margin, 0), length)])
            if wraps:
                unread.append(source[section(shape, axis, 0, margin)])
        waiting = _write_those_clear_of(unread, waiting)


def _choose_slabs(source: Array, margins: tuple[int, ...]) -> tuple[int, int]:
    """Return the outermost axis on which a slab is much thicker than its margin, and how thick."""
    thickness = [_SLAB_BYTES * length // source.nbytes for length in source.shape]
    axis = max(range(len(margins)), key=lambda i: min(thickness[i] / (16 * margins[i] or 1), 1))
    return axis, max(thickness[axis], 1)


def _write_those_clear_of(
    unread: list[Array], waiting: list[tuple[Array, Array]]
) -> list[tuple[Array, Array]]:
    still_waiting = []
    for place, buffer in waiting:
        if any(overlaps(place, part) for part in unread):
            still_waiting.append((place, buffer))
        else:
            place[...] = buffer
    return still_waiting
