"""denoise writes only values that could be real, and takes no ordinary noise for impulses."""

import io

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image, ImageDraw
from scipy import ndimage
from skimage import data

from vecfilt_c import denoise, diagnose
from vecfilt_c.metrics import psnr

pytestmark = pytest.mark.filterwarnings("ignore::vecfilt_c.DenoiseWarning")
PHOTO = data.coffee()[60:300, 160:460]


def modules(side, levels=(0, 255), dtype=np.uint8):
    bits = np.random.default_rng(side).integers(2, size=(280 // side, 230 // side))
    return np.array(levels, dtype)[bits.repeat(side, 0).repeat(side, 1)]


def regions(classes):
    rng = np.random.default_rng(len(classes))
    seeds = rng.uniform(0, 240, (40, 2, 1, 1))
    nearest = np.hypot(*(np.indices((240, 240)) - seeds).swapaxes(0, 1)).argmin(0)
    return np.asarray(classes)[nearest % len(classes)]


def poster():
    sheet = Image.new("RGB", (300, 280), (255, 250, 235))
    pen = ImageDraw.Draw(sheet)
    pen.rectangle((0, 0, 300, 70), (20, 90, 160))
    pen.ellipse((30, 100, 150, 250), (230, 60, 90), (0, 0, 0), 3)
    pen.regular_polygon((220, 180, 60), 5, fill=(255, 255, 255), outline=(0, 0, 0), width=5)
    return np.array(sheet)


def terraces():
    """Depths in millimetres, with slopes and a little noise."""
    rows, columns = np.indices((240, 240))
    surfaces = regions([800, 1900, 2600, 4000]) + rows - columns // 2
    return np.random.default_rng(0).normal(surfaces, 3).astype(np.uint16)


def scattered(shape, share, seed=0):
    return np.random.default_rng(seed).random(shape[:2]) < share


def salted(image, share, whole=True):
    rng, shape = np.random.default_rng(1), image.shape
    shape = (*shape[:2], 1) if whole and image.ndim == 3 else shape
    return np.where(rng.random(shape) < share, rng.choice(np.uint8([0, 255]), shape), image)


def as_jpeg(image, quality):
    file = io.BytesIO()
    Image.fromarray(image).save(file, "JPEG", quality=quality)
    return np.array(Image.open(file))


def colours_of(image):
    return {*map(tuple, image.reshape(image.shape[0] * image.shape[1], -1).tolist())}


def assert_restored(clean, hit, result, share):
    was_wrong, is_wrong = (np.atleast_3d(x != clean).any(2) for x in (hit, result))
    assert colours_of(result) <= colours_of(hit)
    assert is_wrong[was_wrong].mean() <= 1 - share
    assert is_wrong[~was_wrong].sum() <= was_wrong.sum() / 20


def gain_over_the_median(clean, hit, result):
    return psnr(clean, result) - psnr(clean, ndimage.median_filter(hit, (3, 3, 1)[: hit.ndim]))


def share_on_a_surface(clean, result, where, reach=1):
    side = 2 * reach + 1
    beside = np.lib.stride_tricks.sliding_window_view(np.pad(clean, reach, "edge"), (side, side))
    return (np.abs(beside[where] - result[where, None, None].astype(int)).min((1, 2)) <= 25).mean()


@pytest.mark.parametrize(
    ("side", "share", "levels", "dtype"),
    [(10, 0.03, (0, 255), np.uint8), (7, 0.015, (0, 1), np.float32), (12, 0.06, (900, 7000), "u2")],
)
def test_a_barcode_keeps_its_two_levels(side, share, levels, dtype):
    clean = modules(side, levels, dtype)
    hit = np.where(scattered(clean.shape, share), sum(levels) - clean, clean).astype(dtype)
    assert_restored(clean, hit, denoise(hit), 0.95)


@pytest.mark.parametrize(
    ("classes", "share"),
    [([10, 30, 40, 80, 90], 0.05), ([1, 2, 3, 4, 5, 6, 7], 0.06), ([0, 1, 2], 0.08)],
)
def test_a_class_map_gains_no_classes(classes, share):
    clean = regions(np.uint8(classes))
    others = np.random.default_rng(2).choice(np.uint8(classes), clean.shape)
    hit = np.where(scattered(clean.shape, share), others, clean)
    assert_restored(clean, hit, denoise(hit), 0.95)


@pytest.mark.parametrize("share", [0.04, 0.12])
@pytest.mark.parametrize("channels", [slice(None), 1])
def test_a_cartoon_keeps_no_marks(share, channels):
    clean = poster()[..., channels]
    hit = salted(clean, share)
    before, after = (np.abs(x.astype(int) - clean) > 20 for x in (hit, denoise(hit)))
    assert after.sum() <= 0.025 * before.sum()


def test_a_rare_thin_stroke_stays_among_dense_specks():
    clean = np.full((200, 200), 255, np.uint8)
    clean[:, 150:] = 90
    clean[40, 30:55] = clean[range(100, 120), range(60, 80)] = 0
    hit = salted(clean, 0.06)
    # An end, also at a gap that salt has made, cannot be told from pepper beside it.
    is_inner = (clean == 0) & (ndimage.correlate(1 * ((hit | clean) == 0), np.ones((5, 5))) >= 5)
    assert is_inner.sum() >= 30
    assert (denoise(hit)[is_inner] == 0).mean() >= 0.95


@pytest.mark.parametrize("backend", ["reference", "baseline"])
def test_every_back_end_chooses_the_same_sides(backend):
    hit, mask = salted(poster()[60:180], 0.1), scattered((120, 300), 0.2)
    assert_array_equal(denoise(hit, backend=backend), denoise(hit))
    assert_array_equal(denoise(hit, mask=mask, backend=backend), denoise(hit, mask=mask))


@pytest.mark.parametrize(("share", "width"), [(0.01, 1), (0.25, 1), (0.002, 4), (0.0005, 13)])
def test_a_mask_is_filled_with_real_values(share, width):
    mask = ndimage.maximum_filter(scattered((240, 240), share), width)
    for clean in regions(np.int32([7, 1000, 1001, 70000])), poster()[:240, :240]:
        hit = clean.copy()
        hit[mask] = 99
        assert colours_of(denoise(hit, mask=mask)) <= colours_of(clean)
    clean = terraces()
    at_steps = mask & (ndimage.morphological_gradient(clean, 3) > 300)
    result = denoise(np.where(mask, 0, clean), mask=mask)
    assert share_on_a_surface(clean, result, at_steps, reach=width + 1) >= 0.95


def test_dense_impulses_on_a_step_end_on_one_side():
    clean = terraces()
    is_hit = scattered(clean.shape, 0.06)
    hit = np.where(is_hit, np.uint16(0), clean)
    at_steps = is_hit & (ndimage.morphological_gradient(clean, 3) > 300)
    assert share_on_a_surface(clean, denoise(hit), at_steps) >= 0.9


@pytest.mark.parametrize(("share", "quality"), [(0.08, 80), (0.14, 92), (0.2, 80)])
@pytest.mark.parametrize("clean", [PHOTO, PHOTO[..., 1], PHOTO // 4 + 100])
def test_dense_specks_saved_as_jpeg(clean, share, quality):
    hit = as_jpeg(salted(clean, share, whole=False), quality)
    assert gain_over_the_median(clean, hit, denoise(hit)) >= 0.3


@pytest.mark.parametrize(("scale", "share"), [(1.3, 0.04), (2, 0.02)])
@pytest.mark.parametrize("picture", [PHOTO, PHOTO[..., 1]])
def test_enlarged_specks_are_filled_once_they_are_marked(picture, scale, share):
    size = round(300 * scale), round(240 * scale)
    clean, hit = (
        np.array(Image.fromarray(x).resize(size, Image.Resampling.BICUBIC))
        for x in (picture, salted(picture, share))
    )
    mask = np.abs(hit.astype(int) - clean) > 10
    assert gain_over_the_median(clean, hit, denoise(hit, mask=mask)) >= 3


@pytest.mark.parametrize(("sigma", "jitter"), [(0.3, 0.03), (0.25, 0.08), (0.4, 0), (2, 0.03)])
def test_the_noise_of_a_blank_frame_is_no_impulses(sigma, jitter):
    rng, shape = np.random.default_rng(3), (160, 160, 3)
    counts = rng.normal(100, sigma, shape).round() - rng.normal(97, jitter, shape)
    assert "impulses" not in str(diagnose(counts / rng.normal(1, jitter / 6, shape)))


@pytest.mark.parametrize("shade", [60, 128])
def test_impulses_on_a_blank_frame_are_still_repaired(shade):
    hit = salted(np.full((160, 160, 3), shade, np.uint8), 0.08, whole=False)
    assert "impulses" in str(diagnose(hit))
    assert (denoise(hit) != shade).mean() < 0.001
