"""What other frames add: damage goes however soft, and the scene stays however sharp."""

import warnings

import numpy as np
import pytest
from scipy import ndimage
from skimage import data

from training.held_out import sequence_scenes as scenes
from vecfilt_c import DenoiseWarning, denoise, diagnose, noise


def sky(count=5, side=128):
    return np.random.default_rng(0).normal(1000, 10, (count, side, side))


def blob(row, column, width, side=128):
    rows, columns = np.ogrid[:side, :side]
    return np.exp(-((rows - row) ** 2 + (columns - column) ** 2) / (2 * width**2))


def changed_by_others(frames):
    return (denoise(frames, time_axis=0) != frames) & (denoise(frames) == frames)


@pytest.mark.parametrize("kind", scenes.NIGHTS)
def test_a_night_loses_its_damage_and_keeps_its_stars(kind):
    night = scenes.night(**scenes.NIGHTS[kind])
    result = denoise(night.damaged, time_axis=0)
    assert night.fixed(result, ~night.hot) > 0.85
    assert night.fixed(result, night.hot) > 0.9
    assert night.stars_hurt(result) < 0.02


def test_sharp_stars_that_drift_raise_no_doubt():
    frames = scenes.night(widths=(0.25, 0.45), stars=150).damaged
    assert diagnose(frames[2], others=frames[[0, 1, 3, 4]]).doubts == ()


def test_still_stars_in_smoothed_noise_are_the_same_scene():
    night = scenes.night(drift=(0, 0), widths=(1.1, 1.2), stars=12, side=320, hits=0, hot=0)
    frames = ndimage.gaussian_filter(night.clean.astype(float), (0, 1.5, 1.5))
    hit = frames[0] + 500 * blob(150, 150, 1.5, 320)
    assert denoise(hit, others=frames[1:])[150, 150] < frames[0, 150, 150] + 50


def test_zingers_go_from_projections():
    scan = scenes.projections()
    result = denoise(scan.damaged, time_axis=0)
    assert scan.fixed(result) > 0.9
    good = ~ndimage.maximum_filter(scan.damaged != scan.clean, (1, 3, 3))
    assert (result != scan.damaged)[good].mean() < 0.0005


@pytest.mark.parametrize("channels", [slice(None), slice(1, 2)], ids=["colour", "grey"])
@pytest.mark.parametrize("pan", [(0, 0), (1.6, 3.3), (-4, 10)])
def test_dirt_goes_from_film(pan, channels):
    clean = scenes.film(pan=pan, shape=(240, 320))[..., channels]
    dirty = scenes.soil(clean)
    fixed, harmed = scenes.score_film(clean, dirty, denoise(dirty, time_axis=0))
    assert fixed > 0.85 and harmed < 0.001


def test_dense_impulses_go_as_well_as_alone_and_the_blots_too():
    clean = scenes.film(shape=(240, 320))
    dirty = scenes.soil(clean)
    noisy = np.array([noise.random_valued(x, 0.02, rng=t) for t, x in enumerate(dirty)])
    assert "impulses" in str(diagnose(noisy[2]))
    result = denoise(noisy, time_axis=0)
    fixed, harmed = scenes.score_film(clean, dirty, result)
    assert fixed > 0.8 and harmed < 0.002
    hit = (noisy != dirty) & (clean == dirty)
    ours, alone = (np.abs(x - 1.0 * clean)[hit].mean() for x in (result, denoise(noisy)))
    assert ours < 1.5 * alone


def test_cuts_and_a_flash_change_next_to_nothing():
    shots = [(data.astronaut, 3), (data.rocket, 1), (data.chelsea, 4)]
    frames = np.concatenate([scenes.film(scene=scene, count=count) for scene, count in shots])
    frames[6] = np.minimum(1.7 * frames[6] + 25, 255)
    assert (denoise(frames, time_axis=0) != frames).any(-1).mean((1, 2)).max() < 0.0015


@pytest.mark.parametrize("sign", [1, -1])
def test_a_wide_soft_blot_goes_even_between_tiles(sign):
    frames, blot = sky(side=300), sign * 400 * blob(254, 258, 2.8, 300)
    result = denoise(frames[0] + blot, others=frames[1:])
    assert np.abs(result - 1000).max() < 60


def test_what_is_too_large_for_a_blot_stays():
    frames = sky()
    frames[2] += 600 * blob(40, 40, 9)
    frames[2] += 600 * np.max([blob(100, column, 1.5) for column in range(20, 110)], 0)
    assert np.array_equal(denoise(frames, time_axis=0)[2], denoise(frames[2]))


def test_a_small_thing_that_moves_slowly_stays():
    frames = scenes.film(pan=(0, 0))
    for t, frame in enumerate(frames):
        frame[20:26, 150 + 4 * t : 156 + 4 * t] = 0, 0, 255
    assert changed_by_others(frames)[:, 15:30, 145:180].sum() == 0


def test_a_mark_that_stays_while_the_scene_pans_is_kept():
    frames = scenes.film(pan=(2, 9))
    frames[:, 20:27, 150:157] = 255, 255, 0
    assert changed_by_others(frames)[:, 20:27, 150:157].sum() == 0


@pytest.mark.parametrize(
    "frames",
    [
        [scenes.film(count=1, scene=each)[0] for each in (data.astronaut, data.chelsea)],
        [scenes.night(seed, count=1, widths=(1, 1.2), hits=2).damaged[0] for seed in (1, 2)],
        [
            scenes.night(count=1, stars=count, widths=(1, 1.2), hits=2).damaged[0]
            for count in (50, 0)
        ],
    ],
    ids=["another shot", "another field", "thick clouds"],
)
def test_without_a_usable_frame_it_is_judged_alone_with_a_doubt(frames):
    frame, other = frames[0], frames[1][::-1]
    with pytest.warns(DenoiseWarning, match="no other frame could be used"):
        result = denoise(frame, others=[other])
    assert np.array_equal(result, denoise(frame))
    assert any("no other frame" in doubt for doubt in diagnose(frame, others=[other]).doubts)


def test_one_doubt_names_the_frame_of_a_stack():
    frames = scenes.film()
    frames[3] = scenes.film(count=1, scene=data.chelsea)[0, ::-1]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        denoise(frames, time_axis=0)
    (doubt,) = caught
    assert "in 1 of 5 images, first at index 3, no other frame" in str(doubt.message)
    assert doubt.filename == __file__


def test_missing_values_stay_and_hide_nothing_else():
    night = scenes.night()
    frames = night.damaged.astype(np.float32)
    frames[np.random.default_rng(0).random(frames.shape) < 0.02] = np.nan
    frames[:, 60:80], frames[1, :, :50] = np.nan, np.inf
    result = denoise(frames, time_axis=0)
    assert np.array_equal(result[~np.isfinite(frames)], frames[~np.isfinite(frames)], True)
    assert night.fixed(result, np.isfinite(frames)) > 0.85
    assert np.isfinite(denoise(frames, time_axis=0, nan_policy="fill")).all()


def test_the_chances_follow_the_other_frames():
    night = scenes.night(widths=(0.25, 0.45))
    frame, others = night.damaged[2], night.damaged[[0, 1, 3, 4]]
    chances = diagnose(frame, others=others).probability
    assert np.mean(chances[frame > night.clean[2] + 200] > 0.6) > 0.9
    assert np.mean(chances[night.starlight[2] > 500] > 0.6) < 0.02


def test_sensitivity_and_polarity_keep_their_meaning():
    frames = sky(side=256)
    # Without a scene in common, the first frame would pass for another field of stars.
    for row, column in np.random.default_rng(1).uniform(0, 256, (150, 2)):
        frames += 2000 * blob(row, column, 1.3, 256)
    for step, (row, column) in enumerate(np.ndindex(7, 7)):
        frames[0] += (
            (-1) ** step * (30 + 2 * step) * blob(30 + 32 * row, 30 + 32 * column, 1.3, 256)
        )
    low, usual, high = (
        denoise(frames[0], others=frames[1:], sensitivity=each, return_mask=True)[1]
        for each in (0.25, 1, 4)
    )
    assert low.sum() < usual.sum() < high.sum()
    change = denoise(frames[0], others=frames[1:], polarity="bright") - frames[0]
    assert change.max() == 0 > change.min()
