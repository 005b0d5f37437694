"""A study's main results as lines for a terminal."""

from collections.abc import Iterator

from ._ranking import describe_differences
from ._results import CRITERIA, EFFECTIVE_PLACES, Results, percent

BEST_SHOWN = 10


def summarise(study: Results) -> Iterator[str]:
    yield (
        f"Images: {len(study.images)} ({len(study.skipped)} skipped). "
        f"Filters: {len(study.filters)}. Time: {study.seconds:.1f} s."
    )
    yield ""
    ranks = [study.ranks(criterion) for criterion in ("quality", *CRITERIA)]
    headings = "".join(f"{heading:>8}" for heading in ("MAE", "MSE", "NCD", "time"))
    yield f"{'Average rank':20}{headings}"
    for name in list(ranks[0])[:BEST_SHOWN]:
        yield f"{name:20}" + "".join(f"{each[name]:8.2f}" for each in ranks[1:])
    if len(study.filters) > EFFECTIVE_PLACES:
        yield ""
        for level in study.levels:
            names = ", ".join(study.most_effective(level)) or "none"
            yield f"Most effective at {percent(level)}: {names}"

    overall = study.agreement()
    if overall is None:
        return
    yield ""
    yield f"{'Spearman with paper':20}{headings}"
    for noise in study.configurations:
        row = [study.agreement(criterion, *noise) for criterion in CRITERIA]
        cells = (f"{each.spearman:8.3f}" if each else f"{'-':>8}" for each in row)
        yield f"{noise!s:20}{''.join(cells)}"
    yield f"Differ most (place here, in the paper): {describe_differences(overall, 3)}"
