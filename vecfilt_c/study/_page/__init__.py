"""The report as one HTML page that loads nothing from elsewhere."""

from collections.abc import Iterator
from importlib import resources
from xml.etree.ElementTree import Element, tostring

from .._results import Results, percent
from . import sections
from .crops import details
from .markup import tag

TITLE = "Impulse noise filter study"
SECTIONS = {
    "best": ("Most effective", sections.most_effective),
    "speed": ("Quality against speed", sections.quality_against_speed),
    "details": ("Details", details),
    "paper": ("Against the paper", sections.against_paper),
    "scores": ("Scores", sections.scores),
    "ranks": ("Average ranks", sections.average_ranks),
    "method": ("Method", sections.method),
}


def render(study: Results) -> str:
    assets = resources.files("vecfilt_c.study") / "assets"
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", TITLE),
        tag("link", rel="icon", href="data:,"),
        tag("style", (assets / "report.css").read_text("utf-8")),
    )
    models = ", ".join(dict.fromkeys(model for model, _ in study.configurations))
    body = tag(
        "body",
        tag("h1", TITLE),
        tag("p", f"Noise: {models}; at {', '.join(map(percent, study.levels))}."),
        tag("dl", *_headlines(study), class_="headlines"),
        tag("nav", *(tag("a", title, href=f"#{key}") for key, (title, _) in SECTIONS.items())),
        *(
            tag("section", tag("h2", title), *content(study), id=key)
            for key, (title, content) in SECTIONS.items()
        ),
        tag("script", (assets / "report.js").read_text("utf-8")),
    )
    page = tostring(tag("html", head, body, lang="en"), "unicode", method="html")
    return f"<!DOCTYPE html>\n{page}\n"


def _headlines(study: Results) -> Iterator[Element]:
    skipped = f" ({len(study.skipped)} skipped)" if study.skipped else ""
    figures = {
        "Best by mean rank": next(iter(study.ranks())),
        "Filters": str(len(study.filters)),
        f"Images{skipped}": str(len(study.images)),
    }
    if agreement := study.agreement():
        figures["Spearman with the paper"] = f"{agreement.spearman:.3f}"
    for label, figure in figures.items():
        yield tag("div", tag("dt", label), tag("dd", figure))
