"""A repaired DNG is the same camera's file, with only its defects changed."""

import functools
import os
from pathlib import Path

import imagecodecs
import numpy as np
import pytest
import rawpy
import tifffile
from file_samples import COPY, assert_same, night_sky, pixels, write_dng

from vecfilt_c import imread, imwrite
from vecfilt_c._files.formats import dng

RUN = "denoise in.dng -o out.dng"
BAYER = np.array([[0, 1], [1, 2]])
QUAD_BAYER = BAYER.repeat(2, 0).repeat(2, 1)
X_TRANS = np.reshape(["RGB".index(c) for c in "GGRGGBGGBGGRBRGRBGGGBGGRGGRGGBRBGBRG"], (6, 6))
CLEAN, HOT = night_sky(pattern=BAYER)
CAMERA = [(50714, "H", 1, 512), (50717, "H", 1, 60_000), (274, "H", 1, 6)]
VERSION = (50706, "B", 4, (1, 4, 0, 0))
SENSOR = [(271, "s", 0, "Pinhole"), (33421, "H", 2, (2, 2)), (33422, "B", 4, b"\0\1\1\2")]
FACTS = "sizes raw_pattern black_level_per_channel white_level camera_whitebalance color_matrix"


def active_area(top, left):
    return (50829, "I", 4, (top, left, *HOT.shape))


def write_lossless_jpeg():
    """As Adobe's converter does, in tiles that run beyond the frame."""
    padded = np.pad(HOT, [(0, 0), (0, 16)])
    tiles = (padded[y : y + 32, x : x + 48].copy() for y in (0, 32) for x in (0, 48))
    encode = functools.partial(imagecodecs.jpeg8_encode, lossless=True, bitspersample=16)
    options = {"shape": HOT.shape, "dtype": "u2", "tile": (32, 48), "compression": "jpeg"}
    write_dng("in.dng", HOT, data=(bytes(encode(t)) for t in tiles), bitspersample=16, **options)


def write_twelve_bits():
    bits = (HOT >> 4)[..., None] >> np.arange(11, -1, -1) & 1
    write_dng("in.dng", np.packbits(bits.reshape(len(HOT), -1), axis=1))
    with tifffile.TiffFile("in.dng", mode="r+") as tiff:
        for name, value in (("ImageWidth", HOT.shape[1]), ("BitsPerSample", 12)):
            tiff.pages[0].pages[0].tags[name].overwrite(value)


WRITERS = {
    "plain": lambda: write_dng("in.dng", HOT, extratags=CAMERA, rowsperstrip=8),
    "margins": lambda: write_dng("in.dng", HOT, extratags=[active_area(2, 4)]),
    "curve": lambda: write_dng(
        "in.dng", HOT // 16, extratags=[(50712, "H", 4096, tuple(range(0, 65536, 16)))]
    ),
    "lossless JPEG": write_lossless_jpeg,
    "big-endian": lambda: tifffile.imwrite(
        "in.dng", HOT, photometric="cfa", byteorder=">", extratags=[VERSION, *SENSOR]
    ),
    "12 bits": write_twelve_bits,
}


@pytest.mark.parametrize("kind", WRITERS)
def test_libraw_sees_the_same_camera_without_its_defects(vecfilt, kind):
    WRITERS[kind]()
    np.save("hot.npy", (HOT != CLEAN)[2:, 4:] if kind == "margins" else HOT != CLEAN)
    assert vecfilt(RUN, "--mask hot.npy").err == ""
    with rawpy.imread("in.dng") as old, rawpy.imread("out.dng") as new:
        for name in FACTS.split():
            assert np.array_equal(getattr(old, name), getattr(new, name)), name
        assert_same(new.raw_image != old.raw_image, HOT != CLEAN)
        assert new.raw_image.max() < old.raw_image.max() / 10
    assert os.path.getsize("out.dng") < os.path.getsize("in.dng") + HOT.nbytes


def test_a_linear_dng_is_written_with_like_and_without_its_digest(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    image = pixels(3, np.uint16, size=(32, 48))
    tags = [VERSION, SENSOR[0], (51111, "B", 16, bytes(16))]
    tifffile.imwrite("in.dng", image, photometric=34892, planarconfig="contig", extratags=tags)
    imwrite("out.dng", image[::-1], like="in.dng")
    assert_same(imread("out.dng"), image[::-1])
    with tifffile.TiffFile("out.dng") as tiff:
        assert (51111 in tiff.pages[0].tags, tiff.pages[0].tags.valueof(271)) == (False, "Pinhole")
    with pytest.raises(ValueError, match="only from a DNG of the same size"):
        imwrite("crop.dng", image[1:], like="in.dng")


@pytest.mark.parametrize(
    ("dtype", "options"), [("f2", {}), ("f4", {"compression": "zlib", "predictor": 3})], ids=str
)
def test_floats_are_read_and_written_as_they_are(vecfilt, dtype, options):
    values = (HOT / 65535).astype(dtype)
    write_dng("in.dng", values, extratags=[active_area(2, 4)], tile=(32, 32), **options)
    vecfilt(COPY, "in.dng -o out.dng")
    for name in ("in.dng", "out.dng"):
        assert_same(imread(name), values[2:, 4:].astype("f4"))


@pytest.mark.parametrize(
    ("pattern", "top", "left", "by_libraw"),
    [
        (X_TRANS, 12, 16, False),
        (X_TRANS, 12, 16, True),
        (QUAD_BAYER, 0, 0, False),
        (QUAD_BAYER, 1, 3, False),
    ],
)
def test_the_pattern_starts_at_the_first_visible_pixel(
    vecfilt, monkeypatch, pattern, top, left, by_libraw
):
    if by_libraw:  # As for a camera's own format.
        monkeypatch.setattr(dng, "pattern_of", lambda *_: None)
    colours = np.roll(np.tile(pattern, (24, 24)), (top, left), (0, 1))[:64, :80].astype("u2")
    write_dng("in.dng", colours, pattern, extratags=[active_area(top, left)])
    vecfilt(COPY, "in.dng -o out.tif")
    with tifffile.TiffFile("out.tif") as tiff:
        stated, side = tiff.pages[0].tags.valueof(33422), len(pattern)
        assert list(stated) == tiff.asarray()[:side, :side].ravel().tolist()


def test_dng_is_written_only_when_named_and_replaces_only_our_own(vecfilt, refusal):
    os.mkdir("in"), write_dng("in/a.dng", HOT)
    vecfilt("denoise in -o out")
    assert os.listdir("out") == ["a.tif"]
    for _ in range(2):
        vecfilt("denoise in -o out --format dng --overwrite")
    assert Path("out/a.dng").exists()
    for source, target in (("in", "in"), ("out", "out"), ("out", "in")):
        assert "never replaced" in refusal(f"denoise {source}/a.dng -o {target}/a.dng --overwrite")
    with pytest.raises(ValueError, match="never replaced"):
        imwrite("out/a.dng", HOT, like="out/a.dng")
    assert "only from a DNG" in refusal("denoise out/a.tif -o b.dng")


def test_another_raw_format_must_be_converted_first(refusal):
    tifffile.imwrite("in.nef", HOT, photometric="cfa", extratags=SENSOR)
    for target in ("out.dng", "out.nef"):
        assert "to DNG first" in refusal(f"denoise in.nef -o {target}")
