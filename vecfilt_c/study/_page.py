"""The report as one HTML page that loads nothing from elsewhere."""

import base64
import io
from collections.abc import Iterable, Iterator, Sequence
from importlib import resources
from xml.etree.ElementTree import Element, tostring

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from vecfilt_c import FILTERS

from . import _published
from ._markup import tag
from ._plots import Axis, Point, scatter
from ._ranking import describe_differences
from ._results import CRITERIA, EFFECTIVE_PLACES, METRICS, Figure, Study, percent

TITLE = "Impulse noise filter study"
NAMES = {"mae": "MAE", "mse": "MSE", "ncd": "NCD", "time": "time"}
FORMATS = {"mae": ".3f", "mse": ".1f", "ncd": ".4f"}
KINDS = {
    "switching": "repairs only pixels that fail a test",
    "uniform": "filters every pixel",
    "guest": "not in the paper's ranking",
}
BEST_IN_FIGURE = 9


def render(study: Study) -> str:
    sections = {
        "overall": ("Overall", _overall(study)),
        "speed": ("Quality against speed", _quality_against_speed(study)),
        "paper": ("Against the paper", _against_paper(study)),
        "details": ("Details", _details(study)),
        "ranks": ("Average ranks", _rank_tables(study)),
        "method": ("Method and images", _method(study)),
    }
    assets = resources.files(__package__) / "assets"
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", TITLE),
        tag("link", rel="icon", href="data:,"),
        tag("style", (assets / "report.css").read_text("utf-8")),
    )
    body = tag(
        "body",
        tag("h1", TITLE),
        tag(
            "p",
            f"Filters: {len(study.filters)}. Images: {len(study.images)}"
            + (f", and {len(study.skipped)} skipped" if study.skipped else "")
            + f". Noise: {', '.join(map(str, study.configurations))}.",
        ),
        tag("nav", *(tag("a", title, href=f"#{key}") for key, (title, _) in sections.items())),
        *(
            tag("section", tag("h2", title), *content, id=key)
            for key, (title, content) in sections.items()
        ),
        tag("script", (assets / "report.js").read_text("utf-8")),
    )
    page = tostring(tag("html", head, body, lang="en"), "unicode", method="html")
    return f"<!DOCTYPE html>\n{page}\n"


def _overall(study: Study) -> Iterator[Element]:
    yield tag("h3", "Most effective filters")
    yield tag(
        "p",
        f"Those in the top {EFFECTIVE_PLACES} by MAE, MSE and NCD under every noise model, "
        "as in the paper's Table 13.",
    )
    levels = [(percent(level), level) for level in study.levels]
    yield _table(
        "effective",
        ["Level", "Filters, best first"],
        (
            [
                tag("td", label, data_value=level),
                tag("td", ", ".join(study.most_effective(level)) or "none"),
            ]
            for label, level in [*levels, ("every level", None)]
        ),
    )
    yield tag("h3", "All filters")
    yield tag(
        "p",
        "Means over all images and noise. The mean rank is that by MAE, MSE and NCD, counted "
        "from 0. Click a heading to sort.",
    )
    means = {metric: study.means(metric) for metric in METRICS}
    speeds = _megapixels_per_second(study)
    yield _table(
        "summary",
        ["Filter", "Family", "Mean rank", "MAE", "MSE", "NCD", "Megapixels/s"],
        (
            [
                tag("td", name, class_=_kind(name)),
                tag("td", FILTERS[name].family if name in FILTERS else ""),
                _number(rank, ".2f"),
                *(_number(means[metric][name], FORMATS[metric]) for metric in METRICS),
                _number(speeds[name], ".1f"),
            ]
            for name, rank in study.ranks().items()
        ),
    )


def _quality_against_speed(study: Study) -> Iterator[Element]:
    speeds, ranks = _megapixels_per_second(study), study.ranks()
    points = [
        Point(
            name,
            speeds[name],
            rank,
            _kind(name),
            f"{name}: mean rank {rank:.2f}, {speeds[name]:.1f} megapixels/s",
        )
        for name, rank in ranks.items()
    ]
    yield tag("p", "The best filters are at the top, and the fastest on the right.")
    yield _legend(points)
    yield scatter(
        points,
        Axis(
            "Megapixels a second, one thread",
            min(speeds.values()),
            max(speeds.values()),
            logarithmic=True,
        ),
        Axis("Mean rank by MAE, MSE and NCD", 0, len(ranks) - 1),
    )


def _against_paper(study: Study) -> Iterator[Element]:
    overall = study.agreement()
    if overall is None:
        yield tag(
            "p",
            "A comparison needs one of the paper's noise configurations, and at least three of "
            "its filters that do not all tie.",
        )
        return
    yield tag(
        "p",
        f"The {len(overall.places)} filters that both rankings have, by mean rank. Spearman's "
        f"correlation is {overall.spearman:.3f}. A filter above the line does better here.",
    )
    points = [
        Point(name, paper, ours, _kind(name), f"{name}: {ours:g} here, {paper:g} in the paper")
        for name, (ours, paper) in overall.places.items()
    ]
    yield _legend(points)
    yield scatter(
        points,
        Axis("Place in the paper", 1, len(points)),
        Axis("Place here", 1, len(points)),
        diagonal=True,
    )
    yield tag("h3", "Spearman's correlation, and the filters that differ most")
    yield tag(
        "p",
        "Each filter has its place here, then in the paper. The paper timed scalar code, so "
        "its order by time is comparable only with that of the reference back end.",
    )
    yield _table(
        "agreement",
        ["Criterion", "Noise", "Spearman", "Differ most"],
        (
            [
                tag("td", NAMES[criterion]),
                tag("td", str(noise)),
                _number(agreement.spearman, ".3f"),
                tag("td", describe_differences(agreement, 3)),
            ]
            for criterion in CRITERIA
            for noise in study.configurations
            if (agreement := study.agreement(criterion, *noise))
        ),
    )


def _details(study: Study) -> Iterator[Element]:
    yield tag(
        "p",
        "The busiest part of an image, enlarged, after the best filters, the plain vector median "
        "and any that the paper does not rank. The scores are those of the whole image.",
    )
    best = list(study.ranks())
    shown = [
        name
        for place, name in enumerate(best)
        if place < BEST_IN_FIGURE or name == "vmf" or _kind(name) == "guest"
    ]
    for figure in study._figures:
        noise = study.configurations[figure.configuration]
        yield tag("h3", tag("bdi", study.images[figure.image]), f", {noise}")
        yield tag(
            "div",
            _crop(figure.clean, "original"),
            _crop(figure.noisy, "noisy"),
            *(_crop(figure.filtered[name], name, _scores(study, figure, name)) for name in shown),
            class_="crops",
        )


def _scores(study: Study, figure: Figure, name: str) -> list[str]:
    index = figure.image, figure.configuration, study.filters.index(name)
    return [f"{NAMES[each]} {study.scores[each][index]:{FORMATS[each]}}" for each in METRICS]


def _crop(pixels: NDArray[np.uint8], name: str, scores: Sequence[str] = ()) -> Element:
    png = io.BytesIO()
    Image.fromarray(pixels).save(png, "PNG")
    source = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
    caption = tag("figcaption", tag("b", name), *(tag("span", score) for score in scores))
    return tag("figure", tag("img", src=source, alt=name), caption)


def _rank_tables(study: Study) -> Iterator[Element]:
    yield tag(
        "p",
        "As in the paper's Tables 9 to 12: each filter's rank on each image, counted from 0, "
        f"averaged over the images. The small figure is the published one, among "
        f"{len(_published.PAPER_FILTERS)} filters on {_published.PAPER['ranks']['images']} images.",
    )
    for criterion in CRITERIA:
        rows = {name: [tag("td", name, class_=_kind(name))] for name in study.ranks(criterion)}
        for noise in study.configurations:
            paper = _published.tables().get((criterion, *noise), {})
            for name, rank in study.ranks(criterion, *noise).items():
                cell = _number(rank, ".2f")
                if paper:
                    cell.append(tag("small", f"{paper[name]:.2f}" if name in paper else ""))
                rows[name].append(cell)
        table = _table(criterion, ["Filter", *map(str, study.configurations)], rows.values())
        summary = tag("summary", f"By {NAMES[criterion]}")
        yield tag("details", summary, table, open="" if criterion == "mae" else None)


def _method(study: Study) -> Iterator[Element]:
    notes = [
        "The library's filters run at their defaults, on a 3\N{MULTIPLICATION SIGN}3 window. "
        f"Every filter gets the same noisy image, made from seed {study.seed}.",
        "For uncorrelated noise the level is the share of pixels hit, so each channel is hit "
        "with probability 1 \N{MINUS SIGN} \N{CUBE ROOT}(1 \N{MINUS SIGN} level). The paper "
        "defines it for each channel, but its rankings match this reading.",
        "Filters with equal scores share the mean of their ranks. MAE and MSE are in 8-bit "
        "levels. NCD is measured in CIELAB, from sRGB with a D65 white.",
        f"Each time is that of a single call, with the {study.backend} back end on one thread of "
        f"this processor: {study.cpu}. The whole study took {study.seconds:.1f} s.",
        f"The published ranks are from {_published.PAPER['citation']}.",
    ]
    yield tag("ul", *(tag("li", note) for note in notes))
    yield _table(
        "images",
        ["Image", "Width", "Height"],
        (
            [tag("td", name), _number(columns, "d"), _number(rows, "d")]
            for name, (rows, columns) in zip(study.images, study.shapes, strict=True)
        ),
    )
    if study.skipped:
        reasons = ([tag("td", name), tag("td", why)] for name, why in study.skipped.items())
        yield _table("skipped", ["Skipped", "Reason"], reasons)


def _megapixels_per_second(study: Study) -> dict[str, float]:
    megapixels = float(np.prod(study.shapes, axis=1).mean()) / 1e6
    return {name: megapixels / seconds for name, seconds in study.means("time").items()}


def _kind(name: str) -> str:
    if name not in _published.PAPER_FILTERS:
        return "guest"
    return "switching" if FILTERS[name].switches else "uniform"


def _legend(points: Sequence[Point]) -> Element:
    kinds = [kind for kind in KINDS if any(point.kind == kind for point in points)]
    return tag("p", *(tag("span", KINDS[kind], class_=kind) for kind in kinds), class_="legend")


def _number(value: float, format_: str) -> Element:
    return tag("td", format(value, format_), data_value=repr(value), class_="number")


def _table(key: str, headings: Sequence[str], rows: Iterable[Sequence[Element]]) -> Element:
    body = tag("tbody", *(tag("tr", *row) for row in rows))
    head = tag("tr", *(tag("th", tag("button", heading), scope="col") for heading in headings))
    for heading, cell in zip(head, body[0] if len(body) else (), strict=False):
        if cell.get("class") == "number":
            heading.set("class", "number")
    return tag("div", tag("table", tag("thead", head), body, id=f"{key}-table"), class_="scroll")
