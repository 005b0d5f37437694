import itertools
from pathlib import Path

import numpy as np
import pytest
import skimage
from file_samples import COPY, assert_same, filtered, pixels, read_frames_with_pillow, save_frames
from PIL import Image

import vecfilt_c

ANIMATED = ("gif", "png", "webp")
DURATIONS = [40, 250, 70]


def film():
    """Three frames of few colours, which differ in a patch, so that encoders store just that."""
    frames = np.repeat(pixels()[None] // 64 * 85, 3, axis=0)
    frames[1, 3:9, 4:12] = 255, 0, 0
    frames[2, 10:15, 2:20] = 0, 0, 255
    return frames


@pytest.mark.parametrize(("source", "target"), list(itertools.product(ANIMATED, repeat=2)))
def test_every_frame_is_filtered_and_keeps_its_time(vecfilt, source, target):
    save_frames(f"in.{source}", film(), duration=DURATIONS, loop=0, lossless=True)
    vecfilt(f"filter vmf in.{source} -o out.{target}")
    frames, durations = read_frames_with_pillow(f"out.{target}")
    assert_same(frames, filtered(film()))
    assert durations == DURATIONS


@pytest.mark.parametrize("extension", ANIMATED)
@pytest.mark.parametrize("loop", [{"loop": 0}, {"loop": 3}, {}])
def test_the_number_of_plays_is_kept(vecfilt, extension, loop):
    save_frames(f"in.{extension}", film(), **loop)
    vecfilt(COPY, f"in.{extension} -o out.{extension}")
    with Image.open(f"in.{extension}") as source, Image.open(f"out.{extension}") as result:
        assert result.info.get("loop") == source.info.get("loop")


@pytest.mark.parametrize("extension", ANIMATED)
def test_frames_that_filtering_makes_equal_stay_apart(vecfilt, extension):
    frames = np.full((3, 9, 9, 3), 85, np.uint8)
    frames[1, 4, 4] = 255
    save_frames(f"in.{extension}", frames, duration=DURATIONS, lossless=True)
    vecfilt(f"filter vmf in.{extension} -o out.{extension}")
    result, durations = read_frames_with_pillow(f"out.{extension}")
    assert (result == 85).all()
    assert durations == DURATIONS


@pytest.mark.parametrize("extension", ANIMATED)
def test_holes_that_move_leave_no_trail(vecfilt, extension):
    alpha = np.full((3, 21, 27, 1), 255, np.uint8)
    for index in range(3):
        alpha[index, :, 5 * index : 5 * index + 4] = 0
    frames = np.concatenate([film(), alpha], axis=3)
    save_frames(f"in.{extension}", frames, disposal=2 if extension == "gif" else 0, lossless=True)
    vecfilt(f"filter vmf in.{extension} -o out.{extension}")
    assert_same(read_frames_with_pillow(f"out.{extension}", "RGBA")[0][..., 3:], alpha)


# Pillow does not restore the canvas after a blended patch, so it cannot check (2, 1).
@pytest.mark.parametrize(("disposal", "blend"), [(0, 0), (0, 1), (1, 0), (1, 1), (2, 0)])
def test_apng_patches_are_composed(tmp_path, disposal, blend):
    frames = np.pad(film(), [(0, 0)] * 3 + [(0, 1)], constant_values=255)
    frames[1:, 15:] = 0
    save_frames(tmp_path / "in.png", frames, disposal=[0, disposal, 0], blend=blend)
    shown, _ = read_frames_with_pillow(tmp_path / "in.png", "RGBA")
    assert_same(vecfilt_c.imread(tmp_path / "in.png"), shown)


def test_apng_keeps_its_still_preview(vecfilt):
    save_frames("in.png", film(), default_image=True, duration=[40, 70])
    vecfilt("filter vmf in.png -o out.png")
    frames, durations = read_frames_with_pillow("out.png")
    assert_same(frames, filtered(film()))
    assert durations == [None, 40, 70]


def test_a_real_gif(vecfilt):
    source = Path(skimage.data_dir, "no_time_for_that_tiny.gif")
    frames, durations = read_frames_with_pillow(source)
    vecfilt("filter vmf -o out.gif", source)
    result, result_durations = read_frames_with_pillow("out.gif")
    assert_same(result, filtered(frames))
    assert result_durations == durations


def test_gif_frames_may_build_up_more_than_256_colours(vecfilt):
    frames = np.zeros((2, 20, 20, 3), np.uint8)
    frames[:, :10] = pixels(size=(10, 20))
    frames[1, 10:] = pixels(seed=1, size=(10, 20))
    save_frames("in.png", frames)
    assert vecfilt(COPY, "in.png -o out.gif").err == ""
    assert_same(read_frames_with_pillow("out.gif")[0], frames)


def test_gif_transparency_may_begin_after_the_first_frame(tmp_path):
    holed = np.dstack([film()[1], np.full((21, 27), 255, np.uint8)])
    holed[:3] = 0
    save_frames(tmp_path / "in.gif", [film()[0], holed], disposal=2)
    frames = vecfilt_c.imread(tmp_path / "in.gif")
    assert (frames[0, ..., 3] == 255).all()
    assert_same(frames[1, ..., 3], holed[..., 3])


def test_a_few_new_colours_do_not_change_the_rest_of_a_full_palette(tmp_path):
    image = pixels(size=(256,))[np.arange(64 * 64) % 256].reshape(64, 64, 3)
    image[0, :9] ^= 1
    with pytest.warns(UserWarning, match="256 colours"):
        vecfilt_c.imwrite(tmp_path / "a.gif", image)
    result = read_frames_with_pillow(tmp_path / "a.gif")[0][0]
    assert_same(result[1:], image[1:])
    assert np.abs(result[0].astype(int) - image[0]).max() == 1


def test_gif_warns_when_it_changes_colours_or_times(vecfilt):
    save_frames("in.png", [pixels(seed=seed) for seed in range(3)], duration=33)
    warnings = vecfilt(COPY, "in.png -o out.gif").err
    assert "256 colours" in warnings
    assert "rounded" in warnings
    assert sum(read_frames_with_pillow("out.gif")[1]) == 100


def test_a_window_through_the_frames(vecfilt):
    save_frames("in.png", film())
    vecfilt("filter pgf in.png -o out.png --size 3x3x3 --save-mask mask.npy")
    expected, replaced = vecfilt_c.pgf(film(), size=(3, 3, 3), return_mask=True)
    assert_same(read_frames_with_pillow("out.png")[0], expected)
    assert_same(np.load("mask.npy"), replaced)
