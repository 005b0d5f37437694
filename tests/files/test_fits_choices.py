"""Which images of a FITS file the commands take, and how they flag repairs in it."""

import numpy as np
import pytest
from astropy.io import fits
from file_samples import assert_same, night_sky, pixels

from vecfilt_c import imread

HOT = night_sky()[1]
RUN = "filter vmf in.fits -o out.fits"


def image(name=None, size=(24, 32), dtype="i2", **cards):
    return fits.ImageHDU(pixels(1, dtype, size=size), fits.Header(cards), name=name)


def write(first, *rest):
    primary = fits.PrimaryHDU(None if first is None else first.data)
    fits.HDUList([primary, *rest]).writeto("in.fits")


def changed_hdus():
    with fits.open("in.fits") as old, fits.open("out.fits") as new:
        return [at for at, hdu in enumerate(old) if not np.array_equal(hdu.data, new[at].data)]


FILES = {
    "pointing table": ([image(size=(8, 24, 32)), image(size=(8, 31), dtype="f8")], [0]),
    "table of the image's type": ([image(), image(size=(24, 5))], [0]),
    "thumbnail": ([image(), image("Thumbnail", (6, 8))], [0]),
    "thumbnail first": ([image(size=(6, 8)), image("M31")], [1]),
    "unknown name": ([image(), image("ZODIACAL")], [0]),
    "resolution": (
        [None, image("B_FLUX"), image("B_RESOLUTION"), image("R_FLUX", (24, 9))],
        [1, 3],
    ),
    "beside flux": ([None, image("FLUX"), image("SPECRES")], [1]),
    "bands": ([None, image("U"), image("V"), image("SKY"), image("GRID", (5, 5))], [1, 2]),
    "exposures": ([image(), image(), image(BUNIT="1/s2")], [0, 1]),
    "chips": ([None, image("S1", CCDNUM=1), image("F2", (9, 9), CCDNUM=2)], [1, 2]),
    "windows": (
        [None, image(size=(4, 24, 32)), image(size=(4, 24, 6)), image(size=(4, 9))],
        [1, 2],
    ),
}


@pytest.mark.parametrize("kind", FILES)
def test_the_science_images_are_taken_and_named(vecfilt, kind):
    images, science = FILES[kind]
    write(*images)
    assert f"took HDU {science[0]}" in vecfilt(RUN).out
    assert changed_hdus() == science


def test_imread_and_a_mask_still_count_the_other_images(vecfilt):
    write(image(), image("Thumbnail", (6, 8)))
    assert imread("in.fits", frame=1).shape == (6, 8)
    marks = [np.eye(*size, dtype=np.uint8) for size in ((24, 32), (6, 8))]
    fits.HDUList([fits.PrimaryHDU(marks[0]), fits.ImageHDU(marks[1])]).writeto("mask.fits")
    vecfilt("denoise in.fits -o out.fits --mask mask.fits")
    assert_same(fits.getdata("out.fits") != fits.getdata("in.fits"), marks[0] > 0)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [("--hdu sci", [1, 3]), ("--hdu SCI,2 --hdu err", [2, 3]), ("--hdu primary --hdu 3", [0, 3])],
)
def test_hdu_chooses_by_name_or_number(vecfilt, flags, expected):
    write(image(), image("SCI"), image("ERR"), image("SCI", EXTVER=2))
    vecfilt(RUN, flags)
    assert changed_hdus() == expected


def test_an_hdu_without_an_image_is_refused_with_the_choices(refusal):
    write(None, image("SCI"))
    assert refusal(RUN, "--hdu 0").endswith("--hdu can be 1 (SCI)")


@pytest.mark.parametrize(
    ("names", "dtype", "kind"),
    [
        ("SCI,1 SCI,2 DQ,2 DQ,1", "i2", fits.ImageHDU),
        ("SCI,1 SCI,2 DQ,2 DQ,1", "u4", fits.CompImageHDU),
        ("B_FLUX,1 R_FLUX,1 R_MASK,1 B_MASK,1", "u2", fits.ImageHDU),
        ("CCD1,1 CCD2,1 CCD2.DQ,1 CCD1.DQ,1", "i4", fits.ImageHDU),
    ],
)
def test_repairs_are_flagged_in_each_images_own_plane(vecfilt, names, dtype, kind):
    arrays = [HOT, HOT[::-1], *[np.full(HOT.shape, 2, dtype)] * 2]
    cards = [dict(zip(("EXTNAME", "EXTVER"), n.split(","), strict=True)) for n in names.split()]
    headers = [fits.Header(each | {"EXTVER": int(each["EXTVER"])}) for each in cards]
    fits.HDUList([fits.PrimaryHDU(), *map(kind, arrays, headers)]).writeto("in.fits", checksum=True)
    vecfilt("denoise in.fits -o out.fits --flag-dq 0x8001")
    for science, plane in ((1, 4), (2, 3)):
        repaired = fits.getdata("out.fits", science) != arrays[science - 1]
        assert repaired.any()
        assert np.array_equal(
            fits.getdata("out.fits", plane), (2 + 0x8001 * repaired).astype(dtype)
        )
    with fits.open("out.fits", disable_image_compression=True) as result:
        assert all(hdu.verify_checksum() == 1 for hdu in result)


@pytest.mark.parametrize(
    ("other", "output", "said"),
    [
        (image("ERR"), "out.fits", "HDU 0 has no quality plane"),
        (image("DQ", dtype="f4"), "out.fits", "no quality plane"),
        (image("DQ", dtype="u1"), "out.fits", "does not fit the 8 bits"),
        (image("DQ"), "out.tif", "needs FITS"),
    ],
)
def test_flags_that_have_no_place_are_refused(refusal, other, output, said):
    write(image(), other)
    assert said in refusal(f"denoise in.fits -o {output} --flag-dq 4096")


def test_the_mask_of_a_spectrum_has_one_axis(vecfilt):
    fits.writeto("in.fits", HOT[10])
    vecfilt("denoise in.fits -o out.fits --save-mask mask.fits")
    assert_same(fits.getdata("mask.fits") > 0, fits.getdata("out.fits") != HOT[10])
