"""The page's sections of tables, plots and text."""

from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

import numpy as np

from vecfilt_c._filters import FILTERS

from .. import _published
from .._ranking import Agreement, describe_differences
from .._results import CRITERIA, EFFECTIVE_PLACES, METRICS, Results, percent
from .markup import tag
from .plots import Axis, Point, scatter
from .tables import FORMATS, NAMES, filter_name, kind_of, legend, number, shaded_rank, table


def most_effective(study: Results) -> Iterator[Element]:
    too_few = len(study.filters) <= EFFECTIVE_PLACES
    yield tag(
        "p",
        f"The filters in the top {EFFECTIVE_PLACES} by MAE, MSE and NCD under every noise model, "
        "as in the paper's Table 13."
        + (" With so few filters, that is all of them." if too_few else ""),
    )
    levels = [(percent(level), level) for level in study.levels]
    yield table(
        "effective",
        ["Level", "Filters, best first"],
        (
            [tag("td", label, data_value=level), _names(study.most_effective(level))]
            for label, level in [*levels, ("every level", None)]
        ),
    )


def _names(filters: Sequence[str]) -> Element:
    spaced: list[Element | str] = [part for name in filters for part in (filter_name(name), " ")]
    return tag("td", *(spaced or ["none"]))


def quality_against_speed(study: Results) -> Iterator[Element]:
    speeds, ranks = _megapixels_per_second(study), study.ranks()
    points = [
        Point(
            name,
            speeds[name],
            rank,
            kind_of(name),
            f"{name}: mean rank {rank:.2f}, {speeds[name]:.2f} megapixels/s",
        )
        for name, rank in ranks.items()
    ]
    yield tag(
        "p",
        "The best filters are at the top, and the fastest on the right. The line joins those "
        "that no other filter beats at both.",
    )
    speed = "Megapixels a second, one thread"
    plot = scatter(
        points,
        Axis(speed, min(speeds.values()), max(speeds.values()), logarithmic=True),
        Axis("Mean rank by MAE, MSE and NCD", 0, len(ranks) - 1),
        guide=_unbeaten(points),
    )
    yield tag("div", legend(ranks), plot, class_="card")


def _unbeaten(best_first: Sequence[Point]) -> list[tuple[float, float]]:
    front: list[tuple[float, float]] = []
    for point in best_first:
        if not front or point.x > front[-1][0]:
            front.append((point.x, point.y))
    return front


def against_paper(study: Results) -> Iterator[Element]:
    overall = study.agreement()
    if overall is None:
        yield tag(
            "p",
            "A comparison needs one of the paper's noise configurations, and at least three of "
            "its filters that do not all tie.",
        )
        return
    count = len(overall.places)
    yield tag(
        "p",
        f"The {count} filters that both rankings have, by mean rank. A filter above the line does "
        "better here. Those that differ most, with their places here and in the paper: "
        f"{describe_differences(overall, 5)}.",
    )
    points = [
        Point(name, paper, ours, kind_of(name), f"{name}: {ours:g} here, {paper:g} in the paper")
        for name, (ours, paper) in overall.places.items()
    ]
    axes = Axis("Place in the paper", 1, count), Axis("Place here", 1, count)
    plot = scatter(points, *axes, guide=[(1, 1), (count, count)])
    yield tag("div", legend(overall.places), plot, class_="card")
    yield tag("h3", "Spearman's correlation")
    yield tag(
        "p",
        "Under each figure are the filters that differ most. The paper timed scalar code, so its "
        "order by time is comparable only with that of the reference back end.",
    )
    rows = {
        str(noise): [study.agreement(criterion, *noise) for criterion in CRITERIA]
        for noise in study.configurations
    }
    yield table(
        "agreement",
        ["Noise", *NAMES.values()],
        ([tag("td", noise), *map(_correlation, row)] for noise, row in rows.items() if any(row)),
    )


def _correlation(agreement: Agreement | None) -> Element:
    if agreement is None:
        return tag("td", "all tie", class_="number")
    cell = number(agreement.spearman, ".3f")
    cell.append(tag("small", describe_differences(agreement, 2, separator="\n")))
    return cell


def scores(study: Results) -> Iterator[Element]:
    yield tag(
        "p",
        "Means over all images and noise. The mean rank is that by MAE, MSE and NCD, counted "
        "from 0. Click a heading to sort.",
    )
    means = {metric: study.means(metric) for metric in METRICS}
    speeds = _megapixels_per_second(study)
    yield table(
        "summary",
        ["Filter", "Family", "Mean rank", "MAE", "MSE", "NCD", "Megapixels/s"],
        (
            [
                tag("td", filter_name(name)),
                tag("td", FILTERS[name].family if name in FILTERS else ""),
                shaded_rank(rank, len(study.filters)),
                *(number(means[metric][name], FORMATS[metric]) for metric in METRICS),
                number(speeds[name], ".2f"),
            ]
            for name, rank in study.ranks().items()
        ),
    )


def average_ranks(study: Results) -> Iterator[Element]:
    yield tag(
        "p",
        "As in the paper's Tables 9 to 12: each filter's rank on each image, counted from 0, "
        f"averaged over the images. The small figure is the published one, among "
        f"{len(_published.PAPER_FILTERS)} filters on {_published.PAPER['ranks']['images']} images.",
    )
    for criterion in CRITERIA:
        rows = {name: [tag("td", filter_name(name))] for name in study.ranks(criterion)}
        for noise in study.configurations:
            paper = _published.tables().get((criterion, *noise), {})
            for name, rank in study.ranks(criterion, *noise).items():
                cell = shaded_rank(rank, len(study.filters))
                if paper:
                    cell.append(tag("small", f"{paper[name]:.2f}" if name in paper else ""))
                rows[name].append(cell)
        ranks = table(criterion, ["Filter", *map(str, study.configurations)], rows.values())
        summary = tag("summary", f"By {NAMES[criterion]}")
        yield tag("details", summary, ranks, open="" if criterion == "mae" else None)


def method(study: Results) -> Iterator[Element]:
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
    yield table(
        "images",
        ["Image", "Width", "Height"],
        (
            [tag("td", name), number(columns, "d"), number(rows, "d")]
            for name, (rows, columns) in zip(study.images, study.shapes, strict=True)
        ),
    )
    if study.skipped:
        reasons = ([tag("td", name), tag("td", why)] for name, why in study.skipped.items())
        yield table("skipped", ["Skipped", "Reason"], reasons)


def _megapixels_per_second(study: Results) -> dict[str, float]:
    megapixels = float(np.prod(study.shapes, axis=1).mean()) / 1e6
    return {name: megapixels / seconds for name, seconds in study.means("time").items()}
