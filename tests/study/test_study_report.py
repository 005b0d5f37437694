import csv
import errno
import json
import os

import numpy as np
import pytest
from study_samples import CAT

from vecfilt_c import study
from vecfilt_c._files.atomic import Group
from vecfilt_c.study import _report

FILES = {"report.html", "study.json", "ranks.csv", "scores.csv"}
NAMES = ['=1+1, "two".png', "-dark.png", "@home.png", "żółw 猫.png"]


@pytest.fixture(scope="module")
def result():
    images = {name: np.roll(CAT, shift, axis=0) for shift, name in enumerate(NAMES)}
    return study.run(
        images, filters=["vmf", "pgf", "bvdf"], functions={"+copy": np.copy}, levels=[0.1, 0.2]
    )


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_scores_csv_has_every_score_and_no_formula(result, tmp_path):
    result.save(tmp_path)
    rows = read_csv(tmp_path / "scores.csv")
    assert [float(row["ncd"]) for row in rows] == result.scores["ncd"].ravel().tolist()
    assert {row["image"] for row in rows} == {*(f"'{name}" for name in NAMES[:3]), NAMES[3]}
    assert [rows[-1][key] for key in ("noise", "level", "filter")] == [
        "correlated",
        "0.2",
        "'+copy",
    ]


def test_ranks_csv_sets_ours_beside_the_published(result, tmp_path):
    result.save(tmp_path)
    rows = {tuple(row.values())[:4]: row for row in read_csv(tmp_path / "ranks.csv")}
    assert len(rows) == 4 * 4 * 4
    row = rows["mae", "uncorrelated", "0.1", "pgf"]
    assert float(row["average_rank"]) == result.ranks("mae", "uncorrelated", 0.1)["pgf"]
    assert row["published_rank"] == "3.31"
    assert rows["mae", "uncorrelated", "0.2", "pgf"]["published_rank"] == ""


def test_json_is_versioned_and_complete(result, tmp_path):
    result.save(tmp_path)
    document = json.loads((tmp_path / "study.json").read_text())
    assert document["version"] == 1
    assert [image["name"] for image in document["images"]] == NAMES
    assert document["overall"]["quality"]["average_ranks"] == result.ranks()
    known, unknown = (document["configurations"][i]["mse"] for i in (0, 1))
    assert known["scores"] == result.scores["mse"][:, 0].tolist()
    assert known["against_paper"]["spearman"] == result.agreement("mse", "uncorrelated").spearman
    assert unknown["against_paper"] is None


def test_a_name_that_is_not_text_is_escaped(tmp_path):
    study.run({"caf\udce9\n.png": CAT}, filters="vmf", levels=0.1).save(tmp_path)
    assert read_csv(tmp_path / "scores.csv")[0]["image"] == r"caf\udce9\n.png"


@pytest.mark.parametrize("shape", [(1, 1, 3), (1, 90, 3)])
def test_one_filter_on_a_tiny_image_without_noise_has_a_report(tmp_path, shape):
    result = study.run([np.full(shape, 9, np.uint8)], filters="vmf", levels=0)
    page = result.save(tmp_path / "new" / "folder")
    tables = {f"{kind}-{name}.tex" for kind in ("means", "ranks") for name in result.scores}
    others = {"summary.tex", "effective.tex", "images.tex", "speed.svg"}
    assert {path.name for path in page.parent.iterdir()} == FILES | tables | others


def test_an_earlier_report_is_replaced_only_on_request(result, tmp_path):
    (tmp_path / "ranks.csv").write_text("mine")
    with pytest.raises(FileExistsError, match="overwrite=True"):
        result.save(tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    result.save(tmp_path, overwrite=True)
    assert read_csv(tmp_path / "ranks.csv")


def test_a_new_report_takes_away_the_tables_of_the_last_and_nothing_else(result, tmp_path):
    result.save(tmp_path)
    (tmp_path / "ranks-by_me.tex").touch()
    (tmp_path / "thesis.tex").touch()
    document = json.loads((tmp_path / "study.json").read_text())
    document["exports"].append("thesis.tex")
    (tmp_path / "study.json").write_text(json.dumps(document))
    study.run([CAT], filters="vmf", criteria="f1", levels=0.1).save(tmp_path, overwrite=True)
    exports = {"summary.tex", "means-f1.tex", "ranks-f1.tex", "images.tex", "speed.svg"}
    kept = {"ranks-by_me.tex", "thesis.tex"}
    assert {path.name for path in tmp_path.iterdir()} == FILES | exports | kept


def test_further_criteria_come_after_the_released_columns_and_keys(tmp_path):
    own = {"=top": lambda _, restored: restored.max()}
    result = study.run([CAT], filters="vmf", criteria="ssim", metrics=own, levels=0.1)
    result.save(tmp_path)
    row = read_csv(tmp_path / "scores.csv")[0]
    assert list(row)[4:] == ["mae", "mse", "ncd", "seconds", "ssim", "'=top"]
    assert float(row["ssim"]) == result.scores["ssim"][0, 0, 0]
    assert read_csv(tmp_path / "ranks.csv")[-1]["criterion"] == "'=top"
    overall = json.loads((tmp_path / "study.json").read_text())["overall"]
    assert set(overall) == {"quality", "most_effective", *result.scores}


def test_a_full_disk_leaves_the_earlier_report_whole(result, tmp_path, monkeypatch):
    for name in FILES:
        (tmp_path / name).write_text("earlier")
    write = Group.write

    def fail_on_the_last(group, path, overwrite):
        if path.name == _report.FILES[-1]:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return write(group, path, overwrite=overwrite)

    monkeypatch.setattr(Group, "write", fail_on_the_last)
    with pytest.raises(OSError, match="space"):
        result.save(tmp_path, overwrite=True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"] * len(FILES)
