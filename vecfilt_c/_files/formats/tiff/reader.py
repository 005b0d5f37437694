"""Reading a TIFF's pages into frames."""

import bisect
import io
import math
import os
import struct
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
import tifffile
from numpy.typing import NDArray
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC

from ... import missing
from ...metadata import mosaic, tags, tiff_tags
from ...picture import Frame, Picture
from ...refusals import Refusal
from ..contract import Source, Streamed
from . import libtiff, segments, stacks
from .page import COLOUR_SAMPLES, File, Page, to_frame

_GREY = (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.MINISWHITE)
_COLOUR = (PHOTOMETRIC.RGB, PHOTOMETRIC.YCBCR)
_ALPHAS = (EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA)
_SUPPORTED = (*_GREY, *COLOUR_SAMPLES, PHOTOMETRIC.PALETTE, PHOTOMETRIC.YCBCR)
# CorelDRAW gives this kind to alpha.
_COREL_ALPHA = 999
_SCANIMAGE_MAGIC, _MICRO_MANAGER_MAGIC = struct.pack("<I", 0x07030301), struct.pack("<I", 54773648)


class _Contents(NamedTuple):
    tiff: Any
    encoding: tags.Encoding
    pages: list[Any]
    # The other pages that OME counts, and that must stay for its numbers to hold.
    companions: list[Any]
    series: list[Any]
    # ImageJ and MetaMorph may put a whole stack behind a single page. These are by its index.
    packed: dict[int, Any]


def read(source: Source) -> Picture:
    with stacks.open_tiff(source.file) as tiff:
        contents = _contents_of(tiff, source)
        planes: list[Frame] = []
        planes_of_page, companions = {}, []
        beside = {page.index for page in contents.companions}
        for page in sorted(contents.pages + contents.companions, key=lambda page: page.index):
            load = contents.packed.get(page.index, page).asarray
            frames = _read_page(page, load, contents, source)
            positions = list(range(len(planes), len(planes) + len(frames)))
            planes += frames
            if page.index in beside:
                companions += [_join({at: planes[at]}) for at in positions]
            else:
                planes_of_page[page.index] = positions
        stack = stacks.arrange(contents.series, planes_of_page)
        # In a small TIFF from ScanImage, tifffile guesses where the pages are, and misses the last.
        is_big = tiff.is_bigtiff or tiff.pages.first.is_scanimage
        file = File(os.path.basename(source.name), is_big, _header(source), tuple(companions))
    first, *rest = (_join({at: planes[at] for at in group}) for group in stack.frames)
    first = replace(first, layout=(replace(first.layout[0], file=file), *first.layout[1:]))
    if companions:
        native = first.metadata.native | {"thumbnails": None}
        first = replace(first, metadata=replace(first.metadata, native=native))
    return Picture(
        [first, *rest],
        stack_shape=stack.shape,
        series=stack.series,
        description=stack.description,
        is_planar=first.layout[0].planar and first.channels > len(first.layout),
    )


def _header(source: Source) -> bytes:
    """ScanImage's settings hold no positions, and can be copied."""
    source.file.seek(0)
    start = source.file.read(32)
    if start[8:12] == _MICRO_MANAGER_MAGIC:
        source.left_out.append("Micro-Manager's summary and index cannot be carried over")
    if not start.startswith(b"II+") or start[16:20] != _SCANIMAGE_MAGIC:
        return b""
    size = sum(struct.unpack_from("<II", start, 24))
    source.check_size(1, size=size)
    return start[16:] + source.read_exactly(size)


def stream(source: Source) -> Iterator[Streamed]:
    with stacks.open_tiff(source.file) as tiff:
        contents = _contents_of(tiff, source)
        # For each plane: its page, how to load that, and its depth in what is loaded.
        places: list[tuple[Any, Callable[[], Any], int]] = []
        planes_of_page = {}
        for page in contents.pages:
            start, depths = len(places), range(page.keyframe.imagedepth)
            for load in _loaders(page, contents):
                places += [(page, load, depth) for depth in depths]
            planes_of_page[page.index] = list(range(start, len(places)))
        groups = stacks.arrange(contents.series, planes_of_page).frames

        @lru_cache(maxsize=1)
        def planes_in(page: Any, load: Callable[[], Any]) -> list[Frame]:
            return _read_page(page, load, contents, source)

        for group in groups:
            planes = {at: planes_in(*places[at][:2])[places[at][2]] for at in group}
            yield Streamed(_join(planes), len(groups))


def _loaders(page: Any, contents: _Contents) -> list[Callable[[], Any]]:
    """A function that gives the page's pixels, or one for each plane that is packed behind it."""
    if (packed := contents.packed.get(page.index)) is None:
        return [page.asarray]

    def load(number: int) -> Any:
        contents.tiff.filehandle.seek(packed.dataoffset + number * page.nbytes)
        return contents.tiff.filehandle.read_array(
            contents.encoding.order + page.dtype.char, page.size
        )

    return [partial(load, number) for number in range(packed.size // page.size)]


def _contents_of(tiff: Any, source: Source) -> _Contents:
    encoding = tags.Encoding(tiff.byteorder, tiff.is_bigtiff)
    pages, others = _sort_pages(tiff, source)
    series = stacks.series_of(tiff, source.notes)
    packed = {entry.keyframe.index: entry for entry in series if entry.is_truncated}
    companions = _companions(others, series, source)
    dropped = [page.keyframe for page in others[len(companions) :]]
    if any(key.is_mask for key in dropped):
        source.notes.append("its transparency mask, which is a page of its own, is left out")
    if pages[0].subifds or any(key.is_reduced for key in dropped):
        source.notes.append("its thumbnails and reduced copies are left out")
    _check_size(pages, companions, packed, source)
    _check_complete(tiff, pages + companions, source, encoding)
    for key in {id(page.keyframe): page.keyframe for page in pages + companions}.values():
        if key.dtype is not None:
            segments.follow_libtiff(key, source.notes)
    return _Contents(tiff, encoding, pages, companions, series, packed)


def _companions(others: list[Any], series: list[Any], source: Source) -> list[Any]:
    """The reduced pages up to the last one that OME lists."""
    if not others or any(page.keyframe.is_mask for page in others):
        return []
    listed = {page.index for entry in series if entry.kind == "ome" for page in entry}
    last = max(listed, default=-1)
    kept = [page for page in others if page.index <= last]
    if any(page.index not in listed for page in kept):
        source.left_out.append("its reduced copies are kept for OME, and show the old pixels")
    return kept


def _check_size(
    pages: list[Any], companions: list[Any], packed: dict[int, Any], source: Source
) -> None:
    pixels = planes = size = bands = 0
    for number, page in enumerate(pages + companions):
        key = page.keyframe
        count = packed[page.index].size // max(key.size, 1) if page.index in packed else 1
        if number < len(pages):
            pixels += count * key.size // key.samplesperpixel
        planes += count * key.imagedepth
        bands = max(bands, key.samplesperpixel)
        # A tile is unpacked whole, even if it is larger than the image.
        samples = max(count * key.size, math.prod(key.chunks) if key.size else 0)
        size += samples * (key.dtype.itemsize if key.dtype else 1)
        size += sum(tag.valuebytecount for tag in key.tags) if page is key else 0
    source.check_size(pixels, frames=planes, bands=bands, size=size)


def _sort_pages(tiff: Any, source: Source) -> tuple[list[Any], list[Any]]:
    """The pages of the picture, and the reduced copies and masks."""
    count = len(tiff.pages)
    source.check_size(1, frames=count)
    pages, pixels = [], 0
    for page in tiff.pages:  # Parsing a page is slow, so the limit is checked on the way.
        pages.append(page)
        pixels += 0 if _is_derived(page) else page.keyframe.imagelength * page.keyframe.imagewidth
        source.check_size(max(pixels, 1))
    if not pages:
        raise EOFError("it ends before its first page")
    first = pages[0]
    if first.is_reduced and first.subifds:
        raise Refusal(
            "its first page is only a preview, as in a camera's raw file; if it is one, give it "
            "the camera's extension, and otherwise save it as a plain TIFF"
        )
    main = [page for page in pages if not _is_derived(page)]
    return (main, list(filter(_is_derived, pages))) if main else (pages, [])


def _is_derived(page: Any) -> bool:
    return bool(page.keyframe.is_reduced or page.keyframe.is_mask)


def _check_complete(tiff: Any, pages: list[Any], source: Source, encoding: tags.Encoding) -> None:
    """tifffile takes a cut chain of pages for a shorter one, and fills missing strips with 0."""
    link = tiff.pages.next_page_offset
    size = source.file.seek(0, io.SEEK_END)
    source.file.seek(link)
    if any(source.read_exactly(encoding.offset.size)):
        raise EOFError(f"the pages after page {len(tiff.pages)} are missing")
    stacks.check_packed_stack(tiff)
    offsets = sorted(page.offset for page in pages)
    for page in pages:
        pieces = list(zip(page.dataoffsets, page.databytecounts, strict=True))
        if len(pieces) < np.prod(page.keyframe.chunked) or any(a + n > size for a, n in pieces):
            raise EOFError(f"page {page.index + 1} is incomplete")
        if _runs_into_tags(page, offsets):
            raise EOFError(f"the pixels of page {page.index + 1} end early")
        if not all(page.databytecounts):
            source.notes.append("parts of it were saved without pixels, and are read as empty")


def _runs_into_tags(page: Any, offsets: list[int]) -> bool:
    """The length of plain pixels is often misstated, so it is ignored if they have room."""
    if not page.keyframe.is_contiguous or sum(page.databytecounts) >= page.keyframe.nbytes:
        return False
    start = page.dataoffsets[0]
    return bisect.bisect(offsets, start) < bisect.bisect(offsets, start + page.keyframe.nbytes - 1)


def _read_page(
    page: Any, load: Callable[[], Any], contents: _Contents, source: Source
) -> list[Frame]:
    key, tiff, encoding = page.keyframe, contents.tiff, contents.encoding
    described, is_packed = bool(contents.series), page.index in contents.packed
    if key.photometric not in _SUPPORTED or key.dtype is None or key.dtype.kind == "c":
        kind = getattr(key.photometric, "name", key.photometric)
        raise Refusal(f"{kind} pages of {key.dtype} are not supported; convert it to grey or RGB")
    directory = tags.read_directory(source.file, page.offset, encoding)
    first = tiff.pages.first
    header = range(8, min(first.offset, *first.dataoffsets))
    kept = tiff_tags.copyable(directory, source.left_out, header if len(header) > 64 else range(0))
    metadata = tiff_tags.to_metadata(kept, key, encoding.order)
    stored_type = np.dtype(np.uint8) if key.dtype == bool else key.dtype
    nodata = missing.marker_as(tiff_tags.nodata_of(directory, source.notes), stored_type)
    if nodata is not None:  # tifffile fills absent tiles with it, but parses fewer spellings.
        key.nodata = nodata
    samples = _decode(page, load, source, directory, encoding.order)
    photometric = key.photometric
    if photometric == PHOTOMETRIC.YCBCR:
        photometric = PHOTOMETRIC.RGB

    colormap, bits = None, key.bitspersample
    depth: dict[str, Any] = {}
    # ImageJ's pixels are measurements, and so are deep ones. Their palette only displays them.
    shows_only = tiff.is_imagej or photometric != PHOTOMETRIC.PALETTE or bits > 8
    if tiff_tags.COLORMAP in directory and shows_only:
        if photometric == PHOTOMETRIC.PALETTE and samples.shape[-1] == 1:
            colormap = key.colormap
        else:
            kept[tiff_tags.COLORMAP] = directory[tiff_tags.COLORMAP]
            photometric = _GREY[0] if photometric == PHOTOMETRIC.PALETTE else photometric
        metadata = replace(metadata, native=metadata.native | {"colour table": None})
    elif source.keeps_palettes and photometric == PHOTOMETRIC.PALETTE:
        if samples.shape[-1] == 1:
            colormap, depth = key.colormap, {"palette": _palette(key.colormap)}
        else:
            source.lose_palette("it has further samples")
    keeps_values = tiff.is_imagej and photometric == PHOTOMETRIC.MINISWHITE and bits != 1
    if keeps_values:
        metadata = replace(metadata, native=metadata.native | {"inverted display": None})
    if colormap is not None:
        samples = samples.astype(stored_type, copy=False)
    elif photometric == PHOTOMETRIC.PALETTE:
        if metadata.place:
            source.left_out.append("its palette is written as RGB, without the classes' numbers")
        table = _palette(key.colormap)
        colours = table[samples[..., 0].astype(np.intp)]
        nodata = table[nodata] if nodata is not None and nodata < len(table) else None
        kept.pop(tiff_tags.NODATA, None)
        rest = samples[..., 1:].astype(colours.dtype)
        rest *= np.iinfo(colours.dtype).max // (2**bits - 1)
        samples, photometric = np.concatenate([colours, rest], axis=-1), PHOTOMETRIC.RGB
    elif isinstance(bits, int) and bits < 8:
        table = (np.arange(2**bits) * 255 // (2**bits - 1)).astype(np.uint8)
        samples = table[samples.view("u1")]
        nodata = table[nodata] if nodata is not None and nodata < len(table) else None
        kept.pop(tiff_tags.NODATA, None)
        depth = {"stretched_from": 2**bits - 1}
    elif isinstance(bits, int) and samples.dtype.kind == "u" and bits < 8 * samples.itemsize:
        depth = {"full_scale": 2**bits - 1}

    texts = _descriptions(page, source)
    if samples.shape[-1] != key.samplesperpixel:
        if key.is_ome:
            source.left_out.append("its OME description does not fit RGB, and is left out")
        is_outdated = key.is_ome or key.is_shaped
        texts = [text for text in texts if not (is_outdated and tiff_tags.LAYOUT_TEXT.match(text))]
    elif key.is_ome:
        texts = [t if stacks.names_other_files(t) else stacks.self_contained(t) for t in texts]
    kept.pop(tags.DESCRIPTION, None)

    count = samples.shape[-1]
    if count < COLOUR_SAMPLES.get(photometric, 1) or (tiff.is_lsm and count != 3):
        photometric = PHOTOMETRIC.MINISBLACK
    extra_samples, unfiltered = _extras(key, photometric, count, tiff_tags.PHOTOSHOP in directory)
    layout = Page(
        photometric,
        extra_samples,
        unfiltered,
        tags=kept,
        descriptions=tuple(texts),
        colormap=colormap,
        keeps_values=keeps_values,
        subfile_type=key.subfiletype if contents.companions else 0,
        byte_order=encoding.order,
        planar=key.planarconfig == tifffile.PLANARCONFIG.SEPARATE,
        tile=(key.tilelength, key.tilewidth) if key.is_tiled else None,
        compression=key.compression,
        contiguous=described and (is_packed or (tiff.is_imagej and not tiff.is_ome)),
    )
    pattern = mosaic.from_tiff(directory) if count == 1 else None
    facts = {"metadata": metadata, "nodata": nodata, "mosaic": pattern, **depth}
    return [to_frame(plane, layout, source.notes, **facts) for plane in samples]


def _descriptions(page: Any, source: Source) -> list[bytes]:
    """As they are stored. A page may have several, though a directory keeps one of each tag."""
    texts = []
    for tag in page.aspage().tags.getall(tags.DESCRIPTION, []):
        source.file.seek(tag.valueoffset)
        texts.append(source.file.read(tag.valuebytecount))
    return list(filter(None, texts))


def _extras(
    key: Any, photometric: PHOTOMETRIC, count: int, from_photoshop: bool
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The kind of each sample after the colours, and the positions of those not to filter."""
    colours = COLOUR_SAMPLES.get(photometric, 1)
    kinds = tuple(key.extrasamples)
    if len(kinds) != count - colours:
        # Some writers save RGBA without saying what the fourth sample is.
        is_rgba = photometric == PHOTOMETRIC.RGB and count == 4
        kinds = (EXTRASAMPLE.UNASSALPHA if is_rgba else EXTRASAMPLE.UNSPECIFIED,) * (
            count - colours
        )
    # An unspecified sample is a further band, except in Photoshop, where it is a saved selection.
    unfiltered = tuple(at for at, kind in enumerate(kinds, colours) if kind or from_photoshop)
    # A sample of no known kind is left as it is, and saved as unspecified.
    known: dict[int, int] = {kind: kind for kind in _ALPHAS} | {
        _COREL_ALPHA: EXTRASAMPLE.UNASSALPHA
    }
    return tuple(known.get(kind, EXTRASAMPLE.UNSPECIFIED) for kind in kinds), unfiltered


def _decode(
    page: Any, load: Callable[[], Any], source: Source, directory: tags.Directory, order: str
) -> NDArray[Any]:
    """The samples as (planes, rows, columns, samples)."""
    key = page.keyframe
    is_jpeg = key.compression in libtiff.JPEG
    separate, depth, rows, columns, together = key.shaped
    if not (
        key.compression in (*libtiff.FAX, COMPRESSION.OJPEG)
        or (key.photometric == PHOTOMETRIC.YCBCR and not is_jpeg)
        or (is_jpeg and separate > 1 and key.photometric not in _GREY)
        # libjpeg would take any three bands for YCbCr.
        or (is_jpeg and together == 3 and key.photometric not in _COLOUR)
    ):
        try:
            array = load()
            array = np.moveaxis(array.reshape(-1, separate, depth, rows, columns, together), 1, -1)
            return np.reshape(array, (-1, rows, columns, separate * together))
        except (ValueError, ImportError, NotImplementedError, AttributeError) as error:
            lacks_codec = isinstance(error, ImportError) or "imagecodecs" in str(error)
            if not lacks_codec and key.compression in tifffile.TIFF.DECOMPRESSORS:
                raise
    return libtiff.decode(page, source.file, directory, order)[None]


def _palette(colormap: NDArray[Any]) -> NDArray[Any]:
    """A palette has 16 bits, but most are 8-bit ones that were widened in one of three ways."""
    colours: NDArray[Any] = colormap.T
    if colours.max() < 256:
        return colours.astype(np.uint8)
    if not (colours % 257).any() or not (colours % 256).any():
        return np.asarray(colours >> 8, np.uint8)
    return colours.astype(np.uint16)


def _join(planes: dict[int, Frame]) -> Frame:
    """Make one frame of the planes that hold its channels, which are given by their position."""
    pages = tuple(replace(plane.layout[0], position=at) for at, plane in planes.items())
    frame = replace(next(iter(planes.values())), layout=pages)
    if len(planes) == 1:
        return frame
    colour = np.dstack([plane.colour for plane in planes.values()])
    return replace(frame, colour=colour, model="bands", palette=None)
