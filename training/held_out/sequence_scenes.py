"""Simulated sequences: nights of stars, projections and film, with their damage and its score."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage, special
from skimage import data

from . import Array, Random

BAYER = np.array([[0, 1], [1, 2]])
X_TRANS = np.array(
    [list(map(int, row)) for row in ("110112", "112110", "201021", "112110", "110112", "021201")]
)

# Keywords of `night`.
NIGHTS = {
    "stars of one pixel": {"widths": (0.25, 0.45)},
    "changing seeing": {"widths": (0.8, 2.0), "stars": 25},
    "a drift of a tenth": {"drift": (-4, 9.5)},
    "a field that turns": {"turn": 1.5},
    "no drift": {"drift": (0, 0), "widths": (1.1, 1.5)},
    "clouds": {"clouds": 0.7},
    "unequal exposures": {"exposures": [1, 3, 0.5, 1, 2]},
    "more hot pixels than stars": {"hot": 200, "stars": 20},
    "five stars": {"stars": 5, "hits": 2, "drift": (3, -5), "widths": (0.8, 1.2)},
    "Bayer": {"cfa": BAYER, "widths": (0.7, 1.1)},
    "X-Trans": {"cfa": X_TRANS, "widths": (0.8, 1.2)},
}


class Night(NamedTuple):
    clean: Array
    damaged: Array
    starlight: Array
    sigma: Array
    hot: Array

    def fixed(self, result: Array, where: Array | bool = True) -> float:
        """The share of values 8 sigmas off that lose four fifths of it, or come within 4 sigmas."""
        before, after = (np.abs(x.astype(float) - self.clean) for x in (self.damaged, result))
        counted = (before > 8 * self.sigma) & where
        return (after <= np.maximum(before / 5, 4 * self.sigma))[counted].mean()

    def stars_hurt(self, result: Array) -> float:
        """The share of stars, each counted in every frame, whose light changes by 5%."""
        flat = np.pad(np.ones((1, 3, 3)), ((1, 1), (0, 0), (0, 0)))
        labels, count = ndimage.label(self.starlight > 8 * self.sigma.min(), flat)
        change = np.nan_to_num(self.damaged.astype(float) - result)
        lost, light = (
            ndimage.sum_labels(x, labels, range(1, count + 1)) for x in (change, self.starlight)
        )
        return (np.abs(lost) > 0.05 * light).mean()


def spots(side: int, centres: Array, fluxes: ArrayLike, width: float) -> Array:
    """Gaussians of sigma `width`, summed over each pixel."""
    edges = np.arange(side + 1) - 0.5
    down, across = (np.diff(special.ndtr((edges - at[:, None]) / width)) for at in centres.T)
    return (down.T * fluxes) @ across


def cosmic_rays(rng: Random, side: int, count: int, sigma: float) -> Array:
    """Tracks and soft spots in turn, 15 to 150 sigmas high."""
    light = np.zeros((side, side))
    for number in range(count):
        centre, height = rng.uniform(12, side - 12, (1, 2)), sigma * 15 * 10 ** rng.random()
        if number % 2:
            width = rng.uniform(0.8, 1.6)
            light += spots(side, centre, height * 2 * np.pi * width**2, width).round()
        else:
            path = centre + np.linspace(0, 1, 24)[:, None] * rng.uniform(-8, 8, 2)
            light[tuple(path.astype(int).T)] = height
    return light


def night(
    seed: int = 0,
    *,
    side: int = 192,
    count: int = 5,
    stars: int = 50,
    widths: tuple[float, float] = (0.5, 0.9),
    drift: tuple[float, float] = (1.4, -2.7),
    turn: float = 0.0,
    exposures: ArrayLike = 1.0,
    clouds: float = 0.0,
    cfa: Array | None = None,
    hits: int = 10,
    hot: int = 40,
) -> Night:
    """`drift` is in pixels and `turn` in degrees for each frame. Damage avoids the stars."""
    rng = np.random.default_rng(seed)
    places = rng.uniform(-0.7 * side, 0.7 * side, (2 * stars, 2)) @ [1, 1j]
    fluxes = 10 ** rng.uniform(3, 4.8, 2 * stars)
    frames = []
    for t in np.arange(count) - count // 2:
        at = places * np.exp(1j * np.radians(turn * t)) + t * complex(*drift)
        centres = np.column_stack([at.real, at.imag]) + side / 2
        frames.append(spots(side, centres, fluxes, rng.uniform(*widths)))
    cover = clouds * rng.random((count, 1, 1))
    gains = np.reshape(exposures, (-1, 1, 1))
    if cfa is not None:
        gains = gains * np.array([0.6, 1, 0.45])[np.tile(cfa, (side, side))[:side, :side]]
    starlight = np.array(frames) * (1 - cover) * gains
    light = starlight + 300 * (1 + cover * np.linspace(0, 2, side)) * gains
    clean, warmth = rng.poisson(light), np.zeros((side, side))
    warmth.flat[rng.choice(warmth.size, hot)] = rng.uniform(300, 4000, hot)
    damage = np.array([cosmic_rays(rng, side, hits, 17) for _ in frames]) + warmth
    damage *= ~ndimage.maximum_filter(starlight > 40, (1, 5, 5))
    clean, damaged = (x.clip(0, 65535).astype(np.uint16) for x in (clean, clean + damage))
    return Night(clean, damaged, starlight, np.sqrt(light), warmth > 0)


def projections(seed: int = 0, side: int = 160, count: int = 5) -> Night:
    """Grains that turn about the middle column, in a fading beam, with zingers."""
    rng = np.random.default_rng(seed)
    rows, radii, phases = rng.uniform([8, 0, 0], [side - 8, 0.45 * side, 6.3], (45, 3)).T
    views = [
        np.column_stack([rows, side / 2 + radii * np.cos(phases + 0.015 * t)]) for t in range(count)
    ]
    light = np.array(
        [5000 * 0.97**t * np.exp(-spots(side, at, 22, 2.7)) for t, at in enumerate(views)]
    )
    clean = rng.poisson(light).astype(np.uint16)
    damaged = clean + np.array([cosmic_rays(rng, side, 10, 70) for _ in views]).astype(np.uint16)
    return Night(clean, damaged, np.zeros(light.shape), np.sqrt(light), np.zeros(light.shape, bool))


def film(
    seed: int = 0,
    *,
    count: int = 5,
    shape: tuple[int, ...] = (160, 208),
    scene: Callable[[], Array] = data.astronaut,
    pan: tuple[float, float] = (1.6, 3.3),
) -> Array:
    """A pan with grain and flicker, past a ball that rolls the other way."""
    rng, behind, ball = np.random.default_rng(seed), scene(), data.coffee()
    rows, columns = np.indices(shape)

    def view(photo: Array, down: float, across: float) -> Array:
        at = [rows + down, columns + across]
        planes = photo.transpose(2, 0, 1)
        return np.dstack([ndimage.map_coordinates(x, at, float, 1, "mirror") for x in planes])

    frames = []
    for t in range(count):
        distance = np.hypot(rows - shape[0] * 0.6, columns - shape[1] * 0.3 - 4 * t)
        cover = np.clip(shape[0] / 5 - distance, 0, 1)[..., None]
        frame = (1 - cover) * view(behind, 40 + pan[0] * t, 90 + pan[1] * t)
        frame += cover * view(ball, 120, 200 - 4 * t)
        frame = ndimage.gaussian_filter(frame, (0.6, 0.6, 0)) * rng.uniform(0.95, 1.05)
        frames.append(rng.normal(frame, 2))
    return np.clip(frames, 0, 255).round().astype(np.uint8)


def soil(frames: Array, seed: int = 0) -> Array:
    """Dark and light blots of 3 to 15 pixels, one for each 5,000 pixels of a frame."""
    rng, dirty = np.random.default_rng(seed), frames.astype(np.float32)
    shape = frames.shape[1:3]
    rows, columns = np.ogrid[: shape[0], : shape[1]]
    for frame in dirty:
        for _ in range(frame[..., 0].size // 5000):
            (row, column), (tall, wide) = rng.uniform(0, shape), rng.uniform(1.5, [4, 7.5])
            reach = np.hypot((rows - row) / tall, (columns - column) / wide)
            cover = np.clip((1 - reach) * min(tall, wide) / 1.5 + 0.5, 0, 1)
            hit = cover > 0
            frame[hit] += cover[hit, None] * (rng.choice([12, 243]) - frame[hit])
    return dirty.round().astype(np.uint8)


def score_film(clean: Array, dirty: Array, result: Array) -> tuple[float, float]:
    """Shares of the dirty pixels that lose two thirds of their error, and the good that move 8."""
    before, after = (np.abs(x.astype(np.int16) - clean).max(-1) for x in (dirty, result))
    good = ~ndimage.maximum_filter(before > 0, (1, 3, 3))
    return (after < before / 3)[before > 30].mean(), (after > 8)[good].mean()
