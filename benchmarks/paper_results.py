"""Print our ranks and errors beside the paper's, which docs/paper.md sums up.

python -m benchmarks.paper_results KODAK_FOLDER BABOON_FILE
"""

import argparse
import io
from functools import partial

import numpy as np
from PIL import Image
from scipy import stats

import vecfilt_c
from benchmarks.tools import print_table
from vecfilt_c import metrics, noise, study

METRICS = ("mae", "mse", "ncd")
LEVELS = (0.05, 0.1, 0.15)
PUBLISHED_BABOON = {
    "noisy": (6.058, 893.707, 0.101),
    "acwddf": (1.902, 76.956, 0.012),
    "acwvdf": (2.182, 102.892, 0.014),
    "pgf": (2.293, 98.825, 0.015),
    "sddf_mean": (3.017, 124.358, 0.019),
    "sddf_rank": (3.031, 123.020, 0.019),
    "acwvmf": (3.726, 171.007, 0.023),
}


def acwddf_as_printed(noisy):
    """The test sums the directional distances themselves, and not their squares."""
    centre = noisy.astype(np.float32)
    total = 0
    for k in (2, 3, 4):
        median = vecfilt_c.cwddf(noisy, k=k).astype(np.float32)
        angle = 2 * np.arcsin(length(direction(median) - direction(centre)) / 2)
        total += np.sqrt(angle * length(median - centre))
    return np.where(total > 10.8, vecfilt_c.ddf(noisy), noisy)


def length(pixels):
    return np.linalg.norm(pixels, axis=-1, keepdims=True)


def direction(pixels):
    black_as_grey = np.where(pixels.any(axis=-1, keepdims=True), pixels, 1)
    return black_as_grey / length(black_as_grey)


def print_agreement(result):
    rows = [
        [each, *(f"{result.agreement(metric, *each).spearman:.3f}" for metric in METRICS)]
        for each in result.configurations
    ]
    print_table(["Noise", "MAE", "MSE", "NCD"], rows)
    overall = result.agreement()
    names = [*list(overall.places)[:10], *overall.differ_most()]
    print_table(["Filter", "Here", "Paper"], [[name, *overall.places[name]] for name in names])
    print_table(["Level", "Effective"], [[x, ", ".join(result.most_effective(x))] for x in LEVELS])
    print(f"By mean rank: {overall.spearman:.3f}\n")


def print_literal_filters(folder, result):
    """The place by mean rank that each would have among the other 47."""
    functions = {"acwddf": acwddf_as_printed, "fmvmf": partial(vecfilt_c.fmvmf, threshold=0.75)}
    rows = []
    for name, function in functions.items():
        literal = study.run(folder, filters=[], functions={"literal": function})
        index = result.filters.index(name)
        scores = np.array([result.scores[metric] for metric in METRICS])
        scores[..., index] = [literal.scores[metric][..., 0] for metric in METRICS]
        mean_ranks = stats.rankdata(scores, axis=-1).mean(axis=(0, 1, 2))
        rows.append([name, stats.rankdata(mean_ranks)[index]])
    print_table(["Read literally", "Place"], rows)


def print_literal_noise(folder):
    """The study's level is a share of pixels, so these levels hit 5, 10 and 15% of the channels."""
    result = study.run(folder, models=["uncorrelated"], levels=[1 - (1 - x) ** 3 for x in LEVELS])

    def correlation(metric, stated, run):
        ours = result.ranks(metric, level=run)
        paper = study.published_ranks(metric, "uncorrelated", stated)
        return f"{stats.spearmanr([ours[name] for name in paper], list(paper.values()))[0]:.3f}"

    rows = [
        [stated, *(correlation(metric, stated, run) for metric in METRICS)]
        for stated, run in zip(LEVELS, result.levels, strict=True)
    ]
    print_table(["Share of channels", "MAE", "MSE", "NCD"], rows)


def print_baboon(path):
    clean = vecfilt_c.imread(path)
    jpeg = io.BytesIO()
    Image.fromarray(clean).save(jpeg, "JPEG", quality=95, subsampling="4:2:0")
    copies = clean, np.asarray(Image.open(jpeg))

    def errors(name, copy):
        noisy = noise.correlated(copy, 0.1, rng=0)
        image = noisy if name == "noisy" else vecfilt_c.apply(name, noisy)
        return [getattr(metrics, metric)(copy, image) for metric in METRICS]

    rows = []
    for name, published in PUBLISHED_BABOON.items():
        columns = published, *(errors(name, copy) for copy in copies)
        rows.append([name, *("{:.2f} / {:.0f} / {:.3f}".format(*each) for each in columns)])
    print_table(["", "Paper", "Here", "Here, after JPEG"], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kodak")
    parser.add_argument("baboon")
    arguments = parser.parse_args()
    result = study.run(arguments.kodak)
    print_agreement(result)
    print_baboon(arguments.baboon)
    print_literal_noise(arguments.kodak)
    print_literal_filters(arguments.kodak, result)


if __name__ == "__main__":
    main()
