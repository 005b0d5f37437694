"""Pages, depth maps, renders, film and spectra, made in ways that took no part in training."""

import numpy as np
import pytest
from drawings import text
from PIL import Image
from scipy import ndimage
from skimage import data

from training.held_out import picture_damage as damage
from vecfilt_c import denoise

pytestmark = pytest.mark.filterwarnings("ignore::vecfilt_c.DenoiseWarning")

PHOTO = data.chelsea()[20:276, 100:356]


def spots(rng, shape, gap=20):
    """One pixel in each square of a grid."""
    corners = np.mgrid[5 : shape[0] - gap : gap, 5 : shape[1] - gap : gap].reshape(2, -1)
    chosen = np.zeros(shape[:2], bool)
    chosen[tuple(corners + rng.integers(gap - 8, size=corners.shape))] = True
    return chosen


def bare_paper(page, reach):
    return ndimage.minimum_filter(page, 2 * reach + 1) == 255


def assert_faded(clean, damaged, centres, share, sensitivity):
    """Blots lose half of their RMS error, and next to nothing away from them changes."""
    result = denoise(damaged, sensitivity=sensitivity)
    before, after = (
        ndimage.uniform_filter(((x.astype(float) - clean) ** 2).sum(axis=2), 5)[centres]
        for x in (damaged, result)
    )
    assert (after < before / 4).mean() > share
    assert (result != damaged)[~ndimage.maximum_filter(centres, 11)].mean() < 0.001


@pytest.mark.parametrize("size", [22, 34])
@pytest.mark.parametrize("ink", [0, 255])
def test_lone_specks_leave_a_black_and_white_page_and_its_dots_stay(size, ink):
    page = text(size=size, smooth=False, shape=(300, 400))[..., 0]
    specks = spots(np.random.default_rng(size), page.shape) & bare_paper(page, 2)
    result = denoise(np.where(specks, np.uint8(ink), page ^ np.uint8(ink))) ^ np.uint8(ink)
    assert (result == page)[~specks].all()
    assert (result == page)[specks].mean() > 0.95


@pytest.mark.parametrize(("size", "softness"), [(30, 0.5), (44, 0.8)])
def test_specks_leave_a_scanned_page(size, softness):
    rng, page = np.random.default_rng(size), text(size=size, shape=(300, 400))[..., 0]
    centres = spots(rng, page.shape, 16) & bare_paper(page, 5)
    specks = centres | np.roll(centres & (rng.random(page.shape) < 0.5), 1, 1)
    grain = rng.normal(30, 2, page.shape)
    clean, damaged = (
        damage.to_bytes(0.8 * ndimage.gaussian_filter(1.0 * sheet, softness) + grain)[..., None]
        for sheet in (page, page * ~specks)
    )
    assert_faded(clean, damaged, centres, 0.9, 1)


@pytest.mark.parametrize("mode", ["1", "P"])
def test_dither_stays(mode):
    picture = np.array(Image.fromarray(PHOTO).convert(mode).convert("RGB" if mode == "P" else "L"))
    assert (denoise(picture) != picture).mean() < 0.005


def test_flying_depths_land_on_a_surface():
    rng, (rows, columns) = np.random.default_rng(0), np.indices((200, 260))
    is_near = (abs(rows - 90) + abs(columns - 80) < 55) | (columns > 170 + 15 * np.sin(rows / 20))
    surfaces = np.array([1200 + rows, 2600 + 3 * columns])
    clean = np.rint(np.where(is_near, *surfaces) + rng.normal(0, 3, rows.shape))
    is_edge = ndimage.morphological_gradient(is_near * 1, 3) > 0
    flies = rng.random(rows.shape) < np.where(is_edge, 0.04, 0.001)
    damaged = clean + flies * rng.choice([-1, 1], rows.shape) * rng.integers(200, 700, rows.shape)
    result = denoise(damaged.astype(np.uint16))
    has_landed = abs(result - surfaces).min(axis=0) < 25
    assert min(has_landed[flies].mean(), has_landed[flies & is_edge].mean()) > 0.9
    assert (abs(result - clean) > 25)[~flies].mean() < 0.0005


def test_fireflies_leave_a_render():
    rng = np.random.default_rng(0)
    clean = (0.02 + (PHOTO / 255) ** 2) * rng.lognormal(0, 0.1, PHOTO.shape)
    centres = spots(rng, PHOTO.shape)
    kernel = np.outer([0.12, 1, 0.12], [0.12, 1, 0.12])
    flies = ndimage.convolve(centres * damage.between(rng, 4, 100, centres.shape), kernel)
    assert_faded(clean, clean + flies[..., None] * [0.7, 1, 0.9], centres, 0.9, 2)


@pytest.mark.parametrize("quality", [85, 95])
def test_hot_pixels_leave_a_jpeg(quality):
    rng = np.random.default_rng(0)
    night, centres = damage.with_grain(PHOTO / 3, rng, 1.5), spots(rng, PHOTO.shape, 32)
    glow = 150.0 * centres[..., None] * np.eye(3)[rng.integers(3, size=centres.shape)]
    hot = damage.to_bytes(night + ndimage.convolve(glow, damage.TENT[..., None]))
    assert_faded(*(damage.as_jpeg(x, quality) for x in (night, hot)), centres, 0.8, 4)


@pytest.mark.parametrize("shade", [0, 255])
def test_soft_dust_leaves_a_film_scan(shade):
    rng = np.random.default_rng(0)
    film = ndimage.gaussian_filter(30 + 0.8 * PHOTO + rng.normal(0, 5, PHOTO.shape), (1.2, 1.2, 0))
    centres = spots(rng, PHOTO.shape, 36)
    cover = ndimage.gaussian_filter(centres * 1.0, 1.2)[..., None]
    assert_faded(film, film + 0.8 * cover / cover.max() * (shade - film), centres, 0.75, 4)


@pytest.mark.parametrize("shape", [[1, 0.8], [0.7, 1, 0.4], [0.8, 0.6, 1, 0.7]])
def test_wide_spikes_leave_a_spectrum_and_its_peaks_stay(shape):
    rng, steps = np.random.default_rng(len(shape)), np.arange(1500)
    peaks = rng.uniform(2e3, 2e4, 12) / (
        1 + ((steps[:, None] - np.arange(60, 1500, 121)) / 2.5) ** 2
    )
    light = 1500 + peaks.sum(axis=1)
    clean = rng.normal(light, light**0.5)
    starts = np.arange(120, 1400, 121)[:, None]
    damaged, hit = clean.copy(), starts + np.arange(len(shape))
    damaged[hit] += rng.uniform(2e3, 8e3, starts.shape) * shape
    is_right = abs(denoise(damaged) - clean) < 6 * light**0.5
    assert is_right[hit].all(axis=1).mean() > 0.8
    assert np.delete(is_right, hit).all()


@pytest.mark.parametrize("shape", [(200, 200), (200, 200, 3)])
@pytest.mark.parametrize("sigma", [0.2, 0.3, 0.5])
def test_a_blank_calibrated_frame_keeps_its_stray_counts(shape, sigma):
    rng = np.random.default_rng(0)
    counts = np.rint(rng.normal(500, sigma, shape))
    frame = (counts - rng.normal(498, 0.03, shape)) / rng.normal(1, 0.005, shape)
    assert (denoise(frame) != frame).mean() < 0.001


@pytest.mark.parametrize("rate", [0.001, 0.02, 0.3])
def test_sparse_photons_stay(rate):
    counts = np.random.default_rng(0).poisson(rate, (200, 200))
    assert (denoise(counts) == counts)[counts > 0].mean() > 0.99


@pytest.mark.parametrize("sigmas", [50, 1000])
@pytest.mark.parametrize("gap", [20, 50])
def test_hot_pixels_of_one_height_leave_a_blank_frame(gap, sigmas):
    rng = np.random.default_rng(0)
    is_hot = spots(rng, (200, 200), gap)
    frame = np.rint(rng.normal(2000, 8, is_hot.shape)) + 8 * sigmas * is_hot
    assert (denoise(frame, return_mask=True)[1] == is_hot).all()
