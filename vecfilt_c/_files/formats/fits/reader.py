"""Reading the science images of a FITS file into frames."""

import bz2
import gzip
import io
import math
import os
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import axes
from ...metadata import mosaic
from ...picture import Frame, Metadata, Picture, Selection
from ...refusals import Refusal
from .. import FITS
from ..contract import Source, Streamed
from . import checksums, hdus, roles, scaling
from .hdus import Copied, Science

_STORAGE = {*scaling.KEYWORDS, hdus.PLANES, ""}
_EXTREMES = {"DATAMIN": np.fmin, "DATAMAX": np.fmax}


class _Found(NamedTuple):
    header: Any
    text: bytes
    start_of_data: int
    data: Any
    is_science: bool


def read(source: Source) -> Picture:
    found, chosen, selection = _find_images(_unzipped(source), source, hdus.read_data)
    primary = found[0].header
    has_cards = any(
        not hdus.STRUCTURE.fullmatch(keyword) and keyword not in _STORAGE
        for hdu in found
        for keyword in hdu.header
    )
    metadata = Metadata(native={"FITS headers and extensions": None} if has_cards else {})
    frames: list[Frame] = []
    kept: list[Copied | Science] = []
    for at, hdu in enumerate(found):
        if at in chosen:
            science, planes = _read_image(hdu, primary, metadata, source)
            frames += planes
            kept.append(science)
        else:
            kept.append(Copied(hdu.text, hdu.data, len(hdus.image_shape(hdu.header)) > 1))
    series = tuple(hdu.stack_shape for hdu in kept if isinstance(hdu, Science))
    shape = series[0] if len(series) == 1 else (len(series), *series[0])
    return Picture(
        frames,
        stack_shape=shape if len(set(series)) == 1 else None,
        series=series,
        one_axis=len(hdus.image_shape(found[chosen[0]].header)) == 1,
        hdus=kept,
        selection=selection,
    )


def stream(source: Source) -> Iterator[Streamed]:
    file = _unzipped(source)
    found, chosen, selection = _find_images(file, source, hdus.skip_data)
    headers = [found[at].header for at in chosen]
    total = sum(_frame_count(header, source) for header in headers)
    is_one_sensor = roles.may_be_one_sensor(headers)
    for image, at in enumerate(chosen):
        for frame in _stream_image(file, found[at], at, found[0].header, source):
            yield Streamed(frame, total, image, is_one_sensor, selection)


def _stream_image(
    file: Any, hdu: _Found, position: int, primary: Any, source: Source
) -> Iterator[Frame]:
    header = hdu.header
    shape, axis = hdus.image_shape(header), _channel_axis(header, source)
    outer = axes.outer_rank(shape, axis)
    file.seek(hdu.start_of_data)
    can_reopen = file is source.file and os.path.isfile(source.name)
    if math.prod(shape[:outer]) == 1 or (hdus.is_compressed(header) and not can_reopen):
        whole = hdu._replace(data=hdus.read_data(file, header))
        yield from _read_image(whole, primary, Metadata(), source)[1]
        return
    axis = None if axis is None else axis % len(shape) - outer
    for index in np.ndindex(shape[:outer]):
        if hdus.is_compressed(hdu.header):
            stored, header = hdus.decode_part(source.name, position, index)
        else:
            stored = hdus.read_part(file, header, shape[outer:])
        yield from _to_frames(stored, header, axis, primary, Metadata(), source)[0]


def _unzipped(source: Source) -> Any:
    start = source.read_exactly(2)
    source.file.seek(0)
    if start == b"BZ":
        return bz2.BZ2File(source.file)
    return gzip.GzipFile(fileobj=source.file) if start == b"\x1f\x8b" else source.file


def _find_images(
    file: Any, source: Source, take_data: Callable[[Any, Any], Any]
) -> tuple[list[_Found], list[int], Selection | None]:
    """Every HDU, the positions of those that make the picture, and how to tell of that."""
    found = _walk(file, source, take_data)
    images = {at: hdu.header for at, hdu in enumerate(found) if hdus.image_shape(hdu.header)}
    if not images:
        raise Refusal("it holds tables or headers, but no image; astropy.table reads tables")
    # A file may hold only spectra, or only a mask or a map of weights.
    ranks = {at: (found[at].is_science, len(hdus.image_shape(images[at])) > 1) for at in images}
    best = max(ranks.values())
    chosen = numbered = [at for at, rank in ranks.items() if rank == best]
    if source.hdus == "science":
        chosen = roles.find_science({at: images[at] for at in numbered})
    elif source.hdus != "all":
        chosen = roles.find_named(source.hdus, images)

    headers = [images[at] for at in chosen]
    source.check_size(
        sum(_pixels(header, source) for header in headers),
        frames=sum(_frame_count(header, source) for header in headers),
        bands=max(math.prod(hdus.image_shape(h)) // _pixels(h, source) for h in headers),
        size=sum(map(_unpacked_size, headers)),
    )
    if len(images) == 1:
        return found, chosen, None
    report = f"took HDU {', '.join(roles.label(at, images[at]) for at in chosen)}"
    if others := len(images) - len(chosen):
        report += f", and passed over {others} other image{'s' * (others > 1)}; --hdu chooses"
    taken = set(chosen)
    counts = tuple((_frame_count(images[at], source), at in taken) for at in numbered)
    return found, chosen, Selection(report, counts if taken <= set(numbered) else ())


def _walk(file: Any, source: Source, take_data: Callable[[Any, Any], Any]) -> list[_Found]:
    found, pixels, size, judge = [], 0, 0, roles.Roles()
    for header, text in hdus.headers(file, source.notes):
        is_science = judge.is_science(header)
        if is_science and len(hdus.image_shape(header)) > 1 and isinstance(source.hdus, str):
            pixels += _pixels(header, source)
        size += header.data_size
        source.check_size(max(pixels, 1), size=size)
        found.append(_Found(header, text, file.tell(), take_data(file, header), is_science))
    if not found:
        raise EOFError("it ends before its first header")
    for hdu in found:
        hdus.mend_cards(hdu.header)
    return found


def _unpacked_size(header: Any) -> int:
    bits = header["ZBITPIX" if hdus.is_compressed(header) else "BITPIX"]
    return int(math.prod(hdus.image_shape(header)) * abs(bits) // 8)


def _channel_axis(header: Any, source: Source) -> int | None:
    shape = hdus.image_shape(header)
    if len(shape) < 3 or source.channel_axis is None:
        return None
    if source.channel_axis != "auto":
        return axes.checked_axis(source.channel_axis, shape)
    planes = hdus.values_of(header, (hdus.PLANES,)).get(hdus.PLANES)
    return -3 if planes == "channels" or (shape[-3] == 3 and planes != "frames") else None


def _pixel_shape(header: Any, source: Source) -> list[int]:
    """Without the channels."""
    shape, axis = list(hdus.image_shape(header)), _channel_axis(header, source)
    if axis is not None:
        del shape[axis]
    return shape


def _pixels(header: Any, source: Source) -> int:
    return math.prod(_pixel_shape(header, source))


def _frame_count(header: Any, source: Source) -> int:
    return math.prod(_pixel_shape(header, source)[:-2])


def read_copied(hdu: Copied) -> tuple[Science, list[Frame]]:
    """An image that was passed over, with a frame for each of its planes."""
    found = _Found(hdus.parse(hdu.text), hdu.text, 0, hdu.data.copy(), True)
    source = Source(io.BytesIO(), "", FITS, max_pixels=None, channel_axis=None)
    return _read_image(found, found.header, Metadata(), source)


def _read_image(
    hdu: _Found, primary: Any, metadata: Metadata, source: Source
) -> tuple[Science, list[Frame]]:
    header = hdu.header
    stated = str(hdus.values_of(header, ("DATASUM",)).get("DATASUM", "")).strip()
    if stated.isdecimal() and int(stated) != checksums.total([hdu.data]):
        source.notes.append("its pixels do not match their DATASUM, so they changed after saving")
    axis, compression = _channel_axis(header, source), None
    if not hdus.is_compressed(header):
        stored = hdus.decode_plain(hdu.data, header, hdus.image_shape(header))
    else:
        stored, image_header = hdus.decode_tiles(hdu.text, hdu.data)
        tile = [header.get(f"ZTILE{n}", 1) for n in range(stored.ndim, 1, -1)]
        compression = header["ZCMPTYPE"], (*tile, header.get("ZTILE1", stored.shape[-1]))
        if "CHECKSUM" in header or "DATASUM" in header:
            image_header["CHECKSUM"] = ""
        for keyword in set(filter(hdus.TILING.fullmatch, image_header)):
            del image_header[keyword]
        header = image_header
    frames, scaled = _to_frames(stored, header, axis, primary, metadata, source)
    stack_shape = tuple(_pixel_shape(hdu.header, source)[:-2])
    from_fz = source.name.lower().endswith(".fz")
    size, colour = frames[0].size, frames[0].colour
    extremes = tuple(
        keyword
        for keyword, value in hdus.values_of(header, tuple(_EXTREMES)).items()
        if isinstance(value, int | float)
        and math.isclose(value, extreme_of(frames, keyword), rel_tol=1e-4)
    )
    science = Science(header, stack_shape, size, axis, scaled, compression, from_fz, colour)
    return science._replace(extremes=extremes), frames


def extreme_of(frames: list[Frame], keyword: str) -> Any:
    """The true value for DATAMIN or DATAMAX. It is NaN if all values are missing."""
    pick = _EXTREMES[keyword]
    present = (np.ma.compressed(frame.masked_colour) for frame in frames)
    return pick.reduce([pick.reduce(each) for each in present if each.size] or [np.nan]).item()


def _to_frames(
    stored: NDArray[Any],
    header: Any,
    axis: int | None,
    primary: Any,
    metadata: Metadata,
    source: Source,
) -> tuple[list[Frame], scaling.Scaling | None]:
    values, blank, scaled = scaling.from_stored(stored, hdus.values_of(header, scaling.KEYWORDS))
    values = np.atleast_2d(values)
    values = values[..., None] if axis is None else np.moveaxis(values, axis, -1)
    *stack_shape, rows, _, channels = values.shape
    pattern = None
    if channels == 1:  # Demosaicing often leaves BAYERPAT behind.
        cards = hdus.values_of(primary, mosaic.FITS_KEYWORDS)
        cards |= hdus.values_of(header, mosaic.FITS_KEYWORDS)
        pattern = mosaic.from_fits(cards, rows, source.notes)
    model: Any = {1: "grey", 3: "rgb"}.get(channels, "bands")
    frames = [  # Their layout is the axis of their channels.
        Frame(values[at], None, model, metadata, nodata=blank, mosaic=pattern, layout=axis)
        for at in np.ndindex(*stack_shape)
    ]
    return frames, scaled
