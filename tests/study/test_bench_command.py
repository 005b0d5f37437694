import json
import sys
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest
from study_samples import PHOTOS

import vecfilt_c
from vecfilt_c._cli import main
from vecfilt_c.study._timings import measuring, sample

CAT = PHOTOS["cat.png"]


@pytest.fixture
def bench(tmp_path, capsys, monkeypatch):
    """Runs the command with one call for each time, and a small square for the paper's."""
    monkeypatch.setattr(measuring, "SECONDS_FOR_EACH", 1e-9)
    monkeypatch.setattr(measuring, "ROUNDS", 1)
    monkeypatch.setitem(measuring.PAPER["times"], "side", 80)

    def run(image, *options):
        np.save(tmp_path / "clean.npy", image)
        assert main(["bench", str(tmp_path / "clean.npy"), *options]) == 0
        printed = capsys.readouterr()
        assert printed.err == ""
        return json.loads(printed.out) if "--json" in options else printed.out

    return run


def test_json_has_every_filter_on_both_back_ends(bench):
    report = bench(CAT, "--json", "--threads", "2")
    assert (report["version"], report["threads"]) == (1, 2)
    assert report["instruction_set"] == vecfilt_c.backends()[0]
    assert report["cpu"]
    assert list(report["filters"]) == list(vecfilt_c.FILTERS)
    for times in report["filters"].values():
        for kind in ("reference", "fast"):
            assert min(times[kind]["one_thread"], times[kind]["all_threads"]) > 0
    original = report["original_library"]
    assert original["published"]["vmf_seconds"] == 0.36
    assert len(original["time_ranking"]["places"]) == 48


def test_each_column_runs_the_back_end_and_threads_that_it_names(bench, monkeypatch):
    calls = []
    monkeypatch.setattr(measuring, "find_filter", {"gvdf": lambda _, **kw: calls.append(kw)}.get)
    bench(CAT, "--filters", "gvdf", "--backend", "baseline", "--threads", "3")
    assert {(call["backend"], call["threads"]) for call in calls} == {
        (backend, threads) for backend in ("reference", "baseline") for threads in (1, 3)
    }


def test_the_other_libraries_compute_the_same_median(bench):
    medians = bench(CAT, "--json", "--filters", "vmf")["medians"]
    noisy = vecfilt_c.noise.correlated(CAT, 0.1, rng=0)
    by_channel = np.dstack([vecfilt_c.vmf(noisy[..., i]) for i in range(3)])
    psnr = {(each["library"], each["function"]): each["psnr"] for each in medians}
    others = {library: value for (library, _), value in psnr.items() if library != "vecfilt_c"}
    assert others == dict.fromkeys(
        ["OpenCV", "SciPy", "scikit-image", "Pillow"], vecfilt_c.metrics.psnr(CAT, by_channel)
    )
    assert psnr["vecfilt_c", "pgf"] == vecfilt_c.metrics.psnr(CAT, vecfilt_c.pgf(noisy))


def test_the_text_marks_what_is_published(bench):
    text = bench(CAT, "--filters", "vmf", "pgf", "bvdf")
    assert "Published figures from a 2.66 GHz Pentium D. That code was not run here." in text
    assert "13-14x" in text
    assert "Spearman" in text
    assert "overstate" not in text


def test_gains_over_the_untuned_reference_are_marked(bench):
    assert "overstate" in bench(CAT.astype(np.uint16) * 257, "--filters", "vmf")


def test_denoise_is_timed_beside_the_medians(bench):
    line = bench(CAT, "--filters", "denoise").splitlines()[-1]
    restored = vecfilt_c.denoise(vecfilt_c.noise.correlated(CAT, 0.1, rng=0))
    assert line.split()[1::2] == ["denoise", f"{vecfilt_c.metrics.psnr(CAT, restored):.2f}"]


def test_a_library_that_is_missing_or_unable_is_named(bench, monkeypatch):
    monkeypatch.setitem(sys.modules, "cv2", None)
    text = bench(CAT.astype(np.uint16) * 257, "--filters", "vmf")
    lines = {line.split()[0]: line for line in text.splitlines() if line}
    assert "not installed" in lines["OpenCV"]
    assert "does not take uint16" in lines["Pillow"]


def test_the_default_image_needs_no_scikit_image(monkeypatch):
    assert "astronaut" in sample.choose_image(None)[0]
    monkeypatch.setitem(sys.modules, "skimage", None)
    name, image = sample.choose_image(None)
    assert (name, image.shape, image.dtype) == ("a generated texture", (512, 512, 3), np.uint8)
    assert vecfilt_c.metrics.psnr(image, vecfilt_c.vmf(image)) > 25


@pytest.mark.parametrize(
    ("durations", "best"),
    [([0.02, 0.01, 0.02, 0.03, 0.04], 0.01), ([0.2, 0.15, 0.3], 0.15), ([2.0], 2.0)],
)
def test_only_short_calls_are_repeated(monkeypatch, durations, best):
    readings = iter([reading for duration in durations for reading in (0, duration)])
    monkeypatch.setattr(measuring, "time", SimpleNamespace(perf_counter=lambda: next(readings)))
    assert measuring.best_time(lambda: None) == best
    assert next(readings, None) is None


def test_the_calls_take_turns(monkeypatch):
    monkeypatch.setattr(measuring, "SECONDS_FOR_EACH", 0)
    order = []
    measuring.best_times({name: partial(order.append, name) for name in "ab"})
    assert "".join(order) == "ababab"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [([__file__], "not an image"), (["missing.png"], "missing.png"), (["--filters", "x"], "'x'")],
)
def test_a_mistake_is_one_line(capsys, arguments, message):
    assert main(["bench", *arguments]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
