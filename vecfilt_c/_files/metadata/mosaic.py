"""The colour filter pattern of a sensor's mosaic, as FITS and TIFF state it.

A pattern is the 2-D array of colour codes that repeats from the first stored row and column.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import tags
from .tags import Directory, Tag

# In the order of TIFF/EP's codes.
COLOURS = "RGBCMYW"
PATTERN_SIZE, PATTERN = 33421, 33422
FITS_KEYWORDS = ("BAYERPAT", "XBAYROFF", "YBAYROFF", "BAYOFFX", "BAYOFFY", "ROWORDER")
_NO_PATTERN = ("", "NONE", "INVALID", "MONO", "FALSE", "NULL")


def name_of(pattern: NDArray[Any]) -> str:
    return "".join(COLOURS[code] for code in pattern.flat)


def from_fits(cards: Mapping[str, Any], rows: int, notes: list[str]) -> NDArray[Any] | None:
    """BAYERPAT starts at the picture's top left, which ROWORDER may put in the last stored row.

    As in Siril, the offsets give the row and column of its first letter.
    """
    name = str(cards.get("BAYERPAT") or "").strip().upper()
    if name in _NO_PATTERN:
        return None
    side = math.isqrt(len(name))
    try:
        pattern = np.reshape([COLOURS.index(letter) for letter in name], (side, side))
        across, down = (
            int(float(cards.get(f"{axis}BAYROFF", cards.get(f"BAYOFF{axis}")) or 0))
            for axis in "XY"
        )
    except (ValueError, OverflowError):
        notes.append(f"its BAYERPAT {name!r} or the offsets are not understood, and are ignored")
        return None
    from_top = np.arange(side)
    if str(cards.get("ROWORDER")).strip().upper() == "BOTTOM-UP":
        from_top = rows - 1 - from_top
    return pattern[np.ix_((from_top - down) % side, (np.arange(side) - across) % side)]


def to_fits(pattern: NDArray[Any]) -> dict[str, Any]:
    """The cards for rows that are stored from the top."""
    side = math.lcm(*pattern.shape)
    square = np.tile(pattern, (side // pattern.shape[0], side // pattern.shape[1]))
    return {"BAYERPAT": name_of(square), "XBAYROFF": 0, "YBAYROFF": 0}


def from_tiff(directory: Directory) -> NDArray[Any] | None:
    try:
        rows, columns = directory[PATTERN_SIZE].value
        pattern = np.reshape(list(directory[PATTERN].value), (rows, columns))
    except (KeyError, ValueError, TypeError):
        return None
    return pattern if pattern.max() < len(COLOURS) else None


def to_tiff(pattern: NDArray[Any]) -> Directory:
    return {
        PATTERN_SIZE: Tag(tags.SHORT, pattern.shape),
        PATTERN: Tag(tags.BYTE, pattern.astype(np.uint8).tobytes()),
    }
