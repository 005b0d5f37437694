"""GeoTIFF's nodata and FITS's BLANK stay missing, and never spread."""

import json
from pathlib import Path

import numpy as np
import pytest
import tifffile
from astropy.io import fits
from astropy.nddata import CCDData
from astropy.utils.masked import Masked
from file_samples import COPY, assert_same, night_sky, pixels

from vecfilt_c import imread, imwrite, vmf

HEIGHTS = night_sky()[0] // 20
HOLES = np.random.default_rng(1).random(HEIGHTS.shape) < 0.3
LOWEST = np.finfo(np.float32).min


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_map(dtype, nodata, text=None, **options):
    image = np.where(HOLES, np.array(nodata, dtype), HEIGHTS.astype(dtype))
    tifffile.imwrite("in.tif", image, extratags=[(42113, "s", 0, text or str(nodata))], **options)
    return image


def nodata_of(name):
    with tifffile.TiffFile(name) as tiff:
        return tiff.pages[0].tags.valueof(42113)


def median_around_the_holes():
    return vmf(np.where(HOLES, np.nan, HEIGHTS))[~HOLES]


@pytest.mark.parametrize(
    ("dtype", "nodata", "text"),
    [
        ("u1", 0, None),
        ("i2", -9999, "-9999.0"),
        ("u4", 2**32 - 1, None),
        ("f4", -9999.9, "-9999,9"),
        ("f4", LOWEST, "-3.40282e+38"),
        ("f8", -9999, " -9999 "),
    ],
)
def test_nodata_is_treated_as_nan_is(vecfilt, dtype, nodata, text):
    image = write_map(dtype, nodata, text)
    vecfilt("filter vmf in.tif -o out.tif --compare both.png")
    result = tifffile.imread("out.tif")
    assert_same(result[HOLES], image[HOLES])
    assert_same(result[~HOLES], median_around_the_holes().astype(dtype))
    assert nodata_of("out.tif") == nodata_of("in.tif")


@pytest.mark.parametrize("command", ["denoise", "filter amf", "noise --model salt_and_pepper"])
def test_no_command_fills_nodata_or_makes_more(vecfilt, command):
    write_map("u1", 0)
    vecfilt(command, "in.tif -o out.tif")
    assert_same(tifffile.imread("out.tif") == 0, HOLES)


def test_a_mean_that_equals_nodata_stays_a_value(vecfilt):
    tifffile.imwrite("in.tif", np.int16([[-3, 6, -3]] * 3), extratags=[(42113, "s", 0, "0")])
    vecfilt("filter amf in.tif -o out.tif")
    assert (tifffile.imread("out.tif") == 1).all()


def test_nodata_follows_the_nan_policy(vecfilt, refusal):
    write_map("i2", -9999)
    vecfilt("filter vmf in.tif -o out.tif --nan-policy fill --size 5")
    assert tifffile.imread("out.tif").min() > 0
    assert "--nan-policy" in refusal("filter vmf in.tif -o other.tif --nan-policy raise")


def test_a_score_leaves_nodata_out(vecfilt):
    image = write_map("i2", -9999)
    tifffile.imwrite("other.tif", np.where(HOLES, 0, image + 2))
    assert json.loads(vecfilt("score in.tif other.tif --json").out)["scores"][0]["mae"] == 2


def test_nodata_in_a_palette_or_where_white_is_zero(vecfilt):
    write_map("u1", 0, photometric="miniswhite")
    vecfilt("filter vmf in.tif -o out.tif")
    assert_same(tifffile.imread("out.tif") == 0, HOLES)
    assert nodata_of("out.tif") == "0"
    table = pixels(1, "u2", size=(3, 256))
    write_map("u1", 0, colormap=table)
    assert "palette marks" in vecfilt("filter vmf in.tif -o out.tif --overwrite").err
    assert_same((tifffile.imread("out.tif") == table[:, 0]).all(axis=2), HOLES)


def test_imread_masks_nodata_on_request():
    image = write_map("i2", -9999)
    with pytest.warns(UserWarning, match="masked=True"):
        assert type(imread("in.tif")) is np.ndarray
    assert_same(imread("in.tif", masked=False), image)
    masked = imread("in.tif", masked=True)
    assert_same(masked.mask, HOLES)
    for name, like in (("like.tif", "in.tif"), ("alone.tif", None)):
        imwrite(name, masked + np.int16(1), like=like)
        assert nodata_of(name) == "-9999"
        assert_same(tifffile.imread(name), np.where(HOLES, image, image + 1))


@pytest.mark.parametrize(("zero", "scale"), [(0, 1), (32768, 1), (10, 0.5)])
@pytest.mark.parametrize("name", ["in.fits", "in.fz"])
def test_blank_is_treated_as_nan_is(vecfilt, zero, scale, name):
    hdu = fits.PrimaryHDU(np.where(HOLES, -32768, HEIGHTS.astype(np.int16)))
    hdu.header.update(BLANK=-32768, BZERO=zero, BSCALE=scale)
    hdu.writeto("first.fits")
    vecfilt(COPY, f"first.fits -o {name}")
    image = imread(name)
    assert_same(image.mask if scale == 1 else np.isnan(image), HOLES)
    vecfilt(f"filter vmf {name} -o out.fits")
    imwrite("python.fits", vmf(image), like=name)
    for result in ("out.fits", "python.fits"):
        stored, header = fits.getdata(result, header=True, do_not_scale_image_data=True)
        assert (header["BLANK"], header["BITPIX"]) == (-32768, 16)
        assert_same(stored == -32768, HOLES)
        assert np.array_equal(stored[~HOLES], median_around_the_holes())


def test_blank_in_a_mosaic_or_a_stack(vecfilt):
    stack = np.ma.MaskedArray([HEIGHTS, HEIGHTS], [HOLES, np.zeros_like(HOLES)])
    imwrite("in.fits", stack)
    for flags in ("--cfa RGGB", "--size 3x3x3", "--cfa RGGB --size 3x3x3"):
        vecfilt("filter amf in.fits -o out.fits --overwrite", flags)
        assert_same(imread("out.fits").mask, stack.mask)
        assert imread("out.fits").max() <= HEIGHTS.max()


@pytest.mark.parametrize("dtype", ["u2", "f4"])
def test_missing_values_pass_between_tiff_and_fits(vecfilt, dtype):
    write_map(dtype, 9999)
    assert vecfilt(COPY, "in.tif -o middle.fits").err == ""
    vecfilt(COPY, "middle.fits -o out.tif")
    assert_same(imread("out.tif", masked=True).mask, HOLES)
    assert "marks missing data" in vecfilt(COPY, "in.tif -o out.npy").err


@pytest.mark.parametrize("extension", ["tif", "fits"])
@pytest.mark.parametrize("dtype", ["u1", ">i2", "u8", "f4"])
@pytest.mark.parametrize(
    "kind", [np.ma.MaskedArray, Masked, lambda data, mask: CCDData(data, unit="adu", mask=mask)]
)
def test_a_masked_array_is_read_back(extension, dtype, kind):
    image = HEIGHTS.astype(dtype)
    image[~HOLES] = np.resize([0, 255, 63], (~HOLES).sum())
    imwrite(f"a.{extension}", kind(image, mask=HOLES))
    result = imread(f"a.{extension}", masked=True)
    assert_same(result.mask, HOLES)
    assert np.array_equal(result.compressed(), image[~HOLES])


def test_a_masked_array_needs_a_spare_value():
    image = np.ma.MaskedArray(np.arange(272).astype(np.uint8), np.arange(272) > 260)
    with pytest.raises(ValueError, match="wider type"):
        imwrite("a.tif", image.reshape(16, 17))
    assert not Path("a.tif").exists()


def test_nodata_that_was_read_as_values_survives_a_mask_of_ones_own():
    write_map("i2", -9999)
    clouds = np.zeros(HOLES.shape, bool)
    clouds[:3] = True
    imwrite("out.tif", np.ma.MaskedArray(imread("in.tif", masked=False), clouds), like="in.tif")
    assert_same(imread("out.tif", masked=True).mask, HOLES | clouds)
