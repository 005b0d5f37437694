"""Simulate frames, train the detector on them, and write its weights."""

import argparse
import multiprocessing
import os
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from training import drills, examples, frames, network
from training.fit import finishing_loss, fit, gate_loss, judge_loss, screen_loss
from training.frames import Frame
from training.tools import Random

_SHARD = 500  # frames
# The frames for the screen and the drills, as shares of those for the judge.
_SCREEN_SHARE, _DRILL_SHARE = 0.1, 0.22


def simulate(
    folder: Path,
    source: Callable[[Random], Frame],
    seed: tuple[int, int],
    count: int,
    screen: network.Weights | None,
) -> examples.Examples:
    sizes = [min(_SHARD, count - done) for done in range(0, count, _SHARD)]
    # JAX has threads, which a fork would not survive. Each process gets one core's worth.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        jobs = [
            pool.submit(
                examples.make_shard, folder / f"{seed[1]}-{n}.npz", source, (*seed, n), size, screen
            )
            for n, size in enumerate(sizes)
        ]
        return examples.load([job.result() for job in jobs])


def train_gate(seed: int, parts: list[examples.Examples]) -> network.Weights:
    rng = np.random.default_rng((seed, 3))
    data = {key: np.concatenate([part[key] for part in parts]) for key in ("tallies", "density")}
    start = network.new_weights(network.GATE, rng)
    return fit(start, gate_loss, data, 40, rng, pace=8e-3, decay=0.005, batch_size=256)


def finish(
    folder: Path,
    seed: int,
    screen: network.Weights,
    judge: network.Weights,
    data: examples.Examples,
) -> network.Weights:
    """Go on gently, with the drills among some of the frames so far, which it must not forget."""
    count, rng = int(len(data["weight"]) * _DRILL_SHARE) + 1, np.random.default_rng((seed, 2))
    drilled = simulate(folder, drills.drill, (seed, 2), count, network.rounded(screen))
    some = rng.permutation(len(data["weight"]))[: 3 * count]
    mixed = {key: np.concatenate([values[some], drilled[key]]) for key, values in data.items()}
    judge = fit(network.rounded(judge), finishing_loss, mixed, 3, rng, pace=1e-3)
    return judge | train_gate(seed, [data, drilled])


def main() -> None:
    parser = argparse.ArgumentParser("python -m training", description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--frames", type=int, default=140_000)
    parser.add_argument("--epochs", type=int, default=10)
    parser.add_argument("--work", type=Path, default=Path("build/training"), help="for the frames")
    parser.add_argument("--output", type=Path, default=Path("csrc/denoise/detect/weights.c"))
    parser.add_argument("--no-photographs", action="store_true", help="for a trial without data")
    given = parser.parse_args()
    if given.frames < 2 or given.epochs < 1 or given.seed < 0:
        parser.error("--frames must be at least 2, --epochs at least 1, and --seed at least 0")
    if given.no_photographs:
        os.environ.pop("VECFILT_TEST_DATA", None)
    elif not Path(os.environ.get("VECFILT_TEST_DATA", ""), "images/kodak/01.png").exists():
        sys.exit("set VECFILT_TEST_DATA to a folder with images/kodak/01.png to 23.png")

    command = (
        f"python -m training --seed {given.seed} --frames {given.frames} --epochs {given.epochs}"
    )
    folder = given.work / f"{given.seed}-{given.frames}{'-plain' * given.no_photographs}"
    folder.mkdir(parents=True, exist_ok=True)
    rng = np.random.default_rng(given.seed)
    data = simulate(
        folder, frames.simulate, (given.seed, 0), int(given.frames * _SCREEN_SHARE) + 2, None
    )
    data = {
        key: data[key][..., : network.GLANCE] if key == "features" else data[key]
        for key in ("features", "is_damaged", "weight")
    }
    screen = fit(network.new_weights(network.SCREEN, rng), screen_loss, data, 6 * given.epochs, rng)
    data = simulate(folder, frames.simulate, (given.seed, 1), given.frames, screen)
    start = network.new_weights(network.JUDGE, np.random.default_rng(given.seed + 1))
    judge = fit(start, judge_loss, data, given.epochs, np.random.default_rng(given.seed + 1))
    judge = finish(folder, given.seed, screen, judge, data)
    network.write(screen | judge, given.output, command)


if __name__ == "__main__":
    main()
