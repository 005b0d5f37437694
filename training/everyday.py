"""Scans, maps and renders, and damage that has spread since it was done."""

import cv2
import numpy as np

from training import damage, pictures
from training.frames import Frame
from training.snapshots import as_frame
from training.tools import (
    Array,
    Random,
    Shape,
    between,
    blur,
    chance,
    grid,
    how_many,
    normal,
    resize,
    scatter,
    smooth_field,
)


def _photograph(rng: Random, shape: Shape, grey: float) -> Array:
    picture = pictures.photograph(rng, shape)
    return picture.mean(2, keepdims=True) if chance(rng, grey) else picture


def page(rng: Random, shape: Shape) -> Frame:
    """Print, black and white or scanned, with specks that are smaller than the dot of an i."""
    size, is_scanned = between(rng, 13, 56), chance(rng, 0.6)
    ink = pictures.paragraph(rng, shape, size)
    ink = np.maximum(ink, pictures.lettering(rng, shape, 2)) if chance(rng, 0.15) else ink
    ink = ink if is_scanned else (ink > rng.uniform(0.35, 0.55)) * 1.0
    area = int(np.clip(size**2 / 220, 1, 6 if is_scanned else 2))
    cover = damage.specks(rng, shape, how_many(rng, shape, 1, 60), area) * chance(rng, 0.7)
    if chance(rng, 0.6):  # one that touches a letter is a part of it
        cover *= blur(ink, 1) < 0.02
    if not is_scanned:
        pair = 255 * np.array([abs(ink - cover), ink])[..., None]
        return as_frame(*(pair if chance(rng, 0.2) else 255 - pair), care=0.5)
    cover *= rng.uniform(rng.uniform(0.3, 1), 1, shape)
    softness, darkness = between(rng, 0.35, 1), rng.uniform(0.6, 1)
    paper = rng.uniform(150, 250) * rng.uniform(0.9, 1, rng.choice([1, 1, 3]))
    paper = paper * (1 - between(rng, 0.005, 0.2) * smooth_field(rng, shape, 3)[..., None])
    grain = normal(rng, paper.shape) * between(rng, 0.6, 7)
    pair = np.array([blur(each, softness) for each in (np.maximum(ink, cover), ink)])[..., None]
    return as_frame(*(paper * (1 - darkness * pair) + grain).clip(0, 255).round(), care=0.5)


def map_of_classes(rng: Random, shape: Shape) -> Frame:
    """Or a barcode. Some pixels have another of its values."""
    count = int(between(rng, 2, 12))
    labels = pictures.classes(rng, shape, count)
    if chance(rng, 0.3):
        count, side = 2, rng.integers(3, 14, 2) if chance(rng, 0.2) else [rng.integers(3, 14)] * 2
        labels = rng.integers(2, size=shape).repeat(side[0], 0)[: shape[0]].repeat(side[1], 1)
        labels = labels[:, : shape[1]]
    elif chance(rng, 0.35):  # roads and rivers
        labels[pictures.strokes(rng, shape) > 0.3] = rng.integers(count)
    values = rng.permutation(rng.choice([count, 100, 256]))[:count, None]
    values = rng.integers(256, size=(count, 3)) if chance(rng, 0.2) else values
    rate = between(rng, 5e-4, 0.15) * chance(rng, 0.8)
    others = (labels + rng.integers(1, count, shape)) % count
    damaged = np.where(rng.random(shape) < rate, others, labels)
    return Frame(values[damaged], values[labels], density=rate / 0.01, care=0.6)


def depth_map(rng: Random, shape: Shape) -> Frame:
    """Surfaces that meet in steps, with pixels that fly between them or beyond, and dropouts."""
    count, (rows, columns) = rng.integers(2, 6), grid(shape)
    labels = pictures.classes(rng, shape, count)
    slopes = rng.normal(0, between(rng, 0.1, 3), (2, count))
    depth = rng.uniform(900, 4000, count)[labels] + rows * slopes[0, labels]
    depth += columns * slopes[1, labels] + between(rng, 1, 200) * smooth_field(rng, shape, 4)
    is_edge = cv2.morphologyEx(labels.astype(np.uint8), cv2.MORPH_GRADIENT, np.ones((3, 3))) > 0
    depth = blur(depth, rng.uniform(0.3, 0.8)) if chance(rng, 0.15) else depth
    clean = depth + normal(rng, shape) * between(rng, 0.3, 12) * (depth / 2000) ** rng.integers(3)
    if chance(rng, 0.25):  # shadows, which the sensor cannot see into
        clean *= smooth_field(rng, shape, 9) < rng.uniform(0.75, 1)
    rates = np.where(is_edge, between(rng, 0.005, 0.12), between(rng, 1e-4, 5e-3))
    flies = (rng.random(shape) < rates) * rng.choice([-1, 1], shape) * chance(rng, 0.75)
    damaged = clean + flies * between(rng, 60, between(rng, 200, 1500), shape)
    if chance(rng, 0.6):
        damaged *= 1 - damage.specks(rng, shape, how_many(rng, shape, 2, 40), rng.integers(1, 7))
    return Frame(*np.rint([damaged, clean]).clip(0)[..., None], care=0.6)


def render(rng: Random, shape: Shape) -> Frame:
    """Linear light with a path tracer's noise, and fireflies that its pixel filter has spread."""
    light = between(rng, 0.002, 0.05) + (pictures.photograph(rng, shape) / 255) ** 2.2
    for _ in range(rng.integers(3)):  # lamps
        top, left, tall, broad = rng.integers([0, 0, 4, 4], [*shape, 40, 40])
        light[top : top + tall, left : left + broad] = between(rng, 2, 100)
    samples = between(rng, 5, 500)
    clean = light * rng.gamma(samples, 1 / samples, (*shape, rng.choice([1, 3])))
    flies = scatter(rng, shape, between(rng, 1, between(rng, 5, 1000), how_many(rng, shape, 1, 50)))
    flies = blur(flies, rng.uniform(0.25, 0.65))[..., None] * rng.uniform(0.3, 1, 3)
    return Frame(clean + flies * chance(rng, 0.85), clean)


def film(rng: Random, shape: Shape) -> Frame:
    """A scan that resolves more than the film holds, with dust as soft as its grain."""
    picture = _photograph(rng, shape, 0.25) * rng.uniform(0.6, 1) + rng.uniform(0, 20)
    softness = between(rng, 0.6, 1.5)
    clean = blur(picture + normal(rng, picture.shape) * between(rng, 1.5, 15), softness)
    spots = damage.specks(rng, shape, how_many(rng, shape, 1, 20), rng.integers(1, 4))
    sigma = softness * rng.uniform(0.75, 1.25)
    cover = blur(spots * rng.uniform(0.45, 1, shape), sigma) * 6.3 * sigma**2 * chance(rng, 0.65)
    damaged = clean + cover.clip(max=0.95)[..., None] * (rng.choice([0, 255, 255]) - clean)
    pair = np.array([damaged, clean]).clip(0, 255)
    return as_frame(*(pair.round() if chance(rng, 0.5) else pair))


def enlarged_picture(rng: Random, shape: Shape) -> Frame:
    """Whose impulses have been enlarged with it."""
    side = int(shape[0] / between(rng, 1.15, 2.5))
    clean = _photograph(rng, (side, side), 0.25)
    damaged = damage.impulses(rng, clean, between(rng, 0.002, 0.07) * chance(rng, 0.85), 0, 255)
    method = int(rng.choice([cv2.INTER_LINEAR, cv2.INTER_LANCZOS4, *[cv2.INTER_CUBIC] * 2]))
    return as_frame(
        *(resize(each, shape, method).clip(0, 255).round() for each in (damaged, clean))
    )
