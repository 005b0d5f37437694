"""PNG, JPEG, WebP, BMP and .npy, as other programs save them."""

import struct
from pathlib import Path

import imagecodecs
import numpy as np
import pytest
from file_samples import (
    COPY,
    assert_same,
    filtered,
    pixels,
    read_with_opencv,
    read_with_pypng,
    smooth,
    write_with_pypng,
)
from PIL import Image, JpegImagePlugin

import vecfilt_c


@pytest.mark.parametrize("interlace", [False, True])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_png(vecfilt, channels, dtype, interlace):
    samples = np.atleast_3d(pixels(channels, dtype))
    write_with_pypng("in.png", samples, interlace=interlace)
    assert vecfilt("filter vmf in.png -o out.png").err == ""
    assert_same(read_with_pypng("out.png"), filtered(samples, alpha=channels in (2, 4)))


def test_a_palette_is_filtered_by_colour_and_keeps_its_transparency(vecfilt):
    table, indices = pixels(4, size=(1, 256))[0], pixels(1)
    image = Image.fromarray(indices)
    image.putpalette(table[:, :3].tobytes())
    image.save("in.png", transparency=table[:, 3].tobytes())
    vecfilt("filter vmf in.png -o out.png")
    assert_same(read_with_pypng("out.png"), filtered(table[indices], alpha=True))


def test_a_colour_key_marks_the_same_pixels_after_filtering(vecfilt):
    samples = pixels()
    samples[3:9:2, 4] = 1, 2, 3
    write_with_pypng("in.png", samples, transparent=(1, 2, 3))
    vecfilt("filter vmf in.png -o out.png")
    assert np.argwhere(read_with_pypng("out.png")[..., 3] == 0).tolist() == [[3, 4], [5, 4], [7, 4]]


@pytest.mark.parametrize("extension", ["png", "tif", "bmp", "pbm"])
def test_one_bit_stays_one_bit(vecfilt, extension):
    bits = pixels(1) > 127
    Image.fromarray(bits).save(f"in.{extension}")
    vecfilt(f"filter vmf in.{extension} -o out.{extension}")
    with Image.open(f"out.{extension}") as result:
        assert result.mode == "1"
        assert_same(np.array(result), filtered(bits * np.uint8(255)) > 0)


def test_greys_that_a_mean_gives_to_one_bit_are_kept(vecfilt):
    bits = pixels(1) > 127
    Image.fromarray(bits).save("in.png")
    vecfilt("filter amf in.png -o out.png")
    assert_same(read_with_opencv("out.png"), vecfilt_c.amf(bits * np.uint8(255)))


@pytest.mark.parametrize("extension", ["webp", "bmp"])
@pytest.mark.parametrize("channels", [3, 4])
def test_webp_and_bmp_lose_nothing(vecfilt, extension, channels):
    samples = pixels(channels)
    samples[:4, :, 3:] = 0
    Image.fromarray(samples).save(f"in.{extension}", lossless=True, exact=True)
    vecfilt(f"filter vmf in.{extension} -o out.{extension}")
    assert_same(read_with_opencv(f"out.{extension}"), filtered(samples, alpha=channels == 4))


def test_lossy_webp_keeps_alpha_exact(vecfilt):
    samples = np.dstack([smooth(), pixels(1, size=(32, 48))])
    Image.fromarray(samples).save("in.png")
    vecfilt(COPY, "in.png -o out.webp --quality 80")
    assert b"VP8 " in Path("out.webp").read_bytes()
    assert_same(read_with_opencv("out.webp")[..., 3], samples[..., 3])


@pytest.mark.parametrize(
    ("masks", "word", "expected"),
    [
        ((0xF800, 0x7E0, 0x1F, 0), 0xF81F, [255, 0, 255]),
        ((0x7C00, 0x3E0, 0x1F, 0x8000), 0x03E0, [0, 255, 0, 0]),
        ((0xF00, 0xF0, 0xF, 0xF000), 0x8123, [0x11, 0x22, 0x33, 0x88]),
    ],
)
def test_bmp_bit_fields(tmp_path, masks, word, expected):
    header = struct.pack("<IiiHHI20x4I", 56, 1, 2, 1, 16, 3, *masks)
    bottom_up = struct.pack("<HxxHxx", 0, word)
    (tmp_path / "in.bmp").write_bytes(struct.pack("<2sI4xI", b"BM", 78, 70) + header + bottom_up)
    assert vecfilt_c.imread(tmp_path / "in.bmp").tolist() == [[expected], [[0] * len(expected)]]


@pytest.mark.parametrize("mode", ["L", "RGB", "CMYK"])
@pytest.mark.parametrize("progressive", [False, True])
def test_jpeg(vecfilt, mode, progressive):
    Image.fromarray(smooth()).convert(mode).save("in.jpg", progressive=progressive)
    vecfilt("filter vmf in.jpg -o out.jpg")
    with Image.open("in.jpg") as source, Image.open("out.jpg") as result:
        assert result.mode == mode
        assert np.abs(np.array(result).astype(int) - filtered(np.array(source))).mean() < 1


def test_jpeg_is_written_at_high_quality_unless_told(vecfilt):
    Image.fromarray(pixels()).save("in.png")
    for flag, quality in (("", 95), ("--quality 40", 40)):
        vecfilt(COPY, "in.png -o out.jpg --overwrite", flag)
        Image.fromarray(pixels()).save("model.jpg", quality=quality)
        with Image.open("out.jpg") as result, Image.open("model.jpg") as model:
            assert result.quantization == model.quantization
            assert JpegImagePlugin.get_sampling(result) == 0


def test_twelve_bit_jpeg_keeps_its_depth(vecfilt, refusal):
    samples = smooth().astype(np.uint16) * 16
    Path("in.jpg").write_bytes(imagecodecs.jpeg8_encode(samples, lossless=True, bitspersample=12))
    assert "cannot hold 16-bit depth" in refusal(COPY, "in.jpg -o out.jpg")
    vecfilt(COPY, "in.jpg -o out.npy")
    assert_same(np.load("out.npy"), samples)


@pytest.mark.parametrize("dtype", ["u1", ">u2", "i2", "f4", "f8"])
@pytest.mark.parametrize("shape", [(9, 20), (9, 20, 4), (2, 3, 9, 20, 5)])
def test_npy_keeps_shape_and_dtype_and_has_no_alpha(vecfilt, dtype, shape):
    array = np.asfortranarray(np.random.default_rng(0).integers(0, 200, shape).astype(dtype))
    np.save("in.npy", array)
    vecfilt("filter vmf in.npy -o out.npy")
    assert_same(np.load("out.npy"), vecfilt_c.vmf(array))


@pytest.mark.parametrize("axis", [0, None])
def test_npy_with_a_long_last_axis_needs_the_channel_axis(vecfilt, refusal, axis):
    array = np.moveaxis(pixels(), 2, 0)
    np.save("in.npy", array)
    assert "--channel-axis" in refusal("filter vmf in.npy -o out.npy")
    vecfilt(f"filter vmf in.npy -o out.npy --channel-axis {axis}")
    assert_same(np.load("out.npy"), vecfilt_c.vmf(array, channel_axis=axis))


@pytest.mark.parametrize("array", [np.array([[{}]]), np.arange(5), np.zeros((2, 2), complex)])
def test_npy_that_is_no_image_is_refused(refusal, array):
    np.save("in.npy", array)
    assert "no image" in refusal("filter vmf in.npy -o out.npy")
