"""The report as one HTML page that loads nothing from elsewhere."""

from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element, tostring

from .. import _shown
from .._markup import asset, tag
from .._results import Results, percent
from .._tables import Table
from . import sections
from .crops import details

TITLE = "Impulse noise filter study"
SECTIONS = {
    "best": ("Most effective", sections.most_effective),
    "speed": ("Quality against speed", sections.quality_against_speed),
    "details": ("Details", details),
    "paper": ("Against the paper", sections.against_paper),
    "scores": ("Scores", sections.scores),
    "levels": ("By noise", sections.by_level),
    "ranks": ("Average ranks", sections.average_ranks),
    "method": ("Method", sections.method),
}


def render(study: Results, tables: Mapping[str, Table], plots: Mapping[str, Element]) -> str:
    contents = sections.Contents(study, tables, plots)
    filled = [
        (key, title, parts)
        for key, (title, fill) in SECTIONS.items()
        if (parts := list(fill(contents)))
    ]
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", TITLE),
        tag("link", rel="icon", href="data:,"),
        tag("style", asset("report.css"), asset("plot.css")),
    )
    models = ", ".join(dict.fromkeys(model for model, _ in study.configurations))
    body = tag(
        "body",
        tag("h1", TITLE),
        tag("p", f"Noise: {models}; at {', '.join(map(percent, study.levels))}."),
        tag("dl", *_headlines(study), class_="headlines"),
        tag("nav", *(tag("a", title, href=f"#{key}") for key, title, _ in filled)),
        *(tag("section", tag("h2", title), *parts, id=key) for key, title, parts in filled),
        tag("script", asset("report.js")),
    )
    page = tostring(tag("html", head, body, lang="en"), "unicode", method="html")
    return f"<!DOCTYPE html>\n{page}\n"


def _headlines(study: Results) -> Iterator[Element]:
    skipped = f" ({len(study.skipped)} skipped)" if study.skipped else ""
    figures = {
        "Best by mean rank": next(iter(_shown.mean_ranks(study))),
        "Filters": str(len(study.filters)),
        f"Images{skipped}": str(len(study.images)),
    }
    if _shown.has_paper_metrics(study) and (agreement := study.agreement()):
        figures["Spearman with the paper"] = f"{agreement.spearman:.3f}"
    for label, figure in figures.items():
        yield tag("div", tag("dt", label), tag("dd", figure))
