"""Simulate frames, train the detector on them, and write its weights."""

import argparse
import multiprocessing
import os
import sys
import zlib
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from training import drills, everyday, examples, frames, network, rarities, snapshots
from training.fit import fit

_SHARD = 500  # frames
_SCOUT_SHARE = 0.07  # of the frames, for a first network that finds the hard candidates
SOURCES: dict[examples.Source, float] = {
    frames.instrument_frame: 0.35,
    frames.spectrum_frame: 0.16,
    drills.drill: 0.15,
    drills.coarse_counts: 0.05,
    drills.screen_capture: 0.02,
    drills.strays_or_warm_pixels: 0.035,
    drills.even_hot_pixels: 0.008,
    drills.stuck_lattice: 0.005,
    drills.swamped: 0.005,
    rarities.rare_defects: 0.07,
    snapshots.picture: 0.22,
    snapshots.demosaiced_picture: 0.05,
    everyday.page: 0.022,
    everyday.map_of_classes: 0.012,
    everyday.depth_map: 0.017,
    everyday.render: 0.006,
    everyday.film: 0.011,
    everyday.enlarged_picture: 0.012,
}


def simulate(
    folder: Path, seed: tuple[int, int], count: float, scout: network.Weights | None
) -> examples.Examples:
    folder.mkdir(parents=True, exist_ok=True)
    # JAX has threads, which a fork would not survive. Each process gets one core's worth.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        jobs = []
        for source, share in SOURCES.items():
            name, total = source.__name__, int(count * share) + 1
            for first in range(0, total, _SHARD):
                size = min(_SHARD, total - first)
                path = folder / f"{name}-{first}-{size}.npz"
                own_seed = (*seed, zlib.crc32(name.encode()), first)
                jobs.append(pool.submit(examples.make_shard, path, source, own_seed, size, scout))
        return examples.load([job.result() for job in jobs], np.random.default_rng(seed))


def main() -> None:
    parser = argparse.ArgumentParser("python -m training", description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--frames", type=int, default=170_000)
    parser.add_argument("--epochs", type=int, default=8)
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
    weights = None
    for stage, share in enumerate((_SCOUT_SHARE, 1)):
        rng = np.random.default_rng((given.seed, stage))
        data = simulate(folder / str(stage), (given.seed, stage), given.frames * share, weights)
        weights = fit(network.new_weights(rng), data, given.epochs, rng)
        network.write(weights, given.output if stage else folder / "scout.c", command)


if __name__ == "__main__":
    main()
