import inspect
import math
from pathlib import Path

import numpy as np
import pytest
from command_samples import NOISY, load, save

import vecfilt_c

WEIGHTS = np.array([[1, 2, 1], [2, 4, 2], [1, 3, 0.5]])
TYPED_WEIGHTS = "1,2,1;2,4,2;1,3,0.5"


@pytest.fixture
def result_of(vecfilt):
    save("in.png")

    def result_of(arguments):
        assert vecfilt(f"filter {arguments} in.png -o out.png --overwrite") == (0, "", "")
        return load("out.png")

    return result_of


@pytest.mark.parametrize("name", vecfilt_c.FILTERS)
def test_every_filter_takes_its_parameters_as_flags(result_of, name):
    function = getattr(vecfilt_c, name)
    weighted = "weights" in inspect.signature(function).parameters
    flags = [f"--weights {TYPED_WEIGHTS}"] * weighted + [
        f"--{key.replace('_', '-')} '{value}'"
        for key, value in vecfilt_c.FILTERS[name].defaults.items()
    ]
    expected = function(NOISY, **({"weights": WEIGHTS} if weighted else {}))
    assert np.array_equal(result_of(" ".join([name, *flags])), expected)


@pytest.mark.parametrize(
    ("arguments", "keywords"),
    [
        ("vmf --size 5 --norm 1", {"size": 5, "norm": 1}),
        ("vmf --size 1x5 --norm inf", {"size": (1, 5), "norm": math.inf}),
        ("vmf --norm 1.5 --mode wrap", {"norm": 1.5, "mode": "wrap"}),
        ("amf --mode constant --cval 200", {"mode": "constant", "cval": 200}),
        ("pgf --threshold 20 --threads 2", {"threshold": 20}),
        ("pgf --data-range 500 --backend reference", {"data_range": 500, "backend": "reference"}),
    ],
)
def test_flags_change_the_result_as_keywords_do(result_of, arguments, keywords):
    name, result = arguments.split()[0], result_of(arguments)
    assert np.array_equal(result, vecfilt_c.apply(name, NOISY, **keywords))
    assert not np.array_equal(result, vecfilt_c.apply(name, NOISY))


@pytest.mark.parametrize(
    "data",
    [
        b"1 2 1\n2  4 2\n1 3 .5\n",
        b"# weights\r\n1,2,1\r\n2,4,2\r\n\r\n1,3,0.5,\r\n",
        '"1";"2";"1"\n2;4;2\n1;3;5e-1'.encode("utf-8-sig"),
        "1\t2\t1\t2\t4\t2\t1\t3\t0.5".encode("utf-16"),
    ],
)
def test_weights_from_a_file(result_of, data):
    Path("weights.csv").write_bytes(data)
    expected = vecfilt_c.wvmf(NOISY, weights=WEIGHTS)
    assert np.array_equal(result_of("wvmf --weights weights.csv"), expected)


def test_the_mask_of_a_switching_filter(result_of):
    expected, replaced = vecfilt_c.pgf(NOISY, return_mask=True)
    assert np.array_equal(result_of("pgf --save-mask mask.png"), expected)
    assert np.array_equal(load("mask.png"), replaced * 255)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("vfm", 1, "vmf"),
        ("vmf --size 4", 1, "got 4"),
        ("vmf --size big", 2, "such as 5"),
        ("vmf --norm 0.5", 1, "norm"),
        ("vmf --norm two", 1, "norm"),
        ("vmf --mode edge", 1, "nearest"),
        ("vmf --backend gpu", 1, "reference"),
        ("vmf --threshold 3", 1, "does not take --threshold; its parameters: --norm"),
        ("pgf --treshold 3", 2, "did you mean --threshold?"),
        ("vmf --save-mask masks", 1, "switching filter"),
        ("wvmf", 1, "needs --weights"),
        ("wvmf --weights 1,2;3", 2, "all of one length"),
        ("wvmf --weights absent.csv", 2, "No such file"),
        ("vmf --quality 0", 2, "1 to 100"),
        ("vmf --max-pixels lots", 2, "such as 800M"),
    ],
)
def test_a_mistake_is_reported_once_for_all_files(refusal, arguments, status, message):
    save("in/a.png"), save("in/b.png")
    assert message in refusal(f"filter {arguments} in -o out", status=status)


def test_advice_from_the_library_names_flags(vecfilt, refusal):
    np.save("in.npy", NOISY.astype(np.float32))
    assert "--data-range" in refusal("filter pgf in.npy -o out.npy")
    vecfilt("filter pgf in.npy -o out.npy --data-range 255")
    assert np.array_equal(np.load("out.npy"), vecfilt_c.pgf(np.load("in.npy"), data_range=255))
