"""Writing frames as a TIFF's pages."""

import io
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
import tifffile
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC

from ... import missing
from ...metadata import exif, mosaic, tags, tiff_tags
from ...picture import Frame, Picture, unstretch
from ..contract import Target
from . import descriptions, stacks
from .page import COLOUR_SAMPLES, File, Page, stored_nodata, to_samples

_PHOTOMETRICS = {"rgb": PHOTOMETRIC.RGB, "cmyk": PHOTOMETRIC.SEPARATED, "lab": PHOTOMETRIC.CIELAB}
# Any other compression loses detail or cannot be written, and gives way to Deflate.
_LOSSLESS = (COMPRESSION.LZW, COMPRESSION.PACKBITS, COMPRESSION.ZSTD, COMPRESSION.LZMA)
_WITH_PREDICTOR = (COMPRESSION.LZW, COMPRESSION.ADOBE_DEFLATE)
# Leaves room under 4 GB for tags, and for noise that compression enlarges.
_LARGEST_CLASSIC = 2**32 - 2**27
_LZW_GROWTH = 1.5
# tifffile will not write these directories, so it writes unused neighbours that we then replace.
_PLACEHOLDERS = {tags.EXIF_DIRECTORY: 34664, tags.GPS_DIRECTORY: 34854}


def write(target: Target, picture: Picture) -> None:
    layout = picture.frames[0].layout
    source: File = (layout and layout[0].file) or File()
    planes = [*_planes(picture, target.notes), *((f, f.layout[0]) for f in source.companions)]
    planes.sort(key=lambda plane: plane[1].position)
    planes = [(frame, _true_to_name(page, source, target)) for frame, page in planes]
    has_ome = any(b"OME>" in text for text in planes[0][1].descriptions)
    if re.search(r"\.ome\.\w+$", target.name, re.IGNORECASE) and not has_ome:
        target.notes.append("it is a plain TIFF despite its name, as it has no OME description")
    size = sum(
        (frame.colour.nbytes + (0 if frame.alpha is None else frame.alpha.nbytes))
        * (_LZW_GROWTH if page.compression == COMPRESSION.LZW else 1)
        for frame, page in planes
    )
    # tifffile packs samples of odd widths correctly only in little-endian files.
    order: Any = "<" if picture.frames[0].full_scale else planes[0][1].byte_order
    encoding = tags.Encoding(order, big=source.is_big or size > _LARGEST_CLASSIC)
    with tifffile.TiffWriter(target.file, byteorder=order, bigtiff=encoding.big, ome=False) as tiff:
        tiff.filehandle.write(source.header + bytes(len(source.header) % 2))
        for frame, page in planes:
            page = _with_nodata(frame, page)
            _write_page(tiff, frame, page, _packed_bits(frame, order, target.notes))
    if any(code in page.tags for _, page in planes for code in _PLACEHOLDERS):
        _attach_directories(target.file, [page for _, page in planes], encoding)


def _true_to_name(page: Page, source: File, target: Target) -> Page:
    """OME-XML may list the files of a set by name. Under a new one, it shows the old pixels."""
    own = tuple(text for text in page.descriptions if not stacks.names_other_files(text))
    if own == page.descriptions or target.name == source.name:
        return page
    target.notes.append(
        "its OME description refers to other files and to its old name, and is left out; "
        "to keep it, write the whole set under the same names in a new folder"
    )
    return replace(page, descriptions=own)


def _planes(picture: Picture, notes: list[str]) -> Iterator[tuple[Frame, Page]]:
    for frame in picture.frames if picture.frames[0].layout else _with_pages(picture, notes):
        if len(frame.layout) == 1:
            yield frame, frame.layout[0]
            continue
        colours = np.dsplit(frame.colour, len(frame.layout))
        for colour, page in zip(colours, frame.layout, strict=True):
            yield replace(frame, colour=colour, model="grey"), page


def _with_pages(picture: Picture, notes: list[str]) -> Iterator[Frame]:
    placed: Any = ((frame, [at], None) for at, frame in enumerate(picture.frames))
    if picture.description:
        placed = descriptions.place_planes(picture)
    for frame, positions, text in placed:
        if positions == [0] and not text and len(picture.stack_shape or ()) > 1:
            # Pages run along one axis only, so the others are noted as tifffile notes them.
            shape = picture.leading_shape + descriptions.page_shape(frame, picture.is_planar)
            text = json.dumps({"shape": shape}).encode() + b"\0"
        plane = frame
        if len(positions) > 1:
            plane = replace(frame, colour=frame.colour[..., :1], model="grey")
        first, *rest = (
            replace(_new_page(plane, at, notes), planar=picture.is_planar) for at in positions
        )
        first = replace(first, descriptions=first.descriptions + (text,) * bool(text))
        # From another format, values stay stretched unless they are black and white.
        yield replace(
            frame, layout=(first, *rest), stretched_from=1 if frame.stays_one_bit else None
        )


def _new_page(frame: Frame, position: int, notes: list[str]) -> Page:
    photometric = _PHOTOMETRICS.get(frame.model, PHOTOMETRIC.MINISBLACK)
    colormap = None
    if (palette := frame.palette) is not None:
        widening = np.uint16(65535 // np.iinfo(palette.dtype).max)
        photometric, colormap = PHOTOMETRIC.PALETTE, palette[:, :3].T * widening
    colours = frame.colour.shape[2]
    alphas = 0 if frame.alpha is None else frame.alpha.shape[2]
    bands = colours - COLOUR_SAMPLES.get(photometric, 1)
    metadata = frame.metadata
    directory = tiff_tags.from_metadata(metadata, notes)
    if frame.mosaic is not None:
        directory |= mosaic.to_tiff(frame.mosaic)
    text = directory.pop(tags.DESCRIPTION, None)
    return Page(
        photometric,
        extra_samples=(EXTRASAMPLE.UNSPECIFIED,) * bands + (EXTRASAMPLE.UNASSALPHA,) * alphas,
        unfiltered=tuple(range(colours, colours + alphas)),
        tags=directory,
        colormap=colormap,
        descriptions=(text.value,) if text and isinstance(text.value, bytes) else (),
        position=position,
        byte_order=exif.header(metadata.exif)[0].order if metadata.exif else "<",
    )


def _with_nodata(frame: Frame, page: Page) -> Page:
    if frame.nodata is None:
        return page
    value = stored_nodata(frame, page)
    if frame.few_bits:
        value = int(unstretch(value, frame.few_bits))
    if missing.marker_as(tiff_tags.nodata_of(page.tags, []), frame.colour.dtype) == value:
        return page
    tag = tags.Tag(tags.ASCII, b"%r\0" % value)
    return replace(page, tags=page.tags | {tiff_tags.NODATA: tag})


def _packed_bits(frame: Frame, order: Any, notes: list[str]) -> int | None:
    """A 12-bit image stays one, or viewers would show it dark. Older libraries cannot write it."""
    bits = frame.full_scale.bit_length() if frame.full_scale else frame.few_bits
    if not bits or (bits == 1 and frame.channels == 1):
        return None
    probe, file = np.array([[1, 2**bits - 1, 0]], frame.colour.dtype), io.BytesIO()
    with suppress(ValueError, ImportError, NotImplementedError, AttributeError):
        tifffile.imwrite(file, probe, bitspersample=bits, byteorder=order)
        if np.array_equal(tifffile.imread(io.BytesIO(file.getvalue())), probe):
            return bits
    notes.append(f"its {bits}-bit values are unchanged, but stored in wider samples")
    return None


def _write_page(tiff: Any, frame: Frame, page: Page, bits: int | None) -> None:
    samples = to_samples(frame, page)
    if few_bits := frame.few_bits:
        stretched, samples = samples, unstretch(samples, few_bits)
        if frame.nodata is not None and few_bits > 1:  # No value may be rounded to the marker.
            marker = np.uint8(stored_nodata(frame, page))
            samples = missing.mark(samples, stretched == marker, unstretch(marker, few_bits))
    colormap = page.colormap
    if colormap is not None:  # tifffile wants a colour for every value of the dtype.
        colormap = np.pad(
            colormap, [(0, 0), (0, max(256**samples.itemsize - colormap.shape[1], 0))]
        )
    planarconfig = None
    if samples.shape[2] == 1:
        samples = samples[..., 0] > 0 if few_bits == 1 else samples[..., 0]
    elif page.planar:
        samples, planarconfig = np.moveaxis(samples, 2, 0), "separate"
    else:
        planarconfig = "contig"
    compression = None if bits else _compression(page)
    options: dict[str, Any] = {}
    if exif.resolution_of(page.tags | {tags.RESOLUTION_UNIT: tags.Tag(tags.SHORT, (exif.INCH,))}):
        x, y = (page.tags[code].value for code in tiff_tags.RESOLUTION[:2])
        unit = tags.number(page.tags, tags.RESOLUTION_UNIT, exif.INCH)
        options |= {
            "resolution": tuple(value if len(value) == 2 else value[0] for value in (x, y)),
            "resolutionunit": unit if unit in tuple(tifffile.RESUNIT) else exif.NO_UNIT,
        }
    tiff.write(
        samples,
        photometric=page.photometric,
        planarconfig=planarconfig,
        extrasamples=page.extra_samples or None,
        colormap=colormap,
        subfiletype=page.subfile_type,
        bitspersample=bits,
        compression=compression,
        predictor=compression in _WITH_PREDICTOR and samples.dtype.name in ("uint8", "uint16"),
        tile=page.tile if page.tile and not any(side % 16 for side in page.tile) else None,
        contiguous=page.contiguous and compression is None and not page.tile and not bits,
        extratags=[(tags.DESCRIPTION, tags.ASCII, len(t), t, True) for t in page.descriptions]
        + [
            (_PLACEHOLDERS[code], tags.LONG, 1, 0, True)
            if code in _PLACEHOLDERS
            else (
                code,
                tags.ASCII if tag.type == tags.UTF8 else tag.type,
                tag.length,
                tag.value,
                True,
            )
            for code, tag in page.tags.items()
            if code not in tiff_tags.RESOLUTION
            and (code in _PLACEHOLDERS or not isinstance(tag.value, dict))
        ],
        software=False,
        metadata=None,
        **options,
    )


def _compression(page: Page) -> int | None:
    if page.compression == COMPRESSION.NONE:
        return None
    if page.compression in _LOSSLESS:
        try:
            tifffile.TIFF.COMPRESSORS[page.compression](b"probe")
        except (KeyError, ImportError, NotImplementedError):
            return COMPRESSION.ADOBE_DEFLATE
        return page.compression
    return COMPRESSION.ADOBE_DEFLATE


def _attach_directories(file: BinaryIO, pages: list[Page], encoding: tags.Encoding) -> None:
    file.seek(0)
    with tifffile.TiffFile(file) as tiff:
        offsets = [written.offset for written in tiff.pages]
    for offset, page in zip(offsets, pages, strict=True):
        positions = {entry[0]: at for at, entry in tags.entries(file, offset, encoding)}
        for code, placeholder in _PLACEHOLDERS.items():
            if placeholder in positions and code in page.tags:
                end = file.seek(0, io.SEEK_END)
                start = end + end % 2
                file.write(bytes(start - end))
                file.write(tags.encode_directory(page.tags[code].value, start, encoding))
                file.seek(positions[placeholder])
                file.write(tags.pointer_entry(code, start, encoding))
