"""Checking a model's arguments, and running its steps over a copy of the image."""

# Evaluating the annotations would import numpy.random with the package.
from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from vecfilt_c._arrays.inputs import Array, as_array, is_pillow
from vecfilt_c._arrays.keywords import check_finite
from vecfilt_c._arrays.layout import find_layout
from vecfilt_c._arrays.regions import blocks
from vecfilt_c._arrays.samples import MAX_EXACT_INTEGER, check_dtype
from vecfilt_c._arrays.scale import scale_of

if TYPE_CHECKING:
    from numpy.random import BitGenerator, Generator, SeedSequence

    Seed: TypeAlias = (
        int | np.integer[Any] | Sequence[int] | SeedSequence | BitGenerator | Generator
    )
    ChannelAxis: TypeAlias = int | Literal["auto"] | None

# Changing this would change the noise that a seed gives a large image.
_SAMPLES_IN_A_BLOCK = 1 << 21


def add(
    image: Any,
    level: float,
    rng: Seed | None,
    channel_axis: ChannelAxis,
    data_range: float | None,
    *steps: Callable[[Array, float, Generator, float], None],
) -> Any:
    """Each step ends before the next begins, so the first does the same with or without others."""
    if is_pillow(image):
        from vecfilt_c._arrays.pillow import PillowImage

        picture = PillowImage(image, channel_axis)
        return picture.with_colour(
            add(picture.colour, level, rng, picture.channel_axis, data_range, *steps)
        )

    clean = as_array(image)
    check_dtype(clean.dtype)
    layout = find_layout(clean.shape, channel_axis)
    level = _check_level(level)
    white = _find_white(clean, data_range)
    generator = _make_generator(rng)

    noisy = clean.copy()
    pixels = layout.arrange(noisy)
    for step in steps if noisy.size else ():
        for block in blocks(pixels.shape, _SAMPLES_IN_A_BLOCK):
            step(pixels[block], level, generator, white)
    return noisy


def _check_level(level: float) -> float:
    if not 0 <= check_finite("level", level) <= 1:
        raise ValueError(f"level must be from 0 to 1, got {level}; use 0.1 for 10%")
    return float(level)


def _find_white(image: Array, data_range: float | None) -> float:
    white = scale_of(image, data_range, needed_by="noise")
    if image.dtype.kind == "f":
        largest = float(np.finfo(image.dtype).max)
    else:
        largest = min(np.iinfo(image.dtype).max, MAX_EXACT_INTEGER)
    if white > largest:
        raise ValueError(
            f"data_range must be at most {largest} for {image.dtype.name}, got {data_range}; "
            "pass white's value"
        )
    return white


def _make_generator(rng: Seed | None) -> Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"rng must be a whole number from 0, a numpy.random.Generator or None, got {rng!r}"
        ) from None
