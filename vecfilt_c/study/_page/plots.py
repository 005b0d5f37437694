"""Labelled scatter plots as inline SVG."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple
from xml.etree.ElementTree import Element

from .markup import tag

WIDTH, HEIGHT = 1040, 620
LEFT, RIGHT, TOP, BOTTOM = 66, WIDTH - 20, 12, HEIGHT - 54
RADIUS = 4
# The box of one letter in the font that report.css gives to labels.
LETTER_WIDTH, LETTER_HEIGHT = 6.7, 12


class Point(NamedTuple):
    name: str
    x: float
    y: float
    kind: str
    tooltip: str


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def overlap(self, other: "Box") -> float:
        width = min(self.right, other.right) - max(self.left, other.left)
        height = min(self.bottom, other.bottom) - max(self.top, other.top)
        return max(width, 0) * max(height, 0)


@dataclass(frozen=True)
class Axis:
    title: str
    low: float
    high: float
    logarithmic: bool = False

    def fraction(self, value: float) -> float:
        """How far along the axis a value lies. A margin keeps the end points off the frame."""
        scale = math.log if self.logarithmic else float
        span = scale(self.high) - scale(self.low)
        return 0.05 + 0.9 * (scale(value) - scale(self.low)) / span if span else 0.5

    def ticks(self) -> list[float]:
        """Round values between the ends."""
        round_values = [digit * 10.0**power for power in range(-9, 10) for digit in (1, 2, 5)]
        if self.logarithmic and self.high >= 10 * self.low:
            return [value for value in round_values if self.low <= value <= self.high]
        if self.low == self.high:
            return [self.low]
        step = next(value for value in round_values if value * 10 >= self.high - self.low)
        return [i * step for i in range(math.ceil(self.low / step), int(self.high / step) + 1)]


def scatter(
    points: Sequence[Point], x: Axis, y: Axis, *, guide: Sequence[tuple[float, float]]
) -> Element:
    """Plot with y growing downwards, so that the best rank is on top. A line follows `guide`."""

    def across(value: float) -> float:
        return LEFT + x.fraction(value) * (RIGHT - LEFT)

    def down(value: float) -> float:
        return TOP + y.fraction(value) * (BOTTOM - TOP)

    plot = tag("svg", viewBox=f"0 0 {WIDTH} {HEIGHT}", role="img")
    plot.set("aria-label", f"{y.title} against {x.title}")
    for value in x.ticks():
        plot.append(_line("grid", across(value), TOP, across(value), BOTTOM))
        plot.append(tag("text", f"{value:g}", x=across(value), y=BOTTOM + 16, class_="axis"))
    for value in y.ticks():
        plot.append(_line("grid", LEFT, down(value), RIGHT, down(value)))
        plot.append(tag("text", f"{value:g}", x=LEFT - 16, y=down(value) + 4, class_="axis"))
    plot.append(tag("text", x.title, x=(LEFT + RIGHT) / 2, y=HEIGHT - 14, class_="axis"))
    plot.append(
        tag("text", y.title, x=-(TOP + BOTTOM) / 2, y=24, transform="rotate(-90)", class_="axis")
    )
    corners = " ".join(f"{across(corner[0]):.1f},{down(corner[1]):.1f}" for corner in guide)
    plot.append(tag("polyline", points=corners, class_="guide"))

    centres = [(across(point.x), down(point.y)) for point in points]
    taken = [Box(cx - RADIUS, cy - RADIUS, cx + RADIUS, cy + RADIUS) for cx, cy in centres]
    for point, (cx, cy) in zip(points, centres, strict=True):
        box = _place_label(cx, cy, len(point.name) * LETTER_WIDTH, taken)
        taken.append(box)
        nearest = min(max(cx, box.left), box.right), min(max(cy, box.top), box.bottom)
        plot.append(
            tag(
                "g",
                tag("title", point.tooltip),
                _line("leader", cx, cy, *nearest),
                tag("circle", cx=cx, cy=cy, r=RADIUS),
                tag("text", point.name, x=box.left, y=box.bottom - 2),
                class_=f"point {point.kind}",
            )
        )
    return plot


def _line(kind: str, x1: float, y1: float, x2: float, y2: float) -> Element:
    return tag("line", x1=x1, y1=y1, x2=x2, y2=y2, class_=kind)


def _place_label(x: float, y: float, width: float, taken: Sequence[Box]) -> Box:
    """The nearest place that covers nothing, or else the one that covers least."""
    frame = Box(LEFT, TOP, RIGHT, BOTTOM)
    directions = [(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, 1), (1, 1), (-1, -1)]
    candidates = []
    for gap in (RADIUS + 2, 12, 20, 30, 44):
        for dx, dy in directions:
            left = x + dx * gap + (dx - 1) * width / 2
            top = y + dy * gap + (dy - 1) * LETTER_HEIGHT / 2
            candidates.append(Box(left, top, left + width, top + LETTER_HEIGHT))

    def hidden_area(box: Box) -> int:
        outside = box.overlap(box) - box.overlap(frame)
        return round(outside + sum(box.overlap(other) for other in taken))

    return min(candidates, key=hidden_area)
