"""Reading the science images of a FITS file into frames."""

import gzip
import math
import os
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import axes
from ...metadata import mosaic
from ...picture import Frame, Metadata, Picture
from ...refusals import Refusal
from ..contract import Source, Streamed
from . import hdus, roles, scaling
from .hdus import Copied, Science

_STORAGE = {*scaling.KEYWORDS, hdus.PLANES, ""}
# Any HDU may be this long. A longer one counts against the limit, at 8 bytes for a pixel.
_SMALL = 1 << 26


class _Found(NamedTuple):
    header: Any
    text: bytes
    start_of_data: int
    data: bytes
    is_science: bool


def read(source: Source) -> Picture:
    found, chosen = _find_images(_unzipped(source), source, hdus.read_data)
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
            kept.append(Copied(hdu.text + hdu.data, len(hdus.image_shape(hdu.header)) > 1))
    series = tuple(hdu.stack_shape for hdu in kept if isinstance(hdu, Science))
    shape = series[0] if len(series) == 1 else (len(series), *series[0])
    return Picture(
        frames,
        stack_shape=shape if len(set(series)) == 1 else None,
        series=series,
        one_axis=len(hdus.image_shape(found[chosen[0]].header)) == 1,
        hdus=kept,
    )


def stream(source: Source) -> Iterator[Streamed]:
    file = _unzipped(source)
    found, chosen = _find_images(file, source, hdus.skip_data)
    headers = [found[at].header for at in chosen]
    total = sum(math.prod(_pixel_shape(header, source)[:-2]) for header in headers)
    is_one_sensor = roles.may_be_one_sensor(headers)
    for image, at in enumerate(chosen):
        for frame in _stream_image(file, found[at], at, found[0].header, source):
            yield Streamed(frame, total, image, is_one_sensor)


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
    is_gzip = source.read_exactly(2) == b"\x1f\x8b"
    source.file.seek(0)
    return gzip.GzipFile(fileobj=source.file) if is_gzip else source.file


def _find_images(
    file: Any, source: Source, take_data: Callable[[Any, Any], bytes]
) -> tuple[list[_Found], list[int]]:
    """Every HDU, and the positions of those that make the picture."""
    found, pixels, judge = [], 0, roles.Roles()
    for header, text in hdus.headers(file, source.notes):
        is_science = judge.is_science(header)
        is_counted = is_science and len(hdus.image_shape(header)) > 1
        if is_counted:
            pixels += _pixels(header, source)
            source.check_size(pixels)
        if header.data_size > _SMALL and (not is_counted or hdus.is_compressed(header)):
            source.check_size(header.data_size // 8)
        found.append(_Found(header, text, file.tell(), take_data(file, header), is_science))
    if not found:
        raise EOFError("it ends before its first header")

    # A file may hold only spectra, or only a mask or a map of weights.
    ranks = {
        at: (hdu.is_science, len(shape) > 1)
        for at, hdu in enumerate(found)
        if (shape := hdus.image_shape(hdu.header))
    }
    if not ranks:
        raise Refusal("it holds tables or headers, but no image; astropy.table reads tables")
    best = max(ranks.values())
    chosen = [at for at, rank in ranks.items() if rank == best]
    source.check_size(sum(_pixels(found[at].header, source) for at in chosen))
    return found, chosen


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


def _read_image(
    hdu: _Found, primary: Any, metadata: Metadata, source: Source
) -> tuple[Science, list[Frame]]:
    header = hdu.header
    # astropy warns of a character such as the degree sign, which `header` keeps.
    content = hdus.as_ascii(hdu.text) + hdu.data
    if "DATASUM" in header and hdus.fails_checksum(content):
        source.notes.append("its pixels do not match their DATASUM, so they changed after saving")
    axis, compression = _channel_axis(header, source), None
    stored, image_header = hdus.decode(content)
    if hdus.is_compressed(header):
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
    return Science(header, stack_shape, size, axis, scaled, compression, from_fz, colour), frames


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
    frames = [
        Frame(values[at], None, model, metadata, nodata=blank, mosaic=pattern)
        for at in np.ndindex(*stack_shape)
    ]
    return frames, scaled
