import json
import os

import numpy as np
import pytest
import tifffile
from command_samples import CLEAN, NOISY, load, save

import vecfilt_c
from vecfilt_c import metrics


@pytest.mark.parametrize("model", vecfilt_c.noise.__all__)
@pytest.mark.parametrize("level", ["0.25", "25%"])
def test_noise_is_that_of_the_library(vecfilt, model, level):
    save("in.png", CLEAN)
    vecfilt(f"noise in.png -o out.png --model {model} --level {level} --seed 7")
    assert np.array_equal(load("out.png"), getattr(vecfilt_c.noise, model)(CLEAN, 0.25, rng=7))


def test_noise_spares_alpha_and_differs_between_files(vecfilt):
    image = np.dstack([CLEAN, CLEAN[..., 0]])
    vecfilt("noise", save("a.png", image), save("b.png", image), "-o out")
    assert np.array_equal(load("out/a.png")[..., 3], image[..., 3])
    assert not np.array_equal(load("out/a.png"), load("out/b.png"))


def test_noise_warns_of_jpeg(vecfilt):
    assert "JPEG smears" in vecfilt("noise", save("in.png"), "-o out.jpg").err


@pytest.mark.parametrize("flag", ["--level 10", "--level nan", "--seed -1", "--model gaussian"])
def test_noise_refuses(refusal, flag):
    assert flag.split()[0] in refusal("noise", save("in.png"), "-o out.png", flag, status=2)


def test_score_as_json(vecfilt):
    save("clean.png", CLEAN), save("noisy.tif")
    report = json.loads(vecfilt("score clean.png noisy.tif clean.png --json").out)
    noisy, same = report["scores"]
    expected = {
        name: getattr(metrics, name)(CLEAN, NOISY) for name in ("mae", "mse", "psnr", "ncd", "ssim")
    }
    assert report["version"] == 1
    assert noisy == {"image": "noisy.tif", "reference": "clean.png", **expected}
    assert (same["mse"], same["psnr"]) == (0, None)


def test_score_as_a_table_without_alpha(vecfilt):
    save("a.png", np.full((4, 4, 3), 100, np.uint8))
    save("b.png", np.full((4, 4, 4), (110, 110, 110, 3), np.uint8))
    heading, row = vecfilt("score a.png b.png").out.splitlines()
    assert heading.split() == ["image", "MAE", "MSE", "PSNR", "dB", "NCD", "SSIM"]
    assert row.split()[:4] == ["b.png", "10.000", "100.00", "28.13"]
    assert row.split()[-1] == "-"


def test_score_counts_every_frame(vecfilt):
    vecfilt_c.imwrite("a.tif", np.stack([CLEAN, CLEAN]))
    vecfilt_c.imwrite("b.png", np.stack([CLEAN, NOISY]))
    (row,) = json.loads(vecfilt("score a.tif b.png --json").out)["scores"]
    assert row["mse"] == pytest.approx(metrics.mse(CLEAN, NOISY) / 2)
    assert row["ssim"] == pytest.approx((1 + metrics.ssim(CLEAN, NOISY)) / 2)


def test_ssim_leaves_out_the_windows_with_nodata(vecfilt):
    clean, noisy = (image[..., 0] / np.float32(255) for image in (CLEAN, NOISY))
    noisy[:3] = -9999
    tifffile.imwrite("clean.tif", clean)
    tifffile.imwrite("holes.tif", noisy, extratags=[(42113, "s", 0, "-9999")])  # GDAL_NODATA
    (row,) = json.loads(vecfilt("score clean.tif holes.tif --json").out)["scores"]
    assert row["ssim"] == pytest.approx(metrics.ssim(clean[3:], noisy[3:]))


def test_score_pairs_folders_by_name_and_goes_on_after_a_failure(vecfilt):
    save("clean/a.png", CLEAN), save("clean/c.png")
    save("done/a.bmp", CLEAN), save("done/b.png"), save("done/c.png")
    outcome = vecfilt("score clean done --json", status=1)
    assert [row["mae"] for row in json.loads(outcome.out)["scores"]] == [0, 0]
    assert outcome.err.startswith(f"vecfilt: error: done{os.sep}b.png: ")


@pytest.mark.parametrize("other", [CLEAN[1:], CLEAN.astype(np.uint16), np.stack([CLEAN] * 2)])
def test_score_refuses_unlike_images(refusal, other):
    vecfilt_c.imwrite("other.tif", other)
    assert "like with like" in refusal("score", save("clean.png", CLEAN), "other.tif")


def test_score_goes_on_after_an_empty_folder(vecfilt):
    os.mkdir("empty")
    outcome = vecfilt("score", save("a.png"), "empty a.png --json", status=1)
    assert "empty: this folder has no images" in outcome.err
    assert len(json.loads(outcome.out)["scores"]) == 1
