"""`despeckle` through the front door."""

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image
from scipy import ndimage
from speck_oracle import random_case

from vecfilt_c import despeckle
from vecfilt_c._arrays import output


def speckled(kind, shape, seed=0):
    rng = np.random.default_rng(seed)
    field = ndimage.uniform_filter(rng.normal(size=shape), 4) * 4
    if kind == "grain":
        return np.float32(field + 9 * (rng.random(shape) < 0.01))
    return np.digitize(field, {"two": [0.5], "map": [-1, 0, 1]}[kind]).astype(np.uint8)


@pytest.mark.parametrize("seed", range(40))
def test_chunks_give_the_same_bytes(seed):
    image, keywords = random_case(seed, longest=45)
    if seed % 2:
        keywords |= {"labels": "auto", "contrast": None}
    chunks = tuple(np.random.default_rng(seed).integers((5, 5, 1), 20))
    lazy = despeckle(da.from_array(image, chunks, asarray=False), return_mask=True, **keywords)
    expected = despeckle(image, return_mask=True, **keywords)
    for got, wanted in zip(da.compute(*lazy, scheduler="sync"), expected, strict=True):
        assert_array_equal(np.asarray(got), np.asarray(wanted))
        assert_array_equal(np.ma.getmaskarray(got), np.ma.getmaskarray(wanted))


@pytest.mark.parametrize("kind", ["two", "map", "grain"])
def test_threads_chunks_and_slabs_give_the_same_bytes(kind, monkeypatch):
    image, keywords = speckled(kind, (1100, 1000)), {"area": 25, "polarity": "bright"}
    expected = despeckle(image, threads=1, **keywords)
    assert not np.array_equal(expected, image)
    assert_array_equal(despeckle(image, threads=4, **keywords), expected)
    assert_array_equal(despeckle(da.from_array(image, (300, 410)), **keywords), expected)
    monkeypatch.setattr(output, "_SLAB_BYTES", image.nbytes // 7)
    assert despeckle(image, out=image, **keywords) is image
    assert_array_equal(image, expected)


def test_two_lazy_calls_share_no_tasks():
    image = speckled("map", (40, 50))
    lazy = [despeckle(da.from_array(image, 20), area=area) for area in (1, 5)]
    assert_array_equal(da.compute(*lazy), [despeckle(image, area=area) for area in (1, 5)])


def test_each_image_of_a_stack_is_treated_alone():
    stack = np.float32([speckled(kind, (40, 50)) for kind in ("two", "grain", "map", "two")])
    expected = np.array([despeckle(image, polarity="dark") for image in stack]).reshape(
        2, 2, 40, 50
    )
    stack = stack.reshape(expected.shape)
    for given in (
        stack,
        da.from_array(stack, (1, 2, 17, 50)),
        da.from_array(stack, (2, 1, -1, -1)),
    ):
        assert_array_equal(despeckle(given, polarity="dark", channel_axis=None), expected)


def test_many_channels_may_come_first():
    classes = speckled("map", (20, 30))
    spectra = np.random.default_rng(0).random((300, 4))
    assert_array_equal(
        despeckle(spectra[:, classes], channel_axis=0), spectra[:, despeckle(classes)]
    )


@pytest.mark.parametrize("masked", [False, True])
def test_labels_of_64_bits_stay_apart(masked):
    classes = speckled("map", (20, 30))
    classes = np.ma.masked_equal(classes, 0) if masked else classes
    offset = np.uint64(2**64 - 10)
    assert_array_equal(despeckle(classes + offset) - offset, despeckle(classes))


def test_every_true_is_one_label():
    ink = np.array(Image.new("1", (9, 9), 255))
    ink[4, 4], ink[1, 1] = True, False
    result, replaced = despeckle(ink, return_mask=True)
    assert result.all()
    assert np.argwhere(replaced).tolist() == [[1, 1]]


@pytest.mark.parametrize("shape", [(0, 5), (5, 0), (1, 1), (0, 4, 4, 3), (2, 2)])
def test_an_image_with_nothing_beside_a_speck_stays(shape):
    assert_array_equal(despeckle(np.ones(shape)), np.ones(shape))


def test_a_one_bit_picture_stays_one_bit():
    ink = speckled("two", (30, 41)) > 0
    result = despeckle(Image.fromarray(ink), polarity="dark")
    assert result.mode == "1"
    assert_array_equal(np.array(result), despeckle(ink, polarity="dark"))


def with_palette(indices, colours):
    picture = Image.fromarray(indices)
    picture.putpalette(np.uint8(colours).tobytes())
    return picture


@pytest.mark.parametrize("mode", ["P", "PA"])
def test_a_palette_keeps_its_indices_also_where_two_share_a_colour(mode):
    classes = speckled("map", (30, 40))
    picture = with_palette(classes, [(9, 9, 9), (0, 99, 0), (0, 99, 0), (200, 0, 0)]).convert(mode)
    for out in (None, Image.new(mode, picture.size)):
        result = despeckle(picture, out=out)
        assert (result.mode, result.getpalette()) == (mode, picture.getpalette())
        assert_array_equal(np.atleast_3d(result)[..., 0], despeckle(classes))


def test_a_palette_says_what_is_bright():
    ink = speckled("two", (30, 40))
    result = despeckle(with_palette(ink, [(255, 255, 255), (0, 0, 0)]), polarity="dark")
    assert_array_equal(np.array(result), despeckle(ink, polarity="bright"))

    greys = np.random.default_rng(0).permutation(256).astype(np.uint8)
    indices = np.random.default_rng(1).integers(0, 256, (30, 40), np.uint8)
    result = despeckle(with_palette(indices, greys.repeat(3)), labels=False, contrast=20)
    assert_array_equal(greys[np.array(result)], despeckle(greys[indices], contrast=20))


def test_what_is_transparent_is_missing():
    classes = speckled("map", (30, 40))
    expected = despeckle(np.ma.masked_equal(classes, 1)).data
    assert not np.array_equal(expected, despeckle(classes))

    picture = with_palette(classes, range(12))
    picture.info["transparency"] = 1
    result = despeckle(picture)
    assert result.info["transparency"] == 1
    assert_array_equal(np.array(result), expected)

    alpha = np.uint8(200) * (classes != 1)
    result = despeckle(Image.fromarray(np.dstack([classes, alpha])))
    assert_array_equal(np.array(result), np.dstack([expected, alpha]))
