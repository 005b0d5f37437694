"""Seeded impulse noise, for testing filters.

`uncorrelated` and `correlated` are the paper's models. In both, an impulse is one of the 22 levels
0 to 10 and 245 to 255, scaled to the image's range. All five functions take the same arguments.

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

Each returns a new image of the same kind, shape and dtype. Pillow's alpha is left alone. A masked
image is refused. A seed hits the same values whatever the dtype or memory layout, but NumPy does
not promise the same random numbers across its versions.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import _damage
from ._adding import add

if TYPE_CHECKING:
    from ._adding import ChannelAxis, Seed

__all__ = ["correlated", "mixed", "random_valued", "salt_and_pepper", "uncorrelated"]


def __dir__() -> list[str]:
    return __all__


def uncorrelated(
    image: Any,
    level: float,
    *,
    rng: Seed | None = None,
    channel_axis: ChannelAxis = "auto",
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
    return add(image, level, rng, channel_axis, data_range, _damage.UNCORRELATED)


def correlated(
    image: Any,
    level: float,
    *,
    rng: Seed | None = None,
    channel_axis: ChannelAxis = "auto",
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
    return add(image, level, rng, channel_axis, data_range, _damage.CORRELATED)


def random_valued(
    image: Any,
    level: float,
    *,
    rng: Seed | None = None,
    channel_axis: ChannelAxis = "auto",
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
    return add(image, level, rng, channel_axis, data_range, _damage.RANDOM_VALUED)


def salt_and_pepper(
    image: Any,
    level: float,
    *,
    rng: Seed | None = None,
    channel_axis: ChannelAxis = "auto",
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
    return add(image, level, rng, channel_axis, data_range, _damage.SALT_AND_PEPPER)


def mixed(
    image: Any,
    level: float,
    *,
    rng: Seed | None = None,
    channel_axis: ChannelAxis = "auto",
    data_range: float | None = None,
) -> Any:
    """Add Gaussian noise to every value, and then the impulses of `random_valued`.

    The sigma is 100 times `level`, in 8-bit levels, and the result is clipped at black and white.
    `vecfilt_c.noise` describes the arguments.

    Examples
    --------
    >>> import numpy as np, vecfilt_c
    >>> noisy = vecfilt_c.noise.mixed(np.full((200, 200, 3), 128, np.uint8), 0.1, rng=0)
    >>> np.percentile(noisy, [0, 25, 50, 75, 100]).tolist()
    [0.0, 120.0, 128.0, 136.0, 255.0]
    """
    return add(image, level, rng, channel_axis, data_range, _damage.grain, _damage.RANDOM_VALUED)
