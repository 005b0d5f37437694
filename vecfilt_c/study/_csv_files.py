"""scores.csv and ranks.csv."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ._results import Results


def scores_csv(study: Results) -> str:
    rows = (
        [study.images[i], *study.configurations[c], study.filters[f]]
        + [float(scores[i, c, f]) for scores in study.scores.values()]
        for i, c, f in np.ndindex(study.scores["mae"].shape)
    )
    criteria = ("seconds" if name == "time" else name for name in study.scores)
    return _csv(["image", "noise", "level", "filter", *criteria], rows)


def ranks_csv(study: Results) -> str:
    def rows() -> Iterator[list[object]]:
        for criterion in study.scores:
            for index, noise in enumerate(study.configurations):
                paper = study._paper_ranks(criterion, index)
                for name, rank in study.ranks(criterion, *noise).items():
                    yield [criterion, *noise, name, round(rank, 4), paper.get(name)]

    return _csv(["criterion", "noise", "level", "filter", "average_rank", "published_rank"], rows())


def _csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([_as_text(cell) for cell in row] for row in (header, *rows))
    return text.getvalue()


def _as_text(cell: object) -> object:
    """A leading apostrophe keeps a spreadsheet from running a name as a formula."""
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@", "'")):
        return f"'{cell}"
    return cell
