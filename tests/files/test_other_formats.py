"""The formats that we only read, and those that we only name."""

import struct
from pathlib import Path

import imagecodecs
import numpy as np
import pytest
import tifffile
from file_samples import (
    COPY,
    SRGB,
    assert_same,
    camera_exif,
    filtered,
    pixels,
    read_frames_with_pillow,
    save_frames,
    smooth,
)
from PIL import Image

from vecfilt_c import imread

needs_avif = pytest.mark.skipif(
    ".avif" not in Image.registered_extensions(), reason="this Pillow lacks AVIF"
)


@pytest.mark.parametrize(
    ("extension", "samples"),
    [(name, pixels()) for name in ("jp2", "j2k", "tga", "pcx", "qoi", "sgi", "dds", "dib")]
    + [("tga", pixels(4)), ("jp2", pixels(2)), ("jp2", pixels(1, "u2")), ("pfm", pixels(1, "f4"))],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_pillow_saves_is_read_under_any_name(vecfilt, refusal, extension, samples):
    path = Path(f"in.{extension}")
    if Image.registered_extensions()[path.suffix] not in Image.SAVE:
        pytest.skip(f"this Pillow cannot write {extension}")
    Image.fromarray(samples).save(path)
    assert_same(imread(path), samples)
    assert "--max-pixels" in refusal(COPY, path, "-o out.tif --max-pixels 566")
    vecfilt(COPY, path.rename("misnamed.png"), "-o out.tif --max-pixels 567")
    assert_same(tifffile.imread("out.tif"), samples)


def test_in_a_folder_they_become_tiff(vecfilt, refusal):
    Path("in").mkdir()
    Image.fromarray(pixels()).save("in/a.tga")
    Image.fromarray(pixels()).save("in/b.JP2")
    Image.fromarray(pixels()).save("in/b.tif")
    vecfilt("filter vmf in -o out")
    for name in ("a", "b", "b.JP2"):
        assert_same(tifffile.imread(f"out/{name}.tif"), filtered(pixels()))
    assert "cannot write '.tga'" in refusal("filter vmf in/a.tga -o out.tga")


@pytest.mark.parametrize(
    ("channels", "dtype", "bits"),
    [(1, "u2", 12), (1, "i2", 12), (1, "i2", 16), (3, "u2", 16), (3, "u2", 10)],
)
def test_jpeg_2000_keeps_its_depth(tmp_path, channels, dtype, bits):
    samples = pixels(channels, dtype) >> 16 - bits
    (tmp_path / "in.jp2").write_bytes(
        imagecodecs.jpeg2k_encode(samples, level=0, bitspersample=bits)
    )
    assert_same(imread(tmp_path / "in.jp2"), samples)


@needs_avif
@pytest.mark.parametrize("bits", [10, 12])
def test_avif_keeps_its_depth(tmp_path, bits):
    samples = pixels(3, "u2") >> 16 - bits
    (tmp_path / "in.avif").write_bytes(imagecodecs.avif_encode(samples, 100, bitspersample=bits))
    assert_same(imread(tmp_path / "in.avif"), samples)


@needs_avif
def test_avif_is_upright_and_keeps_its_profile(vecfilt):
    Image.fromarray(smooth()).save("in.avif", exif=camera_exif(6), icc_profile=SRGB, quality=90)
    vecfilt(COPY, "in.avif -o out.png")
    with Image.open("out.png") as result:
        assert np.abs(np.array(result).astype(int) - np.rot90(smooth(), -1)).mean() < 2
        assert result.info["icc_profile"] == SRGB


@needs_avif
def test_avif_keeps_its_frames(vecfilt):
    frames = [smooth(), smooth()[::-1]]
    save_frames("in.avif", frames, duration=40, quality=90)
    vecfilt(COPY, "in.avif -o out.png")
    result, durations = read_frames_with_pillow("out.png")
    assert np.abs(result.astype(int) - frames).mean() < 2
    assert durations == [40, 40]


def test_a_depth_that_pillow_would_cut_is_refused(refusal):
    Image.fromarray(pixels()).save("in.sgi", bpc=2)
    assert "full depth" in refusal(COPY, "in.sgi -o out.tif")


@pytest.mark.parametrize(
    ("name", "start", "kind", "library"),
    [
        ("IM0001", bytes(128) + b"DICM", "DICOM", "pydicom"),
        ("scan.dcm", b"\x08\0\x05\0", "DICOM", "pydicom"),
        ("scan.nxs", b"\x89HDF\r\n\x1a\n", "HDF5", "h5py"),
        ("tilt.st", struct.pack("<4i192x", 40, 40, 9, 2) + b"MAP ", "MRC", "mrcfile"),
        ("a.exr", b"v/1\x01", "OpenEXR", "OpenEXR"),
        ("a.jpg", b"\0\0\0\x18ftypheic", "HEIC", "pillow-heif"),
        ("a.jxl", b"\xff\x0a", "JPEG XL", "imagecodecs"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_format_that_we_do_not_read_is_named_with_its_library(
    refusal, name, start, kind, library
):
    Path(name).write_bytes(start + bytes(400))
    assert f"does not read {kind} files; read it with {library}" in refusal(COPY, name, "-o a.tif")


def bmp_holding(compression, bits, body):
    header = struct.pack("<IiiHHII16x", 40, 2, 2, 1, bits, compression, len(body))
    return struct.pack("<2sI4xI", b"BM", 54 + len(body), 54) + header + body


@pytest.mark.parametrize(
    "data",
    [
        bmp_holding(0, 64, bytes(32)),
        bmp_holding(5, 0, imagecodecs.png_encode(pixels(size=(2, 2)))),
        imagecodecs.jpegls_encode(pixels()),
        imagecodecs.jpeg8_encode(pixels(2), colorspace="unknown", outcolorspace="unknown"),
    ],
    ids=["64-bit BMP", "PNG in BMP", "JPEG-LS", "JPEG of two channels"],
)
def test_a_sound_file_of_a_rare_kind_is_not_called_damaged(refusal, data):
    Path("in").write_bytes(data)
    message = refusal(COPY, "in -o out.tif")
    assert "this kind of" in message
    assert "damaged" not in message
