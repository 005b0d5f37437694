"""The criteria beyond the paper's."""

import numpy as np
import pytest
from study_samples import CAT, QUICK, noisy_inputs

import vecfilt_c
from vecfilt_c import metrics, study

FURTHER = ["psnr", "ssim", "f1"]


def test_scores_are_those_of_the_public_functions():
    result, (noisy,) = noisy_inputs([CAT], criteria=FURTHER, **QUICK)
    restored = vecfilt_c.pgf(noisy)
    found = metrics.detection((noisy != CAT).any(axis=-1), (restored != noisy).any(axis=-1))
    expected = [metrics.psnr(CAT, restored), metrics.ssim(CAT, restored), found.f1]
    assert [result.means(name)["pgf"] for name in FURTHER] == pytest.approx(expected, rel=1e-12)
    assert list(result.scores) == ["mae", "mse", "ncd", "time", *FURTHER]


def test_each_ranks_in_its_own_direction():
    functions = {"idle": np.copy, "oracle": lambda _: CAT}
    options = {**QUICK, "filters": ["pgf"], "criteria": ["mse", *FURTHER]}
    result = study.run([CAT], functions=functions, **options)
    for criterion in result.criteria:
        assert result.ranks(criterion) == {"oracle": 0, "pgf": 1, "idle": 2}
        assert list(result.means(criterion)) == ["oracle", "pgf", "idle"]
    assert [result.means(name)["oracle"] for name in FURTHER] == [100, 1, 1]
    assert result.agreement("psnr") is None


def test_under_mixed_noise_only_the_impulses_are_hits():
    grey = np.full((100, 100, 3), 128, np.uint8)

    def replace_outliers(noisy):
        return np.where((abs(noisy - 128.0) > 25).any(axis=-1, keepdims=True), grey, noisy)

    options = {"filters": [], "criteria": "f1", "models": "mixed", "levels": 0.05}
    result = study.run([grey], functions={"mine": replace_outliers}, **options)
    assert result.means("f1")["mine"] > 0.98


def test_an_image_too_small_for_ssim_is_skipped():
    with pytest.warns(UserWarning, match="skipped strip: .* no SSIM") as warned:
        result = study.run({"strip": CAT[:10], "cat": CAT}, criteria="ssim", **QUICK)
    assert result.images == ("cat",)
    assert warned[0].filename == __file__


def test_the_page_shows_the_chosen_criteria_alone(tmp_path):
    page = study.run([CAT], criteria=["psnr", "f1"], **QUICK).save(tmp_path).read_text("utf-8")
    assert "Mean rank by PSNR and F1" in page
    assert ">NCD<" not in page
    assert "by MAE" not in page
