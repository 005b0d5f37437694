"""What the tables, plots and terminal show of a study, and how they write it."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from vecfilt_c._filters import FILTERS

from ._criteria import BUILT_IN, PAPER_METRICS
from ._published import PAPER_FILTERS
from ._results import Results

KINDS = {
    "switching": "repairs only pixels that fail a test",
    "uniform": "filters every pixel",
    "guest": "not ranked by Celebi et al.",
}
_DECIMALS = {"mae": 3, "mse": 1, "ncd": 4, "psnr": 2, "ssim": 4, "f1": 4}
_UNITS = {"psnr": " (dB)", "time": " (ms)"}


def kind_of(name: str) -> str:
    if name not in PAPER_FILTERS:
        return "guest"
    return "switching" if FILTERS[name].switches else "uniform"


def title(criterion: str) -> str:
    return criterion.upper() if criterion in BUILT_IN and criterion != "time" else criterion


def with_unit(criterion: str) -> str:
    return title(criterion) + _UNITS.get(criterion, "")


def metrics(study: Results) -> tuple[str, ...]:
    """The shown criteria of quality, or the paper's if only time is shown."""
    return tuple(name for name in study.criteria if name != "time") or PAPER_METRICS


def metric_titles(study: Results) -> str:
    *others, last = map(title, metrics(study))
    return f"{', '.join(others)} and {last}" if others else last


def has_paper_metrics(study: Results) -> bool:
    """The paper's own conclusions are shown only beside the criteria that they rest on."""
    return set(PAPER_METRICS) <= set(study.criteria)


def mean_ranks(study: Results) -> dict[str, float]:
    return study._average_ranks(metrics(study))


def megapixels_per_second(study: Results) -> dict[str, float]:
    megapixels = float(np.prod(study.shapes, axis=1).mean()) / 1e6
    return {name: megapixels / seconds for name, seconds in study.means("time").items()}


def noteworthy(study: Results, count: int) -> list[str]:
    """The plain vector median and all guests, and the best others up to `count`. Best first."""
    ranked = list(mean_ranks(study))
    always = [name for name in ranked if name == "vmf" or kind_of(name) == "guest"]
    others = [name for name in ranked if name not in always]
    return sorted(always + others[: max(count - len(always), 1)], key=ranked.index)


def format_score(criterion: str, value: float, among: Sequence[float] = ()) -> str:
    """A score of unknown size gets the decimals that give the median of `among` four digits."""
    if criterion in _DECIMALS:
        return f"{value:.{_DECIMALS[criterion]}f}"
    typical = float(np.median([abs(each) for each in among or [value] if each] or [1]))
    if not 1e-4 <= typical < 1e7:
        return f"{value:.3e}"
    return f"{value:.{max(3 - math.floor(math.log10(typical)), 0)}f}"


def format_means(
    study: Results, criterion: str, model: str | None = None, level: float | None = None
) -> dict[str, str]:
    """Best first, in the unit of `with_unit`."""
    factor = 1e3 if criterion == "time" else 1
    among = [mean * factor for mean in study.means(criterion).values()]
    means = study.means(criterion, model, level)
    return {name: format_score(criterion, mean * factor, among) for name, mean in means.items()}


def file_names(names: Iterable[str]) -> dict[str, str]:
    """For each name, another that is safe in a file's name and differs from the rest."""
    names = list(dict.fromkeys(names))
    words = (re.sub(r"[^a-z0-9]+", "_", name.lower())[:40].strip("_") or "own" for name in names)
    return dict(zip(names, distinct(words, "{}_{}"), strict=True))


def distinct(names: Iterable[str], numbered: str) -> list[str]:
    """Tell equal names apart, by putting each repeat and a number into the format `numbered`."""
    found: dict[str, None] = {}
    for name in names:
        candidate, number = name, 1
        while candidate in found:
            number += 1
            candidate = numbered.format(name, number)
        found[candidate] = None
    return list(found)
