"""A scatter plot with a label at each point."""

from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from .._markup import tag
from .._shown import KINDS, kind_of
from .frame import LETTER_HEIGHT, LETTER_WIDTH, Axis, Frame, line, polyline

RADIUS = 4
# So few points fit a plot that is still legible in one column of a paper.
FEW_POINTS = 16
LEGEND_LINE = 16


class Point(NamedTuple):
    name: str
    x: float
    y: float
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


def scatter(
    points: Sequence[Point], x: Axis, y: Axis, *, guide: Sequence[tuple[float, float]]
) -> Element:
    """A line follows `guide`."""
    kinds = [kind for kind in KINDS if any(kind_of(point.name) == kind for point in points)]
    size = (480, 320) if len(points) <= FEW_POINTS else (960, 554)
    frame = Frame(x, y, *size, above=LEGEND_LINE * len(kinds))
    for row, kind in enumerate(kinds, 1):
        level = row * LEGEND_LINE
        dot = tag("circle", cx=frame.left + RADIUS, cy=level - RADIUS, r=RADIUS)
        text = tag("text", KINDS[kind], x=frame.left + 4 * RADIUS, y=level)
        frame.add(tag("g", dot, text, class_=f"key {kind}"))
    frame.add(polyline("guide", (frame.place(*corner) for corner in guide)))

    bounds = Box(frame.left, frame.top, frame.right, frame.bottom)
    centres = [frame.place(point.x, point.y) for point in points]
    taken = [Box(cx - RADIUS, cy - RADIUS, cx + RADIUS, cy + RADIUS) for cx, cy in centres]
    for point, (cx, cy) in zip(points, centres, strict=True):
        box = _place_label(cx, cy, len(point.name) * LETTER_WIDTH, taken, bounds)
        taken.append(box)
        nearest = min(max(cx, box.left), box.right), min(max(cy, box.top), box.bottom)
        frame.add(
            tag(
                "g",
                tag("title", point.tooltip),
                line("leader", cx, cy, *nearest),
                tag("circle", cx=cx, cy=cy, r=RADIUS),
                tag("text", point.name, x=box.left, y=box.bottom - 2),
                class_=f"point {kind_of(point.name)}",
            )
        )
    return frame.svg


def _place_label(x: float, y: float, width: float, taken: Sequence[Box], frame: Box) -> Box:
    """The nearest place that covers nothing, or else the one that covers least."""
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
