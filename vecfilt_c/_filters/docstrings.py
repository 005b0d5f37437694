"""Completes a filter's docstring with the sections that follow from its declaration."""

from collections.abc import Iterable, Sequence
from inspect import Parameter
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

Colour = tuple[int, int, int]
BACKGROUND: Colour = (200, 120, 40)

SHARED_DESCRIPTIONS = {
    "size": "The window: an odd side, (rows, columns), or (frames, rows, columns).",
    "mode": 'How the border is extended: "nearest", "reflect", "mirror", "wrap" or "constant".',
    "cval": 'The value beyond the border when `mode` is "constant".',
    "channel_axis": (
        'The axis of the channels, or None if there is none. "auto" takes a 2-D array as grey,\n'
        "and otherwise the last axis if it is at most 16 long. Other leading axes are a batch."
    ),
    "data_range": (
        "The value of 255 levels. None means the dtype's maximum for 8- and 16-bit integers,\n"
        "and 1 for floats."
    ),
    "nan_policy": (
        'What becomes of a pixel with a NaN or an infinity: "keep" it, "fill" it, or "raise".\n'
        "It never spreads."
    ),
    "out": "Where to write the result. It may be, or overlap, the input.",
    "threads": "None means VECFILT_THREADS, or else the CPUs that this process may use.",
    "backend": 'One of `backends()`, or "auto" for the best.',
    "return_mask": "Whether to return which pixels were replaced, too.",
}

_IMAGE = """\
Parameters
----------
image : array_like, PIL.Image.Image or dask.array.Array
    The image, video or batch to filter."""

_FILTERED = """
Returns
-------
filtered : numpy.ndarray, PIL.Image.Image or dask.array.Array
    Of the same kind, shape and dtype as `image`."""

_REPLACED = """\
replaced : array of bool
    Only with `return_mask`: true for each pixel that differs from the input."""

NOTATION = """\
The window holds n pixels x_i. Its centre is x_C, with C = (n + 1) / 2, and its mean is m.
L is the distance between two vectors, in 8-bit levels, and A is their angle. The totals l(y)
and a(y) add those from y to every pixel, and d(y) = a(y)^gamma * l(y)^(1 - gamma).
Among equal totals the centre comes first, and then row order."""


def _type_text(kind: object) -> str:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return " or ".join(map(_type_text, arguments))
    if origin is Literal:
        return repr(arguments[0])
    if origin is Sequence:
        return "sequence" if arguments == (Any,) else f"sequence of {_type_text(arguments[0])}"
    return "None" if kind is NoneType else str(getattr(origin or kind, "__name__", kind))


def _entry(parameter: Parameter, description: str) -> str:
    heading = f"{parameter.name} : {_type_text(parameter.annotation)}"
    if parameter.default is not Parameter.empty:
        heading += f", default {parameter.default!r}"
    return f"{heading}\n{description}".replace("\n", "\n    ")


def entries(described: Iterable[tuple[Parameter, str]]) -> list[str]:
    return [_entry(parameter, description) for parameter, description in described]


def example(call: str, result: Colour) -> str:
    """Show what `call` makes of one blue impulse on an orange ground."""
    return f"""
Examples
--------
>>> import numpy as np
>>> import vecfilt_c
>>> image = np.full((5, 5, 3), {BACKGROUND}, dtype=np.uint8)
>>> image[2, 2] = (0, 0, 255)
>>> vecfilt_c.{call}[2, 2].tolist()
{list(result)}
"""


def complete(opening: str, parameters: list[str], switches: bool, example: str) -> str:
    returns = [_FILTERED, _REPLACED] if switches else [_FILTERED]
    notes = f"\nNotes\n-----\n{NOTATION}"
    return "\n".join([opening, "", _IMAGE, *parameters, *returns, notes, example])
