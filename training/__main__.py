"""Simulate frames, train the detector on them, and write its weights."""

import argparse
import multiprocessing
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from training import examples, network
from training.fit import fit, judge_loss, screen_loss

_SHARD = 500  # frames
_SCREEN_SHARE = 0.1


def simulate(
    folder: Path, seed: tuple[int, int], frames: int, screen: network.Weights | None
) -> examples.Examples:
    sizes = [min(_SHARD, frames - done) for done in range(0, frames, _SHARD)]
    # JAX has threads, which a fork would not survive. Each process gets one core's worth.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        jobs = [
            pool.submit(
                examples.make_shard, folder / f"{seed[1]}-{n}.npz", (*seed, n), size, screen
            )
            for n, size in enumerate(sizes)
        ]
        return examples.load([job.result() for job in jobs])


def main() -> None:
    parser = argparse.ArgumentParser("python -m training", description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--frames", type=int, default=120_000)
    parser.add_argument("--epochs", type=int, default=12)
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
    data = simulate(folder, (given.seed, 0), int(given.frames * _SCREEN_SHARE) + 2, None)
    data = {
        key: data[key][..., : network.GLANCE] if key == "features" else data[key]
        for key in ("features", "is_damaged", "weight")
    }
    screen = fit(network.new_weights(network.SCREEN, rng), screen_loss, data, 6 * given.epochs, rng)
    data = simulate(folder, (given.seed, 1), given.frames, screen)
    judge = fit(network.new_weights(network.JUDGE, rng), judge_loss, data, given.epochs, rng)
    network.write(screen | judge, given.output, command)


if __name__ == "__main__":
    main()
