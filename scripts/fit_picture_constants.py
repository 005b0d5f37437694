"""Fit the constants with which denoise finds blemishes and smooths JPEG specks, and write them into
csrc/denoise/constants.h.

usage: fit_picture_constants.py [SPREAD] [DUST] [LINE] [RINGING]     (all of them take 7 minutes)

Set VECFILT_TEST_DATA to a folder with the Kodak photographs as images/kodak/01.png and so on. Only
the odd-numbered ones are read, and six of scikit-image's. A blemish's tables are the terms of a
logistic regression, over the candidates in damaged tiles and in clean ones. The constants of
ringing are moved one at a time from their present values, while that raises the PSNR.
"""

import os
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFilter
from scipy import ndimage, optimize, special
from skimage import data

from vecfilt_c.metrics import psnr

sys.path.insert(0, str(Path(__file__).parents[1] / "tests/denoise"))
import blemish_oracle as oracle
import drawings
import jpeg_oracle
import picture_damage as damage

Array = NDArray[Any]
Rng = np.random.Generator
Pair = tuple[Array, Array]  # a tile without damage, and with

SIDE = 256
# What a false alarm costs, in misses: in a clean tile, and in one that has real blemishes too.
CLEAN_COST, DAMAGED_COST = 20.0, 1.5
# Penalties on the squares of a table's bits, and of its bends.
RIDGE, STIFFNESS = 0.02, 0.3
# Beyond this gain over a 3x3 median, in dB, a JPEG counts less.
ENOUGH_GAIN = 3


class Candidates(NamedTuple):
    """Those of one tile."""

    clues: Array
    is_real: Array
    cost: Array
    count_of_each: float
    is_ruled: bool = False  # Only their company tells a grid's lines from bad ones.


def photographs() -> Iterator[Array]:
    folder = Path(os.environ["VECFILT_TEST_DATA"], "images/kodak")
    images = [np.array(Image.open(folder / f"{number:02}.png")) for number in range(1, 25, 2)]
    images += [data.astronaut(), data.chelsea(), data.coffee(), data.rocket()]
    images += [data.immunohistochemistry(), data.stereo_motorcycle()[0]]
    for image in images:
        for scaled in (image, np.array(Image.fromarray(image).reduce(2))):
            for top in range(0, len(scaled) - SIDE // 2, SIDE):
                for left in range(0, scaled.shape[1] - SIDE // 2, SIDE):
                    yield scaled[top : top + SIDE, left : left + SIDE]


def filtered(image: Array, how: ImageFilter.Filter) -> Array:
    return np.array(Image.fromarray(image).filter(how))


def forms(image: Array, rng: Rng) -> list[Array]:
    """The ways in which a clean colour picture may arrive."""
    return [
        image,
        damage.as_grey(image),
        damage.as_jpeg(image, rng.integers(60, 96), rng.random() < 0.7),
        damage.with_grain(image, rng, damage.between(rng, 1, 12)),
        damage.to_bytes(image * rng.uniform(0.2, 2.2) - rng.uniform(0, 30)),
        filtered(image, ImageFilter.UnsharpMask(1, int(rng.integers(30, 150)), 0)),
        damage.with_specks(image, rng, damage.between(rng, 0.002, 0.06), "salt and pepper"),
    ]


def ruled(image: Array, rng: Rng, widest_step: int) -> Array:
    result, step = image.copy(), int(damage.between(rng, 8, widest_step))
    result[step // 2 :: step] = result[:, step // 2 :: step] = rng.choice([0, 100, 255])
    return result


def grids(photos: list[Array], rng: Rng) -> Iterator[Array]:
    """On photographs, and on grainy paper."""
    for photo in photos[::8]:
        yield from forms(ruled(photo, rng, 56), rng)[:2]
        yield damage.with_grain(ruled(np.full_like(photo, 200), rng, 56), rng, rng.uniform(1, 8))


def lookalikes(photos: list[Array], rng: Rng) -> Iterator[Array]:
    """Stars, narrow spots in one channel, drawings, and lettering on photographs."""
    for _ in range(150):
        field = damage.stars(rng)[0]
        yield field
        if field.shape[2] == 3:
            yield (
                damage.demosaiced(field, rng)[0]
                if rng.random() < 0.5
                else damage.as_jpeg(field, 90)
            )
    for _ in range(150):
        yield damage.stars(rng, width=rng.uniform(2, 2.5), colours="pure")[0]
    pages = list(drawings.drawings(photos[0]).values())
    for size in range(8, 40):
        ink, paper = (tuple(rng.choice([0, 0, 255, 255, 128], 3).tolist()) for _ in range(2))
        pages += [
            drawings.text(size=size, smooth=size % 2 == 0),
            drawings.text(ink, paper, size=size),
        ]
        photo = photos[rng.integers(len(photos))]
        cover = drawings.text(
            "white", "black", size=size, smooth=size % 3 > 0, shape=photo.shape[:2]
        )
        yield damage.to_bytes(photo + cover / 255 * (rng.choice([0.0, 255.0]) - photo))
        pages.append(ruled(np.full_like(photo, rng.integers(180, 256)), rng, 200))
    for page in pages:
        yield from forms(page, rng)[:3]
        scanned = filtered(page, ImageFilter.GaussianBlur(rng.uniform(0.4, 1)))
        yield damage.with_grain(damage.as_grey(scanned), rng, damage.between(rng, 1, 6))


def enlarged(photos: list[Array]) -> Iterator[Array]:
    """By repeating pixels, which turns every glint into a sharp square."""
    for index, photo in enumerate(photos):
        times = 2 + (index % 3 == 0)
        larger = photo.repeat(times, axis=0).repeat(times, axis=1)[:SIDE, :SIDE]
        yield from (larger, damage.as_grey(larger))


def rough_pages() -> Iterator[Array]:
    """Text with grain or ringing, which leaves no flat paper."""
    rng = np.random.default_rng(1)
    for size in np.geomspace(6, 36, 90).round().astype(int).tolist():
        colours = rng.permutation(["black", "white"])
        page = drawings.text(*colours, size=size, smooth=rng.random() < 0.3)
        page = damage.to_bytes(rng.uniform(0, 30) + page * rng.uniform(0.7, 1))
        page = damage.as_grey(page) if rng.random() < 0.5 else page
        yield damage.with_grain(page, rng, damage.between(rng, 0.7, 6))
        yield damage.as_jpeg(page, rng.integers(70, 96))


def spread_pairs(photo: Array, rng: Rng) -> Iterator[Pair]:
    yield damage.demosaiced(photo, rng)
    yield damage.demosaiced(photo, rng)
    sharp = forms(photo, rng)[rng.choice([0, 0, 3, 4])]
    yield sharp, damage.with_spread_pixels(sharp, rng)
    field = damage.stars(rng, colours="tinted")[0]
    if rng.random() < 0.2:
        yield damage.demosaiced(field, rng)


def pairs_by(harm: Callable[[Array, Rng], Array]) -> Callable[[Array, Rng], Iterator[Pair]]:
    def pairs(photo: Array, rng: Rng) -> Iterator[Pair]:
        for clean in forms(photo, rng):
            if rng.random() < 0.6:
                yield clean, harm(clean, rng)

    return pairs


PAIRS = {
    "SPREAD": spread_pairs,
    "DUST": pairs_by(damage.with_dust),
    "LINE": pairs_by(damage.with_bad_lines),
}


def examine(kind: str, clean: Array, damaged: Array) -> Candidates:
    clues, values = oracle.FINDERS[kind](damaged.astype(np.float32))
    is_hit = damaged != clean
    share = np.array([is_hit[place].mean() for place in values])
    false_alarm = DAMAGED_COST if is_hit.any() else CLEAN_COST
    # A candidate that only touches a blemish is neither right nor wrong.
    cost = (share > 0.6) + (share < 0.2) * false_alarm
    return Candidates(np.array(clues), share > 0.6, cost, oracle.count_of_each(kind, clean))


def gather(kind: str) -> list[Candidates]:
    rng, photos, tiles = np.random.default_rng(0), list(photographs()), []
    for photo in photos:
        cleans = [*forms(photo, rng), damage.demosaiced(photo, rng)[0]]
        tiles += [examine(kind, clean, clean) for clean in cleans]
        tiles += [examine(kind, *pair) for pair in PAIRS[kind](photo, rng)]
    tiles += [examine(kind, clean, clean) for clean in lookalikes(photos, rng)]
    tiles += [examine(kind, grid, grid)._replace(is_ruled=True) for grid in grids(photos, rng)]
    tiles += [examine(kind, clean, clean) for clean in enlarged(photos)]
    tiles += [examine(kind, page, page) for page in rough_pages()]
    if kind == "DUST":  # Narrow stars that saturate come nearest to white dust.
        for colours in ["grey", "tinted"] * 60:
            field = damage.stars(rng, width=rng.uniform(2, 2.4), colours=colours, brightest=2e4)[0]
            tiles.append(examine(kind, field, field))
    return [tile for tile in tiles if len(tile.clues)]


def regress(clues: Array, tables: Array, known: Array, is_real: Array, cost: Array) -> None:
    """Fill in the bits of `tables`, which add to the `known` bits."""
    knots = tables.shape[1] - 2
    places = ((clues - tables[:, 0]) / (tables[:, 1] - tables[:, 0])).clip(0, 1) * (knots - 1)
    basis = (1 - abs(places[..., None] - np.arange(knots))).clip(0).reshape(len(clues), -1)
    bends = np.diff(np.eye(knots), 2, axis=0)
    penalty = np.kron(np.eye(len(tables)), RIDGE * np.eye(knots) + STIFFNESS * bends.T @ bends)

    def loss(bits: Array) -> tuple[float, Array]:
        odds = (known + basis @ bits) * np.log(2)
        surprise = cost @ (np.logaddexp(0, odds) - is_real * odds)
        slope = basis.T @ (cost * (special.expit(odds) - is_real)) * np.log(2)
        return surprise + bits @ penalty @ bits / 2, slope + penalty @ bits

    def curvature(bits: Array) -> Array:
        chance = special.expit((known + basis @ bits) * np.log(2))
        return (basis.T * (cost * chance * (1 - chance))) @ basis * np.log(2) ** 2 + penalty

    start = np.zeros(basis.shape[1])
    best = optimize.minimize(loss, start, jac=True, hess=curvature, method="trust-exact")
    tables[:, 2:] = best.x.reshape(-1, knots).round(1)


def fit(kind: str, tiles: list[Candidates]) -> Array:
    """First each candidate by itself, and then in the company of the others in its tile."""
    tables = oracle.read_tables(kind)
    clues, is_real, cost = (np.concatenate([tile[i] for tile in tiles]) for i in range(3))
    alone = np.concatenate([tile.cost * (not tile.is_ruled) for tile in tiles])
    regress(clues, tables[:-2], np.zeros(len(clues)), is_real, alone)
    bits = oracle.weigh(clues, tables[:-2])
    company = np.concatenate(
        [oracle.company(oracle.weigh(t.clues, tables[:-2]), t.count_of_each) for t in tiles]
    )
    regress(company, tables[-2:], bits, is_real, cost)
    passes = bits + oracle.weigh(company, tables[-2:]) > 0
    alarms = [passes[~is_real & (cost == price)].sum() for price in (CLEAN_COST, DAMAGED_COST)]
    print(
        f"{kind}: {passes[is_real].mean():.1%} of {is_real.sum()} real candidates pass, and of "
        f"{(~is_real).sum()} others {alarms[0]} in clean tiles and {alarms[1]} in damaged ones"
    )
    return tables


def write(kind: str, tables: Array) -> None:
    before, name, after = oracle.HEADER.read_text().partition(f" {kind}_EVIDENCE[")
    rows = (", ".join(f"{bits + 0:.1f}f" for bits in row[2:]) for row in tables)
    after = re.sub(r"(?<=, \{)[^{}]*(?=\}\})", lambda _: next(rows), after, count=len(tables))
    oracle.HEADER.write_text(before + name + after)


def fit_ringing() -> dict[str, float]:
    rng, cases = np.random.default_rng(0), []
    for photo in list(photographs())[::3]:
        clean = (photo if rng.random() < 0.75 else damage.as_grey(photo))[:128, :160]
        specks = damage.with_specks(
            clean, rng, damage.between(rng, 0.003, 0.25), rng.choice(damage.KINDS_OF_SPECK)
        )
        saved = damage.as_jpeg(specks, rng.integers(70, 96), rng.random() < 0.6)
        step, luma = jpeg_oracle.repair_luma(saved)
        median = psnr(clean, ndimage.median_filter(saved, (3, 3, 1)))
        if step:
            cases.append((clean, median, (step, *jpeg_oracle.measure(saved, luma))))

    def merit(constants: dict[str, float]) -> float:
        gains = [
            psnr(clean, damage.to_bytes(jpeg_oracle.smooth(*inputs, constants))) - median
            for clean, median, inputs in cases
        ]
        return float(np.mean(np.minimum(gains, ENOUGH_GAIN) * 0.7 + np.multiply(gains, 0.3)))

    best = {name: x for name, x in oracle.C.items() if name.startswith(("RINGING_", "STAIN_"))}
    highest = merit(best)
    for factor in (2.5, 1.8, 1.4):
        for name in list(best):
            for value in (best[name] * factor, best[name] / factor):
                trial = best | {name: float(f"{value:.2g}")}
                if (score := merit(trial)) > highest + 0.005:
                    best, highest = trial, score
                    break
    print(f"RINGING: a merit of {highest:.2f} dB on {len(cases)} pictures")
    return best


def write_numbers(constants: dict[str, float]) -> None:
    text = oracle.HEADER.read_text()
    for name, value in constants.items():
        text = re.sub(rf"(?<= {name} = )[^;,]+", f"{value}f", text)
    oracle.HEADER.write_text(text)


if __name__ == "__main__":
    if "VECFILT_TEST_DATA" not in os.environ or not set(sys.argv[1:]) <= {*PAIRS, "RINGING"}:
        sys.exit(__doc__)
    for chosen in sys.argv[1:] or [*PAIRS, "RINGING"]:
        if chosen in PAIRS:
            write(chosen, fit(chosen, gather(chosen)))
        else:
            write_numbers(fit_ringing())
