"""Opening a saved study."""

import errno
import json
import math
import os
import reprlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vecfilt_c._files.printable import printable

from ._criteria import PAPER_CRITERIA, RESERVED, computed
from ._json_file import JSON_NAME, JSON_VERSION
from ._results import Configuration
from ._study import Study

# The first studies were saved without these keys.
_DEFAULTS = {"criteria": list(PAPER_CRITERIA), "maximize": [], "passes": 1}
_REMEDY = f"name the folder that a study was saved in, or its {JSON_NAME}"


def load(path: str | os.PathLike[str]) -> Study:
    """Open a study that `Study.save` or ``vecfilt study`` wrote, in this or an earlier release.

    It has every score, but not the enlarged details of the page, which only `run` can make.

    Parameters
    ----------
    path
        The report's folder, or its study.json.
    """
    file = Path(path)
    if file.is_dir():
        file /= JSON_NAME
        if not file.exists():
            raise OSError(errno.ENOENT, f"has no {JSON_NAME}; {_REMEDY}", os.fspath(path))
    try:
        return _study(_Field({**_DEFAULTS, **_read_document(file)}, ""))
    except ValueError as error:
        raise ValueError(f"{printable(file)}: {error}") from None


def _read_document(file: Path) -> dict[str, Any]:
    with file.open("rb") as stream:
        # A foreign file may be huge.
        start = stream.read(4096)
        if not start:
            raise ValueError("it is empty; run the study again")
        if not start.decode("utf-8-sig", "replace").lstrip().startswith("{"):
            raise ValueError(f"it is not a study, which is a JSON object; {_REMEDY}")
        try:
            document: dict[str, Any] = json.loads(start + stream.read())
        except (ValueError, RecursionError) as error:
            raise ValueError(f"its JSON is cut short or damaged ({error})") from None
    if not {"version", "configurations"} <= document.keys():
        lacking = "configurations" if "version" in document else "version"
        raise ValueError(f"it is not a study, as it has no {lacking!r}; {_REMEDY}")
    if document["version"] != JSON_VERSION:
        raise ValueError(
            f"it has version {reprlib.repr(document['version'])}, and this release reads version "
            f"{JSON_VERSION}; open it with a newer vecfilt_c"
        )
    return document


class _Field:
    """A part of the document. It knows its place, to name that in an error."""

    def __init__(self, value: Any, place: str) -> None:
        self._value, self._place = value, place

    def __getitem__(self, key: str) -> "_Field":
        place = f"{self._place}.{key}".removeprefix(".")
        if key not in self._checked("an object", isinstance(self._value, dict)):
            raise ValueError(f"it is damaged: {place} is missing")
        return _Field(self._value[key], place)

    def items(self, least: int = 1, exactly: int | None = None) -> list["_Field"]:
        length = len(self._checked("a list", isinstance(self._value, list)))
        self._checked(f"a list of at least {least}", length >= least)
        self._checked(f"a list of {exactly}", exactly in (None, length))
        return [_Field(item, f"{self._place}[{i}]") for i, item in enumerate(self._value)]

    def text(self) -> str:
        return printable(self._checked("text", isinstance(self._value, str)))

    def name_outside(self, taken: Sequence[str]) -> str:
        self._checked("a name that a criterion may have", self.text() not in taken)
        return self.text()

    def whole(self, least: int, most: float = math.inf) -> int:
        is_right = type(self._value) is int and least <= self._value <= most
        return int(self._checked(f"a whole number from {least}", is_right))

    def number(self, wanted: str, is_allowed: Callable[[float], bool]) -> float:
        is_finite = type(self._value) in (int, float) and abs(self._value) < 1e308
        return float(self._checked(wanted, is_finite and is_allowed(self._value)))

    def _checked(self, wanted: str, is_right: bool) -> Any:
        if not is_right:
            got = reprlib.repr(self._value)
            raise ValueError(f"it is damaged: {self._place} must be {wanted}, got {got}")
        return self._value


def _study(document: _Field) -> Study:
    images, entries = document["images"].items(), document["configurations"].items()
    filters = _unique("filters", [each.text() for each in document["filters"].items()])
    criteria = [each.name_outside(RESERVED) for each in document["criteria"].items()]
    noises = [
        Configuration(
            each["noise"].text(), each["level"].number("from 0 to 1", lambda x: 0 <= x <= 1)
        )
        for each in entries
    ]
    return Study(
        images=_unique("images", [each["name"].text() for each in images]),
        shapes=tuple(
            (each["rows"].whole(1, 2**31), each["columns"].whole(1, 2**31)) for each in images
        ),
        configurations=_unique("configurations", noises),
        filters=filters,
        scores={
            criterion: _scores(entries, criterion, len(images), len(filters))
            for criterion in computed(criteria)
        },
        skipped={
            each["name"].text(): each["reason"].text() for each in document["skipped"].items(0)
        },
        seed=document["seed"].whole(0),
        backend=document["backend"].text(),
        cpu=document["cpu"].text(),
        seconds=document["seconds"].number("a time", lambda x: x >= 0),
        criteria=_unique("criteria", criteria),
        maximize=tuple(each.text() for each in document["maximize"].items(0)),
        passes=document["passes"].whole(1),
    )


def _scores(
    configurations: list[_Field], criterion: str, images: int, filters: int
) -> NDArray[np.float64]:
    def score(cell: _Field) -> float:
        if criterion == "time":
            return cell.number("a time above 0", lambda x: x > 0)
        return cell.number("a finite number", math.isfinite)

    tables = [each[criterion]["scores"].items(exactly=images) for each in configurations]
    return np.array(
        [
            [[score(cell) for cell in row.items(exactly=filters)] for row in of_one_image]
            for of_one_image in zip(*tables, strict=True)
        ]
    )


def _unique(key: str, items: list[Any]) -> tuple[Any, ...]:
    if len(set(items)) < len(items):
        raise ValueError(f"it is damaged: two of its {key} are the same")
    return tuple(items)
