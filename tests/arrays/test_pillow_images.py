import numpy as np
import pytest
from array_helpers import assert_same, photo, random_image
from PIL import Image

import vecfilt_c


def bands_of(image):
    return np.dstack([np.asarray(band) for band in image.split()])


@pytest.mark.parametrize("mode", ["L", "RGB", "CMYK", "YCbCr", "HSV", "LAB"])
def test_every_band_of_these_modes_is_colour(mode):
    pixels = random_image((Image.getmodebands(mode), 9, 14))
    image = Image.merge(mode, [Image.fromarray(band) for band in pixels])
    result = vecfilt_c.atvmf(image)
    assert result.mode == mode
    assert_same(bands_of(result), vecfilt_c.atvmf(np.dstack(pixels)))


@pytest.mark.parametrize("dtype", ["<u2", ">u2", "i4", "f4"])
def test_deep_grey_keeps_its_depth(dtype):
    pixels = (random_image((9, 14), "u2")).astype(dtype)
    image = Image.fromarray(pixels)
    result = vecfilt_c.vmf(image)
    assert result.mode == image.mode
    assert_same(np.asarray(result), vecfilt_c.vmf(pixels))


@pytest.mark.parametrize("mode", ["LA", "RGBA", "RGBX"])
def test_alpha_is_untouched_and_no_part_of_the_vector(mode):
    pixels = random_image((9, 14, len(mode)))
    result, mask = vecfilt_c.pgf(Image.frombytes(mode, (14, 9), pixels), return_mask=True)
    colour, expected_mask = vecfilt_c.pgf(pixels[..., :-1], return_mask=True)
    assert result.mode == mode
    assert_same(bands_of(result), np.dstack([colour, pixels[..., -1]]))
    assert_same(mask, expected_mask)


def test_premultiplied_colour_stays_within_its_alpha():
    image = Image.fromarray(random_image((9, 14, 4))).convert("RGBa")
    result = bands_of(vecfilt_c.vmf(image))
    assert_same(result[..., 3], bands_of(image)[..., 3])
    assert (result <= result[..., 3:]).all()


def test_a_palette_is_filtered_as_its_colours():
    image = Image.fromarray(photo()).quantize(32)
    assert_same(np.asarray(vecfilt_c.vmf(image)), vecfilt_c.vmf(np.asarray(image.convert("RGB"))))


@pytest.mark.parametrize("mode", ["P", "L", "RGB"])
def test_a_transparent_colour_becomes_alpha(mode):
    image = Image.fromarray(photo()).convert(mode)
    image.info["transparency"] = image.getpixel((5, 5))
    alpha = np.asarray(image.convert("RGBA"))[..., 3]
    assert not alpha.all()
    assert_same(np.asarray(vecfilt_c.vmf(image))[..., -1], alpha)


def test_one_bit_images_stay_one_bit():
    pixels = random_image((9, 13)) > 127
    result = vecfilt_c.vmf(Image.fromarray(pixels))
    assert result.mode == "1"
    assert_same(np.asarray(result), vecfilt_c.vmf(pixels.astype(np.uint8)) > 0)


def test_metadata_survives_and_the_input_is_unchanged():
    image, exif = Image.fromarray(photo()), Image.Exif()
    exif[0x0112] = 6
    image.info.update(dpi=(300, 300), icc_profile=b"profile", exif=exif.tobytes())
    result = vecfilt_c.vmf(image)
    assert (result.info["dpi"], result.info["icc_profile"]) == ((300, 300), b"profile")
    assert result.getexif()[0x0112] == 6
    assert_same(np.asarray(image), photo())


def test_in_place():
    image = Image.fromarray(photo())
    assert vecfilt_c.vmf(image, out=image) is image
    assert_same(np.asarray(image), vecfilt_c.vmf(photo()))


def test_an_empty_image():
    assert vecfilt_c.vmf(Image.new("RGB", (0, 4))).size == (0, 4)


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"channel_axis": None}, ValueError, "channel_axis=None does not fit"),
        ({"out": photo()}, TypeError, "out must be a Pillow image"),
        ({"out": Image.new("L", (56, 48))}, ValueError, "mode RGB"),
    ],
)
def test_keywords_that_do_not_fit(keywords, error, message):
    with pytest.raises(error, match=message):
        vecfilt_c.vmf(Image.fromarray(photo()), **keywords)
