"""TIFF and PNG as other programs write them: pixels come back right, and what is copied is true."""

import io
import re
import struct
import zlib
from pathlib import Path

import imagecodecs
import numpy as np
import png
import pytest
import tifffile
from file_samples import COPY, assert_same, filtered, pixels, png_chunk, smooth, write_with_pypng
from PIL import Image

from vecfilt_c import imread, imwrite

RUN = "filter vmf in.tif -o out.tif"
COUNTS = pixels(1, np.uint16, size=(32, 48))
PLACE = (33550, "d", 3, (30.0, 30.0, 0.0))


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def retag(**values):
    with tifffile.TiffFile("in.tif", mode="r+") as tiff:
        for name, value in values.items():
            tiff.pages[0].tags[name].overwrite(value)


def tag_of(code, name="out.tif"):
    with tifffile.TiffFile(name) as tiff:
        return tiff.pages[0].tags.valueof(code)


def write_segments(segments, like, **options):
    options |= {"shape": like.shape, "dtype": like.dtype, "metadata": None}
    tifffile.imwrite("in.tif", (bytes(segment) for segment in segments), **options)


@pytest.mark.parametrize("interlace", [False, True])
@pytest.mark.parametrize(("channels", "bits"), [(1, 1), (1, 4), (3, 8), (1, 16), (3, 16)])
def test_a_png_that_lacks_its_last_row_is_refused(channels, bits, interlace):
    black = np.zeros((10, 9, channels), "u2")
    write_with_pypng("in.png", black, bitdepth=bits, interlace=interlace)
    assert not imread("in.png").any()
    chunks = dict(png.Reader(bytes=Path("in.png").read_bytes()).chunks())
    row = 1 + -(-9 * channels * bits // 8)
    chunks[b"IDAT"] = zlib.compress(zlib.decompress(chunks[b"IDAT"])[:-row])
    Path("in.png").write_bytes(png.signature + b"".join(png_chunk(*c) for c in chunks.items()))
    with pytest.raises(ValueError, match="truncated"):
        imread("in.png")


@pytest.mark.parametrize("layout", [{"rowsperstrip": 32}, {"tile": (32, 48)}], ids=str)
@pytest.mark.parametrize("codec", ["zlib", "lzw", "packbits", "zstd"])
def test_a_segment_with_too_few_rows_is_refused(refusal, codec, layout):
    short = getattr(imagecodecs, f"{codec}_encode")(COUNTS[:-1].tobytes())
    write_segments([short], COUNTS, compression=codec, **layout)
    assert "ends early" in refusal(RUN)


def test_plain_pixels_do_not_run_on_into_the_next_page(refusal):
    for _ in range(2):
        tifffile.imwrite("in.tif", COUNTS, append=True, metadata=None)
    retag(ImageLength=33, RowsPerStrip=33)
    assert "end early" in refusal(RUN)


@pytest.mark.parametrize("compression", [None, "packbits"])
def test_a_predictor_that_libtiff_ignores_is_ignored(vecfilt, compression):
    tifffile.imwrite("in.tif", COUNTS, compression=compression, extratags=[(316, "H", 1, 2)])
    old, new = (struct.pack("<HHIH", code, 3, 1, 2) for code in (316, 317))
    Path("in.tif").write_bytes(Path("in.tif").read_bytes().replace(old, new, 1))
    vecfilt(COPY, "in.tif -o out.tif")
    assert_same(tifffile.imread("out.tif"), COUNTS)


@pytest.mark.parametrize(("dtype", "void"), [("f4", np.nan), ("i2", -9999)])
def test_lercs_voids_stay_missing(dtype, void):
    heights, valid = (COUNTS >> 4).astype(dtype), COUNTS > 9000
    strips = (
        imagecodecs.lerc_encode(heights[rows], masks=valid[rows], version=4)
        for rows in (slice(0, 20), slice(20, 32))
    )
    nodata = (42113, "s", 0, str(void))
    write_segments(strips, heights, compression="lerc", rowsperstrip=20, extratags=[nodata])
    assert_same(imread("in.tif", masked=False), np.where(valid, heights, void).astype(dtype))


def test_three_jpeg_bands_are_not_taken_for_ycbcr():
    stream = io.BytesIO()
    Image.fromarray(smooth()).save(stream, "JPEG", quality=98, keep_rgb=True)
    # libtiff numbers the bands, and writes no marker of their meaning.
    data = re.sub(rb"(?s)\xff\xee\0\x0eAdobe.{7}", b"", stream.getvalue(), count=1)
    data = re.sub(rb"(?s)\x03R(..?)G(..?)B", b"\3\0\\1\1\\2\2", data, count=2)
    options = {"photometric": "minisblack", "planarconfig": "contig", "rowsperstrip": 32}
    write_segments([data], smooth(), compression="jpeg", **options)
    assert np.abs(imread("in.tif").astype(int) - smooth()).max() <= 2


@pytest.mark.parametrize(("dtype", "photometric"), [("u2", 3), ("u1", 1), ("u2", 1)])
def test_a_table_that_only_displays_the_values_is_kept(vecfilt, dtype, photometric):
    values, table = pixels(1, dtype), pixels(1, "u2", size=(3, 256 ** int(dtype[1])))
    tifffile.imwrite("in.tif", values, photometric="palette", colormap=table, metadata=None)
    retag(PhotometricInterpretation=photometric)
    assert_same(imread("in.tif"), values)
    assert vecfilt(RUN).err == ""
    assert_same(tifffile.imread("out.tif"), filtered(values))
    assert (tag_of(262), tag_of(320).tolist()) == (photometric, table.tolist())


@pytest.mark.parametrize("bits", [2, 4])
def test_classes_of_few_bits_keep_their_numbers(vecfilt, bits):
    classes = pixels(1, size=(20, 28)) >> 8 - bits
    unpacked = np.unpackbits(classes[..., None], axis=2)[..., -bits:]
    tifffile.imwrite("in.tif", np.packbits(unpacked.reshape(20, -1), axis=1), metadata=None)
    retag(ImageWidth=28, BitsPerSample=bits)
    write_with_pypng("in.png", classes, bitdepth=bits)
    assert_same(imread("in.tif"), classes * np.uint8(255 // (2**bits - 1)))
    vecfilt("filter vmf in.tif in.png -o out")
    assert_same(tifffile.imread("out/in.tif"), filtered(classes))
    rows = png.Reader(bytes=Path("out/in.png").read_bytes()).read()[2]
    assert_same(np.uint8(list(rows)), filtered(classes))
    with pytest.warns(UserWarning, match="bits cannot hold"):
        imwrite("finer.tif", pixels(1, size=(20, 28)), like="in.tif")
    assert_same(imread("finer.tif"), pixels(1, size=(20, 28)))


def test_imagejs_inverted_display_keeps_its_counts(vecfilt):
    tifffile.imwrite("in.tif", COUNTS, photometric=0, description="ImageJ=1.54\n", metadata=None)
    assert_same(imread("in.tif"), COUNTS)
    vecfilt(RUN)
    assert_same(tifffile.imread("out.tif"), filtered(COUNTS))
    assert tag_of(262) == 0
    assert "inverted display" in vecfilt(COPY, "in.tif -o out.png").err


@pytest.mark.parametrize("is_big", [True, False])
def test_scanimage_keeps_its_frames_and_settings(vecfilt, is_big):
    settings, planes = "SI.hChannels.channelSave = 1\n", pixels(1, "i2", size=(8, 9, 9))
    with tifffile.TiffWriter("in.tif", bigtiff=is_big) as tiff:
        header = struct.pack("<4I", 0x07030301, 4, len(settings) + 1, 0) + settings.encode()
        tiff.filehandle.write((header + b"\0") * is_big)
        for plane in planes:
            tiff.write(plane, software=settings, metadata=None)
    assert vecfilt(COPY, "in.tif -o out.tif").err == ""
    with tifffile.TiffFile("out.tif") as tiff:
        assert_same(np.stack([page.asarray() for page in tiff.pages]), planes)
        assert not is_big or tiff.scanimage_metadata["FrameData"] == {settings[:24]: 1}


@pytest.mark.parametrize("place", [0, 1, 2])
def test_omes_page_numbers_hold_beside_a_thumbnail(vecfilt, place):
    images = [COUNTS, COUNTS[::-1]]
    images.insert(place, COUNTS[::4, ::4])
    with tifffile.TiffWriter("in.ome.tif") as tiff:
        for at, image in enumerate(images):
            tiff.write(image, subfiletype=int(at == place))
    assert vecfilt("filter vmf in.ome.tif -o out.ome.tif").err == ""
    with tifffile.TiffFile("out.ome.tif") as tiff:
        assert tiff.is_ome
        for at, (series, image) in enumerate(zip(tiff.series, images, strict=True)):
            assert_same(series.asarray(), image if at == place else filtered(image))


def test_a_reduced_copy_that_ome_does_not_list_is_left_out(vecfilt):
    tifffile.imwrite("in.tif", COUNTS, ome=True)
    tifffile.imwrite("in.tif", COUNTS[::2, ::2], append="force", subfiletype=1, metadata=None)
    assert "reduced copies are left out" in vecfilt(RUN).err
    with tifffile.TiffFile("out.tif") as tiff:
        assert len(tiff.pages) == 1


def test_a_member_of_an_ome_set_lists_the_others_only_under_its_own_name(vecfilt):
    data = "".join(
        f'<TiffData FirstZ="{n}"><UUID FileName="{n}.ome.tif">urn:uuid:{n}</UUID></TiffData>'
        for n in range(2)
    )
    xml = (
        f'<?xml version="1.0"?><OME UUID="urn:uuid:0"><Image><Pixels>{data}</Pixels></Image></OME>'
    )
    tifffile.imwrite("0.ome.tif", COUNTS, description=xml, metadata=None)
    vecfilt(COPY, "0.ome.tif -o set/")
    assert tag_of(270, "set/0.ome.tif") == xml
    said = vecfilt(COPY, "0.ome.tif -o new.ome.tif").err
    assert "refers to other files" in said
    assert "plain TIFF despite its name" in said
    assert tag_of(270, "new.ome.tif") is None


def test_a_users_description_and_the_axes_both_stay(vecfilt):
    stack = pixels(1, size=(2, 5, 9, 9))
    tifffile.imwrite("in.tif", stack, description="Rig 3", metadata={"axes": "TZYX"})
    vecfilt(RUN)
    with tifffile.TiffFile("out.tif") as tiff:
        assert (tiff.pages[0].description, tiff.series[0].axes) == ("Rig 3", "TZYX")


@pytest.mark.parametrize("kind", ["imagej", "ome", "shaped"])
@pytest.mark.parametrize(("command", "axes"), [("denoise", "TZCYX"), ("filter pgf", "TZYX")])
def test_a_mask_has_the_axes_of_its_stack(vecfilt, kind, command, axes):
    stack = np.full((2, 4, 3, 21, 27), 90, np.uint8)
    stack[1, 2, 0, 10, 10] = 255
    options = {kind: True, "photometric": "minisblack", "metadata": {"axes": "TZCYX"}}
    tifffile.imwrite("in.tif", stack, **options)
    vecfilt(command, "in.tif -o out.tif --save-mask mask.tif")
    changed = tifffile.imread("out.tif") != stack
    assert changed.any()
    with tifffile.TiffFile("mask.tif") as tiff:
        assert (tiff.series[0].kind, tiff.series[0].axes) == (kind, axes)
        assert_same(tiff.asarray() > 0, changed if "C" in axes else changed.any(axis=2))
    vecfilt("denoise in.tif -o again.tif --mask mask.tif")
    assert_same(tifffile.imread("again.tif") != stack, changed)


@pytest.mark.parametrize("options", [{"metadata": None}, {"ome": True}, {}], ids=str)
def test_a_mask_has_its_bands_where_its_image_has_them(vecfilt, options):
    bands = np.full((3, 21, 27), 90, np.uint8)
    bands[1, 10, 10] = 255
    tifffile.imwrite("in.tif", bands, photometric="rgb", planarconfig="separate", **options)
    vecfilt("denoise in.tif -o out.tif --save-mask mask.tif")
    assert_same(tifffile.imread("mask.tif") > 0, tifffile.imread("out.tif") != bands)


def test_gdals_statistics_go_and_its_scale_stays(vecfilt):
    scale, old = '<Item name="SCALE">2</Item>', '<Item name="STATISTICS_MAXIMUM">9</Item>'
    text = "<GDALMetadata>{}</GDALMetadata>"
    tifffile.imwrite("in.tif", COUNTS, extratags=[(42112, "s", 0, text.format(old + scale + old))])
    assert "statistics" in vecfilt(RUN).err
    assert tag_of(42112) == text.format(scale)


def test_like_keeps_the_place_for_another_dtype_but_not_for_another_size():
    tifffile.imwrite("in.tif", COUNTS, extratags=[PLACE])
    imwrite("out.tif", COUNTS / 2, like="in.tif")
    assert tag_of(PLACE[0]) == PLACE[3]
    with pytest.warns(UserWarning, match=r"shape \(31, 48\) and `like` is .*ModelPixelScale"):
        imwrite("out.tif", COUNTS[1:], like="in.tif")
    assert tag_of(PLACE[0]) is None


@pytest.mark.parametrize(("code", "name"), [(34710, "MarCCD"), (64000, "tag 64000")])
def test_a_tag_that_points_at_a_vendors_header_is_left_out(vecfilt, code, name):
    with tifffile.TiffWriter("in.tif") as tiff:
        tiff.filehandle.write(bytes(200))
        tiff.write(COUNTS, extratags=[(code, "I", 1, 16), (64001, "I", 1, 5000)])
    assert name in vecfilt(RUN).err
    assert (tag_of(code), tag_of(64001)) == (None, 5000)


@pytest.mark.parametrize(("note", "is_kept"), [(b"\1\0Canon's", False), (b"FUJIFILM", True)])
def test_a_makers_note_is_moved_only_if_that_leaves_it_whole(vecfilt, note, is_kept):
    exif = Image.Exif()
    exif[34665] = {37500: note, 34855: 800}
    Image.fromarray(smooth()).save("in.jpg", exif=exif)
    assert ("maker's note" in vecfilt(COPY, "in.jpg -o out.tif").err) != is_kept
    assert (note in Path("out.tif").read_bytes()) == is_kept
    assert tag_of(34665)["ISOSpeedRatings"] == 800


@pytest.mark.parametrize("code", [270, 315])
def test_exifs_utf8_text_can_go_to_tiff(vecfilt, code):
    text = "Größe in µm\0".encode()
    exif = b"Exif\0\0II*\0" + struct.pack("<IHHHIII", 8, 1, code, 129, len(text), 26, 0) + text
    Image.fromarray(smooth()).save("in.jpg", exif=exif)
    vecfilt(COPY, "in.jpg -o out.tif")
    assert tag_of(code) == "Größe in µm"


@pytest.mark.parametrize(
    ("claims", "said"),
    [
        ({"SamplesPerPixel": 20_000}, "20,000 bands"),
        ({"SamplesPerPixel": 9000, "ImageWidth": 30_000}, "bytes unpacked"),
        ({"TileWidth": 1 << 20, "TileLength": 1 << 20}, "bytes unpacked"),
    ],
)
def test_a_tiff_that_claims_too_much_is_refused(refusal, claims, said):
    tifffile.imwrite("in.tif", COUNTS, tile=(32, 48), compression="zlib", metadata=None)
    retag(**claims)
    assert said in refusal(RUN)
