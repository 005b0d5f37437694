"""Colour under zero alpha is missing data for a repair, and plain data for a filter."""

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_array_equal
from PIL import Image
from skimage import data

import vecfilt_c

ROWS, COLUMNS = np.indices((96, 128))
HIDDEN = np.hypot(ROWS % 48 - 24, COLUMNS % 64 - 32) > 21
ALPHA = np.uint8(255) * ~HIDDEN
NOISY = vecfilt_c.noise.salt_and_pepper(data.chelsea()[100:196, 150:278], 0.04, rng=0)


def sprite(seed, channels=3):
    """The same visible pixels over other hidden ones."""
    junk = np.random.default_rng(seed).integers(0, 256, NOISY.shape, np.uint8)
    return np.dstack([np.where(HIDDEN[..., None], junk, NOISY)[..., :channels], ALPHA])


def as_masked(function, samples, **keywords):
    colour = samples[..., :-1]
    masked = np.ma.MaskedArray(colour, np.broadcast_to(HIDDEN[..., None], colour.shape))
    result = function(masked, **keywords).data
    assert not np.array_equal(result, colour)
    return np.dstack([result, ALPHA])


@pytest.mark.parametrize("mode", ["RGBA", "RGBa", "LA"])
@pytest.mark.parametrize("function", [vecfilt_c.denoise, vecfilt_c.despeckle])
def test_it_enters_no_repair_and_comes_back(function, mode):
    results = []
    for samples in (sprite(seed, len(mode) - 1) for seed in (0, 1)):
        picture = Image.frombytes(mode, HIDDEN.shape[::-1], samples.tobytes())
        result, replaced = function(picture, return_mask=True)
        assert_array_equal(np.array(result), as_masked(function, samples))
        assert_array_equal(np.array(result)[HIDDEN], samples[HIDDEN])
        assert not replaced[HIDDEN].any()
        results.append(np.array(result)[~HIDDEN])
    assert_array_equal(*results)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "keywords", [{"nan_policy": "raise"}, {"nan_policy": "fill"}, {"mask": HIDDEN | (ROWS == 24)}]
)
def test_it_is_neither_refused_nor_filled(keywords):
    samples = sprite(0)
    result, replaced = vecfilt_c.denoise(Image.fromarray(samples), return_mask=True, **keywords)
    assert_array_equal(np.array(result)[HIDDEN], samples[HIDDEN])
    assert_array_equal(replaced, np.array(result) != samples)
    assert replaced.any()


def test_a_diagnosis_finds_nothing_there():
    chances = vecfilt_c.diagnose(Image.fromarray(sprite(0))).probability
    assert chances[HIDDEN].max() == 0
    assert chances[~HIDDEN].max() > 0.5


def test_a_filter_reads_it_and_so_does_a_repair_beside_padding():
    samples = sprite(0)
    colour = samples[..., :3]
    assert_array_equal(
        np.array(vecfilt_c.vmf(Image.fromarray(samples)))[..., :3], vecfilt_c.vmf(colour)
    )
    padded = Image.frombytes("RGBX", HIDDEN.shape[::-1], samples.tobytes())
    assert_array_equal(np.array(vecfilt_c.despeckle(padded))[..., :3], vecfilt_c.despeckle(colour))


@pytest.mark.parametrize("name", ["in.png", "in.tif", "in.webp"])
@pytest.mark.parametrize("command", ["denoise", "denoise --nan-policy raise", "despeckle"])
def test_the_commands_skip_it(vecfilt, command, name):
    vecfilt_c.imwrite(name, sprite(0))
    vecfilt(command, name, "-o out/")
    function = getattr(vecfilt_c, command.split()[0])
    assert_array_equal(vecfilt_c.imread(f"out/{name}"), as_masked(function, sprite(0)))


def test_a_saved_selection_hides_nothing(vecfilt):
    photoshop = [(34377, "B", 4, b"8BIM", True)]
    tifffile.imwrite("in.tif", sprite(0), photometric="rgb", extrasamples=[0], extratags=photoshop)
    vecfilt("despeckle in.tif -o out.tif")
    expected = np.dstack([vecfilt_c.despeckle(sprite(0)[..., :3]), ALPHA])
    assert_array_equal(tifffile.imread("out.tif"), expected)


def test_nodata_beside_it_is_still_refused_or_filled(vecfilt, refusal):
    samples = sprite(0)
    samples[samples == 7] = 8
    samples[24, 32, :3] = samples[0, 0, :3] = 7
    nodata = [(42113, "s", 0, "7", True)]
    tifffile.imwrite("in.tif", samples, photometric="rgb", extrasamples=[2], extratags=nodata)
    assert "masked values" in refusal("denoise in.tif -o out.tif --nan-policy raise")
    vecfilt("denoise in.tif -o out.tif --nan-policy fill")
    result = tifffile.imread("out.tif")
    assert (result[24, 32] != 7).all()
    assert_array_equal(result[HIDDEN], samples[HIDDEN])
