"""`vecfilt despeckle`, and the palettes that it keeps."""

from pathlib import Path

import numpy as np
import png
import pytest
import tifffile
from astropy.io import fits
from numpy.testing import assert_array_equal
from PIL import Image, ImageCms, ImageSequence

import vecfilt_c

# Classes 2 and 3 share a colour, and no pixel has class 1.
COLOURS = np.uint8([[0, 0, 0], [9, 9, 9], [0, 128, 0], [0, 128, 0], [0, 0, 200]])
CLEAN = np.uint8([[0, 4], [2, 3]]).repeat(12, 0).repeat(15, 1)
HIT = CLEAN.copy()
HIT[3, 4], HIT[20, 5:7] = 4, 3


def with_palette(indices, colours=COLOURS):
    picture = Image.fromarray(indices)
    picture.putpalette(colours.tobytes())
    return picture


def assert_has(path, indices):
    with Image.open(path) as picture:
        assert picture.mode == "P"
        assert picture.getpalette()[: COLOURS.size] == COLOURS.ravel().tolist()
        assert_array_equal(np.array(picture), indices)


def test_the_flags_are_the_keywords(vecfilt):
    image = np.random.default_rng(0).integers(0, 6, (30, 40), np.uint8) * 40
    vecfilt_c.imwrite("in.png", image)
    flags = "--area 6 --polarity dark --connectivity 4 --labels no --contrast 50 --threads 2"
    said = vecfilt("despeckle in.png -o out.png --save-mask hits.png", flags).out
    expected, replaced = vecfilt_c.despeckle(
        image, area=6, polarity="dark", connectivity=4, labels=False, contrast=50, return_mask=True
    )
    assert_array_equal(vecfilt_c.imread("out.png"), expected)
    assert_array_equal(vecfilt_c.imread("hits.png") > 0, replaced)
    assert f"({replaced.sum()} of 1,200)" in said


@pytest.mark.parametrize(
    ("flag", "remedy"),
    [
        ("--area 0", "use 1"),
        ("--area 20000", "at most 10000"),
        ("--area 2.5", "whole number"),
        ("--connectivity 6", "use 8"),
        ("--contrast -1", "at least 0"),
    ],
)
def test_a_bad_value_is_refused_before_any_file_is_read(refusal, flag, remedy):
    assert remedy in refusal("despeckle a.png b.png -o out/", flag)


@pytest.mark.parametrize("name", ["page.png", "page.tif", "page.pbm", "page.bmp"])
def test_a_one_bit_page_stays_one_bit(vecfilt, name):
    Image.fromarray(HIT == 4).save(name)
    vecfilt("despeckle", name, "-o out/")
    with Image.open(f"out/{name}") as page:
        assert page.mode == "1"
        assert_array_equal(np.array(page), CLEAN == 4)


def test_booleans_stay_booleans(vecfilt):
    np.save("in.npy", HIT == 4)
    vecfilt("despeckle in.npy -o out.npy")
    assert_array_equal(np.load("out.npy"), CLEAN == 4, strict=True)


@pytest.mark.parametrize("target", ["png", "tif", "gif", "bmp"])
@pytest.mark.parametrize("source", ["png", "tif", "gif", "bmp", "tga"])
def test_indices_and_palette_are_kept(vecfilt, source, target):
    with_palette(HIT).save(f"in.{source}", optimize=False)
    said = vecfilt(f"despeckle in.{source} -o out.{target} --compare both.png")
    assert "palette" not in said.err
    assert_has(f"out.{target}", CLEAN)


def test_a_png_keeps_its_depth_profile_and_background(vecfilt):
    palette = [(*colour, 255 - index) for index, colour in enumerate(COLOURS.tolist())]
    with open("in.png", "wb") as file:
        png.Writer(30, 24, palette=palette, bitdepth=4, interlace=True).write(file, HIT)
    header, *rest = png.Reader("in.png").chunks()
    with open("in.png", "wb") as file:
        png.write_chunks(
            file, [header, (b"sBIT", b"\7\7\7"), *rest[:2], (b"bKGD", b"\4"), *rest[2:]]
        )
    vecfilt("despeckle in.png -o out.png")
    _, _, rows, info = png.Reader("out.png").read()
    assert (info["bitdepth"], info["palette"], info["background"]) == (4, palette, (4,))
    assert_array_equal(list(rows), CLEAN)

    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    with_palette(HIT).save("tagged.png", icc_profile=profile)
    vecfilt("despeckle tagged.png -o out.tif")
    with Image.open("out.tif") as picture:
        assert picture.info["icc_profile"] == profile


@pytest.mark.parametrize("name", ["in.png", "in.gif"])
def test_a_transparent_index_is_missing(vecfilt, name):
    with_palette(HIT).save(name, transparency=4, optimize=False)
    vecfilt("despeckle", name, "-o out/")
    assert_has(f"out/{name}", np.where(HIT == 4, 4, CLEAN))
    with Image.open(f"out/{name}") as picture:
        assert picture.info["transparency"] == 4


def test_a_geotiff_keeps_its_nodata_and_its_deep_colours(vecfilt):
    table = np.random.default_rng(0).integers(0, 65536, (3, 256), np.uint16)
    tags = [(42113, "s", 0, "4", True), (33550, "d", 3, (30, 30, 0), True)]
    tifffile.imwrite("in.tif", HIT, photometric="palette", colormap=table, extratags=tags)
    assert vecfilt("despeckle in.tif -o out.tif").err == ""
    with tifffile.TiffFile("out.tif") as tiff:
        page = tiff.pages.first
        assert (page.nodata, page.tags[33550].value) == (4, (30, 30, 0))
        assert_array_equal(page.colormap, table)
        assert_array_equal(page.asarray(), np.where(HIT == 4, 4, CLEAN))


@pytest.mark.parametrize("name", ["in.png", "in.gif", "in.tif"])
def test_every_frame_keeps_its_indices(vecfilt, name):
    first, *rest = (with_palette(np.roll(HIT, 12 * step, 0)) for step in range(3))
    # Pillow 10.3 cannot write an animated PNG of fewer bits.
    options = {"palette": COLOURS.tobytes()} if name == "in.gif" else {"bits": 8}
    first.save(name, save_all=True, append_images=rest, optimize=False, **options)
    assert vecfilt("despeckle", name, "-o out/").err == ""
    assert_has(f"out/{name}", CLEAN)
    with Image.open(f"out/{name}") as picture:
        frames = [np.array(frame.convert("RGB")) for frame in ImageSequence.Iterator(picture)]
    assert_array_equal(frames, [COLOURS[np.roll(CLEAN, 12 * step, 0)] for step in range(3)])


def test_frames_that_mix_palettes_keep_their_colours(vecfilt):
    changed = HIT.copy()
    changed[:12, 20:] = 1
    order = np.uint8([4, 3, 2, 1, 0])
    second = with_palette(order[changed], COLOURS[order] + np.uint8([[0], [0], [0], [50], [0]]))
    with_palette(HIT).save("in.gif", save_all=True, append_images=[second])
    assert "mix several palettes" in vecfilt("despeckle in.gif -o out.gif").err
    expected = vecfilt_c.despeckle(vecfilt_c.imread("in.gif"))
    assert_array_equal(vecfilt_c.imread("out.gif"), expected)


def test_a_format_without_palettes_says_what_it_holds(vecfilt):
    with_palette(HIT).save("in.png")
    assert "colours and no indices" in vecfilt("despeckle in.png -o out.webp").err
    assert_array_equal(vecfilt_c.imread("out.webp"), COLOURS[CLEAN])
    assert "indices alone" in vecfilt("despeckle in.png -o out.npy").err
    assert_array_equal(np.load("out.npy"), CLEAN)


def test_a_jpeg_without_specks_is_copied(vecfilt):
    Image.fromarray(np.tile(np.arange(200, dtype=np.uint8), (40, 1))).save("in.jpg", quality=60)
    vecfilt("despeckle in.jpg -o out.jpg")
    assert Path("out.jpg").read_bytes() == Path("in.jpg").read_bytes()


def test_repairs_are_flagged_in_a_quality_plane(vecfilt):
    planes = fits.ImageHDU(HIT, name="SCI"), fits.ImageHDU(np.zeros(HIT.shape, "i2"), name="DQ")
    fits.HDUList([fits.PrimaryHDU(), *planes]).writeto("in.fits")
    vecfilt("despeckle in.fits -o out.fits --flag-dq 8")
    assert_array_equal(fits.getdata("out.fits", "SCI"), CLEAN)
    assert_array_equal(fits.getdata("out.fits", "DQ"), 8 * (HIT != CLEAN))
