"""The arrays that denoise takes, and its keywords."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

import vecfilt_c
from vecfilt_c import denoise, noise


def rms(first, second):
    return np.sqrt(np.mean((first.astype(float) - second) ** 2))


@pytest.mark.parametrize("backend", vecfilt_c.backends())
@pytest.mark.parametrize("channels", [1, 2, 3])
def test_every_back_end_gives_the_same_bytes(photo, backend, channels):
    image = noise.random_valued(photo[:61, :275, :channels] / 255, 0.2, rng=0)
    assert_array_equal(denoise(image, backend=backend), denoise(image))
    image[20:30, 40:47, 0] = np.nan
    for keywords in ({"nan_policy": "fill"}, {"mask": image > 0.8}):
        assert_array_equal(denoise(image, backend=backend, **keywords), denoise(image, **keywords))


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_threads_change_nothing(noisy, restored, threads):
    assert_array_equal(denoise(noisy, threads=threads), restored)


@pytest.mark.parametrize(
    ("dtype", "scale", "offset"),
    [
        ("uint16", 257, 0),
        ("uint16", 16, 0),
        (">u2", 4, 0),
        ("uint16", 2, 30000),
        ("int8", 1, -128),
        ("int16", 16, -1000),
        ("int32", 1000, 0),
        ("uint64", 2**30, 0),
        ("float16", 1 / 255, 0),
        ("float32", 1 / 255, 0),
        ("float32", 1, 0),
        ("float32", 2 / 255, -1),
        ("float64", 0.01, 280),
        ("float64", 1e-200, 0),
        ("float64", -1e200, 0),
    ],
)
def test_the_scale_is_found(photo, noisy, restored, dtype, scale, offset):
    image = (noisy * float(scale) + offset).astype(dtype)
    result, replaced = denoise(image, return_mask=True)
    assert result.dtype == image.dtype
    assert_array_equal(replaced, result != image)
    assert rms((result.astype(float) - offset) / scale, photo) < 1.25 * rms(restored, photo)


@pytest.mark.parametrize(("dtype", "impulse"), [("uint16", 65535), ("float32", 1e30)])
def test_impulses_far_beyond_a_dim_picture(photo, dtype, impulse):
    draws = np.random.default_rng(0).random(photo.shape)
    image = np.where(draws < 0.05, impulse, np.where(draws < 0.1, 0, photo + 100.0)).astype(dtype)
    assert rms(denoise(image), photo + 100.0) < 1


def test_data_range_sets_the_scale():
    image = np.zeros((40, 40), np.uint8)
    image[20, 20] = 1
    assert_array_equal(denoise(image), image)
    assert not denoise(image, data_range=1).any()


@pytest.mark.parametrize("channels", [2, 4, 5, 7])
def test_any_number_of_channels(photo, channels):
    mixture = np.random.default_rng(0).dirichlet([1, 1, 1], channels).T
    clean = (photo[:100, :120] @ mixture).round().astype(np.uint8)
    image = noise.uncorrelated(clean, 0.1, rng=0)
    result, replaced = denoise(image, return_mask=True)
    assert_array_equal(replaced, result != image)
    assert all(rms(result[..., c], clean[..., c]) < 1.5 for c in range(channels))


def test_layouts(noisy, restored):
    assert_array_equal(denoise(np.asfortranarray(noisy)), restored)
    assert_array_equal(denoise(noisy[::-1].copy()[::-1]), restored)
    planar = np.moveaxis(noisy, -1, 0).copy()
    assert_array_equal(np.moveaxis(denoise(planar, channel_axis=0), 0, -1), restored)
    assert_array_equal(denoise(planar, channel_axis=None)[1], denoise(planar[1]))


def test_each_image_of_a_batch_has_its_own_model(photo, noisy, restored):
    assert_array_equal(denoise(np.stack([photo, noisy])), [denoise(photo), restored])


@pytest.mark.parametrize("shape", [(1, 1), (1, 9, 3), (9, 1), (2, 2, 3), (3, 300, 2), (33, 33, 3)])
@pytest.mark.parametrize("backend", vecfilt_c.backends())
def test_flat_tiny_and_pure_noise(shape, backend):
    flat = np.full(shape, 0.3)
    assert_array_equal(denoise(flat, backend=backend), flat)
    rng = np.random.default_rng(0)
    for image in (rng.random(shape), rng.integers(2, size=shape).astype(float)):
        result = denoise(image, backend=backend)
        assert ((result >= 0) & (result <= 1)).all()
        assert_array_equal(result, denoise(image))


@pytest.mark.parametrize("shape", [(0, 5), (5, 0, 3), (0, 5, 5, 3)])
def test_empty(shape):
    result, replaced = denoise(np.zeros(shape), return_mask=True)
    assert result.shape == replaced.shape == shape


def test_out(noisy, restored):
    out = np.empty(noisy.shape, np.uint8, order="F")
    assert denoise(noisy, out=out) is out
    assert_array_equal(out, restored)
    image = noisy.copy()
    assert_array_equal(denoise(image, out=image[::-1]), restored)


def test_a_large_image_in_place(noisy):
    image = np.tile(noisy[..., 0], (5, 4)).astype(float)
    expected = denoise(image, return_mask=True)
    assert_array_equal(denoise(image, out=image, return_mask=True), expected)


@pytest.mark.parametrize(("polarity", "sign"), [("bright", -1), ("dark", 1)])
def test_polarity(noisy, restored, polarity, sign):
    wanted = np.sign(restored.astype(int) - noisy) == sign
    result, replaced = denoise(noisy, polarity=polarity, return_mask=True)
    assert_array_equal(replaced, wanted)
    assert_array_equal(result, np.where(wanted, restored, noisy))


def test_mask_repairs_just_the_known_defects(photo, noisy, restored):
    hit = noisy != photo
    assert rms(denoise(noisy, mask=hit), photo) < 1.05 * rms(restored, photo)
    hit[:, 150:] = False
    assert_array_equal(denoise(noisy, mask=hit)[~hit], noisy[~hit])


def test_mask_of_pixels_covers_channels_and_batch(photo):
    defects = np.zeros(photo.shape[:2], bool)
    defects[:, 256] = defects[0] = defects[100:112, 60:72] = True
    damaged = np.where(defects[..., None], np.uint8(128), photo)
    result = denoise(damaged, mask=defects)
    assert rms(result[defects], photo[defects]) < rms(damaged[defects], photo[defects]) / 3
    assert_array_equal(denoise(np.stack([damaged] * 2), mask=defects * 255), [result] * 2)
    planar = denoise(np.moveaxis(damaged, -1, 0), mask=defects, channel_axis=0)
    assert_array_equal(np.moveaxis(planar, 0, -1), result)


def test_mask_of_nothing_or_of_everything(noisy):
    assert_array_equal(denoise(noisy, mask=np.zeros(noisy.shape, bool)), noisy)
    with pytest.warns(vecfilt_c.DenoiseWarning, match=f"{noisy.size:,} values under the mask"):
        assert_array_equal(denoise(noisy, mask=np.ones(noisy.shape, bool)), noisy)


def test_a_wide_mask_is_filled_or_the_user_is_told():
    image = np.random.default_rng(0).normal(100, 1, (900, 900))
    mask = np.zeros(image.shape, bool)
    mask[100:400, 100:400] = True
    assert abs(denoise(np.where(mask, 0, image), mask=mask) - 100).max() < 6
    mask[100:800, 100:800] = True
    with pytest.warns(vecfilt_c.DenoiseWarning, match="262,144 values under the mask"):
        assert (denoise(np.where(mask, 0, image), mask=mask) == 0).sum() == 262_144


def test_missing_values(photo, noisy):
    image = noisy / 255
    image[50, 60] = image[100:106, 100:106] = np.nan
    image[0, 0, 1], image[200, 7, 2] = np.inf, -np.inf
    missing = ~np.isfinite(image)
    kept, replaced = denoise(image, return_mask=True)
    assert_array_equal(kept[missing], image[missing])
    assert not replaced[missing].any()
    filled = denoise(image, nan_policy="fill")
    assert_array_equal(filled[~missing], kept[~missing])
    assert rms(filled * 255, photo) < 1.5
    assert np.isnan(denoise(np.full((9, 9), np.nan), nan_policy="fill")).all()
    with pytest.raises(ValueError, match="nan_policy is 'raise'"):
        denoise(image, nan_policy="raise")


def test_pillow_keeps_alpha(noisy, restored):
    alpha = noisy[..., :1] | 1  # Zero would hide the colour.
    image = Image.fromarray(np.dstack([noisy, alpha]))
    result, replaced = denoise(image, return_mask=True)
    assert_array_equal(result, np.dstack([restored, alpha]))
    assert_array_equal(replaced, np.asarray(result) != np.asarray(image))
    known = denoise(noisy, mask=replaced[..., :3])
    assert_array_equal(denoise(image, mask=replaced), np.dstack([known, alpha]))


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"polarity": "hot"}, ValueError, "polarity must be one of .*'bright'"),
        ({"mask": np.zeros((5, 6), bool)}, ValueError, r"mask must have .*\(8, 9\), got \(5, 6\)"),
        ({"mask": np.zeros(9, bool)}, ValueError, "mask must have"),
        ({"mask": np.zeros((8, 9))}, TypeError, "mask must hold booleans"),
        ({"mask": "dead.png"}, TypeError, "mask must be an array"),
        ({"return_mask": "yes"}, TypeError, "return_mask"),
        ({"data_range": 0}, ValueError, "data_range"),
        ({"data_range": 1e-320}, ValueError, "data_range"),
        ({"nan_policy": "omit"}, ValueError, "nan_policy"),
        ({"backend": "gpu"}, ValueError, "backend"),
        ({"threads": 0}, ValueError, "threads"),
        ({"out": np.zeros((8, 9, 3))}, TypeError, "out must have the image's dtype"),
    ],
)
def test_refusals(keywords, error, message):
    with pytest.raises(error, match=message):
        denoise(np.zeros((8, 9, 3), np.uint8), **keywords)
