"""Ranks, and how well two rankings agree."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


def rank(values: ArrayLike) -> NDArray[np.float64]:
    """Rank along the last axis from 0, lowest first. Equal values share the mean of their ranks."""
    row = np.asarray(values, np.float64)[..., None, :]
    column = row.swapaxes(-1, -2)
    return np.asarray((row < column).sum(-1) + ((row == column).sum(-1) - 1) / 2)


def best_first(
    names: Iterable[str], values: Iterable[Any], *, maximize: bool = False
) -> dict[str, float]:
    pairs = zip(names, map(float, values), strict=True)
    return dict(sorted(pairs, key=lambda pair: pair[1], reverse=maximize))


@dataclass(frozen=True)
class Agreement:
    """Our ranking beside the paper's, over the filters that are in both.

    Attributes
    ----------
    spearman
        Spearman's rank correlation: 1 for the same order, -1 for the reverse.
    places
        Each filter's place here and in the paper, counted from 1, in our order.
    """

    spearman: float
    places: Mapping[str, tuple[float, float]]

    def differ_most(self, count: int = 5) -> list[str]:
        """Name up to `count` filters whose two places are furthest apart."""
        gaps = {name: abs(ours - paper) for name, (ours, paper) in self.places.items()}
        return [name for name in sorted(gaps, key=lambda name: -gaps[name])[:count] if gaps[name]]


def describe_differences(agreement: Agreement, count: int, separator: str = ", ") -> str:
    """The filters that differ most, each with its place here and then in the paper."""
    names = agreement.differ_most(count)
    texts = ("{} ({:g}, {:g})".format(name, *agreement.places[name]) for name in names)
    return separator.join(texts) or "none"


def compare(ours: Mapping[str, float], paper: Mapping[str, float]) -> Agreement | None:
    """Lower values are better. None if the filters in common are too few, or all tie."""
    shared = sorted((name for name in ours if name in paper), key=ours.__getitem__)
    if len(shared) < 3:
        return None
    places = 1 + rank([[values[name] for name in shared] for values in (ours, paper)])
    if not places.std(axis=1).all():
        return None
    return Agreement(
        spearman=float(np.asarray(np.corrcoef(places))[0, 1]),
        places={name: (a, b) for name, (a, b) in zip(shared, places.T.tolist(), strict=True)},
    )
