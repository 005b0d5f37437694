"""Defects of pictures beyond lone impulses, from a simulator that took no part in training."""

import numpy as np
import pytest
from drawings import drawings, text
from scipy import ndimage
from skimage import data

import vecfilt_c
from training.held_out import picture_damage as damage
from vecfilt_c import denoise, diagnose, noise
from vecfilt_c._denoise.survey import patch_places
from vecfilt_c.metrics import psnr

TILE = data.coffee()[60:316, 150:406]
FORMS = [np.asarray, damage.as_grey]


def share_fixed(clean, damaged, result):
    """Of the values that are 30 levels off, those that lose two thirds of their error."""
    before, after = (np.abs(x - clean.astype(float)) for x in (damaged, result))
    return (after < before / 3)[before >= 30].mean()


def share_harmed(clean, damaged, result):
    return (result != damaged)[damaged == clean].mean()


def corner_noise(clean, model=noise.random_valued, level=0.3):
    noisy = clean.copy()
    noisy[:70, :70] = model(clean[:70, :70], level, rng=0)
    return noisy


def jpeg_specks(clean, quality=90, share=0.05, kind="salt and pepper", subsampled=True):
    specks = damage.with_specks(clean, np.random.default_rng(1), share, kind)
    return damage.as_jpeg(specks, quality, subsampled)


def all_blemishes(clean):
    rng = np.random.default_rng(1)
    spread = damage.with_spread_pixels(clean, rng, 3e-4)
    return damage.with_bad_lines(damage.with_dust(spread, rng, 5e-4), rng, 3)


@pytest.mark.parametrize("gamma", [1, 2.2])
@pytest.mark.parametrize("exposure", [1, 0.25])
@pytest.mark.parametrize(
    ("method", "share"), [(damage.bilinear, 0.85), (damage.malvar, 0.5), (damage.along_edges, 0.5)]
)
def test_spread_pixels_are_repaired(method, share, exposure, gamma):
    rng = np.random.default_rng(1)
    pair = damage.demosaiced(TILE, rng, method=method, gamma=gamma, exposure=exposure, share=1e-3)
    result = denoise(pair[1])
    assert share_fixed(*pair, result) > share
    assert share_harmed(*pair, result) < 0.002


@pytest.mark.parametrize("scale", [np.uint16(257), np.float32(1 / 255)])
def test_blemishes_are_found_on_any_scale(scale):
    damaged = all_blemishes(TILE)
    assert share_fixed(TILE, damaged, denoise(damaged * scale) / scale) > 0.8


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("harm", [damage.with_dust, damage.with_bad_lines])
def test_dust_and_lines_are_repaired(harm, form):
    clean = form(TILE)
    damaged = np.hstack([harm(clean, np.random.default_rng(seed)) for seed in range(1, 7)])
    clean, result = np.hstack([clean] * 6), denoise(damaged)
    assert share_fixed(clean, damaged, result) > 0.75
    assert share_harmed(clean, damaged, result) < 0.001


def test_dust_is_found_among_impulses():
    dusty = damage.with_dust(TILE, np.random.default_rng(1), 1e-3)
    assert share_fixed(TILE, dusty, denoise(noise.correlated(dusty, 0.02, rng=0))) > 0.8


def test_a_hole_leaves_the_other_channels_alone():
    image = TILE.astype(np.float32)
    image[5::9, 5::9, 0] = np.nan
    result = denoise(image, nan_policy="fill")
    assert np.isfinite(result).all()
    assert (result == image)[5::9, 5::9, 1:].mean() > 0.995


@pytest.mark.parametrize("step", [8, 16, 32])
def test_a_grid_on_a_photograph_stays(step):
    ruled = TILE.copy()
    ruled[4::step] = ruled[:, 4::step] = 0
    assert (denoise(ruled) != ruled).mean() < 0.0005


@pytest.mark.parametrize("share", [3e-5, 3e-4, 3e-3])
def test_the_points_of_a_chart_are_no_dust(share):
    chart = damage.with_dust(np.full_like(TILE, 255), np.random.default_rng(1), share)
    assert (denoise(chart) == chart).all()


@pytest.mark.parametrize("size", [16, 20, 28])
def test_dots_of_text_are_no_dust(size):
    page = text(size=size, smooth=False)
    for form in (damage.as_jpeg(page, 85), damage.with_grain(page, np.random.default_rng(1), 2)):
        assert (denoise(form) != form).mean() < 0.0005


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("model", [noise.random_valued, noise.salt_and_pepper])
def test_noise_is_followed_where_the_sample_misses_it(model, form):
    clean = form(np.tile(TILE, (4, 4, 1)))
    noisy, place = clean.copy(), np.s_[64:128, 192:256]
    noisy[place] = model(clean[place], 0.3, rng=0)
    assert all((noisy[patch] == clean[patch]).all() for patch in patch_places(*clean.shape[:2]))
    result, alone = denoise(noisy), denoise(noisy[place])
    assert psnr(clean[place], result[place]) > psnr(clean[place], alone) - 2
    assert share_harmed(clean, noisy, result) < 0.001


@pytest.mark.parametrize(
    ("form", "settings"),
    [
        (np.asarray, (90, 0.05, "salt and pepper", True)),
        (np.asarray, (80, 0.01, "random", False)),
        (np.asarray, (90, 0.05, "salt and pepper", False)),
        (np.asarray, (75, 0.05, "black and white", True)),
        (damage.as_grey, (85, 0.03, "random")),
        (damage.as_grey, (95, 0.004, "black and white")),
    ],
)
def test_specks_saved_as_jpeg(form, settings):
    clean = form(TILE)
    saved = jpeg_specks(clean, *settings)
    result = denoise(saved)
    assert psnr(clean, result) > psnr(clean, ndimage.median_filter(saved, (3, 3, 1))) + 1.5
    assert "JPEG" in str(diagnose(saved))


@pytest.mark.parametrize("quality", [70, 92])
def test_other_jpegs_are_not_smoothed(quality):
    rng = np.random.default_rng(1)
    pictures = [TILE, damage.with_grain(TILE, rng, 20), *drawings(TILE).values()]
    saved = [damage.as_jpeg(picture, quality) for picture in pictures]
    saved += [damage.with_specks(saved[0], rng, share, "random") for share in (0.003, 0.1)]
    for image in saved:
        assert "JPEG" not in str(diagnose(image))


@pytest.mark.parametrize("colours", ["grey", "tinted", "pure"])
@pytest.mark.parametrize(("width", "count"), [(2, 30), (2, 400), (3, 400)])
def test_stars_stay(colours, width, count):
    rng = np.random.default_rng(1)
    field, _ = damage.stars(rng, width=width, colours=colours, grain=1.5, count=count)
    changed = (denoise(field) != field).any(axis=2)
    assert ndimage.label(changed, np.ones((3, 3)))[1] <= count / 100


def test_hot_pixels_among_stars_are_repaired():
    rng = np.random.default_rng(1)
    field, _ = damage.stars(rng, width=2, colours="tinted", grain=1.5, count=200)
    hot = np.where(rng.random(field.shape) < 1e-3, np.uint8(255), field)
    result = denoise(hot)
    assert share_fixed(field, hot, result) > 0.95
    assert share_harmed(field, hot, result) < 1e-4


def test_sensitivity_finds_more():
    rng = np.random.default_rng(1)
    clean, damaged = damage.demosaiced(TILE, rng, method=damage.malvar, exposure=1, share=1e-3)
    damaged = damage.to_bytes(damaged + (rng.random(TILE.shape) < 1e-4) * 40)
    results = [denoise(damaged, sensitivity=s) for s in (1e-30, 0.25, 0.5, 1, 2, 4, 1e30)]
    assert (np.diff([(result != damaged).sum() for result in results]) > 0).all()
    assert share_harmed(clean, damaged, results[4]) < 0.002


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("harm", [all_blemishes, corner_noise, jpeg_specks])
def test_the_same_bytes_everywhere(harm, form):
    da = pytest.importorskip("dask.array")
    damaged = harm(form(data.coffee()[:300, 150:441]))
    expected, replaced = denoise(damaged, threads=1, return_mask=True)
    assert (replaced == (expected != damaged)).all()
    for backend in vecfilt_c.backends():
        assert (denoise(damaged, backend=backend, threads=3) == expected).all()
    assert (denoise(da.from_array(damaged, (100, 170, 3))).compute() == expected).all()
    assert (denoise(damaged, polarity="bright") == np.minimum(expected, damaged)).all()
