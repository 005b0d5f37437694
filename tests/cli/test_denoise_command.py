import re

import numpy as np
import pytest
from command_samples import CLEAN, NOISY, load, save

import vecfilt_c
from vecfilt_c import metrics


def test_it_cleans_reports_and_saves_the_mask(vecfilt):
    outcome = vecfilt("denoise", save("in.png"), "-o out.png --save-mask mask.png")
    expected, replaced = vecfilt_c.denoise(NOISY, return_mask=True)
    assert np.array_equal(load("out.png"), expected)
    assert metrics.psnr(CLEAN, expected) > metrics.psnr(CLEAN, NOISY) + 15
    assert np.array_equal(load("mask.png"), replaced * 255)
    hit = replaced.any(axis=2)
    report = f"in.png: repaired {hit.mean():.2%} of pixels ({hit.sum()} of 5,120)"
    guess = re.fullmatch(re.escape(report) + r"; noise [^,]*, (.*)% impulses\n", outcome.out)
    assert float(guess[1]) == pytest.approx(100 * (NOISY != CLEAN).any(axis=2).mean(), rel=0.2)
    assert not outcome.err


@pytest.mark.parametrize(
    ("flags", "keywords", "guess"),
    [
        ("", {}, "a Bayer mosaic, noise 1"),
        ("--cfa grbg", {"cfa": "GRBG"}, "a Bayer mosaic, noise 1"),
        ("--cfa 0,1;1,2", {"cfa": "RGGB"}, "a Bayer mosaic, noise 1"),
        ("--cfa none", {"cfa": None}, "noise"),
        ("--sensitivity 4", {"sensitivity": 4}, "a Bayer"),
    ],
)
def test_a_raw_frame(vecfilt, flags, keywords, guess):
    raw = np.random.default_rng(0).normal(np.tile([[900, 500], [500, 700]], (32, 40)), 12)
    raw[20, 30] += 300
    raw = raw.astype(np.uint16)
    outcome = vecfilt("denoise", save("in.png", raw), "-o out.png", flags)
    assert np.array_equal(load("out.png"), vecfilt_c.denoise(raw, **keywords))
    assert re.search(f"; {guess}", outcome.out)


def test_one_line_speaks_for_all_frames(vecfilt):
    sky = np.random.default_rng(0).normal(100, 5, (2, *NOISY.shape)).astype(np.uint8)
    vecfilt_c.imwrite("in.tif", np.stack([*sky, NOISY]))
    report = vecfilt("denoise in.tif -o out.tif").out
    assert re.search(r"; noise [\d.]+ to [\d.]+, up to [\d.]+% impulses\n", report)


def test_a_doubt_names_its_file_and_fails_nothing(vecfilt):
    rng = np.random.default_rng(0)
    save("plain.png", rng.poisson(1000, (200, 200)).astype(np.uint16))
    save("sharp.png", rng.poisson(20 + 3000 * (rng.random((200, 200)) < 0.01)).astype(np.uint16))
    status, out, err = vecfilt("denoise plain.png sharp.png -o clean")
    assert status == 0
    assert out.count("repaired") == 2
    assert re.fullmatch(r"vecfilt: warning: sharp.png: .*vecfilt defects.*\n", err)


def test_quiet_leaves_out_the_report(vecfilt):
    assert vecfilt("denoise -q", save("in.png"), "-o out.png") == (0, "", "")


def test_one_hot_pixel_is_not_reported_as_none(vecfilt):
    image = np.full((200, 200), 20, np.uint8)
    image[50, 50] = 255
    report = vecfilt("denoise", save("in.png", image), "-o out.png").out
    assert re.search(r"repaired 0\.0025% of pixels \(1 of", report)


def test_a_one_bit_scan_stays_one_bit(vecfilt):
    page = np.indices((100, 100))[0] // 20 % 2 == 0
    speckled = page ^ (np.random.default_rng(0).random(page.shape) < 0.03)
    vecfilt("denoise", save("in.tif", speckled), "-o out.pbm --save-mask mask.png")
    result = load("out.pbm")
    assert (result != page).sum() < (speckled != page).sum() / 4
    assert np.array_equal(load("mask.png") > 0, result != speckled)


@pytest.mark.parametrize("polarity", ["bright", "dark"])
def test_polarity(vecfilt, polarity):
    vecfilt("denoise", save("in.png"), f"-o out.png --polarity {polarity}")
    assert np.array_equal(load("out.png"), vecfilt_c.denoise(NOISY, polarity=polarity))


@pytest.mark.parametrize("extension", ["png", "tif"])
def test_depth_alpha_and_frames_are_kept(vecfilt, extension):
    colours = np.stack([NOISY, NOISY[::-1]]).astype(np.uint16) * 257
    alpha = colours[..., :1] | 1  # Zero would hide the colour.
    vecfilt_c.imwrite(f"in.{extension}", np.concatenate([colours, alpha], axis=3))
    vecfilt(f"denoise in.{extension} -o out.{extension}")
    result = vecfilt_c.imread(f"out.{extension}")
    assert np.array_equal(result[..., :3], [vecfilt_c.denoise(frame) for frame in colours])
    assert np.array_equal(result[..., 3:], alpha)


@pytest.mark.parametrize("name", ["known.png", "known.npy"])
@pytest.mark.parametrize("whole_pixels", [False, True])
def test_known_defects_alone_are_repaired_in_every_frame(vecfilt, name, whole_pixels):
    hits = NOISY != CLEAN
    hits[32:] = False
    known = hits.any(axis=2) if whole_pixels else hits
    vecfilt_c.imwrite(name, known)
    vecfilt_c.imwrite("in.tif", np.stack([NOISY, NOISY]))
    vecfilt(f"denoise in.tif -o out.tif --mask {name}")
    result = vecfilt_c.imread("out.tif")
    assert np.array_equal(result, [vecfilt_c.denoise(NOISY, mask=known)] * 2)
    assert np.array_equal(result[0, 32:], NOISY[32:])


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("--mask small.png", 1, "is 80x10 and the image 80x64"),
        ("--mask absent.png", 1, "absent.png: No such file"),
        ("--mask small.png --save-mask small.png --overwrite", 1, "is an input"),
        ("--polarity hot", 2, "bright"),
        ("--sensitivity 0", 1, "2 to find fainter defects"),
        ("--cfa RGBX", 1, "one of RGGB, BGGR"),
        ("--cfa RGGB", 1, "demosaiced"),
        ("--threads 0", 1, "threads"),
    ],
)
def test_refusals(refusal, flags, status, message):
    save("in.png"), save("small.png", NOISY[:10])
    assert message in refusal("denoise in.png -o out.png", flags, status=status)
