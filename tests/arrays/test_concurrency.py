import os
import pickle
import sys
import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from array_helpers import NAMES, assert_same, photo, random_image, run, run_python, with_holes
from hypothesis import given
from hypothesis import strategies as st

import vecfilt_c
from vecfilt_c._arrays.threads import run_all, usable_cpus
from vecfilt_c._filters.bands import cut_bands


@pytest.fixture
def started(monkeypatch):
    """The threads started during a test."""
    threads, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda self: threads.append(self) or start(self))
    monkeypatch.delenv("VECFILT_THREADS", raising=False)
    return threads


@pytest.mark.parametrize("name", NAMES)
def test_every_thread_count_gives_the_same_bytes(name, eager_threads):
    for image in (photo(), with_holes(photo() / 255, 0.02)):
        expected = run(name, image, threads=1)
        for threads in (2, 7):
            assert_same(run(name, image, threads=threads), expected)


@pytest.mark.parametrize("size", [3, (3, 3, 3)])
@pytest.mark.parametrize("shape", [(1, 2, 3000, 3), (60, 4, 5, 3), (30, 2, 4, 5, 3), (2, 99, 5, 3)])
def test_bands_along_any_axis(shape, size, eager_threads, started):
    image = random_image(shape)
    result, mask = vecfilt_c.pgf(image, size=size, threads=3, return_mask=True)
    assert len(started) == 2
    assert_same(result, vecfilt_c.pgf(image, size=size, threads=1))
    assert_same(mask, (result != image).any(axis=-1))
    assert_same(run("kvmf", image, size=size, threads=3), run("kvmf", image, size=size, threads=1))


@given(st.lists(st.integers(1, 40), min_size=3, max_size=4), st.integers(1, 9), st.integers(1, 9))
def test_bands_cover_each_pixel_once(shape, threads, each):
    visits = np.zeros(shape, int)
    for band in cut_bands(tuple(shape), (1, 3, 3), threads, threads * each):
        visits[band] += 1
    assert (visits == 1).all()


def test_how_many_threads_are_used(started, monkeypatch):
    def threads_used(image, **keywords):
        started.clear()
        vecfilt_c.vmf(image, **keywords)
        return len(started) + 1

    large = np.zeros((1500, 1500, 3), np.uint8)
    assert threads_used(photo(), threads=8) == 1
    assert min(2, usable_cpus()) <= threads_used(large) <= usable_cpus()
    assert threads_used(np.zeros((64, 64, 512), np.uint8), channel_axis=-1, threads=2) == 2
    monkeypatch.setenv("VECFILT_THREADS", "3")
    assert threads_used(large) == 3
    assert threads_used(large, threads=2) == 2


def test_the_caller_does_the_work_when_no_thread_can_start(eager_threads, monkeypatch):
    def refuse(self):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert_same(vecfilt_c.vmf(photo(), threads=4), vecfilt_c.vmf(photo(), threads=1))


def test_a_failure_on_one_thread_stops_the_others(started):
    all_running = threading.Barrier(3)

    def task(item, poll):
        all_running.wait(30)
        if item == 1:
            raise MemoryError
        while True:
            poll()

    with pytest.raises(MemoryError):
        run_all(task, range(3), 3)
    assert not any(thread.is_alive() for thread in started)


def test_calls_from_many_threads_at_once(eager_threads):
    calls = [(name, random_image((40, 50, 3), seed=seed)) for seed, name in enumerate(NAMES)] * 2
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(lambda call: run(*call, threads=2), calls))
    for call, result in zip(calls, results, strict=True):
        assert_same(result, run(*call, threads=1))


def test_many_threads_share_one_image_and_its_settings():
    """On free-threaded Python they truly run at once, and importing must leave the GIL off."""
    script = """
        import sys, threading, numpy as np, vecfilt_c
        from concurrent.futures import ThreadPoolExecutor
        threading.stack_size(128 * 1024)  # musl's default, the smallest of any platform
        image = np.random.default_rng(0).integers(0, 256, (24, 40, 3), np.uint8)
        calls = [vecfilt_c.denoise, vecfilt_c.vmf, vecfilt_c.pgf, vecfilt_c.acwddf, vecfilt_c.fvmf]
        calls += [lambda x: vecfilt_c.vmf(x, size=5), lambda x: vecfilt_c.metrics.ncd(x, x[::-1])]
        together = threading.Barrier(32)

        def work(_):
            together.wait(60)
            return [np.asarray(call(x)).tobytes() for x in (image, image / 255) for call in calls]

        with ThreadPoolExecutor(32) as pool:
            results = list(pool.map(work, range(96)))
        together = threading.Barrier(1)
        assert results == [work(0)] * 96
        print(getattr(sys, "_is_gil_enabled", lambda: True)())
    """
    assert run_python(script) == str(not sysconfig.get_config_var("Py_GIL_DISABLED"))


def test_filters_can_be_pickled():
    for name in NAMES:
        function = getattr(vecfilt_c, name)
        assert pickle.loads(pickle.dumps(function)) is function


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_can_use_threads_after_its_parent_has():
    script = """
        import functools, multiprocessing, numpy as np, vecfilt_c
        image = np.random.default_rng(0).integers(0, 256, (900, 900, 3), np.uint8)
        median = functools.partial(vecfilt_c.vmf, threads=2)
        expected = median(image)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(all((result == expected).all() for result in pool.map(median, [image] * 2)))
    """
    assert run_python(script) == "True"


@pytest.mark.parametrize("threads", [1, 3])
def test_ctrl_c_stops_a_call_that_would_take_hours(threads):
    script = f"""
        import signal, threading, numpy as np, vecfilt_c
        signal.signal(signal.SIGINT, signal.default_int_handler)
        row = np.random.default_rng(0).integers(0, 256, (4000, 3), np.uint8)
        image = np.broadcast_to(row, (4000, 4000, 3))
        timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
        try:
            timer.start()
            vecfilt_c.vmf(image, size=31, threads={threads}, backend="reference")
        except KeyboardInterrupt:
            timer.join()
            print(threading.active_count())
    """
    assert run_python(script) == "1"


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limit on address space")
def test_a_failed_allocation_of_working_memory_is_a_memory_error():
    script = """
        import os, resource, numpy as np, vecfilt_c
        image, out = np.ones((2, 40, 40, 512))
        pages = int(open("/proc/self/statm").read().split()[0])
        limit = pages * os.sysconf("SC_PAGE_SIZE") + 2**20
        resource.setrlimit(resource.RLIMIT_AS, (limit, resource.RLIM_INFINITY))
        try:
            vecfilt_c.vmf(image, size=31, channel_axis=-1, out=out)
        except MemoryError as error:
            print(error)
    """
    assert "working" in run_python(script)


def test_a_result_too_large_to_hold_is_a_memory_error():
    with pytest.raises(MemoryError):
        vecfilt_c.vmf(np.broadcast_to(np.float32(0), (2**29, 2**29)), nan_policy="raise")


def test_importing_loads_nothing_heavy():
    script = """
        import sys, numpy
        before = set(sys.modules)
        import vecfilt_c
        vecfilt_c.vmf([[1.0]])
        new = set(sys.modules) - before
        print(*new, *{name.partition(".")[0] for name in new})
    """
    heavy = {"PIL", "astropy", "concurrent", "dask", "numpy.ma", "scipy", "tifffile", "tqdm"}
    assert not heavy & set(run_python(script).split())
