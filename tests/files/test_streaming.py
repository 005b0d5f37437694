"""A stack that is decoded a frame at a time gives the frames that reading it whole does."""

import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import tifffile
from astropy.io import fits
from numpy.testing import assert_array_equal

from vecfilt_c._files.load import read_picture, stream_frames

STACK = np.random.default_rng(0).integers(0, 60_000, (4, 3, 20, 24), np.uint16)


def scaled(name, stack):
    image = fits.PrimaryHDU(stack.astype(np.int16))
    image.header.update(BSCALE=0.5, BZERO=7, BLANK=int(image.data.flat[5]))
    image.writeto(name)


def tiled(name, stack):
    images = [fits.CompImageHDU(part) for part in (stack, stack[0])]
    fits.HDUList([fits.PrimaryHDU(), *images]).writeto(name)


def tiff(**options):
    return lambda name, stack: tifffile.imwrite(name, stack, photometric="minisblack", **options)


WRITERS = {
    "plain.fits": fits.writeto,
    "zipped.fits.gz": fits.writeto,
    "scaled.fits": scaled,
    "tiled.fz": tiled,
    "plain.npy": np.save,
    "pages.tif": tiff(compression="zlib"),
    "channels.ome.tif": tiff(metadata={"axes": "TCYX"}),
    "packed.tif": tiff(imagej=True, truncate=True, byteorder=">", metadata={"axes": "TCYX"}),
}
RARER_WRITERS = {
    "tiled.fits.gz": tiled,
    "floats.fz": lambda name, stack: tiled(name, np.float32(stack)),
    "fortran.npy": lambda name, stack: np.save(name, np.asfortranarray(stack)),
    "channels-first.ome.tif": tiff(metadata={"axes": "CTYX"}),
    "volume.tif": tiff(volumetric=True, tile=(16, 16)),
}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("channel_axis", [None, 0, -3, -1])
@pytest.mark.parametrize("name", WRITERS | RARER_WRITERS)
def test_the_frames_are_the_same(name, channel_axis):
    (WRITERS | RARER_WRITERS)[name](name, STACK)
    whole = read_picture(name, channel_axis=channel_axis).frames
    items = stream_frames(name, max_pixels=None, channel_axis=channel_axis)
    for item, frame in zip(items, whole, strict=True):
        assert item.frames_in_file == len(whole)
        assert_array_equal(item.frame.colour, frame.colour, strict=True)


@pytest.mark.parametrize("name", WRITERS)
def test_few_frames_are_held(name):
    stack = np.zeros((12, 2, 60, 2000), np.uint16)
    WRITERS[name](name, stack)
    items = stream_frames(name, max_pixels=None, channel_axis=None)
    tracemalloc.start()
    try:
        held = max(tracemalloc.get_traced_memory()[0] for _ in items)
    finally:
        tracemalloc.stop()
    assert held < stack.nbytes / 4


@pytest.mark.parametrize("name", WRITERS)
def test_a_cut_or_oversized_file_is_refused_before_its_first_frame(name):
    WRITERS[name](name, STACK)
    with pytest.raises(ValueError, match="above the limit"):
        next(stream_frames(name, max_pixels=1000, channel_axis=None))
    content = Path(name).read_bytes()
    Path(name).write_bytes(content[: len(content) // 2])
    with pytest.raises(ValueError, match=f"{name}.*truncated"):
        next(stream_frames(name, max_pixels=None, channel_axis=None))


def test_a_cut_imagej_stack_is_not_taken_for_its_first_plane():
    WRITERS["packed.tif"]("in.tif", STACK)
    Path("in.tif").write_bytes(Path("in.tif").read_bytes()[:-30])
    with pytest.raises(ValueError, match="some of its 12 planes are missing"):
        read_picture("in.tif")

    stale = "ImageJ=1.54\nimages=12\nslices=12\n"
    tifffile.imwrite("in.tif", STACK[0, 0], description=stale, metadata=None)
    with pytest.warns(UserWarning, match="lists pages that are not in it"):
        assert len(read_picture("in.tif").frames) == 1
