"""Patterns that no shell has expanded."""

import json
from pathlib import Path

import pytest
from command_samples import files_in, save


@pytest.fixture(autouse=True)
def _pictures(vecfilt):
    for name in "g/a.png", "g/b.png", "g/c.bmp", "g/.d.png", "g/day [2]/e.png":
        save(name)


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("g/*.png", ["a.png", "b.png"]),
        ("g/?.bmp", ["c.bmp"]),
        ("g/[bc].*", ["b.png", "c.bmp"]),
        ("g/day [2]/*.png", ["e.png"]),
        ("g/**/*.png", ["a.png", "b.png", "e.png"]),
    ],
)
def test_a_pattern_stands_for_its_matches(vecfilt, pattern, names):
    vecfilt("denoise", Path(pattern), "-o out/")
    assert files_in("out") == names


def test_a_name_that_exists_is_no_pattern(vecfilt):
    vecfilt("filter vmf", save("g/[ab].png"), "-o out/")
    assert files_in("out") == ["[ab].png"]


@pytest.mark.parametrize(
    "command",
    [
        "denoise *.jpg -o out",
        "study *.jpg -o out",
        "study g/a.png *.jpg -o out",
        "score g/a.png *.jpg",
        "score *.jpg g/a.png",
        "bench *.jpg",
    ],
)
def test_a_pattern_that_matches_nothing_is_named(refusal, command):
    assert "*.jpg: no file has this name or matches it" in refusal(command)


def test_the_other_inputs_are_still_done(vecfilt):
    (line,) = vecfilt("filter vmf *.jpg -o out g/*.bmp", status=1).err.splitlines()
    assert "*.jpg: no file has this name or matches it" in line
    assert files_in("out") == ["c.bmp"]


def test_score_takes_one_reference_and_many_images(vecfilt, refusal):
    rows = json.loads(vecfilt("score g/*.bmp g/*.png --json").out)["scores"]
    assert [Path(row["image"]).name for row in rows] == ["a.png", "b.png"]
    assert "matches 2 files" in refusal("score g/*.png g/c.bmp")
