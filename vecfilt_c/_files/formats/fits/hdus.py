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

from ...refusals import Refusal
from .scaling import Scaling

BLOCK, _CARD = 2880, 80
_MOST_HDUS, _MOST_CARDS = 20_000, 1_000_000
_BYTES_IN_A_READ = 1 << 22
# astropy refuses tiles with a higher BLANK.
HIGHEST_TILED_BLANK = 2**31 - 1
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

    text: bytes
    data: Any = b""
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
    # Those of DATAMIN and DATAMAX that gave its extremes, and not the instrument's.
    extremes: tuple[str, ...] = ()

    @property
    def frame_count(self) -> int:
        return math.prod(self.stack_shape)


def headers(file: Any, notes: list[str]) -> Iterator[tuple[Any, bytes]]:
    """Yield each header, unmended, and its bytes. Then call `read_data` or `skip_data`."""
    room, count = _MOST_CARDS * _CARD // BLOCK, 0
    while block := file.read(BLOCK):
        if not b"XTENSION".startswith(block[:8]) and not block.startswith(b"SIMPLE "):
            if block.strip(b"\0 \r\n"):
                notes.append("what follows its last extension is not FITS, and is left out")
            return
        blocks = [block]
        while len(blocks) <= room and not any(e.start() % _CARD == 0 for e in _END.finditer(block)):
            if not (block := file.read(BLOCK)):
                raise EOFError("it ends within a header")
            blocks.append(block)
        room, count = room - len(blocks), count + 1
        if room < 0 or count > _MOST_HDUS:
            raise Refusal(
                f"its headers pass the limit of {_MOST_HDUS:,} HDUs or {_MOST_CARDS:,} cards; "
                "if it is not damaged, split it"
            )
        text = b"".join(blocks).ljust(len(blocks) * BLOCK)
        yield _parse_unmended(text), text


def read_data(file: Any, header: Any) -> NDArray[np.uint8]:
    """With its padding, which many capture programs leave off the end of the file."""
    data, filled = np.empty(header.data_size_padded, np.uint8), 0
    while count := file.readinto(data[filled : filled + _BYTES_IN_A_READ].data):
        filled += count
    if filled < header.data_size:
        raise EOFError("it ends early")
    data[filled:] = ord(" ") if header.get("XTENSION") == "TABLE" else 0
    return data


def skip_data(file: Any, header: Any) -> bytes:
    if header.data_size:
        file.seek(header.data_size - 1, io.SEEK_CUR)
        if not file.read(1 + -header.data_size % BLOCK):
            raise EOFError("it ends early")
    return b""


def parse(text: bytes) -> Any:
    header = _parse_unmended(text)
    mend_cards(header)
    return header


def _parse_unmended(text: bytes) -> Any:
    if text == as_ascii(text):
        return fits.Header.fromstring(text.decode())
    cards = (text[at : at + _CARD] for at in range(0, len(text), _CARD))
    return fits.Header.fromstring("".join(map(_readable, cards)))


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


def mend_cards(header: Any) -> None:
    """Such as a date without quotes. astropy would mend them later, with a page of warnings."""
    for card in header.cards:
        card.verify("silentfix+ignore")


def values_of(header: Any, keywords: tuple[str, ...]) -> dict[str, Any]:
    """Those that the header has, and that can be parsed."""
    found = {}
    for keyword in keywords:
        with suppress(KeyError, fits.VerifyError):
            header.cards[keyword].verify("silentfix+ignore")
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
    if not isinstance(hdu, Copied) or len(hdu.text) + len(hdu.data) > BLOCK:
        return False
    return all(map(STRUCTURE.fullmatch, set(parse(hdu.text)) - {"", "COMMENT"}))


def decode_tiles(text: bytes, data: Any) -> tuple[NDArray[Any], Any]:
    """A compressed image's values as stored, and its header as it would be without compression."""
    blank = values_of(_parse_unmended(text), ("BLANK",)).get("BLANK")
    is_hidden = isinstance(blank, int) and blank > HIGHEST_TILED_BLANK
    text = text.replace(b"BLANK   =", b"_BLANK  =") if is_hidden else text
    # astropy warns of a character such as the degree sign.
    content = b"".join([empty_primary(), as_ascii(text), data])
    with fits.open(io.BytesIO(content), **_AS_STORED) as opened:
        hdu = opened[-1]
        mend_cards(hdu.header)
        stored, header = hdu.data.astype(hdu.data.dtype.newbyteorder("="), copy=False), hdu.header
    if is_hidden:
        header.rename_keyword("_BLANK", "BLANK")
    return stored, header


def decode_plain(data: NDArray[np.uint8], header: Any, shape: tuple[int, ...]) -> NDArray[Any]:
    """An uncompressed image's values as stored. They take the place of `data`."""
    bits = header["BITPIX"]
    dtype = np.dtype(f">{'f' if bits < 0 else 'u' if bits == 8 else 'i'}{abs(bits) // 8}")
    stored = data[: math.prod(shape) * dtype.itemsize].view(dtype).reshape(shape)
    return stored if dtype.isnative else stored.byteswap(inplace=True).view(dtype.newbyteorder())


def read_part(file: Any, header: Any, shape: tuple[int, ...]) -> NDArray[Any]:
    """The next values of an uncompressed image. astropy would rewind a gzip file for each."""
    content = bytearray(file.read(math.prod(shape) * abs(header["BITPIX"]) // 8))
    return decode_plain(np.frombuffer(content, np.uint8), header, shape)


def decode_part(path: str, position: int, index: tuple[int, ...]) -> tuple[NDArray[Any], Any]:
    """As `decode_tiles`, for some of them. Closing the file frees the pages that it mapped."""
    with fits.open(path, **_AS_STORED) as opened:
        hdu = opened[position]
        stored = hdu.section[index]
        return stored.astype(stored.dtype.newbyteorder("=")), hdu.header
