"""Every fast filter, on every instruction set, through the one harness.

Choose one filter with `-k "[vmf]"`, or all that contain a word with `-k vmf`. For a longer search,
set VECFILT_TEST_ROUNDS to the number of random cases for each filter.
"""

import os

import numpy as np
import pytest
from filter_cases import (
    PAD_MODES,
    SELECTING,
    converted,
    every_filter,
    fits,
    other_parameters,
    other_values,
    photograph,
    run,
    synthetic_images,
    textured,
    tied_images,
    uses_angles,
)
from harness import Case

# Wider than any vector, and no multiple of one.
COLUMNS = 71
DTYPES = ["uint8", "int8", "uint16", "int16", "int32", "float16", "float32", "float64"]
SIZES = [3, 1, 5, 7, (1, 3), (5, 1), (3, 7), (3, 3, 3), (5, 1, 1)]
ROUNDS = int(os.environ.get("VECFILT_TEST_ROUNDS", 3))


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


def random_case(name, seed):
    """Everything varies at once: the picture, its type, the window and the parameters."""
    rng = np.random.default_rng([seed, *name.encode()])

    def pick(options):
        return options[rng.integers(len(options))]

    size = pick([size for size in [3, 3, 3, *SIZES] if fits(name, size)])
    frames, rows, columns = rng.integers(1, [4, 8, COLUMNS])
    top, left = rng.integers(0, 400, 2)
    pictures = [
        *synthetic_images(rows, columns, seed).values(),
        *[photograph()[top : top + rows, left : left + columns]] * 4,
        *(textured((rows, columns, count), seed) for count in [1, 2, 4, 7][uses_angles(name) :]),
    ]
    image = pick(pictures)
    if np.size(size) == 3:
        image = np.stack([np.roll(image, frame, axis=1) for frame in range(frames)])
    image, data_range = converted(image, pick(["uint8", "uint8", "float32", *DTYPES]))
    if image.dtype.kind == "f":
        scale = pick([1, 1, 255, 1e-9, 1e12]) if image.itemsize > 2 else 1
        image, data_range = (image - pick([0, 0, 0.5])) * scale, scale
    values = other_values(name, size)
    parameters = {key: pick(values[key]) for key in values if rng.random() < 0.4}
    return Case(name, image, data_range, size, pick(list(PAD_MODES)), **parameters)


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
