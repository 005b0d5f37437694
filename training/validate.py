"""Score the installed denoise on real frames, which never train it.

They are read from the folders `defects` and `instruments` in VECFILT_TEST_DATA, with their targets
and the peers' scores. Their truth is a model-labelled estimate. It fails if any frame is hurt
beyond its limit.
"""

import argparse
import csv
import os
import sys
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np

import vecfilt_c
from training.tools import Array


class Score(NamedTuple):
    """NaN where a figure does not apply to a frame."""

    fixed: float  # % of defects left with a fifth of their error, or under 3 sigmas
    changed: float  # % of good values
    error: float  # RMS, relative to the input's
    hurt: float  # % of features whose peak or flux moved by over 5%

    def __str__(self) -> str:
        return "".join(f"{x:8.{n}f}" for x, n in zip(self, (1, 3, 3, 1), strict=True))


def _share_hurt(frame: dict[str, Array], result: Array) -> float:
    features = frame["protect"].ravel()
    peaks = np.full((2, features.max() + 1), -np.inf)
    for peak, image in zip(peaks, (result, frame["clean"]), strict=True):
        np.maximum.at(peak, features, image.ravel())
    flux_change = np.bincount(features, (result - frame["clean"]).ravel())[1:]
    peak_change = peaks[0, 1:] - peaks[1, 1:]
    is_hurt = (abs(peak_change) > frame["peak"] / 20) | (abs(flux_change) > frame["flux"] / 20)
    return float(is_hurt.mean())


def score(frame: dict[str, Array], result: Array) -> Score:
    result, is_defect, counts = result.astype(float), frame["defect"], ~frame["ignore"]
    had, has = (abs(image - frame["clean"]) for image in (frame["input"].astype(float), result))
    fixed = error = np.nan
    if is_defect.any():
        fixed = np.mean(((5 * has <= had) | (has <= 3 * frame["sigma"]))[is_defect])
        error = np.sqrt((has[counts] ** 2).sum() / (had[counts] ** 2).sum())
    changed = np.mean((result != frame["input"])[counts & ~is_defect])
    hurt = _share_hurt(frame, result) if "protect" in frame else np.nan
    return Score(100 * fixed, 100 * changed, error, 100 * hurt)


def _read(path: Path) -> list[tuple[str, str, Score]]:
    """The case, the method if any, and the figures of each row."""
    with path.open(newline="", encoding="utf-8") as file:
        return [
            (
                row["case"],
                row.get("method", ""),
                Score(*(float(row[key] or "nan") for key in Score._fields)),
            )
            for row in csv.DictReader(file)
        ]


def main() -> None:
    parser = argparse.ArgumentParser("python -m training.validate", description=__doc__)
    parser.add_argument("--sensitivity", type=float, default=1)
    parser.add_argument("--peers", action="store_true", help="also show the peers' scores")
    given = parser.parse_args()
    if "VECFILT_TEST_DATA" not in os.environ:
        parser.error("set VECFILT_TEST_DATA")
    print(" " * 30, *(f"{name:>7}" for name in Score._fields))
    misses = []
    for folder in (Path(os.environ["VECFILT_TEST_DATA"], x) for x in ("defects", "instruments")):
        for case, _, target in _read(folder / "targets.csv"):
            frame = dict(np.load(folder / f"{case}.npz"))
            with warnings.catch_warnings(record=True, action="always") as doubts:
                got = score(frame, vecfilt_c.denoise(frame["input"], sensitivity=given.sensitivity))
            pairs = zip(Score._fields, got, target, strict=True)
            misses.append(
                [k for k, x, limit in pairs if (x < limit if k == "fixed" else x > limit)]
            )
            print(f"{case:30}{got}", "doubt" * bool(doubts), *(f"misses {k}" for k in misses[-1]))
            for other, method, figures in _read(folder / "peers.csv") if given.peers else []:
                if other == case and not method.startswith("denoise"):
                    print(f"  {method:28}{figures}")
    whole = misses.count([])
    print(f"{whole} of {len(misses)} frames meet all their targets")
    sys.exit(any("hurt" in each for each in misses))


if __name__ == "__main__":
    main()
