"""Checking the arguments of one filter against its declaration."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypedDict

from vecfilt_c._arrays.regions import Window
from vecfilt_c._filters import docstrings
from vecfilt_c._filters.checks import Range, suggestion, window_text
from vecfilt_c._filters.parameters import Parameter, Shared
from vecfilt_c._native.filters import ranges_of

Parameters = Mapping[str, Any]


class Traits(TypedDict, total=False):
    """What neither a signature nor the C library tells about a filter."""

    twin: str  # what to use on one channel, if the filter needs angles
    reach: int  # in window radii, if a result depends on pixels beyond its own window
    effort: int  # for a slow filter: how many times slower than the quickest it is at least
    example_arguments: str
    example_result: docstrings.Colour  # if the example's impulse does not vanish


class Rules(TypedDict):
    """From `vf_rules` in csrc/api/rules.h."""

    size: int
    least_pixels: int
    needs_square: bool
    needs_core: bool
    uses_levels: bool


@dataclass(frozen=True, eq=False)
class Definition:
    """The methods must be pure, because their results are cached."""

    name: str
    traits: Traits
    rules: Rules
    own: Mapping[str, Parameter]
    defaults: Parameters

    def resolve(self, parameters: Parameters, window: Window) -> Parameters:
        """Check the caller's parameters, and return keyword arguments for the native `Plan`."""
        for keyword in parameters:
            if keyword not in self.own:
                raise TypeError(f"{self.name} has no parameter {keyword!r};{self._advice(keyword)}")
        self._check_window(window)
        values = {**self.defaults, **parameters}
        ranges, resolved = ranges_of(self.name, math.prod(window)), {}
        for keyword, parameter in self.own.items():
            if keyword not in values:
                raise TypeError(f"{self.name} needs the keyword {keyword!r}, which has no default")
            if values[keyword] is None and self.defaults.get(keyword, 0) is None:
                continue  # The C library derives it from the window or the image.
            allowed = [Range(**each) for each in ranges.get(keyword, ())]
            resolved[keyword] = parameter.check(keyword, values[keyword], window, allowed)
        return resolved

    def depends_on_scale(self, parameters: Parameters) -> bool:
        # At gamma = 1, a directional distance is the angle alone.
        is_angle_only = "acos" in self.own and parameters.get("gamma") == 1
        return self.rules["uses_levels"] and not is_angle_only

    def _check_window(self, window: Window) -> None:
        frames, rows, columns = window
        got = f"got size {window_text(window)}; use size=3"
        if self.rules["needs_square"] and (frames != 1 or rows != columns):
            raise ValueError(f"{self.name} needs a square 2-D window, {got} or 5")
        if self.rules["needs_core"] and (frames != 1 or min(rows, columns) < 3):
            raise ValueError(f"{self.name} needs a 2-D window with sides of at least 3, {got} or 7")
        if math.prod(window) < (least := self.rules["least_pixels"]):
            raise ValueError(f"{self.name} needs a window of at least {least} pixels, {got}")

    def _advice(self, keyword: str) -> str:
        if keyword == "return_mask":
            return " only a switching filter, such as pgf, has one"
        listing = f" its own are {', '.join(self.own)}" if self.own else " it has none of its own"
        return suggestion(keyword, [*self.own, *Shared.__annotations__], 0.8) or listing
