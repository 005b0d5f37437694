"""The reference back end stands for plain C in timings, so it may compute nothing in vectors."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
COMPILER = shlex.split(os.environ.get("CC", "cc"))
# Scalar code also uses whole registers, but only to move, clear and mask them.
PACKED_ARITHMETIC = re.compile(
    r"^\s+v?((add|sub|mul|div|sqrt|min|max|cmp\w*)p[sd]|cvt\w*(p[sd]|dq)|p(add|sub|mul|min|max)\w+)\s",
    re.MULTILINE,
)


@pytest.fixture(scope="module")
def library():
    if os.name == "nt" or not shutil.which(COMPILER[0]):
        pytest.skip("needs gcc or clang")
    library = runpy.run_path(str(ROOT / "scripts/c_library.py"))
    if "__x86_64__" not in library["target_macros"](COMPILER):
        pytest.skip("knows the instructions of x86-64 only")
    return library


def assembly(*arguments, source=None):
    command = [*COMPILER, *arguments, "-S", "-o", "-"]
    return subprocess.check_output(command, cwd=ROOT, input=source, text=True)


def test_a_vectorised_loop_is_found(library):
    source = "void twice(double *x, int n) { for (int i = 0; i < n; i++) x[i] *= 2; }"
    assert PACKED_ARITHMETIC.search(assembly(*library["C_FLAGS"], "-x", "c", "-", source=source))


@pytest.mark.parametrize("name", ["rgb_bytes.c", "any_window.c", "flagging.c"])
def test_the_reference_has_no_packed_arithmetic(library, name, monkeypatch):
    monkeypatch.chdir(ROOT)
    (unit,) = (unit for unit in library["units"](COMPILER) if unit.source.name == name)
    code = assembly(*library["C_FLAGS"], *unit.flags, str(unit.source))
    assert "divsd" in code
    assert not PACKED_ARITHMETIC.search(code)
