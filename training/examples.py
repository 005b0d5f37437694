"""What the network learns from: the library's own features of simulated frames, with the truth."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

import vecfilt_c
from training import network
from training.frames import Frame
from training.tools import Array, Random
from vecfilt_c._arrays.inputs import as_bytes
from vecfilt_c._native.denoise import FEATURES, Denoiser

CANDIDATES, WITNESSES = 72, 44  # that are kept of a frame
CANDIDATE = np.dtype(  # vf_candidate
    [
        ("place", "i4", 3),
        ("height", "f4"),
        ("sharp_height", "f4"),
        ("scatter", "f4"),
        ("features", "i2", FEATURES),
    ]
)
_ROOM = np.empty(40_000, CANDIDATE)

Examples = dict[str, Array]


def _weigh(frame: Frame, candidates: Array) -> tuple[Array, Array]:
    """Return which candidates are damaged, and how much each matters."""
    place = tuple(candidates["place"].T)
    error, height = np.abs(frame.damaged[place] - frame.clean[place]), np.abs(candidates["height"])
    is_damaged = error > np.maximum(np.abs(candidates["sharp_height"]) / 2, height / 4)
    scatters = height / candidates["scatter"]
    weight = np.log2(scatters / 2.5).clip(0.5, 5)
    # Damage that is lost in the noise may stay or go. A bright feature is what users came for.
    weight *= np.where(
        is_damaged,
        error > 4 * candidates["scatter"],
        np.log2(scatters / 3).clip(2, 4.5) * frame.care,
    )
    return is_damaged, weight * (0.2 if frame.density > 10 else 1)


def _draw(rng: Random, is_damaged: Array, weight: Array) -> tuple[Array, Array]:
    """Draw from both classes, with weights that keep the odds between them."""
    classes = [np.flatnonzero((is_damaged == label) & (weight > 0)) for label in (False, True)]
    chosen, factors = [], []
    for members, others in (classes, classes[::-1]):
        count = min(len(members), max(CANDIDATES // 2, CANDIDATES - len(others)))
        drawn = members[np.argsort(rng.exponential(size=len(members)) / weight[members])[:count]]
        chosen.append(drawn)
        factors.append(
            weight[drawn] ** 0.5 / max((weight[drawn] ** 0.5).sum(), 1e-9) * weight[members].sum()
            if count < len(members)
            else weight[drawn]
        )
    # A frame full of candidates must not drown the others.
    crowding = max(1, sum(map(len, classes)) / CANDIDATES) ** 0.75
    return np.concatenate(chosen), np.concatenate(factors) / crowding


def _padded(values: Array, length: int) -> Array:
    return np.pad(values, [(0, length - len(values))] + [(0, 0)] * (values.ndim - 1))


def describe(frame: Frame, rng: Random, screen: network.Weights | None) -> Examples:
    denoiser = Denoiser(dtype="f4", backend=vecfilt_c.backends()[0])
    count, seen, tallies = denoiser.describe(
        as_bytes(frame.damaged[None]), frame.mosaic, _ROOM.view("u1")
    )
    candidates = _ROOM[:count]
    is_damaged, weight = _weigh(frame, candidates)
    if screen and frame.is_screened:  # with some slack, for the rounding of its weights
        weight *= (
            network.screen(screen, candidates["features"][:, : network.GLANCE].astype("f4")) > -0.3
        )
    chosen, weight = _draw(rng, is_damaged, weight)
    witnesses = np.frombuffer(seen, np.int16).reshape(-1, FEATURES)
    some = rng.permutation(witnesses)[:WITNESSES]
    return {
        "features": _padded(candidates["features"][chosen], CANDIDATES),
        "is_damaged": _padded(is_damaged[chosen], CANDIDATES),
        "weight": _padded(weight.astype(np.float32), CANDIDATES),
        "witnesses": _padded(some, WITNESSES),
        "shares": _padded(
            np.full(
                len(some), len(witnesses) / (len(witnesses) + 1) / max(len(some), 1), np.float32
            ),
            WITNESSES,
        ),
        "tallies": np.frombuffer(tallies, np.int16),
        "density": np.array(frame.density, np.float32),
    }


def make_shard(
    path: Path,
    source: Callable[[Random], Frame],
    seed: tuple[int, ...],
    frames: int,
    screen: network.Weights | None,
) -> Path:
    """A shard that is already there is kept, so an interrupted run goes on."""
    if not path.exists():
        rng = np.random.default_rng(seed)
        rows = [describe(source(rng), rng, screen) for _ in range(frames)]
        unfinished = path.with_suffix(".part.npz")
        np.savez(
            unfinished,
            allow_pickle=False,
            **{key: np.array([row[key] for row in rows]) for key in rows[0]},
        )
        unfinished.replace(path)
    return path


def load(paths: list[Path]) -> Examples:
    shards = [np.load(path) for path in paths]
    return {key: np.concatenate([shard[key] for shard in shards]) for key in shards[0]}
