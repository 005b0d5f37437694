"""What is written down twice agrees with vecfilt.h."""

import re
from pathlib import Path

import c_calls

import vecfilt_c

ROOT = Path(__file__).parents[2]
HEADER = Path(vecfilt_c.get_include(), "vecfilt.h").read_text("utf-8")


def names_in(code):
    return set(re.findall(r"\b(?:vf|VF)_\w+", re.sub(r"/\*.*?\*/", "", code, flags=re.DOTALL)))


def test_cython_has_every_name_up_to_the_low_level_calls():
    declarations = Path(vecfilt_c.__file__).with_name("cython_api.pxd").read_text("utf-8")
    wanted = names_in(HEADER[HEADER.index("/* ---- Versions") : HEADER.index("/* ---- Low-level")])
    assert wanted - names_in(declarations) == {"VF_API", "VF_READS_NO_DATA"}


def test_every_released_name_is_still_there():
    assert names_in((ROOT / "tests/c/released/vecfilt.h").read_text("utf-8")) <= names_in(HEADER)


def test_the_citation_has_this_version():
    line = f"version: {c_calls.text('vf_version')}"
    assert line in (ROOT / "CITATION.cff").read_text("utf-8").splitlines()
