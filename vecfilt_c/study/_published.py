"""The paper's own results. They are data in published/, where paper.json gives their source."""

import csv
import json
from functools import cache
from importlib import resources
from typing import Any

_FOLDER = resources.files(__package__) / "published"

PAPER: dict[str, Any] = json.loads((_FOLDER / "paper.json").read_text("utf-8"))


@cache
def tables() -> dict[tuple[str, str, float], dict[str, float]]:
    """The average rank of each filter, by criterion, noise model and level."""
    found: dict[tuple[str, str, float], dict[str, float]] = {}
    for row in csv.DictReader((_FOLDER / "ranks.csv").read_text("utf-8").splitlines()):
        key = row["criterion"], row["noise"], float(row["level"])
        found.setdefault(key, {})[row["filter"]] = float(row["average_rank"])
    return found


def published_ranks(criterion: str, model: str, level: float) -> dict[str, float]:
    """Return one column of the paper's Tables 9 to 12: average ranks from 0, best first.

    Parameters
    ----------
    criterion
        "mae", "mse", "ncd" or "time".
    model
        "uncorrelated" or "correlated".
    level
        0.05, 0.1 or 0.15.

    Examples
    --------
    >>> from vecfilt_c import study
    >>> study.published_ranks("mae", "uncorrelated", 0.05)["acwddf"]
    1.56
    """
    if (criterion, model, level) not in tables():
        raise ValueError(
            f"the paper has no ranks by {criterion!r} for {model!r} noise at level {level!r}; "
            "use mae, mse, ncd or time, uncorrelated or correlated, and 0.05, 0.1 or 0.15"
        )
    return dict(tables()[criterion, model, level])


PAPER_MODELS = ("uncorrelated", "correlated")
PAPER_LEVELS = (0.05, 0.1, 0.15)
PAPER_FILTERS = tuple(sorted(tables()["mae", "correlated", 0.1]))
