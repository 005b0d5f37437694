"""The report's plots, as SVG for the page and for files of their own."""

import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element, tostring

from .. import _shown
from .._markup import asset, tag
from .._ranking import Agreement
from .._results import Results
from .curves import MOST_CURVES, curves
from .frame import Axis
from .scatter import Point, scatter


def all_plots(study: Results) -> dict[str, Element]:
    """Each by the name of its file."""
    plots = {"speed": _quality_against_speed(study)}
    if _shown.has_paper_metrics(study) and (agreement := study.agreement()):
        plots["paper"] = _against_paper(agreement)
    if len(study.levels) > 1:
        filters = _shown.noteworthy(study, MOST_CURVES)[:MOST_CURVES]
        models = _shown.file_names(model for model, _ in study.configurations)
        for criterion, name in _shown.file_names(study.criteria).items():
            for model in models if criterion != "time" else ():
                plot = _against_level(study, criterion, model, filters)
                plots[f"levels-{name}-{models[model]}"] = plot
    return plots


def as_svg(plot: Element) -> str:
    """On white, and with the page's light colours written out, as editors know no variables."""
    colours = dict(reversed(re.findall(r"(--\w+): (#\w+);", asset("report.css"))))
    style = re.sub(r"var\((--\w+)\)", lambda found: colours[found[1]], asset("plot.css"))
    paper = tag("rect", width="100%", height="100%", fill="white")
    svg = tag("svg", tag("style", style), paper, *plot, xmlns="http://www.w3.org/2000/svg")
    svg.attrib.update(plot.attrib)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(svg, "unicode")}\n'


def _quality_against_speed(study: Results) -> Element:
    speeds, ranks = _shown.megapixels_per_second(study), _shown.mean_ranks(study)
    points = [
        Point(
            name,
            speeds[name],
            rank,
            f"{name}: mean rank {rank:.2f}, {speeds[name]:.2f} megapixels/s",
        )
        for name, rank in ranks.items()
    ]
    speed, quality = (
        "Megapixels a second, one thread",
        f"Mean rank by {_shown.metric_titles(study)}",
    )
    return scatter(
        points,
        Axis(speed, min(speeds.values()), max(speeds.values()), logarithmic=True),
        # A longer title would not fit beside the plot.
        Axis(quality if len(quality) <= 44 else "Mean rank", 0, len(ranks) - 1, is_reversed=True),
        guide=_unbeaten(points),
    )


def _unbeaten(best_first: Sequence[Point]) -> list[tuple[float, float]]:
    front: list[tuple[float, float]] = []
    for point in best_first:
        if not front or point.x > front[-1][0]:
            front.append((point.x, point.y))
    return front


def _against_paper(agreement: Agreement) -> Element:
    count = len(agreement.places)
    points = [
        Point(name, paper, ours, f"{name}: {ours:g} here, {paper:g} in the paper")
        for name, (ours, paper) in agreement.places.items()
    ]
    axes = Axis("Place in the paper", 1, count), Axis("Place here", 1, count, is_reversed=True)
    return scatter(points, *axes, guide=[(1, 1), (count, count)])


def _against_level(study: Results, criterion: str, model: str, filters: Sequence[str]) -> Element:
    levels = sorted(each.level for each in study.configurations if each.model == model)
    means = {100 * level: study.means(criterion, model, level) for level in levels}
    lines = {name: [(x, scores[name]) for x, scores in means.items()] for name in filters}
    scores = [score for points in lines.values() for _, score in points]
    x = Axis(f"Level of {model} noise (%)", min(means), max(means), measured_at=list(means))
    return curves(lines, x, Axis(_shown.with_unit(criterion), min(scores), max(scores)))
