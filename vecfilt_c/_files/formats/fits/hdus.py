"""A file's headers and data units (HDUs), kept as bytes so that they can be copied exactly.

`fits.open` is given one HDU at a time. On a whole file it would unpack gzip before we know the
size, take a cut file for a shorter one, and reformat what it writes back.
"""

import io
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from astropy.io import fits
from numpy.typing import NDArray

from .scaling import Scaling

BLOCK, _CARD = 2880, 80
_END = re.compile(rb"END[ \0]{5}")
# The cards that say how the pixels are stored, and nothing about them.
STRUCTURE = re.compile(r"SIMPLE|XTENSION|BITPIX|NAXIS\d*|[PG]COUNT|EXTEND|CHECKSUM|DATASUM")
# The cards that a table of tiles uses for itself.
TILING = re.compile(
    r"TFIELDS|THEAP|(T(TYPE|FORM|SCAL|ZERO|NULL|DIM)|Z(TILE|NAME|VAL|NAXIS))\d+|Z(IMAGE|CMPTYPE"
    r"|BITPIX|NAXIS|MASKCMP|SIMPLE|TENSION|EXTEND|BLOCKED|[PG]COUNT|HECKSUM|DATASUM|QUANTIZ|DITHER0"
    r"|SCALE|ZERO|BLANK)"
)
# Our own card, for a third axis that would be taken for the other kind.
PLANES = "PLANES"
_AS_STORED = {"do_not_scale_image_data": True, "ignore_missing_simple": True}


class Copied(NamedTuple):
    """An HDU that is written back byte for byte."""

    content: bytes
    # Whether it has rows and columns, as errors and quality do.
    is_image: bool = False


class Science(NamedTuple):
    """An HDU whose planes are frames of the picture, and how to store them again."""

    header: Any
    stack_shape: tuple[int, ...]
    size: tuple[int, ...]
    channel_axis: int | None
    scaling: Scaling | None = None
    # The method and the shape of a tile.
    compression: tuple[str, tuple[int, ...] | None] | None = None
    # Whether the file was named .fz, so that another name asks for no compression.
    from_fz: bool = False
    # Its first frame as read, which tells it from others of its size.
    first_colour: NDArray[Any] | None = None

    @property
    def frame_count(self) -> int:
        return math.prod(self.stack_shape)


def headers(file: Any, notes: list[str]) -> Iterator[tuple[Any, bytes]]:
    """Yield each header and its bytes. The caller must then call `read_data` or `skip_data`."""
    while block := file.read(BLOCK):
        if not b"XTENSION".startswith(block[:8]) and not block.startswith(b"SIMPLE "):
            if block.strip(b"\0 \r\n"):
                notes.append("what follows its last extension is not FITS, and is left out")
            return
        blocks = [block]
        while not any(_END.match(block, at) for at in range(0, BLOCK, _CARD)):
            if not (block := file.read(BLOCK)):
                raise EOFError("it ends within a header")
            blocks.append(block)
        text = b"".join(blocks).ljust(len(blocks) * BLOCK)
        yield parse(text), text


def read_data(file: Any, header: Any) -> bytes:
    """With its padding, which many capture programs leave off the end of the file."""
    data: bytes = file.read(header.data_size_padded)
    if len(data) < header.data_size:
        raise EOFError("it ends early")
    return data.ljust(header.data_size_padded, b" " if header.get("XTENSION") == "TABLE" else b"\0")


def skip_data(file: Any, header: Any) -> bytes:
    if header.data_size:
        file.seek(header.data_size - 1, io.SEEK_CUR)
        if not file.read(1 + -header.data_size % BLOCK):
            raise EOFError("it ends early")
    return b""


def parse(text: bytes) -> Any:
    cards = (text[at : at + _CARD] for at in range(0, len(text), _CARD))
    header = fits.Header.fromstring("".join(map(_readable, cards)))
    _mend_cards(header)
    return header


def as_ascii(text: bytes) -> bytes:
    return re.sub(rb"[^ -~]", b"?", re.sub(rb"[\0\t]", b" ", text))


def _readable(card: bytes) -> str:
    """astropy lets a character such as the degree sign pass in a comment, but not in a value."""
    text = card.replace(b"\0", b" ").decode("latin-1")
    if not (text.isascii() and text.isprintable()):
        try:
            fits.Card.fromstring(text).verify("silentfix+ignore")
        except (ValueError, fits.VerifyError):
            return as_ascii(card).decode()
    return text


def _mend_cards(header: Any) -> None:
    """Such as a date without quotes. astropy would mend them later, with a page of warnings."""
    for card in header.cards:
        card.verify("silentfix+ignore")


def values_of(header: Any, keywords: tuple[str, ...]) -> dict[str, Any]:
    """Those that the header has, and that can be parsed."""
    found = {}
    for keyword in keywords:
        with suppress(KeyError, fits.VerifyError):
            found[keyword] = header[keyword]
    return found


def is_compressed(header: Any) -> bool:
    return header.get("XTENSION") in ("BINTABLE", "A3DTABLE") and bool(header.get("ZIMAGE"))


def image_shape(header: Any) -> tuple[int, ...]:
    """In NumPy's order, and empty for a table or an HDU without data."""
    prefix = "Z" if is_compressed(header) else ""
    if not prefix and header.get("XTENSION", "IMAGE") not in ("IMAGE", "IUEIMAGE"):
        return ()
    shape = tuple(header[f"{prefix}NAXIS{n}"] for n in range(header[f"{prefix}NAXIS"], 0, -1))
    return shape if all(shape) else ()


def empty_primary() -> bytes:
    return bytes(fits.PrimaryHDU().header.tostring(), "ascii")


def is_empty(hdu: Copied | Science) -> bool:
    """Whether it has neither data nor cards of its own, as the primary HDU that fpack adds."""
    if not isinstance(hdu, Copied) or len(hdu.content) > BLOCK:
        return False
    return all(map(STRUCTURE.fullmatch, set(parse(hdu.content)) - {"", "COMMENT"}))


def decode(content: bytes) -> tuple[NDArray[Any], Any]:
    """An image's values as stored, and its header as it would be without compression."""
    if content.startswith(b"XTENSION"):
        content = empty_primary() + content
    with fits.open(io.BytesIO(content), **_AS_STORED) as opened:
        hdu = opened[-1]
        _mend_cards(hdu.header)
        return hdu.data.astype(hdu.data.dtype.newbyteorder("=")), hdu.header


def read_part(file: Any, header: Any, shape: tuple[int, ...]) -> NDArray[Any]:
    """The next values of an uncompressed image. astropy would rewind a gzip file for each."""
    bits = header["BITPIX"]
    dtype = np.dtype(f"{'f' if bits < 0 else 'u' if bits == 8 else 'i'}{abs(bits) // 8}")
    content = file.read(math.prod(shape) * dtype.itemsize)
    return np.frombuffer(content, dtype.newbyteorder(">")).reshape(shape).astype(dtype)


def decode_part(path: str, position: int, index: tuple[int, ...]) -> tuple[NDArray[Any], Any]:
    """As `decode`, for some tiles. Closing the file each time frees the pages that it mapped."""
    with fits.open(path, **_AS_STORED) as opened:
        hdu = opened[position]
        stored = hdu.section[index]
        return stored.astype(stored.dtype.newbyteorder("=")), hdu.header


def _unscaled(content: bytes) -> Any:
    hdu = fits.PrimaryHDU.fromstring(content, do_not_scale_image_data=True)
    _mend_cards(hdu.header)
    return hdu


def fails_checksum(content: bytes) -> bool:
    return bool(_unscaled(content).verify_datasum() == 0)


def join(header: Any, data: bytes, *, checksums: bool) -> bytes:
    data += bytes(-len(data) % BLOCK)
    if checksums:
        hdu = _unscaled(header.tostring().encode("latin-1") + data)
        # astropy's own comment has the time, which would make each run's file differ.
        hdu.add_checksum(when="")
        header = hdu.header
    return bytes(header.tostring(), "latin-1") + data
