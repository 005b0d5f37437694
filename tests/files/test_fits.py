"""FITS as cameras and observatories save it. astropy's own `open` reads it back."""

import gzip
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
import pytest
import tifffile
from astropy.io import fits
from astropy.nddata import CCDData, StdDevUncertainty
from file_samples import COPY, assert_same, filtered, night_sky, pixels

from vecfilt_c import denoise, imread, imwrite, vmf

RUN = "filter vmf in.fits -o out.fits"
GREY = pixels(1, np.uint16)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, *hdus, **options):
    if not isinstance(hdus[0], fits.PrimaryHDU):
        hdus = (fits.PrimaryHDU(), *hdus)
    fits.HDUList(list(hdus)).writeto(name, **options)


def data_of(name, *which, **options):
    """After a strict check of the standard and of any checksums."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with fits.open(name, checksum=True, disable_image_compression=True) as hdus:
            hdus.verify("exception")
        data = fits.getdata(name, *which, memmap=False, **options)
    return data.astype(data.dtype.newbyteorder("="))


def bytes_of_each_hdu(name):
    content = Path(name).read_bytes()
    with fits.open(name, disable_image_compression=True) as hdus:
        places = [hdu.fileinfo() for hdu in hdus]
    return [content[at["hdrLoc"] : at["datLoc"] + at["datSpan"]] for at in places]


@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", "i2", "u4", "i4", "f4", "f8"])
def test_every_depth(vecfilt, dtype):
    samples = pixels(1, dtype)
    fits.writeto("in.fits", samples)
    assert_same(imread("in.fits"), samples)
    assert vecfilt(RUN).err == ""
    assert_same(data_of("out.fits"), filtered(samples))


def test_a_folder_keeps_each_name_and_kind(vecfilt):
    Path("in").mkdir()
    for name in ("a.fits", "b.FIT", "c.Fts", "d.fits.gz", "e.gz"):
        fits.writeto(f"in/{name}", GREY)
    Path("in/d.fits.gz").rename("in/d.FITS.GZ")
    write("in/f.fits.FZ", fits.CompImageHDU(GREY))
    Path("in/log.txt.gz").write_bytes(gzip.compress(b"clear skies"))
    assert vecfilt("filter vmf in -o out").err == ""
    for source in Path("in").glob("?.*"):
        result = Path("out", source.name)
        assert_same(data_of(result), filtered(GREY))
        assert result.read_bytes()[:2] == source.read_bytes()[:2]
        assert (b"ZCMPTYPE" in result.read_bytes()) == (source.suffix == ".FZ")
    vecfilt("filter vmf in -o packed --format fits.fz")
    assert sorted(path.name for path in Path("packed").iterdir()) == [
        f"{n}.fits.fz" for n in "abcdef"
    ]


@pytest.mark.parametrize("target", ["out.fits", "out.fits.fz"])
def test_the_header_comes_through_with_one_card_more(vecfilt, target):
    header = fits.Header([("OBJECT", "M 31", "the target"), ("HIERARCH ESO DET DIT", 1.5)])
    header["NOTES"] = "a remark that needs several cards " * 4
    header.extend([("FILTER", "R"), ("COMMENT", "first"), ("FILTER", "V"), ("HISTORY", "dark")])
    fits.writeto("in.fits", GREY, header, checksum=True)
    vecfilt(f"filter vmf in.fits -o {target} --size 5")
    data_of(target)
    with fits.open(target, disable_image_compression=True) as result:
        assert result[-1].verify_checksum() == result[-1].verify_datasum() == 1
        cards = [card.image for card in result[-1].header.cards]
    kept = [card.image for card in header.cards]
    assert [card for card in cards if card in kept] == kept
    _, added = (card for card in cards if card.startswith("HISTORY"))
    assert added.startswith("HISTORY vecfilt_c ")
    assert added.rstrip().endswith(": filter vmf --size 5")


def test_cards_that_break_the_standard_and_missing_padding_do_no_harm(vecfilt):
    fits.writeto("in.fits", GREY, fits.Header({"AAA": 0, "BBB": 0, "CCC": 0}))
    content = Path("in.fits").read_bytes()[: 2880 + GREY.nbytes]
    odd = [b"DATE-OBS= 2024-01-01T00:00", b"gain    = 1.5e2", b"CCD-TEMP= -10 / in \xb0C"]
    for key, card in zip((b"AAA", b"BBB", b"CCC"), odd, strict=True):
        at = content.index(key)
        content = content[:at] + card.ljust(80) + content[at + 80 :]
    Path("in.fits").write_bytes(content)
    assert vecfilt(RUN).err == ""
    header = fits.Header.fromstring(Path("out.fits").read_bytes()[:2880].decode("latin-1"))
    assert [header[key] for key in ("DATE-OBS", "GAIN", "CCD-TEMP")] == [
        "2024-01-01T00:00",
        150,
        -10,
    ]
    assert_same(imread("out.fits"), filtered(GREY))


def test_only_science_images_change(vecfilt):
    chips = [pixels(1, "f4", seed) for seed in range(2)]
    rows = np.array([np.arange(2), np.arange(3)], dtype=object)
    write(
        "in.fits",
        fits.PrimaryHDU(header=fits.Header({"TELESCOP": "Orbiter"})),
        fits.ImageHDU(chips[0], name="SCI", ver=1),
        fits.ImageHDU(chips[1], name="ERR", ver=1),
        fits.CompImageHDU(chips[1], name="SKYMODEL"),
        fits.BinTableHDU.from_columns([fits.Column("runs", "PJ()", array=rows)]),
        fits.ImageHDU(chips[1], name="SCI", ver=2),
        fits.ImageHDU(GREY, name="DQ", ver=2),
        fits.TableHDU.from_columns([fits.Column("star", "A5", array=["Vega"])]),
        checksum=True,
    )
    assert_same(imread("in.fits"), np.stack(chips))
    assert vecfilt(RUN).err == ""
    pairs = zip(bytes_of_each_hdu("in.fits"), bytes_of_each_hdu("out.fits"), strict=True)
    assert [at for at, (old, new) in enumerate(pairs) if old != new] == [1, 5]
    for version, chip in enumerate(chips, 1):
        assert_same(data_of("out.fits", "SCI", version), filtered(chip))


@pytest.mark.parametrize(
    "cards",
    [{"EXTNAME": name} for name in ("UNCERT", "chip1.err", "VAR_POISSON", "IVAR", "WHT", "DQ2")]
    + [{"EXTNAME": "B", "HDUCLAS2": "QUALITY"}],
    ids=str,
)
def test_errors_and_quality_are_known_by_name(vecfilt, cards):
    other = pixels(1, "f4", size=(9, 30))
    extra = fits.ImageHDU(GREY, fits.Header(cards))
    write("in.fits", fits.PrimaryHDU(GREY), extra, fits.ImageHDU(other, name="CCD2"))
    vecfilt(RUN)
    for at, expected in enumerate([filtered(GREY), GREY, filtered(other)]):
        assert_same(data_of("out.fits", at), expected)
    assert_same(imread("in.fits", frame=1), other)
    with pytest.warns(UserWarning, match="other images"):
        imwrite("one.fits", other, like="in.fits")
    assert_same(data_of("one.fits", "CCD2"), other)


@pytest.mark.parametrize("shape", [(21, 27), (3, 21, 27)])
def test_ccddata_reads_back_what_it_wrote(vecfilt, shape):
    image = pixels(1, "f4", size=shape)
    ccd = CCDData(image, unit="adu", mask=image > 0.9, uncertainty=StdDevUncertainty(image / 9))
    ccd.write("in.fits")
    vecfilt(RUN)
    result = CCDData.read("out.fits")
    assert (result.unit, result.mask.tolist()) == ("adu", ccd.mask.tolist())
    assert np.array_equal(result.uncertainty.array, image / 9)
    imwrite("direct.fits", ccd)
    result = CCDData.read("direct.fits")
    assert (result.unit, result.mask.tolist()) == ("adu", ccd.mask.tolist())


@pytest.mark.parametrize("shape", [(2,), (3,), (4,), (1, 1), (2, 3)])
def test_three_planes_are_colour_and_others_are_frames(vecfilt, shape):
    cube = pixels(1, np.uint16, size=(*shape, 21, 9))
    fits.writeto("in.fits", cube)
    axis = -3 if shape[-1] == 3 else None
    assert_same(imread("in.fits"), np.moveaxis(cube, -3, -1) if axis else cube)
    vecfilt(RUN)
    assert_same(data_of("out.fits"), vmf(cube, channel_axis=axis))
    imwrite("copy.fits", imread("in.fits"), like="in.fits")
    assert_same(data_of("copy.fits"), cube)


@pytest.mark.parametrize(("planes", "axis"), [(3, None), (5, 0)])
def test_the_channel_axis_can_be_given(vecfilt, planes, axis):
    cube = pixels(1, size=(planes, 21, 27))
    fits.writeto("in.fits", cube)
    vecfilt(RUN, f"--channel-axis {axis}")
    assert_same(data_of("out.fits"), vmf(cube, channel_axis=axis))


def test_a_spectrum_keeps_its_one_axis(vecfilt):
    fits.writeto("in.fits", GREY[0])
    vecfilt(RUN)
    assert_same(data_of("out.fits"), vmf(GREY[:1])[0])
    imwrite("copy.fits", imread("in.fits"), like="in.fits")
    assert_same(data_of("copy.fits"), GREY[0])


@pytest.mark.parametrize(
    ("dtype", "scale", "zero"),
    [("i2", 0.25, 100), ("i2", 0.001, 1e6), ("u1", 3, 0), ("i4", 0.1, -7)],
)
@pytest.mark.parametrize("target", ["out.fits", "out.fz"])
def test_scaled_integers_are_stored_as_they_were(vecfilt, dtype, scale, zero, target):
    stored = pixels(1, dtype)
    hdu = fits.PrimaryHDU(stored)
    hdu.header.update(BSCALE=scale, BZERO=zero)
    write("in.fits", hdu)
    np.testing.assert_allclose(imread("in.fits"), stored * float(scale) + zero, 1e-7)
    vecfilt(f"filter vmf in.fits -o {target}")
    assert_same(data_of(target, do_not_scale_image_data=True), filtered(stored))
    assert_same(imread(target), filtered(imread("in.fits")))
    # Values that are no longer the file's own are not forced onto its steps.
    calibrated = imread("in.fits") * 0.999
    imwrite("calibrated.fits", calibrated, like="in.fits")
    assert_same(data_of("calibrated.fits"), calibrated)


@pytest.mark.parametrize("method", ["RICE_1", "GZIP_1", "GZIP_2", "HCOMPRESS_1", "PLIO_1"])
def test_compressed_integers_stay_compressed_in_the_same_tiles(vecfilt, method):
    samples = np.int16(GREY > 50_000) if method == "PLIO_1" else GREY
    write("in.fits", fits.CompImageHDU(samples, compression_type=method, tile_shape=(16, 16)))
    vecfilt(RUN)
    assert_same(data_of("out.fits"), filtered(samples))
    with fits.open("out.fits") as result:
        assert result[1].compression_type == (method if "GZIP" in method else "RICE_1")
        assert result[1].tile_shape == (16, 16)


@pytest.mark.parametrize("options", [{"quantize_method": 1}, {"compression_type": "HCOMPRESS_1"}])
def test_compressed_floats_are_not_quantised_again(vecfilt, options):
    image = night_sky()[1] / np.float32(7)
    image[5, 5] = np.nan
    write("in.fz", fits.CompImageHDU(image, **options), checksum=True)
    before = data_of("in.fz")
    assert_same(imread("in.fz"), before)
    vecfilt("denoise in.fz -o out.fz")
    assert_same(data_of("out.fz"), denoise(before))
    assert data_of("out.fz")[10, 30] < 1000


def test_packing_and_unpacking_restores_the_primary_image(vecfilt):
    fits.writeto("in.fits", GREY, fits.Header({"EXPTIME": 30}))
    vecfilt(COPY, "in.fits -o packed.fits.fz")
    vecfilt(COPY, "packed.fits.fz -o out.fits")
    assert_same(data_of("out.fits", 0), GREY)
    assert fits.getheader("out.fits", 0)["EXPTIME"] == 30


def test_unpacking_keeps_a_primary_header_that_has_cards(vecfilt):
    primary = fits.PrimaryHDU(header=fits.Header({"OBSERVER": "us"}))
    was_primary = fits.PrimaryHDU(GREY, fits.Header({"EXPTIME": 30})).header
    write("in.fz", primary, fits.CompImageHDU(GREY, was_primary), checksum=True)
    vecfilt(COPY, "in.fz -o out.fits")
    assert_same(data_of("out.fits", 1), GREY)
    assert (fits.getval("out.fits", "OBSERVER"), fits.getval("out.fits", "EXPTIME", 1)) == (
        "us",
        30,
    )


def test_like_keeps_what_still_fits():
    table = fits.BinTableHDU.from_columns([fits.Column("flux", "E", array=[1.5])], name="STARS")
    science = fits.PrimaryHDU(np.stack([GREY] * 5), fits.Header({"EXPTIME": 30}))
    write("in.fits", science, fits.ImageHDU(GREY, name="ERR"), table)
    stack = imread("in.fits") / 2
    imwrite("floats.fits", stack, like="in.fits")
    assert_same(data_of("floats.fits", "ERR"), GREY)
    for name, image in (("mean.fits", stack.mean(axis=0)), ("crop.fits", stack[:, :9, :9])):
        with pytest.warns(UserWarning, match="other images"):
            imwrite(name, image, like="in.fits")
    for name, image in (
        ("floats", stack),
        ("mean", stack.mean(axis=0)),
        ("crop", stack[:, :9, :9]),
    ):
        assert_same(data_of(f"{name}.fits"), image)
        assert fits.getval(f"{name}.fits", "EXPTIME") == 30
        assert fits.getdata(f"{name}.fits", "STARS")["flux"] == [1.5]


def test_other_formats_convert_and_a_lost_header_earns_a_warning(vecfilt, refusal):
    pages = np.stack([GREY] * 3)
    tifffile.imwrite("in.tif", pages, photometric="minisblack")
    assert vecfilt(COPY, "in.tif -o out.fits").err == ""
    assert_same(imread("out.fits"), pages)
    assert "FITS headers" in vecfilt(COPY, "out.fits -o out.tif").err
    imwrite("alpha.png", pixels(4))
    assert "cannot hold alpha" in refusal(COPY, "alpha.png -o alpha.fits")
    assert "cannot write '.tif.gz'" in refusal(COPY, "in.tif -o out.tif.gz")


@pytest.mark.parametrize("shape", [(64, 80), (3, 64, 80), (4, 64, 80)])
def test_masks_are_saved_and_used_as_fits(vecfilt, shape):
    hot = np.broadcast_to(night_sky()[1], shape).copy()
    if shape[0] == 3:
        hot[1:] = night_sky()[0]
    fits.writeto("in.fits", hot)
    vecfilt("denoise in.fits -o out.fits --save-mask mask.fits --compare both.png")
    changed = data_of("out.fits") != hot
    assert changed.any()
    assert_same(data_of("mask.fits") > 0, changed)
    vecfilt("denoise in.fits -o again.fits --mask mask.fits")
    assert_same(data_of("again.fits") != hot, changed)


def test_a_file_of_only_a_mask_is_an_image_and_one_of_only_tables_is_not(refusal):
    write("mask.fits", fits.ImageHDU(GREY, name="MASK"))
    assert_same(imread("mask.fits"), GREY)
    write("in.fits", fits.BinTableHDU.from_columns([fits.Column("flux", "E", array=[1.5])]))
    assert "no image" in refusal(RUN)


def test_pixels_that_fail_their_checksum_earn_a_warning(vecfilt):
    fits.writeto("in.fits", GREY, checksum=True)
    content = bytearray(Path("in.fits").read_bytes())
    content[3000] ^= 1
    Path("in.fits").write_bytes(content)
    assert "DATASUM" in vecfilt(RUN).err


def test_a_cut_in_a_later_extension_or_in_gzip_is_refused(refusal):
    write("whole.fits", fits.PrimaryHDU(GREY), fits.ImageHDU(GREY, name="ERR"))
    whole = Path("whole.fits").read_bytes()
    for content in (whole[:5763], whole[:5900], whole[:9000], gzip.compress(whole)[:-5]):
        Path("in.fits").write_bytes(content)
        assert "truncated" in refusal(RUN)


@pytest.mark.parametrize("kind", ["plain", "gzip", "tiles"])
def test_too_many_pixels_are_refused_from_the_header(refusal, kind):
    write("in.fits", (fits.CompImageHDU if kind == "tiles" else fits.ImageHDU)(GREY))
    content, prefix = (
        Path("in.fits").read_bytes()[:5760],
        b"ZNAXIS" if kind == "tiles" else b"NAXIS",
    )
    for axis in (b"1", b"2"):
        at = content.index((prefix + axis).ljust(8) + b"=")
        content = content[: at + 25] + b"30000" + content[at + 30 :]
    Path("in.fits").write_bytes(gzip.compress(content) if kind == "gzip" else content)
    assert "above the limit of 500,000,000" in refusal(RUN)


@pytest.mark.parametrize("name", ["SCI_ERR", "SCI.DQ", "WEIGHTMAP", "NOISEMAP", "VARIANCES"])
@pytest.mark.parametrize("first", ["SCI", "SEGMENT10"])
def test_names_that_are_made_of_known_words(vecfilt, first, name):
    write("in.fits", fits.ImageHDU(GREY, name=first), fits.ImageHDU(GREY, name=name))
    vecfilt(RUN)
    assert_same(data_of("out.fits", 1), filtered(GREY))
    assert bytes_of_each_hdu("out.fits")[2] == bytes_of_each_hdu("in.fits")[2]


def test_the_errors_of_a_spectrum_are_not_filtered(vecfilt):
    others = {"ERR": GREY[1], "WAVE": GREY[2], "COV": GREY}
    write("in.fits", fits.PrimaryHDU(GREY[0]), *(fits.ImageHDU(others[n], name=n) for n in others))
    assert_same(imread("in.fits"), GREY[0])
    vecfilt(RUN)
    assert bytes_of_each_hdu("out.fits")[1:] == bytes_of_each_hdu("in.fits")[1:]


@pytest.mark.parametrize("card", ["ZZERO", "ZSCALE", "ZBLANK", "THEAP", "TZERO1"])
def test_a_card_that_compression_reserves_does_not_change_the_pixels(card):
    fits.writeto("in.fits", GREY)
    content = Path("in.fits").read_bytes()
    end = content.index(b"END".ljust(80))
    cards = (fits.Card(card, 25).image + "END".ljust(80)).encode()
    Path("in.fits").write_bytes(content[:end] + cards + content[end + 160 :])
    with pytest.warns(UserWarning, match=card):
        imwrite("out.fz", GREY, like="in.fits")
    assert_same(imread("out.fz"), GREY)
    assert card not in fits.getheader("out.fz", 1, disable_image_compression=True)


def test_one_chip_is_written_with_its_own_header():
    chips = [GREY, GREY[::-1], GREY[:, ::-1]]
    write("in.fits", *(fits.ImageHDU(chip, name=f"CCD{at}") for at, chip in enumerate(chips)))
    with pytest.warns(UserWarning, match="other images"):
        imwrite("one.fits", vmf(imread("in.fits", frame=1)), like="in.fits")
    assert fits.getval("one.fits", "EXTNAME", ext=1) == "CCD1"


@pytest.mark.parametrize("output", ["out.fits", "out.fz"])
@pytest.mark.parametrize(
    ("old", "new", "observer"),
    [
        (b"Jose", b"Jos\xe9", "Jos?"),
        (b"Jose ", "José".encode(), "Jos??"),
        (b"Jose", b"J\tse", "J se"),
        (b"long", b"l\xb0ng", "Jose"),
        (b"tail", b"t\xb0il", "Jose"),
        (b"past", b"p\xe4st", "Jose"),
        (b"note", b"n\xb0te", "Jose"),
        (b"END".ljust(160), b"END".ljust(160, b"\0"), "Jose"),
    ],
)
def test_bytes_that_a_header_should_not_have(vecfilt, old, new, observer, output):
    header = fits.Header([("OBSERVER", "Jose", "note"), ("TEXT", "long" + "x" * 90 + "tail")])
    header.add_history("past")
    fits.writeto("in.fits", GREY, header, checksum=True)
    Path("in.fits").write_bytes(Path("in.fits").read_bytes().replace(old, new, 1))
    vecfilt("filter vmf in.fits -o", output)
    assert_same(data_of(output), filtered(GREY))
    assert fits.getval(output, "OBSERVER", ext=-1) == observer


@pytest.mark.parametrize("dtype", ["u8", "i8"])
def test_masked_64_bit_values_survive_tile_compression(dtype):
    limits, values = np.iinfo(dtype), GREY.astype(dtype)
    values[0, :2] = limits.min, limits.min + 1
    image = np.ma.MaskedArray(values, GREY > 60_000)
    imwrite("out.fz", image)
    assert imread("out.fz").tolist() == image.tolist()
    assert data_of("out.fz", do_not_scale_image_data=True).shape == GREY.shape


def test_bzip2_is_read_and_written_and_other_packings_are_named(vecfilt):
    Path("in").mkdir()
    fits.writeto("in/a.fits.bz2", GREY)
    Path("in/b.fits.xz").write_bytes(b"\xfd7zXZ\0")
    assert "b.fits.xz" in vecfilt("filter vmf in -o out", status=1).err
    assert Path("out/a.fits.bz2").read_bytes().startswith(b"BZh")
    assert_same(data_of("out/a.fits.bz2"), filtered(GREY))


def test_a_long_history_breaks_between_flags(vecfilt):
    fits.writeto("in.fits", GREY)
    flags = ["--size 5", "--data-range 16383.0", "--threshold 120", "--mode mirror"]
    vecfilt("filter pgf in.fits -o out.fits", *flags)
    lines = fits.getheader("out.fits")["HISTORY"]
    assert all(any(flag in line for line in lines) for flag in flags)


def test_the_stated_extremes_follow_the_values_but_an_instruments_limits_stay(vecfilt):
    hot = night_sky()[1]
    fits.writeto("in.fits", hot, fits.Header({"DATAMIN": 0, "DATAMAX": int(hot.max())}))
    vecfilt(RUN)
    header = fits.getheader("out.fits")
    assert (header["DATAMIN"], header["DATAMAX"]) == (0, filtered(hot).max())


@pytest.mark.parametrize("axis", [0, 1, 2, 3])
def test_any_channel_axis_is_kept_with_its_checksums_and_in_the_mask(vecfilt, axis):
    cube = np.full((5, 7, 9, 11), 90, np.uint8)
    cube[2, 3, 4, 5] = 255
    fits.writeto("in.fits", cube, checksum=True)
    np.save("known.npy", cube > 90)
    vecfilt(
        f"denoise in.fits -o out.fits --mask known.npy --save-mask m.fits --channel-axis {axis}"
    )
    assert_same(data_of("out.fits"), np.full_like(cube, 90))
    assert_same(data_of("m.fits") > 0, cube > 90)


def test_an_image_is_not_copied_on_its_way_in_or_out():
    image = np.resize(GREY, (2000, 3000))
    fits.writeto("in.fits", image, checksum=True)
    imread("in.fits")
    tracemalloc.start()
    imwrite("out.fits", image, like="in.fits")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.5 * image.nbytes
    assert_same(data_of("out.fits"), image)


def test_a_header_without_an_end_is_refused(refusal):
    blanks = gzip.compress(b" " * 2880 * 1000, 1) * 30
    Path("in.fits").write_bytes(gzip.compress(b"SIMPLE  = T".ljust(2880)) + blanks)
    assert "1,000,000 cards" in refusal(RUN)
