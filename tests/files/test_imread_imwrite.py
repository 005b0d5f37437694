from pathlib import Path

import numpy as np
import pytest
import tifffile
from file_samples import (
    EXIF_DIRECTORY,
    ISO,
    MAKE,
    SRGB,
    XMP,
    XMP_SEGMENT,
    assert_same,
    camera_exif,
    pixels,
    read_frames_with_pillow,
    read_with_opencv,
    smooth,
)
from PIL import Image, ImageOps, TiffImagePlugin

from vecfilt_c import imread, imwrite


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("extension", "dtypes", "channel_counts"),
    [
        ("png", "u1 u2", [1, 2, 3, 4]),
        ("tif", "u1 u2 i1 i4 f4 f8", [1, 2, 3, 4, 6]),
        ("fits", "u1 i1 u2 i2 u4 i4 u8 i8 f4 f8", [1, 2, 3, 4, 6]),
        ("fz", "u1 i1 u2 i4 u8 f4 f8", [1, 3]),
        ("FIT.GZ", "u2 f4", [1, 3]),
        ("npy", "u1 i8 f2", [1, 4, 6]),
        ("pam", "u1 u2", [1, 2, 3, 4]),
        ("webp", "u1", [3, 4]),
        ("bmp", "u1", [1, 3, 4]),
        ("gif", "u1", [1]),
    ],
)
def test_what_is_written_is_read_back(extension, dtypes, channel_counts):
    for dtype in dtypes.split():
        for channels in channel_counts:
            image = pixels(channels, dtype)
            stacks = [] if extension == "bmp" else [np.stack([image, image[::-1]])]
            for array in (image, image[::-2, ::3], image[:1, :1], *stacks):
                imwrite(f"a.{extension}", array)
                result = imread(f"a.{extension}")
                assert_same(result, array)
                assert result.flags.writeable


@pytest.mark.parametrize("extension", ["tif", "npy", "fits"])
@pytest.mark.parametrize("channels", [1, 3, 4, 6])
def test_several_leading_axes_are_read_back(extension, channels):
    array = pixels(channels, size=(2, 3, 21, 27))
    imwrite(f"a.{extension}", array)
    assert_same(imread(f"a.{extension}"), array)


def test_channels_first_and_big_endian_arrays():
    image = pixels(3, np.uint16)
    imwrite("a.png", np.moveaxis(image, 2, 0).astype(">u2"), channel_axis=0)
    assert_same(read_with_opencv("a.png"), image)


def test_a_mask_becomes_black_and_white():
    imwrite("a.png", pixels(1) > 9)
    assert_same(read_with_opencv("a.png"), (pixels(1) > 9) * np.uint8(255))


def test_like_carries_the_metadata_over():
    Image.fromarray(smooth()).save("in.jpg", exif=camera_exif(6), icc_profile=SRGB)
    for name, image in (("a.jpg", imread("in.jpg")), ("b.png", imread("in.jpg")[:20])):
        imwrite(name, image, like="in.jpg")
        with Image.open(name) as result:
            assert (result.getexif()[MAKE], result.info["icc_profile"]) == ("Pinhole", SRGB)
            assert np.abs(np.array(ImageOps.exif_transpose(result)).astype(int) - image).mean() < 1


def test_like_keeps_cmyk_from_becoming_rgba():
    Image.fromarray(pixels()).convert("CMYK").save("in.tif")
    imwrite("a.tif", imread("in.tif"), like="in.tif")
    with Image.open("a.tif") as result:
        assert result.mode == "CMYK"


@pytest.mark.parametrize(
    ("axes", "shape", "kind"),
    [
        ("CYX", (40, 21, 27), "ome"),
        ("ZCYX", (2, 20, 20, 20), "ome"),
        ("TYX", (5, 8, 3), "imagej"),
        ("TYX", (4, 4, 4), "imagej"),
        ("TZYX", (2, 3, 9, 12), "imagej"),
        ("TCYX", (3, 2, 9, 2), "imagej"),
    ],
)
def test_like_takes_the_axes_of_its_source(axes, shape, kind):
    stack = pixels(1, np.uint16, size=shape)
    options = {"metadata": {"axes": axes}, "photometric": "minisblack", kind: True}
    tifffile.imwrite("in.tif", stack, **options)
    image = imread("in.tif")
    imwrite("a.tif", image, like="in.tif")
    with tifffile.TiffFile("a.tif") as result:
        assert result.series[0].axes == axes
        assert_same(result.asarray(), stack)
    # Another dtype, and fewer rows.
    changed = (image[..., :3, :, :] if "C" in axes else image[..., :3, :]).astype(np.float32)
    with pytest.warns(UserWarning, match="description"):
        imwrite("b.tif", changed, like="in.tif")
    with tifffile.TiffFile("b.tif") as result:
        assert result.pages[0].samplesperpixel == (image.shape[-1] if "C" in axes else 1)
    assert_same(imread("b.tif"), changed)


def test_like_may_be_an_array_file_with_a_long_last_axis():
    np.save("in.npy", pixels(1, size=(2, 21, 27)))
    imwrite("a.tif", imread("in.npy"), like="in.npy")
    assert_same(tifffile.imread("a.tif"), np.load("in.npy"))


@pytest.mark.parametrize("source", ["jpg", "png", "tif", "webp"])
@pytest.mark.parametrize("orientation", [1, 6])
def test_a_pillow_image_keeps_its_exif_and_xmp(source, orientation):
    Image.fromarray(smooth()).save("first.jpg", exif=camera_exif(orientation), extra=XMP_SEGMENT)
    if source == "jpg":
        Path("first.jpg").rename("in.jpg")
    else:
        imwrite(f"in.{source}", imread("first.jpg"), like="first.jpg")
    with Image.open(f"in.{source}") as image:
        imwrite("a.png", image)
    with Image.open("a.png") as result:
        assert result.getexif()[MAKE] == "Pinhole"
        assert result.getexif().get_ifd(EXIF_DIRECTORY)[ISO] == 3200
        assert result.info["XML:com.adobe.xmp"] == XMP.decode()
        assert "dpi" not in result.info
    assert_same(imread("a.png"), imread(f"in.{source}"))


@pytest.mark.parametrize(
    ("resolution", "expected"), [(None, None), ((0, 0), None), ((300, 1), (300, 300))]
)
def test_a_pillow_image_has_only_the_resolution_that_its_tiff_states(resolution, expected):
    stated = resolution and dict.fromkeys((282, 283), TiffImagePlugin.IFDRational(*resolution))
    Image.fromarray(smooth()).save("in.tif", tiffinfo=stated or {})
    with Image.open("in.tif") as image:
        for each in (image, image.convert("L")):
            imwrite("a.jpg", each)
            with Image.open("a.jpg") as result:
                assert result.info.get("dpi") == expected


def test_a_pillow_images_other_tags_earn_a_warning():
    tifffile.imwrite("in.tif", pixels(), extratags=[(33550, "d", 3, (30.0, 30.0, 0.0))])
    with Image.open("in.tif") as image, pytest.warns(UserWarning, match="ModelPixelScale"):
        imwrite("a.tif", image)


def test_a_pillow_image_keeps_its_palette_colours_and_profile():
    image = Image.fromarray(pixels()).quantize(16)
    image.info["icc_profile"] = SRGB
    imwrite("a.png", image)
    with Image.open("a.png") as result:
        assert_same(np.array(result), np.array(image.convert("RGB")))
        assert result.info["icc_profile"] == SRGB


def test_durations_and_single_frames():
    frames = pixels(size=(3, 21, 27))
    imwrite("a.png", frames, duration=[10, 20, 30])
    assert read_frames_with_pillow("a.png")[1] == [10, 20, 30]
    assert_same(imread("a.png", frame=-1), frames[2])


def test_overwrite_can_be_forbidden():
    imwrite("a.png", pixels())
    with pytest.raises(FileExistsError):
        imwrite("a.png", pixels(seed=1), overwrite=False)
    assert_same(imread("a.png"), pixels())


@pytest.mark.parametrize(
    ("name", "image", "keywords", "error", "message"),
    [
        ("a.xyz", pixels(), {}, ValueError, r"'\.xyz'.*\.png"),
        ("a.png", pixels(3, "f8"), {}, ValueError, r"float64 pixels; use \.tif"),
        ("a.png", np.arange(5), {}, ValueError, "rows and columns"),
        ("a.png", np.zeros((0, 4)), {}, ValueError, "rows and columns"),
        ("a.tif", np.zeros((2, 2), complex), {}, TypeError, "real numbers"),
        ("a.png", np.ma.masked_less(pixels(), 99), {}, TypeError, "filled"),
        ("a.png", pixels(), {"quality": 90}, ValueError, "JPEG and WebP"),
        ("a.jpg", pixels(), {"quality": 0.9}, ValueError, "1 to 100"),
        ("a.png", pixels(), {"duration": [1, 2]}, ValueError, "one for each"),
        ("a.png", pixels(), {"channel_axis": 3}, ValueError, "cannot be 3"),
        ("absent/a.png", pixels(), {}, FileNotFoundError, "folder does not exist"),
        (pixels(), "a.png", {}, TypeError, "path must be"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_imwrite_refuses(tmp_path, name, image, keywords, error, message):
    with pytest.raises(error, match=message):
        imwrite(name, image, **keywords)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"frame": 1}, ValueError, "no frame 1"),
        ({"frame": "0"}, TypeError, "whole number"),
        ({"max_pixels": 100}, ValueError, "max_pixels in Python"),
        ({"max_pixels": 0}, ValueError, "use None"),
    ],
)
def test_imread_refuses(keywords, error, message):
    imwrite("a.png", pixels())
    with pytest.raises(error, match=message):
        imread("a.png", **keywords)
