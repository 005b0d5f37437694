"""DATASUM and CHECKSUM. astropy's own need a copy of the whole HDU."""

from collections.abc import Iterable
from typing import Any

import numpy as np

_ALL_ONES = 0xFFFFFFFF
_PUNCTUATION = {*range(0x3A, 0x41), *range(0x5B, 0x61)}


def total(pieces: Iterable[Any]) -> int:
    """The ones' complement sum of the 32-bit words in these runs of bytes."""
    result = offset = 0
    for piece in pieces:
        data = np.frombuffer(piece, np.uint8)
        words = len(data) // 4
        own = int(data[: 4 * words].view(">u4").sum(dtype=np.uint64))
        own += int.from_bytes(data[4 * words :].tobytes().ljust(4, b"\0"), "big")
        # In this arithmetic a shift is a rotation, which lines up a piece that starts mid-word.
        result += own << 8 * (-offset % 4)
        offset += len(data)
    return result and (result - 1) % _ALL_ONES + 1


def renew(header: Any, data: Iterable[Any]) -> None:
    of_data = total(data)
    header["CHECKSUM"] = "0" * 16, ""
    header["DATASUM"] = str(of_data), ""
    whole = total([header.tostring().encode("latin-1"), of_data.to_bytes(4, "big")])
    header["CHECKSUM"] = _as_letters(whole ^ _ALL_ONES), ""


def _as_letters(value: int) -> str:
    """The standard's code: each byte is spread over four letters or digits that add up to it."""
    columns = []
    for byte in value.to_bytes(4, "big"):
        codes = [ord("0") + byte // 4] * 4
        codes[0] += byte % 4
        for first in (0, 2):
            while _PUNCTUATION & set(codes[first : first + 2]):
                codes[first] += 1
                codes[first + 1] -= 1
        columns.append(codes)
    text = "".join(chr(code) for row in zip(*columns, strict=True) for code in row)
    return text[-1] + text[:-1]
