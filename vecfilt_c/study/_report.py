"""The report folder: the CSV and JSON files, and writing them safely."""

import csv
import errno
import io
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from vecfilt_c._files.atomic import atomic_write

from . import _published
from ._page import render
from ._ranking import Agreement
from ._results import CRITERIA, Results

JSON_VERSION = 1
PAGE = "report.html"


def save(study: Results, folder: Path, overwrite: bool) -> Path:
    check_folder(folder, overwrite, "overwrite=True")
    contents = {name: make(study).encode() for name, make in FILES.items()}
    folder.mkdir(parents=True, exist_ok=True)
    # No file takes its name until all are written, so a full disk cannot mix two reports.
    with ExitStack() as stack:
        for name, content in contents.items():
            file = stack.enter_context(atomic_write(folder / name, overwrite=overwrite))
            file.write(content)
            file.flush()
    return folder / PAGE


def check_folder(folder: Path, overwrite: bool, option: str) -> None:
    """Refuse a folder that cannot take the report. `option` is how the caller allows replacing."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise OSError(errno.ENOTDIR, "is not a folder; name one for the report", str(existing))
    if not os.access(existing, os.W_OK):
        raise OSError(errno.EACCES, "is read-only; name another folder", str(existing))
    for path in (folder / name for name in FILES):
        if path.exists() and not overwrite:
            raise OSError(errno.EEXIST, f"already exists; pass {option} to replace it", str(path))


def scores_csv(study: Results) -> str:
    rows = (
        [study.images[i], *study.configurations[c], study.filters[f]]
        + [float(study.scores[criterion][i, c, f]) for criterion in CRITERIA]
        for i, c, f in np.ndindex(study.scores["mae"].shape)
    )
    return _csv(["image", "noise", "level", "filter", "mae", "mse", "ncd", "seconds"], rows)


def ranks_csv(study: Results) -> str:
    def rows() -> Iterator[list[object]]:
        for criterion in CRITERIA:
            for noise in study.configurations:
                paper = _published.tables().get((criterion, *noise), {})
                for name, rank in study.ranks(criterion, *noise).items():
                    yield [criterion, *noise, name, round(rank, 4), paper.get(name)]

    return _csv(["criterion", "noise", "level", "filter", "average_rank", "published_rank"], rows())


def _csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(header)
    writer.writerows([_as_text(cell) for cell in row] for row in rows)
    return text.getvalue()


def _as_text(cell: object) -> object:
    """A leading apostrophe keeps a spreadsheet from running a name as a formula."""
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@", "'")):
        return f"'{cell}"
    return cell


def study_json(study: Results) -> str:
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
        "overall": {
            **{criterion: _ranking(study, criterion) for criterion in ("quality", *CRITERIA)},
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
                    for criterion in CRITERIA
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


FILES = {PAGE: render, "study.json": study_json, "ranks.csv": ranks_csv, "scores.csv": scores_csv}
