"""What a study scores by, and which way is better."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from vecfilt_c._arrays.inputs import Array

from ._names import check_functions, check_names

Metric = Callable[[Array, Array], Any]

PAPER_METRICS = ("mae", "mse", "ncd")
PAPER_CRITERIA = (*PAPER_METRICS, "time")
MAXIMIZED = ("psnr", "ssim", "f1")
BUILT_IN = (*PAPER_CRITERIA, *MAXIMIZED)
# These stand beside the criteria, as keys of study.json or columns of scores.csv.
RESERVED = ("quality", "most_effective", "image", "noise", "level", "filter", "seconds")


class Criteria(NamedTuple):
    shown: tuple[str, ...]
    maximize: tuple[str, ...]
    own: Mapping[str, Metric]


def computed(shown: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys((*PAPER_CRITERIA, *shown)))


def check_criteria(
    criteria: Iterable[str], metrics: Mapping[str, Metric] | None, maximize: Iterable[str]
) -> Criteria:
    """The caller's metrics are shown last, unless `criteria` gives them a place."""
    own = check_functions("metrics", metrics, (*BUILT_IN, *RESERVED), "a criterion or a column")
    chosen = check_names("criterion", criteria, (*BUILT_IN, *own), own="metrics")
    shown = tuple(dict.fromkeys((*chosen, *own)))
    if not shown:
        raise ValueError("criteria and metrics are both empty; name at least one criterion")
    higher = (*MAXIMIZED, *check_names("metric to maximize", maximize, (*own, *MAXIMIZED)))
    return Criteria(shown, tuple(name for name in shown if name in higher), own)
