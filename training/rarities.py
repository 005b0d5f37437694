"""Frames with so few defects that they tell the survey nothing, or that it does not see at all."""

import numpy as np

from training import damage, frames, scenes, sensors, snapshots
from training.frames import Frame
from training.tools import Array, Random, Shape, between, chance, normal, pick, scatter


def _blank(rng: Random, shape: Shape) -> Frame:
    """Even light, which may have no noise at all."""
    channels = rng.choice([1, 1, 3])
    if chance(rng, 0.35):
        clean = rng.integers(256, size=channels) + normal(rng, (*shape, channels)) * rng.choice(3)
        return snapshots.as_frame(*[clean.clip(0, 255).round()] * 2)
    light = scenes.empty_field(rng, shape)
    light = (
        sensors.through_mosaic(light, sensors.choose_mosaic(rng)) if chance(rng, 0.25) else light
    )
    clean = sensors.expose(rng, light[..., :channels])[0]
    return Frame(*[clean.round() if chance(rng, 0.5) else clean] * 2)


def _with_a_few(rng: Random, clean: Array, is_picture: bool) -> Array:
    shape, count = (clean.shape[0], clean.shape[1]), rng.choice([1, 1, 2, 4])
    channels = frames.in_channels(rng, clean.shape)
    if is_picture:
        is_hit = scatter(rng, shape, np.ones(count))[..., None] * channels > 0
        return np.where(is_hit, rng.choice([0, 255, 255, rng.integers(256)]), clean)
    sigma = max(np.nanmedian(np.abs(np.diff(clean[::2], axis=0))), np.nanstd(clean) / 100, 0.5)
    added = scatter(rng, shape, between(rng, 8, 1000, count))
    if chance(rng, 0.25):
        added += pick(rng, {damage.tracks: 1, damage.lines: 0.5})(rng, shape)
    return np.asarray(clean + added[..., None] * channels * sigma * rng.choice([1, 1, 1, -1]))


def rare_defects(rng: Random, shape: Shape) -> Frame:
    frame = pick(rng, {_blank: 3.5, frames.instrument_frame: 3.5, snapshots.picture: 3})(rng, shape)
    is_picture = bool(np.isfinite(frame.visible))
    if is_picture and frame.density < 0.5 and (frame.damaged != frame.clean).any():
        return frame._replace(is_surveyed=False)
    damaged = _with_a_few(rng, frame.clean, is_picture)
    is_surveyed = chance(rng, 0.5)
    return frame._replace(damaged=damaged, density=0, urgency=4, is_surveyed=is_surveyed)
