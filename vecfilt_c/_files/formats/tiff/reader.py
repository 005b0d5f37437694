"""Reading a TIFF's pages into frames."""

import io
from dataclasses import replace
from typing import Any

import numpy as np
import tifffile
from numpy.typing import NDArray
from PIL import Image
from PIL.TiffImagePlugin import TiffImageFile
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC

from ...metadata import tags, tiff_tags
from ...picture import Frame, Picture
from ...refusals import Refusal, extra_needed
from .. import pillow
from ..contract import Source
from . import stacks
from .page import COLOUR_SAMPLES, Page, to_frame

_JPEG = (COMPRESSION.OJPEG, COMPRESSION.JPEG, COMPRESSION.ALT_JPEG, COMPRESSION.JPEG_LOSSY)
_GREY = (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.MINISWHITE)
_ALPHAS = (EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA)
_SUPPORTED = (*_GREY, *COLOUR_SAMPLES, PHOTOMETRIC.PALETTE, PHOTOMETRIC.YCBCR)
_DNG_VERSION = 50706


def read(source: Source) -> Picture:
    is_canon_raw = source.read_exactly(10)[8:] == b"CR"
    source.file.seek(0)
    # The flags keep tifffile from opening other files, and from guessing where pages lie.
    flags: dict[str, Any] = dict.fromkeys(
        ("_multifile", "is_mmstack", "is_ndtiff", "is_scanimage"), False
    )
    with tifffile.TiffFile(source.file, **flags) as tiff:
        encoding = tags.Encoding(tiff.byteorder, tiff.is_bigtiff)
        pages = _main_pages(tiff, source, is_canon_raw)
        series = stacks.series_of(tiff, source.notes)
        # ImageJ and MetaMorph may put a whole stack behind a single page.
        packed = {entry.keyframe.index: entry for entry in series if entry.is_truncated}
        sizes = (
            packed.get(page.index, page).size // page.keyframe.samplesperpixel for page in pages
        )
        source.check_size(sum(sizes))
        _check_complete(tiff, pages, source, encoding)

        planes: list[Frame] = []
        planes_of_page = {}
        for page in pages:
            frames = _read_page(page, packed.get(page.index), tiff, source, encoding, bool(series))
            planes_of_page[page.index] = list(range(len(planes), len(planes) + len(frames)))
            planes += frames
        stack = stacks.arrange(series, planes_of_page)
    return Picture([_join(planes, group) for group in stack.frames], stack_shape=stack.shape)


def _main_pages(tiff: Any, source: Source, is_raw: bool) -> list[Any]:
    pages = list(tiff.pages)
    if not pages:
        raise EOFError("it ends before its first page")
    first = pages[0]
    if is_raw or _DNG_VERSION in first.tags or (first.is_reduced and first.subifds):
        raise Refusal("it is a camera's raw file; develop it to a 16-bit TIFF first")
    main = [page for page in pages if not (page.keyframe.is_reduced or page.keyframe.is_mask)]
    if any(page.keyframe.is_mask for page in pages) and main:
        source.notes.append("its transparency mask, which is a page of its own, is left out")
    if first.subifds or (main and any(page.keyframe.is_reduced for page in pages)):
        source.notes.append("its thumbnails and reduced copies are left out")
    return main or pages


def _check_complete(tiff: Any, pages: list[Any], source: Source, encoding: tags.Encoding) -> None:
    """tifffile takes a cut chain of pages for a shorter one, and fills missing strips with 0."""
    link = tiff.pages.next_page_offset
    size = source.file.seek(0, io.SEEK_END)
    source.file.seek(link)
    if any(source.read_exactly(encoding.offset.size)):
        raise EOFError(f"the pages after page {len(tiff.pages)} are missing")
    for page in pages:
        pieces = list(zip(page.dataoffsets, page.databytecounts, strict=True))
        if len(pieces) < np.prod(page.keyframe.chunked) or any(a + n > size for a, n in pieces):
            raise EOFError(f"page {page.index + 1} is incomplete")
        if not all(page.databytecounts):
            source.notes.append("parts of it were saved without pixels, and are read as empty")


def _read_page(
    page: Any, packed: Any, tiff: Any, source: Source, encoding: tags.Encoding, described: bool
) -> list[Frame]:
    key = page.keyframe
    if key.photometric not in _SUPPORTED or key.dtype is None or key.dtype.kind == "c":
        kind = getattr(key.photometric, "name", key.photometric)
        raise Refusal(f"{kind} pages of {key.dtype} are not supported; convert it to grey or RGB")
    directory = tags.read_directory(source.file, page.offset, encoding)
    kept = tiff_tags.copyable(directory, source.notes)
    metadata = tiff_tags.to_metadata(kept, key, encoding.order)
    samples, photometric = _decode(page, packed, source)

    colormap, bits = None, key.bitspersample
    depth: dict[str, int] = {}
    if tiff.is_imagej and key.colormap is not None:
        # ImageJ's pixels are measurements, and its palette is only a way to display them.
        colormap = key.colormap
        metadata = replace(metadata, native=metadata.native | {"look-up table": None})
    elif photometric == PHOTOMETRIC.PALETTE:
        colours = _palette(key.colormap)[samples[..., 0].astype(np.intp)]
        rest = samples[..., 1:].astype(colours.dtype)
        rest *= np.iinfo(colours.dtype).max // (2**bits - 1)
        samples, photometric = np.concatenate([colours, rest], axis=-1), PHOTOMETRIC.RGB
    elif isinstance(bits, int) and bits < 8:
        samples = (np.arange(2**bits) * 255 // (2**bits - 1)).astype(np.uint8)[samples.view("u1")]
        depth = {"stretched_from": 1} if bits == 1 else {}
    elif isinstance(bits, int) and samples.dtype.kind == "u" and bits < 8 * samples.itemsize:
        depth = {"full_scale": 2**bits - 1}

    description = kept.get(tags.DESCRIPTION)
    if description and (key.is_ome or key.is_shaped) and samples.shape[-1] != key.samplesperpixel:
        del kept[tags.DESCRIPTION]
    elif description and key.is_ome and described:
        kept[tags.DESCRIPTION] = description._replace(
            value=stacks.self_contained(description.value)
        )

    count = samples.shape[-1]
    if count < COLOUR_SAMPLES.get(photometric, 1) or (tiff.is_lsm and count != 3):
        photometric = PHOTOMETRIC.MINISBLACK
    extra_samples, unfiltered = _extras(key, photometric, count, tiff_tags.PHOTOSHOP in directory)
    layout = Page(
        photometric,
        extra_samples,
        unfiltered,
        tags=kept,
        colormap=colormap,
        byte_order=encoding.order,
        planar=key.planarconfig == tifffile.PLANARCONFIG.SEPARATE,
        tile=(key.tilelength, key.tilewidth) if key.is_tiled else None,
        compression=key.compression,
        contiguous=described and (packed is not None or (tiff.is_imagej and not tiff.is_ome)),
    )
    return [to_frame(plane, layout, source.notes, metadata=metadata, **depth) for plane in samples]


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
    unfiltered = (at for at, kind in enumerate(kinds, colours) if kind in _ALPHAS or from_photoshop)
    return kinds, tuple(unfiltered)


def _decode(page: Any, packed: Any, source: Source) -> tuple[NDArray[Any], PHOTOMETRIC]:
    """The samples as (planes, rows, columns, samples), and what they mean."""
    key = page.keyframe
    photometric = key.photometric
    if photometric == PHOTOMETRIC.YCBCR:
        photometric = PHOTOMETRIC.RGB
        if key.compression not in _JPEG:
            return _decode_with_pillow(page, source, "YCbCr"), photometric
    if key.compression in _JPEG and key.shaped[0] > 1 and photometric not in _GREY:
        return _decode_with_pillow(page, source, "planar JPEG"), photometric
    try:
        array = (page if packed is None else packed).asarray()
    except (ValueError, ImportError, NotImplementedError, AttributeError) as error:
        lacks_codec = isinstance(error, ImportError) or "imagecodecs" in str(error)
        if not lacks_codec and key.compression in tifffile.TIFF.DECOMPRESSORS:
            raise
        name = getattr(key.compression, "name", key.compression) if key.compression > 1 else "plain"
        return _decode_with_pillow(page, source, f"{key.bitspersample}-bit {name}"), photometric
    separate, depth, rows, columns, together = key.shaped
    array = np.moveaxis(array.reshape(-1, separate, depth, rows, columns, together), 1, -1)
    return array.reshape(-1, rows, columns, separate * together), photometric


def _decode_with_pillow(page: Any, source: Source, kind: str) -> NDArray[Any]:
    """For pages that tifffile cannot decode here, provided that Pillow reads them unchanged."""
    key = page.keyframe
    plain_grey = key.photometric == PHOTOMETRIC.MINISBLACK and key.samplesperpixel == 1
    faithful = (
        (key.bitspersample in (1, 8) or (key.bitspersample == 16 and plain_grey))
        and key.sampleformat == tifffile.SAMPLEFORMAT.UINT
        and key.photometric not in (PHOTOMETRIC.CIELAB, PHOTOMETRIC.ICCLAB)
        and tuple(key.extrasamples) in ((), (EXTRASAMPLE.UNASSALPHA,))
        and key.tags.valueof(tags.ORIENTATION, 1) == 1
        and key.compression < COMPRESSION.JPEG2000
    )
    if not faithful:
        try:
            import imagecodecs  # noqa: F401
        except ImportError:
            raise extra_needed(f"this {kind} TIFF") from None
        raise Refusal(f"this kind of {kind} TIFF is not supported; save it as LZW or Deflate RGB")
    source.file.seek(0)
    image = TiffImageFile(source.file)
    image.seek(page.index)
    image.im = Image.new(image.mode, image.size).im  # or Pillow applies its own limit on pixels
    samples = pillow.samples_of(image.convert("RGB") if image.mode == "YCbCr" else image)
    if key.photometric == PHOTOMETRIC.MINISWHITE:
        samples = ~samples
    return (samples & 1 if key.bitspersample == 1 else samples)[None]


def _palette(colormap: NDArray[Any]) -> NDArray[Any]:
    """A palette has 16 bits, but most are 8-bit ones that were widened in one of three ways."""
    colours: NDArray[Any] = colormap.T
    if colours.max() < 256:
        return colours.astype(np.uint8)
    if not (colours % 257).any() or not (colours % 256).any():
        return np.asarray(colours >> 8, np.uint8)
    return colours.astype(np.uint16)


def _join(planes: list[Frame], group: list[int]) -> Frame:
    """Make one frame of the planes that hold its channels."""
    pages = tuple(replace(planes[at].layout[0], position=at) for at in group)
    frame = replace(planes[group[0]], layout=pages)
    if len(group) == 1:
        return frame
    return replace(frame, colour=np.dstack([planes[at].colour for at in group]), model="bands")
