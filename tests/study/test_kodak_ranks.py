"""The study against the paper, on the middle of each Kodak photograph to save time."""

import pytest

import vecfilt_c
from vecfilt_c import study

SIDE = 160


@pytest.fixture(scope="module")
def result(test_data):
    def middle(path):
        image = vecfilt_c.imread(path)
        top, left = ((side - SIDE) // 2 for side in image.shape[:2])
        return image[top : top + SIDE, left : left + SIDE]

    paths = sorted((test_data / "images" / "kodak").glob("*.png"))
    assert len(paths) == 24
    return study.run(map(middle, paths))


@pytest.mark.parametrize(("metric", "least"), [("mae", 0.97), ("ncd", 0.97), ("mse", 0.92)])
def test_ranks_correlate_with_the_papers_under_all_noise(result, metric, least):
    correlations = [result.agreement(metric, *noise).spearman for noise in result.configurations]
    assert min(correlations) >= least


def test_the_papers_winners_are_in_the_top_eight(result):
    assert {"acwddf", "pgf", "sddf_rank", "acwvmf"} <= set(list(result.ranks())[:8])
