"""Files that cannot be read, and formats that cannot hold the result."""

import logging
import struct
import sys
import warnings
import zlib
from pathlib import Path

import numpy as np
import pytest
import tifffile
from astropy.io import fits
from file_samples import COPY, assert_same, pixels, png_chunk, read_with_opencv, save_frames
from PIL import Image, ImageFile

import vecfilt_c

STILL = ("png", "jpg", "tif", "webp", "bmp", "gif", "ppm", "npy", "fits", "fz")
WITH_FRAMES = ("png", "tif", "webp", "gif")


def save(extension, count=1):
    path = Path(f"in.{extension}")
    frames = [pixels(seed=seed) for seed in range(count)]
    if extension == "npy":
        np.save(path, frames[0])
    elif extension in ("fits", "fz"):
        vecfilt_c.imwrite(path, frames[0])
    elif count == 1:
        Image.fromarray(frames[0]).save(path)
    else:
        save_frames(path, frames)
    return path


@pytest.mark.parametrize(
    ("extension", "count"), [(e, 1) for e in STILL] + [(e, 3) for e in WITH_FRAMES]
)
def test_a_file_cut_anywhere_is_refused(refusal, extension, count):
    path = save(extension, count)
    # FITS needs no padding after its last value.
    data = path.read_bytes().rstrip(b"\0" if extension in ("fits", "fz") else b"")
    for length in range(5, len(data) - 20, len(data) // 37):
        path.write_bytes(data[:length])
        with pytest.raises(ValueError, match=path.name):
            vecfilt_c.imread(path)
    assert "truncated" in refusal("filter vmf -o out.tif", path)


@pytest.mark.parametrize("extension", ["jpg", "bmp", "tga", "pcx", "jp2", "gif", "png"])
def test_a_cut_file_is_refused_although_pillow_is_told_to_load_it(refusal, monkeypatch, extension):
    path = save(extension)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 4 // 5])
    monkeypatch.setattr(ImageFile, "LOAD_TRUNCATED_IMAGES", True)
    assert "truncated" in refusal("filter vmf -o out.tif", path)


@pytest.mark.parametrize(
    "options", [{}, {"progressive": True}, {"restart_marker_rows": 1}, {"optimize": True}], ids=str
)
def test_a_jpeg_with_an_end_marker_after_the_cut_earns_a_warning(vecfilt, options):
    Image.fromarray(pixels(size=(64, 64))).save("in.jpg", **options)
    data = Path("in.jpg").read_bytes()
    Path("in.jpg").write_bytes(data + b"a maker's trailer")
    assert vecfilt(COPY, "in.jpg -o whole.png").err == ""
    with Image.open("in.jpg") as whole:
        assert_same(read_with_opencv("whole.png"), np.array(whole))
    Path("in.jpg").write_bytes(data[:-150] + b"\xff\xd9")
    assert "stops early" in vecfilt(COPY, "in.jpg -o cut.png").err


def test_a_flipped_bit_in_a_png_is_noticed(refusal):
    data = bytearray(save("png").read_bytes())
    data[500] ^= 1
    Path("in.png").write_bytes(data)
    assert "checksum" in refusal("filter vmf in.png -o out.png")


@pytest.mark.parametrize(
    ("data", "cause"), [(b"", "empty"), (b"<html>Not found</html>", "not an image")]
)
def test_other_files_are_refused(refusal, data, cause):
    Path("in.png").write_bytes(data)
    assert cause in refusal("filter vmf in.png -o out.png")


def test_a_missing_file_is_named(refusal):
    assert "absent.png: No such file" in refusal("filter vmf absent.png -o out.png")


@pytest.mark.parametrize("extension", STILL)
def test_the_content_decides_the_format(vecfilt, extension):
    expected = vecfilt_c.imread(save(extension))
    misnamed = Path(f"in.{extension}").rename("in.jpeg" if extension != "jpg" else "in.png")
    vecfilt(COPY, misnamed, "-o out.bmp")
    assert_same(read_with_opencv("out.bmp"), expected)


@pytest.mark.parametrize(
    ("extension", "count"), [(e, 1) for e in STILL] + [(e, 3) for e in WITH_FRAMES]
)
def test_the_limit_counts_the_pixels_of_all_frames(vecfilt, refusal, extension, count):
    command, total = f"filter vmf {save(extension, count)} -o out.tif", count * 21 * 27
    assert "--max-pixels" in refusal(command, f"--max-pixels {total - 1}")
    vecfilt(command, f"--max-pixels {total}")


def png_declaring(side, *chunks):
    header = (b"IHDR", struct.pack(">IIBBBBB", side, side, 8, 2, 0, 0, 0))
    every = [header, *chunks, (b"IDAT", zlib.compress(b"\0")), (b"IEND", b"")]
    return b"\x89PNG\r\n\x1a\n" + b"".join(png_chunk(*chunk) for chunk in every)


GIF_FRAME = b"," + struct.pack("<4HB", 0, 0, 1, 1, 0) + b"\x02\x02\x44\x01\0"


@pytest.mark.parametrize(
    "data",
    [
        png_declaring(22_400),
        png_declaring(10_000, (b"acTL", struct.pack(">II", 6, 0))),
        b"GIF89a" + struct.pack("<HH3x", 10_000, 10_000) + GIF_FRAME * 6 + b";",
        b"P6 30000 30000 255\n",
        b"\xff\xd8\xff\xc0\0\x0b" + struct.pack(">BHHB3x", 8, 30_000, 30_000, 1),
        b"BM" + struct.pack("<I4xIIiiHH24x", 54, 54, 40, 30_000, 30_000, 1, 24),
    ],
    ids=["png", "apng", "gif", "ppm", "jpeg", "bmp"],
)
def test_over_500_megapixels_are_refused_from_the_header(refusal, data):
    Path("huge").write_bytes(data)
    assert "above the limit of 500,000,000" in refusal("filter vmf huge -o out.tif")


def test_pillows_lower_limit_does_not_apply_and_is_left_as_it_was(vecfilt, monkeypatch):
    paths = [save(extension) for extension in STILL]
    paths.append(Path("through-pillow.tif"))
    Image.fromarray(pixels()).convert("YCbCr").save(paths[-1])
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 10)
    assert vecfilt("filter vmf -o out", *paths).err == ""
    assert Image.MAX_IMAGE_PIXELS == 10


def test_no_setting_of_another_library_changes_even_during_a_read(vecfilt):
    def settings():
        loggers = [logging.getLogger(name) for name in ("", "PIL", "tifffile", "imagecodecs")]
        logging_state = [(each.level, each.filters[:], each.handlers[:]) for each in loggers]
        pillow_state = Image.MAX_IMAGE_PIXELS, ImageFile.LOAD_TRUNCATED_IMAGES
        return pillow_state, logging_state, warnings.filters[:]

    def compare(frame, event, argument):
        if event == "call" and settings() != before:
            changed.append(frame.f_code.co_qualname)

    paths = [save(extension) for extension in STILL]
    Image.fromarray(pixels()).convert("YCbCr").save("through-pillow.tif")
    for path in (*paths, Path("through-pillow.tif")):
        vecfilt_c.imread(path)  # The first read imports libraries, which may add filters.
        before, changed = settings(), []
        sys.setprofile(compare)
        try:
            vecfilt_c.imread(path)
        finally:
            sys.setprofile(None)
        assert changed == [], path


@pytest.mark.parametrize(
    ("samples", "options", "targets", "message"),
    [
        (pixels(3, "u2"), {}, "jpg webp bmp gif", "16-bit depth; use .png or .tif"),
        (pixels(3, "f4"), {}, "png jpg ppm", "float32 pixels; use .tif"),
        (pixels(4), {}, "jpg ppm", "alpha; use .png or .tif"),
        (pixels(4), {}, "gif", "partly transparent; use .png or .tif"),
        (np.stack([pixels()] * 2), {}, "jpg bmp", "2 frames; use .png or .tif"),
        (pixels(4), {"photometric": "separated"}, "png webp", "CMYK; use .tif"),
        (pixels(5), {"planarconfig": "contig"}, "png", "5 separate channels; use .tif"),
        (pixels(), {}, "pgm pbm", "colour; use .png or .tif"),
        (pixels(size=(1, 16384)), {}, "webp", "16383 pixels; use .png or .tif"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_format_that_would_lose_something_names_another(
    refusal, samples, options, targets, message
):
    tifffile.imwrite("in.tif", samples, **{"photometric": "rgb", **options})
    for target in targets.split():
        assert refusal(f"filter vmf in.tif -o out.{target}").endswith(message)


@pytest.mark.parametrize("extension", ["npy", "fits"])
def test_too_many_frames_are_refused(refusal, extension):
    planes = np.zeros((500_001, 1, 1), np.uint8)
    np.save("in.npy", planes), fits.writeto("in.fits", planes)
    assert "500,001 frames" in refusal(f"filter vmf in.{extension} -o o.tif --channel-axis none")
