"""The report's tables, apart from how the page or LaTeX writes them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from vecfilt_c._filters import FILTERS

from . import _shown
from ._criteria import PAPER_CRITERIA
from ._ranking import Agreement, describe_differences
from ._results import EFFECTIVE_PLACES, Results, percent


class Cell(NamedTuple):
    """Text, a number as text, or the names of filters. `note` and `merit` are for the page."""

    text: str = ""
    value: float | None = None
    filters: Sequence[str] = ()
    is_best: bool = False
    note: str | None = None
    merit: float | None = None


class Heading(NamedTuple):
    text: str
    group: str = ""


class Table(NamedTuple):
    caption: str
    headings: Sequence[Heading]
    rows: Sequence[Sequence[Cell]]


Column = Mapping[str, Cell]


def all_tables(study: Results) -> dict[str, Table]:
    """Each by the name of its file."""
    tables = {"summary": _summary(study)}
    for criterion, name in _shown.file_names(study.criteria).items():
        tables[f"means-{name}"] = _means(study, criterion)
        tables[f"ranks-{name}"] = _ranks(study, criterion)
    if _shown.has_paper_metrics(study):
        tables["effective"] = _effective(study)
        if study.agreement():
            tables["agreement"] = _agreement(study)
    tables["images"] = _images(study)
    if study.skipped:
        reasons = [[Cell(name), Cell(why)] for name, why in study.skipped.items()]
        tables["skipped"] = Table("Images left out", _headings("Skipped", "Reason"), reasons)
    return tables


def _summary(study: Results) -> Table:
    ranks = _shown.mean_ranks(study)
    families = {name: Cell(FILTERS[name].family if name in FILTERS else "") for name in ranks}
    columns = [
        *([(Heading("Family"), families)] if FILTERS.keys() & ranks else []),
        (Heading("Mean rank"), _rank_column(ranks)),
        *((Heading(_shown.with_unit(m)), _mean_column(study, m)) for m in _shown.metrics(study)),
    ]
    if "time" in study.criteria:
        columns.append((Heading("Megapixels/s"), _column(_shown.megapixels_per_second(study))))
    caption = f"Means over all images and noise, and the mean rank by {_shown.metric_titles(study)}"
    return _by_filter(caption, ranks, columns)


def _means(study: Results, criterion: str) -> Table:
    columns = [
        (Heading(percent(level), model), _mean_column(study, criterion, model, level))
        for model, level in study.configurations
    ]
    return _by_filter(f"Mean {_shown.with_unit(criterion)}", study.means(criterion), columns)


def _ranks(study: Results, criterion: str) -> Table:
    columns = []
    for index, (model, level) in enumerate(study.configurations):
        column = _rank_column(study.ranks(criterion, model, level))
        if paper := study._paper_ranks(criterion, index):
            column = {
                name: cell._replace(note=f"{paper[name]:.2f}" if name in paper else "")
                for name, cell in column.items()
            }
        columns.append((Heading(percent(level), model), column))
    caption = f"Average rank by {_shown.title(criterion)}"
    return _by_filter(caption, study.ranks(criterion), columns)


def _by_filter(
    caption: str, order: Mapping[str, float], columns: Sequence[tuple[Heading, Column]]
) -> Table:
    headings = [Heading("Filter"), *(heading for heading, _ in columns)]
    rows = [[Cell(filters=[name]), *(column[name] for _, column in columns)] for name in order]
    return Table(caption, headings, rows)


def _column(best_first: Mapping[str, float], texts: Mapping[str, str] | None = None) -> Column:
    """Figures that read the same as the best one count as best too."""
    texts = texts or {name: f"{value:.2f}" for name, value in best_first.items()}
    best = texts[next(iter(best_first))]
    return {
        name: Cell(texts[name], value, is_best=texts[name] == best)
        for name, value in best_first.items()
    }


def _mean_column(
    study: Results, criterion: str, model: str | None = None, level: float | None = None
) -> Column:
    texts = _shown.format_means(study, criterion, model, level)
    return _column(study.means(criterion, model, level), texts)


def _rank_column(ranks: Mapping[str, float]) -> Column:
    cells = _column(ranks).items()
    return {name: cell._replace(merit=1 - ranks[name] / len(ranks)) for name, cell in cells}


def _effective(study: Results) -> Table:
    levels = [*((percent(level), level) for level in study.levels), ("every level", None)]
    rows = []
    for label, level in levels:
        names = study.most_effective(level)
        rows.append([Cell(label), Cell(filters=names, is_best=True) if names else Cell("none")])
    caption = (
        f"The filters in the top {EFFECTIVE_PLACES} by MAE, MSE and NCD under every noise model"
    )
    return Table(caption, _headings("Level", "Filters, best first"), rows)


def _agreement(study: Results) -> Table:
    criteria = [name for name in PAPER_CRITERIA if name in study.criteria]
    found = {
        str(noise): [study.agreement(criterion, *noise) for criterion in criteria]
        for noise in study.configurations
    }
    columns = zip(*found.values(), strict=True)
    highest = [max((each.spearman for each in column if each), default=0) for column in columns]
    rows = [
        [Cell(noise), *map(_correlation, row, highest)] for noise, row in found.items() if any(row)
    ]
    headings = _headings("Noise", *map(_shown.title, criteria))
    return Table("Spearman's correlation with the published ranks", headings, rows)


def _correlation(agreement: Agreement | None, highest: float) -> Cell:
    if agreement is None:
        return Cell("all tie", 0)
    text, note = f"{agreement.spearman:.3f}", describe_differences(agreement, 2, separator="\n")
    return Cell(text, agreement.spearman, is_best=text == f"{highest:.3f}", note=note)


def _images(study: Results) -> Table:
    rows = [
        [Cell(name), Cell(str(columns), columns), Cell(str(rows), rows)]
        for name, (rows, columns) in zip(study.images, study.shapes, strict=True)
    ]
    return Table("The clean images", _headings("Image", "Width", "Height"), rows)


def _headings(*texts: str) -> list[Heading]:
    return [Heading(text) for text in texts]
