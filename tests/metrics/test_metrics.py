import math

import numpy as np
import pytest
import skimage
from PIL import Image

import vecfilt_c
from vecfilt_c import metrics, noise
from vecfilt_c.metrics._scorer import Scorer

CLEAN = skimage.data.astronaut()[100:231, 150:357]
NOISY = noise.correlated(CLEAN, 0.1, rng=0)
ALL = [metrics.mae, metrics.mse, metrics.psnr, metrics.ssim, metrics.ncd]


def ncd_by_scikit_image(reference, image, white=255):
    clean, other = (
        skimage.color.rgb2lab(each.astype(float) / white) for each in (reference, image)
    )
    return skimage.color.deltaE_cie76(clean, other).sum() / np.linalg.norm(clean, axis=-1).sum()


def ssim_by_scikit_image(reference, image, white=255):
    wang = {"gaussian_weights": True, "use_sample_covariance": False}
    return skimage.metrics.structural_similarity(
        reference, image, data_range=white, channel_axis=-1, **wang
    )


def at_scale(dtype, white):
    return [(each / 255 * white).astype(dtype) for each in (CLEAN, NOISY)]


SCALES = [
    ("u1", 255),
    ("u1", 63),
    ("u2", 65535),
    (">u2", 4095),
    ("i2", 32767),
    ("i8", 10**12),
    ("f2", 1),
    ("f4", 255),
    ("f8", 1e-9),
]


@pytest.mark.parametrize(("dtype", "white"), SCALES)
def test_metrics_agree_with_scikit_image(dtype, white):
    clean, noisy = at_scale(dtype, white)
    wide = clean.astype(float), noisy.astype(float)
    expected = {
        "mae": np.abs(wide[0] - wide[1]).mean(),
        "mse": skimage.metrics.mean_squared_error(*wide),
        "psnr": skimage.metrics.peak_signal_noise_ratio(*wide, data_range=white),
        "ssim": ssim_by_scikit_image(*wide, white),
    }
    found = {
        "mae": metrics.mae(clean, noisy),
        "mse": metrics.mse(clean, noisy),
        "psnr": metrics.psnr(clean, noisy, data_range=white),
        "ssim": metrics.ssim(clean, noisy, data_range=white),
    }
    assert found == pytest.approx(expected, rel=1e-12, abs=0)
    assert metrics.ncd(clean, noisy, data_range=white) == pytest.approx(
        ncd_by_scikit_image(clean, noisy, white),
        rel=2e-6 if (dtype, white) == ("u1", 255) else 1e-11,
    )


@pytest.mark.parametrize("shape", [(11, 11, 1), (138, 139, 2), (12, 267, 5)])
def test_ssim_counts_each_window_once_however_the_tiles_fall(shape):
    first, second = np.random.default_rng(0).integers(0, 256, (2, *shape), np.uint8)
    assert metrics.ssim(first, second) == pytest.approx(ssim_by_scikit_image(first, second))


@pytest.mark.parametrize("pixels", [1, 2, 15, 16, 17, 511, 512, 513, 1500])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_ncd_of_random_colours_at_every_length(pixels, dtype):
    white = np.iinfo(dtype).max
    first, second = np.random.default_rng(pixels).integers(0, white, (2, 1, pixels, 3), dtype, True)
    expected = ncd_by_scikit_image(first, second, white)
    assert metrics.ncd(first, second) == pytest.approx(expected, rel=5e-6)


@pytest.mark.parametrize("channel", range(3))
def test_ncd_sees_one_level_of_one_channel_at_every_brightness(channel):
    for level in range(1, 256):
        clean = np.full((1, 2, 3), level, np.uint8)
        other = clean.copy()
        other[0, 1, channel] -= 1
        assert metrics.ncd(clean, other) == pytest.approx(
            ncd_by_scikit_image(clean, other), rel=1e-3
        )


def test_doubles_resolve_a_tiny_difference():
    clean = CLEAN / 255
    expected = ncd_by_scikit_image(clean, clean + 1e-9, 1)
    assert metrics.ncd(clean, clean + 1e-9) == pytest.approx(expected, rel=1e-4, abs=0)


def test_ncd_does_not_clip_floats_that_overshoot():
    clean, other = CLEAN / 255, NOISY / 200 - 0.1
    assert metrics.ncd(clean, other) == pytest.approx(ncd_by_scikit_image(clean, other, 1))


@pytest.mark.parametrize(("dtype", "white"), [("u1", 255), ("u2", 65535), ("f8", 1)])
def test_every_instruction_set_gives_the_same_bits(dtype, white):
    clean, noisy = at_scale(dtype, white)
    scorers = [Scorer(clean, backend=backend) for backend in vecfilt_c.backends()]
    for other in (noisy, noisy[::-1]):
        assert len({(s.mae(other), s.mse(other), s.ncd(other)) for s in scorers}) == 1


def test_the_largest_errors_do_not_overflow_in_a_large_image():
    white = np.full((1200, 1300, 3), 255, np.uint8)
    black = np.zeros_like(white)
    assert (metrics.mae(black, white), metrics.mse(white, black)) == (255, 255**2)
    assert metrics.ncd(white, black) == 1


def test_equal_and_black_images():
    black = np.zeros_like(CLEAN)
    for image in (CLEAN, black):
        assert [metric(image, image) for metric in ALL] == [0, 0, math.inf, 1, 0]
    assert metrics.ncd(black, CLEAN) == math.inf


@pytest.mark.parametrize("metric", ALL)
def test_a_nan_in_either_image_gives_nan(metric):
    clean, broken = CLEAN / 255, CLEAN / 255
    broken[5, 5, 1] = np.nan
    assert all(math.isnan(metric(*pair)) for pair in [(clean, broken), (broken, clean)])


@pytest.mark.parametrize("metric", ALL)
def test_views_grey_and_batches(metric):
    expected = metric(CLEAN, NOISY)
    assert metric(np.asfortranarray(CLEAN), NOISY) == expected
    assert metric(CLEAN[::-1], NOISY[::-1]) == pytest.approx(expected)
    assert metric(np.stack([CLEAN] * 2), np.stack([NOISY] * 2)) == pytest.approx(expected)
    as_rgb = [each[..., [1, 1, 1]] for each in (CLEAN, NOISY)]
    rounding = 1e-15 if metric is metrics.ssim else 0
    assert abs(metric(CLEAN[..., 1], NOISY[..., 1]) - metric(*as_rgb)) <= rounding


@pytest.mark.parametrize("metric", [metrics.ssim, metrics.ncd])
def test_channels_first(metric):
    first = [np.moveaxis(each, -1, 0) for each in (CLEAN, NOISY)]
    assert metric(*first, channel_axis=0) == metric(CLEAN, NOISY)


@pytest.mark.parametrize("metric", ALL)
def test_pillow_images_count_by_colour_alone(metric):
    with_alpha = Image.fromarray(NOISY)
    with_alpha.putalpha(9)
    assert metric(Image.fromarray(CLEAN), with_alpha) == metric(CLEAN, NOISY)
    palette = Image.fromarray(NOISY).quantize(32)
    assert metric(CLEAN, palette) == metric(CLEAN, np.asarray(palette.convert("RGB")))


def test_dtypes_may_differ_if_the_scale_is_clear():
    expected = pytest.approx(metrics.psnr(CLEAN, NOISY))
    assert metrics.psnr(CLEAN, NOISY.astype(float)) == expected
    assert metrics.psnr(CLEAN, NOISY.astype(int)) == expected
    assert metrics.psnr(CLEAN.astype(np.uint16), NOISY, data_range=255) == expected
    assert metrics.psnr(CLEAN / 255, (NOISY / 255).astype(np.float32)) == expected


def in_mode(mode):
    return Image.fromarray(CLEAN).convert(mode)


@pytest.mark.parametrize(
    ("metric", "reference", "image", "error", "message"),
    [
        (metrics.mae, CLEAN, NOISY[:1], ValueError, r"image has shape \(1, 207, 3\)"),
        (metrics.mse, CLEAN, NOISY / 255, TypeError, "image is float64, but reference is uint8"),
        (metrics.mae, CLEAN[:0], NOISY[:0], ValueError, "empty"),
        (metrics.psnr, CLEAN * 1.0, NOISY * 1.0, ValueError, "data_range"),
        (metrics.ssim, CLEAN * 1.0, NOISY * 1.0, ValueError, "ssim takes floats to run from 0"),
        (metrics.ssim, CLEAN[:10], NOISY[:10], ValueError, "at least 11 rows and columns, got 10"),
        (metrics.ncd, CLEAN.astype(int), NOISY.astype(int), ValueError, "data_range"),
        (metrics.ncd, CLEAN[..., :2], NOISY[..., :2], ValueError, "got 2 channels"),
        (metrics.ncd, in_mode("HSV"), in_mode("HSV"), ValueError, "got mode HSV"),
        (metrics.mae, in_mode("RGB"), in_mode("YCbCr"), ValueError, "mode YCbCr"),
        (metrics.mae, CLEAN > 0, NOISY > 0, TypeError, "reference has dtype bool"),
        (metrics.mae, CLEAN, np.ma.masked_equal(NOISY, 0), TypeError, "masked"),
        (metrics.mae, "clean.png", NOISY, TypeError, "imread"),
    ],
)
def test_bad_pairs_are_refused(metric, reference, image, error, message):
    with pytest.raises(error, match=message):
        metric(reference, image)
