import numpy as np
import pytest

from training.held_out.star_stacks import SIDE, SIGMA, errors, expose, night, scattered
from vecfilt_c import denoise, find_defects

ALLOWED = SIDE**2 // 10_000


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def assert_maps(frames, truth, missed=0, **keywords):
    found = find_defects(frames, **keywords)
    assert (found.shape, found.dtype) == (truth.shape, bool)
    lacking, false = errors(found, truth)
    assert lacking <= missed
    assert false <= truth.size // 10_000


@pytest.mark.parametrize("seed", range(10))
def test_warm_pixels_among_drifting_stars(seed):
    rng = np.random.default_rng(seed)
    warm = scattered(rng)
    assert_maps(expose(rng, night(rng)) + 6 * SIGMA * warm, warm)


@pytest.mark.parametrize("width", [0, 1, 2.5])
def test_stars_of_any_sharpness(rng, width):
    warm = scattered(rng)
    assert_maps(expose(rng, night(rng, width=width)) + 6 * SIGMA * warm, warm, missed=2)


def test_cold_pixels_under_a_changing_sky_with_cosmic_rays(rng):
    cold = scattered(rng)
    frames = expose(rng, night(rng, sky=np.linspace(100, 400, 9))) - 8 * SIGMA * cold
    frames += (rng.random(frames.shape) < 0.002) * rng.uniform(50, 5000, frames.shape)
    assert_maps(frames, cold, missed=1)


def test_a_stack_shows_what_one_frame_cannot(rng):
    warm = scattered(rng)
    frames = rng.normal(100, SIGMA, (25, SIDE, SIDE)) + 2.5 * SIGMA * warm
    assert find_defects(frames[0]).sum() < 15
    assert_maps(frames, warm)


def test_flickering_and_stuck_pixels(rng):
    flickering, stuck = np.zeros((2, SIDE, SIDE), bool)
    flickering[::37, ::37] = stuck[20::37, 20::37] = True
    frames = expose(rng, night(rng, frames=12, count=50))
    frames += 12 * SIGMA * flickering * (rng.random(frames.shape).argsort(axis=0) < 5)
    frames[:, stuck] = 100
    assert_maps(frames, flickering | stuck, missed=1)


@pytest.mark.parametrize("sigmas", [3, -6, 100])
def test_columns_and_rows_whole_or_in_part(rng, sigmas):
    bad = np.zeros((SIDE, SIDE), bool)
    bad[:, [0, 30, 150, 151]] = bad[70:, 100] = bad[50:130, 220] = bad[200] = True
    assert_maps(expose(rng, night(rng)) + sigmas * SIGMA * bad, bad, missed=3)


def test_clusters(rng):
    bad = np.zeros((SIDE, SIDE), bool)
    bad[20, 20:22] = bad[50:52, 50:52] = bad[90:93, 90:93] = bad[130, 130] = bad[131, 131] = True
    assert_maps(expose(rng, night(rng)) + bad * rng.uniform(150, 300, bad.shape), bad)


@pytest.mark.parametrize("frames", [1, 9])
@pytest.mark.parametrize("width", [2, 3, 6])
def test_stars_that_stand_still_are_not_defects(rng, width, frames):
    light = night(rng, frames, width, drift=(0, 0))
    assert find_defects(expose(rng, light).clip(0, 5000)).sum() <= ALLOWED


def test_edges_corners_and_ridges_that_stand_still_are_not_defects(rng):
    rows, columns = np.indices((SIDE, SIDE))
    light = 100 + 300 * np.exp2(-4 * ((columns - 100.3) / 2.5) ** 2) + 3.0 * rows
    for step, corner in zip([10, 30, 300, 5000], [10, 70, 130, 190], strict=True):
        light[corner : corner + 55, corner : corner + 50] += step
        light += step * (np.hypot(rows - corner, columns - 230) < 20)
    assert find_defects(expose(rng, [light] * 9)).sum() <= ALLOWED


@pytest.mark.parametrize("frames", [1, 12])
def test_flats_whose_noise_grows_with_brightness(rng, frames):
    rows, columns = np.indices((SIDE, SIDE)) - SIDE // 2
    light = 30_000 * np.exp(-(rows**2 + columns**2) / 9000) + 100
    weak = scattered(rng)
    gain = rng.normal(1, 0.01, weak.shape) * (1 - 0.7 * weak)
    assert_maps(expose(rng, [light * gain] * frames), weak)


@pytest.mark.parametrize("electrons", [0, 0.05, 0.5, 3])
@pytest.mark.parametrize("scale", [np.uint8(1), np.uint16(16), 1 / 255])
def test_a_dark_frame_of_a_few_counts(rng, electrons, scale):
    hot = scattered(rng)
    dark = (rng.poisson(electrons, hot.shape) + 30 * hot).astype(np.uint8)
    assert_maps(dark.astype(type(scale)) * scale, hot)


@pytest.mark.parametrize(("scale", "offset"), [(1e-17, 0), (1e20, 0), (1, 1e12), (-1, 0)])
def test_any_scale(rng, scale, offset):
    warm = scattered(rng)
    assert_maps((rng.normal(0, 1, (5, SIDE, SIDE)) + 8 * warm) * scale + offset, warm)


@pytest.mark.parametrize("masked", [False, True])
def test_missing_values_are_left_out(rng, masked):
    warm = scattered(rng)
    frames = expose(rng, night(rng, count=50)) + 8 * SIGMA * warm
    missing = rng.random(frames.shape) < 0.05
    missing[:, 100:140, 100:140] = missing[2] = True
    if masked:
        frames = np.ma.MaskedArray(np.where(missing, -32768, frames).astype(np.int16), missing)
    else:
        frames[missing] = np.nan
    assert_maps(frames, warm & ~missing.all(axis=0))


def test_colour_frames_and_demosaiced_hot_pixels(rng):
    bad = np.zeros((SIDE, SIDE, 3), bool)
    bad[..., 1] = scattered(rng, 40)
    frames = expose(rng, night(rng, count=50)[..., None] * [1, 0.8, 0.6]) + 8 * SIGMA * bad
    frames[:, 9:12, 9:12, 0] += 800 * np.outer([0.5, 1, 0.5], [0.5, 1, 0.5])
    bad[9:12, 9:12, 0] = True
    assert_maps(frames, bad)
    assert_maps(np.moveaxis(frames, 3, 1), np.moveaxis(bad, 2, 0), channel_axis=1)


X_TRANS = np.array([["RGB".index(letter) for letter in row] for row in
    ["GGRGGB", "GGBGGR", "BRGRBG", "GGBGGR", "GGRGGB", "RBGBRG"]])  # fmt: skip


@pytest.mark.parametrize("drift", [(1.7, 2.3), (0, 0)])
@pytest.mark.parametrize(
    ("pattern", "cfa"),
    [([[0, 1], [1, 2]], "RGGB"), ([[1, 0], [2, 1]], "auto"), (X_TRANS, X_TRANS), (X_TRANS, "auto")],
)
def test_mosaics(rng, pattern, cfa, drift):
    gains = np.tile(np.array([0.5, 1, 0.3])[pattern], (SIDE, SIDE))[:SIDE, :SIDE]
    warm = scattered(rng)
    frames = expose(rng, night(rng, width=2.5, count=40, drift=drift) * gains) + 6 * SIGMA * warm
    assert_maps(frames, warm, missed=2 if any(drift) else 15, cfa=cfa)


def test_sensitivity(rng):
    warm = scattered(rng)
    dark = rng.normal(0, 1, warm.shape) + 4.5 * warm
    counts = [(find_defects(dark, sensitivity=each) & warm).sum() for each in (0.5, 1, 2)]
    assert counts[0] + 15 < counts[1] < counts[2] - 15


def test_the_map_is_a_mask_for_denoise(rng):
    warm = scattered(rng)
    frames = expose(rng, night(rng, count=0)) + 6 * SIGMA * warm
    bad = find_defects(frames)
    restored = denoise(frames[0], mask=bad)
    assert abs(restored[warm].mean() - 100) < SIGMA / 2
    assert np.array_equal(restored[~bad], frames[0][~bad])


@pytest.mark.parametrize(("dtype", "fill"), [("f4", 1e20), ("f8", -9.97e36), ("i4", -(2**31))])
@pytest.mark.parametrize("side", [7, SIDE // 4, SIDE * 7 // 8])
def test_a_fill_value_hides_no_defects_beside_it(rng, dtype, fill, side):
    warm = scattered(rng)
    frames = (rng.normal(1000, SIGMA, (9, SIDE, SIDE)) + 8 * SIGMA * warm).astype(dtype)
    frames[:, :side, :side] = fill
    beside = np.ones_like(warm)
    beside[: side + 4, : side + 4] = False
    lacking, false = errors(find_defects(frames, channel_axis=None) & beside, warm & beside)
    assert lacking == 0
    assert false <= ALLOWED
