"""What denoise repairs, and what it leaves alone.

None of these pictures trained the detector. The drawings and scikit-image's photographs had a part
in fitting the constants of the impulse model.
"""

import io

import numpy as np
import pytest
from drawings import drawings
from PIL import Image
from scipy import ndimage
from skimage import data

import vecfilt_c
from vecfilt_c import denoise, noise
from vecfilt_c.metrics import psnr

DRAWINGS = drawings(data.coffee()[60:252, 150:406])


def grey(image):
    return np.array(Image.fromarray(image).convert("L"))


def jpeg(image):
    file = io.BytesIO()
    Image.fromarray(image).save(file, "JPEG", quality=75)
    return np.array(Image.open(file))


def median(image):
    return ndimage.median_filter(image, size=(3, 3, 1)[: image.ndim], mode="nearest")


def share_changed(image):
    return np.atleast_3d(denoise(image) != image).any(axis=2).mean()


@pytest.mark.parametrize(
    ("model", "level", "gain"),
    [
        (noise.correlated, 0.1, 10),
        (noise.uncorrelated, 0.1, 16),
        (noise.uncorrelated, 0.3, 15),
        (noise.salt_and_pepper, 0.5, 15),
        (noise.salt_and_pepper, 0.8, 15),
        (noise.random_valued, 0.1, 4.5),
        (noise.random_valued, 0.5, 5),
    ],
)
def test_beats_the_strongest_filters(photo, model, level, gain):
    noisy = model(photo, level, rng=1)
    rivals = [vecfilt_c.apply(name, noisy) for name in ("acwddf", "acwvmf", "pgf", "vmf")]
    assert psnr(photo, denoise(noisy)) > max(psnr(photo, rival) for rival in rivals) + gain


@pytest.mark.parametrize("kind", ["one level", "each channel at random", "grey", "added", "half"])
def test_learns_other_kinds_of_noise(photo, kind):
    rng = np.random.default_rng(0)
    pixels = (*photo.shape[:2], 1)
    hit = rng.random(photo.shape if kind == "each channel at random" else pixels) < 0.1
    if kind == "half":
        hit[:, :150] = False
    impulses = {
        "one level": 77,
        "each channel at random": rng.integers(256, size=photo.shape),
        "grey": rng.integers(256, size=pixels),
        "added": np.minimum(photo + rng.integers(40, 100, pixels), 255),
        "half": 255,
    }[kind]
    noisy = np.where(hit, impulses, photo).astype(np.uint8)
    rivals = (vecfilt_c.pgf(noisy), median(noisy))
    assert psnr(photo, denoise(noisy)) > max(psnr(photo, rival) for rival in rivals) + 4


@pytest.mark.parametrize("model", [noise.salt_and_pepper, noise.random_valued])
def test_grey(model):
    clean = data.camera()[:256, 128:384]
    noisy = model(clean, 0.2, rng=0)
    assert psnr(clean, denoise(noisy)) > psnr(clean, median(noisy)) + 2


def test_values_that_were_not_hit_stay(photo, noisy, restored):
    assert (restored != noisy)[noisy == photo].mean() < 0.002


@pytest.mark.parametrize("form", [np.asarray, jpeg, grey])
def test_clean_photographs_stay(form):
    photographs = (data.astronaut(), data.chelsea(), data.coffee(), data.rocket())
    assert np.mean([share_changed(form(image)) for image in photographs]) < 0.0005


@pytest.mark.parametrize("form", [np.asarray, grey])
@pytest.mark.parametrize("name", DRAWINGS)
def test_drawings_survive(name, form):
    clean = form(DRAWINGS[name])
    assert share_changed(clean) < 0.0005
    for model, level in [
        (noise.correlated, 0.1),
        (noise.salt_and_pepper, 0.05),
        (noise.random_valued, 0.1),
    ]:
        noisy = model(clean, level, rng=3)
        rivals = (vecfilt_c.pgf(noisy), median(noisy))
        assert psnr(clean, denoise(noisy)) >= max(psnr(clean, rival) for rival in rivals)


@pytest.mark.parametrize("channels", [[0, 1, 2], [1]])
def test_rare_hot_pixels_are_found(channels):
    found = []
    for seed, clean in enumerate([data.astronaut(), data.coffee(), data.rocket()]):
        hot = np.zeros(clean.shape, bool)
        hot[..., channels] = np.random.default_rng(seed).random((*clean.shape[:2], 1)) < 1e-4
        errors = np.abs(denoise(np.where(hot, np.uint8(255), clean)) - clean.astype(int))
        found += (errors < (255 - clean) / 2)[hot & (median(clean) <= 255 - 64)].tolist()
    assert len(found) > 50
    assert np.mean(found) >= 0.95


@pytest.mark.parametrize("sigma", [10, 25])
def test_grain_stays(photo, sigma):
    grain = np.random.default_rng(0).normal(0, sigma, photo.shape)
    grainy = (photo + grain).clip(0, 255).round().astype(np.uint8)
    assert share_changed(grainy) < 0.005
    noisy = noise.correlated(grainy, 0.1, rng=0)
    result = denoise(noisy)
    assert (result != noisy)[noisy == grainy].mean() < 0.02
    assert psnr(grainy, result) > psnr(grainy, vecfilt_c.pgf(noisy))


def test_kodak_gain(test_data):
    gains = []
    for number in (2, 8, 14, 20):
        clean = vecfilt_c.imread(test_data / f"images/kodak/{number:02}.png")
        noisy = noise.correlated(clean, 0.1, rng=number)
        gains.append(psnr(clean, denoise(noisy)) - psnr(clean, vecfilt_c.acwddf(noisy)))
    assert np.mean(gains) > 12
