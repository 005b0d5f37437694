"""Making a study's noisy images."""

import zlib
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from vecfilt_c import noise
from vecfilt_c._arrays.inputs import Array, in_any_channel
from vecfilt_c.noise._adding import add
from vecfilt_c.noise._damage import grain

from ._calls import Call
from ._results import Configuration

Noise = Callable[[Array, float, np.random.Generator], Any]


def add_noise(
    name: str, clean: Array, configuration: Configuration, seed: int, own: Mapping[str, Noise]
) -> tuple[Array, Array]:
    """Return the noisy image, and the mask of the pixels that its impulses changed."""
    model, level = configuration
    # Seeded by content, so that a result does not change with what else is in the study.
    rng = [seed, zlib.crc32(clean.data), zlib.crc32(f"{model} {level!r}".encode())]
    if model in own:
        call = Call("noise", model, name, configuration)
        result = call.run(own[model], clean.copy(), level, np.random.default_rng(rng))
        noisy = call.check_image(result, clean).copy()
    else:
        if model == "uncorrelated":
            # The paper's rankings match only if its level is the share of pixels, not of channels.
            level = 1 - (1 - level) ** (1 / 3)
        noisy = getattr(noise, model)(clean, level, rng=rng)
    before_impulses = add(clean, level, rng, "auto", None, grain) if model == "mixed" else clean
    return noisy, changed_pixels(before_impulses, noisy)


def changed_pixels(before: Array, after: Array) -> Array:
    return in_any_channel(before != after)
