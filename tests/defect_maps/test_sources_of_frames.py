import sys
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

from vecfilt_c import find_defects

WARM = np.zeros((40, 50), bool)
WARM[[5, 20, 39], [7, 30, 0]] = True
STACK = (np.random.default_rng(0).normal(100, 5, (6, 40, 50)) + 25 * WARM).astype(np.uint8)


def one_buffer():
    """As a camera's driver hands out frames."""
    buffer = np.empty(WARM.shape, np.float32)
    for frame in STACK:
        buffer[...] = frame
        yield buffer


SOURCES = {
    "stack": lambda: STACK,
    "list": lambda: list(STACK),
    "nested lists": lambda: STACK.tolist(),
    "one buffer": one_buffer,
    "stacks": lambda: (STACK[:4], STACK[4:]),
    "Pillow": lambda: map(Image.fromarray, STACK),
    "byte-swapped": lambda: STACK.astype(">i4"),
    "half floats": lambda: STACK.astype(np.float16),
    "Dask": lambda: pytest.importorskip("dask.array").from_array(STACK, (4, 20, 20)),
    "CCDData": lambda: [
        pytest.importorskip("astropy.nddata").CCDData(frame, unit="adu") for frame in STACK
    ],
}


@pytest.mark.parametrize("source", SOURCES)
def test_any_source(source):
    assert_array_equal(find_defects(SOURCES[source]()), WARM, strict=True)


def test_any_axes():
    assert_array_equal(find_defects(STACK.reshape(2, 3, 40, 50), channel_axis=None), WARM)
    assert_array_equal(find_defects(STACK[None], channel_axis=0), WARM[None], strict=True)
    assert find_defects(np.moveaxis(STACK[:3], 0, 2)).shape == (40, 50, 3)
    assert find_defects(STACK[0].tolist()).shape == WARM.shape


def test_a_dataset_is_read_a_chunk_of_frames_at_a_time():
    class Dataset:
        shape, dtype, chunks = STACK.shape, STACK.dtype, (2, 10, 10)

        def __getitem__(self, index):
            reads.append(len(STACK[index]))
            return STACK[index]

    reads = []
    assert_array_equal(find_defects(Dataset()), WARM)
    assert reads == [2, 2, 2]


def test_memory_does_not_grow_with_the_frames():
    def peak(count):
        rng = np.random.default_rng(0)
        tracemalloc.start()
        try:
            find_defects(rng.normal(0, 1, (200, 200)) for _ in range(count))
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(4) * 1.1 > peak(40)


def test_threads_change_nothing():
    frames = np.random.default_rng(0).standard_t(3, (2, 900, 700))
    assert_array_equal(find_defects(frames, threads=1), find_defects(frames, threads=3))


@pytest.mark.parametrize("cfa", ["auto", "RGGB"])
@pytest.mark.parametrize("shape", [(1, 1), (1, 70), (70, 1), (2, 3), (9, 5, 17)])
@pytest.mark.parametrize("value", [0, np.nan, np.inf, 1e300])
@pytest.mark.filterwarnings("error")
def test_tiny_and_blank_frames(shape, value, cfa):
    assert not find_defects(np.full(shape, value), cfa=cfa).any()


@pytest.mark.parametrize("is_terminal", [False, True])
def test_progress_shows_in_a_terminal(capsys, monkeypatch, is_terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    find_defects(STACK)
    assert ("0/6" in capsys.readouterr().err) == is_terminal


@pytest.mark.parametrize(
    ("frames", "keywords", "error", "message"),
    [
        ([], {}, ValueError, "frames is empty"),
        (STACK[:0], {}, ValueError, "frames is empty"),
        (STACK[0, :0], {}, ValueError, "a frame is empty"),
        ([STACK[0], STACK[1, 1:]], {}, ValueError, r"frame 2 has shape \(39, 50\).*\(40, 50\)"),
        (STACK[0, 0], {}, ValueError, "rows and columns"),
        ("dark.fits", {}, TypeError, "imread"),
        (["a.fits", "b.fits"], {}, TypeError, "imread"),
        (None, {}, TypeError, "array of numbers"),
        (STACK > 0, {}, TypeError, "dtype bool"),
        (STACK, {"sensitivity": 0}, ValueError, "sensitivity"),
        (STACK, {"cfa": "RGBW"}, ValueError, "cfa"),
        (STACK, {"threads": 0}, ValueError, "threads"),
        (STACK, {"channel_axis": 3}, ValueError, "channel_axis"),
        (np.zeros((9, 9, 3)), {"cfa": "RGGB"}, ValueError, "one channel"),
    ],
)
def test_refusals(frames, keywords, error, message):
    with pytest.raises(error, match=message):
        find_defects(frames, **keywords)
