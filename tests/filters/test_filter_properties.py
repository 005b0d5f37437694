"""What must hold for any image, on every back end."""

import math

import numpy as np
from filter_cases import (
    FLAGGING,
    SELECTING,
    SWITCHING,
    converted,
    every_backend,
    fits,
    run,
    uses_angles,
    window_shape,
    windows_of,
)
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from vecfilt_c import FILTERS

TRIPLES = [("vmf", "wvmf", "cwvmf"), ("bvdf", "wvdf", "cwvdf"), ("ddf", "wddf", "cwddf")]
sizes = st.sampled_from([3, 5, (1, 3), (5, 3)])
norms = st.sampled_from([2, 1, math.inf, 2.5])
dtypes = st.sampled_from(["uint8", "uint16", "int16", "float32", "float64"])


@st.composite
def images(draw):
    shape = draw(st.tuples(st.integers(1, 5), st.integers(1, 6), st.sampled_from([3, 2, 4])))
    # A small palette makes ties, and plain random bytes make close calls.
    palette = draw(arrays(np.uint8, (draw(st.integers(1, 30)), shape[-1]), fill=st.nothing()))
    rng = np.random.default_rng(draw(st.integers(0, 2**16)))
    return converted(rng.choice(palette, shape[:-1]), draw(dtypes))[0]


def defined_for(size, names=FILTERS):
    return sorted(name for name in names if fits(name, size))


@every_backend
@given(data=st.data(), dtype=dtypes, channels=st.integers(1, 5), size=sizes)
def test_a_flat_image_is_unchanged(backend, data, dtype, channels, size):
    finite = {"allow_nan": False, "allow_infinity": False}
    image = np.tile(data.draw(arrays(dtype, channels, elements=finite)), (2, 3, 1))
    for name in defined_for(size):
        if channels > 1 or not uses_angles(name):
            result = run(name, image, size, data_range=255, backend=backend)
            assert np.array_equal(result, image), name


@every_backend
@given(image=images(), size=sizes)
def test_a_selecting_filter_returns_a_pixel_of_its_window(backend, image, size):
    windows = windows_of(image, size)
    for name in defined_for(size, SELECTING):
        result = run(name, image, size, data_range=255, backend=backend)
        assert (windows == result[:, :, None, None]).all(axis=-1).any(axis=(2, 3)).all(), name


@every_backend
@given(image=images(), size=sizes)
def test_a_switch_chooses_between_the_centre_and_the_median(backend, image, size):
    keywords = {"size": size, "data_range": 255, "backend": backend}
    measures = {"distance": "vmf", "angle": "bvdf", "directional": "ddf"}
    medians = {measure: run(name, image, **keywords) for measure, name in measures.items()}
    for name in defined_for(size, SWITCHING):
        result, replaced = run(name, image, return_mask=True, **keywords)
        assert np.array_equal(replaced, (result != image).any(axis=-1)), name
        if name not in {"fmvmf", "ffnrf", *FLAGGING}:  # these draw on the neighbours alone
            assert np.array_equal(result[replaced], medians[FILTERS[name].measure][replaced]), name


@every_backend
@given(image=images(), size=sizes)
def test_the_centre_weight_runs_from_the_identity_to_the_median(backend, image, size):
    centre = (math.prod(window_shape(size)) + 1) // 2
    for plain, _, weighted in TRIPLES:
        assert np.array_equal(run(weighted, image, size, k=1, backend=backend), image)
        median = run(plain, image, size, backend=backend)
        assert np.array_equal(run(weighted, image, size, k=centre, backend=backend), median)


@every_backend
@given(image=images(), size=sizes)
def test_unit_weights_give_the_plain_median(backend, image, size):
    for plain, weighted, _ in TRIPLES:
        result = run(weighted, image, size, weights=np.ones(window_shape(size)), backend=backend)
        assert np.array_equal(result, run(plain, image, size, backend=backend)), weighted


@every_backend
@given(image=images(), size=sizes, norm=norms, acos=st.sampled_from(["fast", "exact"]))
def test_ddf_runs_from_vmf_to_bvdf(backend, image, size, norm, acos):
    def ddf(gamma):
        return run("ddf", image, size, gamma=gamma, norm=norm, acos=acos, backend=backend)

    assert np.array_equal(ddf(0), run("vmf", image, size, norm=norm, backend=backend))
    assert np.array_equal(ddf(1), run("bvdf", image, size, acos=acos, backend=backend))


@every_backend
@given(image=images(), size=sizes, norm=norms)
def test_atvmf_runs_from_vmf_to_amf(backend, image, size, norm):
    def atvmf(alpha):
        return run("atvmf", image, size, alpha=alpha, norm=norm, backend=backend)

    assert np.array_equal(atvmf(0), run("vmf", image, size, norm=norm, backend=backend))
    untrimmed = atvmf(math.prod(window_shape(size)) - 1)
    # Floats may be added in another order.
    rounding = 8 * np.finfo(image.dtype).eps if image.dtype.kind == "f" else 0
    mean = run("amf", image, size, backend=backend)
    assert np.abs(untrimmed.astype(float) - mean).max() <= rounding
