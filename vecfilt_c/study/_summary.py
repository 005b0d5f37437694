"""A study's main results as lines for a terminal."""

from collections.abc import Iterable, Iterator

from . import _shown
from ._criteria import PAPER_CRITERIA
from ._ranking import describe_differences
from ._results import EFFECTIVE_PLACES, Results, percent

BEST_SHOWN = 10


def summarise(study: Results) -> Iterator[str]:
    yield (
        f"Images: {len(study.images)} ({len(study.skipped)} skipped). "
        f"Filters: {len(study.filters)}. Time: {study.seconds:.1f} s."
    )
    yield ""
    ranks = [study.ranks(criterion) for criterion in study.criteria]
    yield _line("Average rank", map(_shown.title, study.criteria))
    for name in list(_shown.mean_ranks(study))[:BEST_SHOWN]:
        yield _line(name, (f"{each[name]:.2f}" for each in ranks))
    if _shown.has_paper_metrics(study):
        yield from _as_in_the_paper(study)


def _as_in_the_paper(study: Results) -> Iterator[str]:
    if len(study.filters) > EFFECTIVE_PLACES:
        yield ""
        for level in study.levels:
            names = ", ".join(study.most_effective(level)) or "none"
            yield f"Most effective at {percent(level)}: {names}"

    overall = study.agreement()
    if overall is None:
        return
    yield ""
    criteria = [name for name in PAPER_CRITERIA if name in study.criteria]
    yield _line("Spearman with paper", map(_shown.title, criteria))
    for noise in study.configurations:
        row = [study.agreement(criterion, *noise) for criterion in criteria]
        yield _line(str(noise), (f"{each.spearman:.3f}" if each else "-" for each in row))
    yield f"Differ most (place here, in the paper): {describe_differences(overall, 3)}"


def _line(label: str, cells: Iterable[str]) -> str:
    return f"{label:20}" + "".join(f"{cell:>8}" for cell in cells)
