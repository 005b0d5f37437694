"""Print each filter's mean PSNR by noise, and its time, for docs/paper.md.

python -m benchmarks.choosing KODAK_FOLDER
"""

import argparse
from functools import partial

import numpy as np

import vecfilt_c
from benchmarks.tools import best_times, noisy_photo, print_table
from vecfilt_c import study

FILTERS = ["denoise", "acwddf", "pgf", "acwvmf", "sddf_rank", "fpgf", "vmrhf", "vmf"]
FILTERS += ["fastamf", "fapgf", "rlsf", "spatial_median", "marginal_median"]
NOISE = [
    ("correlated", 0.01),
    ("correlated", 0.1),
    ("correlated", 0.3),
    ("random_valued", 0.1),
    ("random_valued", 0.3),
    ("salt_and_pepper", 0.3),
    ("mixed", 0.3),
]
FUNCTIONS = {
    "vmf, norm=1": partial(vecfilt_c.vmf, norm=1),
    "vmf, norm=1, size=5": partial(vecfilt_c.vmf, norm=1, size=5),
}


def mean_psnr(folder, model, level):
    result = study.run(folder, filters=FILTERS, functions=FUNCTIONS, models=[model], levels=[level])
    decibels = 10 * np.log10(255**2 / result.scores["mse"])
    return [f"{mean:.1f}" for mean in decibels.mean(axis=(0, 1))]


def relative_times():
    """On one thread, beside pgf. The time of denoise depends on the noise."""
    image = noisy_photo(512, 1536)
    calls = {name: getattr(vecfilt_c, name) for name in FILTERS if name != "denoise"} | FUNCTIONS
    times = best_times({name: partial(call, image, threads=1) for name, call in calls.items()}, 3)
    return ["", *(f"{time / times['pgf']:.2g}" for time in times.values())]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kodak")
    folder = parser.parse_args().kodak
    print_table(
        ["Filter", *(f"{model} {level:.0%}" for model, level in NOISE), "Time"],
        zip(
            [*FILTERS, *FUNCTIONS],
            *(mean_psnr(folder, *each) for each in NOISE),
            relative_times(),
            strict=True,
        ),
    )


if __name__ == "__main__":
    main()
