import os
import shlex
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from vecfilt_c._cli import main

# For training.held_out. It comes last, so that an installed wheel is tested and not the checkout.
sys.path.append(str(Path(__file__).parents[1]))

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def test_data():
    """The folder of other people's images that VECFILT_TEST_DATA names."""
    folder = os.environ.get("VECFILT_TEST_DATA")
    if not folder:
        pytest.skip("set VECFILT_TEST_DATA to the folder of test images")
    if not Path(folder).is_dir():
        pytest.fail(f"VECFILT_TEST_DATA is {folder!r}, which is not a folder")
    return Path(folder)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def vecfilt(tmp_path, monkeypatch, capfd):
    """Run the command in an empty working folder. Strings are split into words; paths are not."""
    monkeypatch.chdir(tmp_path)

    def run(*parts, status=0):
        words = [w for p in parts for w in (shlex.split(p) if isinstance(p, str) else [str(p)])]
        try:
            actual = main(words)
        except SystemExit as stop:
            actual = stop.code
        outcome = Outcome(actual, *capfd.readouterr())
        assert actual == status, outcome.err
        return outcome

    return run


@pytest.fixture
def refusal(vecfilt, tmp_path):
    """Run a command that must fail in one line and write nothing, and return that line."""

    def run(*parts, status=1):
        before = sorted(tmp_path.rglob("*"))
        (line,) = vecfilt(*parts, status=status).err.splitlines()
        assert line.startswith("vecfilt: error: ")
        assert sorted(tmp_path.rglob("*")) == before
        return line

    return run


def pytest_collection_modifyitems(items):
    shortfalls = set(Path(__file__).with_name("shortfalls.txt").read_text().splitlines())
    for item in items:
        if f"{item.path.name}::{item.name}" in shortfalls:
            reason = "listed in tests/shortfalls.txt"
            item.add_marker(pytest.mark.xfail(reason=reason, raises=AssertionError))
