"""The rules of csrc/ that docs/architecture.md states."""

import os
import re
from pathlib import Path

import pytest

CSRC = Path(__file__).parents[2] / "csrc"
SOURCES = {
    path.relative_to(CSRC).as_posix(): path.read_text(encoding="utf-8")
    for path in CSRC.rglob("*.[ch]")
}

# The folders that each may include from, besides its own. "" is csrc/, which holds the headers.
BASE = {"", "core", "simd"}
TILES = BASE | {"denoise/tiles"}
MAY_USE = {
    "": set(),
    "core": {""},
    "simd": {"", "core"},
    "median": BASE,
    "filter": {"", "core", "median", "filter/fallback", "filter/flagging", "filter/reference"},
    "filter/reference": {"", "core", "filter"},
    "filter/engine": BASE | {"filter"},
    "filter/narrow": BASE | {"filter", "filter/engine", "filter/fallback"},
    "filter/flagging": BASE | {"filter", "filter/engine", "filter/fallback"},
    "filter/fallback": {"", "core", "filter", "filter/reference"},
    "denoise/tiles": BASE,
    "denoise/detect": TILES,
    "denoise/impulses": TILES,
    "denoise/repair": TILES,
    "survey": TILES | {"denoise/detect", "denoise/impulses"},
    "denoise/sequence": TILES | {"denoise/detect", "survey"},
    "denoise": TILES | {"denoise/detect", "denoise/impulses", "denoise/repair", "denoise/sequence"},
    "released.c": TILES | {"api", "denoise/impulses", "survey"},
    "api": {"", "core", "despeckle", "filter"},
    "despeckle": {"", "core"},
    "metrics": BASE,
}
TESTS_A_BUILD_MACRO = re.compile(
    r"^#(el)?if.*\b(REAL_BITS|KEY_BITS|IS_3X3|IS_RGB|IS_RGB_BYTES|ONE_LANE)\b", re.MULTILINE
)
INTRINSIC = re.compile(r"\b_mm\d*_\w+\(|\b__m\d+|intrin\.h|arm_neon\.h|\bX86(_PREFIX)?\(")


def layer_of(name):
    return max(
        (layer for layer in MAY_USE if f"{name}/".startswith(f"{layer}/")), key=len, default=""
    )


def forbidden_includes(name, text):
    layer = layer_of(name)
    for include in re.findall(r'^\s*#\s*include "(.+)"', text, re.MULTILINE):
        beside = Path(os.path.normpath(Path(name).parent / include)).as_posix()
        header = beside if beside in SOURCES else include
        if header not in SOURCES or layer_of(header) not in {layer, *MAY_USE[layer]}:
            yield f"{name} includes {include}"


def test_only_the_two_headers_lie_outside_the_layers():
    assert {name for name in SOURCES if not layer_of(name)} == {"internal.h", "vecfilt.h"}


def test_folders_use_only_what_they_may():
    assert [fault for item in SOURCES.items() for fault in forbidden_includes(*item)] == []


@pytest.mark.parametrize(
    ("name", "include"),
    [
        ("denoise/detect/new.h", "filter/task.h"),
        ("metrics/new.c", "../filter/task.h"),
        ("core/new.c", "simd/words.h"),
        ("filter/reference/new.c", "filter/engine/strip.h"),
    ],
)
def test_a_forbidden_include_is_found(name, include):
    assert list(forbidden_includes(name, f'#include "{include}"'))


def test_intrinsics_stay_in_simd():
    assert {layer_of(name) for name, text in SOURCES.items() if INTRINSIC.search(text)} == {"simd"}


def test_a_file_that_tests_a_build_macro_is_marked_as_a_template():
    testing = [name for name, text in SOURCES.items() if TESTS_A_BUILD_MACRO.search(text)]
    assert testing
    assert [name for name in testing if not Path(name).stem.endswith("_tmpl")] == []
