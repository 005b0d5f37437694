"""Axes, and the grid that a plot is drawn on."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from xml.etree.ElementTree import Element

from .._markup import tag

# The box of one letter in the font that plot.css gives to labels.
LETTER_WIDTH, LETTER_HEIGHT = 6.7, 12


@dataclass(frozen=True)
class Axis:
    """It runs to the right or upwards, unless it is reversed."""

    title: str
    low: float
    high: float
    logarithmic: bool = False
    is_reversed: bool = False
    measured_at: Sequence[float] = ()

    def fraction(self, value: float) -> float:
        """How far along the axis a value lies. A margin keeps the end points off the frame."""
        scale = math.log if self.logarithmic else float
        span = scale(self.high) - scale(self.low)
        along = 0.05 + 0.9 * (scale(value) - scale(self.low)) / span if span else 0.5
        return 1 - along if self.is_reversed else along

    def ticks(self, most: int) -> dict[str, float]:
        """By their labels: the values measured at if they have room, or else round ones."""
        span = self.high - self.low
        if span <= 1e-9 * max(abs(self.low), abs(self.high), 1e-290):
            values = [self.low]
        elif min((b - a for a, b in pairwise(self.measured_at)), default=0) > span / (2 * most):
            values = list(self.measured_at)
        elif self.logarithmic and self.high >= 10 * self.low:
            values = _round_values(self.low, self.high)
            values = values if len(values) <= 2 * most else values[::3]
        else:
            step = _round_values(span / most, 10 * span)[0]
            first, last = math.ceil(self.low / step), math.floor(self.high / step)
            values = [i * step for i in range(first, last + 1)]
        return {f"{value:.{6 if len(values) == 1 else 12}g}": value for value in values}


def _round_values(low: float, high: float) -> list[float]:
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    values = (digit * 10.0**power for power in powers for digit in (1, 2, 5))
    return [value for value in values if low <= value <= high]


class Frame:
    """An SVG with a grid of the given size. Its margins may be widened for a legend."""

    def __init__(
        self, x: Axis, y: Axis, width: int, height: int, *, above: float = 0, beside: float = 0
    ) -> None:
        self._x, self._y = x, y
        across, up = x.ticks(min(width // 60, 10)), y.ticks(min(height // 36, 10))
        self.left, self.top = 44 + 7.5 * max(map(len, up), default=0), 12 + above
        self.right, self.bottom = self.left + width, self.top + height
        size = round(self.right + 20 + beside), round(self.bottom + 54)
        self.svg = tag(
            "svg",
            width=size[0],
            height=size[1],
            viewBox=f"0 0 {size[0]} {size[1]}",
            role="img",
            aria_label=f"{y.title} against {x.title}",
        )
        for label, value in across.items():
            at = self.place(value, y.low)[0]
            self.add(line("grid", at, self.top, at, self.bottom))
            self.add(tag("text", label, x=at, y=self.bottom + 16, class_="axis"))
        for label, value in up.items():
            at = self.place(x.low, value)[1]
            self.add(line("grid", self.left, at, self.right, at))
            self.add(tag("text", label, x=self.left - 6, y=at + 4, class_="axis tick"))
        middle = (self.left + self.right) / 2, (self.top + self.bottom) / 2
        self.add(tag("text", x.title, x=middle[0], y=self.bottom + 40, class_="axis"))
        self.add(tag("text", y.title, x=-middle[1], y=24, transform="rotate(-90)", class_="axis"))

    def place(self, x: float, y: float) -> tuple[float, float]:
        return (
            self.left + self._x.fraction(x) * (self.right - self.left),
            self.bottom - self._y.fraction(y) * (self.bottom - self.top),
        )

    def add(self, element: Element) -> None:
        self.svg.append(element)


def line(kind: str, x1: float, y1: float, x2: float, y2: float) -> Element:
    return tag("line", x1=x1, y1=y1, x2=x2, y2=y2, class_=kind)


def polyline(kind: str, places: Iterable[tuple[float, float]]) -> Element:
    return tag("polyline", points=" ".join(f"{x:.1f},{y:.1f}" for x, y in places), class_=kind)
