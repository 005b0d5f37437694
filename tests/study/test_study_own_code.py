"""A caller's own metrics and noises, and what goes wrong in them or in a filter."""

import threading

import numpy as np
import pytest
from study_samples import CAT, QUICK, noisy_inputs

from vecfilt_c import metrics, study


def test_lower_is_better_unless_a_metric_is_maximized():
    own = {"error": metrics.mse, "gain": lambda *pair: -metrics.mse(*pair)}
    result = study.run([CAT], criteria=["gain", "mae"], metrics=own, maximize=["gain"], **QUICK)
    assert result.means("error") == result.means("mse")
    assert result.ranks("error") == result.ranks("gain") == result.ranks("mse")
    assert list(result.means("gain")) == list(result.means("mse"))
    assert result.criteria == ("gain", "mae", "error")


def test_a_metric_runs_on_the_calling_thread_and_cannot_spoil_the_images():
    threads = set()

    def vandal(clean, restored):
        threads.add(threading.current_thread())
        clean[:] = restored[:] = 0
        return 0

    own = {"vandal": vandal, "error": metrics.mse}
    result = study.run([CAT], metrics=own, threads=2, **QUICK)
    assert threads == {threading.current_thread()}
    assert result.means("error") == study.run([CAT], **QUICK).means("mse")


def dead_pixels(clean, level, rng):
    clean[rng.random(clean.shape[:2]) < level] = 0
    return clean


def test_a_noise_is_seeded_and_may_change_its_input():
    options = {"filters": [], "models": [], "noises": {"dead": dead_pixels}, "levels": 0.2}
    result, (noisy,) = noisy_inputs([CAT], **options)
    assert result.configurations == (("dead", 0.2),)
    assert (noisy != CAT).any(axis=-1).mean() == pytest.approx(0.2, abs=0.02)
    assert result.means("mse")["spy"] == metrics.mse(CAT, noisy)
    assert np.array_equal(noisy_inputs([CAT], **options)[1][0], noisy)
    assert not np.array_equal(noisy_inputs([CAT], seed=1, **options)[1][0], noisy)


def test_a_function_may_have_the_name_of_a_filter_that_the_paper_does_not_rank():
    assert study.run([CAT], functions={"amf": np.copy}, **QUICK).filters[-1] == "amf"


WHERE = {
    "functions": "function 'mine' {}on cat, with correlated 10% noise",
    "metrics": "metric 'mine' {}on the result of 'vmf' for cat, with correlated 10% noise",
    "noises": "noise 'mine' {}on cat, with mine 10% noise",
}


def run_with(keyword, function):
    study.run({"cat": CAT / 255}, **{keyword: {"mine": function}}, **QUICK)


@pytest.mark.parametrize("keyword", WHERE)
def test_an_error_keeps_its_type_and_is_told_where(keyword):
    with pytest.raises(ZeroDivisionError) as raised:
        run_with(keyword, lambda *_: 1 / 0)
    assert raised.value.__notes__ == [f"The study was running {WHERE[keyword].format('')}."]


@pytest.mark.parametrize(
    ("keyword", "function", "got"),
    [
        ("functions", lambda noisy: noisy[1:], "float64 of shape (69, 70, 3)"),
        ("functions", lambda noisy: None, "object of shape ()"),
        ("functions", lambda noisy: (noisy, noisy[..., 0]), "a tuple that is no array"),
        ("functions", lambda noisy: noisy * np.nan, "NaN or infinity"),
        ("functions", lambda noisy: noisy * 1e200, "values too large to score"),
        ("functions", lambda noisy: np.ma.masked_less(noisy, 0.5), "masked values"),
        ("metrics", np.subtract, "float64 of shape (70, 70, 3)"),
        ("metrics", lambda *_: "1.5", "'1.5'"),
        ("metrics", lambda *_: np.nan, "NaN or infinity"),
        ("noises", lambda clean, *_: CAT, "uint8 of shape (70, 70, 3)"),
        ("noises", lambda clean, *_: clean + np.inf, "NaN or infinity"),
    ],
)
def test_a_wrong_result_names_the_function_the_image_and_the_noise(keyword, function, got):
    with pytest.raises(ValueError) as raised:
        run_with(keyword, function)
    assert str(raised.value).startswith(WHERE[keyword].format(f"returned {got} "))
