"""From the text of a flag to the value of a keyword. The library checks ranges and kinds."""

import argparse
import re
from typing import Any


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


def cfa(text: str) -> Any:
    """None, a word, or rows of colour indices between semicolons."""
    if re.fullmatch(r"\s*\d+(\s*[,; ]\s*\d+)+\s*", text):
        return [[int(index) for index in re.findall(r"\d+", row)] for row in text.split(";")]
    return {"none": None, "auto": "auto"}.get(text.lower(), text)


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


def bits(text: str) -> int:
    try:
        value = int(text) if text.isdecimal() else int(text, 0)
    except ValueError:
        value = 0
    if not 0 < value < 2**64:
        raise argparse.ArgumentTypeError(f"expected bits such as 4096 or 0x1000, got {text!r}")
    return value
