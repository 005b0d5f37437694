"""Microscopes store each channel as a page. Their descriptions say which pages make one frame."""

import math
import re
from typing import Any, BinaryIO, NamedTuple

import numpy as np
import tifffile

from ...picture import MAX_AUTO_CHANNELS, Description

# Without these, OME-XML refers to the file that it is in, whatever that is called.
_FILE_REFERENCE = rb"<(?:\w+:)?UUID\b[^>]*>([^<]*)</(?:\w+:)?UUID>"


class Stack(NamedTuple):
    """For each frame, the positions of its planes: one, or one for each channel."""

    frames: list[list[int]]
    shape: tuple[int, ...] | None
    series: tuple[tuple[int, ...], ...] = ()
    description: Description | None = None


def open_tiff(file: BinaryIO) -> tifffile.TiffFile:
    """OME-XML names the file that holds each plane, and the name is wrong after a renaming.

    If it names just one file, that is this one, so tifffile gets the XML without the names.
    """
    # The flags keep tifffile from opening other files, and from guessing where pages lie.
    flags: dict[str, Any] = dict.fromkeys(
        ("_multifile", "is_mmstack", "is_ndtiff", "is_scanimage"), False
    )
    tiff = tifffile.TiffFile(file, **flags)
    description = ((tiff.pages and tiff.ome_metadata) or "").encode()
    if _count_files(description) != 1:
        return tiff
    tiff.close()
    file.seek(0)
    return tifffile.TiffFile(file, omexml=self_contained(description).decode(), **flags)


def _imagej_planes(tiff: Any) -> int:
    count = (tiff.imagej_metadata or {}).get("images")
    return count if isinstance(count, int) else 1


def check_packed_stack(tiff: Any) -> None:
    """tifffile takes a cut ImageJ stack for its first plane, if that alone has a page."""
    page = tiff.pages.first
    if not (tiff.is_imagej and len(tiff.pages) == 1 and page.is_contiguous):
        return
    start, planes = page.dataoffsets[0], _imagej_planes(tiff)
    # One plane that was saved with its stack's description is followed by nothing, or by tags.
    has_tags_first = all(tag.valueoffset < start for tag in page.tags)
    if has_tags_first and 2 <= (tiff.filehandle.size - start) / page.nbytes < planes:
        raise EOFError(f"some of its {planes} planes are missing")


def series_of(tiff: Any, notes: list[str]) -> list[Any]:
    """The arrays that the file describes, if it does and they lie wholly in it."""
    if not (tiff.is_imagej or tiff.is_ome or tiff.is_shaped or tiff.is_stk or tiff.is_lsm):
        return []
    try:
        series = [entry for entry in tiff.series if entry.kind not in ("generic", "uniform")]
        complete = all(e.is_truncated or all(page is not None for page in e) for e in series)
        complete &= bool(series) or not (tiff.is_ome or _imagej_planes(tiff) > len(tiff.pages))
    except Exception:  # tifffile raises many kinds for a description that does not fit.
        series, complete = [], False
    if not complete:
        notes.append("its description lists pages that are not in it, so each page stands alone")
        return []
    for entry in series:
        if entry.axes == "QYX" and entry.shape[2] <= MAX_AUTO_CHANNELS < entry.shape[0]:
            notes.append(
                f"it is stored as {entry.shape[0]} grey pages, {entry.shape[2]} pixels wide; if "
                "those are channels, save it with planarconfig='contig', or as .npy"
            )
    return series


def arrange(series: list[Any], planes_of_page: dict[int, list[int]]) -> Stack:
    frames: list[list[int]] = []
    shapes, axes = [], []
    for entry in series:
        pages = [entry.keyframe] if entry.is_truncated else entry
        planes = [at for page in pages for at in planes_of_page.get(page.index, [])]
        lengths = zip(entry.axes, entry.shape, strict=True)
        leading = [(axis, length) for axis, length in lengths if axis not in "YXS"]
        if math.prod(length for _, length in leading) != len(planes):
            continue
        grid = np.reshape(planes, [length for _, length in leading])
        names = [axis for axis, _ in leading]
        if "C" in names and entry.keyframe.samplesperpixel == 1:
            grid = np.moveaxis(grid, names.index("C"), -1)
        else:
            grid = grid[..., None]
        frames += grid.reshape(-1, grid.shape[-1]).tolist()
        shapes.append(grid.shape[:-1])
        axes.append(entry.axes)
    every = [at for planes in planes_of_page.values() for at in planes]
    used = [at for frame in frames for at in frame]
    if len(set(used)) < len(used):
        return Stack([[at] for at in every], None)
    alone = [[at] for at in sorted(set(every) - set(used))]
    shape = shapes[0] if len(series) == len(shapes) == 1 and not alone else None
    is_ome = any(entry.kind == "ome" for entry in series)
    is_described = shapes and not alone and (is_ome or shape is not None)
    description = Description(series[0].kind, tuple(axes)) if is_described else None
    return Stack(
        frames + alone, shape, (*shapes, *[()] * len(alone)) if is_ome else (), description
    )


def self_contained(description: bytes) -> bytes:
    return re.sub(_FILE_REFERENCE, b"", description)


def names_other_files(description: bytes) -> bool:
    return _count_files(description) > 1 or bool(re.search(rb"<(\w+:)?BinaryOnly\b", description))


def _count_files(description: bytes) -> int:
    return len(set(re.findall(_FILE_REFERENCE, description)))
