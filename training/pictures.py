"""Finished pictures, as rows x columns x 3 levels from 0 to 255, and what editors do to them."""

import os
from functools import cache
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from training import damage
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
    resize,
    rough_field,
    scatter,
    smooth_field,
)

_LETTERS = [*"aabcdeefghiiijklmnoprsttuvy      ABCEFHILMPRST..,,::;'!-+=%#/()0123456789"]


@cache
def _photographs() -> list[Array]:
    """The odd Kodak photographs. The even ones are kept for validation."""
    folder = os.environ.get("VECFILT_TEST_DATA")
    paths = [Path(folder, f"images/kodak/{n:02}.png") for n in range(1, 24, 2)] if folder else []
    return [np.array(Image.open(path).convert("RGB")) for path in paths]


@cache
def _font(size: int) -> Any:
    return ImageFont.load_default(size)


def photograph(rng: Random, shape: Shape) -> Array:
    if not _photographs():
        return fallen_leaves(rng, shape)
    source = _photographs()[rng.integers(len(_photographs()))]
    zoom = 1 if chance(rng, 0.45) else between(rng, 0.6, 3.5)
    rows, columns = (min(round(n * zoom), 512) for n in shape)
    top, left = (
        rng.integers(-8, room + 9).clip(0, room)
        for room in np.subtract(source.shape[:2], (rows, columns))
    )
    shrink = rng.choice(
        [cv2.INTER_AREA, cv2.INTER_AREA, cv2.INTER_LINEAR if zoom < 1.6 else cv2.INTER_AREA]
    )
    crop = resize(
        source[top : top + rows, left : left + columns],
        shape,
        int(shrink) if zoom >= 1 else cv2.INTER_CUBIC,
    )
    if chance(rng, 0.5):  # twelve photographs have few colours and tones, so they are varied
        crop = 255 * (crop.clip(0)[..., rng.permutation(3)] / 255) ** between(rng, 0.6, 1.8)
        crop = crop + rng.uniform(-0.3, 0.8) * (crop - crop.mean(2, keepdims=True))
        crop = crop * between(rng, 0.8, 1.4, 3) ** 0.3 * between(rng, 0.7, 1.5)
    return (255 - crop if chance(rng, 0.08) else crop).clip(0, 255)


def fallen_leaves(rng: Random, shape: Shape) -> Array:
    """Overlapping shapes of all sizes through a lens, which have the statistics of a photograph."""
    fine = np.full((2 * shape[0], 2 * shape[1], 3), 128, np.uint8)
    for size in np.sort(2 * rng.random(int(between(rng, 40, 500))) ** -rng.uniform(0.6, 1))[::-1]:
        colour = (rng.uniform(0, 255) + rng.normal(0, 18, 3)).tolist()
        axes = (int(min(size, 200) * between(rng, 1, 5)), int(min(size, 200)))
        centre = rng.integers(fine.shape[1::-1]).tolist()
        cv2.ellipse(fine, centre, axes, rng.uniform(0, 180), 0, 360, colour, -1)
    picture = resize(blur(fine, between(rng, 0.7, 2)), shape, cv2.INTER_AREA)
    return (picture + rough_field(rng, shape, 0.6)[..., None] * between(rng, 1, 12)).clip(0, 255)


def strokes(rng: Random, shape: Shape) -> Array:
    """Long curves, from 0 to 1."""
    ink = np.zeros(shape, np.uint8)
    for _ in range(rng.integers(1, 9)):
        angle = rng.uniform(0, 7) + np.cumsum(rng.normal(rng.normal(0, 0.03), 0.04, 80))
        path = np.cumsum(np.c_[np.cos(angle), np.sin(angle)], 0) * 3
        path += rng.uniform(0, shape[::-1]) - path[40]
        cv2.polylines(
            ink,
            [(16 * path).astype(np.int32)],
            False,
            [int(rng.integers(90, 256))],
            1,
            cv2.LINE_AA,
            4,
        )
    return ink / np.float32(255)


def lettering(rng: Random, shape: Shape, count: Any) -> Array:
    """Text, frames, rulers, markers and outlines, from 0 to 1, with hard or smoothed edges."""
    page = Image.new("L", shape[::-1])
    pen, size = ImageDraw.Draw(page), int(between(rng, 8, 30))
    pen.fontmode = "1" if chance(rng, 0.5) else "L"
    for _ in range(count):
        x, y, u, v = rng.integers(-10, [*shape[::-1]] * 2).tolist()
        box, kind = (x, y, x + abs(u) // 2 + 6, y + abs(v) // 2 + 6), rng.integers(10)
        if kind < 5:
            for line in range(rng.choice([1, 1, 3])):
                words = "".join(rng.choice(_LETTERS, rng.integers(3, 16)))
                pen.text((x - 30, y + line * (size + 3)), words, 255, _font(size))
        elif kind == 5:
            pen.line([(x, y), (u, v)], 255, int(rng.integers(1, 3)))
        elif kind == 6:
            pen.ellipse(box, 255 if chance(rng, 0.3) else None, 255)
        elif kind < 9:
            pen.rectangle((x - 30 * (kind - 7), *box[1:]), 255 if chance(rng, 0.2) else None, 255)
        else:
            length, gap = rng.integers(2, 7), rng.integers(4, 20)
            for top in range(y - 40, y + 40, gap):
                pen.line([(x, top), (x + length, top)], 255)
    ink = np.array(page, np.float32) / 255
    if chance(rng, 0.15):  # the bold or doubled pixels of a screen's font
        ink = np.maximum(ink, np.roll(ink, 1, int(rng.integers(2))))
    return ink


def symbols(rng: Random, shape: Shape) -> Array:
    """A small, symmetric mark, repeated as on a scale or a plot, from 0 to 1."""
    side = rng.choice([3, 3, 4, 5, 5, 7])
    mark = rng.random((side, side)) < rng.uniform(0.1, 0.4)
    mark[0, side // 2] = True
    mark |= mark[::-1] | mark[:, ::-1] | mark[::-1, ::-1]
    mark = mark | mark.T if chance(rng, 0.7) else mark
    places = scatter(rng, shape, np.ones(rng.integers(1, 8)))
    if chance(rng, 0.6):
        places[rng.integers(40) :: rng.integers(10, 70), rng.integers(shape[1])] = 1
    return convolve(places, mark).round().clip(0, 1)


def _colour(rng: Random) -> Array:
    kinds = [
        rng.choice([0, 255], 3),
        rng.integers(256, size=3),
        rng.choice([0, 255, 255], 1).repeat(3),
    ]
    return np.asarray(kinds[rng.integers(3)], np.float32)


def drawing(rng: Random, shape: Shape) -> Array:
    """A page, a screenshot, a plot or a cartoon."""
    picture = np.zeros((*shape, 3), np.float32) + _colour(rng)
    for _ in range(rng.choice([0, 0, 2, 6])):
        top, left, tall, broad = rng.integers(0, [*shape] * 2)
        picture[top : top + tall, left : left + broad] = _colour(rng)
    layers = [lettering(rng, shape, rng.integers(1, 9)) for _ in range(rng.integers(1, 3))]
    if chance(rng, 0.3):
        layers.append(strokes(rng, shape) if chance(rng, 0.5) else strokes(rng, shape) > 0.3)
    if chance(rng, 0.15):
        layers.append(_ruling(rng, shape))
    is_hard = chance(rng, 0.2)
    for ink in [layer > 0.5 for layer in layers] if is_hard else layers:
        picture += ink[..., None] * (_colour(rng) - picture)
    return picture


def _ruling(rng: Random, shape: Shape) -> Array:
    rows, columns = grid(shape)
    gap = rng.integers(5, 48)
    return np.asarray(((rows + 3) % gap == 0) | ((columns + 3) % gap == 0))


def paragraph(rng: Random, shape: Shape, size: float) -> Array:
    """Lines of running text, `size` pixels to the em, from 0 to 1."""
    lines = [
        (int(rng.integers(-40, 30)), int(top), "".join(rng.choice(_LETTERS, int(400 / size))))
        for top in np.arange(rng.uniform(-size, 30), shape[0], size * rng.uniform(1.1, 2))
    ]
    page = Image.new("L", shape[::-1])
    for left, top, words in lines:
        ImageDraw.Draw(page).text((left, top), words, 255, _font(int(size)))
    ink = np.array(page, np.float32) / 255
    turn = cv2.getRotationMatrix2D((0, 0), rng.normal(0, 1.5) * chance(rng, 0.4), 1)
    return cv2.warpAffine(ink, turn, shape[::-1])


def scatter_plot(rng: Random, shape: Shape) -> Array:
    """Markers from two pixels across, on paper that may be bare."""
    picture = drawing(rng, shape) if chance(rng, 0.4) else np.zeros((*shape, 3)) + _colour(rng)
    for _ in range(rng.integers(1, 4)):
        ink = damage.blobs(rng, shape)[..., None] > 0
        shade = _colour(rng) + normal(rng, (*shape, 1)) * rng.choice([0, 0, 1, 3])
        picture = np.where(ink, shade, picture)
    return picture


def dithered(rng: Random, shape: Shape) -> Array:
    """A halftone or a GIF, whose lone pixels are meant."""
    source = photograph(rng, shape) if chance(rng, 0.7) else drawing(rng, shape) * 0.9 + 12
    picture = Image.fromarray(source.astype(np.uint8))
    if chance(rng, 0.5):
        return np.array(picture.convert("1").convert("RGB"), np.float32)
    palette = picture.quantize(int(between(rng, 4, 64)), Image.Quantize.FASTOCTREE)
    return np.array(picture.quantize(palette=palette).convert("RGB"), np.float32)


def annotated_photograph(rng: Random, shape: Shape) -> Array:
    picture = photograph(rng, shape)
    ink = _ruling(rng, shape) if chance(rng, 0.25) else lettering(rng, shape, rng.integers(1, 6))
    return np.asarray(picture + ink[..., None] * (_colour(rng) - picture))


def classes(rng: Random, shape: Shape, count: Any) -> Array:
    """Areas with hard edges, numbered from 0."""
    finest = rng.integers(4, 14)
    fields = [smooth_field(rng, shape, rng.integers(2, finest)) for _ in range(count)]
    labels = np.argmax(fields, 0)
    for _ in range(rng.choice([0, 0, 3])):
        top, left, tall, broad = rng.integers(4, [*shape] * 2)
        labels[top : top + tall, left : left + broad] = rng.integers(count)
    return np.asarray(labels)


def line_art(rng: Random, shape: Shape) -> Array:
    """Hard lines a pixel wide, and grids, on paper that may be grainy."""
    page = np.zeros((*shape, 3), np.uint8) + _colour(rng).astype(np.uint8)
    if chance(rng, 0.35):
        page[_ruling(rng, shape)] = 255 - page[0, 0]
    for _ in range(rng.integers(1, 14)):
        ends = rng.integers(-40, shape[0] + 40, (2, 2)).tolist()
        cv2.line(page, *ends, _colour(rng).tolist())
    return np.asarray(
        page * 0.85 + 18 + normal(rng, page.shape) * between(rng, 0.5, 5)
        if chance(rng, 0.5)
        else page,
        np.float32,
    )


def glossy(rng: Random, shape: Shape) -> Array:
    """Metal, glaze or water: smooth, with thin highlights that break up into glints."""
    picture = blur(photograph(rng, shape), between(rng, 0.4, 3)) * between(rng, 0.3, 1)
    sheen = np.zeros(shape, np.float32)
    for _ in range(rng.integers(1, 4)):
        curves = (
            strokes(rng, shape) if chance(rng, 0.6) else np.abs(rough_field(rng, shape, 3)) < 0.05
        )
        sheen += curves * (
            rough_field(rng, shape, between(rng, 0.6, 3)) - rng.uniform(0, 1.2)
        ).clip(0)
    sparks = scatter(rng, shape, between(rng, 0.2, 8, how_many(rng, shape, 1, 40)))
    sheen += convolve(sparks, rng.random((3, 3)) ** 3) * (smooth_field(rng, shape, 4) > 0.4)
    sheen = (
        blur(sheen, rng.uniform(0.45, 0.9)) * between(rng, 40, 400) * rng.choice([1, 1, 1, -0.3])
    )
    return np.asarray(picture + sheen[..., None] * rng.uniform(0.85, 1, 3))


def night_sky(rng: Random, shape: Shape) -> Array:
    """Stars or lamps in a developed picture."""
    count, (rows, columns) = how_many(rng, shape, 1, 60), grid(shape)
    width, places = between(rng, 1.5, 4), rng.uniform(-1, shape, (count, 2))
    down = 0.5 ** ((2 * (rows - places[:, 0]) / width) ** 2).clip(max=60)
    across = 0.5 ** ((2 * (columns - places[:, 1:]) / width) ** 2).clip(max=60)
    tints = (
        np.eye(3)[rng.integers(3, size=count)]
        if chance(rng, 0.2)
        else between(rng, 0.4, 1, (count, 3))
    )
    peaks = between(rng, 10, between(rng, 100, 3000), (count, 1)) * tints
    light = rng.uniform(2, 50) + np.dstack([down * peak @ across for peak in peaks.T])
    return np.asarray(
        light + normal(rng, light.shape) * between(rng, 0.3, 4) * np.sqrt(1 + light / 50)
    )


PICTURES = {
    photograph: 12,
    fallen_leaves: 1,
    drawing: 2.8,
    scatter_plot: 0.5,
    dithered: 0.3,
    annotated_photograph: 1,
    night_sky: 0.9,
    glossy: 1.8,
    line_art: 1,
}


def sharpened(rng: Random, picture: Array) -> Array:
    return np.asarray(
        picture + between(rng, 0.2, 1.5) * (picture - blur(picture, between(rng, 0.6, 2)))
    )


def softened(rng: Random, picture: Array) -> Array:
    """As a scanner that resolves more than the film holds."""
    return blur(grainy(rng, picture), between(rng, 0.6, 1.5))


def grainy(rng: Random, picture: Array) -> Array:
    grain = normal(rng, picture.shape if chance(rng, 0.6) else (*picture.shape[:2], 1))
    grain = blur(grain, 0.6) * 2 if chance(rng, 0.4) else grain
    return np.asarray(picture + grain * between(rng, 1, 25))


def as_jpeg(picture: Array, quality: int, is_subsampled: bool) -> Array:
    sampling = 0x221111 if is_subsampled else 0x111111
    options = [cv2.IMWRITE_JPEG_QUALITY, quality, cv2.IMWRITE_JPEG_SAMPLING_FACTOR, sampling]
    file = cv2.imencode(".jpg", picture.clip(0, 255).round().astype(np.uint8)[..., ::-1], options)[
        1
    ]
    return np.reshape(cv2.imdecode(file, cv2.IMREAD_UNCHANGED), picture.shape)[..., ::-1].astype(
        np.float32
    )
