import numpy as np
import pytest
from PIL import Image
from scipy import stats

from vecfilt_c import noise
from vecfilt_c._arrays.regions import blocks

MODELS = [getattr(noise, name) for name in noise.__all__]
IMPULSES = [*range(11), *range(245, 256)]
GREY = np.full((300, 400, 3), 128, np.uint8)
each_model = pytest.mark.parametrize("model", MODELS)


def assert_distributed(values, probabilities):
    """The seeds are fixed, and a correct model fails for one seed in a thousand."""
    counts = np.bincount(values.ravel(), minlength=len(probabilities))
    probabilities = np.array(probabilities)
    possible = probabilities > 0
    assert not counts[~possible].any()
    assert stats.chisquare(counts[possible], probabilities[possible] * values.size).pvalue > 1e-3


def hit_patterns(noisy):
    """For each pixel, a number with one bit for each channel that was hit."""
    return (noisy != 128) @ (1 << np.arange(noisy.shape[-1]))


@pytest.mark.parametrize("model", [noise.uncorrelated, noise.salt_and_pepper])
def test_channels_are_hit_independently(model):
    expected = [0.2 ** n.bit_count() * 0.8 ** (3 - n.bit_count()) for n in range(8)]
    assert_distributed(hit_patterns(model(GREY, 0.2, rng=0)), expected)


def test_correlated_hits_red_green_blue_or_all_equally_often():
    expected = [0.8, 0.05, 0.05, 0, 0.05, 0, 0, 0.05]
    assert_distributed(hit_patterns(noise.correlated(GREY, 0.2, rng=0)), expected)


@pytest.mark.parametrize("channels", [1, 2, 5])
def test_correlated_with_other_channel_counts(channels):
    expected = np.zeros(1 << channels)
    expected[0] = 0.6
    expected[1 << np.arange(channels)] += 0.3 / channels
    expected[-1] += 0.1
    noisy = noise.correlated(np.full((200, 200, channels), 128, np.uint8), 0.4, rng=0)
    assert_distributed(hit_patterns(noisy), expected)


@pytest.mark.parametrize(
    ("model", "levels"),
    [
        (noise.uncorrelated, IMPULSES),
        (noise.correlated, IMPULSES),
        (noise.salt_and_pepper, [0, 255]),
    ],
)
def test_impulses_are_uniform_over_their_levels(model, levels):
    noisy = model(GREY, 0.3, rng=0)
    assert_distributed(noisy[noisy != 128], np.isin(np.arange(256), levels) / len(levels))


def test_each_channel_of_a_pixel_gets_its_own_impulse():
    noisy = noise.correlated(GREY, 1, rng=0)
    bright = noisy[hit_patterns(noisy) == 7] > 128
    assert_distributed(bright @ [1, 2, 4], [1 / 8] * 8)


def test_random_valued_replaces_whole_pixels_by_any_value():
    noisy = noise.random_valued(np.full(GREY.shape, 1000, np.uint16), 0.3, rng=0, data_range=255)
    assert_distributed((noisy != 1000).sum(axis=-1), [0.7, 0, 0, 0.3])
    assert_distributed(noisy[noisy != 1000], [1 / 256] * 256)


@pytest.mark.parametrize(("dtype", "white"), [(np.uint16, 65535), (np.float32, 1)])
def test_random_values_use_the_full_depth(dtype, white):
    noisy = noise.random_valued(np.zeros((100, 100), dtype), 1, rng=0)
    assert len(np.unique(noisy)) > 9000
    assert stats.kstest(noisy.ravel() / white, "uniform").pvalue > 1e-3


@pytest.mark.parametrize(("dtype", "white"), [("u1", 255), (">u2", 4095), ("f4", 1)])
def test_mixed_is_gaussian_noise_with_random_colours_among_it(dtype, white):
    clean = (GREY / 255 * white).astype(dtype)
    noisy = noise.mixed(clean, 0.05, rng=0, data_range=white)
    assert noisy.dtype == dtype
    errors = (noisy.astype(float) - clean) / white * 255
    # Six sigmas, within which 1.3% of the random colours fall.
    is_far = (np.abs(errors) > 30).any(axis=-1)
    assert is_far.mean() == pytest.approx(0.05 * 0.987, abs=0.002)
    assert errors[is_far].std() == pytest.approx(255 / 12**0.5, rel=0.03)
    assert errors[~is_far].mean() == pytest.approx(0, abs=0.03)
    assert np.cov(errors[~is_far].T) == pytest.approx(25 * np.eye(3), abs=0.6)


@pytest.mark.parametrize(("dtype", "white"), [("u1", 255), ("i2", 255), ("f8", 1)])
def test_mixed_clips_at_black_and_white(dtype, white):
    clean = np.repeat(np.array([[0], [white]], dtype), 5000, axis=1)
    noisy = noise.mixed(clean, 0.1, rng=0, data_range=white)
    assert (noisy.min(), noisy.max()) == (0, white)
    assert (noisy == clean).mean(axis=1) == pytest.approx(0.46, abs=0.03)


def test_mixed_does_not_clip_what_was_out_of_range_already():
    clean = np.array([[-0.25, 0.5, 1.25, np.nan, np.inf]])
    np.testing.assert_array_equal(noise.mixed(clean, 0), clean)


@each_model
def test_a_seed_repeats_and_the_input_is_left_alone(model):
    clean = GREY[:40, :40].copy()
    first = model(clean, 0.2, rng=5)
    assert (clean == 128).all()
    np.testing.assert_array_equal(first, model(clean, 0.2, rng=np.random.default_rng(5)))
    assert (first != model(clean, 0.2, rng=6)).any()
    assert (model(clean, 0.2) != model(clean, 0.2)).any()
    np.testing.assert_array_equal(model(clean, 0), clean)


@pytest.mark.parametrize("model", [noise.uncorrelated, noise.correlated, noise.salt_and_pepper])
@pytest.mark.parametrize(
    ("dtype", "data_range", "white"),
    [
        ("u2", None, 65535),
        (">u2", 4095, 4095),
        ("i2", None, 32767),
        ("i8", 255, 255),
        ("f2", None, 1),
        ("f4", None, 1),
        ("f8", 1e-9, 1e-9),
    ],
)
def test_every_dtype_gets_the_same_noise_at_its_own_scale(model, dtype, data_range, white):
    clean = GREY[:30, :30]
    noisy = model((clean / 255 * white).astype(dtype), 0.3, rng=0, data_range=data_range)
    assert noisy.dtype == dtype
    np.testing.assert_allclose(
        noisy.astype(float) / white * 255, model(clean, 0.3, rng=0), atol=0.1
    )


@each_model
def test_the_layout_does_not_change_the_noise(model):
    clean = np.random.default_rng(0).integers(20, 230, (2, 20, 30, 3), np.uint8)
    expected = model(clean, 0.3, rng=0)
    np.testing.assert_array_equal(model(np.asfortranarray(clean), 0.3, rng=0), expected)
    first = model(np.moveaxis(clean, -1, 1), 0.3, rng=0, channel_axis=1)
    np.testing.assert_array_equal(np.moveaxis(first, 1, -1), expected)
    grey = model(clean[..., 0], 0.3, rng=0, channel_axis=None)
    np.testing.assert_array_equal(grey, model(clean[..., :1], 0.3, rng=0)[..., 0])


@each_model
def test_a_pillow_image_keeps_its_alpha(model):
    image = Image.new("RGBA", (30, 20), (128, 128, 128, 77))
    noisy = model(image, 0.5, rng=0)
    assert noisy.mode == "RGBA"
    assert noisy.getchannel("A").getextrema() == (77, 77)
    np.testing.assert_array_equal(np.asarray(noisy)[..., :3], model(GREY[:20, :30], 0.5, rng=0))


@each_model
@pytest.mark.parametrize("shape", [(0, 5, 3), (4, 0), (1, 1, 3)])
def test_empty_and_tiny_images(model, shape):
    assert model(np.zeros(shape, np.float32), 0.5, rng=0).shape == shape


def test_noise_reaches_every_block_of_a_large_image():
    noisy = noise.salt_and_pepper(np.full((2100, 2100), 128, np.uint8), 0.5, rng=0)
    assert np.abs((noisy != 128).mean(axis=1) - 0.5).max() < 0.06


@pytest.mark.parametrize("shape", [(7, 3), (1, 5, 9, 3), (4, 2, 50, 1), (3, 4, 40)])
@pytest.mark.parametrize("limit", [1, 12, 100, 10_000])
def test_blocks_cover_an_array_once_and_in_order(shape, limit):
    array = np.arange(np.prod(shape)).reshape(shape)
    parts = [array[block] for block in blocks(shape, limit)]
    assert all(p.size <= max(limit, shape[-1]) and p.shape[-1] == shape[-1] for p in parts)
    np.testing.assert_array_equal(np.concatenate([p.ravel() for p in parts]), array.ravel())


@pytest.mark.parametrize(
    ("image", "options", "error", "message"),
    [
        (GREY, {"level": 10}, ValueError, "level must be from 0 to 1, got 10; use 0.1"),
        (GREY, {"level": np.nan}, ValueError, "level must be finite"),
        (GREY, {"level": "0.1"}, TypeError, "level must be one number"),
        (GREY, {"rng": -1}, ValueError, "rng must be"),
        (GREY, {"rng": 0.5}, TypeError, "rng must be"),
        (GREY, {"data_range": 256}, ValueError, "data_range must be at most 255"),
        (GREY.astype(float), {}, ValueError, "data_range"),
        (GREY.astype(np.int32), {}, ValueError, "data_range"),
        (GREY > 0, {}, TypeError, "dtype bool"),
        (GREY.transpose(2, 0, 1), {}, ValueError, "channel_axis"),
        (np.ma.masked_equal(GREY, 0), {}, TypeError, "masked"),
    ],
)
def test_bad_arguments_are_refused_by_name(image, options, error, message):
    with pytest.raises(error, match=message):
        noise.correlated(image, **{"level": 0.1, **options})
