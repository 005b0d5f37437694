"""Print the table of docs/choosing.md: each filter's mean PSNR under several kinds of noise.

python benchmarks/choosing.py KODAK_FOLDER
"""

import argparse
from functools import partial

import numpy as np
from study_tables import print_table

import vecfilt_c
from vecfilt_c import study

FILTERS = ["denoise", "acwddf", "pgf", "acwvmf", "sddf_rank", "fpgf", "vmrhf", "vmf"]
NOISE = [
    ("correlated", 0.01),
    ("correlated", 0.1),
    ("correlated", 0.3),
    ("random_valued", 0.1),
    ("random_valued", 0.3),
    ("salt_and_pepper", 0.3),
]
FUNCTIONS = {
    "vmf, norm=1": partial(vecfilt_c.vmf, norm=1),
    "vmf, norm=1, size=5": partial(vecfilt_c.vmf, norm=1, size=5),
    "3x3 median of each channel": lambda noisy: np.dstack(
        [vecfilt_c.vmf(noisy[..., channel]) for channel in range(3)]
    ),
}


def mean_psnr(folder, model, level):
    result = study.run(folder, filters=FILTERS, functions=FUNCTIONS, models=[model], levels=[level])
    decibels = 10 * np.log10(255**2 / result.scores["mse"])
    return [f"{mean:.1f}" for mean in decibels.mean(axis=(0, 1))]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kodak")
    folder = parser.parse_args().kodak
    print_table(
        ["Filter", *(f"{model} {level:.0%}" for model, level in NOISE)],
        zip([*FILTERS, *FUNCTIONS], *(mean_psnr(folder, *each) for each in NOISE), strict=True),
    )


if __name__ == "__main__":
    main()
