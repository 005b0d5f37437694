"""PngSuite and the EXIF orientation photographs, through the command."""

import cv2
import numpy as np
import png
import pytest
from file_samples import COPY, assert_same, filtered, read_with_opencv, read_with_pypng

import vecfilt_c

KEPT_CHUNKS = {b"gAMA", b"cHRM", b"tEXt", b"zTXt", b"iTXt", b"eXIf"}


def kept_chunks(path):
    return sorted(c for c in png.Reader(bytes=path.read_bytes()).chunks() if c[0] in KEPT_CHUNKS)


def test_pngsuite_keeps_pixels_depth_alpha_and_chunks(vecfilt, test_data, tmp_path):
    sources = sorted((test_data / "formats/pngsuite").iterdir())
    assert len(sources) > 150
    assert vecfilt("filter vmf -o out", sources[0].parent).err == ""
    for source in sources:
        result, samples = tmp_path / "out" / source.name, read_with_pypng(source)
        expected = filtered(samples, alpha=samples.shape[2] in (2, 4))
        np.testing.assert_array_equal(read_with_pypng(result), expected, source.name, strict=True)
        assert_same(np.atleast_3d(vecfilt_c.imread(source)), samples)
        assert kept_chunks(result) == kept_chunks(source), source.name


def test_pngsuite_through_denoise_keeps_depth_and_alpha(vecfilt, test_data, tmp_path):
    folder = test_data / "formats/pngsuite"
    vecfilt("denoise -o out --save-mask masks", folder)
    for source in folder.iterdir():
        before, after = read_with_pypng(source), read_with_pypng(tmp_path / "out" / source.name)
        repaired = np.atleast_3d(read_with_opencv(tmp_path / f"masks/{source.name}.mask.tif")) > 0
        colours = repaired.shape[2]
        assert (after.shape, after.dtype) == (before.shape, before.dtype)
        assert_same((after != before)[..., :colours], repaired)
        assert_same(after[..., colours:], before[..., colours:])


def test_pngsuite_converts_to_tiff_without_loss(vecfilt, test_data, tmp_path):
    folder = test_data / "formats/pngsuite"
    vecfilt(COPY, folder, "-o out --format tif")
    for source in folder.iterdir():
        result = vecfilt_c.imread(tmp_path / "out" / f"{source.stem}.tif")
        assert_same(np.atleast_3d(result), read_with_pypng(source))


@pytest.mark.parametrize("orientation", [1, 3, 6, 8])
def test_turned_photographs_are_shown_the_same_way_up(vecfilt, test_data, orientation):
    source = test_data / f"formats/exif-orientation/Landscape_{orientation}.jpg"
    shown = read_with_opencv(source, cv2.IMREAD_COLOR)
    assert shown.shape == (1200, 1800, 3)
    assert np.abs(vecfilt_c.imread(source).astype(int) - shown).mean() < 0.5
    expected = vecfilt_c.fpgf(shown)
    for name, tolerance in (("out.jpg", 2), ("out.bmp", 0.5)):
        vecfilt("filter fpgf", source, "-o", name)
        result = read_with_opencv(name, cv2.IMREAD_COLOR)
        assert np.abs(result.astype(int) - expected).mean() < tolerance
