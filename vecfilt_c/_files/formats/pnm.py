"""PBM, PGM, PPM and PAM, binary and plain. Pillow has no PAM, 16-bit colour or frames."""

import codecs
import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..picture import Frame, Metadata, Model, Picture
from . import PAM, PBM, PNM, PPM
from .contract import Source, Target

_COMMENT = re.compile(rb"#[^\r\n]*")
_GAP = rb"(?:\s|#[^\r\n]*+)*+"
_MAGIC = re.compile(_GAP + rb"P([1-7])")
_NUMBER = re.compile(_GAP + rb"(\d+)(?=[\s#])")
_PLAIN_BODY = re.compile(rb"(?:[^P#]++|#[^\r\n]*+)*+")
_ONLY_GAP = re.compile(_GAP + rb"[\0\x1a]*")
_PLAIN, _BITMAPS, _PIXMAPS, _PAM = (1, 2, 3), (1, 4), (3, 6), 7
_TUPLE_TYPES: dict[bytes, Model] = {
    b"BLACKANDWHITE": "grey",
    b"GRAYSCALE": "grey",
    b"RGB": "rgb",
    b"CMYK": "cmyk",
}


class _Image(NamedTuple):
    magic: int
    shape: tuple[int, int, int]
    white: int
    model: Model | None
    comments: list[bytes]
    body: slice


def read(source: Source) -> Picture:
    data = source.file.read().removeprefix(codecs.BOM_UTF8)
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16").encode()
    images: list[_Image] = []
    position = pixels = 0
    while _MAGIC.match(data, position):
        image = _locate(data, position)
        pixels += image.shape[0] * image.shape[1]
        source.check_size(pixels, frames=len(images) + 1, bands=image.shape[2])
        images.append(image)
        position = image.body.stop
    if position > len(data):
        raise EOFError("it ends early")
    if not _ONLY_GAP.fullmatch(data, position):
        raise ValueError("it holds more data than its header declares")
    return Picture([_decode(image, data[image.body]) for image in images])


def _locate(data: bytes, start: int) -> _Image:
    found = _MAGIC.match(data, start)
    assert found
    magic, position, model = int(found[1]), found.end(), None
    if magic == _PAM:
        header, ended, _ = data[position : position + 65536].partition(b"ENDHDR")
        fields = dict(re.findall(rb"(\w+)[ \t]+(\w+)", _COMMENT.sub(b"", header)))
        names = (b"WIDTH", b"HEIGHT", b"DEPTH", b"MAXVAL")
        if not ended or not all(name in fields for name in names):
            raise ValueError("its header is incomplete")
        columns, rows, channels, white = (int(fields[name]) for name in names)
        position += len(header) + len(ended)
        model = _TUPLE_TYPES.get(fields.get(b"TUPLTYPE", b"").removesuffix(b"_ALPHA"))
    else:
        numbers = []
        for name in ("width", "height", "maximum")[: 2 if magic in _BITMAPS else 3]:
            if not (found := _NUMBER.match(data, position)):
                raise ValueError(f"its header has no whole number for the {name}")
            numbers.append(int(found[1]))
            position = found.end()
        columns, rows, white = [*numbers, 1][:3]
        channels = 3 if magic in _PIXMAPS else 1
    if not 0 < white < 65536 or not rows * columns * channels:
        raise ValueError(f"its header declares {columns}x{rows} pixels up to {white}")
    if comment := _COMMENT.match(data, position):
        position = comment.end()
    comments = _COMMENT.findall(data, start, position)

    if magic in _PLAIN:
        found = _PLAIN_BODY.match(data, position)
        assert found
        body = slice(position, found.end())
    else:
        row = (columns + 7) // 8 if magic in _BITMAPS else columns * channels * (1 + (white > 255))
        # One byte of white space ends the header, or two if a Windows program wrote it as text.
        is_crlf = data.startswith(b"\r\n", position) and len(data) >= position + 2 + rows * row
        is_crlf = is_crlf and b"\r\n" in data[start:position]
        position += 1 + is_crlf
        body = slice(position, position + rows * row)
    return _Image(magic, (rows, columns, channels), white, model, comments, body)


def _decode(image: _Image, body: bytes) -> Frame:
    rows, columns, channels = image.shape
    dtype: np.dtype[Any] = np.dtype(np.uint16 if image.white > 255 else np.uint8)
    values: NDArray[Any]
    if image.magic in _PLAIN:
        values = _parse_text(body, rows * columns * channels, image.magic in _BITMAPS)
    elif image.magic in _BITMAPS:
        values = np.unpackbits(np.frombuffer(body, np.uint8).reshape(rows, -1), 1, columns)
    else:
        values = np.frombuffer(body, dtype.newbyteorder(">"))
    if values.max() > image.white:
        raise ValueError(f"it holds {values.max()}, above its declared maximum of {image.white}")
    if image.magic in _BITMAPS:
        values = 1 - values
    return Frame.from_samples(
        _rescale(values, image.white, np.iinfo(dtype).max).astype(dtype).reshape(image.shape),
        image.model,
        metadata=Metadata(native={"comment": image.comments} if image.comments else {}),
        stretched_from=image.white,
    )


def _parse_text(body: bytes, count: int, single_digits: bool) -> NDArray[Any]:
    text = _COMMENT.sub(b" ", body).rstrip(b"\0\x1a")
    if stray := re.search(rb"[^\d\s]\S{0,9}", text):
        raise ValueError(f"'{stray[0].decode(errors='replace')}' is not part of a whole number")
    values: NDArray[Any]
    if single_digits or text.isspace():
        values = np.frombuffer(text.translate(None, b" \t\r\n\v\f"), np.uint8) - ord("0")
    else:
        values = np.fromstring(text, np.int64, sep=" ")
    if len(values) != count:
        raise ValueError(f"it holds {len(values)} values where its header declares {count}")
    return values


def _rescale(values: NDArray[Any], old_white: int, new_white: int) -> NDArray[Any]:
    if old_white == new_white:
        return values
    table = (np.arange(old_white + 1, dtype=np.int64) * new_white + old_white // 2) // old_white
    return np.take(table.astype(np.uint16), values)


def write(target: Target, picture: Picture) -> None:
    kind = target.format
    for frame in picture.frames:
        samples = (frame.as_rgb() if kind is PPM else frame).samples
        rows, columns, channels = samples.shape
        dtype_white = np.iinfo(samples.dtype).max
        white = frame.full_scale or dtype_white
        # Grey levels that a filter gave to a 1-bit image are kept.
        if frame.stretched_from and (frame.stretched_from > 1 or frame.stays_one_bit):
            white = frame.stretched_from
            samples = _rescale(samples, dtype_white, white)
        comments = b"".join(line + b"\n" for line in frame.metadata.native.get("comment", []))
        stored = samples.astype(">u2" if white > 255 else "u1")
        if frame.alpha is not None or frame.model == "cmyk" or kind is PAM:
            tuples = {"grey": "GRAYSCALE", "rgb": "RGB", "cmyk": "CMYK"}[frame.model]
            tuples += "" if frame.alpha is None else "_ALPHA"
            magic = _PAM
            header = (
                f"WIDTH {columns}\nHEIGHT {rows}\nDEPTH {channels}\nMAXVAL {white}\n"
                f"TUPLTYPE {tuples}\nENDHDR\n"
            )
        elif kind is PBM or (kind is PNM and frame.stays_one_bit):
            magic, header = 4, f"{columns} {rows}\n"
            stored = np.packbits(stored[..., 0] == 0, axis=1)
        else:
            magic, header = 5 if channels == 1 else 6, f"{columns} {rows}\n{white}\n"
        target.file.writelines([b"P%d\n" % magic, comments, header.encode(), stored.tobytes()])
