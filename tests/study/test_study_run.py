import threading

import numpy as np
import pytest
from PIL import Image
from scipy import stats
from study_samples import CAT, PHOTOS, QUICK, noisy_inputs, write_photos

import vecfilt_c
from vecfilt_c import metrics, study
from vecfilt_c.study._ranking import compare, rank

METRICS = ["mae", "mse", "ncd"]


@pytest.fixture(scope="module")
def whole():
    return study.run(PHOTOS)


def test_the_default_is_the_papers_design(whole):
    others = "unranked", "beyond the survey"
    ranked = {name for name, info in vecfilt_c.FILTERS.items() if info.family not in others}
    assert set(whole.filters) == ranked
    assert len(ranked) == 48
    assert set(whole.configurations) == {
        (model, level) for model in ("uncorrelated", "correlated") for level in (0.05, 0.1, 0.15)
    }
    assert whole.scores["time"].shape == (3, 6, 48)
    assert (whole.scores["time"] > 0).all()


def test_scores_are_those_of_the_public_functions():
    result, (noisy,) = noisy_inputs([CAT], **QUICK)
    for name in QUICK["filters"]:
        filtered = vecfilt_c.apply(name, noisy)
        for metric in METRICS:
            assert result.means(metric)[name] == getattr(metrics, metric)(CAT, filtered)


@pytest.mark.parametrize("model", ["uncorrelated", "correlated"])
def test_the_level_is_the_share_of_pixels_hit(model):
    grey = np.full((300, 300, 3), 128, np.uint8)
    _, (noisy,) = noisy_inputs([grey], filters=[], models=model, levels=0.15)
    assert (noisy != grey).any(axis=-1).mean() == pytest.approx(0.15, abs=0.005)


def test_a_score_depends_on_the_seed_but_not_on_the_rest_of_the_study(whole):
    expected = whole.scores["ncd"][2, whole.configurations.index(("correlated", 0.1))]
    expected = expected[whole.filters.index("pgf")]
    assert study.run({"renamed": CAT}, threads=1, **QUICK).means("ncd")["pgf"] == expected
    assert study.run([CAT], seed=1, **QUICK).means("ncd")["pgf"] != expected


@pytest.mark.parametrize("criterion", [*METRICS, "time"])
def test_ranks_and_correlations_agree_with_scipy(whole, criterion):
    for index, noise in enumerate(whole.configurations):
        ranks = (stats.rankdata(whole.scores[criterion][:, index], axis=1) - 1).mean(axis=0)
        found = whole.ranks(criterion, *noise)
        assert found == pytest.approx(dict(zip(whole.filters, ranks, strict=True)))
        assert list(found.values()) == sorted(found.values())
        paper = study.published_ranks(criterion, *noise)
        expected = stats.spearmanr(ranks, [paper[name] for name in whole.filters]).statistic
        assert whole.agreement(criterion, *noise).spearman == pytest.approx(expected)


def test_ties_share_their_rank():
    assert rank([5, 1, 5, 9]).tolist() == [1.5, 0, 1.5, 3]


def test_the_filters_that_differ_most():
    agreement = compare({"a": 1, "b": 2, "c": 3, "d": 4, "x": 0}, {"a": 9, "b": 1, "c": 2, "d": 10})
    assert agreement.places == {"a": (1, 3), "b": (2, 1), "c": (3, 2), "d": (4, 4)}
    assert agreement.differ_most() == ["a", "b", "c"]
    assert compare({"a": 1, "b": 1, "c": 1}, {"a": 1, "b": 2, "c": 3}) is None


def test_the_published_ranks_give_the_papers_winners(whole):
    """Taken as the scores of one image, they must lead to the conclusion that the paper draws."""
    scores = {
        criterion: np.array(
            [
                [
                    [study.published_ranks(criterion, *noise)[name] for name in whole.filters]
                    for noise in whole.configurations
                ]
            ]
        )
        for criterion in whole.scores
    }
    paper = study.Study(**{**vars(whole), "scores": scores})
    assert set(paper.most_effective()) == {"acwddf", "pgf", "sddf_rank", "acwvmf"}
    assert set(paper.most_effective(0.05)) > set(paper.most_effective())
    assert paper.agreement("mse", "correlated", 0.1).spearman == pytest.approx(1)


def test_guests_are_ranked_but_do_not_move_the_comparison_with_the_paper():
    options = {**QUICK, "filters": [*QUICK["filters"], "amf"]}
    result = study.run([CAT], functions={"oracle": lambda _: CAT}, **options)
    assert list(result.ranks("mse"))[::4] == ["oracle", "amf"]
    assert result.agreement() == study.run([CAT], **QUICK).agreement()


def test_there_is_no_comparison_for_noise_that_the_paper_lacks():
    result = study.run([CAT], **{**QUICK, "levels": [0.3, 3 * 0.05]})
    assert result.agreement(level=0.3) is None
    assert result.agreement() == result.agreement(level=0.15) is not None


def test_a_function_runs_on_the_calling_thread_and_cannot_spoil_the_input():
    threads = set()

    def vandal(noisy):
        threads.add(threading.current_thread())
        noisy[:] = 0
        return noisy

    result = study.run([CAT], functions={"vandal": vandal, "mine": vecfilt_c.vmf}, **QUICK)
    assert threads == {threading.current_thread()}
    assert result.means("mse")["mine"] == result.means("mse")["vmf"]


def test_each_pass_filters_the_result_of_the_last():
    result, (noisy, *later) = noisy_inputs([CAT], passes=3, **QUICK)
    thrice = vecfilt_c.pgf(vecfilt_c.pgf(vecfilt_c.pgf(noisy)))
    assert result.means("mse")["pgf"] == metrics.mse(CAT, thrice)
    assert len(later) == 2
    assert result.agreement() is None


def test_deep_grey_and_pillow_images_are_scored_in_the_same_units():
    images = {
        "bytes": CAT,
        "deep": CAT.astype(">u2") * 257,
        "float": CAT / 255,
        "alpha": Image.fromarray(CAT).convert("RGBA"),
        "grey": CAT[..., 1],
    }
    result = study.run(images, **QUICK)
    assert result.images == tuple(images)
    errors = result.scores["mae"][:, 0, 0]
    assert errors[3] == errors[0]
    assert errors == pytest.approx(errors[0], rel=0.15)


def test_unusable_images_are_skipped_with_a_warning(tmp_path):
    folder = write_photos(tmp_path / "photos")
    (folder / "cut.png").write_bytes((folder / "cat.png").read_bytes()[:500])
    (folder / "empty.jpg").touch()
    (folder / "notes.txt").write_text("not an image")
    Image.new("RGB", (9, 9)).save(folder / "black.png")
    Image.fromarray(CAT).convert("CMYK").save(folder / "print.tif")
    np.save(folder / "levels.npy", CAT * 1.0)
    np.save(folder / "holes.npy", np.where(CAT > 100, np.nan, 0.5))
    with pytest.warns(UserWarning, match="skipped") as warned:
        result = study.run(folder, **QUICK)
    assert set(result.images) == set(PHOTOS)
    bad = {"cut.png", "empty.jpg", "black.png", "print.tif", "levels.npy", "holes.npy"}
    assert set(result.skipped) == bad
    assert len(warned) == len(bad)
    assert result.scores["mae"].shape == (3, 1, 3)


def test_a_study_needs_a_usable_image(tmp_path):
    with pytest.raises(FileNotFoundError):
        study.run(tmp_path / "missing")
    with pytest.raises(ValueError, match="no images"):
        study.run(tmp_path)
    with pytest.raises(FileNotFoundError):
        study.run([CAT, tmp_path / "missing.png"])
    (tmp_path / "empty.png").touch()
    with pytest.warns(UserWarning), pytest.raises(ValueError, match="none of the images"):
        study.run(tmp_path)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"filters": ["acwdf"]}, ValueError, "unknown filter 'acwdf'; did you mean"),
        ({"filters": ["wvmf"]}, ValueError, "no default weights"),
        ({"filters": [np.copy]}, TypeError, "functions="),
        ({"filters": []}, ValueError, "at least one filter"),
        ({"functions": {"vmf": np.copy}}, ValueError, "name of a library filter"),
        ({"filters": ["amf"], "functions": {"amf": np.copy}}, ValueError, "name of a library"),
        ({"functions": [np.copy]}, TypeError, "functions must be"),
        ({"functions": {"mine": 3}}, TypeError, "functions must map"),
        ({"models": ["gaussian"]}, ValueError, "unknown noise model"),
        ({"models": [np.copy]}, TypeError, "noises="),
        ({"models": []}, ValueError, "empty"),
        ({"noises": {"mixed": np.copy}}, ValueError, "name of a library model"),
        ({"criteria": ["pnsr"]}, ValueError, "unknown criterion 'pnsr'; did you mean 'psnr'"),
        ({"criteria": []}, ValueError, "at least one criterion"),
        ({"criteria": 3}, TypeError, "each criterion must be a name"),
        ({"metrics": {"ssim": np.dot}}, ValueError, "name of a criterion"),
        ({"metrics": {"noise": np.dot}}, ValueError, "or a column"),
        ({"maximize": ["mse"]}, ValueError, "unknown metric to maximize 'mse'"),
        ({"passes": 0}, ValueError, "passes must be at least 1"),
        ({"passes": 1.5}, TypeError, "passes must be a whole number"),
        ({"levels": [10]}, ValueError, "use 0.1 for 10%"),
        ({"levels": []}, ValueError, "empty"),
        ({"seed": -1}, ValueError, "seed"),
        ({"threads": 0}, ValueError, "threads"),
        ({"backend": "gpu"}, ValueError, "backend"),
    ],
)
def test_bad_options_are_refused_by_name_before_any_image_is_read(options, error, message):
    with pytest.raises(error, match=message):
        study.run("no such folder", **options)


def test_bad_questions_are_refused(whole):
    with pytest.raises(ValueError, match=r"criterion must be .* with criteria=\['psnr'\]"):
        whole.ranks("psnr")
    with pytest.raises(ValueError, match="was not run"):
        whole.most_effective(0.2)
    with pytest.raises(ValueError, match="the paper has no ranks"):
        study.published_ranks("mae", "correlated", 0.2)
