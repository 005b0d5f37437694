"""What the network learns from: the library's own features of simulated frames, with the truth."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

import vecfilt_c
from training import network
from training.frames import Frame
from training.tools import Array, Random, Shape, chance, pick
from vecfilt_c._arrays.inputs import as_bytes
from vecfilt_c._native.denoise import FEATURES, Denoiser

CANDIDATES, WITNESSES = 32, 40  # that are kept of a frame
CANDIDATE = np.dtype(  # vf_candidate
    [
        ("place", "i4", 3),
        ("is_beside", "i4"),
        ("height", "f4"),
        ("sharp_height", "f4"),
        ("scatter", "f4"),
        ("features", "i2", FEATURES),
    ]
)
_ROOM = np.empty(4_000, CANDIDATE)

Examples = dict[str, Array]
Source = Callable[[Random, Shape], Frame]


def _weigh(frame: Frame, candidates: Array) -> tuple[Array, Array, Array]:
    """Return which candidates are damaged, how much each matters, and by how much its odds are to
    be understated."""
    place = tuple(candidates["place"].T)
    error, height = np.abs(frame.damaged[place] - frame.clean[place]), np.abs(candidates["height"])
    is_damaged = error > np.maximum(np.abs(candidates["sharp_height"]) / 2, height / 4)
    sigma = candidates["scatter"].clip(max=frame.visible / 4).astype(float)
    weight = np.log2(height / sigma / 2.5).clip(0.5, 5)
    # Damage that is lost in the noise may stay or go. A bright feature is what users came for.
    harm = np.log2(height / candidates["scatter"] / 3).clip(2, 4.5) * frame.care
    counts = error > np.where(candidates["is_beside"], 2, 4) * sigma
    weight *= np.where(is_damaged, counts * frame.urgency, harm) * (
        0.2 if frame.density > 15 else 1
    )
    # A faint value gains little by a repair, and a defect lends its neighbours support.
    reserve = 2 * (1 - height / sigma / 16).clip(0) + 1.2 * candidates["is_beside"]
    return is_damaged, weight, reserve


def _draw(rng: Random, interest: Array) -> tuple[Array, Array]:
    """Draw in proportion to interest. Return the indices, and the chance that each had."""
    chances = (interest > 0) * 1.0
    if chances.sum() > CANDIDATES:
        scale = CANDIDATES / interest.sum()
        for _ in range(4):  # what is certain leaves room for the rest
            scale *= CANDIDATES / (scale * interest).clip(max=1).sum()
        chances = (scale * interest).clip(max=1)
    ticks = np.floor(np.cumsum(np.r_[rng.random(), chances]))
    chosen = np.flatnonzero(np.diff(ticks))[:CANDIDATES]
    return chosen, chances[chosen]


def _padded(values: Array, dtype: type) -> Array:
    padded = np.zeros((CANDIDATES, *values.shape[1:]), dtype)
    padded[: len(values)] = values
    return padded


def describe(frame: Frame, rng: Random, scout: network.Weights | None) -> Examples:
    """The scout is an earlier network, which tells the hard candidates from the easy."""
    denoiser = Denoiser(dtype="f4", backend=vecfilt_c.backends()[0])
    errors = np.abs(frame.damaged - frame.clean)
    count, seen, tallies = denoiser.describe(
        as_bytes(frame.damaged[None]), as_bytes(errors[None]), frame.mosaic, _ROOM[:-1].view("u1")
    )
    if not frame.is_surveyed:
        _, seen, tallies = denoiser.describe(
            as_bytes(frame.clean[None]), as_bytes(errors[None]), frame.mosaic, _ROOM[-1:].view("u1")
        )
    candidates, witnesses = _ROOM[:count], np.frombuffer(seen, np.int16).reshape(-1, FEATURES)
    of_frame = {
        "witnesses": np.resize(rng.permutation(witnesses), (WITNESSES, FEATURES)),
        "share": np.array(len(witnesses) / (len(witnesses) + 1), np.float32),
        "tallies": np.frombuffer(tallies, np.int16),
    }
    is_damaged, weight, reserve = _weigh(frame, candidates)
    hardness = np.where(is_damaged, 1, 0.15)
    if scout:
        context, _ = network.sum_up(scout, *(each.astype("f4") for each in of_frame.values()))
        glances = candidates["features"][:, : network.GLANCE].astype("f4")
        logits = network.screen(scout, glances, context).clip(-20, 20)
        odds = np.exp(np.where(candidates["is_beside"], 3, logits)) * frame.haste
        hardness = np.where(is_damaged, 0.2 + 1 / (1 + odds / 10), 0.02 + odds / (odds + 0.15))
    chosen, chances = _draw(rng, weight * hardness)
    # A frame full of candidates must not drown the others.
    crowding = max(1, hardness[weight > 0].sum() / CANDIDATES) ** 0.75
    weight = weight[chosen] / chances / crowding
    # What the screen loses by dismissing a defect, or by passing anything else.
    stake = np.where(is_damaged[chosen], weight, frame.haste / chances)
    return of_frame | {
        "features": _padded(candidates["features"][chosen], np.int16),
        "is_damaged": _padded(is_damaged[chosen], np.float32),
        "weight": _padded(weight, np.float32),
        "stake": _padded(stake * (1 - candidates["is_beside"][chosen]), np.float32),
        "reserve": _padded(reserve[chosen], np.float32),
        "density": np.array(frame.density, np.float32),
    }


def _turned(frame: Frame, rng: Random) -> Frame:
    pair, mosaic = np.array([frame.damaged, frame.clean], np.float32), frame.mosaic
    if chance(rng, 0.5):
        pair, mosaic = pair.swapaxes(1, 2), None if mosaic is None else mosaic.T
    return frame._replace(damaged=pair[0], clean=pair[1], mosaic=mosaic)


def make_shard(
    path: Path, source: Source, seed: tuple[int, ...], frames: int, scout: network.Weights | None
) -> Path:
    """A shard that is already there is kept, so an interrupted run goes on."""
    if not path.exists():
        rng = np.random.default_rng(seed)
        sides = [pick(rng, {128: 6, 192: 0.6, 96: 0.8}) for _ in range(frames)]
        rows = [describe(_turned(source(rng, (n, n)), rng), rng, scout) for n in sides]
        unfinished = path.with_suffix(".part.npz")
        np.savez(
            unfinished,
            allow_pickle=False,
            **{key: np.array([row[key] for row in rows]) for key in rows[0]},
        )
        unfinished.replace(path)
    return path


def load(paths: list[Path], rng: Random) -> Examples:
    """In a random order, and with one copy in memory."""
    sizes = [len(np.load(path)["density"]) for path in paths]
    order, examples = rng.permutation(sum(sizes)), Examples()
    for path, rows in zip(paths, np.split(order, np.cumsum(sizes)[:-1]), strict=True):
        for key, values in np.load(path).items():
            if key not in examples:
                examples[key] = np.empty((len(order), *values.shape[1:]), values.dtype)
            examples[key][rows] = values
    return examples
