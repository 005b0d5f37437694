"""The shapes of defects. Each function gives rows x columns, in sigmas of the noise."""

import numpy as np

from training.tools import (
    Array,
    Random,
    Shape,
    between,
    blur,
    chance,
    convolve,
    grid,
    how_many,
    normal,
    scatter,
)


def heights(rng: Random, count: int) -> Array:
    least = between(rng, 4, 40)
    if chance(rng, 0.5):
        return np.asarray(least * (rng.random(count) ** -rng.uniform(0.3, 1.3)).clip(max=2000))
    return np.asarray(least * between(rng, 1, between(rng, 1.2, 100), count))


def lone_pixels(rng: Random, shape: Shape) -> Array:
    added = scatter(rng, shape, heights(rng, how_many(rng, shape, 0.3, 400)))
    if chance(rng, 0.2):  # charge that leaks to the neighbours, or trails behind in the readout
        leak = np.zeros((3, 3))
        leak[[0, 1, 1, 2], [1, 0, 2, 1]] = between(rng, 0.005, 0.1) * rng.choice([0, 1, 1], 4)
        added += convolve(added, leak)
    return added


def warm_pixels(rng: Random, shape: Shape) -> Array:
    """On up to a third of the sensor."""
    count = how_many(rng, shape, 200, 4000)
    return scatter(rng, shape, between(rng, 1, 20) * rng.lognormal(0, rng.uniform(0.7, 1.6), count))


def lattice(rng: Random, shape: Shape) -> Array:
    """Blind pixels, or those for focusing, in a regular pattern."""
    rows, columns = grid(shape)
    pattern = (columns + rows * rng.integers(1, 15)) % int(between(rng, 9, 60)) == 0
    return np.asarray(pattern * heights(rng, 1) * np.exp(normal(rng, shape) * rng.uniform(0, 0.3)))


def clusters(rng: Random, shape: Shape) -> Array:
    tops = heights(rng, how_many(rng, shape, 0.3, 60))
    walk = rng.integers(-1, 2, (len(tops), 8, 2))
    if chance(rng, 0.6):  # joined side by side
        walk[..., 1] *= walk[..., 0] == 0
    offsets = np.cumsum(walk, 1) if chance(rng, 0.5) else walk
    places = (offsets + rng.integers(shape, size=(len(tops), 1, 2))) % shape
    shares = between(rng, rng.choice([0.1, 0.4, 0.99]), 1, walk.shape[:2])
    is_used = np.arange(8) < rng.integers(2, 9, (len(tops), 1))
    added = np.zeros(shape, np.float32)
    added[tuple(places[is_used].T)] = (tops[:, None] * shares)[is_used]
    return blur(added, rng.uniform(0.3, 0.48)) * 1.4 if chance(rng, 0.25) else added


def hits(rng: Random, shape: Shape) -> Array:
    """Of particles that come straight on, whose charge spreads a little, each in its own way."""
    added = np.zeros(shape, np.float32)
    tops, softest = 1.5 * heights(rng, how_many(rng, shape, 1, 40)), rng.uniform(0.35, 0.6)
    steps = np.arange(-3, 4)
    for top in tops:
        centre, sigma = rng.uniform(-0.5, 0.5, (2, 1)), rng.uniform(0.2, softest, (2, 1))
        down, across = np.exp(-0.5 * (((steps - centre) / sigma) ** 2).clip(max=60))
        spot = np.outer(down, across) * rng.lognormal(0, 0.3, (7, 7))
        added[tuple(slice(at, at + 7) for at in rng.integers(np.subtract(shape, 6)))] += (
            top * spot / spot.max()
        )
    # Such particles never come alone: others are sharp, or leave a track.
    added += scatter(rng, shape, rng.choice(tops, 1 + int(len(tops) * between(rng, 0.3, 6))))
    added += tracks(rng, shape) if chance(rng, 0.4) else 0
    if chance(rng, 0.3):  # a trail from the readout
        added += convolve(added, [[0.1, 0.3, 1, 0, 0, 0, 0]]) * between(rng, 0.03, 0.3)
    return added


def blobs(rng: Random, shape: Shape) -> Array:
    """Solid and up to five pixels across, such as dust or a patch of dead pixels."""
    added = np.zeros(shape, np.float32)
    for height in heights(rng, min(how_many(rng, shape, 0.2, 15), 30)):
        side = rng.choice([2, 2, 3, 3, 4, 5])
        top, left = (rng.integers(max(n - side, 1)) for n in shape)
        radius = np.hypot(*(np.indices((side, side)) - (side - 1) / 2))
        is_inside = radius + rng.normal(0, rng.choice([0, 0, 0.3]), radius.shape) < rng.choice(
            [side / 2 - 0.1, side]
        )
        place = added[top : top + side, left : left + side]
        place[is_inside[: len(place)]] = height
    return added


def tracks(rng: Random, shape: Shape) -> Array:
    """Of cosmic rays: straight or curling, from a hair to three pixels wide."""
    added = np.zeros(shape, np.float32)
    width, unevenness = rng.uniform(0, 2.2) * chance(rng, 0.7), rng.choice([1.5, 5, 50])
    is_drawn = chance(rng, 0.3)
    for height in heights(rng, min(how_many(rng, shape, 0.3, 15), 25)):
        steps = int(3 * between(rng, 2, 45))
        angle = rng.uniform(0, 7) + np.cumsum(rng.normal(0, rng.choice([0, 0.04, 0.15]), steps))
        path = rng.uniform(0, shape) + np.cumsum(np.c_[np.sin(angle), np.cos(angle)], 0) / 3
        charge = np.repeat(rng.gamma(unevenness, height / unevenness, steps), 6)
        path = np.repeat(path, 6, 0) + rng.uniform(-0.5, 0.5, (6 * steps, 2)) * width * (
            not is_drawn
        )
        inside = ((path >= 0) & (path < shape)).all(1)
        if is_drawn:
            added[tuple(path[inside].astype(int).T)] = charge[inside]
        else:
            np.add.at(added, tuple(path[inside].astype(int).T), charge[inside] / 9)
    return blur(added, rng.uniform(0.3, 0.6)) if chance(rng, 0.35) else added


def lines(rng: Random, shape: Shape) -> Array:
    """Bad columns, whole or in part, and now and then a band of lost ones."""
    added = np.zeros(shape, np.float32)
    for height in heights(rng, rng.choice([1, 1, 2, 4])):
        start, stop = max(0, rng.integers(-200, shape[0] - 24)), rng.integers(24, 5 * shape[0])
        first = rng.integers(shape[1])
        added[start : start + stop, first : first + rng.choice([1, 1, 1, 1, 1, 2, 2, 3])] = height
    if chance(rng, 0.25):
        added *= np.exp(normal(rng, shape) * between(rng, 0.05, 0.5))
    return added


def gamma_spots(rng: Random, shape: Shape) -> Array:
    """A shower of hits, of which the brighter have spread, each in its own way."""
    tops = np.sort(
        between(rng, 2, 10) * rng.random(how_many(rng, shape, 40, 900)) ** -rng.uniform(0.7, 1.3)
    )
    tops = tops.clip(max=3000) * rng.lognormal(0, rng.uniform(0.3, 1), len(tops))
    added = np.zeros(shape, np.float32)
    parts = np.split(tops, (len(tops) * np.array([rng.uniform(0.4, 0.8), 0.87, 0.97])).astype(int))
    for part, spread in zip(parts, np.sort(rng.uniform(0.2, [0.35, 0.5, 0.8, 1.1])), strict=True):
        spots = scatter(rng, shape, part)
        spots += convolve(
            spots * (rng.random(shape) < rng.uniform(0, 0.4)), rng.random((3, 3)) ** 5
        )
        added += blur(spots, spread) * (1 + 4 * spread**2)
    return np.asarray(added * np.exp(normal(rng, shape) * rng.uniform(0, 0.35) ** 2 * 3))


def spikes(rng: Random, shape: Shape) -> Array:
    """In a spectrum, up to four samples wide."""
    tops = heights(rng, how_many(rng, shape, 25, 300))
    added = np.zeros(shape, np.float32)
    widest, is_rounded = rng.choice([1, 2, 3, 4, 4]), chance(rng, 0.4)
    for top in tops:
        place = added[rng.integers(shape[0]), rng.integers(shape[1]) :][: rng.integers(widest) + 1]
        place[...] = top * rng.uniform(rng.choice([0.15, 0.5, 1]), 1, len(place))
        if is_rounded:
            place *= 1 - rng.uniform(0.2, 0.6) * np.linspace(-1, 1, len(place)) ** 2
    return added


def specks(rng: Random, shape: Shape, count: int, area: int) -> Array:
    """Ragged, of up to `area` pixels that are joined side by side, from 0 to 1."""
    steps = np.array([[0, 1], [1, 0], [0, -1], [-1, 0]])[rng.integers(4, size=(count, area))]
    places = (np.cumsum(steps, 1) + rng.integers(shape, size=(count, 1, 2))) % shape
    cover = np.zeros(shape, np.float32)
    cover[tuple(places[np.arange(area) <= rng.integers(area, size=(count, 1))].T)] = 1
    return cover


# The chance of each in a frame: bright, and dark.
DEFECTS = {
    lone_pixels: (0.6, 0.3),
    clusters: (0.3, 0.08),
    tracks: (0.27, 0.0),
    blobs: (0.07, 0.05),
    hits: (0.2, 0.0),
    lines: (0.16, 0.14),
    warm_pixels: (0.05, 0.0),
    lattice: (0.02, 0.025),
}


def impulses(rng: Random, image: Array, rate: float, low: float, high: float) -> Array:
    """Replace a share of the pixels, in some channels or in all, as transmission errors do."""
    channels = image.shape[2]
    is_hit = rng.random((*image.shape[:2], 1)) < rate
    which = rng.integers(3)
    if which == 1:
        is_hit = rng.random(image.shape) < 1 - (1 - rate) ** (1 / channels)
    elif which == 2 and channels > 1:
        choice = rng.integers(channels + 1, size=is_hit.shape)
        is_hit = is_hit & ((choice == np.arange(channels)) | (choice == channels))
    draws = rng.random(is_hit.shape[:2] + ((1,) if chance(rng, 0.3) else (channels,)))
    ends = draws.round()
    kinds = [
        draws,
        draws,
        ends,
        ends,
        abs(ends - rng.random(draws.shape) * 0.04),
        rng.choice([0, 1, rng.random()]),
    ]
    if chance(rng, 0.1):  # values from elsewhere in the image, as in a map of classes
        return np.where(
            is_hit, rng.permutation(image.reshape(-1, channels)).reshape(image.shape), image
        )
    return np.where(is_hit, low + (high - low) * np.asarray(kinds[rng.integers(len(kinds))]), image)
