"""From the text of a flag to the value of a keyword. The library checks ranges and kinds."""

import argparse
import codecs
import re
from pathlib import Path
from typing import Any

import numpy as np

_LARGEST_TABLE = 1 << 20


def scalar(text: str) -> Any:
    """A whole number, a real number, None, or else a word."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return None if text.lower() == "none" else text


def size(text: str) -> int | tuple[int, ...]:
    sides = re.split(r"\s*[x,\s]\s*", text.strip("()[] ").lower())
    if not all(re.fullmatch(r"-?\d+", side) for side in sides):
        raise argparse.ArgumentTypeError(
            f"expected a side such as 5, or 3x5 or 3x3x3, got {text!r}"
        )
    return int(sides[0]) if len(sides) == 1 else tuple(map(int, sides))


def channel_axis(text: str) -> Any:
    value = scalar(text)
    if value not in (None, "auto") and not isinstance(value, int):
        raise argparse.ArgumentTypeError(f"expected an axis such as 0 or -1, or none, got {text!r}")
    return value


def level(text: str) -> float:
    number = scalar(text.removesuffix("%"))
    whole = 100 if text.endswith("%") else 1
    if not isinstance(number, int | float) or not 0 <= number <= whole:
        raise argparse.ArgumentTypeError(f"expected 0 to 1, such as 0.1 or 10%, got {text!r}")
    return number / whole


def quality(text: str) -> int:
    value = scalar(text)
    if not isinstance(value, int) or not 1 <= value <= 100:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1 to 100, got {text!r}")
    return value


def pixel_count(text: str) -> float:
    found = re.fullmatch(r"(.+?)(?:([kmg])p?)?", text.lower())
    value = scalar(found[1]) if found else None
    if not found or not isinstance(value, int | float) or not value > 0:
        raise argparse.ArgumentTypeError(f"expected a count such as 800M or 2e9, got {text!r}")
    return value * {None: 1.0, "k": 1e3, "m": 1e6, "g": 1e9}[found[2]]


def parameter(text: str) -> Any:
    """A filter's parameter: one value, or numbers with commas between them."""
    items = [scalar(item) for item in re.split(r"\s*[,\s]\s*", text.strip("()[] "))]
    return items[0] if len(items) == 1 else tuple(items)


def table(text: str) -> Any:
    """Numbers in rows, given in place with semicolons between the rows, or as a file's name."""
    try:
        if not re.fullmatch(r"[-+\d.eE,;()\[\]\s]+", text):
            return _read_table(Path(text))
        rows = re.sub(r"[\])]\s*,?\s*[\[(]|;", "\n", text)
        return _parse_table(re.sub(r"[()\[\]]", "", rows), repr(text))
    except OSError as error:
        raise argparse.ArgumentTypeError(
            f"{text}: {error.strerror}; give a file, or numbers such as '1,2,1;2,4,2;1,2,1'"
        ) from None


def _read_table(path: Path) -> Any:
    with open(path, "rb") as file:
        data = file.read(_LARGEST_TABLE + 1)
    if len(data) > _LARGEST_TABLE:
        raise argparse.ArgumentTypeError(f"{path} is too large to be the weights of a window")
    if data.startswith(b"\x93NUMPY"):
        try:
            return np.load(path, allow_pickle=False)
        except (ValueError, EOFError, MemoryError) as error:
            raise argparse.ArgumentTypeError(f"{path}: {error}") from None
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return _parse_table(data.decode("utf-16" if is_utf16 else "utf-8-sig", "replace"), str(path))


def _parse_table(text: str, name: str) -> Any:
    rows: list[list[float]] = []
    for number, line in enumerate(text.splitlines(), 1):
        line = line.partition("#")[0].replace('"', "").strip().rstrip(",;\x1a \t")
        # Beside semicolons or tabs a comma is a decimal mark, and so is refused below.
        separator = next((mark for mark in ";\t," if mark in line), None)
        cells = [cell.strip() for cell in line.split(separator)]
        row = [scalar(cell) for cell in cells]
        for cell, value in zip(cells, row, strict=True):
            if not isinstance(value, int | float):
                raise argparse.ArgumentTypeError(
                    f"{name}, line {number}: {cell[:20]!r} is not a number; "
                    "write numbers such as 0.5, with no headings"
                )
        if row and rows and len(row) != len(rows[0]):
            raise argparse.ArgumentTypeError(
                f"{name}, line {number}: {len(row)} numbers follow rows of {len(rows[0])}; "
                "make the rows all of one length"
            )
        rows += [row] if row else []
    if not rows:
        raise argparse.ArgumentTypeError(f"{name} has no numbers; give one for each pixel")
    return np.array(rows, float)
