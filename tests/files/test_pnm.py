from pathlib import Path

import numpy as np
import pytest
import tifffile
from file_samples import COPY, assert_same, filtered, pixels, read_with_opencv

import vecfilt_c

PLAIN = "P3\n# two pixels\n2 1\n255\n1 2 3\n40 50 60\n"


@pytest.fixture
def read(tmp_path):
    def read(data):
        (tmp_path / "in.pnm").write_bytes(data)
        return vecfilt_c.imread(tmp_path / "in.pnm")

    return read


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize(("magic", "channels"), [(2, 1), (3, 3), (5, 1), (6, 3)])
def test_plain_and_binary_at_both_depths(vecfilt, magic, channels, dtype):
    samples = pixels(channels, dtype)
    plain = " ".join(map(str, samples.ravel())).encode()
    binary = samples.astype(samples.dtype.newbyteorder(">")).tobytes()
    header = f"P{magic} 27 21 {np.iinfo(dtype).max}\n".encode()
    Path("in.pnm").write_bytes(header + (plain if magic < 4 else binary))
    vecfilt("filter vmf in.pnm -o out.pnm")
    assert_same(read_with_opencv("out.pnm"), filtered(samples))


def test_pam_keeps_alpha(vecfilt):
    header = b"P7\nWIDTH 27\nHEIGHT 21\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n"
    Path("in.pam").write_bytes(header + pixels(4).tobytes())
    vecfilt("filter vmf in.pam -o out.pam")
    assert Path("out.pam").read_bytes() == header + filtered(pixels(4), alpha=True).tobytes()


@pytest.mark.parametrize("white", [15, 100, 1023, 4095])
def test_another_maximum_is_stretched_and_then_restored(vecfilt, white):
    values = np.arange(white + 1).astype(">u2" if white > 255 else "u1")
    data = f"P5\n# ramp\n{white + 1} 1\n{white}\n".encode() + values.tobytes()
    Path("in.pgm").write_bytes(data * 2)
    image = vecfilt_c.imread("in.pgm")
    assert (image.shape, image.max()) == ((2, 1, white + 1), np.iinfo(image.dtype).max)
    vecfilt(COPY, "in.pgm -o out.pgm")
    assert Path("out.pgm").read_bytes() == data * 2


@pytest.mark.parametrize(
    "data",
    [
        PLAIN.encode(),
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.replace("\n", "\r\n").encode(),
        PLAIN.replace("\n", "\r").encode(),
        PLAIN.replace(" ", "\t").encode(),
        PLAIN.replace("two", "zwölf P6").encode("latin-1"),
        PLAIN.replace("3\n40", "3 # Pixel\n040").encode(),
        f"\n\n{PLAIN}\n\n\x1a".encode(),
        PLAIN.strip().encode(),
        b"P6\r\n2 1\r\n255\r\n\1\2\3\x28\x32\x3c",
        b"P6 2 1 255 \1\2\3\x28\x32\x3c\n",
    ],
)
def test_as_editors_save_it(read, data):
    assert read(data).tolist() == [[[1, 2, 3], [40, 50, 60]]]


def test_pixels_that_look_like_white_space_or_comments_are_pixels(read):
    assert read(b"P5\n4 1\n255\n\n #\r").tolist() == [[10, 32, 35, 13]]


def test_in_a_bitmap_one_is_black(read):
    assert read(b"P1 3 1 101").tolist() == read(b"P4 3 1\n\xa0").tolist() == [[0, 255, 0]]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("60", "300", "above its declared maximum"),
        ("60", "-60", "'-60'"),
        ("60", "6.5", "whole number"),
        ("60", "", "5 values"),
        ("60", "60 70", "7 values"),
        ("2 1", "2,1", "width"),
        ("255", "0", "up to 0"),
    ],
)
def test_a_doubtful_file_is_refused_with_the_cause(read, old, new, cause):
    with pytest.raises(ValueError, match=cause):
        read(PLAIN.replace(old, new).encode())


@pytest.mark.parametrize("white", [15, 1000])
def test_a_tiff_gets_the_stretched_values(vecfilt, white):
    Path("in.pgm").write_text(f"P2 3 1 {white} 0 7 {white}\n")
    vecfilt(COPY, "in.pgm -o out.tif")
    assert_same(tifffile.imread("out.tif"), vecfilt_c.imread("in.pgm"))
