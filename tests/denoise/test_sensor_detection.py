"""What denoise finds and spares in sensor frames. These frames come from a
simulator of their own, and not from the one that the detector was trained on.
"""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import ndimage
from skimage import data

from training.held_out import sensor_frames
from training.held_out.sensor_frames import (
    BAYER,
    SCENES,
    X_TRANS,
    clean_frame,
    damage,
    profile,
    score,
)
from vecfilt_c import denoise

MOSAICS = {"grey": None, "Bayer": BAYER, "X-Trans": X_TRANS}


def sky(shape=(96, 96), level=1000, seed=0):
    return np.random.default_rng(seed).poisson(level, shape).astype(float)


def scores(kinds, cfa, scenes=SCENES, seeds=(1, 2)):
    frames = [
        damage(clean_frame(s, scene, cfa=cfa), s, kinds, 8) for scene in scenes for s in seeds
    ]
    return [score(frame, denoise(frame.damaged)) for frame in frames]


@pytest.mark.parametrize(
    ("kind", "plain", "in_mosaic"),
    [
        ("hot", 0.95, 0.9),
        ("dead", 0.95, 0.9),
        ("cluster", 0.85, 0.7),
        ("gamma", 0.85, 0.25),
        ("track", 0.75, 0.65),
        ("dust", 0.85, 0.75),
        ("line", 0.95, 0.9),
    ],
)
@pytest.mark.parametrize("mosaic", MOSAICS)
def test_each_kind_of_defect_is_repaired(kind, plain, in_mosaic, mosaic):
    results = scores([kind], MOSAICS[mosaic])
    assert np.mean([each.fixed for each in results]) > (plain if mosaic == "grey" else in_mosaic)
    assert np.mean([each.changed for each in results]) < 0.001


@pytest.mark.parametrize("mosaic", MOSAICS)
@pytest.mark.parametrize("scene", ["stars", "spots"])
def test_sources_two_pixels_wide_stay(scene, mosaic):
    frames = [clean_frame(seed, scene, cfa=MOSAICS[mosaic], width=2) for seed in range(8)]
    results = [score(frame, denoise(frame.clean)) for frame in frames]
    assert np.mean([each.hurt for each in results]) < 0.01
    assert np.mean([each.changed for each in results]) < 0.0002


@pytest.mark.parametrize("bleeds", [False, True])
@pytest.mark.parametrize("peak", [3e3, 1e5, 6e5, 4e6])
def test_saturated_stars_and_those_at_the_border_stay(peak, bleeds):
    rows, columns = np.indices((96, 96))
    centres = [(0, 0), (-0.7, 30), (1, 60.5), (48.3, 95), (94.5, 94), (50, 20), (60.4, 50.5)]
    light = 200 + sum(peak * profile((rows - r) ** 2 + (columns - c) ** 2, 2) for r, c in centres)
    if bleeds:
        sensor_frames.bleed(light, 6.6e4)
    image = np.random.default_rng(0).poisson(light).clip(max=65535).astype(np.uint16)
    assert_array_equal(denoise(image), image)


@pytest.mark.parametrize("slant", [0, 0.05, 1])
def test_spectral_lines_stay_and_a_bad_column_among_them_goes(slant):
    rows, columns = np.indices((96, 96))
    across = (columns + slant * rows) / np.hypot(1, slant)
    centres = [0.6, 10, 20.5, 24.5, 60, 66.2, 94]
    clean = np.random.default_rng(0).poisson(
        100 + sum(3e3 * profile((across - c) ** 2, 2) for c in centres)
    )
    image = clean + 5000 * (columns == 45)
    result = denoise(image)
    assert_array_equal(result[columns != 45], clean[columns != 45])
    assert (abs(result - clean)[:, 45] < 1000).mean() > 0.9


def test_noise_that_grows_with_brightness_sets_the_threshold():
    level = np.where(np.arange(128) < 64, 25, 40000)
    clean = np.random.default_rng(0).poisson(level, (128, 128))
    image = clean.copy()
    image[8::16, 8:120:16] += 12 * np.sqrt(level[8:120:16]).astype(int)
    assert_array_equal(denoise(image, return_mask=True)[1], image != clean)


@pytest.mark.parametrize("level", [0.05, 0.5, 3])
def test_counts_of_a_few_photons(level):
    clean = sky((128, 128), level).astype(np.uint16)
    image = clean.copy()
    image[8::16, 8::16] += 25
    replaced = denoise(image, return_mask=True)[1]
    assert replaced[image != clean].all()
    assert replaced[image == clean].sum() <= 2


@pytest.mark.parametrize(
    ("dtype", "scale", "offset"),
    [
        (">u2", 1, 0),
        ("int16", 1, -3000),
        ("uint32", 1, 4e9),
        ("float32", 1e-20, 0),
        ("float64", 1e200, 0),
        ("float64", 1e-3, -1e9),
    ],
)
def test_the_scale_does_not_matter(dtype, scale, offset):
    clean = sky()
    image = clean.copy()
    image[10::20, 10::20] += 400
    replaced = denoise((image * scale + offset).astype(dtype), return_mask=True)[1]
    assert_array_equal(replaced, image != clean)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_a_colour_star_field(dtype):
    rng = np.random.default_rng(0)
    light, stars = sensor_frames.point_sources(rng, (128, 128), 40, 2.2, 300)
    clean = rng.normal(20 + 2 * light[..., None] * [1, 0.8, 0.5], 2).clip(0, 255).astype(dtype)
    hot = (rng.random(clean.shape) < 1e-3) & (light < 0.5)[..., None]
    result = denoise(clean + dtype(30) * hot)
    assert_array_equal(result[stars > 0], clean[stars > 0])
    assert (abs(result - clean.astype(int))[hot] < 10).mean() > 0.9


def test_sensitivity_finds_more_step_by_step():
    rng = np.random.default_rng(0)
    is_warm = np.zeros((200, 200), bool)
    is_warm[4::8, 4::8] = True
    image = rng.normal(1000, 10, is_warm.shape) + is_warm * rng.uniform(20, 120, is_warm.shape)
    steps = [0.5, 0.7, 1, 1.4, 2]
    found = [denoise(image, sensitivity=s, return_mask=True)[1][is_warm].mean() for s in steps]
    assert all(0.03 < gain < 0.25 for gain in np.diff(found))


def test_a_sharp_core_on_wide_wings_stays():
    rows, columns = np.indices((64, 64))
    distances = (rows - 32) ** 2 + (columns - 32.3) ** 2
    light = 100 + 4e4 * profile(distances, 1.3) + 1e4 * profile(distances, 7)
    image = np.random.default_rng(0).poisson(light)
    assert_array_equal(denoise(image), image)


def test_a_frame_that_is_mostly_padding():
    clean = sky((128, 128)) * (np.arange(128) < 40)
    image = clean.copy()
    image[8::16, 8:40:16] += 400
    assert_array_equal(denoise(image, return_mask=True)[1], image != clean)


def test_noise_that_is_dense_in_a_corner():
    rng, clean = np.random.default_rng(0), sky((160, 160))
    is_hit = np.zeros(clean.shape, bool)
    is_hit[:64, :64] = rng.random((64, 64)) < 0.5
    image = np.where(is_hit, rng.uniform(0, 4000, clean.shape), clean)
    assert np.std(denoise(image) - clean) < np.std(image - clean) / 4


def test_a_detailed_scene_loses_its_hot_pixels_and_keeps_its_detail():
    rng = np.random.default_rng(0)
    clean = rng.poisson(100 + 40 * ndimage.gaussian_filter(data.camera() * 1.0, 0.6))
    is_hot = rng.random(clean.shape) < 1e-3
    result, replaced = denoise(clean + 1500 * is_hot, return_mask=True)
    is_smooth = ndimage.maximum_filter(clean, 9) - ndimage.minimum_filter(clean, 9) < 750
    assert (abs(result - clean)[is_hot & is_smooth] < 300).mean() > 0.95
    assert replaced[~is_hot].mean() < 2e-4


def test_hot_pixels_that_demosaicing_spread_in_a_colour_frame():
    clean = np.random.default_rng(0).normal([900, 1000, 800], 10, (96, 96, 3))
    image = clean.copy()
    for row, column in np.ndindex(4, 4):
        square = np.s_[10 + 20 * row : 13 + 20 * row, 10 + 20 * column : 13 + 20 * column]
        image[square][..., 2 * (row % 2)] += 150 * np.outer([1, 2, 1], [1, 2, 1])
    assert np.std(denoise(image) - clean) < np.std(image - clean) / 4


@pytest.mark.parametrize("width", [1.2, 1.4, 1.7])
def test_a_field_of_sharper_stars_is_mostly_spared(width):
    fields = [clean_frame(s, "stars", shape=(256, 256), width=width, stars=250) for s in (4, 5, 6)]
    frames = [damage(field, 4, ["hot"], 20) for field in fields]
    results = [score(frame, denoise(frame.damaged)) for frame in frames]
    assert np.mean([each.hurt for each in results]) < 0.1
    assert np.mean([each.fixed for each in results]) > 0.8
