"""Measure what denoise gains on noisy photographs, and what it changes in clean ones.

Set VECFILT_TEST_DATA to a folder with the 24 Kodak photographs as images/kodak/01.png and so on.
"""

import io
import os
import sys
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from array_tools import run_sections
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage
from skimage import data

import vecfilt_c
from vecfilt_c import denoise, noise
from vecfilt_c.metrics import psnr
from vecfilt_c.study import PAPER_FILTERS

Array = NDArray[Any]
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
    photographs = kodak() + others()
    sets = {
        "Kodak": slice(24),
        "odd": slice(0, 24, 2),
        "even": slice(1, 24, 2),
        "scikit-image": slice(24, None),
    }
    methods = [denoise, *(getattr(vecfilt_c, name) for name in PAPER_FILTERS)]
    for model, levels in NOISES:
        for level in levels:
            scores = np.empty((len(photographs), len(methods)))
            for seed, clean in enumerate(photographs):
                noisy = model(clean, level, rng=seed)
                scores[seed] = [psnr(clean, method(noisy)) for method in methods]
            print(f"{model.__name__} {level:.0%}")
            for name, part in sets.items():
                ours, *theirs = scores[part].mean(axis=0)
                best = f"{PAPER_FILTERS[np.argmax(theirs)]} {max(theirs):.1f}"
                print(f"  {name:14}{ours:5.1f}{best:>18}{ours - max(theirs):+7.1f}", flush=True)


def as_jpeg(image: Array) -> Array:
    file = io.BytesIO()
    Image.fromarray(image).save(file, "JPEG", quality=75)
    return np.array(Image.open(file))


def as_grey(image: Array) -> Array:
    return np.array(Image.fromarray(image).convert("L"))[..., None]


def harm() -> None:
    """Share of the pixels of clean photographs that change"""
    for name, photographs in {"Kodak": kodak(), "scikit-image": others()}.items():
        for form in (np.asarray, as_jpeg, as_grey):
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


if __name__ == "__main__":
    run_sections(__doc__, gains, harm, hot_pixels, grain)
