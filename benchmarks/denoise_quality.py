"""Measure what denoise gains on noisy photographs, and what it changes in clean ones.

Set VECFILT_TEST_DATA to a folder with the 24 Kodak photographs as images/kodak/01.png and so on.
"""

import os
import sys
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from skimage import data

import vecfilt_c
from benchmarks.tools import run_sections
from training.held_out import picture_damage as damage
from vecfilt_c import denoise, noise
from vecfilt_c.metrics import psnr
from vecfilt_c.study import PAPER_FILTERS

Array = NDArray[Any]
Rng = np.random.Generator
Pair = tuple[Array, Array]  # a picture without damage, and with
NOISES = [
    (noise.correlated, (0.05, 0.1, 0.15)),
    (noise.uncorrelated, (0.1, 0.3)),
    (noise.salt_and_pepper, (0.5,)),
    (noise.random_valued, (0.1, 0.3, 0.5)),
]


@cache
def kodak() -> list[Array]:
    if "VECFILT_TEST_DATA" not in os.environ:
        sys.exit(__doc__)
    folder = Path(os.environ["VECFILT_TEST_DATA"], "images/kodak")
    return [vecfilt_c.imread(folder / f"{number:02}.png") for number in range(1, 25)]


@cache
def others() -> list[Array]:
    names = ("astronaut", "chelsea", "coffee", "immunohistochemistry", "rocket")
    return [*(getattr(data, name)() for name in names), data.stereo_motorcycle()[0]]


def gains() -> None:
    """Mean PSNR of denoise and of the best of the paper's 48 filters, in dB"""
    compare_with(PAPER_FILTERS)


def alone() -> None:
    """Mean PSNR of denoise in dB, without the time that the 48 filters take"""
    compare_with([])


def compare_with(rivals: Sequence[str]) -> None:
    photographs = kodak() + others()
    sets = {
        "Kodak": slice(24),
        "odd": slice(0, 24, 2),
        "even": slice(1, 24, 2),
        "scikit-image": slice(24, None),
    }
    methods = [denoise, *(getattr(vecfilt_c, name) for name in rivals)]
    for model, levels in NOISES:
        for level in levels:
            scores = np.empty((len(photographs), len(methods)))
            for seed, clean in enumerate(photographs):
                noisy = model(clean, level, rng=seed)
                scores[seed] = [psnr(clean, method(noisy)) for method in methods]
            print(f"{model.__name__} {level:.0%}")
            for name, part in sets.items():
                ours, *theirs = scores[part].mean(axis=0)
                line = f"  {name:14}{ours:5.1f}"
                if rivals:
                    best = f"{rivals[np.argmax(theirs)]} {max(theirs):.1f}"
                    line += f"{best:>18}{ours - max(theirs):+7.1f}"
                print(line, flush=True)


def harm() -> None:
    """Share of the pixels of clean photographs that change"""
    for name, photographs in {"Kodak": kodak(), "scikit-image": others()}.items():
        for form in (np.asarray, damage.as_jpeg, damage.as_grey):
            shares = [(denoise(x) != x).any(axis=2).mean() for x in map(form, photographs)]
            print(f"{name:14}{form.__name__:9} mean {np.mean(shares):.4%}  worst {max(shares):.4%}")


def hot_pixels() -> None:
    """One hot pixel in 10,000 in Kodak: the share repaired of those 64 levels above the median"""
    for kind in ("white", "one channel at 255", "64 to 160 levels added"):
        repaired = []
        for seed, clean in enumerate(kodak()):
            rng, pixels = np.random.default_rng(seed), (*clean.shape[:2], 1)
            hot = rng.random(pixels) < 1e-4
            if kind.startswith("one"):
                hot = hot & (rng.integers(3, size=pixels) == np.arange(3))
            added = rng.integers(64, 161, pixels) if kind.endswith("added") else 255
            noisy = np.minimum(clean + hot * added, 255)
            stands_out = hot & (noisy - ndimage.median_filter(clean, (3, 3, 1)) >= 64)
            left = np.abs(denoise(noisy.astype(np.uint8)) - clean.astype(int))
            is_fixed = (left <= (noisy - clean) / 2) | ~stands_out
            repaired += is_fixed.all(axis=2)[stands_out.any(axis=2)].tolist()
        print(f"{kind:24}{np.mean(repaired):.1%} of {len(repaired)}")


def grain() -> None:
    """Kodak with Gaussian noise of sigma 10 under 10% correlated noise"""
    rows = []
    for seed, clean in enumerate(kodak()):
        grainy = clean + np.random.default_rng(seed).normal(0, 10, clean.shape)
        grainy = grainy.clip(0, 255).round().astype(np.uint8)
        noisy = noise.correlated(grainy, 0.1, rng=seed)
        result = denoise(noisy)
        disturbed = (result != noisy)[noisy == grainy].mean()
        rows.append([psnr(clean, result), psnr(clean, vecfilt_c.pgf(noisy)), disturbed])
    ours, theirs, disturbed = np.mean(rows, axis=0)
    print(f"denoise {ours:.1f} dB, pgf {theirs:.1f} dB; {disturbed:.2%} of spared values changed")


def unfitted() -> list[Array]:
    """The middle of each even Kodak photograph."""
    return [image[64:448, 64:448] for image in kodak()[1::2]]


def score(name: str, harm: Callable[[Array, Rng], Pair]) -> None:
    fixed, changed, gains = [], [], []
    for seed, photo in enumerate(unfitted()):
        clean, damaged = harm(photo, np.random.default_rng(seed))
        result = denoise(damaged)
        before, after = (np.abs(x - clean.astype(int)) for x in (damaged, result))
        fixed += (after <= before / 3)[before >= 30].tolist()
        changed.append((result != damaged)[before == 0].mean())
        gains.append(psnr(clean, result) - psnr(clean, damaged))
    print(f"{name:36}{np.mean(fixed):6.1%}{np.mean(changed):9.3%}{np.mean(gains):+7.1f} dB")


def blemishes() -> None:
    """Even Kodak: values 30 levels off that lose 2/3 of their error, good ones changed, and gain"""
    for method in (damage.bilinear, damage.malvar, damage.along_edges):
        for gamma, exposure in ((1, 1), (2.2, 1), (2.2, 0.2)):
            settings = {"method": method, "gamma": gamma, "exposure": exposure, "share": 5e-4}
            name = f"{method.__name__}, gamma {gamma}, exposure {exposure}"
            score(name, partial(damage.demosaiced, **settings))

    def in_a_corner(image: Array, rng: Rng) -> Array:
        noisy = image.copy()
        noisy[:80, :80] = noise.random_valued(image[:80, :80], 0.3, rng=rng)
        return noisy

    kinds = {
        "dust": partial(damage.with_dust, share=3e-4),
        "three specks of dust": partial(damage.with_dust, share=1.5e-5),
        "bad lines": damage.with_bad_lines,
        "30% noise in a corner": in_a_corner,
    }
    for name, harm in kinds.items():
        score(name, lambda x, rng, harm=harm: (x, harm(x, rng)))
        score("  in grey", lambda x, rng, harm=harm: (grey := damage.as_grey(x), harm(grey, rng)))


def jpeg_specks() -> None:
    """Even Kodak with specks, saved as JPEG: dB over a 3x3 median at qualities 70, 80, 90 and 95"""
    for form in ("4:2:0", "4:4:4", "grey"):
        for share in (0.005, 0.05, 0.15):
            gains = np.empty((len(unfitted()), 4))
            for seed, photo in enumerate(unfitted()):
                clean = damage.as_grey(photo) if form == "grey" else photo
                kind = damage.KINDS_OF_SPECK[seed % 3]
                specks = damage.with_specks(clean, np.random.default_rng(seed), share, kind)
                for i, quality in enumerate((70, 80, 90, 95)):
                    saved = damage.as_jpeg(specks, quality, form == "4:2:0")
                    median = ndimage.median_filter(saved, (3, 3, 1))
                    gains[seed, i] = psnr(clean, denoise(saved)) - psnr(clean, median)
            print(f"{form:6}{share:6.1%}", *(f"{x:+6.1f}" for x in gains.mean(axis=0)), flush=True)


def stars() -> None:
    """Of 1,000 stars in 8-bit fields, some saturated or on the border: those that change"""
    for colours in ("grey", "tinted", "pure"):
        for width in (2, 2.5, 3.5):
            hurt = 0
            for seed in range(10):
                rng = np.random.default_rng(1000 + seed)
                field, _ = damage.stars(rng, width=width, colours=colours, count=100)
                hurt += ndimage.label((denoise(field) != field).any(axis=2), np.ones((3, 3)))[1]
            print(f"{colours:8}{width} pixels wide: {hurt}")


if __name__ == "__main__":
    sections = gains, alone, harm, hot_pixels, grain, blemishes, jpeg_specks, stars
    run_sections(__doc__, *sections)
