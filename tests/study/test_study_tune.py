from functools import partial

import numpy as np
import pytest
from study_samples import CAT, PHOTOS

import vecfilt_c
from vecfilt_c import study

NOISE = {"models": ["correlated"], "levels": [0.01, 0.4]}
SETTINGS = [{"threshold": t, "size": size} for t in (20, 60, 400) for size in (3, 5)]


@pytest.fixture(scope="module")
def tuning():
    return study.tune(
        "pgf", {"threshold": np.array([20, 60, 400]), "size": (3, 5)}, PHOTOS, **NOISE
    )


def test_every_setting_is_scored_on_the_noisy_images_of_a_study(tuning):
    functions = {str(each): partial(vecfilt_c.pgf, **each) for each in SETTINGS}
    means = study.run(PHOTOS, filters=[], functions=functions, **NOISE).means("mse")
    assert tuning.grid == [(each, means[str(each)]) for each in SETTINGS]
    assert str(tuning.best) == next(iter(means))


def test_each_level_has_its_own_best(tuning):
    best = tuning.study.scores["mse"].mean(axis=0).argmin(axis=1)
    assert best[0] != best[1]
    assert [tuning.best_for(level=x) for x in NOISE["levels"]] == [SETTINGS[i] for i in best]


def test_it_prints_the_whole_grid(tuning):
    _, headings, *rows = str(tuning).splitlines()
    assert headings.split() == ["correlated", "1%", "correlated", "40%", "all"]
    for row, (setting, score) in zip(rows, tuning.grid, strict=True):
        assert row.startswith("pgf threshold={threshold} size={size} ".format(**setting))
        assert row.endswith(f"{score:.1f}" + "*" * (setting == tuning.best))


def blend(noisy, share, unused=None):
    return (share * CAT + (1 - share) * noisy).astype(np.uint8)


def test_a_function_is_tuned_in_the_criterions_direction_and_a_tie_goes_to_the_first():
    grid = {"share": [0.1, 0.9, 0.5, 0.9], "unused": ["b", "a"]}
    tuning = study.tune(blend, grid, CAT, criterion="ssim", **NOISE)
    assert tuning.best == {"share": 0.9, "unused": "b"}
    assert len(tuning.grid) == 8


def test_weights_and_denoise_can_be_tuned():
    plain, centred = np.ones((3, 3)), np.diag([0, 1, 0])
    assert study.tune("wvmf", {"weights": [centred, plain]}, CAT, **NOISE).best["weights"] is plain
    polarities = {"polarity": ["dark", "both"]}
    assert study.tune("denoise", polarities, CAT, **NOISE).best == {"polarity": "both"}


@pytest.mark.parametrize(
    ("filter", "grid", "options", "error", "message"),
    [
        ("pfg", {"size": [3]}, {}, ValueError, "unknown filter 'pfg'"),
        ("pgf", {"treshold": [3]}, {}, TypeError, "no parameter 'treshold'; did you mean"),
        ("pgf", {"threshold": [3, -1]}, {}, ValueError, "threshold must be"),
        ("pgf", {"size": [3, 4]}, {}, ValueError, "size must be odd"),
        ("pgf", {"return_mask": [True]}, {}, ValueError, "cannot be tuned"),
        ("pgf", {"threshold": 3}, {}, TypeError, r"use \[3\]"),
        ("pgf", {"mode": "wrap"}, {}, TypeError, "must be a list"),
        ("pgf", {"threshold": []}, {}, ValueError, "empty"),
        ("pgf", {}, {}, ValueError, "empty"),
        ("pgf", [3, 5], {}, TypeError, "grid must be"),
        ("pgf", {"size": [3]}, {"criterion": "sharpness"}, ValueError, "unknown criterion"),
        ("wvmf", {"size": [3]}, {}, TypeError, "needs the keyword 'weights'"),
        ("denoise", {"strength": [3]}, {}, TypeError, "'strength'"),
        (blend, {"shar": [1]}, {}, TypeError, "does not fit blend.*'shar'"),
        (blend, {"unused": [1]}, {}, TypeError, "missing .* 'share'"),
    ],
)
def test_a_mistake_is_refused_before_any_image_is_read(filter, grid, options, error, message):
    with pytest.raises(error, match=message):
        study.tune(filter, grid, "no such folder", **options)
