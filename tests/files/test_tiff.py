"""TIFF as scanners, microscopes and editors save it. libtiff, in other packages, reads it back."""

import io
import re
import struct
from pathlib import Path

import imagecodecs
import numpy as np
import pytest
import tifffile
from file_samples import COPY, assert_same, filtered, pixels, read_with_opencv, smooth
from PIL import Image

import vecfilt_c

RUN = "filter vmf in.tif -o out.tif"


def read_with_libtiff(path, page=0):
    return imagecodecs.tiff_decode(Path(path).read_bytes(), index=page)


@pytest.mark.parametrize("dtype", ["u1", "u2", "i2", "u4", "f2", "f4", "f8"])
@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_every_depth(vecfilt, dtype, channels):
    samples, alpha = pixels(channels, dtype), channels in (2, 4)
    photometric = "rgb" if channels > 2 else "minisblack"
    tifffile.imwrite("in.tif", samples, photometric=photometric, extrasamples=[2] * alpha or None)
    assert vecfilt(RUN).err == ""
    assert_same(read_with_libtiff("out.tif"), filtered(samples, alpha=alpha))


@pytest.mark.parametrize(
    "options",
    [
        {"compression": "lzw"},
        {"compression": "lzw", "predictor": True, "rowsperstrip": 4},
        {"compression": "zlib"},
        {"compression": "packbits"},
        {"byteorder": ">"},
        {"tile": (16, 16)},
        {"bigtiff": True},
    ],
    ids=str,
)
@pytest.mark.parametrize("planar", [False, True])
def test_every_layout(vecfilt, options, planar):
    samples = pixels(3, np.uint16)
    stored = np.moveaxis(samples, 2, 0) if planar else samples
    layout = "separate" if planar else "contig"
    tifffile.imwrite("in.tif", stored, photometric="rgb", planarconfig=layout, **options)
    assert_same(vecfilt_c.imread("in.tif"), samples)
    vecfilt(RUN)
    result = read_with_libtiff("out.tif")
    assert_same(np.moveaxis(result, 0, 2) if planar else result, filtered(samples))
    with tifffile.TiffFile("in.tif") as source, tifffile.TiffFile("out.tif") as written:
        for fact in ("compression", "planarconfig", "tilewidth"):
            assert getattr(written.pages[0], fact) == getattr(source.pages[0], fact)


def test_cmyk_filters_all_four_inks(vecfilt):
    tifffile.imwrite("in.tif", pixels(4), photometric="separated")
    vecfilt(RUN)
    with Image.open("out.tif") as result:
        assert result.mode == "CMYK"
        assert_same(np.array(result), filtered(pixels(4)))


@pytest.mark.parametrize("bands", [2, 4, 7, 20])
def test_further_bands_are_part_of_the_vector(vecfilt, bands):
    samples = pixels(bands, np.uint16)
    tifffile.imwrite("in.tif", samples, photometric="minisblack", planarconfig="contig")
    vecfilt(RUN)
    assert_same(read_with_libtiff("out.tif"), vecfilt_c.vmf(samples, channel_axis=-1))


def test_twelve_bits_stay_twelve_or_earn_a_warning(vecfilt):
    samples = pixels(1, np.uint16) >> 4
    bits = samples[..., None] >> np.arange(11, -1, -1) & 1
    tifffile.imwrite("in.tif", np.packbits(bits.reshape(21, -1), axis=1), metadata=None)
    with tifffile.TiffFile("in.tif", mode="r+") as tiff:
        tiff.pages[0].tags["ImageWidth"].overwrite(27)
        tiff.pages[0].tags["BitsPerSample"].overwrite(12)
    widened = "stored in wider samples" in vecfilt(RUN).err
    # OpenCV stretches 12 bits to 16.
    assert_same(read_with_opencv("out.tif"), filtered(samples) << (0 if widened else 4))


def test_white_is_zero_is_read_as_it_is_shown(vecfilt):
    tifffile.imwrite("in.tif", pixels(1), photometric="miniswhite")
    assert_same(vecfilt_c.imread("in.tif"), 255 - pixels(1))
    vecfilt(RUN)
    assert_same(read_with_opencv("out.tif"), filtered(255 - pixels(1)))


@pytest.mark.parametrize(
    ("mode", "compression"), [("1", "group4"), ("P", "tiff_lzw"), ("YCbCr", "jpeg")]
)
def test_what_scanners_save(vecfilt, mode, compression):
    Image.fromarray(pixels()).convert(mode).save("in.tif", compression=compression)
    shown = read_with_opencv("in.tif")
    vecfilt(RUN)
    assert_same(read_with_opencv("out.tif"), filtered(shown))


def test_uncompressed_ycbcr(tmp_path):
    path = tmp_path / "in.tif"
    Image.fromarray(pixels()).convert("YCbCr").save(path)
    assert_same(vecfilt_c.imread(path), read_with_opencv(path))


def test_premultiplied_colours_are_filtered_straight(vecfilt):
    alpha = np.where(pixels(1) > 127, 255, 51).astype(np.uint8)
    samples = np.dstack([alpha // 51 * level for level in (10, 20, 50)] + [alpha])
    tifffile.imwrite("in.tif", samples, photometric="rgb", extrasamples=["assocalpha"])
    assert (vecfilt_c.imread("in.tif")[..., :3] == (50, 100, 250)).all()
    vecfilt(RUN)
    assert_same(tifffile.imread("out.tif"), samples)


def test_pages_of_every_size_and_kind_are_filtered(vecfilt, refusal):
    pages = [pixels(), pixels(1, np.uint16, size=(30, 17)), pixels(3, np.float32)]
    for page in pages:
        tifffile.imwrite("in.tif", page, append=True, photometric="rgb" if page.ndim > 2 else None)
    vecfilt(RUN)
    for index, page in enumerate(pages):
        assert_same(read_with_libtiff("out.tif", index), filtered(page))
        assert_same(vecfilt_c.imread("in.tif", frame=index), page)
    assert "use .tif" in refusal("filter vmf in.tif -o out.png")
    with pytest.raises(ValueError, match="frame=0 to 2"):
        vecfilt_c.imread("in.tif")


@pytest.mark.parametrize("kind", [{"imagej": True}, {"imagej": True, "truncate": True}, {"ome": 1}])
def test_a_microscopes_channels_make_one_vector(vecfilt, kind):
    stack = np.random.default_rng(0).integers(0, 4096, (2, 3, 2, 21, 27), np.uint16)
    metadata = {"axes": "TZCYX", "spacing": 0.5, "PhysicalSizeZ": 0.5}
    tifffile.imwrite("in.tif", stack, photometric="minisblack", metadata=metadata, **kind)
    assert_same(vecfilt_c.imread("in.tif"), np.moveaxis(stack, 2, -1))
    vecfilt(RUN)
    with tifffile.TiffFile("out.tif") as result:
        assert result.series[0].axes == "TZCYX"
        assert "0.5" in result.pages[0].description
        assert_same(result.asarray(), vecfilt_c.vmf(stack, channel_axis=2))


def write_positions(name, stacks):
    """As Micro-Manager saves them: each plane names its file, and the XML has no name itself."""
    with tifffile.TiffWriter(name, ome=True) as tiff:
        for stack in stacks:
            tiff.write(stack, photometric="minisblack", metadata={"axes": "ZCYX"})
    xml = re.sub(r' UUID="[^"]+"', "", tifffile.tiffcomment(name))
    reference = f'<UUID FileName="{name}">urn:uuid:1</UUID>'
    tifffile.tiffcomment(
        name, re.sub("<TiffData(.*?)/>", rf"<TiffData\1>{reference}</TiffData>", xml)
    )


@pytest.mark.parametrize("name", ["run.ome.tif", "renamed.ome.tif"])
def test_stage_positions_stay_apart_whatever_the_file_is_called(vecfilt, name):
    stacks = pixels(1, np.uint16, size=(3, 4, 2, 21, 27))
    write_positions("run.ome.tif", stacks)
    Path("run.ome.tif").rename(name)
    assert_same(vecfilt_c.imread(name), np.moveaxis(stacks, 2, -1).reshape(12, 21, 27, 2))
    assert vecfilt(f"filter vmf {name} -o out.ome.tif --size 3x3x3").err == ""
    with tifffile.TiffFile("out.ome.tif") as result:
        for series, stack in zip(result.series, stacks, strict=True):
            assert_same(series.asarray(), vecfilt_c.vmf(stack, size=(3, 3, 3), channel_axis=1))


def test_one_file_of_an_ome_set_earns_a_warning(vecfilt):
    write_positions("in.tif", pixels(1, np.uint16, size=(2, 4, 2, 21, 27)))
    tifffile.tiffcomment("in.tif", tifffile.tiffcomment("in.tif").replace("uuid:1", "uuid:2", 1))
    assert "each page stands alone" in vecfilt(RUN).err


@pytest.mark.parametrize("kind", [3, 999, 65535])
def test_an_extra_sample_of_no_known_kind_is_passed_through(vecfilt, kind):
    tifffile.imwrite("in.tif", pixels(4), photometric="rgb", extrasamples=[0])
    with tifffile.TiffFile("in.tif", mode="r+") as tiff:
        tiff.pages[0].tags["ExtraSamples"].overwrite(kind)
    vecfilt(RUN)
    assert_same(tifffile.imread("out.tif"), filtered(pixels(4), alpha=True))


def retag(path, **tags):
    with tifffile.TiffFile(path, mode="r+") as tiff:
        for name, value in tags.items():
            tiff.pages[0].tags[name].overwrite(value)


def test_a_fax_may_have_runs_of_length_zero(tmp_path):
    # Two horizontal modes: 2 white and 0 black, then 3 white and 3 black.
    bits = "001" "0111" "0000110111" "001" "1000" "10" + "000000000001" * 2  # fmt: skip
    strip = np.packbits([int(bit) for bit in bits])
    tifffile.imwrite(tmp_path / "in.tif", strip[None], photometric="miniswhite", metadata=None)
    retag(tmp_path / "in.tif", ImageWidth=8, BitsPerSample=1, Compression=4)
    assert vecfilt_c.imread(tmp_path / "in.tif").tolist() == [[255] * 5 + [0] * 3]


def test_a_real_fax_with_such_runs(test_data):
    path = test_data / "formats/tiff/testfax4.tiff"
    with Image.open(path) as fax:
        assert_same(vecfilt_c.imread(path) > 0, np.array(fax))


@pytest.mark.parametrize("mode", ["L", "RGB"])
@pytest.mark.parametrize("header_apart", [False, True])
def test_old_style_jpeg(vecfilt, mode, header_apart):
    stream = io.BytesIO()
    Image.fromarray(smooth()).convert(mode).save(stream, "JPEG", quality=95, subsampling=0)
    data, channels = stream.getvalue(), len(mode)
    start = data.index(b"\xff\xda") + 8 + 2 * channels if header_apart else 0
    entries = {256: 48, 257: 32, 258: 8, 259: 6, 262: 6 if mode == "RGB" else 1, 273: 8 + start}
    entries |= {277: channels, 278: 32, 279: len(data) - start}
    entries |= {512: 1, 513: 8, 514: start or len(data)}
    table = b"".join(struct.pack("<HHII", code, 4, 1, value) for code, value in entries.items())
    header = b"II*\0" + struct.pack("<I", 8 + len(data))
    Path("in.tif").write_bytes(header + data + struct.pack("<H", len(entries)) + table + bytes(4))
    vecfilt(COPY, "in.tif -o out.tif")
    with Image.open(stream) as expected:
        assert np.abs(tifffile.imread("out.tif").astype(int) - np.array(expected)).max() <= 1


def test_a_stack_of_grey_pages_is_not_taken_for_colour(vecfilt):
    stack = np.moveaxis(pixels(3, np.uint16), 2, 0)
    tifffile.imwrite("in.tif", stack, photometric="minisblack")
    vecfilt(RUN)
    assert_same(tifffile.imread("out.tif"), vecfilt_c.vmf(stack, channel_axis=None))


def test_a_maps_coordinates_survive_or_earn_a_warning(vecfilt):
    scale = (33550, "d", 3, (30.0, 30.0, 0.0))
    tifffile.imwrite("in.tif", pixels(), extratags=[scale], description="Field 7", metadata=None)
    vecfilt(RUN)
    with Image.open("out.tif") as result:
        assert (result.tag_v2[33550], result.tag_v2[270]) == (scale[3], "Field 7")
    assert "ModelPixelScale" in vecfilt(COPY, "in.tif -o out.png").err


def test_reduced_copies_are_left_out_with_a_warning(vecfilt):
    with tifffile.TiffWriter("in.tif") as tiff:
        tiff.write(pixels(), metadata=None)
        tiff.write(pixels()[::4, ::4], subfiletype=1, metadata=None)
    assert "reduced copies" in vecfilt(RUN).err
    assert_same(tifffile.imread("out.tif"), filtered(pixels()))
