"""Camera raw files, and the colour filter pattern that they and FITS state."""

import os
from pathlib import Path

import numpy as np
import pytest
import rawpy
import tifffile
from astropy.io import fits
from file_samples import COPY, assert_same, night_sky, pixels, write_dng

from vecfilt_c import denoise, imread, imwrite, pgf, vmf

RGGB = ((0, 1), (1, 2))
X_TRANS = "GGRGGBGGBGGRBRGRBGGGBGGRGGRGGBRBGBRG"
MOSAIC = night_sky(pattern=RGGB)[1]


def codes(name):
    side = int(len(name) ** 0.5)
    return np.reshape(["RGB".index(letter) for letter in name], (side, side))


def pattern_in(vecfilt, source):
    """The pattern that we took from a file, as it is written to a TIFF."""
    vecfilt(COPY, source, "-o pattern.tif --overwrite")
    with tifffile.TiffFile("pattern.tif") as tiff:
        return "".join("RGB"[code] for code in tiff.pages[0].tags.valueof(33422, ()))


@pytest.mark.parametrize("name", ["RGGB", "GBRG", X_TRANS])
def test_a_raw_file_becomes_fits_or_tiff_with_its_pattern(vecfilt, name):
    write_dng("in.dng", MOSAIC, codes(name))
    assert_same(imread("in.dng"), MOSAIC)
    assert vecfilt(COPY, "in.dng -o out.tif").err == ""
    assert_same(tifffile.imread("out.tif"), MOSAIC)
    vecfilt(COPY, "in.dng -o out.fits")
    vecfilt(COPY, "out.tif -o through-tiff.fits")
    imwrite("like.fits", imread("in.dng"), like="in.dng")
    for result in ("out.fits", "through-tiff.fits", "like.fits"):
        data, header = fits.getdata(result, header=True)
        assert_same(data, MOSAIC)
        assert (header["BAYERPAT"], header["ROWORDER"]) == (name, "TOP-DOWN")
    assert "colour filter pattern" in vecfilt(COPY, "in.dng -o out.png").err


@pytest.mark.parametrize(("top", "left"), [(2, 4), (1, 3)])
def test_the_margin_is_left_out_and_the_sensor_is_not_turned(vecfilt, top, left):
    write_dng("in.dng", MOSAIC, extratags=[(50829, "I", 4, (top, left, 60, 76)), (274, "H", 1, 6)])
    with rawpy.imread("in.dng") as raw:
        assert_same(imread("in.dng"), raw.raw_image_visible)
        colours = "".join("RGBG"[code] for code in raw.raw_colors_visible[:2, :2].flat)
    assert pattern_in(vecfilt, "in.dng") == colours


def test_the_exposure_comes_along(vecfilt):
    write_dng("in.dng", MOSAIC, extratags=[(33434, "2I", 1, (1, 250))])
    assert vecfilt(COPY, "in.dng -o out.fits").err == ""
    assert fits.getval("out.fits", "EXPTIME") == 0.004
    vecfilt(COPY, "in.dng -o out.tif")
    with tifffile.TiffFile("out.tif") as result:
        assert result.pages[0].tags.valueof(34665)["ExposureTime"] == (1, 250)


def test_a_linear_dng_is_colour(tmp_path):
    image = pixels(3, np.uint16, size=(32, 48))
    write_dng(tmp_path / "in.dng", image, photometric=34892, planarconfig="contig")
    assert_same(imread(tmp_path / "in.dng"), image)


def test_a_raw_file_is_never_replaced(vecfilt, refusal):
    Path("in").mkdir()
    write_dng("in/a.DNG", MOSAIC)
    write_dng("in/b.tif", MOSAIC)
    before = Path("in/b.tif").read_bytes()
    targets = ["in/a.DNG", "in/b.tif", "new.nef"]
    if os.name != "nt":  # On Windows, making a symbolic link is a privilege.
        Path("link.fits").symlink_to("in/a.DNG")
        targets.append("link.fits")
    for target in targets:
        assert "raw file is never" in refusal(COPY, f"in/b.tif -o {target} --overwrite")
        with pytest.raises(ValueError, match="raw file is never"):
            imwrite(target, MOSAIC)
    assert "b.tif" in vecfilt(COPY, "in -o in --overwrite", status=1).err
    assert Path("in/a.DNG").read_bytes() == Path("in/b.tif").read_bytes() == before
    assert_same(tifffile.imread("in/a.tif"), MOSAIC)


def test_a_cut_raw_file_is_refused(vecfilt):
    write_dng("in.dng", MOSAIC)
    data = Path("in.dng").read_bytes()
    for length in (30, 400, len(data) // 2, len(data) - 2):
        Path("in.dng").write_bytes(data[:length])
        assert "error: in.dng" in vecfilt("denoise in.dng -o out.tif", status=1).err
        assert not Path("out.tif").exists()


def test_too_many_pixels_are_refused_before_unpacking(vecfilt, refusal):
    write_dng("in.dng", MOSAIC)
    assert "--max-pixels" in refusal(COPY, f"in.dng -o out.tif --max-pixels {MOSAIC.size - 1}")
    vecfilt(COPY, f"in.dng -o out.tif --max-pixels {MOSAIC.size}")
    with tifffile.TiffFile("in.dng", mode="r+") as tiff:
        for name in ("ImageWidth", "ImageLength", "RowsPerStrip"):
            tiff.pages[0].pages[0].tags[name].overwrite(30_000)
    assert "above the limit of 500,000,000" in refusal("denoise in.dng -o huge.tif")


@pytest.mark.parametrize(
    ("rows", "cards", "expected"),
    [
        (64, {}, "RGGB"),
        (64, {"BAYERPAT": "gbrg "}, "GBRG"),
        (64, {"XBAYROFF": 1}, "GRBG"),
        (64, {"XBAYROFF": 2, "YBAYROFF": 1.0}, "GBRG"),
        (64, {"BAYOFFX": 1, "BAYOFFY": "1"}, "BGGR"),
        (64, {"ROWORDER": "TOP-DOWN"}, "RGGB"),
        (64, {"ROWORDER": "BOTTOM-UP"}, "GBRG"),
        (63, {"ROWORDER": "BOTTOM-UP"}, "RGGB"),
        (64, {"ROWORDER": "BOTTOM-UP", "YBAYROFF": 1}, "RGGB"),
        (64, {"BAYERPAT": "NONE"}, ""),
        (64, {"BAYERPAT": "VALID"}, ""),
    ],
    ids=str,
)
def test_the_pattern_of_a_fits_file(vecfilt, rows, cards, expected):
    fits.writeto("in.fits", MOSAIC[:rows], fits.Header({"BAYERPAT": "RGGB", **cards}))
    assert pattern_in(vecfilt, "in.fits") == expected


def test_an_extension_takes_the_primary_headers_pattern_but_a_colour_image_does_not(vecfilt):
    header = fits.Header({"BAYERPAT": "GRBG"})
    fits.HDUList([fits.PrimaryHDU(header=header), fits.CompImageHDU(MOSAIC)]).writeto("in.fz")
    assert pattern_in(vecfilt, "in.fz") == "GRBG"
    fits.writeto("colour.fits", np.stack([MOSAIC] * 3), header)
    assert pattern_in(vecfilt, "colour.fits") == ""


@pytest.mark.parametrize("orientation", range(1, 9))
def test_the_pattern_turns_with_a_tiff(vecfilt, orientation):
    stored = np.tile(codes("RGGB"), (3, 3))[:5].astype(np.uint8)
    tags = [(274, "H", 1, orientation), (33421, "H", 2, (2, 2)), (33422, "B", 4, b"\0\1\1\2")]
    tifffile.imwrite("in.tif", stored, extratags=tags)
    vecfilt(COPY, "in.tif -o out.fits")
    data, header = fits.getdata("out.fits", header=True)
    assert codes(header["BAYERPAT"]).tolist() == data[:2, :2].tolist()


@pytest.mark.parametrize("name", ["GRBG", X_TRANS])
@pytest.mark.parametrize("source", ["in.dng", "in.fits"])
def test_denoise_takes_the_files_pattern_unless_it_is_given_one(vecfilt, source, name):
    # The colours are equally bright, so only the file can tell that this is a mosaic.
    hot = night_sky()[1]
    write_dng("in.dng", hot, codes(name))
    fits.writeto("in.fits", hot, fits.Header({"BAYERPAT": name}))
    stated, plain = denoise(hot, cfa=codes(name)), denoise(hot, cfa=None)
    assert not np.array_equal(stated, plain)
    for flag, expected in (("", stated), ("--cfa none", plain)):
        vecfilt(f"denoise {source} -o out.fits --overwrite {flag}")
        assert_same(imread("out.fits"), expected)
        assert expected[10, 30] < 4000


def test_a_filter_keeps_the_colours_of_a_mosaic_apart(vecfilt):
    mosaic = MOSAIC[:63]
    fits.writeto("in.fits", mosaic, fits.Header({"BAYERPAT": "RGGB"}))
    vecfilt("filter vmf in.fits -o median.fits")
    vecfilt("filter pgf in.fits -o peers.fits --save-mask mask.npy")
    for top, left in np.ndindex(2, 2):
        place = np.s_[top::2, left::2]
        assert_same(imread("median.fits")[place], vmf(mosaic[place]))
        assert_same(np.load("mask.npy")[place], pgf(mosaic[place], return_mask=True)[1])
    vecfilt("filter vmf in.fits -o grey.fits --cfa none")
    assert_same(imread("grey.fits"), vmf(mosaic))
    imwrite("unmarked.tif", mosaic)
    vecfilt("filter vmf unmarked.tif -o told.tif --cfa rggb")
    assert_same(imread("told.tif"), imread("median.fits"))


def test_x_trans_offsets_give_the_place_of_the_first_letter(vecfilt):
    cards = {"BAYERPAT": X_TRANS, "XBAYROFF": 1, "YBAYROFF": 2}
    fits.writeto("in.fits", MOSAIC, fits.Header(cards))
    assert_same(codes(pattern_in(vecfilt, "in.fits")), np.roll(codes(X_TRANS), (2, 1), (0, 1)))
