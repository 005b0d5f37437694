"""Reading the science images of a FITS file into frames."""

import gzip
import math
import re
from typing import Any, NamedTuple

import numpy as np

from ... import axes
from ...metadata import mosaic
from ...picture import Frame, Metadata, Picture
from ...refusals import Refusal
from ..contract import Source
from . import hdus, scaling
from .hdus import Copied, Science

# Words in the name or class of an image that describes another, as the observatories name them.
_AUXILIARY = re.compile(
    r"ERR\w*|\w+ERR|\w*ERROR|\w*UNC|UNCERT\w*|I?VAR|INVVAR|\w*VARIANCE|COV|STAT|SIG|SIGMA|STD\w*"
    r"|RMS|NOISE|\w*DQ|QUAL\w*|\w*MASK|MSK|\w*BPM|BADPIX\w*|\w*FLAGS?|WHT|WGT|WEIGHTS?|CON|CTX"
    r"|CONTEXT|COVERAGE|EXPMAP|NEXP|SAMP|TIME|AREA|WAVE|WAVELENGTH|PSF\w*|SEG\w*|WCSDVARR|D2IMARR"
)
_NAMES = ("EXTNAME", "EXTTYPE", "HDUCLAS2")
_STORAGE = {*scaling.KEYWORDS, hdus.PLANES, ""}
# Any HDU may be this long. A longer one counts against the limit, at 8 bytes for a pixel.
_SMALL = 1 << 26


class _Found(NamedTuple):
    header: Any
    text: bytes
    data: bytes
    is_science: bool


def read(source: Source) -> Picture:
    is_gzip = source.read_exactly(2) == b"\x1f\x8b"
    source.file.seek(0)
    found = _read_hdus(gzip.GzipFile(fileobj=source.file) if is_gzip else source.file, source)
    chosen = [at for at, hdu in enumerate(found) if hdu.is_science]
    # A file may hold only a mask, a map of weights or spectra.
    for dimensions in (2, 1):
        shapes = (hdus.image_shape(hdu.header) for hdu in found)
        chosen = chosen or [at for at, shape in enumerate(shapes) if len(shape) >= dimensions]
    if not chosen:
        raise Refusal("it holds tables or headers, but no image; astropy.table reads tables")
    source.check_size(sum(_pixels(found[at].header, source) for at in chosen))

    primary = found[0].header
    has_cards = any(
        not hdus.STRUCTURE.fullmatch(keyword) and keyword not in _STORAGE
        for hdu in found
        for keyword in hdu.header
    )
    metadata = Metadata(native={"FITS headers and extensions": None} if has_cards else {})
    frames: list[Frame] = []
    kept: list[Copied | Science] = []
    for at, (header, text, data, _) in enumerate(found):
        if at in chosen:
            # astropy warns of a character such as the degree sign, which `header` keeps.
            content = re.sub(rb"[^ -~]", b"?", text) + data
            science, planes = _read_image(header, content, primary, metadata, source)
            frames += planes
            kept.append(science)
        else:
            kept.append(Copied(text + data, len(hdus.image_shape(header)) > 1))
    series = tuple(hdu.stack_shape for hdu in kept if isinstance(hdu, Science))
    shape = series[0] if len(series) == 1 else (len(series), *series[0])
    return Picture(
        frames,
        stack_shape=shape if len(set(series)) == 1 else None,
        series=series,
        one_axis=len(hdus.image_shape(found[chosen[0]].header)) == 1,
        hdus=kept,
    )


def _read_hdus(file: Any, source: Source) -> list[_Found]:
    found, pixels, has_sci = [], 0, False
    for header, text in hdus.headers(file, source.notes):
        names = " ".join(map(str, hdus.values_of(header, _NAMES).values()))
        words = re.findall(r"D2IMARR|[A-Z]+", names.upper())
        # Once an image is named SCI, those with other names belong to it.
        has_sci |= "SCI" in words
        is_science = "SCI" in words if has_sci else not any(map(_AUXILIARY.fullmatch, words))
        is_science &= len(hdus.image_shape(header)) > 1
        if is_science:
            pixels += _pixels(header, source)
            source.check_size(pixels)
        if header.data_size > _SMALL and (not is_science or hdus.is_compressed(header)):
            source.check_size(header.data_size // 8)
        found.append(_Found(header, text, hdus.read_data(file, header), is_science))
    if not found:
        raise EOFError("it ends before its first header")
    return found


def _channel_axis(header: Any, source: Source) -> int | None:
    shape = hdus.image_shape(header)
    if len(shape) < 3 or source.channel_axis is None:
        return None
    if source.channel_axis != "auto":
        return axes.checked_axis(source.channel_axis, shape)
    planes = hdus.values_of(header, (hdus.PLANES,)).get(hdus.PLANES)
    return -3 if planes == "channels" or (shape[-3] == 3 and planes != "frames") else None


def _pixels(header: Any, source: Source) -> int:
    shape, axis = hdus.image_shape(header), _channel_axis(header, source)
    return math.prod(shape) // (1 if axis is None else shape[axis])


def _read_image(
    header: Any, content: bytes, primary: Any, metadata: Metadata, source: Source
) -> tuple[Science, list[Frame]]:
    if "DATASUM" in header and hdus.fails_checksum(content):
        source.notes.append("its pixels do not match their DATASUM, so they changed after saving")
    axis, compression = _channel_axis(header, source), None
    stored, image_header = hdus.decode(content)
    if hdus.is_compressed(header):
        tile = [header.get(f"ZTILE{n}", 1) for n in range(stored.ndim, 1, -1)]
        compression = header["ZCMPTYPE"], (*tile, header.get("ZTILE1", stored.shape[-1]))
        if "CHECKSUM" in header or "DATASUM" in header:
            image_header["CHECKSUM"] = ""
        header = image_header
    values, blank, scaled = scaling.from_stored(stored, hdus.values_of(header, scaling.KEYWORDS))
    values = np.atleast_2d(values)
    values = values[..., None] if axis is None else np.moveaxis(values, axis, -1)
    *stack_shape, rows, columns, channels = values.shape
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
    from_fz = source.name.lower().endswith(".fz")
    size = rows, columns
    return Science(header, tuple(stack_shape), size, axis, scaled, compression, from_fz), frames
