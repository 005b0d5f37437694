import json
import sys
from pathlib import Path

import pytest
from study_samples import write_photos

from vecfilt_c._cli import main


@pytest.fixture
def photos(tmp_path):
    return write_photos(tmp_path / "my photos")


def run(photos, *options):
    return main(["study", str(photos), "-o", str(photos.parent / "report"), *options])


def test_the_command_reports_and_skips_a_bad_file(photos, capsys):
    (photos / "bad.png").write_text("no image")
    assert run(photos) == 0
    printed = capsys.readouterr()
    assert "Images: 3 (1 skipped). Filters: 48." in printed.out
    assert "Most effective at 15%:" in printed.out
    assert "Spearman" in printed.out
    lines = printed.err.splitlines()
    assert lines.pop(2).startswith("vecfilt: warning: skipped bad.png")
    assert lines == ["[1/4] astronaut.png", "[2/4] bad.png", "[3/4] cat.png", "[4/4] coffee.png"]
    assert (photos.parent / "report/report.html").is_file()


def test_filters_models_and_levels_can_be_chosen(photos, capsys):
    options = "--filters vmf pgf --models random_valued --levels 0.2 30% --seed 4"
    assert run(photos, *options.split(), "--backend", "reference", "--quiet") == 0
    assert capsys.readouterr() == ("", "")
    report = json.loads((photos.parent / "report/study.json").read_text())
    assert report["filters"] == ["vmf", "pgf"]
    assert (report["seed"], report["backend"]) == (4, "reference")
    noise = [(each["noise"], each["level"]) for each in report["configurations"]]
    assert noise == [("random_valued", 0.2), ("random_valued", 0.3)]


def test_criteria_and_passes_can_be_chosen(photos, capsys):
    options = "--filters vmf pgf bvdf --criteria psnr ssim f1 --models mixed --passes 2"
    assert run(photos, *options.split()) == 0
    assert "Average rank PSNR SSIM F1" in " ".join(capsys.readouterr().out.split())
    report = json.loads((photos.parent / "report/study.json").read_text())
    assert (report["criteria"], report["passes"]) == (["psnr", "ssim", "f1"], 2)


def test_a_table_in_the_way_is_noticed_before_any_work(photos, capsys):
    (photos.parent / "report").mkdir()
    (photos.parent / "report/summary.tex").touch()
    assert run(photos) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "summary.tex: already exists" in line


def test_denoise_can_join(photos):
    assert run(photos, "--filters", "vmf", "acwddf", "--denoise", "--levels", "0.1") == 0
    report = json.loads((photos.parent / "report/study.json").read_text())
    assert list(report["overall"]["mse"]["average_ranks"]) == ["denoise", "acwddf", "vmf"]


def test_several_folders_and_files_keep_their_paths(photos, monkeypatch):
    monkeypatch.chdir(photos.parent)
    write_photos(photos.parent / "more")
    assert main(["study", "more", "my photos/cat.png", "-o", "report", "--filters", "vmf"]) == 0
    images = json.loads((photos.parent / "report/study.json").read_text())["images"]
    names = [Path(image["name"]).as_posix() for image in images]
    assert names == ["more/astronaut.png", "more/cat.png", "more/coffee.png", "my photos/cat.png"]


def test_a_terminal_shows_a_bar(photos, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert run(photos, "--filters", "vmf") == 0
    assert "18/18" in capsys.readouterr().err


def test_an_earlier_report_is_noticed_before_any_work(photos, capsys):
    assert run(photos, "--filters", "vmf", "--quiet") == 0
    (photos / "bad.png").touch()
    assert run(photos) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "--overwrite" in line
    assert run(photos, "--filters", "vmf", "--overwrite") == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--filters", "vfm"], "unknown filter 'vfm'"),
        (["--criteria", "sharpness"], "unknown criterion 'sharpness'"),
        (["--seed", "-1"], "seed must be at least 0"),
        (["--models", "corelated"], "did you mean 'correlated'"),
        (["-o", __file__], "is not a folder"),
    ],
)
def test_a_mistake_is_one_line_and_writes_nothing(photos, capsys, options, message):
    assert run(photos, *options) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert list(photos.parent.iterdir()) == [photos]
