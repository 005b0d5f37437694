"""Mosaics and spectra, and what the keywords of denoise do to a sensor frame."""

import dask.array as da
import numpy as np
import pytest
from drawings import drawings
from numpy.testing import assert_array_equal
from skimage import data

import vecfilt_c
from training.held_out.sensor_frames import BAYER, DEFECTS, X_TRANS, clean_frame, damage
from vecfilt_c import denoise, diagnose


@pytest.fixture(scope="module", params=[None, BAYER, X_TRANS], ids=["grey", "Bayer", "X-Trans"])
def frame(request):
    """Six tiles, four of them partial."""
    clean = clean_frame(5, "chart", cfa=request.param, shape=(270, 530))
    return damage(clean, 5, DEFECTS, 4)


def flat_mosaic(pattern, shape=(75, 90)):
    levels = np.array([1500, 900, 600, 1200])[np.tile(pattern, shape)[: shape[0], : shape[1]]]
    return levels, np.random.default_rng(0).normal(levels, 10)


def taken_for(image, **keywords):
    return str(diagnose(image, **keywords)).splitlines()[1]


def test_back_ends_threads_and_chunks_change_nothing(frame):
    image = frame.damaged / 7
    expected = denoise(image, return_mask=True)
    assert_array_equal(expected[1], expected[0] != image)
    for backend in vecfilt_c.backends():
        assert_array_equal(denoise(image, backend=backend, return_mask=True), expected)
    for threads in (1, 5):
        assert_array_equal(denoise(image, threads=threads), expected[0])
    for chunks in (256, (101, 175)):
        assert_array_equal(denoise(da.from_array(image, chunks)).compute(), expected[0])
    assert_array_equal(denoise(image, out=image), expected[0])


@pytest.mark.parametrize(("polarity", "sign"), [("bright", -1), ("dark", 1)])
def test_polarity(frame, polarity, sign):
    both = denoise(frame.damaged)
    is_wanted = np.sign(both.astype(int) - frame.damaged) == sign
    assert is_wanted.any()
    assert_array_equal(
        denoise(frame.damaged, polarity=polarity), np.where(is_wanted, both, frame.damaged)
    )


def test_missing_values_stay_or_are_filled(frame):
    image = frame.damaged.astype(np.float32)
    image[100:130, 240:270] = image[5, 7] = np.nan
    image[0, 0] = np.inf
    is_missing = ~np.isfinite(image)
    kept, filled = denoise(image), denoise(image, nan_policy="fill")
    assert_array_equal(kept[is_missing], image[is_missing])
    assert_array_equal(filled[~is_missing], kept[~is_missing])
    assert np.isfinite(filled).all()
    assert abs(filled[5, 7] - frame.clean[5, 7]) < 5 * frame.sigma[5, 7]


@pytest.mark.parametrize("corner", [(0, 0), (0, 1), (1, 1), (2, 4), (5, 3)])
@pytest.mark.parametrize(
    ("pattern", "name"), [(BAYER, "a Bayer"), (X_TRANS, "an X-Trans"), (X_TRANS.T, "an X-Trans")]
)
def test_a_mosaic_is_recognised_and_repaired_within_its_colours(pattern, name, corner):
    levels, clean = flat_mosaic(np.roll(pattern, corner, (0, 1)))
    image = clean.copy()
    image[7::13, 5::11] += 200
    assert taken_for(image).startswith(name)
    result, replaced = denoise(image, return_mask=True)
    assert_array_equal(replaced, image != clean)
    assert abs(result - levels)[replaced].max() < 30


def test_a_mosaic_with_scattered_holes_is_recognised():
    _, image = flat_mosaic(BAYER)
    image[np.random.default_rng(0).random(image.shape) < 0.03] = np.nan
    assert taken_for(image).startswith("a Bayer")


def test_what_is_no_mosaic_is_not_taken_for_one():
    ruled = np.random.default_rng(0).normal(200, 3, (96, 96))
    ruled[::8] = ruled[:, ::8] = 0
    doubled = data.camera()[::4, ::4].repeat(2, axis=0).repeat(2, axis=1)
    drawn = [image[..., 1] for image in drawings(data.coffee()[:192, :256]).values()]
    for image in (
        ruled,
        doubled,
        data.camera(),
        data.brick(),
        clean_frame(0, "spectrum").clean,
        *drawn,
    ):
        assert "mosaic" not in taken_for(image)


def test_ways_to_name_a_pattern():
    _, image = flat_mosaic(BAYER)
    image[20, 21] = 0
    expected = denoise(image, cfa="RGGB")
    assert (expected != image).sum() == 1
    whole = np.tile(BAYER, (38, 45))[:75]
    for cfa in ("rggb", "BGGR", [[0, 1], [1, 2]], 10 * BAYER.astype(np.uint8), whole):
        assert_array_equal(denoise(image, cfa=cfa), expected)
    assert "mosaic" not in taken_for(image, cfa=None)
    assert "X-Trans" in taken_for(image, cfa="".join("RGB"[colour] for colour in X_TRANS.flat))


@pytest.mark.parametrize(
    "pattern", [BAYER, X_TRANS, BAYER.repeat(2, axis=0).repeat(2, axis=1), [[0, 1, 2]]]
)
def test_a_mask_is_repaired_within_the_pattern(pattern):
    levels, clean = flat_mosaic(pattern)
    is_bad = np.zeros(clean.shape, bool)
    is_bad[:, 40] = is_bad[10:30, 10:30] = is_bad[0, 0] = True
    image = np.where(is_bad, 0, clean)
    image[60, 60] = 9000
    result = denoise(image, mask=is_bad, cfa=pattern)
    assert_array_equal(result[~is_bad], image[~is_bad])
    assert abs(result - levels)[is_bad].max() < 40


@pytest.fixture(scope="module")
def spectrum():
    x = np.arange(700)
    lines = ((100, 9e3, 2), (257, 4e3, 2.5), (400, 2e4, 12), (698, 3e3, 2))
    light = 300 + x + sum(peak * 2 ** (-4 * ((x - at) / width) ** 2) for at, peak, width in lines)
    clean = np.random.default_rng(0).poisson(light)
    return clean, clean + 1000 * np.isin(x, (30, 200, 201, 511, 600))


def test_a_spectrum_loses_its_spikes_and_keeps_its_lines(spectrum):
    clean, spiked = spectrum
    result, replaced = denoise(spiked, return_mask=True)
    assert_array_equal(replaced, spiked != clean)
    assert abs(result - clean).max() < 150


def test_every_form_of_a_spectrum(spectrum):
    clean, spiked = spectrum
    expected = denoise(spiked)
    assert_array_equal(denoise(spiked.tolist()), expected)
    assert_array_equal(denoise(spiked[None])[0], expected)
    assert_array_equal(denoise(spiked[:, None])[:, 0], expected)
    assert_array_equal(denoise(np.stack([spiked] * 2)[:, None], channel_axis=None)[1, 0], expected)
    lazy = denoise(da.from_array(spiked, 300), return_mask=True)
    assert_array_equal(da.compute(*lazy), (expected, expected != spiked))
    in_place = spiked.copy()
    assert denoise(in_place, out=in_place) is in_place
    assert_array_equal(in_place, expected)
    assert abs(denoise(spiked, mask=spiked != clean) - clean).max() < 150


@pytest.mark.parametrize("length", [0, 1, 2, 5, 17, 40])
def test_short_spectra(length):
    values = np.random.default_rng(0).normal(100, 1, length)
    assert_array_equal(denoise(values), values)


@pytest.mark.parametrize("shape", [(1, 1), (1, 7), (3, 2), (9, 40), (33, 33), (37, 300)])
@pytest.mark.parametrize("pattern", [BAYER, X_TRANS])
def test_small_mosaics(shape, pattern):
    _, image = flat_mosaic(pattern, shape)
    assert_array_equal(denoise(image, cfa=pattern), image)


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"sensitivity": 0}, ValueError, "sensitivity must be positive.*got 0; use 1"),
        ({"sensitivity": np.nan}, ValueError, "sensitivity must be positive and finite"),
        ({"sensitivity": "high"}, TypeError, "sensitivity must be a number, got 'high'; use 1"),
        ({"sensitivity": True}, TypeError, "sensitivity must be a number"),
        (
            {"cfa": "RGB"},
            ValueError,
            "cfa 'RGB' is no known pattern; use 'auto', None, one of RGGB",
        ),
        ({"cfa": True}, TypeError, "cfa must be a name or hold integers, got True"),
        ({"cfa": [[0.5, 1]]}, TypeError, "got dtype float64"),
        ({"cfa": [0, 1, 1, 2]}, ValueError, r"rows and columns, got shape \(4,\)"),
        ({"cfa": [[0, 1], [1]]}, ValueError, "differing lengths"),
        ({"cfa": [[0, -1]]}, ValueError, "negative"),
        ({"cfa": np.arange(81).reshape(9, 9)}, ValueError, "must repeat within 8 pixels"),
        ({"cfa": "RGGB"}, ValueError, "leave cfa out for a demosaiced image"),
    ],
)
def test_refusals(keywords, error, message):
    with pytest.raises(error, match=message):
        denoise(np.zeros((8, 9, 3), np.uint8), **keywords)


@pytest.mark.parametrize(
    "name", ["smooth text", "hard text", "terminal", "grid", "lines", "screenshot"]
)
@pytest.mark.parametrize(("dtype", "scale"), [(np.uint8, 0.8), (np.uint16, 200)])
def test_a_grainy_drawing_stays(name, dtype, scale):
    drawing = drawings(data.coffee()[:192, :256])[name][..., 1]
    grainy = (scale * np.random.default_rng(0).normal(drawing + 20.0, 3)).astype(dtype)
    assert (denoise(grainy) != grainy).mean() < 0.002
