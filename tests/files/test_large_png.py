"""Large PNGs go through quicker libraries, which must change nothing but the time."""

import io
import zlib
from functools import cache
from pathlib import Path

import imagecodecs
import numpy as np
import pytest
from file_samples import COPY, assert_same
from PIL import Image, ImageDraw
from skimage import data

import vecfilt_c
from vecfilt_c._files.formats import png, png_bands


@cache
def pictures():
    photo, rng = data.coffee(), np.random.default_rng(0)
    page = Image.new("RGB", (600, 1000), "white")
    for top in range(0, 1000, 14):
        ImageDraw.Draw(page).text((top % 9, top), f"line {top} of a page of text. " * 5, "black")
    deep = photo * np.uint16(256) + rng.integers(0, 256, photo.shape, np.uint16)
    return {
        "RGB": photo,
        "RGBA": np.dstack([photo, photo[..., 0]]),
        "grey": data.retina()[..., 1],
        "grey and alpha": data.retina()[400:1000, :, :2],
        "16-bit RGB": deep,
        "16-bit grey": np.vstack(deep.transpose(2, 0, 1)),
        "one column": photo.reshape(-1, 1, 1)[..., 0],
        "photograph over text": np.vstack([photo, page]),
        "text": np.array(page),
        "noise": rng.integers(0, 256, (700, 900), np.uint8),
    }


def stream_of(path):
    chunks = png._chunks(Path(path).read_bytes(), [])
    return b"".join(body for kind, body in chunks if kind == b"IDAT")


@pytest.mark.parametrize("name", pictures())
def test_the_file_is_sound_and_at_most_a_tenth_larger(name, tmp_path, monkeypatch):
    image, quick, usual = pictures()[name], tmp_path / "quick.png", tmp_path / "usual.png"
    vecfilt_c.imwrite(quick, image)
    monkeypatch.setattr(png_bands, "isal_zlib", None)
    vecfilt_c.imwrite(usual, image)
    zlib.decompress(stream_of(quick))  # It checks the checksum.
    assert_same(imagecodecs.png_decode(quick.read_bytes()), image)
    assert_same(vecfilt_c.imread(quick), image)
    assert quick.stat().st_size <= 1.1 * usual.stat().st_size
    assert "text" in name or quick.read_bytes() != usual.read_bytes()


@pytest.mark.parametrize("kind", png_bands._FILTERS)
def test_each_row_filter_is_undone_by_a_decoder(kind):
    image = pictures()["16-bit RGB"][:9, :11]
    lines = png_bands._filtered(png.Frame.from_samples(image), kind)
    header = png._HEADER.pack(11, 9, 16, 2, 0, 0, 0)
    assert_same(imagecodecs.png_decode(png._plain_file(header, zlib.compress(lines))), image)


def test_the_file_does_not_depend_on_the_threads(vecfilt):
    np.save("in.npy", pictures()["photograph over text"])
    for threads in 1, 3:
        vecfilt(f"{COPY} in.npy -o {threads}.png --threads {threads}")
    assert Path("1.png").read_bytes() == Path("3.png").read_bytes()


def test_every_frame_of_an_animation_is_whole(vecfilt):
    frames = [Image.fromarray(pictures()["RGB"][::step]) for step in (1, -1)]
    frames[0].save("in.png", save_all=True, append_images=frames[1:], compress_level=0)
    vecfilt(f"{COPY} in.png -o out.png")
    with Image.open("out.png") as result:
        for index, frame in enumerate(frames):
            result.seek(index)
            assert result.tobytes() == frame.tobytes()


@pytest.mark.parametrize("damage", ["short", "cut", "bad filter", "checksum", "long", "trailing"])
def test_damage_is_judged_as_in_a_small_file(damage, tmp_path, monkeypatch):
    file = io.BytesIO()
    Image.fromarray(data.camera()[:40, :50]).save(file, "PNG")
    (tmp_path / "in.png").write_bytes(file.getvalue())
    stream = stream_of(tmp_path / "in.png")
    lines = zlib.decompress(stream)
    stream = {
        "short": zlib.compress(lines[:-51]),
        "cut": stream[:-40],
        "bad filter": zlib.compress(b"\7" + lines[1:]),
        "checksum": stream[:-4] + bytes(4),
        "long": zlib.compress(lines * 2),
        "trailing": stream + bytes(9),
    }[damage]
    (tmp_path / "in.png").write_bytes(png._plain_file(file.getvalue()[16:29], stream))

    def outcome():
        try:
            return vecfilt_c.imread(tmp_path / "in.png").tobytes()
        except ValueError as error:
            return str(error)

    expected = outcome()
    monkeypatch.setattr(png, "_MANY_PIXELS", 1)
    assert outcome() == expected


def test_the_quick_decoder_reads_pngsuite_alike(test_data, monkeypatch):
    paths = sorted((test_data / "formats/pngsuite").glob("bas*08.png"))
    expected = [vecfilt_c.imread(path) for path in paths]
    monkeypatch.setattr(png, "_MANY_PIXELS", 1)
    assert paths
    for path, image in zip(paths, expected, strict=True):
        assert_same(vecfilt_c.imread(path), image)
