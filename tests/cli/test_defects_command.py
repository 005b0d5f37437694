from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from vecfilt_c import imread, imwrite

WARM = np.zeros((40, 50), bool)
WARM[[5, 20, 33], [7, 30, 2]] = True
STACK = (np.random.default_rng(0).normal(100, 5, (6, 40, 50)) + 25 * WARM).astype(np.uint16)


@pytest.fixture
def night(vecfilt):
    Path("night").mkdir()
    for index, frame in enumerate(STACK):
        imwrite(f"night/{index}.png", frame)


@pytest.mark.parametrize("name", ["map.png", "map.tif", "map.npy", "map.fits"])
def test_the_map_goes_straight_into_mask(vecfilt, night, name):
    if name.endswith("fits"):
        pytest.importorskip("astropy")
    assert "3 of 2,000 pixels are defective, judged by 6" in vecfilt("defects night -o", name).out
    assert_array_equal(imread(name) != 0, WARM)
    vecfilt("denoise night/0.png -o clean.png --mask", name)
    assert_array_equal(imread("clean.png") != STACK[0], WARM)


def test_a_file_of_many_colour_frames(vecfilt):
    colour = np.stack([STACK[:, ::-1], STACK, STACK[:, ::-1]], axis=-1)
    np.save("film.npy", colour)
    assert not vecfilt("defects film.npy -o map.png -q --sensitivity 1 --threads 1").out
    assert_array_equal(imread("map.png")[..., 1] != 0, WARM)


def test_fits_extensions_are_chips_or_frames_and_blank_is_missing(vecfilt):
    fits = pytest.importorskip("astropy.io.fits")

    def save(name, images):
        images = [np.int16(image) for image in images]
        for image in images:
            image[10, 10] = -999
        blank = fits.Header({"BLANK": -999})
        fits.HDUList([fits.PrimaryHDU(), *(fits.ImageHDU(x, blank) for x in images)]).writeto(name)

    for index, frame in enumerate(STACK):
        save(f"{index}.fits", [frame, frame.T])
    vecfilt("defects", *(f"{index}.fits" for index in range(6)), "-o chips.fits")
    with fits.open("chips.fits") as hdus:
        first, second = (hdu.data != 0 for hdu in hdus if hdu.data is not None)
    assert_array_equal(first, WARM)
    assert_array_equal(second, WARM.T)
    assert "(6 of" in vecfilt("denoise 0.fits -o clean.fits --mask chips.fits").out

    save("all.fits", STACK)
    vecfilt("defects all.fits -o map.png")
    assert_array_equal(imread("map.png") != 0, WARM)


@pytest.mark.parametrize("card", ["CCDCHIP", "EXTNAME"])
@pytest.mark.parametrize("name", ["map.fits", "map.tif", "map.npy"])
def test_one_file_with_a_cube_for_each_chip(vecfilt, card, name):
    fits = pytest.importorskip("astropy.io.fits")
    cubes = {"CCD1": STACK, "CCD2": STACK[:, ::-1]}
    chips = [fits.ImageHDU(cubes[chip], fits.Header({card: chip})) for chip in cubes]
    fits.HDUList([fits.PrimaryHDU(), *chips]).writeto("darks.fits")
    assert "judged by 6 frames" in vecfilt("defects darks.fits -o", name).out
    if name == "map.fits":
        assert_array_equal(fits.getdata(name, 1) != 0, WARM[::-1])
    vecfilt("denoise darks.fits -o clean.fits --mask", name)
    changed = imread("clean.fits") != imread("darks.fits")
    assert_array_equal(changed.any(axis=1), [WARM, WARM[::-1]])


@pytest.mark.parametrize("name", ["map.npy", "map.fits", "map.tif"])
@pytest.mark.parametrize(("axis", "leading"), [("0", ()), ("1", (1,)), ("none", ())])
def test_the_map_fits_whatever_the_channel_axis(vecfilt, name, axis, leading):
    pytest.importorskip("astropy")
    image = (STACK + 100 * WARM).reshape(*leading, *STACK.shape)
    np.save("in.npy", image)
    vecfilt("defects in.npy --channel-axis", axis, "-o", name)
    vecfilt("denoise in.npy -o out.npy --channel-axis", axis, "--mask", name)
    assert_array_equal(np.load("out.npy") != image, np.broadcast_to(WARM, image.shape))


def test_an_array_of_grey_frames_needs_no_flag(vecfilt):
    np.save("stack.npy", STACK)
    vecfilt("defects stack.npy -o map.png")
    assert_array_equal(imread("map.png") != 0, WARM)


def test_a_map_among_the_frames_is_no_frame(vecfilt, night):
    vecfilt("defects night -o night/map.png")
    assert "by 6 frames" in vecfilt("defects night night/0.png -o night/map.png --overwrite").out


def test_a_frame_of_another_shape_is_named(refusal, night):
    imwrite("night/9.png", STACK[0, 1:])
    assert "9.png: frame 7 has shape (39, 50)," in refusal("defects night -o map.png")


def test_refusals(refusal, night):
    assert "JPEG" in refusal("defects night -o map.jpg")
    assert "sensitivity" in refusal("defects night -o map.png --sensitivity 0")
    assert "cfa" in refusal("defects night -o map.png --cfa RGBW")
    assert "lost.png" in refusal("defects night lost.png -o map.png")
    assert "--overwrite" in refusal("defects night -o night/0.png")
    assert "is an input" in refusal("defects night -o night/0.png --overwrite")
    assert "is an input" in refusal("defects night/0.png -o night/0.png --overwrite")
    assert_array_equal(imread("night/0.png"), STACK[0])
