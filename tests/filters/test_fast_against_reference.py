"""Every fast filter, on every instruction set, through the one harness.

Choose one filter with `-k "[vmf]"`, or all that contain a word with `-k vmf`. For a longer search,
set VECFILT_TEST_ROUNDS to the number of random cases for each filter.
"""

import os

import numpy as np
import pytest
from filter_cases import (
    FAST_BACKENDS,
    SELECTING,
    converted,
    every_filter,
    fits,
    other_parameters,
    photograph,
    run,
    synthetic_images,
    textured,
    tied_images,
    uses_angles,
)
from harness import Case
from random_cases import DTYPES, SIZES, random_case

# Wider than any vector, and no multiple of one.
COLUMNS = 71
ROUNDS = int(os.environ.get("VECFILT_TEST_ROUNDS", 3))


def test_there_is_a_fast_back_end_to_compare():
    assert FAST_BACKENDS[-1:] == ["baseline"]


@every_filter
def test_photographs(name):
    crops = photograph("astronaut")[100:400:3, 150:350], photograph("chelsea")[80:180, 100:300]
    for crop in crops:
        assert Case(name, crop).compare() < (0.01 if uses_angles(name) else 0.002)


@every_filter
def test_synthetic_images(name):
    for image in synthetic_images(6, COLUMNS).values():
        Case(name, image).compare()


@pytest.mark.parametrize("name", sorted(SELECTING))
def test_exact_ties_are_decided_alike(name):
    for kind, image in tied_images(8, COLUMNS).items():
        # Different greys tie exactly only where their distances are whole multiples of one step.
        if kind != "grey" or name not in ("cbrf", "ffnrf"):
            assert Case(name, image).compare() == 0, kind
        if kind != "grey":
            assert Case(name, *converted(image, "float32")).compare() == 0, kind


@every_filter
def test_other_parameters(name):
    for seed, parameters in enumerate(other_parameters(name)):
        Case(name, textured((7, COLUMNS, 3), seed), **parameters).compare()


@every_filter
def test_other_windows(name):
    for size in SIZES[1:]:
        if fits(name, size):
            frames = (4,) if np.size(size) == 3 else ()
            Case(name, textured((*frames, 6, 35, 3)), size=size).compare()


@pytest.mark.parametrize("name", ["vmf", "bvdf", "ddf", "pgf", "evmf", "acwvmf", "amnfe"])
@pytest.mark.parametrize("size", [5, 7, 9, (3, 7), (3, 3, 5)], ids=str)
def test_the_windows_with_compiled_shapes(name, size):
    frames = (2,) if np.size(size) == 3 else ()
    # The second is a few columns wider than a strip.
    for shape in (11, COLUMNS), (2, 381):
        image = textured((*frames, *shape, 3))
        Case(name, image, size=size).compare()
        Case(name, *converted(image, "float32"), size=size).compare()


@pytest.mark.parametrize("size", [5, 7, 9])
@pytest.mark.parametrize("norm", [1, 2])
def test_exact_ties_in_the_compiled_shapes(size, norm):
    for kind, image in tied_images(10, COLUMNS).items():
        assert Case("vmf", image, size=size, norm=norm).compare() == 0, kind


@every_filter
def test_the_largest_windows(name):
    for size, shape in [(31, (1, 2, 3)), ((3, 11, 31), (2, 1, 1, 2))]:
        if fits(name, size):
            Case(name, textured(shape), size=size).compare()


@every_filter
def test_other_dtypes(name):
    for dtype in DTYPES[1:]:
        Case(name, *converted(textured((5, 35, 3)), dtype)).compare()


@every_filter
def test_other_channel_counts(name):
    for channels in [1, 2, 4, 5, 17, 512][uses_angles(name) :]:
        image = textured((5, 35, channels) if channels < 512 else (2, 3, channels))
        Case(name, image).compare()
        Case(name, (image - 128.0).astype(np.float32)).compare()


@pytest.mark.parametrize("name", ["vmf", "pgf", "fpgf", "evmf", "asvmf_mean"])
@pytest.mark.parametrize("norm", [1, 2])
def test_the_seams_between_strips(name, norm):
    image = np.tile(photograph()[200:205], (1, 2, 1))
    seams = 190, 380, 398, 414, 796, 828
    for columns in (seam + step for seam in seams for step in (-1, 0, 1, 2)):
        assert Case(name, image[:, :columns], norm=norm).compare() < 0.002


@every_filter
def test_random_cases(name):
    for seed in range(ROUNDS):
        random_case(name, seed).compare()


@every_filter
def test_thread_counts_give_identical_bytes(name):
    image = np.tile(photograph(), (2, 1, 1))[:800]  # enough work for three threads
    alone = run(name, image, threads=1)
    for threads in (2, 3):
        assert np.array_equal(run(name, image, threads=threads), alone)
