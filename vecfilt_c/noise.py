"""Seeded impulse noise, for testing filters.

`uncorrelated` and `correlated` are the paper's models. In both, an impulse is one of the 22 levels
0 to 10 and 245 to 255, scaled to the image's range. All four functions take the same arguments.

Parameters
----------
image
    An array of integers or floats with any number of channels, or a Pillow image.
level
    A probability from 0 to 1.
rng
    A seed or a `numpy.random.Generator`. By default, the noise is new each time.
channel_axis
    As for the filters: "auto", an axis, or None for grey images.
data_range
    White's value: by default the dtype's maximum for 8- and 16-bit integers, and 1 for floats.

Each returns a new image of the same kind, shape and dtype. Pillow's alpha is left alone.
"""

# Evaluating the annotations would import numpy.random with the package.
from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vecfilt_c._arrays.inputs import Array, as_array, is_pillow
from vecfilt_c._arrays.keywords import check_finite
from vecfilt_c._arrays.layout import find_layout
from vecfilt_c._arrays.regions import blocks
from vecfilt_c._arrays.samples import MAX_EXACT_INTEGER, check_dtype
from vecfilt_c._arrays.scale import scale_of

if TYPE_CHECKING:
    from numpy.random import BitGenerator, Generator, SeedSequence

    _Seed: TypeAlias = (
        int | np.integer[Any] | Sequence[int] | SeedSequence | BitGenerator | Generator
    )
    _ChannelAxis: TypeAlias = int | Literal["auto"] | None
    _Hits: TypeAlias = Callable[[Generator, tuple[int, ...], float], NDArray[np.bool_]]

__all__ = ["correlated", "random_valued", "salt_and_pepper", "uncorrelated"]

_PAPER_IMPULSES = (*range(0, 11), *range(245, 256))
_EXTREMES = (0, 255)
# Changing this would change the noise that a seed gives a large image.
_SAMPLES_IN_A_BLOCK = 1 << 21


def uncorrelated(
    image: Any,
    level: float,
    *,
    rng: _Seed | None = None,
    channel_axis: _ChannelAxis = "auto",
    data_range: float | None = None,
) -> Any:
    """Replace each channel of each pixel by an impulse, with probability `level`.

    `vecfilt_c.noise` describes the arguments.

    Examples
    --------
    >>> import numpy as np, vecfilt_c
    >>> noisy = vecfilt_c.noise.uncorrelated(np.full((200, 200, 3), 128, np.uint8), 0.1, rng=0)
    >>> print(f"{(noisy != 128).mean():.0%} of the values")
    10% of the values
    """
    return _add(image, level, rng, channel_axis, data_range, _single_values, _PAPER_IMPULSES)


def correlated(
    image: Any,
    level: float,
    *,
    rng: _Seed | None = None,
    channel_axis: _ChannelAxis = "auto",
    data_range: float | None = None,
) -> Any:
    """Hit each pixel with probability `level`, in one of its channels or in all of them.

    A quarter of the hits put an impulse in every channel, and the rest in one chosen at random. For
    RGB, the four cases are thus equally likely. `vecfilt_c.noise` describes the arguments.

    Examples
    --------
    >>> import numpy as np, vecfilt_c
    >>> noisy = vecfilt_c.noise.correlated(np.full((200, 200, 3), 128, np.uint8), 0.1, rng=0)
    >>> print(f"{(noisy != 128).any(axis=-1).mean():.0%} of the pixels")
    10% of the pixels
    """
    return _add(image, level, rng, channel_axis, data_range, _one_channel_or_all, _PAPER_IMPULSES)


def random_valued(
    image: Any,
    level: float,
    *,
    rng: _Seed | None = None,
    channel_axis: _ChannelAxis = "auto",
    data_range: float | None = None,
) -> Any:
    """Replace each pixel, with probability `level`, by a uniformly random colour.

    Every channel gets a value from 0 to `data_range`. `vecfilt_c.noise` describes the arguments.

    Examples
    --------
    >>> import numpy as np, vecfilt_c
    >>> black = np.zeros((200, 200), np.uint16)
    >>> noisy = vecfilt_c.noise.random_valued(black, 1, rng=0, data_range=4095)
    >>> print(noisy.min(), noisy.max())
    0 4095
    """
    return _add(image, level, rng, channel_axis, data_range, _whole_pixels, impulses=None)


def salt_and_pepper(
    image: Any,
    level: float,
    *,
    rng: _Seed | None = None,
    channel_axis: _ChannelAxis = "auto",
    data_range: float | None = None,
) -> Any:
    """Set each channel of each pixel to 0 or to `data_range`, with probability `level`.

    `vecfilt_c.noise` describes the arguments.

    Examples
    --------
    >>> import numpy as np, vecfilt_c
    >>> np.unique(vecfilt_c.noise.salt_and_pepper(np.full((20, 20), 0.5), 0.3, rng=0)).tolist()
    [0.0, 0.5, 1.0]
    """
    return _add(image, level, rng, channel_axis, data_range, _single_values, _EXTREMES)


def _single_values(rng: Generator, shape: tuple[int, ...], level: float) -> NDArray[np.bool_]:
    return rng.random(shape) < level


def _whole_pixels(rng: Generator, shape: tuple[int, ...], level: float) -> NDArray[np.bool_]:
    return np.repeat(rng.random((*shape[:-1], 1)) < level, shape[-1], axis=-1)


def _one_channel_or_all(rng: Generator, shape: tuple[int, ...], level: float) -> NDArray[np.bool_]:
    channels = shape[-1]
    # The quarter of these draws that is negative means every channel.
    draws = rng.integers(-channels, 3 * channels, size=shape[:-1])
    pixels = rng.random(shape[:-1]) < level
    chosen = draws[pixels][:, None] // 3
    hits = np.zeros(shape, bool)
    hits[pixels] = (chosen < 0) | (chosen == np.arange(channels))
    return hits


def _add(
    image: Any,
    level: float,
    rng: _Seed | None,
    channel_axis: _ChannelAxis,
    data_range: float | None,
    choose_hits: _Hits,
    impulses: Sequence[int] | None,
) -> Any:
    """`impulses` are the 8-bit levels to draw from. None allows any value."""
    if is_pillow(image):
        from vecfilt_c._arrays.pillow import PillowImage

        picture = PillowImage(image, channel_axis)
        return picture.with_colour(
            _add(
                picture.colour, level, rng, picture.channel_axis, data_range, choose_hits, impulses
            )
        )

    clean = as_array(image)
    check_dtype(clean.dtype)
    layout = find_layout(clean.shape, channel_axis)
    level = _check_level(level)
    white = _find_white(clean, data_range)
    generator = _make_generator(rng)

    noisy = clean.copy()
    pixels = layout.arrange(noisy)
    for block in blocks(pixels.shape, _SAMPLES_IN_A_BLOCK) if noisy.size else ():
        part = pixels[block]
        hits = choose_hits(generator, part.shape, level)
        part[hits] = _draw(generator, int(np.count_nonzero(hits)), impulses, white, noisy.dtype)
    return noisy


def _draw(
    rng: Generator, count: int, impulses: Sequence[int] | None, white: float, dtype: np.dtype[Any]
) -> Array:
    is_float = dtype.kind == "f"
    if impulses is None:
        return (
            rng.uniform(0, white, count) if is_float else rng.integers(int(white) + 1, size=count)
        )
    values = np.array(impulses) / 255 * white
    return rng.choice(values if is_float else np.floor(values + 0.5), count)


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


def _make_generator(rng: _Seed | None) -> Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"rng must be a whole number from 0, a numpy.random.Generator or None, got {rng!r}"
        ) from None
