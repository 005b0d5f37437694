import itertools
from pathlib import Path

import numpy as np
import pytest
from file_samples import (
    COPY,
    EXIF_DIRECTORY,
    GPS_DIRECTORY,
    ISO,
    LATITUDE,
    MAKE,
    SRGB,
    XMP,
    XMP_SEGMENT,
    assert_same,
    camera_exif,
    pixels,
    read_with_pypng,
    save_frames,
    smooth,
    write_with_pypng,
)
from PIL import Image, ImageOps

import vecfilt_c

WITH_EXIF = ("jpg", "png", "tif", "webp")
PAIRS = list(itertools.product(WITH_EXIF, repeat=2))


def shown(path):
    # Given a name, Pillow maps a plain TIFF into memory, and then turns it wrongly.
    with open(path, "rb") as file, Image.open(file) as image:
        return np.array(ImageOps.exif_transpose(image))


@pytest.mark.parametrize(("source", "target"), PAIRS)
def test_profile_and_exif_survive(vecfilt, source, target):
    Image.fromarray(smooth()).save(f"in.{source}", icc_profile=SRGB, exif=camera_exif())
    assert vecfilt(f"filter vmf in.{source} -o out.{target}").err == ""
    with Image.open(f"out.{target}") as result:
        exif = result.getexif()
        assert result.info["icc_profile"] == SRGB
        assert exif[MAKE] == "Pinhole"
        assert exif.get_ifd(EXIF_DIRECTORY)[ISO] == 3200
        assert exif.get_ifd(GPS_DIRECTORY)[LATITUDE] == (51, 30, 0)


@pytest.mark.parametrize("source", ["jpg", "png", "tif", "bmp"])
@pytest.mark.parametrize("target", ["jpg", "png", "tif", "bmp"])
def test_resolution_survives(vecfilt, source, target):
    Image.fromarray(smooth()).save(f"in.{source}", dpi=(600, 300))
    vecfilt(f"filter vmf in.{source} -o out.{target}")
    with Image.open(f"out.{target}") as result:
        assert tuple(map(float, result.info["dpi"])) == pytest.approx((600, 300), abs=0.02)


@pytest.mark.parametrize("middle", ["webp", "bmp"])
def test_profile_and_resolution_pass_through_webp_and_bmp(vecfilt, middle):
    Image.fromarray(smooth()).save("in.png", dpi=(600, 300), icc_profile=SRGB)
    vecfilt(COPY, f"in.png -o middle.{middle}")
    vecfilt(COPY, f"middle.{middle} -o out.jpg")
    with Image.open("out.jpg") as result:
        assert (result.info["dpi"], result.info["icc_profile"]) == ((600, 300), SRGB)


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("source", WITH_EXIF)
def test_the_result_is_shown_the_same_way_up(vecfilt, source, orientation):
    name = f"in.{source}"
    Image.fromarray(smooth()).save(name, exif=camera_exif(orientation), lossless=True)
    assert_same(vecfilt_c.imread(name), shown(name))
    for target in (source, "tif" if source == "png" else "png", "ppm"):
        vecfilt(COPY, name, f"-o out.{target}")
        assert np.abs(shown(f"out.{target}").astype(int) - shown(name)).mean() < 1


@pytest.mark.parametrize("middle", ["gif", "webp"])
def test_an_animation_keeps_its_profile(vecfilt, middle):
    save_frames("in.png", [smooth() // 128, smooth() // 64], icc_profile=SRGB)
    vecfilt(COPY, f"in.png -o middle.{middle}")
    vecfilt(COPY, f"middle.{middle} -o out.png")
    with Image.open("out.png") as result:
        assert result.info["icc_profile"] == SRGB


def test_dots_per_centimetre_are_not_rounded_to_inches(vecfilt):
    Image.fromarray(smooth()).save("in.jpg", dpi=(28, 120))
    data = bytearray(Path("in.jpg").read_bytes())
    data[13] = 2
    Path("in.jpg").write_bytes(data)
    vecfilt(COPY, "in.jpg -o out.jpg")
    with Image.open("in.jpg") as image:
        vecfilt_c.imwrite("from-pillow.jpg", image)
    for name in ("out.jpg", "from-pillow.jpg"):
        with Image.open(name) as result:
            assert (result.info["jfif_unit"], result.info["jfif_density"]) == (2, (28, 120))


def test_turning_the_pixels_turns_the_resolution(vecfilt):
    Image.fromarray(smooth()).save("in.jpg", exif=camera_exif(6), dpi=(600, 300))
    vecfilt(COPY, "in.jpg -o out.tif")
    with Image.open("out.tif") as result:
        assert result.info["dpi"] == (300, 600)


def test_sixteen_bit_png_keeps_its_metadata(vecfilt):
    samples = pixels(4, np.uint16)
    write_with_pypng("in.png", samples, x_pixels_per_unit=5000, y_pixels_per_unit=5000,
                     unit_is_meter=True, gamma=1.0)  # fmt: skip
    vecfilt(COPY, "in.png -o out.png")
    assert_same(read_with_pypng("out.png"), samples)
    with Image.open("out.png") as result:
        assert (result.info["dpi"], result.info["gamma"]) == (pytest.approx((127, 127)), 1)


def test_xmp_and_comments_survive(vecfilt):
    Image.fromarray(smooth()).save("in.jpg", extra=XMP_SEGMENT, comment=b"first light")
    vecfilt(COPY, "in.jpg -o out.jpg")
    assert b"first light" in Path("out.jpg").read_bytes()
    for target in WITH_EXIF:
        vecfilt(COPY, f"in.jpg -o other.{target}")
        assert XMP in Path(f"other.{target}").read_bytes()


def test_what_a_format_has_no_place_for_earns_a_warning(vecfilt):
    Image.fromarray(smooth()).save("in.jpg", icc_profile=SRGB, exif=camera_exif(), dpi=(72, 72))
    (line,) = vecfilt(COPY, "in.jpg -o out.ppm").err.splitlines()
    assert line.startswith("vecfilt: warning: out.ppm: ")
    assert line.endswith("ICC profile, resolution, EXIF")


def test_damaged_exif_does_not_cost_the_pixels(vecfilt):
    Image.fromarray(pixels()).save("in.png", exif=b"II*\0\xff\xff\0\0")
    assert "EXIF is damaged" in vecfilt(COPY, "in.png -o out.png").err
    assert_same(read_with_pypng("out.png"), pixels())
