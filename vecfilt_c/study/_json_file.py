"""Writing study.json. Keys may be added to a version, but never dropped or changed."""

import json
from collections.abc import Sequence
from typing import Any

from . import _published
from ._ranking import Agreement
from ._results import Results

JSON_NAME = "study.json"
JSON_VERSION = 1


def study_json(study: Results, exports: Sequence[str]) -> str:
    document = {
        "version": JSON_VERSION,
        "paper": _published.PAPER["citation"],
        "seed": study.seed,
        "backend": study.backend,
        "cpu": study.cpu,
        "seconds": study.seconds,
        "images": [
            {"name": name, "rows": rows, "columns": columns}
            for name, (rows, columns) in zip(study.images, study.shapes, strict=True)
        ],
        "skipped": [{"name": name, "reason": reason} for name, reason in study.skipped.items()],
        "filters": study.filters,
        "criteria": study.criteria,
        "maximize": study.maximize,
        "passes": study.passes,
        "exports": exports,
        "overall": {
            **{criterion: _ranking(study, criterion) for criterion in ("quality", *study.scores)},
            "most_effective": study.most_effective(),
        },
        "levels": [
            {"level": level, "most_effective": study.most_effective(level)}
            for level in study.levels
        ],
        "configurations": [
            {
                "noise": noise.model,
                "level": noise.level,
                **{
                    criterion: {
                        **_ranking(study, criterion, *noise),
                        "scores": study.scores[criterion][:, index].tolist(),
                    }
                    for criterion in study.scores
                },
            }
            for index, noise in enumerate(study.configurations)
        ],
    }
    return json.dumps(document, indent=1, allow_nan=False) + "\n"


def _ranking(study: Results, criterion: str, *noise: Any) -> dict[str, object]:
    return {
        "average_ranks": study.ranks(criterion, *noise),
        "against_paper": _agreement(study.agreement(criterion, *noise)),
    }


def _agreement(agreement: Agreement | None) -> dict[str, object] | None:
    if agreement is None:
        return None
    places = agreement.places
    return {
        "spearman": agreement.spearman,
        "differ_most": [
            {"filter": name, "place": places[name][0], "published_place": places[name][1]}
            for name in agreement.differ_most()
        ],
    }
