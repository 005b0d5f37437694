"""What a study measured, and the paper's tables computed from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _published
from ._criteria import BUILT_IN, PAPER_CRITERIA, PAPER_METRICS
from ._ranking import Agreement, best_first, compare, rank

EFFECTIVE_PLACES = 10


class Configuration(NamedTuple):
    model: str
    level: float

    def __str__(self) -> str:
        return f"{self.model} {percent(self.level)}"


def percent(level: float) -> str:
    return f"{level * 100:.6g}%"


@dataclass(frozen=True)
class Figure:
    """One detail of an image as 8-bit RGB: clean, noisy, and after each filter."""

    image: int
    configuration: int
    clean: NDArray[np.uint8]
    noisy: NDArray[np.uint8]
    filtered: Mapping[str, NDArray[np.uint8]]


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """All of a `Study` that the report reads."""

    images: tuple[str, ...]
    shapes: tuple[tuple[int, int], ...]
    configurations: tuple[Configuration, ...]
    filters: tuple[str, ...]
    scores: Mapping[str, NDArray[np.float64]]
    skipped: Mapping[str, str]
    seed: int
    backend: str
    cpu: str
    seconds: float
    _figures: Sequence[Figure] = field(default=())
    criteria: tuple[str, ...] = field(default=PAPER_CRITERIA, kw_only=True)
    maximize: tuple[str, ...] = field(default=(), kw_only=True)
    passes: int = field(default=1, kw_only=True)

    @property
    def levels(self) -> tuple[float, ...]:
        """The noise levels that were run."""
        return tuple(dict.fromkeys(level for _, level in self.configurations))

    def ranks(
        self, criterion: str = "quality", model: str | None = None, level: float | None = None
    ) -> dict[str, float]:
        """Return each filter's average rank over the images, counted from 0, best first."""
        return self._average_ranks(self._expand(criterion), model, level)

    def means(
        self, criterion: str, model: str | None = None, level: float | None = None
    ) -> dict[str, float]:
        """Return each filter's mean score over the images, best first."""
        _check_criterion(criterion, tuple(self.scores))
        scores = self.scores[criterion][:, self._select(model, level)]
        return best_first(
            self.filters, scores.mean(axis=(0, 1)), maximize=criterion in self.maximize
        )

    def most_effective(self, level: float | None = None) -> list[str]:
        """Name the filters in the top ten by MAE, MSE and NCD under every model, best first.

        This is the paper's Table 13. Without `level`, they are in the top ten at every level.
        """
        effective = list(self.ranks(level=level))
        for index in self._select(None, level):
            for metric in PAPER_METRICS:
                ranks = self.ranks(metric, *self.configurations[index])
                last_admitted = list(ranks.values())[:EFFECTIVE_PLACES][-1]
                effective = [name for name in effective if ranks[name] <= last_admitted]
        return effective

    def agreement(
        self, criterion: str = "quality", model: str | None = None, level: float | None = None
    ) -> Agreement | None:
        """Compare our ranking with the paper's, over the filters and noise that both have.

        Returns None if they share no noise configuration or under three filters, or if all tie.
        The paper has no ranks by the other criteria, or after several passes.
        """
        criteria = self._expand(criterion)
        shared = [i for i in self._select(model, level) if self._paper_ranks(criteria[0], i)]
        indices = [i for i, name in enumerate(self.filters) if name in _published.PAPER_FILTERS]
        if not shared or not indices:
            return None
        columns = [self._paper_ranks(each, i) for each in criteria for i in shared]
        paper = {name: sum(column[name] for column in columns) for name in columns[0]}
        return compare(self._ranks_among(criteria, shared, indices), paper)

    def _paper_ranks(self, criterion: str, configuration: int) -> Mapping[str, float]:
        """Empty where the paper has nothing to compare."""
        tables = _published.tables() if self.passes == 1 else {}
        return tables.get((criterion, *self.configurations[configuration]), {})

    def _expand(self, criterion: str) -> tuple[str, ...]:
        _check_criterion(criterion, ("quality", *self.scores))
        return PAPER_METRICS if criterion == "quality" else (criterion,)

    def _select(self, model: str | None, level: float | None) -> list[int]:
        chosen = [
            index
            for index, each in enumerate(self.configurations)
            if model in (None, each.model) and level in (None, each.level)
        ]
        if not chosen:
            known = ", ".join(repr(tuple(each)) for each in self.configurations)
            raise ValueError(f"model {model!r} at level {level!r} was not run; use one of {known}")
        return chosen

    def _average_ranks(
        self, criteria: Sequence[str], model: str | None = None, level: float | None = None
    ) -> dict[str, float]:
        everyone = list(range(len(self.filters)))
        return self._ranks_among(criteria, self._select(model, level), everyone)

    def _ranks_among(
        self, criteria: Sequence[str], configurations: list[int], indices: list[int]
    ) -> dict[str, float]:
        ranks: list[Any] = [
            rank(self.scores[each][:, index, indices] * (-1 if each in self.maximize else 1))
            for each in criteria
            for index in configurations
        ]
        return best_first((self.filters[i] for i in indices), np.mean(ranks, axis=(0, 1)))


def _check_criterion(criterion: str, known: Sequence[str]) -> None:
    if criterion not in known:
        hint = f"; run the study with criteria=[{criterion!r}]" if criterion in BUILT_IN else ""
        raise ValueError(f"criterion must be one of {', '.join(known)}, got {criterion!r}{hint}")
