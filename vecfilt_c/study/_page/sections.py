"""The page's sections. One that yields nothing is left out."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple
from xml.etree.ElementTree import Element

from .. import _published, _shown
from .._markup import tag
from .._ranking import describe_differences
from .._results import EFFECTIVE_PLACES, Results
from .._tables import Table
from .tables import as_html


class Contents(NamedTuple):
    study: Results
    tables: Mapping[str, Table]
    plots: Mapping[str, Element]

    def table(self, key: str) -> Element:
        return as_html(key.removeprefix("ranks-"), self.tables[key])

    def plot(self, key: str) -> Element:
        return tag("div", self.plots[key], class_="card")

    def folded_tables(self, prefix: str) -> Iterator[Element]:
        for index, key in enumerate(key for key in self.tables if key.startswith(prefix)):
            summary = tag("summary", self.tables[key].caption)
            yield tag("details", summary, self.table(key), open=None if index else "")


def most_effective(contents: Contents) -> Iterator[Element]:
    if "effective" not in contents.tables:
        return
    too_few = len(contents.study.filters) <= EFFECTIVE_PLACES
    yield tag(
        "p",
        f"{contents.tables['effective'].caption}, as in the paper's Table 13."
        + (" With so few filters, that is all of them." if too_few else ""),
    )
    yield contents.table("effective")


def quality_against_speed(contents: Contents) -> Iterator[Element]:
    yield tag(
        "p",
        "The best filters are at the top, and the fastest on the right. The line joins those "
        "that no other filter beats at both.",
    )
    yield contents.plot("speed")


def against_paper(contents: Contents) -> Iterator[Element]:
    if not _shown.has_paper_metrics(contents.study):
        return
    overall = contents.study.agreement()
    if overall is None:
        yield tag(
            "p",
            "A comparison needs one pass, one of the paper's noise configurations, and at least "
            "three of its filters that do not all tie.",
        )
        return
    yield tag(
        "p",
        f"The {len(overall.places)} filters that both rankings have, by their mean rank by MAE, "
        "MSE and NCD. A filter above the line does better here. Those that differ most, with "
        f"their places here and in the paper: {describe_differences(overall, 5)}.",
    )
    yield contents.plot("paper")
    yield tag("h3", "Spearman's correlation")
    yield tag(
        "p",
        "Under each figure are the filters that differ most. The paper timed scalar code, so its "
        "order by time is comparable only with that of the reference back end.",
    )
    yield contents.table("agreement")


def scores(contents: Contents) -> Iterator[Element]:
    caption = contents.tables["summary"].caption
    yield tag("p", f"{caption}, counted from 0. The best are bold. Click a heading to sort.")
    yield contents.table("summary")


def by_level(contents: Contents) -> Iterator[Element]:
    plots = [contents.plot(key) for key in contents.plots if key.startswith("levels-")]
    yield tag("p", "Means over the images. The tables have every filter.")
    yield tag("div", *plots, class_="plots")
    yield from contents.folded_tables("means-")


def average_ranks(contents: Contents) -> Iterator[Element]:
    yield tag(
        "p",
        "As in the paper's Tables 9 to 12: each filter's rank on each image, counted from 0, "
        f"averaged over the images. A small figure is the published one, among "
        f"{len(_published.PAPER_FILTERS)} filters on {_published.PAPER['ranks']['images']} images.",
    )
    yield from contents.folded_tables("ranks-")


def method(contents: Contents) -> Iterator[Element]:
    yield tag("ul", *(tag("li", note) for note in _notes(contents.study)))
    yield from (contents.table(key) for key in ("images", "skipped") if key in contents.tables)


def _notes(study: Results) -> Iterator[str]:
    models = {model for model, _ in study.configurations}
    yield (
        "Unless a name says otherwise, the library's filters run at their defaults. Every filter "
        f"gets the same noisy image, made from seed {study.seed}."
    )
    if study.passes > 1:
        yield f"Each filter runs {study.passes} times, each time on its last result."
    if "uncorrelated" in models:
        yield (
            "For uncorrelated noise the level is the share of pixels hit, so each channel is hit "
            "with probability 1 \N{MINUS SIGN} \N{CUBE ROOT}(1 \N{MINUS SIGN} level). The paper "
            "defines it for each channel, but its rankings match this reading."
        )
    if "mixed" in models:
        yield (
            "Mixed noise is Gaussian, with a sigma of 100 times the level in 8-bit levels, and "
            "then random-valued impulses."
        )
    yield "Filters with equal scores share the mean of their ranks."
    yield from (_DEFINITIONS[name] for name in _shown.metrics(study) if name in _DEFINITIONS)
    if study.maximize:
        yield f"Higher is better for {', '.join(map(_shown.title, study.maximize))}."
    yield (
        f"Each time is that of {'a single call' if study.passes == 1 else 'all passes'}, with the "
        f"{study.backend} back end on one thread of this processor: {study.cpu}. The whole study "
        f"took {study.seconds:.1f} s."
    )
    yield f"The paper is {_published.PAPER['citation']}."


_DEFINITIONS = {
    "mae": "MAE is in 8-bit levels.",
    "mse": "MSE is in squared 8-bit levels.",
    "ncd": "NCD is measured in CIELAB, from sRGB with a D65 white.",
    "psnr": "PSNR counts as at most 100 dB on each image.",
    "ssim": "SSIM is the mean over the channels, in Gaussian windows with a sigma of 1.5.",
    "f1": "F1 compares the pixels that a filter changed with those that impulses changed.",
}
