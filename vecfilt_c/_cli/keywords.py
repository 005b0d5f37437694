"""Flags for the keywords that the filters and `denoise` share, taken from their signatures."""

import argparse
import inspect
from collections.abc import Callable
from typing import Any

import vecfilt_c
from vecfilt_c._files.picture import Frame

from . import values

# The type, placeholder and help of each. The signatures have the defaults.
SHARED: dict[str, tuple[Callable[[str], Any], str, str]] = {
    "size": (values.size, "N", "the window: an odd side, ROWSxCOLUMNS or FRAMESxROWSxCOLUMNS"),
    "mode": (str, "MODE", "the border: nearest, reflect, mirror, wrap or constant"),
    "cval": (values.scalar, "VALUE", "the value beyond a constant border"),
    "data_range": (float, "WHITE", "the value of white, if not the depth's maximum (1 for floats)"),
    "nan_policy": (str, "POLICY", "for pixels with a NaN or infinity: keep, fill or raise"),
    "threads": (int, "N", "how many threads to use (default: every CPU)"),
    "backend": (str, "NAME", f"one of {', '.join(vecfilt_c.backends())}"),
}
DETECTION = ("sensitivity", "cfa")


def flag(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def add_shared(parser: argparse.ArgumentParser, function: Callable[..., Any]) -> None:
    group = parser.add_argument_group("processing")
    for name, parameter in inspect.signature(function).parameters.items():
        if name in SHARED:
            kind, placeholder, text = SHARED[name]
            text += "" if parameter.default is None else f" (default: {parameter.default})"
            group.add_argument(
                flag(name), type=kind, metavar=placeholder, help=text, default=argparse.SUPPRESS
            )


def add_detection(group: Any) -> None:
    group.add_argument(
        "--sensitivity",
        type=float,
        metavar="N",
        default=argparse.SUPPRESS,
        help="above 1 finds fainter defects, and below 1 changes less (default: 1)",
    )
    group.add_argument(
        "--cfa",
        type=values.cfa,
        metavar="PATTERN",
        default=argparse.SUPPRESS,
        help="a raw frame's mosaic: auto, none, a name such as RGGB, or colour indices such as "
        "'0,1;1,2' (default: auto)",
    )


def given(arguments: argparse.Namespace, names: Any = SHARED) -> dict[str, Any]:
    return {name: value for name, value in vars(arguments).items() if name in names}


def for_frame(frame: Frame, keywords: dict[str, Any]) -> dict[str, Any]:
    """Add what the file says of its own channels and scale."""
    return {"channel_axis": -1, "data_range": frame.full_scale, **keywords}


def with_pattern(frame: Frame, keywords: dict[str, Any]) -> dict[str, Any]:
    """Add the colour filter pattern that the file states, unless --cfa was given."""
    return keywords if frame.mosaic is None else {"cfa": frame.mosaic, **keywords}
