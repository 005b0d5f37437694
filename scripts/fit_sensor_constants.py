"""Fit the thresholds of the sensor detector to simulated frames, and print them.

usage: fit_sensor_constants.py [FRAMES]     (default: 60, which takes about ten minutes)

It starts from csrc/denoise/constants.h, and moves one constant at a time while that lowers the
loss. The detector is the NumPy version in tests/denoise/, so nothing is rebuilt.
"""

import sys
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vecfilt_c._denoise import denoise_with_models

sys.path.insert(0, str(Path(__file__).parents[1] / "tests/denoise"))
import sensor_frames
import sensor_oracle

STEPS = {
    "PEAK_SIGMAS": 0.25,
    "RIM_SIGMAS": 0.5,
    "SHOULDER_SIGMAS": 0.5,
    "TRACK_SHOULDER": 0.03,
    "MOSAIC_SHOULDER": 0.02,
    "MOSAIC_TRACK_SHOULDER": 0.03,
    "MOSAIC_OPTICS": 0.05,
    "LINE_SIGMAS": 0.5,
}
# Changing 0.1% of the good values, or touching 1% of the stars, is as bad as missing these shares
# of the defects. Erasing a star is the greater fault.
COST_OF_CHANGES, COST_OF_STARS = 0.2 / 0.001, 0.1 / 0.01
# A step must gain this much, or it would follow the luck of the draw.
LEAST_GAIN = 0.002
FIRST_SEED = 1000


class Case(NamedTuple):
    frame: Any
    model: Any
    is_clear: NDArray[np.bool_]


def make_case(number: int) -> Case:
    seed, scenes = FIRST_SEED + number, sensor_frames.SCENES
    cfa = (None, sensor_frames.BAYER, None, sensor_frames.X_TRANS)[number % 4]
    clean = sensor_frames.clean_frame(seed, scenes[number % len(scenes)], cfa=cfa, shape=(96, 128))
    frame = sensor_frames.damage(clean, seed, sensor_frames.DEFECTS, 4)
    _, (model,) = denoise_with_models(frame.damaged, cfa=cfa)
    return Case(frame, model, abs(frame.damaged - frame.clean.astype(float)) >= 8 * frame.sigma)


def loss_of(case: Case, constants: dict[str, float]) -> float:
    frame, model, is_clear = case
    found = sensor_oracle.find_defects(frame.damaged, model.mosaic, model.sensors[0], constants)
    is_false = found & (frame.damaged == frame.clean)
    touched = np.count_nonzero(np.unique(frame.sources[is_false])) / max(frame.sources.max(), 1)
    missed = (is_clear & ~found).sum() / max(is_clear.sum(), 1)
    return float(missed + COST_OF_CHANGES * is_false.mean() + COST_OF_STARS * touched)


def main(frames: int) -> None:
    cases = [case for case in map(make_case, range(frames)) if case.model.sensors]

    def loss(constants: dict[str, float]) -> float:
        return float(np.mean([loss_of(case, constants) for case in cases]))

    best = dict(sensor_oracle.CONSTANTS)
    lowest = loss(best)
    print(f"{len(cases)} frames, loss {lowest:.4f}", flush=True)
    for name, size in STEPS.items():
        for change in (size, -size):
            start = best
            while (
                value := loss(trial := best | {name: best[name] + change})
            ) < lowest - LEAST_GAIN:
                best, lowest = trial, value
            if best is not start:
                break
        print(f"{name} = {best[name]:.3g}  (loss {lowest:.4f})", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 60)
