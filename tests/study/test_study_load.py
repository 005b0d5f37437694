"""saved/ has the study.json that each of two releases wrote, by its commit."""

import json
from pathlib import Path

import numpy as np
import pytest
from study_samples import CAT, PHOTOS

from vecfilt_c import study

SAVED = Path(__file__).parent / "saved"
TEXT = (SAVED / "e841b97/study.json").read_text()


def test_a_study_comes_back_and_saves_the_same_files(tmp_path):
    result = study.run(
        PHOTOS,
        filters=["vmf", "pgf"],
        criteria=["psnr", "time"],
        metrics={"mean": lambda _, restored: restored.mean()},
        maximize="mean",
        noises={"none": lambda clean, *_: clean},
        levels=[0.1, 0.2],
        passes=2,
    )
    first = result.save(tmp_path / "first").parent
    loaded = study.load(first)
    assert loaded.ranks("mean") == result.ranks("mean")
    assert all(np.array_equal(loaded.scores[name], result.scores[name]) for name in result.scores)
    second = loaded.save(tmp_path / "second").parent
    differing = [
        p.name for p in first.iterdir() if p.read_bytes() != (second / p.name).read_bytes()
    ]
    assert differing == ["report.html"]


@pytest.mark.parametrize("path", ["f78e344", "e841b97/study.json"])
def test_a_study_of_an_earlier_release_is_saved_again_with_all_that_it_had(path, tmp_path):
    loaded = study.load(SAVED / path)
    assert loaded.images == ("ramp", "steps")
    assert loaded.scores["mse"].shape == (2, 2, 4)
    loaded.save(tmp_path)
    earlier = json.loads((SAVED / path[:7] / "study.json").read_text(), parse_float=rounded)
    again = json.loads((tmp_path / "study.json").read_text(), parse_float=rounded)
    assert {key: again[key] for key in earlier} == earlier


def rounded(text):
    """The last digits of a correlation depend on the processor."""
    return round(float(text), 12)


def changed(*place, to):
    document = part = json.loads(TEXT)
    for key in place[:-1]:
        part = part[key]
    part[place[-1]] = to
    return json.dumps(document)


SCORES = ("configurations", 1, "mse", "scores")
BAD_FILES = {
    "it is empty": "",
    "cut short": TEXT[:-40],
    "cut short or damaged": '{"a":' + "[" * 100_000,
    "not a study, which is a JSON object": '"image","noise"\n',
    "not a study, as it has no 'configurations'": '{"version": 1, "scores": []}',
    "version 2, and this release reads version 1": changed("version", to=2),
    "images must be a list of at least 1": changed("images", to=[]),
    "images[0].rows must be a whole number from 1": changed("images", 0, "rows", to="24"),
    "filters[1] must be text, got None": changed("filters", 1, to=None),
    "two of its filters are the same": changed("filters", 1, to="vmf"),
    "configurations[0].ssim is missing": changed("criteria", to=["ssim"]),
    "criteria[0] must be a name that a criterion may have": changed("criteria", to=["quality"]),
    "configurations[1].mse.scores[0] must be a list of 4": changed(*SCORES, 0, to=[1, 2]),
    "scores[1][2] must be a finite number, got nan": changed(*SCORES, 1, 2, to=np.nan),
    "must be a time above 0": changed("configurations", 0, "time", "scores", 0, 0, to=0),
}


@pytest.mark.parametrize("message", BAD_FILES)
def test_a_bad_file_is_told_what_is_wrong_with_it(message, tmp_path):
    (tmp_path / "study.json").write_text(BAD_FILES[message])
    with pytest.raises(ValueError) as raised:
        study.load(tmp_path)
    assert str(raised.value).startswith(f"{tmp_path / 'study.json'}: ")
    assert message in str(raised.value)


def test_a_binary_file_and_a_folder_without_a_study_are_refused(tmp_path):
    np.save(tmp_path / "cat.npy", CAT)
    with pytest.raises(ValueError, match="not a study"):
        study.load(tmp_path / "cat.npy")
    with pytest.raises(FileNotFoundError, match=r"has no study\.json"):
        study.load(tmp_path)
