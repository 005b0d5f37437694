import weakref

import numpy as np
import pytest
from array_helpers import (
    MODES,
    NAMES,
    assert_same,
    photo,
    random_image,
    run,
    run_python,
    with_holes,
)
from hypothesis import given
from hypothesis import strategies as st

import vecfilt_c

dask = pytest.importorskip("dask")
da = pytest.importorskip("dask.array")


@pytest.fixture(autouse=True)
def one_task_at_a_time():
    with dask.config.set(scheduler="synchronous"):
        yield


def assert_lazy_equals_eager(name, image, chunks, **keywords):
    lazy = da.from_array(image, chunks)
    result = run(name, lazy, **keywords)
    assert (result.chunks, result.dtype) == (lazy.chunks, lazy.dtype)
    assert_same(result.compute(), run(name, image, **keywords))


class Store:
    """An array on disk, as Dask sees it. It counts reads, and the most values held at once."""

    def __init__(self, image):
        self.image, self.shape, self.dtype, self.ndim = image, image.shape, image.dtype, image.ndim
        self.reads, self.most_held = [], 0

    def __getitem__(self, index):
        chunk = self.image[index].copy()
        if chunk.size:
            self.reads.append(weakref.ref(chunk))
            alive = [read() for read in self.reads]
            self.most_held = max(self.most_held, sum(a.size for a in alive if a is not None))
        return chunk

    def __setitem__(self, index, chunk):
        self.image[index] = chunk

    def lazy(self, chunks):
        return da.from_array(self, chunks, name=False)


@pytest.mark.parametrize("name", NAMES)
def test_every_filter_on_uneven_chunks(name):
    assert_lazy_equals_eager(name, photo(), ((30, 1, 17), (21, 35), 3))
    assert_lazy_equals_eager(name, with_holes(np.float32(photo() / 255)), (25, 56, 3))


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("chunks", [(2, 3, 1), ((1, 0, 11, 1), (5, 9), 2), (1, -1, -1), -1])
def test_every_mode_with_chunks_smaller_than_the_window(chunks, mode):
    keywords = {"size": (7, 5), "mode": mode, "cval": 1}
    assert_lazy_equals_eager("vmf", photo(13, 14), chunks, **keywords)
    holed = with_holes(photo(13, 14) / 255)
    assert_lazy_equals_eager("kvmf", holed, chunks, nan_policy="fill", data_range=1, **keywords)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("name", ["fastamf", "fapgf"])
def test_a_filter_that_reads_beyond_its_window_gets_a_wider_halo(name, mode):
    image = random_image((24, 24, 3))
    keywords = {"mode": mode, "threshold": 60 if name == "fastamf" else 130}
    for each in image, with_holes(image / 255):
        assert_lazy_equals_eager(name, each, (6, 6, 3), **keywords)


@given(st.data())
def test_any_layout_window_and_chunks(data):
    pixels = data.draw(st.lists(st.integers(1, 9), min_size=2, max_size=4))
    axis = data.draw(st.none() | st.integers(0, len(pixels)))
    shape = pixels if axis is None else [*pixels[:axis], 2, *pixels[axis:]]
    sides = st.lists(st.sampled_from([3, 1, 5]), min_size=2, max_size=min(len(pixels), 3))
    image = random_image(shape, data.draw(st.sampled_from(["u1", ">u2", "f4"])))
    assert_lazy_equals_eager(
        data.draw(st.sampled_from(["vmf", "kvmf"])),
        with_holes(image) if image.dtype.kind == "f" else image,
        tuple(data.draw(st.integers((length + 2) // 3, length)) for length in shape),
        size=tuple(data.draw(sides)),
        mode=data.draw(st.sampled_from(MODES)),
        channel_axis=axis,
    )


@pytest.mark.parametrize("axis", [0, 2, None])
def test_the_mask_is_lazy_too(axis):
    image = np.moveaxis(photo(), -1, axis or 0)
    result, mask = vecfilt_c.pgf(da.from_array(image, 20), channel_axis=axis, return_mask=True)
    expected, expected_mask = vecfilt_c.pgf(image, channel_axis=axis, return_mask=True)
    assert (mask.shape, mask.dtype) == (expected_mask.shape, bool)
    assert_same(mask.compute(), expected_mask)
    assert_same(result.compute(), expected)


def test_results_with_other_settings_do_not_collide_in_one_graph():
    lazy = da.from_array(photo(), 30)
    calls = [("vmf", {}), ("vmf", {"norm": 1}), ("kvmf", {}), ("kvmf", {"beta": 2})]
    calls += [("wvmf", {"weights": np.eye(3)}), ("wvmf", {"weights": np.eye(3)[::-1]})]
    results = dask.compute(*(vecfilt_c.apply(name, lazy, **keywords) for name, keywords in calls))
    for (name, keywords), result in zip(calls, results, strict=True):
        assert_same(result, vecfilt_c.apply(name, photo(), **keywords))


@pytest.mark.parametrize(("name", "passes"), [("vmf", 1), ("pgf", 2), ("kvmf", 2)])
def test_nothing_is_read_early_or_held_between_passes(name, passes):
    source = Store(random_image((400, 8, 3), "f4"))
    target = Store(np.zeros_like(source.image))
    result = run(name, source.lazy((5, -1, -1)))
    assert not source.reads
    result.store(target)
    assert len(source.reads) <= 80 * passes
    assert source.most_held < source.image.size / 8
    assert_same(target.image, run(name, source.image))


def delayed_strips(image):
    strips = [image[row : row + 12] for row in range(0, len(image), 12)]
    return da.concatenate(
        [da.from_delayed(dask.delayed(np.copy)(each), each.shape, each.dtype) for each in strips]
    )


SOURCES = {
    "delayed": delayed_strips,
    "persisted": lambda image: delayed_strips(image).persist(),
    "optimised": lambda image: dask.optimize(delayed_strips(image) * 1)[0],
    "inlined": lambda image: da.from_array(Store(image), 20, inline_array=True),
    "rechunked": lambda image: da.from_array(image, 20).rechunk((7, -1, 1))[::-1, 3:],
    "stacked": lambda image: da.stack([da.from_array(image, 30)] * 2),
    "indexed": lambda image: da.from_array(image, 20)[[5, 40, 2, 30, 31]][..., [2, 1, 0]],
    "reduced": lambda image: (lazy := da.from_array(image, 20)) / lazy.max(),
    "random": lambda image: da.random.default_rng(0).random(image.shape, chunks=20),
    "padded": lambda image: da.pad(da.from_array(image, 20), ((2, 2), (0, 3), (0, 0))),
    "filtered": lambda image: vecfilt_c.kvmf(vecfilt_c.pgf(da.from_array(image, 30))),
}


@pytest.mark.parametrize("name", ["pgf", "kvmf"])
@pytest.mark.parametrize("source", SOURCES)
def test_a_second_pass_over_any_graph(source, name):
    lazy = SOURCES[source](photo() / 255)
    assert_same(run(name, lazy).compute(), run(name, lazy.compute()))


def test_a_chain_of_filters_measures_each_stage_once():
    source = Store(photo() / 255)
    lazy, expected = source.lazy((24, -1, -1)), source.image
    for _ in range(5):
        lazy, expected = vecfilt_c.kvmf(lazy), vecfilt_c.kvmf(expected)
    assert_same(lazy.compute(), expected)
    assert len(source.reads) == 2 * 6


def test_a_second_pass_keeps_annotations():
    with dask.annotate(retries=3):
        lazy = Store(photo()).lazy(20)
    layers = vecfilt_c.kvmf(lazy).dask.layers.values()
    annotated = [layer for layer in layers if layer.annotations == {"retries": 3}]
    assert sum(len(layer) >= lazy.npartitions for layer in annotated) == 2


def test_one_corner_needs_only_the_chunks_near_it():
    source = Store(random_image((100, 100, 3)))
    vecfilt_c.pgf(source.lazy((10, 10, 3)))[:5, :5].compute()
    assert len(source.reads) == 4


@pytest.mark.parametrize("name", ["pgf", "kvmf"])
@pytest.mark.parametrize("chunks", [(8, -1, -1), -1])
def test_the_check_of_scale_looks_at_the_whole_image(chunks, name):
    image = photo() / 255
    image[:8], image[8:16] = 1e-9, 200
    assert_lazy_equals_eager(name, image, chunks)
    image[16:40] *= 255
    with pytest.raises(ValueError, match="data_range"):
        run(name, da.from_array(image, chunks))[-2:].compute()


def test_with_query_planning():
    """Dask chooses its array implementation on import, so this takes a fresh interpreter."""
    run_python("""
        import dask
        dask.config.set({"array.query-planning": True})
        import dask.array as da, numpy as np, vecfilt_c
        from numpy.testing import assert_array_equal
        from skimage import data

        image = vecfilt_c.noise.correlated(data.astronaut()[:300, :60] / 255, 0.1, rng=0)
        lazy = da.from_array(image * 2, (110, 40, 2)) / 2
        assert hasattr(lazy, "expr")
        for source in (lazy, lazy.persist()):
            for function, keywords in [
                (vecfilt_c.vmf, {"mode": "wrap"}),
                (vecfilt_c.kvmf, {}),
                (vecfilt_c.denoise, {}),
                (vecfilt_c.denoise, {"mask": image[..., 0] > 0.9}),
            ]:
                result = function(source, **keywords)
                assert (type(result), result.chunks) == (type(lazy), lazy.chunks)
                assert_array_equal(result.compute(), function(image, **keywords))

        result, mask = vecfilt_c.pgf(vecfilt_c.kvmf(lazy), return_mask=True)
        expected, expected_mask = vecfilt_c.pgf(vecfilt_c.kvmf(image), return_mask=True)
        computed = dask.compute(result[5:] * 2, mask)
        assert_array_equal(computed[0], expected[5:] * 2)
        assert_array_equal(computed[1], expected_mask)
    """)


def test_an_empty_array():
    assert_lazy_equals_eager("kvmf", np.empty((0, 5, 3), np.uint8), 2)


def test_refusals():
    lazy = da.from_array(photo(), 20)
    with pytest.raises(ValueError, match="size must be odd"):
        vecfilt_c.vmf(lazy, size=4)
    with pytest.raises(TypeError, match="to_zarr"):
        vecfilt_c.vmf(lazy, out=photo())
    with pytest.raises(ValueError, match="compute_chunk_sizes"):
        vecfilt_c.vmf(lazy[lazy[:, 0, 0] > 9])
    with pytest.raises(ValueError, match="nan_policy"):
        vecfilt_c.vmf(da.from_array(with_holes(photo()), 20), nan_policy="raise").compute()


def test_zarr_to_zarr_on_a_cluster_of_two_processes(tmp_path):
    distributed, zarr = pytest.importorskip("distributed"), pytest.importorskip("zarr")
    image = np.float32(photo() / 255)
    da.from_array(image, (20, 25, 3)).to_zarr(tmp_path / "noisy.zarr")
    noisy = da.from_zarr(tmp_path / "noisy.zarr")
    loopback = {"host": "127.0.0.1", "dashboard_address": None}
    loopback["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        distributed.Client(cluster),
    ):
        assert dask.config.get("scheduler") == "dask.distributed"
        assert_same(vecfilt_c.kvmf(noisy.persist()).compute(), vecfilt_c.kvmf(image))
        for lazy in (delayed_strips(image), delayed_strips(image).persist() * 1):
            twice = vecfilt_c.kvmf(vecfilt_c.pgf(lazy))
            assert_same(twice.compute(), vecfilt_c.kvmf(vecfilt_c.pgf(image)))
        for name in ("acwddf", "kvmf", "wvmf"):
            run(name, noisy, mode="wrap").to_zarr(tmp_path / name)
            assert_same(zarr.open_array(tmp_path / name)[:], run(name, image, mode="wrap"))


@pytest.mark.parametrize(
    ("held", "declared"), [("f4", "f8"), ("f8", "f4"), ("i8", "u2"), (">u2", "<u2")]
)
def test_chunks_of_another_dtype_are_taken_as_declared(held, declared):
    image = photo().astype(held)
    lazy = da.from_array(image, (20, 20, 3)).map_blocks(np.copy, meta=np.empty((0, 0, 0), declared))
    assert_same(vecfilt_c.vmf(lazy).compute(), vecfilt_c.vmf(image.astype(declared)))


def test_chunks_that_do_not_fit_their_declared_dtype_are_refused():
    lazy = da.from_array(photo() / 7).map_blocks(np.copy, dtype="u1")
    with pytest.raises(TypeError, match="uint8, but a chunk has float64"):
        vecfilt_c.vmf(lazy).compute()


@pytest.mark.parametrize("name", ["denoise", "kvmf"])
def test_a_stack_has_few_tasks_for_each_frame(name):
    frames = random_image((4, 200, 200), "u1")
    lazy, function = da.from_array(frames, (1, -1, -1)), getattr(vecfilt_c, name)
    result = function(lazy, channel_axis=None)
    assert len(result.__dask_graph__()) - len(lazy.__dask_graph__()) <= 4 * len(frames)
    assert_same(result.compute(), function(frames, channel_axis=None))
