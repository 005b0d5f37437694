"""Every way in gives the same bytes, and bad input is named."""

import collections
import io
import sys

import dask.array as da
import numpy as np
import pytest
from PIL import Image

from training.held_out import sequence_scenes as scenes
from vecfilt_c import DenoiseWarning, backends, denoise, diagnose

NIGHT = scenes.night(side=96, count=7, stars=15, hits=4, hot=10).damaged
FILM = scenes.soil(scenes.film(count=6, shape=(72, 280)))
CLEAN_NIGHT, CLEAN_FILM = denoise(NIGHT, time_axis=0), denoise(FILM, time_axis=0)
same = np.testing.assert_array_equal


def test_the_other_frames_matter_here():
    assert (denoise(NIGHT, channel_axis=None) != CLEAN_NIGHT).any((1, 2)).all()
    assert (denoise(FILM) != CLEAN_FILM).any((1, 2, 3)).all()


@pytest.mark.parametrize(
    ("index", "nearest"),
    [(0, [1, 2, 3, 4]), (1, [4, 0, 3, 2]), (3, [5, 4, 2, 1]), (5, [1, 2, 3, 4])],
)
def test_a_stack_is_each_frame_with_its_four_nearest_in_any_order(index, nearest):
    same(denoise(FILM[index], others=FILM[nearest]), CLEAN_FILM[index])
    same(denoise(FILM[index], others=iter(FILM[nearest[::-1]])), CLEAN_FILM[index])


@pytest.mark.parametrize("backend", backends())
@pytest.mark.parametrize("threads", [1, 3])
def test_back_ends_and_threads_change_nothing(backend, threads):
    same(denoise(NIGHT, time_axis=0, backend=backend, threads=threads), CLEAN_NIGHT)
    same(
        denoise(FILM[2], others=FILM[[0, 1, 3, 4]], backend=backend, threads=threads), CLEAN_FILM[2]
    )


@pytest.mark.parametrize("dtype", [">u2", "i4", "u4", "i8", "u8", "f4", ">f8"])
def test_the_dtype_changes_only_the_rounding(dtype):
    result = denoise(NIGHT.astype(dtype), time_axis=0)
    assert result.dtype == dtype
    np.testing.assert_allclose(result.astype(float), CLEAN_NIGHT, atol=0.51)


@pytest.mark.parametrize(
    ("dtype", "gain", "offset"),
    [("i1", 1, -128), ("i2", 4, -500), ("f2", 1, 0), ("f8", 2.0**-900, 0), ("f8", 2.0**900, 0)],
)
def test_any_scale_serves(dtype, gain, offset):
    result = denoise((FILM * float(gain) + offset).astype(dtype), time_axis=0)
    assert np.mean(np.abs((result.astype(float) - offset) / gain - CLEAN_FILM) > 1) < 0.0005


def test_axes_may_lie_anywhere():
    same(denoise(NIGHT.transpose(1, 2, 0), time_axis=-1), CLEAN_NIGHT.transpose(1, 2, 0))
    planar = denoise(FILM.transpose(3, 0, 1, 2), time_axis=1, channel_axis=0)
    same(planar, CLEAN_FILM.transpose(3, 0, 1, 2))
    narrow = NIGHT[:, :, :12]  # Its last axis is short, but rows and columns must remain.
    same(denoise(narrow, time_axis=0), denoise(narrow, time_axis=0, channel_axis=None))


@pytest.mark.parametrize("wrap", [np.asarray, da.from_array])
@pytest.mark.parametrize("time_axis", [0, 1])
def test_other_leading_axes_are_separate_sequences(wrap, time_axis):
    both = np.stack([NIGHT, NIGHT[::-1]], 1 - time_axis)
    result = denoise(wrap(both), time_axis=time_axis, channel_axis=None)
    same(result, np.stack([CLEAN_NIGHT, CLEAN_NIGHT[::-1]], 1 - time_axis))


@pytest.mark.parametrize("threads", [1, 3])
def test_in_place_uses_the_frames_as_they_were(threads):
    frames = NIGHT.copy()
    assert denoise(frames, time_axis=0, out=frames, threads=threads) is frames
    same(frames, CLEAN_NIGHT)
    frames = NIGHT.copy()
    same(denoise(frames, time_axis=0, out=frames[::-1], threads=threads), CLEAN_NIGHT)


def test_out_may_be_one_of_the_others():
    frames = FILM.copy()
    denoise(frames[2], others=[frames[t] for t in (0, 1, 3, 4)], out=frames[1])
    same(frames[1], CLEAN_FILM[2])


@pytest.mark.parametrize("chunks", [(1, -1, -1, -1), (4, 50, 100, 2)])
def test_dask_gives_the_same(chunks):
    lazy = da.from_array(FILM, chunks)
    result, replaced = denoise(lazy, time_axis=0, return_mask=True)
    assert result.chunks == lazy.chunks
    same(result.compute(), CLEAN_FILM)
    same(replaced.compute(), CLEAN_FILM != FILM)
    same(denoise(lazy[2], others=[lazy[0], FILM[1], lazy[3], FILM[4]]).compute(), CLEAN_FILM[2])
    same(denoise(FILM[2], others=lazy[[0, 1, 3, 4]]), CLEAN_FILM[2])


def test_dask_reads_each_chunk_once_and_only_when_asked():
    reads = collections.Counter()

    def read(block_id):
        reads[block_id[0]] += 1
        return NIGHT[block_id[0]][None]

    lazy = da.map_blocks(read, chunks=((1,) * 7, (96,), (96,)), meta=NIGHT[:0, :0, :0])
    result = denoise(lazy, time_axis=0)
    assert not reads
    same(result.compute(scheduler="sync"), CLEAN_NIGHT)
    assert reads == dict.fromkeys(range(7), 1)


def test_dask_raises_its_doubt_when_computed():
    lone = denoise(da.from_array(NIGHT[:1]), time_axis=0)
    with pytest.warns(DenoiseWarning, match="no other frame"):
        lone.compute(scheduler="sync")


@pytest.mark.parametrize("wrap", [np.ma.asarray, lambda x: da.from_array(x, (2, -1, -1))])
def test_masked_values_are_missing_in_every_frame(wrap):
    mask = np.random.default_rng(0).random(NIGHT.shape) < 0.01
    mask[3, 20:60] = True
    masked = np.ma.MaskedArray(np.where(mask, 60_000, NIGHT).astype(np.uint16), mask)
    expected = denoise(np.where(mask, np.nan, NIGHT).astype(np.float32), time_axis=0)
    result = denoise(wrap(masked), time_axis=0)
    result = result.compute() if isinstance(result, da.Array) else result
    same(result.mask, mask)
    same(result.data, np.where(mask, 60_000, np.floor(expected + 0.5)))
    same(denoise(masked[3], others=masked[[1, 2, 4, 5]]).data, result.data[3])


def test_pillow_frames():
    frame, *others = (Image.fromarray(FILM[t]).convert("RGBA") for t in (2, 0, 1, 3, 4))
    same(np.array(denoise(frame, others=others))[..., :3], CLEAN_FILM[2])


@pytest.mark.parametrize("wrap", [np.asarray, da.from_array])
@pytest.mark.parametrize("shape", [(96, 96), (7, 96, 96)])
def test_a_mask_still_names_all_that_is_repaired(wrap, shape):
    known = np.random.default_rng(0).random(shape) < 0.01
    expected = denoise(NIGHT, mask=known, channel_axis=None)
    same(denoise(wrap(NIGHT), time_axis=0, mask=known), expected)
    last = np.moveaxis(known, 0, -1) if known.ndim == 3 else known
    result = denoise(wrap(NIGHT.transpose(1, 2, 0)), time_axis=2, mask=last)
    same(result, expected.transpose(1, 2, 0))


@pytest.mark.parametrize("wrap", [np.asarray, da.from_array])
@pytest.mark.parametrize(
    "shape", [(0, 9, 9), (3, 0, 9), (3, 1, 1), (2, 1, 40), (3, 9, 9), (3, 40, 40)]
)
def test_empty_tiny_and_flat_frames_come_back(wrap, shape):
    flat = np.full(shape, 7, np.uint8)
    same(denoise(wrap(flat), time_axis=0), flat)


def test_a_long_sequence_shows_its_progress(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", Terminal())
    denoise(NIGHT, time_axis=0)
    assert not sys.stderr.getvalue()
    denoise(np.zeros((100, 4, 4)), time_axis=0)
    assert "/100" in sys.stderr.getvalue()


ONE = NIGHT[0]
NOT_FINITE = np.full(ONE.shape, np.nan)


@pytest.mark.parametrize(
    ("image", "keywords", "error", "words"),
    [
        (ONE, {"others": [ONE, ONE[1:]]}, ValueError, r"others\[1\] has shape \(95, 96\)"),
        (ONE, {"others": [ONE * 1.0]}, TypeError, r"others\[0\] has dtype float64.*uint16"),
        (ONE, {"others": [ONE, "next.png"]}, TypeError, r"others\[1\].*imread"),
        (ONE, {"others": []}, ValueError, "1 to 8 frames, got none"),
        (ONE, {"others": [ONE] * 9}, ValueError, "1 to 8 frames, got more"),
        (ONE, {"others": ONE}, ValueError, "must hold frames, but is one"),
        (ONE, {"others": 3}, TypeError, "must hold frames, got int"),
        (
            ONE * 1.0,
            {"others": [NOT_FINITE], "nan_policy": "raise"},
            ValueError,
            r"others\[0\].*NaN",
        ),
        (ONE[0], {"others": [ONE[1]]}, ValueError, "must have rows and columns"),
        (FILM, {"others": [FILM]}, ValueError, "must be one frame"),
        (NIGHT, {"others": [NIGHT], "time_axis": 0}, ValueError, "cannot be combined"),
        (ONE, {"time_axis": 0}, ValueError, "each frame must have rows and columns"),
        (NIGHT, {"time_axis": 3}, ValueError, "time_axis must be from -3 to 2"),
        (NIGHT, {"time_axis": True}, TypeError, "time_axis must be an integer"),
        (NIGHT, {"time_axis": 0, "channel_axis": -1}, ValueError, "beside the rows and columns"),
        (FILM, {"time_axis": 3, "channel_axis": -1}, ValueError, "must be two axes"),
        (da.from_array(NIGHT), {"time_axis": 0, "polarity": "up"}, ValueError, "polarity must be"),
    ],
)
def test_bad_input_is_named(image, keywords, error, words):
    with pytest.raises(error, match=words):
        denoise(image, **keywords)


def test_a_refusal_comes_before_anything_is_written():
    frames = NIGHT.astype(float)
    frames[-1, 0, 0] = np.nan
    before = frames.copy()
    with pytest.raises(ValueError, match="NaN"):
        denoise(frames, time_axis=0, nan_policy="raise", out=frames)
    same(frames, before)


def test_diagnose_refuses_a_lazy_frame():
    with pytest.raises(TypeError, match="in memory"):
        diagnose(da.from_array(ONE), others=[ONE])
