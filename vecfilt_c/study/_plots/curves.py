"""A plot with a line for each filter, told apart by colour and, for print, by shape."""

from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element

from .._markup import tag
from .frame import LETTER_WIDTH, Axis, Frame, polyline

MARKS = (
    "M-4,0a4,4 0 1,0 8,0a4,4 0 1,0 -8,0z",
    "M-4,-4h8v8h-8z",
    "M0,-5l5,9h-10z",
    "M0,-5l5,5l-5,5l-5,-5z",
)
# Each mark is used filled, and then hollow.
MOST_CURVES = 2 * len(MARKS)
LEGEND_LINE, SAMPLE_WIDTH = 20, 28


def curves(lines: Mapping[str, Sequence[tuple[float, float]]], x: Axis, y: Axis) -> Element:
    legend_width = SAMPLE_WIDTH + 8 + LETTER_WIDTH * max(map(len, lines))
    frame = Frame(x, y, 340, 270, beside=legend_width)
    # The first is drawn last, so that nothing covers it.
    for index, (name, values) in reversed(list(enumerate(lines.items()))):
        left, level = frame.right + 14, frame.top + LEGEND_LINE * (index + 1)
        places = [frame.place(*point) for point in values]
        marks = (
            tag("path", d=MARKS[index % len(MARKS)], transform=f"translate({cx:.1f} {cy:.1f})")
            for cx, cy in [*places, (left + SAMPLE_WIDTH / 2, level)]
        )
        frame.add(
            tag(
                "g",
                polyline("line", places),
                polyline("line", [(left, level), (left + SAMPLE_WIDTH, level)]),
                *marks,
                tag("text", name, x=left + SAMPLE_WIDTH + 6, y=level + 4),
                class_=f"curve curve{index}" + " hollow" * (index >= len(MARKS)),
            )
        )
    return frame.svg
