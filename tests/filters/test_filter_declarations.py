"""What users see of a filter before they run it: in help(), an editor, FILTERS and the manual."""

import doctest
import inspect
import os
import pickle
import re
from collections import Counter
from pathlib import Path

import pytest
from filter_cases import SWITCHING, every_filter, required

import vecfilt_c
from vecfilt_c import FILTERS

SHARED = {
    "size": 3,
    "mode": "nearest",
    "cval": 0,
    "channel_axis": "auto",
    "data_range": None,
    "nan_policy": "keep",
    "out": None,
    "threads": None,
    "backend": "auto",
}
MANUAL = Path(__file__).parents[2] / "docs" / "filters.md"


def test_the_families_are_those_of_the_paper():
    assert list(Counter(info.family for info in FILTERS.values()).items()) == [
        ("basic", 6),
        ("adaptive fuzzy", 6),
        ("hybrid", 8),
        ("centre-weighted", 4),
        ("entropy", 3),
        ("peer group", 2),
        ("sigma", 12),
        ("miscellaneous", 7),
        ("unranked", 7),
        ("beyond the survey", 5),
    ]


def test_the_table_is_read_only():
    for table, key in (FILTERS, "vmf"), (FILTERS["vmf"].defaults, "norm"):
        with pytest.raises(TypeError):
            table[key] = 1
    with pytest.raises(AttributeError):
        FILTERS["vmf"].family = "other"


@every_filter
def test_signature(name):
    function = getattr(vecfilt_c, name)
    assert inspect.isfunction(function)
    assert pickle.loads(pickle.dumps(function)) is function
    image, *keywords = inspect.signature(function).parameters.values()
    assert image.name == "image"
    assert all(each.kind is each.KEYWORD_ONLY for each in keywords)
    assert all(each.annotation is not each.empty for each in keywords)
    assert {each.name: each.default for each in keywords} == {
        **dict.fromkeys(required(name), image.empty),
        **FILTERS[name].defaults,
        **SHARED,
        **({"size": 7} if name == "rlsf" else {}),
        **({"return_mask": False} if name in SWITCHING else {}),
    }


@every_filter
def test_docstring(name):
    function = getattr(vecfilt_c, name)
    text = inspect.getdoc(function)
    assert text.startswith(FILTERS[name].summary)
    assert re.search(r"::\n\n    \S", text), "no formula"
    assert "\n\nUse it " in text
    for keyword in inspect.signature(function).parameters:
        assert re.search(rf"^{keyword} : .+\n    \S", text, re.MULTILINE), keyword
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


def test_the_manual_names_every_filter_in_its_family():
    rows = re.findall(r"^\| (.+) \| .+ \| (`.+`) \|$", MANUAL.read_text(encoding="utf-8"), re.M)
    named = [(name, family.lower()) for family, names in rows for name in re.findall(r"\w+", names)]
    assert sorted(named) == sorted((name, info.family) for name, info in FILTERS.items())


# With --strict, an ignore that silences no error is itself an error.
USER_CODE = """
from typing import assert_type

import numpy as np
from numpy.typing import NDArray
from PIL.Image import Image

import vecfilt_c

def use(array: NDArray[np.uint16], picture: Image) -> None:
    assert_type(vecfilt_c.vmf(array, norm=1, size=(3, 5)), NDArray[np.uint16])
    assert_type(vecfilt_c.vmf(picture), Image)
    assert_type(vecfilt_c.pgf(array, threshold=60), NDArray[np.uint16])
    assert_type(vecfilt_c.pgf(picture, return_mask=True), tuple[Image, NDArray[np.bool_]])
    vecfilt_c.vmf(array, nrom=1)  # type: ignore
    vecfilt_c.vmf(array, norm="city-block")  # type: ignore
    vecfilt_c.vmf(array, size=3.5)  # type: ignore
    vecfilt_c.vmf(array, return_mask=True)  # type: ignore
    vecfilt_c.wvmf(array)  # type: ignore
"""


def test_a_type_checker_sees_the_signatures(tmp_path, monkeypatch):
    mypy = pytest.importorskip("mypy.api")
    monkeypatch.chdir(tmp_path)
    # mypy finds an installed package by itself, but not one that was built in place.
    root = Path(vecfilt_c.__file__).parents[1]
    if (root / "setup.py").exists():
        monkeypatch.setenv("MYPYPATH", str(root))
    options = "--strict", "--follow-imports=silent", f"--cache-dir={os.devnull}"
    report, errors, status = mypy.run([*options, "-c", USER_CODE])
    assert status == 0, report + errors
