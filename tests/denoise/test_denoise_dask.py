"""A Dask array gives the bytes of the same array in memory."""

import dask
import dask.array as da
import distributed
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from vecfilt_c import denoise


@pytest.mark.parametrize("chunks", [-1, (100, 77, 1), ((1, 288, 1), (256, 44), 3)])
def test_equals_memory(noisy, restored, chunks):
    image = da.from_array(noisy, chunks)
    result, replaced = denoise(image, return_mask=True)
    assert result.chunks == replaced.chunks == image.chunks
    result, replaced = dask.compute(result, replaced)
    assert_array_equal(result, restored)
    assert_array_equal(replaced, restored != noisy)


@pytest.mark.parametrize("length", [5, 257, 263, 264])
def test_thin_last_tile(noisy, length):
    image = noisy[:length, :length, 0]
    assert_array_equal(denoise(da.from_array(image, 128)).compute(), denoise(image))


def test_batch_of_planar_floats(photo, noisy):
    batch = np.moveaxis(np.stack([photo / 255, noisy * 16.0, noisy / 255]), -1, 1)
    result = denoise(da.from_array(batch, (2, 1, 256, 256)), channel_axis=1)
    assert_array_equal(result.compute(), denoise(batch, channel_axis=1))


@pytest.mark.parametrize("wrap", [np.asarray, lambda mask: da.from_array(mask, 90)])
def test_known_defects(photo, noisy, wrap):
    mask = (noisy != photo).any(axis=2)
    expected = denoise(noisy, mask=mask)
    assert_array_equal(denoise(da.from_array(noisy, 200), mask=wrap(mask)).compute(), expected)
    assert_array_equal(denoise(noisy, mask=wrap(mask)), expected)


def test_nothing_is_computed_early(noisy):
    def refuse(*_, **__):
        raise AssertionError("computed")

    with dask.config.set(scheduler=refuse):
        assert isinstance(denoise(da.from_array(noisy / 255, 100)), da.Array)


def test_out_is_refused(noisy):
    with pytest.raises(TypeError, match="out cannot be used with a Dask array"):
        denoise(da.from_array(noisy), out=noisy.copy())


def test_on_two_processes(noisy, restored):
    loopback = {"host": "127.0.0.1", "dashboard_address": None}
    loopback["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        distributed.Client(cluster),
    ):
        assert_array_equal(denoise(da.from_array(noisy, (256, 256, 3))).compute(), restored)
